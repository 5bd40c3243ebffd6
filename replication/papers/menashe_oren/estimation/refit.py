"""The paper's Poisson model of migration, fitted to one continent's census counts."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from replication.errors import ModelError
from replication.models.blocks import Array
from replication.papers.menashe_oren.estimation.counts import CENSUS
from replication.papers.menashe_oren.inputs import AGES, SECTORS, SEXES

DIRECTIONS = ("in", "out")
# Censuses miss young children's moves, so the model starts at age five.
CELLS = pd.MultiIndex.from_product(
    [SECTORS, DIRECTIONS, SEXES, AGES[1:]], names=["sector", "direction", "sex", "age"]
)
FLOWS = CELLS.droplevel(["sex", "age"]).unique()
_NEWTON_STEPS = 100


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


PRINTED_FACTORS = {1: 0.2, 3: 0.5, 5: 1.0}
# The inverse weights and the constant 0.394 are in the program of the authors' article of 2023.
# We took that constant for the 2.5-year counts because it matches Table A3.
FITS = {
    "calibrated": Recipe(PRINTED_FACTORS | {3: 0.394}, -1),
    "untuned": Recipe(PRINTED_FACTORS, -1),
    "literal": Recipe(PRINTED_FACTORS, 1),
    "unweighted": Recipe(PRINTED_FACTORS, 0),
}
# `Migration.trials` has these columns as well, since earlier releases had them.
TRIALS = FITS | {
    "factor 0.394": FITS["calibrated"],
    "literal factor": FITS["untuned"],
    "literal weights": Recipe(FITS["calibrated"].factors, 1),
}


def _covariates(places: pd.DataFrame, periods: list[str]) -> Array:
    """By place and flow: each flow's own U and U², where U is the share urban, and the period."""
    share = places["percent_urban"].to_numpy(dtype=float)[:, None, None] / 100
    flow = np.eye(len(FLOWS))
    later = np.equal.outer(places["period"].to_numpy(), periods[1:])[:, None, :]
    return np.concatenate([share * flow, share**2 * flow, later.repeat(len(FLOWS), 1)], axis=2)


