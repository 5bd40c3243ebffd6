"""What sections 2 and 3 say of the matrix and of the invented example."""

import pandas as pd

from replication.analysis.population import Population
from replication.claims.results import Number, Sentence, read_as
from replication.papers.schmidbauer import results as exhibits
from replication.papers.schmidbauer.inputs import Inputs
from replication.papers.schmidbauer.results import ORIGIN, factor, rates_of, with_rates
from replication.papers.schmidbauer.statements.common import claim

DESTINATION = "Migrants survive at their destination's rates"


def _growth(population: Population, **changes: object) -> float:
    return float(factor(rates_of(with_rates(population, **changes))))


def _zeros(matrix: pd.DataFrame) -> float:
    return float((matrix.to_numpy() == exhibits.ZERO).sum())


@claim("table1.zeros")
def _zeros_of_table1(inputs: Inputs) -> float:
    return _zeros(exhibits.matrix_in_symbols())


@claim("table3.zeros")
def _zeros_of_table3(inputs: Inputs) -> float:
    return _zeros(exhibits.matrix_in_migration(inputs.example))


@claim("isolated.*")
def _isolated(inputs: Inputs) -> dict[str, float]:
    rates, found = rates_of(inputs.example), {}
    for region, alone in exhibits.isolated(rates).items():
        annual = exhibits.annual_percent(alone.factor, rates.step)
        found[f"isolated.{region}.lambda"] = float(alone.factor)
        found[f"isolated.{region}.growth"] = 100 * float(alone.factor - 1)
        found[f"isolated.{region}.annual"] = float(annual)
    return found


@claim("example.lambda")
def _linked(inputs: Inputs) -> Number:
    rules = {ORIGIN: "origin", DESTINATION: "destination"}
    others = {name: _growth(inputs.example, migrant_survival=rule) for name, rule in rules.items()}
    return read_as(_growth(inputs.example), others)


@claim("example.shrinks")
def _shrinks(inputs: Inputs) -> Sentence:
    growth = _growth(inputs.example)
    return Sentence(growth < 1, growth, "λ is {}.")


@claim("example.grows_at_028")
def _grows_with_less_migration(inputs: Inputs) -> Sentence:
    from_city, _ = rates_of(inputs.example).migration[0]
    growth = _growth(inputs.example, migration=[from_city, 0.28])
    return Sentence(growth > 1, growth, "λ is then {}.")


@claim("example.stationary")
def _can_be_stationary(inputs: Inputs) -> Sentence:
    # λ is continuous in the probabilities. If it lies above 1 for one pattern and below 1 for
    # another, some pattern between them gives exactly 1.
    ends = [_growth(inputs.example, migration=pair) for pair in ([0.01, 0.99], [0.99, 0.01])]
    margin = min(1 - min(ends), max(ends) - 1)
    return Sentence(margin > 0, margin, "Two extreme patterns put λ at least {} above and below 1.")
