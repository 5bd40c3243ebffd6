"""Rogers and Philipov (1979): the USSR projected one region at a time, and all together."""

from replication.papers.rogers_philipov.inputs import Crude, Inputs, crude_ussr, hypothetical
from replication.papers.rogers_philipov.released import (
    crude_statements,
    figure2,
    mean_growth,
    statements,
    table1,
    table2,
)
from replication.papers.rogers_philipov.results import appendix_b, biases, crude_projections, table3
from replication.papers.rogers_philipov.rounding import joint_test, wrong_methods

__all__ = [
    "Crude",
    "Inputs",
    "appendix_b",
    "biases",
    "crude_projections",
    "crude_statements",
    "crude_ussr",
    "figure2",
    "hypothetical",
    "joint_test",
    "mean_growth",
    "statements",
    "table1",
    "table2",
    "table3",
    "wrong_methods",
]
