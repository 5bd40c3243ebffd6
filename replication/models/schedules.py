"""Rogers–Castro model migration schedules."""

from dataclasses import asdict, astuple, dataclass, replace
from itertools import product
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from replication.errors import ModelError, notify
from replication.models.blocks import Array

_LOWEST = (0, 0, 0, 0, 5, 0.02, 0, 0, 0, 45, 0.02)
_HIGHEST = (np.inf, 0.5, np.inf, 1, 50, 1.5, np.inf, np.inf, 1.5, 100, 1.5)
# A fit is poor below this R², or if it misses a rate by this share of the highest.
_LEAST_R_SQUARED, _LARGEST_MISS = 0.95, 0.15


class FitQuality(NamedTuple):
    """How well a schedule fits the observed rates.

    Attributes
    ----------
    r_squared
        The share of the rates' variance that the schedule accounts for.
    largest_error
        The fitted less the observed rate, where they are farthest apart.
    at_age
        The age of that error.
    """

    r_squared: float
    largest_error: float
    at_age: float


@dataclass(frozen=True)
class RogersCastro:
    """The seven-parameter schedule of migration per person a year at age x.

    m(x) = a₁·exp(−α₁x) + a₂·exp(−α₂(x − μ₂) − exp(−λ₂(x − μ₂))) + c. The defaults are the
    fundamental parameters of Rogers and Castro (1981), as the R package migest lists them.

    Attributes
    ----------
    a1
        Level of children's migration.
    alpha1
        Its rate of decline.
    a2
        Level of the young adults' peak.
    alpha2
        The peak's rate of descent.
    mu2
        Its position, in years.
    lambda2
        Its rate of ascent.
    c
        The constant at all ages.
    quality
        The :class:`FitQuality` of a schedule that :meth:`fit` gave, and otherwise None.
    """

    a1: float = 0.02
    alpha1: float = 0.1
    a2: float = 0.06
    alpha2: float = 0.1
    mu2: float = 20.0
    lambda2: float = 0.4
    c: float = 0.003
    # Not a dataclass field, so that a copy with other parameters does not inherit the fit.
    quality: ClassVar[FitQuality | None] = None

    def rates(self, ages: ArrayLike) -> Array:
        """Rates at exact ages. For age groups, pass their midpoints."""
        x = np.asarray(ages, dtype=float)
        peak = _peak(x - self.mu2, self.alpha2, self.lambda2)
        return np.asarray(self.a1 * np.exp(-self.alpha1 * x) + self.a2 * peak + self.c)

    def with_crude_rate(
        self, crude_rate: float, ages: ArrayLike, population: ArrayLike
    ) -> "RogersCastro":
        """The same shape, at the level that gives `crude_rate` in this population."""
        people = _checked(population, ages, "population")
        migrants = float(self.rates(ages) @ people)
        if not (0 <= crude_rate < 1 and migrants > 0):
            raise ModelError("need a crude rate from 0 to 1 per person a year, and a population.")
        return self._times(crude_rate * float(people.sum()) / migrants)

    @classmethod
    def fit(cls, ages: ArrayLike, rates: ArrayLike, retirement: bool = False) -> "RogersCastro":
        """The least-squares fit to observed rates at seven or more exact ages.

        The result has a `quality`, and a poor fit gives a notice. With `retirement`, it is a
        :class:`WithRetirement`, whose second peak needs eleven ages or more.
        """
        from scipy.optimize import least_squares

        observed, x = _checked(rates, ages, "rates"), np.asarray(ages, dtype=float)
        retirement = retirement or issubclass(cls, WithRetirement)
        kind = WithRetirement if retirement else cls
        size = len(astuple(kind()))
        if len(np.unique(x)) < size or not observed.any():
            least = "eleven" if retirement else "seven"
            raise ModelError(f"a fit needs rates at {least} ages or more, not all of them zero.")
        level = float(observed.max() / RogersCastro().rates(x).max())

        def misses(parameters: Array) -> Array:
            return np.asarray(kind(*parameters).rates(x) - observed / level)

        later = [{"mu3": age} for age in (55.0, 62.0, 70.0)] if retirement else [{}]
        fits = [
            least_squares(
                misses,
                astuple(kind(mu2=peak, **second)),
                bounds=(_LOWEST[:size], _HIGHEST[:size]),
                x_scale="jac",
                gtol=1e-14,
            )
            for peak, second in product((15.0, 20.0, 27.0), later)
        ]
        best = min(fits, key=lambda fit: float(fit.cost)).x
        fitted = kind(*map(float, best))._times(level)
        _notify_limits(fitted, x)
        object.__setattr__(fitted, "quality", _judge(fitted, x, observed))
        return fitted

    def _times(self, level: float) -> "RogersCastro":
        return replace(self, a1=self.a1 * level, a2=self.a2 * level, c=self.c * level)


