"""A wrong answer is told "Not yet", with a hint that fits or with none."""

import inspect
import linecache
from functools import partial

import pytest
import routes
from handout import (
    FUNCTIONS,
    LOOKS_AHEAD,
    cases,
    every_exercise,
    number_of,
    run,
    solution,
    solved,
    source,
    verdicts,
    with_its_last_lines,
)
from mistakes import SHORT_SIGHTED, UNFORESEEN, WITH_A_HINT

ANOTHER_PROBLEM = "Hint: Your answer seems to come from another problem"


@pytest.fixture
def refusal(capsys):
    """What the check prints, as one line, which must be "Not yet"."""

    def check(number, *sources, **names):
        run(*sources, source(number, "check"), **names)
        printed = capsys.readouterr().out
        assert verdicts(printed) == ["Not yet"]
        return " ".join(printed.split())

    return check


# The change of one exercise, made in another. Left out are those that cannot change anything:
# failing together needs two suppliers that can fail, and choosing needs two networks.
CARRIED_OVER = [
    ("1a", {"lost_sales": False}, "the same cost as the starting code"),
    ("1a", {"lead": 1}, "nothing should change"),
    ("1a", {"lead": 2}, "nothing should change"),
    ("1a", {"fee": 3}, "nothing should change"),
    ("1a", {"b": 0.04}, "Orders and deliveries are as they were"),
    ("1a", {"chooses": True}, "Orders and deliveries are as they were"),
    ("1b", {"lost_sales": False}, "what is short is lost"),
    ("1b", {"lead": 0}, "comes too late for this period"),
    ("1b", {"lead": 2}, "for the next period"),
    ("1b", {"fee": 3}, "It costs c, and nothing else"),
    ("2", {"lost_sales": True}, "backlogged, not lost"),
    ("2", {"lead": 1}, "arrive at once"),
    ("2", {"lead": 2}, "arrive at once"),
    ("3", {"lost_sales": True}, "backlogged, not lost"),
    ("3", {"lead": 1}, "A fast order can meet this period's demand"),
    ("3", {"lead": 2}, "A fast order can meet this period's demand"),
    ("3", {"fee": 3}, "at c_fast a unit"),
    ("4", {"lost_sales": True}, "backlogged, not lost"),
    ("4", {"lead": 1}, "cost and arrive as they did"),
    ("4", {"lead": 2}, "cost and arrive as they did"),
    ("4", {"fee": 3}, "cost and arrive as they did"),
    ("5", {"lost_sales": True}, "and a backlog too"),
    ("5", {"lead": 1}, "arrive at once"),
    ("5", {"lead": 2}, "arrive at once"),
    ("5", {"fee": 3}, "Pay for both nodes' orders"),
    ("5", {"b": 0.04}, "independently"),
]


@pytest.mark.parametrize(("number", "change", "hint"), CARRIED_OVER, ids=str)
def test_another_exercises_change_is_refused_with_a_hint_that_fits(refusal, number, change, hint):
    name = FUNCTIONS[number]
    assert hint in refusal(number, **{name: partial(getattr(routes, name), **change)})


@pytest.mark.parametrize("mistake", WITH_A_HINT)
def test_a_plausible_mistake_is_refused_with_a_hint_that_fits(refusal, mistake):
    number = number_of(mistake)
    words, *edits = WITH_A_HINT[mistake]
    assert words in refusal(number, solution(number, *edits)).partition("Hint: ")[2]


@pytest.mark.parametrize("mistake", SHORT_SIGHTED)
def test_short_sighted_code_is_asked_to_look_further_ahead(refusal, mistake):
    number = number_of(mistake)
    assert LOOKS_AHEAD.search(refusal(number, solution(number, *SHORT_SIGHTED[mistake])))


@pytest.mark.parametrize("mistake", [*WITH_A_HINT, *UNFORESEEN])
def test_no_other_mistake_is_asked_that(refusal, mistake):
    number = number_of(mistake)
    edits = UNFORESEEN.get(mistake) or WITH_A_HINT[mistake][1:]
    tries_too_few_orders = mistake == "2-stops-when-the-cost-rises"
    assert ("far enough" in refusal(number, solution(number, *edits))) == tries_too_few_orders


