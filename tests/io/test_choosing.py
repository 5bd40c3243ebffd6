"""Choosing rows and columns, and tables that begin late or end in empty rows."""

import io

import numpy as np
import pandas as pd
import pytest

from replication import InputError, Notice, read_mortality, read_table
from tests.io.support import CASES, ONE_SEX, assert_same, no_notice, says

pytestmark = ONE_SEX


TWO = pd.read_csv(CASES / "two.csv")
FLOWS = pd.read_csv(CASES / "flows_orig_dest.csv")
YEARS = pd.concat([TWO.assign(Year=2019, deaths=2 * TWO["deaths"]), TWO.assign(Year=2020)])
SCENARIOS = pd.concat([FLOWS.assign(case="low", flow=1), FLOWS.assign(case="High")])


@says("no rows for age")
def test_each_condition_applies_to_the_table_that_has_its_column():
    found = read_table(YEARS, flows=SCENARIOS, where={"year": 2020.0, "case": "high"})
    assert_same(found, read_table(TWO, flows=FLOWS))


def test_several_values_of_one_column_and_several_columns(run, tmp_path):
    YEARS.to_csv(path := tmp_path / "years.csv", index=False)
    both = ["--where", "region=North", "--where", "region=South"]
    assert run("lifetable", path, "--where", "Year=2020", *both) == run(
        "lifetable", CASES / "two.csv"
    )
    assert read_mortality(YEARS, where={"Year": 2019, "region": ["South"]}).regions == ("South",)
    assert "not chosen by --where  rows 2-37" in run("inspect", path, "--where", "Year=2020")[1]


@pytest.mark.parametrize("order", [["region", "age", "Year"], ["Year", "region", "age"]])
def test_labels_that_stand_on_their_first_row_only(order):
    table = YEARS.sort_values(order).astype({"Year": object})
    for name in ("region", "Year"):
        table[name] = table[name].mask(table[name] == table[name].shift())
    found = read_mortality(table, where={"Year": 2020})
    np.testing.assert_array_equal(found.death, read_mortality(TWO).death)


