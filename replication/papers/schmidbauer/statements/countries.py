"""What the paper says of Germany and Turkey: the theorem, Tables 4 and 5, and Figures 6 and 7."""

from typing import Any

import numpy as np
import pandas as pd

from replication.analysis.population import Population
from replication.claims.results import Result, Sentence, Untestable
from replication.claims.statements import claim
from replication.papers.schmidbauer import results
from replication.papers.schmidbauer.inputs import COUNTRIES, Inputs, rates_of, with_rates
from replication.papers.schmidbauer.results import EIGENVALUE, GROWTH, MEDIAN, TOTAL_GROWTH, URBAN
from replication.papers.schmidbauer.statements import searches

EVERY_AGE = "If migration must be positive at every age"
_POINTS, _YEARS = "percentage points", "years"


def _one_rate(population: Population) -> Sentence:
    gap = float(np.ptp(searches.segment_growth(population).to_numpy()))
    return Sentence(gap < 1e-9, gap, "After 1,000 steps their growth factors differ by {}.")


@claim("theorem.*")
def theorem(inputs: Inputs) -> dict[str, Sentence]:
    """The theorem of section 2, in both countries and in a counter-example."""
    found = {}
    for name, population in inputs.pair.items():
        outside = searches.dead_ends(population)
        found[f"theorem.{name.lower()}.irreducible"] = Sentence(
            outside == 0 or not searches.meets_conditions(population),
            outside,
            "No path leads back to age 0 from {} of the classes.",
        )
        found[f"theorem.{name.lower()}.same_growth"] = _one_rate(population)
    late = searches.late_movers(inputs.pair["Turkey"])
    tried = _one_rate(late)
    found["theorem.same_growth"] = Sentence(
        tried.holds or not searches.meets_conditions(late),
        tried.measure,
        "In a counter-example, the segments' growth factors stay {} apart.",
        {EVERY_AGE: _one_rate(with_rates(late, migration=0.1))},
    )
    return found


def _above(first: Any, second: Any, unit: str) -> Sentence:
    """Whether a number, or each of several, is above its counterpart."""
    gaps = np.asarray(first - second)
    gap = float(gaps.min())
    at_least = "at least " if gaps.size > 1 else ""
    return Sentence(gap > 0, gap, f"The gap is {at_least}{{}} {unit}.")


def _between_regions(column: "pd.Series[float]", rows: list[str]) -> float:
    return float(np.ptp(column[rows].to_numpy()))


def _germany(actual: "pd.Series[float]", stable: "pd.Series[float]") -> dict[str, float | Result]:
    _, village = GROWTH
    apart = float(np.max([_between_regions(actual, MEDIAN), _between_regions(stable, MEDIAN)]))
    return {
        "text.germany.urbanizes": _above(stable[URBAN], actual[URBAN], _POINTS),
        "text.germany.village_shrinks": _above(stable[village], actual[village], _POINTS),
        "text.germany.older": _above(actual[MEDIAN], stable[MEDIAN], _YEARS),
        "text.germany.similar_medians": Sentence(apart < 1, apart, "They are within {} years."),
        "text.germany.village_growth": actual[village],
        "text.germany.stable_growth": stable[TOTAL_GROWTH],
    }


def _turkey(
    actual: "pd.Series[float]", stable: "pd.Series[float]", alone: "pd.Series[float]"
) -> dict[str, float | Result]:
    (city, village), (city_age, village_age) = GROWTH, MEDIAN
    fastest = alone[GROWTH].max()
    return {
        "text.turkey.deurbanizes": _above(actual[URBAN], stable[URBAN], _POINTS),
        "text.turkey.younger": _above(stable[MEDIAN], actual[MEDIAN], _YEARS),
        "text.turkey.grows_faster": _above(actual[GROWTH], stable[GROWTH], _POINTS),
        "text.turkey.village_fastest": _above(actual[village], actual[city], _POINTS),
        "text.turkey.city_older": _above(actual[city_age], actual[village_age], _YEARS),
        "text.turkey.village_growth": actual[village],
        "text.turkey.stable_growth": stable[TOTAL_GROWTH],
        "text.turkey.city_needs_migrants": Sentence(
            alone[city] < 0 < stable[city], alone[city], "Alone they grow by {}% a year."
        ),
        "text.turkey.total_needs_migrants": Sentence(
            fastest <= 0, fastest, "Without migration the total would end up growing by {}% a year."
        ),
    }


