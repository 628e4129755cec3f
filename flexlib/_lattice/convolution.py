"""Convolving two lists of numbers: directly while that is quick, and otherwise by the FFT."""

import numpy as np
import scipy

from .._base.arrays import Array

LONG_KERNEL = 300  # from this many weights on, the FFT is quicker than summing directly


def weighted_sums(values: Array, weights: Array, *, direct_only: bool) -> Array:
    """Σ_k weights[k] · values[x − k], at each x for which all those values exist.

    `direct_only` rules out the FFT, whose rounding error follows the largest of the values and
    can swamp the smallest.
    """
    if direct_only or len(weights) < LONG_KERNEL:
        return np.correlate(values, weights[::-1], "valid")
    size = scipy.fft.next_fast_len(len(values), real=True)
    wrapped: Array = np.fft.irfft(np.fft.rfft(values, size) * np.fft.rfft(weights, size), size)
    return wrapped[len(weights) - 1 : len(values)]
