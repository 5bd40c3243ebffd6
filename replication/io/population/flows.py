"""Match a table of flows to the regions, sexes and ages of a population."""

import math
from dataclasses import dataclass, replace

import numpy as np

from replication.errors import InputError, notify
from replication.io.options import Options
from replication.io.population.grid import Grid, first_ages
from replication.io.population.groups import check_sexes
from replication.io.population.ranges import check_events
from replication.io.population.schedules import Schedules
from replication.io.population.values import finish
from replication.io.table.ages import MAX_AGES
from replication.io.table.labels import combined
from replication.io.table.layout import listed
from replication.io.table.names import key
from replication.io.table.numbers import tidy
from replication.io.table.result import Table
from replication.models.blocks import Array
from replication.models.census import answering
from replication.models.multiregional import MultiregionalRates

_LABEL = "Label each with its first and last age, as in 0-14, and wider groups will be spread."


@dataclass(frozen=True, eq=False)
class Flows:
    """Migration between regions.

    Attributes
    ----------
    values
        Indexed [sex, age, to, from]: rates, or with a census question, people over its period.
        Census flows that are not by sex have a single entry for both sexes.
    years
        The period that counts cover.
    age, spans, origin
        Each record's first age group, how many groups it covers, and its region of origin.
    """

    table: Table
    values: Array
    years: float
    age: Array
    spans: Array
    origin: Array

    def error(self, age: int, origin: int, problem: str) -> InputError:
        """An error at the largest flow of this age and origin."""
        sizes = np.nan_to_num(self.table.numbers[0]) + 1
        covers = (self.age <= age) & (age < self.age + self.spans)
        record = int((sizes * (covers & (self.origin == origin))).argmax())
        return self.table.error(record, self.table.layout.numbers[0], problem)


def match_flows(
    table: Table, schedules: Schedules, sexes: list[MultiregionalRates], options: Options
) -> Flows:
    """Arrange flows like the population of `schedules`, whose other rates are those of `sexes`.

    A pair of regions that is absent has no flow.
    """
    grid, column = schedules.grid, table.layout.numbers[0]
    counted, k = column.name == "migrants", len(grid.groups.regions)
    years = _years(table, options)
    origin, destination = _regions(table, grid)
    sex, kept, shared = _sexes(table, grid, counted)
    first = first_ages(table)
    age, spans = _ages(table, grid, first, counted)
    _refuse_repeats(table, first)

    numbers, within = np.array(table.numbers).T, origin == destination
    if np.isnan(numbers).any():
        # Statistical offices print a dash for zero.
        codes, texts = table.cells.strips[column.index].take(table.records).distinct()
        numbers[np.array([tidy(text) == "-" for text in texts])[codes]] = 0
    if (numbers[within & kept] > 0).any():
        notify(f"{table.source}: rows with one region as origin and destination were left out.")
    numbers[within | ~kept] = 0
    scale = replace(schedules.scale, period_given=options.flow_years is not None)
    finish(table, numbers, combined(table.labels.values(), len(numbers)), scale)
    # The header's period has been applied already.
    annual = numbers[:, 0] / (1 if column.unit.years or column.unit.per_step else years)

    by_sex = schedules.filled(1, "population").reshape(len(grid.ages), -1, k).swapaxes(0, 1)
    people = by_sex.sum(axis=0, keepdims=True) if shared else by_sex
    if options.census_flows:
        asked = [
            answering(*p, int(years), options.census_flows) for p in zip(sexes, by_sex, strict=True)
        ]
        people = np.maximum(np.sum(asked, axis=0, keepdims=True) if shared else asked, 0)
    if not counted and grid.step > 1 and (first == 1).any():
        share = schedules.infant_share.reshape(-1, k)[sex, origin]
        annual *= np.select([first == 0, first == 1], [share, 1 - share], 1)

    record, group = _covered(table, age, spans, first >= 0)
    at_risk = people[sex[record], group, origin[record]]
    everyone = at_risk if isinstance(record, slice) else np.bincount(record, at_risk)
    if not options.census_flows:
        check_events(table, column, annual, everyone)
    annual = annual[record]
    if counted and not isinstance(record, slice):
        notify(f"{table.source}: flows of wider age groups were spread by the origin's population.")
        annual *= np.divide(
            at_risk, everyone[record], out=1 / spans[record], where=everyone[record] > 0
        )
    shape = (len(people), len(grid.ages), k, k)
    cells = np.ravel_multi_index((sex[record], group, destination[record], origin[record]), shape)
    values: Array = np.bincount(cells, annual, np.prod(shape)).reshape(shape)
    if options.census_flows:
        values *= years
    else:
        if counted:
            values = values / np.where(people > 0, people, np.inf)[:, :, None, :]
        values = values.repeat(2, axis=0) if shared else values
    _notify_ages(table, grid, group[first[record] >= 0], values, years, options)
    return Flows(table, values, years, age, spans, origin)


