"""The numbers and sentences of the paper's text, outside its tables."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from replication.claims.results import Number, Result, Sentence, Untestable, read_as
from replication.claims.statements import claim
from replication.claims.study import Study
from replication.papers.rogers_philipov import results
from replication.papers.rogers_philipov.inputs import REGIONS, START, YEARS, Inputs, ussr
from replication.papers.rogers_philipov.results import GROUPS, GROWTH, PLACES, TOTAL, with_total

_BY_BIRTH = "By region of birth"
# Long enough for the slower region to have vanished, and short enough not to overflow.
_LONG_RUN = 1000


def _named(prefix: str, names: Iterable[str], values: Iterable[float]) -> dict[str, float]:
    keys = (f"{prefix}.{name.lower().replace(' ', '_')}" for name in names)
    return dict(zip(keys, values, strict=True))


# The models without age


@claim("crude.rate.*")
def _rates(inputs: Inputs) -> dict[str, float | Result]:
    crude = inputs.crude
    (urban, rural), (leaving_town, leaving_land) = crude.population, crude.outmigration
    percent = 100 * crude.national_growth
    misplaced = {"Decimal point one place too far left": percent / 10}
    return {
        **_named("crude.rate", (*REGIONS, "national"), (*crude.growth, crude.national_growth)),
        "crude.rate.national_percent": read_as(percent, misplaced),
        "crude.rate.urban_increase": crude.birth[0] - crude.death[0],
        "crude.rate.urban_net": crude.inmigration[0] - leaving_town,
        "crude.rate.urban_net_from_flows": leaving_land * rural / urban - leaving_town,
    }


@claim("crude.1970.*", "crude.1971.change.*")
def _base_year(inputs: Inputs) -> dict[str, float]:
    urban, rural = people = inputs.crude.population
    return {
        "crude.1970.total": urban + rural,
        **_named("crude.1970.share", REGIONS, people / people.sum()),
        "crude.1970.rural_per_urban": rural / urban,
        **_named("crude.1971.change", REGIONS, people * inputs.crude.growth),
    }


@claim("crude.1971.same")
def _same_at_first(inputs: Inputs) -> Result:
    gap = float(np.abs(inputs.crude.biregional(1) - inputs.crude.uniregional(1)).max())
    return Sentence(gap < 0.5, gap, "They are at most {} million apart.")


@claim("crude.1980.in_words.*", "crude.1980.bias")
def _in_1980(inputs: Inputs) -> dict[str, float]:
    apart, together = inputs.crude.uniregional(10), inputs.crude.national(10)
    return {
        **_named("crude.1980.in_words", (*REGIONS, "national"), (*apart, together)),
        "crude.1980.bias": apart.sum() - together,
    }


@claim("crude.underprojects")
def _underprojects(inputs: Inputs) -> Result:
    crude = inputs.crude
    total, factor = crude.population.sum(), 1 + crude.national_growth
    excess = min(crude.uniregional(t).sum() - total * factor**t for t in range(2, 200))
    return Sentence(excess > 0, excess, "In years 2 to 199 it falls short by at least {} million.")


@claim("crude.long_run.residual")
def _residual_empties(inputs: Inputs) -> Result:
    for years in range(_LONG_RUN):
        urban, _ = inputs.crude.uniregional(years)
        if inputs.crude.national(years) < urban:
            return Sentence(True, START + years, "The residual turns negative in {}.")
    return Sentence(False, _LONG_RUN, "The residual stays positive for {} years.")


@claim("crude.long_run.growth")
def _long_run_growth(inputs: Inputs) -> float:
    before, after = (inputs.crude.uniregional(_LONG_RUN + more).sum() for more in (0, 1))
    return float(after / before - 1)


@claim("crude.long_run.empties")
def _countryside_empties(inputs: Inputs) -> Result:
    urban_growth, rural_growth = inputs.crude.growth
    urban, rural = inputs.crude.uniregional(_LONG_RUN)
    meaning = f"After {_LONG_RUN:,} years the rural share is {{}}."
    return Sentence(rural_growth < 0 < urban_growth, rural / (urban + rural), meaning)


@claim("crude.2000.population.total", "crude.2000.growth.*", "crude.2000.urban_share")
def _in_2000(inputs: Inputs) -> dict[str, float]:
    before, after = (with_total(inputs.crude.biregional(years)) for years in (YEARS - 1, YEARS))
    urban, _, total = after
    return {
        "crude.2000.population.total": total,
        **_named("crude.2000.growth", (*REGIONS, "total"), after / before - 1),
        "crude.2000.urban_share": urban / total,
    }


@claim("crude.stable.rural_share")
def _stable_share(inputs: Inputs) -> float:
    _, rural = inputs.crude.stable_share
    return float(rural)


# Figure 2


def _figure2(inputs: Inputs, part: str, years: int = YEARS) -> Any:
    """Millions of people at the end of one of the three projections."""
    return results.matrix_product(inputs.crude, part, years)["Millions"]


@claim("birthplace.share.*", "birthplace.text.rural_born")
def _natives_and_aliens(inputs: Inputs) -> dict[str, float | Result]:
    people = _figure2(inputs, "A")
    urban = people[["Urban natives", "Urban aliens"]]
    aliens = urban["Urban aliens"] / urban.sum()
    return {
        **_named("birthplace.share", urban.index, urban / people.sum()),
        "birthplace.text.rural_born": Sentence(0.45 <= aliens < 0.5, aliens, "Their share is {}."),
    }


@claim("birthplace.text.moved", "birthplace.text.once_rural")
def _once_rural(inputs: Inputs) -> dict[str, float]:
    moved, (_, rural) = _figure2(inputs, "C")["Urban"], inputs.crude.population
    return {
        "birthplace.text.moved": moved / rural,
        "birthplace.text.once_rural": moved / _figure2(inputs, "B")["Urban"],
    }


@claim(
    "birthplace.growth.*",
    "birthplace.text.national_growth",
    "birthplace.text.*_aliens",
    "birthplace.text.only_decline",
)
def _growth_by_birthplace(inputs: Inputs) -> dict[str, float | Result]:
    before, after = (_figure2(inputs, "A", years) for years in (YEARS - 1, YEARS))
    growth, national = after / before - 1, after.sum() / before.sum() - 1
    relative = growth / national
    return {
        **_named("birthplace.growth", GROUPS, growth),
        "birthplace.text.national_growth": Sentence(
            0.0075 < national < 0.01, 100 * national, "It is {}% a year."
        ),
        "birthplace.text.rural_aliens": relative["Rural aliens"],
        "birthplace.text.urban_aliens": Sentence(
            0.25 < relative["Urban aliens"] < 0.75,
            relative["Urban aliens"],
            "The ratio is {}, which we judge to the nearest half.",
        ),
        "birthplace.text.only_decline": Sentence(
            list(growth.index[growth < 0]) == ["Rural natives"],
            growth["Rural natives"],
            "Their growth rate is {}.",
        ),
    }


# Tables 1 and 2, and Figure 1


def _biregional(inputs: Inputs, row: tuple[str, str]) -> Any:
    """One row of Table 1's biregional projection to 2000, by place."""
    return results.two_regions(inputs.population)["Biregional"].loc[row]


