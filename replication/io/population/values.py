"""Fill the blanks that mean zero, spread the unknown ages, and apply units."""

import numpy as np

from replication.errors import InputError, notify
from replication.io.population.grid import Grid
from replication.io.population.scale import Scale
from replication.io.table.classify import row_ranges
from replication.io.table.layout import COUNTS, DESTINATIONS
from replication.io.table.names import AFTER_NAME, key, recipe
from replication.io.table.result import UNKNOWN_AGE, Table
from replication.models.blocks import Array

# Far above any real population, and far below overflow.
_LARGEST = 1e15


def destinations(grid: Grid) -> dict[int, int]:
    """For each ``migration_to`` column, by position, the region that it leads to."""
    table, groups = grid.table, grid.groups
    positions = table.layout.find(*DESTINATIONS.values())
    names = [table.layout.numbers[c].destination or "" for c in positions]
    bare = groups.matching([AFTER_NAME.split(name)[0] for name in names])
    found: dict[int, int] = {}
    for c, whole, short in zip(positions, groups.matching(names), bare, strict=True):
        region = short if whole is None else whole
        if region is None or region in found:
            problem = "this must name one region of the table, once. Check its spelling."
            name = AFTER_NAME.split(table.layout.numbers[c].destination or "")[0]
            if key(name) in map(key, table.unchosen_regions):
                problem = "--where left this region out. Choose it too, or delete the column."
            raise table.error(None, table.layout.numbers[c], problem)
        found[region] = c
    for region, name in enumerate(groups.regions if positions else ()):
        if region not in found:
            raise InputError(
                f"{table.source}, row {table.cells.numbers[table.header.position]}: there is no "
                f"column '{table.layout.numbers[positions[0]].name}_{name}'. Add it, with zeros if "
                "nobody goes there."
            )
    return {c: region for region, c in found.items()}


def clean(grid: Grid, scale: Scale, add_boys: bool) -> Array:
    """The table's numbers with no blanks, as counts a year and as rates per person."""
    table, layout = grid.table, grid.table.layout
    numbers, region = np.array(table.numbers).T, grid.groups.region
    for c in layout.find("fertility", "births"):
        _fill_fertility(grid, numbers[:, c], add_boys)
    for c in layout.find("survival_probability", "survival_ratio", "net_migration_rate"):
        numbers[np.isnan(numbers[:, c]) & grid.is_open, c] = 0
    within = False
    for c, goal in destinations(grid).items():
        within |= bool((numbers[region == goal, c] > 0).any())
        numbers[region == goal, c] = 0
    if within:
        notify(f"{table.source}: moves within a region were left out.")
    finish(table, numbers, grid.groups.codes, scale)
    for c in layout.find("fertility", "births") if add_boys and grid.groups.two_sexes else ():
        women, men = np.hsplit(grid.position, 2)
        numbers[women, c] += numbers[men, c]
        numbers[men, c] = 0
    return numbers


def finish(table: Table, numbers: Array, groups: Array, scale: Scale) -> None:
    """Refuse blanks and negatives, apply units, and spread each group's unknown ages, in place."""
    unknown = table.first_age == UNKNOWN_AGE
    numbers[unknown] = np.nan_to_num(numbers[unknown])
    for column, cells in zip(table.layout.numbers, numbers.T, strict=True):
        problem = (
            f"the value is missing. Enter it, or 0 if it is zero. {recipe('suppressed cells')}"
        )
        table.refuse(np.isnan(cells), column, problem)
        if column.name != "net_migration_rate":
            table.refuse(cells < 0, column, "{} is negative. Enter zero or more.")
        table.refuse(np.abs(cells) > _LARGEST, column, "{} is too large. Check the value.")
    scale.apply(table, numbers)
    if unknown.any():
        _spread(table, numbers, np.unique(groups, return_inverse=True)[1], unknown)


def _spread(table: Table, numbers: Array, groups: Array, unknown: Array) -> None:
    rows = row_ranges(table.cells.numbers[table.records[unknown]])
    for column, cells in zip(table.layout.numbers, numbers.T, strict=True):
        extra, known = (np.bincount(groups, cells * part)[groups] for part in (unknown, ~unknown))
        if extra.any() and column.name in COUNTS:
            problem = "{} are of unknown age, and there are none of a known age. Give them an age."
            table.refuse(unknown & (cells > 0) & (known == 0), column, problem)
            cells *= 1 + extra / np.where(known > 0, known, 1)
            notify(f"{table.source}: counts of unknown age ({rows}) were spread pro rata.")
        elif extra.any():
            notify(f"{table.source}: rates of unknown age ({rows}) were left out.")
    numbers[unknown] = 0


def _fill_fertility(grid: Grid, cells: Array, add_boys: bool) -> None:
    table, groups, step = grid.table, grid.groups, grid.step
    ages = table.first_age
    if groups.two_sexes and not add_boys:
        men = groups.codes >= len(groups.regions)
        if (given := men & (cells > 0)).any():
            lost, counted = cells[given].sum(), table.layout.form == "counts"
            notify(
                f"{table.source}: births come from women, so the fertility in men's rows, as in "
                f"row {table.row(int(given.argmax()))}, was left out. That is "
                + f"{lost:,.10g} births, or "
                * counted
                + f"{lost / cells[cells > 0].sum():.0%} of the column. If the table lists births "
                "by the child's sex, give --births-by-child-sex to add them up."
            )
        cells[men] = 0
    cells[np.isnan(cells) & ((ages + step <= 15) | (ages >= 50) | (ages == UNKNOWN_AGE))] = 0
    # Many tables end childbearing at 45, but a blank between two values is a hole.
    for record in np.flatnonzero(np.isnan(cells) & (ages >= 45)):
        later = grid.position[ages[record] // step :, groups.codes[record]]
        if not (cells[later] > 0).any():
            cells[record] = 0
            if step <= 5:
                notify(f"{table.source}: blank fertility at ages 45-49 was taken as zero.")
