"""Searches and long projections that test the paper's statements."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.sparse.csgraph import connected_components

from replication.analysis.population import Population
from replication.models.blocks import Array
from replication.models.migrants import MigrantRates
from replication.models.rates import as_natives, scaled
from replication.papers.schmidbauer.inputs import (
    age_groups,
    city_first,
    own_rates,
    rates_of,
    with_rates,
)
from replication.papers.schmidbauer.results import SEGMENTS, factor

_LONG_RUN = 1000
_ENDS, _HUNDREDTHS = np.array([0.01, 0.99]), np.arange(1, 100) / 100


def replacement_factor(population: Population) -> float:
    """The factor on city fertility at which λ = 1, or NaN if there is none from 0.01 to 100."""
    rates, low, high = rates_of(population), 0.01, 100

    def excess(x: float) -> float:
        return float(factor(scaled(rates, "fertility", np.array([x, 1])))) - 1

    if not excess(low) < 0 < excess(high):
        return math.nan
    return float(brentq(excess, low, high, xtol=1e-10))


def segment_growth(population: Population) -> "pd.Series[float]":
    """Each segment's growth factor per step after 1,000 steps; NaN if it is empty."""
    population = city_first(population)
    matrix, start = population.model.dense(), as_natives(population.rates, population.counts)
    # Dividing by λ keeps a population that grows fast from overflowing.
    steady = matrix / (factor(rates_of(population)) or 1)
    before = np.linalg.matrix_power(steady, _LONG_RUN - 1) @ start.T.ravel()
    now, later = (
        women.reshape(len(SEGMENTS), -1).sum(axis=1) for women in (before, matrix @ before)
    )
    return pd.Series(later, SEGMENTS).div(pd.Series(now, SEGMENTS))


def meets_conditions(population: Population) -> bool:
    """Whether the theorem's conditions (i) to (iii) hold, with "any" taken to mean "some"."""
    rates = rates_of(population)
    adjacent = (rates.fertility[:-1] * rates.fertility[1:]).any(axis=0)
    return bool(rates.migration.any(axis=0).all() and rates.survival[:-1].all() and adjacent.all())


def late_movers(population: Population) -> Population:
    """The theorem's counter-example: no births from age 40, and moves at 40–44 only."""
    ages = np.array(population.ages)[:, None]
    fertility = rates_of(population).fertility * (ages < 40)
    return with_rates(population, fertility=fertility, migration=0.1 * (ages == 40))


def dead_ends(population: Population) -> int:
    """How many classes lie outside the largest strongly connected part of the life cycle."""
    labels = connected_components(population.model.dense() > 0, connection="strong")[1]
    return int(len(labels) - np.bincount(labels).max())


def _climb(rates: MigrantRates, sign: int, start: Array, values: Array) -> tuple[float, Array]:
    """Set one probability at a time to the one of `values` that raises `sign` × λ the most."""
    shape = rates.migration.shape
    cells = np.eye(rates.migration.size, dtype=bool).reshape(-1, *shape)
    cells, trials = np.tile(cells, (len(values), 1, 1)), np.repeat(values, len(cells))
    pattern = np.broadcast_to(start, shape)
    best = sign * float(factor(replace(rates, migration=pattern)))
    while True:
        candidates = np.where(cells, trials[:, None, None], pattern)
        scores = sign * factor(replace(rates, migration=candidates))
        if not scores.max() > best + 1e-12:
            return best, pattern
        pattern, best = candidates[scores.argmax()], float(scores.max())


def extreme_pattern(population: Population, highest: bool) -> pd.DataFrame:
    """The migration probabilities by age with the highest, or lowest, λ that a local search finds.

    They are hundredths from 0.01 to 0.99, so that both regions are always linked. The columns are
    the regions that are left. A probability that has no effect on λ keeps its starting value.
    """
    rates, sign = own_rates(population), 1 if highest else -1
    # Most probabilities end at a limit, so a quick search tries only the limits. The finer search
    # then finds the few that are best in between.
    starts = (np.array([0.5, 0.5]), _ENDS, _ENDS[::-1])
    _, rough = max((_climb(rates, sign, start, _ENDS) for start in starts), key=lambda t: t[0])
    _, pattern = _climb(rates, sign, rough, _HUNDREDTHS)
    return pd.DataFrame(pattern.copy(), age_groups(population), list(population.regions))
