"""How far the rounding of Tables 7 and 8 can move the paper's results."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from replication.analysis.population import Population
from replication.claims import rounding
from replication.claims.results import Number, read_as
from replication.models.blocks import Array
from replication.papers.data import data_rows, half_units
from replication.papers.schmidbauer import results as exhibits
from replication.papers.schmidbauer.inputs import COUNTRIES, printed
from replication.papers.schmidbauer.results import ON_TOP, factor, rates_of
from replication.papers.schmidbauer.statements.countries import REPEATED
from replication.papers.schmidbauer.statements.searches import replacement_factor

# The step of a numerical derivative, in halves of an input's last digit.
_STEP = 1e-2


@dataclass(frozen=True, eq=False)
class _Tables:
    """A country's cells of Tables 4 and 5, as a function of the rounding errors in its rates.

    Table 6 holds exact counts, so it adds no error.
    """

    name: str
    population: Population
    migrants_on_top: bool

    @cached_property
    def rows(self) -> list[dict[str, str]]:
        rows = data_rows("schmidbauer/published.csv")
        return [row for row in rows if row["column"].startswith(self.name)]

    @cached_property
    def halves(self) -> rounding.Inputs:
        data = self.name.lower()
        return {
            "fertility": half_units(data, "fertility"),
            # Both regions share one life table, so their survival has the same rounding error.
            "survival": half_units(data, "survival_probability")[:, :1],
            "migration": half_units(data, "migration_probability"),
        }

    @property
    def no_errors(self) -> rounding.Inputs:
        return {rate: np.zeros_like(halves) for rate, halves in self.halves.items()}

    def _cells(self, errors: rounding.Inputs) -> dict[str, Array]:
        given = rates_of(self.population)
        rates = replace(given, **{rate: getattr(given, rate) + e for rate, e in errors.items()})
        table4 = exhibits.table4_columns(rates, self.population.counts, self.migrants_on_top)
        columns = {f"{self.name} / {state}": column for state, column in table4.items()}
        columns[self.name] = exhibits.table5_column(rates)
        return {row["id"]: columns[row["column"]][row["row"]] for row in self.rows}

    def compute(self, errors: rounding.Inputs) -> dict[str, float]:
        return {key: float(value) for key, value in self._cells(errors).items()}

    def slopes(self) -> rounding.Slopes:
        """Each cell's change per half-unit of each input. One batch solves all the trials."""
        count = sum(map(np.count_nonzero, self.halves.values()))
        shifts = np.vstack([np.zeros(count), _STEP * np.eye(count)])
        trials = [rounding.shifted(self.no_errors, self.halves, shift) for shift in shifts]
        batch = self._cells({rate: np.stack([t[rate] for t in trials]) for rate in self.halves})
        return {key: (values[1:] - values[0]) / _STEP for key, values in batch.items()}

    def bounded(self) -> dict[str, Number]:
        return rounding.bounded(self.compute(self.no_errors), self.slopes())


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
    from replication.claims.joint import joint_fit

    tables = _Tables(name, population, migrants_on_top)
    targets = {row["id"]: row["published"] for row in tables.rows}
    fit = joint_fit(tables.compute, tables.no_errors, tables.halves, targets, tables.slopes())
    return fit.worst_miss


def _replacement(germany: Population) -> Number:
    """The rise in city fertility that replacement needs, in percent, with its bound."""
    rates, needed = rates_of(germany), replacement_factor(germany)

    def growth(inputs: rounding.Inputs) -> dict[str, float]:
        return {"λ": float(factor(replace(rates, fertility=inputs["fertility"] * [needed, 1])))}

    # The rounding of survival and migration adds next to nothing, so only fertility is moved.
    halves = {"fertility": half_units("germany", "fertility")}
    at_root = rounding.with_bounds(growth, {"fertility": rates.fertility}, halves)["λ"]
    # An error in λ moves the root by that error divided by the slope of λ.
    slope = (growth({"fertility": rates.fertility * [1 + 1e-6, 1]})["λ"] - at_root.value) / 1e-6
    return Number(100 * (needed - 1), 100 * needed * at_root.bound / slope)


def bounds() -> dict[str, Number]:
    """The rounding bound of every number that depends on Tables 7 and 8."""
    countries = printed().countries
    found: dict[str, Number] = {}
    for name in COUNTRIES:
        tables = _Tables(name, countries[name], migrants_on_top=False)
        stated, on_top = tables.bounded(), replace(tables, migrants_on_top=True).bounded()
        found |= {key: read_as(cell, {ON_TOP: on_top[key]}) for key, cell in stated.items()}
        cell_at = {(row["column"], row["row"]): row["id"] for row in tables.rows}
        for key, (state, row) in REPEATED.items():
            found[f"text.{name.lower()}.{key}"] = stated[cell_at[f"{name} / {state}", row]]
    return found | {"text.germany.replacement": _replacement(countries["Germany"])}
