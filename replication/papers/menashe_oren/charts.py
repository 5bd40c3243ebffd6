"""The paper's figures, and ours beside them, for the chapter and ``replicate continents``."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import StepPatch
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from replication.figures import style
from replication.figures.lines import lines
from replication.figures.pyramids import pyramids
from replication.figures.scatter import against
from replication.papers.menashe_oren.estimation.migration import INTERVAL, Migration
from replication.papers.menashe_oren.estimation.stored import part
from replication.papers.menashe_oren.rebuild import (
    AGES,
    CONTINENTS,
    REFITTED,
    STEP,
    dashed,
    settings,
)
from replication.papers.menashe_oren.stable import StableStates, projected_sizes, urban_percent

_AGE, _URBAN = "First age of the group (years)", "Urban (%)"
_RUNS = {"observed": style.INK, "without migration": style.GREY, "with migration": "#D55E00"}
_FLOWS = {"in": "#009E73", "out": "#CC79A7", "net": style.INK}
_DOTTED: dict[str, Any] = {"baseline": None, "fill": False, "ec": style.INK, "lw": 1.1, "ls": ":"}
_PEOPLE = {"female": "women", "male": "men"}


def _by_setting(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """A panel for each continent and period that the table has."""
    known = table.index.unique("continent")
    return {s.name: part(table, s.continent, s.period) for s in settings() if s.continent in known}


def _small(table: pd.DataFrame, y: str, level: float | None = None) -> Figure:
    return lines(_by_setting(table), _AGE, y, columns=3, height=1.9, share=True, level=level)


def _by_continent(table: pd.DataFrame, y: str, log: bool = False) -> Figure:
    """A panel for each continent, in which the dashes tell the periods apart."""
    wide = pd.DataFrame(table.rename(index=dashed, level="period").unstack("period"))
    panels = {name: part(wide, name).swaplevel(axis=1) for name in table.index.unique("continent")}
    figure = lines(panels, _AGE, y, columns=3, share=True, log=log)
    if log:
        # A few labelled ticks are easier to read than many bare ones, and far quicker to draw.
        figure.axes[0].yaxis.set_major_locator(LogLocator(subs=(1, 3)))
        figure.axes[0].yaxis.set_minor_locator(NullLocator())
    return figure


def _mark_unknown(panel: Axes, x: float = 0.5, y: float = 0.5) -> None:
    box = {"facecolor": "white", "edgecolor": "none"}
    text = "migration\nunknown"
    panel.text(x, y, text, transform=panel.transAxes, ha="center", va="center", bbox=box, size=8)


def _of_sex(values: "pd.Series[float]", sex: str) -> pd.DataFrame:
    return pd.DataFrame(values.unstack("sector").xs(sex, level="sex"))


def printed_inputs(table: pd.DataFrame) -> Figure:
    """Table A3's columns by age."""
    panels = {
        "Women (millions)": table["Population"] / 1000,
        "Survival ratio": table["Survival ratio"].iloc[:-1],
        "Births per 1,000 women a year": table["Fertility rate"],
        "Net migrants per 1,000 women a year": 1000 * table["Net migration rate"],
    }
    return lines({k: v.to_frame("rural") for k, v in panels.items()}, _AGE, "", height=1.9)


def survival(inputs: pd.DataFrame) -> Figure:
    """Figure A2, as the women's risk of dying."""
    dying = 100 * (1 - _of_sex(inputs["survival_ratio"], "female"))
    return _by_continent(dying.query("age < 80"), "Dying in 5 years (%)", log=True)


def fertility(inputs: pd.DataFrame) -> Figure:
    """Figure A3."""
    births = _of_sex(inputs["fertility_per_1000"], "female")
    return _by_continent(births.query("10 <= age <= 50"), "Births per 1,000 a year")


