"""The stable state of an urban and a rural population, by each way of entering migration."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from replication.analysis.population import Population
from replication.errors import ModelError
from replication.models import measures
from replication.models.blocks import Array
from replication.models.leslie import BlockLeslie
from replication.models.migrants import MigrantRates
from replication.models.multiregional import two_region_flows
from replication.models.net import with_net_migration
from replication.papers.together.continents import Continent
from replication.papers.together.countries import net_rates, require_two_sectors

GROSS, APART, CLOSED = "gross flows", "net rates, apart", "no migration"


class State(NamedTuple):
    """Each sector's λ, and people by age and sector. Sizes compare only where the λ are equal."""

    factors: Array
    people: Array


def observed(system: Population | Continent) -> Population:
    """The people and net rates behind a system."""
    return system.net if isinstance(system, Continent) else system


def _linked(model: BlockLeslie) -> State:
    factor, people = measures.stable(model)
    factors, people = np.full(2, factor), people.reshape(model.ages, 2, -1).sum(axis=2)
    for sector in np.flatnonzero(people.sum(axis=0) == 0):
        # A sector that is left behind dwindles at its own rate, with its own structure.
        states = np.arange(model.states).reshape(2, -1)[sector]
        factors[sector], own = measures.stable(model.restrict(states))
        people[:, sector] = own.sum(axis=1)
    return State(factors, people)


def _alone(population: Population) -> list[BlockLeslie]:
    """Each sector's own matrix, without migration or migrants."""
    closed = population.scale(migration=0).model
    return [closed.restrict(np.array([first])) for first in (0, closed.states // 2)]


def _apart(models: Iterable[BlockLeslie]) -> State:
    factors, structures = zip(*map(measures.stable, models), strict=True)
    return State(np.array(factors), np.hstack(structures))


def one_net_flow(population: Population) -> Population:
    """Keyfitz's model by age. Nobody leaves a sector that gains migrants of that age today."""
    leaving, rates = np.maximum(-net_rates(population), 0), population.rates
    moves = rates.step * leaving if isinstance(rates, MigrantRates) else two_region_flows(leaving)
    return replace(population, rates=replace(rates, migration=moves))


def _uniregional(population: Population) -> Population:
    """The method that Rogers and Philipov criticize: net migrants count as extra survivors."""
    rates = population.rates
    if not isinstance(rates, MigrantRates):
        return population.uniregional()
    # In Schmidbauer's model, the newborn move with their mothers.
    gain = 1 + rates.step * net_rates(population)
    grown = replace(rates, survival=gain * rates.survival, fertility=gain * rates.fertility)
    return replace(population, rates=grown)


def _if_any(solve: Callable[[], State], population: Population) -> State:
    """The stable state by a net method, or NaN where strong net rates leave it without one."""
    try:
        return solve()
    except ModelError:
        return State(np.full(2, np.nan), np.full(population.counts.shape, np.nan))


@lru_cache
def _separate(population: Population) -> dict[str, State]:
    """The two methods that need no gross flows. Many systems share them."""
    closed = _alone(population)
    per_step = np.hsplit(population.step_years * net_rates(population), 2)
    apart = _if_any(lambda: _apart(map(with_net_migration, closed, per_step)), population)
    return {APART: apart, CLOSED: _apart(closed)}


def stable_states(system: Population | Continent) -> dict[str, State]:
    """The stable state by each method that suits the system."""
    population = observed(system)
    country = system is population
    if country:
        require_two_sectors(population)
    states = {GROSS: _linked(system.model)}
    if country:
        methods = {
            "net flow, coupled": lambda: _linked(one_net_flow(population).model),
            "uniregional": lambda: _apart(_alone(_uniregional(population))),
        }
        states |= {method: _if_any(solve, population) for method, solve in methods.items()}
    return states | _separate(population)
