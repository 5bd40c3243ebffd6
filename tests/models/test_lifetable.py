from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad_vec
from scipy.linalg import expm

from replication import ModelError
from replication.models.intervals import rate_matrix
from replication.models.lifetable import life_table
from replication.models.multiregional import infant_timing
from replication.models.rates import scaled
from tests.support import edited, random_rates


@pytest.mark.parametrize("formula", ["linear", "exponential"])
@given(seed=st.integers(0, 1000), zeros=st.sampled_from([0, 0.7]))
def test_one_death_rate_gives_its_reciprocal_as_life_expectancy(formula, seed, zeros):
    rates = random_rates(seed, zeros=zeros)
    table = life_table(np.full_like(rates.death, 0.02), rates.migration, 5, formula)
    np.testing.assert_allclose(table.expectancy.sum(axis=0), 50)


@pytest.mark.parametrize("formula", ["linear", "exponential"])
@given(seed=st.integers(0, 1000))
def test_survivorship_links_the_person_years_and_everyone_dies_once(formula, seed):
    rates = random_rates(seed, transitions=formula)
    table = rates.life_table()
    np.testing.assert_allclose(table.survivorship @ table.person_years[:-1], table.person_years[1:])
    np.testing.assert_allclose(np.einsum("ar,arb->b", rates.death, table.person_years), 1)


@given(st.integers(0, 1000))
def test_the_two_formulas_meet_as_the_step_shrinks(seed):
    def gap(step):
        linear = random_rates(seed, step=step)
        tables = linear.life_table(), replace(linear, transitions="exponential").life_table()
        return np.abs(tables[0].transition - tables[1].transition).max()

    # The error is of third order.
    assert 0 < gap(0.1) < gap(1) / 500


def test_a_negative_probability_names_the_other_formula():
    rates = random_rates(0, regions=2)
    rates = edited(rates, "migration", (2, 1, 0), 0.9)
    with pytest.raises(ModelError, match="exponential"):
        rates.life_table()
    assert (replace(rates, transitions="exponential").life_table().transition >= 0).all()


def test_an_open_group_without_deaths_is_refused():
    rates = random_rates(0)
    rates = edited(rates, "death", -1, 0)
    with pytest.raises(ModelError, match="nobody dies"):
        rates.life_table()


def test_one_way_migration_between_regions_that_people_leave_equally_fast():
    death = np.array([[0.1 + 0.2, 0.05], [1, 1]])
    migration = np.array([[[0, 0.25], [0, 0]]] * 2)
    moved = life_table(death, migration, 20, "exponential").transition[0, 0, 1]
    assert moved == pytest.approx(20 * 0.25 * np.exp(-6), rel=1e-10)


def test_auto_takes_the_exponential_in_just_the_groups_that_need_it():
    rates = edited(random_rates(0, regions=2, transitions="auto"), "migration", (5, 0, 1), 0.5)
    table, exact = rates.life_table(), replace(rates, transitions="exponential").life_table()
    linear = random_rates(0, regions=2).life_table()
    assert table.switched == rates.switched == (5,)
    np.testing.assert_allclose(table.transition[5], exact.transition[5])
    np.testing.assert_array_equal(*(np.delete(t.transition, 5, axis=0) for t in (table, linear)))
    np.testing.assert_allclose(table.survivorship @ table.person_years[:-1], table.person_years[1:])


@pytest.mark.parametrize("regions", [2, 5])
def test_each_table_of_a_batch_chooses_its_own_formula(regions):
    rates = random_rates(0, regions, zeros=0.4, transitions="auto")
    factors = np.random.default_rng(0).uniform(0, 9, (70, regions))
    batch = scaled(rates, "migration", factors).leslie().dense()
    singles = [scaled(rates, "migration", point) for point in factors]
    assert len({one.switched for one in singles}) > 2
    np.testing.assert_allclose(batch, [one.leslie().dense() for one in singles], atol=1e-13)


def test_a_split_first_group_is_two_intervals_of_constant_rates():
    rates = random_rates(0, regions=2, transitions="auto")
    infants = np.array([[0.15, 0.02], [0.035, 0.001]])
    table = replace(rates, infant_timing=infant_timing(rates.death[0], *infants)).life_table()
    first, rest = (rate_matrix(death, rates.migration[0]) for death in infants)
    np.testing.assert_allclose(table.transition[0], expm(-4 * rest) @ expm(-first))
    years = quad_vec(lambda x: expm(-max(x - 1, 0) * rest) @ expm(-min(x, 1) * first), 0, 5)[0]
    np.testing.assert_allclose(table.person_years[0], years)
    np.testing.assert_allclose(table.survivorship[0] @ years, table.person_years[1])
