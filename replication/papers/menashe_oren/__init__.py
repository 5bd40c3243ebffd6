"""Menashe-Oren and Bocquier (2024): stable populations with and without migration."""

from replication.papers.menashe_oren.estimation.migration import Migration, refitted_migration
from replication.papers.menashe_oren.inputs import (
    Inputs,
    continent_inputs,
    input_table,
    table_a2,
    table_a3,
    un_estimates,
)
from replication.papers.menashe_oren.released import (
    appendix_statements,
    migration_statements,
    rebuilt_table_a3,
    table_a4,
)
from replication.papers.menashe_oren.results import StableStates, stable_states
from replication.papers.menashe_oren.statements.stable import conclusions
from replication.papers.menashe_oren.summary import compare_fits, with_intervals

__all__ = [
    "Inputs",
    "Migration",
    "StableStates",
    "appendix_statements",
    "compare_fits",
    "conclusions",
    "continent_inputs",
    "input_table",
    "migration_statements",
    "rebuilt_table_a3",
    "refitted_migration",
    "stable_states",
    "table_a2",
    "table_a3",
    "table_a4",
    "un_estimates",
    "with_intervals",
]
