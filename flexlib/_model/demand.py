"""Demand: a constant, a table or a SciPy distribution, behind one small interface."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import scipy

from .._base.arrays import Array


@dataclass(frozen=True)
class Table:
    """Demand that takes each of `values` with the given probability, or all equally often."""

    values: Sequence[float]
    probabilities: Sequence[float] | None = None


class Atoms(NamedTuple):
    """Sorted values and their probabilities. A cut tail is moved onto the last value."""

    values: Array
    probabilities: Array
    excess: float = 0.0  # E[(D − last value)⁺]: what that move took from the mean


@dataclass(frozen=True, eq=False)
class Demand:
    """What the solvers need to know of a random demand D."""

    mean: float
    sd: float
    low: float  # the ends of the support
    high: float
    cdf: Callable[[Any], Any]
    quantile: Callable[[Any], Any]
    draw: Callable[[int, np.random.Generator], Any]

    @property
    def top(self) -> float:
        """A demand that is seldom exceeded: the first guess at the scale of the stock."""
        return min(self.high, self.mean + 6 * self.sd)

    @property
    def bottom(self) -> float:
        return max(self.low, self.mean - 6 * self.sd)


@dataclass(frozen=True, eq=False)
class Discrete(Demand):
    atoms: Callable[[float], Atoms]  # the argument: how far up the values are needed
    marks: Array  # every value is a sum of whole multiples of these

    def leftover(self, x: float) -> float:
        """E[(x − D)⁺]."""
        values, weights, _ = self.atoms(max(x, self.top))
        return float(weights @ np.maximum(x - values, 0))


@dataclass(frozen=True, eq=False)
class Continuous(Demand):
    upper_quantile: Callable[[Any], Any]
    normal: bool

    @cached_property
    def _ladder(self) -> Array:
        """Break points for integrating F: from where it is nil, in strides that grow outwards."""
        lower, median, upper = self.quantile(np.array([0.25, 0.5, 0.75]))
        strides = (upper - lower) * 4.0 ** np.arange(40)
        down = [median]
        while len(down) < len(strides) and down[-1] > self.low and self.cdf(down[-1]) > 1e-15:
            down.append(max(median - strides[len(down) - 1], self.low))
        return np.concatenate((down[::-1], median + strides))

    def leftover(self, x: float) -> float:
        """E[(x − D)⁺], which is the area under F up to x."""
        if self.normal:
            z = (x - self.mean) / self.sd
            return self.sd * (z * float(self.cdf(x)) + math.exp(-z * z / 2) / math.sqrt(math.tau))
        if x >= self.high:
            return x - self.mean
        edges = [*self._ladder[self._ladder < x], x]
        options = {"epsabs": 1e-12 * self.sd, "epsrel": 1e-11, "limit": 100, "full_output": True}
        return math.fsum(
            scipy.integrate.quad(self.cdf, *ab, **options)[0] for ab in pairwise(edges)
        )
