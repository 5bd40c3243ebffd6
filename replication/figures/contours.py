"""Contours of long-run growth and share over two regions' rates."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from replication.figures import style
from replication.models.blocks import Array
from replication.models.sweep import Sweep

_GROWTH = LinearSegmentedColormap.from_list("growth", ["#ffffff", "#a9a9a9"])
_SHARE = LinearSegmentedColormap.from_list("share", ["#f3cf80", "#ffffff", "#80b8d8"])
# The room that a label needs on every side, as a share of the panel's width.
_ROOM = 0.06
_MARGINS = {"left": 0.07, "right": 0.99, "bottom": 0.2, "top": 0.88, "wspace": 0.15}


@style.styled()
def contours(
    sweep: Sweep,
    regions: Sequence[str],
    varied: str,
    observed: Sequence[float] | Array,
    step: float,
    *,
    observed_label: str = "observed rates",
    flows: bool = False,
    share_label: str = "",
) -> Figure:
    """λ beside the first region's share. The first region's rate runs upwards.

    With `flows`, the axes name the direction of migration.
    """
    figure = Figure((style.WIDTH, 4.0))
    # The panels always have one size, so fixed margins can replace the slow automatic layout.
    panels = figure.subplots(1, 2, gridspec_kw=_MARGINS)
    first, second = (style.short(name, 14 if flows else 22) for name in regions)
    x, y = (f"{second} → {first}", f"{first} → {second}") if flows else (second, first)
    labels = {"xlabel": f"{varied}, {x}", "ylabel": f"{varied}, {y}"}
    point, axis, entries = np.array(observed[::-1], dtype=float), sweep.axis, {}
    surfaces = {
        f"Growth factor λ per {step:g}-year step": (sweep.factor, _GROWTH, None, None),
        share_label or f"Stable share of {first} (%)": (100 * sweep.share, _SHARE, 0, 100),
    }
    for panel, (title, (values, shades, low, high)) in zip(panels, surfaces.items(), strict=True):
        taken = [point[None]]
        if np.nanmin(sweep.factor) < 1 < np.nanmax(sweep.factor):
            zero = panel.contour(
                axis, axis, sweep.factor, [1], colors=style.INK, linewidths=2, zorder=3
            )
            taken.append(np.asarray(zero.get_paths()[0].interpolated(3).vertices))
            entries["zero growth"] = Line2D([], [], color=style.INK, linewidth=2)
        _surface(panel, axis, values, np.vstack(taken), shades, low, high)
        (entries[observed_label],) = panel.plot(
            *point, "o", color=style.INK, mec="white", ms=8, zorder=5
        )
        entries[observed_label].set_clip_on(bool(point.max() > axis[-1]))
        panel.locator_params(nbins=5)
        panel.set(aspect="equal", **labels)
        # A title with a given height needs no measuring of the axes around it.
        panel.set_title(title, y=1)
    style.legend(figure, entries)
    rates = pd.MultiIndex.from_product(
        [axis.round(10)] * 2, names=[labels["xlabel"], labels["ylabel"]]
    )
    style.attach(figure, pd.DataFrame({k: v[0].T.ravel() for k, v in surfaces.items()}, rates))
    return figure


def _surface(
    panel: Axes,
    axis: Array,
    values: Array,
    taken: Array,
    shades: LinearSegmentedColormap,
    vmin: float | None,
    vmax: float | None,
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
    if places := _label_places(drawn, axis, taken):
        panel.clabel(drawn, fmt="%.6g", fontsize=7.5, colors=style.INK, manual=places)


def _label_places(drawn: ContourSet, axis: Array, taken: Array) -> list[tuple[float, float]]:
    """On each contour that has room, the point furthest from the frame and from what is taken."""
    places = []
    for path in drawn.get_paths():
        points = np.asarray(path.vertices)
        frame = np.minimum(points - axis[0], axis[-1] - points).min(axis=1)
        others = np.linalg.norm(points[:, None] - taken, axis=2).min(axis=1)
        room = np.minimum(frame, others) / np.ptp(axis)
        if room.max(initial=0) >= _ROOM:
            x, y = points[room.argmax()]
            places.append((x, y))
            taken = np.vstack([taken, (x, y)])
    return places
