"""The paper's tables and the numbers behind its figures, for any populations."""

from dataclasses import replace
from functools import lru_cache
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from replication.analysis.population import Population
from replication.errors import InputError
from replication.models.blocks import Array
from replication.models.dominant import Dominant, dominant
from replication.models.leslie import BlockLeslie
from replication.models.migrants import MigrantRates, migrants_rate
from replication.models.rates import as_natives, by_region, scaled
from replication.models.structure import median_age
from replication.models.sweep import Sweep, grid_points, sweep_axis, sweep_over, varied
from replication.papers.schmidbauer.inputs import (
    REGIONS,
    Countries,
    age_groups,
    city_first,
    rates_of,
    with_rates,
)

SEGMENTS = ("city native", "city migrant", "village native", "village migrant")
URBAN, TOTAL_GROWTH = "urbanization, %", "total growth, % a year"
GROWTH = [f"growth, {region}, % a year" for region in REGIONS]
MEDIAN = [f"median age, {region}" for region in REGIONS]
EIGENVALUE = [f"maximum eigenvalue, {region}" for region in REGIONS]
ZERO = "0"

_GRID = 61
# A smaller share of the stable population is what the solver leaves of an empty segment.
_TRACE = 1e-12


def factor(rates: MigrantRates) -> Array:
    """The long-run growth factor per step, λ."""
    return dominant(rates.leslie()).factor


def annual_percent(growth_factor: Array, step: float) -> Array:
    """The paper's annual growth: λ^(1/h) − 1, in percent."""
    return np.asarray(100 * (growth_factor ** (1 / step) - 1))


# The rounding bounds move one country's rates at a time, and need the other's again and again.
@lru_cache(maxsize=4)
def isolated(rates: MigrantRates) -> Dominant:
    """The stable populations of city and village without migration (equation 11), as a batch."""
    survival, fertility = rates.survival[:-1].T, rates.fertility.T
    return dominant(BlockLeslie(survival[..., None, None], fertility[..., None, None]))


@lru_cache(maxsize=4)
def _stable_women(rates: MigrantRates) -> tuple[Array, Array]:
    """λ, and the stable population's shares by age and region."""
    solved = dominant(rates.leslie())
    return solved.factor, by_region(rates, solved.structure * (solved.structure > _TRACE))


def _table(columns: dict[Any, list[Any]], rows: list[str]) -> pd.DataFrame:
    values = np.reshape(list(columns.values()), (-1, len(rows)))
    return pd.DataFrame(values.T, rows, pd.Index(list(columns)))


def _column(now: Array, later: Array, step: float) -> list[Array]:
    """A column of Table 4, from the women by age and region before and after one step."""
    with np.errstate(invalid="ignore", divide="ignore"):
        urban = 100 * now[:, 0].sum() / now.sum()
        growth = annual_percent(later.sum(axis=0) / now.sum(axis=0), step)
        total_growth = annual_percent(later.sum() / now.sum(), step)
        return [urban, *growth, total_growth, *median_age(now, step)]


def characteristics(countries: Countries, migrants_on_top: bool = False) -> pd.DataFrame:
    """Table 4: urbanization, growth and median ages of the actual and the stable population.

    A region that is empty has no growth rate and no median age, and gets NaN for them.

    Parameters
    ----------
    countries
        Populations by name. Everyone in them starts as a native.
    migrants_on_top
        Whether to add one step's migrants to the actual population, as migrants at their
        destination, without taking them from their origin.
    """
    columns = {}
    for name, given in countries.items():
        population = city_first(given)
        rates = rates_of(population)
        start = as_natives(rates, population.counts)
        if migrants_on_top:
            from_city, from_village = (population.counts * rates.migration).T
            start[:, SEGMENTS.index("village migrant")] = from_city
            start[:, SEGMENTS.index("city migrant")] = from_village
        now, later = by_region(rates, start), by_region(rates, population.model.advance(start))
        growth, stable = _stable_women(rates)
        columns[name, "actual"] = _column(now, later, rates.step)
        columns[name, "stable"] = _column(stable, growth * stable, rates.step)
    return _table(columns, [URBAN, *GROWTH, TOTAL_GROWTH, *MEDIAN])


def in_isolation(countries: Countries) -> pd.DataFrame:
    """Table 5: λ per step, annual growth and median age of each region without migration."""
    columns = {}
    for name, population in countries.items():
        alone, step = isolated(rates_of(population)), population.step_years
        medians = median_age(alone.structure[..., 0].T, step)
        columns[name] = [*alone.factor, *annual_percent(alone.factor, step), *medians]
    return _table(columns, [*EIGENVALUE, *GROWTH, *MEDIAN])


def urban_with_equal_fertility(population: Population) -> float:
    """The stable percent urban if both regions had the mean of their fertility."""
    mean = rates_of(population).fertility.mean(axis=1, keepdims=True)
    table4 = characteristics({"equal": with_rates(population, fertility=mean)})
    return float(table4["equal", "stable"][URBAN])


def age_structures(population: Population) -> pd.DataFrame:
    """Figures 6 and 7: the ``actual`` women, and their ``stable`` shares, also if ``alone``."""
    rates = rates_of(population)
    alone = isolated(rates).structure[..., 0].T
    values = np.hstack([city_first(population).counts, _stable_women(rates)[1], alone])
    columns = pd.MultiIndex.from_product([("actual", "stable", "alone"), REGIONS])
    return pd.DataFrame(values, age_groups(population), columns)


