"""Ledent's functions on a user's rates, and what the rounding of his own leaves open."""

from itertools import product

import numpy as np
import pytest

from replication import InputError, Notice, RogersModel
from replication.papers import ledent
from replication.papers.ledent.inputs import printed

RATES = printed().rates


def changed(row, value):
    rates = RATES.astype(object)
    rates.loc[row, "India"] = value
    return rates


@pytest.mark.parametrize(
    ("rates", "message"),
    [
        (changed("S0", np.inf), "India .*row 'S0'"),
        (changed("S0", -1), "India .*row 'S0'"),
        (changed("u", np.nan), "India .*row 'u'"),
        (changed("r", "2%"), "India .*row 'r'"),
        (changed("o_u", -0.01), "India .*row 'o_u'"),
        (RATES.T, "need a number in row 'u'"),
        (RATES.India, "a column for each country"),
        (RATES[["India", "India"]], "'India' twice"),
    ],
)
def test_rates_that_define_no_model_are_refused(rates, message):
    with pytest.raises(InputError, match=message):
        ledent.Inputs(rates)


def test_a_rate_per_thousand_gets_a_notice():
    with pytest.warns(Notice, match="o_r is 7 in India"):
        ledent.Inputs(changed("o_r", 7))


def test_the_order_and_the_names_of_a_users_table_do_not_matter():
    own = ledent.Inputs(RATES.iloc[::-1, ::-1].rename(columns={"India": "Hind"}))
    np.testing.assert_array_equal(own.project([30]).Hind, printed().project([30]).India)


def test_a_country_needs_both_models():
    with pytest.raises(InputError, match="USSR has a model in `rogers`, but none"):
        ledent.table1({}, printed().rogers)


def test_matched_models_start_with_the_same_net_migration():
    matched = ledent.match_net_migration(printed().keyfitz["India"], printed().rogers["India"])
    inflows = {rate: model.at(0)["net_inmigration"] for rate, model in matched.items()}
    assert inflows == pytest.approx({"o_r": 0.017, "o_u": 0.017})


@pytest.mark.parametrize("country", RATES)
def test_the_ranges_are_those_of_true_rates_that_would_be_printed_so(country):
    given, errors = RATES[country], np.linspace(-0.000499, 0.000499, 41)
    percent, o_r, o_u = np.meshgrid(np.arange(15, 65, 0.05), given.o_r + errors, given.o_u + errors)
    ratio = percent / (100 - percent)
    urban_in, rural_in = o_r / ratio, o_u * ratio
    net_rates = {
        "rounded": (o_r - rural_in, urban_in - o_u),
        "differences": (o_r.round(3) - rural_in.round(3), urban_in.round(3) - o_u.round(3)),
    }
    for row, (m, m_u) in net_rates.items():
        fitting = percent[(abs(m - given.m) < 0.0005) & (abs(m_u - given.m_u) < 0.0005)]
        ends = ledent.rounding_ranges()[country].loc[row]
        assert [fitting.min(), fitting.max()] == pytest.approx(list(ends), abs=0.1)


@pytest.mark.parametrize("country", RATES)
def test_the_contrast_survives_the_rounding_of_the_printed_rates(country):
    given, limits = RATES[country][["u", "r", "m", "m_u", "o_r", "o_u"]].to_numpy(), []
    for errors in product((-0.0005, 0.0005), repeat=6):
        u, r, m, m_u, o_r, o_u = given + errors
        assert RogersModel(u, r, m, 0, m / m_u).limits["urban_share"] == 1
        gross = RogersModel(u, r, o_r, o_u, m / m_u)
        assert country != "USSR" or gross.rural_turn > 15
        limits.append(100 * gross.at(5000)["urban_share"])
    ends = ledent.rounding_ranges()[country].loc["long run"]
    assert [min(limits), max(limits)] == pytest.approx(list(ends))
