"""What the paper says of Germany and Turkey: the theorem, Tables 4 and 5, and Figures 6 and 7."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from replication.analysis.population import Population
from replication.claims.results import Sentence, Untestable
from replication.papers.schmidbauer import results as exhibits
from replication.papers.schmidbauer.inputs import COUNTRIES, Inputs
from replication.papers.schmidbauer.results import (
    EIGENVALUE,
    GROWTH,
    MEDIAN,
    TOTAL_GROWTH,
    URBAN,
    rates_of,
    with_rates,
)
from replication.papers.schmidbauer.statements import searches
from replication.papers.schmidbauer.statements.common import claim

EVERY_AGE = "If migration must be positive at every age"
# The column and row of each cell of Table 4 that the paper's summary repeats with fewer digits.
REPEATED = {
    "village_growth": ("actual", GROWTH["village"]),
    "stable_growth": ("stable", TOTAL_GROWTH),
}
_POINTS, _YEARS = "percentage points", "years"


def _one_rate(population: Population) -> Sentence:
    gap = float(np.ptp(searches.segment_growth(population).to_numpy()))
    return Sentence(gap < 1e-9, gap, "After 1,000 steps their growth factors differ by {}.")


@claim("theorem.*.irreducible")
def _irreducible(inputs: Inputs) -> dict[str, Sentence]:
    return {
        f"theorem.{name.lower()}.irreducible": Sentence(
            (outside := searches.dead_ends(each)) == 0 or not searches.meets_conditions(each),
            outside,
            "No path leads back to age 0 from {} of the classes.",
        )
        for name, each in inputs.pair.items()
    }


@claim("theorem.*.same_growth")
def _same_growth(inputs: Inputs) -> dict[str, Sentence]:
    return {f"theorem.{name.lower()}.same_growth": _one_rate(p) for name, p in inputs.pair.items()}


@claim("theorem.same_growth")
def _same_growth_in_general(inputs: Inputs) -> Sentence:
    late = searches.late_movers(inputs.pair["Turkey"])
    tried = _one_rate(late)
    return Sentence(
        tried.holds or not searches.meets_conditions(late),
        tried.measure,
        "In a counter-example, the segments' growth factors stay {} apart.",
        {EVERY_AGE: _one_rate(with_rates(late, migration=0.1))},
    )


def _above(first: Any, second: Any, unit: str) -> Sentence:
    """Whether a number, or each of several, is above its counterpart."""
    gaps = np.asarray(first - second)
    gap = float(gaps.min())
    return Sentence(gap > 0, gap, f"The gap is {'at least ' * (gaps.size > 1)}{{}} {unit}.")


def _higher_when(table4: pd.DataFrame, state: str, rows: Iterable[str], unit: str) -> Sentence:
    """Whether some rows of a country's Table 4 are higher in this state than in the other."""
    chosen = table4.loc[list(rows)]
    return _above(chosen[state], chosen["stable" if state == "actual" else "actual"], unit)


def _between_regions(column: "pd.Series[float]", rows: dict[str, str]) -> float:
    return float(abs(column[rows["city"]] - column[rows["village"]]))


def _table4(inputs: Inputs, country: str) -> pd.DataFrame:
    return pd.DataFrame(inputs.table4[country])


@claim("text.germany.urbanizes")
def _urbanizes(inputs: Inputs) -> Sentence:
    return _higher_when(_table4(inputs, "Germany"), "stable", [URBAN], _POINTS)


@claim("text.germany.village_shrinks")
def _village_shrinks(inputs: Inputs) -> Sentence:
    return _higher_when(_table4(inputs, "Germany"), "stable", [GROWTH["village"]], _POINTS)


@claim("text.germany.older")
def _older(inputs: Inputs) -> Sentence:
    return _higher_when(_table4(inputs, "Germany"), "actual", MEDIAN.values(), _YEARS)


@claim("text.germany.similar_medians")
def _similar_medians(inputs: Inputs) -> Sentence:
    columns = _table4(inputs, "Germany").items()
    apart = float(np.max([_between_regions(column, MEDIAN) for _, column in columns]))
    return Sentence(apart < 1, apart, "They are within {} years.")


@claim("text.germany.replacement")
def _replacement(inputs: Inputs) -> float:
    return 100 * (searches.replacement_factor(inputs.pair["Germany"]) - 1)


@claim("text.turkey.deurbanizes")
def _deurbanizes(inputs: Inputs) -> Sentence:
    return _higher_when(_table4(inputs, "Turkey"), "actual", [URBAN], _POINTS)


@claim("text.turkey.younger")
def _younger(inputs: Inputs) -> Sentence:
    return _higher_when(_table4(inputs, "Turkey"), "stable", MEDIAN.values(), _YEARS)


@claim("text.turkey.grows_faster")
def _grows_faster(inputs: Inputs) -> Sentence:
    return _higher_when(_table4(inputs, "Turkey"), "actual", GROWTH.values(), _POINTS)


