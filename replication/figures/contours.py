"""Contours of long-run growth and share over two regions' rates."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from replication.figures import style
from replication.models.blocks import Array
from replication.models.sweep import Sweep

_GROWTH = LinearSegmentedColormap.from_list("growth", ["#ffffff", "#a9a9a9"])
_SHARE = LinearSegmentedColormap.from_list("share", ["#f3cf80", "#ffffff", "#80b8d8"])


@style.styled()
def contours(
    sweep: Sweep,
    regions: Sequence[str],
    varied: str,
    observed: Sequence[float] | Array,
    step: float,
    *,
    observed_label: str = "observed rates",
    basis: str = "",
) -> Figure:
    """λ beside the first region's share. The first region's rate runs upwards."""
    figure, axes = style.canvas(2, 2, 3.6, basis)
    first, second = (style.short(name, 22) for name in regions)
    _surface(axes[0], sweep.axis, sweep.factor, _GROWTH)
    _surface(axes[1], sweep.axis, 100 * sweep.share, _SHARE, vmin=0, vmax=100)
    axes[0].set_title(f"Growth factor λ per {step:g}-year step")
    axes[1].set_title(f"Stable share of {first} (%)")
    entries = {}
    for panel in axes:
        if np.nanmin(sweep.factor) < 1 < np.nanmax(sweep.factor):
            panel.contour(sweep.axis, sweep.axis, sweep.factor, [1], colors=style.INK, linewidths=2)
            entries["zero growth"] = Line2D([], [], color=style.INK, linewidth=2)
        (entries[observed_label],) = panel.plot(
            observed[1],
            observed[0],
            "o",
            color=style.INK,
            mec="white",
            ms=8,
            clip_on=False,
            zorder=5,
        )
        panel.set(xlabel=f"{varied}, {second}", ylabel=f"{varied}, {first}", aspect="equal")
    style.legend(figure, entries)
    return figure


def _surface(
    panel: Axes,
    axis: Array,
    values: Array,
    shades: LinearSegmentedColormap,
    vmin: float | None = None,
    vmax: float | None = None,
) -> None:
    finite = values[np.isfinite(values)]
    panel.set(xlim=(axis[0], axis[-1]), ylim=(axis[0], axis[-1]))
    if not finite.size or np.ptp(finite) < 1e-9:
        text = f"{finite[0]:.4g} everywhere" if finite.size else "no single value"
        panel.text(0.5, 0.75, text, ha="center", transform=panel.transAxes)
        return
    levels = MaxNLocator(12, steps=[1, 2, 5, 10]).tick_values(finite.min(), finite.max())
    panel.contourf(axis, axis, values, levels, cmap=shades, vmin=vmin, vmax=vmax)
    margin = 0.01 * np.ptp(finite)
    inner = [level for level in levels if finite.min() + margin < level < finite.max() - margin]
    drawn = panel.contour(axis, axis, values, inner, colors="#555555", linewidths=0.6)
    panel.clabel(drawn, fmt="%.6g", fontsize=7.5, colors=style.INK)