def on_tables(table4: pd.DataFrame, table5: pd.DataFrame) -> dict[str, float | Result]:
    """The sentences that Tables 4 and 5 decide."""
    found = _germany(table4["Germany", "actual"], table4["Germany", "stable"])
    found |= _turkey(table4["Turkey", "actual"], table4["Turkey", "stable"], table5["Turkey"])
    germany, turkey = (_between_regions(table5[name], EIGENVALUE) for name in COUNTRIES)
    found["text.smaller_growth_gap"] = _above(turkey, germany, "greater in Turkey, in λ")
    germany, turkey = (_between_regions(table5[name], MEDIAN) for name in COUNTRIES)
    found["text.smaller_median_gap"] = _above(turkey, germany, "years greater in Turkey")
    return found


@claim("text.germany.*", "text.turkey.*", "text.smaller_*")
def _tables(inputs: Inputs) -> dict[str, float | Result]:
    return on_tables(results.characteristics(inputs.pair), results.in_isolation(inputs.pair))


@claim("text.germany.replacement")
def replacement(inputs: Inputs) -> float:
    """The rise in city fertility, in percent, that would stop Germany from shrinking."""
    return 100 * (searches.replacement_factor(inputs.pair["Germany"]) - 1)


@claim("appendix.*.village_share")
def village_shares(inputs: Inputs) -> dict[str, Untestable]:
    """The shares of all women who live in villages."""
    missing = Untestable("the women aged 50 and over")
    return {f"appendix.{name.lower()}.village_share": missing for name in COUNTRIES}


def _peaks(histogram: "pd.Series[float]") -> list[int]:
    """The ages of the groups that are higher than both their neighbours."""
    return list(histogram.index[(histogram.diff() > 0) & (histogram.diff(-1) > 0)])


def _only_at(found: list[int], expected: set[int], plural: str) -> Sentence:
    if len(found) != 1:
        return Sentence(False, len(found), f"There are {{}} {plural}.")
    return Sentence(found[0] in expected, found[0], "It is in the group from age {}.")


@claim("figure[67].*")
def histograms(inputs: Inputs) -> dict[str, Sentence]:
    """The shapes of the stable age structures."""
    germany, turkey = (results.age_structures(p).set_axis(p.ages) for p in inputs.pair.values())
    falls = (germany["stable", "city"].diff() < 0).sum()
    rises = (turkey["stable", "village"].diff() > 0).sum()
    left = len(_peaks(-germany["alone", "village"]))
    # Survival alone would make Turkey's city group 25–29 smaller than the one before.
    city, rates = turkey["stable", "city"], rates_of(inputs.pair["Turkey"])
    survival = pd.Series(rates.survival[:, 0], city.index)
    survivors = city[20] * survival[20] / results.factor(rates)
    return {
        "figure6.city_rises": Sentence(falls == 0, falls, "{} groups are below the one before."),
        "figure6.trough": _only_at(_peaks(-germany["stable", "village"]), {25}, "troughs"),
        "figure6.trough_is_migration": Sentence(
            left == 0, left, "Without migration there are {} troughs."
        ),
        "figure7.village_falls": Sentence(rises == 0, rises, "{} groups are above the one before."),
        "figure7.hump": _only_at(_peaks(city), {25, 30}, "humps"),
        "figure7.hump_is_migration": Sentence(
            survivors < city[20] < city[25],
            100 * (city[25] - survivors),
            "They add {}% of all women to the city's group aged 25–29.",
        ),
    }


def quantities(inputs: Inputs) -> dict[str, float]:
    """The numbers that the discrepancies quote, beyond those of the claims."""
    germany, turkey = inputs.pair.values()
    return {
        "added": float((turkey.counts * rates_of(turkey).migration).sum()),
        "german_gap": float(np.ptp(results.isolated(rates_of(germany)).factor)),
    }
