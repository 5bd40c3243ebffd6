import csv
from collections import defaultdict

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import expm

from replication.papers import what_happened as later
from replication.paths import DATA
from tests.chapters.curves import curves, row_names
from tests.chapters.running import assert_follows, cells_of, run_chapter, tags

NAME = "what_happened"
NET, GROSS, USUAL = "net flow (Keyfitz)", "gross flows (Rogers)", "gross flows, usual 70+ rule"


@pytest.fixture(scope="module")
def chapter():
    return run_chapter(NAME)


@pytest.fixture(scope="module")
def model():
    """The notebook's model cells, run with nothing but the imports."""
    namespace = {}
    exec("from itertools import pairwise\nimport numpy as np\nimport pandas as pd", namespace)
    for cell in cells_of(NAME, "code"):
        if "model" in tags(cell):
            exec(cell.source, namespace)
    return namespace


@pytest.fixture(scope="module")
def with_raw_files(raw_folder):
    pytest.importorskip("rdata")
    return run_chapter(NAME, raw_folder=str(raw_folder))


def stored_rows(name):
    with (DATA / NAME / f"{name}.csv").open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def test_the_notebooks_functions_give_the_stored_scores_from_the_raw_files(with_raw_files):
    assert with_raw_files.failures == {}
    found = with_raw_files.namespace["computed"].drop("Inventia", level="country")
    stored = later.stored("measured_flows")
    pd.testing.assert_frame_equal(found.sort_index(), stored.sort_index(), rtol=0, atol=1e-4)
    assert "New Zealand" in with_raw_files.tables["Table W3"]


def test_the_observed_flows_return_the_observed_people(model, with_raw_files):
    for data in with_raw_files.namespace["censuses"].values():
        for year in sorted(data.flows)[1:]:
            start, end, flows = data.people[year - 5], data.people[year], data.flows[year]
            for method, migrants in model["five_methods"](end, flows).items():
                found = model["step"](start, migrants, start, end, flows)
                assert np.allclose(found, end, rtol=1e-12) == (method != "none")


def test_only_net_rates_create_people(model):
    data = later.invented_censuses()
    methods = model["five_methods"](data.people[2025], data.flows[2025])
    created = {name: move(data.people[2055]).sum() for name, move in methods.items()}
    assert abs(created.pop("net rates")) > 1000
    np.testing.assert_allclose(list(created.values()), 0, atol=1e-6)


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


def test_chart_w2_has_each_cohorts_error(chapter):
    shown, rows = curves(chapter.figures["Chart W2"]), stored_rows("soviet_errors_1979")
    columns = {"gross flows": "biregional", "net rates": "uniregional"}
    assert len(shown) == 4
    for (sector, method), (ages, errors) in shown.items():
        assert ages.tolist() == [0, *range(4, 70, 5)]
        own = [row for row in rows if row["sector"] == sector.lower()]
        assert errors.tolist() == [float(row[columns[method]]) for row in own]


@pytest.mark.parametrize(
    ("key", "rates"),
    [
        (("USSR", NET), (0.009, 0.010, 0.021, 0, 21 / 16)),
        (("USSR", GROSS), (0.009, 0.010, 0.035, 0.011, 21 / 16)),
        (("India", NET), (0.020, 0.022, 0.005, 0, 5 / 17)),
        (("India", GROSS), (0.020, 0.022, 0.007, 0.010, 5 / 17)),
    ],
)
def test_chart_w4_has_ledents_paths(chapter, key, rates):
    u, r, o_r, o_u, ratio = rates
    years, shown = curves(chapter.figures["Chart W4"])[key]
    matrix = np.array([[u - o_u, o_r], [o_u, r - o_r]])
    people = np.array([expm(matrix * (year - 1970)) @ [ratio, 1] for year in years])
    assert (years[0], years[-1]) == (1970, 2020)
    np.testing.assert_allclose(shown, 100 * people[:, 0] / people.sum(axis=1))


