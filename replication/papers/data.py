"""The book's data sets, and the precision with which they are printed."""

import csv
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, Any

from replication.errors import InputError
from replication.paths import DATA

if TYPE_CHECKING:
    from replication.analysis.population import Population
    from replication.models.blocks import Array

EXAMPLES = {
    "germany": "schmidbauer/germany.csv",
    "turkey": "schmidbauer/turkey.csv",
    "hypothetical": "schmidbauer/example.csv",
    "ussr": "rogers_philipov/ussr.csv",
    "rural_asia": "menashe_oren/table_a3.csv",
}
# What `replicate example` writes. The invented country needs both its tables, and options.
TEMPLATES = EXAMPLES | {"invented": "invented/people.csv", "invented_flows": "invented/flows.csv"}


def example(name: str, **options: Any) -> "Population":
    """One of the book's data sets, read with the options of :func:`read_table`.

    The names are ``germany``, ``turkey``, ``hypothetical``, ``ussr`` and ``rural_asia``.
    """
    from replication.io.reader import read_table

    if name not in EXAMPLES:
        raise InputError(f"there is no example {name!r}. Choose from {', '.join(EXAMPLES)}.")
    # These tables count the births of their own people, so the reader need not ask.
    known: dict[str, Any] = {} if name == "rural_asia" else {"birth_share": 1}
    population = read_table(DATA / EXAMPLES[name], **known | options)
    # The Soviet table is in thousands, which its header does not say.
    return replace(population, unit=1000) if name == "ussr" else population


@cache
def data_rows(name: str) -> list[dict[str, str]]:
    """The rows of a file in ``data/``, as the text that was printed."""
    with (DATA / name).open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def half_units(name: str, column: str) -> "Array":
    """Half a printed unit, by age and region. A zero means that there is none, and is exact."""
    # The command line imports this module, and must start without NumPy.
    import numpy as np

    from replication.claims.printed import half_unit

    rows = data_rows(EXAMPLES[name])
    halves = [half_unit(row[column]) if float(row[column]) else 0.0 for row in rows]
    return np.reshape(halves, (len({row["region"] for row in rows}), -1)).T
