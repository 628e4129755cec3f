"""Choosing the range of the lattice: stock is unbounded, and a lattice is not.

Clipping the stock to the lattice would change the answer. Instead the cost goes on beyond each
end along a straight line, and we find out where the choice of that line cannot matter:

1. Solve with the line that the cost has at the end of the lattice. The true cost is convex and
   bends away above that line, so this *flat* solution is a lower bound.
2. If that line already has the slope that the cost tends to at infinity, nothing was left out.
3. Otherwise solve again with the slope at infinity. This *steep* solution is an upper bound,
   and the stock levels at which the two bounds agree can be trusted.
4. If they do not take in the stocks that were asked for, and those that orders lead to, double
   the lattice on the side that falls short, and start again.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from .._lattice.averaging import EdgeSlopes
from .._lattice.budget import Budget
from .._lattice.lattice import Lattice
from .problem import Problem
from .stage import Stage
from .sweep import Sweep, sweep

EXACT_TOLERANCE = 1e-10  # the relative gap between the bounds that counts as agreement
INEXACT_TOLERANCE = 1e-6  # the same where the step already costs up to 1e-4
ROUNDING = 1e-14  # a table's rounding error, as a share of its largest entry
FURTHEST = 1e18  # in steps: far beyond any lattice that fits, and still short of infinity


@dataclass(frozen=True)
class Trusted:
    """A solution, and the levels from `low` to `high` at which it is right."""

    sweep: Sweep
    low: int
    high: int


def first_guess(problem: Problem, low: float, high: float) -> Lattice:
    """A lattice that takes in 0 and the levels `low` to `high`, with a high demand to spare."""
    high_demand = max(max(demand.top, -demand.bottom) for demand in problem.site.demands)
    margin = math.ceil(min(high_demand / problem.step, FURTHEST)) + 2
    first = math.floor(min(max(low, -FURTHEST), 0)) - margin
    last = math.ceil(max(min(high, FURTHEST), 0)) + margin
    return Lattice(problem.step, first, last)


def solve_wide_enough(
    problem: Problem, lattice: Lattice, low: float, high: float, budget: Budget
) -> Trusted:
    """Widen `lattice` until the solution is right at the levels from `low` to `high`."""
    while True:
        budget.check(problem.site.name, lattice, problem.tables)
        stages = problem.stages(lattice)
        trusted = _solve_with_bounds(problem, stages, lattice)
        if trusted is None:  # orders ran into the top
            lattice = replace(lattice, last=2 * lattice.last)
            continue
        covers_bottom = trusted.low <= low
        covers_top = trusted.high >= max(high, trusted.sweep.reached)
        if covers_bottom and covers_top:
            return trusted
        # An error can enter at the top only if demand can be negative. Otherwise it came from
        # the bottom, however far up it shows.
        widen_top = not covers_top and _can_rise(stages)
        lattice = replace(lattice, first=2 * lattice.first)
        if widen_top:
            lattice = replace(lattice, last=2 * lattice.last)


def _solve_with_bounds(
    problem: Problem, stages: Sequence[Stage], lattice: Lattice
) -> Trusted | None:
    """Steps 1 to 3 on one lattice. None means that orders reached its top."""
    tolerance = EXACT_TOLERANCE if problem.exact else INEXACT_TOLERANCE
    flat = sweep(stages, lattice)
    if flat is None:
        return None
    if _slope_gap(problem, flat) <= tolerance:
        return Trusted(flat, lattice.first, lattice.last - 1)

    steep = sweep(_steepened(problem, stages), lattice)
    if steep is None:
        return None
    doubtful = lattice.levels[~_agreement(flat, steep, tolerance)]
    low = doubtful[doubtful <= 0].max(initial=lattice.first - 1) + 1
    high = doubtful[doubtful >= 0].min(initial=lattice.last) - 1
    reached = max(flat.reached, steep.reached)
    return Trusted(replace(flat, reached=reached), int(low), int(high))


def _slope_gap(problem: Problem, flat: Sweep) -> float:
    """How far W's slopes at the ends of the lattice are from those at infinity, as a share."""
    limits = problem.asymptotes
    size = limits.right - limits.left + problem.surcharge
    gap = np.abs(flat.ends.left - limits.left)
    if _can_rise(flat.stages):
        gap = np.maximum(gap, np.abs(flat.ends.right - limits.right))
    return float((gap / size).max())


def _steepened(problem: Problem, stages: Sequence[Stage]) -> list[Stage]:
    """The same stages, with W going on at its slopes at infinity."""
    limits = problem.asymptotes
    return [
        replace(stage, beyond=EdgeSlopes(left, right))
        for stage, left, right in zip(stages, limits.left, limits.right, strict=True)
    ]


def _agreement(flat: Sweep, steep: Sweep, tolerance: float) -> NDArray[np.bool_]:
    """For each level, whether the two bounds agree there in every period and state."""
    agree = np.ones(flat.lattice.size, dtype=bool)
    for t in range(1, len(flat.stages) + 1):
        G = flat.G(t)
        allowed = tolerance * G + ROUNDING * G.max()
        agree &= (np.abs(steep.G(t) - G) <= allowed).all(axis=0)
    return agree


def _can_rise(stages: Sequence[Stage]) -> bool:
    return any(stage.demand.can_rise for stage in stages)
