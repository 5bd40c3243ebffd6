from pathlib import Path

import pytest

from replication import InputError, ledger
from tests.claims.toy import ROWS, toy


def test_every_claim_is_as_recorded():
    assert ledger().moved() == []


def test_expect_fails_on_another_tally_or_an_empty_pattern():
    with pytest.raises(AssertionError, match="expected"):
        ledger("schmidbauer").expect("isolated.*", exact=5)
    with pytest.raises(KeyError):
        ledger("schmidbauer").expect("nothing.*")


def test_a_register_gives_every_verdict_and_fills_the_discrepancies(tmp_path):
    claims = toy(tmp_path)[0].ledger
    assert [c.verdict for c in claims] == ["rounding", "explained", "exact", "differs", "exact"]
    assert [finding.text for finding in claims.findings] == ["We get 3.7.", "It reads 6."]
    assert claims.moved() == [] and not claims["south.triple"].result.readings


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("holds", "Holds", "row 6, column 'published'"),
        ("holds", "fails", "row 6, column 'published'"),
        ("holds", "1", "row 6, column 'published'"),
        ("2.46", "holds", "row 2, column 'published'"),
        ("2.46", "NaN", "row 2, column 'published'"),
        ("2.46", "", "row 2, column 'published'"),
        ("40.0,replicated", "40.0,Replicated", "row 4, column 'basis'"),
        ("rounding", "close", "row 2, column 'verdict'"),
        ("3.70200e+00", "about 3.7", "row 3, column 'recorded'"),
        ("south.double", "north.double", "row 4, column 'id'"),
        ("larger,Abs", "the larger,Abs", "row 6, column 'id'"),
        ("larger,Abs", "smaller,Abs", "row 6, column 'id': nothing computes"),
        ("Abstract", " ", "row 6, column 'where'"),
        ("Twice the north", "", "row 2, column 'what'"),
        ("double,south", "double,north", "row 4, column 'row'"),
        ("double,south", "twice,south", "row 4, column 'row': .* It has 'double', 'triple'"),
        ("double,south", "double,South", "row 4, column 'column': .* It has 'north', 'south'"),
        ("Table 1,Twice the south", "Table1,Twice the south", "row 4, column 'where'"),
        ("double,south", "double,", "row 4, column 'column'"),
        (",lost,", ",gone,", "row 5, column 'finding'"),
        ("older_id", "south.double", "row 6, column 'formerly'"),
        ("The south is larger", "The south, it says", "row 6, column 'formerly': more cells"),
        (ROWS.splitlines()[-1], "", "no row for the result 'larger'"),
    ],
)
def test_a_damaged_file_of_published_values_is_named(tmp_path, old, new, message):
    assert ROWS.count(old) == 1
    with pytest.raises(InputError, match=message):
        len(toy(tmp_path, ROWS.replace(old, new))[0].ledger)


def test_a_mismatch_without_its_value_says_what_to_record(tmp_path):
    (moved,) = toy(tmp_path, ROWS.replace("6.00000e+01", ""))[0].ledger.moved()
    assert "needs its value, 6.00000e+01, in the column 'recorded'" in moved


def test_every_released_id_still_names_one_claim():
    names = [name for claim in ledger() for name in (claim.id, *claim.formerly)]
    released = Path(__file__).with_name("released_ids.txt").read_text().split()
    assert len(names) == len(set(names)) and set(released) - set(names) == set()
    for claim in ledger():
        assert all(ledger()[name] is claim for name in claim.formerly)
