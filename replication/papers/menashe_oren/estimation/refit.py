"""The paper's Poisson model of migration, fitted to one continent's census counts."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from replication.errors import InputError, ModelError
from replication.models.blocks import Array
from replication.papers.menashe_oren.estimation.counts import CENSUS
from replication.papers.menashe_oren.rebuild import AGES, SECTORS, SEXES

DIRECTIONS = ("in", "out")
# Censuses miss young children's moves, so the model starts at age five.
CELLS = pd.MultiIndex.from_product(
    [SECTORS, DIRECTIONS, SEXES, AGES[1:]], names=["sector", "direction", "sex", "age"]
)


@dataclass(frozen=True)
class Recipe:
    """The two choices on which the paper's words and its printed rates disagree.

    Attributes
    ----------
    factors
        What the counts of each interval are multiplied by, to stand for a five-year question.
    size_power
        A census's rows are weighted by its size to this power.
    """

    factors: Mapping[int, float]
    size_power: int


def _recipe(factor: float, size_power: int) -> Recipe:
    return Recipe({1: 0.2, 3: factor, 5: 1.0}, size_power)


# The first was chosen to match Table A3. The second is what the paper's text says.
FITS = {"calibrated": _recipe(0.4, -1), "literal": _recipe(0.5, 1)}
TRIALS = FITS | {
    "factor 0.394": _recipe(0.394, -1),
    "literal factor": _recipe(0.5, -1),
    "literal weights": _recipe(0.4, 1),
}


def _design(rows: pd.DataFrame, periods: list[str]) -> Array:
    """Sex × age × sector × direction, sector × direction × (PU + PU²), and the period."""
    cell = CELLS.get_indexer(pd.MultiIndex.from_frame(rows[CELLS.names]))
    flow = np.eye(4)[cell * 4 // len(CELLS)]
    share = rows[["percent_urban"]].to_numpy(dtype=float) / 100
    later = np.equal.outer(rows["period"].to_numpy(), periods[1:])
    return np.hstack([np.eye(len(CELLS))[cell], flow * share, flow * share**2, later])


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted model. `rows` are the counts that it used, with their `weight`."""

    rows: pd.DataFrame
    coefficients: Array
    covariance: Array

    @property
    def periods(self) -> list[str]:
        """The periods that have a census."""
        return sorted(self.rows["period"].unique())

    def mean_percent_urban(self, period: str | None = None) -> float:
        """The weighted mean over the censuses: all of them, or those of one period."""
        rows = self.rows if period is None else self.rows[self.rows["period"] == period]
        return float(np.average(rows["percent_urban"], weights=rows["weight"]))

    def _predict(self, period: str, percent_urban: float) -> tuple[Array, Array]:
        """Each cell's rate, and its derivatives by the coefficients."""
        cells = CELLS.to_frame().assign(period=period, percent_urban=percent_urban)
        design = _design(cells, self.periods)
        rates = np.exp(design @ self.coefficients)
        return rates, rates[:, None] * design

    def rates(self, period: str, percent_urban: float) -> pd.DataFrame:
        """Migrants per person-year of the sector, by sex, sector and age, and by direction."""
        rates = pd.Series(self._predict(period, percent_urban)[0], CELLS)
        return rates.unstack("direction").swaplevel("sector", "sex").sort_index()

    def urban_rates(self, percent_urban: float) -> pd.DataFrame:
        """Urban in-, out- and net migration, with standard errors by the delta method.

        They are plain means over ages and sexes, and weighted means over the periods.
        """
        urban = [CELLS.droplevel(["sex", "age"]).isin([("urban", way)]) for way in DIRECTIONS]
        inward, outward = (cells / cells.sum() for cells in urban)
        means = np.array([inward, outward, inward - outward])
        shares = self.rows.groupby("period")["weight"].sum()
        rates, slopes = (
            means @ np.average(part, axis=0, weights=shares)
            for part in zip(*(self._predict(p, percent_urban) for p in self.periods), strict=True)
        )
        errors = np.sqrt(np.diag(slopes @ self.covariance @ slopes.T))
        flows = pd.Index([*DIRECTIONS, "net"], name="flow")
        return pd.DataFrame({"rate": rates, "standard_error": errors}, flows)


def fit(counts: pd.DataFrame, recipe: Recipe) -> Fit:
    """Fit one continent's counts, which hold each census's `percent_urban`.

    The covariance is clustered by census, since one census's rows are far from independent.
    """
    try:
        from statsmodels.genmod.families import Poisson
        from statsmodels.genmod.generalized_linear_model import GLM
    except ImportError:
        raise InputError(
            "the refit needs statsmodels, which comes with the package's refit extra. In a "
            "checkout, run: pip install '.[refit]'"
        ) from None

    rows = counts[counts["age"] > 0]
    weight = rows["size"] ** recipe.size_power
    rows = rows.assign(weight=weight / weight.mean())
    design = _design(rows, sorted(rows["period"].unique()))
    name = f"the censuses of {counts['continent'].iloc[0]}"
    if np.linalg.matrix_rank(design.T @ design, hermitian=True) < design.shape[1]:
        raise ModelError(f"{name} are too few, or lack some age, sex or flow.")
    model = GLM(
        (rows["migrants"] * rows["interval"].map(recipe.factors)).to_numpy(),
        design,
        Poisson(),
        exposure=rows["person_years"].to_numpy(),
        var_weights=rows["weight"].to_numpy(),
    )
    with warnings.catch_warnings():
        # It warns of clusters with any weights, though the score and Hessian take them in.
        warnings.filterwarnings("ignore", "cov_type not fully supported")
        clusters = {"groups": rows.groupby(CENSUS).ngroup().to_numpy()}
        # The deviance is in the millions, so an absolute tolerance on it might never be met.
        result = model.fit(tol_criterion="params", cov_type="cluster", cov_kwds=clusters)
    if not result.converged:
        raise ModelError(f"the model of {name} does not converge. Has some flow no migrants?")
    return Fit(rows, result.params, result.cov_params())


def interval_ratios(counts: pd.DataFrame) -> "pd.Series[float]":
    """Each interval's crude rate over the five-year rate: a Poisson model of the interval alone.

    A blank count adds no migrants, and its person-years still count.
    """
    sums = counts.groupby("interval")[["migrants", "person_years"]].sum()
    if not sums["migrants"].get(5):
        raise ModelError(f"{counts['continent'].iloc[0]} has no census with a five-year question.")
    rates = sums["migrants"] / sums["person_years"]
    return pd.Series(rates / rates[5])
