"""``stable``, ``project`` and ``lifetable``."""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from replication.analysis.population import Population
from replication.analysis.stable import StablePopulation
from replication.cli import reading
from replication.errors import InputError
from replication.io import output
from replication.models import structure
from replication.models.net import NetRates, linear_growth


def _print(title: str, corner: str, table: pd.DataFrame, spec: str) -> None:
    print(f"{title}\n" if title else "")
    output.write_text(sys.stdout, *output.formatted(corner, table, spec))


def _writer(options: Namespace) -> Callable[[Any, Sequence[str], Iterable[Sequence[Any]]], None]:
    return output.write_csv if options.format == "csv" else output.write_records


def stable(options: Namespace) -> None:
    """Write the stable population."""
    population = reading.population(options)
    result = population.stable()
    head = {
        "lambda": result.growth_factor,
        "step_years": result.step_years,
        "growth_rate": result.growth_rate,
    }
    if isinstance(population.rates, NetRates):
        head["linear_growth_rate"] = float(linear_growth(result.growth_factor, result.step_years))
    regions = {
        name: {
            "share": result.share[name],
            "age_composition": result.age_composition[name].tolist(),
            "lambda": result.regional_growth_factor[name],
        }
        for name in population.regions
    }
    if options.format == "json":
        output.write_json(sys.stdout, head | {"ages": population.ages, "regions": regions})
    elif options.format == "csv":
        rows = (
            (name, age, part, float(result.share[name]), float(result.regional_growth_factor[name]))
            for name in population.regions
            for age, part in zip(
                population.ages, result.age_composition[name].tolist(), strict=True
            )
        )
        output.write_csv(sys.stdout, ("region", "age", "age_composition", "share", "lambda"), rows)
    else:
        _stable_text(population, result, head.get("linear_growth_rate"))


def _stable_text(population: Population, result: StablePopulation, linear: float | None) -> None:
    step, shares = result.step_years, result.age_composition.to_numpy()
    print(f"Growth factor (lambda): {result.growth_factor:.6f} per {step:g}-year step")
    print(f"Growth rate, ln(lambda)/{step:g}: {100 * result.growth_rate:.4f}% a year")
    if linear is not None:
        print(f"Growth rate, (lambda - 1)/{step:g}: {100 * linear:.4f}% a year")
    summary = {
        "share now (%)": 100 * structure.composition(population.counts.sum(axis=0)),
        "stable share (%)": 100 * result.share,
        "stable mean age": structure.mean_age(shares, step),
        "stable median age": structure.median_age(shares, step),
    }
    _print("", "region", pd.DataFrame(summary), ".2f")
    print(f"\nAges are in years. The last group counts as {step:g} years wide.")
    if result.regional_growth_factor.nunique() > 1:
        _print(
            "\nEach region on its own",
            "region",
            result.regional_growth_factor.to_frame("lambda"),
            ".6f",
        )
    _print(
        "\nStable age composition (% of each region)", "age", 100 * result.age_composition, ".2f"
    )


def project(options: Namespace) -> None:
    """Write the projection."""
    population, changes = reading.population(options), {}
    for year, path in options.change:
        if not year.isdecimal() or int(year) in changes:
            raise InputError(f"--change takes a year, once, and then a file, not {year!r}.")
        changes[int(year)] = reading.population(options, Path(path))
    path = population.project(options.years, changes)
    if options.format == "text":
        totals = path.groupby(level="year").sum()
        totals.insert(len(totals.columns), "total", totals.sum(axis=1), allow_duplicates=True)
        spec = output.people_spec(population.counts.sum())
        _print("Population, in the unit of the table", "year", totals, spec)
        _print(
            f"\nBy age in year {options.years}", "age", pd.DataFrame(path.xs(options.years)), spec
        )
        return
    rows = (
        (year, region, age, people)
        for year, table in path.groupby(level="year")
        for region, column in zip(population.regions, table.to_numpy().T.tolist(), strict=True)
        for age, people in zip(population.ages, column, strict=True)
    )
    _writer(options)(sys.stdout, ("year", "region", "age", "population"), rows)


def lifetable(options: Namespace) -> None:
    """Write life expectancy at birth, split by place."""
    population = reading.population(options)
    years = population.life_expectancy()
    if options.format == "text":
        years.insert(len(years.columns), "total", years.sum(axis=1), allow_duplicates=True)
        _print("Life expectancy at birth: years lived in each region", "born in", years, ".2f")
        return
    rows = (
        (born, living, value)
        for born, row in zip(population.regions, years.to_numpy().tolist(), strict=True)
        for living, value in zip(population.regions, row, strict=True)
    )
    _writer(options)(sys.stdout, ("born_in", "living_in", "years"), rows)
