import numpy as np
import pytest

from replication import ModelError
from replication import migration_measures as measures


def test_movers_count_for_half_the_interval():
    assert measures.rate_from_person_years(900, 100, 100, 5) == pytest.approx(100 / 5000)
    with pytest.raises(ModelError):
        measures.rate_from_person_years(0, 0, 0, 5)


def test_flat_standardisation():
    assert [measures.flat_five_year(10, years) for years in (1, 2.5, 5)] == [50, 20, 10]


def test_migrants_ratios():
    assert measures.migrant_dependency_ratio(np.ones(17)) == pytest.approx(0.7)
    np.testing.assert_allclose(
        measures.migrant_sex_ratio(np.array([8, 1]), np.array([10, 0])), [0.8, np.nan]
    )


def test_under_five_estimate():
    rate = measures.under_five_rate(np.array([-100, -300]), np.array([0.75, 0.25]), 0.5, 1000)
    assert rate == pytest.approx(0.5 * -150 / 10_000)
