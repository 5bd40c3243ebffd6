"""Pick a table's data rows out from its titles, notes, blanks and totals."""

import math
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from replication.errors import InputError, notify
from replication.io.ages import Age, parse_age
from replication.io.groups import Group, Groups, is_total
from replication.io.head import is_note, split_header
from replication.io.headers import Column, Layout, header_score, layout
from replication.io.numbers import NumberRow, is_blank, looks_numeric, read_number
from replication.io.sources import Cell, Row

MAX_REGIONS = 600
MAX_AGES = 151


@dataclass
class Records:
    """The data rows of a table, in parallel lists."""

    source: str
    header_row: int
    layout: Layout
    regions: list[str] = field(default_factory=list)
    sexes: list[str] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)
    region: list[int] = field(default_factory=list)
    age: list[Age] = field(default_factory=list)
    numbers: list[NumberRow] = field(default_factory=list)

    def error(self, row: int, column: Column | str, problem: str) -> InputError:
        """An error that names the file, row and column."""
        found = self.layout.labels.get(column, column) if isinstance(column, str) else column
        header = found if isinstance(found, str) else found.header
        return InputError(f"{self.source}, row {row}, column {header!r}: {problem}")


def _text(cell: Cell) -> str:
    text = f"{cell:.15g}" if isinstance(cell, float) else str(cell)
    text = unicodedata.normalize("NFC", " ".join(text.split()))
    return "".join(c for c in text if unicodedata.category(c) != "Cc").strip("\u200b\ufeff ")


def read_records(source: str, rows: Iterator[Row]) -> Records:
    """Find the header, and collect the rows of data under it."""
    (header_row, header), rows = split_header(source, rows)
    records = Records(source, header_row, layout(f"{source}, row {header_row}", header))
    if "age" not in records.layout.labels:
        notify(f"{source}: there is no age column, so rows are taken as 5-year groups from 0.")
    scan = _Scan(records, header)
    for number, cells in rows:
        scan.read(number, cells)
    scan.finish()
    return records


class _Scan:
    """Goes through the rows once, and keeps those that hold data."""

    def __init__(self, records: Records, header: list[Cell]) -> None:
        self.records, self.header, self.labels = records, header, records.layout.labels
        self.indexes = [column.index for column in records.layout.numbers]
        self.groups = Groups()
        self.kept: list[tuple[int, Group, Age, NumberRow]] = []
        # Running sums of the population, by group or for all, under each decimal mark.
        self.sums: dict[tuple[Group | None, str], float] = defaultdict(float)

    def read(self, number: int, cells: list[Cell]) -> None:
        """Keep one row, pass over it, or refuse it."""
        width = len(self.header)
        surplus, cells = cells[width:], cells + [""] * (width - len(cells))
        text = {name: _text(cells[column.index]) for name, column in self.labels.items()}
        values = [cells[index] for index in self.indexes]
        age = parse_age(cells[self.labels["age"].index]) if "age" in text else None
        if is_note(cells):
            return
        if (age is None or age.first >= MAX_AGES) and self._is_no_data(number, cells, text, values):
            return
        # Only in a text file can a separator push a row's cells aside.
        if any(isinstance(cell, str) and looks_numeric(cell) for cell in surplus):
            raise InputError(
                f"{self.records.source}, row {number}, column {width + 1}: there are more cells "
                "than headers. Name the column, or quote numbers that hold the separator."
            )
        group = self._group(number, text)
        if not text.get("age") and self._is_sum(group, values[0]):
            notify(f"{self.records.source}: row {number} was skipped as a total.")
            return
        if "age" not in text:
            age = Age(5 * group.size)
        if age is None or age.first >= MAX_AGES:
            problem = f"{text.get('age', '')[:40]!r} is not an age from 0 to {MAX_AGES - 1}."
            raise self.records.error(number, "age", f"{problem} Write it like 20, 20-24 or 85+.")
        group.size += 1
        for mark, people in _readings(values[0]).items():
            self.sums[group, mark] += people
            self.sums[None, mark] += people
        self.kept.append((number, group, age, NumberRow.of(values)))

    def _is_no_data(
        self, number: int, cells: list[Cell], text: dict[str, str], values: list[Cell]
    ) -> bool:
        """Whether a row without an age is a heading, a total, a note or a second header."""
        filled = [_text(cell) for cell in cells if _text(cell)]
        if text.get("region") and (len(filled) == 1 or is_total(text.get("age", ""))):
            self.groups.current["region"] = text["region"]
        if is_total(text.get("age", "")):
            return True
        if (
            "age" not in text
            and len(filled) > 1
            and all(map(is_blank, map(_text, values)))
            and _text(values[0])
        ):
            return False
        if not any(map(looks_numeric, values)):
            self._check_second_header(number, cells)
            return True
        if "age" in text and not looks_numeric(values[0]):
            return True
        return (not text.get("age") or text["age"].isdecimal()) and any(map(is_total, filled))

    def _check_second_header(self, number: int, cells: list[Cell]) -> None:
        records = self.records
        if header_score(cells) >= header_score(self.header):
            where = f"{records.source}, row {number}"
            if layout(where, cells).positions != records.layout.positions:
                raise InputError(
                    f"{where}: this header differs from that in row {records.header_row}. Give "
                    "every block the same columns, in the same order."
                )

    def _group(self, number: int, text: dict[str, str]) -> Group:
        current = self.groups.current
        for name in text.keys() - {"age"}:
            current[name] = text[name] or current.get(name, "")
            if not current[name]:
                raise self.records.error(
                    number, name, f"the {name} is missing. Name it on its first row."
                )
        group = self.groups.of(number)
        over = not group.size and len(self.groups.found) > MAX_REGIONS
        if over and len(self.groups.without_totals()) > MAX_REGIONS:
            raise self.records.error(
                number, "region", f"more than the limit of {MAX_REGIONS} regions."
            )
        return group

    def _is_sum(self, group: Group, cell: Cell) -> bool:
        return group.size > 2 and any(
            people > 0 and math.isclose(people, self.sums[part, mark], rel_tol=1e-4)
            for mark, people in _readings(cell).items()
            for part in (group, None)
        )

    def finish(self) -> None:
        """Drop the totals over regions and sexes, and fill the records."""
        records, groups = self.records, self.groups.without_totals()
        if not self.kept:
            raise InputError(f"{records.source}: there are no rows of data under the header.")
        index = {group: i for i, group in enumerate(groups)}
        if totals := [group for group in self.groups.found.values() if group not in index]:
            notify(f"{records.source}: totals were skipped, from row {totals[0].row} on.")
        for group in groups:
            if records.layout.form == "net" and group.sex not in ("", "female", "male"):
                raise records.error(
                    group.row, "sex", "this form needs one sex at a time. Write female or male."
                )
            if records.layout.form != "net" and group.sex != groups[0].sex:
                raise records.error(
                    group.row, "sex", "this form takes one sex. Keep one, or add them up."
                )
        records.sexes = [group.sex for group in groups]
        records.regions = [group.region for group in groups]
        if len(set(records.sexes)) > 1:
            records.regions = [
                f"{g.region} {g.sex}" if "region" in self.labels else g.sex for g in groups
            ]
        for number, group, age, numbers in self.kept:
            if group in index:
                records.rows.append(number)
                records.region.append(index[group])
                records.age.append(age)
                records.numbers.append(numbers)


def _readings(cell: Cell) -> dict[str, float]:
    """A population under each decimal mark, and 0 where it is no number under that mark."""
    return {
        mark: cell if isinstance(cell, float) else read_number(str(cell).strip(), mark) or 0
        for mark in ".,"
    }
