"""What migration does to growth, the percent urban, and the age and sex structures."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from replication.analysis.population import Population
from replication.models import blocks, structure
from replication.models.blocks import Array
from replication.models.dominant import dominant
from replication.models.multiregional import birth_blocks
from replication.papers.together.continents import Continent
from replication.papers.together.countries import SECTORS
from replication.papers.together.methods import CLOSED, GROSS, State, observed, stable_states


def _measures(people: Array, closed: Array, step: float, under: float) -> dict[str, float]:
    """The measures of one population, against the same population without migration."""
    young = step * np.arange(len(people)) < under
    urban, rural = structure.total_dependency(people, step)
    shifts = structure.summed_deviation(people[young], closed[young])
    return {
        "percent urban": 100 * people[young, 0].sum() / people[young].sum(),
        "urban shift": shifts[0],
        "rural shift": shifts[1],
        "distance": float(structure.summed_deviation(*people[young].T)),
        "urban dependency": urban,
        "rural dependency": rural,
        "gap": rural - urban,
    }


def compare_methods(system: Population | Continent, under: float = np.inf) -> pd.DataFrame:
    """The stable state of an urban and a rural population, by each way of entering migration.

    Parameters
    ----------
    system
        A :class:`Continent`, or a population of two regions with gross flows, the urban one first.
    under
        The percent urban, the shifts and the distance count only the ages under this one.

    Returns
    -------
    pandas.DataFrame
        A row per method. Growth is ln λ per year, in percent. A sector's `shift` sums the absolute
        differences of its age shares from those without migration, and `distance` those between
        the two sectors; both run from 0 to 2. Dependency is people under 15 or of 65 and over, per
        person aged 15 to 64, and NaN where the ages stop short. `gap` is rural less urban.
        A method with net rates has a row of NaN if those rates leave it without a stable state.
    """
    states, step, rows = stable_states(system), observed(system).step_years, {}
    for method, (factors, people) in states.items():
        urban, rural = 100 * structure.growth_rate(factors, step)
        rows[method] = {"urban growth": urban, "rural growth": rural}
        rows[method] |= _measures(people, states[CLOSED].people, step, under)
        if abs(urban - rural) > 0:
            rows[method]["percent urban"] = 100.0 * (urban > rural)
    return pd.DataFrame.from_dict(rows, orient="index")


def sampled_changes(women: Continent) -> pd.DataFrame:
    """How far gross flows change the stable `gap` and `distance`, in each sample of countries.

    The measures are those of :func:`compare_methods`, and the rows those of
    :meth:`Continent.samples`.
    """
    samples, step = women.samples(), women.rates.step
    closed = moving = stable_states(women)[CLOSED].people[..., None]
    if samples.outmigration.any():
        moving = dominant(Continent(women.net, samples.outmigration).model).structure
        moving = moving.transpose(1, 2, 0)
    found = []
    for people in (moving, closed):
        urban, rural = structure.total_dependency(people, step)
        distance = structure.summed_deviation(people[:, 0], people[:, 1])
        found.append(np.column_stack([rural - urban, distance]))
    changes = np.broadcast_to(found[0] - found[1], (len(samples.labels), 2))
    return pd.DataFrame(changes, samples.labels, ["gap", "distance"], copy=True)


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
    runs = [one.project(max(years)) for one in (population, population.scale(migration=0))]
    rows = {}
    for year in years:
        moving, closed = (run.xs(year).to_numpy() for run in runs)
        found, base = (_measures(p, closed, population.step_years, under) for p in (moving, closed))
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
