"""The rates and counts forms → the multiregional model, of one sex or of two."""

from dataclasses import replace

import numpy as np

from replication.analysis.population import Population
from replication.errors import notify
from replication.io.options import Options
from replication.io.population.flows import Flows, match_flows
from replication.io.population.moves import own_migration
from replication.io.population.ranges import FEW
from replication.io.population.schedules import Schedules
from replication.io.table.layout import DESTINATIONS
from replication.io.table.result import Table
from replication.models.blocks import Array
from replication.models.census import Counted, TooManyMoversError, census_migration
from replication.models.frozen import freeze
from replication.models.lifetable import NegativeProbabilityError
from replication.models.multiregional import MultiregionalRates, infant_timing
from replication.models.net import share_of_births
from replication.models.sexes import two_sexes

USUAL_SEX_RATIO = 105


def annual_population(
    schedules: Schedules, table_of_flows: Table | None, options: Options, moves: bool
) -> Population:
    """The population, with the migration of the flows or, if it `moves`, of its own columns."""
    grid, groups = schedules.grid, schedules.grid.groups
    people, k = schedules.filled(1, "population"), len(groups.regions)
    parts = [slice(first, first + k) for first in range(0, len(groups), k)]
    sexes, flows = [_rates(schedules, part, options) for part in parts], None
    if table_of_flows is not None:
        flows = match_flows(table_of_flows, schedules, sexes, options)
    if flows is not None and options.census_flows:
        by_sex, few = [people[:, part] for part in parts], FEW / schedules.scale.people
        sexes = _from_census(flows, sexes, by_sex, options.census_flows, few)
    elif moves:
        migration = own_migration(schedules) if flows is None else flows.values
        sexes = [replace(r, migration=freeze(m)) for r, m in zip(sexes, migration, strict=True)]
    if options.transitions == "linear":
        for rates, part in zip(sexes, parts, strict=True):
            _check_linear(schedules, flows, rates, grid.position[:, part])
    if not groups.two_sexes:
        return Population(groups.regions, people, sexes[0])
    if options.birth_share == 1:
        notify(f"{grid.table.source}: with two sexes, --birth-share 1 means that no boy is born.")
    girls = options.birth_share or share_of_births(USUAL_SEX_RATIO, "female")
    return Population(
        groups.regions, people.reshape(-1, 2, k), two_sexes(sexes[0], sexes[1], girls)
    )


def _from_census(
    flows: Flows, sexes: list[MultiregionalRates], people: list[Array], counted: Counted, few: float
) -> list[MultiregionalRates]:
    """Each sex's rates, with migration. Flows that are not by sex give both the same rates."""
    both, years = list(zip(sexes, people, strict=True)), int(flows.years)
    try:
        if len(flows.values) == len(sexes):
            pairs = zip(both, flows.values, strict=True)
            return [
                census_migration(*own, movers, years, counted, few=few) for own, movers in pairs
            ]
        women = census_migration(*both[0], flows.values[0], years, counted, both[1:], few)
    except TooManyMoversError as error:
        raise flows.error(error.age, error.region, str(error)) from None
    return [women, replace(sexes[1], migration=women.migration, by_cohort=women.by_cohort)]


def _rates(schedules: Schedules, part: slice, options: Options) -> MultiregionalRates:
    """The rates of one sex, whose groups are `part`, as yet without migration between regions."""
    grid = schedules.grid
    share = 1 if grid.groups.two_sexes else options.birth_share or 1
    death = schedules.filled(0, "deaths", "death_rate")[:, part]
    abroad = schedules.get("emigrants", "emigration_rate"), schedules.get("immigrants")
    emigration, immigrants = (None if flow is None else flow[:, part] for flow in abroad)
    timing = infant_timing(death[0], *schedules.infant_deaths()[:, part]) if grid.infants else None
    return MultiregionalRates(
        schedules.filled(0, "births", "fertility")[:, part] * share,
        death,
        freeze(np.zeros((*death.shape, death.shape[1]))),
        grid.step,
        options.open_age,
        options.transitions,
        emigration=emigration,
        immigrants=immigrants,
        infant_timing=timing,
    )


def _check_linear(
    schedules: Schedules, flows: Flows | None, rates: MultiregionalRates, records: Array
) -> None:
    """Name the row at which the linear formula fails. It cannot fail while h·M is at most 2."""
    table, moving = schedules.grid.table, rates.migration.sum(axis=1)
    if ((rates.loss + moving)[:-1] * rates.step <= 2).all():
        return
    try:
        rates.life_table()
    except NegativeProbabilityError as error:
        at = error.age, error.region
        causes = {
            ("deaths", "death_rate"): rates.death[at],
            ("emigrants", "emigration_rate"): rates.loss[at] - rates.death[at],
            ("out_migrants", "outmigration_rate", *DESTINATIONS.values()): moving[at],
        }
        found = table.layout.find(*max(causes, key=causes.__getitem__))
        if flows is not None and not found:
            raise flows.error(*at, str(error)) from None
        raise table.error(records[at], table.layout.numbers[found[0]], str(error)) from None
