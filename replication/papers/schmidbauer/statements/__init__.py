"""Tests of the paper's sentences, on the example, the theorem, the countries and the contours."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from replication.analysis.population import Population
from replication.claims.results import Result, as_result
from replication.claims.statements import ids_of, matches, tests_in
from replication.papers.schmidbauer import results as exhibits
from replication.papers.schmidbauer.inputs import EXAMPLE, Inputs, printed
from replication.papers.schmidbauer.results import Countries
from replication.papers.schmidbauer.statements import contours, countries, example, searches
from replication.papers.schmidbauer.statements.common import claim

__all__ = ["claim", "contours", "countries", "example"]


def quantities(inputs: Inputs) -> dict[str, float]:
    """The numbers that the discrepancies quote, beyond those of the claims."""
    turkey = inputs.pair["Turkey"]
    one_way = exhibits.characteristics({"Turkey": turkey.scale(migration={"city": 0})})
    late = searches.segment_growth(searches.late_movers(turkey))
    return {
        "added": float(exhibits.migrants_per_step({"Turkey": turkey})["Turkey"].sum()),
        "one_way": float(one_way["Turkey", "stable"][exhibits.TOTAL_GROWTH]),
        "late_city": late["city native"],
        "late_village": late["village native"],
        "german_gap": float(np.ptp(searches.isolated_factors(inputs.pair["Germany"]))),
    }


def _results(inputs: Inputs, patterns: str, **given: object) -> dict[str, Result]:
    """Some of the results. What is `given` takes the place of what `inputs` would compute."""
    vars(inputs).update(given)
    found: dict[str, Result] = {}
    for test in tests_in(__name__):
        name = ids_of(test)[0]
        if matches(name, *patterns.split()):
            result = test(inputs)
            named = result if isinstance(result, Mapping) else {name: result}
            found |= {key: as_result(value) for key, value in named.items()}
    return found


def example_statements(
    population: Population, fertility: pd.DataFrame, migration: pd.DataFrame
) -> dict[str, Result]:
    """What sections 2 and 3 say, as results by claim, for :meth:`Paper.judge`.

    The arguments are the example and its two sweeps.
    """
    return _results(
        Inputs({}, population),
        "isolated.* table?.zeros example.* figure[45].*",
        by_fertility={EXAMPLE: fertility},
        by_migration={EXAMPLE: migration},
    )


def country_statements(
    countries: Countries, table4: pd.DataFrame, table5: pd.DataFrame
) -> dict[str, Result]:
    """What the paper says of the theorem, its tables and Figures 6 and 7, for :meth:`Paper.judge`.

    `countries` has the keys ``Germany`` and ``Turkey``, and the tables are theirs.
    """
    return _results(
        Inputs(countries, printed().example),
        "theorem.* text.*.* text.smaller_* figure[67].* appendix.*",
        table4=table4,
        table5=table5,
    )


def contour_statements(
    countries: Countries,
    fertility: Mapping[str, pd.DataFrame],
    migration: Mapping[str, pd.DataFrame],
) -> dict[str, Result]:
    """What the paper says of Figures 8 to 11, as results by claim, for :meth:`Paper.judge`.

    Each argument has the keys ``Germany`` and ``Turkey``: the populations, and their two sweeps.
    """
    return _results(
        Inputs(countries, printed().example),
        "figure[89].* figure1* text.any_pattern",
        by_fertility=fertility,
        by_migration=migration,
    )
