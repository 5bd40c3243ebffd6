from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from replication import InputError, ModelError, Notice, RogersModel, example
from replication.io.censuses import Censuses
from replication.papers import what_happened as later
from replication.papers.what_happened import derive, record, regional, shares, soviet
from tests.support import couples

FILES = {
    "--wup": "WUP2018-F02-Proportion_Urban.xls",
    "--wup-urban": "WUP2018-F03-Urban_Population.xls",
    "--wpp": "wpp2019_by_age.csv",
}


def arguments(folder, **replaced):
    files = {flag: folder / name for flag, name in FILES.items()} | replaced
    return [part for pair in files.items() for part in pair]


@given(st.floats(0.02, 0.9), st.floats(0.001, 0.08), st.floats(0, 0.04), st.floats(-0.01, 0.03))
def test_a_hindcast_recovers_a_country_that_follows_ledents_model(share, leaving, back, increase):
    model = RogersModel(increase, increase, leaving, back, share / (1 - share))
    first, second, *truth = 100 * model.at([0, 10, 40, 60])["urban_share"]
    assert shares.fit_outmigration(first / 100, second / 100, back) == pytest.approx(leaving)
    np.testing.assert_allclose(later.hindcast(first, second, [30, 50], back)["Rogers"], truth)


def test_known_answers():
    # The countryside shrinks from 80% to 64%, by a fifth, and the odds grow from 1/4 to 9/16.
    found = later.hindcast(20, 36, [10], return_rate=0).loc[10]
    np.testing.assert_allclose(found, [36, 100 * 81 / (81 + 64), 48.8, 48.8])


def test_a_falling_share_never_gets_a_negative_flow():
    found = later.hindcast(16, 10, [50]).loc[50]
    np.testing.assert_allclose(found[["Keyfitz", "Rogers"]], [10, 10 * np.exp(-0.5)])


@pytest.mark.parametrize(
    "bad", [(0, 5, [10]), (50, 100, [10]), (np.nan, 5, [10]), (4, 5, [-1]), (4, 5, [1], -0.01)]
)
def test_a_hindcast_refuses_what_has_no_answer(bad):
    with pytest.raises(InputError):
        later.hindcast(*bad)


@pytest.mark.parametrize("rate", [0, 0.01, 0.0125, 0.04])
def test_the_stored_errors_of_india_are_its_hindcast(rate):
    india = later.observed_percent_urban()["India"]
    expected = later.hindcast(india[1970], india[1980], [40], rate).loc[40] - india[2020]
    found = later.country_errors(rate).loc[1980, 2020, "India"]
    # Between two stored rates, the errors are interpolated.
    np.testing.assert_allclose(found, expected, atol=0.05 if rate == 0.0125 else 0.002)


def test_a_return_rate_outside_the_stored_ones_is_refused():
    with pytest.raises(InputError, match=r"from 0 to 0\.04"):
        later.country_errors(0.05)


def test_the_bootstrap_is_seeded_and_near_students_interval():
    errors = later.country_errors()
    gain = later.gain_of_gross_flows(errors)
    pd.testing.assert_frame_equal(gain, later.gain_of_gross_flows(errors))
    assert not gain.equals(later.gain_of_gross_flows(errors, seed=1))
    for test, misses in errors.abs().groupby(["origin", "year"]):
        interval = stats.ttest_rel(misses["Keyfitz"], misses["Rogers"]).confidence_interval()
        np.testing.assert_allclose(gain.loc[test, ["low", "high"]], interval, atol=0.08)


