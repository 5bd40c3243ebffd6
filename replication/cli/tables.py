"""``stable``, ``project`` and ``lifetable``."""

import sys
from argparse import Namespace
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import product
from typing import Any, cast

import numpy as np
import pandas as pd

from replication.analysis.labels import both_sexes, each_sex
from replication.analysis.lives import LIFE_TABLE_FORMATS
from replication.analysis.population import Population
from replication.analysis.stable import StablePopulation
from replication.cli import reading
from replication.errors import ModelError, notify
from replication.io import output
from replication.models import structure
from replication.models.abroad import has_immigrants
from replication.models.mortality import RADIX
from replication.models.net import NetRates, linear_growth


def _print(title: str, corner: str, table: pd.DataFrame, spec: str) -> None:
    """Print a table, or one for each sex."""
    for i, (sex, part) in enumerate(each_sex(table).items()):
        heading = f"{title.lstrip() if i else title}: {sex}" if sex else title
        print("\n" * bool(i) + (f"{heading}\n" if heading else ""))
        output.write_text(sys.stdout, *output.formatted(corner, part, spec))


def _with_total(table: pd.DataFrame) -> pd.DataFrame:
    table.insert(len(table.columns), "total", table.sum(axis=1), allow_duplicates=True)
    return table


def _write(options: Namespace, header: Sequence[Any], rows: Iterable[Sequence[Any]]) -> None:
    (output.write_csv if options.format == "csv" else output.write_records)(
        sys.stdout, header, rows
    )


def _write_frame(options: Namespace, table: pd.DataFrame) -> None:
    flat = table.reset_index()
    _write(options, list(flat.columns), flat.itertuples(index=False, name=None))


def _cells(population: Population) -> dict[str, Sequence[Any]]:
    """The fields that name a value by region and age, in the order of `_values`."""
    sex = {"sex": population.sexes} if population.sexes else {}
    return {"region": population.regions, **sex, "age": population.ages}


def _values(table: pd.DataFrame) -> list[float]:
    return list(table.to_numpy().T.ravel().tolist())


def stable(options: Namespace) -> None:
    """Write the stable population, and the stationary one that immigrants lead to."""
    population, at_rest = reading.population(options), None
    if has_immigrants(population.rates):
        with suppress(ModelError):
            at_rest = population.stationary()
    try:
        result = population.stable()
    except ModelError as error:
        if at_rest is None:
            raise
        notify(f"{error} The immigrants alone lead to a stationary population.")
        blank = at_rest * np.nan
        unknown = blank.sum(min_count=1)
        result = StablePopulation(np.nan, population.step_years, unknown, blank, unknown)
    if options.format == "json":
        output.write_json(sys.stdout, _stable_json(population, result, at_rest))
    elif options.format == "csv":
        _stable_csv(options, population, result, at_rest)
    else:
        if not np.isnan(result.growth_factor):
            _stable_text(population, result)
        if at_rest is not None:
            spec = output.people_spec(at_rest.to_numpy().sum())
            totals = _with_total(at_rest.sum().to_frame("people").T).T
            _print(
                "\nThe stationary population that the immigrants lead to", "region", totals, spec
            )
            _print("\nStationary population by age", "age", at_rest, spec)


def _stable_json(
    population: Population, result: StablePopulation, at_rest: pd.DataFrame | None
) -> dict[str, Any]:
    found: dict[str, Any] = {
        "lambda": result.growth_factor,
        "step_years": result.step_years,
        "growth_rate": result.growth_rate,
    }
    if isinstance(population.rates, NetRates):
        found["linear_growth_rate"] = float(linear_growth(result.growth_factor, result.step_years))
    both, regions = both_sexes(result.age_composition), {}
    sexes = each_sex(result.age_composition)
    for name in population.regions:
        regions[name] = {
            "share": result.share[name],
            "age_composition": both[name].tolist(),
            "lambda": result.regional_growth_factor[name],
        }
        if population.sexes:
            regions[name]["sex"] = {
                sex: {"share": part[name].sum(min_count=1), "age_composition": part[name].tolist()}
                for sex, part in sexes.items()
            }
    found |= {"ages": population.ages, "regions": regions}
    if has_immigrants(population.rates):
        found["stationary"] = None if at_rest is None else _stationary_json(at_rest)
    return found


