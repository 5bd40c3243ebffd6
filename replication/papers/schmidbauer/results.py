"""The paper's tables and the numbers behind its figures, for any populations."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from replication.analysis.population import Population
from replication.claims.exhibit import Exhibit, Interpretation
from replication.errors import InputError
from replication.models.blocks import Array
from replication.models.dominant import Dominant, dominant
from replication.models.leslie import BlockLeslie
from replication.models.migrants import MigrantRates, migrants_rate
from replication.models.rates import as_natives, by_region, scaled
from replication.models.structure import median_age
from replication.models.sweep import Sweep, grid_points, sweep_axis, sweep_over, varied

if TYPE_CHECKING:
    from replication.papers.schmidbauer.inputs import Inputs

REGIONS = ("city", "village")
SEGMENTS = ("city native", "city migrant", "village native", "village migrant")
# The columns of Tables 7 and 8 that hold each rate of the city's and the village's women.
RATE_COLUMNS = {
    "fertility": (("fertility", "city"), ("fertility", "village")),
    "survival": (("survival", "city"), ("survival", "village")),
    "migration": (("migration", "to village"), ("migration", "to city")),
}
URBAN, TOTAL_GROWTH = "urbanization, %", "total growth, % a year"
GROWTH = {region: f"growth, {region}, % a year" for region in REGIONS}
MEDIAN = {region: f"median age, {region}" for region in REGIONS}
EIGENVALUE = {region: f"maximum eigenvalue, {region}" for region in REGIONS}
ZERO = "0"
ORIGIN = "Migrants survive at their origin's rates"
ON_TOP = "Migrants added on top of Table 6"

Countries = Mapping[str, Population]
# A column of a table, by the labels of its rows. A batch of rates gives an array in each row.
Column = dict[str, Array]

_GRID = 61
# A smaller share of the stable population is what the solver leaves of an empty segment.
_TRACE = 1e-12


def rates_of(population: Population) -> MigrantRates:
    """The probabilities of a population of this paper's kind."""
    if not isinstance(population.rates, MigrantRates) or len(population.regions) != 2:
        raise InputError("this paper's model needs two regions, in the probabilities form.")
    return population.rates


def with_rates(population: Population, **changes: Any) -> Population:
    """A copy of a population with other rates or rules.

    Parameters
    ----------
    **changes
        ``fertility``, ``survival`` or ``migration``, per step, by age (rows) and region (columns).
        ``migrant_fertility`` or ``migrant_survival``: ``"mean"``, ``"origin"`` or
        ``"destination"``. ``return_migration``: whether migrants move again.
    """
    for name in changes.keys() & RATE_COLUMNS.keys():
        changes[name] = np.broadcast_to(changes[name], population.counts.shape).astype(float)
    return replace(population, rates=replace(rates_of(population), **changes))


def factor(rates: MigrantRates) -> Array:
    """The long-run growth factor per step, λ."""
    return dominant(rates.leslie()).factor


def annual_percent(growth_factor: Array, step: float) -> Array:
    """The paper's annual growth: λ^(1/h) − 1, in percent."""
    return np.asarray(100 * (growth_factor ** (1 / step) - 1))


def isolated(rates: MigrantRates) -> dict[str, Dominant]:
    """The stable population of each region without migration (equation 11)."""
    return {
        region: dominant(
            BlockLeslie(
                rates.survival[..., :-1, i, None, None], rates.fertility[..., i, None, None]
            )
        )
        for i, region in enumerate(REGIONS)
    }


def stable_women(rates: MigrantRates) -> tuple[Array, Array]:
    """λ, and the stable population's shares by age and region."""
    solved = dominant(rates.leslie())
    return solved.factor, by_region(rates, solved.structure * (solved.structure > _TRACE))


def age_groups(population: Population) -> pd.Index:
    """Labels such as 20–24."""
    width = round(population.step_years)
    return pd.Index([f"{age}–{age + width - 1}" for age in population.ages], name="age")


def age_structures(population: Population) -> dict[str, pd.DataFrame]:
    """Figures 6 and 7: the ``actual`` women, and their ``stable`` shares, also if ``alone``."""
    rates = rates_of(population)
    found = {
        "actual": population.counts,
        "stable": stable_women(rates)[1],
        "alone": np.column_stack([each.structure for each in isolated(rates).values()]),
    }
    ages = age_groups(population)
    return {kind: pd.DataFrame(women, ages, list(REGIONS)) for kind, women in found.items()}


def rates_table(population: Population) -> pd.DataFrame:
    """A population's rates per step, in the layout of Tables 7 and 8."""
    columns = {
        column: values
        for rate, pair in RATE_COLUMNS.items()
        for column, values in sorted(zip(pair, getattr(rates_of(population), rate).T, strict=True))
    }
    return pd.DataFrame(columns, age_groups(population))


