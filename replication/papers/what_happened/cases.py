"""The papers' own projections, in the terms of the UN's estimates."""

from dataclasses import replace

import pandas as pd

from replication.errors import InputError
from replication.models.two_region import RogersModel
from replication.papers.ledent.inputs import printed
from replication.papers.sectors import require_urban_first

# Both models need some rural out-migration. This much moves nobody.
_NEXT_TO_NONE = 1e-12


def ledent_models(migration_factor: float = 1.0) -> dict[tuple[str, str], RogersModel]:
    """Ledent's four illustrations, with all migration rates multiplied by a factor.

    The keys pair ``USSR`` or ``India`` with ``Keyfitz`` or ``Rogers``. Rates are per year.
    """
    factor = migration_factor or _NEXT_TO_NONE
    return {
        (country, name): replace(
            model,
            rural_outmigration=factor * model.rural_outmigration,
            urban_outmigration=factor * model.urban_outmigration,
        )
        for country, net in printed().keyfitz.items()
        for name, model in (("Keyfitz", net), ("Rogers", printed().rogers[country]))
    }


def percent_urban(projection: pd.DataFrame) -> "pd.Series[float]":
    """By year, the percent of a :meth:`Population.project` table in its first, urban, region."""
    require_urban_first(list(projection.columns))
    totals = projection.groupby("year").sum()
    return 100 * totals.iloc[:, 0] / totals.sum(axis=1)


def excess_by_age(
    projected: "pd.Series[float]", observed: "pd.Series[float]"
) -> "pd.Series[float]":
    """Projected less observed people after 30 years, in four bands of age and in all.

    Both are indexed by the first age of each group, and the result is in their unit. The first two
    bands were born during the projection.
    """
    ages = set(projected.index)
    if ages != set(observed.index) or not {0, 10, 30, 70} <= ages:
        raise InputError(
            "both series need the same age groups as their only labels, and groups must begin at "
            "0, 10, 30 and 70."
        )
    bands = {"0–9": (0, 9), "10–29": (10, 29), "30–69": (30, 69), "70+": (70, None)}
    excess = (projected - observed).sort_index()
    sums = {name: excess.loc[first:last].sum() for name, (first, last) in bands.items()}
    return pd.Series(sums | {"All ages": excess.sum()})
