"""Notebook 10: what it proves, its counterexamples, and the numbers in its text.

Two routes owe nothing to the solver. For whole units there is the exhaustive search. For normal
demand there is `worth_curves`, which carries slopes back through the periods on a grid.
"""

import copy
import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
import pytest
from helpers import to_model
from pytest import approx
from reference import Search
from scipy import signal, stats

from flexlib import InputError, Model, Node, State, Supplier, solve

# The shop: the node of Section 4.3, with normal demand

H, MEAN, SIGMA = 5, 13, 4
STEP = 0.05
GRID = STEP * np.arange(-1400, 2801)
HALVINGS = 14
CHAIN = {"calm": {"calm": 0.8, "storm": 0.2}, "storm": {"calm": 0.3, "storm": 0.7}}
SEASON = (1, 1, 2, 1, 1, 0.25, 1, 1)


@dataclass(frozen=True)
class Shop:
    """Each pair is for S2 and S3. `sizes` scales each period's demand, in calendar order."""

    costs: tuple = (3, 2.5)
    reliabilities: tuple = (0.95, 0.9)
    in_a_storm: tuple | None = None
    on_delivery: tuple = (False, False)
    leads: tuple = (0, 0)
    sizes: tuple = (1,) * 6
    penalty: float = 15
    salvage: float = 0
    final_penalty: float = 0
    lost_sales: bool = False

    @property
    def chain(self):
        return CHAIN if self.in_a_storm else {"calm": {"calm": 1}}

    def chances(self, state):
        return self.in_a_storm if state == "storm" else self.reliabilities

    def indices(self, state):
        terms = zip(self.costs, self.chances(state), self.on_delivery, strict=True)
        return [math.inf if q == 0 else c if on_delivery else c / q for c, q, on_delivery in terms]


@cache
def solved(shop):
    names = "S2", "S3"
    suppliers = {
        name: Supplier(shop.costs[k], 1, lead_time=shop.leads[k], pay_on_delivery=paid)
        for k, (name, paid) in enumerate(zip(names, shop.on_delivery, strict=True))
    }
    demand = [stats.norm(MEAN * size, SIGMA * size) for size in shop.sizes]
    states = {}
    for state, moves in shop.chain.items():
        terms = {k: {"reliability": q} for k, q in zip(names, shop.chances(state), strict=True)}
        states[state] = State({"D": names}, {"D": demand}, moves, terms)
    ending = {"salvage": shop.salvage, "final_penalty": shop.final_penalty}
    node = Node(H, shop.penalty, lost_sales=shop.lost_sales, **ending)
    return solve(Model(len(shop.sizes), suppliers, {"D": node}, states))


def thresholds(shop, state="calm", period=1):
    found = solved(shop).thresholds(state, len(shop.sizes) - period + 1)["D"].values()
    return [-math.inf if level is None else level for level in found]


class Slopes(NamedTuple):
    """H′ and K′ on the grid. Without a lead time, H is the paper's L."""

    H: np.ndarray
    K: np.ndarray


def at(slope, x):
    return np.interp(x, GRID, slope)


def first_zero(rising, y):
    """The least order at which a rising derivative is not negative, for each stock."""
    low, high = np.zeros_like(y), GRID[-1] - y
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        is_short = rising(middle) < 0
        low, high = np.where(is_short, middle, low), np.where(is_short, high, middle)
    below, above = rising(low), rising(high)
    share = np.clip(-below / np.maximum(above - below, 1e-12), 0, 1)
    return low + share * (high - low)


def expected(slope, y, orders, chances):
    (s2, s3), (q2, q3) = orders, chances
    with_2 = q3 * at(slope, y + s2 + s3) + (1 - q3) * at(slope, y + s2)
    return q2 * with_2 + (1 - q2) * (q3 * at(slope, y + s3) + (1 - q3) * at(slope, y))


def chances_in_time(shop, state):
    """The chance that each order arrives, and soon enough to change H."""
    terms = zip(shop.chances(state), shop.leads, strict=True)
    return [q if lead == min(shop.leads) else 0 for q, lead in terms]


def best_orders(shop, state, slopes, y):
    """Solve the optimality conditions by bisection. It assumes no regions and no ranking."""
    chances, in_time = shop.chances(state), chances_in_time(shop, state)

    def derivative(k, orders):
        """Φ_k / q_k: the index, plus the slope of the cost given that k delivers."""
        given, given_in_time = list(chances), list(in_time)
        given[k] = given_in_time[k] = 1
        total = min(shop.indices(state)[k], 1e6) + expected(slopes.K, y, orders, given)
        return total + (expected(slopes.H, y, orders, given_in_time) if in_time[k] else 0)

    def reply(s2):
        return first_zero(lambda s3: derivative(1, (s2, s3)), y)

    s2 = first_zero(lambda s2: derivative(0, (s2, reply(s2))), y)
    return s2, reply(s2)