def _stationary_json(people: pd.DataFrame) -> dict[str, Any]:
    both, sexes = both_sexes(people), each_sex(people)
    regions: dict[str, dict[str, Any]] = {}
    for name in people.columns:
        regions[name] = {"population": both[name].sum(), "by_age": both[name].tolist()}
        if len(sexes) > 1:
            regions[name]["sex"] = {sex: part[name].tolist() for sex, part in sexes.items()}
    return {"total": people.to_numpy().sum(), "regions": regions}


def _stable_csv(
    options: Namespace,
    population: Population,
    result: StablePopulation,
    at_rest: pd.DataFrame | None,
) -> None:
    cells, rows = _cells(population), len(result.age_composition)
    columns = {
        "age_composition": _values(result.age_composition),
        "share": result.share.repeat(rows).tolist(),
        "lambda": result.regional_growth_factor.repeat(rows).tolist(),
    }
    if has_immigrants(population.rates):
        people = result.age_composition * np.nan if at_rest is None else at_rest
        columns["stationary"] = _values(people)
    records = zip(product(*cells.values()), *columns.values(), strict=True)
    _write(options, [*cells, *columns], ((*cell, *values) for cell, *values in records))


def _stable_text(population: Population, result: StablePopulation) -> None:
    step, shares = result.step_years, both_sexes(result.age_composition).to_numpy()
    if has_immigrants(population.rates):
        print("Without immigrants\n")
    print(f"Growth factor (lambda): {result.growth_factor:.6f} per {step:g}-year step")
    print(f"Growth rate, ln(lambda)/{step:g}: {100 * result.growth_rate:.4f}% a year")
    if isinstance(population.rates, NetRates):
        linear = float(linear_growth(result.growth_factor, step))
        print(f"Growth rate, (lambda - 1)/{step:g}: {100 * linear:.4f}% a year")
    summary = {
        "share now (%)": 100 * structure.composition(population.table().sum().to_numpy()),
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
    """Write the projection, or its components of change."""
    population, changes = reading.with_changes(options)
    spec = output.people_spec(population.counts.sum())
    if options.components:
        accounts = population.components_of_change(options.years, changes)
        if options.format == "text":
            _print("Change in the step from each year on, in all regions", "year", accounts, spec)
        else:
            _write_frame(options, accounts)
        return
    path = population.project(options.years, changes)
    if options.format == "text":
        totals = _with_total(path.groupby(level="year").sum())
        _print("Population, in the unit of the table", "year", totals, spec)
        _print(
            f"\nBy age in year {options.years}", "age", pd.DataFrame(path.xs(options.years)), spec
        )
        return
    cells = _cells(population)
    rows = (
        (year, *cell, people)
        for year, table in path.groupby(level="year")
        for cell, people in zip(product(*cells.values()), _values(table), strict=True)
    )
    _write(options, ["year", *cells, "population"], rows)


def lifetable(options: Namespace) -> None:
    """Write life expectancy at birth, split by place, or the whole life table."""
    source = reading.mortality(options)
    if options.full:
        _full_life_table(options, source.full_life_table())
        return
    years = source.life_expectancy()
    if options.format != "text":
        long = cast("pd.Series[float]", years.stack()) if isinstance(years, pd.DataFrame) else years
        table = long.reset_index(name="years")
        if "living_in" not in table:
            table.insert(len(table.columns) - 1, "living_in", table["born_in"])
        _write(options, list(table.columns), table.itertuples(index=False, name=None))
    elif isinstance(years, pd.DataFrame):
        title = "Life expectancy at birth: years lived in each region"
        _print(title, "born in", _with_total(years), ".2f")
    else:
        age = source.ages[0]
        title = f"Life expectancy at age {age}" if age else "Life expectancy at birth"
        _print(title, "region", years.to_frame(), ".2f")


def _full_life_table(options: Namespace, table: pd.DataFrame) -> None:
    if options.format != "text":
        _write_frame(options, table)
        return
    age = table.index.get_level_values("age")[0]
    who = f"aged {age} in each region" if age else "born in each region, wherever they live later"
    print(f"Life table of {RADIX:,} people {who}")
    for sex, part in each_sex(table).items():
        for region, rows in part.groupby(level="born_in", sort=False):
            print(f"\n{region}, {sex}\n" if sex else f"\n{region}\n")
            output.write_text(
                sys.stdout, *output.formatted("age", rows.droplevel("born_in"), LIFE_TABLE_FORMATS)
            )
