"""Survival at the oldest ages, where the linear formula falls far too low."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from replication import Mortality, read_table
from replication.models.multiregional import MultiregionalRates
from replication.models.rates import scaled
from tests.io.support import CASES, ONE_SEX
from tests.support import edited, peopled, random_rates

pytestmark = ONE_SEX


def old(seed=0, regions=3, **options):
    """Rates whose last closed groups have h·m on both sides of 0.5, of 1 and of 2."""
    rates = random_rates(seed, regions, transitions="auto", **options)
    high = np.random.default_rng(seed).uniform(0.3, 1, (4, regions)) * [[0.2], [0.3], [0.7], [1]]
    return edited(rates, "death", np.s_[-4:], high)


def test_a_stationary_population_keeps_its_centenarians():
    population = read_table(CASES / "old_ages.csv")
    later = population.project(25).loc[25, "all"]
    assert later[100] == pytest.approx(1474, rel=0.03)
    np.testing.assert_allclose(later, population.counts[:, 0], rtol=0.03)


@pytest.mark.parametrize("step", [1, 5, 10, 20])
@pytest.mark.parametrize(("moving", "leaving"), [(0, 0), (0.3, 0), (0.2, 0.3)])
def test_survival_falls_continuously_as_a_death_rate_rises(step, moving, leaving):
    death = np.full((800, 3, 2), 0.1 / step)
    death[:, 2] = 1.5 / step
    death[:, 1, 0] = np.linspace(0, 8, 800) / step
    migration = np.broadcast_to([[0, moving / 2], [moving, 0]], (3, 2, 2)) / step
    emigration = np.full((3, 2), leaving / step)
    rates = MultiregionalRates(0 * death, death, migration, step, "pooled", "auto", emigration)
    table = rates.residence_table
    for block in (table.transition, table.survivorship):
        change = np.diff(block[:, 1, :, 0].sum(axis=-1))
        assert change.min() > -0.012 and (change[:400] < 0).all()


@pytest.mark.parametrize("by_cohort", [False, True])
@pytest.mark.parametrize("moving", [1.45, 1.6, 1.9, 3])
def test_a_rising_death_rate_of_old_age_never_switches_the_formula(moving, by_cohort):
    death = np.full((500, 3, 2), 0.02)
    death[:, 2] = 0.5
    death[:, 1, 0] = np.linspace(0.1, 0.3, 500)
    migration = np.broadcast_to([[0, moving / 5], [moving, 0]], (3, 2, 2)) / 5
    rates = MultiregionalRates(
        0 * death, death, migration, 5, "pooled", "auto", by_cohort=by_cohort
    )
    table = rates.life_table()
    for block in (table.transition, table.survivorship):
        assert block.min() >= 0 and np.abs(np.diff(block[:, 1], axis=0)).max() < 0.002


@given(st.integers(0, 1000))
def test_low_death_rates_keep_the_linear_formula_whatever_else_takes_people_away(seed):
    rates = edited(random_rates(seed), "death", np.s_[3:6], 0.1)
    population = peopled(replace(rates, emigration=np.full((8, 3), 0.05)), seed)
    auto = replace(population, rates=replace(population.rates, transitions="auto"))
    pd.testing.assert_frame_equal(auto.matrix(), population.matrix(), check_exact=True)
    even = np.ones((8, 3))
    linear, netted = (p.rates.uniregional(even).leslie().dense() for p in (population, auto))
    np.testing.assert_allclose(netted, linear, rtol=1e-12)


@given(st.integers(0, 1000), st.sampled_from([0, 0.7]))
def test_everyone_dies_once_and_no_probability_is_negative(seed, zeros):
    rates = old(seed, zeros=zeros)
    table = rates.life_table()
    assert table.switched == () and table.transition.min() >= 0 and table.survivorship.min() >= 0
    np.testing.assert_allclose(np.einsum("ar,arb->b", rates.death, table.person_years), 1, 1e-4)


def test_moves_between_regions_of_equal_mortality_change_no_life_table():
    rates = old()
    rates = replace(rates, death=rates.death[:, [0, 0, 0]])
    population = peopled(rates)
    alone = Mortality(population.regions, tuple(population.ages), rates.death)
    pd.testing.assert_frame_equal(population.full_life_table(), alone.full_life_table())


def test_regions_without_migration_do_not_affect_each_other():
    population = peopled(old(zeros=1))
    for name in population.regions:
        np.testing.assert_allclose(
            population.project(20)[name], population.only(name).project(20)[name]
        )


def test_uniregional_rates_allow_for_old_age_too():
    population = peopled(old(zeros=1))
    pd.testing.assert_frame_equal(population.uniregional().matrix(), population.matrix())


def test_a_batch_gives_what_its_tables_give():
    rates, factors = old(regions=2), np.random.default_rng(0).uniform(0, 4, (70, 2))
    singles = [scaled(rates, "migration", point).leslie().dense() for point in factors]
    np.testing.assert_allclose(
        scaled(rates, "migration", factors).leslie().dense(), singles, atol=1e-13
    )


def test_the_sensitivity_to_a_high_death_rate():
    rates = edited(old(regions=2), "death", (4, 0), 0.15)
    rows = peopled(rates).sensitivities().query("rate == 'death' and region == 'a' and age == 20")
    up, down = (
        peopled(edited(rates, "death", (4, 0), 0.15 + by)).stable().growth_rate
        for by in (1e-6, -1e-6)
    )
    assert rows["sensitivity"].item() == pytest.approx((up - down) / 2e-6, rel=1e-5)


def test_old_ages_do_not_shorten_a_sweep_of_migration():
    population = peopled(edited(random_rates(0, 2, transitions="auto"), "death", 6, 0.35))
    assert population.sweep("migration", 3)["x"].max() == 2


def test_a_large_net_inflow_takes_the_exponential():
    death = np.array([[0.01], [-0.5], [0.2]])
    netted = np.array([[0], [0.51], [0]])
    rates = MultiregionalRates(0 * death, death, np.zeros((3, 1, 1)), 5, "pooled", "auto")
    assert replace(rates, netted=netted).life_table().transition[1].item() == pytest.approx(
        np.exp(2.5)
    )
