"""``compare``."""

import sys
from argparse import Namespace

from replication.analysis import comparison
from replication.cli import reading
from replication.errors import notify
from replication.io import output


def compare(options: Namespace) -> None:
    """Write each region's population under each model of migration."""
    population = reading.population(options)
    totals = comparison.totals(population.compare(options.years))
    if not population.rates.migration.any():
        notify(comparison.NOBODY_MOVES)
    if options.format != "text":
        rows = (
            (year, method, region, people)
            for year, table in totals.groupby(level="year")
            for (method, _), *by_region in table.itertuples(name=None)
            for region, people in zip(totals.columns, by_region, strict=True)
        )
        write = output.write_csv if options.format == "csv" else output.write_records
        write(sys.stdout, ["year", "method", "region", "population"], rows)
        return

    people, shares, nation = comparison.outcome(totals)
    spec, year = output.people_spec(population.counts.sum()), options.years
    tables = (
        (f"Population in year {year}, in the unit of the table", "region", people, spec),
        (f"Share of the nation in year {year} (%)", "region", shares, ".1f"),
        (f"The nation in year {year}", "method", nation, [spec, f"+{spec}", "+,.2f"]),
    )
    for i, (title, corner, table, formats) in enumerate(tables):
        print(f"\n{title}\n" if i else f"{title}\n")
        output.write_text(sys.stdout, *output.formatted(corner, table, formats))
