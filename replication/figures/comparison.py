"""A population under each model of migration."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure

from replication.analysis import comparison
from replication.errors import InputError
from replication.figures import style
from replication.figures.lines import lines
from replication.figures.methods import LOOKS

_USUAL_REGIONS = 6
# Net rates can grow without limit. A panel ends at this multiple of the other methods' peak.
_HEADROOM = 2


@style.styled()
def comparison_chart(runs: pd.DataFrame, regions: Sequence[str] | None = None) -> Figure:
    """Draw the result of :meth:`Population.compare`, as a matplotlib figure.

    There is a panel for each of the `regions`, by default the six largest, and one for the
    nation. Save the figure with its method ``savefig``.
    """
    if not {"method", "year"} <= set(runs.index.names) or "gross" not in runs.index:
        raise InputError("comparison_chart needs the table that Population.compare gives.")
    totals = comparison.totals(runs)
    if regions is None:
        largest = totals.iloc[0].nlargest(_USUAL_REGIONS)
        regions = [name for name in totals.columns if name in largest]
    elif isinstance(regions, str):
        regions = [regions]
    if unknown := [name for name in regions if name not in totals.columns]:
        raise InputError(f"the comparison has no region {unknown[0]!r}.")

    columns = {name: totals[name] for name in regions}
    columns["All regions together"] = totals.sum(axis=1)
    unit, label = 1.0, "People"
    if totals.loc["gross"].to_numpy().max() >= 1e6:
        unit, label = 1e6, "People (millions)"
    panels = {
        name: (people / unit).unstack("method", sort=False).rename(columns=comparison.METHODS)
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
