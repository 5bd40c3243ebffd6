"""Age pyramids."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from replication.figures import style


@style.styled()
def pyramids(
    panels: Mapping[str, pd.DataFrame],
    x: str,
    *,
    outlines: Mapping[str, pd.DataFrame] | None = None,
    outline_label: str = "observed",
    columns: int = 2,
    height: float = 2.9,
) -> Figure:
    """One panel per table of ages (rows) by one region, or by two set back to back.

    `outlines` holds, for some panels, a second table to draw over the bars.
    """
    columns = min(columns, len(panels))
    figure, axes = style.canvas(len(panels), columns, height, share=True)
    entries: dict[str, object] = {}
    overlay: dict[str, object] = {}
    for panel, (title, table) in zip(axes, panels.items(), strict=True):
        ages = table.index.to_numpy(dtype=float)
        edges = np.append(ages, 2 * ages[-1] - ages[-2])
        names = [str(name) for name in table.columns]
        signs = [-1, 1][-len(names) :]
        for i, (name, colour) in enumerate(zip(names, style.colours(names), strict=True)):
            fill = style.GREY if colour == style.INK else colour
            bars = panel.stairs(
                signs[i] * table.iloc[:, i],
                edges,
                orientation="horizontal",
                fill=True,
                color=fill,
                alpha=0.8,
            )
            if len(names) > 1:
                entries[style.short(name)] = bars
            if outlines and title in outlines:
                overlay[outline_label] = panel.stairs(
                    signs[i] * outlines[title].iloc[:, i],
                    edges,
                    orientation="horizontal",
                    baseline=None,
                    color=style.INK,
                    linewidth=1.1,
                )
        panel.axvline(0, color="white", linewidth=1)
        panel.set(title=style.short(title, 100 // columns), ylim=(0, edges[-1]))
        panel.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{abs(value):,.10g}"))
        panel.grid(axis="x")
    low, high = axes[0].get_xlim()
    widest = 1.03 * max(-low, high)
    axes[0].set_xlim(-widest if entries else 0, widest)
    # Long numbers need room in a narrow panel.
    crowded = columns * len(f"{widest:,.0f}") > 15
    axes[0].xaxis.set_major_locator(
        MaxNLocator(3 if crowded else 6, symmetric=crowded and bool(entries))
    )
    style.label_edges(axes, columns, x, "Age (years)")
    if entries or overlay:
        style.legend(figure, entries | overlay)
    drawn_over = {f"{title}, {outline_label}": table for title, table in (outlines or {}).items()}
    style.attach(figure, style.stacked({**panels, **drawn_over}, "Age (years)", x))
    return figure
