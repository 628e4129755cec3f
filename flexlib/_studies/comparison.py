"""The value of flexibility: a network as given, against fixed ones and against one link fewer."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from .._base.arrays import Array
from .._base.checks import InputError, choose, known
from .._base.report import Report, Reported
from .._model.arguments import Inventory, checked_periods, checked_stocks
from .._model.model import Model
from .._solvers.solution import Solution
from .._solvers.solve import Progress, Step, solve
from .._solvers.switching import switching_costs

Sources = tuple[tuple[str, ...], ...]  # one node's suppliers, by state

# Two solves of one node can differ by these shares through their ranges of stock alone.
EXACT_NOISE = 1e-10
INEXACT_NOISE = 2e-6


@dataclass(frozen=True, repr=False)
class Comparison(Reported):
    """What `compare` returns: least expected costs, each a dict by starting state.

    Attributes:
        switching: The cost of the model as given.
        fixed: `fixed[name]` is the cost of keeping the network of state `name` in every state,
            with no switching cost.
        without: `without[supplier, node]` is the cost of lacking that link in every state.
    """

    switching: dict[str, float]
    fixed: dict[str, dict[str, float]]
    without: dict[tuple[str, str], dict[str, float]]

    def saving(self, network: str) -> dict[str, float]:
        """What switching saves against a fixed network, by starting state. It can be negative.

        Args:
            network: The state whose network is kept.
        """
        return self._extra(self.fixed[known(network, self.fixed, "state", "network")])

    def worth(self, supplier: str, node: str) -> dict[str, float]:
        """What the cost would rise by without one link, by starting state.

        Args:
            supplier: The link's supplier.
            node: The node that it serves.
        """
        if (supplier, node) not in self.without:
            raise InputError(f"link: {supplier!r} serves {node!r} in no state")
        return self._extra(self.without[supplier, node])

    def report(self, state: str | None = None) -> Report:
        """Every alternative in one table.

        Args:
            state: The starting state. By default each state has its rows.
        """
        others = [(f"fixed as in {name}", costs) for name, costs in self.fixed.items()]
        others += [(f"without {s} → {n}", costs) for (s, n), costs in self.without.items()]
        rows: list[tuple[object, ...]] = []
        for start in self.switching if state is None else [choose(state, self.switching, "state")]:
            rows.append((start, "switching, as given", self.switching[start], None, None))
            for name, costs in others:
                extra = self._extra(costs)[start]
                percent = round(100 * extra / costs[start], 2) if costs[start] else None
                rows.append(("", name, costs[start], extra, percent))
        header = "from state", "network", "expected cost", "saving", "saving, %"
        return Report(header, rows, "What the network as given saves against each alternative")

    def _report(self) -> Report:
        return self.report()

    def _extra(self, costs: Mapping[str, float]) -> dict[str, float]:
        return {state: cost - self.switching[state] for state, cost in costs.items()}


def compare(
    model: Model,
    *,
    inventory: Inventory = None,
    periods_left: int | None = None,
    step: Step = None,
    progress: Progress = iter,
) -> Comparison:
    """Ask the question of Section 5.2 of any network: what is flexibility worth?

    Args:
        model: The network as given.
        inventory: The stock on hand: one number for every node, or a number for each node
            named. The others have their starting stock.
        periods_left: By default, the horizon.
        step: The spacing of the stock lattice, as for `solve`.
        progress: Wraps the loops over the nodes: pass `tqdm`, for example.

    Examples:
        >>> from flexlib import paper
        >>> round(compare(paper.many_period_model()).saving("1")["2"], 4)
        -0.204
    """
    given = solve(model, step=step, progress=progress)
    stocks, periods = checked_stocks(model, inventory), checked_periods(model, periods_left)
    total = np.array([given.cost(state, stocks, periods) for state in model.states])

    # Nodes do not affect each other, so an alternative's cost is the total plus each node's change.
    fixed = dict.fromkeys(model.states, total - switching_costs(model)[periods])
    without = {}
    for node in progress(model.nodes):
        variants = _Variants(given, node, stocks[node], periods)
        for name, state in model.states.items():
            always = (tuple(state.sources[node]),) * len(model.states)
            fixed[name] = fixed[name] + variants.extra_cost(always)
        for supplier in dict.fromkeys(name for names in variants.as_given for name in names):
            rest = tuple(tuple(n for n in names if n != supplier) for names in variants.as_given)
            without[supplier, node] = total + variants.extra_cost(rest)

    def by_state(costs: Array) -> dict[str, float]:
        return dict(zip(model.states, np.maximum(costs, 0).tolist(), strict=True))

    return Comparison(
        switching=by_state(total),
        fixed={name: by_state(costs) for name, costs in fixed.items()},
        without={link: by_state(costs) for link, costs in without.items()},
    )


class _Variants:
    """One node's cost with other suppliers, by starting state."""

    def __init__(self, given: Solution, node: str, stock: float, periods: int) -> None:
        self._given, self._node, self._stock, self._periods = given, node, stock, periods
        self._costs: dict[Sources, Array] = {}
        self.as_given = tuple(tuple(state.sources[node]) for state in given.model.states.values())

    def extra_cost(self, sources: Sources) -> Array:
        before = self._cost(self.as_given)
        difference = self._cost(sources) - before
        noise = (EXACT_NOISE if self._given.exact else INEXACT_NOISE) * before
        return np.where(np.abs(difference) <= noise, 0, difference)

    def _cost(self, sources: Sources) -> Array:
        """Solved with the given solution's step, so that the two differ by the network alone."""
        if sources not in self._costs:
            model = _alone(self._given.model, self._node, sources)
            solution = solve(model, step=self._given.steps[self._node])
            costs = [solution.cost(state, self._stock, self._periods) for state in model.states]
            self._costs[sources] = np.array(costs)
        return self._costs[sources]


def _alone(model: Model, node: str, sources: Sources) -> Model:
    """One node of the model, with these suppliers in each state and no switching cost."""
    suppliers = {
        name: replace(supplier, transport={node: supplier.transport.get(node, 0)})
        for name, supplier in model.suppliers.items()
        if any(name in names for names in sources)
    }
    states = {
        name: replace(state, sources={node: names}, demand={node: state.demand[node]})
        for (name, state), names in zip(model.states.items(), sources, strict=True)
    }
    return Model(model.horizon, suppliers, {node: model.nodes[node]}, states, model.discount)
