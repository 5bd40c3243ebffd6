"""No column of numbers, and no bracket of a header, is passed over without a word."""

import numpy as np
import pandas as pd
import pytest

from replication import InputError, Notice, example, read_table
from tests.io.support import CASES, ONE_SEX, TEXT, assert_same, counts_of_the_ussr, no_notice, says
from tests.support import frame_of

pytestmark = [ONE_SEX, pytest.mark.filterwarnings("ignore:.*(turned into counts a year|newborns)")]


def renamed(frame, old, new, factor=1):
    return frame.assign(**{old: frame[old] * factor}).rename(columns={old: new})


@says("survive to the open age group")
def test_the_table_with_a_period_in_a_header():
    with pytest.warns(Notice, match="5 years"):
        years = read_table(CASES / "period_in_header.csv").life_expectancy()
    assert years.loc["country", "country"] == pytest.approx(47.9, abs=0.05)


@pytest.mark.parametrize(
    ("suffix", "factor"),
    [
        (" (5 years)", 5),
        (" [five-year total]", 5),
        (" per 10 years", 10),
        ("_5y", 5),
        (" (over 2.5 yrs)", 2.5),
        (" (6 months)", 0.5),
        (" per month", 1 / 12),
        (" (quarterly)", 1 / 4),
        (" (decennial)", 10),
        (" (per step)", 5),
        (" (2011-2016, 5 years)", 5),
        (" (5-year average)", 1),
        (" (annual average 2010-2014)", 1),
        (" (2000)", 1),
        (" (2010/11)", 1),
        (" 2020", 1),
        (" (number of persons)", 1),
        (" (1 July 2010 to 30 June 2011)", 1),
        (" (2011-06-30)", 1),
        (" (THS)", 1e-3),
        (" (mn)", 1e-6),
        (" (hundreds)", 1e-2),
        (" (x10)", 1e-1),
        (" ('000)", 1e-3),
        (" (10,000s)", 1e-4),
        (" (in millions)", 1e-6),
        (" (1,000,000s)", 1e-6),
        (" (thousands, 5 years)", 5e-3),
    ],
)
def test_a_period_or_a_multiple_is_applied(suffix, factor, recwarn):
    counts = counts_of_the_ussr()
    assert_same(read_table(renamed(counts, "deaths", f"deaths{suffix}", factor)), example("ussr"))
    assert not any("not understood" in str(notice.message) for notice in recwarn)
    if suffix.startswith((" (", " [", " per")):
        moving = counts.pop("out_migrants") * factor
        for region in ("urban", "rural"):
            counts[f"migrants_to_{region}{suffix}"] = moving.where(counts["region"] != region)
        assert_same(read_table(counts), example("ussr"))


@pytest.mark.parametrize(
    ("column", "header"),
    [
        ("deaths", "deaths (2010-2014)"),
        ("deaths", "deaths 2010-15"),
        ("deaths", "deaths (1 Jul 2011 - 30 Jun 2016)"),
        ("deaths", "deaths (July 1, 2011 to June 30, 2016)"),
        ("deaths", "deaths (01.01.2011-31.12.2015)"),
        ("deaths", "deaths (mid-2011 to mid-2016)"),
        ("deaths", "deaths (2018, 2019, 2020)"),
        ("deaths", "deaths (2018+2019)"),
        ("deaths", "deaths (since 2015)"),
        ("deaths", "deaths (Jan-Jun)"),
        ("deaths", "deaths (Q1)"),
        ("deaths", "deaths (tens of thousands)"),
        ("deaths", "deaths (10 thousand)"),
        ("deaths", "deaths (x 2)"),
        ("deaths", "deaths (several years)"),
        ("deaths", "deaths (per fortnight)"),
        ("deaths", "deaths (5 Jahre)"),
        ("deaths", "deaths (Tsd.)"),
        ("deaths", "deaths (100)"),
        ("deaths", "deaths (5-year total of annual counts)"),
        ("population", "population (%)"),
        ("death_rate", "death_rate (5 years)"),
        ("death_rate", "death_rate (monthly)"),
        ("death_rate", "death_rate (per 500)"),
        ("death_rate", "death_rate (log)"),
        ("death_rate", "death_rate (millions)"),
        ("migration_probability", "migration_probability (per year)"),
    ],
)
def test_an_unclear_unit_is_refused(column, header):
    frame = next(
        f for f in (counts_of_the_ussr(), frame_of("ussr"), frame_of("germany")) if column in f
    )
    with pytest.raises(InputError, match=r"row 1, column .*the unit is unclear"):
        read_table(renamed(frame, column, header))


