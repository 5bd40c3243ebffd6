"""Labelled sensitivities and decompositions."""

from dataclasses import fields
from typing import TYPE_CHECKING

import numpy as np

from replication.analysis.projection import rates_like
from replication.errors import InputError
from replication.models import perturbation
from replication.models.blocks import Array
from replication.models.rates import components

if TYPE_CHECKING:
    import pandas as pd

    from replication.analysis.population import Population


def sensitivities(population: "Population", share_of: str | None) -> "pd.DataFrame":
    """One row per rate, region, destination and age."""
    import pandas as pd

    rates, model, regions = population.rates, population.model, population.regions
    if share_of is None:
        weights, to_relative = perturbation.growth_weights(model, rates.step), rates.step
    else:
        region_of_state = np.arange(model.states) // rates.states_per_region
        counted = region_of_state == population._position(share_of)
        weights = perturbation.share_weights(model, counted.astype(float))
        to_relative = 1 / (float(weights[1][:, counted].sum()) or np.nan)
    rows = []
    for field, slopes in perturbation.sensitivities(rates, weights).items():
        values = getattr(rates, field)
        for *cell, age in np.ndindex(np.moveaxis(slopes, 0, -1).shape):
            origin, destination = regions[cell[-1]], regions[cell[0]] if len(cell) == 2 else ""
            if origin != destination:
                value, slope = values[(age, *cell)], slopes[(age, *cell)]
                label = (field, origin, destination, population.ages[age])
                rows.append((*label, value, slope, value * slope * to_relative))
    columns = ["rate", "region", "destination", "age", "value", "sensitivity", "elasticity"]
    return pd.DataFrame(rows, columns=columns)


def contributions(start: "Population", end: "Population") -> Array:
    """The difference in growth by component and region."""
    rates = rates_like(start, end)
    for field in fields(start.rates):
        one, other = getattr(start.rates, field.name), getattr(rates, field.name)
        if field.name not in components(start.rates).values() and not np.array_equal(one, other):
            raise InputError(f"the two populations differ in {field.name}. Read both alike.")
    return perturbation.growth_contributions(start.rates, rates)
