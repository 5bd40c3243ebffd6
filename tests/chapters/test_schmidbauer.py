"""The chapter's figures and sentences, against a matrix that is built here from the CSV files."""

import io
import itertools
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from matplotlib.contour import ContourSet
from matplotlib.patches import FancyArrowPatch
from matplotlib.text import Text

from replication import InputError, Notice, example, read_table
from replication.chapter import Paper, downloads
from replication.figures import style
from replication.papers import schmidbauer
from replication.papers.schmidbauer.results import urban_with_equal_fertility
from replication.papers.schmidbauer.statements import searches
from tests.chapters.curves import curves
from tests.chapters.running import plotted, run_chapter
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
    own_rates = run.figures["Chart S1"].axes[0].lines[0]
    np.testing.assert_allclose(own_rates.get_xydata().T, [range(0, 201, 5), urban])
    names = run.namespace
    assert names["to_city"] - names["to_village"] == pytest.approx(gain[0])
    assert gain[0] < 0 < gain[1:].min()
    balanced = names["projection_matrix"](names["balanced"])
    assert names["movers"](balanced, names["start"], "village") == pytest.approx(names["to_city"])


@pytest.mark.parametrize("shared", [(1, 0), (0.5, 0.5), (0, 1)])
def test_any_common_fertility_removes_most_of_turkeys_fall(run, shared):
    turkey, (real, equal, balanced) = example("turkey"), run.namespace["causes"]
    common = schmidbauer.with_rates(turkey, fertility=turkey.rates.fertility @ np.c_[list(shared)])
    assert 100 * common.stable().share["city"] == pytest.approx(equal, abs=0.05)
    actual = run.namespace["table4"].loc["urbanization, %", ("Turkey", "actual")]
    assert actual - equal < 0.15 * (actual - real) and actual - balanced > 0.85 * (actual - real)


def test_table_3_is_shown_in_halves_with_the_means_in_full(run):
    halves = re.findall(r"(?s)<table.*?</table>", run.tables["Table 3"])
    assert [re.findall(r"(0\.\d+)<br>Paper.*?: (0\.\d+)", half) for half in halves] == [
        [("0.925", "0.90"), ("0.875", "0.85")],
        [("0.925", "0.95"), ("0.875", "0.90")],
    ]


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


# The joint test takes no notice of an edit, so the reruns need not repeat all of it.
ONE_RULE = ('("mean", "destination", "origin")', '("mean",)')


def edited(*edits, **parameters):
    """A run in which only the last cell fails, and which never shows a missing value as nan."""
    after = run_chapter("schmidbauer", edits=(*edits, ONE_RULE), **parameters)
    assert list(after.failures) == [-1], after.failures
    assert isinstance(after.failures[-1], AssertionError)
    labels = [text.get_text() for f in after.figures.values() for text in f.findobj(Text)]
    assert [text for text in after.said + labels if re.search(r"\b(nan|inf)\b", text)] == []
    assert not any("Replicated" in figure.get_suptitle() for figure in after.figures.values())
    return after


def unchanged(before, after):
    tables = {
        name for name, old in before.tables.items() if before.data[name].equals(after.data[name])
    }
    figures = before.figures.items()
    return tables | {name for name, old in figures if plotted(old) == plotted(after.figures[name])}


def test_edits_to_the_inputs_reach_all_that_depends_on_them(run):
    edit = """
table8.loc["20–24", ("fertility", "village")] = 0.2
table6.loc["0–4", ("Germany", "city")] = 1e6
example_rates["survival", "city"] *= 0.9
example_rates.loc["0–14", "fertility"] = 0.0
for rates in (example_rates,"""
    after = edited(("\nfor rates in (example_rates,", edit), migration_factor=0.5)
    assert unchanged(run, after) == {"Table 1"}
    message = str(after.failures[-1])
    assert "scenario" in message and "disagree" not in message


