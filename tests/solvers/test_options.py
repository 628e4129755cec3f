"""The options beyond the paper against closed forms, most of them with continuous demand."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from flexlib import (
    InputError,
    Model,
    Node,
    OnePeriod,
    State,
    Supplier,
    assumptions,
    paper,
    simulate,
    solve,
)

NORMAL = stats.norm(100, 20)


def shop(horizon, demand, *suppliers, discount=1, terms=None, **node):
    """h = 1 and p = 9, so that the newsvendor's fractile is 0.9."""
    named = dict(zip("AB", suppliers, strict=False))
    state = State({"D": list(named)}, {"D": demand}, suppliers=terms or {})
    return Model(horizon, named, {"D": Node(1, 9, **node)}, {"only": state}, discount)


def normal_loss(x, mean, sd, h=1, p=9):
    z = (x - mean) / sd
    shortage = sd * (stats.norm.pdf(z) - z * stats.norm.sf(z))
    return h * (x - mean) + (h + p) * shortage


@pytest.mark.parametrize(("lead", "discount"), [(1, 1), (4, 0.9), (30, 1), (100, 1)])
def test_a_lead_time_covers_the_demand_of_one_period_more(lead, discount):
    horizon, on_order = lead + 6, [90] * (lead - 1)
    supplier = Supplier(0, 1, lead_time=lead)
    model = shop(horizon, NORMAL, supplier, discount=discount, inventory=120, on_order=on_order)
    mean, sd = 100 * (lead + 1), 20 * (lead + 1) ** 0.5
    level = stats.norm.ppf(0.9, mean, sd)
    first = [normal_loss(120 + 90 * k, 100 * (k + 1), 20 * (k + 1) ** 0.5) for k in range(lead)]
    costs = [*first, *[normal_loss(level, mean, sd)] * 6]

    solution = solve(model)
    assert solution.cost() == approx(discount ** np.arange(horizon) @ costs, rel=1e-4)
    assert solution.thresholds()["D"]["A"] == approx(level, abs=0.01)
    assert solution.orders()["D"]["A"] == approx(level - 120 - sum(on_order), abs=0.01)
    assert solution.thresholds(periods_left=lead)["D"]["A"] is None


def test_a_forecast_with_a_lead_time():
    means = [100, 140, 200, 260, 330]
    model = shop(5, [stats.norm(mean, 20) for mean in means], Supplier(0, 1, lead_time=2))
    solution = solve(model)
    for k in range(3):
        level = stats.norm.ppf(0.9, sum(means[k : k + 3]), 20 * 3**0.5)
        assert solution.thresholds(periods_left=5 - k)["D"]["A"] == approx(level, abs=0.01)


def test_a_heavy_tail_over_a_lead_time():
    """The sum of three geometric demands is negative binomial. Its tail passes the lattice."""
    solution = solve(shop(3, stats.nbinom(1, 0.2), Supplier(0, 1, lead_time=2)))
    values = np.arange(2000)

    def loss(x, periods):
        return stats.nbinom(periods, 0.2).pmf(values) @ np.maximum(x - values, 9 * (values - x))

    level = stats.nbinom(3, 0.2).ppf(0.9)
    assert solution.cost() == approx(loss(0, 1) + loss(0, 2) + loss(level, 3), rel=1e-9)


@pytest.mark.parametrize("quick_first", [True, False])
@pytest.mark.parametrize("stock", [-40, 60, 150])
def test_a_slow_and_a_quick_supplier_with_continuous_demand(stock, quick_first):
    """Two periods, minimised directly. In the last, the quick supplier is a lone newsvendor's."""
    quick, slow = Supplier(4, 0.9), Supplier(2, 0.7, lead_time=1)
    level = NORMAL.ppf((9 - 4 / 0.9) / 10)
    demands = NORMAL.ppf((np.arange(20_000) + 0.5) / 20_000)

    def later(x):
        y = x - demands
        order = np.maximum(level - y, 0)
        loss = 0.9 * normal_loss(y + order, 100, 20) + 0.1 * normal_loss(y, 100, 20)
        return (4 * order + loss).mean()

    def cost(orders):
        total = 4 * orders[0] + 2 * orders[1]
        for chance, x in (0.9, stock + orders[0]), (0.1, stock):
            total += chance * (
                normal_loss(x, 100, 20) + 0.7 * later(x + orders[1]) + 0.3 * later(x)
            )
        return total

    best = optimize.minimize(cost, [50, 50], bounds=[(0, None)] * 2, method="SLSQP", tol=1e-10)
    solution = solve(shop(2, NORMAL, *((quick, slow) if quick_first else (slow, quick))))
    orders = list(solution.orders(inventory=stock)["D"].values())
    assert solution.cost(inventory=stock) == approx(best.fun, rel=1e-4)
    assert (orders if quick_first else orders[::-1]) == approx(best.x, abs=0.05)
    for name, threshold in solution.thresholds()["D"].items():
        assert solution.orders(inventory=threshold - 0.01)["D"][name] > 0
        assert solution.orders(inventory=threshold + 0.01)["D"][name] == 0


@pytest.mark.parametrize("horizon", [1, 2, 8])
def test_lost_sales_with_leftovers_worth_their_cost(horizon):
    """Each period is a newsvendor's, whose shortage costs 9 − 6 more than the unit would have."""
    demand = stats.uniform(0, 100)
    solution = solve(shop(horizon, demand, Supplier(6, 1), lost_sales=True, salvage=6))
    each = 6 * 50 + 1 * 75**2 / 200 + 3 * 25**2 / 200
    assert solution.cost() == approx(horizon * each, rel=1e-4)
    assert solution.thresholds()["D"]["A"] == approx(75, abs=0.01)


