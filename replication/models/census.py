"""Migration rates from a census question on where people lived some years ago.

Such a question counts people who survived and live elsewhere now, by their age now. It misses
moves that were undone or followed by another, and everyone who was born since.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from replication.errors import ModelError, notify
from replication.models import blocks
from replication.models.blocks import Array
from replication.models.intervals import without_negatives
from replication.models.multiregional import MultiregionalRates

Counted = Literal["start", "end"]


class TooManyMoversError(ModelError):
    """More people left a region than lived in it."""

    def __init__(self, age: int, region: int) -> None:
        super().__init__(
            "as many people of this age left the region as lived in it, or even more. Check the "
            "unit, the length of the period, and whether the population is that of its start or of "
            "its end."
        )
        self.age, self.region = age, region


def _aged(rates: MultiregionalRates, people: Array, arriving: Array, years: int) -> Array:
    """The survivors of `people` and of those `arriving` each year, if nobody changed region.

    Only those who are at least `years` old at the end count.
    """
    step = round(rates.step)
    alive, arriving = (np.repeat(part / step, step, axis=0) for part in (people, arriving))
    half = np.repeat(np.exp(-rates.loss / 2), step, axis=0)
    for _ in range(years):
        older = alive * half + arriving / 2
        alive = arriving / 2
        alive[1:] += older[:-1]
        alive[-1] += older[-1]
        alive *= half
    alive[:years] = 0
    return np.asarray(alive.reshape(len(people), step, -1).sum(axis=1))


def answering(rates: MultiregionalRates, people: Array, years: int, counted: Counted) -> Array:
    """Those who can answer the question, by age at the end and by region when `counted`."""
    nobody = np.zeros(people.shape)
    if counted == "start":
        return _aged(rates, people, nobody, years)
    old_enough = np.clip(np.arange(1, len(people) + 1) - years / rates.step, 0, 1)
    asked: Array = people * old_enough[:, None]
    if rates.immigrants is not None:
        asked -= _aged(rates, nobody, rates.immigrants, years)
    return asked


def _has_root(transition: Array) -> bool:
    """Whether T has a real root and a real logarithm. It does if most people stay everywhere."""
    return bool(
        transition.diagonal().min() > 0.5 or np.linalg.eigvals(transition).real.min() > 1e-9
    )


def _annual(moved: Array, years: float, step: float, exponential: bool) -> Array:
    """The rates at which the model moves these shares in n years, with T as their matrix.

    The linear formula needs M = (2/n)(I − T)(I + T)⁻¹, and the exponential M = −ln T / n.
    """
    transition = moved + blocks.diagonal(1 - moved.sum(axis=0))
    if not _has_root(transition):
        notify(
            "at some ages so many people changed region that no constant rates can reproduce the "
            "census. The flows that are projected there may differ from those in the table."
        )
    elif exponential:
        from scipy.linalg import logm

        return _off_diagonal(logm(transition).real * blocks.closure(moved != 0) / years)
    elif years > step:
        from scipy.linalg import fractional_matrix_power

        # The model takes several steps through a longer period.
        root = fractional_matrix_power(transition, step / years).real
        transition, years = root * blocks.closure(moved != 0), step
    return _off_diagonal((4 / years) * -np.linalg.inv(np.eye(len(moved)) + transition))


def _off_diagonal(rates: Array) -> Array:
    np.fill_diagonal(rates, 0)
    # Flows from a to b and from b to c, but none from a to c, would need a negative rate.
    return without_negatives(rates)


def _pooled_shares(movers: Array, at_risk: Array, step: float, few: float) -> Array:
    """The share that moved, by age, destination and origin.

    In a tiny group, chance can give as many movers as people. That group and its neighbours in age
    then get one share, over as many ages as hold more than `few` people.
    """
    shares = movers / np.where(at_risk > 0, at_risk, 1)[:, None]
    leaving = movers.sum(axis=1)
    impossible = np.argwhere((leaving > 0) & (leaving >= at_risk)).tolist()
    for age, region in impossible:
        for reach in range(1, len(movers)):
            ages = slice(max(age - reach, 0), age + reach + 1)
            people, gone = at_risk[ages, region].sum(), leaving[ages, region].sum()
            if leaving[age, region] <= few < people and gone < people / 2:
                shares[ages, :, region] = movers[ages, :, region].sum(axis=0) / people
                break
        else:
            raise TooManyMoversError(age, region)
    if impossible:
        notify(
            f"in {len(impossible)} tiny group(s), as at age {impossible[0][0] * step:g}, as many "
            "people left a region as lived in it, or more. Their flows were pooled with those of "
            "the nearest ages."
        )
    return np.asarray(shares)


def census_migration(
    rates: MultiregionalRates,
    people: Array,
    movers: Array,
    years: int,
    counted: Counted,
    others: Sequence[tuple[MultiregionalRates, Array]] = (),
    few: float = 0,
) -> MultiregionalRates:
    """`rates` with the migration that `movers`, indexed [age at the end, to, from], imply.

    `people` is the population at the start or at the end of the `years`, as `counted` says. If the
    movers include the other sex too, `others` holds its rates and people. Up to `few` movers may
    outnumber their age group.
    """
    step, ages = rates.step, np.arange(len(people)) * rates.step
    asked = np.flatnonzero(ages + step > years)
    if years < 1 or not asked.size:
        raise ModelError(f"nobody is old enough for a census question on {years} years ago.")
    if first := round(asked[0] * step):
        left_out = " The flows given for them were left out." * bool(movers[: asked[0]].any())
        notify(
            f"children under {first} cannot answer the census question, and were given the "
            f"migration rates of the youngest who can.{left_out}"
        )
    everyone, leaving = [(rates, people), *others], movers.sum(axis=1)
    at_risk = np.sum([answering(*part, years, counted) for part in everyone], axis=0)
    if counted == "end":
        at_risk = np.maximum(at_risk - movers.sum(axis=2), 0) + leaving
    answered = (ages + step > years)[:, None]
    shares = _pooled_shares(movers * answered[:, None], at_risk * answered, step, few)
    annual = [_annual(shares[a], years, step, rates.transitions == "exponential") for a in asked]
    # Each cohort's rates belong to its mean age during the period.
    mean_ages = (np.maximum(ages[asked], years) + ages[asked] + step - years) / 2
    by_cohort = years >= step
    places = np.interp(ages if by_cohort else ages + step / 2, mean_ages, range(len(asked)))
    migration = np.stack(
        [
            (1 - place % 1) * annual[int(place)] + place % 1 * annual[int(np.ceil(place))]
            for place in places
        ]
    )
    return replace(rates, migration=migration, by_cohort=by_cohort)
