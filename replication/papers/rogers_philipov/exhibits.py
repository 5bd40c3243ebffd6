"""Tables 1 to 3, from Appendix B."""

from dataclasses import replace
from functools import cache

import numpy as np

from replication.analysis.population import Population
from replication.claims.results import Number
from replication.claims.rounding import Inputs, with_bounds
from replication.models import birthplace, structure
from replication.models.blocks import Array
from replication.models.multiregional import MultiregionalRates, OpenAge, two_region_flows
from replication.papers.catalogue import example
from replication.papers.inputs import half_units
from replication.papers.rogers_philipov.crude import Crude, crude_ussr

REGIONS = ("urban", "rural")
YEARS = 30
_COLUMNS = {
    "population": "population",
    "fertility": "fertility_rate",
    "death": "death_rate",
    "leaving": "outmigration_rate",
}


@cache
def ussr(open_age: OpenAge = "rogers") -> Population:
    """Appendix B, by default with the open age group treated as the tables need."""
    return example("ussr", open_age=open_age)


def rates_of(population: Population) -> MultiregionalRates:
    """The annual rates of a population."""
    assert isinstance(population.rates, MultiregionalRates)
    return population.rates


def _column(prefix: str, before: Array, after: Array, step: float) -> dict[str, float]:
    """One population in 2000, by age and in summary."""
    shares = structure.composition(after)
    return {
        **{f"{prefix}.population.{i * step:g}": value for i, value in enumerate(after)},
        **{f"{prefix}.composition.{i * step:g}": value for i, value in enumerate(shares)},
        **_summary(prefix, before, after, step),
    }


def _summary(prefix: str, before: Array, after: Array, step: float) -> dict[str, float]:
    return {
        f"{prefix}.total": after.sum(),
        f"{prefix}.mean_age": float(structure.mean_age(after, step)),
        f"{prefix}.growth": float(structure.growth_rate(after.sum() / before.sum(), step)),
    }


def _last_two(population: Population) -> Array:
    return population.model.project(population.counts, round(YEARS / population.step_years))[-2:]


def _table3(rates: MultiregionalRates) -> dict[str, float]:
    years = birthplace.statuses(rates.life_table())
    cells = {}
    for i, region in enumerate(REGIONS):
        everyone = years[..., i].sum(axis=1)
        parts = dict(zip(birthplace.STATUSES, years[..., i].T, strict=True))
        for status, lived in {"residents": everyone, **parts}.items():
            cells[f"table3.{region}.{status}.years"] = lived.sum()
            if status != "residents":
                cells[f"table3.{region}.{status}.share"] = lived.sum() / everyone.sum()
            cells[f"table3.{region}.{status}.mean_age"] = structure.mean_age(lived, rates.step)
    return cells


def cells(population: Population) -> dict[str, float]:
    """Every cell of Tables 1, 2 and 3, and under ``reading`` another way to get one."""
    step = population.step_years
    found: dict[str, float] = {}
    for model, variant in (("uniregional", population.uniregional()), ("biregional", population)):
        before, after = _last_two(variant)
        for i, region in enumerate(REGIONS):
            found |= _column(f"table1.{model}.{region}", before[:, i], after[:, i], step)
            found[f"table1.{model}.{region}.share"] = after[:, i].sum() / after.sum()
        found |= _summary(f"table1.{model}.ussr", before.sum(axis=1), after.sum(axis=1), step)
        regional = [found[f"table1.{model}.{region}.growth"] for region in REGIONS]
        found[f"reading.{model}.mean_growth"] = np.average(regional, weights=after.sum(axis=0))
    before, after = _last_two(population.aggregate())[..., 0]
    return found | _column("table2", before, after, step) | _table3(rates_of(population))


def _appendix_totals(inputs: Inputs) -> dict[str, float]:
    people = inputs["population"]
    found = {f"appendix_b.{r}.population": people[:, i].sum() for i, r in enumerate(REGIONS)}
    for name in ("death", "fertility", "leaving"):
        crude = (inputs[name] * structure.composition(people)).sum(axis=0)
        found |= {f"appendix_b.{region}.{name}": crude[i] for i, region in enumerate(REGIONS)}
    return found


@cache
def tables() -> dict[str, Number]:
    """Every cell, and Appendix B's totals, with the bound that Appendix B's rounding sets."""
    base, rates = ussr(), rates_of(ussr())

    def compute(inputs: Inputs) -> dict[str, float]:
        migration = two_region_flows(inputs["leaving"])
        moved = replace(
            rates, fertility=inputs["fertility"], death=inputs["death"], migration=migration
        )
        return cells(Population(base.regions, inputs["population"], moved)) | _appendix_totals(
            inputs
        )

    values = (base.counts, rates.fertility, rates.death, rates.migration.sum(axis=1))
    halves = {name: half_units("ussr", column) for name, column in _COLUMNS.items()}
    return with_bounds(compute, dict(zip(_COLUMNS, values, strict=True)), halves)


def years_by_residence() -> Array:
    """Table 3's people as its heading has them: person-years by age and region of residence."""
    return np.asarray(rates_of(ussr()).life_table().person_years.sum(axis=2))


def crude_from_appendix_b() -> Crude:
    """The crude model on Appendix B's totals, which the text rounds before it calculates."""
    birth, death, leaving, people = (
        np.array([tables()[f"appendix_b.{region}.{name}"].value for region in REGIONS])
        for name in ("fertility", "death", "leaving", "population")
    )
    return replace(
        crude_ussr(), population=people / 1000, birth=birth, death=death, outmigration=leaving
    )
