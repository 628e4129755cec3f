"""One Bellman step for one node in one state, on a lattice and without search.

G[x] is the expected cost of this period and all later ones, given stock x after delivery.
It is convex. Stock, orders and limits count lattice steps here, and costs are per step.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Array
from .._model.model import Link

Levels = NDArray[Any]  # whole, unless an order limit falls between two lattice points
SECOND = 1.25  # the tie-breaking surcharge of the second supplier, relative to the first


def best_orders(G: Array, links: Sequence[Link], tie: float) -> list[Levels]:
    """The orders that minimise (5.1) at every stock y: one array, shaped as G, for each link.

    With x₁ = y + s₁, x₂ = y + s₂ and z = y + s₁ + s₂, the part of the cost that orders move is

        [c₁x₁ + q₁(1 − q₂)G(x₁)] + [c₂x₂ + q₂(1 − q₁)G(x₂)] + q₁q₂G(z),    x₁ + x₂ − z = y.

    Raising y by one raises x₁, raises x₂ or lowers z, whichever is cheapest, so merging the three
    sorted lists of slopes gives the optimum for every y. It may break 0 ≤ s ≤ limit. But as the
    other order runs from 0 to its limit, the best x falls from one base stock to another: so
    clipping x between those two, and then s to its own bounds, gives the true optimum.

    The tiny surcharge `tie` on each cost settles ties: the smaller total order wins, and then the
    supplier listed first.
    """
    if not links:
        return []
    slope = np.maximum.accumulate(G[1:] - G[:-1])  # removes rounding noise from convexity
    y, m = np.arange(len(G)), len(slope)
    _, c1, q1, limit1 = links[0]
    c1 += tie
    if len(links) == 1:
        return [_clip(_base_stock(slope, c1, q1) - y, limit1)]
    _, c2, q2, limit2 = links[1]
    c2 += tie * SECOND

    moves = c1 + q1 * (1 - q2) * slope, c2 + q2 * (1 - q1) * slope, -q1 * q2 * slope[::-1]
    merged = np.concatenate(moves).argsort(kind="stable")[: 2 * m]
    x1 = np.add.accumulate(merged < m)[m - 1 :]
    x2 = np.add.accumulate(merged < 2 * m)[m - 1 :] - x1

    x1 = np.minimum(x1, _base_stock(slope, c1, q1))
    x2 = np.minimum(x2, _base_stock(slope, c2, q2))
    if limit2 < m:
        x1 = np.maximum(x1, _base_stock(_beside(slope, q2, limit2), c1, q1))
    if limit1 < m:
        x2 = np.maximum(x2, _base_stock(_beside(slope, q1, limit1), c2, q2))
    return [_clip(x1 - y, limit1), _clip(x2 - y, limit2)]


def expected_cost(G: Array, links: Sequence[Link], orders: Sequence[Levels]) -> Array:
    """V(y) = c·s + E[G(y + R·s)], shaped as G."""
    if not links:
        return G
    y = np.arange(len(G))
    (_, c1, q1, _), s1 = links[0], orders[0]
    if len(links) == 1:
        alone: Array = c1 * s1 + q1 * _at(G, y + s1) + (1 - q1) * G
        return alone
    (_, c2, q2, _), s2 = links[1], orders[1]
    x1 = y + s1
    delivered = q1 * q2 * _at(G, x1 + s2) + q1 * (1 - q2) * _at(G, x1)
    failed = (1 - q1) * q2 * _at(G, y + s2) + (1 - q1) * (1 - q2) * G
    return c1 * s1 + c2 * s2 + delivered + failed


def _base_stock(slope: Array, c: float, q: float) -> int:
    """The minimiser of c·x + q·G(x)."""
    return int(slope.searchsorted(-c / q)) if q else 0


def _beside(slope: Array, q: float, order: float) -> Array:
    """The slopes of G as one supplier sees them while the other, of reliability q, gets `order`."""
    x = np.arange(int(len(slope) - order))
    return (1 - q) * slope[x] + q * _at(slope, x + order)


def _clip(orders: Levels, limit: float) -> Levels:
    orders = np.maximum(orders, 0)
    return np.minimum(orders, limit) if limit < len(orders) else orders


def _at(values: Array, x: Levels) -> Array:
    return values[x] if x.dtype.kind == "i" else np.interp(x, np.arange(len(values)), values)
