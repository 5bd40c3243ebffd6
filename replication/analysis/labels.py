"""Labelled tables. pandas loads on first use: a sweep from the command line never needs it."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from replication.models.blocks import Array
from replication.models.sexes import SEXES

if TYPE_CHECKING:
    import pandas as pd

Labels = Sequence[int] | Sequence[str]


def sex_axis(by_age_and_region: Array) -> dict[str, Labels]:
    """The labels of an array's axis for the sex: none, unless it has three axes."""
    return {"sex": SEXES} if by_age_and_region.ndim == 3 else {}


def index(**axes: Labels) -> "pd.Index":
    """Every combination of the labels, with the last running fastest."""
    import pandas as pd

    product = pd.MultiIndex.from_product([list(axis) for axis in axes.values()], names=list(axes))
    return product if len(axes) > 1 else product.get_level_values(0)


def frame(values: Array, **axes: Labels) -> "pd.DataFrame":
    """A table whose columns are the last axis, and whose rows are the others."""
    import pandas as pd

    *rows, (name, columns) = axes.items()
    cells = values.reshape(-1, len(columns))
    return pd.DataFrame(cells, index(**dict(rows)), index(**{name: columns}), copy=True)


def series(values: Array, name: str, **axes: Labels) -> "pd.Series[float]":
    """One number for every combination of the labels."""
    import pandas as pd

    return pd.Series(np.ravel(values), index(**axes), name=name, dtype=float, copy=True)


def columns(named: Mapping[str, Array], **axes: Labels) -> "pd.DataFrame":
    """A table with one column for each array."""
    import pandas as pd

    return pd.DataFrame({name: values.ravel() for name, values in named.items()}, index(**axes))


def each_sex(table: "pd.DataFrame") -> dict[str, "pd.DataFrame"]:
    """The rows of each sex. A table of one sex is returned whole, under an empty name."""
    if "sex" not in table.index.names:
        return {"": table}
    return {
        sex: table[table.index.get_level_values("sex") == sex].droplevel("sex") for sex in SEXES
    }


def both_sexes(table: "pd.DataFrame") -> "pd.DataFrame":
    """Women and men added up."""
    first, *others = each_sex(table).values()
    return sum(others, first)
