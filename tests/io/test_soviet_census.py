import pytest

from replication import InputError
from replication.io.soviet_census import read_single_ages

# The ages add up to 5,050, and as many again are of unknown age.
LINES = ["# age, male, female, both", "", "Total 1 1 10,100", "0-4 1 1 10"]
LINES += [*(f"{age} 1 1 {age}" for age in range(100)), "100+ 1 1 100", "unknown 1 1 5,050"]


def census(folder, *replacements):
    text = "\n".join(LINES)
    for old, new in replacements:
        text = text.replace(old, new)
    path = folder / "urban.txt"
    path.write_text(text, encoding="utf-8")
    return path


@pytest.mark.parametrize(
    "labels", [(), (("100+", "100 лет и старше"), ("unknown", "возраст не указан"))]
)
def test_subtotals_are_skipped_and_unknown_ages_are_spread(tmp_path, labels):
    assert read_single_ages(census(tmp_path, *labels)).tolist() == list(range(0, 201, 2))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\n7 1 1 7", "\n7 1 1 seven", "row 12, column 'both'"),
        ("\n7 1 1 7", "\n7 1 7", "row 12: it needs an age"),
        ("\n7 1 1 7", "\n6 1 1 7", "row 12: a second row"),
        ("\n7 1 1 7", "", "no row for '7'"),
        ("\n7 1 1 7", "\n7 1 1 8", "do not add up"),
    ],
)
def test_a_faulty_census_is_refused(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read_single_ages(census(tmp_path, (old, new)))
