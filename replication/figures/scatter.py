"""One result against another, around the line of equality."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from replication.figures import style


@style.styled()
def against(panels: Mapping[str, tuple[pd.DataFrame, pd.DataFrame]], x: str, y: str) -> Figure:
    """A panel per pair of tables, with a point per cell and a colour per column."""
    figure, axes = style.canvas(len(panels), len(panels), 2.7, share=True)
    entries = {}
    anchor = float(pd.concat(first for first, _ in panels.values()).mean().mean())
    for panel, (title, (first, second)) in zip(axes, panels.items(), strict=True):
        names = [str(name) for name in first.columns]
        for name, colour, marker in zip(names, style.colours(names), "osD^", strict=False):
            (entries[name],) = panel.plot(
                first[name],
                second[name],
                marker,
                color=colour,
                ms=4.5,
                alpha=0.8,
                mec="white",
                mew=0.4,
            )
        entries["no difference"] = panel.axline(
            (anchor, anchor), slope=1, color=style.GREY, lw=0.8, zorder=0
        )
        panel.set(title=title, box_aspect=1)
    low, high = zip(axes[0].get_xlim(), axes[0].get_ylim(), strict=True)
    axes[0].set(xlim=(min(low), max(high)), ylim=(min(low), max(high)))
    style.label_edges(axes, len(panels), x, y)
    style.legend(figure, entries)
    across, up = (
        style.stacked({title: pair[i] for title, pair in panels.items()}, "point", label)
        for i, label in enumerate((x, y))
    )
    style.attach(figure, across.merge(up, on=["panel", "series", "point"]))
    return figure
