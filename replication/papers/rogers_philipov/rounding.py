"""What the rounding of Appendix B allows in Tables 1 to 3: cell by cell, and for all at once."""

from dataclasses import dataclass, fields, replace
from decimal import Decimal
from functools import cache, lru_cache

import numpy as np

from replication.analysis.population import Population
from replication.claims import rounding
from replication.claims.joint import JointFit, joint_fit
from replication.claims.results import Number
from replication.errors import ModelError
from replication.models import blocks
from replication.models.blocks import Array
from replication.models.leslie import BlockLeslie
from replication.models.multiregional import MultiregionalRates
from replication.papers.catalogue import study
from replication.papers.data import half_units
from replication.papers.rogers_philipov import results as exhibits
from replication.papers.rogers_philipov.inputs import (
    PAPER,
    SCHEDULES,
    YEARS,
    rates_of,
    schedules,
    ussr,
    with_schedules,
)
from replication.papers.rogers_philipov.statements import BY_BIRTH

_WEIGHTED = "weighted."
_MEAN_GROWTH = "table1.uniregional.ussr.growth"
# For each region of birth: the years as a native, as a stayer and as a returner.
_NATIVES = [
    tuple(f"table3.{region}.{status}.years" for status in ("natives", "stayers", "returners"))
    for region in ("urban", "rural")
]
# The numbers in the text that repeat cells of the tables, as a multiple of their sum.
_QUOTED = {
    "text.total": (1e-3, "table1.biregional.ussr.total"),
    "text.urban_percent": (100, "table1.biregional.urban.share"),
    "text.growth.urban": (1, "table1.biregional.urban.growth"),
    "text.growth.rural": (1, "table1.biregional.rural.growth"),
    "text.growth.ussr": (1, "table1.biregional.ussr.growth"),
    "text.urban_born_away": (100, "table3.urban.old_aliens.share table3.urban.new_aliens.share"),
    "text.stayers_percent": (100, "table3.urban.stayers.share"),
    "table3.heading": (1, "table3.urban.residents.years"),
}
# The difference step, in half-units: small enough to be a derivative, large against noise.
_STEP = 1e-2


def _by_claim(exhibit: str, cells: exhibits.Cells) -> dict[str, Array]:
    labelled = {
        tuple(" / ".join(key) if isinstance(key, tuple) else key for key in place): values
        for place, values in cells.items()
    }
    rows = (row for row in study(PAPER).rows.values() if row.where == exhibit)
    return {r.id: labelled[r.row, r.column] for r in rows if (r.row, r.column) in labelled}


def _cells(populations: exhibits.Populations) -> dict[str, Array]:
    """Tables 1 to 3 and the totals of Appendix B by claim, with a value for each population."""
    first = exhibits.table1_cells(populations, YEARS)
    means = _by_claim("Table 1", exhibits.mean_growth_cells(first))
    found = {
        **_by_claim("Table 1", first),
        **_by_claim("Table 2", exhibits.table2_cells(populations, YEARS)),
        **_by_claim("Table 3", exhibits.table3_cells(populations)),
        **_by_claim("Appendix B", exhibits.appendix_b_cells(populations)),
        **{_WEIGHTED + name: values for name, values in means.items()},
    }
    return found | {both: found[stayers] + found[back] for both, stayers, back in _NATIVES}


@cache
def _half_units() -> dict[str, Array]:
    return {name: half_units("ussr", name) for name in SCHEDULES.values()}


def _moved(population: Population, columns: rounding.Inputs) -> Population:
    # A rate that was scaled down to nothing must not turn negative.
    return with_schedules(population, {k: np.maximum(v, 0) for k, v in columns.items()})


# One population is tested several times, with different sets of cells.
@lru_cache(maxsize=2)
def _linearised(population: Population) -> tuple[dict[str, float], rounding.Slopes]:
    """Each cell, and its change per half-unit of each input. All the runs go as one batch."""
    columns, halves = schedules(population), _half_units()
    if population.ages != ussr().ages:
        raise ModelError("only a population with Appendix B's age groups can give the tables.")
    steps = _STEP * np.eye(sum(int(np.count_nonzero(half)) for half in halves.values()))
    near = [_moved(population, rounding.shifted(columns, halves, step)) for step in steps]
    cells = _cells([_moved(population, columns), *near])
    values = {name: float(runs[0]) for name, runs in cells.items()}
    return values, {name: (runs[1:] - runs[0]) / _STEP for name, runs in cells.items()}


def bounds() -> dict[str, Number]:
    """How far the rounding of Appendix B can move each number that is computed from it."""
    found = rounding.bounded(*_linearised(ussr()))
    for name, (factor, cells) in _QUOTED.items():
        parts = [found[cell] for cell in cells.split()]
        found[name] = Number(
            factor * sum(part.value for part in parts), factor * sum(part.bound for part in parts)
        )
    for name in ("text.stayers_percent", "table3.heading"):
        # These two repeat a cell only if the paper means the region of birth.
        found[name] = Number(np.nan, readings={BY_BIRTH: found[name]})
    for name in [name.removeprefix(_WEIGHTED) for name in found if name.startswith(_WEIGHTED)]:
        mean = found.pop(_WEIGHTED + name)
        found[name] = replace(found[name], readings={exhibits.WEIGHTED_MEAN: mean})
    return found


def joint_test(
    population: Population, *, totals: bool = False, returners_by_difference: bool = False
) -> JointFit:
    """Ask whether one set of unrounded inputs gives every printed cell of Tables 1 to 3.

    The growth rate of the uniregional USSR is taken as in :func:`mean_growth`.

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
    printed = {
        _WEIGHTED * (name == _MEAN_GROWTH) + name: row.published
        for name, row in study(PAPER).rows.items()
        if row.row and row.where.startswith(("Table", "Appendix") if totals else "Table")
    }
    if returners_by_difference:
        for natives, stayers, returners in _NATIVES:
            printed[natives] = str(Decimal(printed[stayers]) + Decimal(printed.pop(returners)))

    def compute(columns: rounding.Inputs) -> dict[str, float]:
        return {name: value for name, (value,) in _cells([_moved(population, columns)]).items()}

    _, slopes = _linearised(population)
    return joint_fit(compute, schedules(population), _half_units(), printed, slopes)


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
