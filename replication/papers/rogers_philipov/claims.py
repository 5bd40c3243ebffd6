"""The computed side of every claim."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np
from numpy.linalg import matrix_power

from replication.claims.results import Number, Result, Sentence, Untestable, read_as
from replication.models.birthplace import STATUSES
from replication.models.blocks import Array
from replication.models.structure import mean_age
from replication.papers.rogers_philipov import exhibits
from replication.papers.rogers_philipov.crude import Crude, crude_ussr
from replication.papers.rogers_philipov.exhibits import REGIONS, YEARS

_GROUPS = ("urban_natives", "urban_aliens", "rural_aliens", "rural_natives")
_BY_BIRTH = "By region of birth"
_WEIGHTED = "Mean of the two regional rates, weighted by the populations of 2000"


def _named(prefix: str, names: Iterable[str], values: Iterable[float]) -> dict[str, Result]:
    return {f"{prefix}.{n}": Number(float(v)) for n, v in zip(names, values, strict=True)}


def _entries(prefix: str, matrix: Array) -> dict[str, Result]:
    return {f"{prefix}.{i + 1}{j + 1}": Number(float(v)) for (i, j), v in np.ndenumerate(matrix)}


def _uniregional(ussr: Crude) -> dict[str, Result]:
    people, apart, together = ussr.population, ussr.uniregional(10), ussr.national(10)
    both, rate = apart.sum(), 100 * ussr.national_growth
    inflow = ussr.outmigration[1] * people[1] / people[0]
    late = ussr.uniregional(1000)
    emptied = next((t for t in range(1000) if ussr.national(t) < ussr.uniregional(t)[0]), np.inf)
    excess = min(
        ussr.uniregional(t).sum() - people.sum() * (1 + rate / 100) ** t for t in range(2, 200)
    )
    first_year = float(np.abs(ussr.biregional(1) - ussr.uniregional(1)).max())
    return {
        **_named("crude.rate", REGIONS, ussr.growth),
        "crude.rate.national": Number(ussr.national_growth),
        "crude.rate.national_percent": read_as(
            rate, {"Decimal point one place too far left": rate / 10}
        ),
        "crude.rate.urban_increase": Number(ussr.birth[0] - ussr.death[0]),
        "crude.rate.urban_net": Number(ussr.inmigration[0] - ussr.outmigration[0]),
        "crude.rate.urban_net_from_flows": Number(inflow - ussr.outmigration[0]),
        "crude.1970.total": Number(people.sum()),
        **_named("crude.1970.share", REGIONS, people / people.sum()),
        "crude.1970.rural_per_urban": Number(people[1] / people[0]),
        **_named("crude.1971.change", REGIONS, people * ussr.growth),
        **_named("crude.1971.uniregional", REGIONS, ussr.uniregional(1)),
        **_named("crude.1980.uniregional", (*REGIONS, "total"), (*apart, both)),
        "crude.1980.national": Number(together),
        "crude.1980.residual": Number(together - apart[0]),
        **_named("crude.1980.in_words", (*REGIONS, "national"), (*apart, together)),
        "crude.1980.bias": Number(both - together),
        "crude.1971.same": Sentence(first_year < 0.5, first_year, "Largest gap in millions"),
        "crude.underprojects": Sentence(
            excess > 0, excess, "Smallest shortfall in years 2 to 199, millions"
        ),
        "crude.long_run.residual": Sentence(emptied < np.inf, 1970 + emptied, "First negative in"),
        "crude.long_run.growth": Number(ussr.uniregional(1001).sum() / late.sum() - 1),
        "crude.long_run.empties": Sentence(
            ussr.growth[1] < 0 < ussr.growth[0],
            late[1] / late.sum(),
            "Rural share after 1,000 years",
        ),
    }


def _with_total(people: Array) -> Array:
    return np.append(people, people.sum())


def _biregional(ussr: Crude) -> dict[str, Result]:
    parts = (*REGIONS, "total")
    before, final = (_with_total(ussr.biregional(years)) for years in (YEARS - 1, YEARS))
    return {
        **_named("crude.1971.biregional", REGIONS, ussr.biregional(1)),
        **_named("crude.1980.biregional", parts, _with_total(ussr.biregional(10))),
        **_named("crude.2000.population", parts, final),
        **_named("crude.2000.growth", parts, final / before - 1),
        "crude.2000.urban_share": Number(final[0] / final[2]),
        "crude.stable.rural_share": Number(ussr.stable_share[1]),
    }


def _birthplace(ussr: Crude) -> dict[str, Result]:
    matrix, start = ussr.birthplace_matrix, ussr.by_birthplace
    before, final = (matrix_power(matrix, years) @ start for years in (YEARS - 1, YEARS))
    growth, national = final / before - 1, final.sum() / before.sum() - 1
    survivors = matrix_power(ussr.survival_matrix, YEARS)
    moved = survivors[:, 1] * ussr.population[1]
    once_rural, rural_born = moved[0] / final[:2].sum(), final[1] / final[:2].sum()
    return {
        **_named("birthplace.diagonal", _GROUPS, matrix.diagonal()),
        **_named("birthplace.1971", _GROUPS, matrix @ start),
        **_named("birthplace.2000", _GROUPS, final),
        **_named("birthplace.growth", _GROUPS, growth),
        **_named("birthplace.share", _GROUPS[:2], final[:2] / final.sum()),
        **_entries("figure2a", matrix_power(matrix, YEARS)),
        **_entries("figure2b", matrix_power(ussr.matrix, YEARS)),
        **_entries("figure2c", survivors),
        **_named("figure2c.survivors", REGIONS, moved),
        "birthplace.text.moved": Number(survivors[0, 1]),
        "birthplace.text.once_rural": Number(once_rural),
        "birthplace.text.rural_born": Sentence(0.45 <= rural_born < 0.5, rural_born, "Share"),
        "birthplace.text.national_growth": Sentence(
            0.0075 < national < 0.01, 100 * national, "Percent a year"
        ),
        "birthplace.text.rural_aliens": Number(growth[2] / national),
        "birthplace.text.urban_aliens": Sentence(
            round(2 * growth[1] / national) == 1,
            growth[1] / national,
            "Ratio to the national rate, judged to the nearest half",
        ),
        "birthplace.text.only_decline": Sentence(
            list(growth < 0) == [False, False, False, True], growth[3], "Growth of rural natives"
        ),
    }


def _text(cells: dict[str, Number], ussr: Crude) -> dict[str, Result]:
    def value(key: str) -> float:
        return cells[key].value

    total = value("table1.biregional.ussr.total")
    crude = 1000 * _with_total(ussr.biregional(YEARS))
    by_age = abs(crude[-1] - total)
    by_net = abs(value("table1.uniregional.ussr.total") - total)
    faster = value("table2.growth") > value("table1.biregional.ussr.growth")
    gaps = {
        r: 100 * abs(x / value(f"table1.biregional.{r}.total") - 1)
        for r, x in zip((*REGIONS, "ussr"), crude, strict=True)
    }
    return {
        "text.total": _times(1e-3, cells["table1.biregional.ussr.total"]),
        "text.urban_percent": _times(100, cells["table1.biregional.urban.share"]),
        **{f"text.growth.{r}": cells[f"table1.biregional.{r}.growth"] for r in gaps},
        **{f"text.slight.{r}": Sentence(gap < 5, gap, "Gap in percent") for r, gap in gaps.items()},
        "text.decomposition_larger": Sentence(
            by_net > 2 * by_age,
            by_net / by_age,
            "Decomposition bias over the bias from ignoring age",
        ),
        "text.national_higher": Sentence(
            value("table2.total") > total and faster,
            value("table2.total") - total,
            "Thousands more",
        ),
    }


def _times(factor: float, *parts: Number) -> Number:
    return Number(factor * sum(p.value for p in parts), factor * sum(p.bound for p in parts))


def _life_table_text(cells: dict[str, Number]) -> dict[str, Result]:
    """What is said of Table 3. Where the paper speaks of residents, they are taken as such."""

    def row(name: str) -> Array:
        return np.array([cells[f"table3.{region}.{name}"].value for region in REGIONS])

    def either(test: Callable[[Array], Sentence], residents: Array, born: Array) -> Sentence:
        return replace(test(residents), readings={_BY_BIRTH: test(born)})

    def twice(shares: Array) -> Sentence:
        return Sentence(shares[0] > 2 * shares[1], shares[0] / shares[1], "Urban over rural")

    def same(ages: Array) -> Sentence:
        return Sentence(
            round(ages[0] - ages[1]) == 0, ages[0] - ages[1], "Urban less rural, in years"
        )

    lived = exhibits.years_by_residence()
    staying = row("stayers.years") / lived.sum(axis=0)
    away = {
        r: _times(100, *(cells[f"table3.{r}.{s}.share"] for s in STATUSES[2:])) for r in REGIONS
    }
    older, younger = (
        [a for s in pair for a in row(f"{s}.mean_age")] for pair in (STATUSES[1:3], STATUSES[::3])
    )
    return {
        "table3.heading": read_as(
            lived[:, 0].sum(), {_BY_BIRTH: cells["table3.urban.residents.years"]}
        ),
        "text.rural_born_away": Sentence(
            55 <= away["rural"].value < 60, away["rural"].value, "Percent"
        ),
        "text.urban_born_away": away["urban"],
        "text.stayers_percent": read_as(
            100 * staying[0], {_BY_BIRTH: _times(100, cells["table3.urban.stayers.share"])}
        ),
        "text.stayers_twice": either(twice, staying, row("stayers.share")),
        "text.same_mean_age": either(same, mean_age(lived, 5), row("residents.mean_age")),
        "text.returners_older": Sentence(
            all(round(age, -1) == 50 for age in older) and max(younger) < min(older),
            min(older) - max(younger),
            "Smallest gap in years",
        ),
    }


def results() -> dict[str, Result]:
    """Everything that ``data/rogers_philipov/published.csv`` is compared with."""
    cells, ussr = exhibits.tables(), crude_ussr()
    schedules = "the schedules of Rogers and Castro (1976)"
    return {
        **{key: value for key, value in cells.items() if not key.startswith("reading.")},
        **{
            f"table1.{model}.ussr.growth": read_as(
                cells[f"table1.{model}.ussr.growth"],
                {_WEIGHTED: cells[f"reading.{model}.mean_growth"]},
            )
            for model in ("uniregional", "biregional")
        },
        **_uniregional(ussr),
        **_biregional(ussr),
        **_birthplace(ussr),
        **_text(cells, ussr),
        **_life_table_text(cells),
        "figure1.younger": Untestable(schedules),
        "figure1.larger": Untestable(schedules),
    }
