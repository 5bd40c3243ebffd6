"""The stable population by region, whether or not the regions are linked."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from replication.errors import ModelError, notify
from replication.models import measures
from replication.models.blocks import Array
from replication.models.rates import as_natives, by_region
from replication.models.structure import composition, growth_rate

if TYPE_CHECKING:
    import pandas as pd

    from replication.analysis.population import Population


@dataclass(frozen=True, eq=False)
class StablePopulation:
    """Where constant rates lead.

    Attributes
    ----------
    growth_factor
        λ, per step. If some regions are cut off, that of the fastest.
    step_years
        Length of a step.
    share
        Each region's long-run share of the total.
    age_composition
        Shares by age (rows) within each region (columns). NaN for a region that the others
        outgrow and do not feed.
    regional_growth_factor
        λ by region. It differs only between regions that are cut off from each other.
    """

    growth_factor: float
    step_years: float
    share: "pd.Series[float]"
    age_composition: "pd.DataFrame"
    regional_growth_factor: "pd.Series[float]"

    @property
    def growth_rate(self) -> float:
        """ln λ / step, per year."""
        return float(growth_rate(self.growth_factor, self.step_years))


def stable_population(population: "Population") -> StablePopulation:
    """Solve each group of linked regions, and weigh the groups."""
    rates, model = population.rates, population.model
    start = as_natives(rates, population.counts)
    groups = model.connected_states()
    structure, factors = np.zeros_like(start), np.zeros(model.states)
    for states in groups:
        part = model.restrict(states)
        try:
            factors[states], structure[:, states] = measures.stable(part)
        except ModelError as error:
            region = population.regions[states[0] // rates.states_per_region]
            where = f"region {region!r}: " if len(groups) > 1 else ""
            raise ModelError(f"{where}{error}") from None
        if measures.is_periodic(part):
            notify(
                "all generations are multiples of one length, so a projection cycles around the "
                "stable population and never reaches it."
            )
    people = by_region(rates, structure)
    # A group that is cut off and empty stays empty, whatever its rates.
    peopled = [states for states in groups if start[:, states].any()] or groups
    fastest = max(factors[states[0]] for states in peopled)
    leading = [
        states for states in peopled if math.isclose(factors[states[0]], fastest, rel_tol=1e-12)
    ]
    if len(groups) > 1 and len(leading) == 1:
        notify(
            "the regions are not connected, so each has its own stable population. λ is that of "
            "the fastest with people in it, whose share tends to 1."
        )
    limit = by_region(rates, structure * _weights(population, leading)).sum(axis=0)
    regional = factors[:: rates.states_per_region].copy()
    if (outgrown := people.sum(axis=0) == 0).any():
        regional[outgrown] = np.nan
        names = ", ".join(repr(population.regions[i]) for i in np.flatnonzero(outgrown)[:5])
        notify(f"no migrants reach {names} from faster-growing regions: the share tends to 0.")
    return StablePopulation(
        float(fastest),
        rates.step,
        population._by_region(limit / limit.sum(), "share"),
        population._by_age(composition(people)),
        population._by_region(regional, "growth_factor"),
    )


def _weights(population: "Population", leading: list[Array]) -> Array:
    """The long-run size of each state's group. Only the fastest groups count."""
    weights = np.zeros(population.model.states)
    if len(leading) == 1:
        weights[leading[0]] = 1
        return weights
    start = population._start
    for states in leading:
        part = population.model.restrict(states)
        weights[states] = measures.stable_equivalent(part, start[:, states]).sum()
    if not weights.any():
        raise ModelError("the regions are not connected, and nobody in them will give birth.")
    notify(
        "the regions are not connected and grow equally fast, so their long-run shares depend on "
        "the starting population. The shares given are for this one."
    )
    return weights
