"""The Keyfitz and Rogers models of urbanization, in closed form (Ledent 1978).

With eigenvalues x₁ ≥ x₂ and ψ(t) = (1 − e^{−(x₁−x₂)t}) / (x₁ − x₂),

    P(t) = e^{x₂t}·P(0) + e^{x₁t}·ψ(t)·(M − x₂)P(0) = e^{x₁t}·[P(0) + ψ(t)·(M − x₁)P(0)].

The first form has no cancellation for t ≥ 0 and the second none for t < 0, and ψ tends to t as the
roots meet. In discrete time, (1 + x)^t takes the place of e^{xt}.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from replication.errors import ModelError
from replication.models.blocks import Array

Regime = Literal["urbanizing", "balanced", "ruralizing"]

QUANTITIES = ("rural", "urban", "ratio", "urban_share", "net_inmigration", "migration_to_increase")


def _sum(*terms: float) -> float:
    """A sum that is exactly zero on a boundary that decimal inputs miss by rounding."""
    total = math.fsum(terms)
    return 0.0 if abs(total) <= 1e-15 * sum(map(abs, terms)) else total


@dataclass(frozen=True)
class RogersModel:
    """Two regions with constant rates per year and gross flows both ways (equations 15).

    Time is in years from the base year. A time that does not exist is ``None``.

    Attributes
    ----------
    urban_increase
        u, the urban rate of natural increase.
    rural_increase
        r, the rural one.
    rural_outmigration
        o_r, which must be positive.
    urban_outmigration
        o_u.
    initial_ratio
        S(0): urban per rural resident at the base year.
    initial_population
        P(0).
    discrete
        Annual steps (the appendix) in place of continuous time.
    """

    urban_increase: float
    rural_increase: float
    rural_outmigration: float
    urban_outmigration: float
    initial_ratio: float
    initial_population: float = 1.0
    discrete: bool = False

    def __post_init__(self) -> None:
        if not all(map(math.isfinite, vars(self).values())):
            raise ModelError("every parameter must be a finite number.")
        if min(self.rural_outmigration, self.initial_population) <= 0:
            raise ModelError("rural out-migration and the population must be positive.")
        if min(self.urban_outmigration, self.initial_ratio) < 0:
            raise ModelError("urban out-migration and the initial ratio cannot be negative.")
        if self.discrete and self.eigenvalues[1] <= -1:
            raise ModelError("these rates remove more than everyone in a year.")

    @property
    def matrix(self) -> Array:
        """M of equation 17, with the rural region first."""
        o_r, o_u = self.rural_outmigration, self.urban_outmigration
        return np.array([[self.rural_increase - o_r, o_u], [o_r, self.urban_increase - o_u]])

    @cached_property
    def _margins(self) -> tuple[float, float]:
        """The diagonal of M − x₂. Its sum is x₁ − x₂ and its product o_r·o_u."""
        o_r, o_u = self.rural_outmigration, self.urban_outmigration
        lead = _sum(self.rural_increase, -o_r, -self.urban_increase, o_u)
        larger = (abs(lead) + math.sqrt(lead**2 + 4 * o_r * o_u)) / 2
        smaller = o_r * o_u / larger if larger else 0.0
        return (larger, smaller) if lead >= 0 else (smaller, larger)

    @cached_property
    def eigenvalues(self) -> tuple[float, float]:
        """x₁ and x₂, the eigenvalues of M."""
        own = (self.urban_increase, -self.urban_outmigration)
        scale = (self.rural_increase, self.rural_outmigration, *own)
        roots = (_sum(*own, self._margins[0]), _sum(*own, -self._margins[1]))
        first, second = (0.0 if abs(x) < 1e-15 * sum(map(abs, scale)) else x for x in roots)
        return first, second

    @property
    def _gap(self) -> float:
        return sum(self._margins)

    @property
    def _pace(self) -> float:
        """The gap between the two exponents, over x₁ − x₂."""
        base = 1 + self.eigenvalues[1]
        return _log1p_ratio(self._gap / base) / base if self.discrete else 1.0

    @cached_property
    def _lasting(self) -> Array:
        """(M − x₂)P(0), per rural resident."""
        (rural, urban), s = self._margins, self.initial_ratio
        return np.array([rural + self.urban_outmigration * s, self.rural_outmigration + urban * s])

    @cached_property
    def _passing(self) -> Array:
        """(M − x₁)P(0), per rural resident."""
        rural, urban = self._margins
        excess = self.rural_outmigration - rural * self.initial_ratio
        if abs(excess) < 1e-13 * self.rural_outmigration:
            return np.zeros(2)
        return np.array([-excess * urban / self.rural_outmigration, excess])

    @property
    def regime(self) -> Regime:
        """Whether S(0) is below, at or above its limit (regimes III, II and I of the paper)."""
        excess = self._passing[1]
        return "urbanizing" if excess > 0 else "ruralizing" if excess < 0 else "balanced"

    def _log_populations(self, times: Array) -> Array:
        """ln of both populations per rural resident at t = 0, less the first exponent times t."""
        t, start = times[..., None], np.array([1, self.initial_ratio])
        decay = self._pace * self._gap * t
        span = -np.expm1(-np.abs(decay)) / self._gap if self._gap else self._pace * np.abs(t)
        forward = np.logaddexp(np.log(start) - decay, np.log(span * self._lasting))
        change = np.log(span * np.abs(self._passing)) - decay
        left = start - np.exp(change)
        left = np.where(np.abs(left) < 1e-13 * start, 0, left)
        backward = np.where(self._passing > 0, np.log(left), np.logaddexp(np.log(start), change))
        logs = np.where(t >= 0, forward, backward)
        return np.where(np.isnan(logs).any(axis=-1, keepdims=True), np.nan, logs)

    def at(self, times: ArrayLike) -> dict[str, Array]:
        """Every quantity at the given times; NaN before a population starts from zero.

        The keys are ``rural``, ``urban``, ``ratio`` (S), ``urban_share`` (α), ``net_inmigration``
        (m_u, per year) and ``migration_to_increase`` (R, which is NaN if u = 0).
        """
        t, first = np.asarray(times, dtype=float), self.eigenvalues[0]
        with np.errstate(all="ignore"):
            logs = self._log_populations(t)
            trend = (math.log1p(first) if self.discrete else first) * t
            rural, urban = (self._rural_start * np.exp(logs[..., i] + trend) for i in range(2))
            return self._quantities(rural, urban, np.exp(logs[..., 1] - logs[..., 0]))

    @property
    def _rural_start(self) -> float:
        return self.initial_population / (1 + self.initial_ratio)

    def _quantities(self, rural: Array, urban: Array, ratio: Array) -> dict[str, Array]:
        with np.errstate(all="ignore"):
            inflow = self.rural_outmigration / ratio - self.urban_outmigration
            share = 1 / (1 + 1 / ratio)
            values = (rural, urban, ratio, share, inflow, inflow / (self.urban_increase or np.nan))
        return dict(zip(QUANTITIES, values, strict=True))

    def _as_floats(self, *populations_and_ratio: float) -> dict[str, float]:
        values = self._quantities(*map(np.asarray, populations_and_ratio))
        return {name: float(value) for name, value in values.items()}

    @property
    def stable_ratio(self) -> float:
        """S(∞) (equation 39); infinite where the countryside falls behind for ever."""
        return self.rural_outmigration / self._margins[0] if self._margins[0] else math.inf

    @property
    def long_run_growth(self) -> tuple[float, float]:
        """The rural and urban growth rates as t → ∞, per year."""
        first, second = self.eigenvalues
        return first if self._lasting[0] else second, first

    def _limit(self, region: int, weight: float, leading: float, trailing: float) -> float:
        """One population far out in time, where the `leading` exponent counts if it has weight."""
        if weight:
            rate, level = leading, weight / self._gap if self._gap else math.inf
        else:
            rate, level = trailing, (1, self.initial_ratio)[region]
        return math.inf if rate > 0 else 0.0 if rate < 0 else self._rural_start * level

    @property
    def limits(self) -> dict[str, float]:
        """The quantities of ``at`` as t → ∞."""
        rural, urban = (self._limit(i, self._lasting[i], *self.eigenvalues) for i in range(2))
        return self._as_floats(rural, urban, self.stable_ratio)

    @property
    def origin(self) -> dict[str, float]:
        """The quantities of ``at`` where the trajectory begins, at t_D, at t_c, or as t → −∞."""
        if self.urban_start is not None:
            return self._as_floats(float(self.at(self.urban_start)["rural"]), 0.0, 0.0)
        if self.rural_start is not None:
            return self._as_floats(0.0, float(self.at(self.rural_start)["urban"]), math.inf)
        first, second = self.eigenvalues
        rural, urban = (self._limit(i, -self._passing[i], -second, -first) for i in range(2))
        ratio = self.initial_ratio if self.regime == "balanced" else math.inf
        return self._as_floats(rural, urban, ratio)

    def _time_when(self, rural: float, urban: float) -> float | None:
        """The time at which rural·P_r + urban·P_u changes sign."""
        passing = _sum(rural * self._passing[0], urban * self._passing[1])
        lasting = _sum(rural * self._lasting[0], urban * self._lasting[1])
        if passing * lasting <= 0:
            return None
        span = -(rural + urban * self.initial_ratio) / lasting
        if abs(self._gap * span) < 0.5:
            return span * _log1p_ratio(self._gap * span) / self._pace + 0.0
        return math.log(passing / lasting) / (self._gap * self._pace)

    @cached_property
    def urban_start(self) -> float | None:
        """The time t_D at which the urban population was zero (equations 5 and 31)."""
        return self._time_when(0, 1)

    @cached_property
    def rural_start(self) -> float | None:
        """The time t_c at which the rural population was zero (equation 33)."""
        return self._time_when(1, 0)

    def _turn(self, rural: float, urban: float) -> float | None:
        # With both populations positive, the sum can vanish only under opposite signs.
        return self._time_when(rural, urban) if rural * urban < 0 else None

    @cached_property
    def rural_turn(self) -> float | None:
        """The time t_r at which the rural population turns (equation 49)."""
        return self._turn(*map(float, self.matrix[0])) if self.eigenvalues[0] else None

    @cached_property
    def urban_turn(self) -> float | None:
        """The time t_u at which the urban population turns (equations 14 and 51)."""
        return self._turn(*map(float, self.matrix[1])) if self.eigenvalues[0] else None

    @property
    def crossover(self) -> float | None:
        """When urban natural increase overtakes net in-migration, so that R falls through 1."""
        if self.regime != "urbanizing" or self.urban_increase <= 0:
            return None
        return self._turn(self.rural_outmigration, -self.urban_increase - self.urban_outmigration)


class KeyfitzModel(RogersModel):
    """Keyfitz's model (equations 1): a constant net flow m out of the countryside.

    It is :class:`RogersModel` with o_r = m and o_u = 0, and has the same attributes. Give m as
    `net_outmigration`, per year. The two keyword-only arguments are the fields that
    :func:`dataclasses.replace` passes on; `net_outmigration` takes precedence over them.
    """

    def __init__(
        self,
        urban_increase: float,
        rural_increase: float,
        net_outmigration: float | None = None,
        initial_ratio: float | None = None,
        initial_population: float = 1.0,
        discrete: bool = False,
        *,
        rural_outmigration: float | None = None,
        urban_outmigration: float = 0.0,
    ) -> None:
        leaving = rural_outmigration if net_outmigration is None else net_outmigration
        if leaving is None or initial_ratio is None:
            raise TypeError("KeyfitzModel needs net_outmigration and initial_ratio.")
        if urban_outmigration:
            raise ModelError("Keyfitz's model has no urban out-migration. Use RogersModel.")
        rates = (urban_increase, rural_increase, leaving, 0.0)
        super().__init__(*rates, initial_ratio, initial_population, discrete)

    @property
    def net_outmigration(self) -> float:
        """m, the share of the rural population that is lost to the cities, per year."""
        return self.rural_outmigration


def _log1p_ratio(x: float) -> float:
    return math.log1p(x) / x if x else 1.0
