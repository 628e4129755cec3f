"""The model of Sato and Takezawa (2018), with a solver for one period and one for many.

A demand node with stock y orders s from a supplier, at a unit cost c. The order is paid for, and
arrives (R = 1) with chance q or not at all (R = 0). Then demand D comes. Each unit left costs h,
and each unit short costs p and is backlogged. Copy this file anywhere, run it, and change it.
It needs Python 3.9 or later, and no package. Section and equation numbers are those of the paper:
https://doi.org/10.15807/jorsj.61.217
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import product
from math import comb, inf, isclose, isfinite, prod
from statistics import NormalDist

__all__ = ["DemandNode", "Network", "Newsvendor", "Supplier", "table_1"]
_Orders = Sequence[float]  # s: one order for each of a node's suppliers
_Function = Callable[[float], float]


@dataclass(frozen=True)
class Supplier:
    """A supply node of Section 3. Suppliers fail independently."""

    cost: float  #: c
    reliability: float  #: q

    def __post_init__(self) -> None:
        _require(0 <= self.cost < inf, "cost must be 0 or more")
        _require(0 <= self.reliability <= 1, "reliability must be from 0 to 1")


def _expected_cost(suppliers: Sequence[Supplier], y: float, s: _Orders, G: _Function) -> float:
    """c·s + E[G(y + R·s)], the form of (4.1) and (5.1). G(x) is the cost after delivery."""
    total = sum(suppliers[k].cost * s[k] for k in range(len(s)))
    q = [supplier.reliability for supplier in suppliers]
    for R in product((1, 0), repeat=len(s)):
        chance = prod(q[k] if R[k] else 1 - q[k] for k in range(len(s)))
        x = y + sum(R[k] * s[k] for k in range(len(s)))
        total += chance * G(x)
    return total


@dataclass(frozen=True)
class Newsvendor:
    """Section 4: one node for one period. For a single supplier, give the other q = 0."""

    holding: float  #: h
    penalty: float  #: p
    suppliers: tuple[Supplier, Supplier]  #: numbered k = 0 and 1
    demand: NormalDist  #: D, with distribution function F

    def __post_init__(self) -> None:
        _require(0 < self.holding < inf and 0 <= self.penalty < inf, "need h > 0 and p ≥ 0")
        is_normal = isinstance(self.demand, NormalDist)
        _require(is_normal, "demand must be a NormalDist(mean, sigma); flexlib.OnePeriod takes any")
        _require(isfinite(self.demand.mean) and 0 < self.demand.stdev < inf, "need sigma > 0")
        _check_suppliers(self.suppliers)
        _require(len(self.suppliers) == 2, "need two suppliers")

    def cost(self, y: float, s: _Orders) -> float:
        """J of (4.1), from stock y with orders s."""
        _require(isfinite(y), "the stock y must be finite")
        _require(len(s) == 2 and min(s) >= 0, "need two orders of 0 or more")
        h, p, D = self.holding, self.penalty, self.demand

        def G(x: float) -> float:
            left = (x - D.mean) * D.cdf(x) + D.variance * D.pdf(x)  # E(x − D)⁺, as D is normal
            short = left - (x - D.mean)  # E(D − x)⁺
            return h * left + p * short

        return _expected_cost(self.suppliers, y, s, G)

    def gradient(self, y: float, s: _Orders, k: int) -> float:
        """Θ = ∂J/∂s[k], of (4.7) and (4.8): what one more unit from supplier k adds to the cost."""
        own, other = self.suppliers[k], self.suppliers[1 - k]
        h, p, F = self.holding, self.penalty, self.demand.cdf
        c, q = own.cost, own.reliability
        covered = other.reliability * F(y + s[0] + s[1]) + (1 - other.reliability) * F(y + s[k])
        return c - p * q + (h + p) * q * covered

    def orders(self, y: float) -> tuple[float, float]:
        """Theorem 4.1. J is convex: bisect for Θ = 0 in one order, with the other at its best."""
        _require(isfinite(y), "the stock y must be finite")
        most = max(self.demand.mean + 9 * self.demand.stdev - y, 0)  # from here F = 1, so Θ ≥ 0
        top = [0.0 if self._fractile(k) == 0 else most for k in (0, 1)]  # nothing, at break-even

        def best_second(first: float) -> float:
            return _bisect(lambda s: self.gradient(y, (first, s), k=1), 0.0, top[1])

        first = _bisect(lambda s: self.gradient(y, (s, best_second(s)), k=0), 0.0, top[0])
        return first, best_second(first)

    def threshold(self, k: int, printed: bool = False) -> float | None:
        """The stock at which supplier k stops getting orders; None if there is no such stock.

        The `printed` (4.4) and (4.5) assume that the other supplier is still in use. But the main
        supplier, with the lower c/q, is alone by then, and stops at its base-stock level (4.3).
        """
        fractile = self._fractile(k, printed)
        return self.demand.inv_cdf(fractile) if 0 < fractile < 1 else None

    def _fractile(self, k: int, printed: bool = False) -> float:
        """The critical fractile: the argument of F⁻¹ in (4.3), (4.4) or (4.5)."""
        own, other = self.suppliers[k], self.suppliers[1 - k]
        h, p, c, q = self.holding, self.penalty, own.cost, own.reliability
        has_lower_index = c * other.reliability < other.cost * q * (1 - 1e-12)  # c/q, even if q = 0
        is_first_twin = k == 0 and isclose(c, other.cost) and isclose(q, other.reliability)
        if (has_lower_index or is_first_twin) and not printed:
            other = Supplier(cost=0, reliability=0)  # which turns (4.4) into (4.3)
        alone = q * (1 - other.reliability)  # the chance that only supplier k delivers
        if isclose(c, q * other.cost + alone * p, rel_tol=1e-12):
            return 0  # at break-even, where rounding error must not leave a tiny gain
        if alone == 0 or isclose(c + alone * h, q * other.cost, rel_tol=1e-12):
            return 1  # F⁻¹ has no value here either
        gain = p * q - c - q * (p * other.reliability - other.cost)
        return gain / (alone * (h + p))


@dataclass(frozen=True)
class DemandNode:
    """A demand node of Section 5, whose suppliers and demand depend on the state."""

    holding: float  #: h
    penalty: float  #: p
    suppliers: Mapping[int, Sequence[Supplier]]  #: by state i: this node's column of C(i)
    demand: Mapping[int, Mapping[int, float]]  #: by state i: the chance of each value of D(i)
    inventory: int = 0  #: y at the start


@dataclass(frozen=True)
class Network:
    """Section 5: the demand nodes, and the Markov chain of the state.

    Only whole orders are tried. With one or two suppliers at a node, as in the paper, no others
    do better. With three or more, fractional orders may cost less than what is found here.

    Turn to `flexlib.solve` once the periods times the largest demand pass about 30.
    """

    nodes: Sequence[DemandNode]  #: numbered n = 0, 1, ...
    transitions: Mapping[int, Mapping[int, float]]  #: P[i][j], the chance that j follows i
    switching_cost: float = 0  #: h_N, paid on each change of state; 0 for a fixed network
    max_order: float = inf  #: the largest whole order; the paper has no limit

    def __post_init__(self) -> None:
        _require(0 <= self.switching_cost < inf and self.max_order >= 0, "need h_N, max_order ≥ 0")
        _require(isinstance(self.nodes, Collection), "nodes must be a list, as in [D1]")
        is_dict = isinstance(self.transitions, Mapping)
        _require(is_dict, "P must be a dict of rows, as in {1: {1: 0.8, 2: 0.2}, 2: {1: 0, 2: 1}}")
        states = self.transitions.keys()
        for row in self.transitions.values():
            _check_chances(row)
            _require(row.keys() == states, "each row of P needs every state")
        for node in self.nodes:
            _require(0 <= node.holding < inf and 0 <= node.penalty < inf, "need h ≥ 0 and p ≥ 0")
            _require(node.inventory % 1 == 0, "the inventory must be whole")
            for table in node.suppliers, node.demand:
                is_by_state = isinstance(table, Mapping) and table.keys() == states
                _require(is_by_state, "suppliers and demand each need a dict with every state")
            for i in states:
                _check_suppliers(node.suppliers[i])
                _check_chances(node.demand[i])

    def cost(self, periods_left: int, state: int) -> float:
        """The least expected cost with whole orders. The nodes are separate, so their costs add."""
        return sum(self._best(node, periods_left, state)[0] for node in self.nodes)

    def orders(self, periods_left: int, state: int) -> list[tuple[int, ...]]:
        """Theorem 5.1: for each node, a best whole order now from each supplier in this state."""
        _require(periods_left != 0, "an order needs at least one period")
        return [self._best(node, periods_left, state)[1] for node in self.nodes]

    def _best(self, node: DemandNode, periods: int, state: int) -> tuple[float, tuple[int, ...]]:
        """One node's least cost and best whole orders, by dynamic programming."""
        P = self.transitions
        _require(periods in range(100) and state in P, "need 0 to 99 periods and a state of P")
        largest_demand = max(max(D) for D in node.demand.values())

        def possible_orders(t: int, i: int, y: float) -> Iterable[tuple[int, ...]]:
            useful = max(t * largest_demand - y, 0)  # more than this could never be sold
            most = int(min(useful, self.max_order))
            return product(range(most + 1), repeat=len(node.suppliers[i]))

        def v(t: int, i: int, y: float, s: _Orders) -> float:
            """(5.1): the cost of the orders s with t periods left, in state i, from stock y."""
            switching = self.switching_cost * (1 - P[i][i]) / len(self.nodes)  # this node's share
            return switching + _expected_cost(node.suppliers[i], y, s, partial(G, t, i))

        @cache
        def V(t: int, i: int, y: float) -> float:
            """The value function, by the Bellman equation."""
            if t == 0:
                return 0
            return min(v(t, i, y, s) for s in possible_orders(t, i, y))

        @cache
        def G(t: int, i: int, x: float) -> float:
            """From stock x after delivery: g of (4.1) for this period, and (5.2) for the rest."""
            total = 0.0
            for d, chance in node.demand[i].items():
                now = node.holding * max(x - d, 0) + node.penalty * max(d - x, 0)
                total += chance * now
                for j in P[i]:
                    total += chance * P[i][j] * V(t - 1, j, x - d)
            return total

        if periods == 0:
            return 0, ()
        start = periods, state, node.inventory
        return min((v(*start, s), s) for s in possible_orders(*start))


