"""Tables A3 and A4: rural women in Asia, 1970–1984, the one population whose inputs are printed."""

from functools import cache

import numpy as np

from replication.analysis.population import Population
from replication.claims.printed import half_unit
from replication.claims.results import Number
from replication.claims.rounding import Inputs, with_bounds
from replication.models import measures, sectors, structure
from replication.models.blocks import Array
from replication.models.migration_measures import under_five_rate
from replication.models.net import NetRates, share_of_births
from replication.papers.catalogue import data_rows, example
from replication.papers.inputs import half_units
from replication.papers.menashe_oren import rebuild
from replication.papers.menashe_oren.rebuild import AGES, CHILDBEARING, Setting

STOPPING_TOLERANCE = 0.001
# The UN publishes fertility to three decimals.
_FERTILITY_ROUNDING = half_unit("0.001") * CHILDBEARING


def setting() -> Setting:
    """Asia in 1970–1984."""
    return next(s for s in rebuild.settings() if (s.continent, s.period) == ("Asia", "1970-1984"))


def girls() -> float:
    """The share of births that are girls."""
    return share_of_births(setting().males_per_100_females, "female")


@cache
def table_a3() -> Population:
    """Table A3, with migration."""
    return example("rural_asia", birth_share=girls())


def rates() -> NetRates:
    """Table A3's rates."""
    found = table_a3().rates
    assert isinstance(found, NetRates)
    return found


def unconverted_matrix() -> Array:
    """Table A3's columns copied into a matrix without any conversion, as Table A4 has them."""
    matrix = np.diag(rates().migration[:, 0]) + np.diag(rates().survival[:-1, 0], -1)
    matrix[0] += 1000 * rates().fertility[:, 0] / girls()
    return np.asarray(matrix)


def stopping_step(population: Population, tolerance: float = STOPPING_TOLERANCE) -> int:
    """The step at which the authors' program calls a single population stable."""
    return measures.steps_to_stability(population.model, population.counts, tolerance, first=2)


def _urban_shares() -> Array:
    """The urban shares by age that the stored rural and urban survival ratios imply."""
    survival = rebuild.national(setting(), "female")[0][:-1]
    rural, urban = rebuild.stored(setting(), "female")[0][:-1].T
    return np.append(sectors.implied_urban_share(survival, rural, urban), 0)


def equations_as_printed() -> tuple[float, float]:
    """The highest urban survival ratio by equation 3, and fertility per 1,000 by equation 4."""
    survival, fertility = rebuild.national(setting(), "female")
    tfr, child, adult = sectors.adjustment(*rebuild.table_a2("Asia").T)
    total = table_a3().counts[:, 0] / (1 - _urban_shares())
    urban, gap = total * _urban_shares(), np.where(AGES < 15, child, adult)
    third = (survival * total + gap * np.roll(total, 1) - gap * urban) / (
        (1 + gap) * total - gap * urban
    )
    fourth = (fertility * total * tfr * total - tfr * urban) / ((1 + tfr) * total - tfr * urban)
    return float(third[1:-1].max()), float(fourth.max() * girls())


def rebuilt_columns() -> dict[str, Number]:
    """Table A3's survival and fertility, from the UN's figures and Table A2."""
    (survival, fertility), shares = rebuild.national(setting(), "female"), _urban_shares()

    def compute(inputs: Inputs) -> dict[str, float]:
        alive, births = rebuild.derive(
            survival, inputs["fertility"], inputs["gaps"], shares, shares
        )
        return {f"table_a3.survival.{age}": alive[age // 5, 0] for age in AGES[:-1]} | {
            f"table_a3.fertility.{age}": births[age // 5, 0] for age in AGES[CHILDBEARING]
        }

    printed = [row for row in data_rows("menashe_oren/table_a2.csv") if row["continent"] == "Asia"]
    halves = {
        "gaps": np.array([[half_unit(row[c]) for row in printed] for c in rebuild.GAP_COLUMNS]),
        "fertility": _FERTILITY_ROUNDING,
    }
    return with_bounds(compute, {"gaps": rebuild.table_a2("Asia"), "fertility": fertility}, halves)


def under_five_readings() -> dict[str, Number]:
    """Equation 1 for Table A3's girls: as printed, and then under the other readings we tried.

    As printed it needs the mothers' migration, which we take as five times their net rate.
    """
    rural = 1 - _urban_shares()

    def compute(inputs: Inputs) -> dict[str, float]:
        women, fertility = inputs["population"], inputs["fertility"] / 1000
        moving, schedule = 5 * inputs["net"] * women, structure.composition(fertility)
        readings = {
            "As printed, with SRB as the girls' share": (moving / rural, schedule, girls()),
            "With SRB as one half": (moving / rural, schedule, 0.5),
            "With B as shares of births": (
                moving / rural,
                structure.composition(fertility * women / rural),
                girls(),
            ),
            "With rural women for all women": (moving, schedule, girls()),
            "With rural women, and B as births per woman": (moving, 5 * fertility, girls()),
        }
        return {name: under_five_rate(*terms, women[0]) for name, terms in readings.items()}

    inputs = {
        "population": table_a3().counts[:, 0],
        "net": rates().migration[:, 0],
        "fertility": rebuild.national(setting(), "female")[1],
    }
    halves = {
        "population": half_units("rural_asia", "population")[:, 0],
        "net": half_units("rural_asia", "net_migration_rate")[:, 0],
        "fertility": _FERTILITY_ROUNDING,
    }
    return with_bounds(compute, inputs, halves)


def excess_fertility() -> float:
    """How far, at most, the two sectors' fertility averages above the UN's: a ratio of TFRs."""
    ratios = []
    for each in rebuild.settings():
        (survival, national), (by_sector, fertility) = (
            f(each, "female") for f in (rebuild.national, rebuild.stored)
        )
        urban = sectors.implied_urban_share(survival[:-1], *by_sector[:-1].T)
        ratios.append((fertility[:-1] * np.column_stack([1 - urban, urban])).sum() / national.sum())
    return float(max(ratios))
