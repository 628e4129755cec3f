"""The solutions, on problems that the checks do not use, and what their notebook says of them."""

from dataclasses import replace
from itertools import product

import pytest
import routes
from handout import FUNCTIONS, solved
from helpers import one_node, to_demand, to_model
from routes import best_s_and_S, one_state, sure
from scipy import stats

from flexlib import InputError, paper, solve
from flexlib.textbook import table_1

UNEVEN = {0: 0.2, 1: 0.3, 3: 0.5}
BINOMIAL = {0: 0.25, 1: 0.5, 2: 0.25}
RISKY = table_1(q1=0.6, p11=0.4)


@pytest.mark.parametrize(
    ("number", "given", "points"),
    [
        ("1a", (RISKY.nodes[0], RISKY.transitions), product([1, 4], [1, 2], [0, 1, 5])),
        ("1b", (2, 11, 3, UNEVEN, 4), product([1, 2, 5], [0, 2, 7])),
        ("3", (1, 12, 4, 1.5, UNEVEN, 3), product([1, 2, 5], [-2, 0, 3], [0, 2])),
        ("4", (1, 20, (1, 3), (0.6, 0.8), 0.15, UNEVEN), product([1, 3], [-1, 0, 2])),
        ("4", (1, 20, (1, 3), (0.6, 0.8), 0, UNEVEN), product([1, 3], [-1, 0, 2])),
        ("5", (replace(RISKY, max_order=2),), product([1, 3], [1, 2], [-1, 2], [-1, 1])),
    ],
)
def test_a_solution_agrees_with_an_independent_route(number, given, points):
    V, other = solved(number)(*given), getattr(routes, FUNCTIONS[number])(*given)
    for point in points:
        assert V(*point) == pytest.approx(other(*point)), point


@pytest.mark.parametrize(("h", "p", "K", "mean"), [(1, 4, 5, 6), (1, 9, 12, 2), (2, 7, 3, 3)])
def test_a_fixed_cost_gives_the_best_s_S_policy(h, p, K, mean):
    cost, s, S = best_s_and_S(h, p, K, mean)
    demand = dict(enumerate(stats.poisson.pmf(range(28), mean).tolist()))
    V, policy = solved("2")(h, p, 0, K, demand, 28)
    assert V(40, 0) - V(39, 0) == pytest.approx(cost, abs=1e-4)
    stocks = range(-3, S + 3)
    assert [policy(40, y) for y in stocks] == [S - y if y <= s else 0 for y in stocks]


def test_the_two_ends_of_correlation_are_problems_that_solve_takes():
    def V(c, q, b):
        return solved("4")(5, 15, c, q, b, BINOMIAL)(3, 0)

    def by_solve(*suppliers):
        return pytest.approx(solve(one_node(to_demand(BINOMIAL), *suppliers, horizon=3)).cost())

    assert V((3, 2), (0.9, 0.7), b=0.1 * 0.3) == by_solve((3, 0.9), (2, 0.7))
    assert V((2, 2), (0.7, 0.7), b=0.3) == by_solve((2, 0.7))
    with pytest.raises(ValueError, match="impossible"):
        V((2, 2), (0.7, 0.7), b=0.4)


def test_a_supplier_that_never_covers_gains_only_by_its_price():
    """The last row of solution 4's table: c/q is 3/0.9 for the dear supplier."""
    dear, cheap = (
        solve(one_node(to_demand(BINOMIAL), terms, horizon=3)).cost()
        for terms in ((3, 0.9), (2, 0.7))
    )
    assert dear < cheap

    def gain(price):
        return dear - solved("4")(5, 15, (3, price), (0.9, 0.7), 0.1, BINOMIAL)(3, 0)

    assert gain(2) == pytest.approx(0.307, abs=5e-4)
    assert gain(0.7 * 3 / 0.9) == pytest.approx(0, abs=1e-9)


def test_lost_sales_are_those_of_solve():
    node = RISKY.nodes[1]
    suppliers = [vars(supplier) for supplier in node.suppliers[1]]
    problem = one_state(5, 15, BINOMIAL, *suppliers, lost_sales=True) | {"horizon": 3}
    V = solved("1a")(node, {1: {1: 1}})
    assert V(3, 1, 0) == pytest.approx(solve(to_model(problem)).cost())


@pytest.mark.parametrize("q1", [0.5, 0.7, 0.9, 0.95, 0.99])
def test_a_firm_that_may_choose_cannot_lose_and_on_table_1_gains_nothing(q1):
    V = solved("5")(table_1(q1=q1))
    fixed, switching = (solve(paper.many_period_model(q1=q1, switching=s)) for s in (False, True))
    for i in 1, 2:
        if q1 >= 0.9:
            assert V(3, i, 0, 0) == pytest.approx(fixed.cost(str(i)))
        else:
            assert V(3, i, 0, 0) < fixed.cost(str(i)) - 1
        assert V(3, i, 0, 0) < switching.cost(str(i))


@pytest.mark.parametrize(
    "problem",
    [
        one_state(1, 4, UNEVEN, sure(0, lead_time=1), lost_sales=True),
        one_state(5, 495, UNEVEN, sure(20), sure(0, lead_time=2)),
    ],
)
def test_solve_refuses_what_the_notebook_says_that_it_does(problem):
    with pytest.raises(InputError, match="lead"):
        solve(to_model(problem | {"horizon": 5}))


def test_the_limits_on_orders_and_demand_do_not_show_in_the_quoted_figures():
    V = solved("1b")(1, 4, 0, dict(enumerate(stats.poisson.pmf(range(30), 5).tolist())), 14)
    assert V(14, 0) - V(13, 0) == pytest.approx(4.0407, abs=5e-5)
    V = solved("3")(5, 495, 20, 0, dict.fromkeys(range(5), 0.2), 6)
    assert V(16, 0, 0) - V(15, 0, 0) == pytest.approx(23.0714, abs=1e-4)
