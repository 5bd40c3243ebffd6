"""The measures of migration that Menashe-Oren and Bocquier define."""

import numpy as np

from replication.errors import ModelError
from replication.models.blocks import Array
from replication.models.structure import total_dependency


def rate_from_person_years(stayers: Array, left: Array, arrived: Array, years: float) -> Array:
    """Departures per person-year at risk, when every move happens in mid-interval.

    `arrived` includes arrivals from abroad. For the in-migration rate, swap `left` and `arrived`.
    """
    person_years = years * (stayers + (left + arrived) / 2)
    if np.any(person_years <= 0):
        raise ModelError("a migration rate needs some person-years at risk.")
    return np.asarray(left / person_years)


def flat_five_year(migrants: Array, years: float) -> Array:
    """Migrants counted over 1, 2.5 or 5 years, scaled in proportion to five."""
    if years <= 0:
        raise ModelError("the reference period must be longer than zero years.")
    return np.asarray(migrants * 5 / years)


def migrant_dependency_ratio(migrants: Array, step: float = 5) -> Array:
    """Migrants under 15 or of 65 and over, per migrant aged 15 to 64."""
    return total_dependency(migrants, step)


def migrant_sex_ratio(men: Array, women: Array) -> Array:
    """Male per female migrant; NaN where no woman migrates."""
    return np.asarray(men / np.where(women > 0, women, np.nan))


def under_five_rate(mothers: Array, weights: Array, share: float, children: float) -> float:
    """Equation 1: share · Σ weights · mothers / (2 · children · 5).

    `mothers` and `weights` run over the childbearing ages, `share` is the child's sex's part of
    births, and `children` the population aged 0–4.
    """
    if children <= 0:
        raise ModelError("the under-five rate needs some children.")
    return float(share * (weights * mothers).sum() / (2 * children * 5))
