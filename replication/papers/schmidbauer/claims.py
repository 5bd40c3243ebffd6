"""The computed side of every claim."""

from dataclasses import replace

import numpy as np

from replication.claims.results import Number, Result, Sentence, Untestable, read_as
from replication.claims.rounding import Inputs, with_bounds
from replication.models.blocks import Array
from replication.models.dominant import dominant
from replication.models.rates import as_natives
from replication.papers.inputs import half_units
from replication.papers.schmidbauer import contours, exhibits, searches
from replication.papers.schmidbauer.exhibits import COUNTRIES, REGIONS, country, factor, rates_of

_ORIGIN = "Migrants survive at their origin's rates"
_DESTINATION = "Migrants survive at their destination's rates"


def _example() -> dict[str, Result]:
    stated, origin, destination = (
        rates_of(exhibits.hypothetical(rule)) for rule in ("mean", "origin", "destination")
    )
    found: dict[str, Result] = {}
    for region, growth in zip(REGIONS, dominant(exhibits.isolated(stated)).factor, strict=True):
        found[f"isolated.{region}.lambda"] = Number(growth)
        found[f"isolated.{region}.growth"] = Number(100 * (growth - 1))
        found[f"isolated.{region}.annual"] = Number(float(exhibits.annual_percent(growth, 15)))
    model, other = stated.leslie(), origin.leslie()
    for region, migrant in zip(REGIONS, (1, 3), strict=True):
        for age in range(3):
            found[f"table3.{region}.fertility{age + 1}"] = Number(
                model.births[age, migrant - 1, migrant]
            )
        for age in range(2):
            cell = (age, migrant, migrant)
            found[f"table3.{region}.survival{age + 1}"] = read_as(
                model.survivorship[cell], {_ORIGIN: other.survivorship[cell]}
            )
    back = sum(a[:, [1, 3], [3, 1]].sum() for a in (model.survivorship, model.births))
    growth, lowered = (
        float(factor(stated)),
        float(factor(searches.with_village_migration(stated, 0.28))),
    )
    stationary = searches.stationary_migration(stated)
    return found | {
        "table3.no_return": Sentence(back == 0, back, "Sum of the two blocks"),
        "example.lambda": read_as(
            growth, {_ORIGIN: float(factor(origin)), _DESTINATION: float(factor(destination))}
        ),
        "example.shrinks": Sentence(growth < 1, growth, "λ"),
        "example.grows_at_028": Sentence(lowered > 1, lowered, "λ"),
        "example.stationary": Sentence(0 < stationary < 1, stationary, "Zero growth at m_v"),
    }


def _theorem() -> dict[str, Result]:
    found: dict[str, Result] = {}
    for name in COUNTRIES:
        population = country(name)
        outside = searches.dead_ends(population)
        found[f"theorem.{name}.irreducible"] = Sentence(
            outside == 0, outside, "Classes that have no descendants"
        )
        start = as_natives(population.rates, population.counts)
        before, after = population.model.project(start, 1000)[-2:].sum(axis=1)
        gap = float(np.abs(after / before - factor(rates_of(population))).max())
        found[f"theorem.{name}.same_growth"] = Sentence(
            gap < 1e-9, gap, "Largest gap between λ and a segment's growth, after 1,000 steps"
        )
    return found


def _turns(histogram: Array) -> list[int]:
    """The first ages of the groups that are higher or lower than both neighbours."""
    return [5 * (int(i) + 1) for i in np.flatnonzero(np.diff(np.sign(np.diff(histogram))))]


