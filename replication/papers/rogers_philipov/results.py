"""The paper's tables, computed for any urban and rural population.

The numbers of Tables 1 to 3 are computed for many populations at once, because the rounding tests
need a hundred slightly different ones. They are arrays [population, row, column].
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.linalg import matrix_power

from replication.analysis import projection
from replication.analysis.population import Population, system_of
from replication.errors import InputError
from replication.models import birthplace, structure
from replication.models.blocks import Array
from replication.models.lifetable import LifeTable
from replication.models.multiregional import MultiregionalRates
from replication.papers.rogers_philipov.inputs import (
    REGIONS,
    SCHEDULES,
    YEARS,
    Crude,
    Inputs,
    age_groups,
    in_thousands,
    rates_of,
    schedules,
    steps_in,
    ussr,
    with_schedules,
)

MODELS = ("Uniregional", "Biregional")
PLACES = (*REGIONS, "USSR")
GROUPS = ("Urban natives", "Urban aliens", "Rural aliens", "Rural natives")
# The rows of Tables 1 and 2 that sum up a projection.
TOTAL, SHARE, MEAN_AGE, GROWTH = (
    ("All ages", name) for name in ("Thousands", "Share of the nation", "Mean age", "Growth rate")
)

_SCHEDULES = pd.MultiIndex.from_product([REGIONS, SCHEDULES])
_MODELS_AND_PLACES = pd.MultiIndex.from_product([MODELS, PLACES])
_LIVES = pd.MultiIndex.from_product([REGIONS, ["years", "share", "mean age"]])
_STATUSES = ["Residents", "Stayers", "Returners", "Old aliens", "New aliens"]


def with_total(people: Array) -> Array:
    """Each region's people, along the last axis, and then their sum."""
    return np.concatenate([people, people.sum(axis=-1, keepdims=True)], axis=-1)


# The models without age


def crude_projections(crude: Crude) -> pd.DataFrame:
    """The projections to 1971 and 1980 in the paper's section "Bias and inconsistency".

    They are in millions of people, by year and method (rows) and region (columns).
    """
    (urban, _), nation = crude.uniregional(10), crude.national(10)
    rows = {
        ("1971", "uniregional"): with_total(crude.uniregional(1)),
        ("1971", "biregional"): with_total(crude.biregional(1)),
        ("1980", "uniregional"): with_total(crude.uniregional(10)),
        ("1980", "rural as a residual"): np.array([urban, nation - urban, nation]),
        ("1980", "biregional"): with_total(crude.biregional(10)),
    }
    return pd.DataFrame(rows, PLACES).T


def figure2_parts(crude: Crude) -> dict[str, tuple[Array, Array, Sequence[str]]]:
    """Each part's annual matrix, its millions of people in 1970, and the names of their groups."""
    return {
        "A": (crude.birthplace_matrix, crude.by_birthplace, GROUPS),
        "B": (crude.matrix, crude.population, REGIONS),
        "C": (crude.survival_matrix, crude.population * [0, 1], REGIONS),
    }


def matrix_product(crude: Crude, part: str, years: int = YEARS) -> pd.DataFrame:
    """One part of Figure 2: the matrix for so many years, and the millions that it projects."""
    matrix, start, groups = figure2_parts(crude)[part]
    power = matrix_power(matrix, years)
    return pd.DataFrame(power, list(groups), list(groups)).assign(Millions=power @ start)


# The models with age


def appendix_b(population: Population) -> pd.DataFrame:
    """Appendix B: a population and its rates by age, with their totals.

    Parameters
    ----------
    population
        Urban and rural people, with annual rates. If their unit is unknown, it is taken to be
        thousands.

    Returns
    -------
    pandas.DataFrame
        Columns by region and schedule. People are in thousands, and rates are per person a year.
        The last row has the total population and the crude rates.
    """
    given, weights = schedules(population), structure.composition(population.counts)
    people = in_thousands(population) * population.counts
    columns = [np.vstack([people, people.sum(axis=0)])]
    for name in list(SCHEDULES.values())[1:]:
        columns.append(np.vstack([given[name], (weights * given[name]).sum(axis=0)]))
    return pd.DataFrame(
        np.stack(columns, axis=-1).reshape(len(people) + 1, -1),
        pd.Index([*age_groups(population), "Total"], name="Age"),
        _SCHEDULES.copy(),
    )


def _stacked(populations: Sequence[Population]) -> MultiregionalRates:
    """The rates of all the populations, along a new first axis."""
    each: list[Any] = [population.rates for population in populations]
    arrays = {name: np.stack([getattr(rates, name) for rates in each]) for name in each[0].arrays()}
    stacked: MultiregionalRates = replace(each[0], **arrays)
    return stacked


def _projected(populations: Sequence[Population], years: int, unit: float) -> Array:
    """The rows of Tables 1 and 2, with a column for each region and one for the nation."""
    first = populations[0]
    steps, step = steps_in(years, first), first.step_years
    if len(populations) == 1:
        # A user's population may have two sexes or immigrants, which a batch has not.
        path = projection.people(system_of(first), years)[:, None]
    else:
        start = np.stack([population.counts for population in populations])
        path = _stacked(populations).leslie().project(start, steps)
    # From here on, age is the first axis.
    before, after = unit * with_total(path[-2:]).swapaxes(1, 2)
    total = after.sum(axis=0)
    # A population that has died out has no share and no growth rate.
    alive = np.where(total > 0, total, np.nan)
    growth = structure.growth_rate(alive / before.sum(axis=0), step)
    mean_age = structure.mean_age(after.reshape(len(after), -1), step).reshape(total.shape)
    summary = [total, total / alive[:, -1:], mean_age, growth]
    return np.stack([*after, *structure.composition(after), *summary], axis=1)


