"""What the sliders show. This runs in the browser, and takes every answer from textbook.py."""

from dataclasses import replace
from functools import lru_cache
from math import inf
from statistics import NormalDist

from flexlib.textbook import Newsvendor, Supplier, table_1

HIGHEST_STOCK = 20  # the picture, like the slider, runs from 0 to here
PIECES = 6  # of the curves below the lower threshold


def one_period(
    *,
    inventory: float,
    sigma: float,
    c2: float,
    q2: float,
    c3: float,
    q3: float,
    mean: float,
    holding: float,
    penalty: float,
) -> dict[str, object]:
    """Section 4.3. Each list has one entry for each supplier."""
    suppliers = Supplier(c2, q2), Supplier(c3, q3)
    node = Newsvendor(holding, penalty, suppliers, NormalDist(mean, sigma))
    thresholds = [node.threshold(0), node.threshold(1)]
    return {
        "stock": inventory,
        "orders": node.orders(inventory),
        "ratios": [s.cost / s.reliability if s.reliability else None for s in suppliers],
        "thresholds": thresholds,
        "policy": policy(node),
    }


@lru_cache(maxsize=1)  # moving the stock does not change the policy
def policy(node: Newsvendor) -> list[tuple[float, float, float]]:
    """Enough points (stock, order, order) to draw the policy by joining them.

    Each costs a nested bisection, so there are few. The orders have a kink at each threshold, and
    are curved only while both suppliers are in use.
    """
    thresholds = node.threshold(0), node.threshold(1)
    kinks = [0 if y is None else min(max(y, 0), HIGHEST_STOCK) for y in thresholds]
    curved = [min(kinks) * n / PIECES for n in range(PIECES)]
    return [(y, *node.orders(y)) for y in sorted({*curved, *kinks, HIGHEST_STOCK})]


def many_periods(
    *, q1: float, p11: float, horizon: int, max_order: float = inf
) -> dict[str, list[float]]:
    """Section 5.2. Each list has one entry for each starting state. The saving is in per cent."""

    def costs(switching: bool) -> list[float]:
        network = replace(table_1(switching=switching, q1=q1, p11=p11), max_order=max_order)
        return [network.cost(horizon, state) for state in network.transitions]

    switching, fixed = costs(switching=True), costs(switching=False)
    saving = [100 * (1 - cost / base) for cost, base in zip(switching, fixed, strict=True)]
    return {"switching": switching, "fixed": fixed, "saving": saving}
