import datetime
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from replication import InputError, Notice, example, read_table
from tests.io.support import (
    CASES,
    HEADER,
    ONE_SEX,
    RATES,
    ROWS,
    TEXT,
    assert_same,
    counts_of_the_ussr,
    says,
)
from tests.support import frame_of, path_of

pytestmark = ONE_SEX


def grouped(text, mark):
    return re.sub(r"(?<=[\d+][,;])(?<!0,)([1-9]\d?)(\d{3})(?=[,;]0[,.;])", mark, text)


CONTINENTAL = TEXT.replace(",", ";").replace(".", ",")
SAVED = {
    "tabs": TEXT.replace(",", "\t"),
    "spaces": TEXT.replace(",", "   "),
    "windows lines": TEXT.replace("\n", "\r\n"),
    "old mac lines": TEXT.replace("\n", "\r"),
    "decimal commas": CONTINENTAL,
    "points group thousands": grouped(CONTINENTAL, r"\1.\2"),
    "commas group thousands": grouped(TEXT, r'"\1,\2"'),
    "spaces group thousands": grouped(TEXT, "\\1\u202f\\2"),
    "title and notes": f"Table 3. Population by age, USSR\n\n{TEXT}\nSource: census\n* 1970",
    "blank and total rows": "\n".join(
        [HEADER, *ROWS[:15], "urban,Total,135992,,,", ",,,,,", *ROWS[15:], "Total,,241721,,,"]
    ),
    "index and spare columns": "\n".join(
        [f",{HEADER},notes", *(f"{i},{row},checked" for i, row in enumerate(ROWS))]
    ),
    "headers in words": TEXT.replace(
        HEADER, " Region ,AGE GROUP,Population,Fertility Rate,Death rate,Out-migration rate"
    ),
    "reversed rows": "\n".join([HEADER, *ROWS[::-1]]),
    "region named once": re.sub(r"(?m)^\w+,(?!0-4|age)", ",", TEXT),
    "blank fertility": TEXT.replace(",0,", ",,"),
    "a title that names columns": f"Population, births, deaths\n{TEXT}Census, 1970",
    "summary rows": f"{TEXT}urban,TFR,,1.0,,",
    "repeated header": "\n".join([HEADER, *ROWS[:15], HEADER.upper(), *ROWS[15:]]),
    "R's row numbers": "\n".join([HEADER, *(f"{i},{row}" for i, row in enumerate(ROWS, 1))]),
    "both sexes only": "\n".join([f"sex,{HEADER}", *(f"Total,{row}" for row in ROWS)]),
    "over 69": TEXT.replace("70+", ">69"),
    "ages as dates": TEXT.replace(",5-9,", ",9-May,").replace(",10-14,", ",Oct-14,"),
}


@pytest.mark.parametrize("name", SAVED)
@pytest.mark.filterwarnings("ignore:.*(left out as|without the numbers)")
def test_a_file_as_people_save_it(read, name):
    assert SAVED[name] != TEXT
    assert_same(read(SAVED[name]), example("ussr"))


@pytest.mark.parametrize(
    "encoding",
    ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"],
)
def test_unicode_encodings(read, encoding):
    assert read(TEXT.replace("rural", "köy"), encoding).regions == ("urban", "köy")


def test_a_code_page_is_announced_or_given(read):
    with pytest.warns(Notice, match="Windows-1252"):
        assert read(TEXT.replace("rural", "köy"), "cp1252").regions[1] == "köy"
    assert read(TEXT.replace("rural", "село"), "cp1251", encoding="cp1251").regions[1] == "село"


@pytest.mark.parametrize("name", ["ussr", "germany", "rural_asia"])
@pytest.mark.filterwarnings("ignore:.*lets newborns survive")
@says("without the numbers")
def test_frames_and_workbooks(tmp_path, name):
    expected, frame = example(name, birth_share=0.5), frame_of(name)
    frame.to_excel(tmp_path / "mine.xlsx", startrow=3, startcol=2)
    for source in (frame, frame.set_index(["region", "age"]), tmp_path / "mine.xlsx"):
        assert_same(read_table(source, birth_share=0.5), expected)


def test_a_workbook_with_dates_for_ages_and_a_sheet_of_notes(tmp_path):
    dates = {"5-9": datetime.datetime(2024, 5, 9), "10-14": datetime.datetime(2014, 10, 1)}
    book = openpyxl.Workbook()
    book.active.append(["About this workbook"])
    sheet = book.create_sheet("data")
    sheet.append(HEADER.split(","))
    for region, age, *numbers in frame_of("ussr").itertuples(index=False):
        sheet.append([region, dates.get(age, age), *numbers])
    book.save(tmp_path / "mine.xlsx")
    assert_same(read_table(tmp_path / "mine.xlsx"), example("ussr"))


def test_counts_and_destination_columns_give_the_same_model():
    rates, counts = frame_of("ussr"), counts_of_the_ussr()
    assert_same(read_table(counts), example("ussr"))
    for frame, prefix in ((rates, "migration_to"), (counts, "migrants_to")):
        flows = {
            f"{prefix}_{r}": frame.iloc[:, -1].where(frame["region"] != r)
            for r in ("rural", "urban")
        }
        assert_same(read_table(frame.iloc[:, :-1].assign(**flows)), example("ussr"))


