"""How far one model leads another, and how much that lead can be trusted."""

import numpy as np
import pandas as pd

from replication.papers.what_happened import record, regional

DRAWS = 2000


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


def without_one_group(errors: pd.DataFrame) -> pd.DataFrame:
    """One country's mean absolute errors by method, each time without the group that matters most.

    `errors` has the regions' errors by `base`, `year`, `method` and `region`. For each of region,
    base and year, we drop the one whose absence leaves gross flows the smallest lead over the
    better of the two net methods. The rows are labelled by that kind and by what was dropped.
    """
    misses, rows = errors["error"].abs().unstack("method")[list(regional.METHODS)], {}
    for kind in ("region", "base", "year"):
        groups = misses.groupby(kind)
        rest = (misses.sum() - groups.sum()).div(len(misses) - groups.size(), axis=0)
        least = int((rest[["net rates", "net numbers"]].min(axis=1) - rest["gross"]).argmin())
        rows[kind, rest.index[least]] = rest.iloc[least]
    return pd.DataFrame(rows).T.rename_axis(["kind", "dropped"])
