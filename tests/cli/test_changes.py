"""Rates that change during a projection, and conditions that choose the rows of each file."""

import io

import pandas as pd
import pytest

from replication import Notice, read_table
from tests.io.support import CASES

ABROAD, YEARS, FLOWS = (CASES / f"{n}.csv" for n in ("abroad_regions", "years", "abroad_flows"))
THREE = [CASES / "three_regions.csv", "--where", "region=North", "--where", "region=South"]


@pytest.fixture
def project(run):
    """The population after 60 years, and the notices."""

    def call(*arguments):
        code, out, err = run(
            "project", *arguments, "--years", 60, "--birth-share", 1, "--format", "csv"
        )
        assert code == 0, err
        return round(pd.read_csv(io.StringIO(out)).query("year == 60")["population"].sum()), err

    return call


def test_migration_abroad_stops_with_a_notice_of_how_to_continue_it(project, tmp_path):
    later, first = pd.read_csv(CASES / "abroad_later.csv"), pd.read_csv(ABROAD)

    def changed(table):
        table.to_csv(path := tmp_path / "later.csv", index=False)
        return project(ABROAD, "--flows", FLOWS, "--change", 20, path)

    total, err = changed(later)
    assert total == 3_000_344
    assert "stops in year 20" in err and "immigration or emigration. To continue it" in err
    assert "no column of emigration." in changed(later.join(first["immigrants"]))[1]
    assert changed(later.join(first[["immigrants", "emigrants"]])) == (3_442_342, "")
    assert changed(later.assign(immigrants=0, emigrants=0)) == (3_000_344, "")


def test_a_change_to_the_same_rates_gets_a_notice(project):
    total, err = project(YEARS, "--flows", FLOWS, "--where", "year=2020", "--change", 20, YEARS)
    assert total == 3_132_310
    assert "the same as those before" in err and "--change-where 20" in err


def test_both_notices_in_python_with_two_sexes():
    women = pd.read_csv(ABROAD).assign(sex="female", out_migrants=100)
    table = pd.concat([women, women.assign(sex="male", births=0)])
    first, closed = read_table(table), read_table(table.drop(columns="immigrants"))
    with pytest.warns(Notice, match="year 20 are the same"):
        first.project(40, {20: read_table(table[::-1])})
    with pytest.warns(Notice, match="stops in year 20.*no column of immigration"):
        first.components_of_change(40, {20: closed})


def test_each_file_has_its_own_conditions(project):
    flows = ["--flows", CASES / "years_flows.csv", "--flows-where", "year=2018"]
    change = ["--change", 20, YEARS, "--change-where", 20, "year=2040"]
    assert project(YEARS, "--where", "year=2020", *flows, *change) == (2_787_699, "")


def test_compare_takes_the_same_conditions_and_gives_the_same_notices(run):
    flows = ["--flows", CASES / "years_flows.csv", "--flows-where", "year=2018"]
    where = ["--where", "year=2020", "--where", "year=2002"]
    code, out, err = run("compare", YEARS, *where, *flows, "--years", 60, "--format", "csv")
    gross = pd.read_csv(io.StringIO(out)).query("year == 60 and method == 'gross'")
    assert code == 0 and round(gross["population"].sum()) == 3_132_310
    assert "'2002' in column 'year'" in err and "1.93 children per woman" in err


def test_later_flows_are_not_left_out_in_silence(project, tmp_path):
    flows = pd.read_csv(FLOWS)
    flows = pd.concat([flows.assign(year=2020), flows.assign(year=2040, migrants=0)])
    flows.to_csv(path := tmp_path / "flows.csv", index=False)
    change = ["--change", 20, YEARS, "--change-where", 20, "year=2040"]
    total, err = project(YEARS, "--where", "year=2020", "--flows", path, *change)
    assert total == 2_787_699 and "does not choose other flows" in err


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (["--flows", CASES / "years_flows.csv"], "own rows with --flows-where"),
        (["--change", 20, CASES / "years.csv", "--change-where", 20, "year=1"], "'2020', '2040'"),
        (["--change", 20, YEARS, "--change-where", 40, "year=2040"], "the year of a --change"),
        (["--change", 20, YEARS, "--change-where", 20, "yaer=2040"], "no such column"),
        (["--flows", FLOWS, "--flows-where", "year=2020"], "no such column"),
        (["--flows-where", "year=2018"], "Give one with --flows"),
    ],
)
def test_a_condition_that_cannot_apply_is_refused(run, more, words):
    code, _, err = run("project", YEARS, "--where", "year=2020", "--years", 60, *more)
    assert code == 2 and words in err


@pytest.mark.parametrize("command", ["lifetable", "inspect"])
def test_a_value_that_matches_nothing_is_named(run, command):
    err = run(command, *THREE[:3], "--where", "region=Suoth")[2]
    assert "'Suoth' in column 'region', but that matches no row" in err and "'South'" in err


def test_a_value_may_match_in_one_file_only(project):
    both = ["--where", "year=2020", "--where", "year=2018"]
    assert project(YEARS, "--flows", CASES / "years_flows.csv", *both) == (3_132_310, "")


def test_flows_of_a_region_that_where_left_out(run, project):
    flows = ["--flows", CASES / "three_regions_flows.csv"]
    code, _, err = run("stable", *THREE, *flows)
    assert code == 2 and "--where left 'West' out" in err and "spelling" not in err
    for end in ("origin", "destination"):
        flows += ["--where", f"{end}=North", "--where", f"{end}=South"]
    assert project(*THREE, *flows) == (3_132_310, "")


@pytest.mark.parametrize(
    ("columns", "code", "words"),
    [
        (["out_migrants"], 0, "--where left out 'West', so everyone who leaves"),
        ([f"migrants_to_{r}" for r in ("North", "South", "West")], 2, "--where left this region"),
    ],
)
def test_own_migration_to_a_region_that_where_left_out(run, tmp_path, columns, code, words):
    table = pd.read_csv(THREE[0]).assign(**dict.fromkeys(columns, 100))
    table.to_csv(path := tmp_path / "three.csv", index=False)
    found, _, err = run("stable", path, *THREE[1:])
    assert found == code and words in err
