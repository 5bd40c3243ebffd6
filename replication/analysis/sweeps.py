"""Sweeps of a population's rates."""

from collections.abc import Iterable

import numpy as np

from replication.analysis.stable import notify_immigrants
from replication.analysis.system import System
from replication.errors import InputError, notify
from replication.models import measures
from replication.models.blocks import Array
from replication.models.rates import by_region
from replication.models.sweep import Progress, Sweep, Vary, sweep


def _bar(parts: range) -> Iterable[int]:
    from tqdm import tqdm

    return tqdm(parts, delay=1, leave=False)


def swept(system: System, vary: Vary, grid: int, progress: Progress = iter) -> Sweep:
    """A sweep over the states that the population can reach at each point."""
    founders = system.founders
    # If every region has newborns, all rates apply, and there is no need to find which are reached.
    everywhere = by_region(system.rates, founders[0]).all() and not system.sex
    result = sweep(system.rates, vary, grid, progress, None if everywhere else founders)
    notify_immigrants(system)
    return result


def sweep_columns(
    system: System, vary: Vary, grid: int, progress: bool = False
) -> dict[str, Array]:
    """A sweep as the columns x, y, lambda and share."""
    if vary not in ("fertility", "migration"):
        raise InputError(f"vary must be 'fertility' or 'migration', not {vary!r}.")
    if not system.rates.fertility.any():
        measures.stable(system.model)
    result = swept(system, vary, grid, _bar if progress else iter)
    if missing := np.isnan(result.factor).sum():
        notify(
            f"the linear formula gives a negative probability at {missing} points, which are left "
            "empty. Use --transitions auto to fill them."
        )
    if tied := (np.isnan(result.share) & ~np.isnan(result.factor)).sum():
        notify(f"there is no single stable share at {tied} of the points, where it is left empty.")
    x, y = np.meshgrid(result.axis, result.axis, indexing="ij")
    arrays = {"x": x, "y": y, "lambda": result.factor, "share": result.share}
    return {name: array.ravel() for name, array in arrays.items()}
