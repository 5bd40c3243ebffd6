"""What Ledent's chapter draws and says, against the differential equations themselves."""

import re
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import expm

from replication import InputError, RogersModel
from replication.papers import ledent
from replication.papers.ledent.inputs import printed
from tests.chapters.curves import curves
from tests.chapters.running import assert_follows, run_chapter

USSR = (0.009, 0.010, 0.021, 0.016, 0.035, 0.011)
INDIA = (0.020, 0.022, 0.005, 0.017, 0.007, 0.010)
COUNTRIES = {"USSR": USSR, "India": INDIA}
ROWS = {
    "USSR": '"USSR": (0.009, 0.010, 0.021, 0.016, 0.035, 0.011),',
    "India": '"India": (0.020, 0.022, 0.005, 0.017, 0.007, 0.010),',
}
FIGURES = [f"Figure {number}" for number in range(1, 7)]
DISAGREES = "the package disagree"

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.fixture(scope="module")
def run():
    return run_chapter("ledent")


def edited(*edits, **parameters):
    """A run in which only the last cell fails, and no missing value is shown as a number."""
    run = run_chapter("ledent", edits=edits, **parameters)
    assert list(run.failures) == [-1], run.failures
    assert isinstance(run.failures[-1], AssertionError)
    assert not re.search(r"\b(nan|inf|None)\b", re.sub(r'base64,[^"]+', "", " ".join(run.said)))
    return run


def with_countries(countries):
    rows = "".join(f"{name!r}: {rates}, " for name, rates in countries.items())
    return edited((ROWS["USSR"], ""), (ROWS["India"], rows))


def system(rates, kind):
    u, r, m, m_u, o_r, o_u = rates
    o_r, o_u = (o_r, o_u) if kind == "Rogers" else (m, 0)
    # The tiny entry keeps SciPy from its inexact shortcut for triangular matrices.
    return np.array([[r - o_r, o_u + 1e-300], [o_r, u - o_u]]), m / m_u


def people(matrix, ratio, years):
    """The rural and urban populations, from 100 people."""
    return (expm(np.multiply.outer(years, matrix)) @ [1, ratio]).T * 100 / (1 + ratio)


def assert_charts_show(run, countries, horizon=200, total=100):
    for (country, rates), kind in product(countries.items(), ("Rogers", "Keyfitz")):
        matrix, ratio = system(rates, kind)
        for i, region in enumerate(("rural", "urban")):
            years, drawn = curves(run.figures["Chart L1"])[country, f"{region}, {kind}"]
            assert (years[0], years[-1]) == (0, horizon)
            np.testing.assert_allclose(drawn, people(matrix, ratio, years)[i] * total / 100)

        years, drawn = curves(run.figures["Chart L2"])[country, kind]
        rural, urban = both = people(matrix, ratio, years)
        shares = np.where(both.min(axis=0) > 0, 100 * urban / (rural + urban), np.nan)
        np.testing.assert_allclose(drawn, shares)

        _, drawn = curves(run.figures["Chart L4"])[country, kind]
        steps = (np.linalg.matrix_power(np.eye(2) + matrix, t) for t in range(horizon + 1))
        rural, urban = np.array([step @ [1, ratio] for step in steps]).T
        gaps = 100 * urban / (rural + urban) - shares[years >= 0]
        np.testing.assert_allclose(drawn[np.isfinite(drawn)], gaps, atol=1e-9)

        u, r, m, *_ = rates
        rural, urban = people(matrix, ratio, np.array(3000))
        panel = run.figures["Chart L3"].axes[kind == "Rogers"]
        x = 100 * urban / (rural + urban) if kind == "Rogers" else (r - u) / m
        (label,) = (text for text in panel.texts if text.get_text() == country)
        assert label.xy == pytest.approx((x, 100 * ratio / (1 + ratio)))
        tips = [text.xy for text in panel.texts if text.xyann == label.xy]
        limit = x if kind == "Rogers" else 100 * m / max(r - u, m)
        assert tips == [pytest.approx((x, limit))]
        assert panel.get_xlim()[0] < x < panel.get_xlim()[1]


