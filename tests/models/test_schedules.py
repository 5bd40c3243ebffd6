from dataclasses import astuple

import numpy as np
import pytest

from replication import ModelError, RogersCastro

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
