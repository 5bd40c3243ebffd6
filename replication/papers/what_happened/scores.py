"""How far one model leads another, and how much that lead can be trusted."""

import numpy as np
import pandas as pd

from replication.papers.what_happened import record, regional

DRAWS = 2000
_SUBSETS = {
    "Australia": "country == 'Australia'",
    "Australia without the Northern Territory": (
        "country == 'Australia' and region != 'Northern Territory'"
    ),
    "Australia's six states": "country == 'Australia' and not region.str.endswith('Territory')",
    "New Zealand": "country == 'New Zealand'",
    "New Zealand without the base 2001": "country == 'New Zealand' and base != 2001",
    "New Zealand without 2013": "country == 'New Zealand' and year != 2013",
}


def _lead(
    errors: pd.DataFrame, model: str, over: str, units: "pd.Index[str]", seed: int
) -> pd.DataFrame:
    """The mean lead in each test, with an interval from resampling the rows' `units`."""
    leads = pd.DataFrame({"lead": errors[over].abs() - errors[model].abs()}).assign(unit=units)
    tests, rows = leads.groupby(["origin", "year"]), []
    for _, test in tests:
        lead, unit = test["lead"].to_numpy(), pd.factorize(test["unit"])[0]
        sums, sizes = np.bincount(unit, lead), np.bincount(unit)
        drawn = np.random.default_rng(seed).integers(len(sums), size=(DRAWS, len(sums)))
        low, high = np.percentile(sums[drawn].sum(axis=1) / sizes[drawn].sum(axis=1), [2.5, 97.5])
        rows.append([lead.mean(), low, high, 100 * (lead > 0).mean()])
    return pd.DataFrame(rows, tests.size().index, ["gain", "low", "high", "closer"])


def gain_of_gross_flows(errors: pd.DataFrame, seed: int = 1978) -> pd.DataFrame:
    """Keyfitz's mean absolute error less Rogers's, with a bootstrap interval over countries.

    Neighbouring countries have similar errors, so the wider interval of :func:`lead_of` is safer.

    Parameters
    ----------
    errors
        As :func:`country_errors` gives them, or some of their rows.
    seed
        Seeds the 2,000 resamples of each test.

    Returns
    -------
    pandas.DataFrame
        By origin and year: the `gain` in percentage points, the `low` and `high` ends of its 95%
        percentile interval, and the percent of countries in which Rogers's model is `closer`.
    """
    return _lead(errors, "Rogers", "Keyfitz", errors.index.get_level_values("country"), seed)


def lead_of(errors: pd.DataFrame, model: str, over: str, seed: int = 1978) -> pd.DataFrame:
    """The mean absolute error of the column `over` less that of the column `model`.

    The result has the form of :func:`gain_of_gross_flows`, but its bootstrap draws whole UN
    subregions in place of single countries.
    """
    subregions = record.stored("countries")["subregion"].to_dict()
    return _lead(
        errors, model, over, errors.index.get_level_values("country").map(subregions), seed
    )


def mean_scores() -> pd.DataFrame:
    """The stored scores of Australia and New Zealand, in percent, as means over their tests.

    There is a column per method. The rows are labelled by the `score` and by the `tests` that it
    covers. The mean absolute error is also given without the most influential regions or years.
    """
    errors = record.stored("regional_errors")
    rows = {}
    for name, kept in _SUBSETS.items():
        rows["Mean absolute error", name] = (
            errors.query(kept)["error"].abs().groupby("method").mean()
        )
    for column, score in (("misplaced", "In the wrong region"), ("national", "National error")):
        for country, tests in record.stored("measured_flows").groupby("country"):
            rows[score, str(country)] = tests[column].groupby("method").mean()
    return pd.DataFrame(rows).T[list(regional.METHODS)].rename_axis(["score", "tests"])