def _covered(table: Table, age: Array, spans: Array, known: Array) -> tuple[Array | slice, Array]:
    """Every pair of a record and an age group that it covers. A slice if each covers only one."""
    if (spans == 1).all():
        return slice(None), age
    record = np.repeat(np.arange(len(age)), spans)
    group = age[record] + np.arange(len(record)) - (spans.cumsum() - spans)[record]
    cells = combined(table.labels.values(), len(age))[record] * MAX_AGES + group
    cells = np.unique(cells, return_inverse=True)[1]
    shared = np.bincount(record, np.bincount(cells, known[record])[cells] > 1) > 0
    table.refuse(shared & (spans > 1), "age", "{} overlaps another age group. Keep one of them.")
    return record, group


def _years(table: Table, options: Options) -> float:
    column = table.layout.numbers[0]
    stated, given = column.unit.years, options.flow_years
    problem = ""
    if column.name != "migrants" and (given not in (None, 1) or options.census_flows):
        problem = (
            "rates are for one year. --flow-years and --census-flows need a column 'migrants'."
        )
    elif stated and given and stated != given:
        problem = f"this says {stated:g} year(s), and --flow-years {given:g}. Give one period."
    elif options.census_flows and not float(given or stated or 0.5).is_integer():
        problem = "say how many whole years the census question looks back, with --flow-years."
    if problem:
        raise table.error(None, column, problem)
    if column.name == "migrants" and not (given or stated):
        for row, text in [(row, text) for row, text, unit in table.remarks() if unit.span][:1]:
            notify(
                f"{table.source}: row {row} names a period ({text[:80]!r}), but the flows were "
                "read as those of one year. Give --flow-years."
            )
    return given or stated or 1


def _regions(table: Table, grid: Grid) -> tuple[Array, Array]:
    regions, source = grid.groups.regions, grid.table.source
    ends = []
    for name in ("origin", "destination"):
        labels = table.labels[name]
        found = np.array([-1 if i is None else i for i in grid.groups.matching(labels.names)])
        problem = (
            f"'{{}}' is not a region of {source}, which has {listed([repr(r) for r in regions])}. "
            "Check its spelling, or write 'total' if it is one. Moves from and to abroad go in "
            "that table's columns 'immigrants' and 'emigrants'."
        )
        unknown = found[labels.codes] < 0
        unchosen = map(key, grid.table.unchosen_regions)
        if unknown.any() and key(labels[int(unknown.argmax())]) in unchosen:
            problem = (
                f"--where left '{{}}' out of {source}. Choose it too. Or, to ignore the moves from "
                "and to it, name each remaining region in --where origin=… and in --where "
                "destination=…, with the flows' own headers."
            )
        table.refuse(unknown, name, problem)
        ends.append(found[labels.codes])
    used = np.bincount(np.concatenate(ends), minlength=len(regions))
    if absent := [repr(name) for name, rows in zip(regions, used, strict=True) if not rows]:
        notify(
            f"{table.source}: there is no flow from or to {listed(absent)} of {source}, so nobody "
            "moves between there and the other regions."
        )
    return ends[0], ends[1]


def _sexes(table: Table, grid: Grid, counted: bool) -> tuple[Array, Array, bool]:
    """Each record's sex as a position, which records count, and whether both sexes share them."""
    size, source, theirs = len(table.records), grid.table.source, grid.groups.sexes[0]
    nobody, all_rows, labels = np.zeros(size, int), np.ones(size, bool), table.labels.get("sex")
    if labels is None or labels.names == ["both"]:
        if grid.groups.two_sexes:
            notify(f"{table.source}: the flows are not by sex, so both sexes get the same rates.")
        elif counted and theirs in ("female", "male"):
            notify(f"{table.source}: the flows are not by sex, and were all taken as {theirs}.")
        return nobody, all_rows, grid.groups.two_sexes
    if labels.names == [theirs] and not grid.groups.two_sexes:
        return nobody, all_rows, False
    check_sexes(table)
    if grid.groups.two_sexes:
        if len(labels.names) == 1:
            notify(
                f"{table.source}: all flows are {labels.names[0]}, so the other sex never moves."
            )
        return labels.where("male".__eq__).astype(int), all_rows, False
    if theirs in labels.names:
        notify(f"{table.source}: {source} is {theirs} only, so the other flows were left out.")
        return nobody, labels.where(theirs.__eq__), False
    if theirs not in ("", "both") or (len(labels.names) > 1 and not counted):
        problem = f"the sexes do not match those of {source}. Give both tables the same."
        raise table.error(0, "sex", problem)
    sexes = " and ".join(labels.names)
    taken = "were added up" if len(labels.names) > 1 else "were taken as everyone's"
    notify(f"{table.source}: {source} is not by sex, so the {sexes} flows {taken}.")
    return nobody, all_rows, False


