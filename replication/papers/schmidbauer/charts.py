"""The chapter's figures. Each is drawn from the numbers that the notebook passes."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator

from replication.analysis.population import Population
from replication.figures import style
from replication.figures.contours import contours
from replication.figures.life_cycle import life_cycle
from replication.figures.lines import lines
from replication.models.sweep import Vary, observed_point
from replication.papers.schmidbauer.inputs import REGIONS, age_width
from replication.papers.schmidbauer.results import annual_percent, as_grid

_COLOURS = dict(zip(REGIONS, style.colours(REGIONS), strict=True))
_SIDES = {"city": -1, "village": 1}


def transitions(matrix: pd.DataFrame, between_migrants: bool) -> Figure:
    """Figures 1 and 2: the arrows that lead from migrants to migrants, or all the others."""

    def keep(origin: str, goal: str) -> bool:
        return ("migrant" in origin and "migrant" in goal) == between_migrants

    return life_cycle(matrix, keep)


def segments(path: pd.DataFrame) -> Figure:
    """Figure 3, from the women by step (rows) and by segment and age (columns)."""
    panels, groups = {}, path.columns.unique("age")
    for ages in groups:
        series = pd.DataFrame(path.xs(ages, axis=1, level="age"))
        kinds = [tuple(name.split()[::-1]) for name in series.columns]
        panels[f"Ages {ages}"] = series.set_axis(pd.MultiIndex.from_tuples(kinds), axis=1)
    return lines(panels, f"Steps of {age_width(groups)} years", "Women", columns=3, share=True)


def causes(urban: pd.DataFrame, stable: "pd.Series[float]") -> Figure:
    """The percent urban by year (rows) and scenario (columns), with its `stable` value, if any."""
    names = {name: f"{name}: {percent:.1f}%" for name, percent in stable.dropna().items()}
    return lines({"Turkey": urban.rename(columns=names)}, "Years from the start", "Percent urban")


def surface(sweep: pd.DataFrame, population: Population, vary: Vary, label: str) -> Figure:
    """Contours of one sweep, with the population's own rates marked. `label` names what varies."""
    flows, step = vary == "migration", population.step_years
    figure = contours(
        as_grid(sweep),
        REGIONS,
        label,
        observed_point(population.rates, vary, population.counts),
        step,
        observed_label="mean of the given probabilities" if flows else "given rates",
        flows=flows,
        share_label="Stable percent urban",
    )
    data = pd.DataFrame(style.attached(figure))
    data.insert(1, "Growth, % a year", annual_percent(data.iloc[:, 0].to_numpy(), step))
    style.attach(figure, data)
    return figure


@style.styled()
def histograms(structures: pd.DataFrame) -> Figure:
    """Figures 6 and 7: two pyramids on one scale, and each region's stable age distribution."""
    actual, stable, alone = (pd.DataFrame(structures[k]) for k in ("actual", "stable", "alone"))
    step = age_width(structures.index)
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
