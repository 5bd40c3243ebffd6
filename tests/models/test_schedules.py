from dataclasses import astuple, replace

import numpy as np
import pytest

from replication import ModelError, Notice, RogersCastro
from replication.models.schedules import WithRetirement
from tests.io.support import CASES

AGES = np.arange(2.5, 85, 5)


def test_the_peak_lies_where_its_formula_says():
    ages = np.arange(10, 40, 0.001)
    peak = ages[RogersCastro(a1=0).rates(ages).argmax()]
    assert peak == pytest.approx(20 + np.log(0.4 / 0.1) / 0.4, abs=0.001)


@pytest.mark.parametrize(
    "schedule",
    [
        RogersCastro(),
        RogersCastro(0.004, 0.07, 0.02, 0.15, 26, 0.25, 0.0005),
        RogersCastro(mu2=16, a2=0.3),
    ],
)
def test_a_fit_recovers_the_parameters(schedule):
    assert astuple(RogersCastro.fit(AGES, schedule.rates(AGES))) == pytest.approx(
        astuple(schedule), rel=1e-3
    )


def test_a_crude_rate_sets_the_level_and_keeps_the_shape():
    people = np.linspace(9, 1, len(AGES))
    rates = RogersCastro().with_crude_rate(0.012, AGES, people).rates(AGES)
    assert np.average(rates, weights=people) == pytest.approx(0.012)
    assert np.ptp(rates / RogersCastro().rates(AGES)) < 1e-12


@pytest.mark.parametrize("rates", [np.ones(3), np.zeros(17), -np.ones(17), np.full(17, np.nan)])
def test_unusable_rates_are_refused(rates):
    with pytest.raises(ModelError):
        RogersCastro.fit(AGES[: len(rates)], rates)


def test_a_poor_fit_says_where_it_misses_and_what_to_do():
    ages = np.arange(0.5, 85)
    rates = RogersCastro().rates(ages) + 0.015 * np.exp(-(((ages - 62.5) / 4) ** 2))
    with pytest.warns(Notice, match="poor.*age 62.5.*retirement=True"):
        fitted = RogersCastro.fit(ages, rates)
    errors = fitted.rates(ages) - rates
    assert fitted.quality == pytest.approx((1 - errors.var() / rates.var(), errors.min(), 62.5))
    assert replace(fitted, c=0).quality is None


def test_the_retirement_term_fits_the_second_peak():
    ages, rates = np.loadtxt(CASES / "retirement_peak.csv", delimiter=",", skiprows=1).T
    with pytest.warns(Notice, match="limit.*mu3 = 100.*not the age of the peak.*age 62") as caught:
        fitted = RogersCastro.fit(ages, rates, retirement=True)
    assert "too few" not in str(caught[0].message)
    assert fitted.quality.r_squared > 0.99
    np.testing.assert_allclose(fitted.rates(ages), rates, atol=0.001)
    doubled = fitted.with_crude_rate(2 * fitted.rates(ages).mean(), ages, np.ones_like(ages))
    np.testing.assert_allclose(doubled.rates(ages), 2 * fitted.rates(ages))


def test_a_fit_recovers_all_eleven_parameters():
    schedule, ages = WithRetirement(mu2=22, a3=0.02, alpha3=0.2, mu3=64, lambda3=0.4), np.arange(90)
    fitted = RogersCastro.fit(ages, schedule.rates(ages), retirement=True)
    assert astuple(fitted) == pytest.approx(astuple(schedule), rel=1e-3)


def test_any_parameter_at_its_limit_is_named():
    rates = RogersCastro(alpha1=0.9).rates(ages := np.arange(81))
    with pytest.warns(Notice, match=r"with alpha1 = 0.5\. Do not interpret these\.$"):
        RogersCastro.fit(ages, rates)
