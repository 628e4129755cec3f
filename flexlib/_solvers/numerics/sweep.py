"""Running the recursion once on one lattice, and keeping what later questions need of it.

Periods that would only repeat the one before are skipped: see `settling`.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Array, Levels
from ..._base.runs import Run, Runs
from ..._lattice.averaging import EdgeSlopes
from ..._lattice.budget import Budget
from ..._lattice.lattice import Lattice
from ..._model.site import Link
from ..equations.bellman import Decision
from ..equations.recursion import backward
from ..equations.stage import Stage
from . import settling
from .problem import Problem


class SolvedPeriod(NamedTuple):
    """One period that was solved. The orders and V follow from G in one step."""

    t: int
    G: Array
    H: Array | None  # with a lead time, the first part of G
    links: Sequence[Sequence[Link]]
    beyond: EdgeSlopes  # how W went on beyond the lattice
    reached: int  # the highest stock that any orders lead to
    drift: settling.Drift | None = None  # if set, the table also serves the skipped periods after t

    def offset(self, t: int) -> Array:
        """G_t − G, by state."""
        return self.drift.total(t - self.t) if self.drift else np.zeros(len(self.G))


@dataclass(frozen=True)
class Sweep:
    """The recursion's result."""

    problem: Problem
    lattice: Lattice
    tables: Runs[SolvedPeriod]  # entry t − 1 serves t periods left

    @property
    def reached(self) -> int:
        return max(table.reached for table in self.tables.items)

    @property
    def rows(self) -> int:
        """How many numbers it holds for each level."""
        return len(self.tables.each) * len(self.problem.links)

    def G(self, t: int) -> Array:
        """G_t, shape (states, levels)."""
        table = self.tables[t - 1]
        return table.G + table.offset(t)[:, None]

    def decision(self, t: int, i: int) -> Decision:
        """The orders and their cost, with t periods left in state i."""
        table = self.tables[t - 1]
        orders, cost = self.problem.bellman_step(table.G[i], table.links[i])
        return Decision(orders, cost + table.offset(t)[i])


def sweep(problem: Problem, stages: Runs[Stage], lattice: Lattice, budget: Budget) -> Sweep | None:
    """Solve every period; or give up, with None, as soon as orders reach the top of the lattice."""
    tables: list[Run[SolvedPeriod]] = []
    for run in _tables(problem, stages, lattice):
        if run.item.reached >= lattice.last:
            return None
        tables.append(run)
        budget.check(problem.site.name, lattice, len(tables) * len(problem.links))
    return Sweep(problem, lattice, Runs(tables))


def _tables(problem: Problem, stages: Runs[Stage], lattice: Lattice) -> Iterator[Run[SolvedPeriod]]:
    """Each table, with the number of periods that it serves."""
    has_limits = any(link.limit < math.inf for link in problem.site.all_links)
    highest_stock = _highest_from_any_stock if has_limits else _highest_from_the_bottom

    V: Array = np.zeros((len(problem.links), lattice.size))
    t = 0
    for stage, remaining in stages.each:  # a run of like periods
        G_before: Array | None = None
        for solved in backward(repeat(stage, remaining), V, problem.bellman_step):
            t += 1
            remaining -= 1
            V = solved.V
            drift: settling.Drift | None = None
            if G_before is not None and remaining:
                drift = settling.drift(G_before, solved.G, stage, remaining, problem.surcharge)
            reached = max(highest_stock(each.orders, lattice) for each in solved.decisions)
            beyond = stage.slopes_beyond(solved.W)
            table = SolvedPeriod(t, solved.G, stage.H, stage.links, beyond, reached, drift)
            if drift:  # skip the rest of the run
                yield Run(table, 1 + remaining)
                t, V = t + remaining, V + drift.total(remaining)[:, None]
                break
            yield Run(table, 1)
            G_before = solved.G


def _highest_from_any_stock(orders: list[Levels], lattice: Lattice) -> int:
    """The highest stock that the orders lead to if all of them arrive; 0 if there are none."""
    total = sum(orders, 0)
    ordering = np.count_nonzero(total)  # orders fall as the stock rises, so these levels are first
    if not ordering:
        return 0
    return math.ceil(float((lattice.levels + total)[:ordering].max()))


def _highest_from_the_bottom(orders: list[Levels], lattice: Lattice) -> int:
    """The same without order limits, where that stock, z in `bellman`, only falls as y rises.

    Looking at one level saves about 7% of a solve.
    """
    total = sum(order.item(0) for order in orders)
    return lattice.first + int(total) if total else 0
