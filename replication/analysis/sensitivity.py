"""Labelled sensitivities and decompositions."""

import math
from dataclasses import fields
from typing import TYPE_CHECKING

import numpy as np

from replication.analysis import labels
from replication.analysis.system import System
from replication.errors import InputError, notify
from replication.models import measures, perturbation
from replication.models.multiregional import AnnualRates, filled_like
from replication.models.rates import components, selected
from replication.models.sexes import SEXES
from replication.models.structure import growth_rate

if TYPE_CHECKING:
    import pandas as pd


def sensitivities(system: System, share_of: str | None) -> "pd.DataFrame":
    """One row per rate, sex, region, destination and age."""
    import pandas as pd

    rates, model, regions, ages = system.rates, system.valued, system.regions, system.ages
    if share_of is None:
        weights, to_relative = perturbation.growth_weights(model, rates.step), rates.step
    else:
        region_of_state = np.arange(model.states) // rates.states_per_region
        counted = region_of_state == system.position(share_of)
        weights = perturbation.share_weights(model, counted.astype(float))
        to_relative = 1 / (float(weights[1][:, counted].sum()) or np.nan)
    found = perturbation.sensitivities(rates, weights)
    if model is not system.model:
        # Any flow into an empty region that grows faster makes λ jump, so it has no derivative.
        leaks = perturbation.sensitivities(rates, (1.0 * ~system.reachable, weights[1]))
        for field, slopes in found.items():
            slopes[(leaks[field] > 1e-12) & (getattr(rates, field) == 0)] = np.nan
    rows = []
    for field, slopes in found.items():
        values = getattr(rates, field)
        for *cell, age in np.ndindex(np.moveaxis(slopes, 0, -1).shape):
            sex, places = ([SEXES[cell[0]]], cell[1:]) if system.sex else ([], cell)
            origin, destination = regions[places[-1]], regions[places[0]] if places[1:] else ""
            if origin != destination:
                value, slope = values[(age, *cell)], slopes[(age, *cell)]
                elasticity = (value * slope if value else 0.0) * to_relative
                rows.append((field, *sex, origin, destination, ages[age], value, slope, elasticity))
    columns = ["region", "destination", "age", "value", "sensitivity", "elasticity"]
    return pd.DataFrame(rows, columns=["rate", *system.sex, *columns])


def decomposition(start: System, end: System) -> "pd.DataFrame":
    """The difference in growth by region and component."""
    order = end.in_order_of(start)
    first, last = start.rates, selected(end.rates, order)
    varied = set(components(first).values())
    if isinstance(first, AnnualRates) and isinstance(last, AnnualRates):
        first, last = filled_like(first, last), filled_like(last, first)
        varied = set(first.arrays())
    for name in (field.name for field in fields(first) if field.name not in varied):
        if not np.array_equal(getattr(first, name), getattr(last, name)):
            raise InputError(f"the two populations differ in {name}. Read both alike.")
    founders = start.founders | System(start.regions, end.counts[..., order], last).founders
    parts = perturbation.growth_contributions(first, last, founders)
    before, after = (growth_rate(measures.stable(s.valued)[0], first.step) for s in (start, end))
    if not math.isclose(parts.sum(), after - before, abs_tol=1e-8):
        notify(
            f"the parts leave {after - before - parts.sum():.2g} of the difference in growth "
            "unexplained, since the two populations reach different regions or need different "
            "formulas."
        )
    return labels.frame(parts.T, region=start.regions, component=tuple(components(first)))
