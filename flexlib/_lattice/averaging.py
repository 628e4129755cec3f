"""The expectation over demand, E[W(x − D)], at every level x at once: a convolution.

From a level near the edge, demand leads off the lattice. There W is continued along a straight
line, whose slope the caller chooses.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy

from .._base.arrays import Array
from .kernel import Kernel

LONG_KERNEL = 300  # from this many weights on, the FFT is quicker than summing directly


class EdgeSlopes(NamedTuple):
    """A function's slopes below the lattice and above it, each by state."""

    left: Array
    right: Array


def end_slopes(W: Array) -> EdgeSlopes:
    """The slopes of W, shape (states, levels), over the lattice's first step and its last."""
    return EdgeSlopes(left=W[:, 1] - W[:, 0], right=W[:, -1] - W[:, -2])


class DemandAverage:
    """Averages over one period's demand, given as a kernel for each state.

    `direct_only` rules out the FFT, whose rounding error follows the largest value in a table
    and can swamp the smallest.
    """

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
            average[i] = self._convolve(reachable, kernel.weights)
            if kernel.below or kernel.above:  # the part of the tails that the kernel cut off
                average[i] += kernel.below * slopes.right[i] - kernel.above * slopes.left[i]
        return average

    def _convolve(self, values: Array, weights: Array) -> Array:
        if self._direct_only or len(weights) < LONG_KERNEL:
            return np.correlate(values, weights[::-1], "valid")
        size = scipy.fft.next_fast_len(len(values), real=True)
        wrapped: Array = np.fft.irfft(np.fft.rfft(values, size) * np.fft.rfft(weights, size), size)
        return wrapped[len(weights) - 1 : len(values)]
