"""The joint rounding test: does one set of unrounded inputs give all the tables by age?"""

from dataclasses import dataclass, fields, replace
from decimal import Decimal
from functools import cache

import numpy as np
import pandas as pd

from replication.analysis.population import Population
from replication.claims import rounding
from replication.claims.exhibit import Interpretation
from replication.claims.joint import JointFit, joint_fit
from replication.errors import ModelError
from replication.models import blocks
from replication.models.blocks import Array
from replication.models.leslie import BlockLeslie
from replication.models.multiregional import MultiregionalRates
from replication.papers.rogers_philipov.exhibits import STUDY, WEIGHTED_MEAN
from replication.papers.rogers_philipov.inputs import (
    ROUNDED,
    Inputs,
    printed,
    rates_of,
    schedules,
    ussr,
    with_schedules,
)
from replication.papers.rogers_philipov.results import weighted_growth

_TABLES = ("Table 1", "Table 2", "Table 3")
_DOUBTFUL = "table1.uniregional.ussr.growth"


def _slopes(inputs: Inputs, table: str, other: Interpretation | None = None) -> rounding.Slopes:
    if inputs.population is ussr():
        return STUDY.slopes(table, other)
    return STUDY.slopes_at(table, inputs, **(other.options if other else {}))


def joint_test(
    population: Population, *, totals: bool = False, returners_by_difference: bool = False
) -> JointFit:
    """Ask whether one set of unrounded inputs gives every printed cell of Tables 1 to 3.

    The growth rate of the uniregional USSR is taken as the weighted mean of the regions' rates.

    Parameters
    ----------
    population
        The USSR of Appendix B, or a variant of it. Each input may move by half a unit of the
        last digit that Appendix B prints for it.
    totals
        Whether the eight totals of Appendix B must be matched too.
    returners_by_difference
        Whether the authors are taken to have found the returners' years in Table 3 as rounded
        natives less rounded stayers. The natives' years are then matched in their place.

    Returns
    -------
    JointFit
        Its ``worst_miss`` is in half-units of a cell's last digit, and ``passes`` says whether
        that is at most 1. ``misses`` has every cell, and ``pass_alone`` counts the cells that
        are within their own rounding bound.
    """
    inputs = replace(printed(), population=population)
    if population.ages != ussr().ages:
        raise ModelError("only a population with Appendix B's age groups can give the tables.")
    tables = (*_TABLES, "Appendix B") if totals else _TABLES
    slopes = {name: each for table in tables for name, each in _slopes(inputs, table).items()}
    targets = {name: STUDY.rows[name].published for name in slopes}

    weighted = f"weighted.{_DOUBTFUL}"
    targets[weighted] = targets.pop(_DOUBTFUL)
    slopes[weighted] = _slopes(inputs, "Table 1", WEIGHTED_MEAN)[_DOUBTFUL]

    # Cells that are matched as the sum of two others.
    sums = {}
    if returners_by_difference:
        for region in ("urban", "rural"):
            natives, stayers, returners = (
                f"table3.{region}.{status}.years" for status in ("natives", "stayers", "returners")
            )
            targets[natives] = str(Decimal(targets[stayers]) + Decimal(targets.pop(returners)))
            slopes[natives] = slopes[stayers] + slopes[returners]
            sums[natives] = stayers, returners

    def compute(columns: rounding.Inputs) -> dict[str, float]:
        # A rate that was scaled down to nothing must not turn negative.
        moved = with_schedules(population, {k: np.maximum(v, 0) for k, v in columns.items()})
        cells: dict[str, float] = {}
        for table in tables:
            cells |= STUDY.cells(table, replace(inputs, population=moved))
        sizes, rates = (
            np.array([cells[f"table1.uniregional.{region}.{row}"] for region in ("urban", "rural")])
            for row in ("total", "growth")
        )
        cells[weighted] = float(weighted_growth(sizes, rates))
        return cells | {name: cells[a] + cells[b] for name, (a, b) in sums.items()}

    return joint_fit(compute, schedules(population), ROUNDED.half_units(), targets, slopes)


@cache
def joint_tests() -> pd.DataFrame:
    """The test of our method and of the wrong ones, on the printed inputs."""
    fits = {
        "Ours": joint_test(ussr()),
        "Ours, with the totals of Appendix B": joint_test(ussr(), totals=True),
        "The same, with returners by subtraction": joint_test(
            ussr(), totals=True, returners_by_difference=True
        ),
    }
    fits |= {name: joint_test(wrong) for name, wrong in wrong_methods(ussr()).items()}
    rows = {}
    for name, fit in fits.items():
        digits = 3 if fit.worst_miss < 2 else 0
        rows[name] = {
            "Cells that pass alone": f"{fit.pass_alone} of {len(fit.misses)}",
            "Worst miss": f"{fit.worst_miss:.{digits}f}",
            "All pass at once": "yes" if fit.passes else "no",
        }
    return pd.DataFrame(rows).T.rename_axis("Method")


@dataclass(frozen=True, eq=False)
class _UnweightedDeaths(MultiregionalRates):
    def aggregate(self, population: Array, groups: Array) -> MultiregionalRates:
        plain = super().aggregate(np.ones_like(population), groups)
        return replace(super().aggregate(population, groups), death=plain.death)


@dataclass(frozen=True, eq=False)
class _NewbornsStay(MultiregionalRates):
    def leslie(self) -> BlockLeslie:
        model = super().leslie()
        first_years = self.first_years[..., None, :, :]
        kept = blocks.diagonal(first_years.sum(axis=-2))
        return replace(model, births=kept @ np.linalg.solve(first_years, model.births))


def wrong_methods(population: Population) -> dict[str, Population]:
    """A population under four methods that are near the paper's, for a test to reject.

    Parameters
    ----------
    population
        Urban and rural people, with annual rates.

    Returns
    -------
    dict of str to Population
        By name: national death rates that are the plain mean of the regions'; fertility 0.1%
        higher; children who stay where they were born until they are first counted; and
        constant rates within an age group, which changes the probabilities of survival to a
        matrix exponential, and the years lived with them.
    """
    rates = rates_of(population)
    given = {field.name: getattr(rates, field.name) for field in fields(rates)}
    variants = {
        "Unweighted national death rates": _UnweightedDeaths(**given),
        "Fertility 0.1% higher": population.scale(fertility=1.001).rates,
        "Newborns never migrate": _NewbornsStay(**given),
        "Matrix exponential": replace(rates, transitions="exponential"),
    }
    return {name: replace(population, rates=other) for name, other in variants.items()}
