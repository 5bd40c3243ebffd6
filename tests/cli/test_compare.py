import io
import json

import pandas as pd
import pytest

from replication import Notice, read_table
from replication.paths import DATA
from tests.support import frame_of, path_of

USSR = (path_of("ussr"), "--open-age", "rogers")


def test_the_text_gives_people_shares_and_the_nation(run):
    code, out, err = run("compare", *USSR, "--years", 30)
    rows = [line.split() for line in out.splitlines()]
    assert code == 0 and "net_numbers" not in err
    assert ["region", "gross", "net_rates", "net_numbers", "none"] in rows
    assert ["urban", "73.4", "81.3", "79.1", "50.4"] in rows
    name, total, more, percent = rows[-3]
    assert (name, total[:5], more[:3], percent) == ("net_rates", "350,6", "+37", "+11.81")


def test_csv_and_json_with_two_sexes_flows_and_migration_abroad(run):
    people, flows = DATA / "invented/people.csv", DATA / "invented/flows.csv"
    command = ("compare", people, "--column", "population=ERP", "--flows", flows, "--years", 10)
    command += ("--flow-years", 5, "--census-flows", "end", "--format")
    found = pd.read_csv(io.StringIO(run(*command, "csv")[1]))
    assert list(found) == ["year", "method", "region", "population"] and len(found) == 3 * 4 * 3
    pd.testing.assert_frame_equal(pd.DataFrame(json.loads(run(*command, "json")[1])), found)
    with pytest.warns(Notice):
        options = {"flows": flows, "flow_years": 5, "census_flows": "end"}
        runs = read_table(people, columns={"population": "ERP"}, **options).compare(10)
    for year, method, region, count in found.itertuples(index=False):
        assert count == pytest.approx(runs.loc[method].loc[year, region].sum())


def test_negative_people_are_named(run):
    code, _, err = run("compare", *USSR, "--years", 60)
    assert code == 0 and "first gives negative people in 'rural' (year " in err


def test_one_region_whose_name_stays_text(run, tmp_path):
    frame_of("ussr").iloc[:15, :-1].assign(region="=1+1").to_csv(tmp_path / "one.csv", index=False)
    code, out, err = run("compare", tmp_path / "one.csv", "--years", 5, "--format", "csv")
    assert code == 0 and "the methods cannot differ" in err and "5,none,'=1+1," in out


@pytest.mark.parametrize(
    ("name", "years", "reason"),
    [("turkey", 30, "counts form"), ("rural_asia", 30, "counts form"), ("ussr", 7, "multiple")],
)
def test_refusals(run, name, years, reason):
    code, out, err = run("compare", path_of(name), "--years", years)
    assert (code, out) == (2, "") and reason in err
