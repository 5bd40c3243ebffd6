"""How far the rounding of the printed inputs can move Table A3 and equation 1."""

import numpy as np

from replication.claims import rounding
from replication.claims.printed import half_unit
from replication.claims.results import Number, read_as
from replication.papers.data import data_rows, half_units
from replication.papers.menashe_oren.estimation.stored import part
from replication.papers.menashe_oren.inputs import AGES, CHILDBEARING, EXAMPLE, derive, printed
from replication.papers.menashe_oren.statements.appendix import equation1_terms, under_five_rates

# The UN publishes fertility to three decimals.
_FERTILITY = half_unit("0.001") * CHILDBEARING


def _table_a3() -> dict[str, Number]:
    gaps, asia = part(printed().gaps, EXAMPLE[0]), part(printed().un, *EXAMPLE[:3])
    survival, urban = asia["survival_ratio"].to_numpy(), asia["urban_share"].to_numpy()
    rows = [row for row in data_rows("menashe_oren/table_a2.csv") if row["continent"] == EXAMPLE[0]]

    def rural(moved: rounding.Inputs) -> dict[str, float]:
        alive, births = (
            rates[:, 0]
            for rates in derive(survival, moved["fertility"], moved["gaps"], urban, urban)
        )
        return {
            f"table_a3.{name}.{age}": rate
            for name, rates in (("survival", alive), ("fertility", births))
            for age, rate in zip(AGES, rates, strict=True)
            if rate
        }

    halves = np.array([[half_unit(row[str(name)]) for name in gaps] for row in rows])
    return rounding.with_bounds(
        rural,
        {"gaps": gaps.to_numpy(), "fertility": asia["fertility_per_1000"].to_numpy()},
        {"gaps": halves, "fertility": _FERTILITY},
    )


def _equation1() -> Number:
    halves = {
        "rural": half_units("rural_asia", "population")[:, 0],
        "net": half_units("rural_asia", "net_migration_rate")[:, 0],
        "fertility": _FERTILITY,
    }
    terms = equation1_terms(printed())
    found = rounding.with_bounds(lambda moved: under_five_rates(**moved), terms, halves)
    (_, plainest), *others = found.items()
    return read_as(plainest, dict(others))


def bounds() -> dict[str, Number]:
    """The claims that rounding can move, each with its bound."""
    return {**_table_a3(), "equation1": _equation1()}
