"""The paper's figures and our own charts. They draw the tables that they are given."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import StepPatch
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from replication.figures import style
from replication.figures.lines import lines
from replication.figures.pyramids import pyramids
from replication.figures.scatter import against
from replication.models.blocks import Array
from replication.papers.menashe_oren.estimation.migration import INTERVAL
from replication.papers.menashe_oren.estimation.stored import part
from replication.papers.menashe_oren.inputs import AGES, STEP, dashed

_Arguments = ParamSpec("_Arguments")
_AGE, _URBAN = "First age of the group (years)", "Urban (%)"
_RUNS = {"observed": style.INK, "without migration": style.GREY, "with migration": "#D55E00"}
_NAMES = {"without": "without migration", "with": "with migration"}
_FLOWS = {"in": "#009E73", "out": "#CC79A7", "net": style.INK}
_DOTTED: dict[str, Any] = {"baseline": None, "fill": False, "ec": style.INK, "lw": 1.7, "ls": ":"}
_REMARK: dict[str, Any] = {"ha": "center", "va": "center", "size": 8, "backgroundcolor": "white"}
_PEOPLE = {"female": "women", "male": "men"}


def _laid_out(draw: Callable[_Arguments, Figure]) -> Callable[_Arguments, Figure]:
    """Give a figure fixed margins. Measuring its labels would take a third of the drawing time."""

    @wraps(draw)
    def drawn(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> Figure:
        with style.styled():
            figure = draw(*arguments, **options)
        width, height = figure.get_size_inches()
        legend = sum(each.get_window_extent().height for each in figure.legends) / figure.dpi
        figure.set_layout_engine(None)
        figure.subplots_adjust(
            left=0.62 / width,
            right=1 - 0.15 / width,
            bottom=(0.52 + legend) / height,
            top=1 - 0.48 / height,
            wspace=0.14,
            hspace=0.24,
        )
        return figure

    return drawn


def _panels(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """A panel for each continent that the table has."""
    return {name: part(table, name) for name in table.index.unique("continent")}


def _by_setting(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """A panel for each continent and period that the table has."""
    return {
        f"{continent}, {dashed(period)}": part(rows, period)
        for continent, rows in _panels(table).items()
        for period in rows.index.unique("period")
    }


def _periods(table: pd.DataFrame) -> int:
    return len(table.index.unique("period"))


def _small(table: pd.DataFrame, y: str, level: float | None = None) -> Figure:
    panels = _by_setting(table)
    return lines(panels, _AGE, y, columns=_periods(table), height=1.9, share=True, level=level)


def _by_continent(table: pd.DataFrame, y: str, log: bool = False) -> Figure:
    """A panel for each continent, in which the dashes tell the periods apart."""
    wide = pd.DataFrame(table.rename(index=dashed, level="period").unstack("period"))
    panels = _panels(wide.swaplevel(axis=1))
    figure = lines(panels, _AGE, y, columns=len(panels), share=True, log=log)
    if log:
        # A few labelled ticks are easier to read than many bare ones, and far quicker to draw.
        figure.axes[0].yaxis.set_major_locator(LogLocator(subs=(1, 3)))
        figure.axes[0].yaxis.set_minor_locator(NullLocator())
    return figure


def _of_sex(values: "pd.Series[float]", sex: str) -> pd.DataFrame:
    return pd.DataFrame(values.unstack("sector").xs(sex, level="sex"))


@_laid_out
def survival(inputs: pd.DataFrame) -> Figure:
    """Figure A2, as the women's risk of dying."""
    dying = 100 * (1 - _of_sex(inputs["survival_ratio"], "female"))
    return _by_continent(dying.query("age < 80"), "Dying in 5 years (%)", log=True)


@_laid_out
def fertility(inputs: pd.DataFrame) -> Figure:
    """Figure A3."""
    births = _of_sex(inputs["fertility_per_1000"], "female")
    return _by_continent(births.query("10 <= age <= 50"), "Births per 1,000 a year")


