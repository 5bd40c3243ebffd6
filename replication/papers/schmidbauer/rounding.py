"""How far the rounding of Tables 7 and 8 can move the paper's results."""

from dataclasses import replace
from functools import cache

from replication.analysis.population import Population
from replication.claims import rounding
from replication.claims.joint import joint_fit
from replication.claims.published import cells, read_published
from replication.claims.results import Number
from replication.claims.study import Study
from replication.errors import InputError
from replication.papers.data import half_units
from replication.papers.schmidbauer.inputs import COUNTRIES, Inputs, city_first, rates_of
from replication.papers.schmidbauer.results import characteristics, factor, in_isolation
from replication.papers.schmidbauer.statements.searches import replacement_factor
from replication.paths import DATA

FOLDER = DATA / "schmidbauer"


@cache
def _half_units(*countries: str) -> rounding.Inputs:
    """Of the rates alone, since Table 6 holds exact counts."""
    found = {}
    for name in countries:
        found[f"{name} fertility"] = half_units(name.lower(), "fertility")
        # Both regions share one life table, so their survival has the same rounding error.
        found[f"{name} survival"] = half_units(name.lower(), "survival_probability")[:, :1]
        found[f"{name} migration"] = half_units(name.lower(), "migration_probability")
    return found


def _moved(name: str, population: Population, errors: rounding.Inputs) -> Population:
    rates, moved = rates_of(population), {}
    for rate in ("fertility", "survival", "migration"):
        if (error := errors[f"{name} {rate}"]).any():
            moved[rate] = getattr(rates, rate) + error
    return replace(population, rates=replace(rates, **moved)) if moved else population


def _with_errors(inputs: Inputs, errors: rounding.Inputs) -> Inputs:
    countries = {name: _moved(name, each, errors) for name, each in inputs.pair.items()}
    return Inputs(countries, inputs.example)


ROUNDED = rounding.Rounded(lambda: _half_units(*COUNTRIES), _with_errors)


def rounding_test(name: str, population: Population, migrants_on_top: bool = False) -> float:
    """The joint rounding test of one country's cells in Tables 4 and 5.

    Parameters
    ----------
    name, population
        ``Germany`` or ``Turkey``, and the population whose rates may move by half a printed digit.
    migrants_on_top
        As in :func:`characteristics`.

    Returns
    -------
    float
        The smallest worst miss, in half-digits of the printed cells. It passes at 1 or less.
    """
    population, rows = city_first(population), read_published(FOLDER / "published.csv")
    if name not in COUNTRIES or population.ages != list(range(0, 50, 5)):
        raise InputError("the test needs 'Germany' or 'Turkey', in five-year groups up to age 50.")

    def compute(errors: rounding.Inputs) -> dict[str, float]:
        country = {name: _moved(name, population, errors)}
        table4, table5 = characteristics(country, migrants_on_top), in_isolation(country)
        return cells(rows, "Table 4", table4) | cells(rows, "Table 5", table5)

    halves = _half_units(name)
    no_errors = {key: 0 * each for key, each in halves.items()}
    targets = {key: rows[key].published for key in compute(no_errors)}
    return joint_fit(compute, no_errors, halves, targets).worst_miss


def _replacement_bound(germany: Population) -> float:
    """Of the rise in city fertility that replacement needs, in percent."""
    rates, needed = rates_of(germany), replacement_factor(germany)

    def growth(inputs: rounding.Inputs) -> dict[str, float]:
        return {"λ": float(factor(replace(rates, fertility=inputs["fertility"] * [needed, 1])))}

    # The rounding of survival and migration adds next to nothing, so only fertility is moved.
    halves = {"fertility": half_units("germany", "fertility")}
    at_root = rounding.with_bounds(growth, {"fertility": rates.fertility}, halves)["λ"]
    # An error in λ moves the root by that error divided by the slope of λ.
    slope = (growth({"fertility": rates.fertility * [1 + 1e-6, 1]})["λ"] - at_root.value) / 1e-6
    return 100 * needed * at_root.bound / slope


def text_bounds(study: Study) -> dict[str, Number]:
    """The bounds of the numbers in the paper's text. Four of them repeat cells of Table 4."""
    bounds = {"text.germany.replacement": _replacement_bound(study.printed().countries["Germany"])}
    for name in ("germany", "turkey"):
        bounds[f"text.{name}.village_growth"] = study.bound(f"table4.{name}.actual.growth_village")
        bounds[f"text.{name}.stable_growth"] = study.bound(f"table4.{name}.stable.growth_total")
    return {name: Number(0, bound) for name, bound in bounds.items()}
