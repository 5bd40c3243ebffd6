"""The closing chapter, against dense eigenvectors of matrices built from the data files."""

import re
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import block_diag

from replication import example, read_table
from replication.papers import together
from replication.papers.menashe_oren.estimation import uncertainty
from replication.paths import DATA
from tests.chapters.curves import curves
from tests.chapters.running import assert_follows, run_chapter
from tests.support import frame_of

SECTORS, CONTINENTS = ("urban", "rural"), ("Africa", "Asia")
PERIODS = ("1970-1984", "1985-1999", "2000-2014")
GROSS, APART, CLOSED = "gross flows", "net rates, apart", "no migration"
METHODS = {
    "Gross flows": GROSS,
    "Separate matrices": APART,
    "Uniregional": "uniregional",
    "Linked net flow": "net flow, coupled",
    "No migration": CLOSED,
}


@pytest.fixture(scope="module")
def chapter():
    return run_chapter("together")


def eigenvector(matrix):
    roots, vectors = np.linalg.eig(matrix)
    return np.abs(vectors[:, roots.real.argmax()])


def stable_shares(matrix, ages):
    """By sector and age. A sector that nobody reaches has the structure of its own block."""
    half, whole = len(matrix) // 2, eigenvector(matrix)
    parts = [
        whole[part] if whole[part].sum() > 1e-9 else eigenvector(matrix[part, part])
        for part in (slice(half), slice(half, None))
    ]
    return np.array([part.reshape(-1, ages).sum(axis=0) / part.sum() for part in parts])


def under_50(shares):
    return shares[:, :10] / shares[:, :10].sum(axis=1, keepdims=True)


def gap(shares):
    urban, rural = 1 / shares[:, 3:13].sum(axis=1) - 1
    return rural - urban


@pytest.fixture(scope="module")
def country(tmp_path_factory):
    """Stable shares by method, from the data file with its out-migration multiplied."""
    path = tmp_path_factory.mktemp("together") / "table.csv"

    @cache
    def solve(name, urban=1.0, rural=1.0):
        frame = frame_of(name.lower())
        people, leaving = (frame.iloc[:, i].to_numpy().reshape(2, -1) for i in (2, -1))
        leaving, ages = leaving * [[urban], [rural]], people.shape[1]
        net = (leaving * people)[::-1] / people - leaving

        def read(rates):
            frame.assign(**{frame.columns[-1]: rates.ravel()}).to_csv(path, index=False)
            return read_table(path, birth_share=1)

        closed = read(0 * leaving).matrix().to_numpy()
        if name == "USSR":
            per_step, uniregional = 5 * net, read(leaving).uniregional().matrix().to_numpy()
        else:
            natives = np.r_[:ages, 2 * ages : 3 * ages]
            closed = closed[np.ix_(natives, natives)]
            per_step, uniregional = net, closed * (1 + net.ravel())
        matrices = {
            GROSS: read(leaving).matrix().to_numpy(),
            "net flow, coupled": read(np.maximum(-net, 0)).matrix().to_numpy(),
            "uniregional": uniregional,
            APART: closed + np.diag((per_step * (np.arange(ages) < ages - 1)).ravel()),
            CLOSED: closed,
        }
        return {method: stable_shares(matrix, ages) for method, matrix in matrices.items()}

    return solve


@cache
def derived(name):
    return pd.read_csv(DATA / f"menashe_oren/derived_{name}.csv")


@cache
def women(name, period):
    """Out-migration, people, and the matrices by method. Each step's moves are spelled out."""

    def column(file, column=None, where="age >= 0"):
        rows = derived(file).query(
            f"continent == '{name}' and period == '{period}' and sex == 'female' and {where}"
        )
        values = rows.pivot(index="sector", columns="age", values=column or rows.columns[-1])
        return values.loc[list(SECTORS)].to_numpy()

    settings = pd.read_csv(DATA / "menashe_oren/periods.csv", index_col=["continent", "period"])
    girls = 100 / (100 + settings.loc[(name, period), "males_per_100_females"])
    people, survival = column("age_shares"), column("sector_rates", "survival_ratio")
    fertility = girls * column("sector_rates", "fertility_per_1000") / 1000
    older = column("gross_rates", "out_migration_rate", "fit == 'calibrated' and at == 'mean'")
    births = (fertility * people)[:, 1:]
    leaving = np.column_stack([(older * births).sum(axis=1) / births.sum(axis=1), older])

    def matrix(rates):
        urban, rural = (np.diag(2.5 * row) for row in rates)
        moves = np.block([[-urban, rural], [urban, -rural]])
        ageing = block_diag(*(np.diag(row[:-1], -1) for row in survival))
        survivors = np.linalg.solve(np.eye(34) - moves, ageing @ (np.eye(34) + moves))
        newborn = np.zeros((34, 34))
        newborn[[0, 17]] = block_diag(*(2.5 * survival[:, :1] * fertility))
        return survivors + np.linalg.solve(np.eye(34) - moves, newborn @ (np.eye(34) + survivors))

    net = 5 * column("migration_rates") * (np.arange(17) < 16)
    closed = matrix(0 * leaving)
    return (
        leaving,
        people,
        {GROSS: matrix(leaving), APART: closed + np.diag(net.ravel()), CLOSED: closed},
    )


