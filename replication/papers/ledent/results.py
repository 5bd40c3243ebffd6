"""Table 1, and Figures 1 to 6, which are tables too."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replication.claims.exhibit import Exhibit, Interpretation
from replication.errors import ModelError
from replication.models.two_region import RogersModel
from replication.papers.ledent.charts import curve
from replication.papers.ledent.inputs import Inputs, by_model
from replication.papers.ledent.regimes.trajectories import (
    FIGURES,
    SYMBOLS,
    Case,
    cases,
    table_of_variation,
)
from replication.papers.ledent.rounding import BY_HAND, rounded_steps

# Each row of Table 1: its label in the paper's symbols, and the same in words.
_ROWS = {
    "years_since_start": ("−t_D, years", "Years since the cities were empty, −t_D"),
    "rural_now_over_start": ("P_r(0) / P_r(t_D)", "Rural population ÷ its size at t_D"),
    "rural_limit": ("P_r(∞)", "Final rural population, P_r"),
    "urban_limit": ("P_u(∞)", "Final urban population, P_u"),
    "rural_growth": ("Rural growth at ∞, %", "Final rural growth, % a year"),
    "urban_growth": ("Urban growth at ∞, %", "Final urban growth, % a year"),
    "ratio_limit": ("S(∞)", "Final urban ÷ rural, S"),
    "share_limit": ("α(∞), %", "Final percent urban, α"),
    "inmigration_limit": ("m_u(∞), %", "Final net in-migration, %, m_u"),
    "migration_to_increase_limit": ("R(∞)", "Final migration ÷ increase, R"),
}
_QUANTITIES = {
    "rural": "Rural population",
    "urban": "Urban population",
    "ratio": "Urban ÷ rural",
    "urban_share": "Share urban",
    "net_inmigration": "Net in-migration",
    "migration_to_increase": "Migration ÷ natural increase",
}
_REGIMES = {
    "Regime I": "becomes less urban",
    "Regime II": "stays as urban as it is",
    "Regime III": "becomes more urban",
    "Regime IIIa": "becomes more urban",
    "Regime IIIb": "becomes wholly urban",
}


def table1(
    keyfitz: Mapping[str, RogersModel], rogers: Mapping[str, RogersModel], by_hand: bool = False
) -> pd.DataFrame:
    """Table 1: where each country's trajectory began, and where it leads, under both models.

    Parameters
    ----------
    keyfitz, rogers
        Each country's two models, by its name.
    by_hand
        Round the intermediate results of Rogers's model as the paper does.

    Returns
    -------
    DataFrame
        A row per quantity, and a column per country and model. Growth and m_u are in percent a
        year. The first two rows are NaN if the cities were never empty.
    """
    columns = {}
    for country, gross in rogers.items():
        columns[country, "Keyfitz"] = long_run(keyfitz[country])
        columns[country, "Rogers"] = long_run(gross) | (rounded_steps(gross) if by_hand else {})
    return pd.DataFrame(columns, list(_ROWS)).rename(index={k: v[0] for k, v in _ROWS.items()})


@np.errstate(all="ignore")
def long_run(model: RogersModel) -> dict[str, float]:
    """One column of Table 1, by the names in its claims' ids."""
    limits, (rural_growth, urban_growth) = model.limits, model.long_run_growth
    start = model.urban_start or math.nan
    rural_then, rural_now = model.at([start, 0])["rural"]
    return {
        "start": start,
        "years_since_start": -start,
        "rural_now_over_start": rural_now / rural_then,
        "rural_limit": limits["rural"],
        "urban_limit": limits["urban"],
        "rural_growth": 100 * rural_growth,
        "urban_growth": 100 * urban_growth,
        "ratio_limit": limits["ratio"],
        "share_limit": 100 * limits["urban_share"],
        "inmigration_limit": 100 * limits["net_inmigration"],
        "migration_to_increase_limit": limits["migration_to_increase"],
    }


