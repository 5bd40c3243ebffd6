"""The paper's populations, and their tables of women and of rates."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, get_args

import numpy as np
import pandas as pd

from replication.analysis.population import Population
from replication.errors import InputError, notify
from replication.models.blocks import Array
from replication.models.migrants import MigrantRates, MigrantRule
from replication.papers import data
from replication.papers.sectors import RURAL_WORDS, URBAN_WORDS

COUNTRIES = ("Germany", "Turkey")
REGIONS = ("city", "village")
# The columns of Tables 7 and 8 that hold each rate of the city's and the village's women.
_COLUMNS = {
    "fertility": (("fertility", "city"), ("fertility", "village")),
    "survival": (("survival", "city"), ("survival", "village")),
    "migration": (("migration", "to village"), ("migration", "to city")),
}

Countries = Mapping[str, Population]


@dataclass(frozen=True, eq=False)
class Inputs:
    """The populations on which the paper's claims are judged.

    Attributes
    ----------
    countries
        Populations by name. The paper's sentences are about ``Germany`` and ``Turkey``. If one of
        them is missing, its sentences are judged on the paper's own data.
    example
        The invented country of section 3, in which nobody moves twice.
    """

    countries: Countries
    example: Population

    @property
    def pair(self) -> dict[str, Population]:
        countries = {**printed().countries, **self.countries}
        return {name: city_first(countries[name]) for name in COUNTRIES}


@cache
def printed() -> Inputs:
    """Tables 6 to 8, and the example of equations 4, 6 and 9."""
    countries = {name: data.example(name.lower()) for name in COUNTRIES}
    return Inputs(countries, data.example("hypothetical", return_migration=False))


def own_rates(population: Population) -> MigrantRates:
    """A population's probabilities, with the regions in its own order."""
    if not isinstance(population.rates, MigrantRates) or len(population.regions) != 2:
        raise InputError("this paper's model needs two regions, in the probabilities form.")
    return population.rates


def city_first(population: Population) -> Population:
    """The same population, with the regions ``city`` and ``village`` in this order."""
    rates = own_rates(population)
    if population.regions == REGIONS:
        return population
    first, second = (name.lower().partition(" ")[0] for name in population.regions)
    in_order = first in URBAN_WORDS or second in RURAL_WORDS
    in_reverse = first in RURAL_WORDS or second in URBAN_WORDS
    if in_order == in_reverse:
        notify(
            f"the first region, {population.regions[0]!r}, is taken for the city. If that is "
            "wrong, name the regions 'city' and 'village'."
        )
    elif in_reverse:
        arrays = {name: x for name, x in vars(rates).items() if isinstance(x, np.ndarray)}
        swapped: dict[str, Any] = {name: x[..., ::-1] for name, x in arrays.items()}
        counts = population.counts[:, ::-1]
        return Population(REGIONS, counts, replace(rates, **swapped), population.unit)
    return replace(population, regions=REGIONS)


def rates_of(population: Population) -> MigrantRates:
    """A population's probabilities, with the city first."""
    return own_rates(city_first(population))


def with_rates(population: Population, **changes: Any) -> Population:
    """A copy of a population with other rates or rules.

    Parameters
    ----------
    **changes
        ``fertility``, ``survival`` or ``migration``, per step, by age (rows) and region (columns,
        in the population's order). ``migrant_fertility`` or ``migrant_survival``: ``"mean"``,
        ``"origin"`` or ``"destination"``. ``return_migration``: whether migrants move again.
    """
    rates = own_rates(population)
    for name, value in changes.items():
        if name in _COLUMNS:
            values = np.broadcast_to(value, population.counts.shape)
            table = pd.DataFrame(values, age_groups(population), list(population.regions))
            changes[name] = _checked(table, name, population.regions, name != "fertility")
        elif isinstance(value, str) and value not in get_args(MigrantRule):
            raise InputError(f"{name} must be 'mean', 'origin' or 'destination', not {value!r}.")
    return replace(population, rates=replace(rates, **changes))


def age_groups(population: Population) -> pd.Index:
    """Labels such as 20–24."""
    width = round(population.step_years)
    return pd.Index([f"{age}–{age + width - 1}" for age in population.ages], name="age")


def age_width(groups: pd.Index) -> int:
    """The width in years of age groups with such labels."""
    starts = [int(found[0]) if (found := re.match(r"\d+", str(label))) else -1 for label in groups]
    width = starts[1] if len(starts) > 1 else 0
    if width <= 0 or starts != list(range(0, width * len(starts), width)):
        raise InputError("the rows must be equally wide age groups that start at 0, such as 0–4.")
    return width


def rates_table(population: Population) -> pd.DataFrame:
    """A population's rates per step, in the layout of Tables 7 and 8."""
    rates = rates_of(population)
    columns: dict[tuple[str, str], Array] = {}
    for rate, pair in _COLUMNS.items():
        columns.update(sorted(zip(pair, getattr(rates, rate).T, strict=True)))
    return pd.DataFrame(columns, age_groups(population))


def from_tables(
    women: pd.DataFrame, rates: pd.DataFrame, return_migration: bool = True
) -> Population:
    """A population from tables in the paper's layout, with rows labelled 0–4, 5–9 and so on.

    Parameters
    ----------
    women
        One country's part of Table 6, in persons, with the columns ``city`` and ``village``.
    rates
        A table like Table 7, as :func:`rates_table` gives it.
    return_migration
        Whether migrants may move again.
    """
    if list(women.index) != list(rates.index):
        raise InputError("the table of women and the table of rates need the same age groups.")
    model = MigrantRates(
        _checked(rates, "rates", _COLUMNS["fertility"], probabilities=False),
        _checked(rates, "rates", _COLUMNS["survival"], probabilities=True),
        _checked(rates, "rates", _COLUMNS["migration"], probabilities=True),
        age_width(rates.index),
        return_migration=return_migration,
    )
    counts = _checked(women, "women", REGIONS, probabilities=False)
    return Population(REGIONS, counts, model, unit=1)


def _checked(
    table: pd.DataFrame, name: str, columns: tuple[object, ...], probabilities: bool
) -> Array:
    """Some columns of a table, if all their cells are numbers in the right range."""
    found, most = [], 1 if probabilities else np.inf
    for column in columns:
        if column not in table:
            raise InputError(f"the table of {name} has no column {column!r}.")
        values = pd.to_numeric(table[column], errors="coerce").to_numpy(dtype=float)
        if (wrong := ~(np.isfinite(values) & (values >= 0) & (values <= most))).any():
            wanted = "a probability, from 0 to 1" if probabilities else "a number, zero or more"
            place = f"row {table.index[wrong][0]}, column {column!r}"
            raise InputError(f"the table of {name}, {place}: this must be {wanted}.")
        found.append(values)
    return np.column_stack(found)
