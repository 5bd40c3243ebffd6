"""The rows of Figures 1 to 6, with the formula at each end of each arrow.

No trajectory is stored. The model is run on many sets of rates from the row's regime, and each
end is named by the first of the paper's formulas that gives its value for all of them.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from replication.errors import InputError
from replication.models.two_region import RogersModel
from replication.models.variation import Variation, variation
from replication.papers.data import data_rows
from replication.papers.ledent.regimes.conditions import KEYFITZ, ROGERS, draw, symbols

SYMBOLS = {
    "rural": "P_r",
    "urban": "P_u",
    "ratio": "S",
    "urban_share": "α",
    "net_inmigration": "m_u",
    "migration_to_increase": "R",
}
_DRAWS = 20

Formulas = dict[str, Callable[[Any], Any]]
_SHARED: Formulas = {
    "0": lambda v: 0.0,
    "1": lambda v: 1.0,
    "+∞": lambda v: math.inf,
    "−∞": lambda v: -math.inf,
    "P_r(0)": lambda v: v.Pr0,
    "P_u(0)": lambda v: v.Pr0 * v.S0,
    "S(0)": lambda v: v.S0,
    "S(0)/[1 + S(0)]": lambda v: v.S0 / (1 + v.S0),
}
KEYFITZ_FORMULAS: Formulas = _SHARED | {
    "m/S(0)": lambda v: v.o_r / v.S0,
    "m/[u S(0)]": lambda v: v.o_r / (v.u * v.S0),
    "m/(r − m − u)": lambda v: v.o_r / (v.r - v.o_r - v.u),
    "m/(r − u)": lambda v: v.o_r / (v.r - v.u),
    "r − m − u": lambda v: v.r - v.o_r - v.u,
    "(r − m − u)/u": lambda v: (v.r - v.o_r - v.u) / v.u,
    "−m P_r(0)/u": lambda v: -v.o_r * v.Pr0 / v.u,
    "P_r(0)[S(0) − m/(r − m)]": lambda v: v.Pr0 * (v.S0 - v.o_r / (v.r - v.o_r)),
}
ROGERS_FORMULAS: Formulas = _SHARED | {
    "o_r/S(0) − o_u": lambda v: v.o_r / v.S0 - v.o_u,
    "[o_r − o_u S(0)]/[u S(0)]": lambda v: (v.o_r - v.o_u * v.S0) / (v.u * v.S0),
    "−o_u": lambda v: -v.o_u,
    "−o_u/u": lambda v: -v.o_u / v.u,
    "[x₁ − (r − o_r)]/o_u": lambda v: (v.x1 - (v.r - v.o_r)) / v.o_u,
    "o_r/(x₁ − u + o_u + o_r)": lambda v: v.o_r / (v.x1 - v.u + v.o_u + v.o_r),
    "x₁ − u": lambda v: v.x1 - v.u,
    "(x₁ − u)/u": lambda v: (v.x1 - v.u) / v.u,
}


@dataclass(frozen=True)
class Trajectory:
    """When a quantity begins, the formulas at its start, turn and end, and the arrows between."""

    since: str
    values: tuple[str, ...]
    arrows: tuple[str, ...]

    def text(self, unstated: Sequence[str] = ()) -> str:
        """For example ``from t_D: 0 ↗ +∞``. A ``start``, ``arrow`` or ``end`` may be left open."""
        parts = [self.values[0]]
        for arrow, value in zip(self.arrows, self.values[1:], strict=True):
            parts += [arrow, value]
        for name in unstated:
            parts[{"start": 0, "arrow": 1, "end": -1}[name]] = "…"
        return f"from {self.since}: {' '.join(parts)}"


def trajectories(models: Sequence[RogersModel], quantity: str) -> list[Trajectory]:
    """Every trajectory that a quantity takes in these models, commonest first."""
    groups: defaultdict[object, list[tuple[RogersModel, Variation]]] = defaultdict(list)
    for model in models:
        found = variation(model, quantity)
        groups[tuple(knot.name for knot in found.knots), found.directions].append((model, found))
    return [_named(group, quantity) for group in sorted(groups.values(), key=len, reverse=True)]


def _named(group: Sequence[tuple[RogersModel, Variation]], quantity: str) -> Trajectory:
    v, first = symbols([model for model, _ in group]), group[0][1]
    with np.errstate(all="ignore"):
        formulas = ROGERS_FORMULAS if v.o_u.any() else KEYFITZ_FORMULAS
        candidates = {text: formula(v) for text, formula in formulas.items()}
    names = []
    for i, knot in enumerate(first.knots):
        values = np.array([found.knots[i].value for _, found in group])
        # A population at t_D or at its turn has no shorter name than that.
        plain = f"{SYMBOLS[quantity]}({knot.name})"
        names.append(next((k for k, x in candidates.items() if _same(values, x)), plain))
    return Trajectory(first.knots[0].name, tuple(names), tuple("→↗↘"[d] for d in first.directions))


def _same(values: Any, candidate: Any) -> bool:
    # The printed formulas subtract nearly equal rates in some draws, and lose digits there.
    return bool(np.isclose(values, candidate, rtol=1e-6, atol=0).all())


@dataclass(frozen=True)
class Case:
    """A row of a figure: its conditions, what the paper leaves `unstated`, and an example."""

    id: str
    figure: str
    heading: str
    condition: str
    conditions: frozenset[str]
    quantity: str
    unstated: tuple[str, ...]
    example: RogersModel


@dataclass(frozen=True)
class Row:
    """A case, and its trajectories. There is only one if the case's conditions settle it."""

    case: Case
    courses: tuple[Trajectory, ...]

    @property
    def stated(self) -> str:
        """The parts of the trajectory that the paper prints."""
        return " or ".join(each.text(self.case.unstated) for each in self.courses)


