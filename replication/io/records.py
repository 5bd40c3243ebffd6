"""Pick a table's data rows out from its titles, notes, blanks and totals."""

import datetime
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from replication.errors import InputError, notify
from replication.io.ages import Age, parse_age
from replication.io.headers import Column, Layout, header_score, key, layout
from replication.io.numbers import NumberRow
from replication.io.sources import HEADER_SEARCH, Cell, Row

MAX_REGIONS = 600
MAX_AGES = 151

_TOTAL = re.compile(r"(?:grand|sub)?totals?(?:allages|population)?|all(?:ages|regions)?|sum|σ")
_SEXES = {
    **dict.fromkeys(("female", "females", "f", "women", "woman", "w"), "female"),
    **dict.fromkeys(("male", "males", "m", "men", "man"), "male"),
}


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


def _is_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(key(text)))


def _is_numeric(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(re.fullmatch(r"[-+−.,'\s]*\d[-+eE\d.,'’%\s]*", cell))


def _find_header(source: str, rows: Iterator[Row]) -> Row:
    for number, cells in islice(rows, HEADER_SEARCH):
        # A note may name columns too, but among other words.
        if header_score(cells) >= 3 and not str(cells[0]).startswith(("# ", "Note", "Columns")):
            return number, cells
    raise InputError(
        f"{source}: no header in the first {HEADER_SEARCH} rows. It should name columns such as "
        "region, age and population; `replicate example ussr` writes a table to start from."
    )


def read_records(source: str, rows: Iterator[Row]) -> Records:
    """Find the header, and collect the rows of data under it."""
    header_row, header = _find_header(source, rows)
    records = Records(source, header_row, layout(f"{source}, row {header_row}", header))
    labels, width = records.layout.labels, len(header)
    if "age" not in labels:
        notify(f"{source}: there is no age column, so rows are taken as 5-year groups from 0.")
    indexes = [column.index for column in records.layout.numbers]
    groups = _Groups(records)
    for number, cells in rows:
        surplus = cells[width:]
        cells = cells + [""] * (width - len(cells))
        text = {name: _text(cells[column.index]) for name, column in labels.items()}
        values = [cells[index] for index in indexes]
        if str(cells[0]).startswith("# ") or any(
            "total" in key(text.get(name, "")) or _is_total(text.get(name, ""))
            for name in ("age", "sex")
        ):
            groups.note(text, heading=False)
            continue
        age = parse_age(cells[labels["age"].index]) if "age" in labels else None
        if age is None and not any(map(_is_numeric, values)):
            groups.note(text, heading=sum(_text(cell) != "" for cell in cells) == 1)
            continue
        if age is None and not text.get("age") and _labelled_total(cells):
            continue
        if any(_is_numeric(cell) and not isinstance(cell, datetime.date) for cell in surplus):
            raise InputError(
                f"{source}, row {number}, column {width + 1}: there are more cells than headers. "
                "Name the column, or put quotes round numbers that hold the separator."
            )
        if (region := groups.of(number, text)) is None:
            continue
        if "age" not in labels:
            age = Age(5 * (groups.sizes[region] - 1))
        if age is None or age.first >= MAX_AGES:
            problem = f"{text.get('age', '')[:40]!r} is not an age from 0 to {MAX_AGES - 1}."
            raise records.error(number, "age", f"{problem} Write it like 20, 20-24 or 85+.")
        records.rows.append(number)
        records.region.append(region)
        records.age.append(age)
        records.numbers.append(NumberRow.of(values))
    if not records.rows:
        raise InputError(f"{source}: there are no rows of data under the header.")
    groups.finish()
    return records


def _labelled_total(cells: list[Cell]) -> bool:
    texts = (_text(cell) for cell in cells if isinstance(cell, str))
    return any("total" in key(text) or _is_total(text) for text in texts)


class _Groups:
    """Numbers each region and sex, which a table may name on their first row only."""

    def __init__(self, records: Records) -> None:
        self.records = records
        self.current = {name: "" for name in ("region", "sex") if name in records.layout.labels}
        self.numbers: dict[tuple[str, str], int] = {}
        self.sizes: list[int] = []
        self.totals: list[tuple[int, dict[str, str]]] = []

    def note(self, text: dict[str, str], heading: bool) -> None:
        """A row without data may still name the region of the rows below it."""
        name = text.get("region", "")
        if name and (heading or (text.get("age") and _is_total(text["age"]))):
            self.current["region"] = name

    def of(self, row: int, text: dict[str, str]) -> int | None:
        """The group of a data row, or None for a total over regions."""
        records = self.records
        for name in self.current:
            self.current[name] = text[name] or self.current[name]
            if not self.current[name]:
                raise records.error(row, name, f"the {name} is missing. Name it on its first row.")
        region, sex = self.current.get("region", "all"), self.current.get("sex", "")
        if "region" in self.current and key(region) != "all" and _is_total(region):
            self.totals.append((row, text))
            return None
        sex = _SEXES.get(key(sex), sex)
        if records.layout.form == "net" and sex not in ("", "female", "male"):
            raise records.error(row, "sex", f"{sex!r} is unknown. Write female or male.")
        number = self.numbers.setdefault((region.casefold(), sex), len(self.numbers))
        if number == len(self.sizes):
            records.regions.append(region)
            records.sexes.append(sex)
            self.sizes.append(0)
        self.sizes[number] += 1
        if number >= MAX_REGIONS:
            raise records.error(row, "region", f"more than the limit of {MAX_REGIONS} regions.")
        if sex != records.sexes[0] and records.layout.form != "net":
            raise records.error(row, "sex", "this form takes one sex. Keep one, or add them up.")
        return number

    def finish(self) -> None:
        """Report skipped totals, and tell the sexes apart by name."""
        records = self.records
        if self.totals:
            notify(f"{records.source}: skipped totals over regions, from row {self.totals[0][0]}.")
        if len(set(records.sexes)) > 1:
            named = zip(records.regions, records.sexes, strict=True)
            records.regions = [
                f"{r} {sex}" if "region" in self.current else sex for r, sex in named
            ]
