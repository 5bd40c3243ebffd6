from dataclasses import replace

import numpy as np
import pytest

from replication import Notice
from replication.models.census import TooManyMoversError, census_migration
from replication.models.multiregional import MultiregionalRates

pytestmark = pytest.mark.filterwarnings("ignore:children under")

AGES = 8
PEOPLE = np.random.default_rng(0).uniform(500, 2000, (AGES, 3))


def without_moves(step, death=0.0):
    dying = np.full((AGES, 3), death)
    dying[-1] += 1e-9
    return MultiregionalRates(0 * dying, dying, np.zeros((AGES, 3, 3)), step)


def answers(model, steps):
    """What a census would find after some steps: movers by [age, to, from], and its population."""
    alive = np.stack([model.project(PEOPLE * one, steps)[-1] for one in np.eye(3)], axis=-1)
    return alive * (1 - np.eye(3)), alive.sum(axis=-1)


def some_movers():
    movers = np.random.default_rng(1).uniform(20, 90, (AGES, 3, 3)) * (1 - np.eye(3))
    movers[0] = 0
    return movers


def test_one_step_from_the_start_gives_back_the_census_flows():
    rates = census_migration(without_moves(5), PEOPLE, some_movers(), 5, "start")
    # The pooled rule gives the open group a formula of its own.
    np.testing.assert_allclose(answers(rates.leslie(), 1)[0][:-1], some_movers()[:-1])


def test_the_census_counts_survivors():
    rates = census_migration(without_moves(5, 0.02), PEOPLE, some_movers(), 5, "start")
    np.testing.assert_allclose(answers(rates.leslie(), 1)[0], some_movers(), rtol=0.03)


@pytest.mark.parametrize("counted", ["start", "end"])
@pytest.mark.parametrize(("step", "years"), [(5, 5), (1, 5), (1, 1), (5, 10)])
def test_return_and_onward_moves_are_recovered(step, years, counted):
    moving = np.array([[0, 0.01, 0.03], [0.05, 0, 0.004], [0.01, 0.02, 0]])
    truth = replace(without_moves(step, 0.01), migration=np.broadcast_to(moving, (AGES, 3, 3)))
    movers, census = answers(truth.leslie(), years // step)
    people = PEOPLE if counted == "start" else census
    rates = census_migration(without_moves(step, 0.01), people, movers, years, counted)
    np.testing.assert_allclose(rates.migration, truth.migration, rtol=0.025)


def test_people_moved_at_a_younger_age_than_the_census_finds():
    movers = np.zeros((AGES, 3, 3))
    movers[6, 1, 0] = 10
    rates = census_migration(without_moves(1), PEOPLE, movers, 3, "start")
    # Aged 3 to 4 at the start, they were 5 on average: the cohort that ends a step at 5 to 6.
    assert np.argwhere(rates.migration).tolist() == [[5, 1, 0]]
    assert rates.migration[5, 1, 0] == pytest.approx(10 / 3 / (PEOPLE[3, 0] - 5), rel=1e-4)


def test_a_one_year_question_in_five_year_groups():
    people, movers = np.full((AGES, 3), 1000.0), np.zeros((AGES, 3, 3))
    movers[:, 2, 1] = [8, *[10] * (AGES - 1)]
    rates = census_migration(without_moves(5), people, movers, 1, "end")
    assert not rates.by_cohort
    np.testing.assert_allclose(rates.migration[:, 2, 1], 10 / 1005)


def test_immigrants_were_not_asked_where_in_the_country_they_lived():
    people, movers = np.full((AGES, 3), 1000.0), np.zeros((AGES, 3, 3))
    movers[1:, 2, 1] = 10
    rates = replace(without_moves(5), immigrants=np.full((AGES, 3), 100.0))
    found = census_migration(rates, people, movers, 5, "end")
    assert found.migration[3, 2, 1] == pytest.approx(10 / 5 / 505)


def test_children_born_in_the_period_move_like_the_youngest_who_answered():
    with pytest.warns(Notice, match="children under 5"):
        rates = census_migration(without_moves(5), PEOPLE, some_movers(), 5, "end")
    np.testing.assert_array_equal(rates.migration[0], rates.migration[1])


def test_a_chain_of_flows_gives_no_negative_rate():
    movers = np.zeros((AGES, 3, 3))
    movers[1:, 1, 0] = movers[1:, 2, 1] = 100
    assert census_migration(without_moves(5), PEOPLE, movers, 5, "start").migration.min() == 0


def test_more_movers_than_people_are_refused():
    movers = some_movers()
    movers[4, 0, 2] = 5000
    with pytest.raises(TooManyMoversError) as caught:
        census_migration(without_moves(5), PEOPLE, movers, 5, "start")
    assert (caught.value.age, caught.value.region) == (4, 2)


def test_a_short_question_gives_each_age_group_the_rates_of_its_own_middle():
    people, movers = np.full((AGES, 3), 1e6), np.zeros((AGES, 3, 3))
    movers[:, 2, 1] = 10 * np.arange(AGES)
    rates = census_migration(without_moves(5), people, movers, 1, "end")
    # Those aged 15 to 19 at the census moved at a mean age of 17, and the group's middle is 17.5.
    assert rates.migration[3, 2, 1] == pytest.approx(31e-6, rel=1e-4)
