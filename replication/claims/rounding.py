"""The rounding bound: Σ |∂f/∂x| × half a unit in the last printed digit of each input x."""

from collections.abc import Callable, Mapping

import numpy as np

from replication.claims.results import Number
from replication.models.blocks import Array

Inputs = Mapping[str, Array]

# The difference step, in half-units: small enough to be a derivative, large against noise.
_STEP = 1e-2


def with_bounds(
    compute: Callable[[Inputs], Mapping[str, float]], inputs: Inputs, half_units: Inputs
) -> dict[str, Number]:
    """Run `compute`, and bound every result. An input with a half-unit of zero is exact."""
    results = compute(inputs)
    base = np.array(list(results.values()))
    bound = np.zeros_like(base)
    for name, halves in half_units.items():
        for cell in map(tuple, np.argwhere(halves)):
            moved = inputs[name].copy()
            moved[cell] += _STEP * halves[cell]
            shifted = compute({**inputs, name: moved})
            bound += np.abs(np.array([shifted[key] for key in results]) - base) / _STEP
    return {k: Number(float(v), float(b)) for k, v, b in zip(results, base, bound, strict=True)}