@style.styled()
def censuses(migration: Migration) -> Figure:
    """Figure A8, with each continent's least-squares line."""
    figure, axes = style.canvas(3, 3, 2.3, share=True)
    for panel, continent in zip(axes, CONTINENTS, strict=True):
        rows = part(migration.censuses, continent).reset_index()
        years, urban = rows["year"], rows["percent_urban"]
        panel.plot(years, urban, "o", color=style.URBAN, ms=4, alpha=0.8)
        ends = np.array([years.min(), years.max()])
        panel.plot(ends, np.polyval(np.polyfit(years, urban, 1), ends), color=style.INK, lw=1)
        panel.set(title=continent, ylim=(0, 100))
        panel.grid(axis="y")
    style.label_edges(axes, 3, "Year of the census", _URBAN)
    return figure


def calibration(migration: Migration, printed: "pd.Series[float]") -> Figure:
    """Table A3's net rates beside those of both fits."""
    rates = migration.trials[["calibrated", "literal"]].assign(**{"Table A3": printed})
    looks = {"Table A3": {"color": style.INK, "linestyle": "", "marker": "o", "clip_on": False}}
    y = "Net migrants per 1,000 a year"
    return lines({"Rural women, Asia, 1970–1984": 1000 * rates}, _AGE, y, level=0, looks=looks)


def in_migration(migration: Migration, log: bool = False) -> Figure:
    """Figure 2, or on a log scale Figure A5."""
    rates, y = 1000 * migration.in_migration(), "Arrivals per 1,000 a year"
    return _by_continent(rates, y, bool(rates.to_numpy().any())) if log else _small(rates, y)


def net_migration(inputs: pd.DataFrame) -> Figure:
    """Figure A1."""
    rates = 1000 * inputs["net_migration_rate"].dropna().unstack(["sex", "sector"])
    return _small(rates.rename(columns=_PEOPLE).sort_index(), "Net per 1,000 a year", level=0)


def transition(migration: Migration) -> Figure:
    """Figure 3."""
    curves = {name: 1000 * part(migration.transition, "flat", name) for name in REFITTED}
    figure = lines(
        {name: curve["rate"].unstack("flow")[list(_FLOWS)] for name, curve in curves.items()},
        _URBAN,
        "Migrants per 1,000 urban people a year",
        share=True,
        level=0,
        height=2.9,
        looks={flow: {"color": colour} for flow, colour in _FLOWS.items()},
    )
    for panel, curve in zip(figure.axes, curves.values(), strict=True):
        for flow, colour in _FLOWS.items():
            rows = part(curve, flow)
            rate, half = rows["rate"], INTERVAL * rows["standard_error"]
            panel.fill_between(rows.index, rate - half, rate + half, color=colour, alpha=0.15, lw=0)
    return figure


def standardisations(migration: Migration) -> Figure:
    """Figures A4a and A4b in one."""
    net = 1000 * pd.DataFrame(migration.transition.xs("net", level="flow"))["rate"]
    curves = net.unstack("standardisation")[["flat", "by continent", "five-year only"]]
    panels = {name: part(curves, name).dropna(axis=1, how="all") for name in REFITTED}
    looks = {"by continent": {"linestyle": "--"}, "five-year only": {"linestyle": ":"}}
    return lines(panels, _URBAN, "Urban net per 1,000 a year", share=True, level=0, looks=looks)


@style.styled()
def _bars(panels: dict[str, pd.DataFrame], colours: list[str], x: str, y: str, spec: str) -> Figure:
    """A group of bars per row, and a colour per column."""
    figure, axes = style.canvas(len(panels), len(panels), 2.5, share=True)
    entries = {}
    for panel, (title, table) in zip(axes, panels.items(), strict=True):
        places, width = np.arange(len(table)), 0.84 / len(colours)
        for i, (name, colour) in enumerate(zip(table.columns, colours, strict=True)):
            shift = (i - (len(colours) - 1) / 2) * width
            entries[name] = panel.bar(places + shift, table[name], width, color=colour)
            panel.bar_label(entries[name], fmt=f"{{:{spec}}}", fontsize=7.5)
        panel.set_xticks(places, [dashed(label) for label in table.index])
        panel.set_title(title)
        panel.margins(y=0.1)
    style.label_edges(axes, len(panels), x, y)
    style.legend(figure, entries)
    return figure


