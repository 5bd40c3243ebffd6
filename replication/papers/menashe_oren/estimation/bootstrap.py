"""The migration model fitted again to samples of countries: drawn at random, or all but one."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice

import numpy as np
import pandas as pd

from replication.errors import ModelError
from replication.models.blocks import Array
from replication.papers.menashe_oren.estimation.refit import CELLS, FLOWS, Fit
from replication.papers.menashe_oren.estimation.resampled import PER

DRAWS = 200
SEED = 2024
_ATTEMPTS_PER_DRAW = 20

# How many times each census counts, and the coefficients that this gives.
Sample = tuple[Array, Array]


def _solved(fit: Fit, times: Array) -> Iterator[Sample]:
    """The sample, unless it leaves a period without a census or cannot be fitted."""
    if set(fit.censuses["period"].to_numpy()[times > 0]) == set(fit.periods):
        with suppress(ModelError):
            yield times, fit.solve(times)


def samples(fit: Fit, draws: int) -> dict[str, Sample]:
    """The bootstrap's draws by number, and then the samples that omit a country, by its name.

    A draw takes as many countries as there are, with replacement, and each with all its censuses.
    Only two countries of each continent have a census before 1985. A draw that has neither is
    replaced, because it says nothing about that period.
    """
    country, names = pd.factorize(fit.censuses.index.get_level_values("country"))
    size, random = len(names), np.random.default_rng([SEED, *fit.continent.encode()])
    picks = random.integers(size, size=(_ATTEMPTS_PER_DRAW * draws, size))
    usable = (s for row in picks for s in _solved(fit, np.bincount(row, minlength=size)[country]))
    found = {str(number): sample for number, sample in enumerate(islice(usable, draws), 1)}
    if len(found) < draws:
        raise ModelError(f"{fit.continent} has too few countries to resample. Give the whole file.")
    return found | {n: s for i, n in enumerate(names) for s in _solved(fit, 1 * (country != i))}


def _stored(fit: Fit) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each sample's first-period rates at its mean percent urban, and what gives all the others."""
    found = samples(fit, DRAWS)
    times, coefficients = map(np.array, zip(*found.values(), strict=True))
    levels, linear, square, later = np.split(
        coefficients, len(CELLS) + len(FLOWS) * np.arange(3), axis=1
    )
    slopes = {}
    for period in (None, *fit.periods):
        name = f"percent_urban_{period}" if period else "percent_urban"
        slopes[name] = np.array([fit.mean_percent_urban(period, counted) for counted in times])
    slopes |= {f"period_{p}": effect for p, effect in zip(fit.periods[1:], later.T, strict=True)}
    for i, (sector, way) in enumerate(FLOWS):
        slopes |= {f"{sector}_{way}_linear": linear[:, i], f"{sector}_{way}_square": square[:, i]}
    share = slopes["percent_urban"][:, None] / 100
    stage = (linear * share + square * share**2).repeat(len(CELLS) // len(FLOWS), axis=1)
    rates = pd.DataFrame(PER * np.exp(levels + stage).T, CELLS, pd.Index(found, name="sample"))
    rows = pd.DataFrame(rates.unstack("age").stack("sample", future_stack=True))
    rows = rows.reorder_levels(["sample", "sex", "sector", "direction"])
    return (
        rows.round().astype(int).add_prefix("age_").rename_axis(columns=None),
        pd.DataFrame(slopes, list(found)).round(4) + 0.0,
    )


def tables(fits: Mapping[tuple[str, str], Fit]) -> dict[str, pd.DataFrame]:
    """The two tables that hold every sample's model, by fit and continent."""
    found = {key: _stored(fit) for key, fit in fits.items()}
    names = ("resampled_rates", "resampled_slopes")
    return {name: pd.concat({k: v[i] for k, v in found.items()}) for i, name in enumerate(names)}
