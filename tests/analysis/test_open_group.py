"""The error in life expectancy that comes from an open age group which is not stationary."""

import re

import numpy as np
import pandas as pd
import pytest

from replication import Notice, read_mortality, read_table
from replication.analysis.plausibility import check_open_group
from replication.models.mortality import from_death_rates
from tests.io.support import CASES, notices

AGES = np.arange(0.05, 120, 0.1)
FORCE = 0.0004 + 0.00003 * np.exp(0.1 * AGES)
ALIVE = np.exp(-0.1 * (FORCE.cumsum() - FORCE / 2))


def stable(growth, top, width=5):
    """The counts of a stable population whose life expectancy is that of `ALIVE`."""
    people = 1e4 * ALIVE * np.exp(-growth * AGES)
    table = pd.DataFrame({"population": people, "deaths": people * FORCE, "births": 0})
    starts = np.minimum(AGES // width * width, top).astype(int)
    return table.groupby(starts).sum().reset_index(names="age")


def stated_error(message):
    found = re.search(r"too (high|low) by roughly ([\d.]+)", str(message))
    return float(found[2]) * (1 if found[1] == "high" else -1)


def test_a_growing_open_group_from_65():
    with pytest.warns(Notice, match=r"86% survive to the open age group, 65\+") as caught:
        years = read_mortality(CASES / "open65.csv").life_expectancy().item()
    assert years - stated_error(caught[0].message) == pytest.approx(78.46, abs=0.1)
    years = read_mortality(CASES / "open85.csv").life_expectancy().item()
    assert years == pytest.approx(78.46, abs=0.1)


@pytest.mark.parametrize(
    ("growth", "top", "width"), [(0.03, 70, 5), (0.01, 45, 5), (0.02, 60, 10), (-0.01, 60, 1)]
)
def test_the_notice_gives_the_direction_and_size_of_the_error(growth, top, width):
    with pytest.warns(Notice, match="growing" if growth > 0 else "shrinking") as caught:
        years = read_mortality(stable(growth, top, width)).life_expectancy().item()
    assert stated_error(caught[0].message) == pytest.approx(years - ALIVE.sum() / 10, rel=0.2)


@pytest.mark.parametrize(("growth", "top"), [(0, 65), (0.03, 90)])
def test_a_stationary_or_a_late_open_group_gets_no_notice(growth, top):
    assert notices(stable(growth, top), read_mortality) == ""


@pytest.mark.parametrize("method", ["life_expectancy", "full_life_table"])
def test_a_population_names_the_region_and_sex_when_it_gives_a_life_table(method):
    table = pd.concat(
        stable(0.02 * ((region, sex) == ("a", "male")), 65).assign(region=region, sex=sex)
        for region in "ab"
        for sex in ("female", "male")
    )
    population = read_table(table.assign(out_migrants=0.01 * table["population"]))
    population.project(5)
    with pytest.warns(Notice, match=r"in 'a' \(male\) survive.*too high"):
        getattr(population, method)()


def test_death_rates_alone_get_a_conditional_notice():
    counts = stable(0.02, 65)
    rates = pd.DataFrame({"age": counts["age"], "mx": counts["deaths"] / counts["population"]})
    assert re.search("If it grows by 2% a year.*too high", notices(rates, read_mortality))


def test_the_estimate_against_the_un_s_life_tables(outside):
    """The figures of book/models.md. A country without a notice counts as an estimate of zero."""
    rates = pd.read_csv(outside / "wpp2019_mx_women.csv").query("period == '2015-2020'")
    rates = rates.pivot(index="age", columns="country_code", values="mx")
    women = pd.read_csv(outside / "wpp2019_popF.txt", sep="\t").set_index("country_code")
    women = women[["2015", "2020"]].mean(axis=1)
    people = np.column_stack([women[country] for country in rates])
    # The rates have a row for ages 1-4, and the people do not.
    people, death = np.vstack([people[:1], people]), rates.to_numpy()
    alive, years = from_death_rates(rates.index.to_numpy(), death, "auto")

    def observed(top):
        return np.average(death[top:], weights=people[top:], axis=0)

    def error(top):
        return alive[top] / observed(top) - years[top:].sum(axis=0)

    top = rates.index.get_loc(65)
    assert error(top).mean() == pytest.approx(3.5, abs=0.05)
    assert error(rates.index.get_loc(85)).mean() == pytest.approx(0.15, abs=0.005)
    merged = np.vstack([death[:top], observed(top)]), np.add.reduceat(people, range(top + 1))
    said = [
        notices(["all"], check_open_group, ages=rates.index[: top + 1], death=m, people=n)
        for m, n in zip(merged[0].T, merged[1].T, strict=True)
    ]
    estimates = [stated_error(message) if message else 0 for message in said]
    assert np.abs(estimates - error(top)).mean() == pytest.approx(0.6, abs=0.05)