def after_demand(slope, demand):
    """E slope(x − D), where the slope is constant beyond the grid."""
    reach = round((demand.mean() + 6 * demand.std()) / STEP)
    weights = np.diff(demand.cdf(STEP * (np.arange(-reach, reach + 2) - 0.5)))
    return signal.fftconvolve(np.pad(slope, reach, "edge"), weights, "valid")


@cache
def worth_curves(shop):
    """The slopes by (period, state). V′ is the expected slope at the best orders."""
    lead, last = min(shop.leads), len(shop.sizes)
    is_positive = np.heaviside(GRID, 0.5)
    V0 = -shop.salvage * is_positive - shop.final_penalty * (1 - is_positive)
    V, curves = dict.fromkeys(shop.chain, V0), {}
    y = GRID[::5]  # V′ is smooth enough for a coarser grid
    for period in range(last, 0, -1):
        sizes = np.array(shop.sizes[period - 1 : period + lead])
        today = stats.norm(MEAN * sizes[0], SIGMA * sizes[0])
        total = stats.norm(MEAN * sizes.sum(), SIGMA * np.linalg.norm(sizes))
        slope_of_H = ((H + shop.penalty) * total.cdf(GRID) - shop.penalty) * (period + lead <= last)
        for state, moves in shop.chain.items():
            later = sum(chance * V[j] for j, chance in moves.items())
            later = later * is_positive if shop.lost_sales else later
            curves[period, state] = Slopes(slope_of_H, after_demand(later, today))
        for state in shop.chain:
            slopes = curves[period, state]
            orders = best_orders(shop, state, slopes, y)
            slope = expected(slopes.H, y, orders, chances_in_time(shop, state))
            slope += expected(slopes.K, y, orders, shop.chances(state))
            V[state] = np.interp(GRID, y, slope)
    return curves


def falls_to(worth, slope):
    """The stock at which a unit's worth, −slope, falls to this one."""
    return -math.inf if -slope[0] <= worth else np.interp(-worth, slope, GRID)


def by_the_theorem(shop, state, slopes):
    """The thresholds of S2 and S3, as the notebook derives them."""
    r, q = shop.indices(state), shop.chances(state)
    quick = [lead == min(shop.leads) for lead in shop.leads]
    lone = [falls_to(r[k], slopes.K + quick[k] * slopes.H) for k in (0, 1)]
    m = int(np.argmin(r) if all(quick) else np.argmax(lone))
    b = 1 - m
    if lone[m] == -math.inf:
        return lone
    # The backup's derivative, once the main supplier has ordered up to its lone level.
    slope = q[m] * at(slopes.K, lone[m]) + (1 - q[m]) * slopes.K
    if quick[b]:
        in_time = q[m] * quick[m]
        slope = slope + in_time * at(slopes.H, lone[m]) + (1 - in_time) * slopes.H
    found = list(lone)
    found[b] = falls_to(r[b], slope)
    return found