def match_net_migration(net: RogersModel, gross: RogersModel) -> dict[str, RogersModel]:
    """Change one gross rate, so that two models have the same net migration in the base year.

    Parameters
    ----------
    net, gross
        Keyfitz's and Rogers's models of one country, with the same S(0).

    Returns
    -------
    dict
        Rogers's model with ``"o_r"`` changed, and with ``"o_u"`` changed. The second is left out
        if it would need a negative rate.
    """
    inflow, ratio = float(net.at(0)["net_inmigration"]), gross.initial_ratio
    leaving = (inflow + gross.urban_outmigration) * ratio
    returning = gross.rural_outmigration / ratio - inflow
    matched = {"o_r": replace(gross, rural_outmigration=leaving)}
    if returning >= 0:
        matched["o_u"] = replace(gross, urban_outmigration=returning)
    return matched


def milestones(inputs: Inputs) -> pd.DataFrame:
    """When the rural population turns, and when urban natural increase overtakes migration."""
    dates = {key: (model.rural_turn, model.crossover) for key, model in by_model(inputs).items()}
    rows = ["Rural population turns, t_r", "Natural increase overtakes migration"]
    return pd.DataFrame(dates, rows, dtype=float)


def annual_gaps(inputs: Inputs, years: ArrayLike) -> pd.DataFrame:
    """The percent urban with the appendix's annual steps, less that in continuous time."""
    gaps = {}
    for key, model in by_model(inputs).items():
        # Annual steps have no solution if they remove more than everyone.
        with suppress(ModelError):
            annual = replace(model, discrete=True).at(years)["urban_share"]
            gaps[key] = 100 * (annual - model.at(years)["urban_share"])
    return pd.DataFrame(gaps, np.ravel(years))


def _label(case: Case) -> str:
    label = f"{_QUANTITIES[case.quantity]}, {SYMBOLS[case.quantity]}"
    return f"{label}, if {case.condition.replace(', ', ' and ')}" if case.condition else label


def _figure_labels() -> dict[str, str]:
    """Each regime's heading with its meaning, and row labels that never break in a condition."""
    labels = {}
    for case in cases():
        regime, condition = case.heading.split(": ")
        if regime in _REGIMES:
            labels[case.heading] = f"{regime} ({_REGIMES[regime]}): {condition}"
        name, word, condition = _label(case).partition(" if ")
        unbroken = (word.lstrip() + condition).replace(" ", "\N{NO-BREAK SPACE}")
        labels[_label(case)] = f"{name} {unbroken}".strip()
    return labels


def figure(number: int | str) -> pd.DataFrame:
    """One of Figures 1 to 6, or ``"shrinking"``: a trajectory for each regime and quantity."""
    rows = table_of_variation(number).values()
    cells = {(row.case.heading, _label(row.case)): curve(row) for row in rows}
    return pd.Series(cells).rename_axis(["Regime", "Quantity"]).to_frame("Trajectory")


def long_runs(inputs: Inputs, by_hand: bool = False, signs: bool = True) -> pd.DataFrame:
    """Table 1 for the chapter's inputs, or without its minus signs, as in the OCR text."""
    models = by_model(inputs)
    net, gross = ({c: models[c, name] for c in inputs.rogers} for name in ("Keyfitz", "Rogers"))
    table = table1(net, gross, by_hand)
    return table if signs else table.abs()


def _figure(number: int, inputs: Inputs) -> pd.DataFrame:
    # The figures hold for all rates, so they do not depend on the inputs.
    return figure(number)


EXHIBITS = (
    Exhibit(
        "Table 1",
        "",
        long_runs,
        interpretations=(
            Interpretation(BY_HAND, {"by_hand": True}),
            Interpretation("Without its minus sign", {"signs": False}),
        ),
        labels=dict(_ROWS.values()),
    ),
    *(
        Exhibit(f"Figure {number}", "", partial(_figure, number), labels=_figure_labels())
        for number in FIGURES
    ),
)
