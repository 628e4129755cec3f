"""One node's cost and orders at any stock. A stock out of range makes it solve again."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ..._base.arrays import Array
from ..._base.runs import Runs
from ..._lattice.budget import Budget, reuse_freed_memory
from ..._lattice.lattice import Lattice
from ..._lattice.sums import DemandTotals
from ..equations import lead_times
from .asymptotes import Asymptotes, asymptotes
from .problem import Problem
from .stock_range import Trusted, first_guess, solve_wide_enough
from .sweep import Sweep, sweep


class NodeSolution:
    """Answers for t periods left in state number i, read off the lattice.

    Stock is in units, and is the inventory position unless its name says on hand.
    """

    def __init__(self, problem: Problem, budget: Budget, hint: Lattice | None = None) -> None:
        """Nothing is solved yet. `hint` is a lattice that is likely to be wide enough."""
        self.problem, self._budget = problem, budget
        self._lattice = hint or first_guess(problem, 0, 0)
        self._trusted: Trusted | None = None
        self._first_period_only = False
        self._totals: DemandTotals | None = None
        self.stand_ins: dict[tuple[float, ...], NodeSolution] = {}  # see `huge_limits`

    @cached_property
    def asymptotes(self) -> Asymptotes:
        return asymptotes(self.problem)

    def covering(self, lowest: float, highest: float, t: int) -> Trusted:
        """A solution with t periods left that is right from `lowest` to `highest`, and at 0."""
        problem = self.problem
        low, high = min(lowest / problem.step, 0), max(highest / problem.step, 0)
        before = self._trusted
        if not (before and before.low <= low and high <= before.high):
            lattice = self._next_lattice(low, high)
            low = min(low, before.low) if before else low
            return self._keep(solve_wide_enough(problem, lattice, low, high, self._budget))
        if self._first_period_only and t < len(problem.site.periods):
            again = self._sweep()
            assert again, "it was solved on this lattice before"
            return self._keep(replace(before, sweep=again))
        return before

    def solve_trusting(self, levels: range) -> None:
        """Solve once, on the hint, of which these levels are known to be right."""
        reuse_freed_memory()
        solved = self._sweep()
        if solved and solved.reached in levels:
            self._keep(Trusted(solved, levels[0], levels[-1], solved.reached))

    def keep_first_period_only(self) -> None:
        """Free the memory of the later periods. They are solved again if anyone asks for them."""
        assert self._trusted
        solved = self._trusted.sweep
        first_period = Runs([(solved.tables.items[-1], len(solved.tables))])
        self._trusted = replace(self._trusted, sweep=replace(solved, tables=first_period))
        self._first_period_only = True

    def costs(self, t: int, i: int, stock: Array) -> Array:
        """V_t(i, y) at each stock, without the switching cost or the opening cost."""
        solved = self.covering(float(stock.min()), float(stock.max()), t).sweep
        costs = solved.lattice.read(solved.decision(t, i).cost, stock)
        if self.problem.site.node.salvage > 0:
            return costs
        return np.maximum(costs, 0)  # a cost of 0 can round to just below it

    def opening_costs(self, t: int, i: int, on_hand: Array) -> Array:
        """The cost of the periods before any new order can arrive, at each stock on hand."""
        site = self.problem.site
        if not site.shortest_lead:
            return np.zeros(len(on_hand))
        self.covering(0, site.position(on_hand.max()), t)
        self._totals = self._totals or self.problem.totals(self._lattice)
        return lead_times.opening_costs(site, self._totals, t, i, on_hand)

    def orders(self, t: int, i: int, stock: Array) -> list[Array]:
        """Each link's order at each stock."""
        solved = self.covering(float(stock.min()), float(stock.max()), t).sweep
        tables, links = solved.decision(t, i).orders, self.problem.site.links[i]
        orders = []
        for table, link in zip(tables, links, strict=True):
            units = solved.lattice.read(table, stock) * self.problem.step
            orders.append(np.minimum(units, link.limit))  # rounding must not pass the limit
        return orders

    def _sweep(self) -> Sweep | None:
        return sweep(self.problem, self.problem.stages(self._lattice), self._lattice, self._budget)

    def _keep(self, trusted: Trusted) -> Trusted:
        self._trusted, self._lattice = trusted, trusted.sweep.lattice
        self._totals, self._first_period_only = None, False
        self._budget.claim(self.problem.site.name, self._lattice, trusted.sweep.rows)
        return trusted

    def _next_lattice(self, low: float, high: float) -> Lattice:
        """Never narrower than the last one. A side that must grow does so by half at least, so
        that a series of questions costs few solves."""
        guess = first_guess(self.problem, low, high)
        first, last = self._lattice.first, self._lattice.last
        if self._trusted and low < self._trusted.low:
            first = first * 3 // 2
        if self._trusted and high > self._trusted.high:
            last = last * 3 // 2
        return Lattice(guess.step, min(guess.first, first), max(guess.last, last))
