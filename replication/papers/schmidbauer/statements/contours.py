"""What the paper says of its contour maps, Figures 4, 5 and 8 to 11.

We take "almost perpendicular" to mean nearer to 90° than to 45°, and "similar" to mean nearer to
parallel than to 45°.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from replication.analysis.population import Population
from replication.claims.results import Sentence
from replication.claims.statements import claim
from replication.models.blocks import Array
from replication.papers.schmidbauer import results
from replication.papers.schmidbauer.inputs import COUNTRIES, Countries, Inputs, rates_of
from replication.papers.schmidbauer.statements.searches import extreme_pattern

EQUAL_AT_ALL_AGES = "With migration equal at all ages"

Sweeps = Mapping[str, pd.DataFrame]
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
    grid, inner = results.as_grid(points), slice(1, -1)
    values = grid.factor if measure == "lambda" else grid.share
    city, village = np.gradient(values, grid.axis, grid.axis)
    return _Slopes(grid.axis[inner], city[inner, inner], village[inner, inner])


def _median_angle(first: _Slopes, second: _Slopes) -> float:
    """The median angle, from 0° to 90°, at which two families of contours cross."""
    return float(np.median(np.abs((first.direction - second.direction + 90) % 180 - 90)))


def _everywhere(holds: Array) -> Sentence:
    return Sentence(bool(holds.all()), 100 * float(holds.mean()), "It holds on {}% of the grid.")


def _similar(sweeps: Sweeps, measure: Measure) -> Sentence:
    angle = _median_angle(*(_slopes(sweeps[name], measure) for name in COUNTRIES))
    return Sentence(angle < 22.5, angle, "The median angle between them is {}°.")


def on_example(fertility: pd.DataFrame, migration: pd.DataFrame) -> dict[str, Sentence]:
    """Figures 4 and 5."""
    growth, share = _slopes(fertility, "lambda"), _slopes(fertility, "share")
    given = np.abs(growth.axis - 1).argmin()
    gap = (growth.village - growth.city)[given, given]
    offsets = (share.city > 0) & (share.village < 0) & (growth.city > 0) & (growth.village > 0)
    by_flows, grid = _slopes(migration, "lambda"), results.as_grid(migration)
    spread = float(np.ptp(by_flows.direction))
    # Few leave the city in this corner, and most leave the village.
    factor, urban = grid.factor[1, -2], grid.share[1, -2]
    return {
        "figure4.village_steeper": Sentence(
            gap > 0, gap, "At the example's rates, its slope is greater by {}."
        ),
        "figure4.offset": _everywhere(offsets),
        "figure5.offset": _everywhere(by_flows.city * by_flows.village < 0),
        "figure5.ratio_varies": Sentence(spread > 22.5, spread, "The contours turn by {}°."),
        "figure5.corner_shrinks": Sentence(factor < 1, factor, "Next to that corner, λ is {}."),
        "figure5.corner_urban": Sentence(
            urban > 0.75, urban, "Next to that corner, the share urban is {}."
        ),
    }


def on_fertility(sweeps: Sweeps) -> dict[str, Sentence]:
    """Figures 8 and 9."""
    direction, angle, span = {}, {}, {}
    for name in COUNTRIES:
        growth, share = _slopes(sweeps[name], "lambda"), sweeps[name]["share"]
        direction[name] = growth.direction
        angle[name] = _median_angle(growth, _slopes(sweeps[name], "share"))
        span[name] = 100 * (share.max() - share.min())
    with np.errstate(invalid="ignore", divide="ignore"):
        ratio = float(direction["Turkey"].std() / direction["Germany"].std())
    crossing = f"They cross at a median of {{}}°{_in_germany(angle['Germany'], '°')}."
    spanning = f"The percent urban spans {{}} points{_in_germany(span['Germany'], '')}."
    return {
        "figure8.constant_substitution": Sentence(
            ratio > 2, ratio, "The contours' direction varies {} times as much in Turkey."
        ),
        "figure9.village_gains": _everywhere(np.diff(direction["Turkey"], axis=0) < 0),
        "figure9.similar_urbanization": _similar(sweeps, "share"),
        # These two sentences follow one on Turkey, so they are judged on Turkey alone.
        "figure9.perpendicular": Sentence(angle["Turkey"] > 67.5, angle["Turkey"], crossing),
        "figure9.big_influence": Sentence(span["Turkey"] > 10, span["Turkey"], spanning),
    }


def _in_germany(value: float, unit: str) -> str:
    return f", against {value:.0f}{unit} in Germany" if np.isfinite(value) else ""


def _beyond(population: Population, factors: Array) -> Array:
    """How far each λ lies outside the two that the regions have alone; negative inside."""
    apart = results.isolated(rates_of(population)).factor
    return np.asarray(np.maximum(apart.min() - factors, factors - apart.max()))


def on_migration(countries: Countries, sweeps: Sweeps) -> dict[str, Sentence]:
    """Figures 10 and 11, and the limits that section 4.3 sets on growth."""
    found, inside, beyond = {}, [], []
    for figure, name in (("figure10", "Germany"), ("figure11", "Turkey")):
        population, share = countries[name], _slopes(sweeps[name], "share")
        inside.append(_beyond(population, sweeps[name]["lambda"].to_numpy()) < 1e-12)
        found[f"{figure}.between"] = _everywhere(inside[-1])
        steepness = np.hypot(share.city, share.village)
        larger = share.axis[max(np.unravel_index(steepness.argmax(), steepness.shape))]
        told = "At the steepest point, the larger of the two is {}."
        found[f"{figure}.steep_when_small"] = Sentence(larger < 0.1, larger, told)
        patterns = np.array([extreme_pattern(population, highest) for highest in (False, True)])
        extremes = results.factor(replace(rates_of(population), migration=patterns))
        beyond.append(float(_beyond(population, extremes).max()))
    return found | {
        "figure11.similar_growth": _similar(sweeps, "lambda"),
        "figure11.similar_urbanization": _similar(sweeps, "share"),
        "text.any_pattern": Sentence(
            max(beyond) <= 0,
            max(beyond),
            "A pattern that varies by age takes λ outside by {}.",
            {EQUAL_AT_ALL_AGES: _everywhere(np.array(inside))},
        ),
    }


@claim("figure[45].*")
def _example(inputs: Inputs) -> dict[str, Sentence]:
    fertility = results.fertility_sweep(inputs.example, by_residence=True)
    return on_example(fertility, results.migration_sweep(inputs.example))


@claim("figure[89].*")
def _fertility(inputs: Inputs) -> dict[str, Sentence]:
    return on_fertility({name: results.fertility_sweep(p) for name, p in inputs.pair.items()})


@claim("figure1[01].*", "text.any_pattern")
def _migration(inputs: Inputs) -> dict[str, Sentence]:
    sweeps = {name: results.migration_sweep(p) for name, p in inputs.pair.items()}
    return on_migration(inputs.pair, sweeps)
