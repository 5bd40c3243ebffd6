"""What the paper says of its contour maps, Figures 4, 5 and 8 to 11.

We take "almost perpendicular" to mean nearer to 90° than to 45°, and "similar" to mean nearer to
parallel than to 45°.
"""

from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from replication.analysis.population import Population
from replication.claims.results import Sentence
from replication.models.blocks import Array
from replication.papers.schmidbauer.inputs import COUNTRIES, EXAMPLE, Inputs
from replication.papers.schmidbauer.results import as_grid, factor, rates_of
from replication.papers.schmidbauer.statements.common import claim
from replication.papers.schmidbauer.statements.searches import extreme_pattern, isolated_factors

EQUAL_AT_ALL_AGES = "With migration equal at all ages"
_MIGRATION_FIGURES = {"figure10": "Germany", "figure11": "Turkey"}

Measure = Literal["lambda", "share"]


class _Slopes(NamedTuple):
    """Derivatives by the city's and the village's rate, at the inner points of a sweep's grid."""

    axis: Array
    city: Array
    village: Array

    @property
    def direction(self) -> Array:
        """Of steepest ascent, in degrees: 0 along the city's axis, and 90 along the village's."""
        return np.asarray(np.degrees(np.arctan2(self.village, self.city)))


def _slopes(points: pd.DataFrame, measure: Measure) -> _Slopes:
    grid, inner = as_grid(points), slice(1, -1)
    values = grid.factor if measure == "lambda" else grid.share
    city, village = np.gradient(values, grid.axis, grid.axis)
    return _Slopes(grid.axis[inner], city[inner, inner], village[inner, inner])


def _median_angle(first: _Slopes, second: _Slopes) -> float:
    """The median angle, from 0° to 90°, at which two families of contours cross."""
    return float(np.median(np.abs((first.direction - second.direction + 90) % 180 - 90)))


def _everywhere(holds: Array) -> Sentence:
    return Sentence(bool(holds.all()), 100 * float(holds.mean()), "It holds on {}% of the grid.")


def _similar(sweeps: dict[str, pd.DataFrame], measure: Measure) -> Sentence:
    angle = _median_angle(*(_slopes(sweeps[name], measure) for name in COUNTRIES))
    return Sentence(angle < 22.5, angle, "The median angle between them is {}°.")


@claim("figure4.village_steeper")
def _village_steeper(inputs: Inputs) -> Sentence:
    growth = _slopes(inputs.by_fertility[EXAMPLE], "lambda")
    given = np.abs(growth.axis - 1).argmin()
    gap = (growth.village - growth.city)[given, given]
    return Sentence(gap > 0, gap, "At the example's rates, its slope is greater by {}.")


@claim("figure4.offset")
def _fertility_offsets(inputs: Inputs) -> Sentence:
    points = inputs.by_fertility[EXAMPLE]
    growth, share = _slopes(points, "lambda"), _slopes(points, "share")
    opposed = (share.city > 0) & (share.village < 0)
    return _everywhere(opposed & (growth.city > 0) & (growth.village > 0))


@claim("figure5.offset")
def _migration_offsets(inputs: Inputs) -> Sentence:
    growth = _slopes(inputs.by_migration[EXAMPLE], "lambda")
    return _everywhere(growth.city * growth.village < 0)


@claim("figure5.ratio_varies")
def _ratio_varies(inputs: Inputs) -> Sentence:
    spread = float(np.ptp(_slopes(inputs.by_migration[EXAMPLE], "lambda").direction))
    return Sentence(spread > 22.5, spread, "The contours turn by {}°.")


@claim("figure5.corner_*")
def _corner(inputs: Inputs) -> dict[str, Sentence]:
    grid = as_grid(inputs.by_migration[EXAMPLE])
    few_leave_city, most_leave_village = 1, -2
    growth, share = (z[few_leave_city, most_leave_village] for z in (grid.factor, grid.share))
    return {
        "figure5.corner_shrinks": Sentence(growth < 1, growth, "Next to that corner, λ is {}."),
        "figure5.corner_urban": Sentence(
            share > 0.75, share, "Next to that corner, the share urban is {}."
        ),
    }