def _histograms() -> dict[str, Result]:
    germany, turkey = (exhibits.stable_people(rates_of(country(name))) for name in COUNTRIES)
    closed = dominant(exhibits.isolated(rates_of(country("germany")))).structure
    village, city = germany[:, 1], turkey[:, 0]
    troughs = [age for age in _turns(village) if village[age // 5] < village[age // 5 + 1]]
    humps = [age for age in _turns(city) if city[age // 5] > city[age // 5 + 1]]
    falls = int((np.diff(germany[:, 0]) < 0).sum())
    rises = int((np.diff(turkey[:, 1]) > 0).sum())
    left = len(_turns(closed[1, :, 0]))
    # Survival alone would make the group 25–29 smaller than the one before.
    rates = rates_of(country("turkey"))
    unfed, rise = float(rates.survival[4, 0] / factor(rates)), float(city[5] / city[4])
    return {
        "figure6.city_rises": Sentence(falls == 0, falls, "Age groups smaller than the one before"),
        "figure6.trough": Sentence(
            troughs == [25], troughs[0] if troughs else np.nan, "Trough at age"
        ),
        "figure6.trough_is_migration": Sentence(
            left == 0, left, "Turning points without migration"
        ),
        "figure7.village_falls": Sentence(
            rises == 0, rises, "Age groups larger than the one before"
        ),
        "figure7.hump": Sentence(
            humps in ([25], [30]), humps[0] if humps else np.nan, "Peak in the group from age"
        ),
        "figure7.hump_is_migration": Sentence(
            unfed < 1 < rise, rise / unfed, "Ages 25–29, over what survival alone would give"
        ),
    }


def _comparisons(cells: dict[str, Number]) -> dict[str, Result]:
    def larger(first: str, second: str, meaning: str) -> Sentence:
        gaps = [
            cells[first.format(region)].value - cells[second.format(region)].value
            for region in REGIONS
        ]
        return Sentence(min(gaps) > 0, min(gaps), meaning)

    de, tr = "table4.germany", "table4.turkey"
    points, years = "Gap in percentage points", "Smaller gap in years"
    apart = max(
        abs(
            cells[f"{de}.{column}.median_city"].value - cells[f"{de}.{column}.median_village"].value
        )
        for column in ("actual", "stable")
    )
    alone = cells["table5.turkey.growth_city"].value
    median_gaps, fertility_gaps = (
        [
            abs(cells[f"table5.{n}.{row}_city"].value - cells[f"table5.{n}.{row}_village"].value)
            for n in COUNTRIES
        ]
        for row in ("median", "lambda")
    )
    return {
        "text.germany.urbanizes": larger(
            f"{de}.stable.urbanization", f"{de}.actual.urbanization", points
        ),
        "text.germany.village_shrinks": larger(
            f"{de}.stable.growth_village", f"{de}.actual.growth_village", points
        ),
        "text.germany.older": larger(f"{de}.actual.median_{{}}", f"{de}.stable.median_{{}}", years),
        "text.germany.similar_medians": Sentence(apart < 1, apart, "Larger gap in years"),
        "text.germany.village_growth": cells[f"{de}.actual.growth_village"],
        "text.germany.stable_growth": cells[f"{de}.stable.growth_total"],
        "text.turkey.deurbanizes": larger(
            f"{tr}.actual.urbanization", f"{tr}.stable.urbanization", points
        ),
        "text.turkey.younger": larger(
            f"{tr}.stable.median_{{}}", f"{tr}.actual.median_{{}}", years
        ),
        "text.turkey.grows_faster": larger(
            f"{tr}.actual.growth_{{}}", f"{tr}.stable.growth_{{}}", points
        ),
        "text.turkey.village_fastest": larger(
            f"{tr}.actual.growth_village", f"{tr}.actual.growth_city", points
        ),
        "text.turkey.city_older": larger(
            f"{tr}.actual.median_city", f"{tr}.actual.median_village", "Gap in years"
        ),
        "text.turkey.village_growth": cells[f"{tr}.actual.growth_village"],
        "text.turkey.stable_growth": cells[f"{tr}.stable.growth_total"],
        "text.turkey.city_needs_migrants": Sentence(
            alone < 0 < cells[f"{tr}.stable.growth_city"].value,
            alone,
            "Percent a year in isolation",
        ),
        "text.turkey.total_needs_migrants": _total_needs_migrants(cells),
        "text.smaller_growth_gap": Sentence(
            fertility_gaps[0] < fertility_gaps[1],
            fertility_gaps[0] / fertility_gaps[1],
            "Gap between the isolated λ, Germany over Turkey",
        ),
        "text.smaller_median_gap": Sentence(
            median_gaps[0] < median_gaps[1], median_gaps[0] / median_gaps[1], "Germany over Turkey"
        ),
    }


def _total_needs_migrants(cells: dict[str, Number]) -> Sentence:
    apart = max(cells[f"table5.turkey.growth_{region}"].value for region in REGIONS)
    return Sentence(apart <= 0, apart, "Long-run growth of the total without migration, in percent")


def _replacement() -> Number:
    rates = rates_of(country("germany"))
    needed = searches.replacement_factor(rates)

    def growth(inputs: Inputs) -> dict[str, float]:
        return {"λ": float(factor(replace(rates, fertility=inputs["fertility"] * [needed, 1])))}

    # The root moves by the change in λ over its slope. Fertility's rounding is all but the whole.
    halves = {"fertility": half_units("germany", "fertility")}
    at_root = with_bounds(growth, {"fertility": rates.fertility}, halves)["λ"]
    slope = (growth({"fertility": rates.fertility * [1 + 1e-6, 1]})["λ"] - at_root.value) / 1e-6
    return Number(100 * (needed - 1), 100 * needed * at_root.bound / slope)


def _any_pattern(name: str) -> Sentence:
    apart = dominant(exhibits.isolated(rates_of(country(name)))).factor
    low, high = (searches.extreme_pattern(name, direction)[0] for direction in (-1, 1))
    excess = float(max(apart.min() - low, high - apart.max()))
    return Sentence(excess <= 0, excess, "Furthest that an age-specific pattern took λ outside")


def results() -> dict[str, Result]:
    """Everything that ``data/schmidbauer/published.csv`` is compared with."""
    cells = {key: value for name in COUNTRIES for key, value in exhibits.tables(name).items()}
    return {
        **_example(),
        **_theorem(),
        **cells,
        **_comparisons(cells),
        **_histograms(),
        **contours.results(),
        "text.germany.replacement": _replacement(),
        "text.any_pattern": _any_pattern("germany"),
        **{
            f"appendix.{name}.village_share": Untestable("the women aged 50 and over")
            for name in COUNTRIES
        },
    }
