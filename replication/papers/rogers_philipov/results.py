"""Appendix B, Tables 1 to 3, Figure 2 and the projections without age, in the paper's layout.

The tables by age are computed for many populations at once, because the rounding tests need them
for a hundred slightly different ones.
"""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise, product
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.linalg import matrix_power

from replication.analysis.population import Population
from replication.claims.exhibit import Exhibit, Interpretation
from replication.errors import InputError
from replication.models import birthplace, structure
from replication.models.blocks import Array
from replication.models.lifetable import LifeTable
from replication.models.multiregional import MultiregionalRates
from replication.papers.rogers_philipov.inputs import (
    REGIONS,
    SCHEDULES,
    START,
    YEARS,
    Crude,
    Inputs,
    rates_of,
    schedules,
    steps_in,
    ussr,
)

# A table's cells by row and column. Each cell has one value for each population.
Cells = dict[tuple[Hashable, Hashable], Array]
Populations = Sequence[Population]

MODELS = ("Uniregional", "Biregional")
PLACES = (*REGIONS, "USSR")
GROUPS = ("Urban natives", "Urban aliens", "Rural aliens", "Rural natives")
WEIGHTED_MEAN = "Weighted mean of the regional rates"

_MEASURES = ("Thousands", "Share")
_STATUSES = tuple(name.replace("_", " ").capitalize() for name in birthplace.STATUSES)
_SUMMARIES = ("Total", "Total, USSR", "Mean age", "Mean age, USSR", "Growth rate")
_NATIONAL_GROWTH = "Growth rate, USSR"
_TABLE3_WORDS = {
    "Urban": "Urban-born",
    "Rural": "Rural-born",
    "Residents": "All",
    "years": "Years",
    "share": "Share",
    "mean age": "Mean age",
}


def _frame(
    values: Any, rows: Iterable[Hashable], columns: Iterable[Hashable], corner: str | None = None
) -> pd.DataFrame:
    return pd.DataFrame(values, pd.Index(list(rows), name=corner), pd.Index(list(columns)))


def _first(
    cells: Cells, rows: Iterable[Hashable], columns: Iterable[Hashable], corner: str | None = None
) -> pd.DataFrame:
    """The first population's table, with NaN where the paper leaves a blank."""
    rows, columns = list(rows), list(columns)
    values = [[cells.get((row, column), [np.nan])[0] for column in columns] for row in rows]
    return _frame(values, rows, columns, corner)


def _ages(population: Population) -> list[str]:
    ages = population.ages
    return [*(f"{age}–{end - 1}" for age, end in pairwise(ages)), f"{ages[-1]}+"]


def _by_age(population: Population, column: Hashable, values: Array) -> Cells:
    return {(age, column): row for age, row in zip(_ages(population), values, strict=True)}


def _batch(populations: Populations) -> MultiregionalRates:
    """The rates of all the populations, along a new first axis."""
    each: list[Any] = [population.rates for population in populations]
    # A batch has NaN where the rates of one population alone would raise a clear error.
    each[0].life_table()
    arrays = {name: np.stack([getattr(rates, name) for rates in each]) for name in each[0].arrays()}
    batch: MultiregionalRates = replace(each[0], **arrays)
    return batch


def last_two(populations: Populations, years: int) -> Array:
    """People [time, region, age, population] one step before the end, and at the end."""
    counts = np.stack([population.counts for population in populations])
    path = _batch(populations).leslie().project(counts, steps_in(years, populations[0]))
    return np.asarray(path[-2:].swapaxes(1, 3))


def _growth(before: Array, after: Array, step: float) -> Array:
    alive = np.where(after.any(axis=0), after.sum(axis=0), np.nan)
    return structure.growth_rate(alive / before.sum(axis=0), step)


def appendix_b_cells(populations: Populations) -> Cells:
    """The cells of :func:`appendix_b`."""
    cells: Cells = {}
    each = [schedules(population) for population in populations]
    columns = {name: np.array([one[name] for one in each]).T for name in SCHEDULES.values()}
    for (i, region), (label, name) in product(enumerate(REGIONS), SCHEDULES.items()):
        values = columns[name][i]
        weights = 1 if name == "population" else structure.composition(columns["population"][i])
        cells |= _by_age(populations[0], (region, label), values)
        cells["Total", (region, label)] = (weights * values).sum(axis=0)
    return cells


def appendix_b(population: Population) -> pd.DataFrame:
    """Appendix B: a population and its rates by age, with their totals.

    Parameters
    ----------
    population
        Urban and rural people, with annual rates.

    Returns
    -------
    pandas.DataFrame
        Columns by region and schedule. People are in the population's unit, and rates are per
        person a year. The last row has the total population and the crude rates.
    """
    cells = appendix_b_cells([population])
    return _first(cells, [*_ages(population), "Total"], product(REGIONS, SCHEDULES), "Age")


