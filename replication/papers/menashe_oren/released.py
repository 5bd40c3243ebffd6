"""Functions that the notebooks of earlier releases call."""

from dataclasses import replace

import numpy as np
import pandas as pd

from replication.analysis.population import Population
from replication.claims.results import Result
from replication.errors import InputError
from replication.papers.menashe_oren import results
from replication.papers.menashe_oren.estimation.migration import Migration
from replication.papers.menashe_oren.inputs import EXAMPLE, by_sector, input_table, printed
from replication.papers.menashe_oren.statements import appendix
from replication.papers.menashe_oren.statements.migration import claim, net_claim


def rebuilt_table_a3(gaps: pd.DataFrame) -> pd.DataFrame:
    """Table A3's survival ratios, and its fertility per 1,000 women a year, derived again.

    They come from the UN's figures for all Asia, and from `gaps`, a table like :func:`table_a2`'s.
    """
    columns = results.example_rates(by_sector(printed().un.loc[[EXAMPLE[0]]], gaps))
    return columns.set_axis(["Survival ratio", "Fertility rate"], axis=1)


def table_a4(women: Population, converted: bool = True) -> pd.DataFrame:
    """The Leslie matrix per step of five years, from column to row, with NaN for its empty cells.

    Unless `converted`, it holds the columns of :func:`input_table` as they stand.
    """
    matrix = results.example_matrix(replace(printed(), table_a3=input_table(women)), converted)
    return matrix.where((matrix != 0) | np.eye(len(matrix), dtype=bool))


def appendix_statements(women: Population) -> dict[str, Result]:
    """The claims on equations 1, 3 and 4 and on a population like Table A3's, by claim id."""
    return appendix.claim.judge(replace(printed(), table_a3=input_table(women)))


def migration_statements(migration: Migration, inputs: pd.DataFrame) -> dict[str, Result]:
    """The paper's sentences on its censuses and migration rates, judged on these, by claim id.

    `inputs` is a table like that of :func:`continent_inputs`, and gives the net rates.
    """
    needed = printed().net_rates.dropna().index
    if "net_migration_rate" not in inputs or not set(needed) <= set(inputs.index):
        raise InputError("this needs the net rates of Africa and Asia, as in continent_inputs().")
    return claim.judge(migration) | net_claim.judge(inputs["net_migration_rate"])