def table_1(*, switching: bool = True, q1: float = 0.95, p11: float = 0.8) -> Network:
    """Section 5.2. Without `switching`, the network of state 1 stays in both states."""
    S1, S2, S3 = Supplier(2, q1), Supplier(3, 0.95), Supplier(2, 0.9)
    B = {n: {d: comb(n, d) / 2**n for d in range(n + 1)} for n in (1, 2, 3)}  # B(n, 0.5)
    D1 = DemandNode(2, 10, {1: [S1], 2: [S1, S2] if switching else [S1]}, {1: B[1], 2: B[3]})
    D2 = DemandNode(5, 15, {1: [S2, S3], 2: [S3] if switching else [S2, S3]}, {1: B[2], 2: B[2]})
    return Network([D1, D2], transitions={1: {1: p11, 2: 1 - p11}, 2: {1: 0.3, 2: 0.7}})


def _bisect(slope: _Function, low: float, high: float) -> float:
    """Where a rising slope reaches zero; `low` if it is never negative."""
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if slope(middle) < 0 else (low, middle)
    return low


def _check_suppliers(suppliers: Sequence[Supplier]) -> None:
    is_list = isinstance(suppliers, Collection) and all(hasattr(k, "cost") for k in suppliers)
    _require(is_list, "suppliers must come in a list, even one alone: [Supplier(2, 0.9)]")


