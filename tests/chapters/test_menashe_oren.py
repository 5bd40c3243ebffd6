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
from replication.papers import menashe_oren
from replication.papers.menashe_oren.estimation import uncertainty
from replication.papers.menashe_oren.inputs import censuses, national, settings
from replication.paths import DATA
from tests.chapters.running import plotted, run_chapter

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


def test_every_input_reaches_both_the_notebook_and_the_package():
    run, message, changed = edited(
        adding(
            'un["survival_ratio"] **= 0.8',
            'un["urban_share"] *= 0.9',
            'given["Fertility rate"] *= 0.5',
            # The first and the third exercise, as they are worded.
            'gaps.loc[(continent, "urban"), "tfr"] = gaps.loc[(continent, "rural"), "tfr"]',
            "mine = migration.rates.in_migration_rate - migration.rates.out_migration_rate",
            "net_rates = mine.combine_first(net_rates)",
            'net_rates.loc["LAC"] = net_rates.loc["Asia"].to_numpy()',
        ),
        tolerance=0.01,
        continent="Africa",
        period="2000-2014",
        fit="untuned",
    )
    names = run.namespace
    assert changed >= STABLE | {"Figure 2", "Figure A1", "Figure A2", "Table A3", "Table A4"}
    assert "Table M3" not in changed and DISAGREEMENT not in message
    assert "Scenario" in run.figures["Figure 7"].get_suptitle()
    assert names["growth"].count().sum() == 72 and len(run.figures["Figure 7"].axes) == 3
    assert any(
        "Chart M1" in text and "Africa at the rates of 2000–2014" in text for text in run.said
    )
    assert names["effects"]["low"].isna().all()
    assert_allclose(names["apart"], names["effects"].loc[("Africa", "distance"), :"with"])
    gains = 100 * (names["growth"]["with"] - names["growth"]["without"])
    assert_allclose(names["gains"], gains["Africa", :, "female", "urban"])


def test_edits_to_the_model_change_the_results_and_are_explained():
    run, message, changed = edited(
        # The second exercise, as it is worded.
        ("np.diag(5 * n)", "np.diag(5 * n[:-1], -1)"),
        ("sum(c[ages >= 65])", "sum(c[ages >= 70])"),
    )
    assert changed >= STABLE | {"Table A4", "Table M1", "Table M2"} and DISAGREEMENT in message
    assert re.findall(r"(?m)^- ([\w ]+): ", message) == [f"Figure {n}" for n in range(4, 9)]
    assert "And 2 more" in message
    assert all("Scenario" in run.figures[name].get_suptitle() for name in STABLE - {"Chart M1"})
    assert run.namespace["r_with"] == pytest.approx(
        run_chapter("menashe_oren").namespace["r_ageing"]
    )
    effects = run.namespace["effects"]
    assert effects["change"]["Asia", "urban growth"].round(2) == 0.48
    assert effects["low"].isna().all()


def test_continents_can_be_added_and_removed_and_migration_stopped():
    run, message, _ = edited(
        adding(
            'un = un.rename({"Asia": "Atlantis"}).drop("LAC").drop("1970-1984", level="period")',
            'gaps = gaps.rename({"Asia": "Atlantis"})',
            'net_rates = net_rates.rename({"Asia": "Atlantis"})',
        ),
        continent="Atlantis",
        fit="literal",
        migration_factor=0,
    )
    effects = run.namespace["effects"]
    assert DISAGREEMENT not in message and (effects["change"] == 0).all()
    assert (effects.loc["Africa", ["low", "high"]] == 0).all(axis=None)
    titles = [axes.get_title("left") for axes in run.figures["Figure 8"].axes]
    assert titles == ["Africa", "Atlantis"] and len(run.figures["Figure 4"].axes) == 4


