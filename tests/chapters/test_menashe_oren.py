"""Every figure's data, against the stored files and matrices built here, and the prose's facts."""

import re
from functools import cache
from itertools import product

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from matplotlib.patches import StepPatch
from numpy.testing import assert_allclose

from replication.chapter.agreement import DISAGREEMENT
from replication.figures import style
from replication.papers.menashe_oren import charts
from replication.papers.menashe_oren.estimation import stored, uncertainty
from replication.papers.menashe_oren.inputs import censuses, national, settings
from replication.paths import DATA
from tests.chapters.running import assert_follows, cells_of, plotted, run_chapter, tags

RURAL, URBAN = to_hex(style.RURAL), to_hex(style.URBAN)
AGES = np.arange(0, 85, 5)
PERIODS = ("1970-1984", "1985-1999", "2000-2014")
REFITTED, CONTINENTS = ("Africa", "Asia"), ("Africa", "Asia", "LAC")
SEXES, SECTORS = {"female": "women", "male": "men"}, ("rural", "urban")


@cache
def file(name):
    return pd.read_csv(DATA / f"menashe_oren/{name}.csv")


def column(name, value, **labels):
    rows = file(name)
    return rows.loc[(rows[list(labels)] == pd.Series(labels)).all(axis=1), value].to_numpy()


@cache
def solved(continent, period, sex, sector, moving):
    """The growth rate, the stable shares, and the observed people followed for 300 years."""
    labels = {"continent": continent, "period": period, "sex": sex, "sector": sector}
    S, f = column("derived_sector_rates", ["survival_ratio", "fertility_per_1000"], **labels).T
    (boys,) = column("periods", "males_per_100_females", continent=continent, period=period)
    net = column("derived_migration_rates", "net_migration_rate", **labels) if moving else 0 * S
    own = (boys if sex == "male" else 100) / (100 + boys)
    matrix = run_chapter("menashe_oren").namespace["leslie"](S, f, net, own)
    start = column("derived_age_shares", "percent_of_continent", **labels)
    path = np.array([np.linalg.matrix_power(matrix, step) @ start for step in range(61)])
    end = np.linalg.matrix_power(matrix, 400) @ start
    return ((matrix @ end).sum() / end.sum() - 1) / 5, end / end.sum(), path


def dashed(period):
    return period.replace("-", "–")


def panel(figure, title):
    axes = run_chapter("menashe_oren").figures[figure].axes
    (found,) = (each for each in axes if each.get_title("left") == title)
    return found


def key(figure):
    (legend,) = run_chapter("menashe_oren").figures[figure].legends
    return dict(zip((text.get_text() for text in legend.texts), legend.legend_handles, strict=True))


def curve(figure, title, entry):
    """The points of the one line that looks like this entry of the legend."""

    def look(line):
        return to_hex(line.get_color()), line.get_linestyle(), line.get_marker()

    wanted = look(key(figure)[entry])
    (line,) = (line for line in panel(figure, title).lines if look(line) == wanted)
    return line.get_xydata().T


def bars(figure, title, entry):
    colour = to_hex(key(figure)[entry].get_facecolor())
    found = [bar for bar in panel(figure, title).patches if to_hex(bar.get_facecolor()) == colour]
    return [bar.get_height() for bar in sorted(found, key=lambda bar: bar.get_x())]


def arriving(continent, period, sex, sector):
    labels = {"continent": continent, "period": period, "sex": sex, "sector": sector}
    return column(
        "derived_gross_rates", "in_migration_rate", fit="calibrated", at="period", **labels
    )


def test_half_the_migration_changes_all_that_depends_on_it():
    figures = {f"Figure A{number}" for number in (2, 3, 6, 7, 8)}
    tables = {f"Table {name}" for name in ("1", "A1", "A2", "A3", "M8", "M11", "M12")}
    assert_follows("menashe_oren", figures | tables)


STABLE = {f"Figure {name}" for name in (4, 5, 6, 7, 8, "A9")} | {"Chart M1", "Chart M2"}
LOADED = "net_rates *= migration_factor"


