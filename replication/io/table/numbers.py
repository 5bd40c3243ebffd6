"""Numbers as people write them, with one decimal mark for the whole table."""

import contextlib
import re
from collections.abc import Callable, Iterable

import numpy as np

from replication.errors import InputError, notify
from replication.io.cells.store import END, UNSAVED, Strip, factorize
from replication.io.cells.workbook import RECALCULATE
from replication.io.table.names import recipe
from replication.models.blocks import Array

# Builds the error for a column and row of the numbers.
Fail = Callable[[int, int, str], InputError]

NO_RESULT = f"this formula has no stored result. {RECALCULATE}"

_TIDY = str.maketrans(
    dict.fromkeys("\xa0\u202f\u2009\u2007\t\r\n", " ")
    | dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("’ʼ", "'")
    | dict(zip("０１２３４５６７８９．，％－", "0123456789.,%-", strict=True))
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
)
_BLANK = {"", "-", "--", ".", "..", "...", "…", "na", "n/a", "n.a.", "nan", "null", "none", "#n/a"}
_SUFFIXES = {"%": 100, "‰": 1000}
_NUMERIC = re.compile(r"[-+−.,'\s]*\d[-+eE\d.,'’%‰\s]*")
_BARE = re.compile(r"[0-9]+(?:([.,])[0-9]*)?")
_NUMBER = {
    mark: re.compile(
        rf"[-+]?(?:\d*|[1-9]\d{{0,2}}(?:[ '{group}]\d{{2,3}})*[ '{group}]\d{{3}})"
        rf"(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?"
    )
    for mark, group in (".,", ",.")
}
_WITH_MARK = re.compile(rf"(?<![^{END}])[^{END}.,]*[.,][^{END}]*")


def tidy(text: str) -> str:
    """A cell with plain spaces, dashes and digits."""
    return text.translate(_TIDY).strip()


def is_blank(text: str) -> bool:
    """Whether a cell is empty, or holds a mark for a missing value."""
    return tidy(text).casefold() in _BLANK


def looks_numeric(text: str) -> bool:
    """Whether a cell is meant as a number, under any decimal mark."""
    return bool(_NUMERIC.fullmatch(text)) or text == UNSAVED


def read_number(text: str, mark: str) -> float | None:
    """A cell's value: NaN if it is blank, None if it is not a number."""
    if (bare := _BARE.fullmatch(text)) and bare[1] in (None, mark):
        return float(text.replace(mark, "."))
    if is_blank(text):
        return np.nan
    # Accountants write negative numbers as (12) or 12-.
    text = re.sub(r"^\(([\d.,' ]+)\)$|^([\d.,' ]+)-$", r"-\1\2", tidy(text).removeprefix("'"))
    divisor = _SUFFIXES.get(text[-1:], 1)
    text = text[:-1].rstrip() if divisor > 1 else text
    if not _NUMBER[mark].fullmatch(text):
        return None
    try:
        return float(re.sub(rf"[^-+eE\d{mark}]", "", text).replace(mark, ".")) / divisor
    except ValueError:
        return None


def decimal_mark(strips: Iterable[Strip], separator: str, fail: Fail) -> str:
    """The mark under which the cells are numbers. A table that could have either is refused."""
    votes: list[str] = []
    doubtful: dict[str, tuple[int, int]] = {}
    short = False
    for c, strip in enumerate(strips):
        if not strip.has_text:
            continue
        text = strip.text if strip.text.isascii() else strip.text.translate(_TIDY)
        row = read = 0
        for match in _WITH_MARK.finditer(text if "." in text or "," in text else ""):
            if (cell := match[0].strip()) in doubtful or is_blank(cell):
                continue
            marks = [mark for mark in ".," if read_number(cell, mark) is not None]
            if len(marks) == 1:
                votes += marks
                break
            if marks:
                row, read = row + text.count(END, read, match.start()), match.start()
                doubtful[cell] = c, row
        if len(votes) > 2:
            break
        short = short or (
            not votes and bool(re.search(rf"{END} *[1-9]\d{{0,2}} *{END}", END + text))
        )
    # Up to three columns vote, so that one mistyped cell cannot decide the mark.
    if votes or not doubtful:
        return max(votes, key=votes.count, default=".")
    cell = min(doubtful, key=doubtful.__getitem__)
    group = "." if "." in cell else ","
    # If 12.300 stands beside 417, the mark groups thousands. With decimals it would be 417.000.
    if short and any(text.endswith("0") for text in doubtful):
        if (separator, group) != (",", ","):
            notify(
                f"{cell!r} was read as {cell.replace(group, '')}. If not, give --decimal '{group}'."
            )
        return "," if group == "." else "."
    if separator == ",":
        return "."
    raise fail(
        *doubtful[cell],
        f"{cell!r} may have decimals or grouped thousands. Give the decimal mark: "
        "--decimal '.' or --decimal ','.",
    )


def parse_numbers(strip: Strip, mark: str, fail: Callable[[int, str], InputError]) -> Array:
    """A column as floats, with NaN for blanks."""
    if strip.typed is not None and not strip.has_text:
        values = strip.typed
    else:
        values = _parsed(strip, mark, fail)
        if strip.typed is not None:
            values = np.where(np.isnan(strip.typed), values, strip.typed)
    if np.isinf(values).any():
        raise fail(int(np.isinf(values).argmax()), "the value is infinite. Enter a finite number.")
    return values


def _parsed(strip: Strip, mark: str, fail: Callable[[int, str], InputError]) -> Array:
    # The fast way through a column that holds bare numbers and blanks.
    if not strip.text.encode(errors="replace").translate(
        None, f"0123456789+-eE{mark}{END}".encode()
    ):
        cells = Strip(strip.text.replace(mark, ".")).written()
        if END * 2 in END + strip.text:
            cells = (cell or "nan" for cell in cells)
        with contextlib.suppress(ValueError):
            return np.fromiter(map(float, cells), float)
    codes, texts = factorize(strip.written())
    values = [read_number(text, mark) for text in texts]
    wrong = np.array([value is None for value in values])[codes]
    if strip.typed is not None:
        wrong &= np.isnan(strip.typed)
    if wrong.any():
        cell = tidy(texts[codes[wrong.argmax()]])
        problem = f"{cell[:40]!r} is not a number. Write one, with {mark!r} as the decimal mark."
        problem += f" {recipe('suppressed cells')}"
        raise fail(int(wrong.argmax()), NO_RESULT if cell == UNSAVED else problem)
    return np.array(values, dtype=float)[codes]


def has_suffix(strip: Strip) -> Array:
    """Which cells are written or shown with % or ‰, and so are fractions already."""
    if not any(sign in strip.text for sign in "%％‰"):
        return np.zeros(strip.text.count(END), dtype=bool)
    return np.array([tidy(cell).endswith(tuple(_SUFFIXES)) for cell in strip.written()])
