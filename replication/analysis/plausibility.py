"""Check what was read against what human populations can do.

Many misreadings of a table show here, whatever their cause. They get a notice and not a refusal,
since invented tables are valid input.
"""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from replication.errors import Notice, notify
from replication.models import open_group
from replication.models.blocks import Array
from replication.models.intervals import Transitions
from replication.models.mortality import from_death_rates
from replication.models.sexes import SEXES

# The fewest and the most years that remain to people at some ages. The upper limits are generous,
# since one over the death rate overstates them in an open group that is growing.
_AGES = (0, 20, 65, 75, 85, 100)
_FEWEST_YEARS = (25, 18, 5, 3, 1.5, 0)
_MOST_YEARS = (95, 78, 37, 24, 14, 10)
# An open group that fewer than this share of people reach hardly affects any result.
_REACHED = 0.01
# The lower limit allows for a table that counts daughters only.
_CHILDREN = (0.3, 11)
# Real open groups hardly ever grow or shrink faster than this in a year, and many grow by 2%.
_FASTEST_GROWTH, _USUAL_GROWTH = 0.07, 0.02
# Below this age, mortality does not follow a Gompertz curve.
_GOMPERTZ_FROM = 40


class Implausible(Notice):
    """A result lies outside the range of human populations, so the table may have been misread."""


@contextmanager
def recording() -> Iterator[list[warnings.WarningMessage]]:
    """Collect the notices of a block of code, and pass them on when it ends."""
    try:
        with warnings.catch_warnings(record=True, action="always", category=Notice) as caught:
            yield caught
    finally:
        for warning in caught:
            warnings.warn(warning.message, stacklevel=3)


def _warn(source: str, finding: str, causes: str, others: int) -> None:
    more = f" {others} other region(s) or sex(es) are out of range too." * (others > 0)
    warnings.warn(
        f"IMPLAUSIBLE RESULT in {source}: {finding}{more} {causes} Ignore this if the table is "
        "invented.",
        Implausible,
        stacklevel=4,
    )


def check_mortality(
    source: str,
    whose: Sequence[str],
    ages: Sequence[int],
    death: Array,
    transitions: Transitions,
    columns: str,
    few_old: Array | bool = False,
) -> None:
    """Check life expectancy at the first age and in the open group, for each column of `death`.

    `whose` holds a phrase such as " in 'North'" for each, and `columns` says where they came from.
    An open group marked in `few_old` has too few people for its rate to be judged on its own.
    """
    formula: Transitions = "auto" if transitions == "linear" else transitions
    alive, years = from_death_rates(np.array(ages), death, formula)
    ends, left = (ages[0], ages[-1]), np.array([years.sum(axis=0), 1 / death[-1]])
    low, high = (np.interp(ends, _AGES, limit)[:, None] for limit in (_FEWEST_YEARS, _MOST_YEARS))
    wrong = (left < low) | (left > high)
    wrong[1] &= (alive[-1] >= _REACHED) & np.logical_not(few_old)
    if not wrong.any():
        return
    group = int(wrong.any(axis=0).argmax())
    where = (f"at age {ends[0]}" if ends[0] else "at birth", f"in the open group, from {ends[1]},")
    shown = np.flatnonzero(wrong[:, group])
    values = " and ".join(f"{where[i]} is {left[i, group]:,.2f} years" for i in shown)
    ranges = " and ".join(f"{low[i, 0]:.0f} to {high[i, 0]:.0f}" for i in shown)
    if (left > high)[shown[0], group]:
        causes = (
            "The table may stop before the oldest ages, the population may be in too large a unit "
            "for the deaths, or a column may mean something else (Ex is read as exposure)."
        )
    else:
        causes = (
            "The ages may be codes and not years, a row may be a total, the deaths may cover "
            "several years or be in another unit, or a column may mean something else."
        )
    _warn(
        source,
        f"life expectancy{whose[group]} {values}, outside the human range of about {ranges}.",
        f"{causes} The death rates come from {columns}.",
        int(wrong.any(axis=0).sum()) - 1,
    )


def check_open_group(
    regions: Sequence[str], ages: Sequence[int], death: Array, people: Array | None
) -> None:
    """Give a notice if the open age group puts life expectancy out by half a year or more.

    `death` and `people` have the shape of a population's counts.
    """
    if ages[-1] < _GOMPERTZ_FROM:
        return
    death = death.reshape(len(ages), -1)
    alive, years = from_death_rates(np.array(ages), death, "auto")
    growth = np.full(death.shape[1], np.inf)
    # A table without a population is read as having one person of each age.
    if people is not None and np.ptp(people) > 0:
        below, within = people.reshape(len(ages), -1)[-2:]
        entering = below * alive[-1] / np.maximum(years[-2] * within, 1e-12)
        growth = open_group.growth_rate(entering, death[-1], ages[-1] - ages[-2])
    known = np.abs(growth) < _FASTEST_GROWTH
    growth[~known] = _USUAL_GROWTH
    errors = years[-1] - alive[-1] * open_group.years_left(death[-1], growth)
    # Without a growth rate, nothing can be said of a death rate that is itself implausible.
    errors[~known & (1 / death[-1] > np.interp(ages[-1], _AGES, _MOST_YEARS))] = 0
    worst = int(np.abs(errors).argmax())
    if abs(errors[worst]) < 0.5:
        return
    whose = f" in {regions[worst % len(regions)]!r}" if len(regions) > 1 else ""
    if len(errors) > len(regions):
        whose += f" ({SEXES[worst // len(regions)]})"
    if not known[worst]:
        cause = f"If it grows by {_USUAL_GROWTH:.0%} a year, as many do, it is younger, and"
    elif growth[worst] > 0:
        cause = "It seems to be growing, so it is younger, and"
    else:
        cause = "It seems to be shrinking, so it is older, and"
    notify(
        f"{alive[-1, worst]:.0%}{whose} survive to the open age group, {ages[-1]}+, which the life "
        f"table takes to be stationary. {cause} life expectancy is too "
        f"{'high' if errors[worst] > 0 else 'low'} by roughly {abs(errors[worst]):.1f} years. "
        "Split the group if you can. Ignore this if its death rate comes from a life table."
    )


def check_fertility(source: str, whose: Sequence[str], children: Array) -> None:
    """Check each group's children per woman. A group without any births is taken to be meant."""
    wrong = (children > 0) & ((children < _CHILDREN[0]) | (children > _CHILDREN[1]))
    for group in np.flatnonzero(wrong)[:1]:
        _warn(
            source,
            f"fertility{whose[group]} is {children[group]:.3g} children per woman, outside the "
            f"human range of about {_CHILDREN[0]} to {_CHILDREN[1]}.",
            "The births and the population may be in different units, the births may cover "
            "several years, or the ages may be codes and not years.",
            int(wrong.sum()) - 1,
        )
