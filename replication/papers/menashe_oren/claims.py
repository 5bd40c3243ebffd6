"""The computed side of every claim."""

import numpy as np

from replication.claims.results import Number, Result, Sentence, Untestable, read_as
from replication.models import measures, structure
from replication.models.blocks import Array
from replication.models.net import linear_growth
from replication.papers.catalogue import data_rows
from replication.papers.menashe_oren import comparisons, example, rebuild
from replication.papers.menashe_oren.rebuild import AGES, CHILDBEARING, SECTORS, STEP

CONTINENTS = ("Africa", "Asia", "LAC")
_COPIED = "Table A3's column, copied in without conversion"
_RATES = "the other 35 populations' net rates, which only Figure A1 shows"
_MICRODATA = "the IPUMS census microdata and the fitted Poisson models"

_UNTESTABLE = {
    _MICRODATA: "figure2 figure2.lac_over_65 figure3 figure_a1 figure_a4 figure_a5 figure_a6 "
    "figure_a7 figure_a7.boys_per_100_girls standardisation.world_2_5 standardisation.world_1 "
    "standardisation.africa_2_5 standardisation.africa_1 standardisation.asia_2_5 "
    "standardisation.lac_2_5",
    "each census's proportion urban": "figure_a8",
    "the World Bank and UNDP figures for 2015, and the list of countries": "table1",
    "the list of DHS surveys that were averaged": "table_a2",
    _RATES: "figure4.urban_changes_more figure5.similar figure5.children figure6.similar "
    "figure6.asia_urban figure7.urban_gains figure7.rural_loses figure7.africa_unmoved "
    "figure8.africa_unmoved figure8.migration_urbanizes figure8.lac_half figure8.lac_latest "
    "figure4.rural_lac_late figure4.urban_africa_late figure8.asia_reverses",
}


