"""A population with its rates: the object that users work with."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Literal

import numpy as np

from replication.analysis import projection, sensitivity
from replication.analysis.stable import StablePopulation, stable_population
from replication.errors import InputError, ModelError, notify
from replication.models import birthplace, measures, structure
from replication.models.blocks import Array
from replication.models.leslie import BlockLeslie
from replication.models.multiregional import MultiregionalRates
from replication.models.rates import Rates, alone, as_natives, by_region, scaled
from replication.models.sweep import Vary, sweep

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Population:
    """People by region and age, with the rates that move them on.

    Get one from :func:`read_table` or :func:`example`.

    Attributes
    ----------
    regions
        Names, in the order of the table.
    counts
        People, in an array of shape (ages, regions), in the table's unit.
    """

    regions: tuple[str, ...]
    counts: Array
    rates: Rates

    # pandas loads on first use: a sweep from the command line never needs it.
    def _by_region(self, values: Array, name: str) -> "pd.Series[float]":
        import pandas as pd

        return pd.Series(values, pd.Index(self.regions, name="region"), name=name, dtype=float)

    def _by_age(self, values: Array) -> "pd.DataFrame":
        return _frame(values, age=self.ages, region=self.regions)

    def _position(self, region: str) -> int:
        if region not in self.regions:
            raise InputError(f"there is no region {region!r}. Choose from {self.regions[:10]}.")
        return self.regions.index(region)

    def _multiregional(self, wanted: str) -> MultiregionalRates:
        if not isinstance(self.rates, MultiregionalRates):
            raise ModelError(
                f"{wanted} needs death and migration rates up to an open age group. Use the rates "
                "or the counts form."
            )
        return self.rates

    @cached_property
    def _linked(self) -> BlockLeslie:
        if len(self.model.connected_states()) > 1:
            raise ModelError(
                "the regions are not connected, so each has its own value. Take them one at a "
                "time, with only(region)."
            )
        return self.model

    @property
    def _start(self) -> Array:
        return as_natives(self.rates, self.counts)

    @property
    def _states(self) -> list[str]:
        if self.rates.states_per_region == 1:
            return list(self.regions)
        return [f"{region} {status}" for region in self.regions for status in ("native", "migrant")]

    @cached_property
    def model(self) -> BlockLeslie:
        return self.rates.leslie()

    @property
    def step_years(self) -> float:
        """Width of an age group and length of a step."""
        return self.rates.step

    @property
    def ages(self) -> list[int]:
        """The first age of each group, in years."""
        return [round(i * self.step_years) for i in range(len(self.counts))]

    def table(self) -> "pd.DataFrame":
        """People by age (rows) and region (columns)."""
        return self._by_age(self.counts)

    def matrix(self) -> "pd.DataFrame":
        """The full projection matrix, from column to row. It has (states × ages)² entries."""
        import pandas as pd

        labels = pd.MultiIndex.from_product([self._states, self.ages], names=["state", "age"])
        return pd.DataFrame(self.model.dense(), labels, labels)

    def scale(
        self,
        fertility: float | Mapping[str, float] = 1.0,
        migration: float | Mapping[str, float] = 1.0,
    ) -> "Population":
        """A copy with fertility and out-migration multiplied, everywhere or by region."""
        rates = self.rates
        for field, wanted in (("fertility", fertility), ("migration", migration)):
            named = (
                dict(wanted.items())
                if hasattr(wanted, "items")
                else dict.fromkeys(self.regions, wanted)
            )
            if not all(isinstance(factor, Real) for factor in named.values()):
                raise InputError(f"{field} takes a number, or a mapping from regions to numbers.")
            factors = np.ones(len(self.regions))
            factors[[self._position(region) for region in named]] = list(named.values())
            if not (np.isfinite(factors) & (factors >= 0)).all():
                raise InputError(f"a {field} factor must be a number, zero or more.")
            rates = scaled(rates, field, factors)
        if rates.states_per_region == 2 and (rates.migration > 1).any():
            raise ModelError("this factor takes a migration probability above 1.")
        return replace(self, rates=rates)

    def only(self, region: str) -> "Population":
        """One region in isolation. A net rate belongs to the region, and is kept."""
        i = self._position(region)
        return Population((region,), self.counts[:, i : i + 1], alone(self.rates, i))

    def aggregate(self, groups: Mapping[str, str] | None = None) -> "Population":
        """Merge regions, with rates weighted by population.

        `groups` maps a region to its new name; by default all become one, named ``all``.
        """
        rates = self._multiregional("aggregation")
        names = list(self.regions)
        for region, name in (dict.fromkeys(names, "all") if groups is None else groups).items():
            names[self._position(region)] = name
        merged = tuple(dict.fromkeys(names))
        index = np.array([merged.index(name) for name in names])
        counts = self.counts @ np.equal.outer(index, np.arange(len(merged)))
        return Population(merged, counts, rates.aggregate(self.counts, index))

    def uniregional(self) -> "Population":
        """Each region on its own, with today's net migration rate taken off its death rate."""
        rates = self._multiregional("a uniregional projection")
        if not self.counts.all():
            raise ModelError("a net migration rate needs people in every region and age group.")
        return replace(self, rates=rates.uniregional(self.counts))

    def project(
        self, years: int, changes: Mapping[int, "Population"] | None = None
    ) -> "pd.DataFrame":
        """People by year and age (rows) and region (columns). Year 0 is the input.

        `changes` maps a year to the population whose rates apply from then on.
        """
        return projection.project(self, years, changes or {})

    def project_by_birthplace(
        self, years: int, born_in: "pd.DataFrame | None" = None
    ) -> "pd.DataFrame":
        """People by year, birthplace and age (rows) and region of residence (columns).

        `born_in` splits each region's residents (columns) by birthplace (rows), in shares. By
        default everyone starts as a native.
        """
        return projection.project_by_birthplace(self, years, born_in)

    def life_expectancy(self) -> "pd.DataFrame":
        """Life expectancy at birth in years, by region of birth (rows) and of residence."""
        expectancy = self._multiregional("a life table").life_table().expectancy
        return _frame(expectancy.T, born_in=self.regions, living_in=self.regions)

    def life_table(self) -> "pd.DataFrame":
        """Survivors l(x) and person-years L(x) per birth, by age, birthplace and residence."""
        import pandas as pd

        table = self._multiregional("a life table").life_table()
        index = pd.MultiIndex.from_product(
            [self.ages, self.regions, self.regions], names=["age", "born_in", "living_in"]
        )
        columns = {"survivors": table.survivors, "person_years": table.person_years}
        return pd.DataFrame({k: v.swapaxes(1, 2).ravel() for k, v in columns.items()}, index)

    def years_by_status(self) -> "pd.DataFrame":
        """Life expectancy by region of birth: years as stayer, returner, old and new alien."""
        years = birthplace.statuses(self._multiregional("a life table").life_table()).sum(axis=0)
        return _frame(years.T, born_in=self.regions, status=birthplace.STATUSES)

    def stable(self) -> StablePopulation:
        """Long-run growth, regional shares and age structures."""
        return stable_population(self)

    def age_summary(self, stable: bool = False) -> "pd.DataFrame":
        """Mean and median age in years, and dependency ratios, by region: observed or stable.

        An open age group counts as one step wide. The ratios are per person aged 15 to 64, and
        NaN unless age groups begin at 15 and at 65.
        """
        people = self.stable().age_composition.to_numpy() if stable else self.counts
        young, old = structure.dependency_ratios(people, self.step_years)
        columns = {
            "mean_age": structure.mean_age(people, self.step_years),
            "median_age": structure.median_age(people, self.step_years),
            "child_dependency": young,
            "old_age_dependency": old,
            "total_dependency": young + old,
        }
        values = np.column_stack(list(columns.values()))
        return _frame(values, region=self.regions, measure=tuple(columns))

    def reproductive_values(self) -> "pd.DataFrame":
        """By age and state, relative to the average member of the first stable age group."""
        factor, stable = measures.stable(self._linked)
        values = measures.reproductive_values(self.model, factor, stable)
        values = values * stable[0].sum() / (values[0] @ stable[0])
        return _frame(values, age=self.ages, state=self._states)

    def net_reproduction_matrix(self) -> "pd.DataFrame":
        """Children who enter the first age group in each state, per member of it (columns).

        Rogers's matrix counts from birth to birth. It has other entries, and the same R₀.
        """
        matrix = measures.net_reproduction(self.model)[1]
        return _frame(matrix, child=self._states, parent=self._states)

    def net_reproduction_rate(self) -> float:
        """R₀, growth per generation: the dominant eigenvalue of the net reproduction matrix."""
        return measures.net_reproduction(self._linked)[0]

    def generation_times(self) -> "pd.Series[float]":
        """Three generation times, in years.

        ``replacement`` is ln R₀ over the growth rate. ``stable`` is the mean age of parents in
        the stable population, and ``cohort`` the mean age at which a cohort has its children.
        All run from a parent's count in the first age group to the child's. In the probabilities
        form, that is half a step more than the parent's middle age.
        """
        import pandas as pd

        times = measures.generation_times(self._linked)
        return pd.Series(times, name="years", dtype=float) * self.step_years

    def damping_ratio(self) -> float:
        """λ over the modulus of the next eigenvalue: how fast waves fade, per step."""
        return measures.damping_ratio(self._linked)

    def momentum(self, region: str | None = None) -> float:
        """Final size over today's, in total or in one region, if fertility is divided by R₀ now."""
        final = by_region(self.rates, measures.stationary_equivalent(self._linked, self._start))
        part = slice(None) if region is None else self._position(region)
        if not self.counts[:, part].any():
            raise ModelError(f"nobody lives in {region!r} today, so it has no momentum.")
        return float(final[:, part].sum() / self.counts[:, part].sum())

    def distance_from_stable(self, region: str | None = None) -> float:
        """Keyfitz's Δ, from 0 to 1: over all regions and ages, or over one region's ages."""
        if region is None:
            today, stable = self.counts, by_region(self.rates, measures.stable(self._linked)[1])
        else:
            today = self.counts[:, self._position(region)]
            stable = self.stable().age_composition[region].to_numpy()
        return float(structure.summed_deviation(today.ravel(), stable.ravel())) / 2

    def time_to_stability(self, tolerance: float = 0.001) -> float:
        """Years until the absolute deviations from the stable shares sum to `tolerance` or less."""
        return measures.steps_to_stability(self._linked, self._start, tolerance) * self.step_years

    def sensitivities(self, share_of: str | None = None) -> "pd.DataFrame":
        """How the annual growth rate, or one region's stable share, answers to every rate.

        A row holds a rate's `value`, the derivative (`sensitivity`), and the `elasticity`: the
        percent change in λ, or in the share, per percent change in the rate.
        """
        return sensitivity.sensitivities(self, share_of)

    def decompose(self, other: "Population") -> "pd.DataFrame":
        """`other`'s annual growth rate less this one's, by region and component of change."""
        parts = sensitivity.contributions(self, other)
        names = ("fertility", "mortality", "migration")
        return _frame(parts.T, region=self.regions, component=names)

    def sweep(self, vary: Literal["fertility", "migration"], grid: int = 101) -> "pd.DataFrame":
        """λ and the first region's share, as the first region's (x) and second's (y) rates vary.

        Fertility factors run from 0.5 to 2. Migration probabilities are set from 0 to 1 at every
        age; migration rates are multiplied by 0 to 2, or as far as the linear formula allows.
        """
        import pandas as pd

        return pd.DataFrame(sweep_columns(self, vary, grid))


