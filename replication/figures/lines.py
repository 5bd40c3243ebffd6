"""Curves in small panels."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from replication.figures import style


@style.styled()
def lines(
    panels: Mapping[str, pd.DataFrame],
    x: str,
    y: str,
    *,
    columns: int = 2,
    height: float = 2.6,
    share: bool = False,
    log: bool = False,
    level: float | None = None,
    looks: Mapping[str, Mapping[str, Any]] | None = None,
) -> Figure:
    """One panel per table, and one curve per column. `level` draws a horizontal guide.

    With two levels of columns, the first sets the dashes and the second the colour. `looks` gives
    some names their own properties of a matplotlib line.
    """
    columns = min(columns, len(panels))
    figure, axes = style.canvas(len(panels), columns, height, share)
    keys = list(dict.fromkeys(key for table in panels.values() for key in table.columns))
    pairs = {key: key if isinstance(key, tuple) else ("", key) for key in keys}
    kinds, names = (list(dict.fromkeys(str(p[i]) for p in pairs.values())) for i in range(2))
    colour = dict(zip(names, style.colours(names), strict=True))
    curves = {}
    for panel, (title, table) in zip(axes, panels.items(), strict=True):
        for key in table.columns:
            kind, name = map(str, pairs[key])
            dashes = style.DASHES[kinds.index(kind) % len(style.DASHES)]
            (curve,) = panel.plot(
                table.index,
                table[key],
                color=colour[name],
                linestyle=dashes,
                marker="o" if len(table) <= 3 else "",
                ms=4,
            )
            curve.set(**(looks or {}).get(name, {}))
            curves[kind, name] = curve
        if level is not None:
            panel.axhline(level, color=style.GREY, linewidth=0.8)
        if log:
            panel.set_yscale("log")
            panel.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
            panel.yaxis.set_minor_formatter(NullFormatter())
        panel.set_title(title)
        panel.grid(axis="y")
        panel.margins(x=0 if pd.api.types.is_numeric_dtype(table.index) else 0.15)
    style.label_edges(axes, columns, x, y)
    entries = {
        ", ".join(filter(None, (style.short(name, 48), kind))): curves[kind, name]
        for kind in kinds
        for name in names
        if (kind, name) in curves
    }
    if len(entries) > 1:
        style.legend(figure, entries, len(kinds) if len(names) > 1 < len(kinds) else 4)
    style.attach(figure, style.stacked(panels, x, y))
    return figure
