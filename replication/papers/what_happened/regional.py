"""Test five ways of projecting migration between regions, where censuses measured the flows.

Deaths, births and migration abroad enter as they were observed, so that the methods differ only in
their internal migration. Arrays are by age, sex and region, or by age, sex, origin and destination.
"""

from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from replication.errors import ModelError
from replication.io.censuses import STEP, Censuses, read_australia, read_new_zealand, tabulate
from replication.models.blocks import Array
from replication.papers.data import TEMPLATES
from replication.paths import DATA

METHODS = ("gross", "pool", "net rates", "net numbers", "none")
AUSTRALIA = "all_data_env.RData"
NEW_ZEALAND = ("rc13_pop9616_rnd.csv", "migr_transitions_rc13_9613_rr3.csv")
_WOMEN_15_TO_49 = (slice(3, 10), 0)


def read_censuses(raw: Path | str) -> dict[str, Censuses]:
    """The censuses of Australia and New Zealand, from the folder that ``replicate download`` fills.

    Each has the names of its `regions`, its `people` by year, in arrays by age, sex and region, and
    its `flows` by census year, in arrays by age at the census, sex, origin and destination.
    """
    folder = Path(raw).expanduser()
    return {
        "Australia": read_australia(folder / AUSTRALIA),
        "New Zealand": read_new_zealand(*(folder / name for name in NEW_ZEALAND)),
    }


def invented_censuses(migration_factor: float = 1.0) -> Censuses:
    """Seven censuses of the tutorial's invented country, in the form of :func:`read_censuses`.

    They are projected from 2020 with constant death rates, children per woman and gross migration
    rates. The migration rates are multiplied by `migration_factor`.
    """
    people, moves = (
        pd.read_csv(DATA / TEMPLATES[name], skiprows=1, dtype=str)
        for name in ("invented", "invented_flows")
    )
    people = people.dropna(subset="ERP").query("State != 'Total'")
    regions = list(people["State"].unique())

    def array(table: pd.DataFrame, *columns: str) -> Array:
        cells = table[list(columns)].to_numpy()
        rows = [("Inventia", 0, age, sex, count, tuple(rest)) for age, sex, count, *rest in cells]
        return tabulate(rows, regions)[0]

    now, deaths = (array(people, "Age group", "Sex", name, "State") for name in ("ERP", "Deaths"))
    counted = array(moves, "age", "sex", "migrants", "origin", "destination")
    rates = migration_factor * counted / (now - _net(counted))[..., None]
    if not (migration_factor >= 0 and rates.sum(axis=3).max() < 1):
        raise ModelError("this factor takes a migration probability outside the range 0 to 1.")
    survival, children = np.exp(-STEP * deaths / now), now[0] / now[_WOMEN_15_TO_49].sum(axis=0)
    history = Censuses(tuple(regions), {}, {})
    for year in range(2025, 2056, STEP):
        unmoved = np.concatenate([0 * now[:1], cohorts(survival * now)])
        history.flows[year] = rates * unmoved[..., None]
        history.people[year] = now = unmoved + _net(history.flows[year])
        now[0] = children * now[_WOMEN_15_TO_49].sum(axis=0)
    return history


def cohorts(people: Array) -> Array:
    """The groups that will be aged 5–9 and over after a step. The last two merge."""
    return np.concatenate([people[:-2], [people[-2] + people[-1]]])


def _net(flows: Array) -> Array:
    return np.asarray(flows.sum(axis=2) - flows.sum(axis=3))


def _migrated(people: Array, method: str, base: Array, flows: Array) -> Array:
    """The people after five years of the migration that the census of `base` counted."""
    if method == "none":
        return people
    if method == "net numbers":
        return people + _net(flows)
    growth = people / (base - _net(flows))
    if method == "net rates":
        return np.asarray(people + growth * _net(flows))
    moves = flows * growth[..., None]
    if method == "pool":
        # The pool is a table of flows in which the destination does not depend on the origin.
        total = flows.sum(axis=(2, 3), keepdims=True)
        shares = flows.sum(axis=2, keepdims=True) / np.where(total > 0, total, 1)
        moves = moves.sum(axis=3, keepdims=True) * shares
    return people + _net(moves)


def advance(
    people: Array, censuses: Censuses, year: int, method: str, base: Array, flows: Array
) -> Array:
    """One step, with the ratios observed in the five years up to `year`, and a base's migration."""
    start, end = censuses.people[year - STEP], censuses.people[year]
    unmoved = end - _net(censuses.flows[year])
    unmoved[1:] *= cohorts(people) / cohorts(start)
    result = _migrated(unmoved, method, base, flows)
    result[0] = end[0] * result[_WOMEN_15_TO_49].sum(axis=0) / end[_WOMEN_15_TO_49].sum(axis=0)
    return result


def tests(censuses: Censuses) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Every base against every later census: the scores, and each region's percent error."""
    observed, years = censuses.people, sorted(censuses.flows)
    scores, errors = {}, {}
    for i, base in enumerate(years[:-1]):
        runs = dict.fromkeys(METHODS, observed[base])
        for last, year in pairwise(years[i:]):
            truth = observed[year].sum(axis=(0, 1))
            for method, people in runs.items():
                # Where censuses are more than five years apart, relative errors are carried over.
                start = people / observed[last] * observed[year - STEP]
                runs[method] = advance(
                    start, censuses, year, method, observed[base], censuses.flows[base]
                )
                totals = runs[method].sum(axis=(0, 1))
                missed = totals / truth - 1
                for region, error in zip(censuses.regions, missed, strict=True):
                    errors[base, year, method, region] = error
                scores[base, year, method] = {
                    "mape": np.abs(missed).mean(),
                    "misplaced": np.abs(totals / totals.sum() - truth / truth.sum()).sum() / 2,
                    "national": totals.sum() / truth.sum() - 1,
                }
    labels = ["base", "year", "method"]
    return (
        100 * pd.DataFrame(scores).T.rename_axis(labels),
        100 * pd.Series(errors).rename_axis([*labels, "region"]).to_frame("error"),
    )
