"""Tables of flows, two sexes and migration abroad."""

from contextlib import nullcontext

import numpy as np
import pandas as pd
import pytest

from replication import InputError, Notice, read_table
from replication.cli import main
from tests.io.support import CASES, ONE_SEX, assert_same, no_notice, says
from tests.support import frame_of

pytestmark = ONE_SEX

REGIONS, SEXES, AGES = ["north", "south", "east"], ["female", "male"], range(0, 60, 5)


def grid(**axes):
    return pd.MultiIndex.from_product(axes.values(), names=list(axes)).to_frame(index=False)


@pytest.fixture
def people():
    """Two sexes in three regions, with no two numbers alike."""
    table, random = grid(region=REGIONS, sex=SEXES, age=AGES), np.random.default_rng(1)
    mothers = (table["sex"] == "female") & table["age"].between(20, 35)
    return table.assign(
        population=random.uniform(5000, 20000, len(table)),
        births=random.uniform(500, 1500, len(table)) * mothers,
        deaths=random.uniform(5, 50, len(table)) + 900 * (table["age"] == AGES[-1]),
    )


@pytest.fixture
def flows():
    table = grid(origin=REGIONS, destination=REGIONS, sex=SEXES, age=AGES)
    table = table.query("origin != destination").reset_index(drop=True)
    return table.assign(migrants=np.random.default_rng(2).uniform(10, 200, len(table)))


def women(table):
    return table.query("sex == 'female'").drop(columns="sex").reset_index(drop=True)


def wide(people, flows):
    columns = flows.pivot_table("migrants", ["origin", "sex", "age"], "destination")
    return people.join(columns.add_prefix("migrants_to_"), on=["region", "sex", "age"])


def as_rates(people, flows):
    at_risk = people.set_index(["region", "sex", "age"])["population"]
    joined = flows.join(at_risk, on=["origin", "sex", "age"])
    return flows.drop(columns="migrants").assign(
        migration_rate=joined["migrants"] / joined["population"]
    )


def edited(table, row, **cells):
    table = table.astype(object)
    table.loc[row - 2, list(cells)] = list(cells.values())
    return table


def test_a_flow_runs_from_its_origin_to_its_destination(people):
    one = pd.DataFrame(
        {"origin": ["east"], "destination": ["north"], "age": [20], "migrants": [70]}
    )
    with pytest.warns(Notice) as notices:
        migration = read_table(women(people), flows=one).rates.migration
    expected = np.zeros((12, 3, 3))
    expected[4, 0, 2] = 70 / women(people).set_index(["region", "age"])["population"]["east", 20]
    np.testing.assert_allclose(migration, expected)
    messages = " ".join(str(notice.message) for notice in notices)
    assert "no flow from or to 'south'" in messages and "no rows for age 0, 5" in messages


def test_counts_rates_and_columns_give_one_model(people, flows):
    expected = read_table(wide(people, flows))
    rates = people.assign(
        fertility_rate=people["births"] / people["population"],
        death_rate=people["deaths"] / people["population"],
    ).drop(columns=["births", "deaths"])
    with no_notice():
        for table in (people, rates, people.sample(frac=1, random_state=1)):
            for moves in (flows, as_rates(people, flows), flows.sample(frac=1, random_state=2)):
                assert_same(read_table(table, flows=moves), expected)


def test_the_period_comes_from_the_option_or_the_header(people, flows):
    expected, summed = read_table(people, flows=flows), flows.assign(migrants=5 * flows["migrants"])
    assert_same(read_table(people, flows=summed, flow_years=5), expected)
    dated = summed.rename(columns={"migrants": "migrants 2011-2016"})
    assert_same(read_table(people, flows=dated, flow_years=5), expected)
    with pytest.raises(InputError, match="unit is unclear"):
        read_table(people, flows=dated)
    summed = summed.rename(columns={"migrants": "migrants (5 years)"})
    for years in (None, 5):
        with pytest.warns(Notice, match="5 years"):
            assert_same(read_table(people, flows=summed, flow_years=years), expected)
    with pytest.raises(InputError, match="Give one period"):
        read_table(people, flows=summed, flow_years=10)