def continent(name, period):
    return {method: stable_shares(m, 17) for method, m in women(name, period)[2].items()}


def distance(shares):
    return np.abs(shares[0] - shares[1]).sum()


@pytest.mark.parametrize(("name", "measure"), [("Table T1", gap), ("Table T2", distance)])
def test_the_main_tables_have_each_methods_change(chapter, name, measure):
    shown = chapter.data[name]
    for case, (_, row) in zip(product(CONTINENTS, PERIODS), shown.iterrows(), strict=True):
        found = {method: measure(shares) for method, shares in continent(*case).items()}
        assert row.iloc[0] == pytest.approx(found[CLOSED])
        for start, method in ((1, GROSS), (4, APART)):
            change, low, high = row.iloc[start : start + 3]
            unit = found[CLOSED] / 100 if measure is distance else 1
            assert change * unit == pytest.approx(found[method] - found[CLOSED], abs=1e-7)
            assert low < change < high


def test_the_intervals_for_net_rates_are_those_of_the_papers_chapter(chapter):
    theirs = uncertainty.intervals().loc[:, :, "female", "gap"].iloc[:, :3]
    np.testing.assert_allclose(chapter.data["Table T1"]["Change with net rates"], theirs, atol=1e-7)


def test_chart_t1_has_each_methods_change_by_age(chapter):
    shown = curves(chapter.figures["Chart T1"])
    assert len(shown) == 8
    for (title, words), (ages, change) in shown.items():
        name, sector = title.split(", ")
        shares = continent(name, "1985-1999")
        expected = 100 * (shares[METHODS[words]] - shares[CLOSED])[SECTORS.index(sector)]
        np.testing.assert_allclose(change, expected, atol=1e-6)
        np.testing.assert_array_equal(ages, 5 * np.arange(17))


def soviet_loss(urban=1.0, rural=1.0):
    young = frame_of("ussr").groupby("region").head(10).set_index("region")
    leavers = (young["population"] * young["outmigration_rate"]).groupby("region").sum()
    net = rural * leavers["rural"] - urban * leavers["urban"]
    return 1000 * net / young.loc["rural", "population"].sum()


def test_chart_t2_has_each_methods_gap_by_level(chapter, country):
    shown = curves(chapter.figures["Chart T2"])
    assert len(shown) == 5
    for (_, words), points in shown.items():
        assert points[0, -1] == pytest.approx(soviet_loss())
        for loss, found in points.T[[0, 2, 5, -1]]:
            level = round(loss / soviet_loss(), 9)
            shares = country("USSR", level, level)[METHODS[words]]
            assert found == pytest.approx(gap(shares), abs=1e-7)


def test_table_t4_has_the_soviet_gaps(chapter, country):
    asia = frame_of("rural_asia").head(10)
    loss = -1000 * np.average(asia["net_migration_rate"], weights=asia["population"])
    weak, churning = loss / soviet_loss(), (loss - soviet_loss(1, 0)) / soviet_loss(0, 1)
    shown = chapter.data["Table T4"]
    for row, factors in enumerate([(1.0, 1.0), (weak, weak), (1.0, churning)]):
        expected = [gap(country("USSR", *factors)[METHODS[words]]) for words in shown]
        np.testing.assert_allclose(shown.iloc[row], expected, atol=1e-7)


def test_table_t5_has_the_limit_of_a_projection(chapter):
    for name in CONTINENTS:
        leaving, people, matrices = women(name, "1985-1999")
        row = chapter.data["Table T5"].loc[name, "both out-migration rates"]
        end = np.linalg.matrix_power(matrices[GROSS], 1000) @ people.ravel()
        assert row["Long run", "estimate"] == pytest.approx(100 * end[:17].sum() / end.sum())
        urban, rural = (leaving * people).sum(axis=1)
        assert row.iloc[1] == pytest.approx(1000 * (rural - urban) / people[0].sum())


def test_table_t6_has_each_methods_shifts(chapter, country):
    for (name, words), row in chapter.data["Table T6"].iterrows():
        moved, closed = (under_50(country(name)[m]) for m in (METHODS[words], CLOSED))
        np.testing.assert_allclose(row.iloc[-2:], np.abs(moved - closed).sum(axis=1), atol=1e-7)


