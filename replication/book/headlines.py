"""The numbers that the front page, the summary and the README quote, beyond the claims."""

from types import SimpleNamespace

from replication.papers import schmidbauer, together, what_happened
from replication.papers.data import example
from replication.papers.menashe_oren import summary as continents
from replication.papers.rogers_philipov.results import soviet_totals


def headlines() -> dict[str, SimpleNamespace]:
    """Those of the papers' chapters as ``papers``, and ours as ``later`` and ``together``."""
    return {
        "papers": SimpleNamespace(
            **_turkey(), **_india(), **_soviet_bias(), **continents.headlines()
        ),
        "later": SimpleNamespace(**what_happened.headlines()),
        "together": SimpleNamespace(**together.headlines()),
    }


def _turkey() -> dict[str, float]:
    turkey = example("turkey")
    mean = schmidbauer.rates_table(turkey)["fertility"].to_numpy().mean(axis=1, keepdims=True)
    equal = schmidbauer.with_rates(turkey, fertility=mean)
    return {"turkey_equal_fertility": 100 * equal.stable().share["city"]}


def _india() -> dict[str, float]:
    start = what_happened.ledent_models()["India", "Rogers"].at(0)["urban_share"]
    observed = what_happened.observed_percent_urban()["India"][1970]
    return {"india_start": 100 * float(start), "india_observed": observed}


def _soviet_bias() -> dict[str, float]:
    """The millions that net rates add to the USSR by 2000."""
    return {"bias": soviet_totals()["bias"]}
