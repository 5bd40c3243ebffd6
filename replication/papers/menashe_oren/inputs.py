"""What the stable populations are made from: the paper's tables, UN figures and our estimates."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pandas as pd

from replication.analysis.population import Population
from replication.errors import InputError, Notice
from replication.models import sectors
from replication.models.blocks import Array
from replication.models.net import NetRates, share_of_births
from replication.papers.data import data_rows, example
from replication.papers.menashe_oren.estimation.migration import Migration, refitted_migration
from replication.papers.menashe_oren.estimation.stored import (
    BY_AGE,
    LABELS,
    NET_RATES,
    check_fit,
    derived,
    part,
)

SECTORS = ("rural", "urban")
SEXES = ("female", "male")
CONTINENTS = ("Africa", "Asia", "LAC")
# The authors published no census counts for Latin America and the Caribbean.
REFITTED = CONTINENTS[:2]
PERIODS = ("1970-1984", "1985-1999", "2000-2014")
# Table A3's population.
EXAMPLE = ("Asia", PERIODS[0], "female", "rural")
AGES = np.arange(0, 85, 5)
STEP = 5
CHILDBEARING = (AGES >= 15) & (AGES < 50)
STOPPING_TOLERANCE = 0.001
COLUMNS = ["population", "survival_ratio", "fertility_per_1000", "birth_share"]
_GAPS = ["tfr", "child_mortality_per_1000", "adult_mortality_per_1000"]


def dashed(label: object) -> str:
    """A label with an en dash for its hyphen, as in 1970–1984."""
    return str(label).replace("-", "–")


@dataclass(frozen=True)
class Setting:
    """A continent in one period."""

    continent: str
    period: str
    wpp_year: int
    urpas_year: int
    males_per_100_females: float

    @property
    def name(self) -> str:
        """For example ``Asia, 1970–1984``."""
        return f"{self.continent}, {dashed(self.period)}"

    @property
    def years(self) -> range:
        """The years of the period."""
        first, last = map(int, self.period.split("-"))
        return range(first, last + 1)


@cache
def settings() -> tuple[Setting, ...]:
    """Three continents in three periods."""
    rows = (list(row.values()) for row in data_rows("menashe_oren/periods.csv"))
    return tuple(Setting(c, p, int(w), int(u), float(s)) for c, p, w, u, s in rows)


def setting(continent: str, period: str) -> Setting:
    """One continent in one period."""
    return next(s for s in settings() if (s.continent, s.period) == (continent, period))


def censuses() -> pd.DataFrame:
    """Table A1: the continent, country and year of each census."""
    rows = [
        (row["continent"], row["country"], int(year))
        for row in data_rows("menashe_oren/table_a1.csv")
        for year in row["census_years"].split()
    ]
    return pd.DataFrame(rows, columns=["continent", "country", "year"])


def table_a2() -> pd.DataFrame:
    """Table A2: the surveys' rural and urban fertility and mortality, by continent and sector.

    `tfr` is in births per woman. Child mortality is the deaths before age 15 per 1,000 births, and
    adult mortality the deaths before 60 per 1,000 who reach 15.
    """
    rows = pd.DataFrame(data_rows("menashe_oren/table_a2.csv"))
    return rows.set_index(["continent", "sector"]).astype(float)


def girls() -> float:
    """The girls' share of births in Table A3's continent and period."""
    return share_of_births(setting(*EXAMPLE[:2]).males_per_100_females, "female")


@cache
def table_a3() -> Population:
    """Table A3's population: the rural women of Asia in 1970–1984, in thousands, with migration."""
    with warnings.catch_warnings():
        # The notice is about the survival of newborns, which the chapter explains itself.
        warnings.simplefilter("ignore", Notice)
        return example("rural_asia", birth_share=girls())


def input_table(women: Population) -> pd.DataFrame:
    """A population like :func:`table_a3`'s, in the layout of Table A3.

    Fertility counts births of both sexes per 1,000 women a year, at Table A3's sex ratio at birth.
    Net migration is per woman a year.
    """
    rates = getattr(women, "rates", None)
    if not isinstance(rates, NetRates):
        raise InputError("this needs a population with net migration rates, like table_a3().")
    if women.counts.shape != (len(AGES), 1) or rates.step != STEP:
        raise InputError("this needs one region with the ages 0, 5, … 80, like table_a3().")
    columns = {
        "Population": women.counts,
        "Survival ratio": rates.survival,
        "Fertility rate": 1000 * rates.fertility / girls(),
        "Net migration rate": rates.migration,
    }
    by_age = {name: values[:, 0] for name, values in columns.items()}
    return pd.DataFrame(by_age, pd.Index(AGES, name="Age"))