def edited(*edits, **parameters):
    """A run in which only the last cell fails, its message, and the exhibits that changed."""
    before, run = (
        run_chapter("menashe_oren"),
        run_chapter("menashe_oren", edits=edits, **parameters),
    )
    assert list(run.failures) == [-1], run.failures
    assert isinstance(run.failures[-1], AssertionError)
    assert not re.search(r"\bnan\b", "".join(run.said))
    changed = {k for k, old in before.figures.items() if plotted(old) != plotted(run.figures[k])}
    changed |= {k for k, old in before.tables.items() if old != run.tables.get(k)}
    return run, str(run.failures[-1]), changed


def adding(*lines):
    return LOADED, "\n".join([LOADED, *lines])


def test_africas_urban_fertility_changes_every_figure_that_depends_on_it():
    run, message, changed = edited(adding('gaps.loc[("Africa", "urban"), "tfr"] = 2.5'))
    assert {name for name in changed if not name.startswith("Table")} == STABLE | {"Figure A3"}
    assert {"Table A2", "Table M1", "Table M2", "Table M9"} <= changed
    assert "Table A3" not in changed and DISAGREEMENT not in message
    assert "Scenario" in run.figures["Figure 7"].get_suptitle()
    change = run.namespace["growth"] - run_chapter("menashe_oren").namespace["growth"]
    assert (change.loc["Africa"].xs("urban", level="sector") < 0).all(axis=None)
    assert (change.loc["Asia"] == 0).all(axis=None)


def test_the_other_inputs_reach_both_the_notebook_and_the_package():
    run, message, changed = edited(
        adding(
            'un["survival_ratio"] **= 0.8',
            'un["urban_share"] *= 0.9',
            'un.loc[un.eval("age == 10 and sex == \'female\'"), "fertility_per_1000"] = 5',
            'net_rates.loc["LAC"] = net_rates.loc["Asia"].to_numpy()',
            'given["Fertility rate"] *= 0.5',
        ),
        ("range(0, 305, 5)", "range(0, 55, 5)"),
        ("17 * tolerance", "5 * tolerance"),
        tolerance=0.01,
        period="2000-2014",
        fit="unweighted",
    )
    assert changed >= STABLE | {"Figure A1", "Figure A2", "Table A3", "Table A4"}
    assert DISAGREEMENT not in message
    assert run.namespace["growth"].count().sum() == 72 and len(run.figures["Figure 7"].axes) == 3
    assert run.figures["Chart M2"].axes[0].get_xlim() == (0, 50)
    assert any("Chart M2" in text and "2000–2014" in text for text in run.said)
    assert "Limit 0.05" in run.tables["Table M7"]
    assert any("Table M2" in text and "not your edited ones" in text for text in run.said)


def test_an_edit_to_the_model_changes_the_figures_and_is_explained():
    run, message, changed = edited(
        ("np.diag(5 * n)", "np.diag(5 * n[:-1], -1)"),
        ("((rural + urban) / 2)", "rural"),
    )
    assert changed >= STABLE | {"Figure A2", "Figure A3", "Table A3", "Table A4", "Table M1"}
    assert DISAGREEMENT in message and "Growth rates" in message and "Table A4" in message
    assert all("Scenario" in run.figures[name].get_suptitle() for name in STABLE)


def test_each_measure_is_checked_before_its_figure():
    run, message, _ = edited(
        ("return distance(*(", "return 0.5 * distance(*("),
        ("15 <= age < 65", "20 <= age < 65"),
        ("range(2000)", "range(20)"),
        ("years // 5", "years // 10"),
        ('sex_ratios = shares.xs("male"', 'sex_ratios = 2 * shares.xs("male"'),
    )
    assert re.findall(r"(?m)^- ([\w ]+): ", message) == [
        "Dependency ratios",
        "Distances between the sectors",
        "Sex ratios",
        "The percent urban when the runs stop",
        "The percent urban after 90 years",
    ]
    assert "Scenario" in run.figures["Figure 6"].get_suptitle()


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_continents_can_be_added_and_removed_and_migration_stopped():
    run, _, _ = edited(
        adding(
            'un = un.rename({"Asia": "Atlantis"}).drop("LAC").drop("1970-1984", level="period")',
            'gaps = gaps.rename({"Asia": "Atlantis"})',
            'net_rates = net_rates.rename({"Asia": "Atlantis"})',
        ),
        fit="literal",
        migration_factor=0,
    )
    assert len(run.namespace["effects"]) == 16 and (run.namespace["effects"] == 0).all(axis=None)
    titles = [axes.get_title("left") for axes in run.figures["Figure 8"].axes]
    assert titles == ["Africa", "Atlantis"] and len(run.figures["Figure 4"].axes) == 4


