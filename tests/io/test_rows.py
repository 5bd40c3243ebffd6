"""No row with a number is left out without a word."""

import re

import numpy as np
import pandas as pd
import pytest

from replication import InputError, Notice, example, read_table
from tests.io.support import (
    CASES,
    HEADER,
    ONE_SEX,
    ROWS,
    TEXT,
    assert_same,
    counts_of_the_ussr,
    no_notice,
    says,
)

pytestmark = ONE_SEX


def with_comments(**comments):
    rows = (f"{row},{comments.get(f'row{i}', '')}" for i, row in enumerate(ROWS, 2))
    return "\n".join([f"{HEADER},comment", *rows])


def test_the_table_with_an_open_quote():
    with pytest.raises(InputError, match="row 15: a quotation mark is never closed"):
        read_table(CASES / "open_quote.csv")


@pytest.mark.parametrize(
    ("text", "row"),
    [
        (with_comments(row16='"approx'), 16),
        (with_comments(row30='"approx'), 30),
        (with_comments(row16='"', row31='"'), 16),
        (with_comments(row16='"about', row31='5" tall'), 16),
        (with_comments().replace("comment", '"comment'), 1),
        (f'"Table 1\n{TEXT}', 1),
        (TEXT.replace(ROWS[-1], f'"{ROWS[-1]}'), 31),
        (TEXT.replace(ROWS[-1], f'"{ROWS[-1]}"'), 31),
        (TEXT.replace(ROWS[-1], ROWS[-1].replace(",", ";")), 31),
    ],
)
def test_rows_that_hide_in_a_cell_are_refused(read, text, row):
    with pytest.raises(InputError, match=f"row {row}: .*quotation mark"):
        read(text)


def test_a_comment_may_have_several_lines(read):
    text = with_comments(row3='"revised in\n1971, 1972, 1979"', row31='"approx')
    with no_notice():
        assert_same(read(text), example("ussr"))
    with pytest.raises(InputError, match="row 5, column 'population'"):
        read(text.replace("12132", "x"))


@pytest.mark.parametrize("label", ["Total 70+", "70+ (total)", "All 70 and over", "70+ total"])
def test_a_total_that_is_the_only_row_for_its_ages_is_data(read, label):
    with pytest.warns(Notice, match="row 16 was read as an age group"):
        found = read((CASES / "total_70.csv").read_text().replace("Total 70+", label))
    assert_same(found, example("ussr"))


@pytest.mark.parametrize("label", ["Total 15-49", "Total 65+", "Total 70+", "Total 80+", "Total"])
def test_a_subtotal_of_other_rows_is_left_out(read, label):
    with pytest.warns(Notice, match="as totals: row 32"):
        assert_same(read(f"{TEXT}urban,{label},135991,0,0.01,0.01"), example("ussr"))


def test_a_total_that_the_rows_do_not_reach(read):
    text = re.sub(r"\w+,70\+.*\n", "", TEXT) + "Total,,241721,,,"
    with pytest.warns(Notice) as notices:
        read(text)
    assert any(
        "241,721, but the rows that were read add up to 230,788" in str(n.message) for n in notices
    )


@pytest.mark.parametrize(
    "start",
    [
        "rural,70 ans et plus,",
        "rural,,",
        "rural,#REF!,#REF!",
        "rural,oldest,5869",
        "rural,70 usw.,n/a",
    ],
)
def test_a_damaged_row_of_data_is_refused(read, start):
    with pytest.raises(InputError, match="row 31, column 'age'"):
        read(TEXT.replace("rural,70+,5869", start))


@pytest.mark.parametrize(
    "text",
    [
        f"{TEXT}urban,TFR,,1.0,,",
        f"{TEXT}# {ROWS[0]}",
        f"{TEXT}urban,,,1.0,0.2,0.3",
        f"{TEXT}Crude rate,,,0.02,0.01,0.01",
        f"{ROWS[0]}\n{TEXT}",
    ],
)
def test_a_note_with_numbers_gets_a_notice(read, text):
    with pytest.warns(Notice, match=r"with their numbers: row (32|1)\."):
        assert_same(read(text), example("ussr"))


def test_a_country_beside_its_regions_gets_a_notice():
    counts = counts_of_the_ussr()
    whole = counts.groupby("age", sort=False).sum(numeric_only=True).reset_index()
    table = pd.concat([counts, whole.assign(region="USSR")]).drop(columns="out_migrants")
    with pytest.warns(Notice, match="'USSR' has as many people"):
        read_table(table.assign(migrants_to_urban=0, migrants_to_rural=0, migrants_to_USSR=0))


@pytest.mark.parametrize(
    "label",
    [
        "not stated",
        "Unknown",
        "UNK",
        "Age not specified",
        "n.s.",
        "?",
        "Age of mother unknown",
        "Not recorded (a)",
        "Y_UNK",
    ],
)
def test_events_of_unknown_age_are_spread(read, label):
    with pytest.warns(Notice, match=r"unknown age \(row 15\) were spread"):
        found = read((CASES / "unknown_age.csv").read_text().replace("not stated", label))
    assert found.stable().growth_rate == pytest.approx(0.0256, abs=5e-5)
    assert (found.rates.fertility * found.counts).sum() == pytest.approx(4400)


