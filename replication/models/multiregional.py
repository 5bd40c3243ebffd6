"""Rogers's multiregional model, built from annual rates."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Literal, TypeVar

import numpy as np

from replication.models import blocks
from replication.models.blocks import Array
from replication.models.frozen import Frozen
from replication.models.intervals import (
    Transitions,
    decay,
    negative,
    rate_matrix,
    without_negatives,
)
from replication.models.leslie import BlockLeslie
from replication.models.lifetable import LifeTable, life_table

OpenAge = Literal["pooled", "rogers"]
AnyAnnual = TypeVar("AnyAnnual", bound="AnnualRates")


@dataclass(frozen=True, eq=False)
class AnnualRates(Frozen):
    """Rates per person a year. The last age group is open.

    Attributes
    ----------
    fertility, death
        Shape (ages, regions). Fertility counts the births that join this population.
    migration
        Shape (ages, to, from), with a zero diagonal.
    step
        Width of an age group and length of a step, in years.
    open_age
        ``rogers``: the open group is filled from below by L(z)·L(z−1)⁻¹ and its own members drop
        out. ``pooled``: the last two groups survive together by T(z)·T(z−1)⁻¹.
    transitions
        The formula for P: ``linear``, ``exponential``, or ``auto``, which is linear with two
        exceptions. Greville's formula takes over as death rates become high, and the exponential
        is used where migration would make a probability negative.
    emigration
        The rate of leaving the country, shaped like `death`.
    immigrants
        People who enter the country in a year, by age on arrival, shaped like `death`.
    infant_timing
        Shape (2, regions): see :func:`infant_timing`. As multiples, they follow a change of
        the first group's death rate.
    by_cohort
        Whether ``migration[x]`` belongs to the cohort that ends a step in group x, as a census
        counts it, and not to the people of that age.
    net_of_migration
        Whether net migration was taken off `death`, which then gives no life table.
    netted
        The net migration rate that was taken off, shaped like `death`.
    """

    fertility: Array
    death: Array
    migration: Array
    step: float
    open_age: OpenAge = "pooled"
    transitions: Transitions = "linear"
    emigration: Array | None = None
    immigrants: Array | None = None
    infant_timing: Array | None = None
    by_cohort: bool = False
    net_of_migration: bool = False
    netted: Array | None = None

    mortality_field: ClassVar[str] = "death"

    @property
    def loss(self) -> Array:
        """The rate of leaving the population, by death or emigration."""
        return self.death if self.emigration is None else self.death + self.emigration

    def arrays(self) -> dict[str, Array]:
        """The fields that hold a value for each region."""
        optional = ("emigration", "immigrants", "infant_timing", "netted")
        names = ("fertility", "death", "migration", *optional)
        return {name: array for name in names if (array := getattr(self, name)) is not None}


@dataclass(frozen=True, eq=False)
class MultiregionalRates(AnnualRates):
    """The annual rates of one sex, or of both taken as one."""

    states_per_region: ClassVar[int] = 1

    @property
    def infant_death(self) -> Array | None:
        """Death rates at age 0 and in the rest of the first group, if the table splits it."""
        return None if self.infant_timing is None else self.death[..., :1, :] * self.infant_timing

    def _table(self, death: Array, infant_death: Array | None) -> LifeTable:
        dying = self.death if self.netted is None else self.death + self.netted
        return life_table(
            death, self.migration, self.step, self.transitions, infant_death, self.by_cohort, dying
        )

    @cached_property
    def _life_table(self) -> LifeTable:
        return self._table(self.death, self.infant_death)

    def life_table(self) -> LifeTable:
        """The multiregional life table, in which nobody emigrates."""
        return self._life_table

    @cached_property
    def residence_table(self) -> LifeTable:
        """The table that projects the population: people leave it by death or by emigration."""
        if self.emigration is None:
            return self.life_table()
        infants = self.infant_death
        if infants is not None:
            infants = infants + self.emigration[..., :1, :]
        return self._table(self.loss, infants)

    @property
    def switched(self) -> tuple[int, ...]:
        """The age groups in which ``auto`` takes the exponential."""
        if self.transitions != "auto":
            return ()
        moving = self.migration.sum(axis=-2)
        # The linear formula cannot fail while hM/2 is at most 1.
        if (
            (self.loss[:-1] + (moving[1:] if self.by_cohort else moving[:-1])) * self.step > 2
        ).any():
            return self.residence_table.switched
        return ()

    def rate_matrix(self, age: int) -> Array:
        """M of one age group, with emigration."""
        return rate_matrix(self.loss[..., age, :], self.migration[..., age, :, :])

    @property
    def first_years(self) -> Array:
        """L(0), which carries a step's births into the first age group."""
        return self.residence_table.exposure[..., 0, :, :]

    def ageing(self) -> tuple[Array, dict[int, Array]]:
        """The survivorship and staying blocks of the projection model."""
        onward, staying = self.residence_table.survivorship, {}
        if self.open_age == "pooled":
            onward = onward.copy(order="K")
            onward[..., -1, :, :], staying[onward.shape[-3]] = pool(
                onward[..., -1, :, :], self.rate_matrix(-1)
            )
        return onward, staying

    def leslie(self) -> BlockLeslie:
        """The projection model, without immigrants."""
        onward, staying = self.ageing()
        births = birth_blocks(self.fertility, self.first_years, onward, staying)
        return BlockLeslie(onward, births, staying)

    def aggregate(self, population: Array, groups: Array) -> "MultiregionalRates":
        """Merge regions, weighting rates by population. `groups` numbers each one's new region."""
        member = np.equal.outer(groups, np.arange(groups.max() + 1))
        weights = within_group_weights(population, member)
        migration = member.T @ self.migration @ weights
        np.einsum("aii->ai", migration)[...] = 0

        def mean(rate: Array) -> Array:
            return np.asarray(np.einsum("ar,arg->ag", rate, weights))

        death, infants = mean(self.death), self.infant_death
        return replace(
            self,
            fertility=mean(self.fertility),
            death=death,
            migration=migration,
            emigration=None if self.emigration is None else mean(self.emigration),
            immigrants=None if self.immigrants is None else self.immigrants @ member,
            netted=None if self.netted is None else mean(self.netted),
            infant_timing=None
            if infants is None
            else infant_timing(death[0], *infants @ weights[0]),
        )

    def net_migration(self, population: Array) -> Array:
        """In-migrants less out-migrants, per resident a year."""
        migration = self.migration
        if self.by_cohort:
            # Two cohorts pass through an age group in a step.
            migration = (migration + np.concatenate([migration[1:], migration[-1:]])) / 2
        return net_rate(migration, population)

    def uniregional(self, population: Array) -> "MultiregionalRates":
        """Regions on their own, with today's net migration rate taken off the death rate."""
        net, infants = self.net_migration(population), self.infant_death
        death = self.death - net
        return replace(
            self,
            death=death,
            migration=np.zeros_like(self.migration),
            infant_timing=None if infants is None else infant_timing(death[0], *infants - net[0]),
            net_of_migration=self.net_of_migration or bool(net.any()),
            netted=net if self.netted is None else self.netted + net,
        )