def test_the_first_exercise_gives_its_answer_and_the_last_cell_notices(run):
    after = edited(('f = (f + row["fertility", away]) / 2', 'f = row["fertility", away]'))
    urban, growth = after.namespace["table4"]["Turkey", "stable"].iloc[[0, 3]]
    (told,) = (text for text in run.said if "with the fertility of their origin" in text)
    assert f"ends {urban:.1f}% urban" in told and f"grows by {growth:.3f}%" in told
    assert not {"Table S3", "Figure 3", "Figure 6", "Figure 7", "Chart S1"} & unchanged(run, after)
    message = str(after.failures[-1])
    assert "disagree" in message and "Table 4" in message and "scenario" not in message


def test_extreme_factors_other_countries_and_other_horizons():
    after = edited(
        (
            '"Turkey": (table6["Turkey"], table8),',
            '"Turkey": (table6["Turkey"].iloc[:8] * [0.01, 1], table8.iloc[:8]),'
            '"Third": (table6["Turkey"], table7),',
        ),
        ("steps=25", "steps=10"),
        ("steps=40", "steps=10"),
        migration_factor=0,
        fertility_factor=1.7,
    )
    assert "Third" in after.tables["Table 4"] and "Third" in after.tables["Table 5"]
    assert "disagree" not in str(after.failures[-1])
    ends = [after.figures[name].axes[0].get_xlim()[1] for name in ("Figure 3", "Chart S1")]
    assert ends == [10, 50]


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
    names, turkey = run.namespace, example("turkey")
    both, to_city, to_village, none = names["by_flow"]["Growth, % a year"]
    assert to_city < 0 < both < none == pytest.approx(to_village)
    with_migration, *_, without = names["by_flow"]["Millions after 50 years"]
    assert with_migration == pytest.approx(turkey.project(50).xs(50).to_numpy().sum() / 1e6)
    assert without == pytest.approx(with_migration, rel=0.005)
    fewer_girls = turkey.scale(fertility=200 / 205).stable().share["city"]
    assert fewer_girls == pytest.approx(turkey.stable().share["city"], abs=0.001)
    assert (names["misses"] <= 1).to_numpy().tolist() == [[1, 0, 0], [1, 0, 0]]
    assert schmidbauer.rounding_test("Turkey", turkey) > 100
    assert np.prod(1 - column("germany", "migration_probability")[1, :6]) < 0.5
    assert searches.meets_conditions(names["late_movers"])
    assert names["late_movers"].matrix().equals(searches.late_movers(turkey).matrix())
    assert names["rescue"].loc["Doubled", "Growth, % a year"] < 0


def test_the_extreme_patterns(run):
    def growth(name, pattern):
        return solved(schmidbauer.with_rates(example(name), migration=pattern).matrix())[0]

    best, table5 = run.namespace["pattern"], run.namespace["table5"]
    assert best.loc["10–14":"20–24"].to_numpy().tolist() == [[0.99, 0.01]] * 3
    assert best.loc["25–29", "village"] == 0.01 and best.loc["30–34", "village"] > 0.5
    assert growth("germany", best) > table5["Germany"].iloc[1]
    for shift in (-0.01, 0.01):
        near = best.copy()
        near.loc["30–34", "village"] += shift
        assert growth("germany", near) < growth("germany", best)
    for highest in (False, True):
        pattern = schmidbauer.extreme_pattern(example("turkey"), highest)
        assert table5["Turkey"].iloc[0] < growth("turkey", pattern) < table5["Turkey"].iloc[1]


def test_the_lists_of_statements_use_what_they_are_given(run):
    names = run.namespace
    countries, table4, table5 = names["populations"], names["table4"], names["table5"]
    swapped = {"Germany": names["turkish_fertility"], "Turkey": names["german_fertility"]}
    migration = {"Germany": names["german_migration"], "Turkey": names["turkish_migration"]}
    contours = schmidbauer.contour_statements(countries, swapped, migration)
    assert not contours["figure9.big_influence"].holds and contours["figure10.between"].holds
    negated = schmidbauer.country_statements(countries, -table4, table5)
    assert not negated["text.turkey.deurbanizes"].holds


