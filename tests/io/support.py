"""Tables and comparisons that the tests of reading share."""

import contextlib
import re
import warnings
from pathlib import Path

import numpy as np
import pytest

from replication import Notice, read_table
from tests.support import frame_of, path_of

CASES = Path(__file__).parent / "cases"
TEXT = path_of("ussr").read_text()
HEADER, *ROWS = TEXT.splitlines()
RATES = ["fertility_rate", "death_rate", "outmigration_rate"]
# Every table of one sex gets this notice, which test_plausibility.py asserts.
_BIRTHS = ".*every birth was counted as joining"
ONE_SEX = pytest.mark.filterwarnings(f"ignore:{_BIRTHS}")


def assert_same(found, expected):
    assert sorted(found.regions) == sorted(expected.regions)
    order = [found.regions.index(name) for name in expected.regions]
    np.testing.assert_allclose(found.counts[..., order], expected.counts)
    matrix = expected.matrix()
    np.testing.assert_allclose(found.matrix().loc[matrix.index, matrix.columns], matrix, rtol=1e-10)


def counts_of_the_ussr():
    rates = frame_of("ussr")
    counts = rates.assign(**{rate: rates[rate] * rates["population"] for rate in RATES})
    return counts.set_axis(
        ["region", "age", "population", "births", "deaths", "out_migrants"], axis=1
    )


@contextlib.contextmanager
def no_notice():
    with warnings.catch_warnings():
        warnings.simplefilter("error", Notice)
        warnings.filterwarnings("ignore", _BIRTHS)
        yield


@contextlib.contextmanager
def says(*patterns):
    """Around a block or a test: each of these notices is given, and any other is passed on."""
    with pytest.warns(Notice, match="|".join(patterns)) as caught:
        yield
    for pattern in patterns:
        assert any(re.search(pattern, str(notice.message)) for notice in caught), pattern


def notices(source, read=read_table, **options):
    """All that is said while a table is read."""
    with warnings.catch_warnings(record=True, action="always", category=Notice) as caught:
        read(source, **options)
    return " ".join(str(notice.message) for notice in caught)
