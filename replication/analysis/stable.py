"""The long run: the stable population, and the stationary one that immigrants sustain."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from replication.analysis import labels
from replication.analysis.system import System
from replication.errors import ModelError, notify
from replication.models import abroad, measures
from replication.models.blocks import Array
from replication.models.rates import as_counts, by_region
from replication.models.structure import growth_rate

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class StablePopulation:
    """Where constant rates lead, without immigrants.

    Attributes
    ----------
    growth_factor
        λ, per step. If some regions are cut off, that of the fastest.
    step_years
        Length of a step.
    share
        Each region's long-run share of the total.
    age_composition
        Shares by age (rows) within each region (columns); by sex and age if there are two sexes.
        NaN for a region that the others outgrow and do not feed.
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


def stable_population(system: System) -> StablePopulation:
    """Solve each group of linked regions, and weigh the groups."""
    rates, lineages = system.rates, system.lineages
    width = rates.states_per_region
    alive = np.concatenate([[], *lineages]) // width
    # An isolated region without future parents gets the result of its rates, but a share of zero.
    idle = [s for s in system.model.connected_states() if not np.isin(s // width, alive).any()]
    groups = [(system.reached, s) for s in lineages] + [(system.model, s) for s in idle]
    structure, factors = np.zeros(system.start.shape), np.zeros(system.model.states)
    for model, states in groups:
        part = model.restrict(states)
        try:
            factors[states], structure[:, states] = measures.stable(part)
        except ModelError as error:
            region = system.regions[states[0] // width]
            where = f"region {region!r}: " if len(groups) > 1 else ""
            raise ModelError(f"{where}{error}") from None
        if measures.is_periodic(part):
            notify(
                "all generations are multiples of one length, so a projection cycles around the "
                "stable population and never reaches it."
            )
    fastest = float(max(factors[states[0]] for states in lineages))
    leading = [s for s in lineages if math.isclose(factors[s[0]], fastest, rel_tol=1e-12)]
    if len(groups) > 1 and len(leading) == 1:
        notify(
            "the regions are not connected, so each has its own stable population. λ is that of "
            "the fastest with people in it, whose share tends to 1."
        )
    limit = by_region(rates, structure * _weights(system, leading)).sum(axis=0)
    sizes = by_region(rates, structure).sum(axis=0)
    regional = np.where(sizes > 0, factors.reshape(len(sizes), -1).max(axis=1), np.nan)
    _notify_empty(system, sizes == 0)
    notify_immigrants(system, fastest)
    return StablePopulation(
        fastest,
        rates.step,
        labels.series(limit / limit.sum(), "share", region=system.regions),
        system.by_age(as_counts(rates, structure) / np.where(sizes > 0, sizes, np.nan)),
        labels.series(regional, "growth_factor", region=system.regions),
    )


def _weights(system: System, leading: list[Array]) -> Array:
    """The long-run size of each state's group. Only the fastest groups count."""
    weights = np.zeros(system.model.states)
    if len(leading) == 1:
        weights[leading[0]] = 1
        return weights
    for states in leading:
        part, people = system.reached.restrict(states), system.start[:, states]
        factor = measures.stable(part)[0]
        if system.arrivals is not None and factor > 1:
            # All future arrivals, discounted to today.
            people = people + np.sum(system.arrivals, axis=0)[:, states] / (factor - 1)
        weights[states] = measures.stable_equivalent(part, people).sum()
    if not weights.any():
        raise ModelError("the regions are not connected, and nobody in them will give birth.")
    notify(
        "the regions are not connected and grow equally fast, so their long-run shares depend on "
        "the starting population. The shares given are for this one."
    )
    return weights


def _notify_empty(system: System, empty: Array) -> None:
    reached = by_region(system.rates, system.reachable).any(axis=0)
    for which, message in (
        (
            empty & reached,
            "no migrants reach {} from faster-growing regions: the share tends to 0.",
        ),
        (empty & ~reached, "nobody lives in {} or ever will, so the rates there play no part."),
    ):
        if which.any():
            names = ", ".join(repr(system.regions[i]) for i in np.flatnonzero(which)[:5])
            notify(message.format(names))


def notify_immigrants(system: System, factor: float | None = None) -> None:
    """Say that a long-run result leaves the immigrants out, and what difference they make."""
    if not abroad.has_immigrants(system.rates):
        return
    notify(
        "with immigrants, the long run is not an ordinary stable population. λ, the shares and "
        "the age structures are those of the rates without immigrants."
    )
    if factor is not None and factor < 1:
        notify("since λ is below 1, the immigrants lead to a stationary population.")
    elif factor is not None:
        notify("since λ is not below 1, the population grows for ever, and immigrants add to it.")


def stationary_population(system: System) -> "pd.DataFrame":
    """The population at which the immigrants just make up for the losses."""
    if system.arrivals is None:
        raise ModelError("there are no immigrants to sustain a stationary population.")
    if measures.net_reproduction(system.reached)[0] > 1 - 1e-12:
        raise ModelError(
            "λ is not below 1, so with immigrants the population grows for ever, and never "
            "becomes stationary."
        )
    people = abroad.stationary(system.reached, np.sum(system.arrivals, axis=0))
    return system.by_age(as_counts(system.rates, people))
