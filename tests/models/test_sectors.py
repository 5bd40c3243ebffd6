import pytest
from hypothesis import given
from hypothesis import strategies as st

from replication.models import sectors


def test_the_gap_is_relative_to_the_mean():
    assert sectors.adjustment(6, 4) == pytest.approx(0.4)


@given(st.floats(0.5, 0.99), st.floats(0.01, 0.5), st.floats(0, 1))
def test_a_split_gives_back_its_urban_share(national, gap, share):
    rural, urban = sectors.split(national, gap, share)
    assert rural <= national <= urban < 1
    assert sectors.implied_urban_share(national, rural, urban) == pytest.approx(share, abs=1e-9)
