"""Section 4.1: what one period costs at one node, for given orders."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

from ..._distributions.kinds import Continuous, Discrete
from ..._model.site import Link
from ..._model.solvable import ROUNDING

# A link is a supplier as one node sees it: its cost c, its reliability q and its largest order.
NO_LINK = Link("", cost=0.0, reliability=0.0, limit=0.0)


def rival(links: Sequence[Link], k: int) -> Link:
    """The supplier other than k. A single supplier's rival is one who never delivers."""
    return links[1 - k] if len(links) == 2 else NO_LINK


@dataclass(frozen=True)
class Newsvendor:
    """A node with holding cost h, penalty p, and none, one or two suppliers who may fail."""

    h: float
    p: float
    demand: Discrete | Continuous
    links: Sequence[Link]

    def L(self, x: float) -> float:
        """E[g] of (4.1): the expected holding and penalty cost, from a stock x after delivery."""
        leftover = self.demand.leftover(x)  # E(x − D)⁺
        shortage = max(leftover + self.demand.mean - x, 0)  # E(D − x)⁺
        return self.h * leftover + self.p * shortage

    def slope(self, x: float) -> float:
        """L′(x) = (h + p)·F(x) − p."""
        return (self.h + self.p) * float(self.demand.cdf(x)) - self.p

    def J(self, y: float, s: Sequence[float]) -> float:
        """(4.1): c·s + E[L(y + R·s)], where R_k is 1 if supplier k delivers and 0 if not."""
        suppliers = range(len(self.links))
        q = [link.reliability for link in self.links]
        total = sum((self.links[k].cost * s[k] for k in suppliers), 0.0)
        for R in itertools.product((1, 0), repeat=len(self.links)):
            chance = math.prod(q[k] if R[k] else 1 - q[k] for k in suppliers)
            delivered = sum(R[k] * s[k] for k in suppliers)
            total += chance * self.L(y + delivered)
        return total

    def printed_fractile(self, k: int) -> float | None:
        """The argument of F⁻¹ in (4.4) or (4.5), or for a single supplier in (4.3).

        It is None where the formula divides by zero. Rounding error must not move it off 0 or 1,
        where F⁻¹ would then have a value.
        """
        h, p = self.h, self.p
        own, other = self.links[k], rival(self.links, k)
        alone = own.reliability * (1 - other.reliability)  # the chance that only k delivers
        if not alone * (h + p):
            return None
        rivals_cost = own.reliability * other.cost
        if math.isclose(own.cost, rivals_cost + alone * p, rel_tol=ROUNDING):
            return 0.0
        if math.isclose(own.cost + alone * h, rivals_cost, rel_tol=ROUNDING):
            return 1.0
        gain = p * own.reliability - own.cost
        other_gain = p * other.reliability - other.cost
        return (gain - own.reliability * other_gain) / (alone * (h + p))
