"""The chapter against the paper's printed numbers, under a reader's edits, and in its own words."""

import re
from dataclasses import replace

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


def test_table_r1_has_the_bias_of_the_general_model(run):
    ussr, shown = example("ussr", open_age="rogers"), run.namespace["by_level"]
    for level in shown:
        scaled = ussr.scale(migration=level)
        later = replace(scaled, counts=scaled.project(15).loc[15].to_numpy())
        even = np.outer(ussr.counts.sum(axis=1), ussr.counts.sum(axis=0)) / ussr.counts.sum()
        starts = (scaled, later, replace(scaled, counts=even))
        gaps = [(one.uniregional().project(30) - one.project(30)).loc[30] for one in starts]
        assert_allclose(shown[level], [gap.sum().sum() / 1000 for gap in gaps])


def test_the_stand_in_for_figure_1_is_a_scenario_with_stable_shares(run):
    assert "Scenario" in run.figures["Chart R3"].get_suptitle()
    found = bars(run.figures["Chart R3"])
    for rate in (1, 2, 3):
        stable = hypothetical(rate).stable().age_composition
        for region, side in zip(REGIONS, (-100, 100), strict=True):
            shares = found[f"Rural reproduction rate {rate}", region]
            assert_allclose(shares, side * stable[region], rtol=1e-6)


def test_everything_follows_the_migration_factor():
    # These two have inputs of their own.
    assert_follows(NAME, unchanged={"Chart R3", "Table R3"})


def test_other_settings_reach_every_projection_and_every_label():
    after, reason, changed = edited(horizon=50, fertility_factor=1.5, open_age="pooled")
    assert "scenario" in reason and "disagree" not in reason
    assert {*after.tables, *after.figures} - changed <= {"Table 3", "Chart R3", "Table R3"}
    expected = example("ussr").scale(fertility=1.5).project(50).loc[50, "rural"] / 1000
    assert_allclose(bars(after.figures["Chart R1"])["2020, biregional", "rural"], expected)
    captions = " ".join(text.split("\n")[0] for text in after.said if text.startswith("<span id"))
    assert "2020" in captions and "2000" not in captions.split("rogers_philipov.")[0]
    assert "Paper" not in after.tables["Table 1"]


def test_an_edit_of_the_model_changes_the_tables_and_the_last_cell_says_so():
    old = "inv(np.eye(2) + 2.5 * M) @ (np.eye(2) - 2.5 * M)"
    after, reason, changed = edited((old, "matrix_power(np.eye(2) - 5 * M / 4096, 4096)"))
    assert "disagree" in reason and "The inputs are" not in reason
    assert {"Table 1", "Table 2", "Table 3", "Table R1", "Table R2", "Chart R1"} <= changed
    assert "Scenario" in after.figures["Chart R1"].get_suptitle()


def test_a_small_country_with_other_age_groups_and_small_rates_runs():
    line = 'ussr = ussr[:13].rename({"60–64": "60+"}); ussr["Thousands"] /= 1000'
    after, reason, _ = edited(in_table(line), migration_factor=0.01)
    assert "disagree" not in reason and "60+" in after.tables["Table 1"]
    crude, exact = after.namespace["crude"], after.namespace["exact"]
    assert_allclose(crude[exact.columns], exact, rtol=0.1)


def test_the_chapter_runs_without_migration_or_births():
    _, reason, _ = edited(migration_factor=0, fertility_factor=0, horizon=200)
    assert "disagree" not in reason


def test_the_chapter_says_when_the_linear_formula_fails(run):
    names = run.namespace
    with pytest.warns(UserWarning, match="negative people"):
        names["probabilities"](names["rate_matrix"]([0, 0], [0.1, 0.6]))


def test_what_the_prose_says_of_the_tables(run):
    names = run.namespace
    ussr, project, bias = names["ussr"], names["project"], names["bias"]
    growth = names["table1"].loc["All ages", "Growth rate"]
    assert 1.8 < growth["Uniregional", "Urban"] / growth["Biregional", "Urban"] < 2
    later = names["net_later"]
    assert list(later.index[later.abs().max(axis=1) > 0.005]) == ["15–19", "20–24"]

    # Table 2's excess goes when the regions have the same fertility.
    same = ussr.copy()
    same["Fertility"] = names["one_region"](ussr)["Fertility"]
    gaps = [bias(names["one_region"], data, 30, "rogers") for data in (same, ussr)]
    assert abs(gaps[0]) < gaps[1] / 20

    gap = project(ussr, 30, "rogers") - project(ussr, 30, "pooled")
    assert_allclose(gap.drop("70+"), 0, atol=1e-6)
    assert (names["by_rule"].rogers - names["by_rule"].pooled).abs().idxmax() == 2000
    assert (names["biases"].idxmax() == "Net rates").all()


def test_what_the_prose_says_of_the_level_of_migration(run):
    names = run.namespace
    by_level, half = names["by_level"], names["ussr"].copy()
    assert (by_level.diff(axis=1).iloc[:, 1:] < 0).all(axis=None)
    assert (by_level.iloc[1:] > 0).all(axis=None) and by_level.iloc[0, -1] < 0
    half["Out-migration"] *= 0.5
    start, later = (names["project"](half, years, "rogers") for years in (0, 10))
    falls = later.Urban / later.USSR < start.Urban / start.USSR
    assert list(falls.index[falls]) == ["15–19", "20–24"]


def test_what_the_answers_say_in_words(run):
    names = run.namespace
    assert_allclose(names["by_rates"]["Urban"], 0, atol=1e-9)
    assert names["by_flows"]["Urban"].sum() > 0
    assert names["one_way_bias"] == pytest.approx(names["biases"].rogers["Net rates"], rel=0.1)
    assert names["left"] == pytest.approx(0, abs=1e-9)


def test_only_our_method_passes_jointly_though_two_wrong_ones_pass_cell_by_cell(run):
    shown = run.data["Table R3"]
    assert list(shown["All pass at once"]) == ["yes", "no", "yes"] + ["no"] * 4
    passed = shown["Cells that pass alone"].str.split(" of ", expand=True)
    assert list(passed[0] == passed[1]) == [True] * 5 + [False] * 2
