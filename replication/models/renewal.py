"""The k×k renewal matrix Ψ(λ), whose dominant eigenvalue is 1 at the growth factor λ.

With W(0) = (λ − D(0))⁻¹ and W(a) = (λ − D(a))⁻¹ S(a−1) W(a−1), Ψ(λ) = Σ B(a) W(a). Where nobody
stays in an age group (D = 0) this is the polynomial Σ λ^−(a+1) B(a) S(a−1)…S(0).
"""

from dataclasses import dataclass

import numpy as np

from replication.models import blocks
from replication.models.blocks import Array
from replication.models.leslie import BlockLeslie, remembered


def root_ceiling(block: Array) -> Array:
    """A bound above the real part of every eigenvalue (Gershgorin, by columns)."""
    own = np.einsum("...ii->...i", block)
    return np.asarray((np.abs(block).sum(axis=-2) - np.abs(own) + own).max(axis=-1))


@dataclass(frozen=True, eq=False)
class Polynomial:
    """Ψ where nobody stays in an age group before the end of childbearing."""

    powers: Array
    terms: Array

    @property
    def floor(self) -> Array:
        """Ψ is defined for λ above this."""
        return np.zeros(())

    @property
    def shortest(self) -> int:
        """The fewest steps between a parent's birth and a child's."""
        return int(self.powers[0])

    @property
    def longest(self) -> int:
        """The most steps between them."""
        return int(self.powers[-1])

    def renew(self, births: Array) -> Array:
        """Add, in place, the children of earlier births to each step (row) from `longest` on."""
        # No child becomes a parent within the shortest generation, so its steps are done at once.
        for first in range(self.longest, len(births), self.shortest):
            last = min(first + self.shortest, len(births))
            for lag, term in zip(self.powers.astype(int), self.terms, strict=True):
                births[first:last] += births[first - lag : last - lag] @ term.T
        return births

    def take(self, points: Array) -> "Polynomial":
        """Some points of the batch."""
        if self.terms.ndim == 3:
            return self
        return Polynomial(self.powers, np.asfortranarray(self.terms[points]))

    def __call__(self, factor: Array) -> tuple[Array, Array]:
        """Ψ(λ) and −λ·dΨ/dλ."""
        weights = np.exp(-np.multiply.outer(self.powers, np.log(factor))).T
        value, slope = (
            np.einsum("...a,...aij->...ij", w, self.terms) for w in (weights, weights * self.powers)
        )
        return value, slope


@dataclass(frozen=True, eq=False)
class Recursion:
    """Ψ in general, worked out age by age at every λ."""

    model: BlockLeslie
    last: int

    @property
    def floor(self) -> Array:
        """Ψ is defined for λ above this."""
        floor = np.zeros(self.model.batch)
        for age, block in self.model.staying.items():
            if age <= self.last:
                floor = np.maximum(floor, root_ceiling(block))
        return floor

    def take(self, points: Array) -> "Recursion":
        """Some points of the batch."""
        return Recursion(self.model.take(points), self.last)

    def __call__(self, factor: Array) -> tuple[Array, Array]:
        """Ψ(λ) and −λ·dΨ/dλ."""
        model, scale = self.model, factor[..., None, None]
        alive = np.eye(model.states)
        aged = value = slope = np.zeros_like(alive)
        for age in range(self.last + 1):
            if age:
                onward = model.survivorship[..., age - 1, :, :]
                alive, aged = blocks.product(onward, alive), blocks.product(onward, aged)
            if age in model.staying:
                held = blocks.inverse(blocks.shifted(factor, model.staying[age]))
                alive = blocks.product(held, alive)
                aged = blocks.product(held, aged + scale * alive)
            else:
                alive = alive / scale
                aged = aged / scale + alive
            value = value + blocks.product(model.births[..., age, :, :], alive)
            slope = slope + blocks.product(model.births[..., age, :, :], aged)
        return value, slope


Renewal = Polynomial | Recursion


@remembered
def renewal(model: BlockLeslie) -> Renewal:
    """Ψ of a model, in the cheapest form that fits it."""
    fertile = model.fertile_ages or [0]
    if any(age <= fertile[-1] for age in model.staying):
        return Recursion(model, fertile[-1])
    alive, terms = np.eye(model.states), []
    for age in range(fertile[-1] + 1):
        if age:
            alive = blocks.product(model.survivorship[..., age - 1, :, :], alive)
        if age in fertile:
            terms.append(blocks.product(model.births[..., age, :, :], alive))
    return Polynomial(np.array(fertile) + 1.0, blocks.by_age(terms))


def descendants(
    model: BlockLeslie, factor: Array, newborn: Array, added: Array | None = None
) -> Array:
    """The population W(a)·b that births b sustain when they grow by λ in every step.

    `added` holds others who join each age group in every step, and grow alike.
    """
    population = blocks.zeros((*newborn.shape[:-1], model.ages, model.states))
    group = newborn
    for age in range(model.ages):
        if age:
            group = blocks.apply(model.survivorship[..., age - 1, :, :], group)
        if added is not None:
            group = group + added[age]
        if age in model.staying:
            group = blocks.apply(blocks.inverse(blocks.shifted(factor, model.staying[age])), group)
        else:
            group = group / factor[..., None]
        population[..., age, :] = group
    return population


def present_values(model: BlockLeslie, factor: float, newborn: Array, income: Array) -> Array:
    """What a person of each age and state is worth, discounted by λ per step.

    `newborn` is the worth of a birth in each state, and `income` that of a step spent in each
    age and state. This is the transpose of :func:`descendants`, for a single model.
    """
    values = np.zeros((model.ages, model.states))
    for age in reversed(range(model.ages)):
        worth = income[age] + newborn @ model.births[age]
        if age + 1 < model.ages:
            worth = worth + values[age + 1] @ model.survivorship[age]
        if age in model.staying:
            values[age] = worth @ blocks.inverse(blocks.shifted(factor, model.staying[age]))
        else:
            values[age] = worth / factor
    return values
