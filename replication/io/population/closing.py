"""Close a table below the highest ages, where a source often has nobody left."""

from dataclasses import replace

import numpy as np

from replication.errors import notify
from replication.io.population.grid import Grid
from replication.io.population.ranges import FEW
from replication.models.blocks import Array

# From this age on, an empty group ends the table even if a few people are older.
_VERY_OLD = 90


def close(grid: Grid, projecting: bool = False) -> tuple[Grid, Array]:
    """Return a grid without empty top ages, and the position of each group's open age group.

    In the new grid, the rows from that position on share the open group's numbers. For
    `projecting`, an age of many people is never taken as empty because it has no deaths.
    """
    table, layout, k = grid.table, grid.table.layout, len(grid.groups.regions)
    (c,), counted = layout.find("deaths", "death_rate"), layout.form == "counts"
    deaths, old = table.numbers[c][grid.position], np.array(grid.ages)[:, None] >= _VERY_OLD
    people = table.numbers[0][grid.position] if layout.find("population") else np.ones(deaths.shape)
    dying, tops = deaths > 0, np.full(len(grid.groups), len(old) - 1)
    full = dying & (people > 0)
    if full[-1].all() and (full | ~old).all():
        return grid, tops
    numbers = np.array(table.numbers)
    # A few people can die at an age that nobody had reached on the day of the count.
    nobody = ((people == 0) & ~(deaths > FEW)) | (np.isnan(people) & ~dying)
    empty = np.isnan(deaths) | (nobody & ~dying)
    if counted:
        # An empty group of one region is given the rates of all regions later on.
        blank = grid.position[np.logical_and.accumulate(nobody[::-1])[::-1] & old]
        numbers[:, blank] = np.nan_to_num(numbers[:, blank])
        empty = nobody.reshape(len(old), -1, k).all(axis=2).repeat(k, axis=1)
        dying = dying.reshape(len(old), -1, k).any(axis=2).repeat(k, axis=1)
    empty[-1] |= old[-1] & ~dying[-1]
    gone = np.logical_and.accumulate(empty[::-1])[::-1] | np.logical_or.accumulate(empty & old)
    for group in np.flatnonzero(gone[-1]):
        usable = np.flatnonzero(dying[:, group] & ~gone[:, group])
        if not usable.any() or (numbers[:, grid.position[usable[-1] :, group]] < 0).any():
            continue
        # The deaths of many people are missing, and must not be taken as zero.
        if counted and (np.isnan(deaths) & (people > FEW))[usable[-1] :, group].any():
            continue
        if projecting and (~dying & (people > FEW))[usable[-1] :, group].any():
            continue
        tops[group] = usable[-1]
        rows = grid.position[tops[group] :, group]
        numbers[:, rows[1:]] = np.nan_to_num(numbers[:, rows[1:]])
        if counted:
            numbers[:, rows] = numbers[:, rows].mean(axis=1, keepdims=True)
        else:
            numbers[c, rows] = numbers[c, rows[0]]
    if tops.min() < len(old) - 1:
        ages = " or ".join(str(grid.ages[top]) for top in np.unique(tops[gone[-1]]))
        how = "includes everyone older" if counted else "applies its death rate to all later ages"
        notify(
            f"{table.source}: the highest ages have no people or no deaths, so they are treated as "
            f"part of an open group from age {ages}, which {how}."
        )
    return replace(grid, table=replace(table, numbers=list(numbers))), tops