def test_rates_per_1000_by_header_or_option_and_never_silently():
    frame = frame_of("ussr")
    frame[RATES] *= 1000
    assert_same(read_table(frame, per_1000=True), example("ussr"))
    assert_same(
        read_table(frame.rename(columns={r: f"{r} (per 1,000)" for r in RATES})), example("ussr")
    )
    with pytest.raises(InputError, match="--per-1000"):
        read_table(frame)


def test_a_split_first_group_is_merged_with_a_notice(read):
    split = "urban,0,1876,0,0.03,0.02\nurban,1-4,8000,0,0.002,0.005"
    with pytest.warns(Notice, match="merged"):
        found = read(TEXT.replace(ROWS[0], split))
    assert found.counts[0].tolist() == [9876, 10657]
    assert found.rates.death[0] == pytest.approx([(1876 * 0.03 + 8000 * 0.002) / 9876, 0.0069])
    assert found.rates.migration[0, 1, 0] == pytest.approx((1876 * 0.02 + 8000 * 0.005) / 9876)


@pytest.mark.filterwarnings("ignore:.*merged")
def test_the_life_table_gets_both_infant_death_rates():
    rates = pd.read_csv(CASES / "infants.csv")
    counts = rates[["age", "population"]].assign(
        births=rates["fertility_rate"] * rates["population"],
        deaths=rates["death_rate"] * rates["population"],
    )
    for table in (rates, counts):
        assert read_table(table).project(5).loc[5, "all"][5] == pytest.approx(36493, rel=0.005)


def test_the_linear_formula_fails_only_where_it_was_asked_for(read):
    text = TEXT.replace("0.2091", "0.9091")
    with pytest.warns(Notice, match="exponential"):
        assert (read(text).matrix() >= 0).all(axis=None)
    with pytest.raises(InputError, match=r"row 21, column 'outmigration_rate': .*exponential"):
        read(text, transitions="linear")
    with pytest.raises(InputError, match="row 21, column 'death_rate'"):
        read_table(CASES / "old_age_rates.csv", transitions="linear")


@says("lets newborns survive")
def test_the_authors_headers_and_the_share_of_births():
    frame = frame_of("rural_asia").iloc[:, 3:].set_axis(["N", "S", "f", "net"], axis=1)
    with pytest.warns(Notice, match="no age column"):
        found = read_table(frame, birth_share=0.4)
    np.testing.assert_allclose(found.matrix(), example("rural_asia", birth_share=0.4).matrix())
    assert example("ussr", birth_share=0.5).net_reproduction_rate() == pytest.approx(
        example("ussr").net_reproduction_rate() / 2
    )


@says("lets newborns survive")
def test_both_sexes_in_a_net_table_split_the_births():
    women = frame_of("rural_asia")
    both = read_table(pd.concat([women, women.assign(sex="M")]), birth_share=0.4)
    assert both.regions == ("rural female", "rural male")
    np.testing.assert_allclose(both.rates.fertility[:, 1], 1.5 * both.rates.fertility[:, 0])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("rural,20-24", "rurall,20-24", "row 21, column 'region': 'rurall' has this row only"),
        ("11712", "(11712)", "row 3, column 'population': .11712. is negative"),
        ("11712", "-11712", "row 3, column 'population': -11712 is negative"),
        ("0.0029\n", "\n", "row 3, column 'outmigration_rate': the value is missing"),
        ("0.07370", "", "row 6, column 'fertility_rate': the value is missing"),
        ("0.0777", "n.d.", "row 16, column 'death_rate': 'n.d.' is not a number"),
        ("0.0777", "0", "row 16, column 'death_rate': nobody dies in the open age group"),
        (ROWS[2] + "\n", "", "row 4, column 'age': 'urban' has no row for age 10"),
        ("urban,10-14", "urban,5-9", "row 4, column 'age': age 5 of 'urban' is also in row 3"),
        ("urban,10-14", "urban,ten", "row 4, column 'age': 'ten' is not an age"),
        ("11712", "11,712", "row 3, column 7: there are more cells than headers"),
        ("population", "people", "row 1: the rates form needs a column 'population'"),
        ("urban,10-14", "urban,200", "row 4, column 'age': .* from 0 to 150"),
    ],
)
def test_a_bad_cell_is_named(read, old, new, message):
    with pytest.raises(InputError, match=f"mine.csv, {message}"):
        read(TEXT.replace(old, new, 1))


@pytest.mark.parametrize(
    "content", [b"", b"hello", b"\x89PNG\r\n\x1a\n\0\0\0", b"PK\x03\x04broken", HEADER.encode()]
)
def test_what_is_no_table(tmp_path, content):
    (path := tmp_path / "mine.csv").write_bytes(content)
    with pytest.raises(InputError, match=r"mine\.csv"):
        read_table(path)


