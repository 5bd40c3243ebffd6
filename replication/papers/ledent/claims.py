"""The computed side of every claim."""

import numpy as np

from replication.claims.results import Result, Sentence, Shape
from replication.models.two_region import RogersModel
from replication.models.variation import variation
from replication.papers.ledent import equations, illustrations
from replication.papers.ledent.exhibits import COUNTRIES, cases, keyfitz, rogers
from replication.papers.ledent.samples import largest_gap, samples

# The error of the numerical derivatives that some equations are compared with.
_NUMERICAL = 1e-7

# Rogers's model with deaths above births in both regions.
SHRINKING = RogersModel(-0.004, -0.002, 0.035, 0.011, 1.3125)


def _equations() -> dict[str, Result]:
    settings = {equation.setting for equation in equations.EQUATIONS}
    sampled = {setting: samples(setting) for setting in settings}
    found: dict[str, Result] = {}
    for equation in equations.EQUATIONS:
        gap = largest_gap(equation, sampled[equation.setting])
        holds = gap < _NUMERICAL
        meaning = "" if holds else "Relative error in a counter-example"
        found[f"equation.{equation.label}"] = Sentence(holds, gap, meaning)
    return found


def _inequalities() -> dict[str, Result]:
    rising, falling = samples("rogers")
    between = min(min(v.x1 - (v.u - v.o_u), v.u - v.o_u - v.x2) for v in (rising, falling))
    urban = rising.dPu - rising.e2 * rising.D * (rising.x1 - rising.x2)
    rural = falling.Pr * (falling.mr + falling.r) - falling.e2 * falling.B * (
        falling.x1 - falling.x2
    )
    # Equations 53 and 54 multiply an inequality by x₁, so they turn round where it is negative.
    late = [_late_margin(model) for model in (SHRINKING, _mirror(SHRINKING))]
    return {
        "equation.29": Sentence(between >= 0, between, ""),
        **{
            f"equation.{label}": Sentence(
                min(margins) > 0, min(margins), "Left side less right side, when x₁ < 0"
            )
            for label, margins in (("53", (urban, late[0])), ("54", (rural, late[1])))
        },
    }


def _mirror(model: RogersModel) -> RogersModel:
    """The same system with the regions' names swapped."""
    return RogersModel(
        model.rural_increase,
        model.urban_increase,
        model.urban_outmigration,
        model.rural_outmigration,
        1 / model.initial_ratio,
    )


def _late_margin(model: RogersModel) -> float:
    """Left side less right side of equation 53 or 54, a century after the observation."""
    region = 1 if model.regime == "urbanizing" else 0
    start, late = (np.array([model.at(t)[q] for q in ("rural", "urban")]) for t in (0, 100))
    x1, x2 = model.eigenvalues
    # (M − x₁)P(0) is B or D times (x₁ − x₂).
    bound = np.exp(x2 * 100) * (model.matrix @ start - x1 * start)
    return float((model.matrix @ late - bound)[region])


def _text() -> dict[str, Result]:
    lowest = min(rogers(country).eigenvalues[1] for country in COUNTRIES)
    found: dict[str, Result] = {
        "text.eigenvalues_positive": Sentence(lowest > 0, lowest, "The USSR's x₂"),
        "text.unbounded_growth": Sentence(
            SHRINKING.limits["urban"] == np.inf,
            SHRINKING.eigenvalues[0],
            "x₁ with the USSR's migration, u = −0.004 and r = −0.002",
        ),
    }
    starts = [t for case in cases() for t in (case.model.urban_start, case.model.rural_start) if t]
    found["text.starts_negative"] = Sentence(max(starts) < 0, max(starts), "Latest t_D or t_c")
    for country in COUNTRIES:
        net, gross = keyfitz(country), rogers(country)
        found |= {
            f"text.{country.lower()}.keyfitz_rural": Shape(str(variation(net, "rural"))),
            f"text.{country.lower()}.keyfitz_share": Shape(str(variation(net, "urban_share"))),
            f"text.{country.lower()}.rogers_rural": Shape(str(variation(gross, "rural"))),
            f"text.{country.lower()}.rogers_share": Shape(str(variation(gross, "urban_share"))),
        }
    return found


def results() -> dict[str, Result]:
    """Everything that ``data/ledent/published.csv`` is compared with."""
    shapes = {case.id: Shape(str(variation(case.model, case.quantity))) for case in cases()}
    return {**shapes, **illustrations.results(), **_equations(), **_inequalities(), **_text()}
