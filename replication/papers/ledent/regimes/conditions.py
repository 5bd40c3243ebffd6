"""The conditions that head the rows of Figures 1 to 6, and random models that meet them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from types import SimpleNamespace
from typing import Any

import numpy as np

from replication.models.two_region import RogersModel

SEED = 1978
# Sizes are log-uniform, so that rates far apart are drawn as often as rates that are alike.
RATES, RATIOS = (1e-4, 0.2), (0.01, 100)
_BATCH = 2000

# The terms that conditions compare. Keyfitz's m is stored as o_r, with o_u = 0.
_TERMS: dict[str, Callable[[Any], Any]] = {
    "0": lambda v: 0.0,
    "u": lambda v: v.u,
    "r": lambda v: v.r,
    "m": lambda v: v.o_r,
    "o_r": lambda v: v.o_r,
    "o_u": lambda v: v.o_u,
    "u + m": lambda v: v.u + v.o_r,
    "u + m[1 + S(0)]/S(0)": lambda v: v.u + v.o_r * (1 + v.S0) / v.S0,
}
# These are computed from the rates, and not by the model, so that the model is tested against them.
_SIGNS: dict[tuple[str, str], Callable[[Any], Any]] = {
    ("S(0)", "S_m"): lambda v: v.o_u * v.S0**2 - (v.u - v.o_u - v.r + v.o_r) * v.S0 - v.o_r,
    ("x₁", "0"): lambda v: np.where(
        (v.r >= v.o_r) | (v.u >= v.o_u), 1, v.u * v.o_r + v.r * v.o_u - v.u * v.r
    ),
}
# Random rates never satisfy an equality, so one rate is set to satisfy it. The order matters.
_EQUALITIES: dict[str, tuple[str, Callable[[Any], Any]]] = {
    "o_u = 0": ("o_u", lambda v: 0 * v.o_u),
    "u = 0": ("u", lambda v: 0 * v.u),
    "r = m": ("r", lambda v: v.o_r),
    "r = u + m": ("u", lambda v: v.r - v.o_r),
}
_AT_THE_LIMIT = "S(0) = S_m"

# Each regime's heading in the paper's terms, and the conditions that define it.
KEYFITZ = {
    "I": ("Regime I: r > u + m[1 + S(0)]/S(0)", "r > u + m[1 + S(0)]/S(0)"),
    "II": ("Regime II: r = u + m[1 + S(0)]/S(0)", f"r > u + m, {_AT_THE_LIMIT}"),
    "IIIa": (
        "Regime IIIa: u + m < r < u + m[1 + S(0)]/S(0)",
        "r > u + m, r < u + m[1 + S(0)]/S(0)",
    ),
    "IIIb": ("Regime IIIb: r < u + m", "r < u + m"),
    "boundary": ("Boundary: r = u + m", "r = u + m"),
    "urbanization": ("Urbanization: u > 0, r > 0, r < u + m", "u > 0, r > 0, r < u + m"),
}
ROGERS = {
    "I": ("Regime I: S(0) > S_m", "S(0) > S_m"),
    "II": ("Regime II: S(0) = S_m", _AT_THE_LIMIT),
    "III": ("Regime III: S(0) < S_m", "S(0) < S_m"),
    "urbanization": ("Urbanization: S(0) < S_m, u > 0", "S(0) < S_m, u > 0"),
}


def symbols(models: Sequence[RogersModel]) -> SimpleNamespace:
    """The paper's symbols, each an array with an entry per model."""
    rows = [
        (
            model.urban_increase,
            model.rural_increase,
            model.rural_outmigration,
            model.urban_outmigration,
            model.initial_ratio,
            model.initial_population / (1 + model.initial_ratio),
            model.eigenvalues[0],
        )
        for model in models
    ]
    names = ("u", "r", "o_r", "o_u", "S0", "Pr0", "x1")
    return SimpleNamespace(**dict(zip(names, np.transpose(rows), strict=True)))


def _meets(v: SimpleNamespace, inequality: str) -> Any:
    sign = "<" if "<" in inequality else ">"
    left, right = inequality.split(f" {sign} ")
    gap = _SIGNS[left, right](v) if (left, right) in _SIGNS else _TERMS[left](v) - _TERMS[right](v)
    return gap < 0 if sign == "<" else gap > 0


@cache
def draw(conditions: frozenset[str], count: int) -> tuple[RogersModel, ...]:
    """Seeded models that meet conditions such as ``u < 0``. Keyfitz's have ``o_u = 0``."""
    random = np.random.default_rng(SEED)
    found: list[list[float]] = []
    while len(found) < count:
        u, r, o_r, o_u = np.exp(random.uniform(np.log(RATES[0]), np.log(RATES[1]), (4, _BATCH)))
        u, r = random.choice((-1, 1), (2, _BATCH)) * (u, r)
        ratio = np.exp(random.uniform(np.log(RATIOS[0]), np.log(RATIOS[1]), _BATCH))
        v = SimpleNamespace(u=u, r=r, o_r=o_r, o_u=o_u, S0=ratio)
        for equality, (name, value) in _EQUALITIES.items():
            if equality in conditions:
                setattr(v, name, value(v))
        kept = np.ones(_BATCH, dtype=bool)
        for inequality in conditions - {*_EQUALITIES, _AT_THE_LIMIT}:
            kept &= _meets(v, inequality)
        if not kept.any():
            raise ValueError(f"no rates meet {', '.join(sorted(conditions))}.")
        found += np.transpose(list(vars(v).values()))[kept].tolist()
    # With a total of 1, P_u(0) could not be told from the share urban.
    models = [RogersModel(u, r, o_r, o_u, ratio, 100) for u, r, o_r, o_u, ratio in found[:count]]
    if _AT_THE_LIMIT in conditions:
        return tuple(replace(model, initial_ratio=model.stable_ratio) for model in models)
    return tuple(models)
