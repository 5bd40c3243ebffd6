"""Find the form that a header's columns make, and which of them it uses."""

import shlex
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Literal

from replication.errors import InputError
from replication.io.table.names import (
    LIFE_TABLE,
    Column,
    Rank,
    key,
    life_table_symbol,
    positions,
    recipe,
)

# What a table is read for. For "mortality" it needs no more than a life table does.
Purpose = Literal["population", "mortality", "flows"]

# Fertility, mortality and migration in each form.
FORMS = {
    "rates": ("fertility", "death_rate", "outmigration_rate"),
    "counts": ("births", "deaths", "out_migrants"),
    "probabilities": ("fertility", "survival_probability", "migration_probability"),
    "net": ("fertility", "survival_ratio", "net_migration_rate"),
}
DESTINATIONS = {"rates": "migration_to", "counts": "migrants_to"}
COUNTS = (
    *("population", "births", "deaths", "out_migrants", "migrants_to"),
    *("emigrants", "immigrants", "migrants"),
)
_FERTILITY = {"rates": "fertility_rate", "net": "fertility_per_1000"}


@dataclass(frozen=True)
class Layout:
    """A table's form, all its columns, and those that are read: labels by name, and numbers."""

    form: str
    columns: list[Column]
    labels: dict[str, Column]
    numbers: list[Column]

    @property
    def unused(self) -> list[Column]:
        """The columns that are not read."""
        used = {column.index for column in (*self.labels.values(), *self.numbers)}
        return [column for column in self.columns if column.index not in used]

    @property
    def meanings(self) -> list[object]:
        """Where each column is and what it means, however it is spelt."""
        return [
            (
                c.index,
                c.name,
                c.unit.per,
                c.unit.multiple,
                c.unit.times,
                c.unit.years or 1,
                key(c.destination or ""),
            )
            for c in (*self.labels.values(), *self.numbers)
        ]

    @property
    def has_moves(self) -> bool:
        """Whether a column of migration between regions is read."""
        return bool(self.find(*(names[2] for names in FORMS.values()), *DESTINATIONS.values()))

    def headed(self, header: str) -> list[Column]:
        """The columns that the user means by this header."""
        return [self.columns[i] for i in positions(header, [c.header for c in self.columns])]

    def find(self, *names: str) -> list[int]:
        """The positions, among the columns of numbers, of those with one of these meanings."""
        return [c for c, column in enumerate(self.numbers) if column.name in names]


def _fit(form: str, names: Collection[str | None]) -> int:
    fertility, mortality, migration = FORMS[form]
    moving = migration in names or DESTINATIONS.get(form, "") in names
    return 2 * (fertility in names) + 3 * (mortality in names) + moving


def _needed(form: str, purpose: Purpose) -> list[str]:
    if form == "flows":
        return ["origin", "destination", "age", "migrants"]
    if form == "net":
        return ["population", *FORMS[form]]
    if purpose == "mortality" and form in DESTINATIONS:
        return ["age", *["population"] * (form == "counts"), FORMS[form][1]]
    return ["age", "population", *FORMS[form][:2]]


def form_and_missing(columns: Sequence[Column], purpose: Purpose) -> tuple[str, list[str]]:
    """The form that the columns come closest to, and the columns that it lacks."""
    names = {column.name for column in columns}
    if purpose == "flows":
        names |= {"migrants"} if "migration_rate" in names else set()
        return "flows", [name for name in _needed("flows", purpose) if name not in names]
    # A table with both rates and counts is read by its rates, unless they only have textbook names
    # such as mx.
    usual = {column.name for column in columns if column.rank < Rank.SOURCE}
    deciding = usual if any(_fit(form, usual) >= 5 for form in FORMS) else names
    form = max(FORMS, key=lambda form: _fit(form, deciding))
    return form, [name for name in _needed(form, purpose) if name not in names]


