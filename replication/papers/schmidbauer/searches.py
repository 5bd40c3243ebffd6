"""Searches that test the paper's statements."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
from scipy.optimize import brentq, least_squares
from scipy.sparse.csgraph import connected_components

from replication.analysis.population import Population
from replication.models.blocks import Array
from replication.models.migrants import MigrantRates
from replication.models.rates import scaled
from replication.papers.schmidbauer.exhibits import actual_column, country, factor, rates_of


def _zero_growth(rates_at: Callable[[float], MigrantRates], low: float, high: float) -> float:
    return float(brentq(lambda x: float(factor(rates_at(x))) - 1, low, high, xtol=1e-10))


def replacement_factor(rates: MigrantRates) -> float:
    """The factor on city fertility at which λ = 1."""
    return _zero_growth(lambda x: scaled(rates, "fertility", np.array([x, 1])), 0.1, 10)


def with_village_migration(rates: MigrantRates, probability: float) -> MigrantRates:
    """The same rates with another m_v at every age."""
    return replace(rates, migration=np.where([False, True], probability, rates.migration))


def stationary_migration(rates: MigrantRates) -> float:
    """The m_v at which λ = 1."""
    return _zero_growth(lambda x: with_village_migration(rates, x), 0.01, 0.99)


def dead_ends(population: Population) -> int:
    """How many classes lie outside the largest strongly connected part of the life cycle."""
    labels = connected_components(population.model.dense() > 0, connection="strong")[1]
    return int(len(labels) - np.bincount(labels).max())


@cache
def extreme_pattern(name: str, direction: int) -> tuple[float, Array]:
    """A migration pattern by age with the highest (+1) or lowest (−1) λ that a local search finds.

    Probabilities stay within 0.01 and 0.99, so that the theorem's conditions hold.
    """
    rates = rates_of(country(name))
    size = rates.migration.size
    # One candidate per cell and end of its range.
    cells = np.tile(np.eye(size, dtype=bool), (2, 1)).reshape(-1, *rates.migration.shape)
    ends = np.repeat([0.01, 0.99], size)[:, None, None]
    found = []
    for start in ([0.5, 0.5], [0.01, 0.99], [0.99, 0.01]):
        pattern, best = np.broadcast_to(start, rates.migration.shape), -np.inf
        while True:
            candidates = np.where(cells, ends, pattern)
            scores = direction * factor(replace(rates, migration=candidates))
            if scores.max() <= best + 1e-12:
                break
            pattern, best = candidates[scores.argmax()], scores.max()
        found.append((float(best), pattern))
    best, pattern = max(found, key=lambda pair: pair[0])
    return direction * best, pattern


def closest_repair(name: str, targets: Mapping[str, tuple[float, float]]) -> float:
    """How near any change to two cells of Table 6 comes to a column of Table 4.

    `targets` gives each row's value and allowance. The result is the smallest root mean square of
    the misses, in allowances: above 1, no pair of cells can bring every row within its own.
    """
    population = country(name)
    goal, allowed = np.array(list(targets.values())).T

    def misses(factors: Array, pair: tuple[int, int]) -> Array:
        people = population.counts.copy()
        people.flat[list(pair)] *= factors
        column = actual_column(rates_of(population), population.model, people)
        return np.asarray((np.array([column[row] for row in targets]) - goal) / allowed)

    fits = (
        least_squares(misses, [1.0, 1.0], bounds=(0, 10), args=(pair,), ftol=1e-4)
        for pair in combinations(range(population.counts.size), 2)
    )
    return min(float(np.sqrt(np.mean(fit.fun**2))) for fit in fits)