def project_segments(population: Population, steps: int) -> pd.DataFrame:
    """Women by step (rows) and by age group and segment (columns). All start as natives."""
    population = city_first(population)
    path = population.model.project(as_natives(population.rates, population.counts), steps)
    columns = pd.MultiIndex.from_product([age_groups(population), SEGMENTS])
    return pd.DataFrame(path.reshape(len(path), -1), columns=columns).rename_axis("step")


def _as_rows(surface: Sweep) -> pd.DataFrame:
    x, y = grid_points(surface.axis).T
    values = {"lambda": surface.factor.ravel(), "share": surface.share.ravel()}
    return pd.DataFrame({"x": x, "y": y, **values})


def as_grid(points: pd.DataFrame) -> Sweep:
    """A sweep's rows as square arrays."""
    growth, share = (points.pivot(index="x", columns="y", values=v) for v in ("lambda", "share"))
    return Sweep(growth.index.to_numpy(), growth.to_numpy(), share.to_numpy())


def fertility_sweep(population: Population, by_residence: bool = False) -> pd.DataFrame:
    """λ and the stable share urban, with city (x) and village (y) fertility times 0.5 to 2.

    Migrants' fertility follows from the natives' new rates, as in Figures 8 and 9. With
    `by_residence` it is multiplied by the factor of the place where they live, as in Figure 4.
    """
    rates = rates_of(population)
    migrants = migrants_rate(rates.fertility, rates.migrant_fertility)

    def rates_at(points: Array) -> MigrantRates:
        natives = scaled(rates, "fertility", points)
        if not by_residence:
            return natives
        return replace(natives, migrant_fertility=migrants * points[:, None, :])

    return _as_rows(sweep_over(rates_at, sweep_axis(rates, "fertility", _GRID)))


def migration_sweep(population: Population, up_to: float = 1.0) -> pd.DataFrame:
    """λ and the stable share urban, by the probability of leaving the city (x) and village (y).

    Both are the same at all ages and run from 0 to `up_to`. Migrants move as natives do.
    """
    if not 0 < up_to <= 1:
        raise InputError(f"up_to must be a probability above 0 and at most 1, not {up_to}.")
    rates = replace(rates_of(population), return_migration=True)
    axis = np.linspace(0, up_to, _GRID)
    return _as_rows(sweep_over(lambda points: varied(rates, "migration", points), axis))


def _as_matrix(cells: list[list[str | float]]) -> pd.DataFrame:
    classes = list(product(SEGMENTS, range(1, len(cells) // len(SEGMENTS) + 1)))
    rows = pd.Index([f"{segment} {i}" for segment, i in classes], name="to, from")
    columns = pd.MultiIndex.from_tuples([(*segment.split(), i) for segment, i in classes])
    return pd.DataFrame(cells, rows, columns, dtype=object)


def matrix_in_symbols() -> pd.DataFrame:
    """Table 1: the projection matrix for three age classes, from column to row, in LaTeX."""
    # The symbols are read off the model's own matrix. With the roots of different primes as rates,
    # the value of an entry tells which two rates were multiplied.
    primes = (n for n in range(2, 160) if all(n % d for d in range(2, n)))
    rate = {
        letter: np.array([[next(primes) ** -0.5 for _ in REGIONS] for _ in range(3)])
        for letter in ("f", "p", "m", "f^*", "p^*")
    }
    model = MigrantRates(rate["f"], rate["p"], rate["m"], 15, rate["p^*"], rate["f^*"]).leslie()
    symbols = {0.0: ZERO}
    for (age, region), moving in np.ndenumerate(rate["m"]):
        for letter, star in product("fp", ("", "^*")):
            index = f"{star}_{{{'cv'[region]}{age + 1}}}"
            value = rate[letter + star][age, region]
            symbols[value * moving] = f"${letter}{index}m{index}$"
            symbols[value * (1 - moving)] = rf"${letter}{index}\bar m{index}$"

    def symbol(entry: float) -> str:
        return next((text for value, text in symbols.items() if abs(value - entry) < 1e-13), "?")

    return _as_matrix([list(map(symbol, row)) for row in model.dense()])


def _digits(rate: float) -> str:
    """Two decimals as in Table 3, or up to four if the rate has them."""
    return np.format_float_positional(round(rate, 4), min_digits=2)


def matrix_in_migration(population: Population) -> pd.DataFrame:
    """Table 3: a population's matrix in terms of `m_c` and `m_v`, taken as equal at all ages.

    An entry that depends on neither is a number, and any other is LaTeX.
    """
    population, corners = city_first(population), ([0, 0], [1, 0], [0, 1])
    still, *moved = (with_rates(population, migration=m).model.dense() for m in corners)

    def entry(place: tuple[int, int]) -> str | float:
        # Every entry is linear in the probability of the region that its column lives in.
        for region, matrix in zip("cv", moved, strict=True):
            if matrix[place] > still[place]:
                return f"${_digits(matrix[place])}m_{region}$"
            if matrix[place] < still[place]:
                return rf"${_digits(still[place])}\bar m_{region}$"
        return float(still[place]) or ZERO

    size = range(len(still))
    return _as_matrix([[entry((row, column)) for column in size] for row in size])
