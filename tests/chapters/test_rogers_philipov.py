"""The chapter against the paper's printed numbers, under a reader's edits, and in its own words."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from replication import example, ledger
from replication.papers.rogers_philipov import hypothetical
from replication.paths import DATA
from tests.chapters.curves import curves
from tests.chapters.running import assert_follows, plotted, run_chapter

NAME = "rogers_philipov"
REGIONS = ("urban", "rural")
MIDPOINTS = np.arange(2.5, 75, 5)
APPENDIX_B = pd.read_csv(DATA / NAME / "ussr.csv")


@pytest.fixture(scope="module")
def run():
    return run_chapter(NAME)


def schedule(column, region):
    return APPENDIX_B.loc[APPENDIX_B["region"] == region, column].to_numpy()


def printed(pattern):
    return np.array([float(claim.published) for claim in ledger(NAME).select(pattern)])


def bars(figure):
    """Each pyramid's signed widths from the youngest group up, by panel and legend entry."""
    (legend,) = figure.legends
    entries = zip(legend.legend_handles, legend.get_texts(), strict=True)
    names = {handle.get_facecolor(): text.get_text() for handle, text in entries}
    found = {}
    for panel in figure.axes:
        for patch in panel.patches:
            widths, edges, _ = patch.get_data()
            assert patch.orientation == "horizontal" and list(edges) == list(range(0, 80, 5))
            found[panel.get_title("left"), names[patch.get_facecolor()].lower()] = widths
    return found