@says("IMPLAUSIBLE")
def test_numbers_that_fit_either_decimal_mark_need_the_option(read):
    text = "age;population;births;deaths\n0;9.234;0;1.001\n5;2.345;1.002;1.003\n"
    with pytest.raises(InputError, match="--decimal"):
        read(text)
    assert read(text, decimal=",").counts.sum() == 11579


@pytest.mark.filterwarnings("ignore:.*survival is very low")
@says("IMPLAUSIBLE", "lets newborns survive")
def test_the_limits_are_above_real_use():
    def table(regions, ages):
        cells = {
            "population": 9,
            "survival_ratio": 0,
            "fertility_per_1000": 9,
            "net_migration_rate": 0,
        }
        return pd.DataFrame(
            cells,
            pd.MultiIndex.from_product([range(regions), range(ages)], names=["region", "age"]),
        )

    assert read_table(table(600, 2), birth_share=0.5).counts.shape == (2, 600)
    assert read_table(table(1, 151), birth_share=0.5).counts.shape == (151, 1)
    with pytest.raises(InputError, match="limit of 600 regions"):
        read_table(table(601, 2))


def test_a_workbook_that_unpacks_to_something_huge(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "mine.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 30_000_000)
    with pytest.raises(InputError, match="unpacks to 30 MB"):
        read_table(path)


def test_totals_that_look_like_data_are_skipped_with_a_notice(read):
    for extra in (",,241720,,,", "\n".join(row.replace("urban", "All") for row in ROWS[:15])):
        with pytest.warns(Notice, match="total"):
            assert_same(read(TEXT + extra), example("ussr"))


@pytest.mark.parametrize("people", [[90.5, 80.5, 70.5, 60.5, 50.5], [0, 0, 0, 0, 50]])
def test_rows_without_ages_are_not_taken_for_totals(read, people):
    text = "N,S,f,net\n" + "".join(f"{n},0.9,50,0\n" for n in people)
    with pytest.warns(Notice) as notices:
        assert read(text).counts[:, 0].tolist() == people
    assert not any("total" in str(notice.message) for notice in notices)


def test_a_row_of_units_counts(read):
    frame = frame_of("ussr")
    frame["death_rate"] *= 100
    header, rows = frame.to_csv(index=False).split("\n", 1)
    assert_same(read(f"{header}\n,years,,,%,\n{rows}"), example("ussr"))


@says("without the numbers")
def test_a_percentage_is_divided_once(tmp_path):
    frame = frame_of("ussr").rename(columns={"outmigration_rate": "Out-migration (%)"})
    with pd.ExcelWriter(tmp_path / "mine.xlsx") as writer:
        frame.to_excel(writer, index=False)
        for cell in writer.book.active["F"]:
            cell.number_format = "0.00%"
        writer.book.active["J3"] = 42
    assert_same(read_table(tmp_path / "mine.xlsx"), example("ussr"))


@says("without the numbers")
def test_counts_in_thousands_and_beside_their_percentages():
    counts = counts_of_the_ussr()
    spare = counts.assign(**{"Births (%)": 3.0, "Deaths (%)": 3.0, "Population (%)": 3.0})
    thousands = counts.rename(columns={name: f"{name} (x1000)" for name in counts.columns[2:]})
    for frame in (spare, thousands):
        np.testing.assert_allclose(read_table(frame).matrix(), example("ussr").matrix())


def test_an_age_group_without_people_borrows_its_rates():
    counts = counts_of_the_ussr()
    counts.iloc[4, 2:] = 0
    with pytest.warns(Notice, match="no people, as in row 6"):
        assert read_table(counts).rates.fertility[4].tolist() == pytest.approx([0.10364] * 2)


def test_a_regions_name_is_no_unit():
    frame = frame_of("ussr").replace("urban", "Top 10%")
    flows = {
        f"migration_to_{r}": frame.iloc[:, -1].where(frame["region"] != r)
        for r in ("Top 10%", "rural")
    }
    np.testing.assert_allclose(
        read_table(frame.iloc[:, :-1].assign(**flows)).matrix(), example("ussr").matrix()
    )


def test_split_probabilities_are_compounded(read):
    text = path_of("germany").read_text()
    split = "city,0,495604,0,0.9962,0\ncity,1-4,1000000,0,1,0.0165"
    with pytest.warns(Notice, match="merged"):
        assert_same(read(text.replace(text.splitlines()[1], split)), example("germany"))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (TEXT, {"per_1000": True}, "looks to be per person"),
        (TEXT.replace("death_rate", "death rate (per 5 years)"), {}, "unit is unclear"),
        (
            TEXT.replace(
                ROWS[15],
                f"region,age,population,death_rate,fertility_rate,outmigration_rate\n{ROWS[15]}",
            ),
            {},
            "row 17: this header differs",
        ),
        (
            "N,S,f,net\n9,0.9,0,0\nNA,NA,NA,NA\n9,0,90,0",
            {},
            "row 3, column 'N': the value is missing",
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:.*there is no age column")
def test_what_could_be_misread_is_refused(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)
