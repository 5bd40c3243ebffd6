"""What the paper says in words, about its two countries and about the models in general."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from replication.claims.results import Result, Sentence, Shape
from replication.claims.statements import claim
from replication.models.two_region import RogersModel
from replication.papers.ledent.inputs import Inputs
from replication.papers.ledent.regimes.conditions import draw, symbols
from replication.papers.ledent.regimes.trajectories import trajectories

Models = Mapping[str, RogersModel]

_DRAWS = 200
# The paper dates its Soviet rates only to the early 1970s.
_BASE_YEAR = 1970
# The USSR's migration, with a countryside that loses more by death than the cities gain by birth.
_SHRINKING = RogersModel(0.002, -0.010, 0.035, 0.011, 1.3125)
# India's migration, with most of the natural increase in the countryside.
_FED_BY_MIGRANTS = RogersModel(0.005, 0.020, 0.007, 0.010, 0.294)


def check_statements(keyfitz: Models, rogers: Models) -> dict[str, Result]:
    """Test the paper's sentences, and its inequalities 29, 53 and 54.

    Parameters
    ----------
    keyfitz, rogers
        Each country's two models, by its name. General statements are tried on seeded random
        rates, or on a counter-example.

    Returns
    -------
    dict
        A result for each claim id.
    """
    shapes = {
        f"text.{country.lower()}.{name}_{label}": Shape(trajectories([model], quantity)[0].text())
        for name, models in (("keyfitz", keyfitz), ("rogers", rogers))
        for country, model in models.items()
        for label, quantity in (("rural", "rural"), ("share", "urban_share"))
    }
    return {**shapes, **_long_run(rogers), **_beginnings(), **_turns(), **_inequalities()}


@claim("text.*", "equation.29", "equation.53", "equation.54")
def _sentences(inputs: Inputs) -> dict[str, Result]:
    return check_statements(inputs.keyfitz, inputs.rogers)


def quantities(inputs: Inputs) -> dict[str, float]:
    """What the discrepancies and the remark quote, besides the claims."""
    return {
        "ussr.turn_year": _BASE_YEAR + (inputs.rogers["USSR"].rural_turn or math.nan),
        "india.net_inflow": float(inputs.keyfitz["India"].at(0)["net_inmigration"]),
        "india.gross_inflow": float(inputs.rogers["India"].at(0)["net_inmigration"]),
    }


def _drawn(*conditions: str) -> tuple[RogersModel, ...]:
    return draw(frozenset(conditions), _DRAWS)


def _always(holds: ArrayLike) -> Sentence:
    share = float(np.mean(np.asarray(holds)))
    return Sentence(share == 1, 100 * share, "It holds for {}% of our random rates.")


def _long_run(rogers: Models) -> dict[str, Sentence]:
    lowest = min((model.eigenvalues[1] for model in rogers.values()), default=math.nan)
    limits = [model.limits["migration_to_increase"] for model in rogers.values()]
    largest, general = (
        max(limits, default=math.nan),
        _FED_BY_MIGRANTS.limits["migration_to_increase"],
    )
    lowest_meaning = "The lowest x₂ among the countries is {}." if rogers else ""
    return {
        "text.eigenvalues_positive": Sentence(lowest > 0, lowest, lowest_meaning),
        "text.unbounded_growth": Sentence(
            _SHRINKING.limits["urban"] == math.inf,
            _SHRINKING.eigenvalues[0],
            "With u = 0.002, r = −0.010 and the USSR's migration, x₁ is {}.",
        ),
        "text.small_fraction": Sentence(
            general < 1,
            general,
            "With u = 0.005, r = 0.020 and India's migration, R tends to {}.",
            {"Said of the paper's two countries": Sentence(largest < 1, largest, "")},
        ),
    }


def _beginnings() -> dict[str, Sentence]:
    starts = [
        time
        for model in (*_drawn(), *_drawn("o_u = 0"))
        for time in (model.urban_start, model.rural_start)
        if time is not None
    ]
    share = max(model.origin["urban_share"] for model in _drawn("S(0) > S_m"))
    return {
        "text.starts_negative": _always([time < 0 for time in starts]),
        "text.share_start": Sentence(share == math.inf, share, "It starts at {}."),
    }


def _turns() -> dict[str, Sentence]:
    # As in the paper, only growing systems count here.
    rural = _drawn("S(0) < S_m", "r < o_r", "x₁ > 0")
    urban = _drawn("S(0) > S_m", "u < o_u", "x₁ > 0")
    v, w = symbols(rural), symbols(urban)
    rural_signs = np.sign(np.array([model.rural_turn for model in rural], dtype=float))
    urban_signs = np.sign(np.array([model.urban_turn for model in urban], dtype=float))
    return {
        "text.x2_negative": _always([model.eigenvalues[1] < 0 for model in (*rural, *urban)]),
        "text.rural_turn_sign": _always(rural_signs == np.sign((v.o_r - v.r) / v.o_u - v.S0)),
        "text.urban_turn_sign": _always(urban_signs == np.sign(w.o_r / (w.o_u - w.u) - w.S0)),
    }


def _inequalities() -> dict[str, Sentence]:
    between = [m.eigenvalues[1] <= m.matrix[1, 1] <= m.eigenvalues[0] for m in _drawn()]
    found = {"equation.29": _always(between)}
    for label, regime, region in (("53", "S(0) < S_m", 1), ("54", "S(0) > S_m", 0)):
        growing, shrinking = (
            _always([_above_bound(model, region) for model in _drawn(regime, growth)])
            for growth in ("x₁ > 0", "x₁ < 0")
        )
        found[f"equation.{label}"] = Sentence(
            growing.holds and shrinking.holds,
            shrinking.measure,
            "It holds for {}% of our random rates with x₁ < 0.",
            {"Where x₁ > 0": growing},
        )
    return found


def _above_bound(model: RogersModel, region: int) -> bool:
    """Inequality 53 or 54 in the base year, where (M − x₁)P(0) is (x₁ − x₂) times (B, D)."""
    people = np.array([1, model.initial_ratio])
    slopes = model.matrix @ people
    return bool(slopes[region] > (slopes - model.eigenvalues[0] * people)[region])
