"""Long-run measures of a single block Leslie model. Times are in steps."""

from dataclasses import replace

import numpy as np

from replication.errors import ModelError
from replication.models.blocks import Array
from replication.models.dominant import dominant
from replication.models.leslie import BlockLeslie
from replication.models.renewal import Recursion, fertile_ages, present_values, renewal
from replication.models.structure import summed_deviation

_DENSE_SPECTRUM = 2000
_LONGEST_RUN = 10_000


def stable(model: BlockLeslie) -> tuple[float, Array]:
    """λ and the stable structure, or a :class:`ModelError` that says why there is none."""
    if not fertile_ages(model):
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
    # A state that the others outgrow and never feed is empty, whatever trace the solver leaves.
    return float(solved.factor), solved.structure * (True if large.all() else model.fed_by(large))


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


def _one_generation(model: BlockLeslie) -> tuple[Array, Array]:
    psi = renewal(model)
    if psi.floor >= 1:
        raise ModelError("an age group grows without births, so net reproduction is infinite.")
    return psi(np.ones(()))


def net_reproduction(model: BlockLeslie) -> tuple[float, Array]:
    """R₀, and the next-generation matrix Ψ(1) whose dominant eigenvalue it is."""
    matrix = _one_generation(model)[0]
    return perron(matrix)[0], matrix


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


def damping_ratio(model: BlockLeslie) -> float:
    """λ over the modulus of the next eigenvalue."""
    factor, structure = stable(model)
    if structure.size <= _DENSE_SPECTRUM:
        roots = np.linalg.eigvals(model.dense())
    else:
        from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigs

        operator = LinearOperator(
            (structure.size, structure.size),
            matvec=lambda x: model.advance(x.reshape(structure.shape)).ravel(),
            dtype=float,
        )
        start = np.linspace(1, 2, structure.size)
        try:
            roots = eigs(operator, 4, ncv=60, v0=start, maxiter=200, return_eigenvectors=False)
        except ArpackNoConvergence:
            raise ModelError("the second eigenvalue did not converge.") from None
    second = np.abs(np.delete(roots, np.abs(roots - factor).argmin())).max()
    return float(factor / second) if second > 0 else np.inf


def stable_equivalent(model: BlockLeslie, population: Array) -> Array:
    """The stable population to which `population` converges, discounted to today."""
    factor, structure = stable(model)
    values = reproductive_values(model, factor, structure)
    return np.asarray((values * population).sum() * structure)


def stationary_equivalent(model: BlockLeslie, population: Array) -> Array:
    """The population at rest after all fertility is divided by R₀ today (Keyfitz's momentum)."""
    stable(model)
    replacement = replace(model, births=model.births / net_reproduction(model)[0])
    return stable_equivalent(replacement, population)


def steps_to_stability(
    model: BlockLeslie, population: Array, tolerance: float, first: int = 0
) -> int:
    """The first step, from `first` on, with a summed deviation from stability within tolerance."""
    structure = stable(model)[1].ravel()
    if not is_periodic(model):
        for step in range(_LONGEST_RUN):
            if step >= first and summed_deviation(population.ravel(), structure) <= tolerance:
                return step
            if not population.any():
                break
            population = model.advance(population / population.sum())
    raise ModelError(f"the population does not settle within {_LONGEST_RUN:,} steps.")
