"""Section 4's solver against quadrature, direct minimisation and textbook answers."""

import itertools

import numpy as np
import pytest
from helpers import one_node
from pytest import approx
from scipy import integrate, optimize, stats

from flexlib import InputError, OnePeriod, Table, paper

GAMMA = stats.gamma(3, scale=4)
PAIRS = [
    ((3, 0.95), (2.5, 0.9)),
    ((3, 0.95), (2.5, 0.6)),
    ((2, 0.95), (3, 0.5)),  # breaks Assumption 4.1
    ((14, 0.9), (2, 0.8)),  # breaks Assumption 4.2
    ((3, 1), (1, 0.7)),
    ((3, 0.9), (1, 0)),
    ((3, 0.95, 6.5), (2.5, 0.9, 4)),
    ((3, 0.95), (1, 0.9, 4)),
]


def direct_cost(orders, pair, y):
    """(4.1) for GAMMA, h = 5 and p = 15, by integrating against the density."""
    total = sum(fields[0] * s for fields, s in zip(pair, orders, strict=True))
    for up in itertools.product((0, 1), repeat=2):
        x = y + np.dot(up, orders)
        left = x * GAMMA.cdf(x) - 12 * stats.gamma.cdf(x, 4, scale=4)
        chance = np.prod([f[1] if r else 1 - f[1] for f, r in zip(pair, up, strict=True)])
        total += chance * (5 * left + 15 * (left + 12 - x))
    return total


@pytest.mark.parametrize("pair", PAIRS)
@pytest.mark.parametrize("y", [-30, 0, 9, 13, 40])
def test_orders_match_direct_minimisation(pair, y):
    problem = OnePeriod(one_node(GAMMA, *pair))
    bounds = [(0, fields[2] if len(fields) > 2 else None) for fields in pair]
    best = optimize.minimize(direct_cost, [3, 3], (pair, y), bounds=bounds, tol=1e-14)
    assert list(problem.orders(y).values()) == approx(best.x, abs=2e-3)
    assert problem.cost(inventory=y) == approx(best.fun, rel=1e-8)


def test_orders_to_six_decimals():
    """With uniform demand on (0, 20), (4.7) and (4.8) are two linear equations."""
    (c1, q1), (c2, q2) = pair = (3, 0.9), (2.5, 0.8)
    exact = np.linalg.solve([[q1, q1 * q2], [q1 * q2, q2]], [15 * q1 - c1, 15 * q2 - c2])
    orders = OnePeriod(one_node(stats.uniform(0, 20), *pair)).orders()
    assert list(orders.values()) == approx(exact, abs=1e-8)


def test_cost_and_gradient_away_from_the_optimum():
    problem, orders = OnePeriod(one_node(GAMMA, *PAIRS[0])), np.array([4.0, 11.0])
    named = dict(zip("AB", orders, strict=True))
    assert problem.cost(named, -2) == approx(direct_cost(orders, PAIRS[0], -2), rel=1e-9)
    slopes = optimize.approx_fprime(orders, direct_cost, 1e-6, PAIRS[0], -2)
    assert list(problem.gradient(named, -2).values()) == approx(slopes, abs=1e-5)


def test_normal_cost_matches_quadrature():
    dist = stats.norm(13, 4)
    loss = integrate.quad(
        lambda d: max(5 * (11 - d), 15 * (d - 11)) * dist.pdf(d), -30, 60, points=[11]
    )
    assert OnePeriod(paper.one_period_model()).cost({}, 11) == approx(loss[0], rel=1e-10)


@pytest.mark.parametrize("pair", PAIRS)
@pytest.mark.parametrize("demand", [GAMMA, stats.norm(13, 4), stats.binom(9, 0.4)])
def test_a_threshold_is_where_the_order_stops(demand, pair):
    problem = OnePeriod(one_node(demand, *pair))
    for name, level in problem.thresholds().items():
        if level is None:
            assert problem.orders(-500)[name] == 0
        else:
            assert problem.orders(level - 1e-4)[name] > 0
            assert problem.orders(level + 1e-7)[name] == 0


@pytest.mark.parametrize("demand", [GAMMA, Table([10, 20])])
def test_ties_go_to_the_smaller_order_then_the_first_supplier(demand):
    twins = OnePeriod(one_node(demand, (2, 1), (2, 1))).orders()
    assert twins["A"] > 0 == twins["B"]
    break_even = OnePeriod(one_node(demand, (7.5, 0.5)))  # c = q·p
    assert break_even.orders(-10) == {"A": 0}
    assert break_even.thresholds() == {"A": None}


def test_no_supplier():
    problem = OnePeriod(one_node(GAMMA))
    assert problem.orders() == problem.thresholds() == problem.gradient({}) == {}
    assert problem.cost() == approx(15 * 12)


def test_one_supplier_follows_equation_4_3():
    problem = OnePeriod(one_node(GAMMA, (3, 0.8)))
    level = GAMMA.ppf((15 * 0.8 - 3) / (0.8 * 20))
    assert problem.thresholds()["A"] == approx(level, abs=1e-8)
    assert problem.printed_thresholds()["A"] == approx(level)
    assert problem.index() == {"A": 3.75}


def test_printed_formula_with_a_sure_rival_divides_by_zero():
    assert OnePeriod(one_node(GAMMA, (3, 1), (1, 0.7))).printed_thresholds()["B"] is None


@pytest.mark.parametrize("orders", [{"A": -1}, {"C": 1}, {"A": 7}, [1, 2]])
def test_impossible_orders_are_refused(orders):
    with pytest.raises(InputError, match="orders"):
        OnePeriod(one_node(GAMMA, (3, 0.95, 6.5), (2.5, 0.9))).cost(orders)
