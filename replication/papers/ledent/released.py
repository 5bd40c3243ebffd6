"""Names of earlier releases that the chapter no longer calls."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from replication.errors import InputError
from replication.models.two_region import RogersModel
from replication.papers.ledent.results import long_run_table


def table1(
    keyfitz: Mapping[str, RogersModel], rogers: Mapping[str, RogersModel], by_hand: bool = False
) -> pd.DataFrame:
    """Table 1 for each country's two models, which are given by the country's name.

    With `by_hand`, the intermediate results of Rogers's model are rounded as in the paper.
    """
    models = {}
    for country, gross in rogers.items():
        if country not in keyfitz:
            raise InputError(f"{country} has a model in `rogers`, but none in `keyfitz`.")
        models[country, "Keyfitz"], models[country, "Rogers"] = keyfitz[country], gross
    return long_run_table(models, by_hand)


def match_net_migration(net: RogersModel, gross: RogersModel) -> dict[str, RogersModel]:
    """Change one rate of `gross`, so that it starts with the same net migration as `net`.

    The result has the model with ``"o_r"`` changed, and with ``"o_u"`` changed unless that would
    need a negative rate. Both arguments must have the same S(0).
    """
    inflow, ratio = float(net.at(0)["net_inmigration"]), gross.initial_ratio
    leaving = (inflow + gross.urban_outmigration) * ratio
    returning = gross.rural_outmigration / ratio - inflow
    matched = {"o_r": replace(gross, rural_outmigration=leaving)}
    if returning >= 0:
        matched["o_u"] = replace(gross, urban_outmigration=returning)
    return matched
