"""The ordinary life table. Ages run along the first axis, and the last group is open."""

import numpy as np

from replication.errors import ModelError
from replication.models.blocks import Array
from replication.models.intervals import Transitions, interval
from replication.models.lifetable import NegativeProbabilityError, infant_intervals
from replication.models.multiregional import MultiregionalRates

RADIX = 100_000


def from_death_rates(ages: Array, death: Array, transitions: Transitions) -> tuple[Array, Array]:
    """Survivors and person-years per person of the first age, for each column of `death`.

    The age groups may have any widths.
    """
    widths, auto = np.diff(ages), transitions == "auto"
    if (death[-1] <= 0).any():
        raise ModelError("nobody dies in the open age group, so life expectancy is infinite.")
    if transitions == "linear" and (too_high := widths[:, None] * death[:-1] > 2).any():
        raise NegativeProbabilityError(*map(int, np.argwhere(too_high)[0]))
    # Ages 0 and 1-4 get the exponential, as they do in the multiregional table.
    split = auto and len(widths) > 1 and ages[0] == 0 and widths[0] == 1 < widths[1]
    alive, years = np.ones(death.shape), np.empty(death.shape)
    for age, width in enumerate(widths):
        exponential, rates = (
            transitions == "exponential" or (split and age < 2),
            death[age, :, None],
        )
        old_age = rates if auto and not exponential else None
        onward, lived, _ = interval(rates[..., None], width, exponential, old_age)
        alive[age + 1], years[age] = alive[age] * onward[:, 0, 0], alive[age] * lived[:, 0, 0]
    years[-1] = alive[-1] / death[-1]
    return alive, years


def by_birthplace(rates: MultiregionalRates) -> tuple[Array, Array, Array]:
    """Ages, survivors and person-years of those born in each region, wherever they live."""
    table = rates.life_table()
    ages = np.arange(len(rates.death)) * round(rates.step)
    alive, years = table.survivors.sum(axis=1), table.person_years.sum(axis=1)
    if rates.infant_death is None:
        return ages, alive, years
    first, _ = infant_intervals(
        rates.infant_death, rates.migration[0], rates.step, rates.transitions
    )
    infancy = first.exposure.sum(axis=0)
    return (
        np.insert(ages, 1, 1),
        np.insert(alive, 1, first.transition.sum(axis=0), axis=0),
        np.vstack([infancy, years[0] - infancy, years[1:]]),
    )


def columns(ages: Array, alive: Array, years: Array) -> dict[str, Array]:
    """The textbook's columns. Rates are NaN at ages that nobody reaches."""
    later = np.vstack([alive[1:], np.zeros_like(alive[:1])])
    # Where nobody dies, a rounding error must not count as a death.
    dying = np.where(alive - later > 1e-13 * alive, alive - later, 0)
    to_come = years[::-1].cumsum(axis=0)[::-1]
    widths = np.append(np.diff(ages), 0)[:, None]
    with np.errstate(all="ignore"):
        return {
            "mx": dying / years,
            "qx": dying / alive,
            "ax": np.where(dying > 0, (years - widths * later) / dying, np.nan),
            "lx": RADIX * alive,
            "dx": RADIX * dying,
            "Lx": RADIX * years,
            "Tx": RADIX * to_come,
            "ex": to_come / alive,
        }
