"""Cells, held column by column so that millions of rows stay small and quick."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain, count, islice, pairwise, zip_longest

import numpy as np

from replication.errors import InputError, notify
from replication.models.blocks import Array

MAX_ROWS = 20_000_000
MAX_COLUMNS = 2000
MAX_CELLS = 250_000_000
HEADER_SEARCH = 100
# Ends each cell in a column's text.
END = "\x1f"
# Stands for a formula whose result the workbook does not hold.
UNSAVED = "#FORMULA!"
BLOCK = 400

Cell = str | float
Row = tuple[int, Sequence[Cell]]
# Scores a row by how much it looks like a header: 0 for not at all, and at least `WHOLE` if it
# names all that a table needs.
Scorer = Callable[[Sequence[str]], int]
WHOLE = 100


class Percent(float):
    """A number that its workbook shows as a percentage: 0.05 for 5%."""


def as_text(cell: Cell) -> str:
    """A cell as text that loses no digit."""
    return cell if isinstance(cell, str) else repr(float(cell)).removesuffix(".0")


@dataclass(frozen=True, eq=False)
class Strip:
    """One column's cells.

    `text` holds them all, each followed by `END`. Where a workbook or a DataFrame holds a number
    as such, it is in `typed`, which is otherwise NaN, and its text is empty or a percent sign.
    """

    text: str
    typed: Array | None = None

    @classmethod
    def of(cls, cells: Sequence[Cell]) -> "Strip":
        """Pack cells."""
        try:
            return cls(_joined(cells))  # type: ignore[arg-type]
        except TypeError:
            text = [c if isinstance(c, str) else "%" * isinstance(c, Percent) for c in cells]
            return cls(
                _joined(text), np.array([np.nan if isinstance(c, str) else c for c in cells])
            )

    @property
    def has_text(self) -> bool:
        """Whether any cell is neither empty nor a plain typed number."""
        return self.text != END * len(self.text)

    def written(self) -> Iterator[str]:
        """The text of each cell, without the typed numbers."""
        return chain.from_iterable(self._pieces())

    def _pieces(self) -> Iterator[list[str]]:
        # A few thousand cells at a time stay in the processor's cache.
        start = 0
        while start < len(self.text):
            stop = self.text.index(END, min(start + (1 << 15), len(self.text) - 1))
            yield self.text[start:stop].split(END)
            start = stop + 1

    def texts(self) -> list[str]:
        """Every cell as text."""
        if self.typed is None:
            return list(self.written())
        pairs = zip(self.written(), self.typed.tolist(), strict=True)
        return [text if number != number else as_text(number) for text, number in pairs]

    def distinct(self) -> tuple[Array, list[str]]:
        """The different cells in the order of first use, and which of them each cell is."""
        if self.typed is None or self.has_text:
            return factorize(self.written() if self.typed is None else self.texts())
        numbers, first, codes = np.unique(self.typed, return_index=True, return_inverse=True)
        order = first.argsort()
        return order.argsort()[codes], Strip(END * len(order), numbers[order]).texts()

    def take(self, rows: Array) -> "Strip":
        """The cells at these positions. Each run of neighbours is cut out in one piece."""
        breaks = np.flatnonzero(np.diff(rows) != 1)
        run = rows if breaks.size or not len(rows) else slice(rows[0], rows[-1] + 1)
        typed = None if self.typed is None else self.typed[run]
        if not len(rows) or not self.has_text:
            return Strip(END * len(rows), typed)
        if rows.max() < HEADER_SEARCH:
            cells = self.text.split(END, HEADER_SEARCH)
            return Strip("".join(cells[row] + END for row in rows), typed)
        letters = np.frombuffer((END + self.text).encode("latin-1", "replace"), np.uint8)
        starts = np.flatnonzero(letters == ord(END))
        firsts, lasts = starts[rows[np.r_[0, breaks + 1]]], starts[rows[np.r_[breaks, -1]] + 1]
        runs = zip(firsts.tolist(), lasts.tolist(), strict=True)
        return Strip("".join([self.text[first:last] for first, last in runs]), typed)


def _joined(texts: Sequence[str]) -> str:
    text = END.join(texts) + END
    if text.count(END) > len(texts):
        return "".join(cell.replace(END, "?") + END for cell in texts)
    return text


def factorize(texts: Iterable[str]) -> tuple[Array, list[str]]:
    """Number texts in the order of first use. Return each one's number, and those that differ."""
    index: dict[str, int] = defaultdict(count().__next__)
    return np.fromiter(map(index.__getitem__, texts), np.int32), list(index)


