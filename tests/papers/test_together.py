from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from replication import InputError, ModelError, Population, example
from replication.models.net import NetRates
from replication.papers import together
from replication.papers.menashe_oren.estimation import resampled, stored
from replication.papers.menashe_oren.inputs import table_a3
from replication.papers.together.continents import CONTINENTS, PERIODS
from replication.papers.together.countries import net_rates


@pytest.mark.parametrize("name", ["USSR", "Germany", "Turkey"])
def test_the_net_rates_balance(name):
    system = together.systems()[name]
    np.testing.assert_allclose((net_rates(system) * system.counts).sum(axis=1), 0, atol=1e-6)


def test_a_countryside_that_is_left_behind_keeps_a_structure_of_its_own():
    runs = (together.systems(level)["USSR"] for level in np.linspace(0.4, 0.6, 9))
    shifts = [together.compare_methods(run).loc["net flow, coupled", "rural shift"] for run in runs]
    assert (np.diff(shifts) > 0).all()


def test_the_scenarios_have_the_net_loss_of_table_a3():
    _, weak, churning = together.soviet_scenarios().values()
    wanted = together.rural_loss(table_a3())
    assert [together.rural_loss(weak), together.rural_loss(churning)] == pytest.approx([wanted] * 2)
    returning = (one.rates.migration[:, 1, 0] for one in (churning, example("ussr")))
    np.testing.assert_array_equal(*returning)


@pytest.mark.filterwarnings("ignore::replication.Notice")
def test_net_rates_without_a_stable_state_leave_the_other_methods_their_answers():
    found = together.compare_methods(example("ussr").scale(migration={"rural": 2.5}))
    assert found.loc[["gross flows", "no migration"]].notna().to_numpy().all()
    assert found.loc[["uniregional", "net flow, coupled"]].isna().to_numpy().all()


def test_net_rates_alone_cannot_be_compared():
    with pytest.raises(ModelError, match="gross flows"):
        together.compare_methods(together.continent("Asia", "1970-1984").net)


@pytest.mark.parametrize("setting", list(product(CONTINENTS, PERIODS)))
def test_without_migration_the_coupled_matrix_is_the_papers(setting):
    still = together.continent(*setting, 0)
    np.testing.assert_allclose(still.model.dense(), still.net.matrix(), atol=1e-15)


def test_coupling_moves_people_and_loses_none():
    asia = together.continent("Asia", "1970-1984", 5)
    rates = NetRates(asia.rates.fertility, np.full((17, 2), 0.9), asia.rates.migration, 5)
    alike = together.Continent(
        Population(asia.net.regions, asia.net.counts, rates), asia.outmigration
    )
    first_years, onward = alike.life_cycle
    np.testing.assert_allclose(onward.sum(axis=1), 0.9)
    np.testing.assert_allclose(first_years.sum(axis=0), 4.5)


def test_coupling_the_ussrs_closed_sectors_gives_rogers_and_philipovs_survivorship():
    ussr = example("ussr", open_age="rogers")
    closed = np.einsum("aii->ai", ussr.scale(migration=0).model.survivorship)
    rates = NetRates(ussr.rates.fertility, np.vstack([closed, [0, 0]]), 0 * ussr.counts, 5)
    sectors = Population(ussr.regions, ussr.counts, rates)
    found = together.Continent(sectors, ussr.rates.migration.sum(axis=1)).model.survivorship
    # They differ by products of death and migration rates. The open group has its own formula.
    np.testing.assert_allclose(found[:-1], ussr.model.survivorship[:-1], atol=0.003)


def test_the_choices_for_children():
    mothers, older, never = (
        together.continent("Asia", "1985-1999", children=choice, sex="male").outmigration
        for choice in ("with mothers", "like ages 5-9", "never")
    )
    women = together.continent("Asia", "1985-1999")
    births = women.rates.fertility * women.net.counts
    np.testing.assert_allclose(mothers[0], (births * women.outmigration).sum(0) / births.sum(0))
    assert (older[0] == older[1]).all() and not never[0].any()
    assert (mothers[1:] == never[1:]).all() and (mothers[1:] != women.outmigration[1:]).all()


def test_rates_from_the_in_migrants_give_each_sector_its_fitted_arrivals():
    africa = together.continent("Africa", "2000-2014", flows="in")
    fitted = stored.gross_rates().loc["Africa", "2000-2014", "female"]["in_migration_rate"]
    (urban, rural), leavers = africa.net.counts[1:].T, (africa.outmigration * africa.net.counts)[1:]
    np.testing.assert_allclose(leavers[:, 1] / urban, fitted["urban"])
    np.testing.assert_allclose(leavers[:, 0] / rural, fitted["rural"])