def _design(places: pd.DataFrame, periods: list[str]) -> Array:
    """By place and cell: a level for each cell, and then the covariates."""
    levels = np.broadcast_to(np.eye(len(CELLS)), (len(places), len(CELLS), len(CELLS)))
    covariates = _covariates(places, periods).repeat(len(CELLS) // len(FLOWS), axis=1)
    return np.concatenate([levels, covariates], axis=2)


def _maximise(migrants: Array, exposure: Array, covariates: Array) -> Array:
    """The Poisson model's coefficients. The counts are by census, flow, and sex and age.

    Given the slopes, each cell's level is simply its migrants over its expected exposure. So
    Newton's method has ten unknowns and not 138, which makes a thousand fits affordable.
    """
    totals, slopes = migrants.sum(axis=0), np.zeros(covariates.shape[2])
    if not totals.all():
        raise ModelError("lack migrants of some age, sex or flow")
    observed = np.tensordot(migrants.sum(axis=2), covariates)
    for _ in range(_NEWTON_STEPS):
        expected = exposure * np.exp(covariates @ slopes)[..., None]
        levels = totals / expected.sum(axis=0)
        expected *= levels
        weighted = expected.sum(axis=2, keepdims=True) * covariates
        by_cell = (expected.transpose(1, 2, 0) @ covariates.swapaxes(0, 1)).reshape(totals.size, -1)
        information = np.tensordot(weighted, covariates, ((0, 1), (0, 1)))
        information -= by_cell.T @ (by_cell / totals.reshape(-1, 1))
        if np.linalg.cond(information) > 1e12:
            raise ModelError("are too few, or too much alike, to fit the model")
        step = np.linalg.solve(information, observed - weighted.sum(axis=(0, 1)))
        # Far from the maximum a full step may overshoot, so no log rate changes by more than 1.
        change = np.abs(covariates @ step).max()
        if change < 1e-9:
            return np.concatenate([np.log(levels).ravel(), slopes])
        slopes += step / max(1, change)
    raise ModelError("give a model that does not converge")


@dataclass(frozen=True, eq=False)
class Fit:
    """The model of one continent.

    Attributes
    ----------
    censuses
        By country and year: the `period`, `percent_urban` and `interval`, the census's `weight` in
        the mean percent urban, and its number of `rows`.
    migrants, exposure
        Standardised migrants and person-years, both weighted, by census, flow, and sex and age.
    """

    continent: str
    censuses: pd.DataFrame
    migrants: Array
    exposure: Array

    @cached_property
    def periods(self) -> list[str]:
        """The periods that have a census."""
        return sorted(set(self.censuses["period"]))

    @cached_property
    def _covariates(self) -> Array:
        return _covariates(self.censuses, self.periods)

    def solve(self, times: Array) -> Array:
        """The coefficients when each census counts this many times.

        They are each cell's log rate at 0% urban in the first period, each flow's slopes in U and
        then in U², and the effects of the later periods.
        """
        counted = times[:, None, None]
        try:
            return _maximise(counted * self.migrants, counted * self.exposure, self._covariates)
        except ModelError as error:
            raise ModelError(f"the censuses of {self.continent} {error}.") from None

    @cached_property
    def coefficients(self) -> Array:
        """The coefficients when each census counts once."""
        return self.solve(np.ones(len(self.censuses)))

    @cached_property
    def covariance(self) -> Array:
        """The sandwich estimate, clustered by country, the unit that the bootstrap draws."""
        design = _design(self.censuses, self.periods)
        expected = self.exposure.reshape(len(design), -1) * np.exp(design @ self.coefficients)
        residuals = self.migrants.reshape(len(design), -1) - expected
        by_census = pd.DataFrame(np.einsum("ci,cik->ck", residuals, design), self.censuses.index)
        scores = by_census.groupby("country").sum().to_numpy()
        (clusters, unknowns), rows = scores.shape, self.censuses["rows"].sum()
        if clusters < 2:
            raise ModelError(f"the censuses of {self.continent} come from only one country.")
        information = np.tensordot(expected[..., None] * design, design, ((0, 1), (0, 1)))
        influence = np.linalg.solve(information, scores.T)
        correction = clusters / (clusters - 1) * (rows - 1) / (rows - unknowns)
        return np.asarray(correction * influence @ influence.T)

    def mean_percent_urban(self, period: str | None = None, times: Array | int = 1) -> float:
        """The weighted mean over all censuses or one period's, each counted this many times."""
        weights = times * self.censuses["weight"].to_numpy()
        if period:
            weights = weights * (self.censuses["period"].to_numpy() == period)
        return float(np.average(self.censuses["percent_urban"].to_numpy(), weights=weights))

    def _predict(self, period: str, percent_urban: float) -> tuple[Array, Array]:
        """Each cell's rate, and its derivatives by the coefficients."""
        place = pd.DataFrame({"period": [period], "percent_urban": [percent_urban]})
        design = _design(place, self.periods)[0]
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
        shares = self.censuses.groupby("period")["weight"].sum()
        rates, slopes = (
            means @ np.average(part, axis=0, weights=shares)
            for part in zip(*(self._predict(p, percent_urban) for p in self.periods), strict=True)
        )
        errors = np.sqrt(np.diag(slopes @ self.covariance @ slopes.T))
        flows = pd.Index([*DIRECTIONS, "net"], name="flow")
        return pd.DataFrame({"rate": rates, "standard_error": errors}, flows)


def fit(counts: pd.DataFrame, recipe: Recipe) -> Fit:
    """The model of one continent's counts, which hold each census's `percent_urban`."""
    rows = counts[counts["age"] > 0]
    weight = rows["size"] ** recipe.size_power
    rows = rows.assign(weight=weight / weight.mean())
    by_census = rows.groupby(CENSUS)
    censuses = by_census[["period", "percent_urban", "interval"]].first()
    censuses = censuses.assign(weight=by_census["weight"].sum(), rows=by_census.size())
    cell = CELLS.get_indexer(pd.MultiIndex.from_frame(rows[CELLS.names]))
    place = by_census.ngroup().to_numpy() * len(CELLS) + cell
    migrants, exposure = (
        np.bincount(place, rows["weight"] * values, len(censuses) * len(CELLS))
        for values in (
            rows["migrants"] * rows["interval"].map(recipe.factors),
            rows["person_years"],
        )
    )
    shape = (len(censuses), len(FLOWS), -1)
    continent = counts["continent"].iloc[0]
    return Fit(continent, censuses, migrants.reshape(shape), exposure.reshape(shape))


def interval_ratios(counts: pd.DataFrame) -> "pd.Series[float]":
    """Each interval's crude rate over the five-year rate: a Poisson model of the interval alone.

    A blank count adds no migrants, and its person-years still count.
    """
    sums = counts.groupby("interval")[["migrants", "person_years"]].sum()
    if not sums["migrants"].get(5):
        raise ModelError(f"{counts['continent'].iloc[0]} has no census with a five-year question.")
    rates = sums["migrants"] / sums["person_years"]
    return pd.Series(rates / rates[5])
