"""A model that makes no sense is refused by name; one that does cannot change afterwards."""

import math
import pickle
from dataclasses import FrozenInstanceError, replace

import pytest
from helpers import one_node
from scipy import stats

from flexlib import InputError, Model, Node, State, Supplier, Table, assumptions, paper, solve

BASE = paper.many_period_model()


def changed(group, name, **fields):
    parts = getattr(BASE, group)
    return replace(BASE, **{group: parts | {name: replace(parts[name], **fields)}})


@pytest.mark.parametrize(
    ("group", "name", "field", "value", "message"),
    [
        ("suppliers", "S2", "reliability", 1.2, "from 0 to 1, not 1.2"),
        ("suppliers", "S2", "reliability", True, "must be a number"),
        ("suppliers", "S2", "cost", math.nan, "finite"),
        ("suppliers", "S2", "cost", "3", "must be a number"),
        ("suppliers", "S2", "cost", -1, "0 or more"),
        ("suppliers", "S2", "max_order", -1, "0 or more"),
        ("suppliers", "S2", "transport", {"D7": 1}, "unknown node 'D7'"),
        ("suppliers", "S2", "transport", 0.5, "must be a table"),
        ("nodes", "D1", "penalty", math.inf, "finite"),
        ("nodes", "D1", "inventory", 10**400, "finite"),
        ("states", "2", "next", {"1": 0.8, "2": 0.3}, "sum to 1.1"),
        ("states", "2", "next", {"1": 1.5, "2": -0.5}, "from 0 to 1"),
        ("states", "2", "next", {"3": 1}, "unknown state"),
        ("states", "2", "next", [{"1": 1}] * 2, "lists 2 periods; the horizon is 3"),
        ("states", "2", "next", [{"1": 1}, {"1": 0.5}, {"1": 1}], "period 2.*sum to 0.5"),
        ("states", "2", "next", None, "missing"),
        ("states", "2", "sources", {"D1": ["S1", "S2", "S3"], "D2": []}, "Assumption 3.1"),
        ("states", "2", "sources", {"D1": ["S1", "S1"], "D2": []}, "twice"),
        ("states", "2", "sources", {"D1": ["S9"], "D2": []}, "unknown supplier 'S9'"),
        ("states", "2", "sources", {"D1": "S1", "D2": []}, "must be a list"),
        ("states", "2", "sources", {"D1": []}, "D2: missing"),
        ("states", "2", "demand", {"D1": 1}, "D2: missing"),
    ],
)
def test_bad_parts_are_refused_by_name(group, name, field, value, message):
    with pytest.raises(InputError, match=rf"^{group}\.{name}\.{field}.*{message}"):
        changed(group, name, **{field: value})


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("horizon", 0),
        ("horizon", 2.5),
        ("horizon", 10_001),
        ("discount", 1.1),
        ("switching_cost", -1),
        ("nodes", {}),
        ("states", {}),
        ("suppliers", {"S1": (2, 0.9)}),
        ("nodes", {1: Node(1, 1)}),
    ],
)
def test_bad_settings_are_refused_by_name(field, value):
    with pytest.raises(InputError, match=f"^{field}"):
        replace(BASE, **{field: value})


@pytest.mark.parametrize(
    ("demand", "message"),
    [
        (stats.cauchy(), "no finite mean"),
        (stats.pareto(0.9), "no finite mean"),
        (stats.zipf(1.8), "no finite mean"),
        (stats.invweibull(0.4), "finite mean"),  # SciPy's formula gives 2.36
        (stats.binom(3, 1.5), "outside their allowed range"),
        (stats.norm(5, -1), "outside their allowed range"),
        (stats.norm(-5, 1), "0 or more"),
        (stats.norm([1, 2], 1), "not an array"),
        (stats.gamma, "SciPy cannot use"),
        (Table([1, 2], [0.5, 0.6]), "sum to 1.1"),
        (Table([1, 2], [1]), "1 for 2 values"),
        (Table([1, math.nan]), "finite"),
        (Table([]), "none"),
        (-3, "0 or more"),
        ("poisson", "must be a number, a Table or"),
    ],
)
def test_bad_demand_is_refused_by_name(demand, message):
    with pytest.raises(InputError, match=rf"^states\.only\.demand\.D.*{message}"):
        one_node(demand, (1, 0.9))


def test_a_model_with_no_optimum_is_refused():
    with pytest.raises(InputError, match=r"nodes\.D\.holding"):
        one_node(stats.poisson(3), (0, 0.9), holding=0)


def test_a_model_keeps_its_own_copy_of_everything():
    values, sources = [1, 3], ["A"]
    state = State({"D": sources}, {"D": Table(values)})
    model = Model(2, {"A": Supplier(1, 0.9)}, {"D": Node(1, 9)}, {"only": state})
    before = solve(model).cost()
    values[0], sources[:] = 50, []
    assert solve(replace(model)).cost() == before
    assert solve(pickle.loads(pickle.dumps(model))).cost() == before
    with pytest.raises(FrozenInstanceError):
        model.horizon = 3
    with pytest.raises(TypeError):
        model.nodes["D"] = Node(2, 2)


def test_a_supplier_of_two_nodes_is_split():
    model = changed("states", "1", sources={"D1": ["S1", "S2"], "D2": ["S2", "S3"]})
    names, matrix = model.split_network("1")
    assert names == ["S1", "S2", "S2", "S3"]
    assert matrix.tolist() == [[1, 0], [1, 0], [0, 1], [0, 1]]


def test_transitions_are_listed_in_calendar_order():
    model = changed("states", "1", next=[{"1": 1}, {"1": 0.5, "2": 0.5}, {"2": 1}])
    assert model.transition_matrix().tolist() == [[1, 0], [0.3, 0.7]]
    assert model.transition_matrix(periods_left=1).tolist() == [[0, 1], [0.3, 0.7]]
    assert assumptions(model).failures["5.1"] == ["period 3"]


@pytest.mark.parametrize(
    ("pair", "broken"),
    [
        ([(3, 0.95), (2.5, 0.9)], []),
        ([(2.5, 0.9), (3, 0.95)], []),
        ([(3, 0.95), (2, 0.9)], ["4.2"]),
        ([(3, 0.8), (2.5, 0.9)], ["4.1", "4.2"]),
        ([(14, 0.9)], ["4.2"]),
        ([], []),
    ],
)
def test_assumptions(pair, broken):
    found = assumptions(one_node(4, *pair))
    assert [number for number in found.failures if not found.holds(number)] == broken
