"""The record of each of the paper's tables and figures."""

from typing import Any

import pandas as pd

from replication.analysis.population import Population
from replication.claims.exhibit import Exhibit, Interpretation, Part
from replication.claims.rounding import EXACT
from replication.claims.statements import tests_in
from replication.claims.study import Study
from replication.papers.rogers_philipov import results
from replication.papers.rogers_philipov.inputs import REGIONS, ROUNDED, YEARS, Inputs, printed
from replication.papers.rogers_philipov.results import matrix_product
from replication.papers.rogers_philipov.statements import quantities, text_bounds
from replication.paths import DATA

WEIGHTED_MEAN = Interpretation(
    "Weighted mean of the regional rates", {"weighted": True}, only="table1.*.ussr.growth"
)
_SUMMARY = {"Thousands": ",.0f", "Mean age": ".2f", "": ".4f"}


def _populations(many: list[Inputs]) -> list[Population]:
    return [inputs.population for inputs in many]


def _summary(table: Any) -> Any:
    return table.loc["All ages"].T


def _by_age(table: Any, part: str) -> Any:
    return table.loc[part].rename_axis("Age")


EXHIBITS = (
    Exhibit(
        "Bias and inconsistency",
        "The projections in the paper's section of that name, in millions",
        lambda inputs: results.crude_projections(inputs.crude),
        labels={name: name.capitalize() for name in ("uniregional", "biregional")}
        | {"rural as a residual": "Rural as a residual"},
        rounded=EXACT,
        listed=False,
    ),
    Exhibit(
        "Table 1",
        "The urban and rural USSR in 2000, by net rates and by gross flows",
        lambda inputs, **options: results.two_regions(inputs.population, inputs.years, **options),
        batch=lambda many, **options: results.table1_numbers(_populations(many), YEARS, **options),
        caption="The two projections to {year}. Growth is the annual rate of the last five years.",
        arrange=_summary,
        formats=_SUMMARY,
        continued=[
            Part(
                "Continued: thousands of people by age in {year}.",
                lambda table: _by_age(table, "Thousands").drop(columns="USSR", level=1),
                ",.0f",
            ),
            Part(
                "Continued: each age group's share of its region in {year}.",
                lambda table: _by_age(table, "Share").drop(columns="USSR", level=1),
                ".4f",
            ),
        ],
        interpretations=[WEIGHTED_MEAN],
        main=True,
    ),
    Exhibit(
        "Table 2",
        "The USSR in 2000, projected as one region",
        lambda inputs: results.one_region(inputs.population, inputs.years),
        batch=lambda many: results.table2_numbers(_populations(many), YEARS),
        caption="The USSR in {year}, projected as one region.",
        arrange=lambda table: _summary(table).drop(columns="Share of the nation"),
        formats=_SUMMARY,
        continued=[
            Part(
                "Continued: people by age in {year}.",
                lambda table: pd.DataFrame(
                    {part: _by_age(table, part)["USSR"] for part in ("Thousands", "Share")}
                ),
                _SUMMARY,
            )
        ],
        main=True,
    ),
    Exhibit(
        "Figure 1",
        "Stable age structures at three levels of rural fertility",
        claims="figure1.*",
        note="Its rates are in another report, so the chapter runs a scenario on assumed rates.",
        section="Figure 1: rural fertility makes cities young",
    ),
    Exhibit(
        "Equation 7",
        "The matrix for one year, and the millions of people that it gives for 1971",
        lambda inputs: matrix_product(inputs.crude, "A", years=1),
        formats=".3f",
        rounded=EXACT,
        listed=False,
    ),
    Exhibit(
        "Figure 2",
        "Projections of the USSR without age, by birthplace and residence",
        claims="figure2?.* birthplace.2000.* crude.2000.population.[ur]*",
        section="Figure 2: who was born where",
        main=True,
    ),
    Exhibit(
        "Figure 2A",
        "The matrix from 1970 to {year} by residence and birthplace, and the people of {year}",
        lambda inputs: matrix_product(inputs.crude, "A", inputs.years),
        rounded=EXACT,
        listed=False,
    ),
    Exhibit(
        "Figure 2B",
        "The same by residence alone",
        lambda inputs: matrix_product(inputs.crude, "B", inputs.years),
        rounded=EXACT,
        listed=False,
    ),
    Exhibit(
        "Figure 2C",
        "The same without births, and the survivors in {year} of the rural people of 1970",
        lambda inputs: matrix_product(inputs.crude, "C", inputs.years),
        rounded=EXACT,
        listed=False,
    ),
    Exhibit(
        "Table 3",
        "Years of life spent in the region of birth and away from it",
        lambda inputs: results.table3(inputs.population),
        batch=lambda many: results.table3_numbers(_populations(many)),
        caption="The years that a newborn can expect to live in each status.",
        labels={region: f"{region}-born" for region in REGIONS}
        | {"Residents": "All", "years": "Years", "share": "Share", "mean age": "Mean age"},
        claims="table3.heading",
        main=True,
    ),
    Exhibit(
        "Appendix A",
        "The UN's four families of projection methods",
        note="This appendix classifies methods and has no numbers.",
        section="What it means",
    ),
    Exhibit(
        "Appendix B",
        "The USSR's population and rates by age in 1970",
        lambda inputs: results.appendix_b(inputs.population),
        caption="The totals of 1970, which we add up from the inputs below.",
        arrange=lambda table: pd.DataFrame({name: table[name].loc["Total"] for name in REGIONS}).T,
        formats={"Thousands": ",.0f", "": ".4f"},
        continued=[
            Part(
                "Continued: the inputs by age (`ussr` in the code). Rates are per person a year.",
                lambda table: table.drop("Total"),
                {(region, "Thousands"): ",.0f" for region in REGIONS}
                | {(region, "Fertility"): ".5f" for region in REGIONS}
                | {"": ".4f"},
            )
        ],
        note="This appendix holds the inputs, so only its totals can be tested.",
    ),
)

STUDY = Study(
    DATA / "rogers_philipov",
    printed,
    EXHIBITS,
    tests_in("replication.papers.rogers_philipov.statements"),
    rounded=ROUNDED,
    text_bounds=text_bounds,
    quantities=quantities,
)
