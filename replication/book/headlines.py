"""The numbers that the front page, the summary and the README quote, beyond the claims."""

from types import SimpleNamespace

from replication.claims.results import Result, Sentence
from replication.claims.statements import matches
from replication.papers import menashe_oren, schmidbauer, together, what_happened
from replication.papers.data import example
from replication.papers.menashe_oren.estimation import uncertainty
from replication.papers.rogers_philipov.results import soviet_totals


def headlines() -> dict[str, SimpleNamespace]:
    """Those of the papers' chapters as ``papers``, and ours as ``later`` and ``together``."""
    return {
        "papers": SimpleNamespace(**_turkey(), **_india(), **_soviet_bias(), **_continents()),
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


def _continents() -> dict[str, float]:
    """Migration's effects on urban women in 1985–1999, and what the uncalibrated fit changes."""
    effects = uncertainty.intervals().xs(("1985-1999", "female"), level=["period", "sex"])
    states = {
        fit: menashe_oren.stable_states(menashe_oren.continent_inputs(fit))
        for fit in ("calibrated", "literal")
    }
    closed = states["calibrated"].dependency()["without"]
    found: dict[str, float] = {}
    for name in ("Africa", "Asia"):
        row, key = effects.xs((name, "urban dependency")).to_dict(), f"{name.lower()}_dependency"
        found |= {key: row["estimate"], f"{key}_low": row["low"], f"{key}_high": row["high"]}
        found[f"{key}_without"] = closed[name, "1985-1999", "female", "urban"]
    calibrated, literal = (_drawn(menashe_oren.conclusions(each)) for each in states.values())
    changed = sum(holds != literal[name] for name, holds in calibrated.items())
    return found | {"conclusions": len(calibrated), "conclusions_changed": changed}


def _drawn(results: dict[str, Result]) -> dict[str, bool]:
    """Whether each conclusion that the paper draws from its Figures 4 to 8 holds."""
    drawn = {name: each for name, each in results.items() if matches(name, "figure[4-8].*")}
    return {name: each.holds for name, each in drawn.items() if isinstance(each, Sentence)}
