"""Fill the blanks that mean zero, apply units, and refuse impossible values."""

from dataclasses import dataclass

import numpy as np

from replication.errors import InputError, notify
from replication.io.grid import Grid
from replication.io.headers import Column, key
from replication.io.records import Records
from replication.models.blocks import Array

_COUNTS = ("population", "births", "deaths", "out_migrants", "migrants_to")
_ANNUAL = ("fertility", "death_rate", "outmigration_rate", "migration_to", "net_migration_rate")
_PER_1000 = "If the column is per 1,000, say so in its header or give --per-1000."
# Far above any real population, and far below overflow.
_LARGEST = 1e15


@dataclass(frozen=True, eq=False)
class Values:
    """The numbers of a table by record and column, on their way to the model."""

    records: Records
    grid: Grid
    numbers: Array

    @property
    def ages(self) -> Array:
        """The first age of each record."""
        return np.array([age.first for age in self.records.age])

    def refuse(self, wrong: Array, c: int, problem: str) -> None:
        """Raise for the first record marked `wrong`, in column `c`."""
        if wrong.any():
            r = int(wrong.argmax())
            row = self.records.numbers[r]
            typed = row.typed is not None and not np.isnan(row.typed[c])
            text = f"{self.numbers[r, c]:g}" if typed else row.cells[c]
            column = self.records.layout.numbers[c]
            raise self.records.error(self.records.rows[r], column, problem.replace("{}", text))


def destinations(records: Records) -> list[int]:
    """The region that each ``migration_to`` column leads to."""
    flows = [column for column in records.layout.numbers if column.destination is not None]
    exact = {name.casefold(): i for i, name in enumerate(records.regions)}
    loose: dict[str, list[int]] = {}
    for i, name in enumerate(records.regions):
        loose.setdefault(key(name), []).append(i)
    found: dict[int, Column] = {}
    for column in flows:
        name = (column.destination or "").strip()
        bare = name.split("(")[0]
        match = [exact[name]] if name in exact else loose.get(key(name), loose.get(key(bare), []))
        if len(match) != 1 or match[0] in found:
            problem = "this must name one region of the table, once. Check its spelling."
            raise records.error(records.header_row, column, problem)
        found[match[0]] = column
    if flows and len(found) < len(records.regions):
        missing = next(name for i, name in enumerate(records.regions) if i not in found)
        raise InputError(
            f"{records.source}, row {records.header_row}: there is no column "
            f"'{flows[0].name}_{missing}'. Add it, with zeros if nobody goes there."
        )
    return list(found)


def clean(values: Values, per_1000: bool) -> None:
    """Bring the numbers, in place, to persons and to rates per person."""
    records = values.records
    region, ages = np.array(records.region), values.ages
    goal = dict(enumerate(destinations(records), 3))
    within = False
    missing = "the value is missing. Enter it, or 0 if it is zero."
    if records.source.lower().endswith(".xlsx"):
        missing += " If it is a formula, open the workbook and save it again."
    if per_1000:
        _check_per_1000(values)
    for c, column in enumerate(records.layout.numbers):
        cells = values.numbers[:, c]
        if c == 1:
            _fill_fertility(values, cells)
        if c in goal:
            within |= bool((cells[region == goal[c]] > 0).any())
            cells[region == goal[c]] = 0
        if c > 1 and records.layout.form in ("probabilities", "net"):
            unused = column.name != "migration_probability"
            cells[np.isnan(cells) & (ages == ages.max()) & unused] = 0
        values.refuse(np.isnan(cells), c, missing)
        if column.name != "net_migration_rate":
            values.refuse(cells < 0, c, "{} is negative. Enter zero or more.")
        values.refuse(np.abs(cells) > _LARGEST, c, "{} is too large. Check the value.")
        if (unit := _unit(values, c, per_1000)) != 1:
            marked = [row.cells[c].endswith(("%", "‰")) for row in records.numbers]
            cells *= np.where(marked, 1, unit)
    if within:
        notify(f"{records.source}: moves within a region were left out.")