def _example() -> dict[str, Result]:
    population = example.table_a3()
    matrix, copied = population.model.dense(), example.unconverted_matrix()
    cells = {f"fertility.{age}": (0, age // STEP) for age in AGES[CHILDBEARING].tolist()}
    cells |= {f"diagonal.{age}": (age // STEP, age // STEP) for age in AGES.tolist()}
    factor, moving = measures.stable(population.model)
    closed_factor, closed = measures.stable(population.scale(migration=0).model)
    shift = float(structure.summed_deviation(moving, closed)[0])
    to_observed = float(structure.summed_deviation(moving, population.counts)[0])
    as_printed = measures.perron(copied)[0]
    third, fourth = example.equations_as_printed()
    (_, first), *others = example.under_five_readings().items()
    return {
        **example.rebuilt_columns(),
        **{
            f"table_a4.{name}": read_as(matrix[cell], {_COPIED: copied[cell]})
            for name, cell in cells.items()
        },
        "table_a4.gives_growth": Sentence(
            bool(np.isclose(as_printed, factor)), as_printed, "Its λ"
        ),
        "equation1": read_as(first, dict(others)),
        "equation3": Sentence(third <= 1, third, "Highest survival ratio, as our copy prints it"),
        "equation4": Sentence(
            fourth <= 1000, fourth, "Highest rate per 1,000, as our copy prints it"
        ),
        "example.rural_loses": Sentence(
            factor < closed_factor,
            float(linear_growth(factor, STEP) - linear_growth(closed_factor, STEP)),
            "Change in the growth rate",
        ),
        "example.structure_unmoved": Sentence(
            shift < to_observed,
            shift / to_observed,
            "Shift by migration, over the gap between the observed and stable structures",
        ),
    }


def _positive(gaps: Array, meaning: str) -> Sentence:
    return Sentence(bool((gaps > 0).all()), float(gaps.min()), meaning)


def _rebuilt() -> dict[str, Result]:
    runs = comparisons.rebuilt()
    # Indexed [continent, period, sex, sector].
    growth, dependency, children = (
        values.reshape(3, 3, 2, 2)
        for values in (runs.growth, runs.dependency, runs.structure[:3].sum(0))
    )
    tfr = np.array([rebuild.stored(s, "female")[1].sum(axis=0) / 200 for s in rebuild.settings()])
    decline, tfr = (growth[:, 0] - growth[:, 2]).mean(axis=(1, 2)), tfr.reshape(3, 3, 2)
    survival = np.array([rebuild.stored(*key)[0][:-1] for key in rebuild.settings_by_sex()])
    gap = np.abs(np.log((1 - survival[..., 0]) / (1 - survival[..., 1])))
    rate, share = "Smallest gap in the growth rate", "Smallest gap in the share under 15"
    found: dict[str, Result] = {
        "figure_a2.child_gap_larger": _positive(
            gap[:, :3].min(axis=1) - gap[:, 3:].max(axis=1), "Smallest excess of the log ratio"
        ),
        "figure_a3.urban_lower": _positive(tfr[..., 0] - tfr[..., 1], "Smallest gap in TFR"),
        "figure_a3.africa_highest": _positive(
            tfr[0, 2] - tfr[1:, 2].max(axis=0), "Smallest lead in TFR, 2000–2014"
        ),
        "figure4.africa_wide_base": Sentence(
            children[0].min() > 1 / 3, children[0].min(), "Smallest share under 15"
        ),
        "figure4.asia_narrows": _positive(-np.diff(children[1], axis=0), share),
        "figure4.urban_narrower": _positive(children[1:, ..., 0] - children[1:, ..., 1], share),
        "figure6.declines": _positive(
            dependency[:, 0] - dependency[:, 2], "Smallest fall, first period to last"
        ),
        "figure6.rural_africa_young": _positive(
            children[0, 2, :, 0]
            - np.delete(children[:, 2].swapaxes(0, 1).reshape(2, -1), 0, 1).max(1),
            "Smallest lead in the share under 15 over any other population of 2000–2014",
        ),
        "figure7.rural_faster": _positive(growth[[0, 2], ..., 0] - growth[[0, 2], ..., 1], rate),
        "figure7.declines": _positive(-np.diff(growth, axis=1), rate),
        "figure7.africa_declines_least": _positive(decline[1:] - decline[0], rate),
        "figure8.falls": _positive(
            comparisons.share_urban(runs, 0) - comparisons.share_urban(runs, STEP),
            "Smallest fall in one step of stable growth, in percentage points",
        ),
    }
    for c, continent in list(enumerate(CONTINENTS))[1:]:
        for i, sector in enumerate(SECTORS):
            found[f"figure7.women_slower.{continent.lower()}_{sector}"] = _positive(
                np.diff(growth[c, 0, :, i]), "Men's growth rate less women's"
            )
    for name, period in (("first", 0), ("last", 2)):
        aside = f"The 12 runs without migration average {growth[:, period].mean():.4f}."
        found[f"figure7.mean_{name}"] = Untestable(_RATES, aside)
    return found


def _censuses() -> dict[str, Result]:
    rows = data_rows("menashe_oren/table_a1.csv")
    listed = [
        (r["continent"], r["country"], int(y)) for r in rows for y in r["census_years"].split()
    ]
    found: dict[str, Result] = {"censuses.countries": Number(len(rows))}
    for coverage in data_rows("menashe_oren/coverage.csv"):
        years = [year for continent, _, year in listed if continent == coverage["continent"]]
        countries = sum(row["continent"] == coverage["continent"] for row in rows)
        counts = {
            "count": len(years),
            "countries": countries,
            "first": min(years),
            "last": max(years),
            "percent_of_countries": 100 * countries / int(coverage["all_countries"]),
            "percent_five_year": 100 * int(coverage["five_year_censuses"]) / len(years),
        }
        found |= {
            f"censuses.{coverage['continent'].lower()}.{k}": Number(v) for k, v in counts.items()
        }
    early = [continent for continent, _, year in listed if year < 1970]
    africa, asia = (
        [country for c, country, year in listed if c == continent and 1970 <= year < 1985]
        for continent in CONTINENTS[:2]
    )
    return found | {
        "censuses.before_1970": Number(len(early)),
        "censuses.before_1970_in_lac": Sentence(
            set(early) == {"LAC"}, early.count("LAC"), "In LAC"
        ),
        "censuses.early_africa": Sentence(africa == ["Benin", "Kenya"], len(africa), "Censuses"),
        "censuses.early_asia": Sentence(
            set(asia) == {"Indonesia", "Thailand"}, len(set(asia)), "Countries"
        ),
    }


def results() -> dict[str, Result]:
    """Everything that ``data/menashe_oren/published.csv`` is compared with."""
    missing = {key: Untestable(need) for need, keys in _UNTESTABLE.items() for key in keys.split()}
    return {**_example(), **_rebuilt(), **_censuses(), **missing}