def test_what_the_prose_says_of_the_continents(chapter):
    n, gaps = chapter.namespace, chapter.data["Table T1"]
    gross, net = gaps["Change with gross flows"], gaps["Change with net rates"]
    assert (gross.loc["Africa", "high"] < 0).all()
    assert (net.loc["Africa", "low"] < 0).all() and (net.loc["Africa", "high"] > 0).all()
    assert (gross.loc["Asia", "low"] > 0).tolist() == [False, True, True]
    assert min(gross["low"].iloc[-1], net["estimate"].iloc[-1]) > gaps.iloc[-1, 0]
    for key, found in n["gross"].items():
        assert (found["distance change"] < 0).all()
        linked, apart = found.iloc[0], n["net"][key].iloc[0]
        assert linked["distance"] < apart["distance"]
        np.testing.assert_allclose(linked[list(SECTORS)], apart[list(SECTORS)], rtol=0.03)


def test_african_cities_grow_younger_because_the_countryside_grows_faster():
    def shifts(one):
        return together.compare_methods(one)["urban shift"]

    one = together.continent("Africa", "1985-1999")
    urban = together.stable_structures(one)["urban"]
    change = urban[GROSS] - urban[CLOSED]
    assert change.loc[:10].sum() > 0 > change.loc[65:].sum()
    assert shifts(one)[GROSS] > 3 * shifts(one)[APART]
    alike = shifts(replace(one, net=one.net.scale(fertility={"urban": 1.4})))
    assert alike[GROSS] < alike[APART]


def test_what_the_prose_says_of_the_choices(chapter):
    n = chapter.namespace
    for label, results in n["varied"].items():
        for period in PERIODS:
            widens = results["Africa", period]["gap change"].iloc[0] > 0
            assert widens == label.startswith("Children")
    shown = chapter.data["Table T3"]
    assert shown.iloc[:, 0].nunique() == len(shown) == 10
    ratios, children = shown / shown.loc["As above"], shown.index.str.startswith("Children")
    assert (ratios[~children] > 0).to_numpy().all()
    assert (ratios["Change in gap", "Asia"][children] > 2).all()
    assert (ratios["Change in distance (%)"][children] < 0.5).to_numpy().all()


@pytest.mark.parametrize("open_age", ["pooled", "rogers"])
def test_net_rates_miss_the_soviet_gap_both_ways_under_either_rule_for_the_oldest(open_age):
    scenarios = together.soviet_scenarios(ussr=example("ussr", open_age=open_age))
    strong, weak, _ = (together.compare_methods(one)["gap"] for one in scenarios.values())
    assert (strong.drop([GROSS, CLOSED]) > strong[GROSS]).all() and strong[GROSS] > strong[CLOSED]
    assert weak[APART] - weak[CLOSED] < (weak[GROSS] - weak[CLOSED]) / 2
    assert weak["net flow, coupled"] == pytest.approx(weak[GROSS], abs=0.003)


def test_what_the_prose_says_of_the_percent_urban(chapter):
    n = chapter.namespace
    asia = n["shares"].loc["Asia"].xs("Both out-migration rates", level=1)
    start = asia["Percent urban", "at the start"]
    assert start.between(asia["Long run", "low"], asia["Long run", "high"]).all()
    ours, anchored = (
        n["start"]["Africa"] - n["africa"](flows)["Long run", "estimate"]
        for flows in ("out", "urban")
    )
    assert (anchored / ours).between(0.4, 0.65).all()
    assert (n["africa"]("out").iloc[1:, 1] < 0).all() and (
        n["africa"]("urban").iloc[:, 1] > 0
    ).all()
    mixed = n["results"]["percent urban"].between(10, 90)
    assert mixed[mixed].index.tolist() == [(name, GROSS) for name in n["countries"]]
    assert n["soviet_result"]("urban growth", CLOSED) < 0


def test_only_their_fertility_sets_turkeys_migrants_apart(chapter):
    plain = together.compare_methods(example("turkey", migrant_fertility="destination"))
    assert chapter.namespace["turkey"]().iloc[2] == pytest.approx(plain["percent urban"][GROSS])


