"""The three countries whose gross flows the papers print, and their levels of migration."""

import numpy as np

from replication.analysis.population import Population
from replication.errors import ModelError
from replication.models.blocks import Array
from replication.models.migrants import MigrantRates
from replication.models.multiregional import net_rate, two_region_flows
from replication.models.net import NetRates
from replication.papers.data import example
from replication.papers.menashe_oren.inputs import table_a3

SECTORS = ("urban", "rural")
# The German and Turkish data end at age 50.
COMMON_AGE = 50


def systems(migration_factor: float = 1.0) -> dict[str, Population]:
    """The USSR of 1970, Germany and Turkey, with all migration multiplied by a factor.

    The urban region comes first, and the USSR's open age group follows the pooled rule.
    """
    names = ("USSR", "Germany", "Turkey")
    return {name: example(name.lower()).scale(migration=migration_factor) for name in names}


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
    young = np.array(population.ages) < COMMON_AGE
    rates, people = net_rates(population)[young, -1], population.counts[young, -1]
    return float(-1000 * np.average(rates, weights=people))


def soviet_scenarios(
    migration_factor: float = 1.0, ussr: Population | None = None
) -> dict[str, Population]:
    """The USSR as observed, and in two scenarios with the net loss of rural Asia (Table A3).

    With ``Weak flows``, both flows shrink alike. With ``High turnover``, fewer leave the
    countryside, while as many as before come back. The factor then multiplies all migration.
    `ussr` takes the place of Rogers and Philipov's population.
    """
    ussr, wanted = example("ussr") if ussr is None else ussr, rural_loss(table_a3())
    none, full = (rural_loss(ussr.scale(migration={"rural": x})) for x in (0, 1))
    if full <= 0:
        raise ModelError("the scenarios need a countryside that loses migrants on balance.")
    scenarios = {
        "As observed": ussr,
        "Weak flows": ussr.scale(migration=wanted / full),
        "High turnover": ussr.scale(migration={"rural": (wanted - none) / (full - none)}),
    }
    return {name: one.scale(migration=migration_factor) for name, one in scenarios.items()}
