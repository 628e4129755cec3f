"""The abstract's index and the footnote on correlated failures.

One period is checked by direct minimisation of (4.1), and many by a search on an array of stocks.
"""

from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from flexlib import Model, Node, OnePeriod, State, Supplier, paper, solve

C2, C3, Q2 = 3, 2.5, 0.95


def L(stock, sigma=4):
    """Section 4.3's expected holding and penalty cost, by the normal loss function."""
    u = (stock - 13) / sigma
    return 5 * (stock - 13) + 20 * sigma * (stats.norm.pdf(u) - u * stats.norm.sf(u))


def J(s, y, q3, both, sigma=4):
    """(4.1), where `both` is the chance that both suppliers deliver."""
    chances = both, Q2 - both, q3 - both, 1 - Q2 - q3 + both
    stocks = y + np.array([s[0] + s[1], s[0], s[1], 0])
    return C2 * s[0] + C3 * s[1] + np.dot(chances, L(stocks, sigma))


def minimised(*arguments):
    return optimize.minimize(J, [5, 5], arguments, bounds=[(0, None)] * 2, tol=1e-13).x


def test_the_index_divides_by_the_reliability_and_not_by_the_chance_of_disruption():
    costs, reliabilities = np.array([C2, C3]), np.array([Q2, 0.7])
    s2, s3 = minimised(12, 0.7, Q2 * 0.7)
    assert s2 > 1 and s3 == 0  # S2 stops last
    assert np.argmin(costs / reliabilities) == 0
    assert np.argmin(costs / (1 - reliabilities)) == 1
    assert list(OnePeriod(paper.one_period_model(q3=0.7)).orders(12).values()) == approx(
        [s2, s3], abs=1e-4
    )


@pytest.mark.parametrize("both", [0.85, 0.855, 0.88, 0.9])  # every correlation, from end to end
@pytest.mark.parametrize("y", [-5, 0, 11, 13, 16])
def test_independent_stand_ins_give_the_orders_of_correlated_suppliers(both, y):
    z = Q2 * 0.9 / both
    terms = {"c2": C2 / z, "c3": C3 / z, "q2": both / 0.9, "q3": both / Q2}
    stand_ins = OnePeriod(paper.one_period_model(**terms, inventory=y))
    orders = stand_ins.orders()
    best = minimised(y, 0.9, both)
    assert list(orders.values()) == approx(best, abs=1e-3)
    assert z * stand_ins.cost(orders) + (1 - z) * L(y) == approx(J(best, y, 0.9, both))


def test_in_section_4_3_less_is_ordered_the_more_the_suppliers_fail_together():
    totals = [minimised(0, 0.9, both).sum() for both in np.linspace(0.855, 0.9, 6)]
    assert np.diff(totals).max() < 0


@pytest.mark.parametrize(("both", "backup"), [(0.855, 12.20), (0.88, 11.49), (0.9, 10.30)])
def test_correlation_moves_the_backups_threshold_only(both, backup):
    """Just below its threshold a supplier gets an order, and just above it none."""
    for k, threshold in enumerate([backup, 14.13]):
        assert minimised(threshold - 0.01, 0.9, both)[k] > 1e-3
        assert minimised(threshold + 0.01, 0.9, both)[k] < 1e-5


DEMAND = stats.binom(6, 0.5)
SIZES = range(19)  # 18 units meet the largest demand of three periods
# np.roll wraps around. In three periods nothing from either end of this range reaches stock 0.
STOCKS = np.arange(-18, 3 * 2 * SIZES[-1] + 1)
EMPTY = list(STOCKS).index(0)


def searched(c, q, both, periods):
    """The cost from no stock of each pair of first orders, with h = 1 and p = 10."""
    chances = both, q[0] - both, q[1] - both, 1 - q[0] - q[1] + both
    V = np.zeros(len(STOCKS))
    for _ in range(periods):
        W = np.maximum(STOCKS, -10 * STOCKS) + V
        G = sum(chance * np.roll(W, d) for d, chance in enumerate(DEMAND.pmf(range(7))))
        v = {}
        for s in product(SIZES, SIZES):
            after_delivery = [np.roll(G, -arrives) for arrives in (s[0] + s[1], s[0], s[1], 0)]
            v[s] = np.dot(c, s) + np.dot(chances, after_delivery)
        V = np.min(list(v.values()), axis=0)
    return {s: costs[EMPTY] for s, costs in v.items()}


def cheapest(costs):
    least = min(costs.values())
    return {s for s, cost in costs.items() if cost < least + 1e-9}


@pytest.mark.parametrize(
    ("periods", "true", "of_stand_ins"),
    [
        (1, {(2, 2)}, {(2, 2)}),
        (2, {(3, 3)}, {(2, 3), (3, 2)}),
        (3, {(3, 4), (4, 3)}, {(2, 3), (3, 2)}),
    ],
)
def test_over_three_periods_the_stand_ins_alone_order_too_little(periods, true, of_stand_ins):
    c, q, both = np.array([2, 2]), np.array([0.7, 0.7]), 0.65  # so both fail with chance 0.25
    z = q.prod() / both
    assert cheapest(searched(c, q, both, periods)) == true
    assert cheapest(searched(c / z, q / z, (q / z).prod(), periods)) == of_stand_ins


@pytest.mark.parametrize(
    ("c", "q", "both"),
    [((2, 2), (0.7, 0.7), 0.65), ((3, 2), (0.9, 0.7), 0.66), ((2.5, 1), (0.8, 0.5), 0.5)],
)
def test_a_state_with_no_supplier_makes_the_stand_ins_exact(c, q, both):
    z = q[0] * q[1] / both
    stand_ins = {
        "A": Supplier(cost=c[0] / z, reliability=both / q[1]),
        "B": Supplier(cost=c[1] / z, reliability=both / q[0]),
    }
    moves = {"open": z, "shut": 1 - z}
    states = {
        "open": State({"D": ["A", "B"]}, {"D": DEMAND}, moves),
        "shut": State({"D": []}, {"D": DEMAND}, moves),
    }
    solution = solve(Model(3, stand_ins, {"D": Node(holding=1, penalty=10)}, states))
    costs = searched(c, q, both, periods=3)
    assert tuple(solution.orders("open")["D"].values()) in cheapest(costs)
    average = z * solution.cost("open") + (1 - z) * solution.cost("shut")
    assert average == approx(min(costs.values()))


def test_riskier_demand_need_not_shift_the_order_to_the_cheaper_supplier():
    """Notebook 8's first exercise: when S3 is the backup, both orders rise, and S2's by more."""
    calm, risky = (minimised(0, 0.7, Q2 * 0.7, sigma) for sigma in (4, 5.5))
    more_from_s2, more_from_s3 = risky - calm
    assert more_from_s2 > more_from_s3 > 0
    assert (calm[1], risky[1]) == approx((0.320, 0.415), abs=1e-3)
    assert risky[1] / risky.sum() > calm[1] / calm.sum()  # S3's share rises, as in Figure 7
