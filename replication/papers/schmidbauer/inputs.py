"""The populations that the paper's claims depend on."""

import re
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pandas as pd

from replication.analysis.population import Population
from replication.errors import InputError
from replication.models.blocks import Array
from replication.models.migrants import MigrantRates
from replication.papers import data
from replication.papers.schmidbauer import results as exhibits
from replication.papers.schmidbauer.results import RATE_COLUMNS, REGIONS, Countries

COUNTRIES = ("Germany", "Turkey")
EXAMPLE = "example"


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

    @cached_property
    def pair(self) -> dict[str, Population]:
        return {name: self.countries.get(name) or printed().countries[name] for name in COUNTRIES}

    @cached_property
    def table4(self) -> pd.DataFrame:
        return exhibits.characteristics(self.pair)

    @cached_property
    def table5(self) -> pd.DataFrame:
        return exhibits.in_isolation(self.pair)

    @cached_property
    def by_fertility(self) -> dict[str, pd.DataFrame]:
        sweeps = {name: exhibits.fertility_sweep(each) for name, each in self.pair.items()}
        return sweeps | {EXAMPLE: exhibits.fertility_sweep(self.example, by_residence=True)}

    @cached_property
    def by_migration(self) -> dict[str, pd.DataFrame]:
        populations = self.pair | {EXAMPLE: self.example}
        return {name: exhibits.migration_sweep(each) for name, each in populations.items()}


@cache
def printed() -> Inputs:
    """Tables 6 to 8, and the example of equations 4, 6 and 9."""
    countries = {name: data.example(name.lower()) for name in COUNTRIES}
    return Inputs(countries, data.example("hypothetical", return_migration=False))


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
    schedules = {
        rate: _checked(rates, "rates", columns, np.inf if rate == "fertility" else 1)
        for rate, columns in RATE_COLUMNS.items()
    }
    model = MigrantRates(
        schedules["fertility"],
        schedules["survival"],
        schedules["migration"],
        _width(rates.index),
        return_migration=return_migration,
    )
    return Population(REGIONS, _checked(women, "women", REGIONS, np.inf), model, unit=1)


def _width(groups: pd.Index) -> int:
    """The width in years of age groups with labels such as 20–24."""
    starts = [int(found[0]) if (found := re.match(r"\d+", str(label))) else -1 for label in groups]
    width = starts[1] if len(starts) > 1 else 0
    if width <= 0 or starts != list(range(0, width * len(starts), width)):
        raise InputError("the rows must be equally wide age groups that start at 0, such as 0–4.")
    return width


def _checked(table: pd.DataFrame, name: str, columns: tuple[object, ...], most: float) -> Array:
    """Some columns of a table, if all their cells are numbers from 0 to `most`."""
    found = []
    for column in columns:
        if column not in table:
            raise InputError(f"the table of {name} has no column {column!r}.")
        values = pd.to_numeric(table[column], errors="coerce").to_numpy(dtype=float)
        if (wrong := ~(np.isfinite(values) & (values >= 0) & (values <= most))).any():
            wanted = "a probability, from 0 to 1" if most == 1 else "a number, zero or more"
            place = f"row {table.index[wrong][0]}, column {column!r}"
            raise InputError(f"the table of {name}, {place}: this must be {wanted}.")
        found.append(values)
    return np.column_stack(found)
