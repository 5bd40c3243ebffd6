"""Maps of the two-region models' regimes."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from replication.figures import style
from replication.figures.methods import LOOKS
from replication.models.blocks import Array

# Tints of the urban blue where the percent urban rises, and of the rural orange where it falls.
_RISING, _FALLING, _FULLY = "#cfe3f0", "#faebcc", "#80b8d8"


@style.styled()
def regime_map(places: pd.DataFrame) -> Figure:
    """The regimes of Keyfitz's and Rogers's models, with countries marked on them.

    `places` has a row per country, and three columns: the percent urban in the base year,
    (r − u)/m in Keyfitz's model, and the long-run percent urban in Rogers's.
    """
    now, lead, limit = (column for _, column in places.items())
    figure, (net, gross) = style.canvas(2, 2, 2.7)

    known = 1.2 * lead[np.isfinite(lead)]
    left, right = min([-1, *known]), max([4, *known])
    net.axvspan(left, 1, color=_FULLY, linewidth=0)
    bounded = np.geomspace(1, right, 200)
    _split(net, bounded, 100 / bounded)
    net.set(title="Keyfitz: a net flow", xlim=(left, right))
    net.set_xlabel("Rural less urban natural increase,\ndivided by net migration: (r − u) / m")
    _mark(net, "Keyfitz", lead, now, 100 / lead.clip(lower=1))

    ends = np.array([0.0, 100.0])
    _split(gross, ends, ends)
    gross.set(title="Rogers: two gross flows", xlim=(0, 100))
    gross.set_xlabel("Long-run percent urban")
    _mark(gross, "Rogers", limit, now, limit)

    net.set_ylabel("Percent urban")
    entries = {
        "I: becomes less urban": Patch(color=_FALLING),
        "II: stays as it is": Line2D([], [], color=style.INK, linewidth=1.2),
        "III, IIIa: becomes more urban": Patch(color=_RISING),
        "IIIb: becomes wholly urban": Patch(color=_FULLY),
    }
    style.legend(figure, entries)
    style.attach(figure, places)
    return figure


def _split(panel: Axes, x: Array, limit: Array) -> None:
    panel.fill_between(x, 0, limit, color=_RISING, linewidth=0)
    panel.fill_between(x, limit, 100, color=_FALLING, linewidth=0)
    panel.plot(x, limit, color=style.INK, linewidth=1.2)
    panel.set_ylim(0, 100)


def _mark(
    panel: Axes,
    model: str,
    xs: "pd.Series[float]",
    ys: "pd.Series[float]",
    ends: "pd.Series[float]",
) -> None:
    placed = np.isfinite(xs)
    left, right = panel.get_xlim()
    taken: list[tuple[float, float]] = []
    arrow = {"arrowstyle": "->", "color": style.INK, "linewidth": 0.8, "shrinkB": 0}
    for name, x, y, end in zip(xs.index[placed], xs[placed], ys[placed], ends[placed], strict=True):
        panel.annotate("", (x, end), (x, y), arrowprops=arrow, annotation_clip=False)
        panel.plot(
            x, y, "o", color=LOOKS[model]["color"], mec=style.INK, ms=7, clip_on=False, zorder=4
        )
        # A name stands behind its arrow, or else at the nearest height that no other name has.
        across, behind = (x - left) / (right - left), -1 if end > y else 1
        heights = [y + behind * step for step in (7, -7, 14, -14, 21, -21)]
        heights = [height for height in heights if 3 < height < 97]
        near = [height for place, height in taken if abs(place - across) < 0.25]
        height = next((h for h in heights if all(abs(h - n) > 6 for n in near)), heights[0])
        taken.append((across, height))
        side = "left" if across < 0.1 else "right" if across > 0.9 else "center"
        label = style.short(str(name))
        panel.annotate(label, (x, y), (x, height), weight="bold", ha=side, va="center")
    if not placed.all():
        names = ", ".join(map(str, xs.index[~placed]))
        panel.set_xlabel(f"{panel.get_xlabel()}\nThis does not exist for {style.short(names, 32)}")
