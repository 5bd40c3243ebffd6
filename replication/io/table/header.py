"""Find a table's header, under its titles and over a row of units."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from replication.errors import InputError, notify
from replication.io.cells.store import HEADER_SEARCH, WHOLE, Cells
from replication.io.cells.text import OPEN_QUOTE
from replication.io.table.ages import parse_age
from replication.io.table.layout import Layout, Purpose, form_and_missing, layout
from replication.io.table.names import Column, Rank, Vocabulary, fold, key, positions, recipe
from replication.io.table.numbers import looks_numeric, read_number
from replication.io.table.units import read_unit

# How a comment or a note begins.
NOTE = re.compile(r"# |notes?:|sources?:|columns:", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    """A header's position among the cells' rows, that of the first row below, and its columns.

    `width` counts the cells that it has in the file, with or without text.
    """

    position: int
    body: int
    width: int
    layout: Layout


class HeaderFinder:
    """Looks for the header of a table that is read for one purpose.

    `mapped` gives the meaning of the user's own headers. Without `own_moves`, another table gives
    the migration between regions.
    """

    def __init__(self, purpose: Purpose, mapped: Mapping[str, str], own_moves: bool = True) -> None:
        self.purpose, self.own_moves = purpose, own_moves
        self.vocabulary = Vocabulary(purpose == "flows", mapped)
        # The columns that `find` saw to hold the widths of the age groups, by position.
        self.widths: set[int] = set()

    def score(self, row: Sequence[str]) -> int:
        """How many different known columns a row names, and `WHOLE` more if it lacks none."""
        if not row or NOTE.match(row[0]):
            return 0
        own = {part for name in self.vocabulary.mapped for part in (name, name.rpartition("#")[0])}
        words = [cell for cell in row if cell.strip("0123456789.,+-eE") or cell in own]
        columns = self.vocabulary.columns(words)
        whole = not form_and_missing(columns, self.purpose)[1]
        return len({column.name for column in columns if column.name}) + WHOLE * whole

    def layout(self, where: str, row: Sequence[str]) -> Layout:
        """Read a row as a header."""
        columns = self.vocabulary.columns(row)
        columns = [Column(c.index, c.header) if c.index in self.widths else c for c in columns]
        try:
            return layout(where, columns, self.purpose, self.own_moves)
        except InputError as error:
            own, headers = self.vocabulary.mapped, [" ".join(cell.split()) for cell in row]
            as_flows = {column.name for column in Vocabulary(True, own).columns(row)}
            if self.purpose != "flows" and {"origin", "destination"} <= as_flows:
                raise InputError(
                    f"{where}: this is a table of flows. Give the population's table first, and "
                    "this one with --flows."
                ) from None
            if absent := [repr(header) for header in own if not positions(header, headers)]:
                error.args = (f"{error} Named by --column, but not here: {', '.join(absent)}.",)
            for index in self.widths:
                error.args = (f"{error} {headers[index]!r} holds the widths of the age groups.",)
            raise

    def find(self, cells: Cells) -> Header:
        """The early row that looks most like a header. A title may name columns too, but fewer."""
        head = cells.rows(np.arange(min(len(cells), HEADER_SEARCH)))
        scores = list(map(self.score, head))
        best = max(scores, default=0)
        at = scores.index(best) if best > 2 else _over_numbers(cells, head, scores)
        row, body, width = head[at], at + 1, int(cells.widths[at])
        units = head[body] if body < len(head) else ()
        if any(map(_states_unit, units)) and not any(map(looks_numeric, units)):
            pairs = zip(row, units, strict=True)
            row = tuple(f"{name} ({unit})" if unit.strip() else name for name, unit in pairs)
            body += 1
        # R writes no header over its column of row numbers, so its headers are one cell short.
        below = zip(head[body : body + 2], cells.widths[body:], strict=False)
        if [(first, size - width) for (first, *_), size in below] == [("1", 1), ("2", 1)]:
            row, width = ("", *row[:-1]), width + 1
        self._find_widths(cells, self.vocabulary.columns(row))
        return Header(at, body, width, self.layout(f"{cells.source}, row {cells.numbers[at]}", row))

    def _find_widths(self, cells: Cells, columns: list[Column]) -> None:
        """Textbooks write n or nx for the population, and also for the width of an age group."""
        ages = [column for column in columns if column.name == "age"]
        for column in columns:
            if column.name != "population" or not any(_is_width(cells, column, a) for a in ages):
                continue
            if column.rank != Rank.MAPPED and key(column.header) in ("n", "nx", "nnx"):
                self.widths.add(column.index)
            else:
                notify(
                    f"{cells.source}: column {column.title} equals the widths of the age groups, "
                    "so it is probably not the population."
                )


def _is_width(cells: Cells, column: Column, age: Column) -> bool:
    """Whether a column gives the distance to the next age, in nearly all rows that have one."""
    codes, texts = cells.strips[column.index].distinct()
    if len(texts) > 50:
        return False
    values = np.array([read_number(text.replace(",", "."), ".") or 0 for text in texts])[codes]
    codes, texts = cells.strips[age.index].distinct()
    first = np.array([found.first if (found := parse_age(text)) else -1 for text in texts])[codes]
    starts = np.unique(first)
    closed = (first >= 0) & (first < starts[-1])
    widths = starts[starts.searchsorted(first[closed]) + 1] - first[closed]
    return bool(closed.sum() > 1 and np.mean(values[closed] == widths) > 0.8)


def _states_unit(cell: str) -> bool:
    return len(cell) < 40 and read_unit(fold(cell)).stated


def _over_numbers(cells: Cells, head: list[tuple[str, ...]], scores: list[int]) -> int:
    """If few names are known, take the fullest row of words above the first numbers."""
    top = next((i for i, row in enumerate(head) if sum(map(looks_numeric, row)) > 1), len(head))
    for i, row in enumerate(head[:top]):
        if cells.separator and any(cell.count("\n") > 3 for cell in row):
            raise InputError(f"{cells.source}, row {cells.numbers[i]}: {OPEN_QUOTE}")
    words = [sum(bool(c.strip()) and not looks_numeric(c) for c in row) for row in head[: top + 1]]
    at = max(range(len(words)), key=lambda i: (words[i] > 1, scores[i], words[i], -i), default=None)
    if at is None or (at == top and not scores[at]) or words[at] + scores[at] < 2:
        raise InputError(
            f"{cells.source}: no header in the first {HEADER_SEARCH} rows. It should name columns "
            "such as region, age and population; `replicate example ussr` writes a table to start "
            f"from. {recipe('wide layouts')}"
        )
    return at
