"""Every number of Section 5.2 can be changed: it reaches the model, and the figures name it."""

import inspect
import math
from functools import partial

import pytest
from pytest import approx
from test_claims_network import NodeSearch, changed, network

from flexlib import InputError, figures, paper, solve


def binomial(n, p=0.5):
    return {k: math.comb(n, k) * p**k * (1 - p) ** (n - k) for k in range(n + 1)}


# By argument: a value, the same change for the exhaustive search, and its words in a title.
CHANGES = {
    "reliability2": (0.6, {"suppliers.S2.reliability": 0.6}, "q₂ = 0.6"),
    "reliability3": (0.7, {"suppliers.S3.reliability": 0.7}, "q₃ = 0.7"),
    "cost1": (8, {"suppliers.S1.cost": 8}, "ρ₁ = 8"),
    "cost2": (1.5, {"suppliers.S2.cost": 1.5}, "ρ₂ = 1.5"),
    "cost3": (4, {"suppliers.S3.cost": 4}, "ρ₃ = 4"),
    "holding1": (7, {"nodes.D1.holding": 7}, "h₁ = 7"),
    "holding2": (1, {"nodes.D2.holding": 1}, "h₂ = 1"),
    "penalty1": (30, {"nodes.D1.penalty": 30}, "p₁ = 30"),
    "penalty2": (5, {"nodes.D2.penalty": 5}, "p₂ = 5"),
    "inventory1": (2, {"nodes.D1.inventory": 2}, "y₁ = 2"),
    "inventory2": (-1, {"nodes.D2.inventory": -1}, "y₂ = -1"),
    "p22": (0.2, {"states.2.next": {"1": 0.8, "2": 0.2}}, "p₂₂ = 0.2"),
    "trials11": (2, {"states.1.demand.D1": binomial(2)}, "D₁(1) = B(2, 0.5)"),
    "trials12": (4, {"states.2.demand.D1": binomial(4)}, "D₁(2) = B(4, 0.5)"),
    "trials21": (3, {"states.1.demand.D2": binomial(3)}, "D₂(1) = B(3, 0.5)"),
    "trials22": (1, {"states.2.demand.D2": binomial(1)}, "D₂(2) = B(1, 0.5)"),
    "success": (
        0.3,
        {
            "states.1.demand.D1": binomial(1, 0.3),
            "states.2.demand.D1": binomial(3, 0.3),
            "states.*.demand.D2": binomial(2, 0.3),
        },
        "D₁(1) = B(1, 0.3), D₂(1) = B(2, 0.3), D₁(2) = B(3, 0.3), D₂(2) = B(2, 0.3)",
    ),
}


@pytest.mark.parametrize("name", CHANGES)
def test_each_number_gives_the_cost_of_exhaustive_search(name):
    value, change, _ = CHANGES[name]
    problem = changed(network(), change)
    solution = solve(paper.many_period_model(**{name: value}))
    stocks = {node: fields.get("inventory", 0) for node, fields in problem["nodes"].items()}
    searched = sum(NodeSearch(problem, node).V(stock) for node, stock in stocks.items())
    assert solution.cost("2") == approx(searched)
    assert searched != approx(40.7231, abs=1e-3)  # the cost as stated


@pytest.mark.parametrize("name", CHANGES)
def test_a_title_names_each_number_by_the_papers_symbol(name):
    value, _, words = CHANGES[name]
    build = partial(paper.many_period_model, **{name: value})
    title = paper.flexibility_sweep(build, "q1", [0.9], [None, 1]).title
    assert title == f"Changed from the paper: {words}"


@pytest.mark.parametrize("trials", [0, 1, 10, 200, 5000])
@pytest.mark.parametrize("success", [0.001, 0.1, 0.3, 0.999, 1])
def test_a_title_gives_any_binomial_demand(trials, success):
    build = partial(paper.many_period_model, trials12=trials, success=success, horizon=1)
    demand = f"B({trials}, {success})" if trials else "0"
    assert f"D₁(2) = {demand}," in paper.flexibility_sweep(build, "q1", [0.9]).title


@pytest.mark.parametrize("limits", [[None], [None, 1]])
def test_a_title_fits_even_if_every_number_has_changed(limits):
    given = {name: value + 1 / 3e3 for name, (value, *_) in CHANGES.items()}
    given |= {name: CHANGES[name][0] for name in CHANGES if name.startswith(("trials", "inv"))}
    build = partial(paper.many_period_model, **given, q1=1 / 3, horizon=2, switching_cost=1 / 3)
    figure = figures.costs(paper.flexibility_sweep(build, "p11", [0.1, 0.9], limits))
    figure.draw_without_rendering()
    [title] = figure.texts
    box = title.get_window_extent()
    assert box.x0 >= 0 and box.x1 <= figure.bbox.x1 and box.y1 <= figure.bbox.y1
    assert all(axes.get_tightbbox().y1 <= box.y0 for axes in figure.axes)
    assert all(axes.bbox.height > 2 * figure.dpi for axes in figure.axes)
    assert all(line.count("(") == line.count(")") for line in title.get_text().splitlines())


@pytest.mark.parametrize("build", [paper.one_period_model, paper.many_period_model])
def test_a_bad_value_is_refused_by_the_name_that_was_typed(build):
    for name in inspect.signature(build).parameters.keys() - {"switching"}:
        wrong = ["two", math.nan]
        if not name.startswith("inventory"):
            wrong.append(-1)
        if name.startswith(("q", "reliability", "success", "p11", "p22", "trials", "horizon")):
            wrong.append(1.5)
        for value in wrong:
            with pytest.raises(InputError, match=f"^{name}: must be"):
                build(**{name: value})
