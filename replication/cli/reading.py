"""Read a table with the command line's options."""

from argparse import Namespace
from dataclasses import fields
from pathlib import Path
from typing import Any

from replication.analysis.mortality import Mortality
from replication.analysis.population import Population, with_migration_of
from replication.errors import InputError, notify
from replication.io.options import Options, Where
from replication.io.population import assemble
from replication.io.reader import Reading
from replication.io.table.result import Table


def _grouped(pairs: list[tuple[str, str]]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for name, value in pairs:
        found.setdefault(name, []).append(value)
    return found


def reading_options(options: Namespace) -> Options:
    """Those of the command's options that concern reading."""
    given: dict[str, Any] = vars(options) | {
        "columns": _grouped(options.column),
        "where": _grouped(options.where),
        "flows_where": _grouped(options.flows_where) or None,
    }
    return Options(**{field.name: given[field.name] for field in fields(Options)})


def population(options: Namespace) -> Population:
    """The population in the command's file."""
    chosen = reading_options(options)
    return assemble.population(*Reading(chosen).tables(options.file, "population"), chosen)


def _later_files(options: Namespace) -> dict[int, tuple[Path, Where]]:
    """By year, the file of ``--change`` and the conditions of ``--change-where``."""
    paths: dict[int, Path] = {}
    for year, path in options.change:
        if not year.isdecimal() or int(year) in paths:
            raise InputError(f"--change takes a year, once, and then a file, not {year!r}.")
        paths[int(year)] = Path(path)
    conditions: dict[int, list[tuple[str, str]]] = {year: [] for year in paths}
    for year, condition in options.change_where:
        header, _, value = condition.partition("=")
        if not (year.isdecimal() and int(year) in paths and header.strip() and value.strip()):
            raise InputError(
                "--change-where takes the year of a --change and then a condition, as in "
                f"--change-where 20 year=2040, not {year!r} and {condition!r}."
            )
        conditions[int(year)].append((header.strip(), value))
    return {year: (path, _grouped(conditions[year])) for year, path in paths.items()}


def _has_other_rows(flows: Table, where: Where) -> bool:
    """Whether rows of the flows were left out by a column that these conditions name."""
    named = [column for header in where for column in flows.layout.headed(header)]
    return any(choice.others for choice in flows.choices if choice.column in named)


def with_changes(options: Namespace) -> tuple[Population, dict[int, Population]]:
    """The population, and by year the tables of ``--change``, read with the same options.

    A later table without migration between regions gets the rates that the flows gave the first.
    """
    chosen = reading_options(options)
    own = Reading(chosen, own_moves=True)
    files = _later_files(options)
    later = {year: own.table(path, "population", where) for year, (path, where) in files.items()}
    base, flows = Reading(chosen).tables(options.file, "population", *later.values())
    first, changes = assemble.population(base, flows, chosen), {}
    for year, table in later.items():
        own_moves = chosen.flows is None or table.layout.has_moves
        found = assemble.population(table, None, chosen, moves=own_moves)
        changes[year] = found if own_moves else with_migration_of(found, first)
        if flows and not own_moves and _has_other_rows(flows, files[year][1]):
            notify(
                f"{flows.source}: --change-where does not choose other flows, so the first table's "
                f"rates of migration between regions continue after year {year}."
            )
    return first, changes


def mortality(options: Namespace) -> Population | Mortality:
    """The command's file, of which a life table needs only the death rates and the migration."""
    chosen = reading_options(options)
    return assemble.lives(*Reading(chosen).tables(options.file, "mortality"), chosen)