@says("spread pro rata")
def test_unknown_ages_stay_in_their_region():
    counts = counts_of_the_ussr()
    rural = counts["region"] == "rural"
    shares = pd.Series({"population": 0.1, "births": 0.2, "deaths": 0.3, "out_migrants": 0})
    unknown = {
        "region": "rural",
        "age": "unknown",
        **(counts[rural].sum(numeric_only=True) * shares),
    }
    with pytest.warns(Notice, match="spread"):
        found = read_table(pd.concat([pd.DataFrame([unknown]), counts]))
    with pytest.raises(InputError, match="row 32, column 'region': the region is missing"):
        read_table(pd.concat([counts, pd.DataFrame([unknown | {"region": ""}])]))
    with pytest.raises(InputError, match=r"row 32, column 'births': .* none of a known age"):
        read_table(pd.concat([counts.assign(births=0), pd.DataFrame([unknown])]))
    counts = counts.astype({"population": float})
    counts.loc[rural, shares.index] *= 1 + shares
    assert_same(found, read_table(counts))


def test_rates_of_unknown_age_are_left_out_and_its_people_spread(read):
    with pytest.warns(Notice) as notices:
        found = read(f"{TEXT}urban,unknown,1000,,0.5,")
    assert any("rates of unknown age (row 32) were left out" in str(n.message) for n in notices)
    assert found.counts.sum(axis=0) == pytest.approx(
        example("ussr").counts.sum(axis=0) + np.r_[1000, 0]
    )
    np.testing.assert_allclose(found.matrix(), example("ussr").matrix())


def test_a_repeat_names_the_column_that_parts_the_rows():
    counts = counts_of_the_ussr()
    with (
        pytest.warns(Notice),
        pytest.raises(InputError, match=r"row 32.*also in row 2.*column 'year'"),
    ):
        read_table(pd.concat([counts.assign(year=1970), counts.assign(year=1979)]))


def test_an_empty_open_group_gets_pooled_rates():
    with pytest.warns(Notice, match="no people, as in row 27"):
        assert read_table(CASES / "empty_open_group.csv").rates.death[-1].tolist() == [0.05, 0.05]


def test_a_small_open_group(read):
    text = (CASES / "small_open_group.csv").read_text()
    with no_notice():
        assert read(text).rates.death[-1].tolist() == [0.05, 1.5]
    with pytest.warns(Notice, match="open group, from 70, is 0.67 years"):
        assert read(TEXT.replace("0.0777", "1.5")).rates.death[-1, 0] == 1.5
    with pytest.warns(Notice, match="nobody dies in 1 small open age group.*row 27"):
        assert read(text.replace("2,0,3,0", "2,0,0,0")).rates.death[-1, 1] == 500 / 10002
    with pytest.warns(Notice):
        assert read(text.replace("2,0,3,0", "0,0,3,0")).rates.death[-1, 1] == 503 / 10000
    with pytest.raises(InputError, match="row 27, column 'deaths': nobody dies"):
        read(text.replace("2,0,3,0", "5000,0,0,0"))


@pytest.mark.filterwarnings("ignore:.*exponential")
def test_a_few_events_may_outnumber_a_few_people_but_a_wrong_unit_may_not(read):
    text = (CASES / "small_open_group.csv").read_text()
    with pytest.warns(Notice, match="exceeds the population in 1 small group"):
        found = read(text.replace("country,5,10000,0,10,150", "country,5,2,0,0,3"))
    assert found.rates.migration[1, 0, 1] == 1.5
    with pytest.raises(InputError, match="same unit"):
        read(text.replace("10000", "10"))


@pytest.mark.parametrize(
    ("label", "ages"),
    [
        ("Insgesamt", slice(None)),
        ("_T", slice(None)),
        ("0+", slice(None)),
        ("15-64", slice(3, 13)),
        ("65+", slice(13, None)),
    ],
)
def test_a_total_is_known_by_its_sum(label, ages):
    counts = counts_of_the_ussr()
    sums = counts.groupby("region")[counts.columns[2:]].apply(lambda rows: rows[ages].sum())
    sums = sums.reset_index().assign(age=label)
    with pytest.warns(Notice, match="as totals: rows 2-3"):
        assert_same(read_table(pd.concat([sums, counts])[counts.columns]), example("ussr"))
    with pytest.raises(InputError, match="column 'age'"):
        read_table(pd.concat([counts, sums.assign(population=sums["population"] * 0.9)]))


def test_events_under_a_strange_age_are_told_how_to_count():
    row = pd.DataFrame({"region": ["urban"], "age": ["Inconnu"], "deaths": [50]})
    with pytest.warns(Notice, match="row 32. If these are events of unknown age"):
        read_table(pd.concat([counts_of_the_ussr(), row]))