def _wpp(file: str, age: str, value: str, setting: Setting, sex: str) -> dict[str, float]:
    """One column of a UN file, by its labels of age."""
    return {
        row[age]: float(row[value])
        for row in data_rows(f"menashe_oren/wpp2022_{file}.csv")
        if (row["continent"], int(row["year"]), row.get("sex", sex))
        == (setting.continent, setting.wpp_year, sex)
    }


def _survival(setting: Setting, sex: str) -> dict[str, float]:
    return _wpp("survival_ratios", "from_age", "survival_ratio", setting, sex)


@cache
def national(setting: Setting, sex: str) -> tuple[Array, Array]:
    """The UN's survival ratios, and fertility per 1,000, by age. Nobody survives within 80+."""
    survival, fertility = (
        np.array([found.get(str(age), 0) for age in AGES])
        for found in (_survival(setting, sex), _wpp("asfr", "age", "asfr_per_1000", setting, sex))
    )
    return survival * (AGES < 80), fertility * CHILDBEARING


@cache
def national_rates() -> pd.DataFrame:
    """The columns of :func:`un_estimates` that come from *World Population Prospects*."""
    tables = {}
    for s in settings():
        for sex in SEXES:
            survival, fertility = national(s, sex)
            columns = {
                "survival_ratio": survival,
                "fertility_per_1000": fertility if sex == "female" else np.nan,
                "birth_share": share_of_births(s.males_per_100_females, sex),
            }
            tables[s.continent, s.period, sex] = pd.DataFrame(columns, AGES)
    return pd.concat(tables, names=["continent", "period", "sex", "age"])


def newborn_factor(setting: Setting, sex: str) -> float:
    """The UN's survival from birth into ages 0–4, over the ratio that the authors use for it."""
    survival = _survival(setting, sex)
    return survival["birth"] / survival["0"]


def relative_gaps(gaps: pd.DataFrame, continent: str) -> Array:
    """Equation 2, for a continent's fertility, child mortality and adult mortality."""
    rows = [(continent, sector) for sector in SECTORS]
    if not set(rows) <= set(gaps.index) or not set(_GAPS) <= set(gaps.columns):
        raise InputError(
            f"`gaps` needs a rural and an urban row for {continent}, and the columns of table_a2()."
        )
    rural, urban = gaps.reindex(rows)[_GAPS].to_numpy()
    return sectors.adjustment(rural, urban)


def by_sector(un: pd.DataFrame, gaps: pd.DataFrame) -> pd.DataFrame:
    """Equations 2 to 4: each sector's people and rates. Men get the women's fertility."""
    groups = dict(list(un.sort_index().groupby(["continent", "period", "sex"])))
    relative = {name: relative_gaps(gaps, name) for name in un.index.unique("continent")}
    labels, rows = [], []
    for (continent, period, sex), own in groups.items():
        women = groups.get((continent, period, "female"))
        if women is None or list(own.index.get_level_values("age")) != list(AGES):
            raise InputError(
                f"`un` needs women, and the ages 0, 5, … 80, in {continent}, {period}."
            )
        tfr, child, adult = relative[continent]
        share = own["urban_share"].to_numpy()
        people = own["population"].to_numpy() * [1 - share, share]
        survival = _split(own, "survival_ratio", np.where(AGES < 15, child, adult))
        fertility = _split(women, "fertility_per_1000", tfr)
        for i, sector in enumerate(SECTORS):
            labels += [(continent, period, sex, sector, age) for age in AGES]
            rows.append(np.column_stack([people[i], survival[i], fertility[i], own["birth_share"]]))
    return pd.DataFrame(np.vstack(rows), pd.MultiIndex.from_tuples(labels, names=BY_AGE), COLUMNS)


def _split(rows: pd.DataFrame, name: str, gap: Array) -> Array:
    """One column's rural and then its urban values. A rate of zero stays zero."""
    rate = rows[name].to_numpy()
    return np.where(rate == 0, 0, sectors.split(rate, gap, rows["urban_share"].to_numpy()))


def un_estimates() -> pd.DataFrame:
    """The UN's figures for each whole continent, before equations 2 to 4 split them by sector.

    Returns
    -------
    pandas.DataFrame
        A row per continent, period, sex and age. `population` is in percent of the continent's
        people, and `urban_share` is the part of them that is urban, from 0 to 1. The other columns
        are those of :func:`continent_inputs`. Only women's rows have `fertility_per_1000`.
    """
    return _un_estimates().copy()


