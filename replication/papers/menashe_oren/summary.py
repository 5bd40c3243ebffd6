"""What depends on how migration is estimated, and the numbers that the book's summaries quote."""

from functools import cache

import pandas as pd

from replication.claims.results import Sentence
from replication.claims.statements import matches
from replication.papers.menashe_oren.estimation import uncertainty
from replication.papers.menashe_oren.estimation.stored import NET_RATES
from replication.papers.menashe_oren.inputs import REFITTED, continent_inputs, printed
from replication.papers.menashe_oren.results import StableStates, misses, stable_states
from replication.papers.menashe_oren.statements import conclusions

_QUOTED = ("1985-1999", "female")


@cache
def _states(fit: str) -> StableStates:
    return stable_states(continent_inputs(fit))


@cache
def holding(fit: str) -> "pd.Series[bool]":
    """Whether each conclusion that the paper draws from its Figures 4 to 8 holds, by claim id."""
    found = {}
    for name, result in conclusions(_states(fit)).items():
        if matches(name, "figure[4-8].*") and isinstance(result, Sentence):
            found[name] = result.holds
    return pd.Series(found)


def compare_fits() -> pd.DataFrame:
    """The results of each fit to the censuses (rows), on the paper's own inputs.

    `miss` is the largest difference from Table A3's net rates, in percent. `Africa` and `Asia` are
    the changes that migration makes to urban women's dependency ratio at the rates of 1985–1999.
    Of the paper's `conclusions` from Figures 4 to 8, `holding` counts those that hold, and
    `changed` those whose outcome differs from that of the ``calibrated`` fit.
    """
    rows = {}
    for fit in NET_RATES:
        ratios = _states(fit).dependency()
        change = ratios["with"] - ratios["without"]
        rows[fit] = {
            "miss": misses(printed())[fit],
            **{continent: change[continent, *_QUOTED, "urban"] for continent in REFITTED},
            "conclusions": len(holding(fit)),
            "holding": holding(fit).sum(),
            "changed": (holding(fit) != holding("calibrated")).sum(),
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("fit")


def headlines() -> dict[str, float]:
    """Migration's effect on urban women's dependency in 1985–1999, and what the factor changes."""
    fits, intervals = compare_fits(), uncertainty.intervals()
    found = {
        "conclusions": fits["conclusions"]["calibrated"],
        "conclusions_holding": fits["holding"]["calibrated"],
        "conclusions_changed": fits["changed"]["untuned"],
    }
    without = _states("calibrated").dependency()["without"]
    for continent in REFITTED:
        key, row = f"{continent.lower()}_dependency", (continent, *_QUOTED, "urban dependency")
        found[key] = fits[continent]["calibrated"]
        found[f"{key}_low"] = intervals["low"][row]
        found[f"{key}_high"] = intervals["high"][row]
        found[f"{key}_without"] = without[continent, *_QUOTED, "urban"]
        found[f"{key}_untuned"] = fits[continent]["untuned"]
    return found
