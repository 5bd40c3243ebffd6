"""The results that ``replicate continents`` derives, as ``data/`` holds them."""

from functools import cache

import pandas as pd

from replication.errors import InputError
from replication.paths import DATA

POPULATION = ["continent", "period", "sex", "sector"]
BY_AGE = [*POPULATION, "age"]
# The table of each fit's net rates.
NET_RATES = {
    "calibrated": "migration_rates",
    "untuned": "untuned_migration_rates",
    "literal": "literal_migration_rates",
    "unweighted": "unweighted_migration_rates",
}
# The file derived_NAME.csv begins with these labels.
LABELS = {
    "sector_rates": BY_AGE,
    "age_shares": BY_AGE,
    **dict.fromkeys(NET_RATES.values(), BY_AGE),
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


def gross_rates(fit: str = "calibrated", at: str = "mean") -> pd.DataFrame:
    """Fitted in- and out-migration in Africa and Asia, per person-year of the sector, from age 5.

    `at` is the percent urban at which the model predicts: the ``mean`` of all the continent's
    censuses, as for the matrices, or that of each ``period``'s own.
    """
    return part(derived("gross_rates"), check_fit(fit), at)
