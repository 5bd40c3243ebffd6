"""Everything that needs other people's files: the tables that ``data/`` stores as derived."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from replication.errors import InputError
from replication.io.urpas import read_urpas
from replication.io.wup import read_percent_urban
from replication.papers.data import data_rows
from replication.papers.menashe_oren import inputs
from replication.papers.menashe_oren.estimation import bootstrap, refit, resampled, uncertainty
from replication.papers.menashe_oren.estimation.counts import CENSUS, read_counts
from replication.papers.menashe_oren.estimation.stored import (
    BY_AGE,
    LABELS,
    NET_RATES,
    file_name,
    part,
)
from replication.papers.menashe_oren.inputs import AGES, EXAMPLE, SECTORS, SEXES, settings

Tables = dict[str, pd.DataFrame]
Fits = dict[tuple[str, str], refit.Fit]

# The year of the paper's Table 1.
_SAMPLE_YEAR = 2015
# What the UN publishes is stored only as shares, and only as finely as the figures need.
_FORMATS = {"age_shares": "%.3f", "censuses": "%.1f", "sector_rates": "%.10g"}


def from_raw(raw: Path) -> dict[str, bytes]:
    """Every derived table by file name, from a folder that holds the three raw files."""
    people = read_people(raw / "URPAS_2014_ALL.xlsx")
    census, wup = raw / "census_migration_africa_asia.csv", raw / "WUP2018-F02-Proportion_Urban.xls"
    return as_files(everything(people, census, wup))


def everything(people: "pd.Series[float]", census: Path, wup: Path) -> Tables:
    """Every derived table by name."""
    tables = from_people(people) | _from_censuses(people, census, wup)
    return tables | {"conclusions": uncertainty.judge_samples(tables)}


def as_files(tables: Tables) -> dict[str, bytes]:
    """The content of each table's file, by its name."""
    return {file_name(name): _as_csv(name, table) for name, table in tables.items()}


def _as_csv(name: str, table: pd.DataFrame) -> bytes:
    return table.to_csv(float_format=_FORMATS.get(name, "%.6g"), lineterminator="\n").encode()


def _labelled(tables: Tables) -> Tables:
    return {name: table.rename_axis(LABELS[name]).sort_index() for name, table in tables.items()}


def read_people(workbook: Path) -> "pd.Series[float]":
    """The UN's populations in thousands, by continent, period, sex, sector and age."""
    wanted = {
        (s.continent, s.period, sex, sector): (s.continent, s.urpas_year, sex, sector)
        for s in settings()
        for sex in SEXES
        for sector in SECTORS
    }
    found = read_urpas(workbook, wanted.values())
    people = pd.concat({key: pd.Series(found[row], AGES) for key, row in wanted.items()})
    return people.rename_axis(BY_AGE)


def from_people(people: "pd.Series[float]") -> Tables:
    """The sectors' survival and fertility, and the observed structures."""
    sizes = people.unstack("sector")
    total = sizes.sum(axis=1)
    un = inputs.national_rates().assign(population=total, urban_share=sizes["urban"] / total)
    rates = inputs.by_sector(un, inputs.table_a2())[["survival_ratio", "fertility_per_1000"]]
    percent = 100 * people / people.groupby(["continent", "period"]).transform("sum")
    shares = percent.to_frame("percent_of_continent")
    return _labelled({"sector_rates": rates, "age_shares": shares})


def _from_censuses(people: "pd.Series[float]", census: Path, wup: Path) -> Tables:
    """Our migration rates, and all else that the census counts give."""
    counts, urban = read_counts(census), _percent_urban(wup)

    def interpolated(country: str, year: int) -> float:
        return float(np.interp(year, urban.columns, urban.xs(country, level=1).iloc[0]))

    listed = inputs.censuses()
    every = pd.concat([listed, counts[listed.columns]]).drop_duplicates()
    every["percent_urban"] = list(map(interpolated, every["country"], every["year"]))
    counts = counts.merge(every)
    continents = {str(name): rows for name, rows in counts.groupby("continent")}
    fits = {
        (name, continent): refit.fit(rows, recipe)
        for name, recipe in refit.FITS.items()
        for continent, rows in continents.items()
    }
    gross = _gross(fits)
    sample = urban[_SAMPLE_YEAR].groupby("continent").agg(["mean", "std"])
    return _labelled(
        {
            **bootstrap.tables(fits),
            **{NET_RATES[name]: _net(part(gross, name, "mean"), people) for name in refit.FITS},
            "gross_rates": gross,
            "fits": _mean_percent_urban(fits),
            "trials": _trials(continents[EXAMPLE[0]], fits),
            "transition": _transition(continents, fits),
            "censuses": _censuses(every, counts, fits),
            "sample": sample.add_suffix("_percent_urban"),
            "migrants": _migrants(counts),
            "interval_ratios": _interval_ratios(continents),
        }
    )