# A population that has died out has no shares, mean age or growth rate.
@np.errstate(invalid="ignore")
def table1_cells(populations: Populations, years: int) -> Cells:
    """The cells of :func:`table1`."""
    cells: Cells = {}
    step = rates_of(populations[0]).step
    apart = [population.uniregional() for population in populations]
    for model, run in zip(MODELS, (apart, populations), strict=True):
        before, after = last_two(run, years)
        nation = after.sum(axis=0)
        for region, earlier, people in zip(REGIONS, before, after, strict=True):
            size, share = ((model, measure, region) for measure in _MEASURES)
            cells |= _by_age(populations[0], size, people)
            cells |= _by_age(populations[0], share, structure.composition(people))
            cells["Total", size] = people.sum(axis=0)
            cells["Total", share] = people.sum(axis=0) / nation.sum(axis=0)
            cells["Mean age", share] = structure.mean_age(people, step)
            cells["Growth rate", size] = _growth(earlier, people, step)
        size, share = ((model, measure, "Urban") for measure in _MEASURES)
        cells["Total, USSR", size] = nation.sum(axis=0)
        cells["Mean age, USSR", share] = structure.mean_age(nation, step)
        cells[_NATIONAL_GROWTH, size] = _growth(before.sum(axis=0), nation, step)
    return cells


def table1(population: Population, years: int = YEARS) -> pd.DataFrame:
    """Table 1: a population projected by net rates and by gross flows.

    Parameters
    ----------
    population
        Urban and rural people, with annual rates.
    years
        The length of the projection.

    Returns
    -------
    pandas.DataFrame
        Columns by model, measure and region. People are in the population's unit, shares are
        fractions, and mean ages are in years. Growth is the annual rate of the last step.
        The paper sets a national figure across both regions; here it is in the first column.
    """
    cells = table1_cells([population], years)
    rows = [*_ages(population), *_SUMMARIES, _NATIONAL_GROWTH]
    return _first(cells, rows, product(MODELS, _MEASURES, REGIONS), "Age")


def mean_growth_cells(first: Any) -> Cells:
    """The cells of :func:`mean_growth`, from Table 1 as anything indexed by row and column."""

    def mean(model: str) -> Array:
        rates, totals = (
            [first[row, (model, "Thousands", region)] for region in REGIONS]
            for row in ("Growth rate", "Total")
        )
        return np.atleast_1d(np.average(rates, axis=0, weights=totals))

    return {(_NATIONAL_GROWTH, (model, "Thousands", "Urban")): mean(model) for model in MODELS}


def mean_growth(table: pd.DataFrame) -> pd.DataFrame:
    """Table 1's last row as the mean of the regional growth rates, weighted by final size.

    Parameters
    ----------
    table
        What :func:`table1` returns.

    Returns
    -------
    pandas.DataFrame
        One row of annual rates, under the labels of Table 1's national growth rates.
    """
    cells = mean_growth_cells(table.loc)
    return _first(cells, [_NATIONAL_GROWTH], (column for _, column in cells))


@np.errstate(invalid="ignore")
def table2_cells(populations: Populations, years: int) -> Cells:
    """The cells of :func:`table2`."""
    step = populations[0].step_years
    (before,), (people,) = last_two([population.aggregate() for population in populations], years)
    return {
        **_by_age(populations[0], "Thousands", people),
        **_by_age(populations[0], "Share", structure.composition(people)),
        ("Total", "Thousands"): people.sum(axis=0),
        ("Mean age", "Share"): structure.mean_age(people, step),
        ("Growth rate", "Share"): _growth(before, people, step),
    }


def table2(population: Population, years: int = YEARS) -> pd.DataFrame:
    """Table 2: a population projected with its regions merged beforehand.

    Parameters
    ----------
    population
        People with annual rates. Each age's national rates are weighted by its people.
    years
        The length of the projection.

    Returns
    -------
    pandas.DataFrame
        People and their shares by age, and the summary rows, in the units of :func:`table1`.
    """
    rows = [*_ages(population), "Total", "Mean age", "Growth rate"]
    return _first(table2_cells([population], years), rows, _MEASURES, "Age")


def table3_cells(populations: Populations, by: str = "birth") -> Cells:
    """The cells of :func:`table3`."""
    cells: Cells = {}
    step = rates_of(populations[0]).step
    batch = _batch(populations).life_table()
    tables = map(LifeTable, batch.transition, batch.exposure, batch.survivorship)
    by_birth = np.array([birthplace.statuses(table) for table in tables]).T
    born_in = {
        region: dict(zip(_STATUSES, years, strict=True))
        for region, years in zip(REGIONS, by_birth, strict=True)
    }
    for region, other in (REGIONS, REGIONS[::-1]):
        lived = dict(born_in[region])
        if by == "residence":
            # The aliens who live in one region were born in the other.
            lived |= {status: born_in[other][status] for status in ("Old aliens", "New aliens")}
        lived["Residents"] = everyone = np.sum(list(lived.values()), axis=0)
        for status, years in lived.items():
            cells[(region, "years"), status] = years.sum(axis=0)
            cells[(region, "share"), status] = years.sum(axis=0) / everyone.sum(axis=0)
            cells[(region, "mean age"), status] = structure.mean_age(years, step)
    return cells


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
    rows = product(REGIONS, ("years", "share", "mean age"))
    return _first(table3_cells([population], by), rows, ("Residents", *_STATUSES))


