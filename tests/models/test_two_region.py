import math
from dataclasses import asdict, replace

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.linalg import expm

from replication import KeyfitzModel, ModelError, RogersModel

increase = st.integers(-30, 40).map(lambda n: n / 1000)
leaving = st.integers(1, 50).map(lambda n: n / 1000)
models = st.builds(
    RogersModel,
    increase,
    increase,
    leaving,
    st.just(0.0) | leaving,
    st.integers(0, 500).map(lambda n: n / 100),
)
BOUNDARY = RogersModel(0.009, 0.030, 0.021, 0.0, 1.3)


def start(model):
    return np.array([1, model.initial_ratio]) / (1 + model.initial_ratio)


def people(model, t):
    found = model.at(t)
    return np.array([found["rural"], found["urban"]])


@settings(max_examples=150)
@given(models, st.floats(0, 400))
@example(BOUNDARY, 100)
def test_against_the_matrix_exponential(model, t):
    # scipy's shortcut for triangular matrices is inexact near the boundary.
    matrix = model.matrix + 1e-300
    np.testing.assert_allclose(
        people(model, t), expm(matrix * t) @ start(model), rtol=1e-9, atol=1e-14
    )


@given(models)
def test_against_numerical_integration(model):
    u, r, o_r, o_u = list(vars(model).values())[:4]

    def slopes(t, p):
        return [(r - o_r) * p[0] + o_u * p[1], o_r * p[0] + (u - o_u) * p[1]]

    solved = solve_ivp(slopes, (0, 80), start(model), rtol=1e-10, atol=1e-13)
    np.testing.assert_allclose(people(model, solved.t), solved.y, rtol=1e-7, atol=1e-11)


@given(models, st.integers(0, 200))
def test_annual_steps_are_powers_of_the_matrix(model, years):
    expected = np.linalg.matrix_power(np.eye(2) + model.matrix, years) @ start(model)
    np.testing.assert_allclose(people(replace(model, discrete=True), years), expected, rtol=1e-9)


@settings(max_examples=150)
@given(models, st.booleans())
def test_each_time_is_the_moment_that_it_names(model, discrete):
    model = replace(model, discrete=discrete)
    for time, region in ((model.rural_start, 0), (model.urban_start, 1)):
        if time is not None:
            assert time <= 0
            assert people(model, time + 1e-7)[region] < 1e-6 * people(model, time + 1e-7).sum()
            assert np.isnan(people(model, time - 0.01)).all()
    for time, region in ((model.rural_turn, 0), (model.urban_turn, 1)):
        if time is not None:
            then = people(model, time)
            assert abs(model.matrix[region] @ then) < 1e-9 * then.sum()
    if model.crossover is not None:
        assert model.at(model.crossover)["migration_to_increase"] == pytest.approx(1)


@settings(max_examples=150)
@given(models)
def test_a_turn_is_absent_only_if_the_curve_has_none(model):
    curves = people(model, np.linspace(-300, 300, 1201))
    for curve, turn in zip(curves, (model.rural_turn, model.urban_turn), strict=True):
        curve = curve[~np.isnan(curve)]
        steps = np.diff(curve) / curve[1:]
        assert not (steps.max() > 1e-9 and steps.min() < -1e-9) or turn is not None


@given(models)
def test_the_regime_is_the_direction_of_the_share(model):
    change = float(np.diff(model.at([0, 1])["urban_share"])[0])
    expected = "balanced" if abs(change) < 1e-13 else "urbanizing" if change > 0 else "ruralizing"
    assert model.regime == expected


@given(increase, increase, leaving, st.floats(0.1, 5))
def test_rogers_without_urban_outmigration_is_keyfitzs_closed_form(u, r, m, ratio):
    lead, t = r - m - u, 30
    expected = (
        ratio + m * t if abs(lead) < 1e-9 else m / lead + (ratio - m / lead) * math.exp(-lead * t)
    )
    for model in (
        KeyfitzModel(u, r, m, ratio),
        RogersModel(u, r, m, 0, ratio),
        RogersModel(u, r, m, 1e-15, ratio),
    ):
        assert model.at(t)["ratio"] == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("nudge", [0, 1e-16, -1e-16, 1e-13, -1e-13])
def test_at_and_near_the_boundary_the_ratio_grows_linearly(nudge):
    model = replace(BOUNDARY, rural_increase=0.030 + nudge)
    assert model.at(100)["ratio"] == pytest.approx(1.3 + 2.1, rel=1e-10)
    assert model.urban_start == pytest.approx(-1.3 / 0.021, rel=1e-10)


def test_a_system_that_starts_at_its_limit_stays_there_both_ways():
    ussr = RogersModel(0.009, 0.010, 0.035, 0.011, 1.3125)
    model = replace(ussr, initial_ratio=ussr.stable_ratio)
    assert (model.regime, model.urban_start, model.rural_start) == ("balanced", None, None)
    np.testing.assert_allclose(model.at([-1e4, 0, 1e6])["ratio"], ussr.stable_ratio)


def test_far_out_the_share_outlives_the_overflow():
    model = RogersModel(0.009, 0.010, 0.035, 0.011, 1.3125)
    assert model.at(1e7)["urban"] == math.inf
    assert model.at(1e7)["urban_share"] == pytest.approx(model.limits["urban_share"])


def test_no_ratio_to_natural_increase_where_there_is_none():
    model = KeyfitzModel(0, 0.01, 0.02, 1)
    assert np.isnan(model.at(5)["migration_to_increase"]) and model.crossover is None


@pytest.mark.parametrize(
    "rates", [(0, 0, 0, 0, 1), (0, 0, 0.1, -0.1, 1), (0, 0, 0.1, 0, -1), (math.nan, 0, 0.1, 0, 1)]
)
def test_impossible_parameters(rates):
    with pytest.raises(ModelError):
        RogersModel(*rates)


@pytest.mark.parametrize(
    ("change", "arguments"),
    [
        ({}, (0.009, 0.01, 0.021, 1.3, 50)),
        ({"urban_increase": 0.02}, (0.02, 0.01, 0.021, 1.3, 50)),
        ({"net_outmigration": 0.005}, (0.009, 0.01, 0.005, 1.3, 50)),
        ({"rural_outmigration": 0.005}, (0.009, 0.01, 0.005, 1.3, 50)),
        ({"initial_ratio": 0, "discrete": True}, (0.009, 0.01, 0.021, 0, 50, True)),
    ],
)
def test_replace_gives_another_keyfitz_model(change, arguments):
    changed = replace(KeyfitzModel(0.009, 0.01, 0.021, 1.3, 50), **change)
    assert changed == KeyfitzModel(*arguments)
    assert changed.net_outmigration == arguments[2]
    assert RogersModel(**asdict(changed)).limits == changed.limits


def test_a_keyfitz_model_takes_no_flow_back_and_needs_its_own():
    with pytest.raises(ModelError, match="RogersModel"):
        replace(KeyfitzModel(0.009, 0.01, 0.021, 1.3), urban_outmigration=0.01)
    with pytest.raises(TypeError, match="net_outmigration"):
        KeyfitzModel(0.009, 0.01, initial_ratio=1.3)
