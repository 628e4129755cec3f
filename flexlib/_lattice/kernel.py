"""Moving a demand onto the lattice, as a list of probabilities: its kernel."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.arrays import Array, Levels
from .._distributions.kinds import Continuous, Discrete
from .rounding import snap

TAIL = 1e-12  # a continuous demand is followed until this much probability is left
NEGLIGIBLE = 1e-18  # a probability that changes no sum of floating-point numbers near 1
GAUSS_POINTS = np.array([-1, 1]) / math.sqrt(12)  # from the middle of a cell of width 1


@dataclass(frozen=True, eq=False)
class Kernel:
    """Demand in steps: P(D = first + k) = weights[k].

    A tail longer than the lattice is moved onto the end point. Costs are linear out there, so
    the mean distance moved, `below` or `above`, is all that must be kept of it.
    """

    first: int
    weights: Array
    below: float = 0.0
    above: float = 0.0

    @property
    def last(self) -> int:
        return self.first + len(self.weights) - 1

    def expected_loss(self, x: Levels, h: float, p: float) -> Array:
        """L(x) = h·E(x − D)⁺ + p·E(D − x)⁺, with x in steps and h and p for a step."""
        support = np.arange(self.first, self.last + 1)
        # Each side is summed from its own tail, so that a tiny shortage keeps its digits.
        leftover = np.interp(x, support, _area_under_cdf(self.weights))
        shortage = np.interp(x, support, _area_under_cdf(self.weights[::-1])[::-1])
        leftover += np.maximum(x - self.last, 0) + self.below
        shortage += np.maximum(self.first - x, 0) + self.above
        return h * leftover + p * shortage


class Kernels:
    """Kernels for one step. Reusing an uncut one on wider lattices saves a forecast a quarter."""

    def __init__(self, step: float) -> None:
        self._step = step
        self._known: dict[Discrete | Continuous, tuple[Kernel, int]] = {}  # each with its reach

    def of(self, demand: Discrete | Continuous, reach: int) -> Kernel:
        if demand in self._known:
            kernel, known_reach = self._known[demand]
            is_uncut = -known_reach < kernel.first and kernel.last < known_reach
            if reach == known_reach or (is_uncut and reach > known_reach):
                return kernel
        kernel = tabulate(demand, self._step, reach)
        self._known[demand] = kernel, reach
        return kernel


def tabulate(demand: Discrete | Continuous, step: float, reach: int) -> Kernel:
    """Share each demand between its two neighbouring lattice points, which keeps the mean.

    The tails are cut at ±`reach` steps.
    """
    if isinstance(demand, Discrete):
        kernel = _from_atoms(demand, step, reach)
    else:
        kernel = _from_cdf(demand, step, reach)
    return trimmed(kernel, NEGLIGIBLE)


def trimmed(kernel: Kernel, negligible: float) -> Kernel:
    """The kernel without the negligible probabilities at its two ends."""
    [kept] = (kernel.weights > negligible).nonzero()
    weights = kernel.weights[kept[0] : kept[-1] + 1]
    return Kernel(kernel.first + int(kept[0]), weights, kernel.below, kernel.above)


def cut(kernel: Kernel, reach: int) -> Kernel:
    """The same demand, with its tails beyond ±`reach` moved onto those points."""
    if -reach <= kernel.first and kernel.last <= reach:
        return kernel  # as is usual; this nearly halves the time with a long lead time
    place = np.arange(kernel.first, kernel.last + 1)
    return trimmed(_from_points(place, kernel.weights, reach, kernel.below, kernel.above), 0)


def _from_atoms(demand: Discrete, step: float, reach: int) -> Kernel:
    atoms = demand.atoms(reach * step)
    place = snap(atoms.values / step)
    return _from_points(place, atoms.probabilities, reach, below=0.0, above=atoms.excess / step)


def _from_points(place: Levels, chances: Array, reach: int, below: float, above: float) -> Kernel:
    """Demand at these sorted places. `below` and `above` are for tails that were cut already."""
    if place[0] < -reach or place[-1] > reach:  # seldom, and asking saves a small node 3%
        below += float(chances @ np.maximum(-reach - place, 0))
        above += float(chances @ np.maximum(place - reach, 0))
        place = place.clip(-reach, reach)

    first = math.floor(place[0])
    lower_point = (place - first).astype(int)
    upper_share = place - first - lower_point
    size = int(lower_point[-1]) + 2
    weights: Any = np.bincount(lower_point, chances * (1 - upper_share), size)
    weights += np.bincount(lower_point + 1, chances * upper_share, size)
    return Kernel(first, weights, below, above)


def _from_cdf(demand: Continuous, step: float, reach: int) -> Kernel:
    first = math.floor(max(demand.quantile(TAIL) / step, -reach))
    last = math.ceil(min(demand.upper_quantile(TAIL) / step, reach))
    below = above = 0.0
    if first == -reach:
        below = demand.leftover(first * step) / step
    if last == reach:
        above = (demand.leftover(last * step) + demand.mean) / step - last

    # After sharing, the cdf at a point is the mean of the true cdf over the cell above it.
    # Two-point Gauss quadrature gives that mean.
    middles = np.arange(first, last)[:, None] + 0.5
    shared_cdf = demand.cdf((middles + GAUSS_POINTS) * step).mean(axis=1)
    return Kernel(first, np.diff(shared_cdf, prepend=0, append=1), below, above)


def _area_under_cdf(weights: Array) -> Array:
    """E(x − D)⁺ at each point x of a kernel's support."""
    area = np.zeros(len(weights))
    area[1:] = weights[:-1].cumsum().cumsum()
    return area
