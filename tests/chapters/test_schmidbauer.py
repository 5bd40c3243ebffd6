"""The chapter's figures and sentences, against a matrix that is built here from the CSV files."""

import io
import itertools
import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from matplotlib.contour import ContourSet
from matplotlib.patches import FancyArrowPatch
from matplotlib.text import Text

from replication import InputError, example
from replication.chapter import Paper, downloads
from replication.figures import style
from replication.papers import schmidbauer
from replication.papers.schmidbauer.statements import searches
from tests.chapters.curves import curves
from tests.chapters.running import assert_follows, plotted, run_chapter
from tests.support import frame_of


@pytest.fixture(scope="module")
def run():
    return run_chapter("schmidbauer")


def column(name, field):
    return frame_of(name)[field].to_numpy(dtype=float).reshape(2, -1)


def matrix(name, times=(1, 1), leaving=None, by_residence=False, returns=True):
    f, p = column(name, "fertility"), column(name, "survival_probability")
    m = (
        column(name, "migration_probability")
        if leaving is None
        else np.outer(leaving, 1 + 0 * f[0])
    )
    scaled, n = f * np.c_[list(times)], f.shape[1]
    out = np.zeros((4 * n, 4 * n))
    for region, migrant, age in itertools.product(range(2), range(2), range(n)):
        births, lives, moves = scaled[region, age], p[region, age], m[region, age]
        if migrant:
            births = f[:, age].mean() * times[region] if by_residence else scaled[:, age].mean()
            lives, moves = p[:, age].mean(), moves * returns
        here, away = (2 * region + migrant) * n + age, (3 - 2 * region) * n
        out[[2 * region * n, away], here] = births * (1 - moves), births * moves
        if age + 1 < n:
            out[[here + 1, away + age + 1], here] = lives * (1 - moves), lives * moves
    return out


def solved(dense):
    values, vectors = np.linalg.eig(dense)
    people = vectors[:, values.real.argmax()].real.reshape(2, 2, -1).sum(axis=1)
    return values.real.max(), people / people.sum()


SURFACES = {
    "Figure 4": ("hypothetical", "times", {"by_residence": True, "returns": False}),
    "Figure 5": ("hypothetical", "leaving", {}),
    "Figure 8": ("germany", "times", {}),
    "Figure 9": ("turkey", "times", {}),
    "Figure 10": ("germany", "leaving", {}),
    "Figure 11": ("turkey", "leaving", {}),
    "Chart S2": ("turkey", "leaving", {}),
}


@pytest.mark.parametrize("figure", SURFACES)
def test_each_contour_runs_where_the_model_has_its_value(run, figure):
    name, varied, rules = SURFACES[figure]
    labels, dot = ("village", "city"), (1, 1)
    if varied == "leaving":
        labels = ("village → city", "city → village")
        people, moving = column(name, "population"), column(name, "migration_probability")
        dot = np.average(moving, axis=1, weights=people)[::-1]
    for panel in run.figures[figure].axes:
        assert (panel.get_xlabel().split(", ")[1], panel.get_ylabel().split(", ")[1]) == labels
        np.testing.assert_allclose(panel.lines[0].get_xydata(), [dot])
        lines = [c for c in panel.collections if isinstance(c, ContourSet) and not c.filled]
        assert len(lines[-1].levels) > 3
        for drawn in lines:
            of_growth = "Growth" in panel.get_title("left") or drawn is not lines[-1]
            for level, path in zip(drawn.levels, drawn.get_paths(), strict=True):
                # Interpolation on the grid is poor only in the corner where all contours meet.
                village, city = path.vertices[path.vertices.sum(axis=1).argmax()]
                growth, people = solved(matrix(name, **{varied: (city, village)}, **rules))
                found = growth if of_growth else 100 * people[0].sum()
                gap = np.diff(lines[-1].levels)[0] if drawn is lines[-1] else 0.005
                assert found == pytest.approx(level, abs=0.1 * gap)
        (shading,) = (c for c in panel.collections if isinstance(c, ContourSet) and c.filled)
        village, city = np.interp([0.83, 0.21], [0, 1], panel.get_xlim())
        growth, people = solved(matrix(name, **{varied: (city, village)}, **rules))
        found = growth if "Growth" in panel.get_title("left") else 100 * people[0].sum()
        band = shading.get_paths()[np.searchsorted(shading.levels, found) - 1]
        assert band.contains_point((village, city))


