"""The chapter's figures. Each is drawn from the numbers that the notebook passes."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator

from replication.analysis.population import Population
from replication.figures import style
from replication.figures.contours import contours
from replication.figures.lines import lines
from replication.models.sweep import Vary, observed_point
from replication.papers.schmidbauer.results import REGIONS, annual_percent, as_grid

_COLOURS = dict(zip(REGIONS, style.colours(REGIONS), strict=True))
_SIDES = {"city": -1, "village": 1}


def causes(urban: pd.DataFrame, net_flow: pd.DataFrame, stable: "pd.Series[float]") -> Figure:
    """The percent urban and the net flow to the cities, by year (rows) and scenario (columns).

    The legend adds each scenario's `stable` percent urban, if it has one.
    """
    panels = {"Percent urban": urban, "Net flow to the cities, thousands a step": net_flow / 1000}
    names = {name: f"{name}: {percent:.1f}%" for name, percent in stable.dropna().items()}
    labelled = {title: table.rename(columns=names) for title, table in panels.items()}
    figure = lines(labelled, "Years from the start", "", height=2.2)
    figure.axes[1].axhline(0, color=style.GREY, linewidth=0.8)
    data = pd.concat({title: table.unstack() for title, table in panels.items()}, axis=1)
    style.attach(figure, data.rename_axis(["Scenario", "Years from the start"]))
    return figure


def segments(path: pd.DataFrame, step: float) -> Figure:
    """Figure 3, from the women by step (rows) and by segment and age (columns)."""
    panels = {}
    for ages in path.columns.unique("age"):
        series = pd.DataFrame(path.xs(ages, axis=1, level="age"))
        kinds = [tuple(name.split()[::-1]) for name in series.columns]
        panels[f"Ages {ages}"] = series.set_axis(pd.MultiIndex.from_tuples(kinds), axis=1)
    return lines(panels, f"Steps of {step:g} years", "Women", columns=3, share=True)


def surface(
    name: str, population: Population, vary: Vary, sweep: pd.DataFrame, label: str = ""
) -> Figure:
    """Contours of one sweep, with the population's own rates marked. `label` names what varies."""
    flows, grid, step = vary == "migration", as_grid(sweep), population.step_years
    figure = contours(
        grid,
        REGIONS,
        label or ("Migration probability" if flows else "Fertility factor"),
        observed_point(population.rates, vary, population.counts),
        step,
        observed_label="mean of the given probabilities" if flows else "given rates",
        flows=flows,
        share_label="Stable percent urban",
    )
    data = pd.DataFrame(style.attached(figure))
    data.insert(1, "Growth, % a year", annual_percent(data.iloc[:, 0].to_numpy(), step))
    style.attach(figure, pd.concat({name: data}, names=["Population"]))
    return figure


@style.styled()
def histograms(
    actual: pd.DataFrame, stable: pd.DataFrame, alone: pd.DataFrame, step: float
) -> Figure:
    """Figures 6 and 7: two pyramids on one scale, and each region's stable age distribution.

    The tables hold women by age (rows) and region (columns). `alone` is without migration.
    """
    figure, (*pyramids, enlarged) = style.canvas(3, 3, 2.6)
    middle = step * (np.arange(len(actual)) + 0.5)
    of_all = {
        title: 100 * women / women.to_numpy().sum()
        for title, women in (("Actual", actual), ("Stable", stable))
    }
    widest = pd.concat(of_all).max()
    ticks = MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values(-widest["city"], widest["village"])
    # Even a narrow side reaches its first tick, so that it has a scale.
    reach = 1.05 * widest.clip(lower=ticks[1] - ticks[0])
    entries: dict[str, object] = {}
    for panel, (title, percent) in zip(pyramids, of_all.items(), strict=True):
        for region, side in _SIDES.items():
            widths = side * percent[region].fillna(0)
            entries[region] = panel.barh(middle, widths, 0.92 * step, color=_COLOURS[region])
        urban = percent["city"].sum(skipna=False)
        panel.set(
            title=f"{title}: {urban:.1f}% urban" if urban >= 0 else "No single stable population",
            xlabel="Percent of all women",
            xticks=ticks,
        )
        panel.set_xlim(-reach["city"], reach["village"])
        panel.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{abs(value):g}"))
    linked, apart = (100 * women / women.sum() for women in (stable, alone))
    for region, colour in _COLOURS.items():
        enlarged.plot(linked[region], middle, "o-", color=colour, ms=3)
        enlarged.plot(apart[region], middle, "--", color=colour, lw=1)
    entries["without migration"] = Line2D([], [], color=style.GREY, ls="--", lw=1)
    enlarged.set(title="Stable, within each region", xlabel="Percent of the region's women")
    for panel in figure.axes:
        panel.set_ylim(0, step * len(actual))
    pyramids[0].set_ylabel("Age (years)")
    style.legend(figure, entries)
    data = {f"{title}, % of all women": percent for title, percent in of_all.items()}
    data |= {"Stable, % of the region": linked, "Without migration, % of the region": apart}
    style.attach(figure, pd.concat(data, axis=1))
    return figure