def test_chart_m1_follows_one_steps_migrants():
    labels = {"continent": "Asia", "period": PERIODS[1], "sex": "female", "sector": "urban"}
    stable = solved(*labels.values(), False)[1]
    arriving = (
        stable * column("derived_migration_rates", "net_migration_rate", **labels) * (AGES < 80)
    )
    entry = "the migrants and their descendants"
    assert_allclose(
        curve("Chart M1", "On arrival", entry)[1], 100 * arriving / arriving.sum(), 1e-5
    )
    late = curve("Chart M1", "After 100 years", entry)[1] / 100
    assert abs(late - stable).sum() < abs(arriving / arriving.sum() - stable).sum() / 30
    assert curve("Chart M1", "After 25 years", entry)[1].argmax() == arriving.argmax() + 5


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
    assert entries["ours"].sum() == pytest.approx(run.namespace["A_given"].sum())
    births = entries.loc["Births"].query("paper != ''")["paper"]
    assert list(births.index) == [str(age) for age in range(15, 50, 5)]
    assert_allclose(births.astype(float), given["Fertility rate"].loc[15:45], rtol=1e-4)
    net = entries.loc["Net migrants", "ours"].to_numpy()
    assert_allclose(net[:-1], 5 * given["Net migration rate"][:-1])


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
def test_figures_5_6_and_7(continent, sector):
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
    states, inputs, shares = names["states"], names["inputs"], names["shares"]
    effect = (states.growth["with"] - states.growth["without"]).abs()["Asia"].unstack("sector")
    assert (effect["rural"] / effect["urban"]).between(0.45, 0.55).all()
    assert names["r_with"] > 2 * names["r_without"] > 0
    assert (shares["with"] - shares["without"]).abs().max() < 0.01
    assert names["effects"].notna().all(axis=None)
    assert (names["effects"]["change"][:, "distance"] < 0).all()

    # The waves partly cancel: their marks, one by one, add up to far more than the net effect.
    wave, marks = names["newcomers"], 0
    for _ in range(40):
        marks += names["distance"](wave, wave.sum() * names["c_without"])
        wave = names["A_without"] @ wave / (1 + 5 * names["r_without"])
    assert marks > 2 * names["distance"](names["c_with"], names["c_without"])

    gains = pd.DataFrame({name: t["with"] - t["without"] for name, t in names["rules"].items()})
    assert gains.loc["Asia"].min(axis=None) > 5 and gains.loc["Africa"].min(axis=None) < 0
    youth = (shares["with"] - shares["observed"])["Africa"]["1985-1999"]
    falls = youth.xs("urban", level="sector").unstack("sex").cumsum().loc[10:20] < 0
    assert falls.to_dict("list") == {"female": [True] * 3, "male": [False, True, True]}
    children = names["paper"]["figure5.children"].result
    assert not children.readings["With ages 0–4 as at birth"].holds

    urban = inputs["net_migration_rate"].xs("urban", level="sector").unstack("age")
    assert urban.loc["Asia"].min(axis=None) > 0 > urban.loc["Africa", 30:50].max(axis=None)
    assert (names["migration"].in_migration()["urban"].unstack().idxmax(axis=1) == 20).all()
    for setting in settings():
        women = inputs.loc[setting.continent, setting.period, "female"]
        births = (women["population"] * women["fertility_per_1000"]).groupby("age").sum()
        pooled = (births / women["population"].groupby("age").sum()).sum()
        assert 1 < pooled / national(setting, "female")[1].sum() < 1.07

    apart = names["effects"].loc["Asia", "distance"]
    assert names["apart"]["without"] < apart["without"] / 4
    assert names["apart"]["with"] > names["apart"]["without"]
    assert names["r_without"] < names["r_ageing"] < names["r_with"]
    assert names["gains"].is_monotonic_decreasing


def test_what_the_prose_says_of_the_censuses_and_their_samples():
    names = run_chapter("menashe_oren").namespace
    asia = uncertainty.effects().loc["Asia"].groupby("measure")
    assert asia.min().min(axis=1)["urban growth"] > 0 > asia.max().max(axis=1)["rural growth"]
    assert uncertainty.support()["changes_without"]["figure6.similar"] == ""
    untuned = menashe_oren.stable_states(menashe_oren.continent_inputs("untuned"))
    assert 9 < menashe_oren.conclusions(untuned)["figure7.africa_unmoved"].measure < 10

    fitted = names["migration"].censuses.dropna(subset="interval")
    assert set(fitted.index) == set(censuses().query("continent != 'LAC'").itertuples(index=False))
    to_rural = fitted["percent_to_rural"]
    assert to_rural["Africa", "Togo", 2010] == 0 and np.isnan(to_rural["Asia", "Thailand", 1970])
    ratios = names["migration"].interval_ratios["ages 5 and over"]["Africa"].round(1)
    assert ratios[1] == 3.0 and ratios[3] != 1.6

    found = menashe_oren.migration_statements(names["migration"], names["inputs"])
    lenient = [
        claim
        for claim, result in found.items()
        if any(not other.holds for other in getattr(result, "readings", {}).values())
    ]
    assert len(lenient) == 4 and all("weak test" in names["paper"][c].note for c in lenient)