@pytest.mark.parametrize("figure", SURFACES)
def test_a_contour_map_offers_its_numbers_under_named_columns(run, figure):
    name, varied, rules = SURFACES[figure]
    points = pd.read_csv(io.BytesIO(downloads.as_csv(run.data[figure])))
    factor = "Fertility factor" if name == "hypothetical" else "Natives' fertility factor"
    rates = {
        "times": [f"{factor}, village", f"{factor}, city"],
        "leaving": [
            f"Migration probability, {way}" for way in ("village → city", "city → village")
        ],
    }[varied]
    step = 15 if name == "hypothetical" else 5
    results = [f"Growth factor λ per {step}-year step", "Growth, % a year", "Stable percent urban"]
    assert set(points.pop("Population")) == {
        {"hypothetical": "The example"}.get(name, name.title())
    }
    assert list(points) == rates + results and not points.duplicated(rates).any()
    for village, city, *found in points.iloc[[100, 3000]].to_numpy():
        growth, people = solved(matrix(name, **{varied: (city, village)}, **rules))
        assert found == pytest.approx(
            [growth, 100 * (growth ** (1 / step) - 1), 100 * people[0].sum()]
        )


@pytest.mark.parametrize(("figure", "name"), [("Figure 6", "germany"), ("Figure 7", "turkey")])
def test_the_histograms(run, figure, name):
    people, stable = column(name, "population"), solved(matrix(name))[1]
    axes, (legend,) = run.figures[figure].axes, run.figures[figure].legends
    keys = [to_hex(handle.get_facecolor()) for handle in legend.legend_handles[:2]]
    assert [text.get_text() for text in legend.get_texts()[:2]] == ["city", "village"]
    assert keys == [to_hex(style.URBAN), to_hex(style.RURAL)]
    for panel, shares in zip(axes[:2], (people / people.sum(), stable), strict=False):
        assert [to_hex(bars[0].get_facecolor()) for bars in panel.containers] == keys
        assert any(0 < tick <= panel.get_xlim()[1] for tick in panel.get_xticks())
        widths = [[bar.get_width() for bar in bars] for bars in panel.containers]
        np.testing.assert_allclose(widths, 100 * shares * [[-1], [1]], rtol=1e-6)
        assert [bar.get_center()[1] for bar in panel.containers[0]] == pytest.approx(
            np.arange(2.5, 50, 5)
        )
    for region, colour in enumerate((style.URBAN, style.RURAL)):
        # Without migration, and with the other region barren, the stable people are this one's.
        alone = solved(matrix(name, times=np.eye(2)[region], leaving=(0, 0)))[1][region]
        drawn = [line for line in axes[2].lines if line.get_color() == colour]
        assert [line.get_linestyle() for line in drawn] == ["-", "--"]
        expected = [stable[region] / stable[region].sum(), alone]
        np.testing.assert_allclose([c.get_xdata() / 100 for c in drawn], expected, rtol=1e-6)


def test_figure_3(run):
    dense, start = matrix("hypothetical", returns=False), np.repeat([1000, 0, 1000, 0], 3)
    path = np.array([np.linalg.matrix_power(dense, t) @ start for t in range(26)])
    found = curves(run.figures["Figure 3"])
    classes = itertools.product(
        ("city", "village"), ("native", "migrant"), ("0–14", "15–29", "30–44")
    )
    for (region, kind, ages), women in zip(classes, path.T, strict=True):
        np.testing.assert_allclose(found[f"Ages {ages}", f"{region}, {kind}"], [range(26), women])


