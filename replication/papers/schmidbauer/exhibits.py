"""The record of each of the paper's tables and figures."""

from functools import partial

import pandas as pd

from replication.claims.exhibit import Exhibit, Interpretation, Part
from replication.claims.rounding import EXACT
from replication.claims.statements import tests_in
from replication.claims.study import Study
from replication.papers.schmidbauer import charts, results, rounding
from replication.papers.schmidbauer.inputs import Inputs, printed, with_rates
from replication.papers.schmidbauer.statements import countries, example

LABELS = {
    "urbanization, %": "Percent urban",
    "growth, city, % a year": "City growth, % a year",
    "growth, village, % a year": "Village growth, % a year",
    "total growth, % a year": "Total growth, % a year",
    "median age, city": "City median age",
    "median age, village": "Village median age",
    "maximum eigenvalue, city": "City growth factor, λ",
    "maximum eigenvalue, village": "Village growth factor, λ",
}
_INPUT = "This table is an input to the model."
_GRAPH = "This figure is drawn from the matrix of Table 1."
_ZEROS = "Its zeros are counted in a separate claim."
_by_fertility = partial(charts.surface, vary="fertility", label="Natives' fertility factor")
_by_migration = partial(charts.surface, vary="migration", label="Migration probability")


def _half(matrix: pd.DataFrame, region: str, other: str) -> pd.DataFrame:
    """The columns of one region's women, without the other's natives, whom they cannot become."""
    rows = [row for row in matrix.index if not row.startswith(f"{other} native")]
    half = pd.DataFrame(matrix[region]).loc[rows].rename_axis("To")
    return half.mask(half == results.ZERO, "").rename(columns=f"From {region} {{}}".format, level=0)


def _table3(inputs: Inputs, **rules: str) -> pd.DataFrame:
    return results.matrix_in_migration(with_rates(inputs.example, **rules))


_CITY_HALF = partial(_half, region="city", other="village")
_VILLAGE_HALF = Part(
    "The right half, for women who begin a step in the village.",
    partial(_half, region="village", other="city"),
)

