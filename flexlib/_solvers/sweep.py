"""Running the recursion once on one lattice, and keeping what later questions need of it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._base.arrays import Array
from .._lattice.averaging import EdgeSlopes, end_slopes
from .._lattice.lattice import Lattice
from .bellman import Decision, bellman_step
from .recursion import backward
from .stage import Stage


@dataclass(frozen=True)
class Sweep:
    """The recursion's result. Only G is kept: the orders and V follow from it in one step."""

    lattice: Lattice
    stages: Sequence[Stage]
    tables: list[Array]  # entry t − 1 is G_t
    ends: EdgeSlopes  # of W_1 to W_T, each (periods, states)
    reached: int  # the highest stock that any orders lead to

    def G(self, t: int) -> Array:
        """G_t, shape (states, levels)."""
        return self.tables[t - 1]

    def decision(self, t: int, i: int) -> Decision:
        """The orders and their cost, with t periods left in state i."""
        return bellman_step(self.G(t)[i], self.stages[t - 1].links[i])


def sweep(stages: Sequence[Stage], lattice: Lattice) -> Sweep | None:
    """Solve every period; or give up, with None, as soon as orders reach the top of the lattice."""
    V_0 = np.zeros((len(stages[0].links), lattice.size))
    tables, ends, reached = [], [], 0
    for solved in backward(stages, V_0):
        reached = max(reached, *(_highest_stock(d, lattice) for d in solved.decisions))
        if reached >= lattice.last:
            return None
        tables.append(solved.G)
        ends.append(end_slopes(solved.W))
    left, right = np.array(ends).swapaxes(0, 1)
    return Sweep(lattice, stages, tables, EdgeSlopes(left, right), reached)


def _highest_stock(decision: Decision, lattice: Lattice) -> int:
    """The highest stock that the orders lead to if all of them arrive; 0 if there are none."""
    if not decision.orders:
        return 0
    total = sum(decision.orders[1:], decision.orders[0])
    ordering = np.count_nonzero(total)  # orders fall as the stock rises, so these levels are first
    if not ordering:
        return 0
    return math.ceil(float((lattice.levels[:ordering] + total[:ordering]).max()))
