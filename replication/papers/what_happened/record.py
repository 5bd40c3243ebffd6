"""The tables that ``replicate derive`` makes from the raw files, as ``data/`` holds them."""

from functools import cache

import numpy as np
import pandas as pd

from replication.errors import InputError
from replication.papers.what_happened.shares import MODELS, RETURN_RATE
from replication.paths import DATA

FOLDER = DATA / "what_happened"
# Each table's name, and how many of its first columns are labels.
TABLES = {
    "measured_flows": 4,
    "regional_errors": 5,
    "soviet_scores": 1,
    "soviet_errors_1979": 2,
    "soviet_errors_1970": 2,
    "soviet_sectors": 1,
    "soviet_ages": 1,
    "percent_urban": 1,
    "countries": 1,
    "fitted_rates": 2,
    "errors": 3,
}
BASELINES = {"fading_difference": "Fading difference", "averaged_keyfitz": "Keyfitz, averaged"}
# The column of each return rate at which Rogers's model was fitted. The first is Keyfitz's.
RETURN_RATES = {f"return_{i / 200:.3f}": i / 200 for i in range(9)}


@cache
def _read(name: str) -> pd.DataFrame:
    return pd.read_csv(
        FOLDER / f"{name}.csv", index_col=list(range(TABLES[name])), encoding="utf-8"
    )


def stored(name: str) -> pd.DataFrame:
    """A table of ``data/what_happened``, such as ``measured_flows``, with its labels as the index.

    The file ``dictionary.csv`` in that folder gives the meaning and unit of every column.
    """
    if name not in TABLES:
        raise InputError(f"there is no table {name!r}. Choose from {', '.join(TABLES)}.")
    return _read(name).copy()


def observed_percent_urban() -> pd.DataFrame:
    """The UN's percent urban by year (rows), for the former USSR, India and Turkey.

    From World Urbanization Prospects 2018, whose 2020 is a projection. Years that the chapter does
    not use are NaN.
    """
    people = observed_soviet_sectors()
    soviet = 100 * people["urban"] / people.sum(axis=1)
    return soviet.to_frame("USSR").join(stored("percent_urban"))


def observed_soviet_sectors() -> pd.DataFrame:
    """Thousands of urban and rural people in the USSR's 15 successor states, by year.

    From World Urbanization Prospects 2018.
    """
    return stored("soviet_sectors")


def observed_soviet_ages() -> pd.DataFrame:
    """Thousands of people in the USSR's 15 successor states, by age (rows) and year (columns).

    From World Population Prospects 2019, for both sexes. The last group is 70 and over.
    """
    return stored("soviet_ages").rename(columns=int).rename_axis(columns="year")


def _by_model(table: pd.DataFrame, return_rate: float) -> pd.DataFrame:
    """Name the models' columns, and put Rogers's at one return rate."""
    grid = list(RETURN_RATES.values())
    if not grid[0] <= return_rate <= grid[-1]:
        raise InputError(f"the return rate must lie from 0 to {grid[-1]}, not {return_rate}.")
    weights = [np.interp(return_rate, grid, unit) for unit in np.eye(len(grid))]
    rogers = table[list(RETURN_RATES)].to_numpy() @ np.array(weights)
    names = dict(zip(("no_change", "growth_difference", "return_0.000"), MODELS, strict=False))
    return table.filter(list(names)).rename(columns=names).assign(Rogers=rogers)


def country_errors(return_rate: float = RETURN_RATE, *, baselines: bool = False) -> pd.DataFrame:
    """The errors of :func:`hindcast` in every country: projected less observed, in points.

    Parameters
    ----------
    return_rate
        Rogers's urban out-migration rate per year, from 0 to 0.04. The errors are stored in steps
        of 0.005, and interpolated between them.
    baselines
        Add two columns. ``Fading difference`` halves the growth difference every 20 years.
        ``Keyfitz, averaged`` takes the mean of a country's net rate and the median country's.

    Returns
    -------
    pandas.DataFrame
        A column per model. Rows are labelled by `origin` (the last year of the fitted decade),
        the `year` scored, and `country`.
    """
    errors = stored("errors")
    models = _by_model(errors, return_rate)
    return models.assign(**{new: errors[old] for old, new in BASELINES.items() if baselines})


def fitted_rates(return_rate: float = RETURN_RATE) -> pd.DataFrame:
    """The rates per year behind :func:`country_errors`, by `origin` and `country`.

    The columns are the urban less the rural growth rate, Keyfitz's net rural out-migration rate,
    and Rogers's gross one at this return rate.
    """
    return _by_model(stored("fitted_rates"), return_rate)