def filled_like(rates: AnyAnnual, other: AnnualRates) -> AnyAnnual:
    """`rates` with neutral values for the arrays that only `other` has."""
    lacking: dict[str, Any] = {
        name: np.full_like(array, name == "infant_timing")
        for name, array in other.arrays().items()
        if getattr(rates, name) is None
    }
    return replace(rates, **lacking)


def two_region_flows(leaving: Array) -> Array:
    """Rates [..., to, from] of two regions, each of whose leavers go to the other."""
    return np.asarray(leaving[..., None, :] * (1 - np.eye(2)))


def net_rate(migration: Array, population: Array) -> Array:
    """The net migration rate that gross rates [age, to, from] imply in this population."""
    return np.asarray(blocks.apply(migration, population) / population - migration.sum(axis=-2))


def within_group_weights(population: Array, member: Array) -> Array:
    """Each region's share of its group at each age; equal shares where a group is empty."""
    people = population[:, :, None] * member
    people = np.where(people.sum(axis=1, keepdims=True) > 0, people, member)
    return np.asarray(people / people.sum(axis=1, keepdims=True))


def infant_timing(merged: Array, first_year: Array, rest: Array) -> Array:
    """The death rates at age 0 and in the rest of the first group, as multiples of `merged`."""
    return np.asarray(np.where(merged != 0, [first_year, rest] / np.where(merged, merged, 1), 1))


def pool(into_open: Array, rates: Array) -> tuple[Array, Array]:
    """The blocks into the open group and within it, given L(z)·L(z−1)⁻¹ and the group's M.

    Both are T(z)·T(z−1)⁻¹. Where that has a negative entry, as it can with three regions or more,
    the group's members survive by exp(−τM), and enough enter it to keep L(z) stationary. τ is the
    time in which that takes as many lives as the pooled rule, so that totals do not jump.
    """
    entering = blocks.product(into_open, blocks.inverse(blocks.shifted(1.0, -into_open)))
    staying = entering.copy(order="K")
    if (failed := negative(entering).any(axis=(-2, -1))).any():
        rates, into_open = rates[failed], into_open[failed]
        years_left = blocks.inverse(rates).sum(axis=-2)
        time = (np.log(1 + 1 / (into_open.sum(axis=-2) + 1e-300)) * years_left).mean(axis=-1)
        staying[failed] = kept = decay(rates * time[:, None, None])
        entering[failed] = blocks.shifted(1.0, kept) @ into_open
    return without_negatives(entering), without_negatives(staying)


def birth_blocks(
    fertility: Array, first_years: Array, onward: Array, staying: Mapping[int, Array]
) -> Array:
    """B(x) = L(0)·[F(x) + F(x + h)·S(x)] / 2, which averages the mothers at the start and end."""
    ages, k = fertility.shape[-2:]
    shape = np.broadcast_shapes((*fertility.shape, k), (*onward.shape[:-3], 1, 1, 1))
    births = blocks.zeros(shape, fertility, first_years, onward)
    for age in range(ages):
        later = min(age + 1, ages - 1)
        if not fertility[..., age : later + 1, :].any():
            continue
        exposed = blocks.diagonal(fertility[..., age, :])
        kept = onward[..., age, :, :] if age < ages - 1 else staying.get(age)
        if kept is not None:
            exposed = np.add(exposed, fertility[..., later, :, None] * kept, order="F")
        births[..., age, :, :] = blocks.product(first_years / 2, exposed)
    return births
