"""The record of each of the paper's tables and figures."""

from dataclasses import replace

from replication.claims.exhibit import Exhibit
from replication.claims.statements import tests_in
from replication.claims.study import Study
from replication.papers.rogers_philipov import inputs, results, rounding
from replication.papers.rogers_philipov.statements import quantities
from replication.paths import DATA

_LISTED = (
    Exhibit(
        "Table 1",
        "The urban and rural USSR in 2000, by net rates and by gross flows",
        claims="table1.*",
        section="Table 1: urban and rural in 2000",
        main=True,
    ),
    Exhibit(
        "Table 2",
        "The USSR in 2000, projected as one region",
        claims="table2.*",
        section="Table 2: the nation as one region",
        main=True,
    ),
    Exhibit(
        "Figure 1",
        "Stable age structures at three levels of rural fertility",
        claims="figure1.*",
        note="The rates behind this figure are in another report, so the chapter runs a scenario on assumed rates.",
        section="Figure 1: rural fertility makes cities young",
    ),
    Exhibit(
        "Figure 2",
        "Projections of the USSR without age, by birthplace and residence",
        claims="figure2?.* birthplace.2000.* crude.2000.population.urban crude.2000.population.rural",
        section="Figure 2: who was born where",
        main=True,
    ),
    Exhibit(
        "Table 3",
        "Years of life spent in the region of birth and away from it",
        claims="table3.*",
        section="Table 3: where a life is lived",
        main=True,
    ),
    Exhibit(
        "Appendix A",
        "The UN's four families of projection methods",
        note="This appendix classifies methods and has no numbers.",
        section="The methods of the UN",
    ),
    Exhibit(
        "Appendix B",
        "The USSR's population and rates by age in 1970",
        claims="appendix_b.*",
        note="This appendix holds the inputs, so only its totals can be tested.",
        section="The inputs: the USSR in 1970",
    ),
)
_TABLES = {table.name: replace(table, listed=False) for table in results.EXHIBITS}
for _row in _LISTED:
    _table = _TABLES.get(_row.name, _row)
    _TABLES[_row.name] = replace(
        _row, compute=_table.compute, labels=_table.labels, interpretations=_table.interpretations
    )

STUDY = Study(
    DATA / "rogers_philipov",
    inputs.printed,
    list(_TABLES.values()),
    tests_in("replication.papers.rogers_philipov.statements"),
    text_bounds=lambda study: rounding.bounds(),
    quantities=quantities,
)
