"""The record of each of the paper's tables and figures."""

import pandas as pd

from replication.claims.exhibit import Exhibit, Interpretation
from replication.claims.study import Study
from replication.papers.menashe_oren import charts, results, rounding, statements
from replication.papers.menashe_oren.inputs import AGES, STEP, printed
from replication.papers.menashe_oren.results import solved
from replication.paths import DATA


def _entries_by_age(matrix: pd.DataFrame) -> pd.DataFrame:
    entries = {
        "Births": {age: matrix.at[0, age] for age in range(10, 50, STEP)},
        "Net migrants": {age: matrix.at[age, age] for age in AGES},
        "Survivors": {age: matrix.at[age + STEP, age] for age in AGES[:-1]},
    }
    return pd.DataFrame(entries, matrix.index)


EXHIBITS = [
    Exhibit(
        "Table 1",
        "The sampled countries beside their continents",
        lambda inputs: inputs.migration.table1(),
        caption="The countries with censuses, in 2015.",
        claims="table1",
        note="The rows other than the percent urban need World Bank and UNDP figures.",
    ),
    Exhibit(
        "Figure 1",
        "A map of the countries with censuses",
        note="The map marks the countries of Table A1, and shows no result.",
    ),
    Exhibit(
        "Figure 2",
        "In-migration by age",
        lambda inputs: inputs.migration.in_migration(),
        caption="Arrivals per 1,000 people of the receiving sector, as the mean of both sexes. "
        "They are the fitted rates in `migration`, at each period's own percent urban.",
        draw=charts.in_migration,
        alt="Six panels by age. The urban curve peaks at 20 to 24, at over 30 per 1,000 in the "
        "first period and just over 10 in the last. The rural curve stays below 5.",
        basis="calibrated",
        claims="figure2*",
    ),
    Exhibit(
        "Figure 3",
        "Urban migration over the urban transition",
        lambda inputs: inputs.migration.transition,
        caption="Urban migration, averaged over ages and sexes, across the range that the censuses "
        "cover. The bands are our 95% intervals, with standard errors clustered by country.",
        draw=charts.transition,
        alt="Two panels. In-, out- and net migration fall as the percent urban rises. Africa's net "
        "rate touches zero at about 36% urban, and Asia's stays positive.",
        basis="calibrated",
        claims="figure3*",
    ),
    Exhibit(
        "Figure 4",
        "Men's observed and stable age structures",
        lambda inputs: solved(inputs).structure,
        caption="Men's age structures, urban to the left and rural to the right. Where the dotted "
        "line follows the edge of the bars, migration makes no difference.",
        draw=lambda shares: charts.structures(shares, "male"),
        alt="Nine pyramids. The dotted outline without migration follows the bars with migration "
        "closely. The observed outline has more young adults, most of all in the cities.",
        basis="calibrated",
        claims="figure4.*",
        main=True,
    ),
    Exhibit(
        "Figure 5",
        "Sex ratios with and without migration",
        lambda inputs: solved(inputs).sex_ratios(),
        caption="Stable sex ratios, with a point for each age group and period. A point on the "
        "diagonal has the same ratio with and without migration.",
        draw=lambda ratios: charts.with_against_without(ratios, "Sex ratio"),
        alt="Scatter plots for Africa and Asia, with all points on or next to the diagonal.",
        basis="calibrated",
        claims="figure5.*",
        main=True,
    ),
    Exhibit(
        "Figure 6",
        "Dependency with and without migration",
        lambda inputs: solved(inputs).dependency(),
        caption="Stable dependency ratios. Women's points are labelled with the first year of the "
        "period, and men's have a white centre.",
        draw=lambda ratios: charts.with_against_without(ratios, "Dependency"),
        alt="Scatter plots for Africa and Asia. Africa's points lie on the diagonal. Asia's urban "
        "points lie a little below it, and its rural points a little above.",
        basis="calibrated",
        claims="figure6.*",
        main=True,
    ),
    Exhibit(
        "Figure 7",
        "Growth with and without migration",
        lambda inputs: solved(inputs).growth,
        caption="Intrinsic growth in percent a year, marked as in Figure 6.",
        draw=lambda growth: charts.with_against_without(100 * growth, "Growth (%)"),
        alt="Scatter plots for Africa and Asia. Asia's urban points lie well above the diagonal, "
        "and its rural points below. Africa's lie close to it.",
        basis="calibrated",
        claims="figure7.*",
        main=True,
    ),
    Exhibit(
        "Figure 8",
        "The percent urban with and without migration",
        lambda inputs: solved(inputs).percent_urban(),
        caption="The percent urban when each projection stops, beside that observed in 1980, 1990 "
        "and 2005.",
        draw=charts.share_urban,
        alt="Bars by continent and period. Without migration every share ends below the observed "
        "one. Migration adds about 2 points in Africa, and more than 10 in Asia.",
        basis="calibrated",
        claims="figure8.*",
        main=True,
    ),
    Exhibit("Table A1", "The censuses", results.census_years, claims="censuses.*"),
    Exhibit(
        "Table A2",
        "Rural and urban fertility and mortality",
        lambda inputs: inputs.gaps,
        caption="Rural and urban fertility and mortality. These are means of the Demographic and "
        "Health Surveys, with deaths per 1,000.",
        labels={
            "tfr": "Births per woman",
            "child_mortality_per_1000": "Dying under 15",
            "adult_mortality_per_1000": "Dying at 15–59",
        },
        claims="table_a2",
        note="This table is an input, and the paper does not list the surveys behind it.",
    ),
    Exhibit(
        "Table A3",
        "The rates of rural women in Asia",
        lambda inputs: inputs.populations,
        caption="Rural women in Asia, 1970–1984, rebuilt from the UN's figures and Table A2.",
        labels={"survival_ratio": "Survival ratio", "fertility_per_1000": "Births per 1,000"},
        arrange=results.example_rates,
        rounded=rounding.TABLE_A3,
        main=True,
        note="We come close to its migration column too, but chose one factor with it in view.",
    ),
    Exhibit(
        "Table A4",
        "The Leslie matrix of rural women in Asia",
        results.example_matrix,
        caption="The Leslie matrix, with a line for each of its columns. The survivors need no "
        "conversion, so we compare only the births and the net migrants.",
        formats=".4f",
        arrange=_entries_by_age,
        interpretations=[
            Interpretation("Table A3's columns, copied in without conversion", {"converted": False})
        ],
        main=True,
        note="The paper's results are not affected.",
    ),
    Exhibit(
        "Figure A1",
        "Net migration by age and sex",
        lambda inputs: inputs.populations,
        caption="The net rates that enter the matrices. Each sector's rates are fitted separately, "
        "so the people whom the countryside loses need not equal those whom the cities gain.",
        draw=charts.net_migration,
        alt="Six panels by age. Urban net rates peak at 15 to 24, earlier for women, and are two "
        "to three times as high in Asia as in Africa.",
        basis="calibrated",
        claims="figure_a1*",
    ),
    Exhibit(
        "Figure A2",
        "Rural and urban survival",
        caption="Women's survival, drawn as the risk of dying and on a log scale.",
        draw=charts.survival,
        alt="Three panels of the percent who die within five years, by age. The rural curve lies "
        "above the urban one under age 15, and the two hardly differ among adults.",
        basis="rebuilt",
        claims="figure_a2.*",
    ),
    Exhibit(
        "Figure A3",
        "Rural and urban fertility",
        draw=charts.fertility,
        alt="Three panels of fertility by age. Each period's rural curve lies above its urban one.",
        basis="rebuilt",
        claims="figure_a3.*",
    ),
    Exhibit(
        "Figure A4",
        "Net migration under other standardisations",
        lambda inputs: inputs.migration.transition,
        caption="Urban net migration with the factors of our fit (“flat”), with each continent's "
        "own ratios between the questions (part a), and with only the five-year censuses (part "
        "b). Like the paper's text, we leave out part b for Africa.",
        draw=charts.standardisations,
        alt="Two panels of net migration by percent urban, with curves that lie close together.",
        basis="calibrated",
        claims="figure_a4*",
    ),
    Exhibit(
        "Figure A5",
        "In-migration by age on a log scale",
        lambda inputs: inputs.migration.in_migration(),
        draw=lambda rates: charts.in_migration(rates, log=True),
        alt="Two panels by age, with roughly parallel rural and urban curves. The rural peak is at "
        "25 to 29, and the urban one at 20 to 24.",
        basis="calibrated",
        claims="figure_a5",
    ),
    Exhibit(
        "Figure A6",
        "Migrants' dependency ratios",
        lambda inputs: inputs.migration.dependency(),
        caption="The dependency ratio of migrants, from all the censuses' counts with the paper's "
        "factors. Only Africa's counts include children under five.",
        draw=charts.migrants_dependency,
        alt="Bars by continent, sex and destination. They are about 0.5 for moves to rural Africa, "
        "and under 0.1 for moves to urban Asia.",
        basis="rebuilt",
        claims="figure_a6*",
    ),
    Exhibit(
        "Figure A7",
        "Migrants' sex ratios",
        lambda inputs: inputs.migration.sex_ratios(),
        caption="The ratio of the fitted in-migration rates. The paper smooths by Loess instead.",
        draw=charts.migrants_sex_ratios,
        alt="Two panels by age. Women move more under 20, men more from 30 to 50, and women more "
        "to the cities in old age.",
        basis="calibrated",
        claims="figure_a7*",
    ),
    Exhibit(
        "Figure A8",
        "The censuses by year and percent urban",
        lambda inputs: inputs.migration.censuses,
        caption="Each census, at the UN's percent urban for its country and year. The lines are "
        "least-squares fits, which we draw without the paper's confidence bands.",
        draw=charts.censuses,
        alt="Three scatter plots that rise with time. Most African censuses lie below half urban, "
        "and most Latin American ones above.",
        basis="rebuilt",
        claims="figure_a8*",
    ),
    Exhibit(
        "Figure A9",
        "Women's observed and stable age structures",
        draw=lambda shares: charts.structures(shares, "female"),
        alt="Nine pyramids for women, much like those for men in Figure 4.",
        basis="calibrated",
        claims="figure4.*",
    ),
]

STUDY = Study(
    DATA / "menashe_oren",
    printed,
    EXHIBITS,
    statements.TESTS,
    text_bounds=lambda study: {"equation1": rounding.equation1()},
    quantities=statements.quantities,
)
