"""What the kinds of rates have in common."""

from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from replication.models import blocks
from replication.models.blocks import Array
from replication.models.frozen import freeze
from replication.models.migrants import MigrantRates
from replication.models.multiregional import AnnualRates, MultiregionalRates
from replication.models.net import NetRates
from replication.models.sexes import TwoSexRates

Annual = MultiregionalRates | TwoSexRates
Rates = Annual | MigrantRates | NetRates
AnyRates = TypeVar("AnyRates", bound=Rates)


def components(rates: Rates) -> dict[str, str]:
    """The field that holds each component of change. Immigrants are a count and not a rate."""
    found = {"fertility": "fertility", "mortality": rates.mortality_field, "migration": "migration"}
    if isinstance(rates, AnnualRates) and rates.emigration is not None:
        found["emigration"] = "emigration"
    return found


def each_sex(rates: Annual) -> tuple[MultiregionalRates, ...]:
    """The women's and the men's rates, or those of the one sex."""
    return rates.parts if isinstance(rates, TwoSexRates) else (rates,)


def by_region(rates: Rates, by_state: Array) -> Array:
    """Sum the last axis over each region's states."""
    width = rates.states_per_region
    return np.asarray(sum(by_state[..., status::width] for status in range(width)))


def as_natives(rates: Rates, population: Array) -> Array:
    """A population by state. Where a region has natives and migrants, everyone is a native."""
    if isinstance(rates, TwoSexRates):
        return population.swapaxes(-1, -2).reshape(*population.shape[:-2], -1)
    width = rates.states_per_region
    states = np.zeros((*population.shape[:-1], population.shape[-1] * width))
    states[..., ::width] = population
    return states


def as_counts(rates: Rates, by_state: Array) -> Array:
    """A population by state, in the shape of a table: by region, and by sex if there are two."""
    if isinstance(rates, TwoSexRates):
        return by_state.reshape(*by_state.shape[:-1], -1, 2).swapaxes(-1, -2)
    return by_region(rates, by_state)


def scaled(rates: AnyRates, field: str, factors: Array) -> AnyRates:
    """Multiply a field by one factor per region (of origin). `factors` may be a batch."""
    values = getattr(rates, field)
    axes = 2 + isinstance(rates, TwoSexRates)
    axes += field == "migration" and isinstance(rates, AnnualRates)
    factors = factors.reshape(*factors.shape[:-1], *[1] * (axes - 1), -1)
    out = blocks.zeros(np.broadcast_shapes(values.shape, factors.shape))
    changed: dict[str, Any] = {field: freeze(np.multiply(values, factors, out=out))}
    return replace(rates, **changed)


def alone(rates: AnyRates, region: int) -> AnyRates:
    """One region's rates, with no flow to or from another. Net rates are kept."""
    own = selected(rates, [region])
    if isinstance(own, NetRates):
        return own
    return replace(own, migration=np.zeros_like(own.migration))


def selected(rates: AnyRates, order: list[int]) -> AnyRates:
    """The rates of the regions listed, in that order."""
    names = rates.arrays() if isinstance(rates, AnnualRates) else components(rates).values()
    fields = {name: getattr(rates, name)[..., order] for name in names}
    if isinstance(rates, AnnualRates):
        fields["migration"] = fields["migration"][..., order, :]
    return replace(rates, **fields)
