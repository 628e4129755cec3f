"""The threshold of a supplier whose rival has a huge order limit, such as 1,000,000 for "none".

Such a supplier may get an order only once the backlog is more than its rival can clear, and no
lattice reaches so far down. But over the long stretch in between, the cost is a straight line. So
a limit that is one unit larger only moves the threshold down by a whole number of units. We find
the threshold for two modest limits, and extend the line through them.
"""

import math
import warnings
from collections.abc import Callable
from dataclasses import replace

from .._base.checks import InputWarning
from .._lattice.budget import Budget, TooLarge
from .._lattice.lattice import Lattice
from .._lattice.rounding import tidy
from .node_solution import NodeSolution
from .problem import Problem

Question = Callable[[NodeSolution], float | None]  # asks for one threshold

MODEST = 2  # a modest limit is so many times as wide as the node's lattice
HUGE = 16  # and a huge one more than this
WIDEST = 50_000  # on a lattice with more levels, even modest limits are slow to solve
COARSE_STEPS = 2_000  # in a huge limit, on the coarse lattice that serves when all else fails


def shortcut(node: NodeSolution, lattice: Lattice, limit: float, ask: Question) -> float | None:
    """The threshold, given the rival's `limit`; or None, to leave it to the usual search."""
    width = lattice.size * lattice.step
    if not HUGE * width < limit < math.inf:
        return None
    if lattice.size <= WIDEST and _is_the_only_large_limit(node.problem, limit, width):
        found = _along_the_line(node, lattice, limit, ask)
        if found is not None:
            return found
    if _can_reach(node.problem, limit):
        return None

    step = limit / COARSE_STEPS
    warnings.warn(
        f"nodes.{node.problem.site.name}: a threshold near the max_order of {limit:g} is found "
        f"only to within about {step:g}; remove any max_order that is too large ever to bind",
        InputWarning,
        stacklevel=2,
    )
    return ask(_stand_in(node, limit, limit, Lattice(step, -1, 1)))


def _along_the_line(
    node: NodeSolution, lattice: Lattice, limit: float, ask: Question
) -> float | None:
    unlimited = ask(_stand_in(node, limit, math.inf, lattice))
    if unlimited is not None:  # the supplier is used for its own sake, before the limit binds
        return unlimited if -unlimited < limit / 2 else None

    modest = MODEST * lattice.size * lattice.step
    near = ask(_stand_in(node, limit, modest, lattice))
    far = ask(_stand_in(node, limit, 2 * modest, lattice))
    if near is None or far is None:
        return None
    rate = round((near - far) / modest)
    on_a_line = abs(near - far - rate * modest) < lattice.step / 2
    return tidy(near - rate * (limit - modest)) if on_a_line else None


def _is_the_only_large_limit(problem: Problem, limit: float, width: float) -> bool:
    """Whether any other limit is small, or so much larger that it binds nowhere near this one."""
    far_beyond = (len(problem.site.periods) + 2) * limit
    others = {link.limit for link in problem.site.all_links} - {limit}
    return not any(width < other < far_beyond for other in others)


def _can_reach(problem: Problem, limit: float) -> bool:
    """Whether a lattice down to a backlog of `limit` is sure to fit."""
    deep = Lattice(problem.step, -math.ceil(2 * limit / problem.step), 0)
    try:
        Budget().check(problem.site.name, deep, len(problem.site.periods) * len(problem.links))
    except TooLarge:
        return False
    return True


def _stand_in(node: NodeSolution, limit: float, new_limit: float, hint: Lattice) -> NodeSolution:
    """The node with one limit changed. It is kept, since other periods will ask for it too."""
    key = limit, new_limit, hint.step
    if key not in node.stand_ins:
        site = node.problem.site
        links = tuple(
            tuple(replace(link, limit=new_limit) if link.limit == limit else link for link in links)
            for links in site.links
        )
        problem = Problem(replace(site, links=links), hint.step)
        node.stand_ins[key] = NodeSolution(problem, Budget(), hint)
    return node.stand_ins[key]
