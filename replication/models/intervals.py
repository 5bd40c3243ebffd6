"""Survival and migration through one interval of age."""

from typing import Literal, NamedTuple

import numpy as np

from replication.models import blocks
from replication.models.blocks import Array

Transitions = Literal["auto", "linear", "exponential"]

_ROUNDING = 1e-14
# scipy takes its matrices one at a time, which is slow for a sweep with this many or more.
_MANY = 1000
# How fast the logarithm of human mortality rises with each year of old age.
GOMPERTZ_SLOPE = 0.095
# The value of h times the death rate from which ``auto`` allows for old age.
OLD_AGE = 0.5


class Interval(NamedTuple):
    """Blocks indexed [to, from].

    Attributes
    ----------
    transition
        P: survivors at the end, per person who enters.
    exposure
        L·l⁻¹: years lived in the interval, per person who enters.
    leaving
        P·l·L⁻¹: survivors at the end, per year lived.
    """

    transition: Array
    exposure: Array
    leaving: Array

    def then(self, later: "Interval") -> "Interval":
        """This interval and the next as one."""
        transition = blocks.product(later.transition, self.transition)
        return _from_exposure(
            transition, self.exposure + blocks.product(later.exposure, self.transition)
        )


def _from_exposure(transition: Array, exposure: Array) -> Interval:
    return Interval(transition, exposure, transition @ np.linalg.inv(exposure))


def rate_matrix(death: Array, migration: Array) -> Array:
    """M: deaths plus out-migration on the diagonal, minus the migration rates off it."""
    return blocks.shifted_by_state(death + migration.sum(axis=-2), migration)


def _linear(rates: Array, years: float) -> Interval:
    """P = (I + hM/2)⁻¹(I − hM/2) and L·l⁻¹ = h(I + P)/2."""
    exposure = blocks.inverse(blocks.shifted(1 / years, rates * -0.5))
    transition = blocks.shifted(-1.0, exposure * (-2 / years))
    return Interval(transition, exposure, blocks.shifted(1 / years, rates * 0.5))


def _by_squaring(matrices: Array) -> Array:
    """The exponential of each matrix: Taylor's series of a small fraction of it, squared back."""
    norm = np.abs(matrices).sum(axis=-2).max(axis=-1)
    halvings = np.maximum(np.frexp(norm)[1] + 2, 0)
    small, one = matrices / np.exp2(halvings)[..., None, None], np.eye(matrices.shape[-1])
    # The norm is now below 1/4, so the twelfth term is the last that a double can hold.
    found = one + small / 12
    for term in range(11, 0, -1):
        found = one + small @ found / term
    for done in range(halvings.max()):
        left = halvings > done
        found[left] = found[left] @ found[left]
    return np.asarray(found)


def decay(rates: Array) -> Array:
    """exp(−M)."""
    if rates[..., 0, 0].size >= _MANY:
        return _by_squaring(-rates)
    from scipy.linalg import expm

    # scipy's shortcut for triangular matrices loses digits when two rates nearly agree. Two tiny
    # entries in the corners keep it from being used.
    full = -rates
    full[..., -1, 0] += 1e-300
    full[..., 0, -1] += 1e-300
    # Remove the tiny flows that this, or rounding, puts between regions that are not linked.
    return np.asarray(expm(full) * blocks.closure(rates != 0))


def _exponential(rates: Array, years: float) -> Interval:
    """P = exp(−hM), and its integral over the interval."""
    k = rates.shape[-1]
    # One exponential gives the integral too, even where M is singular.
    joint = np.zeros((*rates.shape[:-2], 2 * k, 2 * k), dtype=rates.dtype)
    joint[..., :k, :k], joint[..., :k, k:] = years * rates, -years * np.eye(k)
    joint = decay(joint)
    return _from_exposure(joint[..., :k, :k], joint[..., :k, k:])


def _greville(rates: Array, years: float, death: Array) -> Interval:
    """Greville's survival, exp(−hm(1 + h²mk/12)), for mortality that rises with age at slope k.

    The group's death rate m understates the average risk, because few people live to face the
    higher risks at its end. The years lived are scaled so that deaths per year lived are still m.
    """
    excess = years**2 * death * GOMPERTZ_SLOPE / 12
    found = _exponential(blocks.shifted_by_state(death * excess, -rates), years)
    return _from_exposure(found.transition, (1 + excess)[..., None] * found.exposure)


def old_age_weight(death: Array, years: float) -> Array:
    """The weight of Greville's formula. It rises smoothly from 0 at hm = 0.5 to 1 at hm = 1."""
    part = years * death / OLD_AGE - 1
    # Unlike np.clip, this keeps the imaginary part, which carries a derivative.
    part = np.where(part.real <= 0, 0, np.where(part.real >= 1, 1, part))
    return np.asarray(part**2 * (3 - 2 * part))


def interval(
    rates: Array, years: float, exponential: Array | bool, death: Array | None = None
) -> Interval:
    """One interval, by the linear formula or, where `exponential` is true, by the exponential.

    If the `death` rates are given, Greville's formula is blended in for the people who enter the
    interval in a region where they are high.
    """
    if np.all(exponential):
        found = _exponential(rates, years)
    else:
        found = _linear(rates, years)
        if np.any(exponential):
            for part, exact in zip(found, _exponential(rates[exponential], years), strict=True):
                part[exponential] = exact
    if death is None or not (weight := old_age_weight(death, years)).any():
        return found
    death, weight = (np.broadcast_to(array, rates.shape[:-1]) for array in (death, weight))
    old = weight.any(axis=-1)
    rising, share = _greville(rates[old], years, death[old]), weight[old][..., None, :]
    blended = _from_exposure(
        (1 - share) * found.transition[old] + share * rising.transition,
        (1 - share) * found.exposure[old] + share * rising.exposure,
    )
    for part, new in zip(found, blended, strict=True):
        part[old] = new
    return found


def negative(block: Array) -> Array:
    """Which entries are below zero by more than rounding."""
    return np.asarray(block.real < -_ROUNDING)


def without_negatives(block: Array) -> Array:
    """Set negative entries to zero, and shrink the rest of each column to keep its sum."""
    if not (block.real < 0).any():
        return block
    # A zero that rounding took below zero keeps its derivative, the imaginary part.
    kept = np.where(negative(block), 0, block - np.minimum(block.real, 0))
    wanted, total = (part.sum(axis=-2, keepdims=True) for part in (block, kept))
    return np.asarray(kept * (wanted / np.where(total.real > 0, total, 1)))
