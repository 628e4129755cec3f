"""Notebook 10's network, that of Table 1, and its counterexamples: all by exhaustive search."""

import copy
import math
from fractions import Fraction
from functools import cache
from itertools import product

import numpy as np
import pytest
from helpers import to_model
from pytest import approx
from reference import Search

from flexlib import InputError, solve

LARGEST = 12  # enough to clear any backlog that these examples can reach from no stock


def tosses(n):
    return {heads: math.comb(n, heads) / 2**n for heads in range(n + 1)}


def network(q1=0.95, switching=True):
    quiet = {"D1": ["S1"], "D2": ["S2", "S3"]}
    rush = {"D1": ["S1", "S2"], "D2": ["S3"]} if switching else quiet
    terms = {"S1": (2, q1), "S2": (3, 0.95), "S3": (2, 0.9)}
    return {
        "horizon": 3,
        "suppliers": {k: {"cost": c, "reliability": q} for k, (c, q) in terms.items()},
        "nodes": {"D1": {"holding": 2, "penalty": 10}, "D2": {"holding": 5, "penalty": 15}},
        "states": {
            "1": {
                "sources": quiet,
                "demand": {"D1": tosses(1), "D2": tosses(2)},
                "next": {"1": 0.8, "2": 0.2},
            },
            "2": {
                "sources": rush,
                "demand": {"D1": tosses(3), "D2": tosses(2)},
                "next": {"1": 0.3, "2": 0.7},
            },
        },
    }


def changed(problem, changes):
    """A copy with these values, each named by its path. A `*` stands for every name."""
    problem = copy.deepcopy(problem)
    for path, value in changes.items():
        *folders, key = path.split(".")
        places = [problem]
        for name in folders:
            places = [p[k] for p in places for k in (p if name == "*" else [name])]
        for place in places:
            place[key] = value
    return problem


CHANGES = {
    "as stated": {},
    "paid on delivery": {"suppliers.*.pay_on_delivery": True},
    "rush closes S1": {"states.2.suppliers": {"S1": {"reliability": 0}}},
    "rush closes S3": {"states.2.suppliers": {"S3": {"reliability": 0}}},
    "rush grows": {"states.2.demand.D1": [tosses(1), tosses(3), tosses(5)]},
    "rush fades": {"states.2.demand.D1": [tosses(5), tosses(3), tosses(1)]},
    "ending": {"nodes.*.salvage": 2, "nodes.*.final_penalty": 10},
    "high salvage": {"nodes.*.salvage": 3.5},
    "high penalty": {"nodes.D1.penalty": 50},
    "lost sales": {"nodes.*.lost_sales": True},
    "lead time": {"suppliers.*.lead_time": 1, "horizon": 4},
    "S1 slow": {"suppliers.S1.lead_time": 1},
    "S3 slow": {"suppliers.S3.lead_time": 1},
    "limit": {"suppliers.*.max_order": 1},
    "S1 and S3 slow": {"suppliers.S1.lead_time": 1, "suppliers.S3.lead_time": 1},
}


class NodeSearch(Search):
    """The exhaustive search for one node of a problem."""

    def __init__(self, problem, node, largest=LARGEST):
        super().__init__(problem | {"nodes": {node: problem["nodes"][node]}}, largest)

    def V(self, stock, state="2", periods_left=None):
        return self.best(periods_left or self.problem["horizon"], state, (stock,))[0]


@cache
def searched(name, node, q1, switching):
    return NodeSearch(changed(network(q1, switching), CHANGES[name]), node)


def node_cost(name, node, q1, switching, stock=0):
    return searched(name, node, q1 if node == "D1" else 0.95, switching).V(stock)  # D2 lacks S1


def network_cost(name, q1, switching, stocks=(0, 0)):
    """The searched cost from state 2, once the solver is seen to agree."""
    stocks = dict(zip(("D1", "D2"), stocks, strict=True))
    total = sum(node_cost(name, node, q1, switching, stock) for node, stock in stocks.items())
    model = to_model(changed(network(q1, switching), CHANGES[name]))
    assert solve(model).cost("2", stocks) == approx(total)
    return total


def saving(name, q1, stocks=(0, 0)):
    return 100 * (1 - network_cost(name, q1, True, stocks) / network_cost(name, q1, False, stocks))


