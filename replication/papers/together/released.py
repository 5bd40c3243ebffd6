"""Functions that earlier versions of the chapter called, and that programs may still use."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd

from replication.analysis.population import Population
from replication.errors import ModelError
from replication.models import blocks, structure
from replication.models.blocks import Array
from replication.models.dominant import dominant
from replication.models.multiregional import birth_blocks
from replication.papers.data import example
from replication.papers.menashe_oren.inputs import table_a3
from replication.papers.together.continents import (
    CONTINENTS,
    PERIODS,
    Continent,
    continent,
    fitted_rates,
)
from replication.papers.together.countries import SECTORS, require_two_sectors, rural_loss
from replication.papers.together.effects import compare_methods, measures, summarize
from replication.papers.together.methods import APART, CLOSED, GROSS, State, observed, stable_states

_QUOTED = {
    ("Africa", "1985-1999"): "africa",
    ("Asia", "1985-1999"): "asia",
    ("Asia", "2000-2014"): "asia_latest",
}


def headlines() -> dict[str, float]:
    """Long-run results, by name. Shares and ``*_percent`` are in percent, and the rest are ratios.

    Do not quote them as effects of migration: even a trickle that links the sectors for ever gives
    most of the changes, and the data do not determine the ``settled`` percent urban.

    ``ussr_gap_*`` and ``ussr_weak_gap_*`` are the `gap` of :func:`compare_methods`. For ``africa_``
    and ``asia_``, the ``observed`` and ``settled`` shares and the shifts span the three periods
    from ``low`` to ``high``. The changes in the gap and the distance are those of
    :func:`sampled_changes` in 1985–1999, or in 2000–2014 for ``asia_latest_``, with 95% intervals.
    """
    scenarios = soviet_scenarios()
    strong, weak = (compare_methods(scenarios[n])["gap"] for n in ("As observed", "Weak flows"))
    found = {"ussr_gap_none": strong[CLOSED]}
    for name, gaps in (("ussr", strong), ("ussr_weak", weak)):
        found |= {f"{name}_gap_gross": gaps[GROSS], f"{name}_gap_net": gaps[APART]}
    spans: dict[str, list[float]] = {}
    dependency_changes, gap_changes = [], []
    for name, period in product(CONTINENTS, PERIODS):
        women = continent(name, period)
        result, people = compare_methods(women).T, women.net.counts
        for measure, value in (
            ("observed", 100 * people[:, 0].sum() / people.sum()),
            ("settled", result[GROSS]["percent urban"]),
            ("urban_shift", result[GROSS]["urban shift"]),
            ("net_urban_shift", result[APART]["urban shift"]),
        ):
            spans.setdefault(f"{name.lower()}_{measure}", []).append(value)
        dependency_changes += list((result[GROSS] - result[CLOSED]).filter(like="dependency"))
        changes = sampled_changes(women).add_suffix("_change")
        changes["distance_percent"] = 100 * changes["distance_change"] / result[CLOSED]["distance"]
        ends = {m: list(np.quantile(changes[m]["bootstrap"], [0.025, 0.975])) for m in changes}
        gap_changes += ends["gap_change"]
        if key := _QUOTED.get((name, period)):
            found[f"{key}_gap_none"] = result[CLOSED]["gap"]
            found |= {f"{key}_{m}": changes[m].iloc[0] for m in changes}
            spans |= {f"{key}_{m}": ends[m] for m in changes}
    for key, values in spans.items():
        found |= {f"{key}_low": min(values), f"{key}_high": max(values)}
    found["dependency_change"] = np.abs(dependency_changes).max()
    found["gap_change_bound"] = np.abs(gap_changes).max()
    return {name: float(value) for name, value in found.items()}


def soviet_scenarios(
    migration_factor: float = 1.0, ussr: Population | None = None
) -> dict[str, Population]:
    """The USSR as observed, and in two scenarios with the net loss of rural Asia (Table A3).

    With ``Weak flows``, both flows shrink alike. With ``High turnover``, fewer leave the
    countryside, while as many as before come back. The factor then multiplies all migration.
    `ussr` takes the place of Rogers and Philipov's population.
    """
    ussr, wanted = example("ussr") if ussr is None else ussr, rural_loss(table_a3())
    require_two_sectors(ussr)
    none, full = (rural_loss(ussr.scale(migration={"rural": x})) for x in (0, 1))
    if full <= 0:
        raise ModelError("the scenarios need a countryside that loses migrants on balance.")
    scenarios = {
        "As observed": ussr,
        "Weak flows": ussr.scale(migration=wanted / full),
        "High turnover": ussr.scale(migration={"rural": (wanted - none) / (full - none)}),
    }
    return {name: one.scale(migration=migration_factor) for name, one in scenarios.items()}


def implied_percent_urban(
    name: str, period: str, *, fit: str = "calibrated", at: str = "mean"
) -> pd.DataFrame:
    """By age, the percent of women urban at which each flow's two fitted rates agree.

    A flow is fitted once on the person-years of its origin, and once on those of its destination.
    The two rates count the same migrants only if they stand in the inverse ratio of the sectors'
    sizes. The column ``UN`` has the percent urban in the continent's population. The arguments
    are those of :func:`continent`.
    """
    women = continent(name, period, fit=fit, at=at).net
    inward, outward = fitted_rates(name, period, "female", fit, at)
    urban_per_rural = {
        "rural to urban": outward[:, 1] / inward[:, 0],
        "urban to rural": inward[:, 1] / outward[:, 0],
        "UN": women.counts[1:, 0] / women.counts[1:, 1],
    }
    ratios = pd.DataFrame(urban_per_rural, pd.Index(women.ages[1:], name="age"))
    return 100 * ratios / (1 + ratios)


def sampled_changes(women: Continent) -> pd.DataFrame:
    """How far gross flows change the stable `gap` and `distance`, in each sample of countries.

    The measures are those of :func:`compare_methods`, and the rows those of
    :meth:`Continent.samples`.
    """
    samples, step = women.samples(), women.rates.step
    closed = stable_states(women)[CLOSED].people
    moving = np.stack([closed] * len(samples.labels))
    if samples.outmigration.any():
        moving = dominant(Continent(women.net, samples.outmigration).model).structure
    changes = measures(moving, step) - measures(closed, step).iloc[0]
    return changes[["gap", "distance"]].set_axis(samples.labels)


def stable_structures(system: Population | Continent, under: float = np.inf) -> pd.DataFrame:
    """Each sector's stable age shares in percent, by age (rows), and by sector and method.

    The arguments are those of :func:`compare_methods`.
    """
    ages = pd.Index([age for age in observed(system).ages if age < under], name="age")
    states = stable_states(system)
    columns = {
        (sector, method): 100 * structure.composition(state.people[: len(ages), i])
        for i, sector in enumerate(SECTORS)
        for method, state in states.items()
    }
    return pd.DataFrame(columns, ages)


def effect_over_time(
    population: Population, years: Sequence[int], under: float = np.inf
) -> pd.DataFrame:
    """The measures of :func:`compare_methods` after some years of projection with gross flows.

    Shifts are from the same year of a projection without migration, and so is the `widening` of
    the gap.
    """
    require_two_sectors(population)
    runs = [one.project(max(years)) for one in (population, population.scale(migration=0))]
    rows = {}
    for year in years:
        moving, closed = (run.xs(year).to_numpy() for run in runs)
        found, base = (summarize(p, closed, population.step_years, under) for p in (moving, closed))
        rows[year] = found | {"widening": found["gap"] - base["gap"]}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("years")


def _men_per_woman(women: Continent, men: Continent, state: State) -> Array:
    """The stable men whom these stable women bear, over the women of the same age and sector."""
    first_years, onward = men.life_cycle
    sons = birth_blocks(men.rates.fertility, first_years, women.life_cycle[1], {})
    cohorts = [blocks.apply(sons, state.people).sum(axis=0) / state.factors]
    for block in onward:
        cohorts.append(block @ cohorts[-1] / state.factors)
    return np.asarray(np.array(cohorts) / state.people)


def sex_ratio_change(women: Continent, men: Continent) -> pd.DataFrame:
    """How gross flows change the stable men per 100 women, by age (rows) and sector.

    Women bear the children of both sexes, so that both grow at the women's rate.
    """
    states = stable_states(women)
    still = [Continent(one.net, 0 * one.outmigration) for one in (women, men)]
    moving = _men_per_woman(women, men, states[GROSS])
    closed = _men_per_woman(still[0], still[1], states[CLOSED])
    return pd.DataFrame(
        100 * (moving - closed), pd.Index(women.net.ages, name="age"), list(SECTORS)
    )
