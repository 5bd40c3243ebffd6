"""Which printed inputs are rounded, for the bounds of Table A3 and equation 1."""

from dataclasses import replace

import numpy as np

from replication.claims import rounding
from replication.claims.printed import half_unit
from replication.claims.results import Number, read_as
from replication.papers.data import data_rows, half_units
from replication.papers.menashe_oren.inputs import AGES, CHILDBEARING, EXAMPLE, Inputs, printed
from replication.papers.menashe_oren.statements.appendix import equation1_terms, under_five_rates

# The UN publishes fertility to three decimals.
_FERTILITY = half_unit("0.001") * CHILDBEARING


def _half_units() -> rounding.Inputs:
    rows = [row for row in data_rows("menashe_oren/table_a2.csv") if row["continent"] == EXAMPLE[0]]
    gaps = [[half_unit(row[name]) for name in printed().gaps.columns] for row in rows]
    return {"gaps": np.array(gaps), "fertility": _FERTILITY}


def _with_errors(inputs: Inputs, errors: rounding.Inputs) -> Inputs:
    # Only Table A3's women are needed, which is quicker.
    un = inputs.un.loc[[(*EXAMPLE[:3], age) for age in AGES]]
    un = un.assign(fertility_per_1000=un["fertility_per_1000"] + errors["fertility"])
    return replace(inputs, un=un, gaps=inputs.gaps.loc[[EXAMPLE[0]]] + errors["gaps"])


TABLE_A3 = rounding.Rounded(_half_units, _with_errors)


def equation1() -> Number:
    """The net rate under age five, with its bound under each interpretation."""
    halves = {
        "rural": half_units("rural_asia", "population")[:, 0],
        "net": half_units("rural_asia", "net_migration_rate")[:, 0],
        "fertility": _FERTILITY,
    }
    terms = equation1_terms(printed())
    found = rounding.with_bounds(lambda moved: under_five_rates(**moved), terms, halves)
    (_, plainest), *others = found.items()
    return read_as(plainest, dict(others))