def test_only_latin_america_can_be_kept():
    run, message, _ = edited(
        adding('un, gaps = un.loc[["LAC"]], gaps.loc[["LAC"]]'), migration_factor=10
    )
    # So much migration leaves one of the stored fits without stable populations.
    assert "no result" in run.tables["Table M10"]
    assert DISAGREEMENT not in message and len(run.figures["Figure 4"].axes) == 3
    assert plotted(run.figures["Figure 7"])[1][0] == charts.NO_MIGRATION
    assert f"**Table M1.** {charts.NO_MIGRATION}" in run.said


def test_the_model_cells_stand_alone():
    names = {"np": np, "pd": pd}
    for cell in cells_of("menashe_oren", "code"):
        if "model" in tags(cell):
            exec(cell.source, names)
    # Half of the people are urban, and a gap of 0.4 moves the rate a fifth of the way to 1.
    rates = names["split"](pd.Series([0.9, 0]), 0.4, 0.5)
    assert_allclose(rates, [0.7 / 0.8, 0, 1.1 / 1.2, 0])
    growth, shares = names["stable"](np.array([[1.0, 4], [0.5, 0]]))
    assert_allclose([growth, *shares], [0.2, 0.8, 0.2])


@pytest.mark.parametrize("continent", CONTINENTS)
def test_figures_a2_a3_and_a8(continent):
    for period, sector in product(PERIODS, SECTORS):
        labels = {"continent": continent, "period": period, "sex": "female", "sector": sector}
        S, f = column("derived_sector_rates", ["survival_ratio", "fertility_per_1000"], **labels).T
        entry = f"{sector}, {dashed(period)}"
        assert_allclose(curve("Figure A2", continent, entry), [AGES[:-1], 100 * (1 - S[:-1])])
        assert_allclose(curve("Figure A3", continent, entry), [AGES[2:11], f[2:11]], rtol=1e-6)
    points, trend = (line.get_xydata() for line in panel("Figure A8", continent).lines)
    taken = column("derived_censuses", ["year", "percent_urban"], continent=continent)
    assert_allclose(points, taken)
    assert np.interp(taken[:, 0].mean(), *trend.T) == pytest.approx(taken[:, 1].mean())


def test_table_a4_lists_every_entry_by_age():
    run = run_chapter("menashe_oren")
    entries, given = run.data["Table A4"].set_index(["column", "row"]), run.namespace["given"]
    assert entries["ours"].sum() == pytest.approx(run.namespace["A"].sum())
    births = entries.loc["Births"].query("paper != ''")["paper"]
    assert list(births.index) == [str(age) for age in range(15, 50, 5)]
    assert_allclose(births.astype(float), given["Fertility rate"].loc[15:45], rtol=1e-4)
    net = entries.loc["Net migrants", "ours"].to_numpy()
    assert_allclose(net[:-1], 5 * given["Net migration rate"][:-1])


def test_chart_m3():
    title = "Rural women, Asia, 1970–1984"
    labels = {"continent": "Asia", "period": PERIODS[0], "sex": "female", "sector": "rural"}
    for entry, rates in {
        "Table A3": file("table_a3")["net_migration_rate"].to_numpy(),
        "calibrated": column("derived_migration_rates", "net_migration_rate", **labels),
        "literal": column("derived_literal_migration_rates", "net_migration_rate", **labels),
        "unweighted": column("derived_unweighted_migration_rates", "net_migration_rate", **labels),
    }.items():
        assert_allclose(curve("Chart M3", title, entry), [AGES[1:], 1000 * rates[1:]])


