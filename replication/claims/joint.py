"""The joint rounding test: does one set of unrounded inputs give every printed cell at once?"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from replication.claims.printed import agrees, half_unit
from replication.claims.rounding import Compute, Inputs, Slopes, bound, evaluate, jacobian, shifted
from replication.errors import ModelError
from replication.models.blocks import Array

_MAX_ROUNDS = 10
# The search ends when the full model is this close to the linear programme's t, relatively.
_AGREEMENT = 1e-4


@dataclass(frozen=True, eq=False)
class JointFit:
    """The inputs within rounding that come closest to all the printed cells.

    Attributes
    ----------
    inputs
        Those inputs. Others may do as well, so they are no estimate of the authors' own.
    misses
        For each cell, the full model's value less the printed one, in half-units of its last digit.
        It is infinite where the model has no value.
    passes
        Whether every cell rounds to its printed digits.
    pass_alone
        How many of the cells are within their own rounding bound, taken one at a time.
    """

    inputs: Inputs
    misses: Mapping[str, float]
    passes: bool
    pass_alone: int

    @property
    def worst_miss(self) -> float:
        """t, the largest miss in half-units. The test is passed if it is at most 1."""
        return max(map(abs, self.misses.values()))


def joint_fit(
    compute: Compute,
    inputs: Inputs,
    half_units: Inputs,
    printed: Mapping[str, str],
    slopes: Slopes | None = None,
) -> JointFit:
    """Move each input within its half-unit, so that the worst miss of a printed cell is least.

    `printed` holds the cells to match, as printed, under the keys of `compute`'s results. The
    Jacobian is taken once, since it hardly changes within half a digit. Each round solves a linear
    programme on it, and corrects the next by what the full model gives at the solution. `slopes`
    may supply the Jacobian, if it is at hand.
    """
    if not printed:
        raise ModelError("the joint rounding test needs at least one printed cell.")
    targets = np.array([float(text) for text in printed.values()])
    units = np.array([half_unit(text) for text in printed.values()])
    slopes = slopes or jacobian(compute, inputs, half_units)
    linear = np.array([slopes[key] for key in printed]) / units[:, None]

    given = evaluate(compute, inputs, printed)
    bounds = [bound(slopes[key]) for key in printed]
    alone = sum(map(agrees, printed.values(), given, bounds))

    def judged(moved: Inputs, values: Array) -> JointFit:
        misses = np.where(np.isnan(values), np.inf, (values - targets) / units)
        passes = all(map(agrees, printed.values(), values))
        return JointFit(moved, dict(zip(printed, misses.tolist(), strict=True)), passes, alone)

    shifts = np.zeros(linear.shape[1])
    fits = [judged(inputs, given)]
    for _ in range(_MAX_ROUNDS):
        offsets = np.array(list(fits[-1].misses.values())) - linear @ shifts
        if not np.isfinite(offsets).all():
            break
        shifts, promised = _minimax(linear, offsets)
        moved = shifted(inputs, half_units, shifts)
        fits.append(judged(moved, evaluate(compute, moved, printed)))
        if abs(fits[-1].worst_miss - promised) <= _AGREEMENT * max(promised, 1):
            break
    return min(fits, key=lambda fit: fit.worst_miss)


def _minimax(slopes: Array, offsets: Array) -> tuple[Array, float]:
    """The shifts u from −1 to 1 that minimise t = max |offsets + slopes·u|, and that t."""
    from scipy.optimize import linprog

    cells, count = slopes.shape
    t = np.ones((cells, 1))
    solution = linprog(
        np.append(np.zeros(count), 1),
        np.block([[slopes, -t], [-slopes, -t]]),
        np.concatenate([-offsets, offsets]),
        bounds=[(-1, 1)] * count + [(0, None)],
        # The matrix is dense, so presolving removes nothing and doubles the time.
        options={"presolve": False},
    )
    if solution.x is None:
        raise ModelError(f"the joint rounding test found no solution. {solution.message}")
    # The solver may overstep a bound by its tolerance.
    return np.clip(solution.x[:-1], -1, 1), float(solution.x[-1])