@pytest.mark.parametrize(("flows", "sector"), [("urban", 0), ("rural", 1)])
def test_a_sectors_own_two_rates_start_it_at_its_net_rate(flows, sector):
    africa = together.continent("Africa", "2000-2014", flows=flows)
    leavers = africa.outmigration * africa.net.counts
    net = (leavers[:, ::-1] - leavers) / africa.net.counts
    np.testing.assert_allclose(net[1:, sector], africa.rates.migration[1:, sector], atol=1e-7)


def test_varying_keeps_the_other_choices_and_a_readers_edits():
    women = together.continent("Asia", "1985-1999", 0.5, fit="literal", children="never")
    fertile = women.net.scale(fertility={"urban": 1.2})
    found = replace(women, net=fertile, outmigration=women.outmigration * [1, 3]).vary(
        4, sex="male"
    )
    men = together.continent("Asia", "1985-1999", 2, fit="literal", children="never", sex="male")
    np.testing.assert_allclose(found.outmigration, men.outmigration * [1, 3])
    np.testing.assert_allclose(found.rates.fertility, men.rates.fertility * [1.2, 1])
    np.testing.assert_allclose(found.rates.migration, men.rates.migration)
    with pytest.raises(InputError, match="not made by continent"):
        together.Continent(women.net, women.outmigration).vary(sex="male")


def test_the_samples_follow_every_choice():
    men = together.continent("Asia", "2000-2014", 2, sex="male", fit="unweighted", at="period")
    samples = men.samples()
    kinds = samples.labels.get_level_values("kind").value_counts().to_dict()
    assert kinds == {"estimate": 1, "bootstrap": 200, "leave one out": 9}
    row = samples.labels.get_loc(("leave one out", "China"))
    gross = resampled.gross_rates("unweighted", "leave one out", "period")["China"]
    net = resampled.net_rates("unweighted", "leave one out")["China"]
    for i, sector in enumerate(("urban", "rural")):
        case = "Asia", "2000-2014", "male", sector
        np.testing.assert_allclose(samples.outmigration[row, 1:, i], 2 * gross[case]["out"])
        np.testing.assert_allclose(samples.net_migration[row, :, i], 2 * net[case])
    alone = together.compare_methods(together.Continent(men.net, samples.outmigration[row]))
    change = (alone.loc["gross flows"] - alone.loc["no migration"])[["gap", "distance"]]
    np.testing.assert_allclose(together.sampled_changes(men).iloc[row], change)


def test_the_sex_ratios_are_those_of_a_long_projection_of_both_sexes():
    def projected(factor):
        women, men = (
            together.continent("Africa", "1985-1999", factor, sex=sex) for sex in ("female", "male")
        )
        boys_per_girl = men.rates.fertility[5, 0] / women.rates.fertility[5, 0]
        female, male = women.net.counts, men.net.counts
        for _ in range(400):
            female, male = women.model.advance(female), men.model.advance(male)
            births = np.linalg.solve(women.life_cycle[0], female[0])
            male = np.vstack([men.life_cycle[0] @ (boys_per_girl * births), male[1:]])
        return 100 * male / female, (women, men)

    (moving, both), (still, _) = projected(1), projected(0)
    np.testing.assert_allclose(together.sex_ratio_change(*both), moving - still, atol=1e-5)


@pytest.mark.parametrize(
    "bad",
    [
        {"name": "LAC"},
        {"period": "1970"},
        {"children": "alone"},
        {"flows": "net"},
        {"fit": "best"},
        {"migration_factor": -1},
    ],
)
def test_an_unknown_choice_is_refused(bad):
    with pytest.raises(InputError):
        together.continent(**{"name": "Asia", "period": "1970-1984"} | bad)


def test_flows_that_would_give_negative_people_are_refused():
    with pytest.raises(ModelError, match="more than everyone"):
        together.compare_methods(together.continent("Asia", "1970-1984", 50))


def test_the_released_headlines_are_those_of_the_long_run():
    found, soviet = together.headlines(), together.compare_methods(example("ussr"))["gap"]
    assert found["ussr_gap_gross"] == pytest.approx(soviet["gross flows"])
    assert found["ussr_gap_none"] == pytest.approx(soviet["no migration"])
    distance = together.compare_methods(together.continent("Asia", "1985-1999"))["distance"]
    change = 100 * (distance["gross flows"] / distance["no migration"] - 1)
    assert found["asia_distance_percent"] == pytest.approx(change)
    assert found["asia_distance_percent_low"] < change < found["asia_distance_percent_high"]