def gain_and_loss(name):
    gain = node_cost(name, "D1", 0.95, False) - node_cost(name, "D1", 0.95, True)
    return gain, node_cost(name, "D2", 0.95, True) - node_cost(name, "D2", 0.95, False)


@pytest.mark.parametrize("name", CHANGES)
def test_convexity_survives(name):
    stocks = range(0 if name == "lost sales" else -2, 6)
    for node, state in product(["D1", "D2"], "12"):
        search = searched(name, node, 0.95, True)
        costs = [search.V(y, state) for y in stocks]
        assert np.diff(costs, 2).min() > -1e-9


@pytest.mark.parametrize("name", CHANGES)
def test_neither_the_gain_nor_the_loss_is_negative(name):
    assert min(gain_and_loss(name)) > -1e-9


@pytest.mark.parametrize("name", CHANGES)
def test_the_cost_is_still_a_sum_over_the_nodes(name):
    problem = changed(network(), CHANGES[name])
    joint, _ = Search(problem, largest=1).best(2, "2", (0, 1))
    D1, D2 = (NodeSearch(problem, node, largest=1) for node in ("D1", "D2"))
    assert joint == approx(D1.V(0, periods_left=2) + D2.V(1, periods_left=2))


def test_the_gains_and_losses_in_the_text():
    assert gain_and_loss("as stated") == approx((0, 0.20), abs=0.005)
    assert gain_and_loss("S1 and S3 slow") == approx((12.54, 12.55), abs=0.005)
    assert gain_and_loss("lost sales") == approx((0, 0), abs=1e-9)


@pytest.mark.parametrize(
    ("name", "q1", "shown"),
    [
        ("as stated", 0.95, "-0.5"),
        ("as stated", 0.5, "27.8"),
        ("paid on delivery", 0.5, "22.5"),
        ("rush closes S1", 0.95, "49"),
        ("rush closes S3", 0.95, "-99"),
        ("rush grows", 0.5, "22.0"),
        ("rush fades", 0.5, "33.2"),
        ("rush grows", 0.95, "-0.5"),
        ("rush fades", 0.95, "-0.5"),
        ("ending", 0.5, "33.3"),
        ("ending", 0.95, "-0.8"),
        ("lost sales", 0.5, "16.8"),
        ("lead time", 0.5, "21.8"),
        ("lead time", 0.95, "-0.6"),
        ("S1 slow", 0.95, "21.5"),
        ("high penalty", 0.95, "1.9"),  # the last words of notebook 7
    ],
)
def test_the_savings_in_the_text(name, q1, shown):
    decimals = len(shown.partition(".")[2])
    assert round(saving(name, q1), decimals) == float(shown)


STARTS = (0, 0), (2, 0), (0, 2), (2, 2)  # the stocks at D1 and D2
SAVINGS = {
    "as stated": (-0.50, -0.57, -0.08, -0.10),
    "paid on delivery": (-0.33, -0.37, -0.05, -0.06),
    "rush closes S1": (48.85, 24.19, 52.35, 27.59),
    "rush closes S3": (-99.20, -112.15, -17.31, -20.08),
    "rush grows": (-0.53, -0.57, -0.09, -0.09),
    "rush fades": (-0.48, -0.54, -0.08, -0.09),
    "ending": (-0.77, -0.88, -0.36, -0.42),
    "lost sales": (0, 0, 0, 0),
    "lead time": (-0.58, -0.73, -0.01, -0.02),
    "S1 slow": (21.53, 4.44, 24.15, 5.66),
    "S3 slow": (-30.39, -34.45, -6.60, -7.66),
    "S1 and S3 slow": (-0.02, -26.17, 19.61, -1.06),
    "limit": (16.27, -12.37, 28.32, 2.35),
}


@pytest.mark.parametrize("name", SAVINGS)
def test_each_saving_in_the_table_from_empty_and_stocked_shelves(name):
    assert [saving(name, 0.95, stocks) for stocks in STARTS] == approx(SAVINGS[name], abs=0.005)


def test_d1_gains_only_where_s1_is_closed_slow_or_limited():
    gaining = {name for name in SAVINGS if gain_and_loss(name)[0] > 1e-9}
    assert gaining == {"rush closes S1", "S1 slow", "S1 and S3 slow", "limit"}


