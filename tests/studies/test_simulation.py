"""The simulator against the solver, and against cases that can be worked by hand."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import ROOT, one_node
from pytest import approx
from scipy import stats

from flexlib import InputError, Model, Node, State, Supplier, Table, load, paper, simulate, solve


@pytest.mark.parametrize(
    "model",
    [
        paper.many_period_model(q1=0.6, switching_cost=4),
        paper.one_period_model(horizon=6, inventory=-30),
        one_node(stats.lognorm(0.8, scale=9), (3, 0.7, 12), (2, 0.5), horizon=5),
        one_node(stats.Binomial(n=8, p=0.3), (1, 0.7), horizon=3),
        load(ROOT / "examples" / "storm_season.toml"),
    ],
)
def test_the_mean_agrees_with_the_solver(model):
    solution = solve(model)
    for state in model.states:
        low, high = simulate(model, state=state, paths=100_000).interval(0.9999)
        assert low < solution.cost(state) < high
        assert high - low < 0.03 * low  # narrow enough to catch a mistake


def test_starting_later_with_other_stock():
    model = load(ROOT / "examples" / "storm_season.toml")
    start = {"state": "open", "inventory": {"city": -50}, "periods_left": 14}
    low, high = simulate(model, **start).interval(0.9999)
    assert low < solve(model).cost(**start) < high


def test_a_policy_of_ones_own_worked_by_hand():
    """Order 3 a period against a demand of 4, from a stock of 1: backlogs of 0, 1 and 2."""
    model = replace(one_node(4, (2, 1), horizon=3, inventory=1), discount=0.5)
    run = simulate(model, lambda *_: {"D": {"A": 3}}, paths=5)
    assert run.mean == 6 + (6 + 15) / 2 + (6 + 30) / 4
    assert run.fill_rate == {"D": (4 + 3 + 2) / 12}
    assert run.stockout_frequency == {"D": approx(2 / 3)}
    assert run.sample_paths["D"][:, 0].tolist() == [1, 0, -1, -2]


def test_a_supplier_fails_for_both_of_its_nodes_at_once():
    state = State({"D": ["S"], "E": ["S"]}, {"D": 1, "E": 1})
    model = Model(1, {"S": Supplier(0, 0.7)}, {"D": Node(1, 10), "E": Node(1, 10)}, {"s": state})
    run = simulate(model)
    assert set(run.costs) == {0, 20}
    assert (run.quantile(0.5), run.quantile(0.95)) == (0, 20)
    assert run.stockout_frequency["D"] == run.stockout_frequency["E"] == approx(0.3, abs=0.02)


def test_the_interval_is_students():
    run = simulate(paper.one_period_model(), paths=12)
    assert run.interval(0.9) == approx(stats.ttest_1samp(run.costs, 0).confidence_interval(0.9))


def test_a_seed_gives_every_policy_the_same_luck():
    model = one_node(Table([0, 9]), (1, 1), horizon=4)
    idle, busy = (simulate(model, lambda *_, s=s: {"D": {"A": s}}, seed=3) for s in (0, 2))
    assert (busy.sample_paths["D"] - idle.sample_paths["D"] == 2 * np.arange(5)[:, None]).all()
    assert (simulate(model, seed=3).costs == simulate(model, seed=3).costs).all()
    assert (simulate(model, seed=3).costs != simulate(model, seed=4).costs).any()


def test_rounding_is_no_stock_out_and_no_demand_has_no_fill_rate():
    assert simulate(one_node(0.1, (1, 1), horizon=9, inventory=0.3)).stockout_frequency == {"D": 0}
    assert simulate(one_node(0, (1, 1))).fill_rate == {"D": None}


@pytest.mark.parametrize(
    ("orders", "message"),
    [
        ({"D": {"A": -1}}, "from 0 to 5"),
        ({"D": {"A": 6}}, "from 0 to 5"),
        ({"D": {"A": np.nan}}, "from 0 to 5"),
        ({"D": {"A": [1, 2]}}, "one for each path"),
        ({"D": {"B": 1}}, "unknown supplier 'B'"),
        ({"E": {}}, "unknown node 'E'"),
        (None, "must be a table"),
    ],
)
def test_impossible_orders_are_refused(orders, message):
    with pytest.raises(InputError, match=f"policy.*{message}"):
        simulate(one_node(4, (2, 1, 5)), lambda *_: orders)