def test_counts_of_persons_beside_a_population_in_thousands(people, flows):
    people = people.assign(immigrants=30.0, emigrants=20.0)
    rates = people.assign(
        fertility=people["births"] / people["population"],
        death_rate=people["deaths"] / people["population"],
        population=people["population"] / 1000,
    ).drop(columns=["births", "deaths"])
    with pytest.warns(Notice, match="single persons"):
        found = read_table(rates.rename(columns={"population": "population (000s)"}), flows=flows)
    np.testing.assert_allclose(
        1000 * found.project(10), read_table(people, flows=flows).project(10)
    )


def test_files_sheets_and_mapped_headers(people, flows, tmp_path):
    expected = read_table(people, flows=flows)
    with pd.ExcelWriter(book := tmp_path / "both.xlsx") as writer:
        flows.to_excel(writer, sheet_name="moves", index=False)
        people.to_excel(writer, sheet_name="people", index=False)
    with no_notice():
        assert_same(read_table(book, flows=book), expected)
    with pytest.raises(InputError, match="--flows-sheet"):
        read_table(book, flows=book, flows_sheet="absent")
    named = flows.set_axis(["Von", "Nach", "sex", "AGE5P", "Personen"], axis=1)
    named.replace({"female": "F", "male": "M", "east": "EAST"}).to_csv(
        path := tmp_path / "flows.csv", sep=";", decimal=",", index=False
    )
    mapping = {
        "origin": "Von",
        "destination": "Nach",
        "migrants": "Personen",
        "age": ["Alter", "AGE5P"],
    }
    found = read_table(people.rename(columns={"age": "Alter"}), flows=path, columns=mapping)
    assert_same(found, expected)


@pytest.mark.parametrize(
    ("cells", "notice"),
    [
        ({"destination": "north"}, "one region as origin and destination"),
        ({"destination": "Total"}, "as totals: row 146"),
        ({"sex": "Persons"}, "as totals: row 146"),
        ({"age": "All ages"}, "as totals: row 146"),
    ],
)
def test_stayers_and_totals_are_left_out(people, flows, cells, notice):
    more = pd.concat([flows, flows[:1].assign(migrants=90_000, **cells)])
    with pytest.warns(Notice, match=notice):
        assert_same(read_table(people, flows=more), read_table(people, flows=flows))


def test_a_pair_may_be_named_on_its_first_row_only(people, flows):
    once = flows.copy()
    once.loc[flows["age"] > 0, ["origin", "destination", "sex"]] = None
    assert_same(read_table(people, flows=once), read_table(people, flows=flows))


def test_flows_of_unknown_age_are_spread_within_their_pair(people, flows):
    pair = flows.index < len(AGES)
    unknown = flows[:1].assign(age="not stated", migrants=flows["migrants"][pair].sum() / 2)
    with pytest.warns(Notice, match="spread"):
        found = read_table(people, flows=pd.concat([flows, unknown]))
    flows.loc[pair, "migrants"] *= 1.5
    assert_same(found, read_table(people, flows=flows))


def test_counts_by_single_age_are_added_up(people, flows):
    single = pd.concat(
        flows.assign(age=flows["age"] + year, migrants=flows["migrants"] * (year + 1) / 15)
        for year in range(5)
    )
    with pytest.warns(Notice, match="added up"):
        assert_same(read_table(people, flows=single), read_table(people, flows=flows))


@pytest.mark.filterwarnings("ignore:.*merged")
def test_flows_at_ages_0_and_1_to_4(people, flows):
    def split(table, share, columns):
        first = table.query("age == 0")
        parts = [
            first.assign(age=age, **{name: first[name] * part for name in columns})
            for age, part in ((0, share), (1, 1 - share))
        ]
        return pd.concat([*parts, table.query("age > 0")], ignore_index=True)

    infants, moves = split(people, 0.3, ["population", "deaths"]), split(flows, 0.6, ["migrants"])
    for given in (moves, as_rates(infants, moves)):
        assert_same(read_table(infants, flows=given), read_table(infants, flows=flows))


