"""Tell a real difference between two versions of a CSV table from numerical noise.

Another processor or library version changes a result far below the digits that we store, but that
can still tip a rounding. So a few numbers may differ by one in their last stored digit. Labels,
columns of whole numbers and the shape of the table must be the same.
"""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation

# A number that should be zero holds only noise. This is its size, relative to the column's largest.
_NOISE = Decimal("1e-9")
# Noise tips only a few roundings. If more than this share of a column moves, it has shifted.
_MOST_TIPPED = 0.1


@dataclass(frozen=True)
class Comparison:
    """The first real difference in words, if any, and how many roundings were tipped."""

    difference: str | None = None
    tipped: int = 0


def compare(stored: bytes, rebuilt: bytes) -> Comparison:
    """Compare a stored table with the one that was just rebuilt."""
    old, new = _rows(stored), _rows(rebuilt)
    if old[:1] != new[:1]:
        return Comparison("the columns are not the same")
    if len(old) != len(new):
        return Comparison(f"{len(old) - 1} rows are stored, and {len(new) - 1} were rebuilt")
    for line, (before, after) in enumerate(zip(old, new, strict=True), 1):
        if len(before) != len(after):
            return Comparison(f"line {line} has {len(before)} cells, and should have {len(after)}")
    tipped = 0
    for (name, *before), (_, *after) in zip(
        zip(*old, strict=True), zip(*new, strict=True), strict=True
    ):
        column = _compare_column(name, before, after)
        if column.difference:
            return column
        tipped += column.tipped
    return Comparison(tipped=tipped)


def _rows(content: bytes) -> list[list[str]]:
    text = content.decode("utf-8-sig", errors="replace")
    return [row for row in csv.reader(io.StringIO(text, newline="")) if row]


def _number(text: str) -> Decimal | None:
    try:
        number = Decimal(text)
    except InvalidOperation:
        return None
    return number if number.is_finite() else None


def _compare_column(name: str, stored: Sequence[str], rebuilt: Sequence[str]) -> Comparison:
    numbers = [number for text in rebuilt if (number := _number(text)) is not None]
    # A column is written to a fixed number of either decimals or significant digits.
    decimals = max((-int(number.as_tuple().exponent) for number in numbers), default=0)
    digits = max((len(number.as_tuple().digits) for number in numbers), default=0)
    noise = _NOISE * max(map(abs, numbers), default=0)
    tipped = 0
    for line, (before, after) in enumerate(zip(stored, rebuilt, strict=True), 2):
        old, new = _number(before), _number(after)
        if before == after:
            continue
        if old is not None and new is not None:
            if abs(old - new) <= noise:
                continue
            last_place = max(-decimals, new.adjusted() - digits + 1) if new else -decimals
            if decimals > 0 and abs(old - new) <= Decimal(10) ** last_place:
                tipped += 1
                continue
        return Comparison(
            f"line {line}, column {name}: {before!r} is stored, and {after!r} was rebuilt"
        )
    if tipped > max(1, _MOST_TIPPED * len(numbers)):
        return Comparison(f"column {name}: {tipped} of {len(numbers)} last digits have changed")
    return Comparison(tipped=tipped)
