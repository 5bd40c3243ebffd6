"""The multiregional life table: rates → probabilities → survivors → person-years → survivorship."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from replication.errors import ModelError
from replication.models import blocks
from replication.models.blocks import Array
from replication.models.frozen import freeze
from replication.models.intervals import (
    OLD_AGE,
    Interval,
    Transitions,
    interval,
    negative,
    old_age_weight,
    rate_matrix,
    without_negatives,
)

_SMALL_TABLE = 10_000


class NegativeProbabilityError(ModelError):
    """The linear formula gives a probability below zero."""

    def __init__(self, age: int, region: int) -> None:
        super().__init__(
            "death and out-migration rates are too high for the linear formula, which gives a "
            "negative probability. Leave out --transitions (transitions= in Python) to use "
            "another formula where it is needed, or give --transitions exponential."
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
    switched
        The age groups in which the exponential took the place of the linear formula.
    """

    transition: Array
    exposure: Array
    survivorship: Array
    switched: tuple[int, ...] = ()

    @cached_property
    def survivors(self) -> Array:
        """l(x), indexed [age, region of residence, region of birth]."""
        return _cumulated(np.eye(self.transition.shape[-1]), self.transition[:-1])

    @cached_property
    def person_years(self) -> Array:
        """L(x), indexed like the survivors."""
        return _cumulated(self.exposure[0], self.survivorship)

    @cached_property
    def expectancy(self) -> Array:
        """Life expectancy at birth in years, indexed [region of residence, region of birth]."""
        # From the oldest age down, which needs neither the survivors nor the person-years.
        years = identity = np.eye(self.exposure.shape[-1])
        for onward in self.survivorship[::-1]:
            years = identity + years @ onward
        return freeze(years @ self.exposure[0])


def _cumulated(first: Array, factors: Array) -> Array:
    """`first`, and its product with one more of the `factors` at each later age."""
    products = blocks.zeros((len(factors) + 1, *first.shape), factors)
    products[0] = first
    for age, factor in enumerate(factors):
        products[age + 1] = factor @ products[age]
    return freeze(products)


def infant_intervals(
    death: Array, migration: Array, step: float, transitions: Transitions
) -> tuple[Interval, Interval]:
    """The first year of life and the rest of the first age group, from `death` of shape (2, k).

    Deaths come early in both, which the exponential follows better than a straight line.
    """
    first, rest = (
        interval(rate_matrix(death[..., i, :], migration), years, transitions != "linear")
        for i, years in enumerate((1, step - 1))
    )
    return first, rest


