"""Every option beyond the paper, drawn at random and together, against exhaustive search."""

import random
from fractions import Fraction

import pytest
from helpers import to_model
from reference import Search

import flexlib

RELIABILITIES = [Fraction(k, 10) for k in (0, 3, 5, 8, 9, 10, 10)]


def chances(draw, keys):
    weights = [draw.choice([0, 1, 1, 2, 5]) for _ in keys]
    weights[draw.randrange(len(keys))] += 1
    return {key: Fraction(w, sum(weights)) for key, w in zip(keys, weights, strict=True) if w}


def random_problem(draw, horizon, demands=(0, 1, 2), limits=(None, None, 1, 2)):
    states = ["a", "b"][: draw.choice([1, 2, 2])]
    lost_sales = draw.random() < 0.2
    lead = 0 if lost_sales else draw.choice([0, 0, 1, 1, 2])
    spread = 0 if lost_sales else draw.choice([0, 1, 1])

    def terms():
        drawn = {"cost": draw.choice([0, 1, 2, 3, 5]), "reliability": draw.choice(RELIABILITIES)}
        limit = draw.choice(limits)
        return drawn if limit is None else drawn | {"max_order": limit}

    def by_period(make):
        return make() if draw.random() < 0.6 else [make() for _ in range(horizon)]

    def state():
        changes = {key: value for key, value in terms().items() if draw.random() < 0.4}
        return {
            "next": by_period(lambda: chances(draw, states)),
            "sources": {"D": draw.choice(["AB", "AB", "BC", "CA", "A", "B", ""])},
            "demand": {"D": by_period(lambda: chances(draw, demands))},
            "suppliers": {draw.choice("ABC"): changes},
        }

    problem = {
        "horizon": horizon,
        "discount": draw.choice([1, 1, Fraction(9, 10), Fraction(1, 2)]),
        "switching_cost": draw.choice([0, 2]),
        "suppliers": {
            name: terms()
            | {"lead_time": lead + draw.randint(0, spread), "pay_on_delivery": draw.random() < 0.3}
            for name in "ABC"
        },
        "nodes": {
            "D": {
                "holding": draw.choice([1, 1, 2, 0]),
                "penalty": draw.choice([10, 4, 30, 2, 0]),
                "on_order": [draw.randint(0, 2) for _ in range(draw.randint(0, lead))],
                "salvage": draw.choice([0, 0, 1, 2, 3, -2]),
                "final_penalty": draw.choice([0, 0, 3, 12]),
                "lost_sales": lost_sales,
            }
        },
        "states": {name: state() for name in states},
    }
    for each in problem["states"].values():
        each["sources"]["D"] = list(each["sources"]["D"])
    return problem


def solvable_problem(draw, horizon, **settings):
    """Draw again while the salvage value is too high; no other refusal is expected."""
    while True:
        problem = random_problem(draw, horizon, **settings)
        try:
            return problem, to_model(problem)
        except flexlib.InputError as error:
            assert "salvage" in str(error)


def agree(problem, model, stock, largest):
    solution, search = flexlib.solve(model), Search(problem, largest)
    for state in problem["states"]:
        for t in range(1, problem["horizon"] + 1):
            cost, orders = search.best(t, state, (stock,))
            assert solution.cost(state, stock, t) == pytest.approx(cost, rel=1e-9, abs=1e-10)
            assert tuple(solution.orders(state, stock, t)["D"].values()) == orders


@pytest.mark.parametrize("seed", range(60))
def test_costs_and_orders(seed):
    draw = random.Random(seed)
    problem, model = solvable_problem(draw, horizon=draw.choice([2, 3, 4]), demands=(0, 1))
    stock = draw.randint(0 if model.nodes["D"].lost_sales else -1, 2)
    # No order exceeds the backlog plus all the demand to come.
    agree(problem, model, stock, largest=max(-stock, 0) + model.horizon)


@pytest.mark.parametrize("seed", range(100, 130))
def test_longer_horizons_with_order_limits(seed):
    draw = random.Random(seed)
    problem, model = solvable_problem(draw, horizon=5, demands=(0, 1, 3), limits=(1, 2))
    agree(problem, model, draw.randint(0 if model.nodes["D"].lost_sales else -6, 4), largest=2)


@pytest.mark.parametrize("seed", range(200, 230))
def test_thresholds_are_inventory_positions(seed):
    problem, model = solvable_problem(random.Random(seed), horizon=2, demands=(0, 1))
    solution, search, node = flexlib.solve(model), Search(problem, 9), model.nodes["D"]
    stocks = range(0 if node.lost_sales else -7, 4)
    for state in problem["states"]:
        for k, level in enumerate(solution.thresholds(state)["D"].values()):
            used = [y for y in stocks if search.best(2, state, (y,))[1][k]]
            assert level == (max(used) + sum(node.on_order) + 1 if used else None)


@pytest.mark.parametrize("seed", range(300, 340))
def test_the_simulation_agrees_with_the_solver(seed):
    _, model = solvable_problem(random.Random(seed), horizon=7)
    run = flexlib.simulate(model, state="a", paths=20_000)
    low, high = run.interval(0.9999)
    assert low - 1e-9 <= flexlib.solve(model).cost("a") <= high + 1e-9