def migrants_per_step(countries: Countries) -> pd.DataFrame:
    """Each region's women times their probabilities of leaving, summed over the ages.

    A step of the model moves a different number, since it counts the survivors and their daughters.
    """
    flows = {name: (p.counts * rates_of(p).migration).sum(axis=0) for name, p in countries.items()}
    return pd.DataFrame(flows, ["city → village", "village → city"])


def _by_label(labels: Mapping[str, str], values: Array) -> Column:
    return {labels[region]: values[..., i] for i, region in enumerate(REGIONS)}


def _column(now: Array, later: Array, step: float) -> Column:
    """A column of Table 4, from the women by age and region before and after one step."""
    before, after = now.sum(axis=-2), later.sum(axis=-2)
    with np.errstate(invalid="ignore", divide="ignore"):
        return {
            URBAN: 100 * before[..., REGIONS.index("city")] / before.sum(axis=-1),
            **_by_label(GROWTH, annual_percent(after / before, step)),
            TOTAL_GROWTH: annual_percent(after.sum(axis=-1) / before.sum(axis=-1), step),
            **_by_label(MEDIAN, median_age(np.moveaxis(now, -2, 0), step)),
        }


def table4_columns(rates: MigrantRates, women: Array, migrants_on_top: bool) -> dict[str, Column]:
    """One country's ``actual`` and ``stable`` columns of Table 4."""
    leaving = women * rates.migration * migrants_on_top
    start = as_natives(rates, np.broadcast_to(women, leaving.shape))
    start[..., SEGMENTS.index("village migrant")] = leaving[..., REGIONS.index("city")]
    start[..., SEGMENTS.index("city migrant")] = leaving[..., REGIONS.index("village")]
    now, later = (by_region(rates, n) for n in (start, rates.leslie().advance(start)))
    growth, stable = stable_women(rates)
    return {
        "actual": _column(now, later, rates.step),
        "stable": _column(stable, growth[..., None, None] * stable, rates.step),
    }


def table5_column(rates: MigrantRates) -> Column:
    """One country's column of Table 5."""
    apart, step = isolated(rates).items(), rates.step
    return (
        {EIGENVALUE[region]: alone.factor for region, alone in apart}
        | {GROWTH[region]: annual_percent(alone.factor, step) for region, alone in apart}
        | {MEDIAN[region]: median_age(alone.structure[..., 0].T, step) for region, alone in apart}
    )


def characteristics(countries: Countries, migrants_on_top: bool = False) -> pd.DataFrame:
    """Table 4: urbanization, growth and median ages of the actual and the stable population.

    A region that is empty has no growth rate and no median age, and gets NaN for them.

    Parameters
    ----------
    countries
        Populations by name. Everyone in them starts as a native.
    migrants_on_top
        Whether to add one step's migrants to the actual population, as migrants at their
        destination, without taking them from their origin.
    """
    columns = {
        (name, state): column
        for name, each in countries.items()
        for state, column in table4_columns(rates_of(each), each.counts, migrants_on_top).items()
    }
    return pd.DataFrame(columns).astype(float)


def in_isolation(countries: Countries) -> pd.DataFrame:
    """Table 5: λ per step, annual growth and median age of each region without migration."""
    columns = {name: table5_column(rates_of(each)) for name, each in countries.items()}
    return pd.DataFrame(columns).astype(float)


def project_segments(population: Population, steps: int) -> pd.DataFrame:
    """Women by step (rows) and by age group and segment (columns). All start as natives."""
    path = population.model.project(as_natives(rates_of(population), population.counts), steps)
    columns = pd.MultiIndex.from_product([age_groups(population), SEGMENTS])
    return pd.DataFrame(path.reshape(len(path), -1), columns=columns).rename_axis("step")


def _as_rows(surface: Sweep) -> pd.DataFrame:
    x, y = grid_points(surface.axis).T
    values = {"lambda": surface.factor.ravel(), "share": surface.share.ravel()}
    return pd.DataFrame({"x": x, "y": y, **values})


def as_grid(points: pd.DataFrame) -> Sweep:
    """A sweep's rows as square arrays."""
    growth, share = (points.pivot(index="x", columns="y", values=v) for v in ("lambda", "share"))
    return Sweep(growth.index.to_numpy(), growth.to_numpy(), share.to_numpy())