def _percent_urban(wup: Path) -> pd.DataFrame:
    """Table A1's countries, by continent and name (rows) and year (columns)."""
    table, listed = (
        read_percent_urban(wup).droplevel("name"),
        data_rows("menashe_oren/table_a1.csv"),
    )
    for row in listed:
        if int(row["un_code"]) not in table.index:
            raise InputError(f"{wup}: there is no row for {row['country']}. Give the whole file.")
    if missing := sorted(set(range(1960, _SAMPLE_YEAR + 1, 5)) - set(table.columns)):
        raise InputError(f"{wup}: there is no column {missing[0]}. Give the whole file.")
    names = pd.MultiIndex.from_frame(pd.DataFrame(listed)[["continent", "country"]])
    return table.loc[[int(row["un_code"]) for row in listed]].set_axis(names)


def _gross(fits: Fits) -> pd.DataFrame:
    rates = {
        (name, at, continent, period): fit.rates(period, fit.mean_percent_urban(which))
        for (name, continent), fit in fits.items()
        for period in fit.periods
        for at, which in (("mean", None), ("period", period))
    }
    return pd.concat(rates).add_suffix("_migration_rate").rename_axis(columns=None).sort_index()


def _net(gross: pd.DataFrame, people: "pd.Series[float]") -> pd.DataFrame:
    net = (gross["in_migration_rate"] - gross["out_migration_rate"]).rename_axis(BY_AGE)
    return resampled.with_children(net.to_frame("net_migration_rate"), people)


def _mean_percent_urban(fits: Fits) -> pd.DataFrame:
    """Where each model predicts."""
    means = {
        (name, continent, period or "all"): fit.mean_percent_urban(period)
        for (name, continent), fit in fits.items()
        for period in (None, *fit.periods)
    }
    return pd.Series(means).to_frame("percent_urban")


def _trials(counts: pd.DataFrame, fits: Fits) -> pd.DataFrame:
    """Table A3's net rates under each recipe."""
    continent, period, sex, sector = EXAMPLE
    found = {}
    for name, recipe in refit.TRIALS.items():
        fit = fits.get((name, continent)) or refit.fit(counts, recipe)
        rates = part(fit.rates(period, fit.mean_percent_urban()), sex, sector)
        found[name] = rates["in"] - rates["out"]
    return pd.DataFrame({"net_migration_rate": pd.concat(found)})


def _transition(continents: Tables, fits: Fits) -> pd.DataFrame:
    """Figures 3 and A4: urban rates over the range of the censuses that each model has seen."""
    found = {}
    for (name, continent), flat in fits.items():
        counts, recipe = continents[continent], refit.FITS[name]
        own = replace(recipe, factors=dict(1 / refit.interval_ratios(counts)))
        variants = {"flat": flat, "by continent": refit.fit(counts, own)}
        # Half of Africa's six such censuses are from Mauritius, so the paper sets them aside.
        if continent != "Africa":
            variants["five-year only"] = refit.fit(counts[counts["interval"] == 5], recipe)
        for variant, fit in variants.items():
            low, high = fit.censuses["percent_urban"].agg(["min", "max"])
            curve = {u: fit.urban_rates(u) for u in range(0, 101, 2) if low <= u <= high}
            found[name, variant, continent] = pd.concat(curve).swaplevel()
    return pd.concat(found)


def _censuses(every: pd.DataFrame, counts: pd.DataFrame, fits: Fits) -> pd.DataFrame:
    """Each census's percent urban and, if it was fitted, what it contributes to each fit."""
    table, by_census = every.set_index(CENSUS), counts.groupby(CENSUS)
    table["interval"] = by_census["interval"].first().astype("Int64")
    moves = counts.drop_duplicates([*CENSUS, "sex", "age", "destination"])
    to = moves.pivot_table("migrants", CENSUS, "destination", "sum")
    table["percent_to_rural"] = 100 * to["rural"] / to.sum(axis=1)
    for name in refit.FITS:
        used = [fit for (recipe, _), fit in fits.items() if recipe == name]
        own = [f.censuses[["weight"]].assign(exposure=f.exposure.sum(axis=(1, 2))) for f in used]
        for column, percent in pd.concat(100 * one / one.sum() for one in own).items():
            table[f"{name}_{column}_percent"] = percent
    return table.reset_index().set_index(LABELS["censuses"])


def _migrants(counts: pd.DataFrame) -> pd.DataFrame:
    """Figures A6 and A7: all censuses' migrants, standardised as the paper says, and pooled."""
    moves = counts.drop_duplicates([*CENSUS, "sex", "age", "destination"])
    # As in the paper, only Africa's children under five count: only it has one-year questions.
    moves = moves[(moves["age"] > 0) | (moves["continent"] == "Africa")]
    standard = moves["migrants"] * moves["interval"].map(refit.PRINTED_FACTORS)
    pooled = standard.groupby([moves[name] for name in LABELS["migrants"]]).sum()
    return (100 * pooled / pooled.groupby("continent").transform("sum")).to_frame("percent")


def _interval_ratios(continents: Tables) -> pd.DataFrame:
    found = {
        (counting, continent): refit.interval_ratios(rows).drop(5)
        for continent, counts in continents.items()
        for counting, rows in {
            "all ages": counts,
            "without blank counts": counts.dropna(),
            "ages 5 and over": counts[counts["age"] > 0],
        }.items()
    }
    return pd.concat(found).to_frame("ratio")
