"""The tables and surfaces of the paper."""

from dataclasses import replace
from functools import cache

import numpy as np

from replication.analysis.population import Population
from replication.claims.results import Number
from replication.claims.rounding import Inputs, with_bounds
from replication.models import structure
from replication.models.blocks import Array
from replication.models.dominant import dominant
from replication.models.leslie import BlockLeslie
from replication.models.migrants import MigrantRates, MigrantRule, migrants_rate
from replication.models.rates import as_natives, by_region, scaled
from replication.models.sweep import Sweep, sweep, sweep_axis, sweep_over
from replication.papers.catalogue import example
from replication.papers.inputs import half_units

COUNTRIES = ("germany", "turkey")
REGIONS = ("city", "village")
STATES = ("city native", "city migrant", "village native", "village migrant")


@cache
def country(name: str) -> Population:
    """Germany or Turkey, under the assumptions of section 4.1."""
    return example(name)


def rates_of(population: Population) -> MigrantRates:
    """The probabilities of one of this paper's populations."""
    assert isinstance(population.rates, MigrantRates)
    return population.rates


@cache
def hypothetical(survival: MigrantRule = "mean") -> Population:
    """The example of section 3.2, in which nobody migrates twice."""
    return example("hypothetical", return_migration=False, migrant_survival=survival)


def factor(rates: MigrantRates) -> Array:
    """λ."""
    return dominant(rates.leslie()).factor


def annual_percent(growth_factor: Array, step: float) -> Array:
    """The paper's annual growth: λ^(1/h) − 1, in percent."""
    return np.asarray(100 * (growth_factor ** (1 / step) - 1))


def isolated(rates: MigrantRates) -> BlockLeslie:
    """City and village on their own (equation 11), as a batch of two Leslie matrices."""
    survival, fertility = (a.T[..., None, None] for a in (rates.survival[:-1], rates.fertility))
    return BlockLeslie(survival, fertility)


def stable_people(rates: MigrantRates) -> Array:
    """The stable population by age and region."""
    return by_region(rates, dominant(rates.leslie()).structure)


def _characteristics(people: Array, growth: Array, step: float) -> dict[str, float]:
    """A column of Table 4. `growth` holds the factors of city, village and total."""
    return {
        "urbanization": 100 * people[:, 0].sum() / people.sum(),
        **{
            f"growth_{part}": value
            for part, value in zip((*REGIONS, "total"), annual_percent(growth, step), strict=True)
        },
        **dict(
            zip(("median_city", "median_village"), structure.median_age(people, step), strict=True)
        ),
    }


def actual_column(rates: MigrantRates, model: BlockLeslie, people: Array) -> dict[str, float]:
    """Table 4's column for the observed population, in which everyone counts as a native."""
    later = by_region(rates, model.advance(as_natives(rates, people))).sum(axis=0)
    growth = np.append(later / people.sum(axis=0), later.sum() / people.sum())
    return _characteristics(people, growth, rates.step)


def _tables(name: str, rates: MigrantRates, people: Array) -> dict[str, float]:
    model = rates.leslie()
    linked, apart = dominant(model), dominant(isolated(rates))
    stable = by_region(rates, linked.structure)
    columns = {
        "actual": actual_column(rates, model, people),
        "stable": _characteristics(stable, np.full(3, linked.factor), rates.step),
    }
    rows = {
        "lambda": apart.factor,
        "growth": annual_percent(apart.factor, rates.step),
        "median": structure.median_age(apart.structure[..., 0].T, rates.step),
    }
    return {
        **{
            f"table4.{name}.{c}.{row}": v
            for c, cells in columns.items()
            for row, v in cells.items()
        },
        **{
            f"table5.{name}.{row}_{region}": values[i]
            for row, values in rows.items()
            for i, region in enumerate(REGIONS)
        },
    }


@cache
def tables(name: str) -> dict[str, Number]:
    """Tables 4 and 5 for one country, with rounding bounds. Table 6 holds exact counts."""
    rates, people = rates_of(country(name)), country(name).counts

    def compute(inputs: Inputs) -> dict[str, float]:
        survival = rates.survival + inputs["survival_error"]
        moved = replace(
            rates, fertility=inputs["fertility"], survival=survival, migration=inputs["migration"]
        )
        return _tables(name, moved, people)

    # Both regions share one life table, so their survival has one rounding error, not two.
    shared = half_units(name, "survival_probability")[:, :1]
    inputs = {
        "fertility": rates.fertility,
        "survival_error": np.zeros_like(shared),
        "migration": rates.migration,
    }
    halves = {
        "fertility": half_units(name, "fertility"),
        "survival_error": shared,
        "migration": half_units(name, "migration_probability"),
    }
    return with_bounds(compute, inputs, halves)


def example_fertility_surface(grid: int = 101) -> Sweep:
    """Figure 4: each factor multiplies the fertility of a region's natives and its migrants."""
    rates = rates_of(hypothetical())
    migrants = migrants_rate(rates.fertility, "mean")

    def rates_at(points: Array) -> MigrantRates:
        natives = scaled(rates, "fertility", points)
        return replace(natives, migrant_fertility=migrants * points[:, None, :])

    return sweep_over(rates_at, sweep_axis(rates, "fertility", grid))


def example_migration_surface(grid: int = 101) -> Sweep:
    """Figure 5: migrants leave as natives do."""
    return sweep(replace(rates_of(hypothetical()), return_migration=True), "migration", grid)


def example_path(steps: int = 25) -> Array:
    """Figure 3: the example's people by step, age and state."""
    population = hypothetical()
    return population.model.project(as_natives(population.rates, population.counts), steps)


def symbolic_matrix() -> list[list[str]]:
    """Table 1 in LaTeX, read off the model: each entry is matched to the product that made it."""
    primes = np.array([n for n in range(2, 160) if all(n % d for d in range(2, n))][:30])
    fertility, survival, migration, *starred = (1 / np.sqrt(primes)).reshape(5, 3, 2)
    matrix = (
        MigrantRates(fertility, survival, migration, 15, starred[1], starred[0]).leslie().dense()
    )
    symbols = {0.0: "0"}
    for (age, region), moving in np.ndenumerate(migration):
        for star, rates in (("", (fertility, survival)), ("^*", starred)):
            index = f"{star}_{{{'cv'[region]}{age + 1}}}"
            for letter, rate in zip("fp", rates, strict=True):
                symbols[rate[age, region] * moving] = f"{letter}{index}m{index}"
                symbols[rate[age, region] * (1 - moving)] = rf"{letter}{index}\bar m{index}"
    return [
        [next(s for v, s in symbols.items() if abs(v - x) < 1e-13) for x in row] for row in matrix
    ]
