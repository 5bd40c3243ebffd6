"""Tables A3 and A4: rural women in Asia, 1970–1984, the one population whose inputs are printed."""

import warnings
from functools import cache

import numpy as np
import pandas as pd

from replication.analysis.population import Population
from replication.claims.results import Number, Result, Sentence, read_as
from replication.errors import Notice
from replication.models import measures, sectors, structure
from replication.models.blocks import Array
from replication.models.migration_measures import under_five_rate
from replication.models.net import NetRates, linear_growth, share_of_births
from replication.papers.catalogue import example
from replication.papers.menashe_oren import rebuild
from replication.papers.menashe_oren.estimation.stored import derived, part
from replication.papers.menashe_oren.rebuild import AGES, CHILDBEARING, EXAMPLE, SECTORS, STEP

UNCONVERTED = "Table A3's columns, copied in without conversion"
_AGE = pd.Index(AGES, name="Age")


def _setting() -> rebuild.Setting:
    return rebuild.setting(*EXAMPLE[:2])


def _girls() -> float:
    return share_of_births(_setting().males_per_100_females, "female")


@cache
def national() -> rebuild.Schedules:
    """The UN's survival ratios and fertility for all Asia's women."""
    return rebuild.national(_setting(), "female")


@cache
def table_a3() -> Population:
    """Table A3's population: the rural women of Asia in 1970–1984, in thousands, with migration."""
    with warnings.catch_warnings():
        # The chapter itself explains the rule for newborns of which the reader gives notice.
        warnings.simplefilter("ignore", Notice)
        return example("rural_asia", birth_share=_girls())


def _rates(women: Population) -> NetRates:
    assert isinstance(women.rates, NetRates)
    return women.rates


def input_table(women: Population) -> pd.DataFrame:
    """A population like :func:`table_a3`'s, in the layout of Table A3.

    Fertility counts births of both sexes per 1,000 women a year, and net migration is per woman
    a year.
    """
    rates = _rates(women)
    columns = {
        "Population": women.counts,
        "Survival ratio": rates.survival,
        "Fertility rate": 1000 * rates.fertility / _girls(),
        "Net migration rate": rates.migration,
    }
    return pd.DataFrame({name: values[:, 0] for name, values in columns.items()}, _AGE)


def everywhere(inputs: pd.DataFrame) -> pd.DataFrame:
    """A scenario: Table A3's net rates in every countryside, and the same people in the towns."""
    people = inputs["population"].unstack("sector")
    printed = input_table(table_a3())["Net migration rate"]
    rural = printed[people.index.get_level_values("age")].to_numpy()
    net = people.assign(rural=rural, urban=-rural * people["rural"] / people["urban"])
    rates = pd.DataFrame({"rate": net.stack().swaplevel()})
    return inputs.assign(net_migration_rate=rates["rate"])


def _unconverted(women: Population) -> Array:
    _, survival, fertility, net = input_table(women).to_numpy().T
    matrix = np.diag(net) + np.diag(survival[:-1], -1)
    matrix[0] += fertility
    return np.asarray(matrix)


def table_a4(women: Population, converted: bool = True) -> pd.DataFrame:
    """The Leslie matrix per step of five years, from column to row, with NaN for its empty cells.

    Unless `converted`, it holds the columns of :func:`input_table` as they stand.
    """
    matrix = women.model.dense() if converted else _unconverted(women)
    filled = (matrix != 0) | np.eye(len(AGES), dtype=bool)
    return pd.DataFrame(np.where(filled, matrix, np.nan), _AGE, AGES)


@cache
def _urban_shares() -> Array:
    """The urban shares by age that the stored rural and urban survival ratios imply."""
    rates = part(derived("sector_rates"), *EXAMPLE[:3])
    rural, urban = (part(rates, sector)["survival_ratio"].to_numpy()[:-1] for sector in SECTORS)
    return np.append(sectors.implied_urban_share(national()[0][:-1], rural, urban), 0)