def test_a_lead_time_raises_the_share_saved_of_the_cost_that_orders_can_change():
    out_of_reach = 10 * 1.5 + 15 * 1  # the penalty on each node's mean demand in the rush
    for name, sunk, money, share in (
        ("as stated", 0, 17.89, 27.8),
        ("lead time", out_of_reach, 25.82, 29.2),
    ):
        fixed = network_cost(name, 0.5, False)
        saved = fixed - network_cost(name, 0.5, True)
        assert saved == approx(money, abs=0.005)
        assert 100 * saved / (fixed - sunk) == approx(share, abs=0.05)


def test_payment_on_delivery_is_a_change_of_price():
    prices = {"suppliers.S2.cost": 3 * 0.95, "suppliers.S3.cost": 2 * 0.9}
    repriced = NodeSearch(changed(network(), prices), "D2")
    on_delivery = searched("paid on delivery", "D2", 0.95, True)
    assert [on_delivery.V(y) for y in range(4)] == approx([repriced.V(y) for y in range(4)])


@pytest.mark.parametrize("switching", [True, False])
@pytest.mark.parametrize(("supplier", "node"), [("S1", "D1"), ("S3", "D2")])
def test_an_outage_is_a_missing_link_in_the_papers_network(supplier, node, switching):
    problem = network(switching=switching)
    others = [k for k in problem["states"]["2"]["sources"][node] if k != supplier]
    struck = NodeSearch(changed(problem, {"states.2.sources": {node: others}}), node)
    closed = searched(f"rush closes {supplier}", node, 0.95, switching)
    assert [closed.V(y) for y in range(4)] == approx([struck.V(y) for y in range(4)])


def test_the_other_books_for_salvage_differ_by_a_line_and_give_the_same_orders():
    """At D1, h = 2 and the lowest index is 2.1. So with a = 3.5, e may be 1.75."""
    e = 1.75
    books = {"nodes.D1.salvage": 3.5 - e, "nodes.D1.final_penalty": -e}
    books |= {"suppliers.S1.cost": 2 - e * 0.95, "suppliers.S2.cost": 3 - e * 0.95}
    other = NodeSearch(changed(network(), books), "D1")
    true = searched("high salvage", "D1", 0.95, True)
    for y in range(-2, 6):
        assert other.best(3, "2", (y,))[1] == true.best(3, "2", (y,))[1]
        assert other.V(y) - true.V(y) == approx(other.V(0) - true.V(0) + e * y)


def test_a_unit_saves_at_most_the_penalty_only_with_lost_sales():
    """In the rush the fixed firm has no supplier at D1, so a backlog there lasts."""
    greatest = {}
    for lost in True, False:
        changes = CHANGES["rush closes S1"] | {"nodes.D1.lost_sales": lost}
        search = NodeSearch(changed(network(switching=False), changes), "D1")
        greatest[lost] = -np.diff([search.V(y) for y in range(6)]).min()
    assert greatest[True] <= 10 < greatest[False]


def test_with_lost_sales_the_later_cost_alone_is_not_convex():
    search = searched("lost sales", "D2", 0.95, True)
    later = np.array([search.V(max(u, 0), periods_left=1) for u in (-1, 0, 1)])
    now = np.array([15, 0, 5])
    assert np.diff(later, 2) < 0 < np.diff(later + now, 2)


@pytest.mark.parametrize("horizon", [1, 3, 8])
def test_with_lost_sales_a_reliable_supplier_1_leaves_nothing_to_gain(horizon):
    assert (3 / 0.95 - 2) / (1 - 0.884) < 10 <= (3 / 0.95 - 2) / (1 - 0.885)
    changes = CHANGES["lost sales"] | {"horizon": horizon}
    firms = [changed(network(0.885, switching), changes) for switching in (True, False)]
    switching, fixed = (NodeSearch(firm, "D1", largest=4).V(0) for firm in firms)
    assert switching == approx(fixed)


# Counterexamples


def one_node(suppliers, demand, horizon=1, **node):
    return {
        "horizon": horizon,
        "suppliers": dict(zip("ABC", suppliers, strict=False)),
        "nodes": {"D": {"holding": 5, "penalty": 15} | node},
        "states": {"only": {"sources": {"D": "ABC"[: len(suppliers)]}, "demand": {"D": demand}}},
    }


def sure(cost, lead_time=0):
    return {"cost": cost, "reliability": 1, "lead_time": lead_time}


def model_of(problem):
    sources = {"D": list(problem["suppliers"])}
    return to_model(changed(problem, {"states.only.sources": sources}))


