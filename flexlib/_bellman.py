"""One Bellman step for one node in one state, on a lattice and without search.

G[x] is the expected cost of this period and all later ones, given stock x after delivery.
It is convex. Stock, orders and limits count lattice steps here, and costs are per step.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._demand import Array
from ._model import Link

Levels = NDArray[Any]  # whole, unless an order limit falls between two lattice points
SECOND = 1.25  # the tie-breaking surcharge of the second supplier, relative to the first


def best_orders(G: Array, links: Sequence[Link], tie: float) -> list[Levels]:
    """The orders that minimise (5.1) at every stock y: one array, shaped as G, for each link.

    With x₁ = y + s₁, x₂ = y + s₂ and z = y + s₁ + s₂, the part of the cost that orders move is

        [c₁x₁ + q₁(1 − q₂)G(x₁)] + [c₂x₂ + q₂(1 − q₁)G(x₂)] + q₁q₂G(z),    x₁ + x₂ − z = y.

    Raising y by one raises x₁, raises x₂ or lowers z, whichever is cheapest, so merging the three
    sorted lists of slopes gives the optimum for every y. An order outside [0, limit] is then put
    on the bound it broke, and the other order responds. The tiny surcharge `tie` on each cost
    settles ties for the smaller total order, then for the supplier listed first.
    """
    if not links:
        return []
    slope = np.maximum.accumulate(G[1:] - G[:-1])  # removes rounding noise from convexity
    y, m = np.arange(len(G)), len(slope)
    _, c1, q1, limit1 = links[0]
    c1 += tie
    if len(links) == 1:
        return [_clip(_base_stock(slope, c1, q1, 0, 0) - y, limit1)]
    _, c2, q2, limit2 = links[1]
    c2 += tie * SECOND

    moves = c1 + q1 * (1 - q2) * slope, c2 + q2 * (1 - q1) * slope, -q1 * q2 * slope[::-1]
    merged = np.concatenate(moves).argsort(kind="stable")[: 2 * m]
    x1 = (merged < m).cumsum()[m - 1 :]
    x2 = (merged < 2 * m).cumsum()[m - 1 :] - x1
    s1, s2 = x1 - y, x2 - y

    s1 = np.where(s2 < 0, _base_stock(slope, c1, q1, q2, 0) - y, s1)
    if limit2 < m:
        s1 = np.where(s2 > limit2, _base_stock(slope, c1, q1, q2, limit2) - y, s1)
    s2 = np.where(s1 < 0, _base_stock(slope, c2, q2, q1, 0) - y, s2)
    if limit1 < m:
        s2 = np.where(s1 > limit1, _base_stock(slope, c2, q2, q1, limit1) - y, s2)
    return [_clip(s1, limit1), _clip(s2, limit2)]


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


def _base_stock(slope: Array, c: float, q: float, q_other: float, other: float) -> int:
    """The level to order up to from one supplier, while the other gets the fixed order `other`."""
    if other:
        x = np.arange(int(len(slope) - other))
        slope = (1 - q_other) * slope[x] + q_other * _at(slope, x + other)
    return int(slope.searchsorted(-c / q)) if q else 0


def _clip(orders: Levels, limit: float) -> Levels:
    orders = np.maximum(orders, 0)
    return np.minimum(orders, limit) if limit < len(orders) else orders


def _at(values: Array, x: Levels) -> Array:
    return values[x] if x.dtype.kind == "i" else np.interp(x, np.arange(len(values)), values)
