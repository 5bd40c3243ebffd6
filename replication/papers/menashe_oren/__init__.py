"""Menashe-Oren and Bocquier (2024): stable populations with and without migration."""

from replication.papers.menashe_oren.estimation.migration import Migration, refitted_migration
from replication.papers.menashe_oren.estimation.stored import continent_inputs
from replication.papers.menashe_oren.example import (
    appendix_statements,
    input_table,
    rebuilt_table_a3,
    table_a3,
    table_a4,
)
from replication.papers.menashe_oren.judgement import conclusions
from replication.papers.menashe_oren.rebuild import table_a2
from replication.papers.menashe_oren.stable import StableStates, stable_states
from replication.papers.menashe_oren.statements import migration_statements

__all__ = [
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
]
