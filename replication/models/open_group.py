"""The open age group of a population that is not stationary.

A life table gives those who enter the group 1/m more years, where m is its death rate. But a
growing group is younger than a stationary one, so its m is lower, and 1/m is too long. Every array
here has one value for each population.
"""

import numpy as np

from replication.models.blocks import Array
from replication.models.intervals import GOMPERTZ_SLOPE


def growth_rate(entering: Array, death: Array, width: float) -> Array:
    """The group's annual growth r: its entry rate less its death rate. At most ±0.1.

    `entering` is the entry rate if the group below, `width` years wide, were stationary. Those who
    enter were born half that width before its average member, so they are fewer by exp(−r·width/2).
    """
    growth = np.linspace(-0.1, 0.1, 401)[:, None]
    mismatch = entering * np.exp(-growth * width / 2) - death - growth
    return np.asarray(growth[np.abs(mismatch).argmin(axis=0), 0])


def years_left(death: Array, growth: Array) -> Array:
    """Life expectancy on entering a stable open group with this death rate and this growth.

    Mortality follows a Gompertz curve, at the level that gives the group's death rate.
    """
    width = 0.25
    years = np.arange(width / 2, 120, width)
    levels = np.geomspace(1e-5, 2, 200)
    force = np.outer(np.exp(GOMPERTZ_SLOPE * years), levels)
    alive = np.exp(-(force - levels) / GOMPERTZ_SLOPE)
    cohort_size = np.exp(-np.outer(growth, years))
    rates = (cohort_size @ (force * alive)) / (cohort_size @ alive)
    expectancy = width * alive.sum(axis=0)
    return np.array([np.interp(m, row, expectancy) for m, row in zip(death, rates, strict=True)])