def test_the_net_flow_is_what_the_cities_gain_beyond_births_and_deaths(run):
    dense, closed = matrix("turkey"), matrix("turkey", leaving=(0, 0))
    city, village = column("turkey", "population")
    start = np.concatenate([city, 0 * city, village, 0 * village])
    path = np.array([np.linalg.matrix_power(dense, t) @ start for t in range(41)])
    gain = (path @ (dense - closed).T)[:, :20].sum(axis=1)
    urban = 100 * path[:, :20].sum(axis=1) / path.sum(axis=1)
    offered = run.data["Chart S1"].loc["Turkey's own rates"]
    np.testing.assert_allclose(offered.T, [urban, gain / 1000])
    drawn = [panel.lines[0].get_xydata().T for panel in run.figures["Chart S1"].axes]
    np.testing.assert_allclose(drawn, [[range(0, 201, 5), y] for y in (urban, gain / 1000)])
    assert gain[0] < 0 < gain[1:].min()
    assert run.data["Chart S1"].loc["No initial net flow", 0].iloc[1] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("shared", [(1, 0), (0.5, 0.5), (0, 1)])
def test_any_common_fertility_removes_most_of_turkeys_fall(run, shared):
    turkey, (real, equal, balanced) = run.namespace["turkey"], run.namespace["causes"].iloc[:, 0]
    common = schmidbauer.with_rates(turkey, fertility=turkey.rates.fertility @ np.c_[list(shared)])
    assert 100 * common.stable().share["city"] == pytest.approx(equal, abs=0.05)
    actual = run.namespace["table4"].loc["urbanization, %", ("Turkey", "actual")]
    assert (actual - equal) / (actual - real) < 0.15 and (actual - balanced) / (
        actual - real
    ) > 0.85


def test_the_life_cycle_has_each_entry_as_an_arrow_and_none_covers_another(run):
    segments = ["city native", "city migrant", "village native", "village migrant"]
    arrows = {}
    for figure in ("Figure 1", "Figure 2"):
        (panel,) = run.figures[figure].axes
        rows = {
            y: label.get_text()
            for y, label in zip(panel.get_yticks(), panel.get_yticklabels(), strict=True)
        }
        for arrow in (patch for patch in panel.patches if isinstance(patch, FancyArrowPatch)):
            ends = tuple(3 * segments.index(rows[y]) + round(x / 2) for x, y in arrow._posA_posB)
            arrows[ends] = arrow.get_connectionstyle().rad
    entries = np.argwhere(matrix("hypothetical").T > 0)
    assert set(arrows) == {(origin, goal) for origin, goal in entries if origin != goal}
    assert all(
        abs(bend + arrows[b, a]) > 0.05 for (a, b), bend in arrows.items() if (b, a) in arrows
    )


def test_half_the_migration_changes_all_that_depends_on_it():
    # Table 3 has the probabilities as symbols, Table 5 has none, and Table S7 sets its own.
    same = {"Table 1", "Table 3", "Table 5", "Table 6", "Table S7", "Figure 1", "Figure 2"}
    assert_follows("schmidbauer", unchanged=same)


def edited(*edits, **parameters):
    """A run in which only the last cell fails, and which never shows a missing value as nan."""
    after = run_chapter("schmidbauer", edits=edits, **parameters)
    assert list(after.failures) == [-1], after.failures
    assert isinstance(after.failures[-1], AssertionError)
    labels = [text.get_text() for f in after.figures.values() for text in f.findobj(Text)]
    assert [text for text in after.said + labels if re.search(r"\b(nan|inf)\b", text)] == []
    return after


def changed(before, after):
    tables = {name for name, old in before.tables.items() if old != after.tables[name]}
    figures = before.figures.items()
    return tables | {name for name, old in figures if plotted(old) != plotted(after.figures[name])}


def test_an_edit_to_the_model_reaches_the_tables_and_the_last_cell(run):
    after = edited(('f = rates["fertility"].mean(axis=1)', 'f = rates["fertility", home]'))
    assert {"Table 4", "Table S4", "Figure 6", "Figure 7", "Chart S1"} <= changed(run, after)
    expected = schmidbauer.with_rates(example("turkey"), migrant_fertility="destination")
    table4 = schmidbauer.characteristics({"Turkey": expected})
    pd.testing.assert_frame_equal(after.namespace["table4"][["Turkey"]], table4)
    message = str(after.failures[-1])
    assert "disagree" in message and "Table 4" in message and "scenario" not in message


