"""Section 5: the optimal policy of a whole network, put together from its nodes."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base import checks as check
from .._base.arrays import Array
from .._base.checks import InputError
from .._base.report import Report, Reported
from .._model.demand import Continuous
from .._model.model import Model
from .first_order import FirstOrder
from .induction import Budget, Induction
from .lattice import default_step, tidy
from .one_period import OnePeriod

Inventory = float | Mapping[str, float] | None
Step = float | Mapping[str, float] | None
Progress = Callable[[Iterable[Any]], Iterable[Any]]


def solve(model: Model, *, step: Step = None, progress: Progress = iter) -> "Solution":
    """Solve (5.1) by backward induction, one node at a time.

        V_t(i, y) = Σ_l V_t^l(i, y_l) + expected switching cost(t, i)

    `step` is the spacing of the stock lattice, for all nodes or by node. By default the answer is
    exact for whole-valued demand, and within 1e-4 (relative) otherwise. `progress` wraps the
    loop over nodes: pass `tqdm`, for example.

    >>> from flexlib import paper
    >>> round(solve(paper.many_period_model()).cost("1"), 4)
    33.2885
    """
    if not isinstance(model, Model):
        raise InputError(f"model: must be a flexlib.Model, not {type(model).__name__}")
    if step is not None and not isinstance(step, Mapping):
        step = dict.fromkeys(model.nodes, check.number(step, "step", 1e-12))
    given = check.keyed(step or {}, model.nodes, "node", "step")
    steps = {name: check.number(size, f"step.{name}", 1e-12) for name, size in given.items()}
    budget = Budget()
    nodes = {
        name: Induction(site, steps.get(name) or default_step(site), budget)
        for name, site in model._sites.items()
    }
    for name in progress(nodes):
        nodes[name].cover(model.nodes[name].inventory, model.nodes[name].inventory)
    return Solution(model, nodes)


@dataclass(frozen=True, repr=False)
class Curve(Reported):
    """One node's expected cost, without switching, and its orders, over a range of stock."""

    inventory: Array
    cost: Array
    orders: dict[str, Array]

    def _report(self) -> Report:
        rows = list(zip(self.inventory, self.cost, *self.orders.values(), strict=True))
        header = "stock", "expected cost", *(f"order from {name}" for name in self.orders)
        if len(rows) > 25:
            rows[10:-10] = [("...",) * len(header)]
        return Report(header, rows)


