"""Backward induction for one node, on a range of stock that widens until it is wide enough."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from .._base.arrays import Array
from .._base.checks import InputError
from .._model.model import Link, Site
from .bellman import SECOND, Levels, best_orders, expected_cost
from .lattice import Kernel, exact_step, snap, tabulate, tidy

MAX_POINTS = 4_000_000  # stock levels for one node
MAX_CELLS = 200_000_000  # stock levels × states × periods, over all nodes: 8 bytes each


@dataclass
class Budget:
    """The lattice cells that the nodes of one solution hold between them."""

    cells: int = 0


class Induction:
    """The cost-to-go of one node, for any periods left, state and stock.

    Inside, stock counts lattice steps, and the lattice runs from `first` to `last`. Nothing is
    clipped to it: costs continue along straight lines beyond its ends, and `_solve` widens it
    until that makes no difference between `low` and `high`.
    """

    def __init__(self, site: Site, step: float, budget: Budget) -> None:
        self.site, self.step, self._budget = site, step, budget
        unit = exact_step(site)
        self.exact = unit is not None and float(snap(np.array(unit / step))).is_integer()
        self.links = [[self._in_steps(link) for link in links] for links in site.links]
        self.tie = 1e-9 * site.cost_scale * step

        spread = max(max(demand.top, -demand.bottom) for demand in site.demands)
        self._margin = math.ceil(min(spread / step, 1e18)) + 2
        self.first = self.last = 0
        self.low, self.high = math.inf, -math.inf
        self.G: Array = np.zeros(0)  # (periods, states, levels), once solved
        start = site.node.inventory / step
        self._reserve(*self._range(start, start))

    def cover(self, low: float, high: float) -> None:
        """Solve, unless the stock levels from `low` to `high`, in units, are solved already."""
        low, high = low / self.step, high / self.step
        if low < self.low or high > self.high:
            self._solve(min(low, self.low, 0), max(high, 0))

    def costs(self, t: int, i: int, stock: Array) -> Array:
        """V_t(i, y) at each stock, without the switching cost."""
        self.cover(stock.min(), stock.max())
        V = expected_cost(self.G[t - 1, i], self.links[i], self._orders(t, i))
        return np.maximum(self._read([V], stock)[0], 0)

    def orders(self, t: int, i: int, stock: Array) -> list[Array]:
        """Each link's order at each stock."""
        self.cover(stock.min(), stock.max())
        read = zip(self._read(self._orders(t, i), stock), self.site.links[i], strict=True)
        return [np.minimum(steps * self.step, link.limit) for steps, link in read]

    def threshold(self, t: int, i: int, k: int) -> float | None:
        """The lowest stock from which on link k gets no order; None if it never gets one."""
        self.cover(0, 0)
        _, c, q, limit = self.links[i][k]
        other = self.links[i][1 - k] if len(self.links[i]) == 2 else None
        free = other is not None and other.limit == math.inf
        steepest = gain = self._left[t - 1, i]
        if other and free and other.reliability:  # its deliveries take away most of the gain
            relieved = max(
                steepest, -(other.cost + self.tie * SECOND ** (1 - k)) / other.reliability
            )
            gain += other.reliability * (relieved - steepest)
        if limit == 0 or c + self.tie * SECOND**k + q * gain >= 0:
            return None
        while True:
            used = np.flatnonzero(self._orders(t, i)[k])
            if len(used) and self.first + used[-1] >= self.low:
                return tidy((self.first + used[-1] + 1) * self.step)
            G = self.G[t - 1, i]
            if free and self.low == self.first and G[1] - G[0] <= steepest * (1 - 1e-9):
                return None  # deeper backlog is no dearer per unit, so nothing changes down there
            depth = self.low * self.step
            try:
                self.cover(min(2 * self.low, self.first) * self.step, 0)
            except InputError:
                raise InputError(
                    f"nodes.{self.site.name}: the threshold of {self.links[i][k].supplier} is a "
                    f"backlog of more than {-depth:g}, too deep to find; "
                    "remove any max_order that is too large ever to bind"
                ) from None

    def _orders(self, t: int, i: int) -> list[Levels]:
        return best_orders(self.G[t - 1, i], self.links[i], self.tie)

    def _read(self, tables: list[Levels], stock: Array) -> list[Array]:
        """Interpolate, which is exact on an exact lattice: V and the orders are linear there."""
        place = snap(stock / self.step) - self.first
        index = np.minimum(place.astype(np.intp), self.last - self.first - 1)
        share = place - index
        return [table[index] + share * np.diff(table)[index] for table in tables]

    def _in_steps(self, link: Link) -> Link:
        limit = link.limit / self.step
        if limit < math.inf and float(snap(np.array(limit))).is_integer():
            limit = round(limit)
        return Link(link.supplier, link.cost * self.step, link.reliability, limit)

    def _range(self, low: float, high: float) -> tuple[int, int]:
        low, high = max(min(low, 0), -1e18), min(max(high, 0), 1e18)
        first, last = math.floor(low) - self._margin, math.ceil(high) + self._margin
        return min(first, self.first), max(last, self.last)

    def _reserve(self, first: int, last: int) -> None:
        """Claim the memory for a range, or refuse before any is allocated."""
        tables = len(self.site.transitions) * len(self.links)
        cells = self._budget.cells + (last - first - self.last + self.first) * tables
        if last - first > MAX_POINTS or cells > MAX_CELLS:
            raise InputError(
                f"nodes.{self.site.name}: stock from {first * self.step:g} to {last * self.step:g} "
                f"in steps of {self.step:g} is too large a lattice (the limits are {MAX_POINTS:,} "
                f"levels for a node and {MAX_CELLS:,} levels × states × periods in all); "
                "set a larger step, count in larger units or shorten the horizon"
            )
        self._budget.cells, self.first, self.last = cells, first, last

    def _solve(self, low: float, high: float) -> None:
        self._left, self._right = self._asymptotes()
        tolerance = 1e-10 if self.exact else 1e-6
        first, last = self._range(low, high)
        if self.G.size:  # grow by half at least, so that a run of requests costs few solves
            first = min(first, self.first * 3 // 2) if low < self.low else first
            last = max(last, self.last * 3 // 2) if high > self.high else last
        while True:
            self._reserve(first, last)
            self.low, self.high = math.inf, -math.inf
            kernels = [tabulate(demand, self.step, last - first) for demand in self.site.demands]
            self.G, gap, reached = self._sweep(kernels, steepest=False)
            good = np.ones(last - first + 1, dtype=bool)
            if reached < last and gap > tolerance:
                steep, _, reached_too = self._sweep(kernels, steepest=True)
                reached = max(reached, reached_too)
                for G, bound in zip(self.G, steep, strict=True):
                    good &= (np.abs(bound - G) <= tolerance * G + 1e-14 * G.max()).all(axis=0)
            bad = first + np.flatnonzero(~good)
            bottom = bad[bad <= 0].max(initial=first - 1) + 1
            top = bad[bad >= 0].min(initial=last) - 1
            if reached >= last:
                last *= 2
            elif top < max(high, reached) and _can_rise(kernels):
                first, last = 2 * first, 2 * last
            elif top < max(high, reached) or bottom > low:
                first *= 2
            else:
                self.low, self.high = float(bottom), float(top)
                return

    def _sweep(self, kernels: list[Kernel], steepest: bool) -> tuple[Array, float, int]:
        """One pass of (5.1), from the last period to the first.

            W(u) = h·u⁺ + p·u⁻ + discount · Σ_j P_ij V_{t−1}(j, u),    G(x) = E[W(x − D)]

        Beyond the lattice W continues with its slope at the end, which is too flat, or with its
        slope at infinity, which is too steep. Returns G, the largest relative gap between those
        slopes, and the highest stock that orders reach. It stops if they reach the top.
        """
        site, y = self.site, np.arange(self.first, self.last + 1)
        loss = self.step * np.maximum(site.node.holding * y, -site.node.penalty * y)
        down = np.arange(-max(0, *(k.first + len(k.weights) - 1 for k in kernels)), 0)
        up = np.arange(1, 1 + max(0, *(-k.first for k in kernels)))
        G = np.zeros((len(site.transitions), len(kernels), len(y)))
        V = np.zeros(G.shape[1:])
        ends = np.empty((2, *G.shape[:2]))
        reached = 0
        for t, P in enumerate(site.transitions):
            W = loss + site.discount * P @ V
            ends[0, t], ends[1, t] = W[:, 1] - W[:, 0], W[:, -1] - W[:, -2]
            left, right = (self._left[t], self._right[t]) if steepest else ends[:, t]
            beyond = W[:, :1] + left[:, None] * down, W, W[:, -1:] + right[:, None] * up
            W = np.concatenate(beyond, axis=1)
            for i, links in enumerate(self.links):
                first, weights, below, above = kernels[i]
                end = len(down) - first + len(y)
                G[t, i] = self._convolve(W[i, end - len(y) - len(weights) + 1 : end], weights)
                if below or above:
                    G[t, i] += below * right[i] - above * left[i]
                orders = best_orders(G[t, i], links, self.tie)
                total = sum(orders[1:], orders[0]) if orders else 0
                if count := np.count_nonzero(total):  # orders fall as the stock rises
                    reached = max(reached, math.ceil((y + total)[:count].max()))
                    if reached >= self.last:
                        return G, math.inf, reached
                V[i] = expected_cost(G[t, i], links, orders)
        gaps = np.abs(ends - [self._left, self._right]) / (self._right - self._left + self.tie)
        return G, float(gaps[: 1 + _can_rise(kernels)].max()), reached

    def _convolve(self, W: Array, weights: Array) -> Array:
        """E[W(x − D)]. The FFT's rounding error follows the largest cost, so it needs h ≈ p."""
        h, p = self.site.node.holding, self.site.node.penalty
        if len(weights) < 300 or (self.exact and max(h, p) > 1e4 * min(h, p) > 0):
            return np.correlate(W, weights[::-1], "valid")
        size = scipy.fft.next_fast_len(len(W), real=True)
        full: Array = np.fft.irfft(np.fft.rfft(W, size) * np.fft.rfft(weights, size), size)
        return full[len(weights) - 1 : len(W)]

    def _asymptotes(self) -> tuple[Array, Array]:
        """The slopes of G at −∞ and +∞, each of shape (periods, states).

        Far up nothing is ordered. Far down limits count for nothing, and a further unit of
        backlog is ordered from neither supplier, from one, or from both.
        """
        site, plans = self.site, []
        for links in self.links:
            free = [(c, q) for _, c, q, limit in links if limit == math.inf]
            (c1, q1), (c2, q2) = [*free, (0, 0), (0, 0)][:2]
            both = (c1 + c2, (1 - q1) * (1 - q2), q1 * q2)
            plans.append([(0, 1, 0), (c1, 1 - q1, 0), (c2, 1 - q2, 0), both])
        paid, short, over = np.array(plans, dtype=float).T
        left, right = np.empty((2, len(site.transitions), len(plans)))
        owed, held = np.zeros(len(plans)), 0.0
        for t, P in enumerate(site.transitions):
            owed = site.node.penalty * self.step + site.discount * P @ owed
            held = site.node.holding * self.step + site.discount * held
            left[t], right[t] = -owed, held
            owed = (paid + short * owed + over * held).min(axis=0)
        return left, right


def _can_rise(kernels: list[Kernel]) -> bool:
    """Whether demand can be negative, and so carry stock above the top of the lattice."""
    return any(kernel.first < 0 for kernel in kernels)
