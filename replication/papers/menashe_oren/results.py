"""The stable populations behind Figures 4 to 8, and the tables that are compared with the paper."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from replication.errors import InputError, ModelError
from replication.models import structure
from replication.models.blocks import Array
from replication.models.dominant import dominant
from replication.models.leslie import BlockLeslie
from replication.models.net import NetRates, linear_growth
from replication.papers.menashe_oren.inputs import (
    AGES,
    COLUMNS,
    EXAMPLE,
    SECTORS,
    SEXES,
    STEP,
    STOPPING_TOLERANCE,
    Inputs,
    girls,
    newborn_factor,
    setting,
)

RUNS = ("without", "with")
_STRUCTURES = ("observed", *RUNS)
SETTING = ["continent", "period"]
_LONGEST_RUN = 2000


def _stacked(inputs: pd.DataFrame, name: str) -> Array:
    """One column in the shape that a batch of models takes: population, age and one state."""
    return inputs[name].to_numpy(dtype=float).reshape(-1, len(AGES), 1)


def _models(inputs: pd.DataFrame) -> dict[str, BlockLeslie]:
    """All the populations as one batch, for each run. Unknown migration counts as none."""
    _, survival, births, own = (_stacked(inputs, name) for name in COLUMNS)
    net = np.nan_to_num(_stacked(inputs, "net_migration_rate"))
    return {
        run: NetRates(own * births / 1000, survival, migration, STEP).leslie()
        for run, migration in {"without": np.zeros_like(net), "with": net}.items()
    }


def _stop(
    model: BlockLeslie, people: Array, stable: Array, tolerance: float
) -> tuple[Array, Array]:
    """The years after which the authors' program stops each run, and its size then."""
    years, size = np.full((2, len(people)), np.nan)
    people = model.advance(people)
    for step in range(2, _LONGEST_RUN):
        people = model.advance(people)
        near = structure.summed_deviation(people[..., 0].T, stable) <= tolerance
        stops = near & np.isnan(years)
        years[stops], size[stops] = STEP * step, people[stops].sum(axis=(1, 2))
        if not np.isnan(years).any():
            return years, size
    raise ModelError(f"some population does not settle within {_LONGEST_RUN:,} steps.")


