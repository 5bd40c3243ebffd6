"""Women and men, projected together with births from women."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from replication.models import blocks
from replication.models.blocks import Array
from replication.models.frozen import freeze
from replication.models.leslie import BlockLeslie
from replication.models.multiregional import (
    AnnualRates,
    MultiregionalRates,
    birth_blocks,
    filled_like,
)

SEXES = ("female", "male")


@dataclass(frozen=True, eq=False)
class TwoSexRates(AnnualRates):
    """Annual rates whose arrays have an axis for the sex after that for the age.

    `fertility` holds daughters and sons, both per woman. The states are the first region's women
    and men, then the second's.
    """

    states_per_region: ClassVar[int] = 2

    @classmethod
    def of(cls, parts: Sequence[MultiregionalRates]) -> "TwoSexRates":
        """Join the women's and the men's rates."""
        arrays = {
            name: freeze(np.stack([getattr(part, name) for part in parts], axis=1))
            for name in parts[0].arrays()
        }
        return cls(**_fields(parts[0], arrays))

    @cached_property
    def parts(self) -> tuple[MultiregionalRates, ...]:
        """Each sex on its own. In the men's part, fertility counts sons per woman."""

        def part(sex: int) -> MultiregionalRates:
            arrays = {
                name: array[..., sex, :, :] if name == "migration" else array[..., sex, :]
                for name, array in self.arrays().items()
            }
            return MultiregionalRates(**_fields(self, arrays))

        return part(0), part(1)

    @property
    def first_years(self) -> Array:
        """L(0), which carries a step's births into the first age group."""
        return _interleaved(self.parts[0].first_years, self.parts[1].first_years)

    def leslie(self) -> BlockLeslie:
        """The projection model, without immigrants."""
        women, men = (part.ageing() for part in self.parts)
        daughters, sons = (
            birth_blocks(part.fertility, part.first_years, *women) for part in self.parts
        )
        return BlockLeslie(
            _interleaved(women[0], men[0]),
            _interleaved(daughters, sons, men_from=0),
            {age: _interleaved(block, men[1][age]) for age, block in women[1].items()},
        )

    def aggregate(self, population: Array, groups: Array) -> "TwoSexRates":
        """Merge regions, weighting rates by the people of their sex, and births by the women."""
        women, men = (part.aggregate(population[:, i], groups) for i, part in enumerate(self.parts))
        sons = self.parts[1].aggregate(population[:, 0], groups).fertility
        return TwoSexRates.of([women, replace(men, fertility=sons)])

    def uniregional(self, population: Array) -> "TwoSexRates":
        """Regions on their own, with each sex's net migration rate taken off its death rate."""
        parts = [part.uniregional(population[:, i]) for i, part in enumerate(self.parts)]
        netted = any(part.net_of_migration for part in parts)
        return replace(TwoSexRates.of(parts), net_of_migration=netted)


def _fields(rates: AnnualRates, arrays: dict[str, Array]) -> dict[str, Any]:
    return {field.name: getattr(rates, field.name) for field in fields(AnnualRates)} | arrays


def _interleaved(female: Array, male: Array, men_from: int = 1) -> Array:
    """Blocks over both sexes. For births, `men_from` is 0, since boys are born to women."""
    *batch, k, _ = np.broadcast_shapes(female.shape, male.shape)
    both = blocks.zeros((*batch, 2 * k, 2 * k), female, male)
    both[..., ::2, ::2], both[..., 1::2, men_from::2] = female, male
    return both


def two_sexes(
    female: MultiregionalRates, male: MultiregionalRates, girls_share: float
) -> TwoSexRates:
    """Both sexes, where the women's fertility counts girls and boys. The men's is not used."""
    daughters, sons = female.fertility * girls_share, female.fertility * (1 - girls_share)
    women, men = replace(female, fertility=daughters), replace(male, fertility=sons)
    return TwoSexRates.of([filled_like(women, men), filled_like(men, women)])
