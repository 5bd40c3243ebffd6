"""Projecting a table whose highest ages are empty, or whose open group has no age."""

import numpy as np
import pandas as pd
import pytest

from replication import InputError, Notice, read_mortality, read_table
from tests.io.support import CASES

COUNTS = pd.read_csv(CASES / "empty_top_counts.csv")
RATES = COUNTS[["age", "population"]].assign(
    fertility_rate=COUNTS["births"] / COUNTS["population"],
    death_rate=COUNTS["deaths"] / COUNTS["population"],
)
EUROSTAT = pd.read_csv(CASES / "y_open.csv")


@pytest.mark.parametrize(
    "table",
    [COUNTS, RATES, RATES.fillna(0), COUNTS.mask(COUNTS["age"] > 103).assign(age=COUNTS["age"])],
    ids=["counts", "blank rates", "zero rates", "blank counts"],
)
def test_empty_top_ages_are_closed_as_in_a_life_table(table):
    with pytest.warns(Notice, match="open group from age 103"):
        found, alone = read_table(table, birth_share=1), read_mortality(table)
    assert found.stable().growth_factor == pytest.approx(0.998157, abs=1e-6)
    np.testing.assert_allclose(found.counts[:, 0], COUNTS["population"])
    assert found.life_expectancy().iloc[0, 0] == pytest.approx(alone.life_expectancy().item())


def test_each_sex_keeps_its_people_when_closed_at_its_own_age():
    men = COUNTS.assign(sex="male", births=0)
    men.loc[men["age"].isin([99, 101]), ["population", "deaths"]] = 0
    with pytest.warns(Notice, match="open group from age 98 or 103"):
        found = read_table(pd.concat([COUNTS.assign(sex="female"), men]))
    np.testing.assert_allclose(found.counts[:, :, 0].T, [COUNTS["population"], men["population"]])


@pytest.mark.parametrize(("table", "missing"), [(RATES[:86], np.nan), (COUNTS[:96], 0)])
def test_many_people_without_deaths_are_still_refused(table, missing):
    table = table.copy()
    table.iloc[-1, -1] = missing
    with pytest.raises(InputError, match=f"row {len(table) + 1}"):
        read_table(table)


@pytest.mark.parametrize("label", ["Y_OPEN", "Open-ended age class"])
def test_eurostat_s_open_group_in_any_row(label):
    table = EUROSTAT.replace("Y_OPEN", label).sort_values("age")
    with pytest.warns(Notice, match=r"read as 100\+"):
        found = read_mortality(table)
    assert found.life_expectancy().item() == pytest.approx(77.85, abs=0.005)


@pytest.mark.parametrize(
    "ages", [["Y_LT5", "Y5-79", "Y80-84"], ["0-75", "75-80", "80-85"], [75, 80]], ids=str
)
def test_an_open_group_begins_where_the_others_end(ages):
    table = pd.DataFrame({"age": [*ages, "Y_OPEN"], "mx": [0.004] * len(ages) + [0.2]})
    with pytest.warns(Notice):
        assert read_mortality(table).ages[-1] == 85
