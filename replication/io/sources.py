"""Turn a text file, a workbook or a DataFrame into numbered rows of cells."""

import codecs
import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from replication.errors import InputError, notify

if TYPE_CHECKING:
    import pandas as pd

Cell = str | float | datetime.date
Row = tuple[int, list[Cell]]
# Scores a row by how much it looks like a header.
Scorer = Callable[[Sequence[Cell]], int]

MAX_TEXT_BYTES = 1_000_000_000
MAX_UNPACKED_BYTES = 500_000_000
MAX_ROWS = 300_000
MAX_COLUMNS = 2000
HEADER_SEARCH = 100
_MAX_LINE = 200_000
_MAX_PACKING = 100

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class Percent(float):
    """A number that its workbook shows as a percentage: 0.05 for 5%."""


def file_rows(
    path: Path, score: Scorer, encoding: str | None = None, sheet: str | None = None
) -> tuple[Iterator[Row], str]:
    """The rows of a file, and its separator (empty for a workbook)."""
    try:
        if path.stat().st_size > MAX_TEXT_BYTES:
            raise InputError(f"{path}: the file is larger than the limit of 1 GB.")
        with path.open("rb") as stream:
            content = stream.read(MAX_TEXT_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot read it ({error.strerror}).") from None
    if len(content) > MAX_TEXT_BYTES:
        raise InputError(f"{path}: the file is larger than the limit of 1 GB.")
    if content.startswith(b"PK\x03\x04"):
        return _limited(path, _workbook_rows(path, content, score, sheet)), ""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: this is an old or protected workbook. Save it as xlsx or CSV.")
    if sheet is not None:
        raise InputError(f"{path}: a text file has no sheets. Leave out --sheet.")
    codec = _encoding(path, content, encoding)
    separator = _separator(_lines(path, content, codec), score)
    return _limited(path, _text_rows(path, _lines(path, content, codec), separator)), separator


def frame_rows(frame: "pd.DataFrame") -> Iterator[Row]:
    """The rows of a DataFrame, numbered as in a CSV file of it."""
    import numpy as np

    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = frame.reset_index(named) if named else frame
    yield 1, [str(name) for name in frame.columns]
    numeric = np.array([dtype.kind in "iuf" for dtype in frame.dtypes], dtype=bool)
    # Columns of numbers are converted in bulk, a thousand rows at a time.
    for start in range(0, len(frame), 1000):
        part = frame.iloc[start : start + 1000]
        cells = np.empty(part.shape, dtype=object)
        cells[:, numeric] = part.iloc[:, numeric].to_numpy(dtype=float, na_value=np.nan)
        for column in map(int, np.flatnonzero(~numeric)):
            cells[:, column] = [_cell(value) for value in part.iloc[:, column]]
        cells[part.isna().to_numpy()] = ""
        yield from enumerate(cells.tolist(), start + 2)


def _cell(value: Any) -> Cell:
    if isinstance(value, str | datetime.date):
        return value
    if value is None or isinstance(value, bool):
        return "" if value is None else str(value)
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return str(value)


def _limited(path: Path, rows: Iterator[Row]) -> Iterator[Row]:
    for number, cells in rows:
        if len(cells) > MAX_COLUMNS and any(cell != "" for cell in cells[MAX_COLUMNS:]):
            raise InputError(f"{path}, row {number}: more than the limit of {MAX_COLUMNS} columns.")
        if number > MAX_ROWS and any(cell != "" for cell in cells):
            raise InputError(f"{path}, row {number}: more than the limit of {MAX_ROWS:,} rows.")
        if number > 4 * MAX_ROWS:
            raise InputError(f"{path}: more than a million rows. Delete the empty ones.")
        yield number, cells


def _encoding(path: Path, content: bytes, given: str | None) -> str:
    if given is not None:
        try:
            "".encode(given)
        except LookupError:
            raise InputError(f"{path}: {given!r} is not an encoding that Python knows.") from None
        return given
    for mark, name in _MARKS.items():
        if content.startswith(mark):
            return name
    head = content[:4096]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        content.isascii() or content.decode("utf-8")
    except UnicodeDecodeError:
        notify(
            f"{path}: not UTF-8, so it was read as Windows-1252. If a name looks wrong, give "
            "--encoding (cp1254 for Turkish, cp1251 for Cyrillic, mac-roman, …)."
        )
        return "cp1252"
    return "utf-8"


def _lines(path: Path, content: bytes, codec: str) -> Iterator[str]:
    stream = io.TextIOWrapper(io.BytesIO(content), encoding=codec, newline="")
    try:
        while line := stream.readline(_MAX_LINE):
            if len(line) == _MAX_LINE or "\0" in line:
                raise InputError(f"{path}: this is not a table. Save it as CSV, TSV or xlsx.")
            yield line.lstrip("\ufeff").rstrip("\x1a")
    except UnicodeError:
        raise InputError(
            f"{path}: cannot read it as {codec}. Save it as UTF-8, or give --encoding."
        ) from None


def _split(lines: Iterator[str] | list[str], separator: str) -> Any:
    if separator == " ":
        lines = (line.strip() + "\n" for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _separator(lines: Iterator[str], score: Scorer) -> str:
    """The separator under which some early line looks most like a header."""
    head = [line[:4000] for line in islice(lines, HEADER_SEARCH)]

    def best(separator: str) -> int:
        return max((score(next(_split([line], separator), [])) for line in head), default=0)

    found = max(",;\t|", key=best)
    return found if best(found) > 1 or best(" ") < 3 else " "


def _text_rows(path: Path, lines: Iterator[str], separator: str) -> Iterator[Row]:
    reader, number = _split(lines, separator), 1
    try:
        for cells in reader:
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(f"{path}, row {number}: a quotation mark is never closed.") from None


def _check_packing(path: Path, content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > min(MAX_UNPACKED_BYTES, max(_MAX_PACKING * len(content), 20_000_000)):
        raise InputError(
            f"{path}: the workbook unpacks to {unpacked / 1e6:,.0f} MB, past the limit of 500 MB "
            f"or {_MAX_PACKING} times its size. Save the table as CSV."
        )


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    # The stored dimensions are often wrong, and would cut rows off or pad them.
    sheet.reset_dimensions()
    for number, cells in enumerate(sheet.iter_rows(), 1):
        yield number, [_shown(cell) for cell in cells]


def _shown(cell: Any) -> Cell:
    value = _cell(cell.value)
    # A quoted or escaped % is only a label, and does not scale the number.
    if isinstance(value, float) and "%" in (form := cell.number_format or ""):
        return Percent(value) if "%" in re.sub(r'"[^"]*"|\\.', "", form) else value
    return value


def _choose_sheet(path: Path, sheets: list[Any], score: Scorer, name: str | None) -> Any:
    if name is None:
        scores = [
            max((score(cells) for _, cells in islice(_sheet_rows(s), HEADER_SEARCH)), default=0)
            for s in sheets
        ]
        chosen = [s for s, points in zip(sheets, scores, strict=True) if points >= 3]
        chosen = chosen or [sheets[scores.index(max(scores))]]
    else:
        chosen = [sheet for sheet in sheets if sheet.title == name]
    if len(chosen) != 1:
        titles = ", ".join(repr(sheet.title) for sheet in chosen or sheets)
        raise InputError(f"{path}: choose one of the sheets {titles} with --sheet.")
    return chosen[0]


def _workbook_rows(path: Path, content: bytes, score: Scorer, name: str | None) -> Iterator[Row]:
    import openpyxl

    warnings.filterwarnings("ignore", module=re.escape("openpyxl."))
    try:
        _check_packing(path, content)
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        yield from _sheet_rows(_choose_sheet(path, list(book.worksheets), score, name))
    except InputError:
        raise
    except Exception as error:
        # A damaged workbook fails anywhere in zip, XML or openpyxl, with any type of error.
        raise InputError(f"{path}: not a readable workbook. Save it as xlsx or CSV.") from error
