"""A projection gives back the census flows that it was read from."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from replication import InputError, Notice, read_table
from tests.io.support import CASES, ONE_SEX, says

# Hardly anyone dies in these tables, so that the movers can be counted exactly.
pytestmark = [ONE_SEX, pytest.mark.filterwarnings("ignore:(IMPLAUSIBLE|.*were merged)")]


PEOPLE, FLOWS = (pd.read_csv(CASES / f"census_{name}.csv") for name in ("pop", "flows"))


@says("children under 5 cannot answer")
def read(people, flows, counted="start", **options):
    return read_table(people, flows=flows, flow_years=5, census_flows=counted, **options)


def movers(population):
    """Those from region A who live in B five years later."""
    return replace(population, counts=population.counts * [1, 0]).project(5).loc[5, "B"]


def split(people):
    first = people.query("age == 0")
    return pd.concat(
        [first.assign(population=200), first.assign(age=1, population=800), people.query("age > 0")]
    )


@pytest.mark.parametrize("formula", ["auto", "linear", "exponential"])
@pytest.mark.parametrize("people", [PEOPLE, split(PEOPLE)], ids=["whole", "split"])
@pytest.mark.parametrize("leaving", [[300, 300, 300, 300], [700, 100, 450, 20]])
def test_one_step_gives_back_the_movers(people, formula, leaving):
    flows = FLOWS.copy()
    flows.loc[flows["origin"] == "A", "migrants"] = leaving
    found = movers(read(people, flows, transitions=formula))
    np.testing.assert_allclose(found[[5, 10, 15]], leaving[:3])


@pytest.mark.parametrize("formula", ["auto", "exponential"])
def test_three_regions_with_unlike_flows(formula):
    people = split(pd.concat([PEOPLE, PEOPLE.query("region == 'A'").assign(region="C")]))
    sizes = {"AB": 300, "AC": 90, "BA": 40, "BC": 200, "CA": 150, "CB": 60}
    flows = pd.DataFrame(
        [(*pair, age, size + age) for pair, size in sizes.items() for age in (5, 10, 15, 20)],
        columns=FLOWS.columns,
    )
    population = read(people, flows, transitions=formula)
    later = replace(population, counts=population.counts * [0, 0, 1]).project(5).loc[5]
    np.testing.assert_allclose(later.loc[[5, 10], ["A", "B"]], [[155, 65], [160, 70]])


def test_a_split_first_group_loses_its_own_deaths_with_census_flows():
    people = split(PEOPLE).assign(death_rate=lambda t: t["death_rate"] + 0.08 * (t["age"] == 0))
    found, still = (read(people, flows).project(5) for flows in (FLOWS, FLOWS.assign(migrants=0)))
    np.testing.assert_allclose(found.sum(axis=1), still.sum(axis=1))


@pytest.mark.parametrize("formula", ["auto", "exponential"])
def test_single_years_in_which_most_people_leave(formula):
    files = (CASES / f"census_single_{name}.csv" for name in ("pop", "flows"))
    np.testing.assert_allclose(movers(read(*files, transitions=formula)).loc[5:20], 800)


def test_flows_that_no_constant_rates_give():
    with pytest.warns(Notice, match="no constant rates can reproduce"):
        read(PEOPLE, FLOWS.assign(migrants=700), transitions="exponential")


@says("not by sex")
def test_flows_without_sex_move_the_same_share_of_each():
    files = [CASES / f"sexless_{name}.csv" for name in ("pop", "flows")]
    found = movers(read(*files))
    assert (found["female", 20], found["male", 20]) == pytest.approx((200, 200))
    assert (found["female", 25], found["male", 25]) == pytest.approx((80, 320))
    together = pd.read_csv(files[0]).groupby(["region", "age"], as_index=False)
    together = together.agg({"population": "sum", "fertility_rate": "max", "death_rate": "max"})
    for sex in read(*files, "end").rates.parts:
        np.testing.assert_allclose(sex.migration, read(together, files[1], "end").rates.migration)


@says("were spread", "no rows for age")
def test_a_wide_group_is_spread_over_those_who_could_answer():
    flows = pd.DataFrame({"origin": "A", "destination": "B", "age": ["0-14"], "migrants": 300})
    people = PEOPLE.assign(population=[500, 1000, 7000, 1000, 1000] * 2)
    np.testing.assert_allclose(movers(read(people, flows))[[5, 10, 15]], [100, 200, 0], atol=1e-9)


SMALL, SMALL_FLOWS = (pd.read_csv(CASES / f"{name}.csv") for name in ("small", "small_census"))


@pytest.mark.parametrize(("age", "number"), [(100, 1), (100, 3), (95, 12)])
def test_tiny_old_groups_are_pooled_and_keep_their_movers(age, number):
    flows = SMALL_FLOWS.copy()
    leaving = flows["origin"] == "Isle"
    flows.loc[leaving & (flows["age"] == age), "migrants"] = number
    people = SMALL.copy()
    if age == 95:
        people.loc[
            (people["region"] == "Isle") & (people["age"] == 90), ["population", "deaths"]
        ] = 9, 2
    with pytest.warns(Notice, match="tiny group.*pooled"):
        population = read(people, flows)
    moved = replace(population, counts=population.counts * [1, 0]).project(5).loc[5, "Main"]
    given = flows[leaving].set_index("age")["migrants"]
    np.testing.assert_allclose(moved.loc[10:60], given.loc[10:60], rtol=0.01)
    assert moved.loc[85:].sum() == pytest.approx(given.loc[85:].sum(), rel=0.2)


def test_many_movers_from_a_tiny_group_are_still_refused():
    flows = SMALL_FLOWS.replace({"migrants": {1: 40}})
    with pytest.raises(InputError, match=r"row 21.*left the region as lived in it"):
        read(SMALL, flows)