def layout(where: str, columns: list[Column], purpose: Purpose, own_moves: bool = True) -> Layout:
    """Choose the columns to read. `where` names the file and row for messages.

    Without `own_moves`, the columns of migration between regions are left unused.
    """
    form, missing = form_and_missing(columns, purpose)
    if missing:
        raise InputError(f"{where}: {_lacking(columns, form, missing, purpose)}")

    def first(*names: str) -> list[Column]:
        """The best column for the first of these meanings that has any."""
        found = [c for name in names for c in columns if c.name == name]
        found = [c for c in found if c.rank == Rank.MAPPED] or found
        found = [c for c in found if c.name == found[0].name]
        best = min(map(_rank, found), default=None)
        found = [c for c in found if _rank(c) == best]
        if len(found) > 1:
            one, other = (f"{c.index + 1} ({c.header!r})" for c in found[:2])
            how = f"{found[0].name}=HEADER"
            if found[0].header == found[1].header:
                choice = shlex.quote(f"{found[0].name}={found[0].header}#2")
                how = f"{choice} for the second, or #1 for the first"
            raise InputError(
                f"{where}: columns {one} and {other} are both {found[0].name}. Delete one, or "
                f"choose with --column {how}. {recipe('wide layouts')}"
            )
        return found

    if form == "flows":
        labels, numbers = ["origin", "destination"], first("migrants", "migration_rate")
    else:
        _refuse_rivals(where, form, {column.name for column in columns})
        fertility, mortality, migration = FORMS[form]
        labels, numbers = ["region"], first("population") + first(fertility) + first(mortality)
        if form in DESTINATIONS:
            leaving = ("emigrants", "emigration_rate")
            numbers += first(*leaving[:: 1 if form == "counts" else -1]) + first("immigrants")
        if own_moves or form not in DESTINATIONS:
            to = [column for column in columns if column.name == DESTINATIONS.get(form, "")]
            numbers += to or first(migration)
    named = {name: column for name in (*labels, "sex", "age") for column in first(name)}
    return Layout(form, columns, named, numbers)


def _rank(column: Column) -> tuple[int, bool]:
    return column.rank, column.name == "population" and column.unit.per == 100


def _refuse_rivals(where: str, form: str, names: set[str | None]) -> None:
    rivals = [other for other in FORMS if other not in (form, "counts") and _fit(other, names) == 6]
    if rivals and _fit(form, names) == 6:
        raise InputError(
            f"{where}: the columns fit both the {form} form and the {rivals[0]} form. Delete "
            f"{FORMS[form][1]} or {FORMS[rivals[0]][1]}."
        )


def _lacking(columns: list[Column], form: str, missing: list[str], purpose: Purpose) -> str:
    """Say what a header has, what it lacks, and how to mend it."""
    shown = [_FERTILITY.get(form, name) if name == "fertility" else name for name in missing]
    wanted = " and ".join(map(repr, shown)).replace("'migrants'", "'migrants' or 'migration_rate'")
    whose = "a table of flows" if form == "flows" else f"the {form} form"
    parts = [f"{whose} needs {'a column' if len(shown) == 1 else 'the columns'} {wanted}."]
    known = [f"{c.title} as {c.name}" for c in columns if c.name]
    unknown = [c.title for c in columns if c.header and not c.name]
    parts.append(f"This row was taken as the header, with {listed(known) or 'no known column'}.")
    if unknown:
        parts.append(f"Not known: {listed(unknown)}.")
    symbols = {life_table_symbol(c.header): c.title for c in columns if not c.name}
    no_rates = "death_rate" in missing or (form == "counts" and "population" in missing)
    for symbol, (meaning, conversion) in LIFE_TABLE.items():
        if no_rates and symbol in symbols:
            return " ".join([*parts, f"{symbols[symbol]} holds {meaning}. {conversion}"])
    parts.append(f"Add what is missing, or name it with --column {shown[0]}=HEADER.")
    if form != "flows" and _fit(form, {column.name for column in columns}) < 3:
        others = "; ".join(", ".join(FORMS[other]) for other in FORMS if other != form)
        parts.append(f"The other forms have: {others}.")
    elif purpose == "population" and not form_and_missing(columns, "mortality")[1]:
        parts.append("As it is, the table will do for `replicate lifetable`.")
    return " ".join([*parts, recipe("separate files, and one for wide layouts")])


def listed(items: Sequence[object], most: int = 8) -> str:
    """The first few items, and how many follow."""
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more
