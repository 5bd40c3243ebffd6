"""How firm the results are, and the numbers that the chapter and the summaries quote."""

from functools import cache

import numpy as np
import pandas as pd

from replication.claims.results import Sentence
from replication.claims.statements import matches
from replication.errors import InputError
from replication.papers.menashe_oren.estimation import uncertainty
from replication.papers.menashe_oren.estimation.refit import FITS
from replication.papers.menashe_oren.estimation.stored import NET_RATES, derived
from replication.papers.menashe_oren.inputs import PERIODS, REFITTED, continent_inputs, printed
from replication.papers.menashe_oren.results import StableStates, checked, misses, stable_states
from replication.papers.menashe_oren.statements.stable import conclusions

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


def in_words(fits: pd.DataFrame) -> pd.DataFrame:
    """The table of :func:`compare_fits` for display, with what sets each fit apart."""
    weights = {-1: "1 / size", 0: "none", 1: "size"}
    columns = {
        "Weights": [weights[FITS[fit].size_power] for fit in fits.index],
        "Factor": [f"{FITS[fit].factors[3]:g}" for fit in fits.index],
        "Largest miss (%)": fits["miss"],
        **{continent: fits[continent] for continent in REFITTED},
        "Conclusions that hold": fits["holding"],
    }
    return pd.DataFrame(columns, fits.index)


def with_intervals(
    effects: pd.DataFrame,
    inputs: pd.DataFrame,
    period: str,
    fit: str = "calibrated",
    migration_factor: float = 1.0,
) -> pd.DataFrame:
    """Add the `change` that migration makes to women's measures, and its 95% interval.

    The interval, from `low` to `high`, comes from the package's model and the stored bootstrap
    samples of countries. It is NaN wherever those do not give the same change as `effects`.

    Parameters
    ----------
    effects
        The chapter's measures by continent and name (rows), ``without`` and ``with`` migration.
    inputs
        A table like that of :func:`continent_inputs`, which gives the survival and fertility.
    period, fit, migration_factor
        Which net rates `effects` rests on, and what they were multiplied by.
    """
    if effects.index.nlevels != 2 or not {"without", "with"} <= set(effects.columns):
        raise InputError("`effects` needs rows by continent and measure, and both runs as columns.")
    if period not in PERIODS:
        raise InputError(f"there is no period {period!r}. Choose from {', '.join(PERIODS)}.")
    # The samples cover all of Africa and Asia, even if `inputs` leave some populations out.
    complete = checked(inputs).combine_first(continent_inputs(fit))
    sampled = uncertainty.intervals(fit, complete, migration_factor)
    women = sampled.xs((period, "female"), level=["period", "sex"]).reindex(effects.index)
    change = effects["with"] - effects["without"]
    same = np.isclose(change, women["estimate"], rtol=0, atol=1e-6)
    return effects.assign(change=change).join(women.loc[same, ["low", "high"]])


@cache
def omitting() -> pd.DataFrame:
    """By country: its `weight` in the mean percent urban, and the effects without it."""
    effects = uncertainty.effects(scheme="leave one out").xs(_QUOTED, level=["period", "sex"])
    fitted = derived("censuses")["calibrated_weight_percent"].dropna()
    weights = fitted.groupby(["continent", "country"]).sum()
    rows = [effects[country][continent] for continent, country in weights.index]
    return pd.DataFrame(rows, weights.index).assign(weight=weights)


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
