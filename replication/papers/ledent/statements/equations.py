"""The numbered equations that state a result, as they stand in the OCR text.

Each side is a function of a namespace `v`, which holds the paper's symbols and the true solution.
`check_equations` fills it with numbers from the model, and the tests with SymPy's symbols.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any, Literal

import numpy as np

from replication.claims.results import Sentence
from replication.claims.statements import claim
from replication.models.two_region import RogersModel
from replication.papers.ledent.inputs import Inputs

Setting = Literal["keyfitz", "boundary", "bounded", "rogers", "keyfitz_discrete", "rogers_discrete"]


@dataclass(frozen=True)
class Equation:
    """`true` names the quantity in `v` that the printed right-hand side should equal."""

    label: str
    setting: Setting
    true: str
    printed: Callable[[Any], Any]


def _keyfitz_urban(v: Any, rural: Any, urban: Any) -> Any:
    return v.Pr0 * (v.m / v.lead * rural + (v.S0 - v.m / v.lead) * urban)


def _keyfitz_log(v: Any) -> Any:
    return v.log(1 + (v.u + v.m - v.r) / v.m * v.S0)


def _rural(v: Any, x: Any) -> Any:
    return v.S0 * v.o_u + x - (v.u - v.o_u)


def _urban(v: Any, x: Any) -> Any:
    return v.S0 * ((v.u - v.o_u) - x) + v.o_r


def _mix(v: Any, first: Any, second: Any) -> Any:
    return v.Pr0 / (v.x1 - v.x2) * (first * v.e1 - second * v.e2)


def _when(v: Any, ratio: Any) -> Any:
    return v.log(ratio) / (v.x1 - v.x2)


def _root(v: Any, squared: Any) -> Any:
    lead = (v.u - v.o_u) - (v.r - v.o_r)
    return (lead + v.sqrt(squared**2 + 4 * v.o_r * v.o_u)) / (2 * v.o_u)


def _slope_below(v: Any) -> Any:
    return (v.exp((v.x1 - v.x2) * v.t) * _rural(v, v.x1) - _rural(v, v.x2)) ** 2


_KEYFITZ = (
    Equation("2a", "keyfitz", "Pr", lambda v: v.Pr0 * v.exp((v.r - v.m) * v.t)),
    Equation(
        "2b",
        "keyfitz",
        "Pu",
        lambda v: _keyfitz_urban(v, v.exp((v.r - v.m) * v.t), v.exp(v.u * v.t)),
    ),
    Equation("2b_prime", "boundary", "Pu", lambda v: v.Pr0 * v.S0 * v.exp((v.r - v.m) * v.t)),
    Equation("5", "keyfitz", "tD", lambda v: -_keyfitz_log(v) / (v.u + v.m + v.r)),
    Equation(
        "6", "keyfitz", "S", lambda v: v.m / v.lead + (v.S0 - v.m / v.lead) * v.exp(-v.lead * v.t)
    ),
    Equation("6_prime", "boundary", "S", lambda v: v.S0),
    Equation("7", "keyfitz", "dS", lambda v: -v.S0 * v.lead + v.m * v.exp(-v.lead * v.t)),
    Equation("9", "keyfitz", "dalpha", lambda v: v.dS / (1 + v.S) ** 2),
    Equation("10", "keyfitz", "mu", lambda v: v.m / v.S),
    Equation("12a", "keyfitz", "R", lambda v: v.m / (v.u * v.S)),
    Equation("12b", "keyfitz", "S", lambda v: v.m / (v.u * v.R)),
    Equation("12_derivative", "keyfitz", "dR", lambda v: v.m / (v.u * v.S**2) * v.dS),
    Equation(
        "14",
        "keyfitz",
        "tu",
        lambda v: -v.log(v.m * (v.r - v.m) / (v.u * (v.m - v.S0 * v.lead))) / v.lead,
    ),
    Equation("A3", "keyfitz_discrete", "Pr", lambda v: v.Pr0 * (1 + v.r - v.m) ** v.t),
    Equation(
        "A4",
        "keyfitz_discrete",
        "Pu",
        lambda v: _keyfitz_urban(v, (1 + v.r - v.m) ** v.t, (1 + v.u) ** v.t),
    ),
    Equation(
        "A5",
        "keyfitz_discrete",
        "tD",
        lambda v: -_keyfitz_log(v) / v.log((1 + v.u) / (1 + v.r - v.m)),
    ),
)

_ROGERS = (
    Equation(
        "19",
        "rogers",
        "zero",
        lambda v: (v.x2 - (v.r - v.o_r)) * (v.x2 - (v.u - v.o_u)) - v.o_r * v.o_u,
    ),
    Equation(
        "20",
        "rogers",
        "zero",
        lambda v: (
            v.x1**2
            - (v.r - v.o_r + v.u - v.o_u) * v.x1
            + (v.r - v.o_r) * (v.u - v.o_u)
            - v.o_r * v.o_u
        ),
    ),
    Equation(
        "23a", "rogers", "a1", lambda v: _urban(v, v.x2) / ((1 + v.S0) * v.o_r * (v.x1 - v.x2))
    ),
    Equation(
        "23b", "rogers", "a2", lambda v: -_urban(v, v.x1) / ((1 + v.S0) * v.o_r * (v.x1 - v.x2))
    ),
    Equation("21a", "rogers", "A", lambda v: v.a1 * (v.x1 - (v.u - v.o_u))),
    Equation("21b", "rogers", "B", lambda v: -v.a2 * (v.x2 - (v.u - v.o_u))),
    Equation(
        "22a",
        "rogers",
        "Pr0",
        lambda v: v.a1 * (v.x1 - (v.u - v.o_u)) + v.a2 * (v.x2 - (v.u - v.o_u)),
    ),
    Equation("22b", "rogers", "S0", lambda v: (v.a1 + v.a2) * v.o_r / v.Pr0),
    Equation("24_rural", "rogers", "Pr", lambda v: _mix(v, _rural(v, v.x1), _rural(v, v.x2))),
    Equation("24_urban", "rogers", "Pu", lambda v: _mix(v, _urban(v, v.x2), _urban(v, v.x1))),
    Equation("26a", "rogers", "A", lambda v: v.Pr0 * _rural(v, v.x1) / (v.x1 - v.x2)),
    Equation("26b", "rogers", "B", lambda v: v.Pr0 * _rural(v, v.x2) / (v.x1 - v.x2)),
    Equation("26c", "rogers", "C", lambda v: v.Pr0 * _urban(v, v.x2) / (v.x1 - v.x2)),
    Equation("26d", "rogers", "D", lambda v: v.Pr0 * _urban(v, v.x1) / (v.x1 - v.x2)),
    Equation("27a", "rogers", "C", lambda v: v.A * v.o_r / (v.x1 - (v.u - v.o_u))),
    Equation("27b", "rogers", "D", lambda v: v.B * v.o_r / (v.x2 - (v.u - v.o_u))),
    Equation("28a", "rogers", "C", lambda v: v.A * (v.x1 - (v.r - v.o_r)) / v.o_u),
    Equation("28b", "rogers", "D", lambda v: v.B * (v.x2 - (v.r - v.o_r)) / v.o_u),
    Equation("30", "rogers", "tD", lambda v: _when(v, v.D / v.C)),
    Equation("31", "rogers", "tD", lambda v: _when(v, _urban(v, v.x1) / _urban(v, v.x2))),
    Equation("32", "rogers", "tc", lambda v: _when(v, v.B / v.A)),
    Equation("33", "rogers", "tc", lambda v: _when(v, _rural(v, v.x2) / _rural(v, v.x1))),
    Equation("34", "rogers", "S", lambda v: (v.C * v.e1 - v.D * v.e2) / (v.x1 * v.t)),
    Equation(
        "35",
        "rogers",
        "dS",
        lambda v: (v.A * v.D - v.B * v.C) * (v.x1 - v.x2) * v.t / _slope_below(v),
    ),
    Equation(
        "36",
        "rogers",
        "dS0",
        lambda v: -(v.S0**2) * v.o_u + v.S0 * ((v.u - v.o_u) - (v.r - v.o_r)) + v.o_r,
    ),
    Equation("37", "rogers", "S_inf", lambda v: _root(v, (v.u - v.o_u) * (v.r - v.o_r))),
    Equation(
        "38", "rogers", "S_inf", lambda v: (v.S0 * ((v.u - v.o_u) - v.x2) - v.o_r) / _rural(v, v.x1)
    ),
    Equation("39", "rogers", "S_inf", lambda v: v.o_r / (v.x1 - (v.u - v.o_u))),
    Equation("39_second", "rogers", "S_inf", lambda v: (v.x1 - (v.r - v.o_r)) / v.o_u),
    Equation("40", "rogers", "alpha_inf", lambda v: v.o_r / (v.x1 - v.u + v.o_u + v.o_r)),
    Equation("41", "rogers", "mu", lambda v: v.o_r / v.S - v.o_u),
    Equation("42", "rogers", "mr", lambda v: v.o_u * v.S - v.o_r),
    Equation("43", "rogers", "mr_inf", lambda v: v.x1 - v.r),
    Equation("44", "rogers", "mu_inf", lambda v: v.x1 - v.u),
    Equation("45a", "rogers", "R", lambda v: v.o_r / (v.u * v.S) - v.o_u / v.u),
    Equation("45b", "rogers", "S", lambda v: v.o_r / (v.u * v.R + v.o_u)),
    Equation("46", "rogers", "dR", lambda v: -v.o_r / (v.u * v.S**2) * v.dS),
    Equation("47", "rogers", "R_inf", lambda v: (v.x1 - v.u) / v.u),
    Equation(
        "48",
        "rogers",
        "tr",
        lambda v: _when(
            v, (v.D * v.o_u - v.B * (v.o_r - v.r)) / (v.C * v.o_u - v.A * (v.o_r - v.r))
        ),
    ),
    Equation(
        "49", "rogers", "tr", lambda v: _when(v, _rural(v, v.x2) * v.x2 / (_rural(v, v.x1) * v.x1))
    ),
    Equation(
        "50",
        "rogers",
        "tu",
        lambda v: _when(
            v, (v.D * (v.o_u - v.u) - v.B * v.o_r) / (v.C * (v.o_u - v.u) - v.A * v.o_r)
        ),
    ),
    Equation(
        "51", "rogers", "tu", lambda v: _when(v, _urban(v, v.x1) * v.x2 / (_urban(v, v.x2) * v.x1))
    ),
    Equation(
        "52",
        "rogers",
        "dPu",
        lambda v: v.e2 * (v.C * v.x1 * v.exp((v.x1 - v.x2) * v.t) - v.D * v.x2),
    ),
    # λ = 1 + x, so the appendix's brackets are those of equation 24.
    Equation(
        "A10_rural", "rogers_discrete", "Pr", lambda v: _mix(v, _rural(v, v.x1), _rural(v, v.x2))
    ),
    Equation(
        "A10_urban", "rogers_discrete", "Pu", lambda v: _mix(v, _urban(v, v.x2), _urban(v, v.x1))
    ),
    Equation(
        "A11_urban",
        "rogers_discrete",
        "tD",
        lambda v: v.log(_urban(v, v.x1) / _urban(v, v.x2)) / v.log((1 + v.x1) / (1 + v.x2)),
    ),
    Equation(
        "A11_rural",
        "rogers_discrete",
        "tc",
        lambda v: v.log(_rural(v, v.x2) / _rural(v, v.x1)) / v.log((1 + v.x1) / (1 + v.x2)),
    ),
)

# Formulas that the text gives without a number. Those in Figures 1 to 6 are in `regimes`.
_LIMITS = (
    Equation("limit_slope", "bounded", "slope_inf", lambda v: v.m * (v.r - v.m) / v.lead),
    Equation("limit_slope_again", "bounded", "slope_inf", lambda v: v.r * (v.r - v.m) / v.lead),
    Equation(
        "limit_rural_start",
        "keyfitz",
        "Pr_tD",
        lambda v: v.Pr0 * v.exp(_keyfitz_log(v) * (v.m - v.r) / -v.lead),
    ),
)

EQUATIONS = _KEYFITZ + _ROGERS + _LIMITS

# The error of the numerical derivatives that some equations are compared with.
_NUMERICAL = 1e-7

# u, r, o_r, o_u and S(0), chosen so that each time exists in one of a setting's samples.
_SAMPLES: dict[str, list[tuple[float, ...]]] = {
    "keyfitz": [(0.009, 0.010, 0.021, 0, 1.3), (-0.01, 0.012, 0.03, 0, 0.4)],
    "boundary": [(0.009, 0.030, 0.021, 0, 1.3)],
    "bounded": [(0.008, 0.038, 0.010, 0, 2)],
    "rogers": [(0.009, 0.010, 0.035, 0.011, 1.3), (0.005, 0.020, 0.010, 0.030, 2.5)],
}


def check_equations() -> dict[str, Sentence]:
    """Try each of the paper's equations, as it stands in the OCR text, on numbers from the model.

    Returns
    -------
    dict
        For each claim id, whether the two sides agree, and their largest relative gap.
    """
    sampled = {setting: _samples(setting) for setting in {e.setting for e in EQUATIONS}}
    found = {}
    for equation in EQUATIONS:
        gap = _largest_gap(equation, sampled[equation.setting])
        holds = gap < _NUMERICAL
        meaning = "" if holds else "In our example the printed form is off by {} times the value."
        found[f"equation.{equation.label}"] = Sentence(holds, gap, meaning)
    return found


@claim("equation.*")
def _equations(inputs: Inputs) -> dict[str, Sentence]:
    return check_equations()


def _samples(setting: Setting) -> list[SimpleNamespace]:
    """Numeric namespaces, ten years after the base year, for 100 people."""
    name, _, discrete = setting.partition("_")
    return [
        _namespace(RogersModel(u, r, o_r, o_u, ratio, 100, bool(discrete)), 10.0)
        for u, r, o_r, o_u, ratio in _SAMPLES[name]
    ]


def _namespace(model: RogersModel, t: float) -> SimpleNamespace:
    v = SimpleNamespace(exp=math.exp, log=math.log, sqrt=math.sqrt, t=t, zero=0.0)
    v.u, v.r, v.S0 = model.urban_increase, model.rural_increase, model.initial_ratio
    v.m = v.o_r = model.rural_outmigration
    v.o_u, v.lead, (v.x1, v.x2) = model.urban_outmigration, v.r - v.m - v.u, model.eigenvalues
    v.e1, v.e2 = ((1 + x) ** t if model.discrete else math.exp(x * t) for x in (v.x1, v.x2))
    v.tD, v.tc, v.tr, v.tu = (
        model.urban_start,
        model.rural_start,
        model.rural_turn,
        model.urban_turn,
    )
    now, start, limits = model.at(t), model.at(0), model.limits
    v.Pr0, v.Pr, v.Pu, v.S = start["rural"], now["rural"], now["urban"], now["ratio"]
    v.R, v.S_inf, v.alpha_inf = now["migration_to_increase"], limits["ratio"], limits["urban_share"]
    v.mu_inf, v.R_inf = limits["net_inmigration"], limits["migration_to_increase"]

    v.slope_inf = v.u * v.S_inf + v.m
    v.Pr_tD = None if v.tD is None else model.origin["rural"]

    def slope(quantity: str, at: float) -> float:
        return float(np.diff(model.at([at - 1e-4, at + 1e-4])[quantity])[0] / 2e-4)

    v.dS, v.dS0, v.dalpha = slope("ratio", t), slope("ratio", 0), slope("urban_share", t)
    v.dR, v.dPu = slope("migration_to_increase", t), slope("urban", t)
    v.mu, v.mr = v.dPu / v.Pu - v.u, slope("rural", t) / v.Pr - v.r
    if v.o_u:
        v.mr_inf = float(np.log(model.at(5001)["rural"] / model.at(5000)["rural"])) - v.r
        # Equations 25 define A to D, and equations 18 and 21 define a₁ and a₂.
        basis = np.array([[1, -1], [v.e1, -v.e2]])
        v.A, v.B = np.linalg.solve(basis, [v.Pr0, v.Pr])
        v.C, v.D = np.linalg.solve(basis, [start["urban"], v.Pu])
        v.a1, v.a2 = v.C / v.o_r, -v.D / v.o_r
    return v


def _largest_gap(equation: Equation, namespaces: list[SimpleNamespace]) -> float:
    """The largest relative error of the printed form, where its quantity exists."""
    pairs = [(true, v) for v in namespaces if (true := getattr(v, equation.true)) is not None]
    return max(
        float(abs(equation.printed(v) - true) / (abs(true) or v.o_r**2)) for true, v in pairs
    )
