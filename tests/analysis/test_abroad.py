from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from replication import InputError, ModelError, Notice
from tests.io.support import says
from tests.support import couples, edited, open_rates, peopled, random_rates

seeds, zeros = st.integers(0, 1000), st.sampled_from([0, 0.6])
OPEN = peopled(open_rates(0))


def young(seed, zeros, sexes):
    """An open population in which nobody gets to the last two age groups in one step."""
    population = couples(seed, zeros=zeros) if sexes else peopled(open_rates(seed, zeros=zeros))
    population = replace(population, rates=edited(population.rates, "immigrants", np.s_[-3:], 0))
    counts = population.counts.copy()
    counts[-3:] = 0
    return replace(population, counts=counts)


@given(seeds, zeros, st.booleans())
def test_the_change_is_births_less_deaths_plus_net_migration(seed, zeros, sexes):
    population = young(seed, zeros, sexes)
    rates, shape = population.rates, (-1, 8, 3)
    start, end = (population.project(5).loc[year].to_numpy().reshape(shape) for year in (0, 5))
    years_lived = 5 * (start + end) / 2

    def by_sex(rate):
        return np.moveaxis(rate.reshape(8, -1, 3), 1, 0)

    events = {
        "births": by_sex(rates.fertility) * years_lived[0],
        "deaths": by_sex(rates.death) * years_lived,
        "immigrants": 5 * by_sex(rates.immigrants),
        "emigrants": by_sex(rates.emigration) * years_lived,
    }
    births, deaths, arrived, left = totals = [x.sum(axis=(1, 2)) for x in events.values()]
    np.testing.assert_allclose((end - start).sum(axis=(1, 2)), births - deaths + arrived - left)
    np.testing.assert_allclose(population.components_of_change(5)[list(events)].T, totals)


@given(seeds, st.sampled_from(["linear", "exponential"]))
def test_without_deaths_every_immigrant_stays(seed, formula):
    rates = open_rates(seed, zeros=0.5, transitions=formula)
    nothing = 0 * rates.death
    rates = replace(rates, fertility=nothing, death=nothing, emigration=None)
    population = peopled(edited(rates, "death", -1, 1e-10), seed, empty=0.3)
    gained = population.project(40).loc[40].sum().sum() - population.counts.sum()
    assert gained == pytest.approx(40 * rates.immigrants.sum())


def test_the_accounts_link_up_under_changing_rates():
    changes = {10: OPEN.scale(immigrants=3, emigration=0)}
    accounts = OPEN.components_of_change(20, changes)
    totals = OPEN.project(20, changes).sum(axis=1).groupby("year").sum()
    np.testing.assert_allclose(accounts @ [1, 1, -1, 1, -1, 0], totals[1:])
    assert accounts.loc[10, "immigrants"] == pytest.approx(15 * OPEN.rates.immigrants.sum())
    assert accounts.loc[10, "emigrants"] == 0 < accounts.loc[5, "emigrants"]
    assert OPEN.components_of_change(0).empty


def test_emigration_takes_people_out_like_death_but_shortens_no_life():
    rates = OPEN.rates
    dying = replace(OPEN, rates=replace(rates, death=rates.loss, emigration=None))
    staying = OPEN.scale(emigration=0)
    pd.testing.assert_frame_equal(OPEN.project(20), dying.project(20))
    for method in ("life_expectancy", "life_table", "full_life_table", "years_by_status"):
        pd.testing.assert_frame_equal(getattr(OPEN, method)(), getattr(staying, method)())


def test_immigrants_age_die_move_and_give_birth_in_their_first_step():
    rates = edited(replace(OPEN.rates, immigrants=np.zeros((8, 3))), "immigrants", (3, 1), 100)
    later = replace(OPEN, counts=np.zeros((8, 3)), rates=rates).project(5).loc[5]
    assert later.index[later.any(axis=1)].tolist() == [0, 15, 20]
    assert (later.loc[[0, 15, 20]] > 0).all().all() and later.sum().idxmax() == "b"
    assert 350 < later.loc[15:].sum().sum() < 500


