"""Tables of variation: where a quantity starts, turns and ends, and which way it runs between."""

import math
from dataclasses import dataclass
from itertools import pairwise

from replication.models.two_region import RogersModel


@dataclass(frozen=True)
class Knot:
    """A start, turning point or limit. `name` is t_D, t_c, t_r, t_u, −∞ or +∞."""

    name: str
    time: float
    value: float


@dataclass(frozen=True)
class Variation:
    """One row of a table of variation. The quantity is monotonic between knots."""

    knots: tuple[Knot, ...]

    @property
    def directions(self) -> list[int]:
        """+1, 0 or −1 between each pair of knots."""
        return [
            0 if math.isclose(a.value, b.value, rel_tol=1e-11) else 1 if b.value > a.value else -1
            for a, b in pairwise(self.knots)
        ]

    def __str__(self) -> str:
        """For example ``0 ↗ c ↘ 0``, where c is any finite value but 0 and 1."""
        names = {0: "0", 1: "1", math.inf: "+∞", -math.inf: "−∞"}
        values = [names.get(knot.value, "c") for knot in self.knots]
        arrows = ["→↗↘"[direction] for direction in self.directions]
        return " ".join([values[0], *(f"{a} {v}" for a, v in zip(arrows, values[1:], strict=True))])


def variation(model: RogersModel, quantity: str) -> Variation:
    """Classify one quantity of a model."""
    starts = {"t_D": model.urban_start, "t_c": model.rural_start, "−∞": -math.inf}
    name, time = next((name, time) for name, time in starts.items() if time is not None)
    knots = [Knot(name, time, model.origin[quantity])]
    turns = {"rural": ("t_r", model.rural_turn), "urban": ("t_u", model.urban_turn)}
    name, turn = turns.get(quantity, ("", None))
    if turn is not None:
        knots.append(Knot(name, turn, float(model.at(turn)[quantity])))
    return Variation((*knots, Knot("+∞", math.inf, model.limits[quantity])))
