"""The USSR of 1970 by age and without age, and a scenario in place of the inputs of Figure 1."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cache
from typing import get_args

import numpy as np
import pandas as pd
from numpy.linalg import matrix_power

from replication.analysis.population import Population
from replication.claims.rounding import Rounded
from replication.errors import InputError, ModelError, notify
from replication.models.blocks import Array
from replication.models.crude import birthplace_matrix, growth_matrix
from replication.models.measures import perron
from replication.models.multiregional import MultiregionalRates, OpenAge, two_region_flows
from replication.models.schedules import RogersCastro
from replication.models.structure import composition
from replication.papers.data import data_rows, example, half_units

REGIONS = ("Urban", "Rural")
START, YEARS = 1970, 30
# The columns of Appendix B, with their names in the data file.
SCHEDULES = {
    "Thousands": "population",
    "Death": "death_rate",
    "Fertility": "fertility_rate",
    "Out-migration": "outmigration_rate",
}

# The conditions that the paper states for Figure 1.
_LIFE_EXPECTANCY, _SHARE_AT_HOME = 70, 0.7


@dataclass(frozen=True, eq=False)
class Crude:
    """Two regions without age. Every array holds the urban value, then the rural one.

    Attributes
    ----------
    population
        Millions of people in 1970.
    birth, death, inmigration, outmigration
        Crude rates, per resident of the region a year.
    born_elsewhere
        The share of each region's people who were born in the other.
    """

    population: Array
    birth: Array
    death: Array
    inmigration: Array
    outmigration: Array
    born_elsewhere: Array

    def scale(self, fertility: float = 1.0, migration: float = 1.0) -> "Crude":
        """A copy with the birth rates, and all migration rates, multiplied."""
        if not (0 <= fertility < np.inf and 0 <= migration < np.inf):
            raise InputError("a factor must be a number, zero or more.")
        return replace(
            self,
            birth=fertility * self.birth,
            inmigration=migration * self.inmigration,
            outmigration=migration * self.outmigration,
        )

    @property
    def growth(self) -> Array:
        """Each region's annual growth rate in 1970."""
        return np.asarray(self.birth - self.death + self.inmigration - self.outmigration)

    @property
    def national_growth(self) -> float:
        """The population-weighted mean of both."""
        return float(np.average(self.growth, weights=self.population))

    @property
    def _flows(self) -> Array:
        return two_region_flows(self.outmigration)

    @property
    def matrix(self) -> Array:
        """The biregional growth matrix."""
        return growth_matrix(self.birth, self.death, self._flows)

    @property
    def survival_matrix(self) -> Array:
        """The same without births."""
        return growth_matrix(np.zeros(2), self.death, self._flows)

    @property
    def birthplace_matrix(self) -> Array:
        """By residence and birthplace: urban natives, urban aliens, rural aliens, rural natives."""
        return birthplace_matrix(self.birth, self.death, self._flows)

    @property
    def by_birthplace(self) -> Array:
        """The paper's assumed split of the 1970 population, in the same order."""
        urban, rural = self.born_elsewhere
        return np.asarray(np.repeat(self.population, 2) * [1 - urban, urban, rural, 1 - rural])

    def uniregional(self, years: int) -> Array:
        """Millions after `years`, with each region at its own fixed growth rate."""
        return np.asarray(self.population * (1 + self.growth) ** years)

    def national(self, years: int) -> float:
        """Millions after `years` at the national rate, rounded to three decimals as printed."""
        return float(self.population.sum() * (1 + round(self.national_growth, 3)) ** years)

    def biregional(self, years: int) -> Array:
        """Millions after `years`, with both regions linked by gross flows."""
        return np.asarray(matrix_power(self.matrix, years) @ self.population)

    @property
    def stable_share(self) -> Array:
        """Each region's long-run share in the biregional model."""
        return composition(perron(self.matrix)[1])


def crude_ussr() -> Crude:
    """The USSR in 1970, with the rounded crude rates from which the paper's text calculates."""
    rows = data_rows("rogers_philipov/crude.csv")
    return Crude(*(np.array([float(row[name]) for row in rows]) for name in list(rows[0])[1:]))


@dataclass(frozen=True, eq=False)
class Inputs:
    """Everything that the paper's claims are computed from.

    Attributes
    ----------
    population
        Urban and rural people by age, with annual rates.
    crude
        The same people without age.
    years
        The length of the projections in Tables 1 and 2 and Figure 2. The paper's sentences name
        their own years, and are always tested for those.
    """

    population: Population
    crude: Crude
    years: int = YEARS

    def __post_init__(self) -> None:
        rates_of(self.population)
        steps_in(self.years, self.population)

    @classmethod
    def from_tables(
        cls,
        by_age: pd.DataFrame,
        crude: pd.DataFrame,
        years: int = YEARS,
        open_age: OpenAge = "rogers",
    ) -> "Inputs":
        """The inputs in the chapter's two tables.

        Parameters
        ----------
        by_age
            Five-year age groups in the rows. The columns are ``Thousands``, ``Death``,
            ``Fertility`` and ``Out-migration``, each divided into ``Urban`` and ``Rural``.
        crude
            The rows ``Urban`` and ``Rural``, and a column for each attribute of :class:`Crude`.
        years
            The length of the projections.
        open_age
            The rule for the oldest age group, ``rogers`` or ``pooled``.
        """
        if open_age not in get_args(OpenAge):
            raise InputError(f"open_age must be 'rogers' or 'pooled', not {open_age!r}.")
        for column, values in by_age.items():
            if len(bad := values.index[~(np.isfinite(values) & (values >= 0))]):
                raise InputError(f"age {bad[0]}, column {column}: give a number, zero or more.")
        regions = list(REGIONS)
        columns = {name: by_age[label].loc[:, regions] for label, name in SCHEDULES.items()}
        population = with_schedules(
            ussr(open_age), {name: table.to_numpy(float) for name, table in columns.items()}
        )
        rates = (crude.loc[regions, field.name].to_numpy(float) for field in fields(Crude))
        return cls(population, Crude(*rates), years)


