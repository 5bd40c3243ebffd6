"""How the growth rate and a regional share respond to each input rate.

Either quantity changes by q·dA·w for its own vector q, where w is the stable structure. dA comes
from the model's own constructor by a complex step, which is exact to rounding, so no formula of
the life table has to be differentiated.
"""

from collections.abc import Mapping
from dataclasses import replace
from itertools import product

import numpy as np

from replication.errors import ModelError
from replication.models import blocks, measures
from replication.models.blocks import Array
from replication.models.leslie import BlockLeslie
from replication.models.rates import Rates, components
from replication.models.renewal import present_values, renewal

MAX_REGIONS = 40
_STEP = 1e-30
_BATCH = 500_000


def growth_weights(model: BlockLeslie, step: float) -> tuple[Array, Array]:
    """q and w for the annual growth rate ln λ / step."""
    factor, structure = measures.stable(model)
    return measures.reproductive_values(model, factor, structure) / (factor * step), structure


def share_weights(model: BlockLeslie, counted: Array) -> tuple[Array, Array]:
    """q and w for the stable share of the `counted` states: (λ − A)ᵀq = c − share, q·w = 0."""
    factor, structure = measures.stable(model)
    values = measures.reproductive_values(model, factor, structure)
    income = np.broadcast_to(counted - (structure * counted).sum(), structure.shape)
    own = present_values(model, factor, np.zeros(model.states), income)[0]
    # I − Ψᵀ is singular along v; adding a term in v fixes that direction and no other.
    system = np.eye(model.states) - renewal(model)(np.asarray(factor))[0].T
    newborn = np.linalg.solve(system + np.outer(values[0], model.newborn(structure)), own)
    weights = present_values(model, factor, newborn, income)
    return weights - (weights * structure).sum() * values, structure


def _moved(rates: Rates, direction: Mapping[str, Array], by: complex) -> Rates:
    return replace(rates, **{f: getattr(rates, f) + by * gap for f, gap in direction.items()})


def _response(rates: Rates, direction: Mapping[str, Array], weights: tuple[Array, Array]) -> Array:
    """q·dA·w along a batch of directions, split by the age group that dA acts on."""
    model = _moved(rates, direction, 1j * _STEP).leslie()
    left, right = weights
    change = np.zeros((len(next(iter(direction.values()))), model.ages))
    change += blocks.apply(model.births.imag, right) @ left[0]
    change[:, :-1] += (blocks.apply(model.survivorship.imag, right[:-1]) * left[1:]).sum(axis=-1)
    for age, block in model.staying.items():
        change[:, age] += block.imag @ right[age] @ left[age]
    return change / _STEP


def _batches(count: int, weights: tuple[Array, Array]) -> list[Array]:
    """The numbers up to `count`, in batches whose models stay small."""
    ages, states = weights[1].shape
    return np.array_split(np.arange(count), min(count, count * ages * states**2 // _BATCH + 1))


def sensitivities(rates: Rates, weights: tuple[Array, Array]) -> dict[str, Array]:
    """The derivative by every rate, in arrays shaped like the rates."""
    ages, *_, regions = rates.fertility.shape
    if regions > MAX_REGIONS:
        raise ModelError(
            f"sensitivities to every rate are limited to {MAX_REGIONS} regions, and there are "
            f"{regions}. Aggregate the regions first."
        )
    result = {}
    for field in components(rates).values():
        shape = getattr(rates, field).shape
        slopes = np.zeros(shape).reshape(ages, -1)
        # A rate acts on its own age group and its two neighbours only, so every third age can
        # move at once. The first age acts on all births, and moves alone.
        groups = ([0], *(range(first, ages, 3) for first in (1, 2, 3)))
        for moved, cells in product(groups, _batches(slopes.shape[1], weights)):
            direction = np.zeros((len(cells), *slopes.shape))
            for age in moved:
                direction[range(len(cells)), age, cells] = 1
            change = _response(rates, {field: direction.reshape(-1, *shape)}, weights)
            for age in moved:
                slopes[age, cells] = (change[:, age - 1 : age + 2] if age else change).sum(axis=1)
        result[field] = slopes.reshape(shape)
    return result


def growth_contributions(start: Rates, end: Rates, founders: Array) -> Array:
    """Split the difference in annual growth of the `founders` by component (rows) and region.

    Sensitivities are integrated along the straight line from one set of rates to the other, so
    the parts add up to the whole.
    """
    from scipy.integrate import quad_vec

    parts = {component: [field] for component, field in components(start).items()}
    for field in ("infant_timing", "netted"):
        if getattr(start, field, None) is not None:
            parts["mortality"].append(field)
    gaps = {f: getattr(end, f) - getattr(start, f) for part in parts.values() for f in part}
    regions = np.eye(start.fertility.shape[-1])

    def slopes(along: float) -> Array:
        rates = _moved(start, gaps, along)
        model = rates.leslie()
        weights = growth_weights(model.within(model.reachable(founders)), rates.step)
        found = np.empty((len(parts), len(regions)))
        for (i, part), some in product(enumerate(parts.values()), _batches(len(regions), weights)):
            direction = {f: np.stack([gaps[f] * one for one in regions[some]]) for f in part}
            found[i, some] = _response(rates, direction, weights).sum(axis=1)
        return found

    return np.asarray(quad_vec(slopes, 0, 1, epsabs=1e-11, epsrel=1e-9, quadrature="gk15")[0])
