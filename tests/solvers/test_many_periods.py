"""The many-period solver against closed forms, and at the edges of its range."""

import math
from dataclasses import replace

import numpy as np
import pytest
from helpers import one_node, to_model
from pytest import approx
from reference import Search
from scipy import integrate, stats

import flexlib
from flexlib import InputError, InputWarning, State, Table, paper, solve

CONTINUOUS = {
    "normal": stats.norm(100, 10),
    "uniform": stats.uniform(10, 30),
    "exponential": stats.expon(scale=0.002),
    "gamma with a pole": stats.gamma(0.3, scale=50),
    "lognormal": stats.lognorm(1.5, scale=4000),
    "pareto with no variance": stats.pareto(1.5),
    "U-shaped": stats.beta(0.5, 0.5, scale=7),
    "histogram": stats.rv_histogram(([1, 0, 3], [0, 10, 20, 30]), density=False),
}


def newsvendor(dist, h, p):
    """The least cost of one period with free, sure supply: an integral of the cdf."""
    level = dist.ppf(p / (h + p))
    left = integrate.quad(dist.cdf, dist.ppf(1e-15), level, limit=200)[0]
    return (h + p) * left + p * (dist.mean() - level)


@pytest.mark.parametrize("penalty", [0.5, 3, 60])
@pytest.mark.parametrize("name", CONTINUOUS)
def test_sure_free_supply_repeats_the_newsvendor(name, penalty):
    dist = CONTINUOUS[name]
    solution = solve(one_node(dist, (0, 1), horizon=4, holding=1, penalty=penalty))
    assert solution.cost() == approx(4 * newsvendor(dist, 1, penalty), rel=1e-4)
    level = dist.ppf(penalty / (1 + penalty))
    assert solution.thresholds()["D"]["A"] == approx(level, abs=solution.steps["D"])


@pytest.mark.parametrize(
    "dist",
    [
        stats.poisson(0.01),
        stats.poisson(40_000),
        stats.geom(0.05),
        stats.zipf(2.5),
        stats.nbinom(0.2, 0.01),
        stats.poisson(4, loc=0.3),
        stats.randint(5, 900),
    ],
)
def test_discrete_demand_is_exact(dist):
    level = dist.ppf(0.75)
    left = dist.cdf(np.arange(dist.support()[0], level - 0.5) + 1e-9).sum()
    solution = solve(one_node(dist, (0, 1), horizon=5))
    assert solution.exact
    assert solution.cost() == approx(5 * (20 * left + 15 * (dist.mean() - level)), rel=1e-7)
    assert solution.orders()["D"]["A"] == approx(level, abs=1e-12)


@pytest.mark.parametrize("stock", [-300, 0, 40, 900])
@pytest.mark.parametrize("mean", [0, 13])
def test_no_supplier_and_demand_that_can_be_negative(mean, stock):
    """With no orders, the stock after t periods is normal with mean y − tμ and variance tσ²."""
    t = np.arange(1, 13)
    z = (stock - t * mean) / (4 * np.sqrt(t))
    cost = (4 * np.sqrt(t) * (20 * (stats.norm.pdf(z) + z * stats.norm.cdf(z)) - 15 * z)).sum()
    solution = solve(one_node(stats.norm(mean, 4), horizon=12))
    assert solution.cost(inventory=stock) == approx(cost, rel=1e-4)


def test_heavy_tails_on_both_sides():
    """Two periods with no orders cost E g(y − D) + E g(y − D − D′)."""
    dist = stats.t(3, loc=10, scale=2)

    def loss(x):
        z = (x - 10) / 2
        return 40 * (z * stats.t.cdf(z, 3) + (3 + z * z) / 2 * stats.t.pdf(z, 3)) - 15 * (x - 10)

    second = integrate.quad(lambda d: loss(18 - d) * dist.pdf(d), -np.inf, np.inf)[0]
    assert solve(one_node(dist, horizon=2, inventory=18)).cost() == approx(loss(18) + second, 1e-4)


def test_a_finer_step_is_closer():
    dist = stats.gamma(2, scale=5)
    model, truth = one_node(dist, (0, 1), horizon=3), 3 * newsvendor(dist, 5, 15)
    with pytest.warns(InputWarning, match="too coarse"):
        errors = [abs(solve(model, step=step).cost() / truth - 1) for step in (2, 0.2, 0.002)]
    assert errors[0] > errors[1] > errors[2]
    assert errors[2] < 1e-7


def test_default_orders_and_thresholds_match_a_much_finer_lattice():
    model = one_node(stats.gamma(3, scale=4), (3, 0.9, 9.87654321), (2, 0.7, math.e * 3), horizon=5)
    default, fine = solve(model), solve(model, step=0.002)
    for stock in -20, 0, 15:
        assert default.cost(inventory=stock) == approx(fine.cost(inventory=stock), rel=1e-4)
        orders = fine.curve([stock]).orders
        assert default.orders(inventory=stock)["D"] == approx(
            {name: size[0] for name, size in orders.items()}, abs=0.003
        )
    assert default.thresholds()["D"] == approx(fine.thresholds()["D"], rel=1e-4)


def test_constant_and_continuous_demand_in_one_node():
    dist = stats.uniform(0, 10)
    model = one_node(dist, (0, 1), horizon=2)
    sources = {"D": ["A"]}
    states = {
        "wild": State(sources, {"D": dist}, {"flat": 1}),
        "flat": State(sources, {"D": 11.37}, {"wild": 1}),
    }
    solution = solve(replace(model, states=states))
    assert solution.cost("flat") == approx(newsvendor(dist, 5, 15), rel=1e-4)
    assert solution.orders("flat") == {"D": {"A": 11.37}}


