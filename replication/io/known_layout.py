"""Read a delimited file whose layout is known, and say where it departs from it."""

import csv
import io
import math
from collections.abc import Sequence
from pathlib import Path

from replication.errors import InputError


def text_of(path: Path, encoding: str = "utf-8-sig") -> str:
    """The content of a text file."""
    try:
        return path.read_text(encoding=encoding)
    except OSError as error:
        raise InputError(f"{path}: cannot read it ({error.strerror}).") from None
    except UnicodeDecodeError:
        name = "UTF-8" if encoding == "utf-8-sig" else encoding
        raise InputError(f"{path}: not a text file in {name}.") from None


def rows_of(
    path: Path, columns: Sequence[str], encoding: str = "utf-8-sig", delimiter: str = ","
) -> list[tuple[str, dict[str, str]]]:
    """Each row's place, for messages, and its cells by column. The file must have `columns`."""
    reader = csv.DictReader(io.StringIO(text_of(path, encoding)), restval="", delimiter=delimiter)
    try:
        rows = [(f"{path}, row {reader.line_num}", row) for row in reader]
    except csv.Error:
        raise InputError(f"{path}: not a CSV file.") from None
    if not rows or not set(columns) <= set(rows[0][1]):
        raise InputError(f"{path}: it needs the columns {', '.join(columns)}, and rows under them.")
    return rows


def number(where: str, column: str, cell: str) -> float:
    """A cell that must hold a number of zero or more."""
    try:
        if 0 <= (value := float(cell)) < math.inf:
            return value
    except ValueError:
        pass
    raise InputError(f"{where}, column {column!r}: {cell!r} is not a number of zero or more.")


def first_age(where: str, column: str, cell: str) -> int:
    """The first age of a group such as ``5-9``, ``20–24`` or ``85+``."""
    first = cell.replace("–", "-").partition("-")[0].removesuffix("+")
    if not first.isdecimal() or int(first) % 5:
        raise InputError(f"{where}, column {column!r}: {cell!r} is not a five-year age group.")
    return int(first)