def test_the_headlines_agree_with_a_separate_calculation():
    expected = {
        **{"ussr_2020_observed": 66.1, "ussr_2020_keyfitz": 84.3, "ussr_2020_rogers": 73.7},
        **{"ussr_2000_observed": 288.1, "ussr_2000_biregional": 313.6},
        **{"ussr_2000_uniregional": 350.6, "turkey_observed": 6.1, "turkey_model": -1.1},
        **{"countries": 148, "error_no_change": 11.4, "error_growth_difference": 9.4},
        **{"error_keyfitz": 7.1, "error_rogers": 6.5},
        **{"error_fading_difference": 6.9, "error_keyfitz_averaged": 6.1, "ussr_2000_excess": 26.1},
        **{"lead_east": 4.1, "lead_rest": -0.1, "lead_all_low": -0.4, "countries_east": 27},
        **{"ussr_1979_census": 62.3, "ussr_1979_biregional": 63.7, "ussr_1979_uniregional": 65.1},
        **{"ussr_1979_cells_closer": 24, "ussr_1990_rogers": 68.1, "ussr_1990_keyfitz": 71.2},
        **{"australia_gross": 1.9, "new_zealand_net_numbers": 2.5, "australia_tests": 21},
        **{"australia_without_nt_net_numbers": 1.8, "australia_added_by_net_rates": 1.0},
        **{"australia_states_gross": 1.8, "australia_states_net_numbers": 1.6},
        **{"east_error_rogers": 6.0, "east_error_no_change": 5.7},
    }
    found = later.headlines()
    assert {name: round(found[name], 1) for name in expected} == expected


def test_the_command_derives_the_tables_of_the_un_again(outside, run, tmp_path):
    assert run("hindcast", *arguments(outside), "--out", tmp_path)[0] == 0
    names = {path.name for path in tmp_path.iterdir()}
    assert len(names) == 6 and {"errors.csv", "fitted_rates.csv", "soviet_ages.csv"} <= names
    for name in names:
        found, stored = (pd.read_csv(folder / name) for folder in (tmp_path, record.FOLDER))
        # A value may round the other way on another machine.
        unit = {"fitted_rates.csv": 1e-5, "countries.csv": 1e-5, "errors.csv": 1e-3}.get(name, 0)
        pd.testing.assert_frame_equal(found, stored, rtol=0, atol=1.01 * unit)


def test_swapped_workbooks_write_nothing(outside, run, tmp_path):
    swapped = arguments(outside, **{"--wup": outside / FILES["--wup-urban"]})
    code, _, error = run("hindcast", *swapped, "--out", tmp_path / "out")
    assert code == 2 and "F02" in error and not (tmp_path / "out").exists()


def test_a_missing_successor_state_is_refused(outside, monkeypatch):
    monkeypatch.setattr(derive, "SUCCESSORS", [*derive.SUCCESSORS, 810])
    with pytest.raises(InputError, match="code 810"):
        derive.from_united_nations(*(outside / name for name in FILES.values()))


def test_the_baselines_of_india_follow_their_formulas():
    india, rates = later.observed_percent_urban()["India"], later.fitted_rates().loc[1980]
    found = later.country_errors(baselines=True).loc[1980, 2020, "India"] + india[2020]
    years = np.arange(0.005, 40, 0.01)
    gained = (rates.loc["India", "Growth difference"] * 0.5 ** (years / 20)).sum() * 0.01
    odds = india[1980] / (100 - india[1980]) * np.exp(gained)
    rate = (rates.loc["India", "Keyfitz"] + rates["Keyfitz"].median()) / 2
    expected = [100 * odds / (1 + odds), 100 - (100 - india[1980]) * np.exp(-40 * rate)]
    np.testing.assert_allclose(found.iloc[-2:], expected, atol=0.02)
    assert list(later.country_errors()) == list(shares.MODELS)


def test_whole_subregions_are_resampled():
    # Two subregions can only be drawn as both, or as either one twice.
    names = ["India", "Nepal", "Pakistan", "France"]
    errors = pd.DataFrame(
        {"good": 1.0, "bad": [2, -3, 7, 0]},
        pd.MultiIndex.from_product([[1980], [2010], names], names=["origin", "year", "country"]),
    )
    assert later.lead_of(errors, "good", over="bad").iloc[0].tolist() == [2, -1, 3, 75]


def country(years, seed=3):
    """Three regions of very different sizes, with nothing alike from one census to the next."""
    random, size = np.random.default_rng(seed), np.array([1, 3, 10])
    dates = {*years, *(year - 5 for year in years)}
    people = {year: size * random.uniform(800, 1200, (18, 2, 3)) for year in dates}
    flows = {year: random.uniform(0, 60, (18, 2, 3, 3)) * (1 - np.eye(3)) for year in years}
    for moves in flows.values():
        moves[0] = 0
    return Censuses(("A", "B", "C"), people, flows)


