"""Public functions of earlier releases that the chapter no longer calls."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from replication.analysis.population import Population
from replication.claims.results import Result, as_result
from replication.papers.schmidbauer.inputs import Countries, Inputs, city_first, printed, rates_of
from replication.papers.schmidbauer.statements import contours, example
from replication.papers.schmidbauer.statements import countries as on_countries


def migrants_per_step(countries: Countries) -> pd.DataFrame:
    """Each region's women times their probabilities of leaving, summed over the ages.

    A step of the model moves a different number, since it counts the survivors and their daughters.
    """
    flows = {}
    for name, given in countries.items():
        population = city_first(given)
        flows[name] = (population.counts * rates_of(population).migration).sum(axis=0)
    return pd.DataFrame(flows, ["city → village", "village → city"])


def _results(*parts: Mapping[str, Any]) -> dict[str, Result]:
    return {name: as_result(value) for part in parts for name, value in part.items()}


def example_statements(
    population: Population, fertility: pd.DataFrame, migration: pd.DataFrame
) -> dict[str, Result]:
    """What sections 2 and 3 say, as results by claim, for :meth:`Paper.judge`.

    The arguments are the example and its two sweeps.
    """
    inputs = Inputs({}, population)
    maps = contours.on_example(fertility, migration)
    return _results(example.zeros(inputs), example.apart(inputs), example.linked(inputs), maps)


def country_statements(
    countries: Countries, table4: pd.DataFrame, table5: pd.DataFrame
) -> dict[str, Result]:
    """What the paper says of the theorem, its tables and Figures 6 and 7, for :meth:`Paper.judge`.

    `countries` has the keys ``Germany`` and ``Turkey``, and the tables are theirs.
    """
    inputs = Inputs(countries, printed().example)
    return _results(
        on_countries.theorem(inputs),
        on_countries.on_tables(table4, table5),
        on_countries.histograms(inputs),
        on_countries.village_shares(inputs),
        {"text.germany.replacement": on_countries.replacement(inputs)},
    )


def contour_statements(
    countries: Countries,
    fertility: Mapping[str, pd.DataFrame],
    migration: Mapping[str, pd.DataFrame],
) -> dict[str, Result]:
    """What the paper says of Figures 8 to 11, as results by claim, for :meth:`Paper.judge`.

    Each argument has the keys ``Germany`` and ``Turkey``: the populations, and their two sweeps.
    """
    pair = Inputs(countries, printed().example).pair
    return _results(contours.on_fertility(fertility), contours.on_migration(pair, migration))
