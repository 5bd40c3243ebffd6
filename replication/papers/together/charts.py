"""The chapter's chart, and its table of estimates with intervals."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from replication.figures.lines import lines
from replication.figures.methods import LOOKS
from replication.io.markdown import typeset
from replication.models.blocks import Array
from replication.papers.together.countries import SECTORS


def with_intervals(estimate: pd.DataFrame, low: pd.DataFrame, high: pd.DataFrame) -> pd.DataFrame:
    """Each estimate as text, with its interval in brackets."""
    middle, start, end = (
        table.map(lambda value: typeset(f"{value:+z.1f}")) for table in (estimate, low, high)
    )
    cells = middle + " (" + start + "\N{NO-BREAK SPACE}to\N{NO-BREAK SPACE}" + end + ")"
    return cells.rename(columns=str.capitalize).rename_axis(["Continent", "period"])


def shifts_by_age(shifts: Mapping[str, Mapping[str, Array]]) -> Figure:
    """A panel per continent and sector, from arrays by age and sector for each method."""
    panels = {}
    for i, sector in enumerate(SECTORS):
        for name, methods in shifts.items():
            curves = pd.DataFrame({method: shift[:, i] for method, shift in methods.items()})
            panels[f"{name}, {sector}"] = curves.set_axis(5 * curves.index)
    x, y = "First age of the group (years)", "Change in share (points)"
    return lines(panels, x, y, height=1.8, share=True, level=0, looks=LOOKS)