def edited(*edits, **parameters):
    """The run, the reason why its last cell fails, and the exhibits that differ from the stored."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        before, after = run_chapter(NAME), run_chapter(NAME, edits=edits, **parameters)
    assert list(after.failures) == [-1], after.failures
    assert isinstance(after.failures[-1], AssertionError)
    assert not re.search(r"\b(nan|inf)\b", " ".join(after.said))
    changed = {k for k, new in after.figures.items() if plotted(new) != plotted(before.figures[k])}
    changed |= {k for k, new in after.tables.items() if new != before.tables[k]}
    return after, str(after.failures[-1]), changed


def in_table(line):
    """An edit that adds a line after the table of inputs is read."""
    old = 'ussr["Fertility"] *= fertility_factor'
    return old, f"{line}\n{old}"


def test_each_summary_of_table_1_stands_under_its_own_labels(run):
    row = re.compile(r"<tr><th.*?>(?:<b>)?(\w+)(?:</b>)?</th>(.*)</tr>")
    body = run.tables["Table 1"].split("<tbody")[1].split("</tbody>")[0]
    place, seen = None, 0
    for label, cells in row.findall(body):
        if not cells:
            place = label.lower()
            continue
        papers = re.findall(r"<td.*?>(?:<b>)?([−\d,.]*)", cells)[1::2]
        for measure, text in zip(("total", "share", "mean_age", "growth"), papers, strict=True):
            if text:
                value = float(text.replace(",", "").replace("−", "-"))
                assert [value] == list(printed(f"table1.{label.lower()}.{place}.{measure}"))
                seen += 1
    assert seen == 22


def test_chart_r1_has_the_printed_populations(run):
    found = bars(run.figures["Chart R1"])
    for region, side in zip(REGIONS, (-1000, 1000), strict=True):
        assert_allclose(side * found["1970", region], schedule("population", region))
        for model in ("uniregional", "biregional"):
            table1 = printed(f"table1.{model}.{region}.population.*")
            assert_allclose(side * found[f"2000, {model}", region], table1, rtol=0.002)


def test_chart_r2_has_the_rates_of_the_printed_populations(run):
    found = curves(run.figures["Chart R2"])
    people = {
        1970: {r: schedule("population", r) for r in REGIONS},
        2000: {r: printed(f"table1.biregional.{r}.population.*") for r in REGIONS},
    }
    for here, there in (REGIONS, REGIONS[::-1]):
        leaving, name = schedule("outmigration_rate", here), here.capitalize()
        assert_allclose(found["Out-migration, in every year", name], [MIDPOINTS, 1000 * leaving])
        for year, counts in people.items():
            arriving = schedule("outmigration_rate", there) * counts[there] / counts[here]
            net = 1000 * (arriving - leaving)
            # The printed populations of 2000 come from unrounded rates.
            assert_allclose(found[f"Net migration in {year}", name], [MIDPOINTS, net], atol=0.1)


def test_chart_r3_has_the_bias_of_the_general_model_at_each_level(run):
    figure, ussr = run.figures["Chart R3"], example("ussr", open_age="rogers")
    found, marks = curves(figure), []
    for level in (0.25, 0.5, 0.75, 1):
        scaled = ussr.scale(migration=level)
        gap = (scaled.uniregional().project(30) - scaled.project(30)).loc[30].sum() / 1000
        for place, millions in {"Urban": gap.urban, "Rural": gap.rural, "USSR": gap.sum()}.items():
            assert np.interp(level, *found["", place]) == pytest.approx(millions)
        marks.append(f"{gap.sum():+.1f}".replace("-", "−"))
    assert [text.get_text() for text in figure.axes[0].texts] == marks


@pytest.mark.parametrize("region", REGIONS)
def test_chart_r4_adds_up_to_the_printed_table_3(run, region):
    found = curves(run.figures["Chart R4"])
    table = example("ussr").life_table()["person_years"]
    alive = table.xs(region, level="born_in").groupby("age").sum().to_numpy()
    for status in ("Stayers", "Returners", "Old aliens", "New aliens"):
        ages, percent = found[f"{region.capitalize()}-born", status]
        years, cell = alive * percent / 100, f"table3.{region}.{status.lower().replace(' ', '_')}"
        assert_allclose(years.sum(), printed(f"{cell}.years"), atol=0.03)
        assert_allclose(np.average(ages, weights=years), printed(f"{cell}.mean_age"), atol=0.04)


def test_no_chart_claims_to_be_one_of_the_papers(run):
    stamps = {name: figure.get_suptitle() for name, figure in run.figures.items()}
    assert list(stamps) == [f"Chart R{i}" for i in range(1, 6)]
    assert [name for name, stamp in stamps.items() if "Scenario" in stamp] == [
        "Chart R3",
        "Chart R5",
    ]
    assert not any("Replicated" in stamp for stamp in stamps.values())


def test_everything_follows_the_migration_factor():
    # The nation as one region has no migration.
    assert_follows(NAME, unchanged={"Table 2"})


def test_the_pooled_rule_reaches_every_projection_by_age(run):
    after, reason, changed = edited(open_age="pooled")
    assert "scenario" in reason and "disagree" not in reason
    assert changed == {
        *("Table 1", "Table 2", "Table R3", "Table R5", "Table R6"),
        *("Chart R1", "Chart R2", "Chart R3", "Chart R5"),
    }
    # Table R4 shows both rules, whichever is chosen.
    total = after.namespace["people"]["Biregional"]["USSR"].sum() / 1000
    assert total == pytest.approx(run.namespace["rules"].loc["Total, millions", "pooled"])


def test_another_horizon_changes_every_projection_and_every_label():
    after, reason, changed = edited(horizon=50)
    assert "disagree" not in reason
    assert changed == {
        *("Table 1", "Table 2", "Table R3", "Table R4", "Table R6"),
        *("Figure 2A", "Figure 2B", "Figure 2C", "Chart R1", "Chart R2", "Chart R3"),
    }
    expected = example("ussr", open_age="rogers").project(50).loc[50, "rural"] / 1000
    assert_allclose(bars(after.figures["Chart R1"])["2020, biregional", "rural"], expected)
    captions = [text.split("\n")[0] for text in after.said if re.match(r"\*\*[TCF]", text)]
    labels = [
        t
        for f in after.figures.values()
        for p in f.axes
        for t in (p.get_title("left"), p.get_ylabel())
    ]
    texts = " ".join(captions + labels).replace("The paper's numbers are for 2000.", "")
    assert "2000" not in texts and "In 2020" in after.tables["Figure 2B"]


def test_the_fertility_factor_reaches_everything_with_births():
    after, reason, changed = edited(fertility_factor=1.5, open_age="pooled")
    assert "disagree" not in reason
    unchanged = {*after.tables, *after.figures} - changed
    assert unchanged == {"Table R1", "Table 3", "Table 3 by residence", "Figure 2C", "Chart R4"}
    found = bars(after.figures["Chart R5"])
    for rate in (1, 2, 3):
        stable = hypothetical(rate).scale(fertility=1.5).stable().age_composition
        for region, side in zip(REGIONS, (-100, 100), strict=True):
            shares = found[f"Rural reproduction rate {1.5 * rate:g}", region]
            assert_allclose(shares, side * stable[region], rtol=1e-6)


def test_an_edit_of_the_table_reaches_the_models_without_age_too():
    rate = in_table('ussr.loc["20–24", ("Out-migration", "Rural")] = 0.1')
    after, reason, changed = edited(rate, ("np.linspace(0, 1, 17)", "np.linspace(0, 2, 9)"))
    assert "disagree" not in reason
    assert {"Appendix B", "Table 1", "Table 3", "Table R2", "Figure 2A", "Chart R3"} <= changed
    (panel,) = after.figures["Chart R3"].axes
    assert list(panel.get_xticks()) == [0, 0.5, 1, 1.5, 2] and len(panel.texts) == 4


def test_an_edit_of_the_model_changes_the_tables_and_the_last_cell_says_so():
    old = "inv(eye + 2.5 * M[:-1]) @ (eye - 2.5 * M[:-1])"
    _, reason, changed = edited((old, "matrix_power(eye - 5 * M[:-1] / 4096, 4096)"))
    assert "disagree" in reason and "scenario" not in reason
    assert {"Table 1", "Table 2", "Table 3", "Table R3", "Table R4", "Chart R5"} <= changed


def test_the_last_cell_names_each_result_that_an_edit_beyond_the_main_model_changes(run):
    old = 'net_rates(data, data["Thousands"])'
    after, reason, changed = edited(
        (old, f"0.5 * {old}"),
        ("S[-2:] = L[-1]", "S[-2:] = 0.9 * L[-1]"),
        ('data["Fertility"] *= fertility', 'data["Fertility"] *= np.multiply(fertility, 1.1)'),
    )
    named = set(re.findall(r"(?m)^- (.+?): \d+ of \d+ values differ", reason))
    assert named == {"Table 1", "Table R3", "Table R4, the rule pooled", "Chart R3", "Chart R5"}
    assert {name.split(",")[0] for name in named} <= changed and "At Net rates, Urban" in reason
    assert "Scenario" in after.figures["Chart R3"].get_suptitle()
    # Unlike Chart R3, this one is a scenario only because of the edit.
    assert "Scenario" in after.figures["Chart R2"].get_suptitle()
    assert after.namespace["people"]["Biregional"].equals(run.namespace["people"]["Biregional"])


def test_a_small_country_with_other_age_groups_runs():
    line = 'ussr = ussr[:13].rename({"60–64": "60+"}); ussr["Thousands"] /= 1000'
    after, reason, _ = edited(in_table(line))
    assert "disagree" not in reason and "Table R5" not in after.tables
    assert "Aged 60+" in after.tables["Table R4"]


@pytest.mark.parametrize(
    "settings", [{"migration_factor": 0}, {"fertility_factor": 0, "horizon": 200}]
)
def test_the_chapter_runs_without_migration_or_births(settings):
    after, reason, _ = edited(**settings)
    assert "disagree" not in reason and not after.data["Table R4"].isna().any(axis=None)


@pytest.mark.filterwarnings("ignore::replication.errors.Notice")
def test_the_chapter_says_when_the_linear_formula_fails(run):
    after, _, _ = edited(migration_factor=3)
    said = ["negative probabilities" in " ".join(each.said) for each in (run, after)]
    assert said == [False, True]


def test_only_our_method_passes_jointly_though_wrong_ones_pass_cell_by_cell(run):
    fits = list(run.namespace["fits"].values())
    assert_allclose([fit.worst_miss for fit in fits[:3]], [0.985, 1.052, 0.988], atol=0.001)
    assert_allclose([fit.worst_miss for fit in fits[3:]], [10, 24, 64, 951], rtol=0.02)
    assert [fit.passes for fit in fits] == [True, False, True] + [False] * 4
    assert [fit.pass_alone for fit in fits[:6]] == [203, 211, 211, 203, 203, 201]


def test_the_chance_of_never_leaving_against_a_count_by_the_day(run):
    for region, ours in zip(REGIONS, run.namespace["never"], strict=True):
        days = [1826] * 14 + [100_000]
        dying, moving = (
            np.repeat(schedule(name, region), days) / 365.2
            for name in ("death_rate", "outmigration_rate")
        )
        assert ours == pytest.approx(np.cumprod(1 - dying - moving) @ dying, abs=2e-4)


def test_what_the_prose_says_of_the_tables(run):
    names = run.namespace
    ussr, project, rules = names["ussr"], names["project"], names["rules"]
    weights = [finding.weight for finding in ledger(NAME).findings]
    assert (weights.count("result"), len(weights)) == (2, 6)

    growth = {model: found.growth["Urban"] for model, found in names["summary"].items()}
    assert 1.8 < growth["Uniregional"] / growth["Biregional"] < 2
    later = names["net_later"]
    assert list(later.index[later.abs().max(axis=1) > 0.005]) == ["15–19", "20–24"]

    # Table 2's excess goes when the regions have the same fertility.
    same = ussr.copy()
    same["Fertility"] = names["one_region"](ussr)["Fertility"]
    gaps = [names["excess"](names["one_region"], d, 30, "rogers")["USSR"] for d in (same, ussr)]
    assert abs(gaps[0]) < gaps[1] / 20

    gap = pd.DataFrame(
        {t: (project(ussr, t, "rogers") - project(ussr, t, "pooled")).USSR for t in (20, 30)}
    )
    assert_allclose(gap.drop("70+"), 0, atol=1e-6)
    merged = [project(names["one_region"](ussr), 30, rule).USSR.sum() for rule in rules]
    assert merged[0] - merged[1] == pytest.approx(gap[30].sum(), rel=0.05)
    assert rules.loc["Rural growth, % a year"].gt(0).tolist() == [True, False]
    assert (rules.iloc[-1] > rules.iloc[-3:-1].max()).all()

    urban = pd.DataFrame([found.loc["Urban"] for found in names["long_run"].values()])
    assert (np.diff(urban.age) < 0).all() and (np.diff(urban.growth) > 0).all()


@pytest.mark.parametrize("rule", ["rogers", "pooled"])
def test_what_the_prose_says_of_the_level_of_migration(run, rule):
    names = run.namespace
    ussr, scaled, project = names["ussr"], names["scaled"], names["project"]

    def bias(level, years=30):
        data = scaled(ussr, migration=level)
        return names["biases"](data, names["crude_rates"](data), years, rule)["USSR"]

    full, half, quarter = (bias(level) for level in (1, 0.5, 0.25))
    assert abs(half["Net rates"]) < full["Net rates"] / 25 and quarter["Net rates"] < 0
    assert full.abs().idxmax() == "Net rates" and abs(half["Net rates"]) < half["One region"]
    assert half["Net rates"] < 0 < bias(0.5, 35)["Net rates"]
    assert bias(0.5, 100)["Net rates"] > full["Net rates"]
    start, later = (project(scaled(ussr, migration=0.5), years, rule) for years in (0, 10))
    falls = later.Urban / later.USSR < start.Urban / start.USSR
    assert list(falls.index[falls]) == ["15–19", "20–24"]


def test_what_the_answers_say_in_words(run):
    names = run.namespace
    assert_allclose(names["by_net_rates"]["Urban"], 0, atol=1e-9)
    assert names["by_flows"]["Urban"].sum() > 0
    assert not names["one_way"]["Out-migration", "Urban"].any()
    assert names["one_way_bias"] == pytest.approx(names["bias"].loc["Net rates", "USSR"], rel=0.1)
    assert_allclose(names["left"][["One region", "Net rates"]], 0, atol=1e-9)
