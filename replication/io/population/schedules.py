"""Turn a table's records into schedules by age and group, with counts of events as rates."""

from dataclasses import dataclass

import numpy as np

from replication.errors import notify
from replication.io.population.grid import Grid
from replication.io.population.ranges import check_ranges
from replication.io.population.scale import Scale
from replication.io.population.values import clean
from replication.io.table.layout import COUNTS
from replication.models.blocks import Array


@dataclass(frozen=True, eq=False)
class Schedules:
    """People, immigrants, and rates or probabilities.

    Attributes
    ----------
    values
        Shape (ages, groups, columns), with a split first age group merged.
    split
        Shape (2, groups, columns): the numbers at age 0 and above, before they were merged.
        Zero for a group that had one row.
    """

    grid: Grid
    scale: Scale
    values: Array
    split: Array

    def get(self, *names: str) -> Array | None:
        """The schedule of the column with one of these meanings, if there is one."""
        found = self.grid.table.layout.find(*names)
        return self.values[..., found[0]].copy() if found else None

    def filled(self, default: float, *names: str) -> Array:
        """The same, or a constant."""
        found = self.get(*names)
        return np.full(self.values.shape[:2], float(default)) if found is None else found

    @property
    def infant_share(self) -> Array:
        """The share of each group's first age group that is under 1."""
        known = bool(self.grid.table.layout.find("population"))
        return _infant_share(self.split[..., 0] * known, self.grid.step)

    def infant_deaths(self) -> Array:
        """The death rates at age 0 and above. The merged rate stands in for one that is unknown."""
        layout = self.grid.table.layout
        (c,) = layout.find("deaths", "death_rate")
        rates, known = (
            self.split[..., c],
            np.isin(range(len(self.grid.groups)), list(self.grid.infants)),
        )
        if layout.form == "counts":
            known = known & self.split[..., 0].all(axis=0)
            rates = rates / np.where(known, self.split[..., 0], 1)
        return np.where(known, rates, self.values[0, :, c])


def _infant_share(people: Array, step: int) -> Array:
    total = people.sum(axis=0)
    return np.where(total > 0, people[0] / np.where(total > 0, total, 1), 1 / step)


def schedules(grid: Grid, per_1000: bool, add_boys: bool = False) -> Schedules:
    """Clean and check a table's numbers, and arrange them."""
    scale = Scale.of(grid.table, grid.step, per_1000)
    numbers = clean(grid, scale, add_boys)
    check_ranges(grid, numbers)
    older = numbers[list(grid.infants.values())]
    # Sorted in place, since with a column per destination the table may be very large.
    columns = numbers.T[:, : grid.position.size]
    for column, cells in zip(columns, numbers.T, strict=True):
        column[:] = cells[grid.position.ravel()]
    values = np.moveaxis(columns.reshape(-1, *grid.position.shape), 0, -1)
    result = Schedules(grid, scale, values, np.zeros((2, *values.shape[1:])))
    if grid.infants:
        groups = list(grid.infants)
        result.split[:, groups] = values[0, groups], older
        values[0, groups] = _merged(result)[groups]
    _to_rates(grid, values)
    return result


def _merged(schedules: Schedules) -> Array:
    grid, split, share = schedules.grid, schedules.split, schedules.infant_share[:, None]
    layout, merged = grid.table.layout, split.sum(axis=0)
    if layout.form == "probabilities":
        merged[:, 2] = split[..., 2].prod(axis=0)
        merged[:, 3:] = 1 - (1 - split[..., 3:]).prod(axis=0)
        how = "People and fertility are added, and probabilities compounded."
    else:
        counted = [column.name in COUNTS for column in layout.numbers]
        merged = np.where(counted, merged, share * split[0] + (1 - share) * split[1])
        how = (
            "Counts are added, and rates weighted by population. The life table keeps the two "
            "death rates apart."
        )
    notify(f"{grid.table.source}: ages 0 and 1-{grid.step - 1} were merged into one group. {how}")
    return np.asarray(merged)


def _to_rates(grid: Grid, values: Array) -> None:
    """Divide events by people, in place. An empty group gets the vital rates of all regions."""
    table, layout = grid.table, grid.table.layout
    events = [c for c in layout.find(*COUNTS) if c not in layout.find("population", "immigrants")]
    if not events:
        return
    if not layout.find("population"):
        raise table.error(None, layout.numbers[events[0]], "counts need a population. Add it.")
    vital, people = layout.find("births", "deaths"), values[..., 0].copy()
    # Each sex is pooled on its own.
    k = len(grid.groups.regions)
    by_sex = values[..., [0, *vital]].reshape(len(values), -1, k, 1 + len(vital))
    everyone = by_sex.sum(axis=2).repeat(k, axis=1)
    per_person = np.divide(1, people, out=np.zeros_like(people), where=people > 0)
    for c in events:
        values[..., c] *= per_person
    if not vital:
        return
    for age, group in np.argwhere(everyone[..., 0] == 0):
        problem = "nobody is of this age, so it has no rates. Use wider age groups."
        raise table.error(grid.position[age, group], layout.numbers[0], problem)
    pooled = everyone[..., 1:] / everyone[..., :1]
    if (empty := people == 0).any():
        for i, c in enumerate(vital):
            values[empty, c] = pooled[empty, i]
        notify(
            f"{table.source}: {empty.sum()} age group(s) have no people, as in row "
            f"{table.row(grid.position[empty][0])}. They were given the fertility and mortality "
            "of all regions together, and no migration."
        )
    _pool_open_deaths(grid, values[-1, :, vital[-1]], pooled[-1, :, -1])


def _pool_open_deaths(grid: Grid, rates: Array, pooled: Array) -> None:
    table, spared = grid.table, rates == 0
    for record in grid.position[-1, pooled == 0]:
        problem = "nobody dies in the open age group. Merge it with the group below."
        raise table.error(record, table.layout.numbers[table.layout.find("deaths")[0]], problem)
    if spared.any():
        rates[spared] = pooled[spared]
        notify(
            f"{table.source}: nobody dies in {spared.sum()} small open age group(s), as in row "
            f"{table.row(grid.position[-1, spared][0])}. They were given the death rate of all "
            "regions together."
        )
