"""Labelled projections."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from replication.errors import InputError, ModelError
from replication.models import birthplace
from replication.models.blocks import Array
from replication.models.rates import Rates, by_region, selected

if TYPE_CHECKING:
    import pandas as pd

    from replication.analysis.population import Population

MAX_YEARS = 10_000
MAX_CELLS = 50_000_000


def _steps(population: "Population", years: int, copies: int = 1) -> int:
    step = population.step_years
    if not 0 <= years <= MAX_YEARS or years % step:
        raise InputError(
            f"years must be a multiple of the {step:g}-year step from 0 to {MAX_YEARS:,}, "
            f"not {years}."
        )
    if years / step * population.counts.size * copies > MAX_CELLS:
        raise InputError(f"the projection would pass {MAX_CELLS:,} values. Ask for fewer years.")
    return round(years / step)


def _labelled(population: "Population", path: Array, **inner: Sequence[str]) -> "pd.DataFrame":
    import pandas as pd

    years = [round(i * population.step_years) for i in range(len(path))]
    cells = path.reshape(len(path), -1)
    impossible = (~np.isfinite(cells) | (cells < -1e-9 * cells[0].max())).any(axis=1)
    if impossible.any():
        raise ModelError(
            f"these rates give a negative or infinite population in year "
            f"{years[impossible.argmax()]}. Check them, or ask for fewer years."
        )
    index = pd.MultiIndex.from_product(
        [years, *inner.values(), population.ages], names=["year", *inner, "age"]
    )
    columns = pd.Index(population.regions, name="region")
    return pd.DataFrame(path.reshape(len(index), -1), index, columns)


def rates_like(first: "Population", second: "Population") -> Rates:
    """The second's rates in the first's order of regions, if they can stand in for the first's."""
    if not isinstance(second, type(first)):
        raise InputError(f"give a Population from read_table, not a {type(second).__name__}.")
    one, other = ((set(p.regions), p.ages, type(p.rates)) for p in (first, second))
    if one != other:
        raise InputError("both tables need the same form, ages and regions.")
    return selected(second.rates, [second.regions.index(name) for name in first.regions])


def project(
    population: "Population", years: int, changes: Mapping[int, "Population"]
) -> "pd.DataFrame":
    """Project under rates that may change at the start of any step."""
    for year in changes:
        if year >= years:
            raise InputError(
                f"a change in year {year} comes too late. Years count from 0 to {years}."
            )
    models = {
        _steps(population, year): rates_like(population, other).leslie()
        for year, other in changes.items()
    }
    model, path = population.model, [population._start]
    with np.errstate(all="ignore"):
        for step in range(_steps(population, years)):
            model = models.get(step, model)
            path.append(model.advance(path[-1]))
    return _labelled(population, by_region(population.rates, np.stack(path)))


def project_by_birthplace(
    population: "Population", years: int, born_in: "pd.DataFrame | None"
) -> "pd.DataFrame":
    """Project natives and aliens apart."""
    table = population._multiregional("a projection by place of birth").life_table()
    regions = list(population.regions)
    shares = np.eye(len(regions))
    if born_in is not None:
        shares = born_in.reindex(index=regions, columns=regions).to_numpy(dtype=float)
        if not ((shares >= 0).all() and np.allclose(shares.sum(axis=0), 1)):
            raise InputError("born_in needs a row and a column per region; columns must sum to 1.")
    steps = _steps(population, years, len(regions))
    start = shares[:, None, :] * population.counts
    path = birthplace.project_by_birthplace(population.model, table.exposure[0], start, steps)
    return _labelled(population, path, born_in=regions)
