from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from replication import ModelError, Notice, example
from replication.models import dominant as solver
from replication.models.dominant import dominant
from replication.models.leslie import BlockLeslie
from replication.models.migrants import MigrantRates
from replication.models.sweep import grid_points, varied
from tests.support import random_rates, single, twins


def assert_agrees_with_eig(model, tolerance=1e-9):
    matrix, found = model.dense(), dominant(model)
    roots, vectors = np.linalg.eig(matrix)
    top = roots.real.argmax()
    factor = roots[top].real
    gap = np.abs(np.delete(roots, top) - factor).min() / factor
    # `eig` itself loses half its digits at a repeated root.
    assert found.factor == pytest.approx(factor, rel=tolerance if gap > 1e-4 else 1e-4)
    vector = found.structure.T.ravel()
    if gap > 1e-4:
        expected = np.abs(vectors[:, top])
        np.testing.assert_allclose(vector, expected / expected.sum(), atol=1e-7)
    elif not np.isnan(vector).any():
        np.testing.assert_allclose(matrix @ vector, found.factor * vector, atol=1e-6 * factor)


@st.composite
def life_cycles(draw):
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    states, ages = draw(st.integers(1, 5)), draw(st.integers(2, 12))
    mixing = draw(st.sampled_from([0, 1e-14, 1e-9, 1e-4, 0.1, 0.9, 1]))
    level = draw(st.sampled_from([1e-6, 1e-2, 1, 1, 30, 1e6]))
    moves = (
        random.random((states, states)) * (1 - np.eye(states)) if states > 1 else np.ones((1, 1))
    )
    if states > 2 and draw(st.booleans()):
        moves[0] = 0
    moves = (1 - mixing) * np.eye(states) + mixing * moves / moves.sum(axis=0)
    width = draw(st.sampled_from([1, states]))
    survival = moves * random.uniform(0.2, 1, (ages - 1, 1, width))
    births = level * np.eye(states) * random.uniform(0.1, 1, (ages, 1, width))
    fertile = draw(st.sets(st.integers(0, ages - 1), min_size=1))
    births[[age not in fertile for age in range(ages)]] = 0
    held = draw(st.sets(st.integers(0, ages - 1), max_size=3))
    return BlockLeslie(survival, births, {age: moves * random.uniform(0.05, 0.9) for age in held})


@settings(max_examples=200)
@given(life_cycles())
def test_any_life_cycle_agrees_with_dense_eig(model):
    assert_agrees_with_eig(model)


@given(st.integers(0, 1000), st.sampled_from([0, 1e-12, 0.3, 1]), st.sampled_from([0, 0.5, 1]))
def test_zero_and_total_migration_among_natives_and_migrants(seed, city, village):
    fertility, survival = np.random.default_rng(seed).uniform(0.2, 1, (2, 5, 2))
    assert_agrees_with_eig(
        MigrantRates(fertility, survival, np.tile([city, village], (5, 1)), 5).leslie()
    )


@pytest.fixture(scope="module")
def net_rates():
    with pytest.warns(Notice, match="lets newborns survive"):
        return example("rural_asia", birth_share=0.5).rates


@given(level=st.floats(-8, 8))
def test_net_migration_of_either_sign_on_the_diagonal(net_rates, level):
    assert_agrees_with_eig(replace(net_rates, migration=level * net_rates.migration).leslie())


def test_fibonacci_grows_by_the_golden_ratio():
    assert dominant(single([1], [1, 1])).factor == pytest.approx((1 + 5**0.5) / 2, rel=1e-14)


def test_a_periodic_life_cycle_gets_its_positive_root():
    assert dominant(single([0.5, 0.5], [0, 0, 32])).factor == pytest.approx(2)


def test_equal_roots_have_a_factor_but_no_structure():
    found = dominant(twins())
    assert found.factor == pytest.approx(dominant(single([0.9, 0.9], [0, 1, 1])).factor)
    assert np.isnan(found.structure).all()


def test_the_faster_of_two_nearly_disconnected_regions_takes_all():
    found = dominant(twins(other=(0, 1.01, 1), leak=1e-12))
    assert found.structure[:, 1].sum() == pytest.approx(1, abs=1e-8)


def test_a_wrong_answer_from_newton_is_caught_and_replaced(monkeypatch):
    model = example("turkey").model
    right, newton = dominant(model), solver._newton
    monkeypatch.setattr(solver, "_newton", lambda *a: (newton(*a)[0] * 1.0001, newton(*a)[1]))
    found = dominant(model)
    assert found.dense and not right.dense
    assert found.factor == pytest.approx(right.factor, rel=1e-12)


@pytest.mark.parametrize("name", ["germany", "turkey", "ussr"])
@pytest.mark.parametrize("vary", ["fertility", "migration"])
def test_a_batch_agrees_with_eig_and_needs_no_fallback(name, vary):
    points = grid_points(np.linspace(0.2, 1, 12))
    model = varied(example(name).rates, vary, points).leslie()
    found = dominant(model)
    assert not found.dense.any()
    np.testing.assert_allclose(
        found.factor, np.linalg.eigvals(model.dense()).real.max(axis=1), rtol=1e-11
    )


def test_many_regions_never_form_the_full_matrix(monkeypatch):
    monkeypatch.delattr(BlockLeslie, "dense")
    model = random_rates(0, regions=60, ages=60, step=1).leslie()
    found = dominant(model)
    np.testing.assert_allclose(
        model.advance(found.structure), found.factor * found.structure, rtol=1e-9
    )


def test_a_tie_too_large_for_the_dense_solver_is_refused():
    model = BlockLeslie(np.tile(np.eye(60), (59, 1, 1)), np.tile(np.eye(60), (60, 1, 1)))
    with pytest.raises(ModelError, match="too large"):
        dominant(model)
