"""The results that ``replicate continents`` derives, as ``data/`` holds them."""

from collections.abc import Mapping
from functools import cache

import pandas as pd

from replication.analysis.population import Population
from replication.errors import InputError
from replication.models.net import NetRates, share_of_births
from replication.papers.menashe_oren.rebuild import REFITTED, SECTORS, STEP, settings
from replication.paths import DATA

POPULATION = ["continent", "period", "sex", "sector"]
BY_AGE = [*POPULATION, "age"]
# The file derived_NAME.csv begins with these labels.
LABELS = {
    "sector_rates": BY_AGE,
    "age_shares": BY_AGE,
    "migration_rates": BY_AGE,
    "literal_migration_rates": BY_AGE,
    "unweighted_migration_rates": BY_AGE,
    "gross_rates": ["fit", "at", *BY_AGE],
    "fits": ["fit", "continent", "period"],
    "trials": ["recipe", "age"],
    "transition": ["fit", "standardisation", "continent", "flow", "percent_urban"],
    "censuses": ["continent", "country", "year"],
    "sample": ["continent"],
    "migrants": ["continent", "destination", "sex", "age"],
    "interval_ratios": ["counting", "continent", "interval"],
    "resampled_rates": ["fit", "continent", "sample", "sex", "sector", "direction"],
    "resampled_slopes": ["fit", "continent", "sample"],
    "conclusions": ["claim"],
}
NET_RATES = {
    "calibrated": "migration_rates",
    "literal": "literal_migration_rates",
    "unweighted": "unweighted_migration_rates",
}


def file_name(name: str) -> str:
    """Where a derived table is kept."""
    return f"derived_{name}.csv"


@cache
def _read(name: str) -> pd.DataFrame:
    path = DATA / "menashe_oren" / file_name(name)
    return pd.read_csv(path, index_col=LABELS[name], dtype={"sample": str}).sort_index()


def derived(name: str) -> pd.DataFrame:
    """A copy of one stored table."""
    return _read(name).copy()


def part(table: pd.DataFrame, *labels: str) -> pd.DataFrame:
    """The rows whose first labels are these, without those labels."""
    for label in labels:
        table = pd.DataFrame(table.loc[label])
    return table


def check_fit(fit: str) -> str:
    """`fit`, if it names one."""
    if fit not in NET_RATES:
        raise InputError(f"there is no fit {fit!r}. Choose from {', '.join(NET_RATES)}.")
    return fit


def continent_inputs(
    fit: str = "calibrated", tables: Mapping[str, pd.DataFrame] | None = None
) -> pd.DataFrame:
    """Table A3's columns for all 36 populations, rebuilt from the paper's sources.

    Parameters
    ----------
    fit
        Whose migration rates to take: the ``calibrated`` fit to the authors' census counts, which
        was chosen to match Table A3; the ``literal`` one, which follows the paper's words; or the
        ``unweighted`` one, which follows them but gives large countries no extra weight.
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
    names = ("age_shares", "sector_rates", NET_RATES[check_fit(fit)])
    shares, rates, net = (given[name] if name in given else _read(name) for name in names)
    inputs = shares.set_axis(["population"], axis=1).join(rates).join(net)
    boys = {(s.continent, s.period): s.males_per_100_females for s in settings()}
    own = [share_of_births(boys[c, p], sex) for c, p, sex, _, _ in inputs.index]
    return inputs.assign(birth_share=own)


def gross_rates(fit: str = "calibrated", at: str = "mean") -> pd.DataFrame:
    """Fitted in- and out-migration in Africa and Asia, per person-year of the sector, from age 5.

    `at` is the percent urban at which the model predicts: the ``mean`` of all the continent's
    censuses, as for the matrices, or that of each ``period``'s own.
    """
    return part(derived("gross_rates"), check_fit(fit), at)


def population(continent: str, period: str, sex: str, fit: str = "calibrated") -> Population:
    """The rural and urban people of one sex in Africa or Asia, with their net rates."""
    if continent not in REFITTED:
        raise InputError(f"there are no migration rates for {continent!r}.")
    rows = part(continent_inputs(fit), continent, period, sex)
    people, survival, fertility, migration, own = (
        rows[name].unstack("sector").to_numpy() for name in rows
    )
    return Population(SECTORS, people, NetRates(own * fertility / 1000, survival, migration, STEP))