def test_the_other_rows_may_hold_anything():
    others = pd.DataFrame(
        {"Year": 2018, "age": ["total", "x", "0-4"], "population": ["5", "1", ":"]}
    )
    with no_notice():
        read_mortality(pd.concat([others, YEARS]), where={"Year": 2020})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "'Year', which has the values '2019', '2020'. Choose one, as in --where Year=2019"),
        ({"where": {"Year": 2020}, "flows": SCENARIOS}, "'low', 'High'.* --where case=low"),
        ({"where": {"Year": 2021}}, "no row with '2021'. The values are '2019', '2020'"),
        ({"where": {"Jahr": 2020}}, "column 'Jahr': there is no such column for --where"),
        ({"where": "Year=2020"}, "where maps headers to values"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*without the numbers")
def test_refusals_list_the_values(options, message):
    with pytest.raises(InputError, match=message):
        read_table(YEARS.assign(spare=np.arange(len(YEARS))).iloc[:, ::-1], **options)


@says("without the numbers")
def test_one_of_two_columns_with_the_same_header():
    path = CASES / "side_by_side.csv"
    with pytest.raises(InputError, match="--column 'death_rate=mx#2' for the second"):
        read_mortality(path)
    for number, rate in ((1, 0.0014), (2, 0.001)):
        assert read_mortality(path, columns={"death_rate": f"mx#{number}"}).death[0, 0] == rate
    with pytest.raises(InputError, match="not here: 'mx#3'"):
        read_mortality(path, columns={"death_rate": "mx#3"})


def test_inspect_knows_flows_under_any_of_their_names(run, tmp_path):
    path = CASES / "flows_orig_dest.csv"
    own = tmp_path / "own.csv"
    own.write_text("Moves in 2020\nvon;nach;age;flow\nNorth;South;0-4;10\n")
    for arguments in ([path], [own, "--column", "origin=von", "--column", "destination=nach"]):
        code, out, _ = run("inspect", *arguments)
        assert code == 0 and "header of a table of flows" in out
    assert "this is a table of flows" in run("stable", path)[2]


@pytest.mark.parametrize(
    ("table", "flows", "topic"),
    [
        (CASES / "sex12.csv", None, "sex codes"),
        (TWO, CASES / "flows_suppressed.csv", "suppressed cells"),
        (TWO.drop(columns="births"), None, "separate files"),
        (TWO.pivot(index="region", columns="age", values="population"), None, "wide layouts"),
    ],
)
def test_refusals_point_to_the_tutorial(table, flows, topic):
    with pytest.raises(InputError, match=f"'Your own data', has a pandas recipe for .*{topic}"):
        read_table(table, flows=flows)


def test_a_life_table_from_age_65(run):
    whole = read_mortality(TWO).full_life_table().loc["North"]
    code, out, err = run("lifetable", CASES / "from65.csv", "--full", "--format", "csv")
    assert code == 0 and "begins at age 65" in err
    np.testing.assert_allclose(pd.read_csv(io.StringIO(out))["ex"], whole.loc[65:, "ex"])
    assert "Life expectancy at age 65" in run("lifetable", CASES / "from65.csv")[1]
    assert "Only a life table" in run("stable", CASES / "from65.csv")[2]


def test_a_life_table_is_closed_below_empty_ages():
    with pytest.warns(Notice, match="open group from age 102"):
        found = read_mortality(CASES / "empty_top.csv")
    expected = read_mortality(pd.read_csv(CASES / "empty_top.csv")[:-1])
    pd.testing.assert_frame_equal(found.full_life_table(), expected.full_life_table())


@pytest.mark.parametrize(
    ("people", "deaths", "rates"),
    [
        ([10, 4, 0, 1, 0], [3, 2, 0, 1, 0], [0.3, 0.6]),
        ([10, 4, 2, 0, 0], [3, 2, 0, 0, 0], [0.3, 1 / 3]),
        ([10, 4, 2, 1, 1], [3, 2, 1, 1, 0], [0.3, 0.5, 0.5, 0.5]),
        ([10, 4, 2, ".", "."], [3, 2, 1, ".", "."], [0.3, 0.5, 0.5]),
    ],
)
@says("begins at age", "the highest ages have no")
def test_the_open_group_takes_in_everyone_older(people, deaths, rates):
    table = pd.DataFrame({"age": range(100, 105), "population": people, "deaths": deaths})
    np.testing.assert_allclose(read_mortality(table).death[:, 0], rates)


@says("begins at age", "the highest ages have no")
def test_each_sex_is_closed_at_its_own_age():
    rates = {"female": [0.4, 0.5, 0.7, 0.9, "."], "male": [0.5, 0.8, 0, ".", "."]}
    table = pd.DataFrame(rates, pd.Index([106, 107, 108, 109, "110+"], name="Age"))
    found = read_mortality(table.melt(var_name="sex", value_name="mx", ignore_index=False))
    assert found.ages == (106, 107, 108, 109)
    men = read_mortality(pd.DataFrame({"age": [106, 107], "mx": [0.5, 0.8]}))
    assert found.life_expectancy()["male"].item() == pytest.approx(men.life_expectancy().item())


@pytest.mark.parametrize(("people", "deaths"), [(".", 5), (0, 500), (500, ".")])
@says("begins at age")
def test_a_last_row_with_only_one_of_its_counts_is_not_empty(people, deaths):
    table = {"age": [75, 80, 85], "population": [900, 700, people], "deaths": [40, 60, deaths]}
    with pytest.raises(InputError, match="row 4"):
        read_mortality(pd.DataFrame(table))


@says("begins at age")
def test_a_hole_at_a_younger_age_is_still_refused():
    with pytest.raises(InputError, match=r"row 3, column 'mx': the value is missing"):
        read_mortality(pd.DataFrame({"age": [60, 65, 70], "mx": [0.01, ".", 0.1]}))


@says("begins at age", "have no people")
def test_one_region_s_blank_top_ages_are_read_like_zeros():
    full = pd.DataFrame({"age": [90, 95, 100], "population": [90, 30, 8], "deaths": [20, 10, 4]})
    short = full.assign(population=[50, 10, "."], deaths=[15, 4, "."])
    found = read_mortality(pd.concat([full.assign(region="a"), short.assign(region="b")]))
    np.testing.assert_allclose(found.death.T, [[2 / 9, 1 / 3, 0.5], [0.3, 0.4, 0.5]])


@says("begins at age")
def test_missing_deaths_of_many_old_people_are_not_taken_as_zero():
    table = {"age": [80, 85, 90], "population": [900, 700, 500], "deaths": [60, 90, "."]}
    with pytest.raises(InputError, match="row 4, column 'deaths': the value is missing"):
        read_mortality(pd.DataFrame(table))


def test_a_date_chooses_rows():
    dated = YEARS.assign(Year=pd.to_datetime(YEARS["Year"].astype(str), format="%Y"))
    found = read_mortality(dated, where={"Year": pd.Timestamp(2020, 1, 1)})
    np.testing.assert_array_equal(found.death, read_mortality(TWO).death)


def test_a_condition_may_concern_only_a_later_table(run, tmp_path):
    YEARS.to_csv(years := tmp_path / "years.csv", index=False)
    command = ["project", CASES / "two.csv", "--flows", CASES / "flows_orig_dest.csv", "--years", 5]
    changed = [*command, "--change", 0, years, "--where"]
    assert run(*changed, "year=2020")[:2] == (0, run(*command)[1])
    assert run(*changed, "year=2019")[1] != run(*command)[1]


def test_inspect_says_what_is_enough_for_a_life_table(run, tmp_path):
    code, out, _ = run("inspect", CASES / "from65.csv")
    assert code == 0 and "Without the youngest ages, only `replicate lifetable`" in out
    code, out, err = run("inspect", CASES / "two.csv")
    assert code == 2 and "`replicate lifetable` can use" in out and "out_migrants" in err
    TWO.assign(deaths=-1).to_csv(bad := tmp_path / "bad.csv", index=False)
    assert "can use" not in run("inspect", bad)[1]
