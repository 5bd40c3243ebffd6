"""A population under each model of migration."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure

from replication.analysis.comparison import METHODS
from replication.figures import style
from replication.figures.lines import lines
from replication.figures.methods import LOOKS

# Net rates can grow without limit. A panel ends at this multiple of the other methods' peak.
_HEADROOM = 2


@style.styled()
def by_method(totals: pd.DataFrame, regions: Sequence[str] | None = None) -> Figure:
    """A panel for each of the `regions` and one for the nation, from people by method and year."""
    columns = {name: totals[name] for name in regions or totals.columns}
    columns["All regions together"] = totals.sum(axis=1)
    unit, label = 1.0, "People"
    if totals.loc["gross"].to_numpy().max() >= 1e6:
        unit, label = 1e6, "People (millions)"
    panels = {
        name: (people / unit).unstack("method", sort=False).rename(columns=METHODS)
        for name, people in columns.items()
    }
    across = 2 if len(panels) in (2, 4) else 3
    figure = lines(panels, "Years from today", label, columns=across, height=2.2, looks=LOOKS)
    for axes, (name, table) in zip(figure.axes, panels.items(), strict=True):
        axes.set_title(style.short(name))
        others = table.drop(columns="net rates", errors="ignore").to_numpy()
        if 0 < _HEADROOM * others.max() < table.to_numpy().max():
            axes.set_ylim(min(0, table.to_numpy().min()), _HEADROOM * others.max())
    return figure
