"""Notebook 7's two hypotheses on the saving of Section 5.2: an order limit, or ignoring the state.

The notebook takes the orders of the firm that ignores the state from `solve`, and finds their cost
backwards. Here they come from exhaustive search, and the chance of each stock is carried forwards.
"""

from collections import Counter
from functools import cache
from itertools import product

import nbformat
import numpy as np
import pytest
from helpers import ROOT
from pytest import approx
from test_claims_network import NodeSearch, changed, network

from flexlib import paper, simulate, solve

Q1 = [{"q1": q1} for q1 in np.linspace(0.9, 0.99, 10)]
P11 = [{"p11": p11} for p11 in np.linspace(0.1, 0.9, 9)]
READINGS = "as stated", "order limit", "ignores the state"
NO_LIMIT = 12  # the most that any node can sell in four periods


@cache
def searches(switching, limit, q1=0.95, p11=0.8, horizon=3):
    """One search for each node."""
    changes = {"horizon": horizon, "states.1.next": {"1": p11, "2": 1 - p11}}
    problem = changed(network(q1, switching), changes)
    return [NodeSearch(problem, node, limit) for node in problem["nodes"]]


def least_cost(start, *firm, **at):
    return sum(search.V(0, start) for search in searches(*firm, **at))


def cost_of_state_1s_orders(search, start):
    [(name, node)] = search.problem["nodes"].items()
    states = search.problem["states"]
    total, chances = 0, {(start, 0): 1}  # of each state and stock
    for periods_left in range(search.problem["horizon"], 0, -1):
        following = Counter()
        for (i, y), chance in chances.items():
            _, orders = search.best(periods_left, "1", (y,))
            demands = states[i]["demand"][name].items()
            for (of_outcome, links), (d, of_demand) in product(search.outcomes("1"), demands):
                left, paid = y - d, 0
                for order, (_, _, arrives, price) in zip(orders, links, strict=True):
                    left += order * arrives
                    paid += order * price
                weight = chance * of_outcome * of_demand
                total += weight * (paid + max(node["holding"] * left, -node["penalty"] * left))
                for j, P in states[i]["next"].items():
                    following[j, left] += weight * P
        chances = following
    return total


def costs(reading, start, **at):
    """The cost of the switching firm, and of the other."""
    limit = 1 if reading == "order limit" else NO_LIMIT
    switching = least_cost(start, True, limit, **at)
    if reading != "ignores the state":
        return switching, least_cost(start, False, limit, **at)
    return switching, sum(cost_of_state_1s_orders(s, start) for s in searches(False, limit, **at))


def saving(reading, start, **at):
    switching, other = costs(reading, start, **at)
    return 100 * (1 - switching / other)


def stored_rows(title):
    """The rows of the table in notebook 7 that has this title."""
    cells = nbformat.read(ROOT / "notebooks/07_discrepancies.ipynb", 4).cells
    outputs = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
    tables = [output.get("text/plain", "").splitlines() for output in outputs]
    [table] = [lines for lines in tables if lines[:1] == [title]]
    return table[2:]


def test_the_savings_under_each_hypothesis():
    rows = stored_rows("Saving in per cent")
    assert len(rows) == 12
    for row in rows:
        start, name, _, value, *shown = row.split()
        found = [saving(reading, start, **{name: float(value)}) for reading in READINGS]
        assert list(map(float, shown)) == approx(found, abs=0.005)


def test_what_figure_8_would_show():
    rows = stored_rows("Expected total cost at q1 = 0.9, by starting state")
    for reading, row in zip(READINGS, rows, strict=True):
        shown = list(map(float, row.removeprefix(reading).split()))
        assert shown == approx(costs(reading, "2", q1=0.9) + costs(reading, "1", q1=0.9), abs=0.05)


@pytest.mark.parametrize(
    ("reading", "least", "most"), [("order limit", 1.02, 17.70), ("ignores the state", 2.04, 16.25)]
)
def test_each_hypothesis_gives_the_trends_but_not_30_percent(reading, least, most):
    savings = [saving(reading, start, **at) for start in "12" for at in Q1 + P11]
    assert (min(savings), max(savings)) == approx((least, most), abs=0.005)
    for start, rising in product("12", [Q1, P11]):  # Figures 8 and 10: each cost falls
        assert np.diff([costs(reading, start, **at) for at in rising], axis=0).max() < 0
    assert np.diff([saving(reading, "1", **at) for at in P11]).max() < 0  # Figure 11


def test_in_figure_9_the_two_hypotheses_slope_in_opposite_ways():
    for start in "12":
        assert np.diff([saving("order limit", start, **at) for at in Q1]).max() < 0
        assert np.diff([saving("ignores the state", start, **at) for at in Q1]).min() > 0


def test_over_four_periods_ignoring_the_state_reaches_17_percent():
    assert saving("ignores the state", "2", p11=0.1, horizon=4) == approx(17.01, abs=0.005)


def test_the_gain_over_a_firm_that_ignores_the_state_owes_nothing_to_supplier_2():
    """With the right orders and no switch, a firm would gain even more."""
    for start, at in product("12", Q1 + P11):
        switching, ignoring = costs("ignores the state", start, **at)
        assert least_cost(start, False, NO_LIMIT, **at) < switching < ignoring


def test_a_simulated_firm_that_ignores_the_state_has_that_cost():
    model = paper.many_period_model(switching=False)
    best = solve(model).policy
    run = simulate(model, lambda _, stocks, left: best("1", stocks, left), state="2", paths=100_000)
    low, high = run.interval(0.999)
    assert high - low < 1
    assert low < costs("ignores the state", "2")[1] < high


def test_one_other_value_in_table_1_can_come_near_either_figure():
    tried = [
        ({"suppliers.S1.cost": 5}, NO_LIMIT, 16.75),
        ({"suppliers.S1.cost": 8}, NO_LIMIT, 30.05),
        ({"nodes.D1.penalty": 15}, 1, 29.61),
        ({"nodes.D2.penalty": 5}, 1, 30.62),
    ]
    rows = stored_rows("With Table 1 otherwise, from state 2 at q1 = 0.9")
    for row, (change, limit, share) in zip(rows, tried, strict=True):
        problems = [changed(network(0.9, switching), change) for switching in (True, False)]
        moved, kept = (sum(NodeSearch(p, n, limit).V(0) for n in p["nodes"]) for p in problems)
        assert round(100 * (1 - moved / kept), 2) == share
        assert list(map(float, row.split()[-3:])) == approx([moved, kept, share], abs=1e-4)