@_laid_out
def censuses(table: pd.DataFrame) -> Figure:
    """Figure A8, with each continent's least-squares line."""
    panels = _panels(table)
    figure, axes = style.canvas(len(panels), len(panels), 2.3, share=True)
    for panel, (continent, rows) in zip(axes, panels.items(), strict=True):
        years, urban = rows.index.get_level_values("year").to_numpy(), rows["percent_urban"]
        panel.plot(years, urban, "o", color=style.URBAN, ms=4, alpha=0.8)
        ends = np.array([years.min(), years.max()])
        panel.plot(ends, np.polyval(np.polyfit(years, urban, 1), ends), color=style.INK, lw=1)
        panel.set(title=continent, ylim=(0, 100))
        panel.grid(axis="y")
    style.label_edges(axes, len(panels), "Year of the census", _URBAN)
    style.attach(figure, table[["percent_urban"]])
    return figure


@_laid_out
def in_migration(table: pd.DataFrame, log: bool = False) -> Figure:
    """Figure 2, or on a log scale Figure A5."""
    rates, y = 1000 * table, "Arrivals per 1,000 a year"
    return _by_continent(rates, y, bool((rates.to_numpy() > 0).all())) if log else _small(rates, y)


@_laid_out
def net_migration(inputs: pd.DataFrame) -> Figure:
    """Figure A1."""
    rates = 1000 * inputs["net_migration_rate"].dropna().unstack(["sex", "sector"])
    return _small(rates.rename(columns=_PEOPLE).sort_index(), "Net per 1,000 a year", level=0)