NEVER = -math.inf
UNRELIABLE = Shop(reliabilities=(0.95, 0.6))
DEAR_AND_SLOW = Shop(costs=(3, 3.2), leads=(0, 1))
BEFORE_A_SLUMP = replace(DEAR_AND_SLOW, reliabilities=(0.7, 0.9), sizes=(1, 0.25))
ENDING = Shop(salvage=2, final_penalty=10)
# The shop, the state and the period; then the thresholds of S2 and S3 that the notebook shows.
SHOWN = {
    "as stated": (Shop(), "calm", 1, 14.14, 16.35),
    "unreliable": (UNRELIABLE, "calm", 1, 16.19, NEVER),
    "paid on delivery": (replace(UNRELIABLE, on_delivery=(True, True)), "calm", 1, 15.69, 16.52),
    "before an outage": (Shop(in_a_storm=(0.95, 0)), "calm", 1, 14.15, 16.37),
    "in an outage": (Shop(in_a_storm=(0.95, 0)), "storm", 1, 16.16, NEVER),
    "roles change in a storm": (Shop(in_a_storm=(0.95, 0.7)), "storm", 1, 16.16, 11.72),
    "before a full outage": (Shop(in_a_storm=(0, 0)), "calm", 1, 20.57, 31.15),
    "first of the season": (Shop(sizes=SEASON), "calm", 1, 14.14, 16.35),
    "before the peak": (Shop(sizes=SEASON), "calm", 2, 14.17, 16.42),
    "before the slump": (Shop(sizes=SEASON), "calm", 5, 13.67, 15.36),
    "ending, last period": (ENDING, "calm", 6, 14.63, 16.28),
    "ending, first period": (ENDING, "calm", 1, 14.14, 16.35),
    "low penalty, backlog": (Shop(penalty=6), "calm", 1, 10.40, 14.01),
    "low penalty, lost": (Shop(penalty=6, lost_sales=True), "calm", 1, NEVER, 12.06),
    "lost sales": (Shop(lost_sales=True), "calm", 1, 13.14, 15.62),
    "lead time 1": (Shop(leads=(1, 1), sizes=(1,) * 7), "calm", 1, 27.53, 30.58),
    "lead time 4": (Shop(leads=(4, 4), sizes=(1,) * 10), "calm", 1, 67.21, 71.93),
    "one order left": (Shop(leads=(1, 1), sizes=(1, 1)), "calm", 1, 24.87, 27.60),
    "cheap and slow": (Shop(leads=(0, 1)), "calm", 1, 15.53, 25.94),
    "slow in the last period": (Shop(leads=(0, 1)), "calm", 6, 13.93, NEVER),
    "dear and slow": (DEAR_AND_SLOW, "calm", 1, 15.98, 22.74),
}
# Cases that the proofs cover, and the notebook's tables do not reach.
FURTHER = {
    "salvage above holding": (Shop(salvage=7, sizes=(1, 1, 1)), "calm", 1),
    "one paid on delivery": (Shop((3, 2.5), (0.95, 0.82), on_delivery=(True, False)), "calm", 1),
    "quick stops last, slow is used": (BEFORE_A_SLUMP, "calm", 1),
    "lead times 1 and 2": (Shop(leads=(1, 2)), "calm", 1),
    "dear and slow, quick is sure": (replace(DEAR_AND_SLOW, reliabilities=(1, 0.9)), "calm", 1),
}
CASES = {name: case[:3] for name, case in (SHOWN | FURTHER).items()}


@pytest.mark.parametrize("name", SHOWN)
def test_the_thresholds_in_the_text(name):
    shop, state, period, *shown = SHOWN[name]
    assert thresholds(shop, state, period) == approx(shown, abs=0.005)
    derived = by_the_theorem(shop, state, worth_curves(shop)[period, state])
    assert derived == approx(shown, abs=0.01)


@pytest.mark.parametrize("name", CASES)
def test_the_three_regions_survive(name):
    """Each supplier gets an order below its threshold, and none above it."""
    shop, state, period = CASES[name]
    slopes = worth_curves(shop)[period, state]
    levels = by_the_theorem(shop, state, slopes)
    assert thresholds(shop, state, period) == approx(levels, abs=0.01)
    y = np.arange(0, 80, 0.25)
    for level, orders in zip(levels, best_orders(shop, state, slopes, y), strict=True):
        assert (orders[y < level - STEP] > 0).all()
        assert (orders[y > level + STEP] == 0).all()


@pytest.mark.parametrize("name", [name for name in CASES if len(set(CASES[name][0].leads)) == 1])
def test_with_equal_lead_times_the_lower_index_stops_last(name):
    shop, state, period = CASES[name]
    assert np.argmax(thresholds(shop, state, period)) == np.argmin(shop.indices(state))


def test_with_a_slow_supplier_the_index_does_not_say_who_stops_last():
    for name in "dear and slow", "slow in the last period", "quick stops last, slow is used":
        shop, state, period = CASES[name]
        levels = by_the_theorem(shop, state, worth_curves(shop)[period, state])
        assert np.argmax(levels) == np.argmax(shop.indices(state)), name
    assert min(thresholds(BEFORE_A_SLUMP)) > NEVER


def test_when_the_lone_levels_tie_both_suppliers_stop_there():
    """With two periods no later order is slow, so the slow price leaves H and K alone."""
    slopes = worth_curves(BEFORE_A_SLUMP)[1, "calm"]
    (c2, _), (q2, q3) = BEFORE_A_SLUMP.costs, BEFORE_A_SLUMP.reliabilities
    level = falls_to(c2 / q2, slopes.H + slopes.K)
    tied = replace(BEFORE_A_SLUMP, costs=(c2, -q3 * at(slopes.K, level)))
    assert thresholds(tied) == approx([level, level], abs=0.01)
    y = np.arange(0, 30, 0.25)
    for orders in best_orders(tied, "calm", slopes, y):
        assert (orders[y < level - STEP] > 0).all()
        assert (orders[y > level + STEP] == 0).all()


