"""The paper's own arithmetic for Rogers's model, with and without its intermediate rounding.

Ledent calculates from the rates that he prints, so they are exact inputs, and no claim has a
rounding bound. He does round some steps, and repeating that is an alternative interpretation.
A step that does not exist for a model, such as the logarithm of a negative number, gives NaN.
"""

import numpy as np

from replication.models.two_region import RogersModel

BY_HAND = "With the paper's rounding"


def truncated(value: float, digits: int) -> float:
    """A value cut off after some decimals."""
    return float(np.trunc(value * 10.0**digits) / 10.0**digits)


@np.errstate(all="ignore")
def rogers_steps(model: RogersModel, ratio: float, digits: int | None = None) -> dict[str, float]:
    """The paper's own route to its results, with two of the steps rounded to `digits`."""

    def kept(value: float) -> float:
        return value if digits is None else round(value, digits)

    (a, o_u), (o_r, d) = model.matrix
    u, root = model.urban_increase, kept(model.eigenvalues[0] - model.eigenvalues[1])
    x1, x2 = (a + d + root) / 2, (a + d - root) / 2
    above, below = ratio * (d - x1) + o_r, ratio * (d - x2) + o_r
    rural = [kept(ratio * o_u) + x - d for x in (x1, x2)]
    start, limit = np.log(above / below) / root, (x1 - a) / o_u
    at_start = (rural[0] * np.exp(x1 * start) - rural[1] * np.exp(x2 * start)) / root
    return {
        "initial_ratio": ratio,
        "lead": d - a,
        "discriminant": (d - a) ** 2 + 4 * o_r * o_u,
        "root": root,
        "x1": x1,
        "x2": x2,
        "start_numerator": above,
        "start_denominator": below,
        "start_log": np.log(below / above),
        "start": start,
        "years_since_start": -start,
        "turn_numerator": rural[1] * x2,
        "turn_denominator": rural[0] * x1,
        "turn": np.log(rural[1] * x2 / (rural[0] * x1)) / root,
        "rural_now_over_start": 1 / at_start,
        "rural_growth": 100 * x1,
        "urban_growth": 100 * x1,
        "ratio_limit": limit,
        "share_limit": 100 * limit / (1 + limit),
        "inmigration_limit": 100 * (x1 - u),
        "migration_to_increase_limit": (x1 - u) / u,
        "natural_percent": 100 * u / x1,
    }


def rounded_steps(model: RogersModel) -> dict[str, float]:
    """The same steps, with the square root and S(0)·o_u to four decimals, as the paper has them."""
    # It rounds India's S(0) to three decimals, but not the USSR's, which ends after four.
    ratio = model.initial_ratio
    return rogers_steps(model, round(ratio, 4 if round(ratio, 4) == round(ratio, 12) else 3), 4)