def fertility_sweep(population: Population, by_residence: bool = False) -> pd.DataFrame:
    """λ and the stable share urban, with city (x) and village (y) fertility times 0.5 to 2.

    Migrants' fertility follows from the natives' new rates, as in Figures 8 and 9. With
    `by_residence` it is multiplied by the factor of the place where they live, as in Figure 4.
    """
    rates = rates_of(population)
    migrants = migrants_rate(rates.fertility, rates.migrant_fertility)

    def rates_at(points: Array) -> MigrantRates:
        natives = scaled(rates, "fertility", points)
        if not by_residence:
            return natives
        return replace(natives, migrant_fertility=migrants * points[:, None, :])

    return _as_rows(sweep_over(rates_at, sweep_axis(rates, "fertility", _GRID)))


def migration_sweep(population: Population, up_to: float = 1.0) -> pd.DataFrame:
    """λ and the stable share urban, by the probability of leaving the city (x) and village (y).

    Both are the same at all ages and run from 0 to `up_to`. Migrants move as natives do.
    """
    rates = replace(rates_of(population), return_migration=True)
    axis = np.linspace(0, up_to, _GRID)
    return _as_rows(sweep_over(lambda points: varied(rates, "migration", points), axis))


def _as_matrix(cells: list[list[str | float]]) -> pd.DataFrame:
    classes = list(product(SEGMENTS, range(1, len(cells) // len(SEGMENTS) + 1)))
    rows = pd.Index([f"{segment} {i}" for segment, i in classes], name="to, from")
    columns = pd.MultiIndex.from_tuples([(*segment.split(), i) for segment, i in classes])
    return pd.DataFrame(cells, rows, columns, dtype=object)


def matrix_in_symbols() -> pd.DataFrame:
    """Table 1: the projection matrix for three age classes, from column to row, in LaTeX."""
    # The symbols are read off the model's own matrix. With the roots of different primes as rates,
    # the value of an entry tells which two rates were multiplied.
    primes = (n for n in range(2, 160) if all(n % d for d in range(2, n)))
    rate = {
        letter: np.array([[next(primes) ** -0.5 for _ in REGIONS] for _ in range(3)])
        for letter in ("f", "p", "m", "f^*", "p^*")
    }
    model = MigrantRates(rate["f"], rate["p"], rate["m"], 15, rate["p^*"], rate["f^*"]).leslie()
    symbols = {0.0: ZERO}
    for (age, region), moving in np.ndenumerate(rate["m"]):
        for letter, star in product("fp", ("", "^*")):
            index = f"{star}_{{{'cv'[region]}{age + 1}}}"
            value = rate[letter + star][age, region]
            symbols[value * moving] = f"${letter}{index}m{index}$"
            symbols[value * (1 - moving)] = rf"${letter}{index}\bar m{index}$"

    def symbol(entry: float) -> str:
        return next((text for value, text in symbols.items() if abs(value - entry) < 1e-13), "?")

    return _as_matrix([list(map(symbol, row)) for row in model.dense()])


def matrix_in_migration(population: Population) -> pd.DataFrame:
    """Table 3: a population's matrix in terms of `m_c` and `m_v`, taken as equal at all ages.

    An entry that depends on neither is a number, and any other is LaTeX.
    """
    corners = ([0, 0], [1, 0], [0, 1])
    still, *moved = (with_rates(population, migration=m).model.dense() for m in corners)

    def entry(place: tuple[int, int]) -> str | float:
        # Every entry is linear in the probability of the region that its column lives in.
        for region, matrix in zip("cv", moved, strict=True):
            if matrix[place] > still[place]:
                return f"${matrix[place]:.2f}m_{region}$"
            if matrix[place] < still[place]:
                return rf"${still[place]:.2f}\bar m_{region}$"
        return float(still[place]) or ZERO

    size = range(len(still))
    return _as_matrix([[entry((row, column)) for column in size] for row in size])


def _table3(inputs: "Inputs", **rules: str) -> pd.DataFrame:
    return matrix_in_migration(with_rates(inputs.example, **rules))


LABELS = {
    URBAN: "Percent urban",
    TOTAL_GROWTH: "Total growth, % a year",
    **{label: f"{region.title()} growth, % a year" for region, label in GROWTH.items()},
    **{label: f"{region.title()} median age" for region, label in MEDIAN.items()},
    **{label: f"{region.title()} growth factor, λ" for region, label in EIGENVALUE.items()},
}
EXHIBITS = (
    Exhibit("Table 1", "", lambda inputs: matrix_in_symbols()),
    Exhibit(
        "Table 3",
        "",
        _table3,
        interpretations=(Interpretation(ORIGIN, {"migrant_survival": "origin"}),),
    ),
    Exhibit(
        "Table 4",
        "",
        lambda inputs, **options: characteristics(inputs.countries, **options),
        interpretations=(
            Interpretation(ON_TOP, {"migrants_on_top": True}, only="table4.turkey.actual.*"),
        ),
        labels=LABELS,
    ),
    Exhibit("Table 5", "", lambda inputs: in_isolation(inputs.countries), labels=LABELS),
)
