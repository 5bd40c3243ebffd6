"""Dataclasses whose arrays cannot be edited, so that cached results stay valid."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from replication.models.blocks import Array


def freeze(array: Array) -> Array:
    """Make an array read-only in place. `Frozen` then need not copy it."""
    array.flags.writeable = False
    return array


def _editable(array: Array) -> bool:
    return array.flags.writeable or (isinstance(array.base, np.ndarray) and _editable(array.base))


@dataclass(frozen=True, eq=False)
class Frozen:
    """Keeps a read-only copy of each array. To change one, pass an edited copy to ``replace``."""

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if isinstance(value, np.ndarray) and _editable(value):
                object.__setattr__(self, field.name, freeze(value.copy(order="K")))

    def __reduce__(self) -> tuple[Any, ...]:
        # A plain deep copy would have editable arrays, and keep the original's cached results.
        return type(self), tuple(getattr(self, field.name) for field in fields(self))