def _percent_biases(inputs: Inputs) -> Any:
    millions = _biregional(inputs, TOTAL) / 1000
    return 100 * results.biases(inputs.population, inputs.crude) / millions


@claim("text.total", "text.urban_percent", "text.growth.*")
def _by_age_in_2000(inputs: Inputs) -> dict[str, float]:
    thousands = _biregional(inputs, TOTAL)
    return {
        "text.total": thousands["USSR"] / 1000,
        "text.urban_percent": 100 * thousands["Urban"] / thousands["USSR"],
        **_named("text.growth", PLACES, _biregional(inputs, GROWTH)),
    }


@claim("text.slight.*")
def _very_slight(inputs: Inputs) -> dict[str, Result]:
    gaps = _percent_biases(inputs).abs()
    # The paper calls Table 2's total "somewhat higher", so "very slight" must be less than that.
    somewhat = gaps.loc["Aggregating regions", "USSR"]
    return {
        f"text.slight.{place.lower()}": Sentence(gap < somewhat, gap, "The difference is {}%.")
        for place, gap in gaps.loc["Aggregating ages"].items()
    }


@claim("text.decomposition_larger")
def _decomposition_larger(inputs: Inputs) -> Result:
    gaps = _percent_biases(inputs)["USSR"].abs()
    ratio = gaps["Decomposition"] / gaps["Aggregating ages"]
    return Sentence(ratio > 2, ratio, "It is {} times the bias from ignoring age.")


@claim("text.national_higher")
def _national_higher(inputs: Inputs) -> Result:
    excess = _percent_biases(inputs).loc["Aggregating regions", "USSR"]
    growth: Any = results.one_region(inputs.population).loc[GROWTH, "USSR"]
    faster = growth > _biregional(inputs, GROWTH)["USSR"]
    return Sentence(excess > 0 and faster, excess, "It is {}% larger.")


