"""The rates of the paper's two countries, and the two models that they define."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property
from numbers import Real

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replication.errors import InputError, ModelError, notify
from replication.models.two_region import KeyfitzModel, RogersModel
from replication.papers.data import data_rows

_SYMBOLS = {
    "urban_increase": "u",
    "rural_increase": "r",
    "rural_net_outmigration": "m",
    "urban_net_inmigration": "m_u",
    "rural_outmigration": "o_r",
    "urban_outmigration": "o_u",
}


@dataclass(frozen=True, eq=False)
class Inputs:
    """The rates on which the paper's claims are tested.

    Attributes
    ----------
    rates
        A column per country. The rows ``u``, ``r``, ``m``, ``m_u``, ``o_r`` and ``o_u`` are the
        paper's rates per year, and ``S0`` is the ratio of urban to rural people in the base year.
    """

    rates: pd.DataFrame

    def __post_init__(self) -> None:
        if not isinstance(self.rates, pd.DataFrame):
            raise InputError("give the rates as a DataFrame, with a column for each country.")
        for labels in self.rates.axes:
            if labels.has_duplicates:
                raise InputError(f"the rates have {labels[labels.duplicated()][0]!r} twice.")
        for country, column in self.rates.items():
            for symbol in _SYMBOLS.values():
                if not _is_number(column.get(symbol)):
                    raise InputError(f"the rates of {country} need a number in row {symbol!r}.")
                if abs(column[symbol]) > 1:
                    notify(
                        f"{symbol} is {column[symbol]:g} in {country}. For 1% a year, write 0.01."
                    )
            for symbol in ("o_r", "o_u"):
                if column[symbol] < 0:
                    raise InputError(f"the gross rate of {country} in row {symbol!r} is negative.")
            if not _is_number(column.get("S0")) or column["S0"] <= 0:
                raise InputError(
                    f"the rates of {country} need a positive number in row 'S0'. It is m / m_u, "
                    "so those two rates must have the same sign. If either is zero, give the ratio "
                    f"of urban to rural people yourself, as in rates.loc['S0', {country!r}] = 0.5."
                )

    @cached_property
    def _models(self) -> dict[str, tuple[RogersModel, RogersModel]]:
        found: dict[str, tuple[RogersModel, RogersModel]] = {}
        for country, column in self.rates.items():
            u, r, m, o_r, o_u, ratio = map(float, column[["u", "r", "m", "o_r", "o_u", "S0"]])
            # The paper's claims assume migration to the cities, and say nothing of other countries.
            with suppress(ModelError):
                found[str(country)] = (
                    KeyfitzModel(u, r, m, ratio),
                    RogersModel(u, r, o_r, o_u, ratio),
                )
        return found

    @property
    def keyfitz(self) -> dict[str, RogersModel]:
        """Keyfitz's model of each country in which people move to the cities."""
        return {country: net for country, (net, _) in self._models.items()}

    @property
    def rogers(self) -> dict[str, RogersModel]:
        """Rogers's model of the same countries."""
        return {country: gross for country, (_, gross) in self._models.items()}

    def project(self, years: ArrayLike) -> pd.DataFrame:
        """The populations that 100 people in the base year lead to.

        There is a row for each of the `years`, and a column for each country, model and region.
        """
        columns = {
            (*key, region): model.at(years)[region]
            for key, model in by_model(self).items()
            for region in ("rural", "urban")
        }
        return pd.DataFrame(columns, pd.Index(np.ravel(years), name="year"))


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and math.isfinite(value)


def by_model(inputs: Inputs) -> dict[tuple[str, str], RogersModel]:
    """Every model, by its country and its author, with 100 people in the base year."""
    kinds = {"Keyfitz": inputs.keyfitz, "Rogers": inputs.rogers}
    return {
        (country, name): replace(kinds[name][country], initial_population=100)
        for country in inputs.rogers
        for name in kinds
    }


@cache
def printed() -> Inputs:
    """The paper's rates for the USSR and India, and the S(0) that it derives from them."""
    table = pd.DataFrame(data_rows("ledent/parameters.csv")).set_index("country").map(float)
    rates = table.rename(columns=_SYMBOLS).T
    rates.loc["S0"] = rates.loc["m"] / rates.loc["m_u"]
    return Inputs(rates)
