"""Horizontal bars."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from replication.figures import style


@style.styled()
def stacked_bars(
    table: pd.DataFrame,
    x: str,
    colours: Sequence[str],
    *,
    labels: pd.DataFrame | None = None,
    basis: str = "",
) -> Figure:
    """A bar per row, with a segment per column. Segments that have room show their label."""
    figure, (panel,) = style.canvas(1, 1, 0.5 * len(table) + 0.3, basis)
    rows, left = np.arange(len(table)), np.zeros(len(table))
    widest = table.sum(axis=1).max()
    entries = {}
    for name, colour in zip(table.columns, colours, strict=True):
        widths = table[name].to_numpy(dtype=float)
        entries[str(name)] = panel.barh(rows, widths, 0.68, left, color=colour, edgecolor="white")
        texts = [f"{width:.1f}" for width in widths] if labels is None else labels[name]
        ink = "white" if colour in (style.URBAN, style.INK) else style.INK
        for row, start, width, text in zip(rows, left, widths, texts, strict=True):
            if width > 0.011 * widest * len(str(text)):
                panel.text(
                    start + width / 2,
                    int(row),
                    str(text),
                    ha="center",
                    va="center",
                    color=ink,
                    size=8,
                )
        left = left + widths
    panel.set_yticks(rows, [str(name) for name in table.index], fontsize=9)
    panel.set(xlabel=x, xlim=(0, widest), ylim=(len(table) - 0.5, -0.5))
    panel.tick_params(axis="y", length=0)
    panel.spines["left"].set_visible(False)
    style.legend(figure, entries, len(entries))
    return figure