def split_table(gaps: Array, fertility: Array) -> pd.DataFrame:
    """Table A3's two columns, from Asia's rows of Table A2 and its fertility per 1,000."""
    alive, births = rebuild.derive(national()[0], fertility, gaps, _urban_shares(), _urban_shares())
    columns = {
        "Survival ratio": alive[:, 0],
        "Fertility rate": np.where(CHILDBEARING, births[:, 0], np.nan),
    }
    return pd.DataFrame(columns, _AGE)[:-1]


def rebuilt_table_a3(gaps: pd.DataFrame) -> pd.DataFrame:
    """Table A3's survival ratios, and its fertility per 1,000 women a year, derived again.

    They come from the UN's figures for all Asia, and from `gaps`, a table like :func:`table_a2`'s.
    """
    return split_table(part(gaps, EXAMPLE[0]).to_numpy(), national()[1])


def _equations_as_printed(women: Population) -> tuple[float, float]:
    """The highest urban survival ratio by equation 3, and births per woman by equation 4."""
    survival, fertility = national()
    tfr, child, adult = sectors.adjustment(*part(rebuild.table_a2(), EXAMPLE[0]).to_numpy())
    total = women.counts[:, 0] / (1 - _urban_shares())
    urban, gap = total * _urban_shares(), np.where(AGES < 15, child, adult)
    third = (survival * total + gap * np.roll(total, 1) - gap * urban) / (
        (1 + gap) * total - gap * urban
    )
    fourth = (fertility * total * tfr * total - tfr * urban) / ((1 + tfr) * total - tfr * urban)
    return float(third[1:-1].max()), float(fourth.max() * _girls() / 1000)


def under_five_readings(women: Array, net: Array, fertility: Array) -> dict[str, float]:
    """Equation 1 for Table A3's girls, under each reading that we tried; the plainest is first.

    The printed equation has no migration in it, so all of them multiply the women by five times
    their net rate.
    """
    rural, births = 1 - _urban_shares(), fertility / 1000
    moving, schedule = STEP * net * women, structure.composition(births)
    readings = {
        "With SRB as the girls' share": (moving / rural, schedule, _girls()),
        "With SRB as one half": (moving / rural, schedule, 0.5),
        "With SRB as one half, and B to four decimals": (moving / rural, schedule.round(4), 0.5),
        "With B as shares of births": (
            moving / rural,
            structure.composition(births * women / rural),
            _girls(),
        ),
        "With rural women for all women": (moving, schedule, _girls()),
        "With rural women, and B as births per woman": (moving, STEP * births, _girls()),
    }
    return {name: under_five_rate(*terms, women[0]) for name, terms in readings.items()}


def with_readings(values: "dict[str, float] | dict[str, Number]") -> Number:
    """The first value, with the others as its readings."""
    first, *others = values
    return read_as(values[first], {name: values[name] for name in others})


def appendix_statements(women: Population) -> dict[str, Result]:
    """The claims on equations 1, 3 and 4 and on Table A3's population, for ``Paper.judge``."""
    factor, moving = measures.stable(women.model)
    closed_factor, closed = measures.stable(women.scale(migration=0).model)
    shift, to_observed = (
        float(structure.summed_deviation(moving, other)[0]) for other in (closed, women.counts)
    )
    as_printed = measures.perron(_unconverted(women))[0]
    third, fourth = _equations_as_printed(women)
    under_five = under_five_readings(
        women.counts[:, 0], _rates(women).migration[:, 0], national()[1]
    )
    return {
        "table_a4.gives_growth": Sentence(
            bool(np.isclose(as_printed, factor)), as_printed, "Its growth factor is {} per step."
        ),
        "equation1": with_readings(under_five),
        "equation3": Sentence(third <= 1, third, "As our copy prints it, it gives up to {}."),
        "equation4": Sentence(
            fourth <= 1, fourth, "As our copy prints it, it gives up to {} births a woman a year."
        ),
        "example.rural_loses": Sentence(
            factor < closed_factor,
            100 * float(linear_growth(factor, STEP) - linear_growth(closed_factor, STEP)),
            "Growth changes by {} percentage points a year.",
        ),
        "example.structure_unmoved": Sentence(
            shift < to_observed,
            shift / to_observed,
            "It moves it {} times as far as the observed structure lies from the stable one.",
        ),
    }