def test_the_user_can_say_what_an_unclear_header_means():
    frame = renamed(counts_of_the_ussr(), "deaths", "deaths (2010-2014)", 5)
    found = read_table(frame, columns={"deaths (5 years)": "deaths (2010-2014)"})
    assert_same(found, example("ussr"))


@pytest.mark.parametrize(
    ("suffix", "factor"),
    [
        (" (per 10)", 10),
        (" (x100)", 100),
        (" per 100k", 1e5),
        (" (per 1,000 person-years)", 1e3),
        (" (per 1000 women aged 15-49)", 1e3),
        (" (per year)", 1),
        (" (per resident per yr, 30 June)", 1),
        (" (2010-2015)", 1),
        (" (‰)", 1e3),
    ],
)
def test_the_units_of_rates(suffix, factor):
    frame = renamed(frame_of("ussr"), "death_rate", f"death_rate{suffix}", factor)
    with no_notice():
        assert_same(read_table(frame), example("ussr"))


def test_words_that_are_not_understood_get_a_notice():
    with pytest.warns(Notice, match="'provisional' in the header 'deaths .provisional.'"):
        found = read_table(renamed(counts_of_the_ussr(), "deaths", "deaths (provisional)"))
    assert_same(found, example("ussr"))


def test_brackets_in_the_name_of_a_destination():
    frame = frame_of("ussr").replace("urban", "Congo (Kinshasa)")
    moving = frame.pop("outmigration_rate") * 1000
    for region in frame["region"].unique():
        frame[f"migration_to_{region} (per 1000)"] = moving.where(frame["region"] != region)
    with no_notice():
        np.testing.assert_allclose(read_table(frame).matrix(), example("ussr").matrix())


def test_a_period_in_the_row_of_units(read):
    header, rows = (
        renamed(counts_of_the_ussr(), "deaths", "deaths", 5).to_csv(index=False).split("\n", 1)
    )
    assert_same(read(f"{header}\n,years,,,5 years,\n{rows}"), example("ussr"))


@pytest.mark.parametrize("title", ["Rates per 1,000", "Migrants over five years", "In thousands"])
def test_a_unit_in_a_title_gets_a_notice(read, title):
    with pytest.warns(Notice, match="row 1 seems to state a unit"):
        read(f"{title}\n{TEXT}")


@pytest.mark.parametrize("title", ["Women by 5-year age group, 2000", "Table 100: USSR, 1970-1975"])
def test_a_plain_title_gets_none(read, title):
    with no_notice():
        read(f"{title}\n{TEXT}")


def test_counts_in_one_multiple_keep_the_tables_unit():
    counts = counts_of_the_ussr()
    millions = counts.rename(columns={name: f"{name} (millions)" for name in counts.columns[2:]})
    assert_same(read_table(millions), example("ussr"))


def test_person_years_of_several_years():
    counts = renamed(counts_of_the_ussr(), "population", "exposure (5 years)", 5)
    assert_same(read_table(counts), example("ussr"))


def test_a_percentage_is_no_count(read):
    with pytest.raises(InputError, match="row 2, column 'deaths': 1% is a share"):
        read("age,population,births,deaths\n0,10,0,1%\n5,10,1,2")


@pytest.mark.parametrize("name", ["ussr", "germany", "rural_asia"])
@pytest.mark.parametrize("header", ["arrivals", "immigration_rate", "", "births"])
def test_every_unused_column_of_numbers_gets_a_notice(read, name, header):
    frame = frame_of(name).assign(comment="checked", **{header: 0.01})
    with pytest.warns(Notice) as notices:
        read(frame.to_csv(index=False))
    (message,) = [str(n.message) for n in notices if "without the numbers" in str(n.message)]
    assert f"column {repr(header) if header else len(frame.columns)}." in message


def test_forms_without_migration_abroad_say_so():
    with pytest.warns(Notice, match="columns 'immigrants', 'emigrants'"):
        read_table(frame_of("germany").assign(immigrants=1, emigrants=2))