@pytest.mark.parametrize(("continent", "sector"), list(product(REFITTED, SECTORS)))
def test_figures_2_a1_a5_and_a7(continent, sector):
    for period in PERIODS:
        title = f"{continent}, {dashed(period)}"
        women, men = (arriving(continent, period, sex, sector) for sex in SEXES)
        expected = [AGES[1:], 500 * (women + men)]
        assert_allclose(curve("Figure 2", title, sector), expected)
        assert_allclose(curve("Figure A5", continent, f"{sector}, {dashed(period)}"), expected)
        assert_allclose(curve("Figure A7", continent, sector), [AGES[1:], men / women], rtol=1e-4)
        for sex, people in SEXES.items():
            labels = {"continent": continent, "period": period, "sex": sex, "sector": sector}
            net = column("derived_migration_rates", "net_migration_rate", **labels)
            assert_allclose(curve("Figure A1", title, f"{sector}, {people}"), [AGES, 1000 * net])
    assert panel("Figure A5", continent).get_yscale() == "log"


@pytest.mark.parametrize("continent", REFITTED)
def test_figures_3_and_a4(continent):
    def stored(standardisation, flow):
        labels = {"continent": continent, "standardisation": standardisation, "flow": flow}
        wanted = ["percent_urban", "rate", "standard_error"]
        return (column("derived_transition", wanted, fit="calibrated", **labels) * [1, 1e3, 1e3]).T

    bands = {to_hex(b.get_facecolor()[0]): b for b in panel("Figure 3", continent).collections}
    for flow in ("in", "out", "net"):
        urban, rate, error = stored("flat", flow)
        assert_allclose(curve("Figure 3", continent, flow), [urban, rate])
        x, y = bands[to_hex(key("Figure 3")[flow].get_color())].get_paths()[0].vertices.T
        assert_allclose([y[x == u].max() for u in urban], rate + 1.96 * error)
        assert_allclose([y[x == u].min() for u in urban], rate - 1.96 * error)
    for name in ["flat", "by continent", "five-year only"][: 2 + (continent == "Asia")]:
        x, y = curve("Figure A4", continent, name)
        assert_allclose([x[~np.isnan(y)], y[~np.isnan(y)]], stored(name, "net")[:2])


@pytest.mark.parametrize(("continent", "sector"), list(product(REFITTED, SECTORS)))
def test_figure_a6(continent, sector):
    ratios = []
    for sex in SEXES:
        labels = {"continent": continent, "destination": sector, "sex": sex}
        ages, people = column("derived_migrants", ["age", "percent"], **labels).T
        ratios.append(people.sum() / people[(ages >= 15) & (ages < 65)].sum() - 1)
    assert_allclose(bars("Figure A6", continent, f"to {sector} regions"), ratios)
    ticks = panel("Figure A6", continent).get_xticklabels()
    assert [tick.get_text() for tick in ticks] == list(SEXES.values())


@pytest.mark.parametrize(("figure", "sex"), [("Figure 4", "male"), ("Figure A9", "female")])
def test_figures_4_and_a9(figure, sex):
    def look(patch):
        return to_hex(patch.get_facecolor()) if patch.get_fill() else patch.get_linestyle()

    legend = key(figure)
    assert [look(legend[f"{s}, stable with migration"]) for s in SECTORS] == [RURAL, URBAN]
    assert (
        legend["observed"].get_linestyle(),
        legend["stable without migration"].get_linestyle(),
    ) == (
        "-",
        ":",
    )
    for continent, period in product(CONTINENTS, PERIODS):
        drawn = {}
        for patch in panel(figure, f"{continent}, {dashed(period)}").findobj(StepPatch):
            values, edges, _ = patch.get_data()
            assert_allclose(edges[:-1], AGES)
            if values.any():
                drawn[look(patch), np.sign(values.sum())] = np.abs(values) / 100
        for sector, side, colour in (("rural", 1, RURAL), ("urban", -1, URBAN)):
            _, without, path = solved(continent, period, sex, sector, False)
            assert_allclose(drawn.pop(("solid", side)), path[0] / path[0].sum(), atol=1e-4)
            assert_allclose(drawn.pop((":", side)), without, rtol=1e-6)
            if continent != "LAC":
                moving = solved(continent, period, sex, sector, True)[1]
                assert_allclose(drawn.pop((colour, side)), moving, rtol=1e-6)
        assert not drawn


