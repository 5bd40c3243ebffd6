"""The migration rates of every stored sample of countries, with a column for each sample."""

from collections.abc import Mapping
from functools import cache

import numpy as np
import pandas as pd

from replication.errors import InputError
from replication.models import structure
from replication.models.migration_measures import under_five_rate
from replication.papers.menashe_oren import inputs
from replication.papers.menashe_oren.estimation import stored
from replication.papers.menashe_oren.estimation.stored import POPULATION, part
from replication.papers.menashe_oren.inputs import AGES, REFITTED, STEP

BOOTSTRAP = "bootstrap"
SCHEMES = (BOOTSTRAP, "leave one out")
# The samples' rates are stored as whole numbers per this many person-years.
PER = 1_000_000
_GROSS = [*POPULATION, "direction", "age"]

Tables = Mapping[str, pd.DataFrame]


def gross_rates(
    fit: str = "calibrated", scheme: str = BOOTSTRAP, at: str = "mean", tables: Tables | None = None
) -> pd.DataFrame:
    """Migrants per person-year, by continent, period, sex, sector, direction and age from five.

    The columns are the ``bootstrap``'s draws, numbered from "1". With the `scheme`
    ``leave one out`` they are the countries left out, and the other continent keeps all of its own.
    `at` is as in :func:`stored.gross_rates`, and `tables` replace the stored ones.
    """
    if scheme not in SCHEMES:
        raise InputError(f"there is no scheme {scheme!r}. Choose from {', '.join(SCHEMES)}.")
    stored.check_fit(fit)
    return _gross(fit, scheme, at, tables) if tables else _stored_gross(fit, scheme, at).copy()


@cache
def _stored_gross(fit: str, scheme: str, at: str) -> pd.DataFrame:
    names = ("resampled_rates", "resampled_slopes", "gross_rates")
    return _gross(fit, scheme, at, {name: stored.derived(name) for name in names})


def _gross(fit: str, scheme: str, at: str, tables: Tables) -> pd.DataFrame:
    whole = part(tables["gross_rates"], fit, at)
    whole = whole.rename(columns=lambda name: name.removesuffix("_migration_rate"))
    estimate = pd.Series(whole.rename_axis(columns="direction").stack()).swaplevel().sort_index()
    columns = {}
    for continent in REFITTED:
        slopes = part(tables["resampled_slopes"], fit, continent)
        first = part(tables["resampled_rates"], fit, continent)
        flows = first.droplevel("sample").index.unique()
        rates = first.to_numpy().reshape(len(slopes), len(flows), -1) / PER
        linear, square = (
            slopes[[f"{sector}_{way}_{term}" for _, sector, way in flows]].to_numpy()
            for term in ("linear", "square")
        )
        mean, periods = slopes[["percent_urban"]].to_numpy() / 100, []
        for period in estimate[continent].index.unique("period"):
            share = mean if at == "mean" else slopes[[f"percent_urban_{period}"]].to_numpy() / 100
            change = linear * (share - mean) + square * (share**2 - mean**2)
            change += slopes.reindex(columns=[f"period_{period}"], fill_value=0).to_numpy()
            periods.append((rates * np.exp(change)[..., None]).reshape(len(slopes), -1))
        own = pd.DataFrame(np.hstack(periods).T, estimate[continent].index, slopes.index)
        columns[continent] = own.loc[:, own.columns.str.isdigit() == (scheme == BOOTSTRAP)]
    found: pd.DataFrame = pd.concat(columns).rename_axis(_GROSS)
    if scheme == BOOTSTRAP:
        return found[sorted(found.columns, key=int)]
    return found.mask(found.isna(), estimate, axis=0)


def net_rates(
    fit: str = "calibrated", scheme: str = BOOTSTRAP, tables: Tables | None = None
) -> pd.DataFrame:
    """Net migrants per person-year, by continent, period, sex, sector and age, and by sample."""
    gross = gross_rates(fit, scheme, tables=tables)
    inward, outward = (pd.DataFrame(gross.xs(way, level="direction")) for way in ("in", "out"))
    people = tables["age_shares"] if tables else stored.derived("age_shares")
    return with_children(inward - outward, people["percent_of_continent"])


def with_children(net: pd.DataFrame, people: "pd.Series[float]") -> pd.DataFrame:
    """Columns of net rates from age five, with ages 0–4 added by the paper's equation 1.

    Each sex gets one half of the children who move, as Table A3 has it.
    """
    net = net.sort_index()
    populations = net.droplevel("age").index.unique()
    rates = dict(zip(populations, np.split(net.to_numpy(), len(populations)), strict=True))
    by_age = people.unstack("age")
    counts, found = dict(zip(by_age.index, by_age.to_numpy(), strict=True)), []
    for continent, period, sex, sector in populations:
        women = np.add(*(counts[continent, period, "female", one] for one in ("rural", "urban")))
        mothers = STEP * women[1:, None] * rates[continent, period, "female", sector]
        fertility = inputs.national(inputs.setting(continent, period), "female")[1]
        births, children = structure.composition(fertility), counts[continent, period, sex, sector]
        youngest = [under_five_rate(column, births[1:], 0.5, children[0]) for column in mothers.T]
        found += [youngest, rates[continent, period, sex, sector]]
    labels = [(*population, age) for population in populations for age in AGES]
    index = pd.MultiIndex.from_tuples(labels, names=stored.BY_AGE)
    return pd.DataFrame(np.vstack(found), index, net.columns)
