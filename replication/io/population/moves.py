"""Migration between regions, from a table's own columns."""

import numpy as np

from replication.errors import notify
from replication.io.population.schedules import Schedules
from replication.io.population.values import destinations
from replication.io.table.layout import DESTINATIONS, FORMS, listed
from replication.models.blocks import Array
from replication.models.multiregional import two_region_flows


def own_migration(schedules: Schedules) -> Array:
    """Rates or probabilities, indexed [sex, age, to, from]."""
    grid, table = schedules.grid, schedules.grid.table
    form, regions = table.layout.form, grid.groups.regions
    ages, k, single = len(grid.ages), len(regions), FORMS[form][2]
    if goals := destinations(grid):
        migration = np.empty((len(grid.groups) // k, ages, k, k))
        for c, goal in goals.items():
            migration[:, :, goal] = schedules.values[..., c].reshape(ages, -1, k).swapaxes(0, 1)
        return migration
    leaving = schedules.filled(0, single).reshape(ages, -1, k).swapaxes(0, 1)
    unchosen = listed([repr(name) for name in table.unchosen_regions], 4)
    if k == 2 and table.layout.find(single):
        if unchosen and any(c.column == table.layout.labels["region"] for c in table.choices):
            notify(
                f"{table.source}: --where left out {unchosen}, so everyone who leaves one of the "
                "two remaining regions was taken to move to the other."
            )
        return two_region_flows(leaving)
    if k == 1 and not leaving.any():
        return leaving[..., None]
    others = ""
    if form in DESTINATIONS:
        others = f", one column {DESTINATIONS[form]}_<region> per region, or a table of --flows"
    if k == 2:
        raise table.error(None, single, f"the {form} form needs this column. Add it{others}.")
    problem = (
        f"migrants need a destination, and the table has {k} region(s): "
        f"{listed([repr(name) for name in regions], 4)}. Give exactly two regions and this "
        f"column{others}."
    )
    if unchosen:
        problem += f" --where left out {unchosen}."
    abroad = " Those who go abroad are 'emigrants'." * (k == 1 and form in DESTINATIONS)
    raise table.error(None, single, problem + abroad)