@claim("figure1.*")
def _figure1(_: Inputs) -> dict[str, Result]:
    missing = Untestable("the schedules of Rogers and Castro (1976)")
    return dict.fromkeys(("figure1.younger", "figure1.larger"), missing)


# Table 3. Where the paper speaks of residents, we test residents, and then try the region of birth.


def _table3(inputs: Inputs, measure: str, by: Literal["birth", "residence"] = "birth") -> Any:
    """One measure of Table 3, by region (rows) and status (columns)."""
    return results.table3(inputs.population, by).xs(measure, level=1)


def _of_urban_residents(inputs: Inputs, measure: str, status: str, factor: float = 1) -> Number:
    residents, born = (
        factor * _table3(inputs, measure, by).loc["Urban", status] for by in ("residence", "birth")
    )
    return read_as(residents, {_BY_BIRTH: born})


def _of_residents(
    inputs: Inputs, measure: str, status: str, test: Callable[[float, float], Sentence]
) -> Sentence:
    residents, born = (test(*_table3(inputs, measure, by)[status]) for by in ("residence", "birth"))
    return replace(residents, readings={_BY_BIRTH: born})


@claim("table3.heading")
def _heading(inputs: Inputs) -> Result:
    return _of_urban_residents(inputs, "years", "Residents")


@claim("text.urban_born_away", "text.rural_born_away")
def _away_from_home(inputs: Inputs) -> dict[str, float | Result]:
    urban, rural = 100 * _table3(inputs, "share")[["Old aliens", "New aliens"]].sum(axis=1)
    return {
        "text.urban_born_away": urban,
        "text.rural_born_away": Sentence(55 <= rural < 60, rural, "It is {}%."),
    }


@claim("text.stayers_percent")
def _stayers(inputs: Inputs) -> Result:
    return _of_urban_residents(inputs, "share", "Stayers", 100)


@claim("text.stayers_twice")
def _stayers_twice(inputs: Inputs) -> Result:
    def twice(urban: float, rural: float) -> Sentence:
        return Sentence(urban > 2 * rural, urban / rural, "Among residents the ratio is {}.")

    return _of_residents(inputs, "share", "Stayers", twice)


@claim("text.same_mean_age")
def _same_mean_age(inputs: Inputs) -> Result:
    def same(urban: float, rural: float) -> Sentence:
        meaning = "Urban residents are {} years older than rural ones."
        return Sentence(abs(urban - rural) < 0.5, urban - rural, meaning)

    return _of_residents(inputs, "mean age", "Residents", same)


@claim("text.returners_older")
def _returners_older(inputs: Inputs) -> Result:
    ages = _table3(inputs, "mean age")
    older = ages[["Returners", "Old aliens"]].to_numpy()
    gap = older.min() - ages[["Stayers", "New aliens"]].to_numpy().max()
    if np.isnan(gap):
        return Untestable("migration in both directions")
    holds = bool((older.round(-1) == 50).all() and gap > 0)
    return Sentence(holds, gap, "The others are at least {} years younger.")


def text_bounds(study: Study) -> dict[str, Number]:
    """The rounding bounds of the numbers in the text that repeat cells of the tables."""

    def like(*cells: str, times: float = 1) -> Number:
        return Number(np.nan, times * sum(study.bound(cell) for cell in cells))

    def if_by_birth(number: Number) -> Number:
        return Number(np.nan, readings={_BY_BIRTH: number})

    aliens = "table3.urban.old_aliens.share", "table3.urban.new_aliens.share"
    return {
        "text.total": like("table1.biregional.ussr.total", times=1e-3),
        "text.urban_percent": like("table1.biregional.urban.share", times=100),
        "text.growth.urban": like("table1.biregional.urban.growth"),
        "text.growth.rural": like("table1.biregional.rural.growth"),
        "text.growth.ussr": like("table1.biregional.ussr.growth"),
        "text.urban_born_away": like(*aliens, times=100),
        "text.stayers_percent": if_by_birth(like("table3.urban.stayers.share", times=100)),
        "table3.heading": if_by_birth(like("table3.urban.residents.years")),
    }


def quantities(inputs: Inputs) -> dict[str, float]:
    """The numbers that findings.toml quotes, and that no claim holds."""
    pooled = replace(inputs, population=ussr("pooled"))
    return {
        "total": results.soviet_totals()["biregional"],
        "pooled_total": _biregional(pooled, TOTAL)["USSR"] / 1000,
    }
