"""Read a paper's published values, and check every column."""

import csv
import math
import re
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any, NoReturn

import pandas as pd

from replication.claims import printed
from replication.claims.claim import BASES, HOLDS, VERDICTS, Claim
from replication.claims.results import Number, Result, Sentence, Shape
from replication.errors import InputError

_ID = re.compile(r"\w+(\.\w+)*")


@dataclass(frozen=True)
class Row:
    """A row of ``published.csv``, with its file and its number there."""

    path: Path
    number: int
    id: str
    where: str
    what: str
    published: str
    basis: str
    verdict: str
    recorded: str
    note: str
    row: str
    column: str
    finding: str
    formerly: str

    def refuse(self, column: str, problem: str) -> NoReturn:
        """Raise an error that names a cell of this row."""
        raise InputError(f"{self.path}, row {self.number}, column {column!r}: {problem}.")

    def claim(self, paper: str, result: Result) -> Claim:
        """This row beside what we computed for it."""
        self._check_kind(result)
        return Claim(
            id=f"{paper}.{self.id}",
            paper=paper,
            where=self.where,
            what=self.what,
            published=self.published,
            basis=self.basis,
            recorded_verdict=self.verdict,
            recorded_value=self.recorded,
            note=self.note,
            result=result,
            finding=self.finding and f"{paper}.{self.finding}",
            formerly=tuple(f"{paper}.{name}" for name in self.formerly.split()),
        )

    def _check_kind(self, result: Result) -> None:
        value = printed.value_of(self.published)
        numeric, sentence = value is not None and not math.isnan(value), self.published == HOLDS
        match result:
            case Number():
                fits, wanted = numeric, "a number"
            case Sentence():
                fits, wanted = sentence, f"{HOLDS!r}, since the claim is a sentence"
            case Shape():
                fits, wanted = self.published.lower() != HOLDS, "a formula or a pattern"
            case _:
                fits, wanted = self.published.lower() != HOLDS or sentence, repr(HOLDS)
        if not fits:
            self.refuse("published", f"this must be {wanted}, and it is {self.published!r}")
        number_wanted = isinstance(result, Number | Sentence) and self.recorded
        if number_wanted and printed.value_of(self.recorded) is None:
            self.refuse("recorded", "this must be a number, or empty")


COLUMNS = tuple(field.name for field in fields(Row))[2:]


def read_published(path: Path) -> dict[str, Row]:
    """The rows by id."""
    with path.open(encoding="utf-8-sig", newline="") as stream:
        header, *lines = [*csv.reader(stream)] or [[]]
    if tuple(header) != COLUMNS:
        raise InputError(f"{path}, row 1: the columns must be {', '.join(COLUMNS)}.")
    rows: dict[str, Row] = {}
    taken: set[object] = set()
    for number, line in enumerate(lines, 2):
        if not any(line):
            continue
        row = Row(path, number, *(line + [""] * len(COLUMNS))[: len(COLUMNS)])
        if len(line) > len(COLUMNS):
            row.refuse(COLUMNS[-1], "more cells follow it. Put quotes around text with a comma")
        _check(row, taken)
        rows[row.id] = row
    return rows


def _check(row: Row, taken: set[object]) -> None:
    for column in ("id", "where", "what", "published"):
        if not getattr(row, column).strip():
            row.refuse(column, "this is empty")
    for column, choices in (("basis", BASES), ("verdict", VERDICTS)):
        if getattr(row, column) not in choices:
            row.refuse(column, f"{getattr(row, column)!r} is not one of {', '.join(choices)}")
    for column, name in (("id", row.id), *(("formerly", old) for old in row.formerly.split())):
        if not _ID.fullmatch(name):
            row.refuse(column, "an id has only letters, digits, underscores and dots")
        if name in taken:
            row.refuse(column, f"the id {name!r} is in use already")
        taken.add(name)
    if bool(row.row) != bool(row.column):
        row.refuse("column" if row.row else "row", "a cell of a table needs a row and a column")
    if row.row and (cell := (row.where, row.row, row.column)) in taken:
        row.refuse("row", "another claim has this cell already")
    elif row.row:
        taken.add(cell)


def with_former_labels(rows: dict[str, Row], path: Path) -> dict[str, Row]:
    """The rows with the labels that their cells had in earlier releases, if `path` lists any."""
    former = dict(rows)
    if path.exists():
        with path.open(encoding="utf-8", newline="") as stream:
            for cell in csv.DictReader(stream):
                former[cell["id"]] = replace(
                    rows[cell["id"]], row=cell["row"], column=cell["column"]
                )
    return former


def places(rows: dict[str, Row], exhibit: str, frame: pd.DataFrame) -> dict[str, tuple[int, int]]:
    """The row and column of each claim that a table has."""
    down, across = ({_label(key): i for i, key in enumerate(axis)} for axis in frame.axes)
    return {
        row.id: (down[row.row], across[row.column])
        for row in rows.values()
        if row.where == exhibit and row.row and row.row in down and row.column in across
    }


def cells(rows: dict[str, Row], exhibit: str, frame: pd.DataFrame) -> dict[str, Any]:
    """The values of a table, by the id of the claim that each answers."""
    values = frame.to_numpy()
    return {name: values[place] for name, place in places(rows, exhibit, frame).items()}


def refuse_labels(row: Row, frame: pd.DataFrame) -> NoReturn:
    """Say which of a cell's two labels its table lacks."""
    down, across = ([_label(key) for key in axis] for axis in frame.axes)
    column, label, known = "row", row.row, down
    if row.row in down:
        column, label, known = "column", row.column, across
    labels = ", ".join(map(repr, known))
    row.refuse(column, f"the computed {row.where} has no {label!r}. It has {labels}")


def _label(key: object) -> str:
    return " / ".join(map(str, key)) if isinstance(key, tuple) else str(key)
