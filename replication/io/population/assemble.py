"""Build the model that belongs to a table's form, and check its results."""

from dataclasses import replace

import numpy as np

from replication.analysis.mortality import Mortality
from replication.analysis.plausibility import check_fertility, check_mortality, check_open_group
from replication.analysis.population import Population
from replication.errors import InputError, notify
from replication.io.options import Options
from replication.io.population.annual import USUAL_SEX_RATIO, annual_population
from replication.io.population.births import notify_births
from replication.io.population.closing import close
from replication.io.population.grid import Grid, arrange
from replication.io.population.moves import own_migration
from replication.io.population.ranges import FEW
from replication.io.population.schedules import Schedules, schedules
from replication.io.table.layout import DESTINATIONS
from replication.io.table.result import Table
from replication.models.blocks import Array
from replication.models.migrants import MigrantRates
from replication.models.net import NEWBORN_NOTICE, NetRates, share_of_births


def population(
    table: Table, flows: Table | None, options: Options, moves: bool = True, births: bool = True
) -> Population:
    """The population that a table holds, with the migration of `flows` if there are any.

    Without `moves`, nobody moves between the regions. Without `births`, the caller needs no
    fertility, and gets no notices about it.
    """
    form = table.layout.form
    if (flows is not None or not moves) and form not in DESTINATIONS:
        raise InputError(
            f"{table.source}: this is the {form} form, and --flows needs the rates or the counts "
            "form. Leave the option out, or give death rates."
        )
    found = _schedules(arrange(table), options)
    _notify_idle_options(found.grid, options)
    if form in DESTINATIONS:
        _notify_closed(found.grid)
        result = annual_population(found, flows, options, moves)
        _check_mortality(found.grid, found.filled(0, "deaths", "death_rate"), options)
    else:
        result = (_net if form == "net" else _probabilities)(found, options)
    if births:
        _check_fertility(found, options)
    return replace(result, unit=found.scale.people)


def _schedules(grid: Grid, options: Options) -> Schedules:
    """The schedules. Empty top ages stay in them, with the rates of the open group they join."""
    closed = grid
    if grid.table.layout.form in DESTINATIONS:
        closed, _ = close(grid, projecting=True)
    found = schedules(closed, options.per_1000, options.births_by_child_sex)
    if closed is not grid and grid.table.layout.form == "counts":
        # Closing spread the open group's people evenly over its ages. Put them back.
        given, spread = (each.table.numbers[0][grid.position] for each in (grid, closed))
        moved = (given != spread) & (spread > 0)
        found.values[moved, 0] *= np.nan_to_num(given[moved]) / spread[moved]
    return found


def mortality(table: Table, options: Options) -> Mortality:
    """The death rates of a table in the rates or the counts form, in its own age groups."""
    grid, tops = close(arrange(table, even=False))
    if tops.max() == len(grid.ages) - 1:
        _notify_closed(grid)
    found = schedules(grid, options.per_1000)
    death, people = found.filled(0, "deaths", "death_rate"), found.get("population")
    # A group that is closed earlier than the others keeps its open group's rate from there on.
    death = np.where(np.arange(len(death))[:, None] >= tops, death[-1], death)[: tops.max() + 1]
    _check_mortality(grid, death, options)
    whole = tops.min() == len(grid.ages) - 1
    check_open_group(grid.groups.regions, grid.ages[: len(death)], death, people if whole else None)
    if grid.groups.two_sexes:
        death = death.reshape(len(death), 2, -1)
    return Mortality(
        grid.groups.regions, tuple(grid.ages[: len(death)]), death, options.transitions
    )


def lives(table: Table, flows: Table | None, options: Options) -> Population | Mortality:
    """What a life table needs: a population where people move, and otherwise the death rates."""
    if flows is not None or table.layout.has_moves or table.layout.form not in DESTINATIONS:
        return population(table, flows, options, births=False)
    return mortality(table, options)


def _whose(grid: Grid) -> list[str]:
    groups = grid.groups
    return [f" in {groups.name(group)}" * (len(groups) > 1) for group in range(len(groups))]


def _check_mortality(grid: Grid, death: Array, options: Options) -> None:
    layout = grid.table.layout
    used = layout.find("deaths", "death_rate") + [0] * (layout.form == "counts")
    columns = " divided by ".join(layout.numbers[c].title for c in used)
    ages = grid.ages[: len(death)]
    few = layout.form == "counts" and grid.table.numbers[0][grid.position[-1]] <= FEW
    check_mortality(grid.table.source, _whose(grid), ages, death, options.transitions, columns, few)


def _check_fertility(found: Schedules, options: Options) -> None:
    """Check the children per woman."""
    grid, table = found.grid, found.grid.table
    years = 1 if table.layout.form == "probabilities" else grid.step
    children = years * found.filled(0, "births", "fertility").sum(axis=0)
    check_fertility(table.source, _whose(grid), children)
    if children.any() and not grid.groups.two_sexes and table.layout.form != "net":
        notify_births(grid, children[children > 0], options.birth_share)


def _notify_closed(grid: Grid) -> None:
    if grid.last_is_closed:
        notify(f"{grid.table.source}: the last age group is treated as open-ended.")


def _notify_idle_options(grid: Grid, options: Options) -> None:
    table, form = grid.table, grid.table.layout.form
    if options.births_by_child_sex and not grid.groups.two_sexes:
        notify(
            f"{table.source}: --births-by-child-sex was ignored, since it needs rates or counts "
            "for both sexes."
        )
    annual = options.open_age != "pooled" or options.transitions == "exponential"
    rules = {options.migrant_survival, options.migrant_fertility}
    migrant = rules != {"mean"} or not options.return_migration
    if (annual and form not in DESTINATIONS) or (migrant and form != "probabilities"):
        notify(f"{table.source}: an option does not apply to the {form} form, and was ignored.")


def _probabilities(found: Schedules, options: Options) -> Population:
    people, fertility, survival = np.moveaxis(found.values[..., :3], -1, 0).copy()
    rates = MigrantRates(
        fertility * (options.birth_share or 1),
        survival,
        own_migration(found)[0].sum(axis=1),
        found.grid.step,
        options.migrant_survival,
        options.migrant_fertility,
        options.return_migration,
    )
    return Population(found.grid.groups.regions, people, rates)


def _net(found: Schedules, options: Options) -> Population:
    groups, source, given = found.grid.groups, found.grid.table.source, options.birth_share
    people, fertility, survival, migration = np.moveaxis(found.values, -1, 0).copy()
    sexes = [sex or "female" for sex in groups.sexes]
    if given is None:
        assumed = "" if groups.sexes[0] else "the table is taken to be of women, and "
        notify(
            f"{source}: {assumed}births are split as {USUAL_SEX_RATIO} boys per 100 girls. Give "
            "--birth-share to change that."
        )
        shares = [share_of_births(USUAL_SEX_RATIO, sex) for sex in sexes]
    else:
        shares = [1 - given if len(set(sexes)) > 1 and sex == "male" else given for sex in sexes]
    if survival[-1].any():
        notify(f"{source}: in the net form nobody survives the last age group.")
    notify(f"{source}: {NEWBORN_NOTICE}")
    rates = NetRates(fertility * shares, survival, migration, found.grid.step)
    return Population(groups.regions, people, rates)