@pytest.mark.parametrize("number", ["1b", "2", "3", "4"])
def test_nor_is_code_with_a_number_written_in(refusal, number):
    """Each argument in turn is fixed at each value that a case gives it."""
    name, right = FUNCTIONS[number], solved(number)
    bind = inspect.signature(right).bind
    names = run(**{name: bind})
    problems = [eval(case.problem.partition(" = ")[2], names) for case in cases(number)]
    values = {repr(pair): pair for problem in problems for pair in problem.arguments.items()}
    for argument, value in values.values():

        def written_in(*given, fixed=((argument, value),), **named):
            return right(**bind(*given, **named).arguments | dict(fixed))

        assert "far enough" not in refusal(number, **{name: written_in}), (argument, value)


def test_a_cost_below_the_least_is_not_put_down_to_short_sight(refusal):
    printed = refusal("1a", solution("1a", *UNFORESEEN["1a-table-1s-chain"]))
    assert "Hint: No policy costs so little." in printed


@pytest.mark.parametrize(
    ("fast", "slow", "said"),
    [
        (0, 0, "slow order arrives at once"),
        (0, 1, "slow order takes one period"),
        (0, 3, "slow order takes three periods"),
        (1, 2, "fast order takes one period"),
        (2, 2, "fast order takes two periods"),
    ],
)
def test_a_wrong_lead_time_is_named(refusal, fast, slow, said):
    wrong = partial(routes.dual_sourcing, lead=fast, slow_lead=slow)
    assert f"Hint: Your {said}, but" in refusal("3", dual_sourcing=wrong)


def test_it_is_named_also_if_w_is_still_ignored(refusal):
    code = solution("3", ("x - d + w, slow", "x - d + slow, 0"))
    assert "Hint: Your slow order takes one period" in refusal("3", code)


def test_a_wrong_order_is_shown_with_its_cost(refusal):
    """Three periods with demand 2. One order of 6 costs 10 + 4 + 2; of 2 and then 4, 20 + 2."""
    printed = refusal("2", solution("2", *SHORT_SIGHTED["2-policy-weighs-one-period"]))
    assert "policy(3, 0) is 2, which costs 22, but 6 costs only 16" in printed


@pytest.mark.parametrize("order", ["-1", "2.5", "99", "float('nan')"])
def test_an_order_that_cannot_be_placed_is_refused(refusal, order):
    code = solution("2", ("return V, policy", f"return V, lambda t, y: {order}"))
    assert "should be a whole number from 0 to max_order" in refusal("2", code)


def test_a_drawn_problem_has_no_hint_and_says_so(refusal):
    printed = refusal("2", solution("2", *UNFORESEEN["2-policy-ignores-c"]))
    assert printed.endswith("Hint: There is none for this problem, which was drawn at random.")


# Answers that come from another problem


OUTER_MEMO = """
memo = {}

def outer(function):
    def remembering(*at):
        if at not in memo:
            memo[at] = function(*at)
        return memo[at]
    return remembering
"""


@every_exercise
def test_a_memo_at_module_level_is_named(refusal, number):
    code = with_its_last_lines(number, ("@cache\n    def V", "@outer\n    def V"))
    printed = refusal(number, OUTER_MEMO, code)
    assert ANOTHER_PROBLEM in printed and "keep every cache or memo inside" in printed


@pytest.mark.parametrize(
    ("number", "edits"),
    [
        ("2", [("@cache\n    def G", "@outer\n    def G")]),
        ("1b", [("    def G", "    h, p = 1, 4\n\n    def G")]),
        ("3", [("demand.items()", "dict.fromkeys(range(5), 0.2).items()")]),
        ("1a", [("    h, p =", "    node = table_1().nodes[1]\n    h, p =")]),
        ("5", [("= network.nodes,", "= table_1().nodes,")]),
    ],
)
def test_so_are_a_memo_of_G_alone_and_data_that_are_written_in(refusal, number, edits):
    code = with_its_last_lines(number, *edits)
    assert ANOTHER_PROBLEM in refusal(number, OUTER_MEMO, code)