@pytest.mark.parametrize(
    ("chart", "key", "expected"),
    [
        ("W4", ("USSR", "observed"), {1990: 65.6, 2000: 65.2, 2020: 66.1}),
        ("W4", ("India", "observed"), {1970: 19.8, 2020: 34.9}),
        ("W3", ("Ages 70 and over", "observed"), {1980: 15.9, 1990: 17.4, 2000: 21.3}),
        ("W3", ("Ages 70 and over", "gross flows"), {1980: 22.4, 1990: 17.3, 2000: 33.9}),
        ("W3", ("Ages 70 and over", USUAL), {1980: 15.7, 2000: 23.5}),
        # Appendix B and Table 1 of the paper.
        ("W3", ("Ages 0–4", "gross flows"), {1970: 20.5, 2000: 23.7}),
        ("W3", ("Ages 0–4", USUAL), {1970: 20.5, 2000: 23.7}),
        ("W3", ("Ages 0–4", "observed"), {1970: 20.8, 2000: 16.7}),
    ],
)
def test_charts_w3_and_w4_pass_through_known_points(chapter, chart, key, expected):
    shown = dict(curves(chapter.figures[f"Chart {chart}"])[key].T)
    assert {year: round(shown[year], 1) for year in expected} == expected


def test_chart_w5_has_each_groups_lead(chapter):
    figure = chapter.figures["Chart W5"]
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
    rows = chapter.data["Table W2"]
    assert (rows["Gross flows"] < rows["Net rates"]).all()
    beaten = rows[rows["Gross flows"] > rows["Net numbers"]]
    assert beaten.index.tolist() == [("Australia", "six states only")]
    assert beaten.round(2).to_numpy().tolist() == [[1.77, 1.77, 1.84, 1.58, 3.01]]
    assert ("region", "Northern Territory") in n["dropped"]["Australia"].index
    assert ("year", 2013) in n["dropped"]["New Zealand"].index
    for rest, whole, most in ((n["no_nt"], n["au"].mape, 0.2), (n["no_2013"], n["nz"].mape, 0.5)):
        lead = whole["net numbers"] - whole["gross"]
        assert 0 < rest["net numbers"] - rest["gross"] < most * lead
        assert abs(whole["pool"] - whole["gross"]) < lead / 10
        assert whole["gross"] > whole["net rates"] - whole["gross"]
    long = n["by_horizon"]["mape"].query("horizon >= 10")
    assert (long["net rates"] > long["gross"]).all()
    assert n["drift"]["gross"] < 1e-10


def test_what_the_prose_says_of_the_ussr(chapter):
    n = chapter.namespace
    miss = (pd.Series(n["share_1979"]) - n["census_1979"]).abs()
    assert miss["biregional"] / miss["uniregional"] == pytest.approx(0.5, abs=0.05)
    assert miss["fading difference"] < miss["biregional"] < miss["growth difference"]
    stored = n["soviet_scores"]["percent_urban"]
    for name in ("biregional", "uniregional", "net numbers", "no migration"):
        assert n["share_1979"][name] == pytest.approx(stored[name], abs=0.001)
    oldest = n["cells"].xs("69+", level="ages").abs()
    assert (oldest["biregional, pooled rule"] < oldest["biregional"] / 5).all()
    slip = n["slip"].groupby("ages").sum()
    assert round(slip["60-64"]) == -round(slip["65-69"]) == 443
    assert n["slip"].drop(["60-64", "65-69"], level="ages").abs().max() <= 0.5
    np.testing.assert_allclose(n["excess"].iloc[:-1].sum(), n["excess"].loc["All ages"])
    in_2000 = chapter.data["Table W5"]["Percent urban"]
    assert in_2000.round(1).tolist()[:2] == [73.4, 81.3] and in_2000["Net numbers"] > 78
    # The paper's crude growth rates are 2.5% and -1.1%.
    odds = 21 / 16 * np.exp(20 * 0.036)
    assert n["ledent"]["USSR", "growth difference"][1990] == pytest.approx(100 * odds / (1 + odds))


def test_what_the_prose_says_of_india_and_turkey(chapter):
    n = chapter.namespace
    assert n["turkish"].loc[[2000, 2010]].round(1).to_numpy().tolist() == [
        [65.7, 65.7, 64.7],
        [64.6, 64.6, 70.8],
    ]
    net, gross = (n["restarted"] - n["in_2020"]).abs()[["Keyfitz", "Rogers"]]
    assert net < gross / 4
    misses = n["ledent"]["India"].sub(n["observed"]["India"], axis=0).dropna()
    assert (misses["Rogers"].abs() < misses["Keyfitz"].abs()).loc[1980:2010].all()
    assert n["india_error"](0.01) == pytest.approx(n["kept"]["Rogers"], abs=0.002)


