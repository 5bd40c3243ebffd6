"""Read a table with the command line's options."""

from argparse import Namespace
from pathlib import Path

from replication.analysis.population import Population
from replication.io.reader import read_table


def population(options: Namespace, path: Path | None = None) -> Population:
    """The command's file, or another that is to be read alike."""
    names = (
        "open_age transitions migrant_survival migrant_fertility return_migration birth_share "
        "per_1000 decimal encoding sheet"
    )
    return read_table(
        path or options.file, **{name: getattr(options, name) for name in names.split()}
    )
