"""The firm that may choose its network in each period, and so ties the two nodes together.

Notebook 7 finds its cost by bounds that meet or, with an order limit, by a cached recursion. Here
a search on arrays of the joint stock finds it again, and shares no code with either.
"""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from flexlib import paper, solve

LARGEST = 8  # clears the deepest backlog that three periods can reach, and restocks
# np.roll wraps around. Nothing from either end of this range reaches stock 0 in three periods,
# or in four with a limit of one unit.
STOCKS = np.arange(-12, 3 * 2 * LARGEST + 1)
EMPTY = list(STOCKS).index(0)
TOSSES = [(1, 2), (3, 2)]  # by state: demand is B(n, 0.5) at D1 and at D2

# By state, the nodes that S2 may serve. In a period it serves only one.
FIXED = [["D2"], ["D2"]]
MUST_SWITCH = [["D2"], ["D1"]]
CHOOSES = [["D1", "D2"], ["D1", "D2"]]


def after_demand(W, tosses):
    for axis, n in enumerate(tosses):
        W = sum(stats.binom.pmf(d, n, 0.5) * np.roll(W, d, axis) for d in range(n + 1))
    return W


def with_order(G, axis, size, cost, reliability):
    return cost * size + reliability * np.roll(G, -size, axis) + (1 - reliability) * G


def after_best_orders(G, served, q1, limit):
    least = np.full_like(G, np.inf)
    sizes = range(limit + 1)
    for s1, s3 in product(sizes, sizes):
        with_own = with_order(with_order(G, 0, s1, 2, q1), 1, s3, 2, 0.9)
        for node, s2 in product(served, sizes):
            axis = ["D1", "D2"].index(node)
            least = np.minimum(least, with_order(with_own, axis, s2, 3, 0.95))
    return least


def searched(firm, q1=0.95, p11=0.8, limit=LARGEST, periods=3):
    """Table 1's least expected cost from empty shelves, by starting state."""
    P = np.array([[p11, 1 - p11], [0.3, 0.7]])
    shelves = np.add.outer(
        np.maximum(2 * STOCKS, -10 * STOCKS), np.maximum(5 * STOCKS, -15 * STOCKS)
    )
    V = np.zeros((2, *shelves.shape))
    for _ in range(periods):
        G = map(after_demand, shelves + np.tensordot(P, V, 1), TOSSES)
        V = np.array(
            [after_best_orders(g, served, q1, limit) for g, served in zip(G, firm, strict=True)]
        )
    return V[:, EMPTY, EMPTY]


def solved(model):
    solution = solve(model)
    return np.array([solution.cost(state) for state in "12"])


def serving_both(model):
    links = {"D1": ["S1", "S2"], "D2": ["S2", "S3"]}
    states = {name: replace(state, sources=links) for name, state in model.states.items()}
    return replace(model, states=states)


@pytest.mark.parametrize(
    ("q1", "p11"), [(0.9, 0.8), (0.95, 0.8), (0.99, 0.8), (0.95, 0.1), (0.95, 0.9)]
)
def test_a_firm_that_chooses_saves_nothing_in_the_plotted_range(q1, p11):
    chosen = searched(CHOOSES, q1, p11)
    fixed = paper.many_period_model(switching=False, q1=q1, p11=p11)
    assert solved(fixed) == approx(chosen, abs=1e-9)
    assert solved(serving_both(fixed)) == approx(chosen, abs=1e-9)
    assert (searched(MUST_SWITCH, q1, p11) > chosen + 0.001).all()


@pytest.mark.parametrize(("q1", "limit"), [(0.88, LARGEST), (0.5, LARGEST), (0.9, 1), (0.99, 1)])
def test_a_firm_that_chooses_cannot_lose(q1, limit):
    """It beats both of the paper's firms here, and is beaten by S2 serving both nodes at once."""
    chosen = searched(CHOOSES, q1, limit=limit)
    for firm, switching in (FIXED, False), (MUST_SWITCH, True):
        model = paper.many_period_model(switching=switching, q1=q1, max_order=limit)
        assert solved(model) == approx(searched(firm, q1, limit=limit))
        assert (chosen < solved(model)).all()
    assert (solved(serving_both(model)) <= chosen + 1e-9).all()


def savings_with_a_limit(**at):
    """By starting state: in per cent of the fixed firm's cost, and of the choosing firm's."""
    fixed, chosen = searched(FIXED, limit=1, **at), searched(CHOOSES, limit=1, **at)
    return 100 * (fixed - chosen) / fixed, 100 * (fixed - chosen) / chosen


@pytest.mark.parametrize(
    ("periods", "at", "of_fixed", "of_choosing"),
    [
        (3, {"q1": 0.9}, [3.74, 23.70], [3.88, 31.06]),
        (3, {"q1": 0.945}, [3.03, 22.70], [3.12, 29.36]),
        (3, {"q1": 0.99}, [2.36, 21.60], [2.42, 27.55]),
        (3, {"p11": 0.1}, [8.90, 22.96], [9.77, 29.80]),
        (3, {"p11": 0.5}, [5.92, 22.74], [6.29, 29.44]),
        (3, {"p11": 0.9}, [1.74, 22.52], [1.77, 29.07]),
        (4, {"q1": 0.9}, [7.12, 28.15], [7.66, 39.19]),
        (4, {"q1": 0.945}, [6.07, 27.03], [6.46, 37.05]),
        (4, {"q1": 0.99}, [5.07, 25.79], [5.34, 34.76]),
        (4, {"p11": 0.1}, [15.13, 28.09], [17.83, 39.07]),
        (4, {"p11": 0.5}, [11.08, 27.46], [12.47, 37.85]),
        (4, {"p11": 0.9}, [3.53, 26.71], [3.66, 36.44]),
    ],
)
def test_the_savings_of_a_firm_that_chooses_with_a_limit(periods, at, of_fixed, of_choosing):
    """The figures are those of notebook 7's table."""
    found = savings_with_a_limit(periods=periods, **at)
    assert np.array(found) == approx(np.array([of_fixed, of_choosing]), abs=0.005)


@pytest.mark.parametrize(
    ("periods", "most_of_fixed", "most_of_choosing"), [(3, 23.70, 31.06), (4, 28.15, 39.19)]
)
def test_with_a_limit_a_firm_that_chooses_passes_30_percent_of_its_own_cost(
    periods, most_of_fixed, most_of_choosing
):
    """The largest savings over both plotted ranges, on a finer grid than notebook 7's."""
    points = [{"q1": q1} for q1 in np.linspace(0.9, 0.99, 10)]
    points += [{"p11": p11} for p11 in np.linspace(0.1, 0.9, 9)]
    of_fixed, of_choosing = zip(
        *(savings_with_a_limit(periods=periods, **at) for at in points), strict=True
    )
    assert np.max(of_fixed) == approx(most_of_fixed, abs=0.005)
    assert np.max(of_choosing) == approx(most_of_choosing, abs=0.005)
