"""The exercises' checks accept right answers, however they are written.

The checks hold expected numbers and no solver. Here those numbers are compared with independent
routes, closed forms and published figures.
"""

import re

import pytest
import routes
from handout import (
    EXERCISES,
    FUNCTIONS,
    SOLUTIONS,
    cases,
    every_exercise,
    is_long_run,
    number_of,
    run,
    solution,
    source,
    verdicts,
)
from styles import STYLES
from variables import renamed, variables_in, with_known_names

from flexlib.textbook import table_1

# The two notebooks


def titles(cells, word):
    return [heading[1] for cell in cells if (heading := re.match(f"## {word} (.+)", cell.source))]


def test_each_exercise_has_a_solution_of_the_same_name():
    assert [title.partition(":")[0] for title in titles(EXERCISES, "Exercise")] == list(FUNCTIONS)
    assert titles(SOLUTIONS, "Solution") == titles(EXERCISES, "Exercise")


@every_exercise
def test_the_handout_holds_no_line_that_a_solution_changes(number):
    def lines(code):
        return {line.partition("#")[0].strip() for line in code.splitlines()}

    starter = source(number, "exercise")
    changed = [line for line in lines(solution(number)) if line not in starter]
    handout = "\n".join(cell.source for cell in EXERCISES)
    telling = [line for line in changed if len(line) > 20]
    assert telling
    assert [line for line in telling if line in handout] == []


def test_the_handouts_stored_outputs_show_no_hint():
    printed = "".join(output.text for cell in EXERCISES for output in cell.get("outputs", []))
    assert printed.count("the same cost as the starting code") == len(FUNCTIONS)
    assert "Hint" not in printed and "should be" not in printed


@every_exercise
def test_a_starter_and_a_solution_need_no_other_cell(number):
    for tag in "exercise", "solved":
        names = {}
        exec(source(number, tag), names)
        assert FUNCTIONS[number] in names


@every_exercise
def test_a_solution_may_rename_its_variables(number):
    code = other = solution(number)
    for name in variables_in(code)[::2]:
        other = renamed(other, name, f"my_{name}")
    assert other != code == with_known_names(number, other)


def test_a_test_that_cannot_edit_a_solution_says_what_to_change():
    with pytest.raises(LookupError, match=r"Solution 2 in notebook 14 no longer has 'not code'"):
        solution("2", ("not code", ""))


# Right answers


@every_exercise
def test_the_checks_expect_what_an_independent_route_gives(number):
    name = FUNCTIONS[number]
    fault_in = run(**{name: getattr(routes, name)})["fault_in"]
    short = [case for case in cases(number) if not is_long_run(case)]
    assert len(short) >= 3
    for case in short:
        assert fault_in(name, case) is None, case


def test_the_cases_for_a_policy_hold_the_cost_of_each_order():
    asked = [case for case in cases("2") if case.question.startswith("policy")]
    assert len(asked) >= 3
    for case in asked:
        policy = eval(case.problem.partition(" = ")[2], {"fixed_cost": routes.cost_of_each_order})
        assert case.expected == eval(case.question, {"policy": policy}), case


def test_the_long_run_figures_are_the_known_ones():
    """Zipkin's lost-sales problems, Stockpyl's (s, S) example, and a dual-sourcing benchmark."""
    cost, s, S = routes.best_s_and_S(h=1, p=4, K=5, mean=6)
    assert (cost, s, S) == (pytest.approx(8.034111561), 4, 10)
    known = {"1b": [4.0407, 5.4382], "2": [round(cost, 4)], "3": [23.0714]}
    for number in FUNCTIONS:
        expected = [case.expected for case in cases(number) if is_long_run(case)]
        assert expected == known.get(number, [])


@pytest.mark.parametrize("style", STYLES)
def test_a_right_answer_in_another_style_is_right(capsys, style):
    run(STYLES[style], source(number_of(style), "check"))
    printed = capsys.readouterr().out
    assert verdicts(printed) == ["Right"], printed


def test_the_first_step_of_exercise_5_is_told_that_it_is_right(capsys):
    forced = run(solution("5", ("for m in P ", "for m in [i] ")), "check(free_choice)")
    assert capsys.readouterr().out.startswith("Half way: step 1 is right.")
    V = forced["free_choice"](table_1())
    assert V(3, 2, 0, 0) == pytest.approx(table_1().cost(3, 2))


@pytest.mark.parametrize("periods", ["min(t, 2)", "min(t, 3)", "max(t - 1, 1)"])
def test_a_first_step_that_tries_too_few_orders_is_not(capsys, periods):
    edits = ("for m in P ", "for m in [i] "), ("t * largest_demand", f"{periods} * largest_demand")
    run(solution("5", *edits), source("5", "check"))
    assert verdicts(capsys.readouterr().out) == ["Not yet"]