def test_births_in_a_table_of_women():
    with pytest.warns(Notice, match="--birth-share 0.488"):
        found = read_table(CASES / "both_sex_births.csv")
    with no_notice():
        girls = read_table(CASES / "both_sex_births.csv", birth_share=100 / 205)
    assert found.stable().growth_rate == pytest.approx(0.0224, abs=5e-5)
    assert girls.stable().growth_rate == pytest.approx(-0.0018, abs=5e-5)


@pytest.mark.parametrize(
    "headers",
    [
        "geo x Nx nFx nMx outmigration_rate",
        "Location AgeGrp PopTotal ASFR mx outmigration_rate",
        "geo age exposure births deaths out_migrants",
        "region x Ex Bx Dx out_migrants",
    ],
)
def test_the_usual_headers_of_textbooks_and_sources(headers):
    frame = frame_of("ussr") if "rate" in headers else counts_of_the_ussr()
    with no_notice():
        assert_same(read_table(frame.set_axis(headers.split(), axis=1)), example("ussr"))


@pytest.mark.filterwarnings("ignore:.*without the numbers")
def test_those_headers_yield_to_the_usual_ones():
    spare = {"x": 1, "Nx": 2, "exposure": 3, "mx": 0.4, "fx": 0.5, "geo": "SU", "deaths 1960": 7}
    for frame in (frame_of("ussr"), counts_of_the_ussr()):
        assert_same(read_table(frame.assign(**spare)), example("ussr"))
    textbook = frame_of("ussr").rename(columns={"age": "x", "population": "exposure"})
    assert_same(read_table(textbook.assign(n=5)), example("ussr"))


def test_a_header_that_lacks_columns_is_named(read):
    with pytest.raises(
        InputError, match=r"row 1: .* 'fertility_rate'.*'nMx' as death_rate.*lifetable"
    ):
        read_table(CASES / "textbook_headers.csv")
    text = "Tabelle 3\nGebiet;Alter;Frauen;Geburten;Tote\nA;0;9,5;0;1\nA;5;8,5;1;2\n"
    with pytest.raises(InputError, match=r"row 2: .*'age'.*Not known: 'Gebiet', 'Alter'.*--column"):
        read(text)


def test_columns_can_be_mapped():
    frame = frame_of("ussr").assign(ERP=lambda f: f["population"], population=1)
    frame = renamed(frame, "death_rate", "Sterbeziffer (‰)", 1000).rename(columns={"age": "Alter"})
    mapping = {"population": "erp", "death_rate": "Sterbeziffer (‰)", "age": "Alter"}
    with pytest.warns(Notice, match="without the numbers in column 'population'"):
        assert_same(read_table(frame, columns=mapping), example("ussr"))


def test_destinations_and_years_can_be_mapped():
    frame = frame_of("ussr").rename(columns={"population": 1970})
    moving = frame.pop("outmigration_rate")
    frame = frame.assign(
        U=moving.where(frame["region"] == "rural"), R=moving.where(frame["region"] == "urban")
    )
    mapping = {"population": "1970", "migration_to_urban": "U", "migration_to_rural": "R"}
    assert_same(read_table(frame, columns=mapping), example("ussr"))


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        ({"ERP": "population"}, "no column means 'ERP'"),
        ({"population": "ERP"}, "column 'ERP': there is no such column"),
        ({"population": "age"}, "needs a column 'age'"),
        ({"population": "x", "age": "x"}, "two meanings"),
        (["population=ERP"], "maps meanings to headers"),
    ],
)
def test_a_wrong_mapping(mapping, message):
    with pytest.raises(InputError, match=message):
        read_table(frame_of("ussr"), columns=mapping)


def test_a_mistyped_mapping_is_named():
    frame = pd.read_csv(CASES / "abroad.csv").rename(columns={"population": "ERP"})
    with pytest.raises(InputError, match="but not here: 'EPR'"):
        read_table(frame, columns={"population": "EPR"})


@pytest.mark.parametrize(
    ("header", "notice"), [("deaths (2019-2020)", "twelve months"), ("deaths (m)", "'m' in the")]
)
def test_a_header_with_two_readings_gets_a_notice(header, notice):
    with pytest.warns(Notice, match=notice):
        assert_same(read_table(renamed(counts_of_the_ussr(), "deaths", header)), example("ussr"))


@pytest.mark.parametrize("unit", ["Thousands", "THS_PER", "5 years"])
def test_a_column_of_units_gets_a_notice(unit):
    with pytest.warns(Notice, match="row 2 seems to state a unit"):
        read_table(counts_of_the_ussr().assign(unit=unit))
