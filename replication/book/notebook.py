"""What the notebooks use to show a figure, a table, or a number in their prose."""

import base64
from collections.abc import Mapping
from numbers import Real

import pandas as pd
from IPython.display import publish_display_data
from matplotlib.figure import Figure
from myst_nb import glue

from replication.figures.style import render
from replication.io import markdown
from replication.io.output import number


def show(figure: Figure) -> None:
    """Display a figure."""
    data = {"image/png": base64.b64encode(render(figure)).decode(), "text/plain": "<Figure>"}
    publish_display_data(data)  # type: ignore[no-untyped-call]


def write(text: str) -> None:
    """Display Markdown."""
    publish_display_data({"text/markdown": text, "text/plain": "<Markdown>"})  # type: ignore[no-untyped-call]


def table(values: "pd.DataFrame | pd.Series[float]", spec: str | Mapping[str, str] = ".2f") -> None:
    """Display every row of a table, with numbers in the format `spec`, or one per column."""
    frame = pd.DataFrame(values)
    specs = [
        spec if isinstance(spec, str) else spec.get(name, spec.get("", ".2f"))
        for name in frame.columns
    ]

    def label(name: object) -> str:
        return markdown.prose(", ".join(map(str, name)) if isinstance(name, tuple) else str(name))

    def cell(value: object, form: str) -> str:
        return (
            markdown.typeset(number(float(value), form))
            if isinstance(value, Real)
            else label(value)
        )

    corner = ", ".join(str(name) for name in frame.index.names if name)
    rows = ([label(name), *map(cell, row, specs)] for name, *row in frame.itertuples(name=None))
    write(markdown.table([label(corner), *map(label, frame.columns)], rows))


def quote(spec: str, **values: float) -> None:
    """Glue numbers, in the format `spec`, for the prose to quote by name."""
    for name, value in values.items():
        glue(name, markdown.typeset(number(value, spec)), display=False)