def life_table(
    death: Array,
    migration: Array,
    step: float,
    transitions: Transitions = "linear",
    infant_death: Array | None = None,
    by_cohort: bool = False,
    true_death: Array | None = None,
) -> LifeTable:
    """Build the life table from annual rates. The last age group is open: L(z) = M⁻¹l(z).

    `death` has shape (ages, k) and `migration` (ages, to, from). `infant_death` replaces the first
    group's death rate by two. With `by_cohort`, people move at the next group's rates on their
    way into it. If `death` includes emigration or net migration, `true_death` is mortality alone,
    which decides where ``auto`` allows for old age.

    S(x) is formed from the two ages' own rates, since L(x) is too close to singular to invert
    after a lifetime of mixing. In a batch, a table is NaN if the linear formula would give it a
    negative probability.
    """
    ages, k = death.shape[-2:]
    shape = np.broadcast_shapes((*death.shape, k), migration.shape)
    like = (death, migration, death if infant_death is None else infant_death)
    transition, exposure = (blocks.zeros(shape, *like) for _ in range(2))
    survivorship = blocks.zeros((*shape[:-3], ages - 1, k, k), *like)
    if (death[..., -1, :].real <= 0).any():
        raise ModelError("nobody dies in the open age group, so life expectancy is infinite.")
    exposure[..., -1, :, :] = blocks.inverse(
        rate_matrix(death[..., -1, :], migration[..., -1, :, :])
    )

    dying, auto = death if true_death is None else true_death, transitions == "auto"
    # ``auto`` chooses between the linear formula and the exponential in a trial that leaves out the
    # mortality of old age. Otherwise survival would jump where a rising death rate tips the choice.
    trial_death = death - np.maximum(dying.real - OLD_AGE / step, 0)

    def through(
        age: int | slice, moving: Array, exponential: Array | bool, trial: bool
    ) -> Interval:
        if not age and infant_death is not None:
            return Interval.then(*infant_intervals(infant_death, moving, step, transitions))
        rates = rate_matrix((trial_death if trial else death)[..., age, :], moving)
        return interval(
            rates, step, exponential, dying[..., age, :] if auto and not trial else None
        )

    def cohort_leaving(
        age: int | slice, moving: Array, exponential: Array | bool, trial: bool
    ) -> Array:
        if age or infant_death is None or transitions == "exponential":
            return through(age, moving, exponential, trial).leaving
        # The cohort must move by the same formula in both of its age groups, which is the linear
        # one. So the split group's survival enters as the single death rate that would give it.
        staying = through(age, np.zeros_like(moving), exponential, trial).leaving
        return np.asarray(staying - rate_matrix(np.zeros(k), moving) / 2)

    def fill(age: int | slice, exponential: Array | bool, trial: bool = False) -> list[Array]:
        later = age + 1 if isinstance(age, int) else slice(1, None)
        onward, lived, leaving = through(age, migration[..., age, :, :], exponential, trial)
        if by_cohort:
            leaving = cohort_leaving(age, migration[..., later, :, :], exponential, trial)
            onward = blocks.product(leaving, lived)
        transition[..., age, :, :], exposure[..., age, :, :] = onward, lived
        survivorship[..., age, :, :] = blocks.product(exposure[..., later, :, :], leaving)
        return [transition[..., age, :, :], survivorship[..., age, :, :]]

    def failing(found: list[Array]) -> Array:
        return np.asarray(np.any([negative(block).any(axis=-2) for block in found], axis=0))

    closed, failed = range(ages - 1), np.zeros((*shape[:-3], ages, k), dtype=bool)
    doubtful = np.zeros((ages - 1, 1), dtype=bool)
    if auto:
        # The linear formula cannot fail while h times the rate of leaving is between −2 and 2. The
        # rate is negative if net migration was taken off it.
        moving = migration.real.sum(axis=-2)
        moving = np.maximum(moving[..., :-1, :], moving[..., by_cohort : ages - 1 + by_cohort, :])
        doubtful = step * np.abs(trial_death[..., :-1, :].real + moving) > 2
        doubtful[..., 0, :] &= infant_death is None
    # A small table spends its time in Python, so all its ages are tried at once.
    if exposure.size < _SMALL_TABLE and infant_death is None and not doubtful.any():
        found = fill(slice(ages - 1), transitions == "exponential")
        closed = closed if any((block.real < 0).any() for block in found) else range(0)
    for age in reversed(closed):
        exponential: Array | bool = transitions == "exponential"
        if doubtful[..., age, :].any():
            failed[..., age, :] = failing(fill(age, False, trial=True))
            exponential = np.asarray(failed[..., age, :].any(axis=-1))
        found = fill(age, exponential)
        if not any((block.real < 0).any() for block in found):
            continue
        if transitions == "linear":
            failed[..., age, :] = failing(found[: 2 if age or infant_death is None else 1])
        # Between regions that are several moves apart, L(x + h)·L(x)⁻¹ can fall just below zero.
        for block in found:
            block[...] = without_negatives(block)
    if auto and failed.any():
        # Where Greville's formula is used alone, the choice has no effect.
        failed &= (old_age_weight(dying.real, step) < 1).any(axis=-1, keepdims=True)
    if transitions == "linear" and failed.any():
        if failed.ndim == 2:
            raise NegativeProbabilityError(*map(int, np.argwhere(failed)[0]))
        survivorship[failed.any(axis=(-2, -1))] = np.nan
    switched = np.flatnonzero(failed.any(axis=-1).reshape(-1, ages).any(axis=0))
    return LifeTable(
        freeze(transition), freeze(exposure), freeze(survivorship), tuple(switched.tolist())
    )
