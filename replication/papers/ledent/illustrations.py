"""Every number of the four worked illustrations and of Table 1.

The paper calculates from the rates that it prints, so they are exact inputs with no rounding
bound. Its hand calculation rounds on the way, and that is run as another reading.
"""

import math

from replication.claims.results import Number, Result, read_as
from replication.models.two_region import RogersModel
from replication.papers.ledent.exhibits import COUNTRIES, keyfitz, parameters, rogers

_SIGN = "Without its minus sign"
# The root and S(0)·o_u to four decimals, and India's S(0) to three.
_BY_HAND = "Rounded on the way, as in the paper"


def _cut(value: float, digits: int) -> float:
    return math.trunc(value * 10.0**digits) / 10.0**digits


def _table_row(model: RogersModel) -> dict[str, float]:
    limits, (rural_growth, urban_growth) = model.limits, model.long_run_growth
    return {
        "years_since_start": -(model.urban_start or math.nan),
        "rural_now_over_start": float(model.at(0)["rural"]) / model.origin["rural"],
        "rural_limit": limits["rural"],
        "urban_limit": limits["urban"],
        "rural_growth": 100 * rural_growth,
        "urban_growth": 100 * urban_growth,
        "ratio_limit": limits["ratio"],
        "share_limit": 100 * limits["urban_share"],
        "inmigration_limit": 100 * limits["net_inmigration"],
        "migration_to_increase_limit": limits["migration_to_increase"],
    }


def _keyfitz_steps(model: RogersModel) -> dict[str, float]:
    u, r, m = model.urban_increase, model.rural_increase, model.rural_outmigration
    return {
        "initial_ratio": model.initial_ratio,
        "initial_share": 100 * float(model.at(0)["urban_share"]),
        "u_plus_m": u + m,
        "gap": u + m - r,
        "log_argument": 1 + (u + m - r) / m * model.initial_ratio,
        "start": model.urban_start or math.nan,
        "exponent": (r - m) / (u + m - r),
    }


def _rogers_steps(model: RogersModel, by_hand: bool) -> dict[str, float]:
    """The paper's intermediate results, exact or rounded as on paper."""

    def kept(value: float, digits: int = 4) -> float:
        return round(value, digits) if by_hand else value

    (a, o_u), (o_r, d) = model.matrix
    ratio, u = model.initial_ratio, model.urban_increase
    ratio = ratio if round(ratio, 4) == round(ratio, 12) else kept(ratio, 3)
    root = kept(model.eigenvalues[0] - model.eigenvalues[1])
    x1, x2 = (a + d + root) / 2, (a + d - root) / 2
    above, below = ratio * (d - x1) + o_r, ratio * (d - x2) + o_r
    rural = [kept(ratio * o_u) + x - d for x in (x1, x2)]
    start, limit = math.log(above / below) / root, (x1 - a) / o_u
    turn = rural[1] * x2 / (rural[0] * x1)
    at_start = (rural[0] * math.exp(x1 * start) - rural[1] * math.exp(x2 * start)) / root
    return {
        "initial_ratio": ratio,
        "lead": d - a,
        "discriminant": (d - a) ** 2 + 4 * o_r * o_u,
        "root": root,
        "x1": x1,
        "x2": x2,
        "start_numerator": above,
        "start_denominator": below,
        "start_log": math.log(below / above),
        "start": start,
        "years_since_start": -start,
        "turn_numerator": rural[1] * x2,
        "turn_denominator": rural[0] * x1,
        "turn": math.log(turn) / root if turn > 0 else math.nan,
        "rural_now_over_start": 1 / at_start,
        "rural_growth": 100 * x1,
        "urban_growth": 100 * x1,
        "ratio_limit": limit,
        "share_limit": 100 * limit / (1 + limit),
        "inmigration_limit": 100 * (x1 - u),
        "migration_to_increase_limit": (x1 - u) / u,
        "natural_percent": 100 * u / x1,
    }


def _keyfitz(country: str) -> dict[str, Number]:
    model = keyfitz(country)
    rates = (model.urban_increase, model.rural_increase, model.rural_outmigration, 0)
    by_hand = _keyfitz_steps(RogersModel(*rates, round(model.initial_ratio, 3)))
    found = {name: Number(value) for name, value in _table_row(model).items()}
    for name, value in _keyfitz_steps(model).items():
        found[name] = read_as(value, {"With S(0) to three decimals": by_hand[name]})
    exponent = found["exponent"].value
    found["exponent"] = read_as(exponent, {"Cut off at four decimals": _cut(exponent, 4)})
    inflow = parameters(country)["urban_net_inmigration"]
    return found | {"urban_growth_now": Number(100 * (model.urban_increase + inflow))}


def _rogers(country: str) -> dict[str, Number]:
    model = rogers(country)
    stated = _rogers_steps(model, by_hand=False) | _table_row(model)
    stated |= {"start": model.urban_start or math.nan, "turn": model.rural_turn or math.nan}
    by_hand = _rogers_steps(model, by_hand=True)
    found = {
        name: read_as(value, {_BY_HAND: by_hand[name]} if name in by_hand else {})
        for name, value in stated.items()
    }
    readings = {_BY_HAND: by_hand["x2"], f"{_BY_HAND}; without its minus sign": abs(by_hand["x2"])}
    found["x2"] = read_as(stated["x2"], readings)
    for name, digits in (("turn_numerator", 7), ("start_log", 3)):
        cut = {_BY_HAND: by_hand[name], f"{_BY_HAND}, and cut off": _cut(by_hand[name], digits)}
        found[name] = read_as(stated[name], cut)
    from_start = {"Counting t_r from t_D": -by_hand["start"] - by_hand["turn"]}
    return found | {"turn_before_now": read_as(-stated["turn"], from_start)}


# The quantities that each illustration prints, in order. After "=" stands the one repeated.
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


def results() -> dict[str, Result]:
    """The illustrations' numbers, then Table 1's."""
    found: dict[str, Result] = {}
    for country in COUNTRIES:
        for name, numbers in (("keyfitz", _keyfitz(country)), ("rogers", _rogers(country))):
            prefix = f"{name}.{country.lower()}"
            for entry in _PRINTED[prefix].split():
                found[f"{prefix}.{entry.split('=')[0]}"] = numbers[entry.split("=")[-1]]
            found |= {
                f"table1.{prefix}.{row}": numbers[row] for row in _table_row(keyfitz(country))
            }
    shrinking = keyfitz("USSR").long_run_growth[0] * 100
    found["table1.keyfitz.ussr.rural_growth"] = read_as(shrinking, {_SIGN: -shrinking})
    return found
