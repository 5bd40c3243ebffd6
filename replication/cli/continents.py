"""``continents``."""

import io
import sys
from argparse import Namespace

from replication.figures.style import render
from replication.io import output
from replication.papers.menashe_oren import charts, rebuild
from replication.papers.menashe_oren.observed import read_observed


def continents(options: Namespace) -> None:
    """Write the derived rates and three figures, and print Figure 8's numbers."""
    observed = read_observed(options.urpas)
    stopped, rates = observed.stopped(), io.StringIO()
    output.write_csv(rates, rebuild.DERIVED_COLUMNS, rebuild.derived_rows(observed.derived))
    files = {
        "derived_sector_rates.csv": rates.getvalue().encode(),
        "figure_4.png": render(charts.structures("male", observed)),
        "figure_a9.png": render(charts.structures("female", observed)),
        "figure_8.png": render(charts.share_at_stop(stopped)),
    }
    for name in files:
        output.refuse_overwriting(options.out / name, options.urpas)
    for name, content in files.items():
        output.write_whole(options.out / name, content)
    print("Percent urban when each run stops by the authors' rule, and the years that takes.")
    print("Without migration: rebuilt from the same sources. With it: a scenario.\n")
    rows = (
        [" ".join(setting), *(f"{value:.0f}" for value in values)]
        for setting, *values in stopped.itertuples(name=None)
    )
    output.write_text(sys.stdout, ["", *stopped.columns], rows)
    print(f"Wrote {', '.join(files)} in {options.out}", file=sys.stderr)
