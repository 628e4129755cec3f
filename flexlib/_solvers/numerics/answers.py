"""The cost, orders and thresholds of one node at one moment, each by the sharpest method.

There are three methods:

- `OnLattice` reads the recursion's tables. On an exact lattice that is the whole truth.
- `BetweenLevels` is for continuous demand, whose best orders fall between the lattice's levels.
- `Formulas` is for the last period, which needs no lattice: Section 4 solves it.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..._base.arrays import Array
from ..._base.roots import Function
from ..._base.runs import Runs
from ..._distributions.kinds import Continuous, Discrete
from ..._lattice.budget import MAX_POINTS, Budget
from ..._lattice.lattice import Lattice
from ..._lattice.rounding import tidy
from ..._lattice.step import exact_step
from ..._model.site import Site
from ..equations.first_order import FirstOrder
from ..equations.lead_times import SlowFirstOrder
from ..equations.newsvendor import Newsvendor
from . import ties
from .node_solution import NodeSolution
from .problem import Problem
from .thresholds import threshold

LATTICE_SPAN = 8  # one period's lattice spans at most about this many high demands
FAR_TAIL = 100  # a discrete demand's values are listed up to this many high demands
RAMP = 1e-9  # the width of the ramp that stands for a jump of F, as a share of the demand's size


@dataclass(frozen=True)
class OnLattice:
    node: NodeSolution
    t: int
    i: int

    def cost(self, y: float) -> float:
        return float(self.node.costs(self.t, self.i, np.array([y]))[0])

    def orders(self, y: float) -> list[float]:
        return [tidy(order[0]) for order in self.node.orders(self.t, self.i, np.array([y]))]

    def thresholds(self) -> list[float | None]:
        links = self.node.problem.links[self.i]
        return [threshold(self.node, self.t, self.i, k) for k in range(len(links))]


class BetweenLevels(OnLattice):
    """With continuous demand G′ is continuous: interpolating it sharpens the lattice's answer."""

    def orders(self, y: float) -> list[float]:
        return self._conditions(y).orders(y)

    def thresholds(self) -> list[float | None]:
        on_lattice = super().thresholds()  # which also widens the lattice to take them in
        conditions = self._conditions(0)
        bottom = self.node.covering(0, 0, self.t).low * self.node.problem.step
        return [
            level if level is None or level < bottom else conditions.threshold(k)
            for k, level in enumerate(on_lattice)
        ]

    def _conditions(self, y: float) -> FirstOrder:
        problem, site = self.node.problem, self.node.problem.site
        sweep = self.node.covering(y, y, self.t).sweep
        table = sweep.tables[self.t - 1]
        links = ties.with_surcharges(site, self.i, problem.surcharge / problem.step)
        size = _size(site.periods[self.t - 1].demands[self.i])
        G = table.G[self.i]
        if table.H is None or site.longest_lead == site.shortest_lead:
            return FirstOrder(_slope(G, sweep.lattice), links, size)
        H = table.H[self.i]
        of_K, of_H = _slope(G - H, sweep.lattice), _slope(H, sweep.lattice)
        return SlowFirstOrder(of_K, links, size, of_H, site.shortest_lead)


class Formulas:
    """Section 4, for a site that has one state and one period."""

    def __init__(self, site: Site) -> None:
        self._newsvendor = newsvendor = newsvendor_of(site)
        self._least_stock = 0 if site.node.lost_sales else -math.inf
        demand = newsvendor.demand
        links = ties.with_surcharges(site, 0, ties.OFF_LATTICE * ties.cost_scale(site))
        slope = _ramped(newsvendor, demand) if isinstance(demand, Discrete) else newsvendor.slope
        self._conditions = FirstOrder(slope, links, _size(demand))

    def cost(self, y: float) -> float:
        return self._newsvendor.J(y, self.orders(y))

    def orders(self, y: float) -> list[float]:
        return self._conditions.orders(y)

    def thresholds(self) -> list[float | None]:
        levels = [self._conditions.threshold(k) for k in range(len(self._newsvendor.links))]
        return [None if level is None or level <= self._least_stock else level for level in levels]


Answers = OnLattice | Formulas


def answers(node: NodeSolution, t: int, i: int) -> Answers:
    """The sharpest answers for a node with t periods left in state i."""
    site = node.problem.site
    if node.problem.exact:
        return OnLattice(node, t, i)
    if t == 1 and site.shortest_lead == 0:
        return one_period_answers(last_period(site, i))
    if isinstance(site.periods[t - 1].demands[i], Continuous):
        return BetweenLevels(node, t, i)
    return OnLattice(node, t, i)


def node_cost(node: NodeSolution, t: int, i: int, on_hand: float) -> float:
    """A node's least expected cost from a stock on hand, without the switching cost."""
    opening = node.opening_costs(t, i, np.array([on_hand]))[0]
    return float(opening + answers(node, t, i).cost(node.problem.site.position(on_hand)))


def last_period(site: Site, i: int) -> Site:
    """The site cut down to its last period in state i: the problem of Section 4."""
    last = site.periods[0]
    period = replace(last, P=np.ones((1, 1)), demands=(last.demands[i],))
    # An order that would arrive after the horizon is not placed.
    links = [replace(k, limit=0.0, lead_time=0) if k.lead_time else k for k in site.links[i]]
    return replace(site, links=(tuple(links),), periods=Runs([(period, 1)]))


def newsvendor_of(site: Site) -> Newsvendor:
    """Section 4's formulas, for a site that has one state and one period."""
    period = site.periods[0]
    return Newsvendor(period.holding, period.penalty, period.demands[0], site.links[0])


def one_period_answers(site: Site) -> Answers:
    """By an exact lattice, if demand has one of a usable size; otherwise by the formulas."""
    step = exact_step(site)
    span = LATTICE_SPAN * site.demands[0].top + abs(site.node.inventory)
    if step and span < MAX_POINTS * step:
        return OnLattice(NodeSolution(Problem(site, step), Budget()), t=1, i=0)
    return Formulas(site)


def _slope(table: Array, lattice: Lattice) -> Function:
    """The derivative of a convex table, interpolated between the middles of its steps."""
    slopes = np.maximum.accumulate(np.diff(table)) / lattice.step
    middles = (lattice.levels[:-1] + 0.5) * lattice.step
    return lambda x: float(np.interp(x, middles, slopes))


def _size(demand: Discrete | Continuous) -> float:
    return demand.mean + demand.sd or 1.0


def _ramped(newsvendor: Newsvendor, demand: Discrete) -> Function:
    """L′ with each jump of F made a very steep ramp, so that the first-order conditions apply."""
    atoms = demand.atoms(FAR_TAIL * demand.top)
    nearest = float(np.diff(atoms.values).min(initial=math.inf))
    width = min(RAMP * _size(demand), nearest / 2)
    tops = np.cumsum(atoms.probabilities)
    feet = np.concatenate(([0], tops[:-1]))
    corners = np.column_stack((atoms.values - width, atoms.values)).ravel()
    heights = np.column_stack((feet, tops)).ravel()
    h, p = newsvendor.h, newsvendor.p
    return lambda x: (h + p) * float(np.interp(x, corners, heights)) - p
