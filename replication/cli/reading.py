"""Read a table with the command line's options."""

from argparse import Namespace
from dataclasses import fields
from pathlib import Path
from typing import Any

from replication.analysis.mortality import Mortality
from replication.analysis.population import Population, with_migration_of
from replication.io.options import Options
from replication.io.population import assemble
from replication.io.reader import Reading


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
    }
    return Options(**{field.name: given[field.name] for field in fields(Options)})


def population(options: Namespace) -> Population:
    """The population in the command's file."""
    chosen = reading_options(options)
    return assemble.population(*Reading(chosen).tables(options.file, "population"), chosen)


def with_changes(
    options: Namespace, paths: dict[int, Path]
) -> tuple[Population, dict[int, Population]]:
    """The population, and by year the tables of ``--change``, read with the same options.

    A later table without migration between regions gets the rates that the flows gave the first.
    """
    chosen = reading_options(options)
    own = Reading(chosen, own_moves=True)
    later = {year: own.table(path, "population") for year, path in paths.items()}
    tables = Reading(chosen).tables(options.file, "population", *later.values())
    first, changes = assemble.population(*tables, chosen), {}
    for year, table in later.items():
        own_moves = chosen.flows is None or table.layout.has_moves
        found = assemble.population(table, None, chosen, moves=own_moves)
        changes[year] = found if own_moves else with_migration_of(found, first)
    return first, changes


def mortality(options: Namespace) -> Population | Mortality:
    """The command's file, of which a life table needs only the death rates and the migration."""
    chosen = reading_options(options)
    return assemble.lives(*Reading(chosen).tables(options.file, "mortality"), chosen)