def test_a_dearer_slow_supplier_is_only_insurance():
    assert thresholds(*CASES["dear and slow, quick is sure"])[1] == NEVER


def test_mixed_terms_of_payment_tie_at_five_sixths():
    shop = Shop(reliabilities=(0.95, 5 / 6), on_delivery=(True, False))
    backup, main = sorted(thresholds(shop))
    assert main - backup < 1e-3


@pytest.mark.parametrize(("a", "p0"), [(0, 0), (2, 0), (2, 10), (7, 10), (7.7, 0), (-3, 4)])
def test_the_last_period_has_the_fractiles_of_the_folded_costs(a, p0):
    r_m = 2.5 / 0.9
    w = (3 / 0.95 - 0.9 * r_m) / (1 - 0.9)
    fractiles = [(15 + p0 - worth) / (H - a + 15 + p0) for worth in (w, r_m)]
    shop = Shop(salvage=a, final_penalty=p0)
    assert thresholds(shop, period=6) == approx(stats.norm(MEAN, SIGMA).ppf(fractiles))


def test_the_last_thresholds_rise_with_salvage_and_with_the_final_penalty():
    endings = (0, 0), (2, 0), (2, 10), (7, 10)
    levels = [thresholds(Shop(salvage=a, final_penalty=p0), period=6) for a, p0 in endings]
    assert (np.diff(levels, axis=0) > 0).all()


def test_an_ending_at_cost_makes_the_last_period_like_the_rest():
    shop = Shop(reliabilities=(0, 1), salvage=2.5, final_penalty=2.5)
    level = stats.norm(MEAN, SIGMA).ppf(15 / (H + 15))
    assert [thresholds(shop, period=t)[1] for t in (1, 6)] == approx([level, level], abs=0.005)


@pytest.mark.parametrize("periods", [1, 3, 30])
def test_with_lost_sales_the_backup_needs_a_penalty_above_w(periods):
    w = (3 / 0.95 - 2.5) / (1 - 0.9)
    shop = Shop(lost_sales=True, sizes=(1,) * periods)
    assert thresholds(replace(shop, penalty=w - 0.01))[0] == NEVER
    assert thresholds(replace(shop, penalty=w + 0.1))[0] > 0


# The network of Table 1, with demand in whole units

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
    "lost sales": {"nodes.*.lost_sales": True},
    "lead time": {"suppliers.*.lead_time": 1, "horizon": 4},
    "S1 slow": {"suppliers.S1.lead_time": 1},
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


def node_cost(name, node, q1, switching):
    return searched(name, node, q1 if node == "D1" else 0.95, switching).V(0)  # D2 never uses S1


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
    ],
)
def test_the_savings_in_the_text(name, q1, shown):
    costs = {}
    for switching in True, False:
        costs[switching] = sum(node_cost(name, node, q1, switching) for node in ("D1", "D2"))
        model = to_model(changed(network(q1, switching), CHANGES[name]))
        assert solve(model).cost("2") == approx(costs[switching])
    decimals = len(shown.partition(".")[2])
    assert round(100 * (1 - costs[True] / costs[False]), decimals) == float(shown)


def test_payment_on_delivery_is_a_change_of_price():
    prices = {"suppliers.S2.cost": 3 * 0.95, "suppliers.S3.cost": 2 * 0.9}
    repriced = NodeSearch(changed(network(), prices), "D2")
    on_delivery = searched("paid on delivery", "D2", 0.95, True)
    assert [on_delivery.V(y) for y in range(4)] == approx([repriced.V(y) for y in range(4)])


def test_a_closed_supplier_may_be_struck_from_the_state():
    struck = NodeSearch(changed(network(), {"states.2.sources": {"D1": ["S2"]}}), "D1")
    closed = searched("rush closes S1", "D1", 0.95, True)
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


def test_the_position_is_not_enough_for_lost_sales_with_a_lead_time():
    problem = one_node([sure(2, lead_time=2)], {1: 1}, horizon=3, lost_sales=True)
    search = Search(problem, largest=3)
    _, on_the_shelf = search.best(3, "only", (2,), ((0, 0),))
    _, lands_tomorrow = search.best(3, "only", (0,), ((2, 0),))
    assert (on_the_shelf, lands_tomorrow) == ((1,), (0,))
