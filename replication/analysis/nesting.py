"""Find a region that is the sum of other regions, and so would be counted twice."""

from collections.abc import Iterator

import numpy as np

from replication.models.blocks import Array

# The differences at all ages may add up to this share of the region's people.
_CLOSE = 0.01
# Every combination of this many regions is tried, and least squares searches among this many.
_FEW, _MANY = 12, 150


def _candidates(people: Array, region: int) -> Iterator[tuple[Array, Array]]:
    """Some other regions, and rows of zeros and ones that choose among them."""
    sizes = people.sum(axis=0)
    smaller = np.flatnonzero((sizes > 0) & (sizes < sizes[region]))
    if len(smaller) <= _FEW:
        yield smaller, np.arange(2 ** len(smaller))[:, None] >> np.arange(len(smaller)) & 1
        return
    yield smaller, np.ones((1, len(smaller)))
    # A region's parts usually stand directly below it or above it.
    for run in (np.arange(region + 1, len(sizes)), np.arange(region)[::-1]):
        if run.size:
            length = np.abs(sizes[run].cumsum() - sizes[region]).argmin() + 1
            yield run[:length], sizes[None, run[:length]] > 0
    if len(sizes) <= _MANY:
        from scipy.optimize import nnls

        try:
            yield smaller, nnls(people[:, smaller], people[:, region])[0][None] > 0.5
        except RuntimeError:
            return


def find_sum(people: Array) -> tuple[int, list[int]] | None:
    """The region (column) that is nearest to a sum of others at all ages (rows), and its parts.

    It is None unless some region is close to such a sum.
    """
    best, found, sizes = _CLOSE, None, people.sum(axis=0)
    for region in np.flatnonzero(sizes).tolist():
        for others, chosen in _candidates(people, region):
            near = np.abs(chosen @ sizes[others] / sizes[region] - 1) <= _CLOSE
            chosen = chosen[near & (chosen.sum(axis=1) > 1)]
            gaps = np.abs(chosen @ people[:, others].T - people[:, region]).sum(axis=1)
            if gaps.size and (gap := gaps.min() / sizes[region]) < best:
                best, found = gap, (region, others[chosen[gaps.argmin()] > 0].tolist())
    return found
