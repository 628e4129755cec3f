"""The solver against exhaustive search in exact arithmetic, on random small problems."""

from fractions import Fraction

import pytest
from helpers import to_model
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from reference import Search

import flexlib

seeded = settings(
    derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
# Few, round values, so that ties are common.
reliabilities = st.sampled_from([Fraction(k, 10) for k in (5, 9, 10, 0, 2, 8)])


@st.composite
def chances(draw, keys):
    weights = draw(st.lists(st.integers(0, 3), min_size=len(keys), max_size=len(keys)).filter(any))
    return {key: Fraction(w, sum(weights)) for key, w in zip(keys, weights, strict=True) if w}


@st.composite
def problems(draw, nodes=("D",), longest=3, demands=(0, 1, 2), limits=(None, None, 0, 1, 2)):
    horizon = draw(st.integers(1, longest))
    states = ["a", "b"][: draw(st.integers(1, 2))]
    suppliers = {}
    for name in "ABC":
        suppliers[name] = {
            "cost": draw(st.sampled_from([1, 2, 3, 0, 5])),
            "reliability": draw(reliabilities),
            "transport": {nodes[0]: draw(st.sampled_from([0, 0, Fraction(1, 2)]))},
        }
        if (limit := draw(st.sampled_from(limits))) is not None:
            suppliers[name]["max_order"] = limit
    sources = st.sampled_from([["A", "B"], ["B", "C"], ["C", "A"], ["A"], ["B"], []])
    moves = chances(states) | st.lists(chances(states), min_size=horizon, max_size=horizon)
    return {
        "horizon": horizon,
        "discount": draw(st.sampled_from([1, 1, Fraction(9, 10), 0])),
        "switching_cost": draw(st.sampled_from([0, 2])),
        "suppliers": suppliers,
        "nodes": {
            name: {
                "holding": draw(st.sampled_from([1, 2, 5, 0])),
                "penalty": draw(st.sampled_from([10, 4, 30, 2, 0])),
            }
            for name in nodes
        },
        "states": {
            name: {
                "next": draw(moves),
                "sources": {node: draw(sources) for node in nodes},
                "demand": {node: draw(chances(demands)) for node in nodes},
            }
            for name in states
        },
    }


def agree(problem, stocks, largest):
    solution, search = flexlib.solve(to_model(problem)), Search(problem, largest)
    inventory = dict(zip(problem["nodes"], stocks, strict=True))
    for state in problem["states"]:
        for t in range(1, problem["horizon"] + 1):
            cost, orders = search.best(t, state, stocks)
            found = solution.orders(state, inventory, t)
            assert solution.cost(state, inventory, t) == pytest.approx(cost, rel=1e-9, abs=1e-11)
            assert tuple(found[node][name] for node, name in search.links(state)) == orders


@settings(seeded, max_examples=150)
@given(problems(), st.integers(-3, 4))
def test_costs_and_orders(problem, stock):
    # No order exceeds the backlog plus all the demand to come.
    agree(problem, (stock,), largest=max(-stock, 0) + 2 * problem["horizon"])


@settings(seeded, max_examples=25)
@given(problems(longest=2), st.integers(-16, -10))
def test_deep_backlog(problem, stock):
    agree(problem, (stock,), largest=-stock + 4)


@settings(seeded, max_examples=40)
@given(problems(longest=10, demands=(0, 1, 3), limits=(1, 2, 3)), st.integers(-20, 3))
def test_long_horizons_with_order_limits(problem, stock):
    agree(problem, (stock,), largest=3)


@settings(seeded, max_examples=60)
@given(problems(longest=2))
def test_thresholds(problem):
    solution, search = flexlib.solve(to_model(problem)), Search(problem, 14)
    for state in problem["states"]:
        for k, level in enumerate(solution.thresholds(state)["D"].values()):
            used = [y for y in range(-10, 6) if search.best(problem["horizon"], state, (y,))[1][k]]
            assert level == (max(used) + 1 if used else None)


@settings(seeded, max_examples=25)
@given(problems(("D", "E"), 2, demands=(0, 1)), st.integers(0, 1), st.integers(0, 1))
def test_the_joint_problem_splits_by_node(problem, first, second):
    agree(problem, (first, second), largest=2)


@settings(seeded, max_examples=40)
@given(problems(longest=2), st.integers(-3, 3))
def test_fractional_stock_and_orders_gain_nothing_over_the_lattice(problem, half_units):
    """Search the same problem in half units, where orders and stock are twice as fine."""
    halved = problem | {
        "suppliers": {
            name: fields
            | {"cost": Fraction(fields["cost"], 2)}
            | {"transport": {"D": Fraction(fields["transport"]["D"], 2)}}
            | ({"max_order": 2 * fields["max_order"]} if "max_order" in fields else {})
            for name, fields in problem["suppliers"].items()
        },
        "nodes": {"D": {key: Fraction(cost, 2) for key, cost in problem["nodes"]["D"].items()}},
        "states": {
            name: state | {"demand": {"D": {2 * d: w for d, w in state["demand"]["D"].items()}}}
            for name, state in problem["states"].items()
        },
    }
    cost, orders = Search(halved, 11).best(problem["horizon"], "a", (half_units,))
    solution = flexlib.solve(to_model(problem))
    assert solution.cost("a", half_units / 2) == pytest.approx(cost, rel=1e-9, abs=1e-11)
    assert tuple(2 * s for s in solution.orders("a", half_units / 2)["D"].values()) == orders
