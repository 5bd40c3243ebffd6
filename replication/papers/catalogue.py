"""The papers and the book's data sets, by name."""

import csv
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any

from replication.errors import InputError
from replication.paths import DATA

if TYPE_CHECKING:
    import pandas as pd

    from replication.analysis.population import Population
    from replication.claims.checker import Checker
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
    return read_table(DATA / EXAMPLES[name], **known | options)


def ledger(paper: str | None = None) -> "Ledger":
    """Judge every claim of one paper, or of all of them.

    A paper goes by the name of its notebook, such as ``ledent`` or ``rogers_philipov``.
    """
    from replication.claims.ledger import Ledger

    parts = [checker(name).ledger for name in (PAPERS if paper is None else [paper])]
    claims = tuple(claim for part in parts for claim in part)
    return Ledger(claims, tuple(finding for part in parts for finding in part.findings))


@cache
def checker(paper: str) -> "Checker":
    """A paper's published values, joined with the register in its ``claims.py``."""
    from replication.claims.checker import Checker

    if paper not in PAPERS:
        raise InputError(f"there is no paper {paper!r}. Choose from {', '.join(PAPERS)}.")
    module = import_module(f"replication.papers.{paper}.claims")
    return Checker(paper, DATA / paper, module.REGISTER)


def cells(paper: str, exhibit: str, frame: "pd.DataFrame") -> dict[str, Any]:
    """The values of a table in the paper's layout, by the id of the claim that each answers."""
    from replication.claims import published

    return published.cells(checker(paper).rows, exhibit, frame)


@cache
def data_rows(name: str) -> list[dict[str, str]]:
    """The rows of a file in ``data/``, as the text that was printed."""
    with (DATA / name).open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))