@cache
def _rows(*ages: str) -> pd.Index:
    by_age = [(part, age) for part in ("Thousands", "Share") for age in ages]
    return pd.MultiIndex.from_tuples([*by_age, TOTAL, SHARE, MEAN_AGE, GROWTH])


@np.errstate(invalid="ignore")
def weighted_growth(totals: Array, rates: Array) -> Array:
    """The mean of the regions' growth rates (the last axis), weighted by their final sizes."""
    return np.asarray((totals * rates).sum(axis=-1) / totals.sum(axis=-1))


def table1_numbers(populations: Sequence[Population], years: int, weighted: bool = False) -> Array:
    """The numbers of :func:`two_regions`."""
    apart, unit = [each.uniregional() for each in populations], in_thousands(populations[0])
    models = [_projected(model, years, unit) for model in (apart, populations)]
    if weighted:
        for numbers in models:
            totals, growth = numbers[:, -4], numbers[:, -1]
            growth[:, -1] = weighted_growth(totals[:, :-1], growth[:, :-1])
    return np.concatenate(models, axis=-1)


def two_regions(population: Population, years: int = YEARS, weighted: bool = False) -> pd.DataFrame:
    """Table 1, by model and place. If `weighted`, national growth is the mean of the regions'."""
    rates_of(population)
    (numbers,) = table1_numbers([population], years, weighted)
    return pd.DataFrame(numbers, _rows(*age_groups(population)), _MODELS_AND_PLACES)


def table2_numbers(populations: Sequence[Population], years: int) -> Array:
    """The numbers of :func:`one_region`."""
    merged = [population.aggregate() for population in populations]
    return _projected(merged, years, in_thousands(populations[0]))[..., -1:]


def one_region(population: Population, years: int = YEARS) -> pd.DataFrame:
    """Table 2: the same rows as Table 1, for a nation whose regions were merged beforehand."""
    (numbers,) = table2_numbers([population], years)
    return pd.DataFrame(numbers, _rows(*age_groups(population)), ["USSR"])


def _by_status(table: LifeTable, step: float, by: str) -> Array:
    by_birth, rows = birthplace.statuses(table), []
    for here, there in ((0, 1), (1, 0)):
        # The aliens who live in one region were born in the other.
        natives, aliens = by_birth[:, :2, here], by_birth[:, 2:, here if by == "birth" else there]
        lived = np.column_stack([natives.sum(axis=1) + aliens.sum(axis=1), natives, aliens])
        total = lived.sum(axis=0)
        rows += [total, total / total[0], structure.mean_age(lived, step)]
    return np.array(rows)


def table3_numbers(populations: Sequence[Population]) -> Array:
    """The numbers of :func:`table3`, by region of birth."""
    batch = _stacked(populations).life_table()
    tables = map(LifeTable, batch.transition, batch.exposure, batch.survivorship)
    return np.array([_by_status(table, populations[0].step_years, "birth") for table in tables])


def table3(population: Population, by: Literal["birth", "residence"] = "birth") -> pd.DataFrame:
    """Table 3: the life table's population, by whether and when its members have moved.

    Parameters
    ----------
    population
        Urban and rural people, with annual rates. Only mortality and migration count.
    by
        Whether the rows are regions of birth, as the paper's numbers are, or of residence, as
        its heading says.

    Returns
    -------
    pandas.DataFrame
        For each region, the person-years per birth, their shares, and their mean age in years.
    """
    if by not in ("birth", "residence"):
        raise InputError(f"by must be 'birth' or 'residence', not {by!r}.")
    system_of(population).gross("Table 3")
    numbers = _by_status(rates_of(population).life_table(), population.step_years, by)
    return pd.DataFrame(numbers, _LIVES.copy(), _STATUSES)


def biases(population: Population, crude: Crude, years: int = YEARS) -> pd.DataFrame:
    """How far each simpler projection lies from the biregional one by age.

    Parameters
    ----------
    population
        Urban and rural people, with annual rates.
    crude
        The same people without age.
    years
        The length of the projections.

    Returns
    -------
    pandas.DataFrame
        The excess in millions, by simplification (rows) and region (columns).
    """
    first: Any = two_regions(population, years) / 1000
    second: Any = one_region(population, years) / 1000
    rows = {
        "Aggregating ages": pd.Series(with_total(crude.biregional(years)), PLACES),
        "Aggregating regions": second.loc[TOTAL],
        "Decomposition": first["Uniregional"].loc[TOTAL],
    }
    return pd.DataFrame(rows, PLACES).sub(first["Biregional"].loc[TOTAL], axis=0).T


def biases_by_rule(inputs: Inputs) -> pd.DataFrame:
    """The national column of :func:`biases`, under each rule for the oldest age group."""
    columns = {}
    for rule in ("rogers", "pooled"):
        population = with_schedules(ussr(rule), schedules(inputs.population))
        columns[rule] = biases(population, inputs.crude, inputs.years)["USSR"]
    return pd.DataFrame(columns)


def soviet_totals() -> dict[str, float]:
    """The millions of people in the USSR of 2000, as every summary of the book quotes them.

    ``bias`` is what the ``uniregional`` projection has more than the ``biregional`` one.
    """
    thousands: Any = two_regions(ussr()).loc[TOTAL]
    net, gross = (float(thousands[model, "USSR"]) / 1000 for model in MODELS)
    return {"biregional": gross, "uniregional": net, "bias": net - gross}
