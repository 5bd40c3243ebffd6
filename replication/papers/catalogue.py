"""The papers, by name."""

from importlib import import_module
from typing import TYPE_CHECKING

from replication.errors import InputError

if TYPE_CHECKING:
    from replication.claims.ledger import Ledger
    from replication.claims.study import Study

PAPERS = {
    "schmidbauer": "Schmidbauer, Rösch and Erkol (2012)",
    "ledent": "Ledent (1978)",
    "rogers_philipov": "Rogers and Philipov (1979)",
    "menashe_oren": "Menashe-Oren and Bocquier (2024)",
}


def ledger(paper: str | None = None) -> "Ledger":
    """Judge every claim of one paper, or of all of them.

    A paper goes by the name of its notebook, such as ``ledent`` or ``rogers_philipov``.
    """
    from replication.claims.ledger import Ledger

    parts = [study(name).ledger for name in (PAPERS if paper is None else [paper])]
    claims = tuple(claim for part in parts for claim in part)
    return Ledger(claims, tuple(finding for part in parts for finding in part.findings))


def study(paper: str) -> "Study":
    """The `STUDY` in a paper's ``exhibits.py``."""
    if paper not in PAPERS:
        raise InputError(f"there is no paper {paper!r}. Choose from {', '.join(PAPERS)}.")
    found: Study = import_module(f"replication.papers.{paper}.exhibits").STUDY
    return found


def short_name(paper: str) -> str:
    """The first author. Rogers alone would be taken for the model of that name."""
    authors = PAPERS[paper].partition(" (")[0]
    return authors if authors.startswith("Rogers") else authors.split()[0].rstrip(",")
