"""Recognise the columns of a table, their units, and the form that they make."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from replication.errors import InputError
from replication.io.sources import Cell

# The columns of each form, after region, age and population. The last is for migration.
FORMS = {
    "rates": ("fertility", "death_rate", "outmigration_rate"),
    "counts": ("births", "deaths", "out_migrants"),
    "probabilities": ("fertility", "survival_probability", "migration_probability"),
    "net": ("fertility", "survival_ratio", "net_migration_rate"),
}
DESTINATIONS = {"rates": "migration_to", "counts": "migrants_to"}

_SPELLINGS = {
    "region": "region regions regionname area sector residence",
    "sex": "sex gender",
    "age": "age ages agegroup agegroups ageclass agex",
    "population": "population pop n",
    "fertility": "fertility fertilityrate fertilityrates asfr f",
    "death_rate": "deathrate deathrates mortalityrate",
    "outmigration_rate": "outmigrationrate outmigrationrates outmigration",
    "births": "births",
    "deaths": "deaths",
    "out_migrants": "outmigrants",
    "survival_probability": "survivalprobability",
    "migration_probability": "migrationprobability",
    "survival_ratio": "survivalratio s",
    "net_migration_rate": "netmigrationrate netmigration net",
}
_NAMES = {word: name for name, words in _SPELLINGS.items() for word in words.split()}
# Names that a spare column may well have. They yield to a full name.
_LOOSE = {"n", "s", "f", "net", "area", "sector", "residence", "pop", "netmigration"}
_PER = r"(?:per|/|x|×|\*)[ _]*"
_UNITS = (
    (1e-5, re.compile(_PER + r"100[ _,.]?000(?!\d)")),
    (1e-4, re.compile(_PER + r"10[ _,.]?000(?!\d)")),
    (1e-3, re.compile(rf"{_PER}(?:1[ _,.']?000(?![ _,.]?\d)|thousand|mille|1k)|‰")),
    (1e-2, re.compile(rf"%|per[ _]*cent|{_PER}100(?![ _,.]?\d)")),
    (1.0, re.compile(r"per[ _]*(?:person|woman|capita)")),
)
_THOUSANDS = re.compile(r"(?:in[ _]*)?(?:thousands?|1[ ,.]?000s?|'?000s?)(?!\d)")
_FILLER = re.compile(r"\(.*?\)|\[.*?\]|\b(?:women|persons?|people|a year|per year|in years)\b")


@dataclass(frozen=True)
class Column:
    """A recognised column. `unit` is what one of its values counts for, if the header says."""

    index: int
    header: str
    name: str
    unit: float | None = None
    destination: str | None = None


@dataclass(frozen=True)
class Layout:
    """The form of a table, its text columns by name, and its columns of numbers."""

    form: str
    labels: dict[str, Column]
    numbers: list[Column]


def key(text: str) -> str:
    """A name without case, spacing or punctuation."""
    folded = unicodedata.normalize("NFKC", text).casefold()
    return "".join(c for c in folded if c.isalnum() or unicodedata.category(c) in ("Mc", "Mn"))


def _column(index: int, cell: Cell) -> Column | None:
    if not isinstance(cell, str) or len(cell) > 300:
        return None
    header = " ".join(cell.split())
    text, unit = unicodedata.normalize("NFKC", header).casefold(), None
    for size, pattern in _UNITS:
        if unit is None and pattern.search(text):
            text, unit = pattern.sub(" ", text), size
    if flow := re.match(r"(?:out\W?)?(migration|migrants)[\W_]*(?:rate[\W_]*)?to[\W_]*(.+)", text):
        return Column(index, header, f"{flow[1]}_to", unit, flow[2])
    if unit is None and _THOUSANDS.search(text):
        text, unit = _THOUSANDS.sub(" ", text), 1000.0
    name = _NAMES.get(key(_FILLER.sub(" ", text)))
    if name in ("deaths", "births", "out_migrants") and unit is not None and unit <= 1:
        name = {"deaths": "death_rate", "births": "fertility"}.get(name, "outmigration_rate")
    return None if name is None else Column(index, header, name, unit)


def _recognised(cells: Sequence[Cell]) -> list[Column]:
    return [column for i, cell in enumerate(cells) if (column := _column(i, cell))]


def header_score(cells: Sequence[Cell]) -> int:
    """How many different known columns a row names."""
    return len({column.name for column in _recognised(cells)})


def _form(where: str, names: set[str]) -> str:
    def present(form: str) -> int:
        first, second, third = FORMS[form]
        moving = third in names or DESTINATIONS.get(form) in names
        return 2 * (first in names) + 3 * (second in names) + moving

    # A table with both counts and rates is read by its rates.
    form = max(FORMS, key=present)
    if not names & {FORMS[form][1], FORMS[form][2], "births"}:
        options = "; ".join(", ".join(columns) for columns in FORMS.values())
        raise InputError(f"{where}: these columns fit no form. Add one of the sets: {options}.")
    rivals = [other for other in FORMS if other not in (form, "counts") and present(other) == 6]
    if rivals and present(form) == 6:
        raise InputError(
            f"{where}: the columns fit both the {form} form and the {rivals[0]} form. Delete "
            f"{FORMS[form][1]} or {FORMS[rivals[0]][1]}."
        )
    return form


def layout(where: str, cells: Sequence[Cell]) -> Layout:
    """Read a header row. `where` names the file and row for messages."""
    found = _recognised(cells)
    form = _form(where, {column.name for column in found})

    def single(name: str) -> Column | None:
        columns = [column for column in found if column.name == name]
        columns = [column for column in columns if key(column.header) not in _LOOSE] or columns
        if len(columns) > 1:
            first, second = (f"{c.index + 1} ({c.header!r})" for c in columns[:2])
            raise InputError(f"{where}: columns {first} and {second} are both {name}. Delete one.")
        return columns[0] if columns else None

    labels = {name: column for name in ("region", "sex", "age") if (column := single(name))}
    required = ["population", *FORMS[form][: 3 if form == "net" else 2]]
    for name in required if form == "net" else ["age", *required]:
        if single(name) is None:
            shown = {"rates": "fertility_rate", "net": "fertility_per_1000"}.get(form, name)
            raise InputError(
                f"{where}: the {form} form needs a column "
                f"{shown if name == 'fertility' else name!r}. Add it, or rename yours."
            )
    flows = [column for column in found if column.name == DESTINATIONS.get(form)]
    wanted = ["population", *FORMS[form][: 2 if flows else 3]]
    return Layout(form, labels, [column for name in wanted if (column := single(name))] + flows)
