"""The rounding bound: Σ |∂f/∂x| × half a unit in the last printed digit of each input x."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from replication.claims.results import Number
from replication.models.blocks import Array

Inputs = Mapping[str, Array]
Slopes = Mapping[str, Array]
Compute = Callable[[Inputs], Mapping[str, float]]

# The difference step, in half-units: small enough to be a derivative, large against noise.
_STEP = 1e-2


def shifted(inputs: Inputs, half_units: Inputs, shifts: Array) -> dict[str, Array]:
    """The inputs, with each rounded one moved by its entry of `shifts`, in half-units.

    The rounded inputs are those whose half-unit is not zero, in the order of `half_units`.
    """
    moved, start = dict(inputs), 0
    for name, halves in half_units.items():
        rounded = halves != 0
        end = start + rounded.sum()
        moved[name] = np.array(inputs[name], dtype=float)
        moved[name][rounded] += shifts[start:end] * halves[rounded]
        start = end
    return moved


def evaluate(compute: Compute, inputs: Inputs, keys: Collection[str]) -> Array:
    """The results named by `keys`, in their order."""
    results = compute(inputs)
    return np.array([results[key] for key in keys], dtype=float)


def jacobian(compute: Compute, inputs: Inputs, half_units: Inputs) -> Slopes:
    """For each result, its change per half-unit of each rounded input."""
    count = sum(int(np.count_nonzero(halves)) for halves in half_units.values())
    results = compute(inputs)
    base, slopes = np.array(list(results.values())), np.empty((len(results), count))
    for column, step in enumerate(_STEP * np.eye(count)):
        moved = evaluate(compute, shifted(inputs, half_units, step), results)
        slopes[:, column] = (moved - base) / _STEP
    return dict(zip(results, slopes, strict=True))


def bound(slopes: Array) -> float:
    """How far a result with these slopes can move."""
    return float(np.abs(slopes).sum())


def bounded(results: Mapping[str, float], slopes: Slopes) -> dict[str, Number]:
    """Each result with its bound, given their Jacobian."""
    return {k: Number(float(v), bound(slopes[k])) for k, v in results.items()}


def with_bounds(compute: Compute, inputs: Inputs, half_units: Inputs) -> dict[str, Number]:
    """Run `compute`, and bound every result. An input with a half-unit of zero is exact."""
    return bounded(compute(inputs), jacobian(compute, inputs, half_units))


@dataclass(frozen=True)
class Rounded:
    """Which of a paper's inputs are rounded, and by how much.

    Attributes
    ----------
    half_units
        Gives arrays by name, with half a unit in the last printed digit of each input.
    with_errors
        ``with_errors(inputs, errors)`` gives the paper's inputs with such arrays added to them.
    """

    half_units: Callable[[], Inputs]
    with_errors: Callable[[Any, Inputs], Any]

    def no_errors(self) -> Inputs:
        """Errors that leave the inputs as they are printed."""
        return {name: np.zeros_like(halves) for name, halves in self.half_units().items()}

    def slopes(self, compute: Callable[[Any], Mapping[str, float]], inputs: Any) -> Slopes:
        """For each result of ``compute(inputs)``, its change per half-unit of each input."""

        def moved(errors: Inputs) -> Mapping[str, float]:
            return compute(self.with_errors(inputs, errors))

        if not self.half_units():
            return {}
        return jacobian(moved, self.no_errors(), self.half_units())

    def batch_slopes(self, batch: Callable[[list[Any]], Array], inputs: Any) -> Array:
        """The same from one call for many `inputs`, which must be hashable."""
        results = batch([inputs, *_nearby(self, inputs)])
        return np.asarray((results[1:] - results[0]) / _STEP)


# The tables of one paper share these.
@lru_cache(maxsize=1)
def _nearby(rounded: Rounded, inputs: Any) -> list[Any]:
    """The inputs, with one rounded value after another moved by a small step."""
    halves, errors = rounded.half_units(), rounded.no_errors()
    steps = _STEP * np.eye(sum(int(np.count_nonzero(half)) for half in halves.values()))
    return [rounded.with_errors(inputs, shifted(errors, halves, step)) for step in steps]


EXACT = Rounded(dict, lambda inputs, errors: inputs)
