"""What the paper prints in, and says of, Sections 4.3 and 5.2. See docs/claims.md."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from reference import Search
from scipy import optimize, stats

from flexlib import OnePeriod, assumptions, paper, solve

Q1, P11 = np.linspace(0.9, 0.99, 10), np.linspace(0.1, 0.9, 9)


def orders(**change):
    return np.array(list(OnePeriod(paper.one_period_model(**change)).orders().values()))


def sweep(name, values, limit=None):
    """The switching cost, the fixed cost and the saving, each of shape (states, values)."""
    rows = paper.flexibility_sweep(paper.many_period_model, name, values, [limit])
    return [np.reshape(rows[key], (-1, 2)).T for key in ("switching", "fixed", "saving_percent")]


def test_the_indices_and_assumptions_of_section_4_3():
    model = paper.one_period_model()
    assert OnePeriod(model).index() == approx({"S2": 3.16, "S3": 2.78}, abs=0.005)
    assert assumptions(model).holds("4.1") and assumptions(model).holds("4.2")


def test_the_printed_orders_match_sigma_5_5():
    assert orders().round(3).tolist() == [8.806, 5.644]
    assert orders(sigma=5.5).round(3).tolist() == [8.204, 6.718]
    fit = optimize.fsolve(lambda v: orders(mean=v[0], sigma=v[1]) - [8.204, 6.718], [12, 4])
    assert fit == approx([13, 5.5], abs=5e-4)


@pytest.mark.parametrize(
    ("name", "low", "high"),
    [
        ("mean", 5, 25),
        ("inventory", -10, 10),
        ("c2", 0.1, 8),
        ("c3", 0.1, 8),
        ("q2", 0.5, 1),
        ("q3", 0.5, 1),
        ("holding", 0.1, 30),
        ("penalty", 4, 60),
    ],
)
def test_no_other_parameter_gives_the_printed_orders(name, low, high):
    def miss(value):
        return np.linalg.norm(
            orders(**{name: float(np.clip(value, low, high)[0])}) - [8.204, 6.718]
        )

    assert optimize.brute(miss, [(low, high)], Ns=60, full_output=True)[1] > 0.29


def test_negative_demand_hardly_matters():
    model = paper.one_period_model()
    cut = replace(model.states["1"], demand={"D2": stats.truncnorm(-13 / 4, np.inf, 13, 4)})
    moved = OnePeriod(replace(model, states={"1": cut})).orders()
    assert stats.norm(13, 4).cdf(0) == approx(0.0006, abs=5e-5)
    assert list(moved.values()) == approx(orders(), abs=0.005)


def test_the_dearer_supplier_gets_the_larger_order():
    assert np.greater(*orders()) and np.greater(*orders(sigma=5.5))
    assert np.greater(*orders(inventory=6.25)) and np.less(*orders(inventory=6.35))


def test_figure_4():
    for q3 in np.linspace(0.67, 0.94, 28):
        problem = OnePeriod(paper.one_period_model(q3=q3))
        levels = problem.thresholds()
        assert (levels["S3"] > levels["S2"]) == (q3 > 19 / 24)
        lower, upper = sorted(levels.values())
        used = [
            {name for name, size in problem.orders(y).items() if size}
            for y in (lower - 0.01, (lower + upper) / 2, upper + 0.01)
        ]
        assert used == [{"S2", "S3"}, {"S3" if q3 > 19 / 24 else "S2"}, set()]


def test_the_landmarks_of_figure_4():
    """Where notebook 3 says that (4.5) ends, that Assumption 4.2 fails, and that S2 drops out."""

    def either_side(q3):
        return [paper.one_period_model(q3=q3 + step) for step in (-1e-4, 1e-4)]

    printed = [OnePeriod(model).printed_thresholds()["S3"] for model in either_side(10 / 11)]
    assert printed[0] > 13 + 3 * 4 and printed[1] is None
    assert [assumptions(model).holds("4.2") for model in either_side(11 / 12)] == [True, False]
    used = [OnePeriod(model).thresholds()["S2"] is not None for model in either_side(0.9561)]
    assert used == [True, False]


def test_figure_5():
    s2, s3 = np.array([orders(q3=q3) for q3 in np.linspace(0.67, 0.94, 28)]).T
    assert np.diff(s2).max() < 0 < np.diff(s3).min()


def test_figure_6():
    rows = paper.threshold_sweep(paper.one_period_model, "sigma", np.linspace(1, 8, 15))
    assert np.diff(rows["threshold_S2"]).max() < 0 < np.diff(rows["threshold_S3"]).min()


def test_figure_7():
    s2, s3 = np.array([orders(sigma=sigma) for sigma in np.linspace(1, 8, 15)]).T
    assert np.diff(s2).max() < 0 < np.diff(s3).min()


@pytest.mark.parametrize(
    ("state", "node", "main", "backup"), [("1", "D2", "S3", "S2"), ("2", "D1", "S1", "S2")]
)
@pytest.mark.parametrize("periods_left", [1, 2, 3])
def test_the_policy_for_table_1_has_the_shape_of_theorem_5_1(
    state, node, main, backup, periods_left
):
    """As the stock rises: both suppliers, then the lower c/q alone, then neither."""
    curve = solve(paper.many_period_model()).curve(range(-10, 8), node, state, periods_left)
    uses_main, uses_backup = curve.orders[main] > 0, curve.orders[backup] > 0
    assert uses_main[uses_backup].all()
    in_use = uses_main.astype(int) + uses_backup
    assert np.diff(in_use).max() <= 0 and list(np.unique(in_use)[:2]) == [0, 1]


def test_table_1_breaks_assumption_4_2():
    failures = assumptions(paper.many_period_model()).failures
    assert failures == {"3.1": [], "4.1": [], "4.2": ["D1 in state 2", "D2 in state 1"], "5.1": []}


def test_figure_8_cost_falls_as_supplier_1_improves():
    switching, fixed, _ = sweep("q1", Q1)
    assert np.diff([switching, fixed]).max() < 0


def test_figures_8_and_9_show_a_loss_as_stated_and_a_saving_with_a_limit():
    stated, limited = sweep("q1", Q1)[2], sweep("q1", Q1, 1)[2]
    assert [stated.min(), stated.max()] == approx([-0.52, -0.04], abs=0.005)
    assert [limited.min(), limited.max()] == approx([1.54, 17.70], abs=0.005)


def test_figure_10_cost_falls_as_state_1_lasts():
    assert np.diff(sweep("p11", P11)[1]).max() < 0


def test_figure_11_shows_a_loss_as_stated_and_a_falling_saving_with_a_limit():
    stated, limited = sweep("p11", P11)[2], sweep("p11", P11, 1)[2]
    assert stated.max() < 0 < np.diff(stated[0]).min()
    assert np.diff(limited[0]).max() < 0
    assert limited[0, ::4] == approx([6.47, 4.17, 1.02], abs=0.005)


@pytest.mark.parametrize(("saving", "q1"), [(0, 0.874), (17, 0.632), (30, 0.472)])
def test_switching_pays_when_supplier_1_is_unreliable(saving, q1):
    below, above = sweep("q1", [q1 - 0.0005, q1 + 0.0005])[2][1]
    assert below > saving > above


def searched(lost_sales, on_delivery, **settings):
    """Section 5.2 by exhaustive search, node by node: the cost from each state."""
    model = paper.many_period_model(**settings)
    suppliers = {
        name: {"cost": s.cost * (s.reliability if on_delivery else 1), "reliability": s.reliability}
        for name, s in model.suppliers.items()
    }
    total = np.zeros(2)
    for name, node in model.nodes.items():
        states = {
            i: {
                "sources": state.sources,
                "demand": {name: dict(enumerate(state.demand[name].pmf(range(4)).tolist()))},
                "next": dict(state.next),
            }
            for i, state in model.states.items()
        }
        nodes = {name: vars(node) | {"lost_sales": lost_sales}}
        problem = {"suppliers": suppliers, "nodes": nodes, "states": states}
        search = Search(problem, largest=settings["max_order"])
        total += [search.best(model.horizon, state, (0,))[0] for state in "12"]
    return total


def test_none_of_56_readings_that_force_the_switch_reaches_30_percent():
    """At the ends of the two ranges; notebook 7 tries points between them too."""
    points = [{"q1": 0.9}, {"q1": 0.99}, {"p11": 0.1}, {"p11": 0.9}]
    settings = [*itertools.product([1, 2, 3], [3, 4]), (8, 3)]
    largest = []
    for (limit, horizon), lost, paid in itertools.product(settings, [False, True], [0, 1]):
        reading = {"max_order": limit, "horizon": horizon}
        switching, fixed = (
            np.array([searched(lost, paid, switching=s, **reading, **at) for at in points])
            for s in (True, False)
        )
        largest += [
            (limit, 100 * ((fixed - switching) / base).max()) for base in (fixed, switching)
        ]
    assert len(largest) == 56
    assert all((saving > 4) == (limit == 1) for limit, saving in largest)
    assert max(saving for _, saving in largest) == approx(26.60, abs=0.005)


@pytest.mark.parametrize(("q1", "saving"), [(0.1, 29.4), (0.05, 29.9), (0.01, 29.9)])
def test_a_limit_and_a_failing_supplier_come_near_30_percent(q1, saving):
    switching, fixed = (searched(False, 0, q1=q1, max_order=1, switching=s) for s in (True, False))
    assert 100 * (1 - switching[1] / fixed[1]) == approx(saving, abs=0.05)