def test_flows_without_sex_give_both_sexes_one_rate(people, flows):
    both = flows.groupby(["origin", "destination", "age"], as_index=False)["migrants"].sum()
    everyone = people.groupby(["region", "age"])["population"].sum()
    rate = both["migrants"] / both.join(everyone, on=["origin", "age"])["population"]
    rates = pd.concat(
        both.drop(columns="migrants").assign(sex=s, migration_rate=rate) for s in SEXES
    )
    with pytest.warns(Notice, match="both sexes get the same rates"):
        assert_same(read_table(people, flows=both), read_table(people, flows=rates))
    persons = people.drop(columns="sex").groupby(["region", "age"], as_index=False).sum()
    with pytest.warns(Notice, match="flows were added up"):
        assert_same(read_table(persons, flows=flows), read_table(persons, flows=both))


def test_a_table_of_men_takes_the_mens_flows(people, flows):
    men = people.query("sex == 'male'")
    with pytest.warns(Notice, match="male only"):
        found = read_table(men, flows=flows)
    assert_same(found, read_table(men, flows=flows.query("sex == 'male'")))


def test_flows_take_the_place_of_the_tables_own_columns(people, flows):
    with pytest.warns(Notice, match="without the numbers in column 'out_migrants'"):
        found = read_table(people.assign(out_migrants=9), flows=flows)
    assert_same(found, read_table(people, flows=flows))


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"origin": "west"}, "column 'origin': 'west' is not a region of the DataFrame"),
        (
            {"destination": "Overseas"},
            "column 'destination': 'Overseas' is not a region.*'emigrants'",
        ),
        ({"origin": None}, "column 'origin': the origin is missing"),
        ({"age": 17}, "column 'age': 17 does not fit the 5-year groups"),
        ({"age": "15-24"}, "column 'age': 15-24 overlaps"),
        ({"age": "15+"}, "column 'age': 15. overlaps"),
        ({"age": 5}, "column 'age': the flow from 'north' to 'south' at age 5 is also in row 3"),
        ({"sex": "x"}, "column 'sex': .*Write female or male"),
        ({"migrants": -1}, "column 'migrants': -1 is negative"),
        ({"migrants": ""}, "column 'migrants': the value is missing"),
        ({"migrants": "few"}, "column 'migrants': 'few' is not a number"),
        ({"migrants": 50_000}, "column 'migrants': 50000 .*too many"),
    ],
)
def test_a_bad_flow_is_named(people, flows, cells, message):
    with pytest.raises(InputError, match=f"the DataFrame of flows, row 5, {message}"):
        read_table(people, flows=edited(flows, 5, **cells))


def test_options_that_do_not_fit_the_flows(people, flows):
    rates = as_rates(people, flows)
    for table, options, message in (
        (people, {"flows": flows.drop(columns="origin")}, "needs a column 'origin'"),
        (people, {"flows": flows, "flow_years": 0}, "above 0"),
        (people, {"flows": flows, "census_flows": "end"}, "how many whole years"),
        (people, {"flows": rates, "flow_years": 5}, "rates are for one year"),
        (
            people,
            {"flows": edited(flows, 6, migrants=9e3), "transitions": "linear"},
            "flows, row 6",
        ),
        (people, {"flow_years": 5}, "is for a table of flows"),
        (people, {}, "--flows"),
        (frame_of("germany"), {"flows": flows}, "needs the rates or the counts form"),
    ):
        with pytest.raises(InputError, match=message):
            read_table(table, **options)


def test_flows_that_look_like_a_census_question_point_to_the_option(people, flows):
    with pytest.warns(Notice, match="--census-flows"):
        read_table(people, flows=flows.query("age > 0"), flow_years=5)


@pytest.mark.filterwarnings("ignore:.*(children under 5|same rates)")
def test_a_census_question(people, flows):
    census = {"flow_years": 5, "census_flows": "start"}
    flows = flows.query("age > 0").reset_index(drop=True)
    people["deaths"] = 900.0 * (people["age"] == AGES[-1])
    later = read_table(people, flows=flows, **census).project(5).xs((5, "male", 25))
    # Without deaths, the cohort is those who were there, less leavers and plus arrivals.
    cohort = flows.query("sex == 'male' and age == 25")
    expected = people.query("sex == 'male' and age == 20").set_index("region")["population"]
    expected += cohort.groupby("destination")["migrants"].sum()
    expected -= cohort.groupby("origin")["migrants"].sum()
    np.testing.assert_allclose(later, expected[REGIONS], rtol=1e-9)

    both = flows.groupby(["origin", "destination", "age"], as_index=False)["migrants"].sum()
    totals = [
        read_table(people, flows=f, **census).project(5).xs((5, 25), level=["year", "age"]).sum()
        for f in (flows, both)
    ]
    np.testing.assert_allclose(*totals, rtol=1e-9)
    with pytest.raises(InputError, match=r"flows, row 5, column 'migrants': as many people"):
        read_table(people, flows=edited(flows, 5, migrants=90_000), **census)


