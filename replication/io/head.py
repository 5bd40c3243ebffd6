"""Find a table's header, under its titles and over a row of units."""

from collections.abc import Iterator
from itertools import chain, islice

from replication.errors import InputError
from replication.io.headers import header_score, states_unit
from replication.io.numbers import looks_numeric
from replication.io.sources import HEADER_SEARCH, Cell, Row


def is_note(cells: list[Cell]) -> bool:
    """Whether a row begins as a comment or a note does."""
    first = str(cells[0]).lower() if cells else ""
    return first.startswith(("# ", "note:", "notes:", "source:", "sources:", "columns:"))


def split_header(source: str, rows: Iterator[Row]) -> tuple[Row, Iterator[Row]]:
    """The header, and the rows under it."""
    head = list(islice(rows, HEADER_SEARCH))
    # A title may name columns too, but fewer of them.
    scores = [0 if is_note(cells) else header_score(cells) for _, cells in head]
    if max(scores, default=0) < 3:
        raise InputError(
            f"{source}: no header in the first {HEADER_SEARCH} rows. It should name columns such "
            "as region, age and population; `replicate example ussr` writes a table to start from."
        )
    (number, header), *below = head[scores.index(max(scores)) :]
    first = below[0][1] if below else []
    if any(map(states_unit, first)) and not any(map(looks_numeric, first)):
        units = [*below.pop(0)[1], *[""] * len(header)]
        header = [
            f"{h} ({u})" if states_unit(u) else h for h, u in zip(header, units, strict=False)
        ]
    # R writes no header over its row numbers.
    if [(cells[:1], len(cells) - len(header)) for _, cells in below[:2]] == [
        (["1"], 1),
        (["2"], 1),
    ]:
        header = ["", *header]
    return (number, header), chain(below, rows)
