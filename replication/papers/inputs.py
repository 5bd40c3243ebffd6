"""The precision of a data set's printed inputs."""

import numpy as np

from replication.claims.printed import half_unit
from replication.models.blocks import Array
from replication.papers.catalogue import EXAMPLES, data_rows


def half_units(name: str, column: str) -> Array:
    """Half a printed unit, by age and region. A zero means that there is none, and is exact."""
    rows = data_rows(EXAMPLES[name])
    halves = [half_unit(row[column]) if float(row[column]) else 0.0 for row in rows]
    return np.reshape(halves, (len({row["region"] for row in rows}), -1)).T
