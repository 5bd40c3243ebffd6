"""Our own comparisons across the four papers. None of this is a replication."""

from dataclasses import replace

import numpy as np
import pandas as pd

from replication.analysis.population import Population
from replication.models import blocks, measures, structure
from replication.models.blocks import Array
from replication.models.leslie import BlockLeslie
from replication.models.migrants import MigrantRates
from replication.models.multiregional import net_rate, two_region_flows
from replication.models.net import with_net_migration
from replication.models.rates import by_region
from replication.papers.menashe_oren.example import table_a3
from replication.papers.rogers_philipov.exhibits import ussr
from replication.papers.schmidbauer.exhibits import country, rates_of

SECTORS = ("urban", "rural")
METHODS = ("gross flows", "net rates, apart", "net flow, coupled", "no migration")
# Germany and Turkey stop at 50.
COMMON_AGES = 10


def systems() -> dict[str, Population]:
    """The three systems with gross flows, urban region first."""
    return {"USSR": ussr("pooled"), "Germany": country("germany"), "Turkey": country("turkey")}


def net_per_step(population: Population) -> Array:
    """Net migrants per resident and step, by age and region, in the observed population."""
    rates = population.rates
    if isinstance(rates, MigrantRates):
        return net_rate(two_region_flows(rates.migration), population.counts)
    return rates.step * net_rate(rates.migration, population.counts)


def rural_loss(population: Population) -> float:
    """The countryside's net out-migration under age 50, per 1,000 residents a year."""
    people = population.counts[:COMMON_AGES, -1]
    if len(population.regions) == 1:
        annual = population.rates.migration[:COMMON_AGES, 0]
    else:
        annual = net_per_step(population)[:COMMON_AGES, 1] / population.step_years
    return float(-1000 * np.average(annual, weights=people))


def level_of_table_a3(population: Population) -> float:
    """The factor on migration that gives the countryside Table A3's net loss."""
    return rural_loss(table_a3()) / rural_loss(population)


def at_net_loss_of_table_a3(population: Population) -> Population:
    """The same net loss, from fewer leaving the countryside while as many as before come back."""
    region = population.regions[1]
    none, full = (rural_loss(population.scale(migration={region: x})) for x in (0, 1))
    return population.scale(migration={region: (rural_loss(table_a3()) - none) / (full - none)})


def _apart(population: Population, net: Array) -> tuple[Array, Array]:
    closed = (population.only(r).model.restrict(np.array([0])) for r in population.regions)
    models = [with_net_migration(model, net[:, i : i + 1]) for i, model in enumerate(closed)]
    factors, structures = zip(*map(measures.stable, models), strict=True)
    return np.array(factors), np.hstack(structures)


def _linked(population: Population) -> tuple[Array, Array]:
    factor, people = measures.stable(population.model)
    factors, people = np.full(2, factor), by_region(population.rates, people)
    width = population.rates.states_per_region
    for region in np.flatnonzero(people.sum(axis=0) == 0):
        # A region that is left behind dwindles at its own rate, with its own structure.
        factors[region], own = measures.stable(
            population.model.restrict(width * region + np.arange(width))
        )
        people[:, region] = own.sum(axis=1)
    return factors, people


def one_way(population: Population) -> Population:
    """Keyfitz's model by age: only the balance moves, at a fixed rate of the region that loses."""
    leaving, rates = np.maximum(-net_per_step(population), 0), population.rates
    if not isinstance(rates, MigrantRates):
        leaving = two_region_flows(leaving) / rates.step
    return replace(population, rates=replace(rates, migration=leaving))


def stable_states(population: Population) -> dict[str, tuple[Array, Array]]:
    """By method: each region's λ, and its stable people by age.

    The regions' relative size has a meaning only where their λ is the same.
    """
    net = net_per_step(population)
    found = (
        _linked(population),
        _apart(population, net),
        _linked(one_way(population)),
        _apart(population, 0 * net),
    )
    return dict(zip(METHODS, found, strict=True))


def shifts(population: Population, ages: int | None = COMMON_AGES) -> dict[str, Array]:
    """By method, how far migration moves each region's stable structure: summed deviation."""
    return _shifts(stable_states(population), ages)


def _shifts(states: dict[str, tuple[Array, Array]], ages: int | None) -> dict[str, Array]:
    closed = states["no migration"][1][:ages]
    return {m: structure.summed_deviation(states[m][1][:ages], closed) for m in METHODS[:-1]}


def comparison(population: Population) -> pd.DataFrame:
    """Growth in percent a year, long-run percent urban under 50, and shift of structure."""
    states = stable_states(population)
    rows, moved = {}, _shifts(states, COMMON_AGES)
    for method, (factors, people) in states.items():
        sizes = people[:COMMON_AGES].sum(axis=0)
        linked = factors[0] == factors[1]
        urban = 100 * (sizes[0] / sizes.sum() if linked else float(factors[0] > factors[1]))
        growth = 100 * structure.growth_rate(factors, population.step_years)
        rows[method] = [*growth, urban, *moved.get(method, (0, 0))]
    columns = ["urban growth", "rural growth", "percent urban", "urban shift", "rural shift"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns)


def shifts_by_level(population: Population, levels: Array) -> dict[str, Array]:
    """:func:`shifts`, indexed [level, region], with both flows multiplied by each level."""
    found = [shifts(population.scale(migration=float(level))) for level in levels]
    return {method: np.array([one[method] for one in found]) for method in METHODS[:-1]}


def two_region_leslie(rates: MigrantRates) -> BlockLeslie:
    """The plain two-region model with the same probabilities, and no migrant status."""
    moves = blocks.diagonal(1 - rates.migration) + two_region_flows(rates.migration)
    return BlockLeslie(
        (moves * rates.survival[:, None, :])[:-1], moves * rates.fertility[:, None, :]
    )


def collapse(name: str) -> pd.DataFrame:
    """λ and percent urban of Schmidbauer's model, and of the two-region model that it contains."""
    rates = rates_of(country(name))
    adapted = replace(rates, migrant_survival="destination", migrant_fertility="destination")
    models = {
        "four groups, migrants at mean rates": rates.leslie(),
        "four groups, migrants at their destination's rates": adapted.leslie(),
        "two regions": two_region_leslie(rates),
    }
    rows = {}
    for label, model in models.items():
        factor, people = measures.stable(model)
        rows[label] = [factor, 100 * people[:, : model.states // 2].sum()]
    return pd.DataFrame.from_dict(rows, orient="index", columns=["λ", "percent urban"])


def migrant_worth(name: str) -> pd.DataFrame:
    """A migrant's reproductive value over that of a native of the same age and residence."""
    values = country(name).reproductive_values().loc[:40]
    ratios = {r: values[f"{r} migrant"] / values[f"{r} native"] for r in country(name).regions}
    return pd.DataFrame(ratios)
