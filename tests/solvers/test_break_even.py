"""A supplier whose first unit gains exactly nothing is never used. Ties are found in fractions."""

from fractions import Fraction
from itertools import product
from statistics import NormalDist

import pytest
from helpers import one_node
from pytest import approx
from scipy import stats

from flexlib import OnePeriod, Table, paper, solve, textbook

HOLDING = 5
RELIABILITIES = [Fraction(n, 100) for n in (50, 80, 90, 95, 100)]
COSTS = [Fraction(n, 10) for n in (5, 10, 25, 27, 40)]


def ties():
    """(backup, main, p), where the numerator of (4.4) is 0 and the costs are in whole tenths."""
    for q, main_q, main_c, p in product(RELIABILITIES, RELIABILITIES, COSTS, (5, 15)):
        c = p * q - q * (p * main_q - main_c)
        if (10 * c).denominator == 1 and main_c < p * main_q and (c, q) != (main_c, main_q):
            yield (c, q), (main_c, main_q), p


def as_floats(backup, main, k, money=1):
    """The two suppliers, with the backup in place k."""
    pair = [(float(c * money), float(q)) for c, q in (backup, main)]
    return pair[::-1] if k else pair


@pytest.mark.parametrize("k", [0, 1])
@pytest.mark.parametrize("money", [1, Fraction(1, 10**15), 10**6])
def test_no_solver_gives_it_a_threshold_or_an_order(k, money):
    name, cases = "AB"[k], list(ties())
    assert len(cases) > 100
    for backup, main, penalty in cases:
        pair, h, p = (
            as_floats(backup, main, k, money),
            float(HOLDING * money),
            float(penalty * money),
        )
        base_stock = NormalDist(13, 1).inv_cdf((penalty - main[0] / main[1]) / (HOLDING + penalty))

        problem = OnePeriod(one_node(stats.norm(13, 1), *pair, holding=h, penalty=p))
        assert problem.thresholds()[name] is problem.printed_thresholds()[name] is None, pair
        assert problem.orders()[name] == problem.orders(-50)[name] == 0, pair
        assert sum(problem.orders().values()) == approx(base_stock), pair

        suppliers = tuple(textbook.Supplier(*terms) for terms in pair)
        plain = textbook.Newsvendor(h, p, suppliers, NormalDist(13, 1))
        assert plain.threshold(k) is plain.threshold(k, printed=True) is None, pair
        orders = plain.orders(0)
        assert (orders[k], orders[1 - k]) == (0, approx(base_stock)), pair


@pytest.mark.parametrize("k", [0, 1])
@pytest.mark.parametrize("periods", [1, 2, 3])
@pytest.mark.parametrize("q", [Fraction(95, 100), 1])
def test_nor_does_solve_in_any_period(k, periods, q):
    """At a deep backlog, one unit more costs p now, and is then ordered from the main supplier."""
    main_c, main_q, p = Fraction(5, 2), Fraction(9, 10), 15
    later = 0
    for _ in range(periods):
        later = main_c + (1 - main_q) * (p + later)
    pair = as_floats((q * later, q), (main_c, main_q), k)
    solution = solve(one_node(stats.norm(13, 1), *pair, horizon=periods))
    name = "AB"[k]
    assert solution.thresholds()["D"][name] is None
    assert solution.orders()["D"][name] == solution.orders(inventory=-30)["D"][name] == 0
    assert not solution.curve(range(-30, 20)).orders[name].any()


@pytest.mark.parametrize("money", [1, 1e-15, 1e9])
def test_a_supplier_just_inside_keeps_its_threshold(money):
    c2, q2, c3, q3 = map(Fraction, ("3.7999", "0.95", "2.5", "0.9"))
    fractile = (15 * q2 - c2 - q2 * (15 * q3 - c3)) / (q2 * (1 - q3) * 20)
    level = NormalDist(13, 4).inv_cdf(fractile)
    assert round(level, 4) == -2.5125

    terms = {"c2": 3.7999, "c3": 2.5, "holding": 5, "penalty": 15}
    c2, c3, h, p = (value * money for value in terms.values())
    model = paper.one_period_model(c2=c2, c3=c3, holding=h, penalty=p)
    suppliers = textbook.Supplier(c2, 0.95), textbook.Supplier(c3, 0.9)
    found = [
        OnePeriod(model).thresholds()["S2"],
        OnePeriod(model).printed_thresholds()["S2"],
        solve(model).thresholds()["D2"]["S2"],
        textbook.Newsvendor(h, p, suppliers, NormalDist(13, 4)).threshold(0),
    ]
    assert found == approx([level] * 4, abs=1e-5)


def test_a_printed_fractile_of_exactly_1_gives_no_threshold():
    for q, other_q, other_c in product(RELIABILITIES, RELIABILITIES[:-1], COSTS):
        c = q * other_c - HOLDING * q * (1 - other_q)  # the numerator of (4.4) is its divisor
        if c > 0:
            pair = as_floats((c, q), (other_c, other_q), 0)
            suppliers = tuple(textbook.Supplier(*terms) for terms in pair)
            plain = textbook.Newsvendor(HOLDING, 15, suppliers, NormalDist(13, 4))
            assert plain.threshold(0, printed=True) is None, pair
            assert OnePeriod(one_node(stats.norm(13, 4), *pair)).printed_thresholds()["A"] is None


def test_in_whole_units_a_true_tie_still_goes_to_the_supplier_listed_first():
    """Ten sure units cost 30. Ten from B cost 25, and a tenth of the time a penalty of 50."""
    problem = OnePeriod(one_node(Table([10]), (3, 1), (2.5, 0.9), penalty=5))
    assert problem.orders() == {"A": 10, "B": 0}
    assert problem.cost() == approx(problem.cost({"B": 10}))


@pytest.mark.parametrize("costs", [(0.3, 0.3), (0.1 + 0.2, 0.3), (0.3, 0.1 + 0.2)])
def test_of_two_sure_twins_the_first_is_used(costs):
    """Each of them breaks even against the other."""
    wanted = approx([NormalDist(13, 4).inv_cdf((15 - 0.3) / 20), 0])
    problem = OnePeriod(one_node(stats.norm(13, 4), *((c, 1) for c in costs)))
    assert list(problem.orders().values()) == wanted
    suppliers = tuple(textbook.Supplier(c, 1) for c in costs)
    assert textbook.Newsvendor(HOLDING, 15, suppliers, NormalDist(13, 4)).orders(0) == wanted
