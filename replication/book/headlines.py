"""The numbers that the front page, the summary and the README quote, beyond the claims."""

from types import SimpleNamespace

from replication.papers import what_happened
from replication.papers.menashe_oren import summary as continents
from replication.papers.rogers_philipov.results import soviet_totals


def headlines() -> dict[str, SimpleNamespace]:
    """Those of the papers' chapters as ``papers``, and those of our hindcasts as ``later``."""
    return {
        "papers": SimpleNamespace(bias=soviet_totals()["bias"], **continents.headlines()),
        "later": SimpleNamespace(**what_happened.headlines()),
    }
