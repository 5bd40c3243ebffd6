"""Outputs of plain Markdown and PNG, which JupyterLab, GitHub and the book show alike."""

import base64
import html
from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from replication.chapter import downloads, grids
from replication.errors import InputError
from replication.figures import style
from replication.io import markdown

STAMPS = {
    "replicated": "Replicated: the paper's model on the paper's inputs",
    "rebuilt": "Rebuilt: inputs derived again from the paper's sources",
    "calibrated": "Rebuilt from the paper's sources, with migration fitted by the authors' method",
    "scenario": "Scenario: a run on assumed inputs, not a replication",
    "inputs": "Our chart of the inputs",
    "ours": "Our own analysis",
}
ANSWER, DESCRIPTION = "Show the answer", "Describe the picture"
_PIXELS_PER_INCH = 100


def say(text: str) -> None:
    """Show Markdown, such as a sentence that holds computed numbers."""
    _publish({"text/markdown": text, "text/plain": "<Markdown>"})


def answer(text: str) -> None:
    """Show the answer to an exercise, as Markdown that stays folded when its cell is run."""
    say(markdown.folded(ANSWER, text))


def table(
    values: "pd.DataFrame | pd.Series[Any]",
    spec: str | Mapping[Any, str] = ".2f",
    *,
    name: str = "",
    caption: str = "",
    folded: bool = False,
) -> None:
    """Show every row of a table.

    Parameters
    ----------
    values
        Numbers or text. What stands between dollar signs is set as mathematics, and a missing
        value as a dash.
    spec
        The format of the numbers, or one per column, with the key ``""`` for the others.
    name
        The table's name, such as "Table 6".
    caption
        A sentence on it, which follows the name above the table.
    folded
        Whether the table opens on a click.
    """
    frame = pd.DataFrame(values)
    body = grids.grid(frame, grids.specs(frame, spec)), downloads.offer(name, frame)
    say(grids.anchored(name, grids.captioned(name, caption, *body, folded=folded)))


def show(
    figure: Figure,
    name: str,
    caption: str,
    alt: str,
    *,
    basis: str = "ours",
    data: pd.DataFrame | None = None,
) -> None:
    """Show a figure, stamped with what it rests on, above its caption.

    Parameters
    ----------
    figure
        A matplotlib figure.
    name
        "Figure 8" if the paper has it, and otherwise "Chart S1".
    caption
        What it shows, in Markdown.
    alt
        A description for readers who cannot see the picture.
    basis
        ``replicated``, ``rebuilt``, ``calibrated``, ``scenario``, ``inputs`` or ``ours``.
    data
        The numbers that it plots, which the built book offers as a CSV file.
    """
    if basis not in STAMPS:
        raise InputError(f"there is no basis {basis!r}. Choose from {', '.join(STAMPS)}.")
    if basis == "replicated" and not name.startswith("Figure"):
        raise InputError(f"{name} is not one of the paper's figures, so it replicates nothing.")
    style.stamp(figure, STAMPS[basis])
    _picture(figure, name, alt)
    plotted = style.attached(figure) if data is None else data
    # JupyterLab and nbconvert drop a picture's alternative text, so the caption carries it too.
    described = f"<details><summary>{DESCRIPTION}</summary>{html.escape(alt)}</details>"
    text = grids.captioned(name, caption, described, downloads.offer(name, plotted, figure))
    say(grids.anchored(name, text))


def _picture(figure: Figure, name: str, alt: str) -> None:
    image = base64.b64encode(style.render(figure)).decode()
    width = round(_PIXELS_PER_INCH * figure.get_figwidth())
    data = {"image/png": image, "text/plain": f"{name}. {alt}"}
    _publish(data, {"image/png": {"alt": alt, "width": width}})


def _publish(data: dict[str, str], metadata: dict[str, Any] | None = None) -> None:
    # IPython comes with every notebook, and the models do without it.
    from IPython.display import publish_display_data

    publish_display_data(data, metadata)  # type: ignore[no-untyped-call]