@dataclass(frozen=True, eq=False)
class StableStates:
    """Populations at their stable state. Get it from :func:`stable_states`.

    Tables have a row per continent, period, sex and sector, and the columns ``without`` and
    ``with`` for the two runs. The second is NaN where the migration rates are unknown.

    Attributes
    ----------
    inputs
        What :func:`stable_states` was given.
    growth
        The authors' intrinsic growth rate, (λ − 1) / 5, per person a year.
    structure
        Shares by age, which sum to 1 in each population, with a column for the ``observed`` too.
    years
        When the authors' program would stop the run.
    size
        The people at that time, in the unit of the inputs.
    """

    inputs: pd.DataFrame
    growth: pd.DataFrame
    structure: pd.DataFrame
    years: pd.DataFrame
    size: pd.DataFrame

    def _ages_first(self, column: str) -> Array:
        return _stacked(self.structure, column)[..., 0].T

    def _require(self, level: str, labels: tuple[str, str]) -> None:
        index = self.growth.index
        if not {*SETTING, level} <= set(index.names) or not set(labels) <= set(index.unique(level)):
            raise InputError(f"this needs {' and '.join(labels)} rows, by continent and period.")

    def dependency(self) -> pd.DataFrame:
        """People under 15 or of 65 and over, per person aged 15 to 64."""
        ratios = {c: structure.total_dependency(self._ages_first(c), STEP) for c in _STRUCTURES}
        return pd.DataFrame(ratios, self.growth.index)

    def under_15(self) -> pd.DataFrame:
        """The share of children, from 0 to 1."""
        shares = {c: self._ages_first(c)[AGES < 15].sum(axis=0) for c in _STRUCTURES}
        return pd.DataFrame(shares, self.growth.index)

    def distance(self, first: str, second: str) -> "pd.Series[float]":
        """The summed absolute gap, from 0 to 2, between two columns of `structure`."""
        gaps = structure.summed_deviation(self._ages_first(first), self._ages_first(second))
        return pd.Series(gaps, self.growth.index)

    def sex_ratios(self, pinned: bool = False) -> pd.DataFrame:
        """Men's share in each age group over women's, by continent, period, sector and age.

        The sexes grow at different rates, so the model does not fix their relative numbers. With
        `pinned`, they are scaled so that ages 0–4 have the sex ratio at birth.
        """
        self._require("sex", SEXES)
        shares = self.structure[list(RUNS)]
        if pinned:
            youngest = shares.groupby(self.growth.index.names).transform("first")
            shares = (shares / youngest).mul(self.inputs["birth_share"], axis=0)
        return pd.DataFrame(shares.xs("male", level="sex") / shares.xs("female", level="sex"))

    def newborn_bias(self) -> "pd.Series[float]":
        """How much lower growth is, per person a year, if newborns survive as the UN has them.

        The authors' program lets them survive by the ratio from ages 0–4 into 5–9. This is for the
        runs without migration, and corrects both sectors of a continent by the same factor.
        """
        factors = [newborn_factor(setting(c, p), sex) for c, p, sex, _ in self.growth.index]
        shares = self.inputs["birth_share"] * np.repeat(factors, len(AGES))
        solved = dominant(_models(self.inputs.assign(birth_share=shares))["without"])
        return pd.Series(self.growth["without"] - linear_growth(solved.factor, STEP))

    def percent_urban(self, years: int | None = None) -> pd.DataFrame:
        """By continent and period: as observed, and where each run stops or after `years`."""
        self._require("sector", SECTORS)
        people = _stacked(self.inputs, "population")
        sizes = self.size.assign(observed=people.sum(axis=(1, 2)))[list(_STRUCTURES)]
        if years is not None:
            if years < 0 or years % STEP:
                raise InputError(f"years must be 0 or a multiple of {STEP}, not {years}.")
            for run, model in _models(self.inputs).items():
                end = model.project(people, int(years) // STEP)[-1].sum(axis=(1, 2))
                sizes[run] = np.where(sizes[run].isna(), np.nan, end)
        urban = sizes.xs("urban", level="sector").groupby(SETTING).sum(min_count=1)
        return pd.DataFrame(100 * urban / sizes.groupby(SETTING).sum(min_count=1))


def checked(inputs: pd.DataFrame) -> pd.DataFrame:
    """A table like that of :func:`continent_inputs`, sorted. Any other is refused."""
    if not isinstance(inputs, pd.DataFrame) or "age" not in inputs.index.names[1:]:
        raise InputError("this needs a table by population and age. Start from continent_inputs().")
    inputs = inputs.sort_index()
    count = len(inputs.droplevel("age").index.unique())
    if not np.array_equal(inputs.index.get_level_values("age"), np.tile(AGES, count)):
        raise InputError("each population needs one row for each of the ages 0, 5, … 80.")
    if missing := [name for name in (*COLUMNS, "net_migration_rate") if name not in inputs]:
        raise InputError(f"there is no column {missing[0]!r}. Start from continent_inputs().")
    for name in COLUMNS:
        if not (usable := inputs[name].between(0, np.inf, "left")).all():
            raise InputError(f"row {usable.idxmin()}, column {name!r}: give a number, 0 or more.")
    return inputs


def stable_states(inputs: pd.DataFrame, tolerance: float = STOPPING_TOLERANCE) -> StableStates:
    """Solve every population's matrix, with and without its net migration.

    Parameters
    ----------
    inputs
        The table of :func:`continent_inputs`, changed as you like, or whole populations from it.
    tolerance
        A run stops at the first step, from the second on, at which its age shares differ from
        the stable ones by no more than this in sum.
    """
    inputs = checked(inputs)
    index = inputs.droplevel("age").index.unique()
    people = _stacked(inputs, "population")
    unknown = np.isnan(_stacked(inputs, "net_migration_rate")).any(axis=(1, 2))
    shares = {"observed": structure.composition(people[..., 0].T)}
    growth, years, size = {}, {}, {}
    for run, model in _models(inputs).items():
        solved = dominant(model)
        stable = solved.structure[..., 0].T
        known = np.where(unknown & (run == "with"), np.nan, 1)
        years[run], size[run] = known * np.array(_stop(model, people, stable, tolerance))
        growth[run], shares[run] = known * linear_growth(solved.factor, STEP), known * stable
    by_age = pd.DataFrame({name: share.T.ravel() for name, share in shares.items()}, inputs.index)
    rate, stop, end = (pd.DataFrame(values, index) for values in (growth, years, size))
    return StableStates(inputs, rate, by_age, stop, end)


@lru_cache(maxsize=4)
def solved(inputs: Inputs) -> StableStates:
    """The stable states of these inputs, computed once for all the claims that need them."""
    return stable_states(inputs.populations, inputs.tolerance)


def example_rates(populations: pd.DataFrame) -> pd.DataFrame:
    """The cells of Table A3 that equations 2 to 4 give, by age."""
    rows = populations.reindex([(*EXAMPLE, age) for age in AGES[:-1]])
    rows.index = pd.Index(AGES[:-1], name="Age")
    return rows[["survival_ratio"]].join(rows["fertility_per_1000"].loc[15:45])


def example_model(inputs: Inputs, migration_factor: float = 1) -> BlockLeslie:
    """The projection of Table A3's women."""
    given = {name: inputs.table_a3[[name]].to_numpy(dtype=float) for name in inputs.table_a3}
    daughters = girls() * given["Fertility rate"] / 1000
    net = migration_factor * given["Net migration rate"]
    return NetRates(daughters, given["Survival ratio"], net, STEP).leslie()


def example_matrix(inputs: Inputs, converted: bool = True) -> pd.DataFrame:
    """Table A4, from column to row. Unless `converted`, it holds Table A3's rates as they stand."""
    if converted:
        matrix = example_model(inputs).dense()
    else:
        given = inputs.table_a3
        matrix = np.diag(given["Net migration rate"]) + np.diag(given["Survival ratio"][:-1], -1)
        matrix[0] += given["Fertility rate"].to_numpy()
    return pd.DataFrame(matrix, pd.Index(AGES, name="Age"), AGES)


def misses(inputs: Inputs) -> "pd.Series[float]":
    """By how many percent each way of fitting misses Table A3's net rates, at its worst age."""
    ratios = inputs.migration.trials.div(inputs.table_a3["Net migration rate"], axis=0)
    return 100 * (ratios - 1).abs().max()


def census_years(inputs: Inputs) -> pd.DataFrame:
    """Table A1."""
    listed = inputs.migration.censuses.reset_index().astype({"year": str})
    return listed.groupby(["continent", "country"])["year"].agg(", ".join).to_frame("Years")
