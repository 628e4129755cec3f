"""The total demand of several periods in a row, while the state moves on between them."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import scipy

from .._base.arrays import Array
from .._model.site import Period
from .averaging import LONG_KERNEL
from .kernel import NEGLIGIBLE, Kernel, Kernels, cut, trimmed
from .lattice import Lattice

Window = tuple[Period, ...]  # periods in a row, in calendar order

FFT_NOISE = 1e-15  # the FFT's rounding error, as a share of the largest probability


class DemandTotals:
    """Totals on one lattice. The most recent ones are kept, since like periods share them."""

    def __init__(self, kernels: Kernels, lattice: Lattice, kept: int, *, direct_only: bool) -> None:
        self._kernels, self._direct_only = kernels, direct_only
        self.step, self._reach = lattice.step, lattice.size - 1
        self.over = lru_cache(maxsize=kept)(self._over)

    def _over(self, window: Window) -> list[Kernel]:
        """For each state in the window's first period: that period's demand, plus the rest."""
        now = [self._kernels.of(demand, self._reach) for demand in window[0].demands]
        if len(window) == 1:
            return now
        rest = self.over(window[1:])
        return [
            self._sum(kernel, _mixture(rest, chances))
            for kernel, chances in zip(now, window[0].P, strict=True)
        ]

    def _sum(self, a: Kernel, b: Kernel) -> Kernel:
        """The kernel of the sum of two independent demands."""
        if self._direct_only or min(len(a.weights), len(b.weights)) < LONG_KERNEL:
            weights, negligible = np.convolve(a.weights, b.weights), NEGLIGIBLE
        else:  # twice as fast with a long lead time
            weights = _convolved_by_fft(a.weights, b.weights)
            negligible = FFT_NOISE * float(weights.max())
        total = Kernel(a.first + b.first, weights, a.below + b.below, a.above + b.above)
        return cut(trimmed(total, negligible), self._reach)


def _convolved_by_fft(a: Array, b: Array) -> Array:
    """With `scipy.signal.fftconvolve`, a long lead time takes a tenth longer, and a slow import."""
    length = len(a) + len(b) - 1
    size = scipy.fft.next_fast_len(length, real=True)
    return np.fft.irfft(np.fft.rfft(a, size) * np.fft.rfft(b, size), size)[:length]


def _mixture(kernels: Sequence[Kernel], chances: Array) -> Kernel:
    """The demand that is each of `kernels` with its chance."""
    possible = [(kernel, chance) for kernel, chance in zip(kernels, chances, strict=True) if chance]
    first = min(kernel.first for kernel, _ in possible)
    last = max(kernel.last for kernel, _ in possible)
    weights, below, above = np.zeros(last - first + 1), 0.0, 0.0
    for kernel, chance in possible:
        weights[kernel.first - first : kernel.last - first + 1] += chance * kernel.weights
        below += chance * kernel.below
        above += chance * kernel.above
    return Kernel(first, weights, below, above)
