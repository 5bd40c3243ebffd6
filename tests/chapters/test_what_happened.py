import csv
from collections import defaultdict

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import expm

from replication.io import wup
from replication.io.censuses import read_new_zealand
from replication.papers import what_happened as later
from replication.papers.what_happened import derive, regional
from replication.paths import DATA
from tests.chapters.curves import curves, row_names
from tests.chapters.running import run_chapter

NAME = "what_happened"
NET, GROSS = "one net flow (Keyfitz)", "gross flows (Rogers)"


@pytest.fixture(scope="module")
def chapter():
    return run_chapter(NAME)


def stored_rows(name):
    with (DATA / NAME / f"{name}.csv").open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def test_the_notebooks_functions_give_the_stored_scores_from_the_raw_files(chapter, outside):
    data = read_new_zealand(*(outside / name for name in regional.NEW_ZEALAND))
    found, stored = chapter.namespace["hindcasts"](data), later.stored("measured_flows")
    pd.testing.assert_frame_equal(
        found.sort_index(), stored.loc["New Zealand"].sort_index(), rtol=0, atol=1e-4
    )


def test_the_small_example_by_hand(chapter):
    gains = chapter.namespace["gains"]
    assert gains["gross"].tolist() == [-15, 0, 15, 0]
    assert gains["net rates"].tolist() == [-15, 20, 5, 10]
    assert gains["net numbers"].tolist() == [-15, 10, 5, 0]
    np.testing.assert_allclose(gains["pool"][:3], 45 * np.array([5, 20, 10]) / 35 - [20, 20, 5])


def test_chart_w1_has_the_mean_error_at_each_horizon(chapter):
    names = {"gross": "gross flows", "pool": "migrant pool", "none": "no migration"}
    expected = defaultdict(lambda: defaultdict(list))
    for row in stored_rows("measured_flows"):
        curve = expected[row["country"], names.get(row["method"], row["method"])]
        curve[int(row["year"]) - int(row["base"])].append(float(row["mape"]))
    shown = curves(chapter.figures["Chart W1"])
    assert set(shown) == set(expected)
    for key, points in expected.items():
        np.testing.assert_allclose(shown[key].T, [(x, np.mean(points[x])) for x in sorted(points)])


@pytest.mark.parametrize(
    ("key", "rates"),
    [
        (("USSR", NET), (0.009, 0.010, 0.021, 0, 21 / 16)),
        (("USSR", GROSS), (0.009, 0.010, 0.035, 0.011, 21 / 16)),
        (("India", NET), (0.020, 0.022, 0.005, 0, 5 / 17)),
        (("India", GROSS), (0.020, 0.022, 0.007, 0.010, 5 / 17)),
    ],
)
def test_chart_w2_has_ledents_paths(chapter, key, rates):
    u, r, o_r, o_u, ratio = rates
    years, shown = curves(chapter.figures["Chart W2"])[key]
    matrix = np.array([[u - o_u, o_r], [o_u, r - o_r]])
    people = np.array([expm(matrix * (year - 1970)) @ [ratio, 1] for year in years])
    assert (years[0], years[-1]) == (1970, 2020)
    np.testing.assert_allclose(shown, 100 * people[:, 0] / people.sum(axis=1))


@pytest.mark.parametrize(
    ("country", "expected"),
    [("USSR", {1990: 65.6, 2000: 65.2, 2020: 66.1}), ("India", {1970: 19.8, 2020: 34.9})],
)
def test_chart_w2_has_the_uns_estimates(chapter, country, expected):
    shown = dict(curves(chapter.figures["Chart W2"])[country, "observed"].T)
    assert {year: round(shown[year], 1) for year in expected} == expected


def test_chart_w3_has_each_groups_lead(chapter):
    figure = chapter.figures["Chart W3"]
    eastern = {row["country"]: row["eastern"] for row in stored_rows("countries")}
    for panel, wanted in zip(figure.axes, ("01", "1", "0"), strict=True):
        leads = defaultdict(list)
        for row in stored_rows("errors"):
            if eastern[row["country"]] in wanted:
                net, gross = (abs(float(row[f"return_{rate}"])) for rate in ("0.000", "0.010"))
                leads[f"{row['origin']}–{row['year']}"].append(net - gross)
        assert row_names(figure) == list(leads)
        means = [np.mean(each) for each in leads.values()]
        np.testing.assert_allclose(panel.lines[0].get_xdata(), means)
        low, high = np.array(panel.collections[0].get_segments())[..., 0].T
        assert (low < means).all() and (means < high).all()


def test_what_the_prose_says_of_the_measured_flows(chapter):
    n = chapter.namespace
    mape = n["mape"]
    assert (mape["gross"] < mape["net rates"]).all()
    beaten = mape[mape["gross"] > mape["net numbers"]]
    assert beaten.index.tolist() == ["Australia's six states"]
    assert beaten.round(2).to_numpy().tolist() == [[1.77, 1.77, 1.84, 1.58, 3.01]]
    for _, whole in mape.loc[["Australia", "New Zealand"]].iterrows():
        assert abs(whole["pool"] - whole["gross"]) < (whole["net numbers"] - whole["gross"]) / 10
        assert whole["gross"] > whole["net rates"] - whole["gross"]
    by_horizon = n["by_horizon"]["mape"].unstack("method")
    assert np.ptp(by_horizon.loc["Australia", 5].drop("none")) < 0.05
    long = by_horizon.query("horizon >= 10")
    assert (long["net rates"] > long["gross"]).all()
    assert n["computed_means"]["mape"]["Inventia", "gross"] < 1e-10


