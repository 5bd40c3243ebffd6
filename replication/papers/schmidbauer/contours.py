"""What the paper says of its contour figures, as tests on the surfaces.

A word such as "almost perpendicular" is read as nearer to 90° than to 45°, and "similar" as nearer
to parallel than to 45°.
"""

from dataclasses import replace

import numpy as np

from replication.claims.results import Result, Sentence
from replication.models.blocks import Array
from replication.models.sweep import Sweep, sweep
from replication.papers.schmidbauer import exhibits

_GRID = 31


def slopes(surface: Sweep, values: Array) -> tuple[Array, Array]:
    """Derivatives by the city's and the village's parameter, at the inner grid points."""
    city, village = np.gradient(values, surface.axis, surface.axis)
    return city[1:-1, 1:-1], village[1:-1, 1:-1]


def direction(surface: Sweep, values: Array) -> Array:
    """The direction of steepest ascent in degrees: 0 along the city's axis, 90 the village's."""
    city, village = slopes(surface, values)
    return np.asarray(np.degrees(np.arctan2(village, city)))


def median_angle(first: Array, second: Array) -> float:
    """The median angle, from 0° to 90°, at which two families of contours cross."""
    return float(np.median(np.abs((first - second + 90) % 180 - 90)))


def _everywhere(holds: Array, meaning: str) -> Sentence:
    return Sentence(bool(holds.all()), 100 * float(holds.mean()), f"Percent of the grid {meaning}")


def _example() -> dict[str, Result]:
    fertility = exhibits.example_fertility_surface(_GRID)
    growth_c, growth_v = slopes(fertility, fertility.factor)
    share_c, share_v = slopes(fertility, fertility.share)
    observed = np.abs(fertility.axis[1:-1] - 1).argmin()
    steeper = (growth_v / growth_c)[observed, observed]
    migration = exhibits.example_migration_surface(_GRID)
    by_city, by_village = slopes(migration, migration.factor)
    spread = float(np.ptp(direction(migration, migration.factor)))
    corner_factor, corner_share = migration.factor[1, -2], migration.share[1, -2]
    return {
        "figure4.village_steeper": Sentence(
            steeper > 1, steeper, "Village slope over city slope, at the example's fertility"
        ),
        "figure4.offset": _everywhere(
            (share_c > 0) & (share_v < 0) & (growth_c > 0) & (growth_v > 0), "where it holds"
        ),
        "figure5.offset": _everywhere(by_city * by_village < 0, "with slopes of opposite sign"),
        "figure5.ratio_varies": Sentence(
            spread > 22.5, spread, "Range of the contours' direction, in degrees"
        ),
        "figure5.corner_shrinks": Sentence(
            corner_factor < 1, corner_factor, "λ next to the corner"
        ),
        "figure5.corner_urban": Sentence(
            corner_share > 0.75, corner_share, "Urban share next to the corner"
        ),
    }


def _similar(first: Array, second: Array) -> Sentence:
    angle = median_angle(first, second)
    return Sentence(angle < 22.5, angle, "Median angle between the countries' contours, in degrees")


def _fertility() -> dict[str, Result]:
    surfaces = {n: sweep(exhibits.country(n).rates, "fertility", _GRID) for n in exhibits.COUNTRIES}
    growth = {name: direction(surface, surface.factor) for name, surface in surfaces.items()}
    share = {name: direction(surface, surface.share) for name, surface in surfaces.items()}
    spread = float(growth["turkey"].std() / growth["germany"].std())
    found: dict[str, Result] = {
        "figure8.constant_substitution": Sentence(
            spread > 2, spread, "Standard deviation of the contours' direction, Turkey over Germany"
        ),
        "figure9.village_gains": _everywhere(
            np.diff(growth["turkey"], axis=0) < 0,
            "where village fertility gains as the city's falls",
        ),
        "figure9.similar_urbanization": _similar(*share.values()),
    }
    angles = {name: median_angle(growth[name], share[name]) for name in surfaces}
    ranges = {name: 100 * float(np.ptp(surface.share)) for name, surface in surfaces.items()}
    for claim, measures, least, meaning in (
        ("perpendicular", angles, 67.5, "Median angle of crossing, in degrees"),
        ("big_influence", ranges, 10, "Range of the percent urban"),
    ):
        germany, turkey = (Sentence(x > least, x, meaning) for x in measures.values())
        found[f"figure8.{claim}"] = replace(germany, readings={"Said of Turkey alone": turkey})
        found[f"figure9.{claim}"] = turkey
    return found


def _migration() -> dict[str, Result]:
    found: dict[str, Result] = {}
    surfaces = [sweep(exhibits.country(n).rates, "migration", _GRID) for n in exhibits.COUNTRIES]
    for figure, name, surface in zip((10, 11), exhibits.COUNTRIES, surfaces, strict=True):
        low, high = (
            exhibits.tables(name)[f"table5.{name}.lambda_{region}"].value
            for region in exhibits.REGIONS
        )
        inside = (surface.factor > low - 1e-12) & (surface.factor < high + 1e-12)
        found[f"figure{figure}.between"] = _everywhere(inside, "between the isolated values")
        steepness = np.hypot(*slopes(surface, surface.share))
        found[f"figure{figure}.steep_when_small"] = Sentence(
            steepness.argmax() == 0,
            float(steepness[0, 0] / np.median(steepness)),
            "Slope of the urban share at the smallest probabilities, over its median",
        )
    found["figure11.similar_growth"] = _similar(*(direction(s, s.factor) for s in surfaces))
    found["figure11.similar_urbanization"] = _similar(*(direction(s, s.share) for s in surfaces))
    return found


def results() -> dict[str, Result]:
    """Every sentence on Figures 4, 5 and 8 to 11."""
    return _example() | _fertility() | _migration()
