from dataclasses import replace

import numpy as np
import pytest

from replication import InputError, Notice, Population, example, read_table
from tests.support import couples, frame_of, open_rates, peopled, random_rates

pytestmark = pytest.mark.filterwarnings("ignore:with immigrants", "ignore:since λ")

TIMING = np.array([[3, 2], [0.5, 0.75]])
POPULATIONS = {
    "pooled": Population(("a", "b", "c"), np.ones((8, 3)), random_rates(0)),
    "rogers": Population(("a", "b"), np.ones((8, 2)), random_rates(1, 2, open_age="rogers")),
    "exponential": Population(
        ("a", "b"), np.ones((8, 2)), random_rates(2, 2, transitions="exponential")
    ),
    "open": peopled(open_rates(3, 2)),
    "infants": peopled(random_rates(4, 2, transitions="auto", infant_timing=TIMING)),
    "census": peopled(random_rates(5, 2, by_cohort=True)),
    "sexes": couples(6, 2),
    "germany": example("germany"),
}
with pytest.warns(Notice, match="lets newborns survive"):
    POPULATIONS["net"] = example("rural_asia", birth_share=0.49)


def nudged(population, row, by):
    values = getattr(population.rates, row.rate).copy()
    regions = [population.regions.index(name) for name in (row.destination, row.region) if name]
    sex = [population.sexes.index(row.sex)] if population.sexes else []
    values[(population.ages.index(row.age), *sex, *regions)] += by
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


@pytest.mark.parametrize("name", ["pooled", "sexes"])
def test_an_elasticity_is_a_percent_change_per_percent(name):
    population = POPULATIONS[name]
    before, after = population.stable(), population.scale(fertility={"b": 1 + 1e-7}).stable()
    for share_of, ratio in (
        (None, after.growth_factor / before.growth_factor),
        ("a", after.share["a"] / before.share["a"]),
    ):
        rows = population.sensitivities(share_of).query("rate == 'fertility' and region == 'b'")
        assert rows["elasticity"].sum() == pytest.approx((ratio - 1) / 1e-7, rel=1e-4)


def test_emigration_and_the_timing_of_infant_deaths_get_their_part():
    plain = peopled(random_rates(0, 2, transitions="auto"))
    for changed, cell in (
        ({"emigration": np.full((8, 2), [0, 0.01])}, ("b", "emigration")),
        ({"infant_timing": np.array([[3, 1], [0.5, 1]])}, ("a", "mortality")),
    ):
        base = replace(plain, rates=replace(plain.rates, infant_timing=np.ones((2, 2))))
        other = replace(base, rates=replace(base.rates, **changed))
        parts = base.decompose(other).stack()
        assert list(parts[parts != 0].index) == [cell]
        assert parts[cell] == pytest.approx(other.stable().growth_rate - base.stable().growth_rate)


def test_parts_that_do_not_add_up_say_so():
    plain = peopled(random_rates(0, 2, transitions="auto"))
    with pytest.warns(Notice, match="unexplained"):
        plain.decompose(replace(plain, rates=replace(plain.rates, infant_timing=TIMING)))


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
    assert (
        not example("ussr")
        .decompose(read_table(frame_of("ussr")[::-1], birth_share=1))
        .to_numpy()
        .any()
    )