def migrants_dependency(migration: Migration) -> Figure:
    """Figure A6."""
    ratios = migration.dependency().rename(_PEOPLE).add_prefix("to ").add_suffix(" regions")
    panels = {name: part(ratios, name) for name in REFITTED}
    return _bars(panels, [style.RURAL, style.URBAN], "", "Dependants per migrant aged 15–64", ".2f")


def migrants_sex_ratios(migration: Migration) -> Figure:
    """Figure A7."""
    panels = {name: part(migration.sex_ratios(), name) for name in REFITTED}
    return lines(panels, _AGE, "Men's in-migration rate over women's", share=True, level=1)


@style.styled()
def structures(states: StableStates, sex: str) -> Figure:
    """Figure 4 (``male``) or A9 (``female``)."""
    observed, without, moving = (
        _by_setting(100 * _of_sex(states.structure[name], sex)[["urban", "rural"]])
        for name in ("observed", "without", "with")
    )
    figure = pyramids(
        {title: shares.fillna(0) for title, shares in moving.items()},
        f"Share of the sector's {_PEOPLE[sex]} (%)",
        outlines=observed,
        columns=3,
        height=2.2,
    )
    edges = np.append(AGES, AGES[-1] + STEP)
    for panel, (title, shares) in zip(figure.axes, without.items(), strict=True):
        for sign, sector in ((-1, "urban"), (1, "rural")):
            # Unlike `stairs`, this skips the slow search for the axes' limits, which are set below.
            dotted = StepPatch(sign * shares[sector], edges, orientation="horizontal", **_DOTTED)
            panel.add_artist(dotted)
        if moving[title].isna().all(axis=None):
            _mark_unknown(panel, 0.84, 0.8)
    widest = 1.03 * max(shares.to_numpy().max() for shares in without.values())
    figure.axes[0].set_xlim(np.array([-1, 1]) * max(widest, figure.axes[0].get_xlim()[1]))
    figure.axes[0].xaxis.set_major_locator(MaxNLocator(4, steps=[1, 10]))
    names = ("urban, stable with migration", "rural, stable with migration", "observed")
    entries = dict(zip(names, figure.legends.pop().legend_handles, strict=True))
    style.legend(figure, entries | {"stable without": dotted})
    return figure


def shifts(states: StableStates, period: str) -> Figure:
    """What migration adds to each age group's stable share, at one period's rates."""
    change = 100 * (states.structure["with"] - states.structure["without"]).dropna()
    table = change.unstack(["sex", "sector"]).rename(columns=_PEOPLE).sort_index()
    panels = {name: part(table, name, period) for name in REFITTED}
    return lines(panels, _AGE, "Change in share (points)", share=True, level=0)


@style.styled()
def with_against_without(runs: pd.DataFrame, what: str) -> Figure:
    """Figures 5, 6 and 7: a point per row of a table of both runs."""
    without, moving = (runs.dropna().reindex(runs.index)[run].unstack("sector") for run in runs)
    panels = {name: (part(without, name), part(moving, name)) for name in CONTINENTS}
    figure = against(panels, f"{what}, without migration", f"{what}, with migration")
    _mark_unknown(figure.axes[-1])
    return figure


@style.styled()
def share_urban(states: StableStates) -> Figure:
    """Figure 8."""
    shares = states.percent_urban().set_axis(list(_RUNS), axis=1)
    panels = {name: part(shares, name) for name in CONTINENTS}
    return _bars(panels, list(_RUNS.values()), "Period of the rates", _URBAN, ".0f")


def drift(states: StableStates, period: str) -> Figure:
    """The share urban over 300 years of one period's rates."""
    shares = pd.DataFrame(urban_percent(projected_sizes(states, 300)).xs(period, level="period"))
    path = pd.DataFrame(shares.stack("years")).add_suffix(" migration")
    looks = {name: {"color": colour} for name, colour in _RUNS.items()}
    panels = {name: part(path, name).dropna(axis=1) for name in CONTINENTS}
    return lines(panels, "Years", _URBAN, columns=3, share=True, looks=looks)
