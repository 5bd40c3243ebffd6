"""``inspect``, which shows each stage of reading as soon as it is done."""

import sys
import warnings
from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from replication.analysis.plausibility import Implausible, recording
from replication.analysis.population import Population
from replication.cli.reading import reading_options
from replication.errors import InputError, ModelError
from replication.io import output
from replication.io.cells.store import Cells
from replication.io.options import Options
from replication.io.population import assemble
from replication.io.reader import Reading
from replication.io.table.classify import row_ranges
from replication.io.table.header import HeaderFinder
from replication.io.table.labels import clean, combined
from replication.io.table.layout import COUNTS, Layout, form_and_missing
from replication.io.table.names import Column
from replication.io.table.result import Role, Table

_LEFT_OUT = {
    Role.TOTAL: "a total of other rows",
    Role.ASIDE: "a note with numbers, and no age",
    Role.NOTE: "a title or a note",
    Role.HEADER: "a header or its units",
}
_SHOWN = 20


def inspect(options: Namespace) -> None:
    """Describe the table and its flows, and then what they give."""
    reading = Reading(reading_options(options))
    cells, finder = reading.cells(options.file, "mortality")
    try:
        finder.find(cells)
    except InputError:
        if _describe_flows(reading, options.file):
            return
    table = _describe(reading, cells, finder)
    flows = _describe(reading, *reading.cells(options.flows, "flows")) if options.flows else None
    reading.check_mapped(table, flows)
    missing = form_and_missing(table.layout.columns, "population")[1]
    if not missing and table.first_age[table.first_age >= 0].min() > 0:
        missing = ["the youngest ages"]
    with recording() as caught:
        result = (assemble.lives if missing else _population)(table, flows, reading.options)
    ages = ", ".join(map(str, result.ages[:3])) + " …" * (len(result.ages) > 3)
    print(
        f"Result: {len(result.regions)} region(s) and {len(result.ages)} age groups, which begin "
        f"at {ages} and end with that from {result.ages[-1]}."
    )
    if missing or not isinstance(result, Population):
        print(f"Without {' and '.join(missing)}, only `replicate lifetable` can use it.")
    else:
        print(f"The population is {result.counts.sum():,.10g}, in the unit of the results.")
    for warning in caught:
        if warning.category is Implausible:
            print(f"\n{warning.message}")


def _population(table: Table, flows: Table | None, options: Options) -> Population:
    """The population. If it is refused, first say whether the table will do for a life table."""
    try:
        return assemble.population(table, flows, options)
    except InputError:
        with suppress(InputError, ModelError), warnings.catch_warnings(action="ignore"):
            assemble.lives(table, flows, options)
            print("`replicate lifetable` can use this table as it is. The other commands cannot.")
        raise


def _describe_flows(reading: Reading, path: Path) -> bool:
    """Describe a file as a table of flows, and return whether it is one."""
    options = reading.options
    reading = Reading(replace(options, flows=path, flows_sheet=options.sheet))
    try:
        cells, finder = reading.cells(path, "flows")
        finder.find(cells)
    except InputError:
        return False
    reading.check_mapped(_describe(reading, cells, finder))
    print("To match these flows with a population, inspect that table with --flows.")
    return True


def _describe(reading: Reading, cells: Cells, finder: HeaderFinder) -> Table:
    print(f"{cells.source}: {cells.kind}.")
    header = finder.find(cells)
    form = "a table of flows" if finder.purpose == "flows" else f"the {header.layout.form} form"
    print(f"Row {cells.numbers[header.position]} is the header of {form}.\n\nColumns")
    _write(["column", "header", "read as", "unit in the header"], _columns(header.layout))
    table = reading.classified(cells, finder)
    print(f"\nData: {row_ranges(cells.numbers[table.records])}; decimal mark {table.mark!r}.")
    if (unknown := cells.numbers[table.roles == Role.UNKNOWN_AGE]).size:
        print(f"Of unknown age: {row_ranges(unknown)}.")
    if left_out := list(_left_out(table)):
        print("\nLeft out")
        _write(["row", "why", "content"], left_out)
    else:
        print("No row was left out.")
    print("\nTotals of the counts that were read, as they are written")
    _totals(table)
    print()
    return table


def _write(header: list[str], rows: Iterable[list[str]]) -> None:
    """Write columns of words, set to the left."""
    table = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table:
        print("  ".join(map(str.ljust, row, widths)).rstrip())


def _short(text: str) -> str:
    return text if len(text) <= 50 else f"{text[:49]}…"


def _columns(layout: Layout) -> Iterator[list[str]]:
    unused = {column.index for column in layout.unused}
    for column in layout.columns:
        meaning = f"{column.name} {column.destination or ''}".strip()
        if column.index in unused:
            meaning = f"unused (known as {meaning})" if column.name else "unused"
        unit = _unit(column) if column in layout.numbers else ""
        yield [str(column.index + 1), _short(clean(column.header)), clean(meaning), unit]


def _unit(column: Column) -> str:
    unit, counted = column.unit, column.name in COUNTS
    parts = {
        "per {:,.0f}": unit.per or (not counted and unit.times),
        "× {:,.0f}": unit.multiple or (counted and unit.times),
        "{:.3g} year(s)": unit.years,
        "per step": unit.per_step,
        "an unclear period": unit.span,
        "not understood: {}": unit.unread,
    }
    return ", ".join(text.format(value) for text, value in parts.items() if value)


def _left_out(table: Table) -> Iterator[list[str]]:
    """The first rows of each kind with their content, and the others by number."""
    cells, roles = table.cells, table.roles
    below = np.arange(len(cells)) != table.header.position
    kinds = {role: np.flatnonzero((roles == role) & below) for role in _LEFT_OUT}
    shown = np.sort(np.concatenate([positions[:_SHOWN] for positions in kinds.values()]))
    for position, row in zip(shown, cells.rows(shown), strict=True):
        content = " | ".join(filter(None, map(clean, row)))
        yield [str(cells.numbers[position]), _LEFT_OUT[roles[position]], _short(content)]
    for role, positions in kinds.items():
        if len(positions) > _SHOWN:
            yield ["…", _LEFT_OUT[role], row_ranges(cells.numbers[positions[_SHOWN:]])]
    if (unwanted := cells.numbers[roles == Role.UNWANTED]).size:
        yield ["", "not chosen by --where", row_ranges(unwanted)]
    empty = np.ones(cells.numbers[-1] + 1, dtype=bool)
    empty[0] = empty[cells.numbers[table.roles != Role.BLANK]] = False
    if empty.any():
        yield ["", "empty, or part of a cell above", row_ranges(np.flatnonzero(empty))]


def _totals(table: Table) -> None:
    """By region (of origin) and sex. Columns of migrants to each region are added up."""
    labels = {name: column for name, column in table.labels.items() if name != "destination"}
    groups = combined(labels.values(), len(table.records))
    _, first, groups = np.unique(groups, return_index=True, return_inverse=True)
    sums = {"rows": np.bincount(groups).astype(float)}
    for name in COUNTS:
        if found := table.layout.find(name):
            sums[name] = np.bincount(groups, sum(np.nan_to_num(table.numbers[c]) for c in found))
    names = [" ".join(column[record] for column in labels.values()) or "all" for record in first]
    values = np.column_stack(list(sums.values()))
    if len(names) > 1:
        names, values = [*names, "all"], np.vstack([values, values.sum(axis=0)])
    rows = ([name, *(f"{v:,.10g}" for v in row)] for name, row in zip(names, values, strict=True))
    output.write_text(sys.stdout, [" and ".join(labels), *sums], rows)
