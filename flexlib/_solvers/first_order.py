"""Orders and thresholds from the first-order conditions (4.6) to (4.8), for a smooth cost."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import scipy

from .._model.model import Link
from .bellman import SECOND

NO_LINK = Link("", 0.0, 0.0, 0.0)


@dataclass(frozen=True)
class FirstOrder:
    """`slope` is G′, the marginal cost of stock after delivery: (h + p)F − p in the last period.

    `scale` is a typical quantity, and `tie` the surcharge that settles ties (see `best_orders`).
    """

    slope: Callable[[float], float]
    links: Sequence[Link]
    scale: float
    tie: float

    def marginal(self, k: int, y: float, own: float, other: float) -> float:
        """∂J/∂s_k, as in (4.7): c + q · [(1 − q′) G′(y + s) + q′ G′(y + s + s′)]."""
        link, rival = self.links[k], self._rival(k)
        alone = self.slope(y + own)
        together = self.slope(y + own + other) if other else alone
        return link.cost + link.reliability * (alone + rival.reliability * (together - alone))

    def orders(self, y: float) -> list[float]:
        """With the second order always a best response, the cost is convex in the first alone."""
        if len(self.links) < 2:
            return [self._respond(0, y, lambda _: 0) for _ in self.links]

        def second(first: float) -> float:
            return self._respond(1, y, lambda _: first)

        first = self._respond(0, y, second)
        return [first, second(first)]

    def threshold(self, k: int) -> float | None:
        """The stock at which a first unit from link k stops paying; None if it never pays."""
        rival = self._rival(k)
        level = None if rival is NO_LINK else self._root(lambda x: self._pays(1 - k, x, 0, 0))

        def first_unit(y: float) -> float:
            other = 0.0 if level is None else min(max(level - y, 0), rival.limit)
            if level is not None and 0 < other < rival.limit:
                # The rival orders up to `level`, where G′ = −c/q: no need to subtract and add y.
                link, relieved = self.links[k], self.slope(level)
                mixed = (1 - rival.reliability) * self.slope(y) + rival.reliability * relieved
                return link.cost + self.tie * SECOND**k + link.reliability * mixed
            return self._pays(k, y, 0, other)

        return self._root(first_unit) if self.links[k].limit else None

    def _rival(self, k: int) -> Link:
        return self.links[1 - k] if len(self.links) == 2 else NO_LINK

    def _pays(self, k: int, y: float, own: float, other: float) -> float:
        return self.marginal(k, y, own, other) + self.tie * SECOND**k

    def _respond(self, k: int, y: float, other: Callable[[float], float]) -> float:
        root = self._root(lambda s: self._pays(k, y, s, other(s)), 0, self.links[k].limit)
        return root or 0.0

    def _root(
        self, rising: Callable[[float], float], low: float = -math.inf, high: float = math.inf
    ) -> float | None:
        """Where a rising function turns positive: `high` if it never does, None if it always is."""
        a, width = 0.0, self.scale
        while rising(a) >= 0:
            if a <= low or width > 1e9 * self.scale:
                return None
            a, width = -width, 4 * width
        b = min(self.scale, high)
        while rising(b) < 0:
            if b >= high:
                return high
            a, b = b, min(4 * b, high)
        return float(scipy.optimize.brentq(rising, a, b, xtol=1e-14 * self.scale, maxiter=500))