def test_two_like_sexes_each_follow_the_one_sex_run():
    one = frame_of("ussr")
    both = pd.concat([one.assign(sex="M", fertility_rate=np.nan), one.assign(sex="women")])
    path = read_table(both, birth_share=0.5).project(30)
    for sex in SEXES:
        np.testing.assert_allclose(
            path.xs(sex, level="sex"), read_table(one, birth_share=0.5).project(30)
        )


def test_105_boys_are_born_per_100_girls():
    both = pd.concat(frame_of("ussr").assign(sex=sex) for sex in SEXES)
    with pytest.warns(Notice, match="men's rows, as in row 35"):
        born = read_table(both).project(5).xs((5, 0), level=["year", "age"])
    np.testing.assert_allclose(born.loc["male"] / born.loc["female"], 1.05)


def test_every_region_needs_both_sexes(people, flows):
    with pytest.raises(InputError, match="row 26, column 'region': 'south' has no male rows"):
        read_table(people.query("region != 'south' or sex == 'female'"), flows=flows)
    with pytest.raises(InputError, match=r"'north' \(male\) has no row for age 10"):
        read_table(people.drop(index=14), flows=flows)
    with pytest.raises(InputError, match="takes one sex"):
        read_table(pd.concat(frame_of("germany").assign(sex=sex) for sex in SEXES))


def test_migration_abroad():
    table = pd.read_csv(CASES / "abroad.csv").assign(immigrants=np.arange(13) * 10)
    by_rate = table.drop(columns="emigrants").assign(**{"emigrants per 1000": 2})
    for frame in (table, by_rate, table.drop(columns="emigrants").assign(emigration_rate=0.002)):
        with no_notice():
            rates = read_table(frame).rates
        np.testing.assert_allclose(rates.emigration, 0.002)
        assert rates.immigrants[:, 0].tolist() == table["immigrants"].tolist()


def test_an_empty_group_is_pooled_within_its_sex(people, flows):
    row = people.query("region == 'east' and sex == 'male' and age == 10").index
    people.loc[row, ["population", "deaths"]] = 0
    others = people.query("sex == 'male' and age == 10").sum(numeric_only=True)
    with pytest.warns(Notice, match="no people"):
        found = read_table(people, flows=flows.query("origin != 'east'"))
    assert found.rates.death[2, 1, 2] == pytest.approx(others["deaths"] / others["population"])


def test_a_period_in_the_title_of_flows_asks_for_its_length(people, flows, tmp_path):
    (path := tmp_path / "flows.csv").write_text(
        "Movers, 2015 to 2020\n" + flows.to_csv(index=False)
    )
    with pytest.warns(Notice, match="row 1 names a period .*--flow-years"):
        read_table(people, flows=path)
    with no_notice():
        read_table(people, flows=path, flow_years=5)


@pytest.mark.parametrize("label", ["All persons", "Total persons", "Both sexes combined", "M+F"])
def test_a_total_of_the_sexes_is_left_out(people, flows, label):
    both = people.groupby(["region", "age"], as_index=False).sum().assign(sex=label)
    with pytest.warns(Notice, match="as totals"):
        found = read_table(pd.concat([people, both]), flows=flows)
    assert_same(found, read_table(people, flows=flows))


def split(flows, age, *labels):
    """The flows of one age group, shared out among finer ones."""
    old = flows["age"] == age
    parts = [
        flows[old].assign(age=label, migrants=flows["migrants"] / len(labels)) for label in labels
    ]
    return pd.concat([flows[~old], *parts], ignore_index=True)


@pytest.mark.parametrize(
    ("age", "labels"), [(15, ["15-17", "18-19"]), (55, ["55-59", "60-74", "75+"])]
)
def test_finer_groups_of_uneven_widths_are_added_up(people, flows, age, labels):
    with pytest.warns(Notice, match="added up"):
        found = read_table(people, flows=split(flows, age, *labels))
    assert_same(found, read_table(people, flows=flows))


