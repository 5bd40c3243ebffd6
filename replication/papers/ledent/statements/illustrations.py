"""Every number that the four worked illustrations print."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from replication.claims.results import Number, read_as
from replication.claims.statements import claim
from replication.models.two_region import RogersModel
from replication.papers.ledent.inputs import Inputs
from replication.papers.ledent.results import long_run
from replication.papers.ledent.rounding import BY_HAND, rogers_steps, rounded_steps, truncated


@np.errstate(all="ignore")
def _keyfitz_steps(model: RogersModel) -> dict[str, float]:
    u, r, m = np.array([model.urban_increase, model.rural_increase, model.rural_outmigration])
    now = model.at(0)
    return {
        "urban_growth_now": 100 * float(u + now["net_inmigration"]),
        "initial_ratio": model.initial_ratio,
        "initial_share": 100 * float(now["urban_share"]),
        "u_plus_m": u + m,
        "gap": u + m - r,
        "log_argument": 1 + (u + m - r) / m * model.initial_ratio,
        "exponent": (r - m) / (u + m - r),
    }


def _keyfitz(model: RogersModel) -> dict[str, Number]:
    stated = _keyfitz_steps(model) | long_run(model)
    rounded = _keyfitz_steps(replace(model, initial_ratio=round(model.initial_ratio, 3)))
    readings = {
        "log_argument": {"With S(0) to three decimals": rounded["log_argument"]},
        "exponent": {"Cut off at four decimals": truncated(stated["exponent"], 4)},
    }
    return {name: read_as(value, readings.get(name, {})) for name, value in stated.items()}


def _rogers(model: RogersModel) -> dict[str, Number]:
    stated = rogers_steps(model, model.initial_ratio) | long_run(model)
    stated["turn"] = math.nan if model.rural_turn is None else model.rural_turn
    stated["turn_before_now"] = -stated["turn"]
    by_hand = rounded_steps(model)
    readings = {name: {BY_HAND: value} for name, value in by_hand.items()}
    readings["x2"][f"{BY_HAND}, and without its minus sign"] = abs(by_hand["x2"])
    for name, digits in (("turn_numerator", 7), ("start_log", 3)):
        readings[name][f"{BY_HAND}, and cut off"] = truncated(by_hand[name], digits)
    readings["turn_before_now"] = {"Counting t_r from t_D": -by_hand["start"] - by_hand["turn"]}
    return {name: read_as(value, readings.get(name, {})) for name, value in stated.items()}


# The quantities that each illustration prints, in order. "a=b" says that a repeats b.
_PRINTED = {
    "keyfitz.ussr": "urban_growth_now initial_ratio initial_share u_plus_m gap log_argument start "
    "urban_growth rural_growth exponent rural_now_over_start",
    "keyfitz.india": "initial_ratio initial_share u_plus_m gap log_argument start rural_growth "
    "urban_growth footnote_base=log_argument exponent rural_now_over_start",
    "rogers.ussr": "lead discriminant root balance=ratio_limit x1 x2 start_numerator "
    "start_denominator start turn_numerator turn_denominator turn turn_before_now urban_growth "
    "x1_again=x1 ratio_limit share_limit inmigration_limit migration_to_increase_limit "
    "natural_percent rural_now_over_start",
    "rogers.india": "initial_ratio lead discriminant root balance=ratio_limit x1 x2 "
    "start_numerator start_denominator start_log start rural_growth rural_now_over_start "
    "ratio_limit share_limit inmigration_limit migration_to_increase_limit natural_percent",
}


def worked_examples(
    keyfitz: Mapping[str, RogersModel], rogers: Mapping[str, RogersModel]
) -> dict[str, Number]:
    """Every step that the paper's four numerical illustrations print.

    Parameters
    ----------
    keyfitz, rogers
        The two models of ``"USSR"`` and of ``"India"``.

    Returns
    -------
    dict
        A result for each claim id, in the paper's units. A step that does not exist is NaN.
    """
    found = {}
    for name, models, steps in (("keyfitz", keyfitz, _keyfitz), ("rogers", rogers, _rogers)):
        for country, model in models.items():
            prefix, numbers = f"{name}.{country.lower()}", steps(model)
            for entry in _PRINTED.get(prefix, "").split():
                found[f"{prefix}.{entry.split('=')[0]}"] = numbers[entry.split("=")[-1]]
    return found


@claim("keyfitz.*", "rogers.*")
def _illustrations(inputs: Inputs) -> dict[str, Number]:
    return worked_examples(inputs.keyfitz, inputs.rogers)