def test_the_charts_solve_the_differential_equations(run):
    assert set(run.figures) == {"Chart L1", "Chart L2", "Chart L3", "Chart L4"}
    assert_charts_show(run, COUNTRIES)


def test_the_papers_figures_are_tables_with_a_curve_for_each_claim(run):
    for number, name in enumerate(FIGURES, 1):
        assert run.tables[name].count("<img") == len(ledent.table_of_variation(number))


def thousandths(low, high):
    # Round rates often fall on a boundary between regimes.
    return st.integers(low, high).map(lambda n: n / 1000)


@settings(max_examples=300, deadline=None, derandomize=True)
@given(
    thousandths(-6, 6),
    thousandths(-6, 12),
    thousandths(1, 6),
    st.just(0.0) | thousandths(0, 6),
    st.sampled_from([0.25, 0.5, 1.0, 1.3, 2.0]),
)
def test_the_visible_model_agrees_with_the_package_in_every_regime(u, r, o_r, o_u, ratio):
    names, model = run_chapter("ledent").namespace, RogersModel(u, r, o_r, o_u, ratio, 100)
    matrix, start = names["rogers"](u, r, o_r, o_u), 100 * np.array([1, ratio]) / (1 + ratio)
    theirs = ledent.table1({"": model}, {"": model}).iloc[:, 0]
    ours = pd.Series(names["long_run"](matrix, start))[theirs.index]
    np.testing.assert_allclose(ours, theirs, atol=1e-8)
    np.testing.assert_allclose(
        list(names["milestones"](matrix, start).values()),
        np.array([model.rural_turn, model.crossover], dtype=float),
        atol=1e-6,
    )


def test_what_the_prose_says_in_words(run):
    flows, repaired, dates = (run.namespace[key] for key in ("flows", "repaired", "dates"))
    now, later, last = flows["USSR", "Net flow"]
    assert later < last < now
    crossover = dates.iloc[-1]
    assert 0 < crossover.USSR.Rogers < crossover.USSR.Keyfitz
    assert crossover.India.Rogers < crossover.India.Keyfitz < 0

    u, r, _, m_u, *_ = INDIA
    for _, (ratio, o_r, o_u, *_, year) in repaired.iloc[:, 1:].items():
        assert o_r / ratio - o_u == pytest.approx(m_u)
        assert RogersModel(u, r, m_u * ratio, 0, ratio).crossover < year < 0
    given_share, same, *higher = repaired.loc["α(∞), %"]
    assert same == pytest.approx(given_share) and given_share < min(higher) < max(higher) < 50
    share = run.namespace["un_share"]
    assert share / (100 - share) < repaired.loc["S(0)"].min()

    rows = [claim for claim in ledent.table_of_variation(2) if ".boundary." not in claim]
    differing = [row for row in rows if run.namespace["paper"][row].verdict != "exact"]
    assert differing and all(re.search("u_negative|u_zero", row) for row in differing)


def test_the_contrast_survives_the_rounding_of_the_printed_rates():
    for rates, signs in product(COUNTRIES.values(), product((-1, 1), repeat=6)):
        u, r, m, m_u, o_r, o_u = np.add(rates, 0.0005 * np.array(signs))
        assert RogersModel(u, r, m, 0, m / m_u).limits["urban_share"] == 1
        assert RogersModel(u, r, o_r, o_u, m / m_u).limits["urban_share"] < 0.8
        assert rates != USSR or RogersModel(u, r, o_r, o_u, m / m_u).rural_turn > 15


def test_half_the_migration_changes_all_but_the_general_figures():
    assert_follows("ledent", unchanged=[*FIGURES, "Table L4"])


