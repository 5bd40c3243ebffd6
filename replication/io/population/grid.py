"""Arrange records by age and group, and refuse gaps and repeats."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from replication.errors import notify
from replication.io.population.groups import Groups, find_groups
from replication.io.table.result import Table
from replication.models.blocks import Array


@dataclass(frozen=True, eq=False)
class Grid:
    """Which record holds each age group of each region and sex.

    Attributes
    ----------
    ages
        The first age of each age group.
    position
        Records, of shape (ages, groups).
    infants
        For each group whose first age group is split, the record for the ages from 1.
    """

    table: Table
    groups: Groups
    ages: Sequence[int]
    position: Array
    infants: dict[int, int]

    @property
    def step(self) -> int:
        """The width of the last closed age group, which in a population is that of all."""
        return self.ages[-1] - self.ages[-2]

    @property
    def is_open(self) -> Array:
        """Which records are of the last age group."""
        return np.isin(np.arange(len(self.table.records)), self.position[-1])

    @property
    def last_is_closed(self) -> bool:
        """Whether the last age group's label gives it an end."""
        return bool(np.isfinite(self.table.last_age[self.position[-1]]).any())


def first_ages(table: Table) -> Array:
    """Each record's first age. Some write ">69" for 70 and over, and others ">70"."""
    first = table.first_age.copy()
    used = set(np.unique(first).tolist())
    for age in used:
        if age % 5 == 4 and age - 4 in used and used.isdisjoint((age - 1, age - 2)):
            first[(table.first_age == age) & np.isinf(table.last_age)] += 1
    return first


def arrange(table: Table, even: bool = True) -> Grid:
    """Check that all groups have the same age groups. If `even`, they have one width, from 0."""
    groups = find_groups(table)
    found: list[dict[int, int]] = [{} for _ in range(len(groups))]
    pairs = zip(groups.codes.tolist(), first_ages(table).tolist(), strict=True)
    for record, (group, age) in enumerate(pairs):
        if age >= 0 and (earlier := found[group].setdefault(age, record)) != record:
            whose = f" of {groups.name(group)}" if table.labels else ""
            raise table.repeat(record, earlier, f"age {age}{whose}")
    if max(map(len, found)) < 2:
        raise table.error(0, "age", "each region needs at least two age groups.")
    infants: dict[int, int] = {}
    expected: Sequence[int] = sorted(set().union(*found))
    if even:
        widths = Counter(b - a for g in found for a, b in pairwise(sorted(g)) if a != 1 or b == 2)
        step = max(widths, key=lambda width: (widths[width], width), default=1)
        infants = {group: ages.pop(1) for group, ages in enumerate(found) if step > 1 and 1 in ages}
        expected = range(0, max(max(ages, default=0) for ages in found) + 1, step)
    # A misspelt name makes a region of one row. That is the clearest error, so it comes first.
    for group, ages in sorted(enumerate(found), key=lambda pair: len(pair[1]) > 1):
        _check_group(table, groups, group, ages, expected)
        _check_labels(table, ages | ({1: infants[group]} if group in infants else {}))
    position = np.array([[ages[age] for ages in found] for age in expected])
    grid = Grid(table, groups, expected, position, infants)
    if infants and table.layout.form == "net":
        problem = "survival ratios of unequal groups cannot be merged. Give one row for ages"
        raise table.error(min(infants.values()), "age", f"{problem} 0-{grid.step - 1}.")
    if not even:
        _notify_uneven(grid)
    return grid


def _check_group(
    table: Table, groups: Groups, group: int, ages: dict[int, int], expected: Sequence[int]
) -> None:
    name, first = groups.name(group), int((groups.codes == group).argmax())
    if len(ages) < 2:
        problem = f"{name} has this row only. Check its spelling, or add its other ages."
        raise table.error(first, "region", problem)
    for age, record in ages.items():
        if isinstance(expected, range) and age not in expected:
            problem = f"age {age} does not fit groups of {expected.step} years from 0."
            raise table.error(record, "age", f"{problem} Give all groups one width.")
    for age in expected:
        if age not in ages:
            near = min((a for a in ages if a > age), default=max(ages))
            problem = f"there is no row for age {age}. Add it: ages run from 0, without a gap."
            if table.labels:
                problem = f"{name} has no row for age {age}. Add it: all need the same ages."
            if age == 0 and isinstance(expected, range):
                problem += " Only a life table without migration can begin at a later age."
            raise table.error(ages[near], "age", problem)


def _check_labels(table: Table, ages: dict[int, int]) -> None:
    for (age, record), (following, _) in pairwise(sorted(ages.items())):
        # Some write 0-4 and 5-9, others 0-5 and 5-10.
        last = float(table.last_age[record])
        if not math.isnan(last) and last not in (following - 1, following):
            label = f"{age}+" if last == math.inf else f"{age}-{last:g}"
            problem = f"the group {label} is followed by age {following}."
            raise table.error(record, "age", f"{problem} Remove the gap or the overlap.")


def _notify_uneven(grid: Grid) -> None:
    """Point out a late start, and a group so wide that a row may be missing after it."""
    widths, table = np.diff(grid.ages), grid.table
    if first := grid.ages[0]:
        notify(
            f"{table.source}: the table begins at age {first}, so life expectancy is at that age."
        )
    wider = (widths > np.r_[widths[1:], widths[-2:].min()]) & (np.array(grid.ages[:-1]) > 0)
    for i in np.flatnonzero(wider & np.isnan(table.last_age[grid.position[:-1, 0]]))[:1]:
        notify(
            f"{table.source}: row {table.row(grid.position[i, 0])} was taken to hold ages "
            f"{grid.ages[i]} to {grid.ages[i + 1] - 1}, more than the groups beside it. Is a row "
            "missing?"
        )
