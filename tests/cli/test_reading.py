"""The commands' options of reading, and ``inspect``."""

import io

import pandas as pd
import pytest

from replication import read_table
from tests.io.support import CASES, ONE_SEX, TEXT, counts_of_the_ussr, says
from tests.support import path_of

pytestmark = ONE_SEX


def table(result):
    code, out, err = result
    assert code == 0, err
    return pd.read_csv(io.StringIO(out))


def words(text):
    return [" ".join(line.split()) for line in text.splitlines()]


@pytest.fixture
def files(tmp_path):
    """The Soviet table with its migration in a file of its own, as counts for five years."""
    people = counts_of_the_ussr()
    flows = people[["region", "age"]].set_axis(["origin", "age"], axis=1)
    flows["destination"] = flows["origin"].map({"urban": "rural", "rural": "urban"})
    flows["moved"] = 5 * people.pop("out_migrants")
    people.rename(columns={"population": "ERP"}).to_csv(tmp_path / "people.csv", index=False)
    flows.to_csv(tmp_path / "flows.html", index=False)
    mapped = ["--column", "population=ERP", "--column", "migrants=moved"]
    return [tmp_path / "people.csv", "--flows", tmp_path / "flows.html", "--flow-years", 5, *mapped]


@pytest.mark.parametrize(
    "command", ["stable", "project --years 10", "lifetable", "sweep --vary migration --grid 3"]
)
def test_every_command_takes_flows(run, files, command):
    command = [*command.split(), "--format", "csv"]
    pd.testing.assert_frame_equal(
        table(run(*command, *files)), table(run(*command, path_of("ussr")))
    )


def test_a_later_table_takes_the_flows_unless_it_has_its_own_migration(run, files, tmp_path):
    counts_of_the_ussr().assign(out_migrants=0).to_csv(still := tmp_path / "still.csv", index=False)
    project = ["project", "--years", 10, "--format", "csv"]
    for mine, usual in ((files[0], path_of("ussr")), (still, still)):
        pd.testing.assert_frame_equal(
            table(run(*project, *files, "--change", 5, mine)),
            table(run(*project, path_of("ussr"), "--change", 5, usual)),
        )


def test_a_report_never_overwrites_the_flows(run, files):
    code, _, err = run("report", *files, "--out", files[2])
    assert code == 2 and "input file" in err


def test_a_mapping_needs_both_sides(run):
    with pytest.raises(SystemExit, match="2"):
        run("stable", path_of("ussr"), "--column", "ERP")


def test_a_life_table_from_death_rates_alone(run, tmp_path):
    (path := tmp_path / "mx.csv").write_text("x,mx\n0,0\n10,0\n20,0.025\n")
    assert table(run("lifetable", path, "--format", "csv"))["years"].tolist() == [60]
    assert table(run("lifetable", path, "--full", "--format", "csv"))["ex"].tolist() == [60, 50, 40]


def test_a_life_table_needs_no_births_where_people_move(run, tmp_path):
    frame = pd.read_csv(path_of("ussr")).drop(columns=["population", "fertility_rate"])
    frame.to_csv(path := tmp_path / "moves.csv", index=False)
    code, out, err = run("lifetable", path)
    assert (code, out) == run("lifetable", path_of("ussr"))[:2]
    assert "If it grows by 2% a year" in err and "birth" not in err


def test_inspect_accounts_for_every_row_and_column(run, tmp_path):
    text = TEXT.replace("\n", ",1970\n").replace("outmigration_rate,1970", "Out-migration (%),year")
    (path := tmp_path / "mine.csv").write_text(f"Table 3\n\n{text}Total,,241721\nurban,TFR,,1.0\n")
    code, out, _ = run("inspect", path)
    assert code == 0
    assert {
        "Row 3 is the header of the rates form.",
        "4 fertility_rate fertility",
        "6 Out-migration (%) outmigration_rate per 100",
        "7 year unused",
        "Data: rows 4-33; decimal mark '.'.",
        "1 a title or a note Table 3",
        "empty, or part of a cell above row 2",
        "34 a total of other rows Total | 241721",
        "35 a note with numbers, and no age urban | TFR | 1.0",
        "urban 15 135,991",
        "all 30 241,719",
    } <= set(words(out))


def test_inspect_shows_flows_and_what_a_table_will_do_for(run, files):
    lines = words(run("inspect", *files)[1])
    moved = 5 * counts_of_the_ussr().query("region == 'rural'")["out_migrants"].sum()
    assert "4 moved migrants" in lines and f"rural 15 {moved:,.10g}" in lines
    assert "only `replicate lifetable`" in run("inspect", CASES / "textbook_headers.csv")[1]


def test_inspect_shows_the_columns_of_a_table_that_it_refuses(run, tmp_path):
    (path := tmp_path / "mine.csv").write_text(TEXT.replace("11712", "many"))
    code, out, err = run("inspect", path)
    assert code == 2 and "3 population population" in words(out) and "row 3" in err


@pytest.mark.parametrize("census", [[], ["--census-flows", "start"]])
def test_australia_from_2011_to_2016(run, outside, census):
    command = ["project", outside / "australia2011.csv", "--years", 5, "--format", "csv", *census]
    command += ["--flows", outside / "australia2011_flows.csv", "--flow-years", 5]
    later = table(run(*command)).query("year == 5")
    observed = pd.read_csv(outside / "australia2016_observed.csv")
    assert later["population"].sum() == pytest.approx(observed["population"].sum(), rel=0.015)

    start = pd.read_csv(outside / "australia2011.csv")
    parts = table(run(*command, "--components")).sum(numeric_only=True)
    change = parts["births"] - parts["deaths"] + parts["immigrants"] - parts["emigrants"]
    assert later["population"].sum() - start["population"].sum() == pytest.approx(change)
    assert parts["immigrants"] == pytest.approx(5 * start["immigrants"].sum())


@pytest.mark.parametrize(
    ("first", "later", "unit"), [("change", "base", 1000), ("base", "change", 1)]
)
def test_a_later_table_in_another_unit(run, first, later, unit):
    first, later = (CASES / f"units_{name}.csv" for name in (first, later))
    command = ["project", first, "--years", 40, "--components", "--format", "csv"]
    found = table(run(*command, "--change", 20, later))
    pd.testing.assert_frame_equal(found, table(run(*command)))
    assert found["immigrants"].tolist() == pytest.approx([180_000 / unit] * 2)
    assert found["end"].iloc[-1] * unit == pytest.approx(3_080_000, rel=5e-3)


@says("read as single persons", "immigrants were converted")
def test_derived_populations_keep_their_unit():
    first, later = (read_table(CASES / f"units_{name}.csv") for name in ("change", "base"))
    changed = first.only("all").project(40, {20: later.aggregate().uniregional()})
    pd.testing.assert_frame_equal(changed, first.project(40))


@pytest.mark.parametrize("census", [[], ["--flow-years", 20, "--census-flows", "end"]])
def test_a_later_table_s_population_leaves_the_migration_rates_alone(run, tmp_path, census):
    other = pd.read_csv(CASES / "change_otherpop.csv")[::-1]
    other.to_csv(later := tmp_path / "later.csv", index=False)
    command = ["project", CASES / "change_base.csv", "--flows", CASES / "change_flows.csv"]
    command += ["--years", 40, "--format", "csv", *census]
    pd.testing.assert_frame_equal(table(run(*command, "--change", 0, later)), table(run(*command)))