@cache
def _un_estimates() -> pd.DataFrame:
    people = derived("age_shares")["percent_of_continent"].unstack("sector")
    split = derived("sector_rates")["survival_ratio"].unstack("sector")
    rates = national_rates().loc[people.index]
    # The stored age shares have three decimals, which is too few for Table A3's six. The stored
    # survival ratios were made from the exact urban shares, and give them back, except at 80+.
    total, survival = people.sum(axis=1), rates["survival_ratio"].to_numpy()
    with np.errstate(invalid="ignore"):
        exact = sectors.implied_urban_share(survival, *(split[s].to_numpy() for s in SECTORS))
    urban = np.where(survival > 0, exact, people["urban"] / total)
    return pd.DataFrame({"population": total, "urban_share": urban}).join(rates)


def continent_inputs(
    fit: str = "calibrated", tables: Mapping[str, pd.DataFrame] | None = None
) -> pd.DataFrame:
    """Table A3's columns for all 36 populations, rebuilt from the paper's sources.

    Parameters
    ----------
    fit
        Which fit to the authors' census counts gives the migration. The ``calibrated`` fit weights
        each census by the inverse of its size, as their earlier program does, and multiplies the
        2.5-year counts by 0.394, which matches Table A3. The other fits take the paper's factor of
        one half. The ``untuned`` one keeps the inverse weights, the ``literal`` one weights by size
        itself, and the ``unweighted`` one has no weights.
    tables
        Tables to use in place of the stored ones, such as ``{"migration_rates": mine}`` for the
        file ``derived_migration_rates.csv``.

    Returns
    -------
    pandas.DataFrame
        A row per continent, period, sex, sector and age. `population` is in percent of the
        continent's people, `survival_ratio` leads into the next age group, `fertility_per_1000`
        counts births of both sexes a year, and `birth_share` is this sex's part of them.
        `net_migration_rate` is per person a year, and NaN for Latin America (``LAC``).
    """
    given = tables or {}
    if unknown := sorted(set(given) - set(LABELS)):
        raise InputError(f"there is no table {unknown[0]!r}. Choose from {', '.join(LABELS)}.")
    names = ("age_shares", "sector_rates", NET_RATES[check_fit(fit)])
    shares, rates, net = (given[name] if name in given else derived(name) for name in names)
    inputs = shares.set_axis(["population"], axis=1).join(rates).join(net)
    return inputs.join(national_rates()["birth_share"]).reorder_levels(BY_AGE)


def population(continent: str, period: str, sex: str, fit: str = "calibrated") -> Population:
    """The rural and urban people of one sex in Africa or Asia, with their net rates."""
    if continent not in REFITTED:
        raise InputError(f"there are no migration rates for {continent!r}.")
    rows = part(continent_inputs(fit), continent, period, sex)
    people, survival, fertility, migration, own = (
        rows[name].unstack("sector").to_numpy() for name in rows
    )
    return Population(SECTORS, people, NetRates(own * fertility / 1000, survival, migration, STEP))


@dataclass(frozen=True, eq=False)
class Inputs:
    """Everything that the paper's claims depend on, for ``Paper(inputs=...)``.

    Attributes
    ----------
    un
        A table like that of :func:`un_estimates`.
    gaps
        A table like that of :func:`table_a2`.
    net_rates
        Net migrants per person a year, like that column of :func:`continent_inputs`.
    table_a3
        A table like that of :func:`input_table`.
    migration
        The other results of the fit to the censuses, from :func:`refitted_migration`.
    tolerance
        When a run stops, as in :func:`stable_states`.
    """

    un: pd.DataFrame
    gaps: pd.DataFrame
    net_rates: "pd.Series[float]"
    table_a3: pd.DataFrame
    migration: Migration
    tolerance: float = STOPPING_TOLERANCE

    @cached_property
    def populations(self) -> pd.DataFrame:
        """The populations by sector, in the layout of :func:`continent_inputs`."""
        return by_sector(self.un, self.gaps).assign(net_migration_rate=self.net_rates)


@cache
def printed() -> Inputs:
    """The paper's own inputs, with our re-estimated migration rates."""
    net_rates = continent_inputs()["net_migration_rate"]
    return Inputs(
        un_estimates(), table_a2(), net_rates, input_table(table_a3()), refitted_migration()
    )
