"""One population, projected with four ways of entering the migration between its regions."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from replication.analysis import projection
from replication.analysis.system import System
from replication.errors import InputError, ModelError, notify
from replication.models.blocks import Array
from replication.models.leslie import BlockLeslie
from replication.models.rates import Annual, alone

if TYPE_CHECKING:
    import pandas as pd

# Each method's name in results, and in words.
METHODS = {
    "gross": "gross flows",
    "net_rates": "net rates",
    "net_numbers": "net numbers",
    "none": "no migration",
}
NOBODY_MOVES = "nobody moves between regions in this table, so the methods cannot differ."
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
        paths["net_rates"] = _with_net_rates(system, rates).project(steps)
    except ModelError as error:
        notify(f"the method net_rates is left out, since {error}")
    closed = _Apart.of(system, rates)
    paths["net_numbers"] = closed.project(steps, _net_numbers(system, closed))
    paths["none"] = closed.project(steps)
    _notify_negative_people(system, paths["net_numbers"])

    tables = {"gross": gross}
    for method, path in paths.items():
        # A table runs by step, sex, age and region.
        values = path.swapaxes(1, 3).reshape(gross.shape)
        tables[method] = pd.DataFrame(values, gross.index, gross.columns)
    return pd.concat(tables, names=["method"])


def totals(runs: "pd.DataFrame") -> "pd.DataFrame":
    """People of all ages and both sexes, by method and year."""
    return runs.groupby(level=["method", "year"], sort=False).sum()


class Outcome(NamedTuple):
    """The last year of a comparison.

    `people` and `shares` (in percent) are by region and method. `nation` has each method's total,
    and how far that lies above the total of gross flows, in people and in percent.
    """

    people: "pd.DataFrame"
    shares: "pd.DataFrame"
    nation: "pd.DataFrame"


def outcome(by_year: "pd.DataFrame") -> Outcome:
    """Sum up the result of :func:`totals`."""
    people = by_year.groupby(level="method", sort=False).last().T
    total = people.sum()
    # A nation that has died out, or is negative, has no shares.
    living = total.where(total > 0)
    nation = total.to_frame("people")
    nation["difference from gross"] = total - total["gross"]
    nation["difference (%)"] = 100 * nation["difference from gross"] / living["gross"]
    return Outcome(people, 100 * people / living, nation)


@dataclass(frozen=True)
class _Apart:
    """Regions that are cut off from each other, as a batch of models with one region each.

    That takes far less time and memory than one model of all the regions, full of zeros.
    """

    model: BlockLeslie
    start: Array
    from_abroad: Array

    @classmethod
    def of(cls, system: System, rates: Annual) -> "_Apart":
        models, starts, from_abroad = [], [], []
        for i, name in enumerate(system.regions):
            region = System((name,), system.counts[..., i : i + 1], alone(rates, i))
            try:
                models.append(region.model)
            except ModelError as error:
                raise ModelError(f"in {name!r} {error}") from None
            starts.append(region.start)
            from_abroad.append(_from_abroad(region))
        batch = BlockLeslie(
            np.stack([model.survivorship for model in models]),
            np.stack([model.births for model in models]),
            {age: np.stack([model.staying[age] for model in models]) for age in models[0].staying},
        )
        return cls(batch, np.stack(starts), np.stack(from_abroad))

    def project(self, steps: int, added: Array | float = 0.0) -> Array:
        """People by step, region, age and sex. Immigrants and `added` join in every step."""
        with np.errstate(all="ignore"):
            path = self.model.project(self.start, steps, self.from_abroad + added)
        if not np.isfinite(path).all():
            raise ModelError("a region's population becomes infinite. Ask for fewer years.")
        return path


def _from_abroad(system: System) -> Array:
    """The immigrants of one step and their children, by age and state."""
    if system.arrivals is None:
        return np.zeros(system.start.shape)
    return system.arrivals.survivors + system.arrivals.children


def _net_numbers(system: System, closed: _Apart) -> Array:
    """What migration adds to each region, age and sex in the first step."""
    with_migration = system.model.advance(system.start) + _from_abroad(system)
    by_region = with_migration.reshape(len(system.ages), len(system.regions), -1).swapaxes(0, 1)
    return np.asarray(by_region - closed.project(1)[1])


def _with_net_rates(system: System, rates: Annual) -> _Apart:
    """Raise, with the name of the region, if its net rates cannot be projected."""
    netted = _net_rates(system, rates)
    for i, name in enumerate(system.regions):
        if (netted.loss[-1, ..., i] <= 0).any():
            raise ModelError(
                f"the open age group of {name!r} gains at least as many people by migration as it "
                "loses. With a constant net rate, it would never die out."
            )
    return _Apart.of(system, netted)


def _net_rates(system: System, rates: Annual) -> Annual:
    """The uniregional rates, with no net migration where nobody lives today."""
    empty = system.counts == 0
    if not empty.any():
        return rates.uniregional(system.counts)
    with np.errstate(all="ignore"):
        netted = rates.uniregional(system.counts)
    assert netted.netted is not None
    # People who arrive where nobody lives make the rate infinite.
    arriving = np.moveaxis(np.isinf(netted.netted), -1, 0)
    if arriving.any():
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
        if marked[:, i].any():
            step, age, *sex = np.argwhere(marked[:, i])[0]
            firsts.append((step, i, age, sex))
    places = []
    for step, i, age, sex in sorted(firsts)[:_NAMED]:
        details = [f"age {system.ages[age]}"]
        if system.sex:
            details.append(("women", "men")[sex[0]])
        if with_year:
            details.insert(0, f"year {step * system.rates.step:g}")
        places.append(f"{system.regions[i]!r} ({', '.join(details)})")
    if len(firsts) > _NAMED:
        places.append(f"and {len(firsts) - _NAMED} more of the regions")
    return ", ".join(places)
