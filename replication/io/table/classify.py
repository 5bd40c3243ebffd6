"""Classify a table's cells, and give notice of every number that is left out."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations

import numpy as np

from replication.errors import InputError, notify
from replication.io.cells.store import Cells, Strip
from replication.io.options import Where
from replication.io.table.header import Header, HeaderFinder
from replication.io.table.labels import combined
from replication.io.table.layout import listed
from replication.io.table.names import Column
from replication.io.table.numbers import decimal_mark, looks_numeric, parse_numbers, read_number
from replication.io.table.result import Role, Table, cell_error
from replication.io.table.rows import Rows
from replication.models.blocks import Array

_ROUNDING = 0.005


def classify(
    cells: Cells, finder: HeaderFinder, decimal: str | None = None, where: Where | None = None
) -> Table:
    """Find the header, the role of every row, and the labels and numbers of the rows of data."""
    header = finder.find(cells)
    rows = Rows(cells, header, finder, where or {})
    kept = rows.kept
    records = rows.positions[kept]
    if not (rows.roles == Role.DATA).any():
        raise InputError(f"{cells.source}: there are no rows of data under the header.")
    _refuse_surplus(cells, header, records)
    numbers, mark = _numbers(cells, header.layout.numbers, records, decimal)
    above = [Role.NOTE] * header.position + [Role.HEADER] * (header.body - header.position)
    labels = {name: column.take(kept) for name, column in rows.labels.items()}
    roles = np.r_[np.array(above, dtype=np.int8), rows.roles]
    ages = rows.first[kept], rows.last[kept]
    table = Table(cells, header, roles, records, labels, *ages, numbers, mark, rows.choices)
    if "age" not in header.layout.labels:
        notify(
            f"{cells.source}: there is no age column, so rows are taken as 5-year groups from 0."
        )
    _notify_rows(table)
    _notify_columns(table)
    _notify_units_in_notes(table)
    _check_totals(table, rows.positions[(rows.roles == Role.TOTAL) & (rows.first < 0)])
    return table


def _numbers(
    cells: Cells, columns: list[Column], records: Array, decimal: str | None
) -> tuple[list[Array], str]:
    def fail(c: int, record: int, problem: str) -> InputError:
        return cell_error(cells, records[record], columns[c], problem)

    def strips() -> Iterator[Strip]:
        return (cells.strips[column.index].take(records) for column in columns)

    mark = decimal or decimal_mark(strips(), cells.separator, fail)
    return [parse_numbers(strip, mark, partial(fail, c)) for c, strip in enumerate(strips())], mark


def _numeric(cells: Cells, column: Column, records: Array) -> Array:
    """Which records have a number in this column."""
    strip = cells.strips[column.index].take(records)
    if strip.typed is not None and not np.isnan(strip.typed).all():
        return ~np.isnan(strip.typed)
    codes, texts = strip.distinct()
    return np.array([looks_numeric(text) for text in texts], dtype=bool)[codes]


def _refuse_surplus(cells: Cells, header: Header, records: Array) -> None:
    """Refuse a row of a text file with more cells than headers, as a stray separator gives."""
    for column in header.layout.columns[header.width :] if cells.separator else ():
        if (numeric := _numeric(cells, column, records)).any():
            problem = (
                "there are more cells than headers. Name the column, or quote numbers that hold "
                "the separator."
            )
            raise cell_error(cells, records[numeric.argmax()], column, problem)


def row_ranges(numbers: Array, most: int = 8) -> str:
    """Row numbers in short, as "rows 2-16, 18"."""
    runs = np.split(numbers, np.flatnonzero(np.diff(numbers) != 1) + 1)
    shown = ", ".join(f"{run[0]}" + f"-{run[-1]}" * (len(run) > 1) for run in runs[:most])
    more = sum(map(len, runs[most:]))
    return f"row{'s' * (len(numbers) > 1)} {shown}" + f" and {more:,} more" * (more > 0)


def _notify_rows(table: Table) -> None:
    cells = table.cells
    if (rows := cells.numbers[table.roles == Role.TOTAL]).size:
        notify(f"{table.source}: left out as totals: {row_ranges(rows)}.")
    if (rows := cells.numbers[table.roles == Role.ASIDE]).size:
        cure = " If these are events of unknown age, write 'unknown' as their age."
        notify(
            f"{table.source}: left out as notes, with their numbers: {row_ranges(rows)}."
            + cure * (table.layout.form == "counts")
        )
    # Sorting a sheet can move rows of data above its header.
    titles = cells.rows(np.arange(table.header.position))
    numbers = table.layout.numbers
    above = [2 * sum(looks_numeric(row[c.index]) for c in numbers) > len(numbers) for row in titles]
    if any(above):
        rows = row_ranges(cells.numbers[np.flatnonzero(above)])
        notify(f"{table.source}: left out above the header, with their numbers: {rows}.")


def _notify_columns(table: Table) -> None:
    layout = table.layout
    selecting = [choice.column for choice in table.choices]
    spare = [column for column in layout.unused if column not in selecting]
    if unused := [c.title for c in spare if _numeric(table.cells, c, table.records).any()]:
        form = "as flows" if layout.form == "flows" else f"in the {layout.form} form"
        notify(
            f"{table.source}: read {form}, without the numbers in column{'s' * (len(unused) > 1)} "
            f"{listed(unused, 30)}. To use one, give its meaning with --column."
        )


def _notify_units_in_notes(table: Table) -> None:
    """A unit in a title is not applied, because it is unclear which columns it refers to."""
    units = [column.unit for column in table.layout.numbers]
    stated = {size for u in units for size in (u.per, u.multiple, u.times, u.years)} | {None, 1}
    for row, text, unit in table.remarks():
        if not stated.issuperset((unit.per, unit.multiple, unit.times, unit.years)):
            notify(
                f"{table.source}: row {row} seems to state a unit or a "
                f"period ({text[:80]!r}), which was not applied. If it holds for a column, write "
                "it in that column's header."
            )
            return


def _check_totals(table: Table, positions: Array) -> None:
    """If the rows do not add up to their total, one of them may be missing or mistyped."""
    if not positions.size or not table.layout.find("population"):
        return
    people, columns = np.nan_to_num(table.numbers[0]), list(table.labels.values())
    sums = np.concatenate(
        [
            np.bincount(combined(some, len(people)), people * counted)
            for size in range(len(columns) + 1)
            for some in combinations(columns, size)
            for counted in (1, table.first_age >= 0)
        ]
    )
    column = table.layout.numbers[0]
    strip = table.cells.strips[column.index].take(positions)
    for i, (position, cell) in enumerate(zip(positions, strip.texts(), strict=True)):
        typed = strip.typed is not None and not np.isnan(strip.typed[i])
        total = read_number(cell, "." if typed else table.mark) or 0
        nearest = sums[np.abs(sums - total).argmin()]
        if total > 0 and abs(nearest - total) > _ROUNDING * total:
            notify(
                f"{table.source}: the total in row {table.cells.numbers[position]}, column "
                f"{column.title}, is {total:,.10g}, but the rows that were read add up to "
                f"{nearest:,.10g}. Is a row missing?"
            )
            return
