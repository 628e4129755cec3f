"""The expectation over demand, E[W(x − D)], at every level x at once: a convolution.

From a level near the edge, demand leads off the lattice. There W is continued along a straight
line, whose slope the caller chooses.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy

from .._base.arrays import Array
from .kernel import Kernel

LONG_KERNEL = 300  # from this many weights on, the FFT is quicker than summing directly
END_SHARE = 500  # an end slope is taken over one step in so many


class EdgeSlopes(NamedTuple):
    """A function's slopes below the lattice and above it, each by state."""

    left: Array
    right: Array


def end_slopes(W: Array) -> EdgeSlopes:
    """The slopes with which W, shape (states, levels), ends.

    On a long lattice they are taken over several steps. The rounding error of a single step would
    be carried far beyond the lattice, and grow with the distance.
    """
    steps = W.shape[1] // END_SHARE
    if steps <= 1:
        return EdgeSlopes(W[:, 1] - W[:, 0], W[:, -1] - W[:, -2])
    return EdgeSlopes((W[:, steps] - W[:, 0]) / steps, (W[:, -1] - W[:, -1 - steps]) / steps)


class DemandAverage:
    """Averages over one period's demand, given as a kernel for each state, on so many levels.

    `direct_only` rules out the FFT, whose rounding error follows the largest value in a table
    and can swamp the smallest.
    """

    def __init__(self, kernels: Sequence[Kernel], levels: int, *, direct_only: bool) -> None:
        self._kernels = kernels
        furthest_down = max(0, *(kernel.last for kernel in kernels))
        furthest_up = max(0, *(-kernel.first for kernel in kernels))
        self._steps_below = np.arange(-furthest_down, 0.0)
        self._steps_above = np.arange(1.0, furthest_up + 1)
        self._start = furthest_down  # where the lattice lies within the continued table
        self._end = furthest_down + levels
        self.can_rise = furthest_up > 0  # negative demand can carry stock above the lattice

        longest = max(len(kernel.weights) for kernel in kernels)
        self._by_fft = longest >= LONG_KERNEL and not direct_only
        self._has_cut_tails = any(kernel.below or kernel.above for kernel in kernels)

    def of(self, W: Array, slopes: EdgeSlopes) -> Array:
        """E[W(i, x − D(i))]. Both it and W have the shape (states, levels).

        Most demand is never negative and has no cut tails. Skipping the work for those saves
        about 3% of a solve.
        """
        pieces = [W[:, :1] + slopes.left[:, None] * self._steps_below, W]
        if self.can_rise:
            pieces.append(W[:, -1:] + slopes.right[:, None] * self._steps_above)
        continued = np.concatenate(pieces, axis=1)

        average = self._fft_sums(continued) if self._by_fft else self._direct_sums(continued)
        if self._has_cut_tails:
            for i, kernel in enumerate(self._kernels):
                average[i] += kernel.below * slopes.right[i] - kernel.above * slopes.left[i]
        return average

    def _direct_sums(self, continued: Array) -> Array:
        sums = np.empty((len(continued), self._end - self._start))
        for i, kernel in enumerate(self._kernels):
            reachable = continued[i, self._start - kernel.last : self._end - kernel.first]
            sums[i] = np.correlate(reachable, kernel.weights[::-1], "valid")
        return sums

    def _fft_sums(self, continued: Array) -> Array:
        """The FFT wraps round, but only into the continuations, which are then dropped."""
        size = self._fft_size
        sums = np.fft.irfft(np.fft.rfft(continued, size) * self._spectra, size)
        return sums[:, self._start : self._end].copy()

    @cached_property
    def _fft_size(self) -> int:
        return int(scipy.fft.next_fast_len(self._end + len(self._steps_above), real=True))

    @cached_property
    def _spectra(self) -> Any:
        weights = np.zeros((len(self._kernels), self._fft_size))
        for row, kernel in zip(weights, self._kernels, strict=True):
            row[np.arange(kernel.first, kernel.last + 1)] = kernel.weights  # below 0: from the end
        return np.fft.rfft(weights)
