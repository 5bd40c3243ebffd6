"""How much the effects of net migration depend on which countries have a census."""

import numpy as np
import pandas as pd

from replication.claims.results import Sentence
from replication.models import structure
from replication.models.blocks import Array
from replication.models.dominant import dominant
from replication.models.net import NetRates, linear_growth
from replication.papers.menashe_oren.estimation import resampled, stored
from replication.papers.menashe_oren.estimation.resampled import BOOTSTRAP
from replication.papers.menashe_oren.inputs import AGES, STEP, continent_inputs
from replication.papers.menashe_oren.results import stable_states
from replication.papers.menashe_oren.statements.stable import conclusions

_NET = "net_migration_rate"


def _measures(inputs: pd.DataFrame, net: Array) -> dict[str, Array]:
    """By continent, period and sex (rows), and by column of `net`."""

    def batch(values: Array) -> Array:
        by_population = np.broadcast_to(values, net.shape).reshape(-1, len(AGES), net.shape[1])
        return by_population.swapaxes(1, 2).reshape(-1, len(AGES), 1)

    fertility = (inputs["birth_share"] * inputs["fertility_per_1000"] / 1000).to_numpy()[:, None]
    survival = inputs[["survival_ratio"]].to_numpy()
    solved = dominant(NetRates(batch(fertility), batch(survival), batch(net), STEP).leslie())
    growth = 100 * linear_growth(solved.factor, STEP).reshape(-1, net.shape[1])
    people = np.moveaxis(solved.structure.reshape(*growth.shape, len(AGES)), 2, 0)
    # The rows are sorted, so the sectors alternate.
    rural, urban = people[:, ::2], people[:, 1::2]
    dependency = [structure.total_dependency(sector, STEP) for sector in (rural, urban)]
    return {
        "urban growth": growth[1::2],
        "rural growth": growth[::2],
        "urban dependency": dependency[1],
        "rural dependency": dependency[0],
        "gap": dependency[0] - dependency[1],
        "distance": structure.summed_deviation(rural, urban),
    }


def _effects(inputs: pd.DataFrame, net: pd.DataFrame) -> pd.DataFrame:
    rows = inputs.loc[net.index]
    moving, closed = _measures(rows, net.to_numpy()), _measures(rows, np.zeros((len(net), 1)))
    index = net.droplevel(["sector", "age"]).index.unique()
    found = {name: pd.DataFrame(moving[name] - closed[name], index, net.columns) for name in moving}
    table = pd.concat(found, names=["measure"])
    return table.reorder_levels(["continent", "period", "sex", "measure"]).sort_index()


def effects(
    fit: str = "calibrated",
    scheme: str = BOOTSTRAP,
    inputs: pd.DataFrame | None = None,
    migration_factor: float = 1.0,
) -> pd.DataFrame:
    """Each measure with migration less without, by continent, period and sex, and by sample.

    Growth is the authors' linear rate, in percent a year. `gap` is rural less urban dependency,
    and `distance` sums the absolute differences between the sectors' age shares. `inputs` is a
    table like that of :func:`continent_inputs`, and gives the survival and fertility.
    """
    given = continent_inputs(fit) if inputs is None else inputs
    return _effects(given, migration_factor * resampled.net_rates(fit, scheme))


def intervals(
    fit: str = "calibrated", inputs: pd.DataFrame | None = None, migration_factor: float = 1.0
) -> pd.DataFrame:
    """The rows of :func:`effects`: the `estimate`, its 95% interval, and the `share_positive`.

    The estimate takes the fit's net rates times the factor, like the draws, and not the net rates
    in `inputs`.
    """
    own = continent_inputs(fit)
    given = own if inputs is None else inputs
    draws = effects(fit, BOOTSTRAP, given, migration_factor)
    low, high = np.quantile(draws, [0.025, 0.975], axis=1)
    estimate = _effects(given, migration_factor * own[[_NET]].dropna()).set_axis(
        ["estimate"], axis=1
    )
    return estimate.assign(low=low, high=high, share_positive=(draws > 0).mean(axis=1))


def support() -> pd.DataFrame:
    """How firmly each of the paper's conclusions holds under the calibrated fit, by claim id.

    `share_of_draws` is the share of the bootstrap's draws in which it holds. `changes_without`
    lists the countries whose omission alone reverses the outcome, separated by semicolons.
    """
    return stored.derived("conclusions").fillna({"changes_without": ""})


def judge_samples(tables: resampled.Tables) -> pd.DataFrame:
    """Compute :func:`support` from the other derived tables."""
    inputs = continent_inputs(tables=tables)

    def judged(net: "pd.Series[float]") -> dict[str, bool]:
        found = conclusions(stable_states(inputs.assign(**{_NET: net})))
        return {claim: r.holds for claim, r in found.items() if isinstance(r, Sentence)}

    samples = (resampled.net_rates("calibrated", scheme, tables) for scheme in resampled.SCHEMES)
    draws, omissions = (pd.DataFrame({name: judged(net[name]) for name in net}) for net in samples)
    changes = omissions.ne(pd.Series(judged(inputs[_NET])), axis=0)
    countries = ["; ".join(changes.columns[row]) for row in changes.to_numpy()]
    found = pd.DataFrame({"share_of_draws": draws.mean(axis=1), "changes_without": countries})
    return found.rename_axis("claim").sort_index()
