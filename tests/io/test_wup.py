import openpyxl
import pytest

from replication.errors import InputError
from replication.io import wup

HEADER = ["Index", "Region, subregion, country or area", "Note", "Country\ncode", 1950, 1955]
ROWS = [[1, "WORLD", "", 900, 30, 32], [2, "Atlantis", "a", 4, 5, 7.5]]


def workbook(folder, rows=ROWS, header=HEADER, file="F02"):
    path = folder / "wup.xlsx"
    book = openpyxl.Workbook()
    for row in [[f"POP/DB/WUP/Rev.2018/1/{file}"], [], header, *rows]:
        book.active.append(row)
    book.save(path)
    return path


def test_places_are_rows_and_years_are_columns(tmp_path):
    table = wup.read_percent_urban(workbook(tmp_path))
    assert table.loc[(900, "WORLD"), 1955] == 32
    assert wup.countries(table).to_dict("index") == {(4, "Atlantis"): {1950: 5, 1955: 7.5}}


def test_a_country_belongs_to_the_last_heading_above_it(tmp_path):
    places = [("WORLD", 900), ("East", 910), ("Mu", 8), ("West", 5500), ("Atlantis", 4)]
    rows = [[1, name, "", code, 5, 6] for name, code in places]
    assert wup.subregions(wup.read_percent_urban(workbook(tmp_path, rows))) == {
        8: "East",
        4: "West",
    }


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"file": "F03"}, "this is file F03, and not F02"),
        ({"header": HEADER[:3]}, "no column 'Country code'"),
        ({"header": [*HEADER[:5], 1950]}, "row 3: it needs names, and each year once"),
        ({"rows": [*ROWS, ROWS[1]]}, "row 6: a second row for the code 4"),
        ({"rows": [[1, "Mu", "", 8, 5, 101]]}, "row 4, column 1955: 101.0 is not a number from"),
        ({"rows": [[1, "Mu", "", 8, "…", 1]]}, "row 4, column 1950: '…' is not a number"),
    ],
)
def test_a_wrong_table_is_refused(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        wup.read_percent_urban(workbook(tmp_path, **change))


def test_a_missing_or_damaged_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="cannot read it"):
        wup.read_percent_urban(tmp_path / "wup.xls")
    (tmp_path / "wup.xls").write_text("code,1950\n4,5\n")
    with pytest.raises(InputError, match="not a readable workbook"):
        wup.read_percent_urban(tmp_path / "wup.xls")


def test_the_published_countries_sum_to_the_world(outside):
    urban = wup.read_urban_population(outside / "WUP2018-F03-Urban_Population.xls")
    percent = wup.read_percent_urban(outside / "WUP2018-F02-Proportion_Urban.xls")
    assert percent.index.equals(urban.index) and list(percent) == list(range(1950, 2051, 5))
    assert wup.countries(urban).sum().tolist() == pytest.approx(urban.loc[900, "WORLD"].tolist())
