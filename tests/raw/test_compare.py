import pytest

from replication.raw.compare import Comparison, compare

TABLE = """place,year,fixed,significant
a,1970,12.340,0.5
b,1975,0.002,0.0123457
c,1980,,1.5e-17
d,1985,0.000,1.23457
"""


def against(old, new):
    assert TABLE.count(old) == 1
    return compare(TABLE.replace(old, new).encode(), TABLE.encode())


@pytest.mark.parametrize(
    ("old", "new", "tipped"),
    [
        ("12.340", "12.339", 1),
        ("0.000", "-0.000", 0),
        ("0.0123457", "0.0123456", 1),
        ("1.23457", "1.23458", 1),
        ("1.5e-17", "-3e-16", 0),
        ("0.5\n", "0.5\r\n", 0),
    ],
)
def test_noise_is_not_a_difference(old, new, tipped):
    assert against(old, new) == Comparison(None, tipped)


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("12.340", "12.342", "line 2, column fixed: '12.342' is stored, and '12.340' was rebuilt"),
        ("12.340", "12.3", "line 2, column fixed"),
        ("0.5\n", "0.50001\n", "line 2, column significant"),
        ("0.0123457", "0.0123467", "line 3, column significant"),
        ("1975", "1976", "line 3, column year"),
        ("b,", "B,", "line 3, column place"),
        (",,", ",0.000,", "line 4, column fixed"),
        ("0.002", "", "line 3, column fixed"),
        ("0.002", "nan", "line 3, column fixed"),
        ("0.002", "0,002", "line 3 has 5 cells"),
        ("fixed", "other", "columns"),
        (TABLE, "", "columns"),
        ("d,1985,0.000,1.23457\n", "", "3 rows are stored, and 4 were rebuilt"),
    ],
)
def test_a_real_difference_is_located(old, new, told):
    assert told in against(old, new).difference


def test_a_whole_column_cannot_shift_by_its_last_digit():
    shifted = compare(b"x\n1.1\n2.1\n3.1\n", b"x\n1.2\n2.2\n3.2\n")
    assert shifted.difference == "column x: 3 of 3 last digits have changed"