@dataclass(frozen=True)
class WithRetirement(RogersCastro):
    """The schedule with a second peak, a₃·exp(−α₃(x − μ₃) − exp(−λ₃(x − μ₃))), at retirement.

    Its four parameters mean what those of the young adults' peak do. Their defaults are only
    where a fit starts.
    """

    a3: float = 0.01
    alpha3: float = 0.3
    mu3: float = 62.0
    lambda3: float = 0.3

    def rates(self, ages: ArrayLike) -> Array:
        """Rates at exact ages. For age groups, pass their midpoints."""
        peak = _peak(np.asarray(ages, dtype=float) - self.mu3, self.alpha3, self.lambda3)
        return np.asarray(super().rates(ages) + self.a3 * peak)

    def _times(self, level: float) -> RogersCastro:
        return RogersCastro._times(replace(self, a3=self.a3 * level), level)


def _peak(years: Array, descent: float, ascent: float) -> Array:
    return np.asarray(np.exp(-descent * years - np.exp(-ascent * years)))


def _notify_limits(fitted: RogersCastro, ages: Array) -> None:
    """Name the parameters that the data did not fix. A level or a slope may well be zero."""
    values, limited = asdict(fitted), []
    for (name, value), lowest, highest in zip(values.items(), _LOWEST, _HIGHEST, strict=False):
        if value > 0.999 * highest or 0 < value < 1.001 * lowest:
            limited.append(name)
    if not limited:
        return
    shown = ", ".join(f"{name} = {values[name]:.3g}" for name in limited)
    parts = [f"the fit ended on a limit of its parameters, with {shown}. Do not interpret these."]
    for term in "23":
        if f"mu{term}" in limited:
            fine = np.arange(0, 120, 0.1)
            curve = _peak(
                fine - values[f"mu{term}"], values[f"alpha{term}"], values[f"lambda{term}"]
            )
            parts.append(
                f"mu{term} is not the age of the peak: that term of the curve is highest at age "
                f"{fine[curve.argmax()]:.0f}."
            )
    distinct = np.unique(ages)
    if len(distinct) < 2 * len(values) and np.diff(distinct).max() > 5:
        parts.append("The ages are too few or too far apart. Use the curve at these ages only.")
    notify(" ".join(parts))


def _judge(fitted: RogersCastro, ages: Array, observed: Array) -> FitQuality:
    """The quality of a fit, with a notice if it is poor."""
    errors = fitted.rates(ages) - observed
    worst = int(np.abs(errors).argmax())
    varies = np.ptp(observed) > 0
    r_squared = float(1 - np.mean(errors**2) / observed.var()) if varies else np.nan
    if r_squared < _LEAST_R_SQUARED or abs(errors[worst]) > _LARGEST_MISS * observed.max():
        late = ages[worst] >= 50 and errors[worst] < 0 and not isinstance(fitted, WithRetirement)
        notify(
            f"the fit is poor: R² is {r_squared:.2f}, and at age {ages[worst]:g} it gives "
            f"{observed[worst] + errors[worst]:.3g} for {observed[worst]:.3g}."
            + " For a peak at retirement, give retirement=True."
            * bool(late)
        )
    return FitQuality(r_squared, float(errors[worst]), float(ages[worst]))


def _checked(values: ArrayLike, ages: ArrayLike, name: str) -> Array:
    try:
        array, ages = np.asarray(values, dtype=float), np.asarray(ages, dtype=float)
    except ValueError:
        raise ModelError(
            f"ages and {name} must be numbers. Give each group's middle age."
        ) from None
    if array.shape != np.shape(ages) or not (np.isfinite(array) & (array >= 0)).all():
        raise ModelError(f"{name} must hold one number, zero or more, for each age.")
    return array
