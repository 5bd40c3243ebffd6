"""The chapter's charts, drawn from the tables that the notebook computes."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from replication.figures import style
from replication.figures.lines import lines
from replication.figures.pyramids import pyramids
from replication.io.markdown import typeset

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


@style.styled()
def bias_by_migration(bias: pd.DataFrame, year: int) -> Figure:
    """The bias of net rates against a factor on migration, with the national values marked."""
    figure = lines(
        {"": bias},
        "Migration, as a multiple of the rates in the table of inputs",
        f"Millions too many in {year}",
        level=0,
        looks={"USSR": {"color": style.INK, "linewidth": 2.2}},
    )
    (panel,) = figure.axes
    # Four points, evenly spaced, that end with the last.
    marked = bias["USSR"].iloc[: 0 : -max(len(bias) // 4, 1)].sort_index()
    panel.scatter(marked.index, marked, s=18, color=style.INK, zorder=3)
    for factor, millions in zip(marked.index, marked, strict=True):
        panel.annotate(
            typeset(f"{millions:+z.1f}"),
            (factor, millions),
            xytext=(0, -13),
            textcoords="offset points",
            ha="center",
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.5, "alpha": 0.8},
        )
    panel.set_xticks(ticks := [bias.index[0], *marked.index], [f"{x:.3g}" for x in ticks])
    panel.margins(x=0.04)
    return figure


def statuses_by_age(lives: Mapping[str, pd.DataFrame]) -> Figure:
    """For each region of birth, each status's share of those alive."""
    shares = {
        f"{region}-born": 100 * _at(years.div(years.sum(axis=1), axis=0), _STEP / 2)
        for region, years in lives.items()
    }
    return lines(shares, "Age (years)", "Share of those alive (%)", share=True, height=2.1)
