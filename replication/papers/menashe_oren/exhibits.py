"""The record of each of the paper's tables and figures."""

from dataclasses import replace

from replication.claims.exhibit import Exhibit
from replication.claims.statements import tests_in
from replication.claims.study import Study
from replication.papers.menashe_oren import inputs, results, rounding
from replication.papers.menashe_oren.statements import criteria, quantities
from replication.paths import DATA

_LISTED = (
    Exhibit(
        "Table 1",
        "The sampled countries beside their continents",
        claims="table1*",
        note="Only the sample's percent urban is rebuilt; the other rows need World Bank and UNDP figures.",
        section="Table A1, Figure A8 and Table 1: the censuses",
    ),
    Exhibit(
        "Figure 1",
        "A map of the countries with censuses",
        note="The map marks the countries of Table A1, and shows no result.",
    ),
    Exhibit(
        "Figure 2",
        "In-migration by age",
        claims="figure2*",
        note="We tested Africa and Asia only, with migration rates that we calibrated to the paper.",
        section="Figures 2, 3, A1 and A5 to A7: who moves",
    ),
    Exhibit(
        "Figure 3",
        "Urban migration over the urban transition",
        claims="figure3*",
        note="We tested Africa and Asia only, with migration rates that we calibrated to the paper.",
        section="Figures 2, 3, A1 and A5 to A7: who moves",
    ),
    Exhibit(
        "Figure 4",
        "Men's observed and stable age structures",
        claims="figure4.*",
        note="We used migration rates that we calibrated to the paper, and have none for Latin America.",
        section="Figures 4 and A9: age structure",
        main=True,
    ),
    Exhibit(
        "Figure 5",
        "Sex ratios with and without migration",
        claims="figure5.*",
        note="We tested Africa and Asia only, with migration rates that we calibrated to the paper.",
        section="Figure 5: sex ratios",
        main=True,
    ),
    Exhibit(
        "Figure 6",
        "Dependency with and without migration",
        claims="figure6.*",
        note="We tested Africa and Asia only, with migration rates that we calibrated to the paper.",
        section="Figure 6: dependency",
        main=True,
    ),
    Exhibit(
        "Figure 7",
        "Growth with and without migration",
        claims="figure7.*",
        note="We tested Africa and Asia only, with migration rates that we calibrated to the paper.",
        section="Figure 7: growth",
        main=True,
    ),
    Exhibit(
        "Figure 8",
        "The percent urban with and without migration",
        claims="figure8.*",
        note="We used migration rates that we calibrated to the paper, and have none for Latin America.",
        section="Figure 8: the percent urban",
        main=True,
    ),
    Exhibit(
        "Table A1",
        "The censuses",
        claims="censuses.*",
        note="This list is an input. We use it to check the numbers of censuses and countries in the text.",
        section="Table A1, Figure A8 and Table 1: the censuses",
    ),
    Exhibit(
        "Table A2",
        "Rural and urban fertility and mortality",
        claims="table_a2",
        note="This table is an input, and the paper does not list the surveys behind it.",
        section="The inputs",
    ),
    Exhibit(
        "Table A3",
        "The rates of rural women in Asia",
        claims="table_a3.*",
        note="Only the survival and fertility columns are a test, because we calibrated our migration rates to the migration column.",
        section="Table A3: survival and fertility",
        main=True,
    ),
    Exhibit(
        "Table A4",
        "The Leslie matrix of rural women in Asia",
        claims="table_a4.*",
        note="The paper prints yearly rates where the matrix needs five-year ones.",
        section="Table A4: the printed matrix",
        main=True,
    ),
    Exhibit(
        "Figure A1",
        "Net migration by age and sex",
        claims="figure_a1*",
        note="We tested Africa and Asia only, with migration rates that we calibrated to the paper.",
        section="Figures 2, 3, A1 and A5 to A7: who moves",
    ),
    Exhibit(
        "Figure A2",
        "Rural and urban survival",
        claims="figure_a2.*",
        note="We draw the figure for women, as the risk of dying.",
        section="Table A3: survival and fertility",
    ),
    Exhibit(
        "Figure A3",
        "Rural and urban fertility",
        claims="figure_a3.*",
        section="Table A3: survival and fertility",
    ),
    Exhibit(
        "Figure A4",
        "Net migration under other standardisations",
        claims="figure_a4*",
        note="Parts a and b are drawn together, for Africa and Asia.",
        section="Three census questions",
    ),
    Exhibit(
        "Figure A5",
        "In-migration by age on a log scale",
        claims="figure_a5",
        note="We tested Africa and Asia only, with migration rates that we calibrated to the paper.",
        section="Figures 2, 3, A1 and A5 to A7: who moves",
    ),
    Exhibit(
        "Figure A6",
        "Migrants' dependency ratios",
        claims="figure_a6*",
        note="We tested Africa and Asia only.",
        section="Figures 2, 3, A1 and A5 to A7: who moves",
    ),
    Exhibit(
        "Figure A7",
        "Migrants' sex ratios",
        claims="figure_a7*",
        note="We tested Africa and Asia only, and smoothed the ratios by our Poisson model instead of Loess.",
        section="Figures 2, 3, A1 and A5 to A7: who moves",
    ),
    Exhibit(
        "Figure A8",
        "The censuses by year and percent urban",
        claims="figure_a8*",
        note="We draw the figure without its confidence band.",
        section="Table A1, Figure A8 and Table 1: the censuses",
    ),
    Exhibit(
        "Figure A9",
        "Women's observed and stable age structures",
        claims="figure4.*",
        note="We used migration rates that we calibrated to the paper, and have none for Latin America.",
        section="Figures 4 and A9: age structure",
    ),
)
_TABLES = {table.name: replace(table, listed=False) for table in results.EXHIBITS}
for _row in _LISTED:
    _table = _TABLES.get(_row.name, _row)
    _TABLES[_row.name] = replace(
        _row, compute=_table.compute, labels=_table.labels, interpretations=_table.interpretations
    )

STUDY = Study(
    DATA / "menashe_oren",
    inputs.printed,
    list(_TABLES.values()),
    [*criteria.TESTS, *tests_in("replication.papers.menashe_oren.statements")],
    text_bounds=lambda study: rounding.bounds(),
    quantities=quantities,
)
