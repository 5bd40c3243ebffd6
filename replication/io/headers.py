"""Recognise the columns of a table, their units, and the form that they make."""

import math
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

_PLACES = "area sector residence province state district county oblast location zone urbanrural"
_SPELLINGS = {
    "region": "region regions regionname " + _PLACES,
    "sex": "sex gender",
    "age": "age ages agegroup agegroups ageclass agex agerange ageinterval ageband agestart",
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
_LOOSE = {"n", "s", "f", "net", "pop", "netmigration", *_PLACES.split()}
_PER = r"(?:per|/)[ _]*"
_UNITS = (
    (1e-6, re.compile(_PER + r"(?:million|1[ _,.]?000[ _,.]?000(?!\d))")),
    (1e-5, re.compile(_PER + r"100[ _,.]?000(?!\d)")),
    (1e-4, re.compile(_PER + r"10[ _,.]?000(?!\d)")),
    (1e-3, re.compile(rf"{_PER}(?:1[ _,.']?000(?![ _,.]?\d)|thousand|mille|1k)|‰|[o0]/[o0]{2}")),
    (1e-2, re.compile(rf"%|per[ _]*cent|{_PER}100(?![ _,.]?\d)")),
    (1.0, re.compile(r"per[ _]*(?:person|woman|capita)")),
)
# Counts marked so are in thousands, and rates per 1,000.
_TIMES = re.compile(r"[x×*][ _]*1[ _,.]?000(?![ _,.]?\d)")
_OTHER_UNIT = re.compile(r"per[ _]*(?:[2-9]|1\d|five|ten|step|month)")
_FLOW = re.compile(r"(?:out[\W_]?)?(migration|migrants)[\W_]*(?:rate[\W_]*)?to(?!tal)[\W_]*(.+)")
_AFTER_NAME = re.compile(r"[(\[‰]|[ _]per[ _]")
_AS_RATES = {"deaths": "death_rate", "births": "fertility", "out_migrants": "outmigration_rate"}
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
    unused: list[Column]

    @property
    def positions(self) -> list[tuple[int, str, str, str]]:
        """Where each column is and what it means, however it is spelt."""
        columns = (*self.labels.values(), *self.numbers)
        return [(c.index, c.name, str(c.unit), key(c.destination or "")) for c in columns]


def key(text: str) -> str:
    """A name without case, spacing or punctuation."""
    folded = unicodedata.normalize("NFKC", text).casefold()
    return "".join(c for c in folded if c.isalnum() or unicodedata.category(c) in ("Mc", "Mn"))


def _unit(text: str, counted: bool) -> tuple[str, float | None]:
    """A header without its unit, and the unit: NaN for one that is not known."""
    for size, pattern in (
        *_UNITS,
        (1000.0 if counted else 1e-3, _TIMES),
        (math.nan, _OTHER_UNIT),
        (1000.0, _THOUSANDS),
    ):
        if pattern.search(text):
            return pattern.sub(" ", text), size
    return text, None


def states_unit(cell: Cell) -> bool:
    """Whether a cell is a short statement of a unit."""
    return isinstance(cell, str) and len(cell) < 40 and _unit(cell.casefold(), True)[1] is not None


def _column(index: int, cell: Cell) -> Column | None:
    if not isinstance(cell, str) or len(cell) > 300:
        return None
    header = " ".join(cell.split())
    text = unicodedata.normalize("NFKC", header).casefold()
    if flow := _FLOW.match(text):
        # A region's own name may hold a % or a number.
        cut = next((match.start() for match in _AFTER_NAME.finditer(flow[2])), len(flow[2]))
        rest, unit = _unit(flow[2][cut:], flow[1] == "migrants")
        return Column(index, header, f"{flow[1]}_to", unit, flow[2][:cut] + rest)
    bare, unit = _unit(text, counted=False)
    if flow := _FLOW.match(bare):
        return Column(index, header, f"{flow[1]}_to", unit, flow[2])
    name = _NAMES.get(key(_FILLER.sub(" ", bare)))
    if name == "population" or name in _AS_RATES:
        unit = _unit(text, counted=True)[1]
    if name in _AS_RATES and unit is not None and unit <= 1:
        # "Births (%)" is a distribution, and "births per 1,000" a rate.
        name = None if unit == 1e-2 else _AS_RATES[name]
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
        columns = [c for c in columns if (name, c.unit) != ("population", 1e-2)] or columns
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
    numbers = [column for name in wanted if (column := single(name))] + flows
    used = {"region", "sex", "age", *(column.name for column in numbers)}
    unused = [c for c in found if c.name not in used and key(c.header) not in _LOOSE]
    return Layout(form, labels, numbers, unused)
