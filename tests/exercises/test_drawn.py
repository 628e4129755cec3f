"""The problems that are drawn at random: their stored answers, and what they refuse alone."""

import pytest
import routes
from handout import FUNCTIONS, SETUP, drawn_cases, is_refused_by, number_of, run, solution, solved
from mistakes import SHORT_SIGHTED, UNFORESEEN
from store_answers import all_answers_as_code
from styles import STYLES

from flexlib.textbook import table_1

MISTAKES = SHORT_SIGHTED | UNFORESEEN


def test_the_stored_answers_are_those_of_the_independent_routes():
    assert all_answers_as_code() in SETUP, "run tests/exercises/store_answers.py"


@pytest.mark.parametrize("seed", range(6))
def test_the_route_on_a_grid_agrees_with_the_exhaustive_search(seed):
    [network], at = run()["drawn_problem"]("free_choice", seed)
    searched = routes.free_choice(network)(*at)
    assert routes.free_choice_on_a_grid(network)(*at) == pytest.approx(searched)


@pytest.mark.parametrize("mistake", MISTAKES)
def test_the_drawn_problems_refuse_a_mistake_without_the_other_cases(mistake):
    number = number_of(mistake)
    assert is_refused_by(drawn_cases(number), number, solution(number, *MISTAKES[mistake]))


def test_five_of_the_mistakes_give_the_wrong_answers_that_they_stand_for():
    """The right ones are 6, 6, 16, 45.130 and 6."""

    def wrong(mistake):
        number = number_of(mistake)
        return run(solution(number, *SHORT_SIGHTED[mistake]))[FUNCTIONS[number]]

    dear_orders = 1, 9, 0, 10, {2: 1}, 6
    assert wrong("2-policy-weighs-one-period")(*dear_orders)[1](3, 0) == 2
    assert wrong("2-policy-weighs-a-period-too-few")(*dear_orders)[1](3, 0) == 4
    assert wrong("2-cap-by-this-periods-demand")(*dear_orders)[0](3, 0) == 30
    assert round(wrong("5-network-by-this-period")(table_1(q1=0.7))(3, 2, 0, 0), 3) == 45.385
    names = run()
    assert wrong("1a-cap-by-this-states-demand")(names["EARLY"], names["TO_STATE_2"])(2, 1, 0) == 30


def test_two_right_policies_differ_where_orders_tie():
    """So the test of that style does show that a tie may go either way."""

    def orders(names):
        for case in drawn_cases("2"):
            exec(case.problem, names)
            yield eval(case.question, names)

    largest = run(STYLES["2-largest-of-tied-orders"])
    assert list(orders(largest)) != list(orders({"fixed_cost": solved("2")}))
