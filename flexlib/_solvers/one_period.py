"""Section 4: one node, one state, one period."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from .._base import checks as check
from .._base.report import Report, Reported
from .._model.demand import Continuous
from .._model.model import Model
from .first_order import NO_LINK, FirstOrder
from .induction import MAX_POINTS, Budget, Induction
from .lattice import exact_step, tidy


class OnePeriod(Reported):
    """The single-period problem of one node in one state. The paper's J sums these over nodes.

    `node` and `state` may be left out when the model has only one. Results go by supplier, and
    `inventory` defaults to the node's starting stock.

    >>> from flexlib import paper
    >>> orders = OnePeriod(paper.one_period_model(sigma=5.5)).orders()
    >>> [round(order, 3) for order in orders.values()]
    [8.204, 6.718]
    """

    def __init__(self, model: Model, node: str | None = None, state: str | None = None) -> None:
        site = model._sites[check.choose(node, model.nodes, "node")]
        i = list(model.states).index(check.choose(state, model.states, "state"))
        self._node, self._links, self._demand = site.node, site.links[i], site.demands[i]
        self._names = [link.supplier for link in self._links]
        self._site = replace(
            site, links=(self._links,), demands=(self._demand,), transitions=np.ones((1, 1, 1))
        )

    def cost(
        self, orders: Mapping[str, float] | None = None, inventory: float | None = None
    ) -> float:
        """J of (4.1) for these orders; V₁ of (4.2) when they are left out."""
        y = self._stock(inventory)
        sizes = self._sizes(self.orders(y) if orders is None else orders)
        h, p, total = self._node.holding, self._node.penalty, 0.0
        outcomes = [
            [(link.reliability, size), (1 - link.reliability, 0.0)]
            for link, size in zip(self._links, sizes, strict=True)
        ]
        for outcome in itertools.product(*outcomes):
            x = y + sum(delivered for _, delivered in outcome)
            loss = (h + p) * self._demand.leftover(x) + p * (self._demand.mean - x)
            total += math.prod(chance for chance, _ in outcome) * max(loss, 0)
        return total + sum(link.cost * s for link, s in zip(self._links, sizes, strict=True))

    def gradient(
        self, orders: Mapping[str, float], inventory: float | None = None
    ) -> dict[str, float]:
        """∂J/∂s of (4.6) to (4.8). At a kink, it is the derivative from the right."""
        y, sizes = self._stock(inventory), [*self._sizes(orders), 0.0]
        exact = FirstOrder(lambda x: self._slope(self._demand.cdf(x)), self._links, 1, 0)
        return {n: exact.marginal(k, y, sizes[k], sizes[1 - k]) for k, n in enumerate(self._names)}

    def index(self) -> dict[str, float]:
        """The risk-adjusted ordering cost index c/q. The lowest marks the main supplier."""
        return {name: c / q if q else math.inf for name, c, q, _ in self._links}

    def orders(self, inventory: float | None = None) -> dict[str, float]:
        """The optimal orders. Of equally good ones, the smallest."""
        y = self._stock(inventory)
        if self._lattice:
            sizes = [tidy(size[0]) for size in self._lattice.orders(1, 0, np.array([y]))]
        else:
            sizes = self._conditions.orders(y)
        return dict(zip(self._names, sizes, strict=True))

    def thresholds(self) -> dict[str, float | None]:
        """The lowest stock from which on a supplier gets no order; None if it never gets one."""
        lattice = self._lattice
        return {
            name: lattice.threshold(1, 0, k) if lattice else self._conditions.threshold(k)
            for k, name in enumerate(self._names)
        }

    def printed_fractiles(self) -> dict[str, float | None]:
        """The argument of F⁻¹ in (4.3), (4.4) or (4.5), as printed; None if it divides by zero."""
        h, p = self._node.holding, self._node.penalty
        fractiles: dict[str, float | None] = {}
        for k, (name, c, q, _) in enumerate(self._links):
            _, c_other, q_other, _ = [*self._links, NO_LINK][1 - k]
            divisor = q * (1 - q_other) * (h + p)
            gain = p * q - c - q * (p * q_other - c_other)
            fractiles[name] = gain / divisor if divisor else None
        return fractiles

    def printed_thresholds(self) -> dict[str, float | None]:
        """(4.3) to (4.5) as printed, for comparison; None where they give no finite number."""
        levels = {
            name: float(self._demand.quantile(u)) if u is not None and 0 < u <= 1 else math.nan
            for name, u in self.printed_fractiles().items()
        }
        return {name: level if math.isfinite(level) else None for name, level in levels.items()}

    def _report(self) -> Report:
        index, orders = self.index(), self.orders()
        true, printed = self.thresholds(), self.printed_thresholds()
        rows = [
            (n, c, q, index[n], orders[n], "never used" if true[n] is None else true[n], printed[n])
            for n, c, q, _ in self._links
        ]
        header = "supplier", "cost", "reliability", "index", "order", "threshold", "printed formula"
        title = f"One period at {self._site.name} from stock {self._node.inventory:g}"
        return Report(header, rows, f"{title}: expected cost {self.cost(orders):.4f}")

    def _stock(self, inventory: float | None) -> float:
        return self._node.inventory if inventory is None else check.number(inventory, "inventory")

    def _sizes(self, orders: Mapping[str, float]) -> list[float]:
        check.keyed(orders, self._names, "supplier", "orders")
        return [check.number(orders.get(n, 0), f"orders.{n}", 0, top) for n, *_, top in self._links]

    def _slope(self, below: float) -> float:
        return (self._node.holding + self._node.penalty) * float(below) - self._node.penalty

    @cached_property
    def _lattice(self) -> Induction | None:
        """The exact lattice, for discrete demand that has one of a usable size."""
        step = exact_step(self._site)
        if step and 8 * self._demand.top + abs(self._node.inventory) < MAX_POINTS * step:
            return Induction(self._site, step, Budget())
        return None

    @cached_property
    def _conditions(self) -> FirstOrder:
        demand = self._demand
        scale = demand.mean + demand.sd or 1.0
        tie = 1e-11 * self._site.cost_scale
        if isinstance(demand, Continuous):
            return FirstOrder(lambda x: self._slope(demand.cdf(x)), self._links, scale, tie)
        # Discrete demand with no lattice: each jump of F becomes a very steep ramp.
        values, chances, _ = demand.atoms(100 * demand.top)
        ramp = min(1e-9 * scale, np.diff(values).min(initial=math.inf) / 2)
        corners = np.column_stack((values - ramp, values)).ravel()
        heights = np.concatenate(([0], np.repeat(np.cumsum(chances), 2)[:-1]))
        return FirstOrder(
            lambda x: self._slope(np.interp(x, corners, heights)), self._links, scale, tie
        )
