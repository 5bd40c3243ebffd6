"""Ways of entering migration, side by side. Each has one look, under all its names."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from replication.figures import style

_KINDS = {
    ("gross flows", "Rogers", "gross flows (Rogers)"): ("#009E73", "-"),
    ("one net flow", "Keyfitz", "net flow (Keyfitz)"): ("#CC79A7", "--"),
    ("migrant pool",): (style.INK, "-."),
    ("uniregional", "net rates"): ("#56B4E9", ":"),
    ("net numbers",): ("#882255", "--"),
    ("no migration",): (style.GREY, ":"),
}
# For the `looks` of :func:`lines`.
LOOKS: dict[str, dict[str, Any]] = {
    name: {"color": colour, "linestyle": dashes, "marker": ""}
    for names, (colour, dashes) in _KINDS.items()
    for name in names
} | {
    "observed": {"color": style.INK, "linestyle": "", "marker": "o", "zorder": 3, "clip_on": False}
}


@style.styled()
def intervals(panels: Mapping[str, pd.DataFrame], x: str) -> Figure:
    """A panel per table. Its three columns are each row's estimate and the ends of its interval."""
    height = 0.27 * max(map(len, panels.values())) + 0.3
    figure, axes = style.canvas(len(panels), len(panels), height, share=True)
    for panel, (title, table) in zip(axes, panels.items(), strict=True):
        estimate, low, high = table.to_numpy().T
        rows = np.arange(len(table))
        panel.set_yticks(rows, [str(label) for label in table.index], fontsize=9)
        panel.set_ylim(len(table) - 0.5, -0.5)
        panel.tick_params(axis="y", length=0)
        for row in rows[::2]:
            panel.axhspan(row - 0.5, row + 0.5, color="#f3f3f3", linewidth=0, zorder=-1)
        panel.hlines(rows, low, high, color=style.GREY, linewidth=2)
        panel.plot(estimate, rows, "o", color=style.INK, ms=5)
        panel.axvline(0, color=style.INK, linewidth=0.8)
        panel.set_title(title)
    figure.supxlabel(x)
    style.attach(figure, pd.concat(panels, names=["panel"]))
    return figure
