"""Labelled life tables of a population."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from replication.analysis import labels
from replication.analysis.plausibility import check_open_group
from replication.analysis.system import System
from replication.models import birthplace, mortality
from replication.models.blocks import Array
from replication.models.lifetable import LifeTable
from replication.models.rates import each_sex

if TYPE_CHECKING:
    import pandas as pd

LIFE_TABLE_FORMATS = (".5f", ".5f", ".2f", ",.0f", ",.0f", ",.0f", ",.0f", ".2f")


def _by_sex(system: System, part: Callable[[LifeTable], Array]) -> Array:
    """A part of each sex's table, with its last two axes swapped to put the birthplace first."""
    sexes = each_sex(system.gross("a life table"))
    return np.stack([part(rates.life_table()).swapaxes(-1, -2) for rates in sexes])


def _check_open_group(system: System) -> None:
    check_open_group(system.regions, system.ages, system.gross("a life table").death, system.counts)


def life_expectancy(system: System) -> "pd.DataFrame":
    """Years by region of birth and of residence."""
    years = _by_sex(system, lambda table: table.expectancy)
    _check_open_group(system)
    return labels.frame(years, **system.sex, born_in=system.regions, living_in=system.regions)


def life_table(system: System) -> "pd.DataFrame":
    """Survivors and person-years by age, birthplace and residence."""
    named = {
        "survivors": _by_sex(system, lambda table: table.survivors),
        "person_years": _by_sex(system, lambda table: table.person_years),
    }
    return labels.columns(
        named, **system.sex, age=system.ages, born_in=system.regions, living_in=system.regions
    )


def years_by_status(system: System) -> "pd.DataFrame":
    """Years by region of birth and status."""
    years = _by_sex(system, lambda table: birthplace.statuses(table).sum(axis=0))
    return labels.frame(years, **system.sex, born_in=system.regions, status=birthplace.STATUSES)


def full_life_table(system: System) -> "pd.DataFrame":
    """The ordinary life table of those born in each region."""
    ages, alive, years = zip(
        *map(mortality.by_birthplace, each_sex(system.gross("a life table"))), strict=True
    )
    _check_open_group(system)
    return textbook(
        ages[0], np.hstack(alive), np.hstack(years), **system.sex, born_in=system.regions
    )


def textbook(ages: Array, alive: Array, years: Array, /, **whose: labels.Labels) -> "pd.DataFrame":
    """The textbook's columns, from arrays with a row for each age and a column for each table."""
    named = {name: values.T for name, values in mortality.columns(ages, alive, years).items()}
    return labels.columns(named, **whose, age=ages.tolist())


def exponential_notice(ages: list[int]) -> str:
    """The notice for age groups in which the exponential replaced the linear formula."""
    listed = ", ".join(map(str, ages[:8])) + ", …" * (len(ages) > 8)
    groups = "age groups" if len(ages) > 1 else "age group"
    return (
        f"the linear formula would give a negative probability in the {groups} from {listed}, so "
        "the exponential is used there."
    )
