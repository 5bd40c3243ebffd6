"""Summaries of an age structure. Ages run along the first axis, in groups `step` years wide."""

import numpy as np

from replication.models.blocks import Array


def composition(population: Array) -> Array:
    """Each age group's share; NaN for an empty population."""
    with np.errstate(invalid="ignore"):
        return np.asarray(population / population.sum(axis=0))


def growth_rate(factor: Array | float, step: float) -> Array:
    """The annual rate ln λ / step."""
    return np.asarray(np.log(factor) / step)


def mean_age(population: Array, step: float) -> Array:
    """Mean age in years. Every group, an open one too, counts at its lower bound plus step/2."""
    return np.asarray((np.arange(len(population)) + 0.5) * step @ composition(population))


def median_age(population: Array, step: float) -> Array:
    """Median age in years, by linear interpolation of the cumulative shares."""
    shares = composition(population)
    below = shares.cumsum(axis=0) - shares
    with np.errstate(all="ignore"):
        covered = np.where(shares == 0, below < 0.5, np.clip((0.5 - below) / shares, 0, 1))
    return np.asarray(step * covered.sum(axis=0))


def dependency_ratios(population: Array, step: float) -> tuple[Array, Array]:
    """People under 15, and people of 65 and over, per person aged 15 to 64.

    NaN unless age groups begin at both 15 and 65.
    """
    ages = np.arange(len(population)) * step
    young, old = population[ages < 15].sum(axis=0), population[ages >= 65].sum(axis=0)
    working = population[(ages >= 15) & (ages < 65)].sum(axis=0)
    working = np.where((working > 0) & (15 in ages and 65 in ages), working, np.nan)
    return young / working, old / working


def total_dependency(population: Array, step: float) -> Array:
    """The sum of both dependency ratios."""
    young, old = dependency_ratios(population, step)
    return np.asarray(young + old)


def summed_deviation(first: Array, second: Array) -> Array:
    """Σ |difference of shares| between two structures: twice Keyfitz's Δ."""
    return np.asarray(np.abs(composition(first) - composition(second)).sum(axis=0))