def test_the_headlines_are_the_chapters(chapter):
    n, found = chapter.namespace, together.headlines()
    expected = {
        "ussr_gap_none": n["soviet"].loc["As observed", CLOSED],
        "ussr_gap_gross": n["soviet"].loc["As observed", GROSS],
        "ussr_weak_gap_net": n["soviet"].loc["Weak flows", APART],
        "africa_settled_low": n["africa"]("out")["Long run", "estimate"].min(),
        "asia_observed_high": n["start"]["Asia"].max(),
        "africa_gap_none": n["before"]["gap"]["Africa", "1985-1999"],
        "africa_gap_change": n["quoted"]("Africa")["estimate"],
        "africa_gap_change_low": n["quoted"]("Africa")["low"],
        "asia_gap_change_high": n["quoted"]("Asia")["high"],
        "asia_latest_distance_change": n["gross"]["Asia", "2000-2014"]["distance change"].iloc[0],
        "gap_change_bound": chapter.data["Table T1"].iloc[:, 1:4].abs().to_numpy().max(),
    }
    for name in CONTINENTS:
        row = chapter.data["Table T2"].loc[name, "1985–1999"].iloc[1:4]
        keys = (f"{name.lower()}_distance_percent{end}" for end in ("", "_low", "_high"))
        expected |= dict(zip(keys, row, strict=True))
    assert {name: found[name] for name in expected} == pytest.approx(expected)


CONTINENTAL = {"Table T1", "Table T2", "Table T3", "Table T5", "Table T7", "Chart T1"}
SOVIET = {"Table T4", "Table T6", "Chart T2"}


def changed(before, after):
    return {name for name, data in before.data.items() if not data.equals(after.data[name])}


def notices(run):
    return " ".join(text for text in run.said if text.startswith("**You have changed"))


def test_everything_follows_the_migration_factor(chapter):
    assert_follows("together", set(), checked=False)
    assert not notices(chapter)


def test_everything_follows_women_built_with_the_literal_fit(chapter):
    run = run_chapter("together", edits=(("fit=fit)", 'fit="literal")'),))
    assert run.failures == {} and changed(chapter, run) == CONTINENTAL
    assert "Africa and Asia" in notices(run) and "countries" not in notices(run)
    ours, literal = chapter.data["Table T3"], run.data["Table T3"]
    np.testing.assert_allclose(literal.loc["As above"], ours.loc["Literal fit"])
    np.testing.assert_allclose(literal.loc["Calibrated fit"], ours.loc["As above"])
    assert (literal.loc["Children stay"] != ours.loc["Children stay"]).all()
    both = (
        together.continent("Asia", "2000-2014", sex=s, fit="literal") for s in ("female", "male")
    )
    found = run.namespace["sex_ratios"]().loc["Asia", "2000-2014"]
    np.testing.assert_allclose(found, together.sex_ratio_change(*both))


def test_everything_follows_edited_rates_and_shorter_lists(chapter):
    edits = (
        ('in ["Africa", "Asia"]', 'in ["Asia"]'),
        (
            '["1970-1984", "1985-1999", "2000-2014"]\n}',
            '["2000-2014"]\n}\nwomen["Asia", "2000-2014"].outmigration[:, 1] *= 1.5',
        ),
        ("and Turkey\n", 'and Turkey\ncountries["USSR"] = example("ussr", open_age="rogers")\n'),
        ("COVERAGE = 0.95", "COVERAGE = 0.9"),
    )
    run = run_chapter("together", edits=edits)
    assert run.failures == {} and changed(chapter, run) == CONTINENTAL | SOVIET
    said = " ".join(run.said)
    assert "details below are for 2000–2014" in said and "As observed" not in said
    assert "90% intervals" in said and "95%" not in said
    assert "countries" in notices(run) and "coverage" in notices(run)
    ours, edited = (one.namespace["shares"].loc["Asia", "2000-2014"] for one in (chapter, run))
    assert (edited["Long run"] > ours["Long run"]).to_numpy().all()


def test_a_changed_model_changes_the_tables_and_fails_only_the_last_cell(chapter):
    run = run_chapter("together", edits=(("@ s[0] @ (f[x]", "@ (0.9 * s[0]) @ (f[x]"),))
    assert list(run.failures) == [-1] and "disagree" in str(run.failures[-1])
    assert changed(chapter, run) == CONTINENTAL


@pytest.mark.filterwarnings("ignore::replication.Notice")
def test_strong_migration_leaves_dashes_and_changed_intervals_fail_the_last_cell():
    edits = (("fit=fit)", 'fit=fit, sex="male")'), ("[tail, 1 - tail]", "[0.05, 0.95]"))
    run = run_chapter("together", edits=edits, migration_factor=3, period="2000–2014")
    assert list(run.failures) == [-1]
    assert re.findall(r"(?m)^- (.*?):", str(run.failures[-1])) == ["their intervals"]
    said = " ".join(run.said)
    assert "Germany is left out" in said and "| – |" in run.tables["Table T4"]
    assert "men at the rates of 2000–2014" in said and not re.search(r"\bnan\b|women", said)


def test_no_migration_breaks_no_cell():
    run = run_chapter("together", migration_factor=0, period="1970-1984")
    assert run.failures == {} and not re.search(r"\bnan\b|−0\.0+\b", " ".join(run.said))