@pytest.mark.parametrize("horizon", [1, 3])
def test_with_lost_sales_a_supplier_that_only_a_backlog_would_need_is_never_used(horizon):
    model = shop(horizon, NORMAL, Supplier(1, 1, 500), Supplier(2, 1))
    assert solve(model).thresholds()["D"]["B"] < 0
    model = replace(model, nodes={"D": Node(1, 9, lost_sales=True)})
    assert solve(model).thresholds()["D"]["B"] is None


@pytest.mark.parametrize("horizon", [1, 4])
def test_a_salvage_value_can_make_the_cost_negative(horizon):
    model = shop(horizon, NORMAL, Supplier(8, 1), inventory=2000, salvage=7, final_penalty=7)
    held = sum(2000 - 100 * k for k in range(1, horizon + 1))
    assert solve(model).cost() == approx(held - 7 * (2000 - 100 * horizon), rel=1e-6)


def test_one_period_follows_each_option():
    model = shop(
        3,
        [5, 7, NORMAL],
        Supplier(4, 0.5, pay_on_delivery=True),
        discount=0.5,
        terms={"A": {"cost": 3, "reliability": 0.8}},
        salvage=3,
        final_penalty=4,
    )
    h, p, c = 1 - 0.5 * 3, 9 + 0.5 * 4, 3 * 0.8
    level = NORMAL.ppf((p - 3) / (h + p))
    cost = c * level + 0.8 * normal_loss(level, 100, 20, h, p) + 0.2 * normal_loss(0, 100, 20, h, p)
    section_4 = OnePeriod(model)
    assert section_4.index() == {"A": approx(3)}
    assert section_4.orders() == {"A": approx(level)} == section_4.printed_thresholds()
    assert section_4.cost() == approx(cost) == solve(model).cost(periods_left=1)


def test_one_period_says_that_a_lead_time_is_outside_the_paper():
    with pytest.raises(InputError, match=r"lead_time .* outside the paper"):
        OnePeriod(shop(3, NORMAL, Supplier(1, 1), Supplier(1, 1, lead_time=1)))


def test_assumptions_name_each_option_that_is_outside_the_paper():
    assert assumptions(paper.many_period_model()).outside == []
    supplier = Supplier(4, 0.5, lead_time=1, pay_on_delivery=True)
    terms = {"A": {"reliability": 0}}
    result = assumptions(
        shop(2, [1, 2], supplier, terms=terms, on_order=[1], salvage=1, final_penalty=1)
    )
    assert [place.split()[0] for place in result.outside] == [
        *("lead_time", "pay_on_delivery", "on_order", "salvage", "final_penalty"),
        *("demand", "terms"),
    ]
    assert not result.holds("4.2")  # in this state q is 0
    assert "lost_sales at D" in repr(assumptions(shop(1, 1, lost_sales=True)))


@pytest.mark.parametrize(
    "ask",
    [
        lambda model: solve(model).cost(inventory=-1),
        lambda model: solve(model).curve([-1, 0]),
        lambda model: solve(model).policy(None, {"D": [-1]}, 1),
        lambda model: OnePeriod(model).orders(-1),
        lambda model: simulate(model, inventory=-1),
    ],
)
def test_no_question_takes_a_backlog_with_lost_sales(ask):
    with pytest.raises(InputError, match=r"inventory.*lost_sales"):
        ask(shop(2, 3, Supplier(1, 1), lost_sales=True))


def test_a_policy_is_given_the_position_and_orders_nothing_past_the_horizon():
    seen = []

    def ten_each_time(state, inventory, periods_left):
        seen.append(float(inventory["D"][0]))
        return {"D": {"A": 10}}

    model = shop(4, 3, Supplier(2, 1, lead_time=2), inventory=1, on_order=[4])
    run = simulate(model, ten_each_time, paths=2)
    assert seen == [5, 12, 19, 16]
    assert run.sample_paths["D"][:, 0].tolist() == [1, -2, -1, 6, 13]
    assert run.mean == 2 * 20 + 9 * (2 + 1) + 6 + 13


def test_a_curve_takes_the_stock_on_hand_and_a_policy_the_position():
    solution = solve(shop(6, stats.poisson(5), Supplier(1, 0.9, lead_time=2), on_order=[4, 3]))
    curve = solution.curve([-2, 0, 3.5])
    assert curve.position.tolist() == [5, 7, 10.5]
    assert curve.cost == approx([solution.cost(inventory=y) for y in (-2, 0, 3.5)])
    by_position = solution.policy(None, {"D": curve.position}, 6)["D"]["A"]
    assert by_position.tolist() == curve.orders["A"].tolist()
    assert by_position[1] == solution.orders()["D"]["A"] > 0


def test_a_model_with_options_survives_a_pickle_and_a_copy():
    runs = [{"periods": 1, "use": 0}, {"periods": 2, "use": 4}]
    model = shop(3, runs, Supplier(1, 1, lead_time=1), terms={"A": {"cost": 2}}, on_order=[1])
    # One unit comes on order, three are bought for the second period and four for the third.
    for copy in pickle.loads(pickle.dumps(model)), replace(model):
        assert copy == model
        assert solve(copy).cost() == approx(2 * 7)