@pytest.mark.parametrize(
    ("number", "data"), [("1b", "poisson"), ("2", "poisson"), ("3", "uniform"), ("4", "binomial")]
)
@pytest.mark.parametrize("loop", ["{}.items()", "[(d, {}[d]) for d in demand]"])
def test_reading_the_tasks_demand_is_named(refusal, number, data, loop):
    printed = refusal(number, with_its_last_lines(number, ("demand.items()", loop.format(data))))
    assert f"{ANOTHER_PROBLEM}: `{FUNCTIONS[number]}` reads `{data}`" in printed


@pytest.mark.parametrize("mistake", [*WITH_A_HINT, *UNFORESEEN])
def test_no_other_mistake_is_put_down_to_another_problem(mistake):
    number = number_of(mistake)
    edits = UNFORESEEN.get(mistake) or WITH_A_HINT[mistake][1:]
    assert run(solution(number, *edits))["hint_on_another_problem"](FUNCTIONS[number]) == ""


# Errors


@pytest.mark.parametrize(
    ("number", "old", "new", "error"),
    [
        ("1a", "left = max(x - d, 0)", "left = max(x - d)", "TypeError"),
        ("1b", "range(max_order + 1)", "range(0)", "ValueError"),
        ("1b", "+ G(t, y, s)", "+ G(t, y)", "TypeError"),
        ("2", "chance * (now", "demand[d + 1] * (now", "KeyError"),
        ("3", "chance * (now", "demand[0] * (now", "KeyError"),
        ("4", "c[1] * s[1]", "c[2] * s[2]", "IndexError"),
    ],
)
def test_an_error_of_unknown_cause_is_shown_with_its_line_and_no_advice(
    refusal, number, old, new, error
):
    said, _, line = refusal(number, solution(number, (old, new))).partition("in the line: ")
    assert f"stops with {error}" in said
    assert new in line and "Hint" not in line


@every_exercise
def test_a_missing_return_is_named(refusal, number):
    code, _, last_line = solution(number).rpartition("\n    ")
    printed = refusal(number, code)
    assert "returns None" in printed and printed.endswith(f"Hint: End it with `{last_line}`.")


@pytest.mark.parametrize(
    ("number", "wanted", "returned", "said"),
    [
        ("2", "V, policy", "V", "returns too little: it needs V and policy"),
        ("2", "V, policy", "policy", "returns too little: it needs V and policy"),
        ("2", "V, policy", "policy, V", "returns its functions in the wrong order"),
        ("2", "V, policy", "V, None", "returns None where a function belongs"),
        ("1b", "V", "V, v", "returns more than V"),
        ("1b", "V", "V(0, 0)", "returns 0 where a function belongs"),
    ],
)
def test_so_is_a_wrong_return(refusal, number, wanted, returned, said):
    printed = refusal(number, solution(number, (f"return {wanted}", f"return {returned}")))
    assert printed.endswith(f"{said} Hint: End it with `return {wanted}`.")


@every_exercise
@pytest.mark.parametrize(
    "answer",
    ["lambda *at: None", "lambda *at: float('nan')", "lambda *at: 1 / 0", "lambda: 4.04", "4.04"],
)
def test_broken_code_is_told_not_yet_and_shown_no_line_of_the_checks(
    refusal, monkeypatch, number, answer
):
    # Python 3.13, if started with -c, gives that command as the source of all that `eval` runs.
    monkeypatch.setitem(linecache.cache, "<string>", (6, None, ["start\n"], "<string>"))
    code = f"def {FUNCTIONS[number]}(*given, **more): return {answer}"
    printed = refusal(number, code)
    assert printed.startswith("Not yet: case 1 of")
    assert "in the line" not in printed or printed.endswith(code)


@every_exercise
def test_a_check_before_its_starting_cell_says_to_run_that(refusal, number):
    assert "has not been defined. Hint: Run its code" in refusal(number)


def test_a_function_of_no_exercise_gets_no_verdict(capsys):
    run("def my_solver(): pass", "check(my_solver)")
    assert capsys.readouterr().out.startswith("There is no exercise `my_solver`.")
