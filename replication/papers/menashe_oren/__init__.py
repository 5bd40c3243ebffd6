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
from replication.papers.menashe_oren.results import (
    StableStates,
    rebuilt_table_a3,
    stable_states,
    table_a4,
)
from replication.papers.menashe_oren.statements import (
    appendix_statements,
    conclusions,
    migration_statements,
)

__all__ = [
    "Inputs",
    "Migration",
    "StableStates",
    "appendix_statements",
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
]
