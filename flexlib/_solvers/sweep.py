"""Running the recursion once on one lattice, and keeping what later questions need of it.

Periods that would only repeat the one before are skipped: see `settling`.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import repeat

import numpy as np

from .._base.arrays import Array, Levels
from .._base.runs import Run, Runs
from .._lattice.averaging import EdgeSlopes
from .._lattice.budget import Budget
from .._lattice.lattice import Lattice
from .._model.site import Link
from . import settling
from .bellman import Decision
from .problem import Problem
from .recursion import backward
from .stage import Stage


@dataclass(frozen=True)
class Table:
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
    tables: Runs[Table]  # entry t − 1 serves t periods left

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
        return table.G if table.t == t else table.G + table.offset(t)[:, None]

    def decision(self, t: int, i: int) -> Decision:
        """The orders and their cost, with t periods left in state i."""
        table = self.tables[t - 1]
        orders, cost = self.problem.bellman_step(table.G[i], table.links[i])
        return Decision(orders, cost if table.t == t else cost + table.offset(t)[i])


def sweep(problem: Problem, stages: Runs[Stage], lattice: Lattice, budget: Budget) -> Sweep | None:
    """Solve every period; or give up, with None, as soon as orders reach the top of the lattice."""
    tables: list[Run[Table]] = []
    for run in _tables(problem, stages, lattice):
        if run.item.reached >= lattice.last:
            return None
        tables.append(run)
        budget.check(problem.site.name, lattice, len(tables) * len(problem.links))
    return Sweep(problem, lattice, Runs(tables))


def _tables(problem: Problem, stages: Runs[Stage], lattice: Lattice) -> Iterator[Run[Table]]:
    """Each table, with the number of periods that it serves."""
    V: Array = np.zeros((len(problem.links), lattice.size))
    limited = any(link.limit < math.inf for link in problem.site.all_links)
    for (stage, length), end in zip(stages.each, stages.ends, strict=True):
        before = None
        periods = backward(repeat(stage, length), V, problem.bellman_step)
        for t, (W, G, V, decisions) in enumerate(periods, end - length + 1):
            reached = max(_highest_stock(orders, lattice, limited) for orders, _ in decisions)
            table = Table(t, G, stage.H, stage.links, stage.slopes_beyond(W), reached)
            if before is not None and t < end:
                drift = settling.drift(before, G, stage, end - t, problem.surcharge)
                if drift is not None:
                    table = replace(table, drift=drift)
                    yield Run(table, end - t + 1)
                    V = V + table.offset(end)[:, None]
                    break
            yield Run(table, 1)
            before = G


def _highest_stock(orders: list[Levels], lattice: Lattice, limited: bool) -> int:
    """The highest stock that the orders lead to if all of them arrive; 0 if there are none."""
    if not orders:
        return 0
    if not limited:  # then the deepest backlog leads highest
        largest = sum(int(order[0]) for order in orders)
        return lattice.first + largest if largest else 0
    total = sum(orders[1:], orders[0])
    ordering = np.count_nonzero(total)  # orders fall as the stock rises, so these levels are first
    if not ordering:
        return 0
    return math.ceil(float((lattice.levels[:ordering] + total[:ordering]).max()))