def test_an_edit_to_the_tables_of_inputs_reaches_all_that_depends_on_them(run):
    edit = """
table8.loc["20–24", ("fertility", "village")] = 0.2
table6.loc["0–4", ("Germany", "city")] = 1e6
example_rates["survival", "city"] *= 0.9
example_rates.loc["0–14", "fertility"] = 0.0
for rates in (table7,"""
    after = edited(("\nfor rates in (table7,", edit))
    same = {*run.tables, *run.figures} - changed(run, after)
    # Germany's rates are as they were.
    assert same == {
        "Table 1",
        "Table 7",
        "Table S7",
        "Table S11",
        "Figure 8",
    }
    message = str(after.failures[-1])
    assert "scenario" in message and "disagree" not in message


def test_edits_that_no_compared_table_sees_still_stamp_the_figures_and_fail_the_last_cell():
    after = edited(
        (', f"{OTHER[to]} migrant"]', "]"),
        ("one_move = projection_matrix(example_rates, return_migration=False)", "one_move = graph"),
        ("fertility_sweep(populations[name])", "fertility_sweep(populations[name], True)"),
        ("small_migration = ", 'example_women["city"] *= 2\nsmall_migration = '),
    )
    stamped = {name for name, f in after.figures.items() if "Replicated" in f.get_suptitle()}
    assert stamped == {"Figure 1", "Figure 2"}
    assert re.findall(r"(?m)^- (.*?):", str(after.failures[-1])) == [
        "The inputs, which were edited below their section",
        "Turkey's movers",
        "λ in Germany's map of fertility",
        "λ in Turkey's map of fertility",
        "Figure 3",
    ]


def test_the_countries_and_the_horizons_can_be_changed(run):
    after = edited(
        ('"Germany": (table6["Germany"], table7),', '"Third": (table6["Turkey"], table7),'),
        (
            '"Turkey": (table6["Turkey"], table8),',
            '"Turkey": (table6["Turkey"].iloc[:8] * [0.01, 1], table8.iloc[:8]),',
        ),
        ("steps=25", "steps=10"),
        ("steps=40", "steps=10"),
    )
    assert "Figure 6" not in after.figures and "Germany" not in after.tables["Table 4"]
    assert "Third" in after.tables["Table 4"] and "Third" in after.tables["Table 5"]
    assert len(after.figures) == len(run.figures)
    assert "disagree" not in str(after.failures[-1])
    for name in ("Table S4", "Table S8", "Table S9", "Table S10"):
        assert after.tables[name] != run.tables[name]
    assert plotted(after.figures["Chart S2"]) != plotted(run.figures["Chart S2"])
    ends = [after.figures[name].axes[0].get_xlim()[1] for name in ("Figure 3", "Chart S1")]
    assert ends == [10, 50]


@pytest.mark.parametrize(
    "change",
    [{"migration_factor": 0}, {"migration_factor": 3, "fertility_factor": 1.7}],
)
def test_extreme_factors_keep_both_models_in_step(change):
    assert "disagree" not in str(edited(**change).failures[-1])


def test_an_empty_region_has_no_growth_rate_and_no_median_age():
    stable = schmidbauer.characteristics({"": example("turkey").scale(migration=0)})["", "stable"]
    assert list(stable.index[stable.isna()]) == ["growth, city, % a year", "median age, city"]