EXHIBITS = (
    Exhibit(
        "Table 1",
        "The projection matrix",
        lambda inputs: results.matrix_in_symbols(),
        caption="The matrix in symbols. Its left half comes first, and blank cells are zero.",
        arrange=_CITY_HALF,
        continued=[_VILLAGE_HALF],
        rounded=EXACT,
        note=_ZEROS,
    ),
    Exhibit(
        "Table 2",
        "The symbols",
        note="This table holds no result. The chapter defines each symbol where it is used.",
    ),
    Exhibit(
        "Table 3",
        "The matrix of an invented population",
        _table3,
        caption="The example's matrix. Its left half comes first, and blank cells are zero.",
        arrange=_CITY_HALF,
        continued=[_VILLAGE_HALF],
        interpretations=[Interpretation(example.ORIGIN, {"migrant_survival": "origin"})],
        rounded=EXACT,
        note=_ZEROS,
        main=True,
    ),
    Exhibit(
        "Table 4",
        "Actual and stable populations",
        lambda inputs, **options: results.characteristics(inputs.countries, **options),
        caption="Women under 50, actual and stable.",
        labels=LABELS,
        interpretations=[
            Interpretation(
                "Migrants added on top of Table 6",
                {"migrants_on_top": True},
                only="table4.turkey.actual.*",
            )
        ],
        main=True,
    ),
    Exhibit(
        "Table 5",
        "Each region on its own",
        lambda inputs: results.in_isolation(inputs.countries),
        caption="Stable populations without migration.",
        labels=LABELS,
        main=True,
    ),
    Exhibit(
        "Table 6",
        "The initial populations",
        caption="The women of both countries. Germany's were counted at the end of 2005, and "
        "Turkey's in the census of 2000.",
        formats=",.0f",
        note=_INPUT,
    ),
    Exhibit(
        "Table 7",
        "Germany's rates",
        caption="Germany's daughters per woman, and its probabilities, per five years.",
        formats=".4f",
        note=_INPUT,
    ),
    Exhibit(
        "Table 8",
        "Turkey's rates",
        caption="Turkey's daughters per woman, and its probabilities, per five years.",
        formats=".4f",
        note=_INPUT,
    ),
    Exhibit(
        "Figure 1",
        "The life cycle",
        caption="The life cycle. Each arrow has the colour of the region that it leaves. Those "
        "from migrants to migrants are in Figure 2.",
        draw=partial(charts.transitions, between_migrants=False),
        alt="A graph of twelve nodes: three ages in each of four segments. Natives age along their "
        "row, or cross to the other region's migrants. Births return to the first age group.",
        note=_GRAPH,
    ),
    Exhibit(
        "Figure 2",
        "Moves between migrant states",
        caption="The arrows from migrants to migrants. One who moves again stays a migrant.",
        draw=partial(charts.transitions, between_migrants=True),
        alt="A graph of six nodes: city and village migrants at three ages, with arrows along each "
        "row and across to the other.",
        note=_GRAPH,
    ),
    Exhibit(
        "Figure 3",
        "An invented population over time",
        caption="The women of the example, by age group and segment.",
        draw=charts.segments,
        alt="Three panels, one per age group, each with four curves. After early waves, all curves "
        "decline gently.",
        claims="example.shrinks",
    ),
    Exhibit(
        "Figure 4",
        "Fertility in an invented population",
        lambda inputs: results.fertility_sweep(inputs.example, by_residence=True),
        caption="The example's long-run growth and percent urban as fertility varies.",
        draw=partial(_by_fertility, label="Fertility factor"),
        alt="Two contour maps over fertility factors from 0.5 to 2. Growth rises towards the upper "
        "right, and the percent urban towards the upper left.",
        claims="figure4.*",
        main=True,
    ),
    Exhibit(
        "Figure 5",
        "Migration in an invented population",
        caption="The example's long-run growth and percent urban as migration varies.",
        draw=_by_migration,
        alt="Two contour maps over migration probabilities from 0 to 1. Growth is highest in the "
        "upper left, and the percent urban in the lower right.",
        claims="figure5.*",
        main=True,
    ),
    Exhibit(
        "Figure 6",
        "Germany's age structures",
        lambda inputs: results.age_structures(inputs.pair["Germany"]),
        caption="Germany's actual and stable age structure. The third panel is our addition.",
        draw=charts.histograms,
        alt="Germany's actual and stable pyramids, with a city side about six times as wide as the "
        "village side. In the third panel the stable city rises evenly with age, and the stable "
        "village dips at 25 to 29.",
        claims="figure6.*",
        main=True,
    ),
    Exhibit(
        "Figure 7",
        "Turkey's age structures",
        lambda inputs: results.age_structures(inputs.pair["Turkey"]),
        caption="Turkey's actual and stable age structure. The third panel is our addition.",
        draw=charts.histograms,
        alt="Turkey's actual pyramid narrows sharply above age 30, and its stable one is nearly "
        "straight. In the third panel the stable city has a hump at 25 to 34, and the stable "
        "village falls with age.",
        claims="figure7.*",
        main=True,
    ),
    Exhibit(
        "Figure 8",
        "Fertility in Germany",
        lambda inputs: results.fertility_sweep(inputs.pair["Germany"]),
        caption="Germany's long-run growth and percent urban as fertility varies.",
        draw=_by_fertility,
        alt="Two contour maps for Germany over fertility factors. The growth contours are nearly "
        "flat, and the given rates lie far below the line of zero growth.",
        claims="figure8.* figure9.similar_urbanization text.germany.replacement",
        main=True,
    ),
    Exhibit(
        "Figure 9",
        "Fertility in Turkey",
        lambda inputs: results.fertility_sweep(inputs.pair["Turkey"]),
        caption="Turkey's long-run growth and percent urban as fertility varies.",
        draw=_by_fertility,
        alt="Two contour maps for Turkey over fertility factors. The growth contours curve, and "
        "the given rates lie just above the line of zero growth.",
        claims="figure9.* figure8.constant_substitution",
        main=True,
    ),
    Exhibit(
        "Figure 10",
        "Migration in Germany",
        caption="Germany's long-run growth and percent urban as migration varies.",
        draw=_by_migration,
        alt="Two contour maps for Germany over migration probabilities. The contours fan out from "
        "the origin, and the growth factor is below 1 everywhere.",
        claims="figure10.* figure11.similar_*",
        main=True,
    ),
    Exhibit(
        "Figure 11",
        "Migration in Turkey",
        caption="Turkey's long-run growth and percent urban as migration varies.",
        draw=_by_migration,
        alt="Two contour maps for Turkey over migration probabilities from 0 to 1. The contours "
        "fan out from near the origin, and the line of zero growth runs along the bottom.",
        claims="figure11.*",
        main=True,
    ),
)

STUDY = Study(
    rounding.FOLDER,
    printed,
    EXHIBITS,
    tests_in("replication.papers.schmidbauer.statements"),
    rounded=rounding.ROUNDED,
    text_bounds=rounding.text_bounds,
    quantities=countries.quantities,
)
