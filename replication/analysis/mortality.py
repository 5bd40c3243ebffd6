"""Death rates on their own."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from replication.analysis import labels, lives
from replication.models import mortality
from replication.models.blocks import Array
from replication.models.frozen import Frozen
from replication.models.intervals import Transitions

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Mortality(Frozen):
    """Death rates by age, which give a life table for each region and sex.

    Attributes
    ----------
    regions
        Names, in the order of the table.
    ages
        The first age of each group, in years. The widths may differ, and the last group is open.
    death
        Deaths per person a year, of shape (ages, regions), or (ages, 2, regions) for women and men.
    transitions
        The formula for the probability of surviving: ``auto``, ``linear`` or ``exponential``.
    """

    regions: tuple[str, ...]
    ages: tuple[int, ...]
    death: Array
    transitions: Transitions = "auto"

    @property
    def _schedules(self) -> tuple[Array, Array]:
        return np.array(self.ages), self.death.reshape(len(self.ages), -1)

    def life_expectancy(self) -> "pd.Series[float]":
        """Life expectancy at the first age, in years, by region, and by sex if there are two."""
        years = mortality.from_death_rates(*self._schedules, self.transitions)[1].sum(axis=0)
        return labels.series(years, "years", **labels.sex_axis(self.death), born_in=self.regions)

    def full_life_table(self) -> "pd.DataFrame":
        """The columns of :meth:`Population.full_life_table`, by region and age."""
        ages, death = self._schedules
        lived = mortality.from_death_rates(ages, death, self.transitions)
        return lives.textbook(ages, *lived, **labels.sex_axis(self.death), born_in=self.regions)
