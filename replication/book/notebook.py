"""What the notebooks use to show a figure, a table, or a number in their prose."""

import base64
from collections.abc import Iterable, Mapping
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
    _display({"image/png": base64.b64encode(render(figure)).decode()}, "Figure")


def _display(data: dict[str, str], kind: str) -> None:
    publish_display_data({**data, "text/plain": f"<{kind}>"})  # type: ignore[no-untyped-call]


def matrix(cells: Iterable[Iterable[str]], block: int) -> None:
    """Display a wide square matrix of LaTeX cells, ruled into blocks of the given size."""
    rows = [" & ".join(row) for row in cells]
    parts = [r" \\ ".join(rows[i : i + block]) for i in range(0, len(rows), block)]
    body, columns = r" \\ \hline ".join(parts), "|".join(["c" * block] * len(parts))
    array = rf"\left(\begin{{array}}{{{columns}}} {body} \end{{array}}\right)"
    fitted = rf"\resizebox{{0.98\linewidth}}{{!}}{{\ensuremath{{{array}}}}}"
    _display({"text/markdown": rf"$${{\scriptsize {array}}}$$", "text/latex": fitted}, "Matrix")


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
    _display(
        {"text/markdown": markdown.table([label(corner), *map(label, frame.columns)], rows)},
        "Table",
    )


def quote(spec: str, **values: float) -> None:
    """Glue numbers, in the format `spec`, for the prose to quote by name."""
    for name, value in values.items():
        glue(name, markdown.typeset(number(value, spec)), display=False)
