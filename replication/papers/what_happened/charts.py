"""The chapter's charts, and the names that its tables give the methods."""

import pandas as pd
from matplotlib.figure import Figure

from replication.figures.lines import lines
from replication.figures.methods import LOOKS, intervals

_WORDS = {
    "gross": "gross flows",
    "pool": "migrant pool",
    "none": "no migration",
    "biregional": "gross flows",
    "uniregional": "net rates",
    "Rogers": "gross flows (Rogers)",
    "Keyfitz": "one net flow (Keyfitz)",
    "Keyfitz, averaged": "averaged net flow",
}


def in_words(label: str) -> str:
    """A method's name as a heading."""
    name = _WORDS.get(label, label)
    return name[0].upper() + name[1:]


def by_period(table: pd.DataFrame) -> pd.DataFrame:
    """The table with one label, such as 1980–2010, for each base year and final year."""
    periods = [f"{base}–{year}" for base, year in table.index]
    return table.set_axis(pd.Index(periods, name="Period"))


def errors_by_horizon(errors: "pd.Series[float]") -> Figure:
    """A panel per country, from errors by country, horizon and method."""
    named = errors.unstack("method", sort=False).sort_index().rename(columns=_WORDS)
    panels = {country: named.loc[country] for country in errors.index.unique("country")}
    looks = {name: look | {"marker": "o", "clip_on": False} for name, look in LOOKS.items()}
    return lines(panels, "Years after the base", "Mean absolute error (%)", looks=looks)


def ledent_and_observed(paths: pd.DataFrame, observed: pd.DataFrame) -> Figure:
    """A panel per country, from the percent urban by year (rows), country and model (columns)."""
    panels = {}
    for country in paths.columns.unique(0):
        models = pd.DataFrame(paths[country])[["Rogers", "Keyfitz"]].rename(columns=_WORDS)
        panels[country] = models.assign(observed=observed.get(country))
    looks = LOOKS | {_WORDS["Keyfitz"]: LOOKS["Keyfitz"]}
    return lines(panels, "Year", "Percent urban", looks=looks)


def leads(everywhere: pd.DataFrame, east: pd.DataFrame, rest: pd.DataFrame) -> Figure:
    """A panel per group of countries, from its result of :func:`lead_of`."""
    groups = {"All countries": everywhere, "Former USSR, Eastern Europe": east, "Elsewhere": rest}
    panels = {name: by_period(lead[["gain", "low", "high"]]) for name, lead in groups.items()}
    return intervals(
        panels, "Mean absolute error of one net flow less that of gross flows (points)"
    )
