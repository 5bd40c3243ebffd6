"""Figures 1 to 6 as labelled tables, with a small curve in each row."""

import math

import numpy as np
import pandas as pd

from replication.figures.curves import Curve
from replication.models.variation import variation
from replication.papers.ledent.regimes.trajectories import (
    SYMBOLS,
    Case,
    Row,
    cases,
    table_of_variation,
)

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
_YEARS = 100


def figure(number: int) -> pd.DataFrame:
    """One of Figures 1 to 6: a trajectory for each regime and quantity."""
    rows = table_of_variation(number).values()
    cells = {(row.case.heading, _label(row.case)): curve(row) for row in rows}
    return pd.Series(cells).rename_axis(["Regime", "Quantity"]).to_frame("Trajectory")


def curve(row: Row) -> Curve:
    """A row's trajectory, with its example drawn over years that include any turn."""
    model, quantity = row.case.example, row.case.quantity
    start, *turns, _ = variation(model, quantity).knots
    first = start.time if math.isfinite(start.time) else -_YEARS
    last = max(3 * turns[0].time - 2 * first, 10) if turns else _YEARS
    years = np.linspace(first, last, 121)
    if math.isinf(start.value) and math.isfinite(start.time):
        # A curve that comes from infinity would look flat after its first years.
        years = years[4:]
    text = " or ".join(each.text() for each in row.courses)
    return Curve(model.at(years)[quantity], text, dot=int(np.abs(years).argmin()))


def labels() -> dict[str, str]:
    """Each regime's heading with its meaning, and row labels that never break in a condition."""
    shown = {}
    for case in cases():
        regime, condition = case.heading.split(": ")
        if regime in _REGIMES:
            shown[case.heading] = f"{regime} ({_REGIMES[regime]}): {condition}"
        name, word, condition = _label(case).partition(" if ")
        unbroken = (word.lstrip() + condition).replace(" ", "\N{NO-BREAK SPACE}")
        shown[_label(case)] = f"{name} {unbroken}".strip()
    return shown


def _label(case: Case) -> str:
    label = f"{_QUANTITIES[case.quantity]}, {SYMBOLS[case.quantity]}"
    return f"{label}, if {case.condition.replace(', ', ' and ')}" if case.condition else label
