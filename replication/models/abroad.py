"""Immigrants: what they add in a step, and the stationary population that they lead to."""

from typing import NamedTuple

import numpy as np

from replication.models import blocks
from replication.models.blocks import Array
from replication.models.intervals import interval
from replication.models.leslie import BlockLeslie
from replication.models.multiregional import AnnualRates, MultiregionalRates
from replication.models.rates import Rates, as_natives, each_sex
from replication.models.renewal import descendants, renewal


class Arrivals(NamedTuple):
    """What a step's immigrants add by its end, each of shape (ages, states)."""

    survivors: Array
    children: Array


def has_immigrants(rates: Rates) -> bool:
    """Whether anyone comes from abroad."""
    given = rates.immigrants if isinstance(rates, AnnualRates) else None
    return given is not None and bool(given.any())


def has_emigrants(rates: Rates) -> bool:
    """Whether anyone goes abroad."""
    given = rates.emigration if isinstance(rates, AnnualRates) else None
    return given is not None and bool(given.any())


def joining(immigrants: Array) -> Array:
    """Immigrants a year by the age group in which they end the step: half move up by one."""
    cohorts = immigrants / 2
    cohorts[1:] += immigrants[:-1] / 2
    cohorts[-1] += immigrants[-1] / 2
    return cohorts


def _survivors(rates: MultiregionalRates) -> Array:
    """A steady flow of immigrants lives, dies and moves like those who enter their age group."""
    assert rates.immigrants is not None
    cohorts = joining(rates.immigrants)
    alive = blocks.apply(rates.residence_table.exposure, cohorts)
    # The life table's exposure does not suit immigrants in two groups. In the open group it covers
    # a whole lifetime, and in a split first group it assumes that everyone enters as a newborn.
    for age in (-1,) if rates.infant_timing is None else (0, -1):
        lived = interval(rates.rate_matrix(age), rates.step, exponential=True).exposure
        alive[age] = lived @ cohorts[age]
    return alive


def arrivals(rates: Rates) -> Arrivals | None:
    """The immigrants of one step and the children born to them in it; None if there are none."""
    if not (isinstance(rates, AnnualRates) and has_immigrants(rates)):
        return None
    parts = each_sex(rates)
    survivors = [_survivors(part) for part in parts]
    children = [np.zeros_like(alive) for alive in survivors]
    for part, born in zip(parts, children, strict=True):
        # The women at risk of giving birth are the mean of those at the start (none) and the end.
        born[0] = part.first_years @ (part.fertility[1:] * survivors[0][1:]).sum(axis=0) / 2
    shape = rates.death.shape
    return Arrivals(
        *(as_natives(rates, np.stack(x, axis=1).reshape(shape)) for x in (survivors, children))
    )


def stationary(model: BlockLeslie, added: Array) -> Array:
    """The population N = A·N + b that `added` in every step sustains. It needs λ < 1."""
    one = np.ones(())
    settled = descendants(model, one, np.zeros(model.states), added)
    lasting = np.eye(model.states) - renewal(model)(one)[0]
    return settled + descendants(model, one, np.linalg.solve(lasting, model.newborn(settled)))
