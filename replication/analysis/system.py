"""What every analysis of a population starts from: its labels, its model and its states."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from replication.analysis import labels
from replication.errors import InputError, ModelError
from replication.models import abroad, measures
from replication.models.blocks import Array
from replication.models.leslie import BlockLeslie
from replication.models.multiregional import AnnualRates
from replication.models.rates import Annual, Rates, as_natives
from replication.models.sexes import SEXES, TwoSexRates

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class System:
    """The fields of a :class:`Population`, with what is derived from them once."""

    regions: tuple[str, ...]
    counts: Array
    rates: Rates
    unit: float | None = None

    @property
    def ages(self) -> list[int]:
        """The first age of each group, in years."""
        return [round(i * self.rates.step) for i in range(len(self.counts))]

    @property
    def sex(self) -> dict[str, labels.Labels]:
        """The axis that results have for the sex, if there are two."""
        return labels.sex_axis(self.counts)

    @property
    def states(self) -> list[str]:
        """The names of the model's states."""
        if self.rates.states_per_region == 1:
            return list(self.regions)
        kinds = SEXES if self.sex else ("native", "migrant")
        return [f"{region} {kind}" for region in self.regions for kind in kinds]

    def position(self, region: str) -> int:
        """A region's place in the arrays."""
        if region not in self.regions:
            raise InputError(f"there is no region {region!r}. Choose from {self.regions[:10]}.")
        return self.regions.index(region)

    def by_age(self, counts: Array) -> "pd.DataFrame":
        """Label an array that is shaped like the counts."""
        values = np.moveaxis(counts, 0, -2)
        return labels.frame(values, **self.sex, age=self.ages, region=self.regions)

    def annual(self, wanted: str) -> Annual:
        """The rates, if they are those of the rates or the counts form."""
        if not isinstance(self.rates, AnnualRates):
            raise ModelError(
                f"{wanted} needs death and migration rates up to an open age group. Use the rates "
                "or the counts form."
            )
        return self.rates

    def gross(self, wanted: str) -> Annual:
        """The annual rates, unless net migration was taken off their death rates."""
        rates = self.annual(wanted)
        if rates.net_of_migration:
            raise ModelError(
                f"{wanted} cannot come from uniregional rates, which have net migration taken off "
                "the death rate. Use the population itself, or only(region)."
            )
        return rates

    def refuse_immigrants(self, wanted: str) -> None:
        """Raise if there are immigrants, since the population then never becomes stable."""
        if abroad.has_immigrants(self.rates):
            raise ModelError(
                f"{wanted} is not defined while immigrants keep coming. In Python, "
                "scale(immigrants=0) leaves them out."
            )

    def in_order_of(self, other: "System") -> list[int]:
        """The positions here of the other's regions. Both must have the same form and labels."""
        mine, theirs = ((set(s.regions), s.ages, type(s.rates)) for s in (self, other))
        if mine != theirs:
            raise InputError("both tables need the same form, ages, sexes and regions.")
        return [self.regions.index(name) for name in other.regions]

    @cached_property
    def women(self) -> "System":
        """The sex that reproduces."""
        if isinstance(self.rates, TwoSexRates):
            return System(self.regions, self.counts[:, 0], self.rates.parts[0])
        return self

    @cached_property
    def model(self) -> BlockLeslie:
        """The projection model, without immigrants."""
        return self.rates.leslie().frozen()

    @cached_property
    def arrivals(self) -> abroad.Arrivals | None:
        """What immigrants add in every step."""
        return abroad.arrivals(self.rates)

    @property
    def start(self) -> Array:
        """The population by age and state."""
        return as_natives(self.rates, self.counts)

    @property
    def founders(self) -> Array:
        """The ages and states that hold people or receive immigrants. All, if there are none."""
        people = self.start if self.arrivals is None else self.start + sum(self.arrivals)
        return np.asarray((people != 0) | (not people.any()))

    @cached_property
    def reachable(self) -> Array:
        """The ages and states in which anybody will ever be."""
        return self.model.reachable(self.founders)

    @cached_property
    def reached(self) -> BlockLeslie:
        """The reached model, which is without the rates that never apply to anybody."""
        return self.model.within(self.reachable).frozen()

    @cached_property
    def lineages(self) -> list[Array]:
        """The groups of states that will have births, and between which nobody will move."""
        fertile = np.asarray(self.reached.births.any(axis=(0, 1)))
        groups = [states for states in self.reached.connected_states() if fertile[states].any()]
        if not groups and self.model.fertile_ages:
            raise ModelError(
                "nobody in this population will ever give birth, so it has no stable population."
            )
        return groups

    @property
    def linked(self) -> BlockLeslie:
        """The reached model, if its regions are connected and so have one stable population."""
        if len(self.lineages) > 1:
            raise ModelError(
                "the regions are not connected, so each has its own value. Take them one at a "
                "time, with only(region)."
            )
        return self.reached

    @cached_property
    def valued(self) -> BlockLeslie:
        """The whole model, or the reached one if a region that nobody reaches would set λ."""
        if not self.lineages or self.reached is self.model:
            return self.model
        factor = measures.stable(self.reached)[0]
        with suppress(ModelError):
            if math.isclose(measures.stable(self.model)[0], factor):
                return self.model
        return self.reached
