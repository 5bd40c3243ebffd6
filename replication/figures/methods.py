"""Ways of entering migration, side by side. Each has one look, under all its names."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from replication.figures import style
from replication.models.blocks import Array

_KINDS = {
    ("gross flows", "Rogers", "biregional, pooled rule"): ("#009E73", "-", "o"),
    ("biregional",): ("#009E73", "--", "o"),
    ("net flow, coupled", "Keyfitz"): ("#CC79A7", "--", "s"),
    ("net rates, apart", "separate matrices with net rates"): ("#D55E00", "-.", "D"),
    ("migrant pool",): (style.INK, "-.", "v"),
    ("uniregional", "net rates"): ("#56B4E9", ":", "^"),
    ("net numbers",): ("#882255", "--", "P"),
    ("no migration",): (style.GREY, ":", "X"),
}
_MARKERS = {name: marker for names, (_, _, marker) in _KINDS.items() for name in names}
# For the `looks` of :func:`lines`.
LOOKS: dict[str, dict[str, Any]] = {
    name: {"color": colour, "linestyle": dashes, "marker": ""}
    for names, (colour, dashes, _) in _KINDS.items()
    for name in names
} | {
    "observed": {"color": style.INK, "linestyle": "", "marker": "o", "zorder": 3, "clip_on": False}
}


@style.styled()
def dots(panels: Mapping[str, pd.DataFrame], x: str, *, level: float | None = None) -> Figure:
    """A panel per table, a line per row, and a dot per method. `level` draws a vertical guide."""
    height = 0.3 * max(map(len, panels.values())) + 0.6
    figure, axes = style.canvas(len(panels), len(panels), height)
    entries = {}
    for panel, (title, table) in zip(axes, panels.items(), strict=True):
        rows = _name_rows(panel, table)
        # Methods that agree must not hide each other.
        offsets = 0.14 * (np.arange(table.shape[1]) - (table.shape[1] - 1) / 2)
        for name, offset in zip(table.columns, offsets, strict=True):
            look: dict[str, Any] = LOOKS[name] | {
                "linestyle": "",
                "marker": _MARKERS.get(name, "o"),
            }
            (entries[name],) = panel.plot(table[name], rows + offset, ms=6, **look)
        if level is not None:
            panel.axvline(level, color=style.GREY, linewidth=0.8, zorder=0)
        panel.set(title=title, xlabel=x)
        panel.tick_params(labelleft=panel is axes[0])
    style.legend(figure, entries, 5)
    style.attach(figure, style.stacked(panels, "row", x))
    return figure


@style.styled()
def intervals(panels: Mapping[str, pd.DataFrame], x: str) -> Figure:
    """A panel per table. Its three columns are each row's estimate and the ends of its interval."""
    height = 0.27 * max(map(len, panels.values())) + 0.3
    figure, axes = style.canvas(len(panels), len(panels), height, share=True)
    for panel, (title, table) in zip(axes, panels.items(), strict=True):
        estimate, low, high = table.to_numpy().T
        rows = _name_rows(panel, table)
        panel.hlines(rows, low, high, color=style.GREY, linewidth=2)
        panel.plot(estimate, rows, "o", color=style.INK, ms=5)
        panel.axvline(0, color=style.INK, linewidth=0.8)
        panel.set_title(title)
    figure.supxlabel(x)
    style.attach(figure, pd.concat(panels, names=["panel"]))
    return figure


def _name_rows(panel: Axes, table: pd.DataFrame) -> Array:
    rows = np.arange(len(table))
    panel.set_yticks(rows, [str(label) for label in table.index], fontsize=9)
    panel.set_ylim(len(table) - 0.5, -0.5)
    panel.tick_params(axis="y", length=0)
    for row in rows[::2]:
        panel.axhspan(row - 0.5, row + 0.5, color="#f3f3f3", linewidth=0, zorder=-1)
    return rows
