"""Apply what headers say: bring counts to one unit and one year, and rates to one person."""

from dataclasses import dataclass

import numpy as np

from replication.errors import notify
from replication.io.table.layout import COUNTS
from replication.io.table.names import Column, key
from replication.io.table.result import Table
from replication.models.blocks import Array

PER_1000 = "If the column is per 1,000, say so in its header or give --per-1000."
_PER_STEP = ("survival_probability", "migration_probability", "survival_ratio")


def _multiple(column: Column) -> float:
    return column.unit.multiple or column.unit.times or 1


@dataclass(frozen=True)
class Scale:
    """How a table's numbers are to be brought to the model's units.

    Attributes
    ----------
    stated
        The multiple in the header of the population, or 1.
    people
        How many persons one counts for in the results.
    step
        The width of an age group.
    per_1000
        Whether rates without a unit are per 1,000.
    period_given
        Whether --flow-years gives the period, so that years in a header are not ambiguous.
    """

    stated: float
    people: float
    step: int
    per_1000: bool
    period_given: bool = False

    @classmethod
    def of(cls, table: Table, step: int, per_1000: bool) -> "Scale":
        """Results keep the population's unit, but thousands in the counts form become persons."""
        found = table.layout.find("population")
        stated = _multiple(table.layout.numbers[found[0]]) if found else 1
        people = 1 if (table.layout.form, stated) == ("counts", 1000) else stated
        return cls(stated, people, step, per_1000)

    def apply(self, table: Table, numbers: Array) -> None:
        """Convert a table's numbers in place."""
        if self.per_1000:
            _check_per_1000(table, numbers)
        for c, column in enumerate(table.layout.numbers):
            counted = column.name in COUNTS
            factor = self._of_count(table, column) if counted else self._of_rate(table, column)
            if counted and column.name != "population":
                problem = "{} is a share, and this column holds counts. Enter the number of people."
                table.refuse(table.fractions(column), column, problem)
            if factor != 1:
                numbers[:, c] *= np.where(table.fractions(column), 1, factor)
        _notify_unread(table)

    def _of_count(self, table: Table, column: Column) -> float:
        unit, factor = column.unit, _multiple(column) / self.people
        if column.name == "population":
            if len(table.layout.find(*COUNTS)) > 1 and (unit.doubtful or (unit.per or 1) > 1):
                raise _unclear(table, column, "population (thousands)")
            # Person-years add up over a period, and a head count does not.
            lived = "expos" in key(column.header) or "personyears" in key(column.header)
            if not lived and unit.years not in (None, 1):
                notify(f"{table.source}: {column.title} was read as a head count, of no period.")
            return factor / ((unit.years or 1) if lived else 1)
        if unit.doubtful or unit.per or (unit.span and not self.period_given):
            raise _unclear(table, column, f"{_meaning(column)} (5 years)")
        if unit.straddles and not self.period_given:
            notify(
                f"{table.source}: {column.title} was read as the count of twelve months. If it is "
                "that of two years, add '(2 years)' to the header."
            )
        if self.stated > 1 and _multiple(column) == 1:
            notify(
                f"{table.source}: the population is in units of {self.stated:,.0f}, and counts "
                "whose header gives no unit were read as single persons."
            )
        years = self.step if unit.per_step else unit.years or 1
        if years != 1:
            notify(f"{table.source}: counts for {years:.3g} years were turned into counts a year.")
        return factor / years

    def _of_rate(self, table: Table, column: Column) -> float:
        unit, form = column.unit, table.layout.form
        if form == "probabilities" or column.name in _PER_STEP:
            if unit.multiple or unit.years not in (None, self.step):
                raise _unclear(table, column, f"{column.name} (per step)")
        elif unit.multiple or unit.doubtful or unit.per_step or unit.years not in (None, 1):
            raise _unclear(table, column, f"{_meaning(column)} (per 1000 a year)")
        if unit.per == 100 and not table.cells.shows_percent:
            notify(
                f"{table.source}: {column.title} was divided by 100. That is once too often if its "
                "cells are formatted as percentages, which this kind of workbook does not tell. "
                "If they are, save it as xlsx."
            )
        if per := unit.per or unit.times:
            return 1 / per
        by_default = (form, column.name) == ("net", "fertility")
        return 1e-3 if by_default or (self.per_1000 and _takes_option(table, column)) else 1


def _takes_option(table: Table, column: Column) -> bool:
    """Whether --per-1000 applies to a column."""
    fixed = column.name in (*COUNTS, *_PER_STEP) or column.unit.per or column.unit.times
    return not fixed and (table.layout.form, column.name) != ("net", "fertility")


def _meaning(column: Column) -> str:
    return f"{column.name}_<region>" if column.destination else str(column.name)


def _unclear(table: Table, column: Column, example: str) -> Exception:
    wanted = "Counts need a multiple or a number of years"
    if column.name not in COUNTS:
        wanted = "Rates must be for one year, and probabilities for one step"
    problem = (
        f"the unit is unclear. {wanted}. Write the header like {example!r}, or give --column "
        f"'{example}=HEADER'."
    )
    return table.error(None, column, problem)


def _notify_unread(table: Table) -> None:
    regions = (
        [key(name) for name in table.labels["region"].names] if "region" in table.labels else []
    )
    unread = {
        column.unit.unread: column
        for column in reversed(table.layout.numbers)
        # Brackets may belong to the name of a destination.
        if not (column.destination and any(key(column.unit.unread) in name for name in regions))
    }
    for words, column in unread.items():
        if words:
            notify(
                f"{table.source}: {words!r} in the header {column.title} was not understood, and "
                "changes nothing."
            )


def _check_per_1000(table: Table, numbers: Array) -> None:
    """Refuse the option where it would shrink rates that are per person already."""
    columns = table.layout.numbers
    vital = [table.layout.find("fertility"), table.layout.find("death_rate")]
    for kind in (*vital, [c for c in range(len(columns)) if [c] not in vital]):
        scaled = [c for c in kind if _takes_option(table, columns[c])]
        sizes = np.nan_to_num(np.abs(numbers[:, scaled]))
        if 0 < sizes.max(initial=0) < 0.5:
            c = int(sizes.max(axis=0).argmax())
            table.refuse(
                sizes[:, c] == sizes.max(),
                columns[scaled[c]],
                "{} is the largest value, so this looks to be per person. Leave out --per-1000, "
                "and write 'per 1000' in the headers of the columns that are.",
            )