class Solution(Reported):
    """The result of `solve`: cost, orders and thresholds for any state, stock and periods left.

    `state` may be left out when there is only one. `inventory` is one number for every node, or
    a mapping for some of them; the rest keep their starting stock. `periods_left` defaults to
    the horizon. A stock outside the solved range makes the node solve again on a wider one.
    """

    def __init__(self, model: Model, nodes: dict[str, Induction]) -> None:
        self.model, self._nodes = model, nodes
        self._position = {name: i for i, name in enumerate(model.states)}
        self._switching = np.zeros((model.horizon + 1, len(model.states)))
        if model.switching_cost:
            for t, P in enumerate(model._transitions):
                now = model.switching_cost * (1 - P.diagonal())
                self._switching[t + 1] = now + model.discount * P @ self._switching[t]

    @property
    def steps(self) -> dict[str, float]:
        """The spacing of each node's lattice."""
        return {name: node.step for name, node in self._nodes.items()}

    @property
    def exact(self) -> bool:
        """Whether every demand and order limit lies on its lattice, so that only rounding errs."""
        return all(node.exact for node in self._nodes.values())

    def cost(
        self, state: str | None = None, inventory: Inventory = None, periods_left: int | None = None
    ) -> float:
        """V_t(i, y): the least expected total cost, switching included."""
        t, i = self._when(state, periods_left)
        stocks = self.model._stocks(inventory).items()
        return float(sum(self._node_cost(n, t, i, y) for n, y in stocks) + self._switching[t, i])

    def orders(
        self, state: str | None = None, inventory: Inventory = None, periods_left: int | None = None
    ) -> dict[str, dict[str, float]]:
        """The optimal orders, by node and supplier. Of equally good ones, the smallest."""
        t, i = self._when(state, periods_left)
        return {n: self._node_orders(n, t, i, y) for n, y in self.model._stocks(inventory).items()}

    def thresholds(
        self, state: str | None = None, periods_left: int | None = None
    ) -> dict[str, dict[str, float | None]]:
        """The lowest stock from which on a supplier gets no order; None if it never gets one."""
        t, i = self._when(state, periods_left)
        return {name: self._node_thresholds(name, t, i) for name in self._nodes}

    def curve(
        self,
        inventory: ArrayLike,
        node: str | None = None,
        state: str | None = None,
        periods_left: int | None = None,
    ) -> Curve:
        """One node's cost and orders at many stock levels, read straight off the lattice."""
        t, i = self._when(state, periods_left)
        name, stock = check.choose(node, self._nodes, "node"), _levels(inventory)
        orders = self.policy(state, {name: stock}, t)[name]
        return Curve(stock, self._nodes[name].costs(t, i, stock), orders)

    def policy(
        self, state: str | None, inventory: Mapping[str, ArrayLike], periods_left: int
    ) -> dict[str, dict[str, Array]]:
        """The lattice's orders for arrays of stock by node, in the form that `simulate` takes."""
        t, i = self._when(state, periods_left)
        result = {}
        for name, stock in check.keyed(inventory, self._nodes, "node", "inventory").items():
            orders = self._nodes[name].orders(t, i, _levels(stock))
            result[name] = dict(zip(self._suppliers(name, i), orders, strict=True))
        return result

    def report(
        self, state: str | None = None, inventory: Inventory = None, periods_left: int | None = None
    ) -> Report:
        """Cost, orders and thresholds in one table, for one starting state or for all."""
        t, stocks = self.model._periods(periods_left), self.model._stocks(inventory)
        rows: list[tuple[Any, ...]] = []
        for name in self.model.states if state is None else [state]:
            start: tuple[Any, ...] = name, self.cost(name, stocks, t)
            thresholds = self.thresholds(name, t)
            for node, orders in self.orders(name, stocks, t).items():
                levels = {k: "never used" if x is None else x for k, x in thresholds[node].items()}
                lines = [(k, size, levels[k]) for k, size in orders.items()]
                for line in lines or [("(none)", 0.0, "")]:
                    rows.append((*start, node, stocks[node], *line))
                    start = "", None
        header = "state", "expected cost", "node", "stock", "supplier", "order now", "threshold"
        return Report(header, rows, f"Optimal policy with {t} period{'s' * (t > 1)} left")

    def _report(self) -> Report:
        return self.report()

    def _when(self, state: str | None, periods_left: int | None) -> tuple[int, int]:
        name = check.choose(state, self._position, "state")
        return self.model._periods(periods_left), self._position[name]

    def _suppliers(self, name: str, i: int) -> list[str]:
        return [link.supplier for link in self._nodes[name].links[i]]

    def _node_cost(self, name: str, t: int, i: int, y: float) -> float:
        if last := self._last_period(name, t, i):
            return last.cost(inventory=y)
        return float(self._nodes[name].costs(t, i, np.array([y]))[0])

    def _node_orders(self, name: str, t: int, i: int, y: float) -> dict[str, float]:
        if last := self._last_period(name, t, i):
            return last.orders(y)
        sizes = [tidy(size[0]) for size in self._nodes[name].orders(t, i, np.array([y]))]
        if smooth := self._between_points(name, t, i):
            sizes = smooth.orders(y)
        return dict(zip(self._suppliers(name, i), sizes, strict=True))

    def _node_thresholds(self, name: str, t: int, i: int) -> dict[str, float | None]:
        if last := self._last_period(name, t, i):
            return last.thresholds()
        suppliers = self._suppliers(name, i)
        levels = [self._nodes[name].threshold(t, i, k) for k in range(len(suppliers))]
        if smooth := self._between_points(name, t, i):
            levels = [smooth.threshold(k) for k in range(len(suppliers))]
        return dict(zip(suppliers, levels, strict=True))

    def _last_period(self, name: str, t: int, i: int) -> OnePeriod | None:
        """The last period needs no lattice, so an approximate one is not used for it."""
        if t > 1 or self._nodes[name].exact:
            return None
        return OnePeriod(self.model, name, list(self._position)[i])

    def _between_points(self, name: str, t: int, i: int) -> FirstOrder | None:
        """With continuous demand G′ is continuous: interpolating it sharpens the lattice's answer.

        Ask the lattice first, which makes its range cover that answer.
        """
        node = self._nodes[name]
        demand = node.site.demands[i]
        if not isinstance(demand, Continuous):
            return None
        slopes = np.maximum.accumulate(np.diff(node.G[t - 1, i])) / node.step
        middles = (np.arange(node.first, node.last) + 0.5) * node.step
        return FirstOrder(
            lambda x: float(np.interp(x, middles, slopes)),
            node.site.links[i],
            demand.mean + demand.sd,
            node.tie / node.step,
        )


def _levels(inventory: ArrayLike) -> Array:
    stock = np.atleast_1d(inventory)
    if stock.dtype.kind not in "iuf" or stock.ndim > 1 or not stock.size:
        raise InputError("inventory: must be a list of one or more numbers")
    if not np.isfinite(stock).all():
        raise InputError("inventory: must be finite")
    return stock.astype(float, copy=False)
