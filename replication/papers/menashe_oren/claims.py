"""The computed side of every claim: the chapter's functions, on the paper's inputs."""

from functools import cache

import numpy as np

from replication.claims.printed import half_unit
from replication.claims.results import Number, Result, read_as
from replication.claims.rounding import Inputs, with_bounds
from replication.papers.catalogue import cells, data_rows
from replication.papers.inputs import half_units
from replication.papers.menashe_oren import example
from replication.papers.menashe_oren.estimation.migration import refitted_migration
from replication.papers.menashe_oren.estimation.stored import continent_inputs, part
from replication.papers.menashe_oren.judgement import conclusions
from replication.papers.menashe_oren.rebuild import CHILDBEARING, EXAMPLE, table_a2
from replication.papers.menashe_oren.stable import StableStates, stable_states
from replication.papers.menashe_oren.statements import migration_statements

PAPER = "menashe_oren"
# The UN publishes fertility to three decimals.
_FERTILITY_ROUNDING = half_unit("0.001") * CHILDBEARING


@cache
def _states(fit: str) -> StableStates:
    return stable_states(continent_inputs(fit))


def _table_a3() -> dict[str, Number]:
    gaps = part(table_a2(), EXAMPLE[0])
    printed = [row for row in data_rows(f"{PAPER}/table_a2.csv") if row["continent"] == EXAMPLE[0]]
    halves = np.array([[half_unit(row[str(name)]) for name in gaps] for row in printed])
    return with_bounds(
        lambda inputs: cells(PAPER, "Table A3", example.split_table(**inputs)),
        {"gaps": gaps.to_numpy(), "fertility": example.national()[1]},
        {"gaps": halves, "fertility": _FERTILITY_ROUNDING},
    )


def _table_a4() -> dict[str, Number]:
    ours, copied = (
        cells(PAPER, "Table A4", example.table_a4(example.table_a3(), converted))
        for converted in (True, False)
    )
    return {name: read_as(ours[name], {example.UNCONVERTED: copied[name]}) for name in ours}


@cache
def _under_five() -> dict[str, Number]:
    printed = example.input_table(example.table_a3())
    inputs: Inputs = {
        "women": printed["Population"].to_numpy(),
        "net": printed["Net migration rate"].to_numpy(),
        "fertility": example.national()[1],
    }
    halves = {
        "women": half_units("rural_asia", "population")[:, 0],
        "net": half_units("rural_asia", "net_migration_rate")[:, 0],
        "fertility": _FERTILITY_ROUNDING,
    }
    return with_bounds(lambda moved: example.under_five_readings(**moved), inputs, halves)


def results() -> dict[str, Result]:
    """Everything that ``data/menashe_oren/published.csv`` is compared with."""
    states, migration = _states("calibrated"), refitted_migration()
    return {
        **_table_a3(),
        **_table_a4(),
        **example.appendix_statements(example.table_a3()),
        "equation1": example.with_readings(_under_five()),
        **{k: Number(v) for k, v in cells(PAPER, "Table 1", migration.table1()).items()},
        **migration_statements(migration, states.inputs),
        **conclusions(states),
    }


def quantities() -> dict[str, float]:
    """The numbers that the findings quote, beside the claims."""
    states, migration = _states("calibrated"), refitted_migration()
    printed = example.input_table(example.table_a3())["Net migration rate"]
    misses = 100 * (migration.trials.div(printed, axis=0) - 1).abs().max()
    gaps = part(states.dependency(), "Asia", "2000-2014", "female").diff().abs().iloc[-1]
    newborns = states.newborn_bias().agg(["min", "max"])
    africa = {
        name: part(states.percent_urban(years), "Africa")["without"]["1985-1999"]
        for name, years in (("stop", None), ("90", 90), ("500", 500))
    }
    return {
        **{f"miss_{name}": misses[name] for name in ("calibrated", "literal")},
        **{f"gap_{run}": gaps[run] for run in ("without", "with")},
        **{f"africa_{name}": percent for name, percent in africa.items()},
        **{
            f"newborn_{end}": 100 * bias
            for end, bias in zip(("low", "high"), newborns, strict=True)
        },
        "first_stop": states.years.min().min(),
        "last_stop": states.years.max().max(),
        "literal_asia": part(_states("literal").percent_urban(), "Asia")["with"].max(),
        "asia": part(states.percent_urban(), "Asia")["with"].max(),
        "asia_mean_urban": migration.percent_urban["all"]["Asia"],
        "asia_first_urban": migration.percent_urban["1970-1984"]["Asia"],
        "growth_factor": example.table_a3().stable().growth_factor,
        "one_half": _under_five()["With SRB as one half"].value,
    }
