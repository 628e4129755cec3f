"""The total demand of several periods in a row, while the state moves on between them."""

from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np

from .._base.arrays import Array
from .._model.demand import Continuous, Discrete
from .._model.site import Period, Site
from .convolution import weighted_sums
from .kernel import NEGLIGIBLE, Kernel, tabulate, trimmed
from .lattice import Lattice

Window = tuple[Period, ...]  # periods in a row, in calendar order

FFT_NOISE = 1e-15  # the FFT's rounding error, as a share of the largest probability


class DemandTotals:
    """Kernels on one lattice, each worked out once."""

    def __init__(self, site: Site, lattice: Lattice, *, direct_only: bool) -> None:
        self.step, self._reach, self._direct_only = lattice.step, lattice.size - 1, direct_only
        self.of = cache(self._of)
        self.over = lru_cache(maxsize=site.longest_lead + 2)(self._over)

    def _of(self, demand: Discrete | Continuous) -> Kernel:
        return tabulate(demand, self.step, self._reach)

    def _over(self, window: Window) -> list[Kernel]:
        """For each state in the window's first period: that period's demand, plus the rest."""
        now = [self.of(demand) for demand in window[0].demands]
        if len(window) == 1:
            return now
        rest = self.over(window[1:])
        return [
            self._sum(kernel, _mixture(rest, chances))
            for kernel, chances in zip(now, window[0].P, strict=True)
        ]

    def _sum(self, a: Kernel, b: Kernel) -> Kernel:
        """The kernel of the sum of two independent demands."""
        zeros = np.zeros(len(a.weights) - 1)
        padded = np.concatenate((zeros, b.weights, zeros))
        weights = weighted_sums(padded, a.weights, direct_only=self._direct_only)
        total = Kernel(a.first + b.first, weights, a.below + b.below, a.above + b.above)
        negligible = NEGLIGIBLE if self._direct_only else FFT_NOISE * weights.max()
        return _cut(trimmed(total, negligible), self._reach)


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


def _cut(kernel: Kernel, reach: int) -> Kernel:
    """The same demand, with its tails beyond ±`reach` moved onto those points."""
    if -reach <= kernel.first and kernel.last <= reach:
        return kernel
    values = np.arange(kernel.first, kernel.last + 1)
    below = kernel.below + float(kernel.weights @ np.maximum(-reach - values, 0))
    above = kernel.above + float(kernel.weights @ np.maximum(values - reach, 0))
    values = values.clip(-reach, reach)
    weights = np.bincount(values - values[0], kernel.weights).astype(float)
    return Kernel(int(values[0]), weights, below, above)
