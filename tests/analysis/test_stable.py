from dataclasses import replace

import numpy as np
import pytest

from replication import ModelError, Notice, example


@pytest.mark.parametrize("name", ["turkey", "ussr"])
def test_regions_that_are_cut_off_each_get_their_own_answer(name):
    population = example(name).scale(migration=0)
    with pytest.warns(Notice, match="not connected"):
        stable = population.stable()
    assert stable.share.tolist() == [0, 1]
    for region in population.regions:
        alone = population.only(region).stable()
        assert stable.regional_growth_factor[region] == pytest.approx(alone.growth_factor)
        np.testing.assert_allclose(stable.age_composition[region], alone.age_composition[region])


def test_equally_fast_regions_keep_the_shares_that_they_start_from():
    ussr = example("ussr").scale(migration=0)
    alike = replace(
        ussr.rates, fertility=ussr.rates.fertility[:, [0, 0]], death=ussr.rates.death[:, [0, 0]]
    )
    population = replace(ussr, rates=alike, counts=ussr.counts[:, :1] * [1, 3])
    with pytest.warns(Notice, match="starting population"):
        assert population.stable().share.tolist() == pytest.approx([0.25, 0.75])


@pytest.mark.parametrize("leaving", np.linspace(0.1, 3, 30))
def test_a_region_that_nobody_enters_has_no_age_structure(leaving):
    with pytest.warns(Notice, match="no migrants reach 'urban'"):
        stable = example("ussr").scale(migration={"urban": leaving, "rural": 0}).stable()
    assert stable.share["urban"] == 0
    assert stable.age_composition["urban"].isna().all()


def test_an_empty_region_that_is_cut_off_stays_empty():
    ussr = example("ussr").scale(migration=0)
    with pytest.warns(Notice, match="not connected"):
        stable = replace(ussr, counts=ussr.counts * [1, 0]).stable()
    assert stable.share.tolist() == [1, 0]
    assert stable.growth_factor == pytest.approx(ussr.only("urban").stable().growth_factor)


@pytest.mark.parametrize(
    "name", ["momentum", "generation_times", "net_reproduction_rate", "reproductive_values"]
)
def test_no_measure_of_a_whole_that_is_none(name):
    with pytest.raises(ModelError, match="not connected"):
        getattr(example("ussr").scale(migration=0), name)()
