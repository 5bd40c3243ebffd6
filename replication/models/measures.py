"""Long-run measures of a single block Leslie model. Times are in steps."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from replication.errors import ModelError
from replication.models.blocks import Array
from replication.models.dominant import dominant
from replication.models.frozen import freeze
from replication.models.leslie import BlockLeslie, remembered
from replication.models.paths import project
from replication.models.renewal import Polynomial, Recursion, present_values, renewal
from replication.models.structure import summed_deviation

_DENSE_SPECTRUM = 2000
_LONGEST_RUN = 10_000
_STRETCH = 320
_BASIS = 60


@remembered
def stable(model: BlockLeslie) -> tuple[float, Array]:
    """λ and the stable structure, or a :class:`ModelError` that says why there is none."""
    if not model.fertile_ages:
        raise ModelError("there are no births, so there is no stable population. Add fertility.")
    solved = dominant(model)
    if solved.factor == 0:
        raise ModelError("nobody survives to give birth, so there is no stable population.")
    if np.isnan(solved.structure).any():
        raise ModelError(
            "there is no single stable population: regions that do not exchange migrants grow "
            "equally fast. Link them by migration, or analyse them one at a time."
        )
    if solved.structure[0].sum() <= 1e-14:
        raise ModelError(
            "births dwindle faster than the oldest people die, so there is no stable population "
            "with children in it. Check the fertility column and its unit."
        )
    large = solved.structure.sum(axis=0) > 1e-9
    # A state that grows more slowly and receives nobody is empty, apart from rounding errors.
    kept = True if large.all() else model.fed_by(large)
    return float(solved.factor), freeze(solved.structure * kept)


def is_periodic(model: BlockLeslie) -> bool:
    """Whether all generations are multiples of one length, so that waves never die down."""
    psi = renewal(model)
    return not isinstance(psi, Recursion) and bool(np.gcd.reduce(psi.powers.astype(int)) > 1)


def perron(matrix: Array) -> tuple[float, Array]:
    """The dominant eigenvalue of a small non-negative matrix, and its eigenvector."""
    roots, vectors = np.linalg.eig(matrix)
    best = roots.real.argmax()
    return float(roots[best].real), np.abs(vectors[:, best])


def reproductive_values(model: BlockLeslie, factor: float, structure: Array) -> Array:
    """The left eigenvector v, scaled so that v·w = 1."""
    newborn = perron(renewal(model)(np.asarray(factor))[0].T)[1]
    values = present_values(model, factor, newborn, np.zeros_like(structure))
    overlap = (values * structure).sum()
    if overlap < 1e-7 * values.max():
        raise ModelError("reproductive values are not defined: the dominant root is repeated.")
    return np.asarray(values / overlap)


@remembered
def _one_generation(model: BlockLeslie) -> tuple[Array, Array]:
    psi = renewal(model)
    if psi.floor >= 1:
        raise ModelError("an age group grows without births, so net reproduction is infinite.")
    matrix, weighted = psi(np.ones(()))
    return freeze(matrix), freeze(weighted)


@remembered
def net_reproduction(model: BlockLeslie) -> tuple[float, Array]:
    """R₀, and the next-generation matrix Ψ(1) whose dominant eigenvalue it is."""
    matrix = _one_generation(model)[0]
    return perron(matrix)[0], matrix


@remembered
def generation_times(model: BlockLeslie) -> dict[str, float]:
    """Three generation times.

    ``replacement`` is ln R₀ / ln λ. ``stable`` is the mean age of parents in the stable
    population, λ·v·w / v·B·w. ``cohort`` is the mean age at which a cohort has its children.
    """
    factor, structure = stable(model)
    values = reproductive_values(model, factor, structure)
    matrix, weighted = _one_generation(model)
    (rate, right), (_, left) = perron(matrix), perron(matrix.T)
    parents = factor / float(values[0] @ model.newborn(structure))
    cohort = float(left @ weighted @ right / (left @ matrix @ right))
    # At zero growth the ratio is 0/0, and lies between the other two, which meet there.
    stationary = abs(factor - 1) < 1e-7
    replacement = (parents + cohort) / 2 if stationary else float(np.log(rate) / np.log(factor))
    return {"replacement": replacement, "stable": parents, "cohort": cohort}


def _largest_moduli(advance: Callable[[Array], Array], shape: tuple[int, ...]) -> Array:
    """The moduli of a linear map's largest eigenvalues."""
    from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigs

    size = math.prod(shape)
    if size <= _BASIS + 1:
        images = [advance(unit.reshape(shape)).ravel() for unit in np.eye(size)]
        return np.asarray(np.abs(np.linalg.eigvals(images)))
    operator = LinearOperator(
        (size, size), matvec=lambda x: advance(x.reshape(shape)).ravel(), dtype=float
    )
    start = np.random.default_rng(0).uniform(1, 2, size)
    try:
        roots = eigs(operator, 3, ncv=_BASIS, v0=start, maxiter=200, tol=1e-9)[0]
    except ArpackNoConvergence:
        raise ModelError("the second eigenvalue did not converge.") from None
    return np.asarray(np.abs(roots))


def damping_ratio(model: BlockLeslie) -> float:
    """λ over the modulus of the next eigenvalue."""
    factor, structure = stable(model)
    if structure.size <= _DENSE_SPECTRUM:
        moduli = np.abs(np.linalg.eigvals(model.dense()))
    elif is_periodic(model):
        return 1.0
    elif isinstance(psi := renewal(model), Polynomial):
        # The recursion of births has all the matrix's eigenvalues, except those of the blocks in
        # which people stay. Taking many steps at once separates the largest ones better.
        later = np.zeros((psi.shortest, model.states))
        powers = _largest_moduli(
            lambda births: psi.renew(np.vstack([births, later]))[psi.shortest :],
            (psi.longest, model.states),
        )
        staying = [np.abs(np.linalg.eigvals(block)) for block in model.staying.values()]
        moduli = np.concatenate([powers ** (1 / psi.shortest), *staying])
    else:
        moduli = _largest_moduli(model.advance, structure.shape)
    second = np.delete(moduli, np.abs(moduli - factor).argmin()).max(initial=0)
    return float(factor / second) if second > 0 else np.inf


def stable_equivalent(model: BlockLeslie, population: Array) -> Array:
    """The stable population to which `population` converges, discounted to today."""
    factor, structure = stable(model)
    values = reproductive_values(model, factor, structure)
    return np.asarray((values * population).sum() * structure)


def stationary_equivalent(model: BlockLeslie, population: Array) -> Array:
    """The stationary population if all fertility is divided by R₀ today (Keyfitz's momentum)."""
    stable(model)
    replacement = replace(model, births=model.births / net_reproduction(model)[0])
    return stable_equivalent(replacement.remembering(), population)


def steps_to_stability(
    model: BlockLeslie, population: Array, tolerance: float, first: int = 0
) -> int:
    """The first step, from `first` on, with a summed deviation from stability within tolerance."""
    factor, structure = stable(model)
    # Stretches grow longer, but stay short enough for the population not to overflow.
    step, stretch, longest = 0, 20, min(_STRETCH, int(300 / (abs(math.log(factor)) + 1e-9)) + 1)
    while step < _LONGEST_RUN and population.any() and not is_periodic(model):
        *path, population = project(model, population / population.sum(), min(stretch, longest))
        for people in path:
            if step >= first and summed_deviation(people.ravel(), structure.ravel()) <= tolerance:
                return step
            step += 1
        stretch *= 2
    raise ModelError(f"the population does not settle within {_LONGEST_RUN:,} steps.")
