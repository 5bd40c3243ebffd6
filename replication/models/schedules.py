"""Rogers–Castro model migration schedules."""

from dataclasses import astuple, dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from replication.errors import ModelError, notify
from replication.models.blocks import Array

_LOWEST = (0, 0, 0, 0, 5, 0.02, 0)
_HIGHEST = (np.inf, 0.5, np.inf, 1, 50, 1.5, np.inf)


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
    """

    a1: float = 0.02
    alpha1: float = 0.1
    a2: float = 0.06
    alpha2: float = 0.1
    mu2: float = 20.0
    lambda2: float = 0.4
    c: float = 0.003

    def rates(self, ages: ArrayLike) -> Array:
        """Rates at exact ages. For age groups, pass their midpoints."""
        x = np.asarray(ages, dtype=float)
        shifted = x - self.mu2
        peak = np.exp(-self.alpha2 * shifted - np.exp(-self.lambda2 * shifted))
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
    def fit(cls, ages: ArrayLike, rates: ArrayLike) -> "RogersCastro":
        """The least-squares fit to observed rates at seven or more exact ages."""
        from scipy.optimize import least_squares

        observed = _checked(rates, ages, "rates")
        if len(np.unique(np.asarray(ages))) < len(_LOWEST) or not observed.any():
            raise ModelError("a fit needs rates at seven ages or more, not all of them zero.")
        level = float(observed.max() / cls().rates(ages).max())

        def misses(parameters: Array) -> Array:
            return np.asarray(cls(*parameters).rates(ages) - observed / level)

        fits = [
            least_squares(
                misses,
                astuple(cls(mu2=peak)),
                bounds=(_LOWEST, _HIGHEST),
                x_scale="jac",
                gtol=1e-14,
            )
            for peak in (15.0, 20.0, 27.0)
        ]
        best = min(fits, key=lambda fit: float(fit.cost)).x
        if (best > 0.999 * np.array(_HIGHEST)).any():
            notify(
                "the fit ended on a limit of its parameters, since the ages are too few or too "
                "far apart to fix its slopes. Use it at these ages only."
            )
        return cls(*map(float, best))._times(level)

    def _times(self, level: float) -> "RogersCastro":
        return replace(self, a1=self.a1 * level, a2=self.a2 * level, c=self.c * level)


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