@pytest.mark.parametrize(
    ("country", "omitted"),
    [("Australia", "the Northern Territory"), ("New Zealand", "the base 2001")],
)
def test_table_w1_has_the_omission_that_hurts_gross_flows_most(chapter, country, omitted):
    def lead(means):
        return min(means["net rates"], means["net numbers"]) - means["gross"]

    misses = later.stored("regional_errors").loc[country, "error"].abs().unstack("method")
    leads = [
        lead(misses.drop(one, level=kind).mean())
        for kind in ("region", "base", "year")
        for one in misses.index.unique(kind)
    ]
    shown = chapter.namespace["mape"].loc[f"{country} without {omitted}"]
    assert lead(shown) == pytest.approx(min(leads))


def test_what_the_prose_says_of_the_ussr(chapter):
    n = chapter.namespace
    miss = (pd.Series(n["share_1979"]) - n["census_1979"]).abs()
    assert miss["biregional"] / miss["uniregional"] == pytest.approx(0.5, abs=0.05)
    assert miss["fading difference"] < miss["biregional"] < miss["growth difference"]
    stored = later.stored("soviet_scores")["percent_urban"]
    for name in ("biregional", "uniregional", "net numbers", "no migration"):
        assert n["share_1979"][name] == pytest.approx(stored[name], abs=0.001)
    young = later.stored("soviet_errors_1979").loc["rural"].loc[["24-28", "29-33"]]
    assert (young[["biregional", "uniregional"]] < -10).to_numpy().all()
    slip = later.stored("soviet_errors_1970")["excess"]
    assert round(slip[:, "60-64"].sum()) == -round(slip[:, "65-69"].sum()) == 443
    assert slip.drop(["60-64", "65-69"], level="ages").abs().max() <= 0.5
    np.testing.assert_allclose(n["excess"].iloc[:-1].sum(), n["excess"].loc["All ages"])
    assert n["added"].round(1).tolist() == [0, 4.7, 6.7, 6.0, -0.6, 3.2, 10.3]
    in_2000 = chapter.data["Table W3"]["Percent urban"]
    assert in_2000.round(1).tolist()[:2] == [73.4, 81.3] and in_2000["Net numbers"] > 78
    # The paper's crude growth rates are 2.5% and -1.1%.
    odds = 21 / 16 * np.exp(20 * 0.036)
    assert n["ledent"]["USSR", "growth difference"][1990] == pytest.approx(100 * odds / (1 + odds))


def test_what_the_prose_says_of_turkey(chapter):
    found = chapter.namespace["turkish"].loc[[2000, 2010]].round(1).to_numpy()
    assert found.tolist() == [[65.7, 65.7, 64.7], [64.6, 64.6, 70.8]]


def test_rogers_is_the_closer_for_india_until_2015(chapter, outside):
    india = wup.read_percent_urban(outside / derive.WUP[0]).loc[356, "India"][
        list(range(1975, 2021, 5))
    ]
    misses = chapter.namespace["ledent"]["India"].sub(india, axis=0).dropna().abs()
    lead = misses["Keyfitz"] - misses["Rogers"]
    assert len(lead) == 10 and (lead.loc[:2015] > 0.1).all() and abs(lead[2020]) < 0.1


def test_what_the_prose_says_of_all_countries(chapter):
    n = chapter.namespace
    errors, everywhere, east, rest = (
        n[k] for k in ("errors", "lead_all", "lead_east", "lead_rest")
    )
    assert everywhere["gain"].idxmax() == (1980, 2010) and (everywhere["low"] < 0).all()
    assert (east["gain"] > 0).tolist() == [False] + [True] * 8 and (rest["gain"] < 0).all()
    for group in (everywhere, rest):
        assert (group["high"] < 0).tolist() == [True] * 3 + [False] * 6

    def lead_elsewhere(rate):
        return later.lead_of(later.country_errors(rate)[~n["east"]], "Rogers", "Keyfitz")["gain"]

    assert (lead_elsewhere(0.005) > 0).tolist() == [False] * 3 + [True] * 6
    assert all((lead_elsewhere(rate) < rest["gain"]).all() for rate in (0.015, 0.025, 0.04))
    table = chapter.data["Table W4"]
    assert (table.idxmin(axis=1) == "Averaged net flow").all()
    assert table.loc["1980–2010"].nlargest(2).index.tolist() == ["No change", "Growth difference"]
    assert (later.lead_of(errors, "Keyfitz, averaged", over="Rogers")["low"] > 0).sum() == 4
    eastern = errors[n["east"]].abs().groupby(["origin", "year"]).mean()
    assert eastern.query("`No change` < Rogers").index.tolist() == [(1980, 2010), (1990, 2020)]


def changed(before, after):
    return {
        name for name, data in before.data.items() if name and not data.equals(after.data[name])
    }


def test_all_but_the_stored_results_follow_other_inputs(chapter):
    edits = (("year = 2000", "year = 1985"), ("np.arange(51)", "np.arange(81)"))
    other = run_chapter(NAME, edits=edits, migration_factor=0, return_rate=0.0225)
    assert other.failures == {}
    assert set(chapter.data) - changed(chapter, other) == {"", "Table W1", "Chart W1"}
    said = " ".join(other.said)
    assert "people in 1985 by age" in said and "nan" not in said.split()
    assert "You have changed" in said and "You have changed" not in " ".join(chapter.said)
    assert "Scenario" in other.figures["Chart W2"].get_suptitle()


def test_edits_of_the_model_reach_the_tables_and_only_the_last_cell_fails(chapter):
    edits = (("people[3:10, 0]", "people[4:8, 0]"), ("half_life=20", "half_life=10"))
    edited = run_chapter(NAME, edits=edits)
    assert list(edited.failures) == [-1] and changed(chapter, edited) == {"Table W2"}
    assert all(words in str(edited.failures[-1]) for words in ("five methods", "fading diff"))
