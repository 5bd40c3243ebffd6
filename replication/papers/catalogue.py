"""The papers and the book's data sets, by name."""

import csv
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any

from replication.errors import InputError
from replication.paths import DATA

if TYPE_CHECKING:
    from replication.analysis.population import Population
    from replication.claims.ledger import Ledger

PAPERS = {
    "schmidbauer": "Schmidbauer, Rösch and Erkol (2012)",
    "ledent": "Ledent (1978)",
    "rogers_philipov": "Rogers and Philipov (1979)",
    "menashe_oren": "Menashe-Oren and Bocquier (2024)",
}
EXAMPLES = {
    "germany": "schmidbauer/germany.csv",
    "turkey": "schmidbauer/turkey.csv",
    "hypothetical": "schmidbauer/example.csv",
    "ussr": "rogers_philipov/ussr.csv",
    "rural_asia": "menashe_oren/table_a3.csv",
}


def example(name: str, **options: Any) -> "Population":
    """One of the book's data sets, read with the options of :func:`read_table`.

    The names are ``germany``, ``turkey``, ``hypothetical``, ``ussr`` and ``rural_asia``.
    """
    from replication.io.reader import read_table

    if name not in EXAMPLES:
        raise InputError(f"there is no example {name!r}. Choose from {', '.join(EXAMPLES)}.")
    return read_table(DATA / EXAMPLES[name], **options)


def ledger(paper: str | None = None) -> "Ledger":
    """Recompute and judge every claim of one paper, or of all four.

    The papers are ``schmidbauer``, ``ledent``, ``rogers_philipov`` and ``menashe_oren``.
    """
    from replication.claims.ledger import Ledger

    if paper is not None and paper not in PAPERS:
        raise InputError(f"there is no paper {paper!r}. Choose from {', '.join(PAPERS)}.")
    return Ledger(tuple(c for name in PAPERS if paper in (None, name) for c in _ledger(name)))


@cache
def _ledger(paper: str) -> "Ledger":
    from replication.claims.ledger import join

    results = import_module(f"replication.papers.{paper}.claims").results()
    return join(paper, DATA / paper / "published.csv", results)


@cache
def data_rows(name: str) -> list[dict[str, str]]:
    """The rows of a file in ``data/``, as the text that was printed."""
    with (DATA / name).open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))
