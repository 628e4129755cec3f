"""Theorem 5.1 as notebook 4 states it, in the cases that its proof takes care over.

Today's demand is normal. One last period follows, with a sure demand of 5 and either no supplier
or a sure one. So V₁ has a corner, and G has a closed form that owes nothing to the solver.
"""

import math
from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from flexlib import Model, Node, State, Supplier, solve

H, P, LAST_DEMAND = 5, 15, 5
TODAY = NormalDist(13, 4)
LATER_PRICE = 4
# What a unit short costs in the last period: the penalty, or the price of buying it then.
FUTURES = {"no supplier": P, "another supplier": LATER_PRICE}
SUPPLIERS = {  # (cost, reliability) of the main supplier, and of the backup
    "Section 4.3": [(2.5, 0.9), (3, 0.95)],
    "sure main": [(3, 1), (2.8, 0.9)],
    "sure backup": [(2.5, 0.9), (3, 1)],
    "tied indices": [(2.25, 0.75), (1.5, 0.5)],
    "backup never used": [(3, 0.95), (2.5, 0.5)],
    "dearer and less reliable": [(2, 0.8), (2.2, 0.7)],
    "dearer than the penalty": [(14, 0.9), (15, 0.95)],
}


def newsvendor(x, short):
    left_over = (x - TODAY.mean) * TODAY.cdf(x) + TODAY.variance * TODAY.pdf(x)
    return H * left_over + short * (left_over + TODAY.mean - x)


def G(x, short):
    return newsvendor(x, P) + newsvendor(x - LAST_DEMAND, short)


def slope(x, short):
    return (H + P) * TODAY.cdf(x) - P + (H + short) * TODAY.cdf(x - LAST_DEMAND) - short


def threshold(worth, short):
    if worth >= P + short:
        return -math.inf
    return optimize.brentq(lambda x: slope(x, short) + worth, -50, 80)


def cost(orders, y, suppliers, short):
    (cm, qm), (cb, qb), (sm, sb) = *suppliers, orders
    with_main = qb * G(y + sm + sb, short) + (1 - qb) * G(y + sm, short)
    without = qb * G(y + sb, short) + (1 - qb) * G(y, short)
    return cm * sm + cb * sb + qm * with_main + (1 - qm) * without


def two_periods(suppliers, future):
    named = {"m": Supplier(*suppliers[0]), "b": Supplier(*suppliers[1])}
    named["later"] = Supplier(LATER_PRICE, 1)
    later = [] if future == "no supplier" else ["later"]
    states = {
        "today": State({"D": ["m", "b"]}, {"D": stats.norm(13, 4)}, {"last": 1}),
        "last": State({"D": later}, {"D": LAST_DEMAND}, {"last": 1}),
    }
    return Model(2, named, {"D": Node(H, P)}, states)


@pytest.mark.parametrize("future", FUTURES)
@pytest.mark.parametrize("case", SUPPLIERS)
def test_theorem_5_1_whatever_follows(case, future):
    suppliers, short = SUPPLIERS[case], FUTURES[future]
    (cm, qm), (cb, qb) = suppliers
    w = (cb / qb - cm) / (1 - qm) if qm < 1 else math.inf
    lower, upper = threshold(w, short), threshold(cm / qm, short)
    assert lower <= upper < math.inf

    near = [at + step for at in (lower, upper) if at > -math.inf for step in (-0.5, 0.5)]
    for y in [0, *near]:
        best = optimize.minimize(
            cost, [1, 1], (y, suppliers, short), bounds=[(0, None)] * 2, tol=1e-13
        ).x
        if y < lower:
            assert best.min() > 0.01
        else:
            assert best == approx([max(upper - y, 0), 0], abs=1e-3)

    found = solve(two_periods(suppliers, future), step=0.02).thresholds("today")["D"]
    assert found == approx({"m": upper, "b": lower if lower > -math.inf else None}, abs=0.03)


@pytest.mark.parametrize("periods", [1, 2])
@pytest.mark.parametrize("y", [0, 13, 20, 25])
def test_the_gradient_has_one_zero_at_every_stock(periods, y):
    """Theorem 4.1(ii) and Lemma 5.4 allow negative orders. The suppliers are Section 4.3's."""
    (cm, qm), (cb, qb) = SUPPLIERS["Section 4.3"]

    def dG(x):
        return slope(x, P) if periods == 2 else (H + P) * TODAY.cdf(x) - P

    def main_derivative(sm):
        """Along the curve on which the backup's derivative is zero."""
        sb = optimize.brentq(
            lambda s: cb + qb * (qm * dG(y + sm + s) + (1 - qm) * dG(y + s)), -200, 200
        )
        return cm + qm * (qb * dG(y + sm + sb) + (1 - qb) * dG(y + sm))

    signs = np.sign([main_derivative(sm) for sm in np.linspace(-40, 40, 81)])
    assert signs[0] < 0 < signs[-1]
    assert np.count_nonzero(np.diff(signs)) == 1