def sweep_columns(
    population: Population, vary: Vary, grid: int, progress: bool = False
) -> dict[str, Array]:
    """A sweep as the columns x, y, lambda and share."""
    if vary not in ("fertility", "migration"):
        raise InputError(f"vary must be 'fertility' or 'migration', not {vary!r}.")
    if not population.rates.fertility.any():
        measures.stable(population.model)
    if progress:
        from tqdm import tqdm

        result = sweep(
            population.rates, vary, grid, lambda parts: tqdm(parts, delay=1, leave=False)
        )
    else:
        result = sweep(population.rates, vary, grid)
    if missing := np.isnan(result.factor).sum():
        notify(
            f"the linear formula gives a negative probability at {missing} points, which are left "
            "empty. Use --transitions exponential to fill them."
        )
    if tied := (np.isnan(result.share) & ~np.isnan(result.factor)).sum():
        notify(f"there is no single stable share at {tied} of the points, where it is left empty.")
    x, y = np.meshgrid(result.axis, result.axis, indexing="ij")
    arrays = {"x": x, "y": y, "lambda": result.factor, "share": result.share}
    return {name: array.ravel() for name, array in arrays.items()}


def _frame(values: Array, **axes: "list[int] | list[str] | tuple[str, ...]") -> "pd.DataFrame":
    import pandas as pd

    rows, columns = (pd.Index(list(labels), name=name) for name, labels in axes.items())
    return pd.DataFrame(values, rows, columns, copy=True)
