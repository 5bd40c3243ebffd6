"""Rogers's multiregional model, built from annual rates."""

from dataclasses import dataclass, replace
from typing import ClassVar, Literal

import numpy as np

from replication.models import blocks
from replication.models.blocks import Array
from replication.models.leslie import BlockLeslie
from replication.models.lifetable import LifeTable, Transitions, life_table

OpenAge = Literal["pooled", "rogers"]


@dataclass(frozen=True, eq=False)
class MultiregionalRates:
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
        The formula for P: ``linear`` or ``exponential``.
    """

    fertility: Array
    death: Array
    migration: Array
    step: float
    open_age: OpenAge = "pooled"
    transitions: Transitions = "linear"

    mortality_field: ClassVar[str] = "death"
    states_per_region: ClassVar[int] = 1

    def life_table(self) -> LifeTable:
        """The multiregional life table."""
        return life_table(self.death, self.migration, self.step, self.transitions)

    def leslie(self) -> BlockLeslie:
        """The projection model."""
        table = self.life_table()
        onward, staying = table.survivorship, {}
        if self.open_age == "pooled":
            onward[..., -1, :, :] = staying[onward.shape[-3]] = pool(onward[..., -1, :, :])
        births = birth_blocks(self.fertility, table.exposure[..., 0, :, :], onward, staying)
        return BlockLeslie(onward, births, staying)

    def aggregate(self, population: Array, groups: Array) -> "MultiregionalRates":
        """Merge regions, weighting rates by population. `groups` numbers each one's new region."""
        member = np.equal.outer(groups, np.arange(groups.max() + 1))
        weights = within_group_weights(population, member)
        migration = member.T @ self.migration @ weights
        np.einsum("aii->ai", migration)[...] = 0
        return replace(
            self,
            fertility=np.einsum("ar,arg->ag", self.fertility, weights),
            death=np.einsum("ar,arg->ag", self.death, weights),
            migration=migration,
        )

    def net_migration(self, population: Array) -> Array:
        """In-migrants less out-migrants, per resident a year."""
        return net_rate(self.migration, population)

    def uniregional(self, population: Array) -> "MultiregionalRates":
        """Regions on their own, with today's net migration rate taken off the death rate."""
        death = self.death - self.net_migration(population)
        return replace(self, death=death, migration=np.zeros_like(self.migration))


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


def pool(into_open: Array) -> Array:
    """T(z)·T(z−1)⁻¹, given L(z)·L(z−1)⁻¹."""
    return blocks.product(into_open, blocks.inverse(blocks.shifted(1.0, -into_open)))


def birth_blocks(
    fertility: Array, first_years: Array, onward: Array, staying: dict[int, Array]
) -> Array:
    """B(x) = L(0)·[F(x) + F(x + h)·S(x)] / 2: births to the mean of start and end populations."""
    ages, k = fertility.shape[-2:]
    shape = np.broadcast_shapes((*fertility.shape, k), (*onward.shape[:-3], 1, 1, 1))
    births = blocks.zeros(shape, fertility, onward)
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
