"""The dominant eigenvalue and eigenvector of a block Leslie matrix, without forming it.

Newton's method solves ln ρ(Ψ(λ)) = 0 in ln λ for a whole batch at once. Every answer is checked
against the model itself, and the dense solver takes the points that fail.
"""

from dataclasses import dataclass

import numpy as np

from replication.errors import ModelError
from replication.models import blocks
from replication.models.blocks import Array
from replication.models.leslie import BlockLeslie
from replication.models.renewal import Renewal, descendants, renewal, root_ceiling

DENSE_LIMIT = 3000
_ITERATIONS = 40
_CONVERGED = 1e-12
_ACCEPTED = 1e-11
_TIED = 1e-9


@dataclass(frozen=True, eq=False)
class Dominant:
    """Long-run growth and structure.

    Attributes
    ----------
    factor
        λ, the growth factor per step.
    structure
        Shape (ages, k), summing to 1. NaN where no single stable structure exists.
    dense
        True where the dense solver gave the answer.
    """

    factor: Array
    structure: Array
    dense: Array


def dominant(model: BlockLeslie) -> Dominant:
    """Solve one model or a batch."""
    batch = model.batch
    with np.errstate(all="ignore"):
        factor, newborn = _newton(renewal(model), batch[0] if batch else 1, model.states)
        structure = descendants(model, factor, newborn)
        structure /= structure.sum(axis=(-2, -1), keepdims=True)
        failed = ~_verified(model, factor, structure)
    for point in np.flatnonzero(failed):
        factor[point], structure[point] = dense_dominant(model.take(int(point)))
    if batch:
        return Dominant(factor, structure, failed)
    return Dominant(factor[0], structure[0], failed[0])


def _inverse_iteration(resolvent: Array, vector: Array) -> Array:
    for _ in range(3):
        vector = blocks.apply(resolvent, vector)
    return np.asarray(vector / vector.sum(axis=-1, keepdims=True))


def _newton(psi: Renewal, size: int, states: int) -> tuple[Array, Array]:
    """λ and the stable births by state; NaN where the iteration does not settle on one answer."""
    roots = np.full(size, np.nan)
    births = blocks.zeros((size, states)) + np.nan
    points = np.arange(size)
    factor = np.ones(size) + psi.floor
    right = blocks.zeros((size, states)) + 1
    for _ in range(_ITERATIONS):
        value, slope = psi(factor)
        # This bound lies above ρ(Ψ) (Collatz and Wielandt), so the resolvent is non-negative
        # and inverse iteration can reach no root but the dominant one.
        ceiling = (blocks.apply(value, right) / right).max(axis=-1) * (1 + 1e-13)
        resolvent = blocks.inverse(blocks.shifted(1.0, value / ceiling[:, None, None]))
        start = np.ones_like(right)
        right = _inverse_iteration(resolvent, start)
        left = _inverse_iteration(resolvent.swapaxes(-1, -2), start)
        image = blocks.apply(value, right)
        weight = (left * image).sum(axis=-1)
        radius = weight / (left * right).sum(axis=-1)
        step = np.log(radius) * weight / (left * blocks.apply(slope, right)).sum(axis=-1)
        factor = np.maximum(factor * np.exp(step), psi.floor + (factor - psi.floor) / 16)
        going = (np.abs(step) > _CONVERGED) | (np.abs(image - right).sum(axis=-1) > _CONVERGED)
        going = (going | ((image / right).max(axis=-1) > 1 + _TIED)) & np.isfinite(step)
        if 2 * going.sum() > going.size:
            continue
        # Under equal roots the vector depends on where the iteration starts.
        other = _inverse_iteration(resolvent, start * np.arange(1, states + 1))
        proved = ~going & (np.abs(other - right).sum(axis=-1) < _ACCEPTED)
        going |= ~proved & (ceiling > 1 + _TIED) & np.isfinite(step)
        roots[points[proved]], births[points[proved]] = factor[proved], image[proved]
        if not going.any():
            break
        points, factor, psi = points[going], factor[going], psi.take(going)
        right = np.asfortranarray(right[going])
    return roots, births


def _verified(model: BlockLeslie, factor: Array, structure: Array) -> Array:
    """Whether each answer is a non-negative eigenvector with λ above that of any staying block."""
    residual = model.advance(structure) - factor[:, None, None] * structure
    good = np.abs(residual).sum(axis=(-2, -1)) <= _ACCEPTED * factor
    good &= (structure >= 0).all(axis=(-2, -1))
    for block in model.staying.values():
        below = root_ceiling(block) < factor
        if not below.all():
            below |= (blocks.inverse(blocks.shifted(factor, block)) >= 0).all(axis=(-2, -1))
        good &= below
    return np.asarray(good)


def dense_dominant(model: BlockLeslie) -> tuple[float, Array]:
    """λ and the stable structure of one model, from its full matrix."""
    shape = (model.states, model.ages)
    if shape[0] * shape[1] > DENSE_LIMIT:
        raise ModelError(
            "no single stable population was found, and the model is too large to search its full "
            "matrix. Check that every region has births and is linked to the others by migration."
        )
    undefined = np.full(shape, np.nan).T
    matrix = model.dense()
    if not np.isfinite(matrix).all():
        return np.nan, undefined
    roots, vectors = np.linalg.eig(matrix)
    best = roots.real.argmax()
    factor = float(roots[best].real)
    if factor <= 0:
        return 0.0, undefined
    rivals = np.abs(vectors[:, np.abs(roots - roots[best]) <= _TIED * factor])
    rivals /= rivals.sum(axis=0)
    vector = rivals[:, 0]
    unique = np.ptp(rivals, axis=1).sum() < 1e-6
    if not unique or np.abs(matrix @ vector - factor * vector).sum() > 1e-6 * factor:
        return factor, undefined
    return factor, vector.reshape(shape).T