@pytest.mark.parametrize("method", regional.METHODS)
def test_with_the_observed_flows_a_step_returns_the_observed_people(method):
    c = country([2000])
    found = regional.advance(c.people[1995], c, 2000, method, c.people[2000], c.flows[2000])
    assert np.allclose(found, c.people[2000], rtol=1e-12) == (method != "none")


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("gross", [170, 230, 100]),
        ("pool", [200 - 40 + 50 / 3, 200 - 10 + 100 / 3, 100]),
        ("net rates", [180, 210, 100]),
        ("net numbers", [190, 210, 100]),
        ("none", [200, 200, 100]),
    ],
)
def test_each_method_by_hand(method, expected):
    # Of 100, 200 and 100 people, 20 moved from A to B and 10 back. Then A doubles.
    flows = np.array([[[[0, 20, 0], [10, 0, 0], [0, 0, 0.0]]]])
    base, people = np.array([[[90, 210, 100.0]]]), np.array([[[200, 200, 100.0]]])
    np.testing.assert_allclose(regional._migrated(people, method, base, flows)[0, 0], expected)


def test_only_gross_rates_are_exact_in_the_invented_country():
    found = regional.tests(later.invented_censuses())[0]["mape"].groupby("method").max()
    assert found["gross"] < 1e-10 and (found.drop("gross") > 1).all()


@pytest.mark.parametrize("factor", [-1, 20, np.nan])
def test_the_invented_country_refuses_impossible_migration(factor):
    with pytest.raises(ModelError, match="probability"):
        later.invented_censuses(factor)


def test_every_census_but_the_last_is_a_base():
    found, errors = regional.tests(country([1996, 2001, 2006, 2013]))
    pairs = [(1996, 2001), (1996, 2006), (1996, 2013), (2001, 2006), (2001, 2013), (2006, 2013)]
    assert found.index.droplevel("method").unique().tolist() == pairs
    means = errors["error"].abs().groupby(["base", "year", "method"], sort=False).mean()
    np.testing.assert_allclose(means, found["mape"])


def test_the_stored_scores_agree_with_a_separate_calculation():
    stored = later.stored("measured_flows")
    means = stored.groupby(["country", "method"], sort=False).mean()
    assert stored.groupby("country").size().tolist() == [21 * 5, 6 * 5]
    expected = {
        "mape": [1.89, 1.91, 2.56, 2.34, 3.15, 2.05, 2.03, 2.57, 2.51, 3.15],
        "misplaced": [0.74, 0.74, 0.88, 0.76, 1.65, 0.59, 0.62, 0.90, 0.89, 0.94],
    }
    assert means[list(expected)].round(2).to_dict("list") == expected


def test_relative_errors_are_carried_over_a_gap_between_censuses():
    # Nobody moves, so every method is exact, but only if it starts the last step from 2008.
    data = country([1996, 2001, 2006, 2013])
    for moves in data.flows.values():
        moves[:] = 0
    assert regional.tests(data)[0].abs().to_numpy().max() < 1e-10


def test_an_error_survives_a_gap_between_censuses():
    # A tenth of every cohort leaves A before 2006, which the method "none" misses.
    data = country([2001, 2006, 2013])
    for moves in data.flows.values():
        moves[:] = 0
    data.flows[2006][1:, :, 0, 1] = data.people[2006][1:, :, 0] / 10
    errors = regional.tests(data)[1]["error"].xs((2001, "none", "A"), level=[0, 2, 3])
    np.testing.assert_allclose(errors, [10, 10])


def test_both_sexes_of_the_successor_states_are_added_up(tmp_path):
    for name, people in zip(derive.WPP, (3, 2), strict=True):
        rows = [["country_code", "age", *derive.SOVIET_YEARS]]
        for code, age in product([*derive.SUCCESSORS, 356], range(0, 101, 5)):
            rows.append([code, f"{age}-{age + 4}", *[people] * len(derive.SOVIET_YEARS)])
        (tmp_path / name).write_text("\n".join("\t".join(map(str, row)) for row in rows))
    assert (derive._soviet_ages(tmp_path) == 15 * (3 + 2)).to_numpy().all()


