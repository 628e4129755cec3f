"""`solve`: a whole network, one node at a time."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from .._base import checks as check
from .._lattice.budget import Budget
from .._lattice.step import default_step
from .._model.model import Model, sites
from .node_solution import NodeSolution
from .problem import Problem
from .solution import Solution

Step = float | Mapping[str, float] | None
Progress = Callable[[Iterable[Any]], Iterable[Any]]

SMALLEST_STEP = 1e-12


def solve(model: Model, *, step: Step = None, progress: Progress = iter) -> Solution:
    """Solve (5.1) by backward induction, one node at a time.

    The cost of the network is the sum of its nodes' costs, plus the expected switching cost.

    Args:
        model: The network to solve.
        step: The spacing of the stock lattice: one number, or a number for each node named. By
            default the answer is exact for whole-valued demand, and within 1e-4 (relative)
            otherwise.
        progress: Wraps the loop over the nodes: pass `tqdm`, for example.

    Examples:
        >>> from flexlib import paper
        >>> round(solve(paper.many_period_model()).cost("1"), 4)
        33.2885
    """
    check.instance(model, Model, "model")
    steps, budget = _checked_steps(model, step), Budget()
    nodes = {}
    for name, site in sites(model).items():
        problem = Problem(site, steps.get(name) or default_step(site))
        nodes[name] = NodeSolution(problem, budget)
    for name in progress(nodes):
        start = model.nodes[name].inventory
        nodes[name].covering(start, start)
    return Solution(model, nodes)


def _checked_steps(model: Model, step: Step) -> dict[str, float]:
    """The steps that the caller chose, by node."""
    if step is None:
        return {}
    if not isinstance(step, Mapping):
        return dict.fromkeys(model.nodes, check.number(step, "step", SMALLEST_STEP))
    given = check.keyed(step, model.nodes, "node", "step")
    return {name: check.number(size, f"step.{name}", SMALLEST_STEP) for name, size in given.items()}
