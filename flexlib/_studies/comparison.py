"""The value of flexibility: a network as given, against fixed ones and against one link fewer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from .._base.arrays import Array
from .._base.checks import InputError, choose, known
from .._base.report import Report, Reported
from .._model.model import Model
from .._solvers.solution import Inventory, Progress, Step, solve


@dataclass(frozen=True, repr=False)
class Comparison(Reported):
    """Least expected costs, each by starting state.

    `switching` is the model as given. `fixed[name]` keeps the network of state `name` in every
    state, and pays no switching cost. `without[supplier, node]` lacks that link in every state.
    """

    switching: dict[str, float]
    fixed: dict[str, dict[str, float]]
    without: dict[tuple[str, str], dict[str, float]]

    def saving(self, network: str) -> dict[str, float]:
        """What switching saves against the fixed network of that state. It can be negative."""
        return self._extra(self.fixed[known(network, self.fixed, "state", "network")])

    def worth(self, supplier: str, node: str) -> dict[str, float]:
        """What the cost would rise by without this link."""
        if (supplier, node) not in self.without:
            raise InputError(f"link: {supplier!r} serves {node!r} in no state")
        return self._extra(self.without[supplier, node])

    def report(self, state: str | None = None) -> Report:
        """Every alternative in one table, for one starting state or for all."""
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
    """Ask the question of Section 5.2 of any network. Only nodes that change are solved again.

    >>> from flexlib import paper
    >>> round(compare(paper.many_period_model()).saving("1")["2"], 4)
    -0.204
    """
    given = solve(model, step=step, progress=progress)
    stocks, periods = model._stocks(inventory), model._periods(periods_left)

    @cache
    def node_cost(node: str, sources: tuple[Sequence[str], ...]) -> Array:
        """On the given solution's lattice, so that the two differ by the network alone."""
        alone = solve(_alone(model, node, sources), step=given.steps[node])
        return np.array([alone.cost(state, stocks[node], periods) for state in model.states])

    def change(node: str, sources: tuple[Sequence[str], ...]) -> Array:
        before = node_cost(node, as_given[node])
        difference = node_cost(node, sources) - before
        noise = (1e-10 if given.exact else 2e-6) * before
        return np.where(np.abs(difference) <= noise, 0, difference)

    def by_state(costs: Array) -> dict[str, float]:
        return dict(zip(model.states, np.maximum(costs, 0).tolist(), strict=True))

    as_given = {n: tuple(state.sources[n] for state in model.states.values()) for n in model.nodes}
    total = np.array([given.cost(state, stocks, periods) for state in model.states])
    fixed = dict.fromkeys(model.states, total - given._switching[periods])
    without = {}
    for node in progress(model.nodes):
        for name, state in model.states.items():
            fixed[name] = fixed[name] + change(node, (state.sources[node],) * len(model.states))
        for supplier in dict.fromkeys(name for names in as_given[node] for name in names):
            rest = tuple(tuple(n for n in names if n != supplier) for names in as_given[node])
            without[supplier, node] = by_state(total + change(node, rest))
    return Comparison(by_state(total), {k: by_state(v) for k, v in fixed.items()}, without)


def _alone(model: Model, node: str, sources: Sequence[Sequence[str]]) -> Model:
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
