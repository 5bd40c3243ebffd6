"""A made-up country of many regions by single age. Run it to time the API on one."""

import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from replication import Notice, Population, RogersCastro, read_table

AGES = 101


def country(regions: int) -> pd.DataFrame:
    """The rates form, with a flow between every pair of regions that falls off with distance."""
    random = np.random.default_rng(1)
    ages, names = np.arange(AGES), [f"r{i}" for i in range(regions)]
    places = random.random((regions, 2))
    pull = (
        random.lognormal(0, 1, regions)
        / (0.02 + np.linalg.norm(places[:, None] - places, axis=2)) ** 2
    )
    np.fill_diagonal(pull, 0)
    pull /= pull.sum(axis=1, keepdims=True)

    def varied(schedule: np.ndarray) -> np.ndarray:
        return np.outer(random.uniform(0.7, 1.3, regions), schedule).ravel()

    table = pd.DataFrame(
        {
            "region": np.repeat(names, AGES),
            "age": np.tile(ages, regions),
            "population": varied(2000 * np.exp(-((ages / 80) ** 4))),
            "fertility_rate": varied(
                0.065 * np.exp(-(((ages - 29) / 8) ** 2)) * (abs(ages - 32) < 18)
            ),
            "death_rate": varied(0.0003 + 0.00002 * np.exp(0.098 * ages)),
        }
    )
    flows = varied(RogersCastro().rates(ages))[:, None] * np.repeat(pull, AGES, axis=0)
    return table.join(pd.DataFrame(flows, columns=[f"migration_to_{name}" for name in names]))


def write_by_sex(regions: int, table: Path, flows: Path) -> None:
    """The same country as a statistical office gives it: counts by sex, and a table of flows."""
    rates = country(regions).rename(columns={"region": "origin"})
    moving = rates.filter(like="migration_to_").mul(rates["population"], axis=0).round(3)
    moving.columns = pd.Index(rates["origin"].unique(), name="destination")
    moving.index = pd.MultiIndex.from_frame(rates[["origin", "age"]])
    pairs = moving.stack().reset_index(name="migrants").query("origin != destination")
    counts = pd.DataFrame(
        {
            "region": rates["origin"],
            "age": rates["age"],
            "population": rates["population"],
            "births": rates["fertility_rate"] * rates["population"],
            "deaths": rates["death_rate"] * rates["population"],
            "immigrants": 0.01 * rates["population"],
            "emigrants": 0.005 * rates["population"],
        }
    )
    pd.concat([counts.assign(sex="female"), counts.assign(sex="male", births=0)]).to_csv(
        table, index=False
    )
    pd.concat(pairs.assign(sex=sex) for sex in ("female", "male")).to_csv(flows, index=False)


def analyse(population: Population) -> None:
    """The life table, a 100-year projection and the long run."""
    population.life_expectancy()
    population.project(100)
    population.stable()


if __name__ == "__main__":
    warnings.simplefilter("ignore", Notice)
    match sys.argv[1:]:
        case ["analyse", count]:
            analyse(read_table(country(int(count))))
        case ["compare", count]:
            read_table(country(int(count))).compare(50)
        case ["report", count]:
            from replication.report.page import page

            page("benchmark", lambda: read_table(country(int(count))))
        case ["flows", table, flows]:
            analyse(read_table(table, flows=flows))
        case _:
            sys.exit("Give 'analyse N', 'compare N', 'report N' or 'flows TABLE FLOWS'.")