def test_the_papers_comparisons_hold_with_the_migrants_on_top(run):
    names = run.namespace
    table4 = names["table4"].copy()
    table4["Turkey", "actual"] = pd.Series(names["two_starts"]["With migrants on top"])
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


PUBLIC = {
    "characteristics": lambda p: schmidbauer.characteristics({"": p}, migrants_on_top=True),
    "in_isolation": lambda p: schmidbauer.in_isolation({"": p}),
    "migrants_per_step": lambda p: schmidbauer.migrants_per_step({"": p}),
    "rates_table": schmidbauer.rates_table,
    "fertility_sweep": schmidbauer.fertility_sweep,
    "migration_sweep": schmidbauer.migration_sweep,
    "matrix_in_migration": schmidbauer.matrix_in_migration,
    "project_segments": lambda p: schmidbauer.project_segments(p, 3),
    "segment_growth": schmidbauer.segment_growth,
    "replacement_factor": schmidbauer.replacement_factor,
    "equal_fertility": urban_with_equal_fertility,
    "extreme_pattern": lambda p: schmidbauer.extreme_pattern(p, True).sort_index(axis=1),
}


@pytest.fixture(scope="module")
def rural_first():
    rows = frame_of("hypothetical").replace({"city": "Urban areas", "village": "Rural areas"})
    return read_table(rows.iloc[[3, 4, 5, 0, 1, 2]], birth_share=1)


@pytest.mark.parametrize("name", PUBLIC)
def test_the_order_of_the_regions_does_not_matter(name, rural_first):
    assert rural_first.regions[0] == "Rural areas"
    usual = replace(example("hypothetical"), regions=("urban", "rural"))
    found, expected = (pd.DataFrame(np.atleast_1d(PUBLIC[name](p))) for p in (rural_first, usual))
    pd.testing.assert_frame_equal(found, expected)


def test_turkey_with_its_villages_first():
    turkey = read_table(frame_of("turkey").iloc[[*range(10, 20), *range(10)]], birth_share=1)
    assert turkey.regions == ("village", "city")
    urban = schmidbauer.characteristics({"Turkey": turkey}).iloc[0]
    assert urban.round(1).tolist() == [65.7, 58.7]
    assert schmidbauer.rounding_test("Turkey", turkey, migrants_on_top=True) <= 1


def test_regions_with_other_names_get_a_notice():
    with pytest.warns(Notice, match="'West', is taken for the city") as notices:
        found = schmidbauer.characteristics(
            {"": replace(example("turkey"), regions=("West", "East"))}
        )
    assert len(notices) == 1 and found.equals(schmidbauer.characteristics({"": example("turkey")}))


@pytest.mark.parametrize("name", PUBLIC)
def test_a_population_of_another_form_is_refused(name):
    with pytest.raises(InputError, match="probabilities form"):
        PUBLIC[name](example("ussr"))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: schmidbauer.rounding_test("Turkey", p), "five-year groups"),
        (lambda p: schmidbauer.rounding_test("France", example("turkey")), "'Germany' or 'Turkey'"),
        (lambda p: schmidbauer.migration_sweep(p, up_to=2), "at most 1"),
        (lambda p: schmidbauer.with_rates(p, migration=[0.1, 2]), "'village'.*a probability"),
        (lambda p: schmidbauer.with_rates(p, migrant_fertility="home"), "not 'home'"),
    ],
)
def test_a_call_without_an_answer_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call(example("hypothetical"))


def test_a_population_that_grows_fast_does_not_overflow():
    fast = example("hypothetical").scale(fertility=10)
    np.testing.assert_allclose(schmidbauer.segment_growth(fast), solved(fast.matrix())[0])


def test_the_matrix_in_symbols_keeps_a_real_countrys_digits():
    assert schmidbauer.matrix_in_migration(example("germany")).iloc[1, 0] == r"$0.9962\bar m_c$"
