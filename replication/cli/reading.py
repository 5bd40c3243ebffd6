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


def later_population(options: Namespace, path: Path, first: Population) -> Population:
    """The table of a ``--change``, read with the same options as the `first`.

    If it has no migration between regions and the first has flows, it gets the first's rates.
    """
    chosen = reading_options(options)
    table = Reading(chosen, own_moves=True).table(path, "population")
    if chosen.flows is None or table.layout.has_moves:
        return assemble.population(table, None, chosen)
    return with_migration_of(assemble.population(table, None, chosen, moves=False), first)


def mortality(options: Namespace) -> Population | Mortality:
    """The command's file, of which a life table needs only the death rates and the migration."""
    chosen = reading_options(options)
    return assemble.lives(*Reading(chosen).tables(options.file, "mortality"), chosen)
