"""Keeping rounding errors from pushing a quantity off the lattice, as in 0.3 / 0.1."""

import numpy as np

from .._base.arrays import Array

ROUNDING = 1e-12  # a relative miss this small is taken for a rounding error


def snap(place: Array) -> Array:
    """Put positions that miss a lattice point by a rounding error onto it."""
    nearest = np.rint(place)
    return np.where(np.abs(place - nearest) <= ROUNDING * np.abs(place), nearest, place)


def is_whole(place: float) -> bool:
    """Whether a finite position is a lattice point, but for a rounding error."""
    return abs(place - round(place)) <= ROUNDING * abs(place)


def tidy(quantity: float) -> float:
    """Drop the rounding error from a whole number of steps: 3 × 0.1 becomes 0.3."""
    return float(f"{quantity:.14g}")
