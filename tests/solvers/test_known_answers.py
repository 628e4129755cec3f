"""Answers found without this solver: by direct minimisation, exhaustive search, or in a textbook.

The textbook is Snyder and Shen, Fundamentals of Supply Chain Theory.
"""

from dataclasses import replace

import pytest
from helpers import one_node
from pytest import approx
from scipy import stats

from flexlib import Model, Node, State, Supplier, paper, solve


@pytest.mark.parametrize(
    ("sigma", "stock", "cost", "orders"),
    [
        (4, 0, 75.93062317, (8.80583, 5.64448)),
        (5.5, 0, 86.44697653, (8.20371, 6.71801)),
        (4, 16, 25.49335343, (0, 0)),
    ],
)
def test_section_4_3(sigma, stock, cost, orders):
    solution = solve(paper.one_period_model(sigma=sigma, inventory=stock))
    assert solution.cost() == approx(cost, abs=1e-8)
    assert tuple(solution.orders()["D2"].values()) == approx(orders, abs=5e-6)


def test_section_4_3_over_four_periods():
    model = paper.one_period_model(horizon=4)
    costs = [75.9306, 146.6104, 216.9150, 287.2052]
    for step, tolerance in (None, 1e-4), (0.005, 1e-6):
        solution = solve(model, step=step)
        assert [solution.cost(periods_left=t) for t in (1, 2, 3, 4)] == approx(costs, tolerance)
        assert solution.thresholds()["D2"] == approx({"S2": 14.143, "S3": 16.348}, abs=5e-4)


@pytest.mark.parametrize(
    ("limit", "q1", "switching", "fixed", "error"),
    [
        (None, 0.90, (34.1425, 42.5815), (34.1281, 42.3776), 5e-5),
        (None, 0.95, (33.28845961, 40.72310745), (33.27404461, 40.51911995), 1e-8),
        (None, 0.99, (32.6643, 39.3638), (32.6499, 39.1598), 5e-5),
        (1, 0.90, (34.95117768, 50.30529957), (35.8119811, 61.12608875), 1e-8),
        (1, 0.95, (34.0619, 49.1534), (34.7324, 58.7053), 5e-5),
        (1, 0.99, (33.3941, 48.2640), (33.9147, 56.7912), 5e-5),
    ],
)
def test_section_5_2(limit, q1, switching, fixed, error):
    sweep = paper.flexibility_sweep(paper.many_period_model, "q1", [q1], [limit])
    assert sweep["switching"] == approx(switching, abs=error)
    assert sweep["fixed"] == approx(fixed, abs=error)


@pytest.mark.parametrize(
    ("settings", "orders", "thresholds"),
    [
        ({}, [2, 0, 2], [2, None, 2]),
        ({"switching": False}, [2, 1, 1], [2, 1, 2]),
        ({"q1": 0.9, "max_order": 1}, [1, 1, 1], [3, 2, 2]),
        ({"q1": 0.9, "max_order": 1, "switching": False}, [1, 1, 1], [3, 1, 2]),
    ],
)
def test_section_5_2_policy(settings, orders, thresholds):
    report = solve(paper.many_period_model(**settings)).report()
    assert report["order now"] == [1, 1, 1, *orders]
    assert report["threshold"] == [1, 1, 2, *(level or "never used" for level in thresholds)]


def test_every_option_at_once():
    base = paper.many_period_model(q1=0.6, switching_cost=1.5)
    moves = [{"1": 0.1, "2": 0.9}, {"1": 0.6, "2": 0.4}, {"1": 1}]
    model = replace(
        base,
        discount=0.9,
        suppliers=base.suppliers | {"S2": Supplier(3, 0.95, transport={"D1": 0.25})},
        nodes=base.nodes | {"D1": Node(2, 10, inventory=-4)},
        states=base.states | {"1": replace(base.states["1"], next=moves)},
    )
    solution = solve(model)
    assert [solution.cost(state) for state in "12"] == approx([72.23455622, 60.2898543], abs=1e-7)
    assert solution.report()["order now"] == [5, 1, 1, 0, 6, 2]
    assert solution.thresholds("2")["D1"]["S2"] == 2


def test_two_suppliers_over_twelve_periods():
    sources = {"D": ["A", "B"]}
    states = {
        "calm": State(sources, {"D": stats.binom(20, 0.5)}, {"calm": 0.8, "rush": 0.2}),
        "rush": State(sources, {"D": stats.binom(30, 0.5)}, {"calm": 0.3, "rush": 0.7}),
    }
    solution = solve(replace(one_node(0, (3, 0.95), (2.5, 0.9), horizon=12), states=states))
    assert [solution.cost(state) for state in states] == approx([686.99165, 730.95423], abs=1e-5)


def test_textbook_example_4_3_normal_newsvendor():
    solution = solve(one_node(stats.norm(50, 8), (0, 1), holding=0.18, penalty=0.7))
    assert solution.orders()["D"]["A"] == approx(56.60396, abs=5e-6)
    assert solution.cost() == approx(1.99760519, abs=1e-8)


def test_textbook_example_4_7_poisson_newsvendor():
    solution = solve(one_node(stats.poisson(6), (0, 1), holding=1, penalty=4))
    assert solution.orders() == solution.thresholds() == {"D": {"A": 8}}
    assert solution.cost() == approx(3.57010695, abs=1e-8)


def test_textbook_example_9_3_long_outages():
    states = {
        "up": State({"D": ["S"]}, {"D": 2000}, {"up": 0.96, "down": 0.04}),
        "down": State({"D": []}, {"D": 2000}, {"up": 0.25, "down": 0.75}),
    }
    solution = solve(Model(100, {"S": Supplier(0, 1)}, {"D": Node(0.25, 3)}, states))
    assert solution.orders("up") == solution.thresholds("up") == {"D": {"S": 8000}}
    assert [solution.cost(s) for s in states] == approx([256350.34332, 341402.06746], abs=1e-5)
    assert solution.cost("up") - solution.cost("up", periods_left=99) == approx(2737.069, abs=1e-3)
