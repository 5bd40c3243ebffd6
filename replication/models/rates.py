"""What the three kinds of rates have in common."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from replication.models import blocks
from replication.models.blocks import Array
from replication.models.migrants import MigrantRates
from replication.models.multiregional import MultiregionalRates
from replication.models.net import NetRates

Rates = MultiregionalRates | MigrantRates | NetRates
AnyRates = TypeVar("AnyRates", bound=Rates)


def components(rates: Rates) -> dict[str, str]:
    """The field that holds each component of change."""
    return {"fertility": "fertility", "mortality": rates.mortality_field, "migration": "migration"}


def by_region(rates: Rates, by_state: Array) -> Array:
    """Sum the last axis over each region's states."""
    width = rates.states_per_region
    return np.asarray(sum(by_state[..., status::width] for status in range(width)))


def as_natives(rates: Rates, population: Array) -> Array:
    """A population by region, placed in each region's first state."""
    width = rates.states_per_region
    states = np.zeros((population.shape[0], population.shape[1] * width))
    states[:, ::width] = population
    return states


def scaled(rates: AnyRates, field: str, factors: Array) -> AnyRates:
    """Multiply a field by one factor per region (of origin). `factors` may be a batch."""
    values = getattr(rates, field)
    axes = 3 if field == "migration" and isinstance(rates, MultiregionalRates) else 2
    factors = factors.reshape(*factors.shape[:-1], *[1] * (axes - 1), -1)
    out = blocks.zeros(np.broadcast_shapes(values.shape, factors.shape))
    return replace(rates, **{field: np.multiply(values, factors, out=out)})


def alone(rates: AnyRates, region: int) -> AnyRates:
    """One region's rates, with no flow to or from another. Net rates are its own, and stay."""
    own = selected(rates, [region])
    if isinstance(own, NetRates):
        return own
    return replace(own, migration=np.zeros_like(own.migration))


def selected(rates: AnyRates, order: list[int]) -> AnyRates:
    """The rates of the regions listed, in that order."""
    fields = {name: getattr(rates, name)[..., order] for name in components(rates).values()}
    if isinstance(rates, MultiregionalRates):
        fields["migration"] = fields["migration"][..., order, :]
    return replace(rates, **fields)
