"""Whether a notebook's own model and the package give the same results."""

import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from replication.chapter import display, grids

# Two implementations differ by their order of operations and by where their solvers stop.
_RELATIVE, _ABSOLUTE = 1e-6, 1e-9
DISAGREEMENT = (
    "The notebook's own model and the package disagree. That is to be expected if you changed a "
    "cell of the model, since the package keeps the original. It also happens if you changed an "
    "input below the cell that hands the inputs to the package, or to a value that the package's "
    "model does not allow."
)


class CheckFailed(AssertionError):
    """A notebook's closing check has failed, as it should after an edit."""

    def _render_traceback_(self) -> list[str]:
        """IPython shows these lines in place of a traceback."""
        return str(self).splitlines()


def agree(pairs: Mapping[str, tuple[Any, Any]]) -> None:
    """Check that the notebook's results equal the package's, and say in words where they do not.

    Parameters
    ----------
    pairs
        Under a description, the notebook's value and the package's: numbers, arrays, pandas
        tables or dictionaries of them. Tables are matched by their labels.
    """
    if found := disagreements(pairs):
        raise CheckFailed("\n".join([DISAGREEMENT, *found]))
    display.say(f"The notebook's model agrees with the package on: {'; '.join(pairs)}.")


def disagreements(pairs: Mapping[str, tuple[Any, Any]]) -> list[str]:
    """A line for each pair that differs."""
    lines = []
    for name, pair in pairs.items():
        ours, theirs = map(_flat, pair)
        wrong = [key for key in ours | theirs if not _close(ours.get(key), theirs.get(key))]
        if wrong:
            where = ", ".join(map(str, wrong[0]))
            here, there = (_shown(side.get(wrong[0])) for side in (ours, theirs))
            count = ""
            if where:
                count = f"{len(wrong)} of {len(ours | theirs)} values differ. At {where}, "
            lines.append(f"- {name}: {count}the notebook has {here}, and the package {there}.")
        elif not ours:
            lines.append(f"- {name}: there is nothing to compare.")
    return lines


def _flat(value: Any) -> dict[tuple[Any, ...], Any]:
    """Every single value, under its labels or its position."""
    if isinstance(value, pd.DataFrame):
        rows, columns = ([tuple(grids.levels(key)) for key in axis] for axis in value.axes)
        return {rows[i] + columns[j]: x for (i, j), x in np.ndenumerate(value.to_numpy())}
    if isinstance(value, pd.Series | Mapping):
        parts = ((tuple(grids.levels(key)), _flat(part)) for key, part in value.items())
        return {outer + inner: x for outer, part in parts for inner, x in part.items()}
    if isinstance(value, np.ndarray | list | tuple):
        return dict(np.ndenumerate(np.asarray(value)))
    return {(): value}


def _close(first: Any, second: Any) -> bool:
    a, b = grids.plain(first), grids.plain(second)
    if isinstance(a, Real) and isinstance(b, Real) and not (math.isnan(a) or math.isnan(b)):
        return math.isclose(a, b, rel_tol=_RELATIVE, abs_tol=_ABSOLUTE)
    missing = [bool(pd.isna(each)) for each in (a, b)]
    return all(missing) if any(missing) else bool(a == b)


def _shown(value: Any) -> str:
    value = grids.plain(value)
    if pd.isna(value):
        return "no value"
    return f"{value:.8g}" if isinstance(value, Real) else str(value)


def same(first: Any, second: Any) -> bool:
    """Whether two sets of inputs are equal, but for floating-point noise."""
    if first is second:
        return True
    if is_dataclass(first) and type(first) is type(second):
        names = [field.name for field in fields(first) if field.compare]
        return all(same(getattr(first, name), getattr(second, name)) for name in names)
    if isinstance(first, Mapping) and isinstance(second, Mapping):
        return list(first) == list(second) and same([*first.values()], [*second.values()])
    if isinstance(first, list | tuple) and isinstance(second, list | tuple):
        return len(first) == len(second) and all(map(same, first, second))
    if isinstance(first, pd.DataFrame | pd.Series) and type(first) is type(second):
        labels = all(a.equals(b) for a, b in zip(first.axes, second.axes, strict=True))
        return labels and same(first.to_numpy(), second.to_numpy())
    a, b = np.asarray(first), np.asarray(second)
    if a.shape != b.shape:
        return False
    if {a.dtype.kind, b.dtype.kind} <= set("biuf"):
        return bool(np.allclose(a, b, rtol=1e-12, atol=0, equal_nan=True))
    return all(map(same, a.flat, b.flat)) if a.ndim else bool(a == b)
