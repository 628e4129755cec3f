"""The sweeps and their figures for models that are not the paper's: right numbers, true labels."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from helpers import ROOT, one_node, to_model
from matplotlib.colors import to_hex
from pytest import approx
from reference import Search
from scipy import stats

from flexlib import InputError, Report, Table, figures, load, paper

ONE, MANY = paper.one_period_model, paper.many_period_model
CHANGED = "Changed from the paper: "


def titles(figure):
    """The title above the panels, on one line, and the title of each."""
    panels = [axes.get_title("left") for axes in figure.axes]
    return figure.get_suptitle().replace("\n", " "), *panels


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def changing(build, group, name, **change):
    """A builder whose models have a change to one supplier, node or state."""

    def changed(**given):
        model = build(**given)
        parts = getattr(model, group)
        return replace(model, **{group: {**parts, name: replace(parts[name], **change)}})

    return changed


# Titles


@pytest.mark.parametrize("draw", [figures.costs, figures.savings])
@pytest.mark.parametrize(
    ("build", "name", "values", "named"),
    [
        (partial(MANY, q1=0.7, horizon=5), "p11", [0.1, 0.9], "q₁ = 0.7, horizon = 5"),
        (partial(MANY, switching_cost=1), "q1", [0.9, 0.99], "switching cost = 1"),
        (partial(MANY, p11=0.5), "q1", [0.9, 0.99], "p₁₁ = 0.5"),
        (partial(MANY, q1=0.9500001), "p11", [0.5], "q₁ = 0.9500001"),
        (MANY, "q1", [0.5, 0.99], "q₁ from 0.5 to 0.99"),
        (MANY, "horizon", [2, 3, 4], "horizon from 2 to 4"),
        (changing(MANY, "nodes", "D1", penalty=50), "q1", [0.9], "p₁ = 50"),
        (changing(MANY, "nodes", "D2", lost_sales=True), "q1", [0.9], "lost sales at D2"),
        (
            changing(MANY, "states", "2", demand={"D1": Table([1, 2]), "D2": Table([0, 1, 1, 2])}),
            "q1",
            [0.9],
            "D₁(2)",  # that of D2 is Table 1's, written another way
        ),
        (
            changing(MANY, "states", "2", next={"2": 0.5, "1": 0.5}),
            "q1",
            [0.9],
            "p₂₂ = 0.5",
        ),
    ],
)
def test_figures_8_to_11_name_what_is_not_the_papers(draw, build, name, values, named):
    figure = draw(paper.flexibility_sweep(build, name, values, [None, 1]))
    assert titles(figure) == (CHANGED + named, "(a) No order limit", "(b) At most 1 unit an order")


def test_only_a_limit_of_one_unit_is_a_hypothesis():
    sweep = paper.flexibility_sweep(partial(MANY, q1=0.7), "q1", [0.9, 0.99], [None, 1, 2])
    above, stated, one, two = titles(figures.savings(sweep))
    assert not above  # the sweep overrides the builder's q1
    assert "As stated" in stated and "hypotheses" in one
    assert two == "(c) At most 2 units an order"


@pytest.mark.parametrize(
    ("own", "free", "limited"),
    [
        (1, "(a) The model's own limits", "(b) At most 2 units an order"),
        (None, "(a) No order limit", "(b) The model's own limits,\nwith max_order = 2"),
    ],
)
def test_a_panel_names_no_limit_that_its_models_lack(own, free, limited):
    build = changing(MANY, "suppliers", "S2", max_order=own)
    sweep = paper.flexibility_sweep(build, "q1", [0.9, 0.99], [None, 2])
    assert titles(figures.savings(sweep))[1:] == (free, limited)


def test_a_table_made_by_hand_is_not_called_stated():
    sweep = paper.flexibility_sweep(MANY, "q1", [0.9, 0.99])
    assert titles(figures.costs(Report(sweep.header, sweep.rows))) == ("", "No order limit")


def test_figures_4_to_7_name_only_the_values_that_affect_them():
    build = partial(ONE, sigma=5.5, penalty=20, inventory=3)
    _, orders = titles(figures.orders(paper.order_sweep(build, "q3", [0.8, 0.9])))
    assert orders == f"σ = 5.5, stock 3\n{CHANGED}p = 20, stock = 3, σ = 5.5"
    _, thresholds = titles(figures.thresholds(paper.threshold_sweep(build, "sigma", [1, 2])))
    assert thresholds == f"q₃ = 0.9\n{CHANGED}p = 20"


def test_a_title_with_every_value_changed_stays_inside_the_figure():
    given = {"sigma": 5.125, "mean": 13.125, "holding": 5.125, "penalty": 15.125, "horizon": 2}
    build = partial(ONE, **given, c2=3.125, c3=2.125, q2=0.925, inventory=1.125)
    figure = figures.orders(paper.order_sweep(build, "q3", [0.8, 0.9]))
    figure.draw_without_rendering()
    assert figure.get_tightbbox().x1 <= figure.get_figwidth()


@pytest.mark.parametrize("draw", [figures.costs, figures.savings])
def test_a_title_of_your_own(draw):
    sweep = paper.flexibility_sweep(partial(MANY, horizon=2), "q1", [0.9, 0.99])
    assert titles(draw(sweep, title="My firm")) == ("My firm", "No order limit")


def test_a_network_shows_the_terms_of_its_state():
    model = load(ROOT / "examples/storm_season.toml")
    for state, reliability in ("open", 0.92), ("closed", 0):
        [axes] = figures.network(model, state).axes
        assert f"cost 10\nreliability {reliability}" in [text.get_text() for text in axes.texts]


def test_a_network_with_no_shared_supplier_is_not_said_to_have_one():
    assert titles(figures.splitting(MANY(), "1"))[1] == "(a) No supplier is shared"


# Suppliers


@pytest.mark.parametrize("sweep", [paper.order_sweep, paper.threshold_sweep])
def test_the_order_in_which_suppliers_are_listed_does_not_matter(sweep):
    swapped = changing(ONE, "states", "1", sources={"D2": ["S3", "S2"]})
    found, usual = (sweep(build, "sigma", [5.5]) for build in (swapped, ONE))
    assert (found.header, found.title) == (usual.header, "")
    assert found.rows[0] == approx(usual.rows[0])


@pytest.mark.parametrize(
    ("name", "values", "formula"), [("sigma", [4, 5], "(4.5)"), ("c3", [2.4, 3], "(4.4) or (4.5)")]
)
def test_formula_4_4_belongs_to_the_dearer_supplier(name, values, formula):
    exchanged = partial(ONE, c2=2.5, q2=0.9, c3=3, q3=0.95)
    figure = figures.thresholds(paper.threshold_sweep(exchanged, name, values))
    assert f"Supplier 2: {formula} as printed" in legend(figure)


def own_node(sigma):
    return one_node(stats.norm(13, sigma), (3, 0.95), (2.5, 0.9))


def test_suppliers_keep_their_own_names():
    orders = paper.order_sweep(own_node, "sigma", [4, 5.5])
    assert (orders["order_A"][1], orders["order_B"][1]) == approx(paper.PRINTED_ORDERS, abs=5e-4)
    assert (orders["order_S2"], orders["order_S3"]) == (orders["order_A"], orders["order_B"])
    assert legend(figures.orders(orders)) == ["Supplier A", "Supplier B"]

    thresholds = paper.threshold_sweep(own_node, "sigma", [4, 5.5])
    assert thresholds["threshold_B"][0] == approx(stats.norm.ppf((15 - 2.5 / 0.9) / 20, 13, 4))
    figure = figures.thresholds(thresholds, regions=True)
    assert {"Supplier A: threshold", "Order from B only"} <= set(legend(figure))
    assert titles(figure)[1] == "Not the paper's model"


def test_a_model_that_does_not_fit_the_table_is_refused():
    with pytest.raises(InputError, match="one node and one state"):
        paper.order_sweep(MANY, "q1", [0.9])
    with pytest.raises(InputError, match="two suppliers, not 1"):
        paper.threshold_sweep(lambda mean: one_node(mean, (2, 0.9)), "mean", [3])


# Periods


def test_a_sweep_over_the_horizon_gives_the_first_periods_answers():
    def problem(horizon):
        suppliers = {"S2": {"cost": 3, "reliability": 0.95}, "S3": {"cost": 2, "reliability": 0.9}}
        state = {"sources": {"D": ["S2", "S3"]}, "demand": {"D": {0: 0.25, 1: 0.5, 2: 0.25}}}
        nodes = {"D": {"holding": 5, "penalty": 15}}
        states = {"1": state | {"next": {"1": 1}}}
        return {"horizon": horizon, "suppliers": suppliers, "nodes": nodes, "states": states}

    sweep = paper.order_sweep(lambda horizon: to_model(problem(horizon)), "horizon", [1, 2])
    assert sweep.rows[0][1:] != sweep.rows[1][1:]
    for horizon, *orders in sweep.rows:
        _, searched = Search(problem(horizon), 4).best(horizon, "1", (0,))
        assert tuple(orders) == tuple(searched)


def test_the_printed_formulas_are_left_out_for_several_periods():
    """The thresholds for four periods are read off the marginal value in notebook 4."""
    sweep = paper.threshold_sweep(ONE, "horizon", [1, 4])
    assert sweep.rows[0] == approx((1, 12.2032, 14.1289, 12.2032, 20.6580), abs=1e-4)
    assert sweep.rows[1] == approx((4, 14.143, 16.348, None, None), abs=2e-3)
    [axes] = figures.thresholds(sweep).axes
    assert not axes.texts  # no bracket says that a formula divides by 0


def test_with_one_period_no_saving_is_drawn_as_none():
    values = np.linspace(0.9, 0.99, 10)
    [axes] = figures.savings(paper.flexibility_sweep(partial(MANY, horizon=1), "q1", values)).axes
    assert {height for line in axes.lines for height in line.get_ydata()} == {0}
    assert "From state 2: about 0.00%" in axes.texts[0].get_text()


# States


@pytest.mark.parametrize("names", [["calm", "rush"], ["1", "2", "3"], list("abcdefg")])
def test_every_state_is_drawn_whatever_it_is_called(names):
    def build(**given):
        model = MANY(**given)
        states = {
            name: replace(model.states["12"[place % 2]], next={names[place - 1]: 1})
            for place, name in enumerate(names)
        }
        return replace(model, states=states)

    sweep = paper.flexibility_sweep(build, "q1", [0.5, 0.9])
    costs, savings = figures.costs(sweep), figures.savings(sweep)
    assert titles(savings) == ("Not the paper's model", "No order limit")
    for figure, text, column in [
        (costs, "Switching, from", "switching"),
        (costs, "Fixed network, from", "fixed"),
        (savings, "From", "saving_percent"),
    ]:
        lines = {line.get_label(): line for line in figure.axes[0].lines}
        drawn = [lines[f"{text} state {name}"] for name in names]
        for place, line in enumerate(drawn):
            assert list(line.get_ydata()) == sweep[column][place :: len(names)]
        assert len({(to_hex(line.get_color()), line.get_marker()) for line in drawn}) == len(names)
