"""Columns of a life table that look like death rates or like a population."""

import numpy as np
import pandas as pd
import pytest

from replication import InputError, Notice, read_mortality, read_table
from tests.io.support import CASES, notices

QX, LX, PEOPLE = (pd.read_csv(CASES / f"{n}.csv") for n in ("qx_only", "lx_dx", "widths_people"))
# Life expectancy at 85 in these tables.
LAST_EX = 1 / 0.18


@pytest.mark.parametrize(
    "header", ["qx", "nqx", "5qx", "q(x,n)", "qx_total", "q", "PROBDEATH", "Probability of dying"]
)
def test_probabilities_of_dying_are_refused_with_their_conversion(header):
    for columns in (None, {"death_rate": header}):
        with pytest.raises(InputError, match=r"probabilities of dying.*qx / \(n") as error:
            read_mortality(QX.rename(columns={"qx": header}), columns=columns)
        assert "--column death_rate" not in str(error.value)


@pytest.mark.parametrize(("header", "per"), [("mx", 1), ("death rate per 1000", 1000)])
def test_rates_that_end_in_one_are_probably_probabilities(header, per):
    table = pd.DataFrame({"age": QX["age"], header: per * QX["qx"]})
    assert "probably holds probabilities of dying" in notices(table, read_mortality)


def test_probabilities_without_their_last_row_are_known_by_their_header():
    assert "its header says so" in notices(QX[:-1], read_mortality, columns={"death_rate": "qx"})


def test_a_rate_above_one_shows_that_rates_are_rates():
    table = pd.DataFrame({"age": range(0, 115, 5), "mx": [*np.geomspace(3e-4, 0.5, 21), 1.2, 1]})
    assert notices(table, read_mortality) == ""


@pytest.mark.parametrize("header", ["lx", "l(x)", "lx_total", "Survivors"])
def test_survivors_are_refused_with_their_conversion(header):
    for columns in (None, {"population": header}):
        with pytest.raises(InputError, match=r"survivors of a life table.*dx / Lx"):
            read_mortality(LX.rename(columns={"lx": header}), columns=columns)


@pytest.mark.parametrize("rows", [18, 16])
def test_survivors_are_known_by_their_values(rows):
    table = LX[:rows].rename(columns={"lx": "population"})
    assert "probably holds the survivors" in notices(table, read_mortality)


def test_the_advised_conversions_give_the_right_life_expectancy():
    rates = QX["qx"] / (5 * (1 - QX["qx"] / 2))
    rates.iloc[-1] = 1 / LAST_EX
    found = read_mortality(pd.DataFrame({"age": QX["age"], "death_rate": rates}))
    assert found.life_expectancy().item() == pytest.approx(76.7, abs=0.05)
    lived = 5 * (LX["lx"] - LX["dx"] / 2)
    lived.iloc[-1] = LX["lx"].iloc[-1] * LAST_EX
    with pytest.warns(Notice, match="without the numbers in column 'lx'"):
        found = read_mortality(LX.assign(Lx=lived), columns={"population": "Lx"})
    assert found.life_expectancy().item() == pytest.approx(76.7, abs=0.05)


def test_a_life_table_with_a_column_of_widths():
    with pytest.warns(Notice, match="without the numbers in column 'nx'"):
        found = read_mortality(CASES / "widths.csv")
    assert found.life_expectancy().item() == pytest.approx(76.71, abs=0.005)


@pytest.mark.parametrize("header", ["nx", "Nx", "N"])
@pytest.mark.parametrize("last", [5, 999, None])
def test_widths_are_not_the_population(header, last):
    table = PEOPLE.assign(nx=[*PEOPLE["nx"][:-1], last]).rename(columns={"nx": header})
    with pytest.raises(InputError, match=f"needs a column 'population'.*'{header}' holds the wid"):
        read_table(table)
    with pytest.warns(Notice, match="without the numbers"):
        found = read_table(table.rename(columns={"Px": "Kx"}), birth_share=0.488)
    assert found.counts.sum() == 151_653


def test_the_widths_of_an_abridged_table():
    table = pd.DataFrame({"x": [0, 1, 5, 10], "nx": [1, 4, 5, None], "dx": [9, 2, 1, 7]})
    with pytest.raises(InputError, match="'nx' holds the widths"):
        read_mortality(table)


def test_widths_that_are_called_the_population_get_a_notice():
    assert "'nx' equals the widths" in notices(PEOPLE, columns={"population": "nx"})


def test_a_population_may_be_called_nx():
    table = PEOPLE.drop(columns="nx").rename(columns={"Px": "nx"})
    assert read_table(table, birth_share=0.488).counts.sum() == 151_653
