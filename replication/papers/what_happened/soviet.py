"""Rogers and Philipov's inputs and projections against the Soviet censuses of 1970 and 1979."""

from collections.abc import Mapping
from itertools import pairwise
from typing import cast

import numpy as np
import pandas as pd

from replication.analysis.population import Population
from replication.errors import ModelError
from replication.models.blocks import Array
from replication.models.multiregional import MultiregionalRates
from replication.papers.what_happened.regional import cohorts
from replication.papers.what_happened.shares import by_difference

SECTORS = ("urban", "rural")
# The census of January 1979 lies this far along the step from January 1975 to January 1980.
_PART_OF_STEP = 0.8
_NAMES = {
    "gross": "biregional",
    "net_rates": "uniregional",
    "net_numbers": "net numbers",
    "none": "no migration",
}


def soviet_projections(population: Population, years: int = 30) -> dict[str, pd.DataFrame]:
    """Rogers and Philipov's two projections of a population, and two baselines.

    ``biregional`` uses gross flows, and ``uniregional`` net rates. ``net numbers`` adds in every
    step what migration adds to each age and sector in the first one, and ``no migration`` adds
    nothing. Each is a table like that of :meth:`Population.project`.
    """
    runs = population.compare(years)
    if "net_rates" not in runs.index:
        raise ModelError("these rates give no uniregional projection.")
    return {name: pd.DataFrame(runs.loc[method]) for method, name in _NAMES.items()}


def shares_1979(population: Population) -> dict[str, float]:
    """The percent urban by each projection, and if the growth difference of 1970 stays or fades."""
    runs = soviet_projections(population, 10)
    found = {name: _percent_urban(in_1979(run)) for name, run in runs.items()}
    rates, people = cast("MultiregionalRates", population.rates), population.counts
    leaving = (people * rates.migration.sum(axis=1)).sum(axis=0)
    gained = (people * (rates.fertility - rates.death)).sum(axis=0) + leaving[::-1] - leaving
    urban, rural = gained / people.sum(axis=0)
    share = _percent_urban(people) / 100
    return found | {
        "growth difference": 100 * by_difference(share, urban - rural, 9),
        "fading difference": 100 * by_difference(share, urban - rural, 9, fading=True),
    }


def _percent_urban(people: Array) -> float:
    return float(100 * people[:, 0].sum() / people.sum())


def in_1979(projection: pd.DataFrame) -> Array:
    """People by cohort and sector in January 1979, on straight lines from 1975 to 1980.

    The cohorts are the age groups of 1980, so they are aged 0–3, 4–8 and so on.
    """
    before, after = (projection.xs(year).to_numpy() for year in (5, 10))
    # The youngest cohort had not been born in 1975.
    before = np.vstack([np.zeros_like(before[0]), cohorts(before)])
    return np.asarray(before + _PART_OF_STEP * (after - before))


def _by_cell(columns: Mapping[str, Array], ages: list[int]) -> pd.DataFrame:
    labels = [*(f"{age}-{end - 1}" for age, end in pairwise(ages)), f"{ages[-1]}+"]
    cells = pd.MultiIndex.from_product([SECTORS, labels], names=["sector", "ages"])
    return pd.DataFrame({name: values.T.ravel() for name, values in columns.items()}, cells)


def input_errors(population: Population, census: Array) -> pd.DataFrame:
    """The paper's people of 1970 less the census's, which are by single age and sector."""
    excess = population.counts - np.add.reduceat(census, population.ages)
    return _by_cell({"excess": excess}, population.ages)


def census_scores(
    projections: Mapping[str, pd.DataFrame], census: Array
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Against the census of 1979: each projection's scores, and its percent error in each cell."""
    ages = [max(age - 1, 0) for age in projections["biregional"].index.unique("age")]
    truth = np.add.reduceat(census, ages)
    runs = {name: in_1979(run) for name, run in projections.items()}
    scores = {
        name: {
            "percent_urban": _percent_urban(people),
            "national": 100 * (people.sum() / truth.sum() - 1),
        }
        for name, people in (runs | {"census": truth}).items()
    }
    errors = {name: 100 * (people / truth - 1) for name, people in runs.items()}
    return pd.DataFrame(scores).T.rename_axis("method"), _by_cell(errors, ages)
