"""No small change to a solution passes its check, unless it gives the same function."""

import random
from dataclasses import replace
from itertools import product

import pytest
from handout import (
    FUNCTIONS,
    LOOKS_AHEAD,
    cases,
    drawn_cases,
    every_exercise,
    is_long_run,
    is_refused_by,
    run,
    solution,
    solved,
)
from mutants import mutants, short_sighted

from flexlib.textbook import DemandNode, Network, Supplier

# Why a change that passes leaves the function as it was, by the words of the line that it is in.
LARGER_BOUND = "it tries more orders, and the further units could never be sold"
HARMLESS = {
    ("most = ", "0", "1"): LARGER_BOUND,
    ("range(most + 1)", "1", "2"): LARGER_BOUND,
    ("most = max", "t * largest_demand - y", "t * largest_demand + y"): f"y ≥ 0, so {LARGER_BOUND}",
    ("most = max", "t * largest_demand - y", "t * largest_demand"): f"y ≥ 0, so {LARGER_BOUND}",
    ("repeat=2", "2", "3"): "a third order is listed, and never read",
    ("< -1e-12", "min", "max"): "the guard matters only for a b that is impossible",
    ("< -1e-12", "min(deliveries.values()) < -1e-12", "min(deliveries.values()) <= -1e-12"): (
        "the guard matters only for a b that is impossible"
    ),
}


def reason(line, old, new):
    if new == f"max({old}, 0)":
        return "this is never negative, or counts only where it is positive"
    for (words, *change), why in HARMLESS.items():
        if words in line and change == [old, new]:
            return why
    return None


def random_problem(number, draw):
    """Arguments for the exercise's function, and points at which to ask V."""

    def chances(values):
        chance = draw.uniform(0.1, 0.9)
        return dict(zip(draw.sample(values, 2), (chance, 1 - chance), strict=True))

    def node():
        suppliers = [Supplier(draw.uniform(0, 3), draw.uniform(0.3, 1)) for _ in range(3)]
        return DemandNode(h, p, {1: suppliers[:1], 2: suppliers[1:]}, {1: demand, 2: {1: 1}})

    h, p, c = draw.uniform(0.1, 2), draw.uniform(5, 50), draw.uniform(0, 3)
    demand, P = chances(range(4)), {1: chances([1, 2]), 2: chances([1, 2])}
    match number:
        case "1a":
            return (node(), P), product([2], [1, 2], [0, 2])
        case "1b":
            return (h, p, c, demand, 3), product([4], [0, 1, 5])
        case "2":
            return (h, p, c, 4, demand, 3), product([1, 4], [-4, 0, 2])
        case "3":
            return (h, p, c + 2, c, demand, 2), product([4], [-3, 1], [0, 2])
        case "4":
            return (h, p, (c, 1), (0.6, 0.5), draw.uniform(0.1, 0.4), demand), [(2, -1), (2, 2)]
        case "5":
            network = replace(Network([node(), node()], P), max_order=1)
            return (network,), [(2, 1, -1, 1), (1, 2, 4, -2)]


def answers(function, number):
    """What the function gives on problems that no check uses."""
    found = []
    for seed in range(4):
        given, points = random_problem(number, random.Random(seed))
        results = function(*given) if number == "2" else [function(*given)]  # V, and the policy
        found += [result(*point) for point in points for result in results]
    return found


@every_exercise
def test_a_mutant_is_refused_or_gives_the_same_function(number):
    name, names = FUNCTIONS[number], run()
    short_cases = [case for case in cases(number) if not is_long_run(case)]
    right = answers(solved(number), number)
    refused = 0
    for line, old, new, code in mutants(solution(number)):
        exec(code, names)
        faults = (names["fault_in"](name, case) for case in short_cases)
        if fault := next(filter(None, faults), None):
            refused += 1
            if "far enough" in fault[1]:
                assert line.startswith("most = "), f"{line}: {new} does not limit the orders"
            assert not names["hint_on_lead_times"](name), f"{line}: {new} is no wrong lead time"
        else:
            assert reason(line, old, new), (
                f"{line}: {new} passes in place of {old}. If notebook 14 has only been reworded, "
                "reword HARMLESS alike."
            )
            assert answers(names[name], number) == pytest.approx(right), (line, new)
    assert refused > 60


@every_exercise
def test_a_short_sighted_mutant_is_told_so_and_the_drawn_problems_refuse_it_too(number):
    found = list(mutants(solution(number), short_sighted))
    assert len(found) > 10, "mutants.py looks for the names t, G, v, plans and max_order"
    for line, old, new, code in found:
        if (number, old) == ("1b", "max_order"):
            continue  # this is right: with lost sales and no K, one period's demand is enough
        fault_in = run(code)["fault_in"]
        failed = (case for case in cases(number) if fault_in(FUNCTIONS[number], case))
        assert LOOKS_AHEAD.search(next(failed).hint), (line, new)
        assert is_refused_by(drawn_cases(number), number, code), (line, new)