def test_tables_become_the_population_that_they_came_from():
    turkey = example("turkey")
    rates = schmidbauer.rates_table(turkey)
    women = turkey.table().set_axis(rates.index)
    rebuilt = schmidbauer.from_tables(women.iloc[:, ::-1], rates.iloc[:, ::-1])
    np.testing.assert_allclose(rebuilt.matrix(), matrix("turkey"), atol=1e-15)
    assert rebuilt.table().equals(turkey.table())
    for bad_women, bad_rates, message in (
        (women, rates.replace(0.102, 1.02), "row 20–24, column .*to city.*a probability"),
        (women.replace(918105, np.nan), rates, "women, row 25–29, column 'village'"),
        (women[["city"]], rates, "no column 'village'"),
        (women.iloc[:-1], rates, "same age groups"),
        (women.iloc[1:], rates.iloc[1:], "start at 0"),
    ):
        with pytest.raises(InputError, match=message):
            schmidbauer.from_tables(bad_women, bad_rates)


def test_what_the_prose_says_in_words(run):
    names = run.namespace
    both, to_city, to_village, none = names["roads"]["total growth, % a year"]
    assert to_city < 0 < 2 * both < none == pytest.approx(to_village)
    assert np.ptp(names["sex_ratio"]["urbanization, %"]) < 0.1
    assert (names["misses"] <= 1).to_numpy().tolist() == [[1, 0, 0], [1, 0, 0]]
    assert schmidbauer.rounding_test("Turkey", names["turkey"]) > 100
    city, village = names["table5"]["Germany"].iloc[:2]
    assert names["lowest"] < city < village < names["highest"]
    assert np.prod(1 - column("germany", "migration_probability")[1, :6]) < 0.5
    for highest in (False, True):
        pattern = schmidbauer.extreme_pattern(names["turkey"], highest).to_numpy()
        growth = schmidbauer.with_rates(names["turkey"], migration=pattern).stable().growth_factor
        assert names["table5"]["Turkey"].iloc[0] < growth < names["table5"]["Turkey"].iloc[1]
    assert searches.meets_conditions(names["late"])
    assert names["rescue"].loc["Doubled", "total growth, % a year"] < 0


def test_the_best_pattern_is_better_than_its_neighbours(run):
    best, germany = run.namespace["patterns"]["highest λ"], run.namespace["germany"]
    assert best.loc["10–14":"20–24"].to_numpy().tolist() == [[0.99, 0.01]] * 3
    assert best.loc["25–29", "village"] == 0.01
    for shift in (-0.01, 0.01):
        near = best.copy()
        near.loc["30–34", "village"] += shift
        growth = solved(schmidbauer.with_rates(germany, migration=near).matrix())[0]
        assert growth < run.namespace["highest"]


def test_the_three_lists_of_statements_use_what_they_are_given(run):
    names = run.namespace
    countries, table4, table5 = names["populations"], names["table4"], names["table5"]
    swapped = dict(zip(countries, reversed(names["by_fertility"].values()), strict=True))
    contours = schmidbauer.contour_statements(countries, swapped, names["by_migration"])
    assert not contours["figure9.big_influence"].holds and contours["figure10.between"].holds
    negated = schmidbauer.country_statements(countries, -table4, table5)
    assert not negated["text.turkey.deurbanizes"].holds


def test_the_papers_comparisons_hold_with_the_migrants_on_top(run):
    names = run.namespace
    table4 = names["table4"].copy()
    table4["Turkey"] = names["on_top"]["Turkey"]
    stated, other = (
        schmidbauer.country_statements(names["populations"], table, names["table5"])
        for table in (names["table4"], table4)
    )
    assert [getattr(r, "holds", None) for r in other.values()] == [
        getattr(r, "holds", None) for r in stated.values()
    ]


@pytest.mark.parametrize(
    ("claim", "changes"),
    [
        ("example.stationary", {"fertility": [0.1, 0.2]}),
        ("table3.no_return", {"return_migration": True}),
    ],
)
def test_the_examples_claims_can_fail(run, claim, changes):
    other = schmidbauer.with_rates(run.namespace["small"], **changes)
    sweeps = (run.namespace[f"small_{rate}"] for rate in ("fertility", "migration"))
    paper = Paper("schmidbauer")
    paper.judge("", schmidbauer.example_statements(other, *sweeps))
    assert paper[claim].verdict == "differs"


def test_a_population_of_another_form_is_refused():
    with pytest.raises(InputError, match="probabilities form"):
        schmidbauer.in_isolation({"USSR": example("ussr")})
