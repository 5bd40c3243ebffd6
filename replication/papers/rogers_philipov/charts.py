"""The chapter's charts, drawn from the tables that the notebook computes."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from replication.figures.lines import lines
from replication.figures.pyramids import pyramids

_STEP = 5


def _at(table: pd.DataFrame, offset: float) -> pd.DataFrame:
    """The table with a number for each age group: its first age plus the offset."""
    return table.set_axis(_STEP * np.arange(len(table)) + offset)


def age_pyramids(panels: Mapping[str, pd.DataFrame], unit: str) -> Figure:
    """Urban and rural people by age, back to back, in a row of panels."""
    tables = {title: _at(table.loc[:, ["Urban", "Rural"]], 0) for title, table in panels.items()}
    return pyramids(tables, unit, columns=3, height=2.3)


def migration_by_age(leaving: pd.DataFrame, net: Mapping[int, pd.DataFrame]) -> Figure:
    """The out-migration rates, beside the net rates that they imply in each of some years."""
    panels = {"Out-migration, in every year": leaving} | {
        f"Net migration in {year}": rates for year, rates in net.items()
    }
    return lines(
        {title: 1000 * _at(rates, _STEP / 2) for title, rates in panels.items()},
        "Age (years)",
        "Migrants per 1,000 a year",
        columns=3,
        height=2.1,
        share=True,
        level=0,
    )
