"""What Ledent's chapter draws and says, against the differential equations themselves."""

import re
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.linalg import expm

from replication import RogersModel, ledger
from replication.papers import ledent
from tests.chapters.curves import curves
from tests.chapters.running import run_chapter

COUNTRIES = {
    "USSR": (0.009, 0.010, 0.021, 0.016, 0.035, 0.011),
    "India": (0.020, 0.022, 0.005, 0.017, 0.007, 0.010),
}
DISAGREES = "the package disagree"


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


def people(rates, model, years):
    """The rural and urban populations, from 100 people."""
    u, r, m, m_u, o_r, o_u = rates
    o_r, o_u = (o_r, o_u) if model == "Rogers" else (m, 0)
    # The tiny entry keeps SciPy from its inexact shortcut for triangular matrices.
    matrix = np.array([[r - o_r, o_u + 1e-300], [o_r, u - o_u]])
    return (expm(np.multiply.outer(years, matrix)) @ [m_u, m]).T * 100 / (m + m_u)


def assert_charts_show(run, countries, horizon):
    for (country, rates), model in product(countries.items(), ("Rogers", "Keyfitz")):
        years, drawn = curves(run.figures["Chart L1"])[country, model]
        rural, urban = both = people(rates, model, years)
        shares = np.where(both.min(axis=0) > 0, 100 * urban / (rural + urban), np.nan)
        np.testing.assert_allclose(drawn, shares)
        for i, region in enumerate(("rural", "urban")):
            years, drawn = curves(run.figures["Chart L2"])[country, f"{region}, {model}"]
            assert (years[0], years[-1]) == (0, horizon)
            np.testing.assert_allclose(drawn, people(rates, model, years)[i])


def test_the_charts_solve_the_differential_equations(run):
    assert_charts_show(run, COUNTRIES, horizon=200)


def test_the_net_flow_is_urban_growth_less_natural_increase(run):
    for (country, year), flows in run.namespace["flows"].items():
        rates = COUNTRIES[country]
        rural, urban = people(rates, "Rogers", year + np.array([-1e-3, 0, 1e-3]))
        net = (urban[2] - urban[0]) / 2e-3 - rates[0] * urban[1]
        assert flows["Net flow"] == pytest.approx(net)
        assert flows["Net, % of rural"] == pytest.approx(100 * net / rural[1])


def test_the_annual_steps_are_the_packages(run):
    years, gaps = np.arange(201), []
    for (u, r, m, m_u, o_r, o_u), gross in product(COUNTRIES.values(), (False, True)):
        rates = (u, r, o_r, o_u) if gross else (u, r, m, 0)
        steps, smooth = (RogersModel(*rates, m / m_u, discrete=d).at(years) for d in (True, False))
        gaps.append(100 * np.abs(steps["urban_share"] - smooth["urban_share"]).max())
    assert run.namespace["gaps"] == pytest.approx(gaps)


def test_the_papers_figures_are_tables_with_a_curve_for_each_claim(run):
    for number in range(1, 7):
        assert run.tables[f"Figure {number}"].count("<img") == len(
            ledent.table_of_variation(number)
        )


def test_figures_5_and_6_both_say_that_the_populations_can_shrink(run):
    captions = [text.split("\n")[0] for text in run.said if text.startswith('<span id="figure-')]
    assert ["#ledent.shrinking" in caption for caption in captions] == [False] * 4 + [True] * 2


def test_the_details_of_table_1_lead_to_a_paragraph_on_each_cause(run):
    (table,) = (text for text in run.said if text.startswith('<span id="table-1">'))
    paragraphs = dict(re.findall(r'(?m)^<span id="(ledent\..+?)"></span>(.*)', "\n".join(run.said)))
    details = [paragraphs[name] for name in re.findall(r'href="#([^"]+)">Details', table)]
    for text, words in zip(details, ("square root", "minus sign", "3.103/4.113"), strict=True):
        assert words in text


def thousandths(low, high):
    # Round rates often fall on a boundary between regimes.
    return st.integers(low, high).map(lambda n: n / 1000)


