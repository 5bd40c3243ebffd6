"""Numbers as people write them, with one decimal mark for the whole table."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from replication.errors import InputError, notify
from replication.io.sources import Cell, Percent
from replication.models.blocks import Array

# Builds the error for a row and column of the numbers.
Fail = Callable[[int, int, str], InputError]

_JOIN = "\x1f"
_TIDY = str.maketrans(
    dict.fromkeys("\xa0\u202f\u2009\u2007\t\r\n", " ")
    | dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("’ʼ", "'")
    | dict(zip("０１２３４５６７８９．，％－", "0123456789.,%-", strict=True))
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
)
_BLANK = {"", "-", "--", ".", "..", "...", "…", "na", "n/a", "n.a.", "nan", "null", "none", "#n/a"}
_SUFFIXES = {"%": 100, "‰": 1000}
_PLAIN = {mark: re.compile(rf"[-+eE0-9{mark}{_JOIN}]*") for mark in ".,"}
_NUMBER = {
    mark: re.compile(
        rf"[-+]?(?:\d*|[1-9]\d{{0,2}}(?:[ '{group}]\d{{2,3}})*[ '{group}]\d{{3}})"
        rf"(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?"
    )
    for mark, group in (".,", ",.")
}


@dataclass(frozen=True)
class NumberRow:
    """A row's cells: its text joined into one string, which keeps a large table small."""

    text: str
    typed: Array | None

    @classmethod
    def of(cls, cells: Sequence[Cell]) -> "NumberRow":
        """Pack cells. Numbers that a workbook or DataFrame holds as such are kept as they are."""
        if set(map(type, cells)) == {float}:
            return cls(_JOIN * (len(cells) - 1), np.array(cells))
        try:
            text, typed = _JOIN.join(cells), None  # type: ignore[arg-type]
        except TypeError:
            text = _JOIN.join(map(_placeholder, cells))
            typed = np.array([c if isinstance(c, float) else np.nan for c in cells])
        if text.count(_JOIN) >= len(cells):
            text = _JOIN.join(str(cell).replace(_JOIN, "?") for cell in cells)
        return cls(text if text.isascii() and "\t" not in text else text.translate(_TIDY), typed)

    @property
    def cells(self) -> list[str]:
        """The text of each cell."""
        return [cell.strip() for cell in self.text.split(_JOIN)]


def _placeholder(cell: Cell) -> str:
    # A percentage keeps its sign, so that a header's % is not applied again.
    if isinstance(cell, Percent):
        return "0%"
    return "" if isinstance(cell, float) else str(cell)


def is_blank(text: str) -> bool:
    """Whether a cell is empty, or holds a mark for a missing value."""
    return text.casefold() in _BLANK


def looks_numeric(cell: Cell) -> bool:
    """Whether a cell is meant as a number, under any decimal mark."""
    if isinstance(cell, str):
        return bool(re.fullmatch(r"[-+−.,'\s]*\d[-+eE\d.,'’%‰\s]*", cell))
    return isinstance(cell, float)


def read_number(text: str, mark: str) -> float | None:
    """A cell's value: NaN if it is blank, None if it is no number."""
    if is_blank(text):
        return np.nan
    text = text.removeprefix("'")
    # Accountants' negatives.
    text = re.sub(r"^\(([\d.,' ]+)\)$|^([\d.,' ]+)-$", r"-\1\2", text)
    divisor = _SUFFIXES.get(text[-1:], 1)
    text = text[:-1].rstrip() if divisor > 1 else text
    if not _NUMBER[mark].fullmatch(text):
        return None
    try:
        return float(re.sub(rf"[^-+eE\d{mark}]", "", text).replace(mark, ".")) / divisor
    except ValueError:
        return None


def decimal_mark(rows: Sequence[NumberRow], separator: str, fail: Fail) -> str:
    """The mark under which the cells are numbers. A table that could have either is refused."""
    doubtful = []
    for r, row in enumerate(rows):
        if "." not in row.text and "," not in row.text:
            continue
        for c, cell in enumerate(row.cells):
            if "." in cell or "," in cell:
                marks = [mark for mark in ".," if read_number(cell, mark) is not None]
                if len(marks) == 1:
                    return marks[0]
                if marks and not is_blank(cell):
                    doubtful.append((r, c, cell))
    if not doubtful:
        return "."
    r, c, cell = doubtful[0]
    group = "." if "." in cell else ","
    # No format writes both 12.300 and 417 for decimals, so there the mark groups thousands.
    if any(text.endswith("0") for _, _, text in doubtful) and any(
        re.fullmatch(r"[1-9]\d{0,2}", text) for row in rows for text in row.cells
    ):
        if (separator, group) != (",", ","):
            notify(
                f"{cell!r} was read as {cell.replace(group, '')}. If not, give --decimal '{group}'."
            )
        return "," if group == "." else "."
    if separator == ",":
        return "."
    raise fail(
        r,
        c,
        f"{cell!r} may have decimals or grouped thousands. Give the decimal mark: "
        "--decimal '.' or --decimal ','.",
    )


def parse_numbers(rows: Sequence[NumberRow], mark: str, fail: Fail) -> Array:
    """All cells as floats, with NaN for blanks."""
    values = np.empty((len(rows), len(rows[0].cells)))
    for r, row in enumerate(rows):
        bare = len(row.text) < values.shape[1]
        values[r] = np.nan if bare else _plain(row.text, mark) or _careful(row, mark, r, fail)
        if row.typed is not None:
            np.copyto(values[r], row.typed, where=~np.isnan(row.typed))
    if np.isinf(values).any():
        r, c = np.argwhere(np.isinf(values))[0]
        raise fail(r, c, "the value is infinite. Enter a finite number.")
    return values


def _plain(text: str, mark: str) -> list[float] | None:
    """The fast way through a row that holds bare numbers and blanks."""
    if not _PLAIN[mark].fullmatch(text):
        return None
    try:
        return [float(cell or "nan") for cell in text.replace(mark, ".").split(_JOIN)]
    except ValueError:
        return None


def _careful(row: NumberRow, mark: str, r: int, fail: Fail) -> list[float]:
    values = []
    for c, cell in enumerate(row.cells):
        if (value := read_number(cell, mark)) is None:
            problem = (
                f"{cell[:40]!r} is not a number. Write one, with {mark!r} as the decimal mark."
            )
            raise fail(r, c, problem)
        values.append(value)
    return values
