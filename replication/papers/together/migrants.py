"""Schmidbauer's model of natives and migrants, and the two-region model that it contains."""

from dataclasses import replace

import pandas as pd

from replication.analysis.population import Population
from replication.errors import ModelError
from replication.models import blocks, measures
from replication.models.leslie import BlockLeslie
from replication.models.migrants import MigrantRates
from replication.models.multiregional import two_region_flows
from replication.papers.sectors import require_urban_first


def two_region_leslie(rates: MigrantRates) -> BlockLeslie:
    """The plain two-region model with the same probabilities, and no migrant status."""
    moves = blocks.diagonal(1 - rates.migration) + two_region_flows(rates.migration)
    return BlockLeslie(
        (moves * rates.survival[:, None, :])[:-1], moves * rates.fertility[:, None, :]
    )


def without_migrant_status(population: Population) -> pd.DataFrame:
    """λ per step and the stable percent urban, with and without the label "migrant".

    The rows are Schmidbauer's four groups as given, the same with migrants at their destination's
    rates, and a plain two-region model with the same probabilities.
    """
    rates = population.rates
    if not isinstance(rates, MigrantRates):
        raise ModelError("only a table in the probabilities form keeps migrants apart.")
    require_urban_first(population.regions)
    adapted = replace(rates, migrant_survival="destination", migrant_fertility="destination")
    models = {
        "four groups, as published": rates.leslie(),
        "four groups, migrants at their destination's rates": adapted.leslie(),
        "two regions": two_region_leslie(rates),
    }
    rows = {}
    for label, model in models.items():
        factor, people = measures.stable(model)
        rows[label] = [factor, 100 * people[:, : model.states // 2].sum()]
    return pd.DataFrame.from_dict(rows, orient="index", columns=["λ", "percent urban"])