@settings(max_examples=200, deadline=None, derandomize=True)
@given(
    thousandths(-6, 6),
    thousandths(-6, 12),
    thousandths(1, 6),
    st.just(0.0) | thousandths(0, 6),
    st.sampled_from([0.25, 0.5, 1.0, 1.3, 2.0]),
)
@example(0.020, 0.025, 0.005, 0.0, 0.25)  # r = u + m
@example(0.0, 0.005, 0.005, 0.0, 0.25)  # the same, with u = 0
@example(0.002, 0.009, 0.002, 0.0, 0.4)  # regime II
@example(0.005, -0.01, 0.01, 0.01, 0.2)  # x₁ = 0
def test_the_visible_model_agrees_with_the_package_in_every_regime(u, r, o_r, o_u, ratio):
    names, model = run_chapter("ledent").namespace, RogersModel(u, r, o_r, o_u, ratio, 100)
    matrix = names["rogers"](u, r, o_r, o_u)
    solution = names["solve"](matrix, 100 * np.array([1, ratio]) / (1 + ratio))
    theirs = ledent.table1({"": model}, {"": model}).iloc[:, 0]
    ours = pd.Series(names["long_run"](matrix, solution))[theirs.index]
    np.testing.assert_allclose(ours, theirs, rtol=1e-5, atol=1e-6)
    np.testing.assert_allclose(
        list(names["two_dates"](matrix, solution).values()),
        np.array([model.rural_turn, model.crossover], dtype=float),
        rtol=1e-5,
        atol=1e-5,
    )


def test_what_the_prose_says_in_words(run):
    dates, ranges, un = (run.namespace[key] for key in ("dates", "ranges", "un_1970"))
    crossover = dates.iloc[-1]
    assert 0 < crossover.USSR.Rogers < crossover.USSR.Keyfitz and crossover.India.max() < 0

    def fits(country, row):
        return ranges[country].Lowest[row] < un[country] < ranges[country].Highest[row]

    assert fits("India", "differences") and 0 < ranges.India.Lowest["rounded"] - un.India < 1
    assert fits("USSR", "differences") and fits("USSR", "rounded")

    mismatches = ledger("ledent").mismatches()
    harmless = [c for c in mismatches if c.finding in ("ledent.by-hand", "ledent.our-copy")]
    assert 2 * len(harmless) > len(mismatches)
    rows = [c.id for c in mismatches.select("figure2.*") if ".boundary." not in c.id]
    assert all(re.search("u_negative|u_zero", row) for row in rows)
    shrinking = RogersModel(0.002, -0.010, 0.035, 0.011, 0.021 / 0.016)
    assert shrinking.regime == "urbanizing" and shrinking.limits["rural"] == 0


def test_other_countries_and_another_horizon_are_no_disagreement():
    countries = {
        "Never empty": (0.010, 0.035, 0.005, 0.017, 0.007, 0.010),
        "Shrinking": (-0.004, -0.002, 0.05, 0.01, 0.035, 0.011),
        "Boundary": (0.009, 0.030, 0.021, 0.016, 0.021, 0),
        "Stationary": (0, 0, 0.02, 0.01, 0.02, 0.01),
        "Leaving": (0.01, 0.02, -0.002, -0.004, 0.004, 0.012),
    }
    run = edited(("symbols = [", f"countries = {countries}\nsymbols = ["), horizon=45)
    assert DISAGREES not in str(run.failures[-1])
    assert_charts_show(run, countries, horizon=45)
    assert "Leaving" in run.tables["Table 1"] and "USSR" not in run.tables["Table 1"]
    assert "Shrinking, 45" in run.tables["Table L1"] and "Boundary" in run.tables["Table L2"]
    leaving = run.namespace["table1"].Leaving
    assert leaving.Keyfitz.isna().all() and 0 < leaving.Rogers["α(∞), %"] < 100


def test_without_migration_the_countryside_takes_over_and_nothing_disagrees():
    run = edited(migration_factor=0)
    table1 = run.namespace["table1"]
    assert (table1.loc["α(∞), %"] == 0).all() and table1.loc["−t_D, years"].isna().all()
    assert DISAGREES not in str(run.failures[-1])


def test_an_edit_of_the_model_changes_the_results_and_the_last_cell_says_so():
    # The first edit is the second exercise, in which the countryside runs out of people.
    run = edited(
        ("[[r - m, 0], [m, u]]", "[[r, -m], [0, u + m]]"),
        ("[[r - o_r, o_u], [o_r, u - o_u]]", "[[r - o_r, 0], [o_r, u]]"),
    )
    assert run.namespace["table1"].USSR.Rogers["α(∞), %"] == 100
    assert "Scenario" in run.figures["Chart L1"].get_suptitle()
    for check in (DISAGREES, "The trajectories", "The long run", "The two dates"):
        assert check in str(run.failures[-1])