def test_at_one_death_rate_the_stationary_population_is_immigrants_over_that_rate():
    rates = replace(OPEN.rates, fertility=np.zeros((8, 3)), death=np.full((8, 3), 0.02))
    population = replace(OPEN, rates=replace(rates, emigration=np.full((8, 3), 0.005)))
    total = population.stationary().sum().sum()
    assert total == pytest.approx(rates.immigrants.sum() / 0.025, rel=2e-3)


@pytest.mark.parametrize(
    "population",
    [
        OPEN,
        couples(),
        peopled(open_rates(1, open_age="rogers")),
        OPEN.scale(migration=0),
        OPEN.scale(fertility=0),
    ],
)
def test_a_long_projection_comes_to_rest_at_the_stationary_population(population):
    pd.testing.assert_frame_equal(population.project(3000).loc[3000], population.stationary())


def test_the_stable_population_says_that_it_leaves_immigrants_out():
    with says("not an ordinary stable", "stationary"):
        factor = OPEN.stable().growth_factor
    assert factor == pytest.approx(OPEN.scale(immigrants=0).stable().growth_factor)
    with says("not an ordinary stable", "grows for ever"):
        share = OPEN.scale(fertility=9).stable().share
    last = OPEN.scale(fertility=9).project(1000).loc[1000].sum()
    np.testing.assert_allclose(last / last.sum(), share)


def test_immigrants_found_a_population_where_there_was_none():
    rates = edited(open_rates(0, zeros=1), "immigrants", np.s_[:, :2], 0)
    population = replace(OPEN, rates=rates, counts=OPEN.counts * [1, 0, 0]).scale({"c": 9})
    with pytest.warns(Notice):
        assert population.stable().share.tolist() == [0, 0, 1]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (OPEN.momentum, "immigrants"),
        (OPEN.time_to_stability, "immigrants"),
        (OPEN.scale(fertility=9).stationary, "grows for ever"),
        (peopled(random_rates(0)).stationary, "no immigrants"),
    ],
)
def test_what_has_no_answer_is_refused(call, message):
    with pytest.raises(ModelError, match=message):
        call()


@pytest.mark.parametrize("population", [OPEN, couples()])
def test_immigrants_are_born_abroad_and_their_children_are_not(population):
    path, total = population.project_by_birthplace(15), population.project(15)
    np.testing.assert_allclose(path.groupby(total.index.names).sum(), total)
    barren = replace(population, counts=0 * population.counts).scale(fertility=0)
    np.testing.assert_allclose(path.xs("abroad", level="born_in"), barren.project(15))


def test_some_of_today_s_people_may_be_born_abroad():
    born_in = pd.DataFrame(np.eye(4, 3) * 0.8, [*"abc", "abroad"], list("abc"))
    born_in.loc["abroad"] = 0.2
    start = OPEN.project_by_birthplace(0, born_in).loc[0]
    np.testing.assert_allclose(start.loc["abroad"], 0.2 * OPEN.counts)
    with pytest.raises(InputError, match="sum to 1"):
        OPEN.project_by_birthplace(0, born_in.iloc[:3])


def test_merging_and_cutting_regions_keeps_their_migration_abroad():
    merged, alone = OPEN.aggregate({"a": "ac", "c": "ac"}), OPEN.only("b")
    for field, weight in (("immigrants", lambda p: 1), ("emigration", lambda p: p.counts)):
        before, after = (getattr(p.rates, field) * weight(p) for p in (OPEN, merged))
        np.testing.assert_allclose(after[:, 0], before[:, [0, 2]].sum(axis=1))
    np.testing.assert_allclose(alone.project(10)["b"], OPEN.scale(migration=0).project(10)["b"])


def test_immigrant_children_are_not_all_newborns():
    """With a split first group, they die at its average rate and not at that of age 0."""
    rates = replace(OPEN.rates, transitions="auto", infant_timing=np.repeat([[4], [0.25]], 3, 1))
    rates = edited(replace(rates, immigrants=np.zeros((8, 3))), "immigrants", (0, 1), 100)
    population = replace(OPEN, counts=np.zeros((8, 3)), rates=rates).scale(0, migration=0)
    loss = rates.loss[0, 1]
    assert population.project(5).loc[(5, 0), "b"] == pytest.approx(50 * -np.expm1(-5 * loss) / loss)
