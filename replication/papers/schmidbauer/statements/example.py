"""What sections 2 and 3 say of the matrix and of the invented example."""

from replication.claims.results import Result, Sentence, read_as
from replication.claims.statements import claim
from replication.papers.schmidbauer import results
from replication.papers.schmidbauer.inputs import REGIONS, Inputs, city_first, rates_of, with_rates

ORIGIN = "Migrants survive at their origin's rates"
DESTINATION = "Migrants survive at their destination's rates"


@claim("table?.zeros")
def zeros(inputs: Inputs) -> dict[str, float]:
    """The number of zeros in Tables 1 and 3."""
    tables = {1: results.matrix_in_symbols(), 3: results.matrix_in_migration(inputs.example)}
    return {
        f"table{n}.zeros": (each.to_numpy() == results.ZERO).sum() for n, each in tables.items()
    }


@claim("isolated.*")
def apart(inputs: Inputs) -> dict[str, float]:
    """Section 3.1."""
    rates, found = rates_of(inputs.example), {}
    for region, factor in zip(REGIONS, results.isolated(rates).factor, strict=True):
        found[f"isolated.{region}.lambda"] = factor
        found[f"isolated.{region}.growth"] = 100 * (factor - 1)
        found[f"isolated.{region}.annual"] = float(results.annual_percent(factor, rates.step))
    return found


@claim("example.*")
def linked(inputs: Inputs) -> dict[str, Result]:
    """Section 3.2."""
    example = city_first(inputs.example)

    def growth(**changes: object) -> float:
        return float(results.factor(rates_of(with_rates(example, **changes))))

    stated = growth()
    rules = {ORIGIN: "origin", DESTINATION: "destination"}
    others = {name: growth(migrant_survival=rule) for name, rule in rules.items()}
    from_city, _ = rates_of(example).migration[0]
    fewer_leave = growth(migration=[from_city, 0.28])
    # λ is continuous in the probabilities. If it lies above 1 for one pattern and below 1 for
    # another, some pattern between them gives exactly 1.
    ends = growth(migration=[0.01, 0.99]), growth(migration=[0.99, 0.01])
    margin = min(1 - min(ends), max(ends) - 1)
    return {
        "example.lambda": read_as(stated, others),
        "example.shrinks": Sentence(stated < 1, stated, "λ is {}."),
        "example.grows_at_028": Sentence(fewer_leave > 1, fewer_leave, "λ is then {}."),
        "example.stationary": Sentence(
            margin > 0, margin, "Two extreme patterns put λ at least {} above and below 1."
        ),
    }
