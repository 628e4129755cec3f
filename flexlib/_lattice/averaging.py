"""The expectation over demand, E[W(x − D)], at every level x at once: a convolution.

From a level near the edge, demand leads off the lattice. There W is continued along a straight
line, whose slope the caller chooses.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._base.arrays import Array
from .convolution import weighted_sums
from .kernel import Kernel


class EdgeSlopes(NamedTuple):
    """A function's slopes below the lattice and above it, each by state."""

    left: Array
    right: Array


class DemandAverage:
    """Averages over one period's demand, given as a kernel for each state."""

    def __init__(self, kernels: Sequence[Kernel], *, direct_only: bool) -> None:
        self._kernels, self._direct_only = kernels, direct_only
        furthest_down = max(0, *(kernel.last for kernel in kernels))
        furthest_up = max(0, *(-kernel.first for kernel in kernels))
        self._steps_below = np.arange(-furthest_down, 0)
        self._steps_above = np.arange(1, furthest_up + 1)

    @property
    def can_rise(self) -> bool:
        """Whether demand can be negative, and so carry stock above the top of the lattice."""
        return len(self._steps_above) > 0

    def of(self, W: Array, slopes: EdgeSlopes) -> Array:
        """E[W(i, x − D(i))]. Both it and W have the shape (states, levels)."""
        below = W[:, :1] + slopes.left[:, None] * self._steps_below
        above = W[:, -1:] + slopes.right[:, None] * self._steps_above
        continued = np.concatenate((below, W, above), axis=1)
        start = len(self._steps_below)  # where the lattice lies within `continued`
        end = start + W.shape[1]

        average = np.empty_like(W)
        for i, kernel in enumerate(self._kernels):
            reachable = continued[i, start - kernel.last : end - kernel.first]
            average[i] = weighted_sums(reachable, kernel.weights, direct_only=self._direct_only)
            if kernel.below or kernel.above:  # the part of the tails that the kernel cut off
                average[i] += kernel.below * slopes.right[i] - kernel.above * slopes.left[i]
        return average
