"""The multiregional life table: rates → probabilities → survivors → person-years → survivorship."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from replication.errors import ModelError
from replication.models import blocks
from replication.models.blocks import Array

Transitions = Literal["linear", "exponential"]


class NegativeProbabilityError(ModelError):
    """The linear formula gives a probability below zero."""

    def __init__(self, age: int, region: int) -> None:
        super().__init__(
            "death and out-migration rates are too high for the linear formula, which gives a "
            "negative probability. Use the matrix exponential: --transitions exponential, or "
            "transitions='exponential' in Python."
        )
        self.age, self.region = age, region


@dataclass(frozen=True, eq=False)
class LifeTable:
    """A life table with one birth in every region. Blocks are indexed [to, from].

    Attributes
    ----------
    transition
        P(x): the probability of being alive in each region one step after exact age x.
    exposure
        L(x)·l(x)⁻¹: years lived in the age group, per person who enters it.
    survivorship
        S(x) = L(x + h)·L(x)⁻¹, for every age group but the last.
    """

    transition: Array
    exposure: Array
    survivorship: Array

    @cached_property
    def survivors(self) -> Array:
        """l(x), indexed [age, region of residence, region of birth]."""
        alive = blocks.zeros(self.transition.shape)
        alive[0] = np.eye(alive.shape[-1])
        for age in range(1, len(alive)):
            alive[age] = self.transition[age - 1] @ alive[age - 1]
        return alive

    @cached_property
    def person_years(self) -> Array:
        """L(x), indexed like the survivors."""
        return np.asarray(self.exposure @ self.survivors)

    @property
    def expectancy(self) -> Array:
        """Life expectancy at birth in years, indexed [region of residence, region of birth]."""
        return np.asarray(self.person_years.sum(axis=0))


def rate_matrix(death: Array, migration: Array) -> Array:
    """M: deaths plus out-migration on the diagonal, minus the migration rates off it."""
    return np.asarray(blocks.diagonal(death + migration.sum(axis=-2)) - migration)


def _linear(rates: Array, step: float) -> tuple[Array, Array, Array]:
    """P = (I + hM/2)⁻¹(I − hM/2), L·l⁻¹ = h(I + P)/2, and the survivors per person-year."""
    half = rates * (step / 2)
    entering, leaving = blocks.inverse(blocks.shifted(1.0, -half)), blocks.shifted(1.0, half)
    return blocks.product(entering, leaving), step * entering, leaving / step


def _exponential(rates: Array, step: float) -> tuple[Array, Array, Array]:
    """P = exp(−hM), its integral over the step, and the survivors per person-year."""
    from scipy.linalg import expm

    k = rates.shape[-1]
    # One exponential gives the integral too, even where M is singular.
    joint = np.zeros((*rates.shape[:-2], 2 * k, 2 * k), dtype=rates.dtype)
    joint[..., :k, :k], joint[..., :k, k:] = -step * rates, step * np.eye(k)
    # scipy's shortcut for triangular matrices loses digits when two rates nearly agree.
    joint[..., -1, 0] = 1e-300
    joint = expm(joint)
    transition, exposure = joint[..., :k, :k], joint[..., :k, k:]
    return transition, exposure, np.linalg.solve(exposure, transition)


def life_table(
    death: Array, migration: Array, step: float, transitions: Transitions = "linear"
) -> LifeTable:
    """Build the life table from annual rates. The last age group is open: L(z) = M⁻¹l(z).

    `death` has shape (ages, k) and `migration` (ages, to, from). S(x) is formed from the two
    ages' own rates, since L(x) is too close to singular to invert after a lifetime of mixing.
    In a batch, a table that would hold a negative probability is NaN.
    """
    ages, k = death.shape[-2:]
    shape = np.broadcast_shapes((*death.shape, k), migration.shape)
    transition, exposure = (blocks.zeros(shape, death, migration) for _ in range(2))
    survivorship = blocks.zeros((*shape[:-3], ages - 1, k, k), death, migration)
    interval = {"linear": _linear, "exponential": _exponential}[transitions]
    leaving = np.eye(k)
    for age in range(ages):
        rates = rate_matrix(death[..., age, :], migration[..., age, :, :])
        arriving = leaving
        if age < ages - 1:
            transition[..., age, :, :], lived, leaving = interval(rates, step)
        else:
            lived = _open_exposure(rates, death[..., age, :])
        exposure[..., age, :, :] = lived
        if age:
            survivorship[..., age - 1, :, :] = blocks.product(lived, arriving)
    if transitions == "linear":
        _refuse_negative(transition[..., :-1, :, :], survivorship)
    return LifeTable(transition, exposure, survivorship)


def _open_exposure(rates: Array, death: Array) -> Array:
    if (death.real <= 0).any():
        raise ModelError("nobody dies in the open age group, so life expectancy is infinite.")
    return blocks.inverse(rates)


def _refuse_negative(transition: Array, survivorship: Array) -> None:
    negative = (transition.real < -1e-14) | (survivorship.real < -1e-14)
    if negative.ndim > 3:
        survivorship[negative.any(axis=(-3, -2, -1))] = np.nan
    elif negative.any():
        age, _, region = np.argwhere(negative)[0]
        raise NegativeProbabilityError(int(age), int(region))
