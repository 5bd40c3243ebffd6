"""The two countries under the two models, and the cases behind Figures 1 to 6."""

from dataclasses import dataclass
from functools import cache

from replication.models.two_region import KeyfitzModel, RogersModel
from replication.papers.catalogue import data_rows

COUNTRIES = ("USSR", "India")


@cache
def parameters(country: str) -> dict[str, float]:
    """A country's rates per year, and the S(0) that the paper derives from them."""
    row = next(row for row in data_rows("ledent/parameters.csv") if row["country"] == country)
    rates = {name: float(text) for name, text in row.items() if name != "country"}
    return rates | {
        "initial_ratio": rates["rural_net_outmigration"] / rates["urban_net_inmigration"]
    }


def keyfitz(country: str, discrete: bool = False) -> KeyfitzModel:
    """A country under Keyfitz's model."""
    names = ("urban_increase", "rural_increase", "rural_net_outmigration", "initial_ratio")
    u, r, m, ratio = (parameters(country)[name] for name in names)
    return KeyfitzModel(u, r, m, ratio, discrete=discrete)


def rogers(country: str, discrete: bool = False) -> RogersModel:
    """A country under Rogers's model."""
    rates = {k: v for k, v in parameters(country).items() if "_net_" not in k}
    return RogersModel(**rates, discrete=discrete)


@dataclass(frozen=True)
class Case:
    """One row of a table of variation, with parameters that we chose to lie in it."""

    id: str
    figure: int
    regime: str
    condition: str
    quantity: str
    model: RogersModel


@cache
def cases() -> tuple[Case, ...]:
    """Every row of Figures 1 to 6."""
    return tuple(map(_case, data_rows("ledent/cases.csv")))


def _case(row: dict[str, str]) -> Case:
    u, r, o_r, o_u, ratio = (float(row[name]) for name in ("u", "r", "o_r", "o_u", "S0"))
    model = RogersModel(u, r, o_r, o_u, ratio)
    return Case(
        row["id"], int(row["figure"]), row["regime"], row["condition"], row["quantity"], model
    )


def figure(number: int) -> list[Case]:
    """The rows of one figure."""
    return [case for case in cases() if case.figure == number]