def soviet_totals() -> dict[str, float]:
    """The millions of people in the USSR of 2000, as every summary of the book quotes them.

    ``bias`` is what the ``uniregional`` projection has more than the ``biregional`` one.
    """
    thousands = table1(ussr()).loc["Total, USSR"]
    gross, net = (float(thousands[model, "Thousands", "Urban"]) / 1000 for model in MODELS[::-1])
    return {"biregional": gross, "uniregional": net, "bias": net - gross}


def with_total(people: Array) -> Array:
    """Each region's people, and their sum."""
    return np.append(people, people.sum())


def biases(population: Population, crude: Crude, years: int = YEARS) -> pd.DataFrame:
    """How far each simpler projection lies from the biregional one by age.

    Parameters
    ----------
    population
        Urban and rural people in thousands, with annual rates.
    crude
        The same people without age.
    years
        The length of the projections.

    Returns
    -------
    pandas.DataFrame
        The excess in millions, by simplification (rows) and region (columns).
    """
    rates_of(population)
    standard, national, net = (
        with_total(last_two([model], years)[-1].sum(axis=(1, 2))) / 1000
        for model in (population, population.aggregate(), population.uniregional())
    )
    rows = {
        "Aggregating ages": with_total(crude.biregional(years)),
        "Aggregating regions": np.array([np.nan, np.nan, national[-1]]),
        "Decomposition": net,
    }
    return _frame(np.array(list(rows.values())) - standard, rows, PLACES)


def crude_projections(crude: Crude) -> pd.DataFrame:
    """The projections to 1971 and 1980 in the paper's section "Bias and inconsistency".

    Parameters
    ----------
    crude
        Two regions without age.

    Returns
    -------
    pandas.DataFrame
        Millions of people, by year and method (rows) and region (columns).
    """
    (urban, _), nation = crude.uniregional(10), crude.national(10)
    rows = {
        ("1971", "uniregional"): with_total(crude.uniregional(1)),
        ("1971", "biregional"): with_total(crude.biregional(1)),
        ("1980", "uniregional"): with_total(crude.uniregional(10)),
        ("1980", "rural as a residual"): np.array([urban, nation - urban, nation]),
        ("1980", "biregional"): with_total(crude.biregional(10)),
    }
    return _frame(list(rows.values()), rows, PLACES)


def figure2(crude: Crude, years: int = YEARS) -> dict[str, pd.DataFrame]:
    """Figure 2: three projections, each as a population times a power of an annual matrix.

    Parameters
    ----------
    crude
        Two regions without age.
    years
        The power. With 1, part A is the matrix form of the paper's equation 7.

    Returns
    -------
    dict of str to pandas.DataFrame
        ``A`` is by residence and birthplace, ``B`` by residence, and ``C`` follows the survivors
        of the rural population. The first column is the matrix times the last, both in millions.
    """
    parts = {
        "A": (crude.birthplace_matrix, crude.by_birthplace, GROUPS),
        "B": (crude.matrix, crude.population, REGIONS),
        "C": (crude.survival_matrix, crude.population * [0, 1], REGIONS),
    }
    tables = {}
    for name, (matrix, start, groups) in parts.items():
        power = matrix_power(matrix, years)
        columns = (f"In {START + years}", *groups, f"In {START}")
        tables[name] = _frame(np.column_stack([power @ start, power, start]), groups, columns)
    return tables


def _table1(inputs: Inputs, weighted: bool = False) -> pd.DataFrame:
    table = table1(inputs.population, inputs.years)
    if weighted:
        table.update(mean_growth(table))
    return table


def _figure2(part: str, inputs: Inputs) -> pd.DataFrame:
    return figure2(inputs.crude, inputs.years)[part]


EXHIBITS = (
    Exhibit("Appendix B", "", lambda inputs: appendix_b(inputs.population)),
    Exhibit(
        "Table 1",
        "",
        _table1,
        interpretations=(
            Interpretation(WEIGHTED_MEAN, {"weighted": True}, only="table1.*.ussr.growth"),
        ),
    ),
    Exhibit("Table 2", "", lambda inputs: table2(inputs.population, inputs.years)),
    Exhibit("Table 3", "", lambda inputs: table3(inputs.population), labels=_TABLE3_WORDS),
    Exhibit("Bias and inconsistency", "", lambda inputs: crude_projections(inputs.crude)),
    Exhibit("Equation 7", "", lambda inputs: figure2(inputs.crude, years=1)["A"]),
    *(Exhibit(f"Figure 2{part}", "", partial(_figure2, part)) for part in "ABC"),
)
