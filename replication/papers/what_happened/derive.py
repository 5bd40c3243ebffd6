"""Derive the chapter's stored tables from the raw files."""

from pathlib import Path

import numpy as np
import pandas as pd

from replication.errors import InputError
from replication.io import soviet_census, wpp, wup
from replication.models.blocks import Array
from replication.papers.data import example
from replication.papers.what_happened import record, regional, shares, soviet
from replication.papers.what_happened.shares import DECADE

WUP = ("WUP2018-F02-Proportion_Urban.xls", "WUP2018-F03-Urban_Population.xls")
WPP = ("wpp2019_popF.txt", "wpp2019_popM.txt")

# The UN's codes of the USSR's 15 successor states.
SUCCESSORS = [31, 51, 112, 233, 268, 398, 417, 428, 440, 498, 643, 762, 795, 804, 860]
# Albania, Bulgaria, Czechia, Hungary, Poland, Romania, Slovakia, and Yugoslavia's successors.
EASTERN_EUROPE = [8, 100, 203, 348, 616, 642, 703, 70, 191, 499, 688, 705, 807]
# The published figures that the chapter cites: a country's code, and the years.
CITED = {"India": (356, range(1970, 2021, 10)), "Turkey": (792, range(2000, 2011, 5))}

YEARS = range(1950, 2021, 5)
ORIGINS, HORIZONS = (1960, 1970, 1980, 1990), (30, 40, 50)
FEWEST_THOUSANDS, MOST_URBAN = 1000, 0.99
OPEN_AGE, SOVIET_YEARS = 70, range(1970, 2001, 5)

# By name, each table and the decimals to which it is stored.
Tables = dict[str, tuple[pd.DataFrame, int]]


def from_raw(raw: Path) -> dict[str, bytes]:
    """Every derived table by its file's name, from the folder of raw files."""
    tables = _united_nations(raw / WUP[0], raw / WUP[1], _soviet_ages(raw))
    return _files(tables | _measured_flows(raw) | _soviet_censuses(raw))


def from_united_nations(percent_file: Path, urban_file: Path, ages_file: Path) -> dict[str, bytes]:
    """The tables that come from WUP's files F02 and F03, and from a long table of WPP's ages."""
    ages = wpp.read_people_by_age(ages_file, "former USSR", SOVIET_YEARS)
    return _files(_united_nations(percent_file, urban_file, ages))


def _files(tables: Tables) -> dict[str, bytes]:
    return {
        f"{name}.csv": table.to_csv(
            float_format=f"{{:z.{digits}f}}".format, lineterminator="\n"
        ).encode()
        for name, (table, digits) in tables.items()
    }


def _soviet_ages(raw: Path) -> pd.DataFrame:
    women, men = (wpp.read_countries_by_age(raw / name, SUCCESSORS, SOVIET_YEARS) for name in WPP)
    return women + men


def _measured_flows(raw: Path) -> Tables:
    tests = {name: regional.tests(each) for name, each in regional.read_censuses(raw).items()}
    scores, errors = (
        pd.concat({name: pair[i] for name, pair in tests.items()}, names=["country"])
        for i in range(2)
    )
    return {"measured_flows": (scores, 4), "regional_errors": (errors, 3)}


def _soviet_censuses(raw: Path) -> Tables:
    def thousands(year: int) -> Array:
        files = (raw / f"census{year}_{sector}.txt" for sector in soviet.SECTORS)
        return np.column_stack([soviet_census.read_single_ages(file) / 1000 for file in files])

    ussr = example("ussr", open_age="rogers")
    runs = soviet.soviet_projections(ussr, 10)
    runs["biregional, pooled rule"] = example("ussr", open_age="pooled").project(10)
    scores, errors = soviet.census_scores(runs, thousands(1979))
    return {
        "soviet_scores": (scores, 3),
        "soviet_errors_1979": (errors, 2),
        "soviet_errors_1970": (soviet.input_errors(ussr, thousands(1970)), 1),
    }