def test_single_years_may_start_at_one(people, flows):
    single = split(flows, 0, 1, 2, 3, 4)
    for age in AGES[1:]:
        single = split(single, age, *range(age, age + 5))
    with pytest.warns(Notice, match="added up"):
        assert_same(read_table(people, flows=single), read_table(people, flows=flows))


def test_groups_that_overlap_or_are_too_wide_are_refused(people, flows):
    with pytest.raises(InputError, match="'age': 18-19 overlaps"):
        read_table(people, flows=split(flows, 15, "15-19", "18-19"))
    with pytest.raises(InputError, match="'age': 18-20 does not fit"):
        read_table(people, flows=split(flows, 15, "15-17", "18-20"))
    with pytest.raises(InputError, match="row 2, column 'age': the group 0 spans several"):
        read_table(people, flows=flows.query("age % 10 == 0"))


def test_a_dash_is_no_flow(people, flows):
    found = read_table(people, flows=edited(flows, 5, migrants="–"))
    assert_same(found, read_table(people, flows=flows.drop(index=3)))


def test_codes_of_regions_that_lost_their_zeros(people, flows):
    codes = {"north": "01", "south": "02", "east": "10"}
    found = read_table(
        people.replace(codes), flows=flows.replace({k: v.lstrip("0") for k, v in codes.items()})
    )
    np.testing.assert_allclose(found.matrix(), read_table(people, flows=flows).matrix())


def test_births_in_the_newborns_own_row_get_a_notice(people, flows):
    with pytest.warns(Notice, match="row 2 has births at age 0"):
        read_table(edited(people, 2, births=900), flows=flows)


def test_flows_in_the_place_of_a_population(flows, tmp_path, capsys):
    flows.to_csv(path := tmp_path / "flows.csv", index=False)
    with pytest.raises(InputError, match=r"row 1: this is a table of flows.*--flows"):
        read_table(path)
    assert main(["inspect", str(path)]) == 0
    assert "Data: rows 2-145" in capsys.readouterr().out


def test_two_sexes_without_boys_get_a_notice(people, flows):
    with pytest.warns(Notice, match="no boy is born"):
        read_table(people, flows=flows, birth_share=1)


@pytest.mark.parametrize(
    ("step", "labels"),
    [
        (5, ["0-14", "15-19", "20-39", "40+"]),
        (5, ["0-15", "15-20", "20-40", "40-99"]),
        (1, ["0-14", "15-19", "20-39", "40+"]),
        (1, ["0-15", "15-20", "20-40", "40+"]),
    ],
)
@pytest.mark.parametrize("column", ["migrants", "migration_rate"])
@says("IMPLAUSIBLE")
def test_wider_groups_are_spread_by_population(step, labels, column):
    table = grid(region=["a", "b"], age=range(0, 60, step))
    table["population"] = np.random.default_rng(0).uniform(500, 2000, len(table))
    origin, rates = table.query("region == 'a'"), np.array([0.01, 0.05, 0.03, 0.002])
    group = np.digitize(origin["age"], [15, 20, 40])
    given = rates * np.bincount(group, origin["population"]) if column == "migrants" else rates
    wider = pd.DataFrame({"origin": "a", "destination": "b", "age": labels, column: given})
    with pytest.warns(Notice, match="were spread") if column == "migrants" else nullcontext():
        found = read_table(table.assign(fertility=0, mx=0.02), flows=wider)
    np.testing.assert_allclose(found.rates.migration[:, 1, 0], rates[group])


@pytest.mark.parametrize(
    ("labels", "message"),
    [(["0-14", "10-19"], "0-14 overlaps"), (["0-12"], "0-12 does not begin and end")],
)
def test_wider_groups_must_fit(labels, message):
    wider = pd.DataFrame({"origin": "North", "destination": "South", "age": labels, "migrants": 9})
    with pytest.raises(InputError, match=message):
        read_table(CASES / "two.csv", flows=wider)


def test_bare_ages_that_skip_are_to_be_labelled():
    with pytest.warns(Notice, match="no rows for age 5, 10, 20.*Label each .* as in 0-14"):
        read_table(CASES / "two.csv", flows=CASES / "flows_wide_starts.csv")