def _ages(table: Table, grid: Grid, first: Array, counted: bool) -> tuple[Array, Array]:
    """Each record's first age group, and how many groups it covers.

    Counts may come in finer groups, if each lies within one of the population's.
    """
    step, last, ends = grid.step, grid.ages[-1], table.last_age
    age, cure = np.clip(first, 0, last) // step, "Give both tables the same ages."
    used = np.unique(first[first >= 0])
    used = used[(used != 1) | (step == 1) | (2 in used)]
    widths = np.unique(np.diff(used))
    width = widths[0] if len(widths) == 1 else math.nan
    if (extra := np.isin(first, np.setdiff1d(used, grid.ages))).any():
        # Ages without an end count as finer groups only if they are evenly spaced.
        even = step % width == 0 and used[0] % width == 0
        within = np.where(np.isnan(ends), even, ends < (age + 1) * step) | (first > last)
        problem = f"{{}} does not fit the {step}-year groups of {grid.table.source}, up to {last}+."
        table.refuse(extra & ~(within & counted), "age", f"{problem} {cure}")
        reach = np.zeros(MAX_AGES + 1)
        np.fmax.at(reach, first[first >= 0] + 1, ends[first >= 0])
        overlap = extra & (np.maximum.accumulate(reach)[first] > first)
        table.refuse(overlap, "age", "{} overlaps another age group. Keep one of them.")
        notify(f"{table.source}: flows were added up to the age groups of {grid.table.source}.")
    closed = (first >= 0) & (first < last)
    # Some write 0-4 and 5-9, others 0-5 and 5-10. In single years only the other rows tell which.
    wide, stop = closed & (ends > (age + 1) * step), np.minimum(ends, last + step)
    if step > 1:
        stop += stop % step > 0
    elif not np.isin(given := np.unique(ends[ends > first]), used).any():
        stop = np.minimum(stop + 1, last + 1)
        wide |= closed & (ends > first) & (len(given) > 2)
    problem = f"the group {{}} does not begin and end with groups of {grid.table.source}. {cure}"
    table.refuse(wide & ((first % step > 0) | ((stop % step > 0) & (stop < last))), "age", problem)
    # A few sparse rows may be evenly spaced by chance.
    if width > step and len(used) > 4:
        problem = f"the group {{}} spans several of {grid.table.source}, it seems. {_LABEL}"
        table.refuse(closed & np.isnan(ends), "age", problem)
    return age, np.where(wide, np.ceil(stop / step) - age, 1).astype(int)


def _refuse_repeats(table: Table, first: Array) -> None:
    keys = combined(table.labels.values(), len(first)) * (MAX_AGES + 2) + first + 1
    ordered = np.sort(keys[first >= 0])
    if (twice := ordered[1:][ordered[1:] == ordered[:-1]]).size:
        earlier, record = np.flatnonzero(keys == keys[np.isin(keys, twice).argmax()])[:2]
        origin, destination = (table.labels[name][record] for name in ("origin", "destination"))
        what = f"the flow from {origin!r} to {destination!r} at age {first[record]}"
        raise table.repeat(record, earlier, what)


def _notify_ages(
    table: Table, grid: Grid, age: Array, values: Array, years: float, options: Options
) -> None:
    """Point out age groups without flows, which may show that the two tables differ."""
    absent = np.bincount(age, minlength=len(grid.ages)) == 0
    unborn = np.array(grid.ages) + grid.step <= years
    if not options.census_flows and unborn.any() and values.any() and not values[:, unborn].any():
        notify(
            f"{table.source}: nobody under {unborn.sum() * grid.step} moves, as in a census "
            "question on past residence. The flows were read as moves, by age at the move. For a "
            "census, give --census-flows start or --census-flows end."
        )
    if ages := np.array(grid.ages)[absent & ~unborn].tolist():
        bare = np.isnan(table.last_age[table.first_age >= 0]).any()
        notify(
            f"{table.source}: there are no rows for age {listed(ages)}, where nobody moves."
            + f" Its age groups may be wider than the population's. {_LABEL}" * bool(bare)
        )