@claim("text.turkey.village_fastest")
def _village_fastest(inputs: Inputs) -> Sentence:
    actual = inputs.table4["Turkey", "actual"]
    return _above(actual[GROWTH["village"]], actual[GROWTH["city"]], _POINTS)


@claim("text.turkey.city_older")
def _city_older(inputs: Inputs) -> Sentence:
    actual = inputs.table4["Turkey", "actual"]
    return _above(actual[MEDIAN["city"]], actual[MEDIAN["village"]], _YEARS)


@claim("text.*.*_growth")
def _repeated(inputs: Inputs) -> dict[str, float]:
    return {
        f"text.{name.lower()}.{key}": float(inputs.table4[name, state][row])
        for name in COUNTRIES
        for key, (state, row) in REPEATED.items()
    }


@claim("text.turkey.city_needs_migrants")
def _city_needs_migrants(inputs: Inputs) -> Sentence:
    alone = inputs.table5["Turkey"][GROWTH["city"]]
    linked = inputs.table4["Turkey", "stable"][GROWTH["city"]]
    return Sentence(alone < 0 < linked, alone, "Alone they grow by {}% a year.")


@claim("text.turkey.total_needs_migrants")
def _total_needs_migrants(inputs: Inputs) -> Sentence:
    fastest = inputs.table5["Turkey"][list(GROWTH.values())].max()
    told = "Without migration the total would end up growing by {}% a year."
    return Sentence(fastest <= 0, fastest, told)


@claim("text.smaller_growth_gap")
def _smaller_growth_gap(inputs: Inputs) -> Sentence:
    germany, turkey = (_between_regions(inputs.table5[name], EIGENVALUE) for name in COUNTRIES)
    return _above(turkey, germany, "greater in Turkey, in λ")


@claim("text.smaller_median_gap")
def _smaller_median_gap(inputs: Inputs) -> Sentence:
    germany, turkey = (_between_regions(inputs.table5[name], MEDIAN) for name in COUNTRIES)
    return _above(turkey, germany, "years greater in Turkey")


@claim("appendix.*.village_share")
def _village_shares(inputs: Inputs) -> dict[str, Untestable]:
    missing = Untestable("the women aged 50 and over")
    return {f"appendix.{name.lower()}.village_share": missing for name in COUNTRIES}


def _stable(population: Population) -> pd.DataFrame:
    """The stable shares by region, and by the first age of each group."""
    return exhibits.age_structures(population)["stable"].set_axis(list(population.ages))


def _peaks(histogram: "pd.Series[float]") -> list[int]:
    """The ages of the groups that are higher than both their neighbours."""
    return list(histogram.index[(histogram.diff() > 0) & (histogram.diff(-1) > 0)])


def _only_at(found: list[int], expected: set[int], plural: str) -> Sentence:
    if len(found) != 1:
        return Sentence(False, len(found), f"There are {{}} {plural}.")
    return Sentence(found[0] in expected, found[0], "It is in the group from age {}.")


@claim("figure6.city_rises")
def _city_rises(inputs: Inputs) -> Sentence:
    falls = (_stable(inputs.pair["Germany"])["city"].diff() < 0).sum()
    return Sentence(falls == 0, falls, "{} groups are below the one before.")


@claim("figure6.trough")
def _trough(inputs: Inputs) -> Sentence:
    return _only_at(_peaks(-_stable(inputs.pair["Germany"])["village"]), {25}, "troughs")


@claim("figure6.trough_is_migration")
def _trough_is_migration(inputs: Inputs) -> Sentence:
    alone = exhibits.isolated(rates_of(inputs.pair["Germany"]))["village"]
    left = len(_peaks(-pd.Series(alone.structure.ravel())))
    return Sentence(left == 0, left, "Without migration there are {} troughs.")


@claim("figure7.village_falls")
def _village_falls(inputs: Inputs) -> Sentence:
    rises = (_stable(inputs.pair["Turkey"])["village"].diff() > 0).sum()
    return Sentence(rises == 0, rises, "{} groups are above the one before.")


@claim("figure7.hump")
def _hump(inputs: Inputs) -> Sentence:
    return _only_at(_peaks(_stable(inputs.pair["Turkey"])["city"]), {25, 30}, "humps")


@claim("figure7.hump_is_migration")
def _hump_is_migration(inputs: Inputs) -> Sentence:
    turkey = inputs.pair["Turkey"]
    city, survival = _stable(turkey)["city"], exhibits.rates_table(turkey)["survival", "city"]
    # Survival alone would make the group 25–29 smaller than the one before.
    survivors = city[20] * survival["20–24"] / exhibits.factor(rates_of(turkey))
    return Sentence(
        survivors < city[20] < city[25],
        100 * (city[25] - survivors),
        "They add {}% of all women to the city's group aged 25–29.",
    )