@pytest.mark.parametrize("unit", [2000, 0.1, 1 / 3, math.pi])
def test_the_unit_of_count_does_not_matter(unit):
    def solved(unit):
        demand = Table([2 * unit, 3 * unit, 7 * unit], [0.5, 0.3, 0.2])
        return solve(one_node(demand, (3, 0.95, 4 * unit), (2, 0.7), horizon=4, inventory=-unit))

    scaled, plain = solved(unit), solved(1)
    assert scaled.exact
    assert scaled.steps["D"] == approx(unit)
    assert scaled.cost() == approx(unit * plain.cost(), rel=1e-10)


def test_a_table_with_no_common_unit():
    values = np.random.default_rng(0).gamma(4, 25, size=40)
    level = np.sort(values)[29]
    best = np.maximum(5 * (level - values), 15 * (values - level)).mean()
    solution = solve(one_node(Table(values), (0, 1), horizon=3))
    assert not solution.exact
    assert solution.cost() == approx(3 * best, rel=1e-4)
    assert solution.orders(periods_left=1)["D"]["A"] == approx(level, abs=1e-6)


def test_stock_far_outside_the_first_range():
    solution = solve(one_node(3, (2, 1), horizon=4))
    assert solution.cost(inventory=-500_000) == approx(2 * 500_012, rel=1e-12)
    assert solution.orders(inventory=-500_000) == {"D": {"A": 500_003}}
    assert solution.cost(inventory=100_000) == approx(5 * (400_000 - 30), rel=1e-12)
    assert solution.cost() == approx(24)


@pytest.mark.parametrize("limit", [1, 2, 3, 6])
def test_long_outages_with_an_order_limit(limit):
    """Capacity below, at and above the mean demand: the backlog can go far past the lattice."""
    demand = {"D": {1: 0.5, 2: 0.5}}
    problem = {
        "horizon": 60,
        "suppliers": {"A": {"cost": 1, "reliability": 0.9, "max_order": limit}},
        "nodes": {"D": {"holding": 1, "penalty": 2}},
        "states": {
            "up": {"next": {"up": 0.9, "down": 0.1}, "sources": {"D": ["A"]}, "demand": demand},
            "down": {"next": {"up": 0.2, "down": 0.8}, "sources": {"D": []}, "demand": demand},
        },
    }
    solution, search = solve(to_model(problem)), Search(problem, limit)
    for t in range(1, 61):  # rising, so that the search never recurses deeply
        for stock in 0, -45:
            cost = search.best(t, "down", (stock,))[0]
            assert solution.cost("down", stock, t) == approx(cost, rel=1e-9)


def test_a_threshold_deep_in_backlog_is_found():
    """B pays only for what A's limit leaves unmet."""
    solution = solve(one_node(2, (1, 1, 5000), (4, 1)))
    assert solution.thresholds() == {"D": {"A": 2, "B": 2 - 5000}}


def test_a_limit_too_large_to_bind_changes_nothing():
    free, capped = (
        solve(one_node(stats.poisson(9), (3, 0.9, limit), (2, 0.7, limit), horizon=20))
        for limit in (None, 1e9)
    )
    assert capped.cost() == approx(free.cost(), rel=1e-9)
    assert capped.thresholds() == free.thresholds()


def test_costs_far_apart_in_size():
    dist = stats.poisson(3000)
    level = dist.isf(0.01 / (1e5 + 0.01))
    k = np.arange(2000, 4000)
    best = dist.pmf(k) @ np.maximum(0.01 * (level - k), 1e5 * (k - level))
    solution = solve(one_node(dist, (0, 1), horizon=6, holding=0.01, penalty=1e5))
    assert solution.cost() == approx(6 * best, rel=1e-7)


@pytest.mark.parametrize(
    ("new", "old"),
    [
        (stats.Normal(mu=13, sigma=4), stats.norm(13, 4)),
        (stats.rv_discrete(values=([0.5, 2], [0.4, 0.6]))(loc=1), Table([1.5, 3], [0.4, 0.6])),
        (Table([4, 1, 4, 4]), Table([1, 4, 9], [0.25, 0.75, 0])),
    ],
)
def test_two_ways_to_write_one_demand(new, old):
    first, second = (solve(one_node(d, (3, 0.95), (2.5, 0.9), horizon=2)) for d in (new, old))
    for t in 1, 2:
        assert first.cost(periods_left=t) == approx(second.cost(periods_left=t), rel=1e-8)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: s.cost(), "name one of: 1, 2"),
        (lambda s: s.cost("3"), "unknown state '3'"),
        (lambda s: s.cost("1", periods_left=4), "periods_left: .* from 1 to 3"),
        (lambda s: s.cost("1", periods_left=0), "periods_left"),
        (lambda s: s.orders("1", {"d1": 0}), "did you mean 'D1'"),
        (lambda s: s.orders("1", math.nan), "inventory.D1: must be a finite number"),
        (lambda s: s.cost("1", 1e12), "too large a lattice.*larger step"),
        (lambda s: s.curve([0, math.inf], "D1", "1"), "inventory: must be finite"),
        (lambda s: solve(s.model, step=0), "step"),
        (lambda s: solve(s.model, step=1e-8), "too large a lattice"),
        (lambda s: solve(s.model, step={"D9": 1}), "unknown node"),
        (lambda s: solve("model.toml"), "must be a flexlib.Model"),
    ],
)
def test_bad_questions_are_refused_and_the_solution_survives(call, message):
    solution = flexlib.solve(paper.many_period_model())
    before = solution.cost("2")
    with pytest.raises(InputError, match=message):
        call(solution)
    assert solution.cost("2") == before
