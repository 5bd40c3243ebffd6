"""A population with its rates: the object that users work with."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Literal

import numpy as np

from replication.analysis import comparison, labels, lives, projection, sensitivity
from replication.analysis.stable import (
    StablePopulation,
    notify_immigrants,
    stable_population,
    stationary_population,
)
from replication.analysis.sweeps import sweep_columns
from replication.analysis.system import System
from replication.errors import InputError, ModelError, notify
from replication.models import measures, structure
from replication.models.blocks import Array
from replication.models.frozen import Frozen
from replication.models.leslie import BlockLeslie
from replication.models.migrants import MigrantRates
from replication.models.multiregional import AnnualRates
from replication.models.rates import Rates, alone, as_counts, by_region, each_sex, scaled, selected
from replication.models.sexes import SEXES

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Population(Frozen):
    """People by region and age, with their rates of fertility, mortality and migration.

    Get one from :func:`read_table` or :func:`example`. Its arrays are read-only: use :meth:`scale`,
    or give an edited copy to :func:`dataclasses.replace`.

    With two sexes, results by age and life tables have a level ``sex`` in their rows. The measures
    of reproduction are the women's, and all other results are for both sexes together.

    Attributes
    ----------
    regions
        Names, in the order of the table.
    counts
        People, in an array of shape (ages, regions), in the table's unit. With two sexes the shape
        is (ages, 2, regions), women first.
    unit
        How many persons one unit of `counts` stands for, such as 1,000, or None if that is unknown.
    """

    regions: tuple[str, ...]
    counts: Array
    rates: Rates
    unit: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if isinstance(self.rates, AnnualRates):
            switched = {age for part in each_sex(self.rates) for age in part.switched}
            if switched:
                notify(lives.exponential_notice([self.ages[age] for age in sorted(switched)]))

    @cached_property
    def _system(self) -> System:
        return System(self.regions, self.counts, self.rates, self.unit)

    @property
    def model(self) -> BlockLeslie:
        return self._system.model

    @property
    def step_years(self) -> float:
        """Width of an age group and length of a step."""
        return self.rates.step

    @property
    def ages(self) -> list[int]:
        """The first age of each group, in years."""
        return self._system.ages

    @property
    def sexes(self) -> tuple[str, ...]:
        """``("female", "male")`` for a population of two sexes, and empty otherwise."""
        return SEXES if self._system.sex else ()

    def table(self) -> "pd.DataFrame":
        """People by age (rows) and region (columns)."""
        return self._system.by_age(self.counts)

    def matrix(self) -> "pd.DataFrame":
        """The full projection matrix, from column to row, without immigrants.

        It has (states × ages)² entries.
        """
        import pandas as pd

        cells = labels.index(state=self._system.states, age=self.ages)
        return pd.DataFrame(self.model.dense(), cells, cells)

    def scale(
        self,
        fertility: float | Mapping[str, float] = 1.0,
        migration: float | Mapping[str, float] = 1.0,
        emigration: float | Mapping[str, float] = 1.0,
        immigrants: float | Mapping[str, float] = 1.0,
    ) -> "Population":
        """A copy with rates or immigrants multiplied, everywhere or by region.

        `migration` is that to the other regions, and `emigration` that to other countries.
        """
        rates = self.rates
        for field, wanted in (
            ("fertility", fertility),
            ("migration", migration),
            ("emigration", emigration),
            ("immigrants", immigrants),
        ):
            named = (
                dict(wanted.items())
                if hasattr(wanted, "items")
                else dict.fromkeys(self.regions, wanted)
            )
            if not all(isinstance(factor, Real) for factor in named.values()):
                raise InputError(f"{field} takes a number, or a mapping from regions to numbers.")
            factors = np.ones(len(self.regions))
            factors[[self._system.position(region) for region in named]] = list(named.values())
            if not (np.isfinite(factors) & (factors >= 0)).all():
                raise InputError(f"a factor on {field} must be a number, zero or more.")
            if getattr(rates, field, None) is not None:
                rates = scaled(rates, field, factors)
        if isinstance(rates, MigrantRates) and (rates.migration > 1).any():
            raise ModelError("this factor takes a migration probability above 1.")
        return replace(self, rates=rates)

    def only(self, region: str) -> "Population":
        """One region, cut off from the others. It keeps a net rate, and its migration abroad."""
        i = self._system.position(region)
        return Population((region,), self.counts[..., i : i + 1], alone(self.rates, i), self.unit)

    def aggregate(self, groups: Mapping[str, str] | None = None) -> "Population":
        """Merge regions, with rates weighted by population.

        `groups` maps a region to its new name; by default all become one, named ``all``.
        """
        rates = self._system.annual("aggregation")
        names = list(self.regions)
        for region, name in (dict.fromkeys(names, "all") if groups is None else groups).items():
            names[self._system.position(region)] = name
        merged = tuple(dict.fromkeys(names))
        index = np.array([merged.index(name) for name in names])
        counts = self.counts @ np.equal.outer(index, np.arange(len(merged)))
        return Population(merged, counts, rates.aggregate(self.counts, index), self.unit)

    def uniregional(self) -> "Population":
        """Each region on its own, with today's net migration rate taken off its death rate.

        The result can be projected, but has no life table.
        """
        rates = self._system.annual("a uniregional projection")
        if not self.counts.all():
            raise ModelError("a net migration rate needs people in every region and age group.")
        return replace(self, rates=rates.uniregional(self.counts))

    def project(
        self, years: int, changes: Mapping[int, "Population"] | None = None
    ) -> "pd.DataFrame":
        """People by year and age (rows) and region (columns). Year 0 is the input.

        `changes` maps a year to the population whose rates apply from then on. Its immigrants are
        converted to this population's unit.
        """
        return projection.project(self._system, years, _systems(changes))

    def compare(self, years: int) -> "pd.DataFrame":
        """People by method, year and age (rows) and region (columns), under four migration models.

        ``gross`` is :meth:`project`, and ``net_rates`` projects :meth:`uniregional`.
        ``net_numbers`` adds in every step what migration between the regions adds in the first,
        and ``none`` has no such migration. Migration abroad goes on in all four. A notice says
        where net numbers give negative people, or why net rates had to be left out.
        """
        return comparison.compare(self._system, years)

    def components_of_change(
        self, years: int, changes: Mapping[int, "Population"] | None = None
    ) -> "pd.DataFrame":
        """The components of change in all regions together, in the step that begins in each year.

        The columns are `start`, `births`, `deaths`, `immigrants`, `emigrants` and `end`.
        """
        return projection.components_of_change(self._system, years, _systems(changes))

    def project_by_birthplace(
        self, years: int, born_in: "pd.DataFrame | None" = None
    ) -> "pd.DataFrame":
        """People by year, birthplace and age (rows) and region of residence (columns).

        `born_in` splits each region's residents (columns) by birthplace (rows), in shares. By
        default everyone starts as a native. Immigrants have the birthplace ``abroad``, for which
        `born_in` may have a row too.
        """
        return projection.project_by_birthplace(self._system, years, born_in)

    def life_expectancy(self) -> "pd.DataFrame":
        """Life expectancy at birth in years, by region of birth (rows) and of residence.

        Like every life table here, it is that of people who never emigrate.
        """
        return lives.life_expectancy(self._system)

    def life_table(self) -> "pd.DataFrame":
        """Survivors l(x) and person-years L(x) per birth, by age, birthplace and residence."""
        return lives.life_table(self._system)

    def full_life_table(self) -> "pd.DataFrame":
        """The ordinary life table of 100,000 people born in each region, wherever they live later.

        By age, it has the death rate `mx`, the probability of dying `qx`, the years `ax` that those
        who die live in the group, the survivors `lx`, the deaths `dx`, the years lived in the group
        `Lx` and from its start on `Tx`, and the remaining life expectancy `ex`.
        """
        return lives.full_life_table(self._system)

    def years_by_status(self) -> "pd.DataFrame":
        """Life expectancy by region of birth: years as stayer, returner, old and new alien."""
        return lives.years_by_status(self._system)

    def stable(self) -> StablePopulation:
        """Long-run growth, regional shares and age structures.

        Like all long-run measures, it leaves out the rates of ages and regions that nobody reaches.
        """
        return stable_population(self._system)

    def stationary(self) -> "pd.DataFrame":
        """People by age and region in the population that the immigrants lead to, if λ < 1."""
        return stationary_population(self._system)

    def age_summary(self, stable: bool = False) -> "pd.DataFrame":
        """Mean and median age in years, and dependency ratios, by region: observed or stable.

        An open age group counts as one step wide. The ratios are per person aged 15 to 64, and
        NaN unless age groups begin at 15 and at 65.
        """
        table = self.stable().age_composition if stable else self.table()
        people = labels.both_sexes(table).to_numpy()
        young, old = structure.dependency_ratios(people, self.step_years)
        columns = {
            "mean_age": structure.mean_age(people, self.step_years),
            "median_age": structure.median_age(people, self.step_years),
            "child_dependency": young,
            "old_age_dependency": old,
            "total_dependency": young + old,
        }
        values = np.column_stack(list(columns.values()))
        return labels.frame(values, region=self.regions, measure=tuple(columns))

    def reproductive_values(self) -> "pd.DataFrame":
        """By age and state, relative to the average member of the first stable age group."""
        system = self._system.women
        factor, stable = measures.stable(system.linked)
        values = measures.reproductive_values(system.valued, factor, stable)
        values = values * stable[0].sum() / (values[0] @ stable[0])
        if system.valued is not system.model:
            values[~system.reachable] = np.nan
        return labels.frame(values, age=self.ages, state=system.states)

    def net_reproduction_matrix(self) -> "pd.DataFrame":
        """Children who enter the first age group in each state, per member of it (columns).

        Rogers's matrix counts from birth to birth. It has other entries, and the same R₀.
        """
        system = self._system.women
        matrix = measures.net_reproduction(system.model)[1]
        return labels.frame(matrix, child=system.states, parent=system.states)

    def net_reproduction_rate(self) -> float:
        """R₀, growth per generation: the dominant eigenvalue of the net reproduction matrix."""
        return measures.net_reproduction(self._system.women.linked)[0]

    def generation_times(self) -> "pd.Series[float]":
        """Three generation times, in years.

        ``replacement`` is ln R₀ over the growth rate. ``stable`` is the mean age of parents in
        the stable population, and ``cohort`` the mean age at which a cohort has its children.
        All run from a parent's count in the first age group to the child's. In the probabilities
        form, that is half a step more than the parent's middle age.
        """
        import pandas as pd

        times = measures.generation_times(self._system.women.linked)
        return pd.Series(times, name="years", dtype=float) * self.step_years

    def damping_ratio(self) -> float:
        """λ over the modulus of the next eigenvalue: how fast waves fade, per step."""
        return measures.damping_ratio(self._system.women.linked)

    def momentum(self, region: str | None = None) -> float:
        """Final size over today's, in total or in one region, if fertility is divided by R₀ now."""
        system = self._system
        system.refuse_immigrants("momentum")
        final = by_region(self.rates, measures.stationary_equivalent(system.linked, system.start))
        part = slice(None) if region is None else system.position(region)
        if not self.counts[..., part].any():
            raise ModelError(f"nobody lives in {region!r} today, so it has no momentum.")
        return float(final[:, part].sum() / self.counts[..., part].sum())

    def distance_from_stable(self, region: str | None = None) -> float:
        """Keyfitz's Δ, from 0 to 1: over all regions and ages, or over one region's ages."""
        if region is None:
            factor, states = measures.stable(self._system.linked)
            today, stable = self.counts, as_counts(self.rates, states)
            notify_immigrants(self._system, factor)
        else:
            today = self.table().to_numpy()[:, self._system.position(region)]
            stable = self.stable().age_composition[region].to_numpy()
        return float(structure.summed_deviation(today.ravel(), stable.ravel())) / 2

    def time_to_stability(self, tolerance: float = 0.001) -> float:
        """Years until the absolute deviations from the stable shares sum to `tolerance` or less."""
        system = self._system
        system.refuse_immigrants("the time to stability")
        return measures.steps_to_stability(system.linked, system.start, tolerance) * self.step_years

    def sensitivities(self, share_of: str | None = None) -> "pd.DataFrame":
        """How the annual growth rate, or one region's stable share, responds to every rate.

        A row holds a rate's `value`, the derivative (`sensitivity`), and the `elasticity`: the
        percent change in λ, or in the share, per percent change in the rate. The derivative is NaN
        where a rate above zero would open the way to a faster region that nobody reaches now.
        With two sexes, the fertility of the sex ``male`` is that of sons per woman.
        """
        notify_immigrants(self._system)
        return sensitivity.sensitivities(self._system, share_of)

    def decompose(self, other: "Population") -> "pd.DataFrame":
        """`other`'s annual growth rate less this one's, by region and component of change."""
        return sensitivity.decomposition(self._system, system_of(other))

    def sweep(self, vary: Literal["fertility", "migration"], grid: int = 101) -> "pd.DataFrame":
        """λ and the first region's share, as the first region's (x) and second's (y) rates vary.

        Fertility factors run from 0.5 to 2. Migration probabilities are set from 0 to 1 at every
        age; migration rates are multiplied by 0 to 2, or as far as the linear formula allows.
        """
        import pandas as pd

        return pd.DataFrame(sweep_columns(self._system, vary, grid))


def system_of(population: Population) -> System:
    """A population's labels and model, for the package's own commands and report."""
    if not isinstance(population, Population):
        raise InputError(f"give a Population from read_table, not a {type(population).__name__}.")
    return population._system


def with_migration_of(population: Population, other: Population) -> Population:
    """`population` with the other's rates of migration between the regions."""
    order = other._system.in_order_of(population._system)
    wanted = "a table of flows"
    rates, theirs = population._system.annual(wanted), selected(other._system.annual(wanted), order)
    return replace(
        population, rates=replace(rates, migration=theirs.migration, by_cohort=theirs.by_cohort)
    )


def _systems(changes: Mapping[int, Population] | None) -> dict[int, System]:
    return {year: system_of(other) for year, other in (changes or {}).items()}