def _check_chances(chances: Mapping[int, float]) -> None:
    """A state's demand, or a row of P."""
    _require(isinstance(chances, Mapping), "need a dict {value: chance}; or use flexlib.solve")
    total = sum(chances.values())
    _require(isclose(total, 1), f"chances must sum to 1, but these sum to {total:.12g}")
    for value, chance in chances.items():
        _require(value >= 0 and chance >= 0, "a value or chance is negative")
        _require(value % 1 == 0, "values must be whole")


def _require(condition: bool, message: str) -> None:
    if not condition:
        raise ValueError(message)


def _show(stock: float | None) -> str:
    return "none" if stock is None else f"{stock:.3f}"


if __name__ == "__main__":
    for sigma in 4, 5.5:  # the paper states 4, but its orders <8.204, 6.718> are those of 5.5
        node = Newsvendor(5, 15, (Supplier(3, 0.95), Supplier(2.5, 0.9)), NormalDist(13, sigma))
        s2, s3 = node.orders(y=0)
        print(f"Section 4.3, sigma = {sigma}: orders <{s2:.3f}, {s3:.3f}>")
        for k in 0, 1:
            true, printed = node.threshold(k), node.threshold(k, printed=True)
            print(f"  S{k + 2}: threshold {_show(true)} (by the printed formula, {_show(printed)})")
    for state in 1, 2:
        print(f"Section 5.2, from state {state}")
        for name, firm in ("switching", table_1()), ("fixed", table_1(switching=False)):
            print(f"  {name}: cost {firm.cost(3, state):.4f}, orders {firm.orders(3, state)}")