@pytest.mark.parametrize(("continent", "sector"), list(product(REFITTED, SECTORS)))
def test_figures_5_6_7_and_chart_m1(continent, sector):
    # By run, period, sex and age.
    runs = [[[solved(continent, p, s, sector, m) for s in SEXES] for p in PERIODS] for m in (0, 1)]
    growth, shares = (np.array([[[r[i] for r in p] for p in m] for m in runs]) for i in (0, 1))
    for figure, values in {
        "Figure 5": shares[:, :, 1] / shares[:, :, 0],
        "Figure 6": 1 / shares[..., 3:13].sum(axis=-1) - 1,
        "Figure 7": 100 * growth,
    }.items():
        assert_allclose(curve(figure, continent, sector), values.reshape(2, -1), atol=1e-6)
        assert panel(figure, continent).get_xlabel().endswith("without migration")
    for i, people in enumerate(SEXES.values()):
        change = 100 * (shares[1, 1, i] - shares[0, 1, i])
        assert_allclose(
            curve("Chart M1", continent, f"{sector}, {people}"), [AGES, change], atol=1e-6
        )


@pytest.mark.parametrize("continent", CONTINENTS)
def test_figure_8_and_chart_m2(continent):
    def percent(period, moving, size):
        rural, urban = (
            sum(size(*solved(continent, period, sex, sector, moving)[1:]) for sex in SEXES)
            for sector in SECTORS
        )
        return 100 * urban / (rural + urban)

    def at_stop(stable, path):
        return next(p.sum() for p in path[2:] if np.abs(p / p.sum() - stable).sum() <= 0.001)

    start = [percent(period, False, lambda _, path: path[0].sum()) for period in PERIODS]
    assert_allclose(bars("Figure 8", continent, "observed"), start, atol=0.01)
    for entry, moving in (("without migration", False), ("with migration", True)):
        if moving and continent == "LAC":
            assert np.isnan(bars("Figure 8", continent, entry)).all()
            continue
        ends = [percent(period, moving, at_stop) for period in PERIODS]
        assert_allclose(bars("Figure 8", continent, entry), ends, atol=0.01)
        years, shares = curve("Chart M2", continent, entry)
        path = percent(PERIODS[1], moving, lambda _, path: path.sum(axis=1))
        assert_allclose(shares, path[(years / 5).astype(int)], atol=0.01)


def test_what_the_prose_says_in_words():
    names = run_chapter("menashe_oren").namespace
    states, inputs = names["states"], names["inputs"]
    effect = names["effects"]["Change in growth"].abs().unstack(["continent", "sector"])
    assert (effect["Asia", "rural"] / effect["Asia", "urban"]).between(0.45, 0.55).all()
    assert (effect["Africa"] / effect["Asia"]).max(axis=None) < 1 / 3
    assert (states.structure["with"] - states.structure["without"]).abs().max() < 0.01

    largest = names["effects"]["Change in dependency"].abs().idxmax()
    assert largest == ("Asia", "2000-2014", "female", "urban")
    between = names["between"].dropna()
    widening = (between["Dependency gap", "with"] / between["Dependency gap", "without"])["Asia"]
    assert widening.min() > 1 and widening["2000-2014", "female"] > 2
    assert (between["Distance", "with"] < between["Distance", "without"]).all()

    largest = names["changes"]["Age shares"]["Asia"].xs("urban", level="sector").abs().unstack()
    assert set(largest.idxmax(axis=1)) <= {15, 20}
    assert (names["children"].loc["Asia"] * [-1, 1] > 0).all(axis=None)

    gains = pd.DataFrame({name: t["with"] - t["without"] for name, t in names["rules"].items()})
    assert gains.loc["Asia"].min(axis=None) > 5 and gains.loc["Africa"].min(axis=None) < 0

    tension = states.distance("with", "observed").dropna().unstack("sector")
    exceptions = tension.index[tension["urban"] < tension["rural"]].droplevel("sex")
    assert set(exceptions) == {("Africa", "1970-1984")}
    youth = (states.structure["with"] - states.structure["observed"])["Africa"]["1985-1999"]
    falls = youth.xs("urban", level="sector").unstack("sex").cumsum().loc[10:20] < 0
    assert falls.to_dict("list") == {"female": [True] * 3, "male": [False, True, True]}
    assert (names["migration"].sex_ratios().loc["Africa"].loc[20:25] < 1).all(axis=None)
    assert np.ptp(names["ends"]["without"]["LAC"]) < 5
    first = names["gains"].xs("1970-1984", level="period").dropna()
    assert (first["Own mean"] > 2 * first["One mean"]).all()

    urban = inputs["net_migration_rate"].xs("urban", level="sector").unstack("age")
    assert (urban.loc["Asia"] > 0).all(axis=None) and (urban.loc["Africa", 30:50] < 0).all(
        axis=None
    )
    moved = names["migration"].migrants["percent"].unstack("sex").query("age > 0")
    extreme = np.log(moved["male"] / moved["female"]).abs().groupby("continent").mean()
    assert extreme["Asia"] > extreme["Africa"]
    fitted = names["migration"].censuses["interval"].dropna().index
    assert set(fitted) == set(censuses().query("continent != 'LAC'").itertuples(index=False))
    assert names["migration"].censuses["literal_weight_percent"]["Asia"]["China"].sum() > 50

    for setting in settings():
        women = inputs.loc[setting.continent, setting.period, "female"]
        births = (women["population"] * women["fertility_per_1000"]).groupby("age").sum()
        pooled = (births / women["population"].groupby("age").sum()).sum()
        assert 1 < pooled / national(setting, "female")[1].sum() < 1.07


