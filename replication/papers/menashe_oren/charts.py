"""The figures that both the chapter and ``replicate continents`` draw."""

import pandas as pd
from matplotlib.figure import Figure

from replication.figures.lines import lines
from replication.figures.pyramids import pyramids
from replication.models import structure
from replication.models.blocks import Array
from replication.papers.menashe_oren import comparisons
from replication.papers.menashe_oren.observed import Observed
from replication.papers.menashe_oren.rebuild import AGES, SECTORS, SEXES, settings

REBUILT = "Rebuilt from the same sources, without migration"


def _panels(people: Array, sex: str) -> dict[str, pd.DataFrame]:
    shares = 100 * structure.composition(people)[:, :, SEXES.index(sex)]
    return {
        setting.name: pd.DataFrame(shares[:, i], AGES, list(SECTORS))[["urban", "rural"]]
        for i, setting in enumerate(settings())
    }


def structures(sex: str, observed: Observed | None = None) -> Figure:
    """Figure 4 (men) or A9 (women), under the observed populations or else the scenario."""
    if observed is None:
        runs, over = comparisons.rebuilt(), comparisons.scenario(1).structure
        label, second = "with migration (scenario)", "Line: a scenario, with Table A3's net rates"
    else:
        runs, over = observed.runs(), observed.counts()
        label, second = "observed", "Line: the UN's estimate"
    return pyramids(
        _panels(runs.structure, sex),
        f"Share of the sector's {'men' if sex == 'male' else 'women'} (%)",
        outlines=_panels(over, sex),
        outline_label=label,
        basis=f"Bars: {REBUILT.lower()}. {second}.",
        columns=3,
        height=2.1,
    )


def share_at_stop(stopped: pd.DataFrame) -> Figure:
    """Figure 8, from :meth:`Observed.stopped`."""
    names = {
        "observed": "observed",
        "no_migration": "at the stop, without migration (rebuilt)",
        "scenario": "at the stop, with migration (scenario)",
    }
    table = stopped[list(names)].set_axis(
        pd.MultiIndex.from_product([list(names.values()), [""]]), axis=1
    )
    panels = {name: pd.DataFrame(table.xs(name)) for name in table.index.unique("continent")}
    basis = f"{REBUILT}; and a scenario, with Table A3's net rates everywhere."
    return lines(panels, "Period of the rates", "Urban (%)", basis=basis, columns=3, share=True)
