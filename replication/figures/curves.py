"""A small drawing of a curve, for a cell of a table."""

import base64
import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from replication.claims.results import Shape

WIDTH, HEIGHT = 48, 20
_POINTS = 25
# This grey shows on a light page and on a dark one.
_SVG = (
    f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="-3 -3 {WIDTH + 6} {HEIGHT + 6}">'
    '<polyline fill="none" stroke="#808080" stroke-width="1.6" points="{}"/>{}</svg>'
)
_DOT = '<circle cx="{:.0f}" cy="{:.1f}" r="2.2" fill="#0072B2"/>'


@dataclass(frozen=True, init=False, eq=False)
class Curve(Shape):
    """A cell of a table that shows a small curve, and then a text that is compared with the paper.

    Parameters
    ----------
    values
        The curve's heights at even steps. It is scaled to fill its box.
    text
        Its description, such as ``0 ↗ +∞``.
    dot
        The position in `values` of a point to mark.
    """

    _drawing: str

    def __init__(self, values: ArrayLike, text: str = "", dot: int | None = None) -> None:
        y = np.asarray(values, dtype=float)
        known, drawing = np.flatnonzero(np.isfinite(y)), ""
        if len(known) > 1:
            places = np.append(
                np.linspace(known[0], known[-1], _POINTS), known[0] if dot is None else dot
            )
            x, y = (places - known[0]) / np.ptp(known), np.interp(places, known, y[known])
            flat = np.ptp(y) <= 1e-12 * np.abs(y).max()
            depth = np.full_like(y, 0.5) if flat else (y.max() - y) / np.ptp(y)
            # The offset keeps a tie from rounding differently on another machine.
            *pairs, marked = zip(WIDTH * x + 1e-6, HEIGHT * depth + 1e-6, strict=True)
            points = " ".join(f"{across:.0f},{down:.1f}" for across, down in pairs)
            drawing = _SVG.format(points, "" if dot is None else _DOT.format(*marked))
        object.__setattr__(self, "pattern", text)
        object.__setattr__(self, "_drawing", drawing)

    def __str__(self) -> str:
        return self.pattern

    def _image(self) -> str:
        if not self._drawing:
            return ""
        source = base64.b64encode(self._drawing.encode()).decode()
        return (
            f'<img class="curve" alt="" width="{WIDTH + 6}" height="{HEIGHT + 6}" '
            f'src="data:image/svg+xml;base64,{source}">'
        )


def with_drawing(value: object, text: str) -> str:
    """A cell's markup, after the small drawing if the cell is a curve."""
    image = value._image() if isinstance(value, Curve) else ""
    return " ".join(filter(None, (image, text)))


def as_latex(tag: str) -> str:
    """The drawing in an ``img`` tag, for the PDF."""
    svg = base64.b64decode(tag.partition("base64,")[2].partition('"')[0]).decode()

    def points(pattern: str) -> list[str]:
        return [f"({x},{HEIGHT - float(y):.1f})" for x, y in re.findall(pattern, svg)]

    line = "".join(points(r"([\d.]+),([\d.]+)"))
    dots = "".join(rf"\put{p}{{\circle*{{4}}}}" for p in points(r'cx="(.+?)" cy="(.+?)"'))
    picture = rf"\begin{{picture}}({WIDTH},{HEIGHT + 4})\polyline{line}{dots}\end{{picture}}"
    return rf"{{\unitlength=0.55pt{picture}}}"