def _by_code(table: pd.DataFrame, path: Path, codes: list[int]) -> pd.DataFrame:
    """The years that we use, in which these countries must all have urban people."""
    table = table.droplevel("name").reindex(index=codes, columns=YEARS)
    if len(lacking := np.argwhere(~(table.to_numpy() > 0))):
        row, column = lacking[0]
        raise InputError(
            f"{path}: the country with the code {codes[row]} has no urban people in "
            f"{YEARS[column]}. Give the UN's file as it was published."
        )
    return table


def _scores(
    urban: pd.DataFrame, people: pd.DataFrame, names: dict[int, str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Fitted rates and errors. Countries are chosen by nothing that came after the base year."""
    rates, errors = {}, {}
    for origin in ORIGINS:
        decade = urban[[origin - DECADE, origin]]
        chosen = (people[origin] >= FEWEST_THOUSANDS) & (decade < MOST_URBAN).all(axis=1)
        fits = {
            code: shares.fit(first, second, record.RETURN_RATES.values())
            for code, first, second in decade[chosen].itertuples()
        }
        median = float(np.median([flows[0][0] for _, flows in fits.values()]))
        for code, (difference, flows) in fits.items():
            share = urban.loc[code].to_dict()
            rates[origin, names[code]] = [difference, *(leaving for leaving, _ in flows)]
            for years in (years for years in HORIZONS if origin + years in YEARS):
                projected = [
                    *shares.projections(share[origin], difference, flows, years),
                    shares.by_difference(share[origin], difference, years, fading=True),
                    shares.share_after(share[origin], (flows[0][0] + median) / 2, 0, years),
                ]
                miss = np.array(projected) - share[origin + years]
                errors[origin, origin + years, names[code]] = 100 * miss
    columns = ["growth_difference", *record.RETURN_RATES]
    models = ["no_change", *columns, *record.BASELINES]
    return (
        pd.DataFrame(rates, columns).T.rename_axis(["origin", "country"]),
        pd.DataFrame(errors, models).T.rename_axis(["origin", "year", "country"]),
    )


def _countries(percent: pd.DataFrame, subregions: dict[int, str]) -> pd.DataFrame:
    """Each country's groups, and how much its growth difference changed in 1980."""
    odds = percent / (100 - percent)
    columns = {
        "subregion": percent.index.map(subregions),
        "eastern": percent.index.isin(SUCCESSORS + EASTERN_EUROPE).astype(int),
        "change_in_1980": np.log(odds[1985] * odds[1975] / odds[1980] ** 2) / 5,
    }
    return pd.DataFrame(columns, percent.index)


def _united_nations(percent_file: Path, urban_file: Path, ages: pd.DataFrame) -> Tables:
    published = wup.read_percent_urban(percent_file)
    percent, urban = wup.countries(published), wup.countries(wup.read_urban_population(urban_file))

    # Some small areas have no towns at all, and so no population that these files could give.
    names = dict(percent.index[(percent > 0).all(axis=1)].tolist())
    codes = sorted({*names, *SUCCESSORS, *(code for code, _ in CITED.values())})
    percent, urban = _by_code(percent, percent_file, codes), _by_code(urban, urban_file, codes)
    people = 100 * urban / percent

    sums = {"urban": urban.loc[SUCCESSORS].sum(), "rural": (people - urban).loc[SUCCESSORS].sum()}
    cited = {name: percent.loc[code][list(years)] for name, (code, years) in CITED.items()}
    rates, errors = _scores(percent / 100, people, names)
    scored = percent[percent.index.map(names).isin(rates.index.unique("country"))]
    countries = _countries(scored, wup.subregions(published)).rename(names).rename_axis("country")
    tables = {
        "percent_urban": (pd.DataFrame(cited).rename_axis("year"), 3),
        "soviet_sectors": (pd.DataFrame(sums).loc[1970:].rename_axis("year"), 1),
        "soviet_ages": (ages.groupby(np.minimum(ages.index, OPEN_AGE)).sum(), 1),
        "countries": (countries, 5),
        "fitted_rates": (rates, 5),
        "errors": (errors, 3),
    }
    return {name: (table.sort_index(), digits) for name, (table, digits) in tables.items()}
