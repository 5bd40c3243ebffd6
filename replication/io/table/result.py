"""The classified table: what the second stage gives to the third."""

import re
import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from replication.errors import InputError
from replication.io.cells.store import Cells
from replication.io.table.header import Header
from replication.io.table.labels import Labels, clean, is_total
from replication.io.table.layout import Layout, listed
from replication.io.table.names import Column, fold
from replication.io.table.numbers import has_suffix, tidy
from replication.io.table.units import Unit, read_unit
from replication.models.blocks import Array

UNKNOWN_AGE = -1
_OF_UNITS = re.compile(r"unit|uom|measure|scal|period|time|year")


class Role(IntEnum):
    """What a row is. Empty rows never reach this stage, unless they hold spaces."""

    DATA = 0
    UNKNOWN_AGE = 1
    HEADER = 2
    TOTAL = 3
    # A note that has numbers in the columns that are read, such as a total fertility rate.
    ASIDE = 4
    NOTE = 5
    BLANK = 6
    # A row that --where leaves out.
    UNWANTED = 7


@dataclass(frozen=True)
class Choice:
    """A condition of --where: whether each of its values `matched` a row, and the `others`."""

    column: Column
    matched: dict[str, bool]
    others: list[str]


def cell_error(cells: Cells, position: int, column: Column | str, problem: str) -> InputError:
    """An error that names the file, the row at this position, and the column."""
    title = repr(column) if isinstance(column, str) else column.title
    return InputError(f"{cells.source}, row {cells.numbers[position]}, column {title}: {problem}")


@dataclass(frozen=True, eq=False)
class Table:
    """Cells with a role for every row. The rows of data are called records.

    Attributes
    ----------
    roles
        The `Role` of each of the cells' rows.
    records
        The position of each record among those rows.
    labels
        Each record's region and sex, or origin, destination and sex, where there is such a column.
    first_age, last_age
        Its age group. The first is `UNKNOWN_AGE` if not stated. The last is infinite for an open
        group, and NaN where the label does not say.
    numbers
        Each column of numbers, as written, with NaN for blanks.
    mark
        The decimal mark.
    choices
        The conditions that chose its rows.
    """

    cells: Cells
    header: Header
    roles: Array
    records: Array
    labels: dict[str, Labels]
    first_age: Array
    last_age: Array
    numbers: list[Array]
    mark: str
    choices: list[Choice]

    @property
    def source(self) -> str:
        """The file's name."""
        return self.cells.source

    @property
    def layout(self) -> Layout:
        """The form and the columns."""
        return self.header.layout

    @property
    def unchosen_regions(self) -> list[str]:
        """The regions that the file has, but of which --where left no row."""
        if not self.choices or "region" not in self.labels:
            return []
        strip = self.cells.strips[self.layout.labels["region"].index]
        names = Labels.of(strip).take(np.flatnonzero(self.roles == Role.UNWANTED)).names
        read = {name.casefold() for name in self.labels["region"].names}
        return [
            name for name in names if name and name.casefold() not in read and not is_total(name)
        ]

    def row(self, record: int) -> int:
        """A record's row number in the file."""
        return int(self.cells.numbers[self.records[record]])

    def text(self, record: int, column: Column) -> str:
        """One cell, as written."""
        return tidy(self.cells.strips[column.index].take(self.records[[record]]).texts()[0])

    def remarks(self) -> Iterator[tuple[int, str, Unit]]:
        """The row, text and unit of each note, and of a spare column such as "unit" or "period"."""
        notes = np.flatnonzero(self.roles == Role.NOTE)[:200]
        rows = zip(self.cells.numbers[notes], map(" ".join, self.cells.rows(notes)), strict=True)
        spare = [c for c in self.layout.unused if _OF_UNITS.search(fold(c.header))]
        for row, text in (*rows, *((self.row(0), self.text(0, column)) for column in spare)):
            yield row, " ".join(text.split()), read_unit(fold(text.replace("_", " "))[:300])

    def fractions(self, column: Column) -> Array:
        """Which of a column's cells carry their own % or ‰."""
        return has_suffix(self.cells.strips[column.index])[self.records]

    def error(self, record: int | None, column: Column | str, problem: str) -> InputError:
        """An error at a record, or at the header. A column of labels may be given by name."""
        position = self.header.position if record is None else self.records[record]
        found = self.layout.labels.get(column, column) if isinstance(column, str) else column
        return cell_error(self.cells, position, found, problem)

    def refuse(self, wrong: Array, column: Column | str, problem: str) -> None:
        """Raise for the first record marked `wrong`. Its cell takes the place of ``{}``."""
        if wrong.any():
            record = int(wrong.argmax())
            column = self.layout.labels[column] if isinstance(column, str) else column
            raise self.error(record, column, problem.replace("{}", self.text(record, column), 1))

    def repeat(self, record: int, earlier: int, what: str) -> InputError:
        """The error for two records with the same labels. It names a column that differs."""
        cure = "Delete one, or add them up."
        if "origin" not in self.labels and "region" not in self.labels:
            cure = "Delete one, or head the column of regions 'region'."
        one, other = self.cells.rows(np.array([self.records[earlier], self.records[record]]))
        apart = {
            c: self.cells.strips[c.index].take(self.records).distinct()[1]
            for c in self.layout.unused
            if c.header and one[c.index] != other[c.index]
        }
        if apart:
            # A column of years or scenarios has fewer values than one of measurements.
            column = min(apart, key=lambda c: len(apart[c]))
            values = [repr(value[:40]) for value in map(clean, apart[column]) if value]
            choice = shlex.quote(
                f"{column.header}={clean(one[column.index] or other[column.index])}"
            )
            cure += (
                f" They differ in the unused column {column.title}, which has the values "
                f"{listed(values, 30)}. Choose one, as in --where {choice}, or give the column's "
                "meaning with --column."
            )
        return self.error(record, "age", f"{what} is also in row {self.row(earlier)}. {cure}")
