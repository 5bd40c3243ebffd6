"""The chapter's own charts."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from replication.figures.lines import lines
from replication.figures.methods import LOOKS


def by_country(results: pd.DataFrame, y: str, **options: Any) -> Figure:
    """A panel for each country. The columns are by country, model and perhaps region."""
    # Rogers's model comes first, so that its lines are the solid ones.
    panels = {
        str(country): pd.DataFrame(results[country]).iloc[:, ::-1]
        for country in results.columns.unique(0)
    }
    return lines(panels, "Years from the base year", y, looks=LOOKS, **options)
