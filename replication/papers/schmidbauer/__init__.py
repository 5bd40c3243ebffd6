"""Schmidbauer, Rösch and Erkol (2012). Its populations have probabilities per step as rates.

They have two regions, named ``city`` and ``village`` or ``urban`` and ``rural``, in either order.
With other names the first region is taken for the city, and a notice says so.
"""

from replication.papers.schmidbauer.inputs import Inputs, from_tables, rates_table, with_rates
from replication.papers.schmidbauer.released import (
    contour_statements,
    country_statements,
    example_statements,
    migrants_per_step,
)
from replication.papers.schmidbauer.results import (
    characteristics,
    fertility_sweep,
    in_isolation,
    matrix_in_migration,
    matrix_in_symbols,
    migration_sweep,
    project_segments,
)
from replication.papers.schmidbauer.rounding import rounding_test
from replication.papers.schmidbauer.statements.searches import (
    extreme_pattern,
    replacement_factor,
    segment_growth,
)

__all__ = [
    "Inputs",
    "characteristics",
    "contour_statements",
    "country_statements",
    "example_statements",
    "extreme_pattern",
    "fertility_sweep",
    "from_tables",
    "in_isolation",
    "matrix_in_migration",
    "matrix_in_symbols",
    "migrants_per_step",
    "migration_sweep",
    "project_segments",
    "rates_table",
    "replacement_factor",
    "rounding_test",
    "segment_growth",
    "with_rates",
]
