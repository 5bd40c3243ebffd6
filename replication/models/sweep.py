"""Long-run growth and regional share over a grid of two parameters."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from replication.errors import ModelError
from replication.models.blocks import Array
from replication.models.dominant import dominant
from replication.models.intervals import old_age_weight
from replication.models.migrants import MigrantRates
from replication.models.multiregional import AnnualRates
from replication.models.net import NetRates
from replication.models.rates import Rates, by_region, each_sex, scaled
from replication.models.structure import composition

Vary = Literal["fertility", "migration"]
Progress = Callable[[range], Iterable[int]]

MAX_GRID = 2001
# Entries of one batched array: few enough to fit in the processor's cache.
_CHUNK = 560_000


@dataclass(frozen=True, eq=False)
class Sweep:
    """λ and the first region's stable share, indexed [x, y].

    x belongs to the first region and y to the second. Both take the values in `axis`.
    """

    axis: Array
    factor: Array
    share: Array


def varied(rates: Rates, vary: Vary, points: Array) -> Rates:
    """Rates at points (x, y).

    A migration probability is replaced at every age, since it cannot pass 1. Any other rate is
    multiplied.
    """
    if vary == "migration" and isinstance(rates, MigrantRates):
        rates = replace(rates, migration=np.ones_like(rates.migration))
    return scaled(rates, vary, points)


def observed_point(rates: Rates, vary: Vary, population: Array) -> Array:
    """Where the rates lie in their own sweep. Probabilities are averaged over the people."""
    if vary == "migration" and isinstance(rates, MigrantRates):
        return np.asarray((rates.migration * composition(population)).sum(axis=0))
    return np.ones(2)


def sweep_axis(rates: Rates, vary: Vary, grid: int) -> Array:
    """Fertility factors 0.5 to 2, migration probabilities 0 to 1, or migration factors 0 to 2.

    Migration factors stop at an earlier tenth where the linear formula would go negative.
    """
    if not (isinstance(grid, int | np.integer) and 2 <= grid <= MAX_GRID):
        raise ModelError(f"the grid needs between 2 and {MAX_GRID} points a side, not {grid}.")
    if vary == "fertility":
        return np.linspace(0.5, 2, grid)
    if not isinstance(rates, AnnualRates):
        return np.linspace(0, 1, grid)
    leaving, room = rates.migration.sum(axis=-2)[:-1], 2 / rates.step - rates.loss[:-1]
    limited, free = leaving > 0, rates.transitions == "exponential"
    if rates.transitions == "auto":
        limited &= old_age_weight(rates.death[:-1], rates.step) < 1
        # Rates that are already too high for the linear formula have no such limit.
        free = bool((room < 0).any()) or any(part.switched for part in each_sex(rates))
    most = (room[limited] / leaving[limited]).min(initial=2)
    return np.linspace(0, 2 if free else max(1, np.floor(10 * most) / 10), grid)


def grid_points(axis: Array) -> Array:
    """Every pair (x, y), with y running fastest."""
    return np.stack([np.repeat(axis, len(axis)), np.tile(axis, len(axis))], axis=-1)


def sweep_over(
    rates_at: Callable[[Array], Rates],
    axis: Array,
    progress: Progress = iter,
    start: Array | None = None,
) -> Sweep:
    """Solve the rates that `rates_at` gives for each batch of points (x, y).

    With a `start` by age and state, only what that population can reach counts.
    """
    points = grid_points(axis)
    size = _CHUNK // rates_at(points[:1]).leslie().births.size + 1
    factor, share = np.empty((2, len(points)))
    for offset in progress(range(0, len(points), size)):
        part = slice(offset, offset + size)
        rates = rates_at(points[part])
        model = rates.leslie()
        solved = dominant(model if start is None else model.within(model.reachable(start)))
        factor[part] = solved.factor
        share[part] = by_region(rates, solved.structure.sum(axis=-2))[..., 0]
    return Sweep(axis, factor.reshape(len(axis), -1), share.reshape(len(axis), -1))


def sweep(
    rates: Rates, vary: Vary, grid: int = 101, progress: Progress = iter, start: Array | None = None
) -> Sweep:
    """Vary two regions' fertility or out-migration."""
    if isinstance(rates, NetRates):
        raise ModelError("net rates do not link the regions, so there is no stable share to sweep.")
    if (regions := rates.fertility.shape[-1]) != 2:
        raise ModelError(f"a sweep needs two regions, and there are {regions}.")
    axis = sweep_axis(rates, vary, grid)
    return sweep_over(lambda points: varied(rates, vary, points), axis, progress, start)
