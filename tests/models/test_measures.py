import warnings

import numpy as np
import pytest

from replication import ModelError, example
from replication.models import measures, perturbation
from replication.models.leslie import BlockLeslie
from tests.support import NO_STABLE_POPULATION, random_rates, single

MODELS = {
    "turkey": example("turkey").model,
    "germany": example("germany").model,
    "ussr": example("ussr").model,
    "three regions": random_rates(1).leslie(),
}


@pytest.mark.parametrize("name", MODELS)
def test_against_matpopmod(name):
    model = MODELS[name]
    survival = BlockLeslie(model.survivorship, 0 * model.births, model.staying).dense()
    factor, stable = measures.stable(model)
    values, times = (
        measures.reproductive_values(model, factor, stable),
        measures.generation_times(model),
    )
    with warnings.catch_warnings():
        # It warns of ages past childbearing, and Python of the escapes in its docstrings.
        warnings.simplefilter("ignore")
        import matpopmod

        peer = matpopmod.MPM(S=survival, F=model.dense() - survival)
        assert factor == pytest.approx(peer.lmbd)
        np.testing.assert_allclose(stable.T.ravel(), peer.w, atol=1e-12)
        np.testing.assert_allclose(values.T.ravel(), peer.v, atol=1e-9)
        left, right = (side.T.ravel() for side in perturbation.growth_weights(model, 1))
        np.testing.assert_allclose(
            np.outer(left, right) * model.dense(), peer.elasticities, atol=1e-10
        )
        assert measures.net_reproduction(model)[0] == pytest.approx(peer.R0)
        assert times["replacement"] == pytest.approx(peer.T_R0)
        assert times["stable"] == pytest.approx(peer.T_a)
        assert times["cohort"] == pytest.approx(peer.T_G)
        assert measures.damping_ratio(model) == pytest.approx(peer.damping_ratio)


def test_a_cohort_by_hand():
    model = single([0.5, 0.5], [0, 2, 4])
    assert measures.net_reproduction(model)[0] == pytest.approx(2)
    assert measures.generation_times(model)["cohort"] == pytest.approx(2.5)


def test_generation_times_meet_at_zero_growth():
    assert list(measures.generation_times(single([0.5, 0.5], [0, 1, 2])).values()) == pytest.approx(
        [2.5] * 3
    )


def test_the_sparse_damping_ratio_agrees_with_the_dense(monkeypatch):
    model = random_rates(2, regions=10).leslie()
    dense = measures.damping_ratio(model)
    monkeypatch.setattr(measures, "_DENSE_SPECTRUM", 0)
    assert measures.damping_ratio(model) == pytest.approx(dense)


@pytest.mark.parametrize("name", NO_STABLE_POPULATION)
@pytest.mark.parametrize(
    "measure", [measures.stable, measures.generation_times, measures.damping_ratio]
)
def test_no_number_for_a_life_cycle_that_has_none(name, measure):
    with pytest.raises(ModelError):
        measure(NO_STABLE_POPULATION[name])


def test_a_periodic_population_never_settles():
    model = single([0.5, 0.5], [0, 0, 8])
    assert measures.damping_ratio(model) == pytest.approx(1)
    with pytest.raises(ModelError, match="does not settle"):
        measures.steps_to_stability(model, np.ones((3, 1)), 0.001)
