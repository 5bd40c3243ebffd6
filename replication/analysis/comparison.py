"""One population, projected with four ways of entering the migration between its regions."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from replication.analysis import projection
from replication.analysis.system import System
from replication.errors import InputError, ModelError, notify
from replication.models.blocks import Array
from replication.models.rates import Annual, alone, as_counts

if TYPE_CHECKING:
    import pandas as pd

# Each method's name in results, and in words.
METHODS = {
    "gross": "gross flows",
    "net_rates": "net rates",
    "net_numbers": "net numbers",
    "none": "no migration",
}
# A notice names this many regions at most.
_NAMED = 5


def compare(system: System, years: int) -> "pd.DataFrame":
    """The projections of all the methods, one below the other."""
    import pandas as pd

    rates = system.gross("a comparison of gross and net migration")
    gross = projection.project(system, years, {})
    if len(METHODS) * gross.size > projection.MAX_CELLS:
        raise InputError(
            f"the comparison would pass {projection.MAX_CELLS:,} values. Ask for fewer years."
        )
    steps = round(years / rates.step)
    paths = {}
    try:
        paths["net_rates"] = _with_net_rates(system, rates, steps)
    except ModelError as error:
        notify(f"the method net_rates is left out, since {error}")
    paths["net_numbers"], paths["none"] = _with_and_without_net_numbers(system, rates, steps)
    _notify_negative_people(system, paths["net_numbers"])

    tables = {"gross": gross}
    for method, path in paths.items():
        # In a table, the age comes after the sex.
        values = np.moveaxis(path, 1, -2).reshape(gross.shape)
        tables[method] = pd.DataFrame(values, gross.index, gross.columns)
    return pd.concat(tables, names=["method"])


def _region(system: System, rates: Annual, i: int) -> System:
    """One region, cut off from the others. Many small models are far cheaper than one large one."""
    return System((system.regions[i],), system.counts[..., i : i + 1], alone(rates, i))


def _path(system: System, steps: int, added: Array | float = 0.0) -> Array:
    """People by step, then shaped like the counts. Immigrants and `added` join in every step."""
    if system.arrivals is not None:
        added = added + system.arrivals.survivors + system.arrivals.children
    with np.errstate(all="ignore"):
        path = as_counts(system.rates, system.model.project(system.start, steps, added))
    if not np.isfinite(path).all():
        raise ModelError("the population becomes infinite. Ask for fewer years.")
    return path


def _with_and_without_net_numbers(system: System, rates: Annual, steps: int) -> tuple[Array, Array]:
    """The net numbers are what migration adds to each age, sex and region in the first step."""
    after_moving = _path(system, 1)[1]
    with_numbers, without = [], []
    for i in range(len(system.regions)):
        region = _region(system, rates, i)
        net_numbers = after_moving[..., i : i + 1] - _path(region, 1)[1]
        with_numbers.append(_path(region, steps, net_numbers.reshape(region.start.shape)))
        without.append(_path(region, steps))
    return np.concatenate(with_numbers, axis=-1), np.concatenate(without, axis=-1)


def _with_net_rates(system: System, rates: Annual, steps: int) -> Array:
    """Raise, with the name of the region, if its net rates cannot be projected."""
    netted, paths = _net_rates(system, rates), []
    for i, name in enumerate(system.regions):
        if (netted.loss[-1, ..., i] <= 0).any():
            raise ModelError(
                f"the open age group of {name!r} gains more people by migration than it loses. "
                "With a constant net rate, it would never die out."
            )
        try:
            paths.append(_path(_region(system, netted, i), steps))
        except ModelError as error:
            raise ModelError(f"in {name!r} {error}") from None
    return np.concatenate(paths, axis=-1)


def _net_rates(system: System, rates: Annual) -> Annual:
    """The uniregional rates, with no net migration where nobody lives today."""
    empty = system.counts == 0
    if not empty.any():
        return rates.uniregional(system.counts)
    with np.errstate(all="ignore"):
        netted = rates.uniregional(system.counts)
    assert netted.netted is not None
    # People who arrive where nobody lives make the rate infinite.
    if (arriving := np.isinf(netted.netted)).any():
        notify(
            "a net rate needs residents, so the method net_rates leaves out the people who move "
            f"into age groups that are empty today: {_places(system, arriving[None], False)}."
        )
    timing = netted.infant_timing
    if timing is not None and rates.infant_timing is not None:
        timing = np.where(empty[0], rates.infant_timing, timing)
    return replace(
        netted,
        death=np.where(empty, rates.death, netted.death),
        netted=np.where(empty, 0, netted.netted),
        infant_timing=timing,
    )


def _notify_negative_people(system: System, path: Array) -> None:
    negative = path < -1e-12 * system.counts.max()
    if negative.any():
        notify(
            "constant net numbers take more people out of some age groups than they have. The "
            f"method net_numbers first gives negative people in {_places(system, negative, True)}. "
            "They are counted in its totals, which describe no real population from then on."
        )


def _places(system: System, marked: Array, with_year: bool) -> str:
    """Each region's first marked cell in words, earliest first. `marked` is shaped like a path."""
    firsts = []
    for i in range(len(system.regions)):
        if marked[..., i].any():
            step, age, *sex = np.argwhere(marked[..., i])[0]
            firsts.append((step, i, age, sex))
    places = []
    for step, i, age, sex in sorted(firsts)[:_NAMED]:
        details = [f"age {system.ages[age]}"]
        if sex:
            details.append(("women", "men")[sex[0]])
        if with_year:
            details.insert(0, f"year {step * system.rates.step:g}")
        places.append(f"{system.regions[i]!r} ({', '.join(details)})")
    if len(firsts) > _NAMED:
        places.append(f"and {len(firsts) - _NAMED} more of the regions")
    return ", ".join(places)
