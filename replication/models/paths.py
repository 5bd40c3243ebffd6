"""Projections over many steps.

Stepping a large model reads all its blocks from memory once a step. It is much faster to find the
births of all steps from the renewal equation, and then to age all cohorts together, block by block.
"""

import numpy as np

from replication.models.blocks import Array
from replication.models.leslie import BlockLeslie
from replication.models.renewal import Polynomial, renewal

# With fewer states the blocks fit in the cache, and with fewer steps Ψ is not worth forming.
_MANY_STATES, _MANY_STEPS = 50, 20


def _age(model: BlockLeslie, path: Array, added: Array) -> None:
    """Fill in a path indexed [age, step, state] from its first step and its first age group."""
    for age in range(1, len(path)):
        np.matmul(path[age - 1, :-1], model.survivorship[age - 1].T, out=path[age, 1:])
        path[age, 1:] += added[age]
        if age in model.staying:
            for step in range(1, path.shape[1]):
                path[age, step] += model.staying[age] @ path[age, step - 1]


def project(model: BlockLeslie, start: Array, steps: int, added: Array | None = None) -> Array:
    """What :meth:`BlockLeslie.project` gives for a single model, by the faster way."""
    added = np.zeros(start.shape) if added is None else added
    large = model.states >= _MANY_STATES and steps >= _MANY_STEPS
    if not (large and isinstance(psi := renewal(model), Polynomial)):
        return model.project(start, steps, added)
    path, parents = np.zeros((model.ages, steps + 1, model.states)), psi.longest
    path[:, 0], path[0, 1:] = start, added[0]
    # First the children of those who are there at the start, or are added.
    founders = path[:parents, : None if added.any() else parents + 1]
    _age(model, founders, added)
    births = np.zeros((parents + steps, model.states))
    for age in model.fertile_ages:
        born = founders[age, :-1] @ model.births[age].T
        births[parents : parents + len(born)] += born
    path[0, 1:] += psi.renew(births)[parents:]
    _age(model, path, added)
    return path.swapaxes(0, 1)
