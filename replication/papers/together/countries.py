"""The three countries whose gross flows the papers print, and their levels of migration."""

import numpy as np

from replication.analysis.population import Population
from replication.errors import ModelError
from replication.models.blocks import Array
from replication.models.migrants import MigrantRates
from replication.models.multiregional import net_rate, two_region_flows
from replication.models.net import NetRates
from replication.papers.data import example
from replication.papers.sectors import require_urban_first

SECTORS = ("urban", "rural")
# The German and Turkish data end at age 50.
COMMON_AGE = 50


def systems(migration_factor: float = 1.0) -> dict[str, Population]:
    """The USSR of 1970, Germany and Turkey, with all migration multiplied by a factor.

    The urban region comes first, and the USSR's open age group follows the pooled rule.
    """
    names = ("USSR", "Germany", "Turkey")
    return {name: example(name.lower()).scale(migration=migration_factor) for name in names}


def require_two_sectors(population: Population) -> None:
    """Refuse a population that is not one urban and one rural region with gross flows."""
    if population.counts.shape[1:] != (2,) or isinstance(population.rates, NetRates):
        raise ModelError("the comparison needs two regions with gross flows, and no split by sex.")
    require_urban_first(population.regions)


def _annual_flows(population: Population) -> Array:
    """Migrants per resident of the origin and year, indexed [age, to, from]."""
    rates = population.rates
    if isinstance(rates, MigrantRates):
        return two_region_flows(rates.migration) / rates.step
    return rates.migration


def net_rates(population: Population) -> Array:
    """Net migrants per resident and year, by age and region, in the observed population."""
    if isinstance(population.rates, NetRates):
        return population.rates.migration
    return net_rate(_annual_flows(population), population.counts)


def rural_loss(population: Population) -> float:
    """The last region's net out-migration under age 50, per 1,000 residents a year."""
    if len(population.regions) > 1:
        require_urban_first(population.regions)
    young = np.array(population.ages) < COMMON_AGE
    rates, people = net_rates(population)[young, ..., -1], population.counts[young, ..., -1]
    return float(-1000 * np.average(rates, weights=people))
