"""The sections on crude rates, and Figure 2.

The paper calculates from the rounded rates that it prints, so these inputs are exact.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.linalg import matrix_power

from replication.models.blocks import Array
from replication.models.crude import birthplace_matrix, growth_matrix
from replication.models.measures import perron
from replication.models.multiregional import two_region_flows
from replication.models.structure import composition
from replication.papers.catalogue import data_rows


@dataclass(frozen=True, eq=False)
class Crude:
    """The USSR in 1970, urban then rural: millions of people, and rates per person a year."""

    population: Array
    birth: Array
    death: Array
    inmigration: Array
    outmigration: Array
    born_elsewhere: Array

    @property
    def growth(self) -> Array:
        """Each region's growth rate."""
        return np.asarray(self.birth - self.death + self.inmigration - self.outmigration)

    @property
    def national_growth(self) -> float:
        """The population-weighted mean of both."""
        return float(np.average(self.growth, weights=self.population))

    @property
    def _flows(self) -> Array:
        return two_region_flows(self.outmigration)

    @property
    def matrix(self) -> Array:
        """The biregional growth matrix."""
        return growth_matrix(self.birth, self.death, self._flows)

    @property
    def survival_matrix(self) -> Array:
        """The same without births."""
        return growth_matrix(np.zeros(2), self.death, self._flows)

    @property
    def birthplace_matrix(self) -> Array:
        """By residence and birthplace: urban natives, urban aliens, rural aliens, rural natives."""
        return birthplace_matrix(self.birth, self.death, self._flows)

    @property
    def by_birthplace(self) -> Array:
        """The paper's assumed split of the 1970 population, in the same order."""
        urban, rural = self.born_elsewhere
        return np.asarray(np.repeat(self.population, 2) * [1 - urban, urban, rural, 1 - rural])

    def uniregional(self, years: int) -> Array:
        """Each region at its own fixed growth rate."""
        return np.asarray(self.population * (1 + self.growth) ** years)

    def national(self, years: int) -> float:
        """The total at the national rate, which the paper rounds to three decimals."""
        return float(self.population.sum() * (1 + round(self.national_growth, 3)) ** years)

    def biregional(self, years: int) -> Array:
        """Both regions, linked by gross flows."""
        return np.asarray(matrix_power(self.matrix, years) @ self.population)

    @property
    def stable_share(self) -> Array:
        """Each region's long-run share in the biregional model."""
        return composition(perron(self.matrix)[1])


@cache
def crude_ussr() -> Crude:
    """The crude rates that the text gives."""
    rows = data_rows("rogers_philipov/crude.csv")
    return Crude(*(np.array([float(row[name]) for row in rows]) for name in list(rows[0])[1:]))