def test_a_third_country_and_an_india_whose_cities_were_never_empty():
    countries = {
        "USSR": USSR,
        "India": (0.010, 0.035, *INDIA[2:]),
        "Brazil": (0.022, 0.028, 0.024, 0.019, 0.031, 0.006),
    }
    run = with_countries(countries)
    assert DISAGREES not in str(run.failures[-1])
    assert_charts_show(run, countries)
    assert "Brazil" in run.tables["Table 1"] and "Brazil" in run.tables["Table L3"]
    assert run.namespace["table1"].iloc[:2]["India"].isna().all(axis=None)
    assert any("A dash marks" in text for text in run.said)


def test_awkward_countries_in_place_of_the_papers():
    run = with_countries(
        {
            "Shrinking": (-0.004, -0.002, 0.05, 0.01, 0.035, 0.011),
            "Boundary": (0.009, 0.030, 0.021, 0.016, 0.021, 0),
            "Stationary": (0, 0, 0.02, 0.01, 0.02, 0.01),
            "Restless": (0.01, 0.02, 0.9, 0.7, 0.9, 0.8),
            "Rural": (0.002, 0.04, 1e-4, 0.03, 1e-4, 1e-4),
        }
    )
    assert DISAGREES not in str(run.failures[-1])
    shown = run.tables["Table 1"]
    assert "Boundary" in shown and "USSR" not in shown
    assert "Final urban ÷ rural, S" in shown and "| – |" in shown and "|  |" not in shown


def test_countries_that_the_package_lacks_are_no_disagreement():
    others = (
        '"Leaving": (0.01, 0.02, -0.002, -0.004, 0.004, 0.012),'
        '"Even": (0.01, 0.02, 0, 0, 0.01, 0.02),'
    )
    run = edited(
        (ROWS["India"], others),
        # With r = m the Soviet countryside ends at a finite size, which has a unit.
        ("0.009, 0.010, 0.021", "0.009, 0.021, 0.021"),
        ('rates.loc["m":"o_u"] *=', 'rates.loc["S0", "Even"] = 0.5\nrates.loc["m":"o_u"] *='),
    )
    assert DISAGREES not in str(run.failures[-1])
    table1 = run.namespace["table1"]
    assert table1.Leaving.Keyfitz.isna().all() and 0 < table1.Leaving.Rogers["α(∞), %"] < 100
    assert table1.Even.Keyfitz["α(∞), %"] == 0


def test_without_migration_the_more_fertile_countryside_takes_over():
    table1 = edited(migration_factor=0).namespace["table1"]
    assert (table1.loc["α(∞), %"] == 0).all() and table1.loc["−t_D, years"].isna().all()


def test_another_horizon_and_population_change_the_charts_and_no_claim():
    run = run_chapter("ledent", edits=(("p = 100 * np", "p = 1000 * np"),), horizon=45)
    assert run.failures == {}
    assert_charts_show(run, COUNTRIES, 45, total=1000)
    assert "| 45 |" in run.tables["Table L2"]
    assert run.figures["Chart L1"].axes[0].get_ylabel() == "People (1,000 in the base year)"


def test_an_edit_of_the_model_reaches_table_1_and_the_last_cell_says_so(run):
    changed = edited(("[[r - o_r, o_u], [o_r, u - o_u]]", "[[r - o_r, 0], [o_r, u]]"))
    assert (changed.namespace["table1"].loc["α(∞), %"] == 100).all()
    assert changed.tables["Table 1"] != run.tables["Table 1"]
    assert DISAGREES in str(changed.failures[-1])


def test_an_edit_of_the_dates_is_reported_and_makes_later_charts_scenarios():
    run = edited(("[0, 2 * u]", "[0, 3 * u]"), ("year(M[0])", "year(M[1])"))
    assert "The two dates: 5 of 8 values differ" in str(run.failures[-1])
    assert "Scenario" in run.figures["Chart L3"].get_suptitle()


@pytest.mark.parametrize(
    ("row", "value"), [("S0", np.inf), ("S0", -1), ("u", np.nan), ("o_u", -0.01)]
)
def test_rates_that_define_no_model_are_refused(row, value):
    rates = printed().rates.copy()
    rates.loc[row, "India"] = value
    with pytest.raises(InputError, match=f"India .*row '{row}'"):
        ledent.Inputs(rates)
