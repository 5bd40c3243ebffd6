"""The chapter's main results, for the front page."""

from itertools import product

import numpy as np
import pandas as pd

from replication.papers.together.continents import CONTINENTS, PERIODS, continent
from replication.papers.together.countries import soviet_scenarios
from replication.papers.together.effects import compare_methods, sampled_changes
from replication.papers.together.methods import APART, CLOSED, GROSS

_QUOTED = {
    ("Africa", "1985-1999"): "africa",
    ("Asia", "1985-1999"): "asia",
    ("Asia", "2000-2014"): "asia_latest",
}


def headlines() -> dict[str, float]:
    """The main results, by name. Shares and ``*_percent`` are in percent, and the rest are ratios.

    ``ussr_gap_*`` is the stable rural less urban dependency ratio, without migration (``none``),
    and by ``gross`` flows and separate ``net`` rates; ``ussr_weak_gap_*`` has weak flows. For
    ``africa_`` and ``asia_``, ``low`` and ``high`` span the three periods' women: their
    ``observed`` and ``settled`` percent urban, and the ``urban_shift`` and ``net_urban_shift``.
    ``dependency_change`` is the most that gross flows change a sector's ratio on either continent.
    The data do not determine the ``settled`` shares, so do not quote them as results.

    ``africa_gap_change`` and ``asia_gap_change`` are what gross flows add to women's gap in
    1985–1999, and ``asia_latest_gap_change`` is that of 2000–2014. ``*_distance_change`` is what
    they add to the distance between the sectors, and ``*_distance_percent`` is that change as a
    percent of the distance without migration. Each has a 95% interval from ``*_low`` to ``*_high``,
    and ``*_gap_none`` is the gap without migration. The intervals of the change in the gap lie
    within ±``gap_change_bound`` on both continents and in all periods.
    """
    scenarios = soviet_scenarios()
    strong, weak = (compare_methods(scenarios[n])["gap"] for n in ("As observed", "Weak flows"))
    found = {"ussr_gap_none": strong[CLOSED], "dependency_change": 0.0}
    for name, gaps in (("ussr", strong), ("ussr_weak", weak)):
        found |= {f"{name}_gap_gross": gaps[GROSS], f"{name}_gap_net": gaps[APART]}
    for name in CONTINENTS:
        rows = []
        for women in (continent(name, period) for period in PERIODS):
            result, people = compare_methods(women), women.net.counts
            ratios = result.filter(like="dependency").T
            change = (ratios[GROSS] - ratios[CLOSED]).abs().max()
            found["dependency_change"] = max(found["dependency_change"], change)
            rows.append(
                {
                    "observed": 100 * people[:, 0].sum() / people.sum(),
                    "settled": result["percent urban"][GROSS],
                    "urban_shift": result["urban shift"][GROSS],
                    "net_urban_shift": result["urban shift"][APART],
                }
            )
        for measure, values in pd.DataFrame(rows).items():
            key = f"{name.lower()}_{measure}"
            found |= {f"{key}_low": values.min(), f"{key}_high": values.max()}
    return {name: float(value) for name, value in (found | _resampled()).items()}


def _resampled() -> dict[str, float]:
    found, bound = {}, 0.0
    for case in product(CONTINENTS, PERIODS):
        women = continent(*case)
        closed = compare_methods(women).T[CLOSED]
        changes = sampled_changes(women).add_suffix("_change")
        changes["distance_percent"] = 100 * changes["distance_change"] / closed["distance"]
        ends = {m: np.quantile(changes[m]["bootstrap"], [0.025, 0.975]) for m in changes}
        bound = max(bound, *np.abs(ends["gap_change"]))
        if name := _QUOTED.get(case):
            found[f"{name}_gap_none"] = closed["gap"]
            for measure, (low, high) in ends.items():
                key = f"{name}_{measure}"
                found |= {key: changes[measure].iloc[0], f"{key}_low": low, f"{key}_high": high}
    return found | {"gap_change_bound": bound}
