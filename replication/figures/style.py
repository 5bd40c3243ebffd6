"""The one style. Colours are Okabe and Ito's, and mean the same in every chapter."""

import io
import math
import textwrap
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import cycle
from typing import Any, Literal
from weakref import WeakKeyDictionary

import matplotlib as mpl
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

URBAN, RURAL, INK, GREY = "#0072B2", "#E69F00", "#222222", "#8a8a8a"
DASHES = ("-", "--", ":", "-.")
WIDTH = 7.6

_DPI = 150
_PLOTTED: WeakKeyDictionary[Figure, pd.DataFrame] = WeakKeyDictionary()
_SECTORS = {"urban": URBAN, "city": URBAN, "rural": RURAL, "village": RURAL}
_OTHERS = ("#009E73", "#CC79A7", "#56B4E9", "#D55E00", INK, GREY)
_SETTINGS: Any = {
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    # Without a fixed height, matplotlib measures every panel to find one.
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.formatter.useoffset": False,
    "axes.axisbelow": True,
    "figure.labelsize": 9,
    "grid.color": "#ebebeb",
    "legend.frameon": False,
    "lines.linewidth": 1.6,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "svg.fonttype": "none",
    "svg.hashsalt": "replication",
    # A dollar sign in a region's name is not mathematics.
    "text.parse_math": False,
}


@contextmanager
def styled() -> Iterator[None]:
    """Apply the style. It works as a decorator too."""
    with mpl.rc_context(_SETTINGS):
        yield


def colours(names: Sequence[str]) -> list[str]:
    """Blue for what is urban, orange for what is rural, and a fixed series for the rest."""
    known = [
        next(
            (_SECTORS[word] for word in name.lower().replace(",", " ").split() if word in _SECTORS),
            "",
        )
        for name in names
    ]
    spare = cycle(_OTHERS if any(known) or len(names) > 1 else (INK,))
    return [colour or next(spare) for colour in known]


def short(name: str, width: int = 28) -> str:
    """A name that fits a panel."""
    return name if len(name) <= width else f"{name[: width - 1]}…"


def canvas(
    count: int, columns: int, height: float, share: bool = False
) -> tuple[Figure, list[Axes]]:
    """A figure of `count` panels, each `height` inches high."""
    rows = math.ceil(count / columns)
    figure = Figure((WIDTH, rows * height + 0.7), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, sharex=share, sharey=share).flat)
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def attach(figure: Figure, data: pd.DataFrame) -> None:
    """Keep the numbers that a figure plots, so that the book can offer them as a file."""
    _PLOTTED[figure] = data


def attached(figure: Figure) -> pd.DataFrame | None:
    """The numbers that a figure plots, if they were attached."""
    return _PLOTTED.get(figure)


def stacked(panels: Mapping[str, pd.DataFrame], x: str, y: str) -> pd.DataFrame:
    """The tables of several panels as one, with a row for each point."""
    rows = [
        (
            title,
            ", ".join(filter(None, map(str, key))) if isinstance(key, tuple) else key,
            place,
            value,
        )
        for title, table in panels.items()
        for key, series in table.items()
        for place, value in series.dropna().items()
    ]
    return pd.DataFrame(rows, columns=["panel", "series", x or "x", y or "value"])


@styled()
def stamp(figure: Figure, basis: str) -> None:
    """Say on the figure whether it is replicated, rebuilt, a scenario or our own."""
    text = textwrap.fill(basis, round(16 * figure.get_figwidth()))
    figure.suptitle(text, x=0.005, ha="left", fontsize=8, color="#555555", style="italic")


def legend(figure: Figure, entries: dict[str, Any], columns: int = 4) -> None:
    """One legend, under the panels."""
    figure.legend(
        list(entries.values()),
        list(entries),
        loc="outside lower center",
        ncols=columns,
        fontsize=8.5,
    )


def label_edges(axes: Sequence[Axes], columns: int, x: str, y: str) -> None:
    """Label the bottom panels' x axes and the left panels' y axes."""
    for i, panel in enumerate(axes):
        lowest = i + columns >= len(axes)
        panel.set_xlabel(x if lowest else "")
        if lowest:
            panel.tick_params(labelbottom=True)
        panel.set_ylabel("" if i % columns else y)


@styled()
def render(figure: Figure, kind: Literal["png", "svg"] = "png") -> bytes:
    """The figure as a file's content."""
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        # An SVG keeps its text, and the browser finds a font for any script.
        warnings.filterwarnings(
            "ignore" if kind == "svg" else "default", "Glyph|Matplotlib currently"
        )
        if kind == "png" and (layout := figure.get_layout_engine()):
            # Left to itself, savefig draws the whole figure once more, only to lay it out.
            FigureCanvasAgg(figure)
            figure.set_dpi(_DPI)
            layout.execute(figure)
            figure.set_layout_engine(None)
        figure.savefig(
            buffer,
            format=kind,
            dpi=_DPI,
            metadata={"Date": None} if kind == "svg" else {"Software": None},
        )
    return buffer.getvalue()