def test_what_the_prose_says_of_the_samples_and_the_other_fits():
    names = run_chapter("menashe_oren").namespace
    asia = uncertainty.effects().loc["Asia"].groupby("measure")
    assert asia.min().min(axis=1)[["gap", "urban growth"]].min() > 0
    assert asia.max().max(axis=1)["rural growth"] < 0
    assert uncertainty.support()["changes_without"]["figure6.similar"] == ""
    assert names["migration"].censuses["percent_to_rural"]["Africa", "Togo", 2010] == 0

    changed, distances = names["changed"], names["distances"]
    assert changed["literal"].equals(changed["unweighted"])
    assert set(changed.query("literal").index) == {
        *("figure5.similar", "figure6.similar", "figure7.africa_unmoved", "figure8.africa_unmoved"),
        *("figure8.falls", "figure8.asia_reverses"),
        *("figure7.declines", "figure7.women_slower.asia_urban"),
    }
    assert names["concluded"]["calibrated"][changed["literal"]].all()
    assert (names["literal"]["with"] - names["literal"]["without"]).abs().idxmin() == "1985-1999"
    assert not changed.loc[["figure7.urban_gains", "figure6.asia_urban"]].any(axis=None)
    assert (distances["calibrated"] < distances["No migration"]).all()
    for fit in ("literal", "unweighted"):
        rows = uncertainty.intervals(fit).xs(("female", "distance"), level=("sex", "measure"))
        assert_allclose(rows["estimate"], distances[fit] - distances["No migration"], atol=1e-6)
        assert (rows.query("estimate > 0")["low"] < 0).all()

    assert set(names["lenient"]) == {
        *("figure2.rural_rises", "figure_a1.africa_men", "figure_a7", "figure_a7.africa_pattern")
    }
    for at, rises in (("period", True), ("mean", False)):
        arrivals = stored.gross_rates(at=at)["in_migration_rate"].xs("rural", level="sector")
        means = arrivals.groupby(["period", "continent"]).mean()
        assert ((means["2000-2014"] > means["1970-1984"]) == rises).all()
        assert means["2000-2014", "Africa"] < means["1985-1999", "Africa"]
    ratios = names["migration"].interval_ratios["ages 5 and over"]["Africa"].round(1)
    assert ratios[1] == 3.0 and ratios[3] != 1.6
    africa = names["migration"].interval_ratios.loc["Africa"].round(1)
    assert not ((africa.loc[1] == 3.0) & (africa.loc[3] == 1.6)).any()

    given, equal = (names["fertility_off"][name].dropna() for name in names["both"])
    assert (equal["without"] < given["without"] / 4).all()
    assert (equal["with"] > equal["without"]).all()