@_laid_out
def transition(table: pd.DataFrame) -> Figure:
    """Figure 3."""
    flat = 1000 * part(table, "flat")
    curves = _panels(flat)
    figure = lines(
        {name: curve["rate"].unstack("flow")[list(_FLOWS)] for name, curve in curves.items()},
        _URBAN,
        "Per 1,000 urban people a year",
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
    style.attach(figure, flat.add_suffix("_per_1000"))
    return figure


@_laid_out
def standardisations(table: pd.DataFrame) -> Figure:
    """Figures A4a and A4b in one."""
    net = 1000 * pd.DataFrame(table.xs("net", level="flow"))["rate"]
    curves = net.unstack("standardisation")[["flat", "by continent", "five-year only"]]
    panels = {name: rows.dropna(axis=1, how="all") for name, rows in _panels(curves).items()}
    looks = {"by continent": {"linestyle": "--"}, "five-year only": {"linestyle": ":"}}
    return lines(panels, _URBAN, "Urban net per 1,000 a year", share=True, level=0, looks=looks)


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
        panel.set_xticks(places, [dashed(label) for label in table.index], size=7)
        panel.set_title(title)
        panel.margins(y=0.1)
    style.label_edges(axes, len(panels), x, y)
    style.legend(figure, entries)
    style.attach(figure, style.stacked(panels, x, y))
    return figure


@_laid_out
def migrants_dependency(table: pd.DataFrame) -> Figure:
    """Figure A6."""
    ratios = table.rename(_PEOPLE).add_prefix("to ").add_suffix(" regions")
    colours = [style.RURAL, style.URBAN]
    return _bars(_panels(ratios), colours, "Migrants", "Dependency ratio", ".2f")


@_laid_out
def migrants_sex_ratios(ratios: pd.DataFrame) -> Figure:
    """Figure A7."""
    return lines(_panels(ratios), _AGE, "Men's rate over women's", share=True, level=1)


@_laid_out
def structures(shares: pd.DataFrame, sex: str) -> Figure:
    """Figure 4 (``male``) or A9 (``female``), from a table like ``StableStates.structure``."""
    observed, without, moving = (
        _by_setting(100 * _of_sex(shares[name], sex)[["urban", "rural"]])
        for name in ("observed", "without", "with")
    )
    figure = pyramids(
        {title: rows.fillna(0) for title, rows in moving.items()},
        f"Share of the sector's {_PEOPLE[sex]} (%)",
        outlines=observed,
        columns=_periods(shares),
        height=1.8,
    )
    edges = np.append(AGES, AGES[-1] + STEP)
    for panel, (title, rows) in zip(figure.axes, without.items(), strict=True):
        for outline in panel.patches:
            if not outline.get_fill():
                outline.set(edgecolor=style.GREY, linewidth=0.9)
        for sign, sector in ((-1, "urban"), (1, "rural")):
            # Unlike `stairs`, this skips the slow search for the axes' limits, which are set below.
            dotted = StepPatch(sign * rows[sector], edges, orientation="horizontal", **_DOTTED)
            panel.add_artist(dotted)
        if moving[title].isna().to_numpy().all():
            panel.text(0.84, 0.8, "migration\nunknown", transform=panel.transAxes, **_REMARK)
    widest = 1.03 * max(rows.to_numpy().max() for rows in without.values())
    figure.axes[0].set_xlim(np.array([-1, 1]) * max(widest, figure.axes[0].get_xlim()[1]))
    figure.axes[0].xaxis.set_major_locator(MaxNLocator(4, steps=[1, 10]))
    names = ("urban, stable with migration", "rural, stable with migration", "observed")
    entries = dict(zip(names, figure.legends.pop().legend_handles, strict=True))
    entries["observed"] = next(each for each in figure.axes[0].patches if not each.get_fill())
    style.legend(figure, entries | {"stable without migration": dotted})
    percent = 100 * pd.DataFrame(shares.xs(sex, level="sex"))
    style.attach(figure, percent.rename(columns=_NAMES).add_suffix(" (%)"))
    return figure


@_laid_out
def descendants(shares: pd.DataFrame, stable: Array) -> Figure:
    """Migrants' age shares, with a column for each number of years since they came."""
    migrants, city = "the migrants and their descendants", "stable structure without migration"
    panels = {}
    for years, column in shares.items():
        title = f"After {years} years" if years else "On arrival"
        panels[title] = 100 * pd.DataFrame({migrants: column, city: stable})
    looks = {migrants: {"color": _RUNS["with migration"]}, city: {"color": style.GREY}}
    y = "Share (%)"
    return lines(panels, "Age (years)", y, columns=4, height=2.0, share=True, looks=looks)


def _tell_apart(figure: Figure, runs: pd.DataFrame) -> None:
    """Give men's points a white centre, and write the period beside women's."""
    low, high = figure.axes[0].get_xlim()
    limits = (low - 0.06 * (high - low), high + 0.03 * (high - low))
    figure.axes[0].set(xlim=limits, ylim=limits)
    for panel, rows in zip(figure.axes, _panels(runs).values(), strict=True):
        men, women = (pd.DataFrame(rows.xs(sex, level="sex")) for sex in ("male", "female"))
        panel.plot(men["without"], men["with"], ".", color="white", ms=3)
        near = 0.02 * np.ptp(panel.get_ylim())
        labels: dict[tuple[str, float, float], list[str]] = {}
        for (period, sector), x, y in women.itertuples(name=None):
            # Points of one sector that all but coincide share a label.
            close = (k for k in labels if k[0] == sector and np.hypot(k[1] - x, k[2] - y) < near)
            labels.setdefault(next(close, (sector, x, y)), []).append(period[:4])
        for (_, x, y), years in labels.items():
            # A label goes on its point's side of the diagonal.
            offset, side = ((5, -5), "left") if y < x else ((-2, 4), "right")
            text = ", ".join(years)
            panel.annotate(text, (x, y), offset, textcoords="offset points", ha=side, size=6.5)


@_laid_out
def with_against_without(runs: pd.DataFrame, what: str) -> Figure:
    """Figures 5, 6 and 7: a point for each row that has a value ``without`` and ``with``."""
    known = runs[["without", "with"]].dropna()
    without, moving = (_panels(known[run].unstack("sector")) for run in known)
    panels = {name: (without[name], moving[name]) for name in without}
    figure = against(panels, f"{what}, without migration", f"{what}, with migration")
    figure.set_figheight(3.6)
    if "sex" in known.index.names:
        _tell_apart(figure, known)
    style.attach(figure, known.rename(columns=_NAMES).add_prefix(f"{what}, "))
    return figure


@_laid_out
def share_urban(percent: pd.DataFrame) -> Figure:
    """Figure 8, from a table like that of ``StableStates.percent_urban``."""
    panels = _panels(percent.rename(columns=_NAMES)[list(_RUNS)])
    return _bars(panels, list(_RUNS.values()), "Period of the rates", _URBAN, ".0f")


@_laid_out
def drift(percent: pd.DataFrame) -> Figure:
    """The percent urban by years and continent (rows), ``without`` and ``with`` migration."""
    looks = {name: {"color": colour} for name, colour in _RUNS.items()}
    paths = _panels(percent.swaplevel().rename(columns=_NAMES))
    panels = {name: path.dropna(axis=1) for name, path in paths.items()}
    return lines(panels, "Years", _URBAN, columns=len(panels), height=2.1, share=True, looks=looks)