@dataclass(frozen=True, eq=False)
class Cells:
    """The rows of a file that are not empty.

    Attributes
    ----------
    source
        The file's name, for messages.
    kind
        How it was read, in words.
    numbers
        Each row's number in the file.
    widths
        How many cells each row has there.
    separator
        What stands between the cells of a text file.
    shows_percent
        Whether a number that is shown as a percentage can be told from one that is not.
    """

    source: str
    kind: str
    strips: list[Strip]
    numbers: Array
    widths: Array
    separator: str = ""
    shows_percent: bool = True

    def __len__(self) -> int:
        return len(self.numbers)

    def rows(self, positions: Array) -> list[tuple[str, ...]]:
        """The rows at these positions, as text."""
        return list(zip(*(strip.take(positions).texts() for strip in self.strips), strict=True))


@dataclass(frozen=True, eq=False)
class Block:
    """A batch of rows: their columns, their row numbers and their widths."""

    strips: list[Strip]
    numbers: Array
    widths: Array


def in_blocks(source: str, rows: Iterable[Row]) -> Iterator[Block]:
    """Turn numbered rows into columns, a few at a time."""
    rows = (_narrowed(source, *row) if len(row[1]) > MAX_COLUMNS else row for row in rows)
    while some := list(islice(rows, BLOCK)):
        numbers, cells = zip(*some, strict=True)
        strips = [Strip.of(column) for column in zip_longest(*cells, fillvalue="")]
        yield Block(strips, np.array(numbers), np.fromiter(map(len, cells), int))


def _narrowed(source: str, number: int, cells: Sequence[Cell]) -> Row:
    """Drop stray cells far to the right of the table."""
    filled = [i for i, cell in enumerate(cells) if cell != ""]
    near = [i for i in filled if i < MAX_COLUMNS]
    if near != filled:
        if len(filled) > MAX_COLUMNS / 2:
            raise InputError(
                f"{source}, row {number}: more than the limit of {MAX_COLUMNS} columns. Delete "
                "those that are not needed."
            )
        notify(f"{source}: the cells beyond column {MAX_COLUMNS} were left out.")
    return number, cells[: max(near, default=0) + 1]


def collect(source: str, blocks: Iterable[Block]) -> tuple[list[Strip], Array, Array]:
    """Join blocks. Return the columns, and the rows' numbers and widths."""
    parts: list[dict[int, Strip]] = []
    numbers, widths, size = [np.zeros(0, int)], [np.zeros(0, int)], 0
    for block in blocks:
        parts += [{} for _ in range(len(parts), len(block.strips))]
        for column, strip in zip(parts, block.strips, strict=False):
            column[size] = strip
        numbers.append(block.numbers)
        widths.append(block.widths)
        size += len(block.numbers)
        if size > MAX_ROWS or size * len(parts) > MAX_CELLS:
            raise InputError(
                f"{source}, row {block.numbers[-1]}: more than the limit of {MAX_ROWS:,} rows or "
                f"{MAX_CELLS:,} cells. Use fewer regions, or wider age groups."
            )
    starts = list(accumulate(map(len, numbers)))
    # Each column's parts are freed as soon as they are joined, to save memory.
    strips = [_stacked(parts.pop(0), starts) for _ in range(len(parts))]
    return strips, np.concatenate(numbers), np.concatenate(widths)


def _stacked(parts: dict[int, Strip], starts: list[int]) -> Strip:
    """Join a column's parts, each keyed by its first row. A block that has none is empty there."""
    texts, typed = [], None
    for start, stop in pairwise(starts):
        part = parts.get(start) or Strip(END * (stop - start))
        texts.append(part.text)
        if part.typed is not None:
            typed = np.full(starts[-1], np.nan) if typed is None else typed
            typed[start:stop] = part.typed
    return Strip("".join(texts), typed)
