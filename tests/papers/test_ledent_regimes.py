"""Every row of Figures 1 to 6 on seeded draws from its whole regime."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from replication import InputError, RogersModel, ledger
from replication.models.variation import variation
from replication.papers.ledent import table_of_variation
from replication.papers.ledent.regimes.conditions import draw, symbols
from replication.papers.ledent.regimes.trajectories import cases, classify, trajectories

DRAWS = 100
CASES = {case.id: case for case in cases()}
each_case = pytest.mark.parametrize("case", cases(), ids=CASES)
# What step 3 of the proof gives where x₁ < 0, which the paper leaves out.
SHRINKING = {
    "shrinking.I.rural": "from t_c: 0 ↗ P_r(t_r) ↘ 0",
    "shrinking.I.urban": "from t_c: P_u(t_c) ↘ 0",
    "shrinking.II.rural": "from −∞: +∞ ↘ 0",
    "shrinking.II.urban": "from −∞: +∞ ↘ 0",
    "shrinking.III.rural": "from t_D: P_r(t_D) ↘ 0",
    "shrinking.III.urban": "from t_D: 0 ↗ P_u(t_u) ↘ 0",
}


@each_case
def test_a_hundred_draws_take_the_one_stored_trajectory(case):
    row = classify(case, DRAWS)
    if case.id in SHRINKING:
        assert row.stated == SHRINKING[case.id]
    else:
        claim = ledger("ledent")[case.id]
        assert (claim.recorded_value or claim.published) in (row.stated, row.courses[0].text())
        assert len(row.courses) == 1
    # The parts that the paper leaves unstated are drawn too.
    assert row.courses == classify(case, 5).courses


@each_case
def test_the_arrows_are_the_signs_of_the_differential_equation(case):
    for model in draw(case.conditions, DRAWS)[:15]:
        found = variation(model, case.quantity)
        anchor = found.knots[1].time if len(found.knots) == 3 else 0
        for (first, last), direction in zip(pairwise(found.knots), found.directions, strict=True):
            time = (max(first.time, anchor - 4) + min(last.time, anchor + 4)) / 2
            people = np.array([1, model.at(time)["ratio"]])
            rural, urban = model.matrix @ people / people
            slope = {
                "rural": rural,
                "urban": urban,
                "net_inmigration": rural - urban,
                "migration_to_increase": (rural - urban) * np.sign(model.urban_increase),
            }.get(case.quantity, urban - rural)
            assert np.sign(round(slope, 13)) == direction


@each_case
def test_the_example_and_the_draws_meet_the_heading_and_the_condition(case):
    models = (case.example, *draw(case.conditions, DRAWS))
    v = symbols(models)
    assert len(set(models)) == DRAWS + 1
    assert set(v.o_u > 0) == {case.figure not in "123"}
    terms = vars(v) | {"m": v.o_r, "0": 0, "S(0)": v.S0, "x₁": v.x1, "u + m": v.u + v.o_r}
    terms["u + m[1 + S(0)]/S(0)"] = v.u + v.o_r + v.o_r / v.S0
    terms["S_m"] = np.array([model.stable_ratio for model in models])
    for condition in filter(
        None, [*case.heading.split(": ")[1].split(", "), *case.condition.split(", ")]
    ):
        sign = next(sign for sign in "<=>" if sign in condition)
        for left, right in pairwise(condition.split(f" {sign} ")):
            gaps = np.round(terms[left] - terms[right], 12)
            assert set(np.sign(gaps)) == {"<=>".index(sign) - 1}


def test_the_draws_reach_every_sign_that_a_regime_allows():
    v = symbols(draw(CASES["figure4.III.ratio"].conditions, 1000))
    assert len(set(zip(v.u > 0, v.r > 0, v.x1 > 0, strict=True))) == 6
    assert v.S0.min() < 0.02 and v.S0.max() > 50


def test_without_the_condition_on_growth_figures_5_and_6_fail():
    broken = set()
    for case in cases():
        if case.figure in "56":
            wider = replace(case, conditions=case.conditions - {"x₁ > 0"})
            if classify(wider, DRAWS).stated != ledger("ledent")[case.id].published:
                broken.add(case.id)
    assert broken == {
        *("figure5.I.rural", "figure5.I.urban.u_below", "figure5.II.rural", "figure5.II.urban"),
        *("figure5.III.urban", "figure5.III.rural.r_below"),
        *("figure6.urbanization.urban", "figure6.urbanization.rural.r_below"),
    }


def test_an_end_that_no_formula_fits_is_not_given_one():
    # Both rise from t_D, but one without bound.
    mixed = [CASES[f"figure2.IIIb.urban.{name}"].example for name in ("u_positive", "u_zero")]
    assert [found.text() for found in trajectories(mixed, "urban")] == ["from t_D: 0 ↗ P_u(+∞)"]


def test_on_the_edge_of_growth_both_populations_level_off():
    model = RogersModel(0.005, -0.01, 0.01, 0.01, 0.2)
    assert model.eigenvalues[0] == 0
    assert all(0 < model.limits[region] < np.inf for region in ("rural", "urban"))


def test_an_unknown_figure_and_an_empty_regime_are_refused():
    with pytest.raises(InputError, match="no figure 7"):
        table_of_variation(7)
    with pytest.raises(ValueError, match="no rates meet"):
        draw(frozenset({"u > 0", "u < 0"}), 1)
