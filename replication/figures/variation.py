"""Tables of variation, with a real curve beside each row."""

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from replication.figures import style
from replication.models.blocks import Array
from replication.models.two_region import RogersModel
from replication.models.variation import Knot, Variation, variation

# A quantity, the condition of its sub-case, and a model that meets it.
Row = tuple[str, str, RogersModel]

_SYMBOLS = {
    "rural": "$P_r$",
    "urban": "$P_u$",
    "ratio": "$S$",
    "urban_share": r"$\alpha$",
    "net_inmigration": "$m_u$",
    "migration_to_increase": "$R$",
}
_COLOURS = {"rural": style.RURAL, "urban": style.URBAN}
# In inches: the left edges of label, arrows and curve, and the heights of heading and row.
_LABEL, _ARROWS, _CURVE = 0.1, (2.0, 4.9), (5.55, 7.45)
_HEADING, _ROW = 0.36, 0.56
_HORIZON = 150


@style.styled()
def variation_table(blocks: Mapping[str, Sequence[Row]], *, basis: str = "") -> Figure:
    """One block per regime. Every limit and arrow comes from the model's classification."""
    height = 0.55 + sum(_HEADING + _ROW * len(rows) for rows in blocks.values())
    figure = Figure((style.WIDTH, height))
    page = figure.add_axes((0, 0, 1, 1), xlim=(0, style.WIDTH), ylim=(height, 0))
    page.set_axis_off()
    page.text(_LABEL, 0.18, basis, size=8, color="#555555", style="italic")
    page.text(sum(_ARROWS) / 2, 0.42, "Start, turning point and limit", ha="center", size=8.5)
    page.text(
        sum(_CURVE) / 2, 0.42, f"Curve to year {_HORIZON} (dot: year 0)", ha="center", size=8.5
    )
    top = 0.5
    for regime, rows in blocks.items():
        page.axhspan(top + 0.06, top + _HEADING - 0.02, color="#ececec", linewidth=0)
        page.text(_LABEL, top + 0.21, regime, va="center", weight="bold", size=8.5)
        top += _HEADING
        for quantity, condition, model in rows:
            page.text(
                _LABEL, top + _ROW / 2, _SYMBOLS[quantity], va="center", size=11, parse_math=True
            )
            page.text(
                _LABEL + 0.42,
                top + _ROW / 2,
                _subscripts(condition),
                va="center",
                size=8.5,
                parse_math=True,
            )
            course = variation(model, quantity)
            _arrows(page, course, top)
            _curve(page, model, quantity, course, top)
            top += _ROW
            page.axhline(top, color="#ececec", linewidth=0.6)
    return figure


def _subscripts(text: str) -> str:
    return text.replace("_r", "$_r$").replace("_u", "$_u$")


def _knot_text(knot: Knot) -> tuple[str, str]:
    value = {math.inf: "+∞", -math.inf: "−∞"}.get(knot.value, f"{knot.value:z.3g}")
    time = f"${knot.name}$ = {knot.time:.0f}" if math.isfinite(knot.time) else f"t → {knot.name}"
    return value.replace("-", "−"), time.replace("-", "−")


def _arrows(page: Axes, course: Variation, top: float) -> None:
    levels = np.array([0, *accumulate(course.directions)], dtype=float)
    levels -= (levels.max() + levels.min()) / 2
    xs, ys = np.linspace(*_ARROWS, len(levels)), top + 0.22 - 0.2 * levels
    for x, y, knot in zip(xs, ys, course.knots, strict=True):
        value, time = _knot_text(knot)
        page.text(x, y, value, ha="center", va="center", size=9)
        page.text(
            x, top + _ROW - 0.05, time, ha="center", size=6.5, color="#555555", parse_math=True
        )
    for (x0, y0), (x1, y1) in pairwise(zip(xs, ys, strict=True)):
        arrow = {"arrowstyle": "->", "color": style.INK, "shrinkA": 24, "shrinkB": 24, "lw": 0.9}
        page.annotate("", (x1, y1), (x0, y0), arrowprops=arrow)


def _curve(page: Axes, model: RogersModel, quantity: str, course: Variation, top: float) -> None:
    start = course.knots[0]
    first = max(start.time, -_HORIZON)
    if first == start.time and math.isinf(start.value):
        first += 6
    times = np.linspace(first, _HORIZON, 160)
    values = model.at(times)[quantity]
    low, high = np.nanmin(values), np.nanmax(values)

    def place(t: Array, value: Array) -> tuple[Array, Array]:
        flat = high - low <= 1e-9 * abs(high)
        height = np.full_like(value, 0.5) if flat else (value - low) / (high - low)
        return np.interp(t, (-_HORIZON, _HORIZON), _CURVE), top + _ROW - 0.08 - height * (
            _ROW - 0.16
        )

    colour = _COLOURS.get(quantity, style.INK)
    page.plot(*place(times, values), color=colour, linewidth=1.3)
    page.plot(*place(np.zeros(1), model.at([0])[quantity]), "o", color=colour, ms=3.5)
