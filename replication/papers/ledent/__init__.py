"""Ledent (1978): Keyfitz's and Rogers's models of urbanization."""

from replication.papers.ledent.inputs import Inputs, printed
from replication.papers.ledent.regimes.trajectories import table_of_variation
from replication.papers.ledent.released import match_net_migration, table1
from replication.papers.ledent.results import rounding_ranges
from replication.papers.ledent.statements.equations import check_equations
from replication.papers.ledent.statements.illustrations import worked_examples
from replication.papers.ledent.statements.sentences import check_statements

__all__ = [
    "Inputs",
    "check_equations",
    "check_statements",
    "match_net_migration",
    "printed",
    "rounding_ranges",
    "table1",
    "table_of_variation",
    "worked_examples",
]
