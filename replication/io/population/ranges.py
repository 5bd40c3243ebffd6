"""Refuse numbers that no population has."""

import numpy as np

from replication.analysis.nesting import find_sum
from replication.errors import notify
from replication.io.population.grid import Grid
from replication.io.population.scale import PER_1000
from replication.io.table.layout import COUNTS, DESTINATIONS, listed
from replication.io.table.names import LIFE_TABLE, Column, life_table_symbol
from replication.io.table.result import Table
from replication.models.blocks import Array

# Up to this many events may, by chance, outnumber the people at risk.
FEW = 20
# Among the very old, a year's deaths can be several times the mid-year population.
_OLD_AGE_RATE = 12


def check_ranges(grid: Grid, numbers: Array) -> None:
    """Check clean numbers, by record and column."""
    table = grid.table
    if table.layout.find("population") and not numbers[:, 0].any():
        raise table.error(0, table.layout.numbers[0], "everyone is missing. Enter the population.")
    if table.layout.form in DESTINATIONS:
        _check_life_table_columns(grid, numbers)
        _check_annual(grid, numbers)
    else:
        _check_per_step(grid, numbers)
    _notify_whole_among_parts(grid, numbers)


def check_events(
    table: Table, column: Column, events: Array, people: Array, ceiling: Array | int = 1
) -> None:
    """Refuse annual rates above `ceiling`, or counts that give them, unless those are few."""
    if column.name not in COUNTS:
        problem = f"{{}} is too high for a rate per person a year. {PER_1000}"
        table.refuse(events > ceiling, column, problem)
    elif (over := events > ceiling * people).any():
        few = (events <= FEW) & (events.sum() <= people.sum())
        problem = (
            "{} a year is too many for the population. Check the value, give both in the same "
            "unit, or state the period that the count covers."
        )
        table.refuse(over & ~few, column, problem)
        notify(
            f"{table.source}: {column.title} exceeds the population in {over.sum()} small "
            f"group(s), as in row {table.row(int(over.argmax()))}. Wider age groups would give "
            "steadier rates."
        )


def _check_life_table_columns(grid: Grid, numbers: Array) -> None:
    """Look for qx in place of death rates, or lx in place of the population.

    The table is refused if both the header and the values say so. One alone gets a notice.
    """
    table, layout = grid.table, grid.table.layout
    (c,) = layout.find("deaths", "death_rate")
    dying, people = numbers[grid.position, c], numbers[grid.position, 0]
    if layout.form == "rates":
        symbol, column = "qx", layout.numbers[c]
        ending = np.isclose(dying[-1], 1) & np.isclose(dying.max(axis=0), 1)
        if layout.find("population") and grid.ages[-1] >= 100:
            # One death among one centenarian is a rate of 1 too.
            ending &= people[-1] > FEW
        found = bool(ending.any())
        sign = "it ends in exactly 1"
    else:
        symbol, column = "lx", layout.numbers[0]
        found = _falls_by_deaths(grid, people, dying)
        sign = "it falls by exactly the deaths"
    named, (meaning, conversion) = life_table_symbol(column.header) == symbol, LIFE_TABLE[symbol]
    if found and named:
        raise table.error(None, column, f"this holds {meaning}. {conversion}")
    # A column lx without those values may be Lx in lower case, which will do as a population.
    if found or (named and symbol == "qx"):
        notify(
            f"{table.source}: column {column.title} probably holds {meaning}, since "
            f"{sign if found else 'its header says so'}. The results would then be wrong. "
            f"{conversion}"
        )


def _falls_by_deaths(grid: Grid, people: Array, dying: Array) -> bool:
    """Whether all in a large open group die, or each group is the one before less its deaths."""
    if people[-1].min() > FEW and np.allclose(dying[-1], people[-1]):
        return True
    # The first age group may be split, and closing the table may have changed the highest.
    ages = np.flatnonzero(np.array(grid.ages[1:]) < 90)[1:]
    left, rounding = people[ages] - dying[ages], 2e-5 * people.max()
    enough = len(ages) > 2 and bool(dying[ages].any())
    return enough and np.allclose(left, people[ages + 1], rtol=0, atol=rounding)


def _check_annual(grid: Grid, numbers: Array) -> None:
    table, people, last = grid.table, numbers[:, 0], grid.is_open
    for column, cells in zip(table.layout.numbers, numbers.T, strict=True):
        if column.name in ("deaths", "death_rate"):
            old = last | (table.first_age >= 90)
            check_events(table, column, cells, people, np.where(old, _OLD_AGE_RATE, 1))
            # A few people who all survive the year get the death rate of all regions.
            pooled = (people <= FEW) & (column.name == "deaths") & (len(grid.groups.regions) > 1)
            problem = "nobody dies in the open age group. Enter its deaths, or merge it with the"
            table.refuse(last & (cells == 0) & ~pooled, column, f"{problem} group below.")
        elif column.name == "immigrants":
            if table.layout.find("population") and cells.sum() > people.sum():
                notify(
                    f"{table.source}: more immigrate in a year than live there. Check the units."
                )
        elif column.name != "population":
            check_events(table, column, cells, people)
    # Toy tables have few age groups, and may well bear children in the first.
    for c in table.layout.find("births", "fertility") if grid.ages[-1] >= 50 else ():
        if grid.step <= 5 and (born := (table.first_age == 0) & (numbers[:, c] > 0)).any():
            notify(
                f"{table.source}: row {table.row(int(born.argmax()))} has births at age 0, which "
                "were read as births to mothers of that age. Put them in their mothers' rows."
            )


def _check_per_step(grid: Grid, numbers: Array) -> None:
    table, step, net = grid.table, grid.step, grid.table.layout.form == "net"

    def refuse(c: int, wrong: Array, problem: str) -> None:
        table.refuse(wrong, table.layout.numbers[c], problem)

    fertility, survival = numbers[:, 1], numbers[:, 2]
    refuse(1, fertility > (1 if net else step), f"{{}} is more than a birth a year. {PER_1000}")
    above_one = "{} is above 1. If it is in percent or per 1,000, say so in the header."
    refuse(2, survival > 1, above_one)
    if np.median(survival) < 0.2 and len(grid.ages) > 3:
        notify(f"{table.source}: survival is very low. Are these probabilities of dying?")
    if net:
        problem = f"{{}} a year moves everyone within {step} years. {PER_1000}"
        refuse(3, np.abs(numbers[:, 3]) * step >= 1, problem)
        if 0 < fertility.max() < 1e-3:
            problem = "{} looks to be per woman, and this form is per 1,000. Multiply by 1,000."
            refuse(1, fertility == fertility.max(), problem)
    elif numbers.shape[1] > 3:
        refuse(3, numbers[:, 3] > 1, above_one)


def _notify_whole_among_parts(grid: Grid, numbers: Array) -> None:
    """A region that is listed beside its own parts would be counted twice."""
    regions = grid.groups.regions
    if len(regions) < 3 or not grid.table.layout.find("population"):
        return
    if found := find_sum(numbers[grid.position, 0].reshape(-1, len(regions))):
        whole, parts = regions[found[0]], [repr(regions[part]) for part in sorted(found[1])]
        notify(
            f"{grid.table.source}: {whole!r} has as many people at every age, or nearly, as "
            f"{listed(parts)} together, so they may be counted twice. If it is their total, delete "
            "its rows and its flows, or name it 'total'. Check for other such regions too."
        )
