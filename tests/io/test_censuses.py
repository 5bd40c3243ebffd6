import sys
from itertools import product

import pytest

from replication import InputError
from replication.io.censuses import read_australia, read_new_zealand

AGES = [*(f"{age:02}–{age + 4:02}" for age in range(0, 90, 5)), "90+"]
FLOWS = """census_year,rc13,rc13desc,sex,age_grp,ur5_rc13,count
2006,02,South Region,Male,05-09,01,00012
2006,01,North Region,Male,05-09,02,..C
2006,01,North Region,Male,05-09,01,900
2006,01,North Region,Male,05-09,,40
2006,01,North Region,Male,05-09,99,30
2013,02,South Region,Female,85–89,01,6
2013,02,South Region,Female,90+,01,9
"""


def new_zealand(folder, old="", new=""):
    regions = ("01,North Region", "02,South Region", "99,Outside")
    cells = product((2006, 2008, 2013), regions, AGES, ("Female", "Male"))
    rows = [f"{year},{region},{age},{sex},{region[:2]}" for year, region, age, sex in cells]
    texts = {"people": "\n".join(["year,rc13,rc13desc,age_grp,sex,count", *rows]), "flows": FLOWS}
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text.replace(old, new), encoding="cp1252")
    return read_new_zealand(folder / "people.csv", folder / "flows.csv")


def test_only_moves_between_two_known_regions_are_flows(tmp_path):
    found = new_zealand(tmp_path)
    assert found.regions == ("North", "South")
    assert found.flows[2006][1, 1].tolist() == [[0, 12], [2.5, 0]]
    assert found.flows[2006].sum() == 14.5 and found.flows[2013][17, 0, 0, 1] == 15
    assert found.people[2008][-2:, 0].tolist() == [[1, 2], [2, 4]]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("00012", "twelve", r"flows.csv, row 2, column 'count'"),
        ("05-09,01,00012", "06-09,01,00012", "row 2, column 'age'"),
        ("05-09,01,00012", "05-09,07,00012", "row 2: .* unknown"),
        ("Female,90+,01,9", "Female,85-89,01,9", "row 8: a second row"),
        ("2008,01", "2009,01", "no people in 2008"),
        ("2013,02,South Region,F", "2006,02,South Region,F", "two censuses"),
        ("ur5_rc13", "origin", "needs the columns"),
    ],
)
def test_a_faulty_table_is_refused(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        new_zealand(tmp_path, old, new)


def test_without_rdata_the_message_names_the_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "rdata", None)
    with pytest.raises(InputError, match="extra 'data'"):
        read_australia(tmp_path / "all.RData")


def test_a_missing_or_damaged_workspace_is_refused(tmp_path):
    pytest.importorskip("rdata")
    with pytest.raises(InputError, match="no such file"):
        read_australia(tmp_path / "all.RData")
    (tmp_path / "all.RData").write_text("year,Reg\n")
    with pytest.raises(InputError, match="not an R workspace"):
        read_australia(tmp_path / "all.RData")