def _fill_fertility(values: Values, cells: Array) -> None:
    ages, blank = values.ages, np.isnan(cells)
    step = values.grid.step
    cells[blank & ((ages + step <= 15) | (ages >= 50))] = 0
    # Many tables end childbearing at 45, but a blank between two values is a hole.
    for record in np.flatnonzero(np.isnan(cells) & (ages >= 45)):
        later = values.grid.position[ages[record] // step :, values.records.region[record]]
        if not (cells[later] > 0).any():
            cells[record] = 0
            if step <= 5:
                notify(f"{values.records.source}: blank fertility at ages 45-49 was taken as zero.")


def _check_per_1000(values: Values) -> None:
    """Refuse the option where it would shrink rates that are per person already."""
    columns = values.records.layout.numbers
    for kind in (range(1, 2), range(2, 3), range(3, len(columns))):
        scaled = [c for c in kind if _unit(values, c, True) != _unit(values, c, False)]
        sizes = np.nan_to_num(np.abs(values.numbers[:, scaled]))
        if 0 < sizes.max(initial=0) < 0.5:
            c = int(sizes.max(axis=0).argmax())
            values.refuse(
                sizes[:, c] == sizes.max(),
                scaled[c],
                "{} is the largest value, so this looks to be per person. Leave out --per-1000, "
                "and write 'per 1000' in the headers of the columns that are.",
            )


def _unit(values: Values, c: int, per_1000: bool) -> float:
    column, form = values.records.layout.numbers[c], values.records.layout.form
    if column.name in _COUNTS:
        # Population keeps the table's unit, unless counts are to be divided by it.
        return 1000.0 if form == "counts" and column.unit == 1000 else 1.0
    if column.unit is not None and np.isnan(column.unit) and form == "probabilities":
        return 1.0
    if column.unit is not None and not column.unit <= 1:
        raise values.records.error(
            values.records.header_row,
            column,
            "the unit is unclear. Give annual rates, and write 'per 1000' or none.",
        )
    if column.unit is not None:
        return column.unit
    if form == "net" and column.name == "fertility":
        return 1e-3
    return 1e-3 if per_1000 and column.name in _ANNUAL else 1.0


def check_ranges(values: Values) -> None:
    """Refuse what no population has."""
    form = values.records.layout.form
    if not values.numbers[:, 0].any():
        values.refuse(np.ones(1, dtype=bool), 0, "everyone is missing. Enter the population.")
    if form in ("rates", "counts"):
        _check_annual(values, counts=form == "counts")
        return
    step, numbers = values.grid.step, values.numbers
    limit = step if form == "probabilities" else 1
    values.refuse(numbers[:, 1] > limit, 1, f"{{}} is more than a birth a year. {_PER_1000}")
    cure = "If it is in percent or per 1,000, say so in the header."
    values.refuse(numbers[:, 2] > 1, 2, f"{{}} is above 1. {cure}")
    if np.median(numbers[:, 2]) < 0.2 and len(values.grid.position) > 3:
        notify(f"{values.records.source}: survival is very low. Are these probabilities of dying?")
    if form == "net":
        problem = f"{{}} a year moves everyone within {step} years. {_PER_1000}"
        values.refuse(np.abs(numbers[:, 3]) * step >= 1, 3, problem)
        if 0 < numbers[:, 1].max() < 1e-3:
            problem = "{} looks to be per woman, and this form is per 1,000. Multiply by 1,000."
            values.refuse(numbers[:, 1] == numbers[:, 1].max(), 1, problem)
    elif numbers.shape[1] > 3:
        values.refuse(numbers[:, 3] > 1, 3, f"{{}} is above 1. {cure}")


def _check_annual(values: Values, counts: bool) -> None:
    numbers, ages = values.numbers, values.ages
    people = numbers[:, 0] if counts else 1
    problem = f"{{}} is too high for a rate per person a year. {_PER_1000}"
    if counts:
        problem = "{} is too many for the population. Give both in the same unit."
    for c in range(1, numbers.shape[1]):
        # Among the very old, a year's deaths can pass the mid-year population.
        ceiling = np.where(ages >= 90, 5, 1) if c == 2 else 1
        values.refuse(numbers[:, c] > ceiling * people, c, problem)
    cure = "Enter its deaths, or merge it with the group below."
    nobody = (ages == ages.max()) & (numbers[:, 2] == 0)
    values.refuse(nobody, 2, f"nobody dies in the open age group. {cure}")


def by_age_and_region(values: Values) -> Array:
    """Shape (ages, regions, columns), with a split first group merged."""
    table = values.numbers[values.grid.position]
    for region, record in values.grid.infants.items():
        pair = np.stack([table[0, region], values.numbers[record]])
        table[0, region] = pair.sum(axis=0)
        if values.records.layout.form == "probabilities":
            table[0, region, 2] = pair[:, 2].prod()
            table[0, region, 3:] = 1 - (1 - pair[:, 3:]).prod(axis=0)
        elif values.records.layout.form == "rates":
            weights = pair[:, 0] if pair[:, 0].any() else [1, values.grid.step - 1]
            table[0, region, 1:] = np.average(pair[:, 1:], axis=0, weights=weights)
    return np.asarray(table)
