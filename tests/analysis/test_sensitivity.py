from dataclasses import replace

import numpy as np
import pytest

from replication import InputError, Population, example, read_table
from tests.support import frame_of, random_rates

POPULATIONS = {
    "pooled": Population(("a", "b", "c"), np.ones((8, 3)), random_rates(0)),
    "rogers": Population(("a", "b"), np.ones((8, 2)), random_rates(1, 2, open_age="rogers")),
    "exponential": Population(
        ("a", "b"), np.ones((8, 2)), random_rates(2, 2, transitions="exponential")
    ),
    "germany": example("germany"),
    "net": example("rural_asia", birth_share=0.49),
}


def nudged(population, row, by):
    values = getattr(population.rates, row.rate).copy()
    regions = [population.regions.index(name) for name in (row.destination, row.region) if name]
    values[(population.ages.index(row.age), *regions)] += by
    return replace(population, rates=replace(population.rates, **{row.rate: values})).stable()


@pytest.mark.parametrize("name", POPULATIONS)
def test_every_sensitivity_against_finite_differences(name):
    population = POPULATIONS[name]
    first, base = population.regions[0], population.stable()
    tables = population.sensitivities(), population.sensitivities(share_of=first)
    for growth, share in zip(*(table.itertuples() for table in tables), strict=True):
        moved = nudged(population, growth, 1e-7)
        assert growth.sensitivity == pytest.approx(
            (moved.growth_rate - base.growth_rate) / 1e-7, rel=1e-4, abs=1e-6
        )
        assert share.sensitivity == pytest.approx(
            (moved.share[first] - base.share[first]) / 1e-7, rel=1e-4, abs=1e-5
        )


@pytest.mark.parametrize("name", POPULATIONS)
def test_fertility_elasticities_sum_to_one_over_the_generation_time(name):
    population = POPULATIONS[name]
    total = population.sensitivities().query("rate == 'fertility'")["elasticity"].sum()
    assert total == pytest.approx(population.step_years / population.generation_times()["stable"])


def test_a_decomposition_adds_up_to_the_difference():
    germany, turkey = example("germany"), example("turkey")
    parts = germany.decompose(turkey)
    assert parts.sum().sum() == pytest.approx(
        turkey.stable().growth_rate - germany.stable().growth_rate
    )
    assert parts["fertility"].sum() > 0 > parts["mortality"].sum()
    np.testing.assert_allclose(turkey.decompose(germany), -parts, atol=1e-9)


def test_one_changed_rate_gets_the_whole_difference():
    ussr = example("ussr")
    parts = ussr.decompose(ussr.scale(migration={"rural": 0.5})).stack()
    assert list(parts[parts != 0].index) == [("rural", "migration")]


def test_populations_read_with_different_options_are_not_compared():
    with pytest.raises(InputError, match="open_age"):
        example("ussr").decompose(example("ussr", open_age="rogers"))


def test_the_order_of_the_other_tables_regions_is_no_difference():
    assert not example("ussr").decompose(read_table(frame_of("ussr")[::-1])).to_numpy().any()