def test_a_country_is_scored_against_the_year_that_was_projected():
    # The countryside loses 2% a year, as in Keyfitz's model. The second country is too small.
    share = 1 - 0.8 * np.exp(-0.02 * (np.array(derive.YEARS) - 1950))
    urban = pd.DataFrame([share, share], [1, 2], derive.YEARS)
    people = pd.DataFrame(np.outer([1000, 999], np.ones(len(share))), [1, 2], derive.YEARS)
    rates, errors = derive._scores(urban, people, {1: "Large", 2: "Small"})
    assert errors.index.unique("country").tolist() == ["Large"] and len(errors) == 9
    np.testing.assert_allclose(rates["return_0.000"], 0.02)
    np.testing.assert_allclose(errors["return_0.000"], 0, atol=1e-8)
    rise = 80 * (np.exp(-0.6) - np.exp(-1.2))
    assert errors["no_change"][1980, 2010, "Large"] == pytest.approx(-rise)


def test_the_scores_against_a_census_by_hand():
    # The projection has 100 urban and 25 rural people in each group in 1980, and the same cohorts
    # in 1975. Four fifths of the youngest have been born by 1979.
    cells = pd.MultiIndex.from_product([[5, 10], [0, 5, 10]], names=["year", "age"])
    urban = np.array([100, 60, 40, 100, 100, 100.0])
    run = pd.DataFrame({"urban": urban, "rural": urban / 4}, cells)
    census = np.tile([20, 40 / 3], (14, 1))
    found, errors = soviet.census_scores({"biregional": run}, census)
    np.testing.assert_allclose(found, [[80, -25], [60, 0]])
    assert errors.loc["urban"].index.tolist() == ["0-3", "4-8", "9+"]
    np.testing.assert_allclose(errors["biregional"], [0, 0, 0, -62.5, -62.5, -62.5], atol=1e-9)


def test_the_percent_urban_is_never_the_rural_one():
    run = example("turkey").project(5)
    with pytest.raises(InputError, match="it is 'village'"):
        later.percent_urban(run[["village", "city"]])
    renamed = run.set_axis(["Ankara", "elsewhere"], axis=1)
    assert later.percent_urban(renamed).equals(later.percent_urban(run))


def test_the_percent_urban_counts_both_sexes():
    both = couples()
    expected = 100 * both.counts[..., 0].sum() / both.counts.sum()
    assert later.percent_urban(both.project(5))[0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("ours", "theirs"), [(range(0, 90, 5), range(0, 75, 5)), (range(0, 90, 15), range(0, 90, 15))]
)
def test_an_excess_needs_age_groups_that_fit(ours, theirs):
    with pytest.raises(InputError, match="same age groups"):
        later.excess_by_age(pd.Series(1.0, ours), pd.Series(1.0, theirs))


def test_interpolation_follows_cohorts():
    # A large cohort is aged 5–9 in 1975 and 10–14 in 1980, and loses ten people on the way.
    cells = pd.MultiIndex.from_product([[5, 10], [0, 5, 10, 15]], names=["year", "age"])
    projection = pd.DataFrame({"urban": [20, 100, 7, 3, 30, 20, 90, 5.0]}, cells)
    np.testing.assert_allclose(soviet.in_1979(projection)[:, 0], [24, 20, 92, 6])


def test_net_numbers_repeat_the_first_steps_migration():
    runs = later.soviet_projections(example("ussr", open_age="rogers"), 10)
    np.testing.assert_allclose(runs["net numbers"].loc[5], runs["biregional"].loc[5])
    # A cohort's gain is that of its first step, less deaths, and that of the next cohort's first.
    gain = (runs["net numbers"] - runs["no migration"])["urban"]
    assert gain[10, 25] == pytest.approx(gain[5, 20] + gain[5, 25], rel=0.01)


def test_net_numbers_that_empty_an_age_group_give_a_notice():
    with pytest.warns(Notice, match="more people out of some age groups"):
        later.soviet_projections(example("ussr", open_age="rogers").scale(migration=1.4))


def test_an_unknown_table_is_refused():
    with pytest.raises(InputError, match="Choose from measured_flows"):
        later.stored("flows")
