"""A builder and its values are the reader's own. No label may break a sweep, or be false."""

import math
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from test_own_models import CHANGED, MANY, ONE, changing, legend, titles

from flexlib import Report, figures, paper

RELIABILITIES = [0.7, 0.8, 0.9]
VALUES = {
    "names": ["low", "$mid$\\", "high"],
    "pairs": [(7, 10), (8, 10), (9, 10)],
    "dicts": [{"q": 7}, {"q": 8}, {"q": 9}],
    "arrays": [np.array([q, 1]) for q in RELIABILITIES],
    "dates": [date(2018, month, 1) for month in (1, 2, 3)],
    "none": [None, 1, math.inf],
    "per cent": [Decimal(70), 80, 90],
}
LIMITS = {
    "infinity": [math.inf, 1],
    "not a number": [math.nan, 1],
    "zero": [0, 1],
    "pallets": [None, 0.25],
    "names": ["none", "tight"],
    "dicts": [{}, {"all": 1}],
    "arrays": [np.zeros(3), np.ones(3)],
}


def translating(build, name, given, meant):
    """A builder that takes each of the given things for one of the meant ones."""
    meaning = {id(thing): value for thing, value in zip(given, meant, strict=True)}
    return lambda **rest: build(**rest | {name: meaning[id(rest[name])]})


def heights(figure):
    figure.draw_without_rendering()
    return repr([list(line.get_ydata()) for axes in figure.axes for line in axes.lines])


@pytest.mark.parametrize("values", VALUES.values(), ids=VALUES)
@pytest.mark.parametrize(
    ("sweep", "build", "name", "symbol", "draw"),
    [
        (paper.order_sweep, ONE, "q3", "q₃", figures.orders),
        (paper.threshold_sweep, ONE, "q3", "q₃", figures.thresholds),
        (paper.flexibility_sweep, MANY, "q1", "q₁", figures.costs),
        (paper.flexibility_sweep, MANY, "q1", "q₁", figures.savings),
    ],
)
def test_values_of_any_kind(sweep, build, name, symbol, draw, values):
    own = sweep(translating(build, name, values, RELIABILITIES), name, values)
    figure = draw(own)
    assert heights(figure) == heights(draw(sweep(build, name, RELIABILITIES)))
    assert own.title == f"{CHANGED}{symbol} from 0.7 to 0.9"
    assert figure.axes[0].get_xlabel() == name


@pytest.mark.parametrize("limits", LIMITS.values(), ids=LIMITS)
def test_limits_of_any_kind(limits):
    build = translating(MANY, "max_order", limits, [None, 1])
    own = figures.costs(paper.flexibility_sweep(build, "q1", [0.9, 0.99], limits))
    usual = figures.costs(paper.flexibility_sweep(MANY, "q1", [0.9, 0.99], [None, 1]))
    assert (heights(own), titles(own)) == (heights(usual), titles(usual))


@pytest.mark.parametrize("sweep", [paper.order_sweep, paper.threshold_sweep])
def test_a_builder_may_change_one_distribution(sweep):
    """From no stock, every order and threshold is in proportion to the scale of demand."""
    demand = stats.gamma(2, scale=1)
    with_it = changing(ONE, "states", "1", demand={"D2": demand})

    def build(scale):
        demand.kwds["scale"] = scale
        return with_it()

    small, large = sweep(build, "scale", [2, 6]).rows
    assert large == approx([3 * cell for cell in small])


def test_a_builder_of_networks_may_change_one_distribution():
    demand = stats.binom(n=1, p=0.5)
    with_it = changing(MANY, "states", "2", demand={"D1": demand, "D2": stats.binom(2, 0.5)})

    def build(trials12, **firm):
        demand.kwds["n"] = trials12
        return with_it(**firm)

    own, usual = (paper.flexibility_sweep(each, "trials12", [2, 5]) for each in (build, MANY))
    assert own == usual


def test_values_are_taken_one_at_a_time():
    now = {}

    def values():
        for now["sigma"] in 4, 5.5:
            yield now

    sweep = paper.order_sweep(lambda given: ONE(**given), "given", values())
    assert sweep["order_S2"] == approx([8.806, 8.204], abs=5e-4)


@pytest.mark.parametrize(
    ("name", "meant", "named"),
    [
        ("q1", [0.45, 0.495], "q₁ from 0.45 to 0.495"),
        ("q1", [0.92, 0.92], "q₁ = 0.92"),
        ("p11", [0.45, 0.495], "p₁₁ from 0.45 to 0.495"),
    ],
)
def test_a_builder_that_changes_its_value_is_not_called_stated(name, meant, named):
    values = [0.9, 0.99]
    sweep = paper.flexibility_sweep(translating(MANY, name, values, meant), name, values)
    assert titles(figures.savings(sweep)) == (CHANGED + named, "No order limit")


def test_the_swept_argument_may_be_called_state():
    own = paper.flexibility_sweep(lambda state, **firm: MANY(q1=state, **firm), "state", [0.7, 0.9])
    usual = paper.flexibility_sweep(MANY, "q1", [0.7, 0.9])
    assert heights(figures.costs(own)) == heights(figures.costs(usual))


@pytest.mark.parametrize(
    ("sweep", "build", "name"),
    [
        (paper.order_sweep, ONE, "q3"),
        (paper.order_sweep, ONE, "q2"),
        (paper.threshold_sweep, ONE, "q2"),
        (paper.flexibility_sweep, MANY, "q1"),
    ],
)
def test_a_sweep_equals_the_table_of_its_numbers(sweep, build, name):
    found = sweep(build, name, [0.8, 0.9])
    table = Report(found.header, found.rows)
    assert found == table and table == found and len({found, table}) == 1
    assert found != Report(found.header, found.rows[1:]) and found != found.rows


def test_a_sweep_with_other_rows_no_longer_claims_to_be_the_papers():
    sweep = paper.flexibility_sweep(MANY, "q1", [0.9, 0.99])
    assert titles(figures.costs(replace(sweep, rows=sweep.rows[:2]))) == ("", "No order limit")


@pytest.mark.parametrize(
    ("change", "of_the_order", "of_the_threshold"),
    [
        ({"c2": 3.8}, ": never used", ": never used"),
        ({"q2": 1, "penalty": 5}, ": never used", ": never used"),
        ({"c2": 3.7999, "inventory": 13}, "", ": threshold"),  # it gets an order at a lower stock
    ],
)
def test_a_legend_says_when_a_supplier_is_never_used(change, of_the_order, of_the_threshold):
    swept = partial(ONE, **change), "sigma", [1, 4, 8]
    orders = paper.order_sweep(*swept)
    assert orders["order_S2"] == [0, 0, 0]
    assert legend(figures.orders(orders)) == [f"Supplier 2{of_the_order}", "Supplier 3"]
    thresholds = figures.thresholds(paper.threshold_sweep(*swept))
    assert legend(thresholds)[0] == f"Supplier 2{of_the_threshold}"


@pytest.mark.parametrize(("switching_cost", "saving"), [(0, 0), (1, None)])
def test_a_fixed_network_that_costs_nothing(switching_cost, saving):
    build = partial(MANY, success=0, switching_cost=switching_cost)
    sweep = paper.flexibility_sweep(build, "q1", [0.9, 0.99])
    assert set(sweep["saving_percent"]) == {saving}
    assert not any("nan" in text.get_text() for text in figures.savings(sweep).axes[0].texts)
