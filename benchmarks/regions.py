"""A made-up country of many regions by single age. Run it to time the API on one."""

import sys

import numpy as np
import pandas as pd

from replication import RogersCastro, read_table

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


if __name__ == "__main__":
    population = read_table(country(int(sys.argv[1])))
    population.life_expectancy()
    population.project(100)
    population.stable()
