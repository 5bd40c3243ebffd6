"""Fit a model of the urban share to one decade, and run it forward.

With equal natural increase in both sectors, the share urban p obeys dp/dt = o_r·(1 − p) − o_u·p.
Keyfitz's model is the case o_u = 0.
"""

import math
from collections.abc import Iterable, Sequence

import pandas as pd

from replication.errors import InputError

DECADE = 10
# Ledent's urban out-migration rate for India; his Soviet one is 0.011.
RETURN_RATE = 0.01
MODELS = ("No change", "Growth difference", "Keyfitz", "Rogers")
# The years in which the fading growth difference halves.
HALF_LIFE = 20

# Rural and urban out-migration, per person a year.
Flows = tuple[float, float]


def share_after(share: float, outmigration: float, return_rate: float, years: float) -> float:
    """The share urban some years on."""
    pace = outmigration + return_rate
    span = -math.expm1(-pace * years) / pace if pace else years
    return share + (outmigration - pace * share) * span


def fit_outmigration(first: float, second: float, return_rate: float) -> float:
    """The rural out-migration rate that takes the share from `first` to `second` in a decade.

    It is zero where the share fell faster than return migration alone would take it.
    """
    from scipy.optimize import brentq

    def miss(rate: float) -> float:
        return share_after(first, rate, return_rate, DECADE) - second

    if miss(0) >= 0:
        return 0.0
    high = 1.0
    while miss(high) < 0:
        high *= 2
    return float(brentq(miss, 0, high, xtol=1e-14))


def fit(first: float, second: float, return_rates: Iterable[float]) -> tuple[float, list[Flows]]:
    """The decade's urban less rural growth rate, and its flows at each return rate."""
    difference = math.log(second / (1 - second) * (1 - first) / first) / DECADE
    return difference, [(fit_outmigration(first, second, back), back) for back in return_rates]


def by_difference(share: float, difference: float, years: float, fading: bool = False) -> float:
    """The share urban some years on, if the urban less the rural growth rate stays or fades."""
    if fading:
        years = HALF_LIFE / math.log(2) * (1 - 2 ** (-years / HALF_LIFE))
    return share / (share + (1 - share) * math.exp(-difference * years))


def projections(share: float, difference: float, flows: list[Flows], years: float) -> list[float]:
    """The share urban some years on: unchanged, by the growth difference, and by each pair."""
    logistic = by_difference(share, difference, years)
    return [share, logistic, *(share_after(share, *pair, years) for pair in flows)]


def hindcast(
    first: float, second: float, years: Sequence[float], return_rate: float = RETURN_RATE
) -> pd.DataFrame:
    """Project the percent urban from two estimates ten years apart, by four models.

    Natural increase is taken to be the same in both sectors. Rural out-migration is fitted to the
    decade, and is never negative.

    Parameters
    ----------
    first, second
        Percent urban at the start and at the end of the decade.
    years
        Years after the second estimate.
    return_rate
        The urban out-migration rate assumed in Rogers's model, per person a year.

    Returns
    -------
    pandas.DataFrame
        Percent urban by year (rows) and model (columns): ``No change``, a constant urban–rural
        ``Growth difference``, ``Keyfitz`` and ``Rogers``.
    """
    if not (0 < first < 100 and 0 < second < 100):
        raise InputError(f"a percent urban lies between 0 and 100, not {first} and {second}.")
    if not all(0 <= value < math.inf for value in (return_rate, *years)):
        raise InputError("the return rate and the years must be numbers, zero or more.")
    start, share = first / 100, second / 100
    difference, rates = fit(start, share, (0, return_rate))
    rows = [projections(share, difference, rates, t) for t in years]
    return 100 * pd.DataFrame(rows, pd.Index(years, name="years"), list(MODELS))