@cache
def printed() -> Inputs:
    """The paper's own inputs."""
    return Inputs(ussr(), crude_ussr())


@cache
def ussr(open_age: OpenAge = "rogers") -> Population:
    """Appendix B, by default with the rule for the oldest age group that the tables need."""
    return example("ussr", open_age=open_age)


def rates_of(population: Population) -> MultiregionalRates:
    """The annual rates of a population whose regions are the paper's."""
    names = tuple(name.capitalize() for name in population.regions)
    if names != REGIONS or not isinstance(population.rates, MultiregionalRates):
        raise ModelError(
            "the tables of Rogers and Philipov need the regions urban and rural, in that order, "
            "with one sex or both taken as one, in the rates or the counts form."
        )
    return population.rates


def steps_in(years: int, population: Population) -> int:
    """The number of steps in a projection of this length."""
    steps, rest = divmod(years, population.step_years)
    if rest or steps < 1:
        raise ModelError(
            f"a projection takes one or more whole steps of {population.step_years:g} years, so "
            f"it cannot be {years} years long."
        )
    return round(steps)


def age_groups(population: Population) -> list[str]:
    """Labels such as 0–4 and 70+."""
    *closed, oldest = population.ages
    width = round(population.step_years)
    return [f"{age}–{age + width - 1}" if width > 1 else f"{age}" for age in closed] + [
        f"{oldest}+"
    ]


def in_thousands(population: Population) -> float:
    """The factor that turns its people into thousands. An unknown unit is taken to be that."""
    if population.unit == 1:
        notify(
            "the table was read as single persons, and these results are in thousands. If it is "
            "in thousands already, head its column 'population (thousands)'."
        )
    return (population.unit or 1000) / 1000


def schedules(population: Population) -> dict[str, Array]:
    """Appendix B's four columns, each by age and region, under their names in the data file."""
    rates = rates_of(population)
    return {
        "population": population.counts,
        "death_rate": rates.death,
        "fertility_rate": rates.fertility,
        "outmigration_rate": rates.migration.sum(axis=1),
    }


def with_schedules(population: Population, columns: Mapping[str, Array]) -> Population:
    """The population's method, applied to these four columns."""
    rates = replace(
        rates_of(population),
        fertility=columns["fertility_rate"],
        death=columns["death_rate"],
        migration=two_region_flows(columns["outmigration_rate"]),
    )
    return replace(population, counts=columns["population"], rates=rates)


@cache
def _half_units() -> dict[str, Array]:
    return {name: half_units("ussr", name) for name in SCHEDULES.values()}


def _with_errors(inputs: Inputs, errors: Mapping[str, Array]) -> Inputs:
    moved = {name: values + errors[name] for name, values in schedules(inputs.population).items()}
    return replace(inputs, population=with_schedules(inputs.population, moved))


# Appendix B is rounded. The crude rates are exact, since the paper calculates with them as printed.
ROUNDED = Rounded(_half_units, _with_errors)


@cache
def _calibrated() -> MultiregionalRates:
    """Two identical regions that meet the conditions of Figure 1, at a reproduction rate of 1."""
    from scipy.optimize import brentq

    pooled = ussr("pooled")
    national = rates_of(pooled).aggregate(pooled.counts, np.zeros(2, dtype=int))
    midpoints = (np.arange(len(national.death)) + 0.5) * national.step
    flows = two_region_flows(np.tile(RogersCastro().rates(midpoints)[:, None], 2))
    fertility = np.tile(national.fertility / (national.step * national.fertility.sum()), 2)

    def rates(dying: float, moving: float) -> MultiregionalRates:
        death = np.tile(dying * national.death, 2)
        return replace(national, fertility=fertility, death=death, migration=moving * flows)

    def years(dying: float, moving: float, regions: int) -> float:
        return float(rates(dying, moving).life_table().expectancy[:regions, 0].sum())

    dying = brentq(lambda x: years(x, 0, 2) - _LIFE_EXPECTANCY, 0.5, 2)
    moving = brentq(lambda x: years(dying, x, 1) - _SHARE_AT_HOME * _LIFE_EXPECTANCY, 0, 3)
    return rates(dying, moving)


def hypothetical(rural_reproduction: float) -> Population:
    """A scenario on assumed age profiles that meets the stated conditions of Figure 1.

    Life expectancy is 70 years, of which 70% are lived in the region of birth. Mortality and
    fertility have the age profiles of the USSR as a whole, and migration has the standard
    Rogers–Castro profile.

    Parameters
    ----------
    rural_reproduction
        The rural gross reproduction rate, in children per person. The urban one is 1.

    Returns
    -------
    Population
        One person in each region and age group, since only its stable state is of interest.
    """
    rates = _calibrated()
    population = Population(ussr().regions, np.ones_like(rates.death), rates)
    return population.scale(fertility={"rural": rural_reproduction})
