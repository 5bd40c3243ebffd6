"""The cells of a text file, in any usual encoding and with any usual separator."""

import codecs
import csv
import io
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

import numpy as np

from replication.errors import InputError, notify
from replication.io.cells.store import (
    BLOCK,
    END,
    HEADER_SEARCH,
    MAX_COLUMNS,
    WHOLE,
    Block,
    Cells,
    Scorer,
    Strip,
    collect,
    in_blocks,
)

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
OPEN_QUOTE = "a quotation mark is never closed, and hides the rows below. Close or delete it."
_MAX_LINE = 200_000
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def text_cells(source: str, content: bytes, score: Scorer, encoding: str | None) -> Cells:
    """Decode and split a file."""
    codec = _encoding(source, content, encoding)

    def lines() -> Iterator[str]:
        return chain.from_iterable(_line_blocks(source, content, codec))

    separator = _separator(lines(), score)
    kind = f"text in {codec}, with {SEPARATORS[separator]} between the cells"
    return Cells(source, kind, *collect(source, _blocks(source, lines(), separator)), separator)


def _encoding(source: str, content: bytes, given: str | None) -> str:
    if given is not None:
        try:
            "".encode(given)
        except LookupError:
            raise InputError(f"{source}: {given!r} is not an encoding that Python knows.") from None
        return given
    for mark, name in _MARKS.items():
        if content.startswith(mark):
            return name
    head = content[:4096]
    if head.count(0) > len(head) / 4:
        # In UTF-16 and UTF-32, digits and separators have zeros in all bytes but the lowest.
        little = head[1::2].count(0) > head[::2].count(0)
        wide = not any(head[3::4] if little else head[::4]) and head.count(0) > 0.51 * len(head)
        return f"utf-{32 if wide else 16}-{'le' if little else 'be'}"
    try:
        content.isascii() or content.decode("utf-8")
    except UnicodeDecodeError:
        notify(
            f"{source}: not UTF-8, so it was read as Windows-1252. If a name looks wrong, give "
            "--encoding (cp1254 for Turkish, cp1251 for Cyrillic, mac-roman, …)."
        )
        return "cp1252"
    return "utf-8"


def _line_blocks(source: str, content: bytes, codec: str) -> Iterator[list[str]]:
    stream = io.TextIOWrapper(io.BytesIO(content), encoding=codec, newline="")
    try:
        while lines := stream.readlines(1 << 16):
            text = "".join(lines)
            if len(lines[-1]) >= _MAX_LINE or "\0" in text:
                raise InputError(f"{source}: this is not a table. Save it as CSV, TSV or xlsx.")
            if "\ufeff" in text or "\x1a" in text:
                lines = [line.lstrip("\ufeff").rstrip("\x1a") for line in lines]
            yield lines
    except UnicodeError:
        raise InputError(
            f"{source}: cannot read it as {codec}. Save it as UTF-8, or give --encoding."
        ) from None


def split(lines: Iterable[str], separator: str) -> Any:
    """A reader of the lines' cells."""
    if separator == " ":
        lines = (line.strip() + "\n" for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _separator(lines: Iterator[str], score: Scorer) -> str:
    """The separator that makes an early line look most like a header, or else the commonest."""
    head = [line[:4000] for line in islice(filter(str.strip, lines), HEADER_SEARCH)]

    def best(separator: str) -> int:
        return max((score(next(split([line], separator), [])) for line in head), default=0)

    scores = {separator: best(separator) for separator in ",;\t|"}
    found = max(scores, key=scores.__getitem__)
    if scores[found] > 1:
        return found
    if best(" ") >= WHOLE:
        return " "
    used = {separator: sum(separator in line for line in head) for separator in scores}
    return max(used, key=used.__getitem__) if 2 * max(used.values()) >= len(head) else " "


def _blocks(source: str, lines: Iterator[str], separator: str) -> Iterator[Block]:
    number = 1
    while some := list(islice(lines, BLOCK)):
        if strips := _regular(some, separator):
            numbers = np.arange(number, number + len(some))
            yield Block(strips, numbers, np.full(len(some), len(strips)))
            number += len(some)
            continue
        # A quoted cell may run on past these lines.
        reader, rows, read = split(chain(some, lines), separator), [], 0
        try:
            while read < len(some):
                if any(cells := next(reader)):
                    rows.append((number + read, cells))
                read = reader.line_num
        except csv.Error:
            raise InputError(f"{source}, row {number + read}: {OPEN_QUOTE}") from None
        yield from in_blocks(source, rows)
        number += read


def _regular(lines: list[str], separator: str) -> list[Strip]:
    """Split regular lines into columns, as `split` would but much faster.

    The result is empty unless all lines have the same number of cells, no line is blank, and
    quotation marks only enclose whole cells.
    """
    text = "".join(lines).replace("\r\n", "\n")
    if separator == " " or END in text or "\r" in text:
        return []
    pieces = text.split('"')
    quotes = len(pieces) // 2
    # NUL, which no line holds, stands in for a quoted cell. A cell "\n" ends each row.
    bare = END + "\0".join(pieces[::2]).replace(separator, END).replace("\n", f"{END}\n{END}")
    if END + " " in bare or bare.count("\n") != len(lines):
        return []
    if quotes and not quotes == bare.count(END + "\0") == bare.count("\0" + END):
        return []
    pieces[::2] = bare.split("\0")
    text = "".join(pieces)
    cells, width = text.split(END)[1:-1], text.count(END, 0, text.find("\n")) - 1
    if (
        not 0 < width <= MAX_COLUMNS
        or len(cells) != len(lines) * (width + 1)
        or cells[width :: width + 1].count("\n") != len(lines)
        or END * (width + 1) in text
    ):
        return []
    return [Strip(END.join(cells[c :: width + 1]) + END) for c in range(width)]
