"""Arrange records by age and region, and refuse gaps and repeats."""

import math
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from replication.errors import InputError, notify
from replication.io.ages import Age
from replication.io.records import Records
from replication.models.blocks import Array


@dataclass(frozen=True, eq=False)
class Grid:
    """Which record holds each age group of each region.

    `position` has shape (ages, regions). `infants` gives, for each region whose first group is
    split, the record for ages from 1, which is to be merged into that for age 0.
    """

    position: Array
    infants: dict[int, int]
    step: int
    last_is_closed: bool


def _round_open_ages(records: Records) -> None:
    """Some write ">69" for 70 and over, and others ">70"."""
    firsts = {age.first for age in records.age}
    for i, age in enumerate(records.age):
        if (
            age.last == math.inf
            and age.first % 5 == 4
            and age.first - 4 in firsts
            and age.first - 1 not in firsts
            and age.first - 2 not in firsts
        ):
            records.age[i] = Age(age.first + 1, math.inf)


def arrange(records: Records) -> Grid:
    """Check that all regions have the same, evenly spaced age groups from 0."""
    _round_open_ages(records)
    found: list[dict[int, int]] = [{} for _ in records.regions]
    for i, (region, age) in enumerate(zip(records.region, records.age, strict=True)):
        if (earlier := found[region].setdefault(age.first, i)) != i:
            whose, cure = "", "head the column of regions 'region'"
            if "region" in records.layout.labels:
                whose, cure = f" of {records.regions[region]!r}", "name its region"
            problem = f"age {age.first}{whose} is also in row {records.rows[earlier]}."
            raise _error(records, i, f"{problem} Delete one, or {cure}.")
    widths = Counter(b - a for ages in found for a, b in pairwise(sorted(ages)) if a != 1 or b == 2)
    if not widths or max(map(len, found)) < 2:
        raise _error(records, 0, "each region needs at least two age groups.")
    step = max(widths, key=lambda width: (widths[width], width))
    infants = {r: ages.pop(1) for r, ages in enumerate(found) if step > 1 and 1 in ages}
    expected = range(0, max(max(ages, default=0) for ages in found) + 1, step)
    # A misspelt name leaves one region short and makes a tiny one, which is the better clue.
    for region, ages in sorted(enumerate(found), key=lambda pair: len(pair[1]) > 1):
        _check_region(records, region, ages, expected, infants.get(region))
    position = np.array([[ages[age] for ages in found] for age in expected])
    if infants and records.layout.form == "net":
        problem = "survival ratios of unequal groups cannot be merged."
        raise _error(
            records, min(infants.values()), f"{problem} Give one row for ages 0-{step - 1}."
        )
    if infants:
        notify(
            f"{records.source}: ages 0 and 1-{step - 1} were merged into one group. Counts are "
            "added, rates weighted by population, and probabilities compounded."
        )
    return Grid(position, infants, step, records.age[position[-1, 0]].last not in (None, math.inf))


def _error(records: Records, record: int, problem: str) -> InputError:
    return records.error(records.rows[record], "age", problem)


def _check_region(
    records: Records, region: int, ages: dict[int, int], expected: range, infant: int | None
) -> None:
    name, step = records.regions[region], expected.step
    if len(ages) == 1:
        problem = f"{name!r} has this row only. Check its spelling, or add its other ages."
        raise records.error(records.rows[min(ages.values())], "region", problem)
    for age, record in ages.items():
        if age not in expected:
            problem = f"age {age} does not fit groups of {step} years from 0."
            raise _error(records, record, f"{problem} Give all groups one width.")
    for age in expected:
        if age not in ages:
            near = min((a for a in ages if a > age), default=max(ages, default=None))
            record = records.region.index(region) if near is None else ages[near]
            problem = f"{name!r} has no row for age {age}."
            raise _error(records, record, f"{problem} Add it: every region needs the same ages.")
    starts = sorted([*ages.items(), *([] if infant is None else [(1, infant)])])
    for (age, record), (following, _) in pairwise(starts):
        # Some write 0-4 and 5-9, others 0-5 and 5-10.
        if (last := records.age[record].last) not in (None, following - 1, following):
            label = f"{age}+" if last == math.inf else f"{age}-{last}"
            problem = f"the group {label} is followed by age {following}."
            raise _error(records, record, f"{problem} Remove the gap or the overlap.")
