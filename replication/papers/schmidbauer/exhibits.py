"""The record of each of the paper's tables and figures."""

from dataclasses import replace

from replication.claims.exhibit import Exhibit
from replication.claims.statements import tests_in
from replication.claims.study import Study
from replication.papers.schmidbauer import inputs, results, rounding
from replication.papers.schmidbauer.statements import quantities
from replication.paths import DATA

_LISTED = (
    Exhibit(
        "Table 1",
        "The projection matrix",
        claims="table1.*",
        section="The model",
    ),
    Exhibit(
        "Table 2",
        "The symbols",
        note="This table holds no result. The chapter defines each symbol where it is used.",
    ),
    Exhibit(
        "Table 3",
        "The matrix of an invented population",
        claims="table3.*",
        note="All the zero cells together count as one claim.",
        section="Table 3: the linked example",
        main=True,
    ),
    Exhibit(
        "Table 4",
        "Actual and stable populations",
        claims="table4.*",
        section="Table 4: actual and stable populations",
        main=True,
    ),
    Exhibit(
        "Table 5",
        "Each region on its own",
        claims="table5.*",
        section="Table 5: each region on its own",
        main=True,
    ),
    Exhibit(
        "Table 6",
        "The initial populations",
        note="This table is an input to the model.",
        section="Tables 6 to 8: the inputs",
    ),
    Exhibit(
        "Table 7",
        "Germany's rates",
        note="This table is an input to the model.",
        section="Tables 6 to 8: the inputs",
    ),
    Exhibit(
        "Table 8",
        "Turkey's rates",
        note="This table is an input to the model.",
        section="Tables 6 to 8: the inputs",
    ),
    Exhibit(
        "Figure 1",
        "The life cycle",
        note="This figure is drawn from the matrix of Table 1.",
        section="The model",
    ),
    Exhibit(
        "Figure 2",
        "Moves between migrant states",
        note="This figure is drawn from the matrix of Table 1.",
        section="The model",
    ),
    Exhibit(
        "Figure 3",
        "An invented population over time",
        claims="example.shrinks",
        section="Figure 3: the example over time",
    ),
    Exhibit(
        "Figure 4",
        "Fertility in an invented population",
        claims="figure4.*",
        section="Figures 4 and 5: other rates in the example",
        main=True,
    ),
    Exhibit(
        "Figure 5",
        "Migration in an invented population",
        claims="figure5.*",
        section="Figures 4 and 5: other rates in the example",
        main=True,
    ),
    Exhibit(
        "Figure 6",
        "Germany's age structures",
        claims="figure6.*",
        section="Figures 6 and 7: age structures",
        main=True,
    ),
    Exhibit(
        "Figure 7",
        "Turkey's age structures",
        claims="figure7.*",
        section="Figures 6 and 7: age structures",
        main=True,
    ),
    Exhibit(
        "Figure 8",
        "Fertility in Germany",
        claims="figure8.constant_substitution figure9.similar_urbanization text.germany.replacement",
        section="Figures 8 and 9: other fertility",
        main=True,
    ),
    Exhibit(
        "Figure 9",
        "Fertility in Turkey",
        claims="figure9.*",
        section="Figures 8 and 9: other fertility",
        main=True,
    ),
    Exhibit(
        "Figure 10",
        "Migration in Germany",
        claims="figure10.*",
        section="Figures 10 and 11: other migration",
        main=True,
    ),
    Exhibit(
        "Figure 11",
        "Migration in Turkey",
        claims="figure11.*",
        section="Figures 10 and 11: other migration",
        main=True,
    ),
)
_TABLES = {table.name: replace(table, listed=False) for table in results.EXHIBITS}
for _row in _LISTED:
    _table = _TABLES.get(_row.name, _row)
    _TABLES[_row.name] = replace(
        _row, compute=_table.compute, labels=_table.labels, interpretations=_table.interpretations
    )

STUDY = Study(
    DATA / "schmidbauer",
    inputs.printed,
    list(_TABLES.values()),
    tests_in("replication.papers.schmidbauer.statements"),
    text_bounds=lambda study: rounding.bounds(),
    quantities=quantities,
)
