"""What migration does to growth, the percent urban and the age structures."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from replication.analysis.population import Population
from replication.errors import InputError, ModelError
from replication.models import structure
from replication.models.blocks import Array
from replication.models.multiregional import AnnualRates
from replication.papers.together.continents import Continent
from replication.papers.together.countries import require_two_sectors
from replication.papers.together.methods import CLOSED, GROSS, observed, one_net_flow, stable_states


def measures(people: Array, step: float) -> pd.DataFrame:
    """A row for each population. `people` is by age and sector, or by sample, age and sector."""
    urban, rural = people.T
    columns = {
        "urban dependency": structure.total_dependency(urban, step),
        "rural dependency": structure.total_dependency(rural, step),
        "distance": structure.summed_deviation(urban, rural),
    }
    found = pd.DataFrame({name: np.atleast_1d(values) for name, values in columns.items()})
    return found.assign(gap=found["rural dependency"] - found["urban dependency"])


def changes_after(women: Continent, years: int) -> pd.DataFrame:
    """The percent by which gross flows change a projection, in each sample of countries.

    The columns are the `urban dependency` and `rural dependency` ratios and the `distance` of
    :func:`compare_methods`. Each is compared with the same year of a projection without migration.
    The rows are those of :meth:`Continent.samples`.
    """
    samples, step = women.samples(), women.rates.step
    if years < 0 or years % step:
        raise InputError(f"the years must be a multiple of {step:g}, zero or more, not {years}.")
    found = []
    for outmigration in (samples.outmigration, 0 * samples.outmigration):
        model, people = Continent(women.net, outmigration).model, women.net.counts
        people = np.stack([people] * len(outmigration))
        for _ in range(round(years / step)):
            people = model.advance(people)
        found.append(measures(people, step).drop(columns="gap"))
    moving, closed = found
    return 100 * (moving / closed - 1).set_axis(samples.labels)


def gaps_after(population: Population, years: Sequence[int]) -> pd.DataFrame:
    """The rural less the urban dependency ratio, after some years (rows) and by method (columns).

    The population has two regions with annual rates of gross migration, the urban one first. A net
    method has NaN if the rates are too high for it.
    """
    require_two_sectors(population)
    if not {15, 65} <= set(population.ages) or not isinstance(population.rates, AnnualRates):
        raise InputError("the gaps need annual rates, and age groups that begin at 15 and at 65.")
    if any(year < 0 or year % population.step_years for year in years):
        raise InputError(f"the years must be multiples of {population.step_years:g}, zero or more.")
    methods = {
        CLOSED: lambda: population.scale(migration=0),
        GROSS: lambda: population,
        "one net flow": lambda: one_net_flow(population),
        "net rates": population.uniregional,
    }
    gaps = pd.DataFrame(np.nan, pd.Index(years, name="years"), list(methods))
    for method, build in methods.items():
        try:
            run = build().project(max(years))
        except ModelError:
            if method in (CLOSED, GROSS):
                raise
            continue
        people = np.stack([run.xs(year).to_numpy() for year in years])
        gaps[method] = measures(people, population.step_years)["gap"].to_numpy()
    return gaps


def summarize(people: Array, closed: Array, step: float, under: float) -> dict[str, float]:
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
        rows[method] |= summarize(people, states[CLOSED].people, step, under)
        if abs(urban - rural) > 0:
            rows[method]["percent urban"] = 100.0 * (urban > rural)
    return pd.DataFrame.from_dict(rows, orient="index")
