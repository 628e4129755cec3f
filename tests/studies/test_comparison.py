"""`compare` against exhaustive search of each alternative network, written out in full."""

import pytest
from helpers import to_model
from pytest import approx
from reference import Search

from flexlib import InputError, compare, paper

COIN = {0: 0.5, 1: 0.5}
PROBLEM = {
    "horizon": 2,
    "discount": 0.9,
    "switching_cost": 2,
    "suppliers": {
        "A": {"cost": 1, "reliability": 0.6, "transport": {"E": 0.5}},
        "B": {"cost": 2, "reliability": 0.9, "max_order": 1},
    },
    "nodes": {"D": {"holding": 1, "penalty": 20}, "E": {"holding": 2, "penalty": 9}},
    "states": {
        "a": {
            "next": {"a": 0.7, "b": 0.3},
            "sources": {"D": ["A"], "E": ["A", "B"]},
            "demand": {"D": COIN, "E": COIN},
        },
        "b": {
            "next": {"a": 0.5, "b": 0.5},
            "sources": {"D": ["A", "B"], "E": []},
            "demand": {"D": {1: 1}, "E": COIN},
        },
    },
}


def searched(rewire, **changes):
    states = {k: s | {"sources": rewire(s["sources"])} for k, s in PROBLEM["states"].items()}
    search = Search(PROBLEM | {"states": states} | changes, 3)
    return approx({state: search.best(2, state, (0, 1))[0] for state in states})


def test_every_alternative_matches_a_search():
    result = compare(to_model(PROBLEM), inventory={"E": 1})
    assert result.switching == searched(lambda sources: sources)
    for name, state in PROBLEM["states"].items():
        assert result.fixed[name] == searched(lambda _, s=state: s["sources"], switching_cost=0)
    assert set(result.without) == {("A", "D"), ("B", "D"), ("A", "E"), ("B", "E")}
    for link, costs in result.without.items():
        assert costs == searched(
            lambda sources, cut=link: {
                node: [name for name in names if (name, node) != cut]
                for node, names in sources.items()
            }
        )


def test_a_loss_is_shown_as_a_loss_and_an_unused_link_as_nothing():
    result = compare(paper.many_period_model())
    assert result.saving("1")["2"] == approx(40.51911995 - 40.72310745)
    assert "-0.2040" in repr(result)
    assert result.worth("S2", "D1") == {"1": 0, "2": 0}
    with pytest.raises(InputError, match="in no state"):
        result.worth("S1", "D2")


def test_an_unused_link_is_worth_nothing_with_continuous_demand_too():
    result = compare(paper.one_period_model(q3=0.3, horizon=3))
    assert result.worth("S3", "D2") == {"1": 0}
