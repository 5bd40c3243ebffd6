"""The record of each of the paper's tables and figures."""

from dataclasses import replace

from replication.claims.exhibit import Exhibit
from replication.claims.statements import tests_in
from replication.claims.study import Study
from replication.papers.ledent import inputs, results
from replication.papers.ledent.statements.sentences import quantities
from replication.paths import DATA

_LISTED = (
    Exhibit(
        "Table 1",
        "The long run of the USSR and India with one net flow (Keyfitz's model) and with two gross flows (Rogers's)",
        claims="table1.*",
        section="Table 1: the USSR and India",
        main=True,
    ),
    Exhibit(
        "Figure 1",
        "A table of how the percent urban and three other ratios change with one net flow",
        claims="figure1.*",
        note="The OCR text lacks this figure, so we compared our results with the paper's description.",
        section="Figure 1: Keyfitz's ratios",
        main=True,
    ),
    Exhibit(
        "Figure 2",
        "A table of how the urban and rural populations change with one net flow",
        claims="figure2.*",
        note="The OCR text has only fragments of this figure, so we compared our results with the paper's description.",
        section="Figure 2: Keyfitz's two populations",
        main=True,
    ),
    Exhibit(
        "Figure 3",
        "A table of how an urbanizing country changes with one net flow",
        claims="figure3.*",
        section="Figure 3: Keyfitz's model of urbanization",
        main=True,
    ),
    Exhibit(
        "Figure 4",
        "A table of how the percent urban and three other ratios change with two gross flows",
        claims="figure4.*",
        note="Each ratio rises or falls as the paper says.",
        section="Figure 4: Rogers's ratios",
        main=True,
    ),
    Exhibit(
        "Figure 5",
        "A table of how the urban and rural populations change with two gross flows",
        claims="figure5.* text.unbounded_growth",
        note="Every entry is right for a nation that grows in the long run.",
        section="Figure 5: Rogers's two populations",
        main=True,
    ),
    Exhibit(
        "Figure 6",
        "A table of how an urbanizing country changes with two gross flows",
        claims="figure6.*",
        note="The OCR text lacks this figure, so we compared our results with the paper's description, which assumes a growing nation.",
        section="Figure 6: Rogers's model of urbanization",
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
    DATA / "ledent",
    inputs.printed,
    list(_TABLES.values()),
    tests_in("replication.papers.ledent.statements"),
    quantities=quantities,
)
