"""Table 1, and the chapter's own tables."""

import math
from collections.abc import Mapping
from itertools import product

import numpy as np
import pandas as pd

from replication.models.two_region import RogersModel
from replication.papers.ledent.inputs import Inputs, by_model, printed
from replication.papers.ledent.rounding import rounded_steps

# The rows of Table 1, by the names in their claims' ids.
_ROWS = {
    "years_since_start": "−t_D, years",
    "rural_now_over_start": "P_r(0) / P_r(t_D)",
    "rural_limit": "P_r(∞)",
    "urban_limit": "P_u(∞)",
    "rural_growth": "Rural growth at ∞, %",
    "urban_growth": "Urban growth at ∞, %",
    "ratio_limit": "S(∞)",
    "share_limit": "α(∞), %",
    "inmigration_limit": "m_u(∞), %",
    "migration_to_increase_limit": "R(∞)",
}
# The paper prints every rate to three decimals.
_HALF_UNIT = 0.0005


@np.errstate(all="ignore")
def long_run(model: RogersModel) -> dict[str, float]:
    """Where a trajectory begins and ends, by the names in the claims' ids."""
    limits, (rural_growth, urban_growth) = model.limits, model.long_run_growth
    start = model.urban_start or math.nan
    rural_then, rural_now = model.at([start, 0])["rural"]
    return {
        "start": start,
        "years_since_start": -start,
        "rural_now_over_start": rural_now / rural_then,
        "rural_limit": limits["rural"],
        "urban_limit": limits["urban"],
        "rural_growth": 100 * rural_growth,
        "urban_growth": 100 * urban_growth,
        "ratio_limit": limits["ratio"],
        "share_limit": 100 * limits["urban_share"],
        "inmigration_limit": 100 * limits["net_inmigration"],
        "migration_to_increase_limit": limits["migration_to_increase"],
    }


def long_run_table(models: Mapping[tuple[str, str], RogersModel], by_hand: bool) -> pd.DataFrame:
    """The rows of Table 1, with a column for each country and model."""
    columns = {}
    for (country, author), model in models.items():
        columns[country, author] = long_run(model)
        if by_hand and author == "Rogers":
            columns[country, author] |= rounded_steps(model)
    return pd.DataFrame(columns, list(_ROWS)).rename(index=_ROWS)


def long_runs(inputs: Inputs, by_hand: bool = False, signs: bool = True) -> pd.DataFrame:
    """Table 1. A country without net migration to the cities has empty columns."""
    columns = pd.MultiIndex.from_product([inputs.rates.columns.map(str), ["Keyfitz", "Rogers"]])
    table = long_run_table(by_model(inputs), by_hand).reindex(columns=columns).astype(float)
    return (table if signs else table.abs()).rename_axis("Quantity")


def dates(inputs: Inputs) -> pd.DataFrame:
    """When the rural population turns, and when urban natural increase overtakes migration."""
    years = {key: (model.rural_turn, model.crossover) for key, model in by_model(inputs).items()}
    rows = ["Rural population turns", "Natural increase overtakes migration"]
    return pd.DataFrame(years, rows, dtype=float)


def rounding_ranges() -> pd.DataFrame:
    """What the paper's rates leave open, since they are printed to three decimals.

    Returns
    -------
    DataFrame
        The ``Lowest`` and ``Highest`` percent urban for each country. The row ``rounded`` is the
        range in the base year if each net rate is its true value, rounded. ``differences`` is the
        range if it is a rounded rate of in-migration less a rounded rate of out-migration.
        ``long run`` is the range of the limit in Rogers's model.
    """
    h, columns = _HALF_UNIT, {}
    for country, rates in printed().rates.items():
        u, r, m, m_u, o_r, o_u, ratio = rates[["u", "r", "m", "m_u", "o_r", "o_u", "S0"]]
        # S = m / m_u = o_r / (m_u + o_u) = (o_r − m) / o_u. Each sum is a rate of in-migration,
        # which has two rounding errors in the first row, and was itself rounded in the second.
        ranges = {
            "rounded": _overlap(
                (m, h, m_u, h), (o_r, h, m_u + o_u, 2 * h), (o_r - m, 2 * h, o_u, h)
            ),
            "differences": _overlap((o_r, h, m_u + o_u, h), (o_r - m, h, o_u, h)),
        }
        corners = product(*([rate - h, rate + h] for rate in (u, r, o_r, o_u)))
        limits = [RogersModel(a, b, c, d, ratio).stable_ratio for a, b, c, d in corners]
        ranges["long run"] = min(limits), max(limits)
        for side, end in enumerate(("Lowest", "Highest")):
            columns[country, end] = {k: 100 * S[side] / (1 + S[side]) for k, S in ranges.items()}
    return pd.DataFrame(columns)


def _overlap(*fractions: tuple[float, float, float, float]) -> tuple[float, float]:
    """The values that several fractions share, if each is (a ± da) / (b ± db)."""
    lowest = max((a - da) / (b + db) for a, da, b, db in fractions)
    highest = min((a + da) / (b - db) for a, da, b, db in fractions)
    return lowest, highest
