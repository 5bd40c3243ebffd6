"""Notices of results that no human population has, and of what was assumed."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest

from replication import Notice, read_mortality, read_table
from replication.analysis.nesting import find_sum
from replication.analysis.plausibility import Implausible, check_mortality
from tests.io.support import CASES, notices
from tests.support import path_of

TWO = pd.read_csv(CASES / "two.csv")
NORTH = TWO.query("region == 'North'")


@pytest.mark.parametrize(
    ("source", "read", "words"),
    [
        (CASES / "agecodes.csv", read_table, "at birth is 22.35 years.*codes"),
        (CASES / "cut64_starts.csv", read_table, "at birth is 134.8. years.*stop before"),
        (CASES / "lt_Ex_radix1.csv", read_mortality, "is 243.2. years.*'dx' divided by 'Ex'"),
        (NORTH.assign(population=NORTH["population"] * 1e5), read_table, r"is \d{3},\d{3}.*unit"),
        (NORTH.assign(births=NORTH["births"] * 15), read_table, "fertility is 12.5 children"),
        (NORTH.assign(births=NORTH["births"] / 1000), read_table, "is 0.000832 children"),
        (NORTH.replace({"deaths": {1138: 300}}), read_mortality, "open group, from 85, is 23.71"),
        (NORTH[13:].assign(deaths=NORTH["deaths"] / 10), read_mortality, "at age 65 is"),
    ],
)
def test_an_impossible_result_is_named_with_its_likely_causes(source, read, words):
    assert re.search(f"IMPLAUSIBLE RESULT.*{words}", notices(source, read))


def test_the_region_at_fault_is_named():
    table = TWO.assign(population=TWO["population"] * np.where(TWO["region"] == "South", 1000, 1))
    with pytest.warns(Implausible, match="life expectancy in 'South' at birth"):
        read_mortality(table)


@pytest.mark.parametrize("name", ["ussr", "germany", "turkey", "rural_asia"])
def test_the_papers_tables_are_plausible(name):
    assert "IMPLAUSIBLE" not in notices(path_of(name))


def test_the_un_s_death_rates_are_plausible(outside):
    death = pd.read_csv(outside / "wpp2019_mx_women.csv")
    death = death.pivot(index="age", columns=["country_code", "period"], values="mx")
    with warnings.catch_warnings(record=True, action="always") as caught:
        check_mortality("", list(map(str, death)), death.index, death.to_numpy(), "auto", "")
    assert not caught


@pytest.mark.parametrize("command", ["stable", "lifetable", "project --years 5", "inspect"])
def test_every_command_warns_and_goes_on(run, command):
    code, out, err = run(*command.split(), CASES / "cut64_starts.csv")
    assert code == 0 and "IMPLAUSIBLE RESULT" in err
    assert ("IMPLAUSIBLE RESULT" in out) == (command == "inspect")


def test_the_report_opens_with_the_warning(run, tmp_path):
    run("report", CASES / "cut64_starts.csv", "--out", page := tmp_path / "page.html")
    assert '</h1>\n<p class="alert" role="alert">IMPLAUSIBLE RESULT' in page.read_text()


@pytest.mark.parametrize("sex", [None, 2, "Mujeres", "both", "female", "male"])
def test_a_table_of_one_sex_or_none_says_how_births_were_counted(sex):
    table = pd.read_csv(CASES / "no_sex_asfr.csv").assign(**{"sex": sex} if sex else {})
    assert f"give --birth-share {0.512 if sex == 'male' else 0.488}" in notices(table)
    # An ASFR is per woman, so it cannot be meant for both sexes together.
    assert bool(notices(table, birth_share=1)) == (sex == "both")


def test_rates_per_woman_in_a_table_of_both_sexes():
    with pytest.warns(
        Notice, match="implies 4.10 children per woman.*0.488, which makes that 2.00"
    ):
        read_table(CASES / "per_woman.csv")
    found = read_table(CASES / "per_woman.csv", birth_share=0.488).stable()
    assert found.growth_factor == pytest.approx(0.9915, abs=1e-4)


@pytest.mark.parametrize(
    ("title", "population", "fertility", "stays"),
    [
        ("", "population", "births per 1000 women", True),
        ("", "men and women", "Geburten je 1000 Frauen", True),
        ("Fertility is per 1000 women", "population", "fertility per 1000", True),
        ("", "women", "births per 1000 women", False),
        ("", "population", "daughters per 1000 women", False),
        ("", "population", "fertility per 1000", False),
    ],
)
def test_a_share_of_one_does_not_silence_rates_per_woman(
    tmp_path, title, population, fertility, stays
):
    rows = pd.read_csv(CASES / "per_woman.csv").drop(columns="sex")
    text = rows.to_csv(index=False, header=["age", population, "death_rate", fertility])
    (path := tmp_path / "mine.csv").write_text(f"{title}\n{text}")
    columns = {"population": population, "fertility per 1000": fertility}
    assert ("--birth-share 1" not in notices(path, columns=columns)) == stays
    assert ("4.10 children" in notices(path, columns=columns, birth_share=1)) == stays


def test_the_probabilities_form_says_so_too():
    assert "every birth was counted" in notices(path_of("germany"))


def test_births_by_the_childs_sex():
    table = pd.read_csv(CASES / "births_by_child_sex.csv")
    table.loc[table["sex"] == "male", "births"] *= 3
    boys = table.query("sex == 'male'")["births"].sum()
    assert f"{boys:,} births, or 75% of the column" in notices(table)
    assert "--births-by-child-sex" in notices(table)
    assert notices(table, births_by_child_sex=True) == ""
    summed = table.assign(births=4 * table["births"] * (table["sex"] == "female"))
    pd.testing.assert_frame_equal(
        read_table(table, births_by_child_sex=True).matrix(), read_table(summed).matrix()
    )
    assert "was ignored" in notices(NORTH, births_by_child_sex=True)


def test_a_region_that_is_the_sum_of_two_others():
    table = pd.read_csv(CASES / "nested.csv")
    with pytest.warns(Notice, match="'Mainland' has as many .* as 'North', 'South' together"):
        read_mortality(table)
    assert notices(table.query("region != 'Mainland'"), read_mortality) == ""


@pytest.mark.parametrize(
    ("regions", "parts"), [(9, [0, 3, 7]), (40, [1, 8, 20, 33]), (400, [6, 7, 8, 9, 10])]
)
def test_sums_are_found_among_any_number_of_regions(regions, parts):
    random = np.random.default_rng(regions)
    people = random.uniform(700, 1300, (36, regions)) * random.uniform(1, 3, regions)
    assert find_sum(people) is None
    people[:, 5] = (1.004 * people[:, parts].sum(axis=1)).round()
    assert find_sum(people) == (5, parts)