@claim("figure8.constant_substitution")
def _constant_substitution(inputs: Inputs) -> Sentence:
    germany, turkey = (_slopes(inputs.by_fertility[name], "lambda") for name in COUNTRIES)
    with np.errstate(invalid="ignore", divide="ignore"):
        ratio = float(turkey.direction.std() / germany.direction.std())
    return Sentence(ratio > 2, ratio, "The contours' direction varies {} times as much in Turkey.")


@claim("figure9.village_gains")
def _village_gains(inputs: Inputs) -> Sentence:
    direction = _slopes(inputs.by_fertility["Turkey"], "lambda").direction
    return _everywhere(np.diff(direction, axis=0) < 0)


@claim("figure9.similar_urbanization")
def _similar_by_fertility(inputs: Inputs) -> Sentence:
    return _similar(inputs.by_fertility, "share")


# The next two sentences follow one on Turkey, so they are judged on Turkey alone.
@claim("figure9.perpendicular")
def _perpendicular(inputs: Inputs) -> Sentence:
    sweeps = (inputs.by_fertility[name] for name in COUNTRIES)
    germany, turkey = (_median_angle(_slopes(s, "lambda"), _slopes(s, "share")) for s in sweeps)
    told = f"They cross at a median of {{}}°{_in_germany(germany, '°')}."
    return Sentence(turkey > 67.5, turkey, told)


@claim("figure9.big_influence")
def _big_influence(inputs: Inputs) -> Sentence:
    shares = (inputs.by_fertility[name]["share"] for name in COUNTRIES)
    germany, turkey = (100 * (share.max() - share.min()) for share in shares)
    told = f"The percent urban spans {{}} points{_in_germany(germany, '')}."
    return Sentence(turkey > 10, turkey, told)


def _in_germany(value: float, unit: str) -> str:
    return f", against {value:.0f}{unit} in Germany" if np.isfinite(value) else ""


def _beyond(population: Population, factors: Array) -> Array:
    """How far each λ lies outside the two that the regions have alone; negative inside."""
    apart = isolated_factors(population)
    return np.asarray(np.maximum(apart.min() - factors, factors - apart.max()))


def _inside(inputs: Inputs, name: str) -> Array:
    return _beyond(inputs.pair[name], inputs.by_migration[name]["lambda"].to_numpy()) < 1e-12


@claim("figure1*.between")
def _between(inputs: Inputs) -> dict[str, Sentence]:
    return {f"{f}.between": _everywhere(_inside(inputs, n)) for f, n in _MIGRATION_FIGURES.items()}


@claim("figure1*.steep_when_small")
def _steep_when_small(inputs: Inputs) -> dict[str, Sentence]:
    found = {}
    for figure, name in _MIGRATION_FIGURES.items():
        share = _slopes(inputs.by_migration[name], "share")
        steepness = np.hypot(share.city, share.village)
        larger = share.axis[max(np.unravel_index(steepness.argmax(), steepness.shape))]
        told = "At the steepest point, the larger of the two is {}."
        found[f"{figure}.steep_when_small"] = Sentence(larger < 0.1, larger, told)
    return found


@claim("figure11.similar_growth")
def _similar_growth(inputs: Inputs) -> Sentence:
    return _similar(inputs.by_migration, "lambda")


@claim("figure11.similar_urbanization")
def _similar_by_migration(inputs: Inputs) -> Sentence:
    return _similar(inputs.by_migration, "share")


@claim("text.any_pattern")
def _any_pattern(inputs: Inputs) -> Sentence:
    beyond = []
    for population in inputs.pair.values():
        patterns = np.array([extreme_pattern(population, side) for side in (False, True)])
        extremes = factor(replace(rates_of(population), migration=patterns))
        beyond.append(float(_beyond(population, extremes).max()))
    return Sentence(
        max(beyond) <= 0,
        max(beyond),
        "A pattern that varies by age takes λ outside by {}.",
        {EQUAL_AT_ALL_AGES: _everywhere(np.array([_inside(inputs, name) for name in COUNTRIES]))},
    )