def test_salvage_above_the_first_bound_breaks_convexity():
    problem = one_node([sure(30)], {1: 1}, salvage=21)  # h + p = 20
    costs = [Search(problem, 0).best(1, "only", (y,))[0] for y in range(3)]
    assert np.diff(costs, 2) < 0
    with pytest.raises(InputError, match="not convex"):
        solve(model_of(problem))


def test_salvage_above_the_second_bound_leaves_no_best_order():
    problem = one_node([sure(2)], {1: 1}, salvage=8)  # h + r = 7
    for largest in 10, 100:
        assert Search(problem, largest).best(1, "only", (0,))[1] == (largest,)
    with pytest.raises(InputError, match="only to salvage"):
        solve(model_of(problem))


def test_a_fixed_fee_breaks_convexity():
    search = Search(one_node([sure(2)], {10: 1}), largest=12)
    costs = [
        min(search.cost(1, "only", (y,), (s,)) + 26 * (s > 0) for s in range(12))
        for y in (6, 8, 10)
    ]
    assert costs == [34, 30, 0]


def test_three_suppliers_keep_convexity_but_may_want_half_units():
    supplier = {"cost": 1, "reliability": Fraction(2, 3)}
    search = Search(one_node([supplier] * 3, {1: 1}, holding=27, penalty=27), largest=3)
    assert search.best(1, "only", (0,))[0] == 10
    assert search.cost(1, "only", (0,), (Fraction(1, 2),) * 3) == Fraction(19, 2)

    def cost(y, *orders):
        return search.cost(1, "only", (y,), orders)

    points = list(product([0, 1], repeat=4))
    for one, other in product(points, points):
        middle = [Fraction(a + b, 2) for a, b in zip(one, other, strict=True)]
        assert 2 * cost(*middle) <= cost(*one) + cost(*other)


@pytest.mark.parametrize("leads", [(2, 2), (2, 3)])
def test_the_position_is_enough_for_lead_times_at_most_one_apart(leads):
    """Three units, placed anywhere that an earlier order can be, call for the same orders."""
    suppliers = [
        {"cost": 3, "reliability": 0.9, "lead_time": leads[0]},
        {"cost": 2, "reliability": 0.7, "lead_time": leads[1]},
    ]
    search = Search(one_node(suppliers, {0: 0.25, 2: 0.75}, horizon=4), largest=4)
    orders = set()
    for on_hand, *coming in (3, 0, 0), (0, 3, 0), (0, 0, 3), (-1, 2, 2):
        transit = (*coming, 0)[: max(leads)]
        orders.add(search.best(4, "only", (on_hand,), (transit,))[1])
    [same] = orders
    assert sum(same) > 0


def test_the_position_is_not_enough_for_lead_times_two_apart():
    search = Search(one_node([sure(3), sure(2, lead_time=2)], {1: 1}, horizon=3), largest=3)
    _, (on_the_shelf, _) = search.best(3, "only", (1,), ((0, 0),))
    _, (lands_tomorrow, _) = search.best(3, "only", (0,), ((1, 0),))
    assert (on_the_shelf, lands_tomorrow) == (0, 1)


@pytest.mark.parametrize(("lost_sales", "tomorrow"), [(False, [15, 15]), (True, [15, 0])])
def test_with_lost_sales_and_a_lead_time_of_1_the_sum_of_stock_and_order_is_not_enough(
    lost_sales, tomorrow
):
    """A unit on the shelf, against a unit on order: what does the second period cost?"""
    problem = one_node([sure(2, lead_time=1)], {1: 1}, horizon=2, lost_sales=lost_sales)
    search = Search(problem, largest=1)
    found = [
        search.cost(2, "only", (y,), (s,)) - search.cost(1, "only", (y,), (s,))
        for y, s in [(1, 0), (0, 1)]
    ]
    assert found == tomorrow


def test_with_lost_sales_and_a_lead_time_of_2_the_orders_in_transit_matter():
    problem = one_node([sure(2, lead_time=2)], {1: 1}, horizon=3, lost_sales=True)
    search = Search(problem, largest=3)
    _, on_the_shelf = search.best(3, "only", (2,), ((0, 0),))
    _, lands_tomorrow = search.best(3, "only", (0,), ((2, 0),))
    assert (on_the_shelf, lands_tomorrow) == ((1,), (0,))
