"""Finding a supplier's threshold on the lattice, or that it has none.

Usually the threshold can be read off the orders. But a supplier with no order anywhere on the
lattice may yet get one at a deeper backlog, as when its rival has an order limit.
"""

import math

import numpy as np

from .._base.checks import InputError
from .._lattice.rounding import tidy
from .newsvendor import rival
from .node_solution import NodeSolution
from .problem import Problem
from .stock_range import Trusted

NEARLY = 1 - 1e-9  # a slope that has come this share of the way to its limit has reached it


def threshold(node: NodeSolution, t: int, i: int, k: int) -> float | None:
    """The lowest stock from which on link k gets no order; None if it never gets one."""
    problem = node.problem
    trusted = node.covering(0, 0)
    if not _can_ever_pay(problem, t, i, k):
        return None
    while True:
        used = trusted.sweep.lattice.levels[trusted.sweep.decision(t, i).orders[k] > 0]
        if len(used) and used[-1] >= trusted.low:
            return tidy((used[-1] + 1) * problem.step)
        if _nothing_changes_below(problem, trusted, t, i, k):
            return None
        trusted = _deeper(node, trusted, problem.links[i][k].supplier)


def _steepest_slope(problem: Problem, t: int, i: int) -> float:
    """The limit of G′ as the backlog grows."""
    return float(problem.asymptotes.left[t - 1, i])


def _can_ever_pay(problem: Problem, t: int, i: int, k: int) -> bool:
    """Whether a first unit from link k could pay at the deepest backlog, where it gains most."""
    link, other = problem.links[i][k], rival(problem.links[i], k)
    slope = _steepest_slope(problem, t, i)
    if other.limit == math.inf and other.reliability > 0:
        # If the rival delivers, the stock is at its base stock, where G′ is no steeper than −c/q.
        relieved = max(slope, -other.price / other.reliability)
        slope += other.reliability * (relieved - slope)
    return link.limit > 0 and link.price + link.reliability * slope < 0


def _nothing_changes_below(problem: Problem, trusted: Trusted, t: int, i: int, k: int) -> bool:
    """Whether the rival can clear any backlog, and a deeper one is no dearer for each unit."""
    if rival(problem.links[i], k).limit < math.inf:
        return False
    slopes = np.diff(trusted.sweep.G(t)[i])
    lowest = trusted.low - trusted.sweep.lattice.first
    return bool(slopes[lowest] <= NEARLY * _steepest_slope(problem, t, i))


def _deeper(node: NodeSolution, trusted: Trusted, supplier: str) -> Trusted:
    """The solution down to a backlog at least twice as deep."""
    lattice = trusted.sweep.lattice
    try:
        return node.covering(min(2 * trusted.low, lattice.first) * lattice.step, 0)
    except InputError:
        raise InputError(
            f"nodes.{node.problem.site.name}: the threshold of {supplier} is a "
            f"backlog of more than {-trusted.low * lattice.step:g}, too deep to find; "
            "remove any max_order that is too large ever to bind"
        ) from None
