"""Give each row its role, and each row of data its labels and age.

Rows with an age are data, and are handled in bulk. Only the others are looked at one by one.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from replication.errors import InputError, notify
from replication.io.cells.store import UNSAVED, Cells
from replication.io.cells.text import OPEN_QUOTE, SEPARATORS, split
from replication.io.options import Where
from replication.io.table.ages import MAX_AGES, Age, parse_age
from replication.io.table.header import NOTE, Header, HeaderFinder
from replication.io.table.labels import (
    Labels,
    clean,
    combined,
    is_total,
    is_unknown,
    without_total,
)
from replication.io.table.layout import listed
from replication.io.table.names import fold, key
from replication.io.table.numbers import NO_RESULT, is_blank, looks_numeric, read_number
from replication.io.table.result import UNKNOWN_AGE, Choice, Role, cell_error
from replication.models.blocks import Array

_NO_AGE = -2
_WITHOUT_NUMBERS = (Role.HEADER, Role.NOTE, Role.BLANK)
# Eurostat's code and label for the open age group, which do not say where it begins.
_OPEN = ("yopen", "open", "openended", "openendedageclass")
_FAILED = re.compile(r"#[A-Z/0]+[!?]")


class NoRowsError(InputError):
    """No row meets the conditions."""


class Rows:
    """The rows under a header. All arrays have one entry for each.

    Attributes
    ----------
    roles
        Each row's `Role`.
    labels
        Its labels but the age. One that is named on its first row only is filled in below.
    first, last
        Its age group.
    choices
        See `Table`.
    """

    def __init__(self, cells: Cells, header: Header, finder: HeaderFinder, where: Where) -> None:
        self.cells, self.header, self.finder, self.layout = cells, header, finder, header.layout
        self.positions = np.arange(header.body, len(cells))
        size = len(self.positions)
        self.labels = {
            name: Labels.of(cells.strips[column.index].take(self.positions), name == "sex")
            for name, column in self.layout.labels.items()
        }
        self.ages = self.labels.pop("age", Labels(np.zeros(size, int), [""]))
        groups = np.array([_age(label) for label in self.ages.names]).reshape(-1, 2)
        self.first, self.last = (
            groups[:, 0].astype(int)[self.ages.codes],
            groups[self.ages.codes, 1],
        )
        self.roles = np.full(size, Role.DATA, dtype=np.int8)
        # Notes that may be damaged rows of data.
        self.suspect = np.zeros(size, dtype=bool)
        self.choices: list[Choice] = []

        self._refuse_hidden_rows()
        naming = self._judge_odd_rows()
        self._select(where, naming)
        self._place_open_group()
        self._fill_down(naming)
        self._find_sums()
        self._find_sums_of_ages()
        self._find_subtotals()
        self._find_totals_of_labels()
        self._check_ages()

    @property
    def kept(self) -> Array:
        """Which rows are records."""
        return np.asarray(self.roles <= Role.UNKNOWN_AGE)

    def _error(self, row: int, name: str, problem: str) -> InputError:
        return cell_error(self.cells, self.positions[row], self.layout.labels[name], problem)

    def _row_error(self, position: int, problem: str) -> InputError:
        return InputError(f"{self.cells.source}, row {self.cells.numbers[position]}: {problem}")

    def _is_like_data(self, line: str, separator: str) -> bool:
        """Whether a line of text, if it were split, would be a row of data."""
        row = [*next(split([line], separator), []), *[""] * len(self.layout.columns)]
        numbers = [looks_numeric(row[column.index]) for column in self.layout.numbers]
        age = self.layout.labels.get("age")
        return 2 * sum(numbers) >= len(numbers) and not (age and _age(row[age.index])[0] == _NO_AGE)

    def _refuse_hidden_rows(self) -> None:
        """Refuse a cell that has swallowed rows of data because its quotation mark is unclosed."""
        for strip in self.cells.strips if self.cells.separator else ():
            if "\n" in strip.text or "\r" in strip.text:
                for position, cell in enumerate(strip.written()):
                    lines = cell.splitlines()[1:]
                    if any(self._is_like_data(line, self.cells.separator) for line in lines):
                        raise self._row_error(position, OPEN_QUOTE)

    def _judge_odd_rows(self) -> Array:
        """Set the role of rows without an age. Return which rows name the labels of those below."""
        odd, start = self.first < 0, self.cells.strips[0]
        if "#" in start.text or ":" in start.text:
            odd |= Labels(*start.take(self.positions).distinct()).where(NOTE.match)
        naming, rows = ~odd, np.flatnonzero(odd)
        for row, cells in zip(rows.tolist(), self.cells.rows(self.positions[rows]), strict=True):
            filled = [text for text in map(clean, cells) if text]
            self.roles[row] = role = self._role(row, cells, filled)
            heading = role == Role.NOTE and len(filled) == 1 and not NOTE.match(cells[0])
            naming[row] = heading or role <= Role.UNKNOWN_AGE or is_total(self.ages[row])
        return np.asarray(naming)

    def _role(self, row: int, cells: Sequence[str], filled: list[str]) -> Role:
        """The role of a row without an age. If it is data, its age is found or refused later."""
        values = [clean(cells[column.index]) for column in self.layout.numbers]
        numeric = [looks_numeric(text) or bool(_FAILED.fullmatch(text)) for text in values]
        age, ageless = self.ages[row], "age" not in self.layout.labels
        if not filled:
            return Role.BLANK
        if NOTE.match(cells[0]):
            return Role.ASIDE if any(numeric) else Role.NOTE
        if is_total(age):
            return Role.TOTAL
        if not any(numeric):
            missing = ageless and len(filled) > 1 and values[0] and all(map(is_blank, values))
            return Role.DATA if missing else self._wordy_role(row, cells, filled)
        if self.first[row] == UNKNOWN_AGE:
            return Role.UNKNOWN_AGE
        if (not age or age.isdecimal()) and any(map(is_total, filled)):
            return Role.TOTAL
        if ageless or numeric[0]:
            return Role.DATA
        # With no population it is a summary such as "TFR", unless it is a damaged row of data.
        named = all(np.count_nonzero(c.codes == c.codes[row]) > 1 for c in self.labels.values())
        damaged = re.search(r"\d|^#", age) or (is_blank(age) and named)
        self.suspect[row] = bool(damaged) and 2 * sum(numeric) >= len(numeric)
        return Role.ASIDE

    def _wordy_role(self, row: int, cells: Sequence[str], filled: list[str]) -> Role:
        """A row without numbers is a note, a repeated header, or data that is all in one cell."""
        position, header = self.positions[row], self.header
        if len(filled) == 1:
            if any(self._is_like_data(filled[0], mark) for mark in SEPARATORS if mark != " "):
                raise self._row_error(
                    position,
                    "this row of data is all in one cell. Remove its quotation marks, and "
                    "separate its cells as the header's are.",
                )
            return Role.NOTE
        if self.finder.score(cells) < self.finder.score([c.header for c in self.layout.columns]):
            return Role.NOTE
        where = f"{self.cells.source}, row {self.cells.numbers[position]}"
        if self.finder.layout(where, cells).meanings != self.layout.meanings:
            raise self._row_error(
                position,
                f"this header differs from that in row {self.cells.numbers[header.position]}. "
                "Give every block the same columns, in the same order.",
            )
        return Role.HEADER

    def _select(self, where: Where, naming: Array) -> None:
        """Leave out the rows that fail a condition. An empty cell has the value above it."""
        conditions = []
        for header, given in where.items():
            values = (
                given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
            )
            wanted = {_comparable(value): str(value) for value in values}
            for column in self.layout.headed(str(header))[:1]:
                labels = Labels.of(self.cells.strips[column.index].take(self.positions))
                named, rows = labels.where(bool), np.arange(len(naming))
                above = np.maximum.accumulate(np.where(named & naming, rows, 0))
                labels = Labels(labels.codes[np.where(named, rows, above)], labels.names)
                found = labels.take(self.kept).names
                chosen = np.isin([_comparable(name) for name in labels.names], list(wanted))
                other = ~chosen[labels.codes] & ~np.isin(self.roles, _WITHOUT_NUMBERS)
                self.roles[other], self.suspect[other] = Role.UNWANTED, False
                if found and not self.kept.any():
                    problem = (
                        f"--where leaves no row with {listed(list(map(repr, wanted.values())))}. "
                        f"The values are {listed([repr(name[:40]) for name in found], 30)}."
                    )
                    error = cell_error(self.cells, self.header.position, column, problem)
                    raise NoRowsError(*error.args)
                conditions.append((column, wanted, labels, found))
        for column, wanted, labels, found in conditions:
            left = set(map(_comparable, labels.take(self.kept | (self.roles == Role.TOTAL)).names))
            matched = {text: value in left for value, text in wanted.items()}
            others = [name for name in found if _comparable(name) not in left]
            self.choices.append(Choice(column, matched, others))

    def _place_open_group(self) -> None:
        """Let an open group without an age begin where the oldest closed group ends."""
        rows = (self.roles == Role.DATA) & self.ages.where(lambda age: key(age) in _OPEN)
        closed = self.kept & (self.first >= 0) & ~np.isinf(self.last)
        starts = np.unique(self.first[closed])
        if not rows.any() or len(starts) < 2:
            return
        ends = self.last[closed & (self.first == starts[-1])]
        start = int(2 * starts[-1] - starts[-2])
        # Some write 80-84, others 80-85.
        if not np.isnan(ends).all() and np.nanmax(ends) != start:
            start = int(np.nanmax(ends)) + 1
        if start < MAX_AGES:
            notify(f"{self.cells.source}: {self.ages[rows.argmax()]!r} was read as {start}+.")
            self.first[rows], self.last[rows] = start, math.inf
            codes = np.where(rows, len(self.ages.names), self.ages.codes)
            self.ages = Labels(codes, [*self.ages.names, f"{start}+"])

    def _fill_down(self, naming: Array) -> None:
        for name, labels in self.labels.items():
            named, rows = labels.where(bool), np.arange(len(naming))
            if (failed := self.kept & labels.where(UNSAVED.__eq__)).any():
                raise self._error(int(failed.argmax()), name, NO_RESULT)
            source = np.maximum.accumulate(np.where(named & naming, rows, -1))
            missing = self.kept & (source < 0)
            # If most rows have a name, a blank may mean "unknown" or "all", and not "as above". So
            # it is filled only where a wrong name would show later as a gap or a repeated age.
            aged = self.first >= 0
            if named[aged].sum() > 0.75 * aged.sum() and len(labels.take(aged & named).names) > 1:
                unchecked = (self.first == UNKNOWN_AGE) | (aged & (self.layout.form == "flows"))
                missing |= self.kept & unchecked & ~named
            if missing.any():
                raise self._error(int(missing.argmax()), name, f"the {name} is missing. Enter it.")
            filled = Labels(
                labels.codes[np.where(named | (source < 0), rows, source)], labels.names
            )
            self.labels[name] = filled.take(rows)

    def _groups(self) -> Array:
        return combined(self.labels.values(), len(self.roles))

    def _find_sums(self) -> None:
        """Find the totals that have no label, and number the ages of a table that has none."""
        data = np.flatnonzero(self.roles == Role.DATA)
        unlabelled = ~self.ages.where(bool)
        if not unlabelled[data].any():
            return
        cells = self.cells.strips[self.layout.numbers[0].index].take(self.positions[data]).texts()
        sizes: Counter[int] = Counter()
        # Running sums of the first column, by group or for all, under each decimal mark.
        sums: dict[tuple[int | None, str], float] = defaultdict(float)
        for row, group, cell in zip(data, self._groups()[data].tolist(), cells, strict=True):
            parts = {
                (part, mark): read_number(cell, mark) or 0
                for part in (group, None)
                for mark in ".,"
            }
            if (
                unlabelled[row]
                and sizes[group] > 2
                and any(n > 0 and math.isclose(n, sums[p], rel_tol=1e-4) for p, n in parts.items())
            ):
                self.roles[row] = Role.TOTAL
                continue
            if "age" not in self.layout.labels:
                self.first[row] = 5 * sizes[group]
            sizes[group] += 1
            for part, number in parts.items():
                sums[part] += number

    def _find_sums_of_ages(self) -> None:
        """Find totals that are not called so: "15-64", "0+", or a word of another language.

        Their first number is the sum of those in the other rows of their ages.
        """
        names = [_age(label) for label in self.ages.names]
        narrowest: dict[int, float] = {}
        for first, last in names:
            narrowest[first] = min(narrowest.get(first, math.inf), float(np.fmax(first, last)))
        wide = np.array(
            [first == _NO_AGE or last > narrowest[first] for first, last in names], bool
        )
        rows = np.flatnonzero((self.roles == Role.DATA) & wide[self.ages.codes])
        if "age" not in self.layout.labels or not rows.size:
            return
        parts = np.setdiff1d(np.flatnonzero(self.kept), rows)
        base = self._groups() * (MAX_AGES + 3) - _NO_AGE
        place = base + self.first
        parts = parts[place[parts].argsort()]
        starts = place[parts]
        low = starts.searchsorted(place[rows])
        high = starts.searchsorted((base + np.fmin(self.last, MAX_AGES))[rows], "right")
        codes, texts = (
            self.cells.strips[self.layout.numbers[0].index].take(self.positions).distinct()
        )
        for mark in ".,":
            numbers = np.nan_to_num([read_number(text, mark) or 0 for text in texts])[codes]
            sums = np.r_[0, numbers[parts].cumsum()]
            equal = np.isclose(sums[high] - sums[low], numbers[rows], rtol=1e-3)
            self.roles[rows[equal & (high - low > 1) & (numbers[rows] > 0)]] = Role.TOTAL

    def _find_subtotals(self) -> None:
        """A "Total 70+" is a subtotal if other rows hold those ages, and otherwise an age group."""
        doubtful = self.kept & (self.first >= 0) & self.ages.where(lambda a: not parse_age(a))
        if "age" not in self.layout.labels or not doubtful.any():
            return
        groups, plain = self._groups(), self.kept & ~doubtful & (self.first >= 0)
        starts = np.sort(groups[plain] * MAX_AGES + self.first[plain])
        base, last = groups * MAX_AGES, np.fmin(np.fmax(self.last, self.first), MAX_AGES - 1)
        inside = starts.searchsorted(base + last, "right") - starts.searchsorted(base + self.first)
        ends = np.sort(groups[plain & np.isinf(self.last)])
        # An open group that begins earlier holds these ages too.
        covered = np.isinf(self.last) & np.isin(groups, ends)
        self.roles[doubtful & ((inside > 0) | covered)] = Role.TOTAL
        if (read := np.flatnonzero(doubtful & self.kept)).size:
            notify(
                f"{self.cells.source}: {self.ages[read[0]]!r} in row "
                f"{self.cells.numbers[self.positions[read[0]]]} was read as an age group, since "
                "no other row holds those ages."
            )

    def _find_totals_of_labels(self) -> None:
        """A total over regions or sexes is kept only where the table has nothing finer."""
        for name, labels in self.labels.items():
            total = self.kept & labels.where("both".__eq__ if name == "sex" else is_total)
            if (self.kept & ~total).any():
                self.roles[total] = Role.TOTAL

    def _check_ages(self) -> None:
        wrong = (self.roles == Role.DATA) & (self.first < 0)
        if self.suspect.any():
            # Any lost row but the last would leave a gap, which is refused later.
            groups = self._groups()
            ended = groups[self.kept & np.isinf(self.last)]
            wrong |= self.suspect & ~np.isin(groups, ended)
        if wrong.any():
            label = self.ages[wrong.argmax()]
            problem = (
                f"{label[:40]!r} is not an age from 0 to {MAX_AGES - 1}. Write it like 20, 20-24, "
                "85+, 'unknown' or 'total'."
            )
            raise self._error(wrong.argmax(), "age", NO_RESULT if label == UNSAVED else problem)


def _comparable(value: object) -> str:
    """A value without case, and the same for 2020 and 2020.0, or for a date and its midnight."""
    return fold(str(value).removesuffix(" 00:00:00")).removesuffix(".0")


def _age(label: str) -> tuple[int, float]:
    """The first and last age that a label gives, with or without a word such as "total"."""
    age = parse_age(label)
    if age is None and (rest := parse_age(without_total(label))) and rest.last is not None:
        age = rest
    if age is None or age.first >= MAX_AGES:
        age = Age(UNKNOWN_AGE if is_unknown(label) else _NO_AGE)
    return age.first, math.nan if age.last is None else age.last
