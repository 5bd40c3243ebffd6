import numpy as np
import pytest

from replication.models import structure


def test_mean_and_median_age():
    people = np.array([1.0, 3, 4])
    assert structure.mean_age(people, 10) == pytest.approx((5 + 45 + 100) / 8)
    assert structure.median_age(people, 10) == pytest.approx(20)
    assert structure.median_age(np.array([2.0, 0, 6]), 10) == pytest.approx(20 + 10 / 3)


def test_dependency_needs_groups_that_begin_at_15_and_65():
    assert structure.dependency_ratios(np.ones(17), 5) == pytest.approx((0.3, 0.4))
    assert np.isnan(structure.dependency_ratios(np.ones(10), 5)).all()
    assert np.isnan(structure.dependency_ratios(np.ones(10), 10)).all()


def test_an_empty_population_has_no_ages():
    assert np.isnan(
        [structure.mean_age(np.zeros(3), 5), structure.median_age(np.zeros(3), 5)]
    ).all()


def test_summed_deviation_ignores_size():
    assert structure.summed_deviation(np.array([1, 1]), np.array([30, 10])) == pytest.approx(0.5)