def test_what_the_prose_says_of_all_countries(chapter):
    n = chapter.namespace
    (everywhere, east, rest), miss = n["lead"], n["mean_miss"]
    assert everywhere["gain"].idxmax() == (1980, 2010) and (everywhere["low"] < 0).all()
    assert (east["gain"] > 0).tolist() == [False] + [True] * 8 and (rest["gain"] < 0).all()
    for group in (everywhere, rest):
        assert (group["high"] < 0).tolist() == [True] * 3 + [False] * 6
    assert (n["low_return"]["gain"] > 0).tolist() == [False] * 3 + [True] * 6
    for rate in np.arange(3, 9) / 200:
        higher = later.lead_of(later.country_errors(rate)[~n["east"]], "Rogers", "Keyfitz")
        assert (higher["gain"] < rest["gain"]).all()
    assert (miss.idxmin(axis=1) == "Keyfitz, averaged").all()
    assert (n["averaged"]["low"] > 0).sum() == 4
    eastern = n["errors"][n["east"]].abs().groupby(["origin", "year"]).mean()
    assert eastern.query("`No change` < Rogers").index.tolist() == [(1980, 2010), (1990, 2020)]
    assert (n["errors"]["Rogers"] <= n["errors"]["Keyfitz"]).all()


def test_all_but_the_stored_results_follow_the_migration_factor():
    stored = {"Table W1", "Table W2", "Chart W1", "Chart W2", "Table W8", "Chart W5"}
    assert_follows(NAME, stored, checked=False)


@pytest.mark.parametrize(
    ("factor", "back", "turkey", "ussr", "closer"),
    [(0, 0, 20, 50, "Keyfitz"), (3, 0.0225, 5, 20, "Rogers")],
)
@pytest.mark.filterwarnings("ignore::replication.Notice")
def test_other_inputs_and_horizons_break_no_cell(chapter, factor, back, turkey, ussr, closer):
    edits = (
        ("run.project(10)", f"run.project({turkey})"),
        ("horizon = 30", f"horizon = {ussr}"),
        ("np.arange(51)", "np.arange(81)"),
    )
    other = run_chapter(NAME, edits=edits, migration_factor=factor, return_rate=back)
    assert other.failures == {} and not any("nan" in text for text in other.tables.values())
    assert other.tables["Table W8"] != chapter.tables["Table W8"]
    assert other.data["Table W7"].columns[-1] == f"Change to {2000 + min(turkey, 10)}"
    assert other.data["Table W6"].loc[("India", "Observed"), 2050] == "–"
    said = " ".join(other.said)
    assert f"people in {1970 + min(ussr, 30)} by age" in said and f"so {closer}'s is" in said
    assert "for: the USSR, Ledent's models, Turkey, the return rate" in said
    assert "You have changed" not in " ".join(chapter.said)


def test_edits_of_the_model_reach_the_tables_and_only_the_last_cell_fails(chapter):
    sixth = '"half": lambda people: net(flows) / 2, "pool": pool,'
    edits = (
        ('"pool": pool,', sixth),
        ("people[3:10, 0]", "people[4:8, 0]"),
        ("half_life=20", "half_life=10"),
        ("np.arange(51)", "np.arange(31)"),
        ('"rogers").scale(', '"rogers").scale(fertility=0.8, '),
    )
    edited = run_chapter(NAME, edits=edits)
    assert list(edited.failures) == [-1]
    assert all(words in str(edited.failures[-1]) for words in ("five methods", "fading diff"))
    assert "Half" in edited.tables["Table W3"]
    assert abs(edited.namespace["drift"]["none"] - chapter.namespace["drift"]["none"]) > 0.01
    assert edited.tables["Table W4"] != chapter.tables["Table W4"]
    assert curves(edited.figures["Chart W4"])["USSR", GROSS][0].max() == 2000
    children = edited.data["Table W5"]["0–9"]
    assert children.iloc[-1] == pytest.approx(children["Gross flows"]) and children.iloc[-1] < 0
    stamps = [edited.figures[f"Chart W{i}"].get_suptitle() for i in (3, 4)]
    assert ["Scenario" in stamp for stamp in stamps] == [True, False]
