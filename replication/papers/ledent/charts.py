"""The numbers of the chapter's charts, and the small curves of Figures 1 to 6."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from replication.figures.curves import Curve
from replication.models.blocks import Array
from replication.models.variation import variation
from replication.papers.ledent.regimes.trajectories import Row

_YEARS = 100


def panels(results: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Split a table whose columns are by country, model and perhaps region, for `lines`."""
    # Rogers's model comes first, so that its lines are the solid ones.
    return {
        str(country): pd.DataFrame(results[country]).iloc[:, ::-1]
        for country in results.columns.unique(0)
    }


@np.errstate(all="ignore")
def places(
    systems: Mapping[tuple[str, str], tuple[Array, Array]], table1: pd.DataFrame
) -> pd.DataFrame:
    """Where each country lies on the map of regimes, given each model's matrix and populations."""
    rows = {}
    for (country, model), (matrix, people) in systems.items():
        if model == "Keyfitz":
            (r, u), limits = matrix.sum(axis=0), table1[country, "Rogers"]
            rows[country] = {
                "Percent urban in the base year": 100 * people[1] / people.sum(),
                "Keyfitz: (r − u) / m": (r - u) / matrix[1, 0] if matrix[1, 0] > 0 else math.nan,
                "Rogers: long-run percent urban": limits.get("α(∞), %", math.nan),
            }
    return pd.DataFrame(rows).T.rename_axis("Country")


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