@cache
def cases() -> tuple[Case, ...]:
    """Every row of Figures 1 to 6, and the shrinking populations that Figure 5 leaves out."""
    return tuple(map(_case, data_rows("ledent/cases.csv")))


def _case(row: dict[str, str]) -> Case:
    figure, regime, quantity = row["id"].removeprefix("figure").split(".")[:3]
    u, r, o_r, o_u, ratio = (float(row[name]) for name in ("u", "r", "o_r", "o_u", "S0"))
    heading, defining = (ROGERS if o_u else KEYFITZ)[regime]
    conditions = [defining, row["growth"], row["condition"], "" if o_u else "o_u = 0"]
    return Case(
        row["id"],
        figure,
        ", ".join(filter(None, (heading, row["growth"]))),
        row["condition"],
        frozenset(", ".join(filter(None, conditions)).split(", ")),
        quantity,
        tuple(row["unstated"].split()),
        RogersModel(u, r, o_r, o_u, ratio),
    )


@cache
def classify(case: Case, draws: int) -> Row:
    """Run a case on its example and on `draws` random models from its regime."""
    # On the example alone, round rates can make two formulas coincide.
    models = (case.example, *draw(case.conditions, max(draws, 1)))
    return Row(case, tuple(trajectories(models, case.quantity)))


def table_of_variation(figure: int | str, draws: int = _DRAWS) -> dict[str, Row]:
    """The rows of one of Figures 1 to 6, found by running the model.

    Parameters
    ----------
    figure
        The paper's number, or ``"shrinking"`` for Figure 5's cases with x₁ < 0.
    draws
        How many seeded sets of rates to try from each row's regime, at least one. Rates range
        from 0.0001 to 0.2 a year in size, and S(0) from 0.01 to 100.

    Returns
    -------
    dict
        The rows by claim id. A row's ``stated`` is its trajectory as far as the paper prints it,
        such as ``from t_D: 0 ↗ m/(r − m − u)``. If the draws disagree, their trajectories are
        joined by "or".
    """
    rows = {case.id: classify(case, draws) for case in cases() if case.figure == str(figure)}
    if not rows:
        raise InputError(f"there is no figure {figure!r}. Choose 1 to 6, or 'shrinking'.")
    return rows
