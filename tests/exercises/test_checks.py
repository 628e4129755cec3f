"""The exercises' checks tell right from wrong, give a hint that fits, and run anywhere.

The checks hold expected numbers and no solver. Here those numbers are compared with independent
routes, closed forms and published figures.
"""

import os
import re
import shutil
import subprocess
import sys
from functools import partial

import pytest
import routes
from handout import (
    EXERCISES,
    FUNCTIONS,
    SETUP,
    SOLUTIONS,
    cases,
    every_exercise,
    is_long_run,
    run,
    solution,
    source,
    verdicts,
)
from helpers import ROOT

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
@pytest.mark.parametrize(("tag", "verdict"), [("exercise", "Not yet"), ("solved", "Right")])
def test_an_exercise_runs_as_a_plain_script(number, tag, verdict, tmp_path):
    """As on the website: with the standard library and textbook.py, and nothing else."""
    (tmp_path / "flexlib").mkdir()
    shutil.copy(ROOT / "flexlib/textbook.py", tmp_path / "flexlib")
    no_numpy = "import importlib.util\nassert importlib.util.find_spec('numpy') is None"
    script = [no_numpy, SETUP, source(number, tag), source(number, "check")]
    (tmp_path / "script.py").write_text("\n\n".join(script), "utf-8")
    command = [sys.executable, "-E", "-S", "script.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert verdicts(done.stdout) == [verdict]


@every_exercise
def test_a_starter_and_a_solution_need_no_other_cell(number):
    for tag in "exercise", "solved":
        names = {}
        exec(source(number, tag), names)
        assert FUNCTIONS[number] in names


# Right answers


@every_exercise
def test_the_checks_expect_what_an_independent_route_gives(number):
    name = FUNCTIONS[number]
    fault_in = run(**{name: getattr(routes, name)})["fault_in"]
    short = [case for case in cases(number) if not is_long_run(case)]
    assert len(short) >= 3
    for case in short:
        assert fault_in(name, case) is None, case


def test_the_long_run_figures_are_the_known_ones():
    """Zipkin's lost-sales problems, Stockpyl's (s, S) example, and a dual-sourcing benchmark."""
    cost, s, S = routes.best_s_and_S(h=1, p=4, K=5, mean=6)
    assert (cost, s, S) == (pytest.approx(8.034111561), 4, 10)
    known = {"1b": [4.0407, 5.4382], "2": [round(cost, 4)], "3": [23.0714]}
    for number in FUNCTIONS:
        expected = [case.expected for case in cases(number) if is_long_run(case)]
        assert expected == known.get(number, [])


def test_a_students_own_names_spoil_no_case(capsys):
    run(solution("1a"), "P = D1 = D2 = replace = None", source("1a", "check"))
    assert verdicts(capsys.readouterr().out) == ["Right"]


def test_the_first_step_of_exercise_5_is_told_that_it_is_right(capsys):
    forced = run(solution("5", ("for m in P ", "for m in [i] ")), "check(free_choice)")
    assert capsys.readouterr().out.startswith("Half way: step 1 is right.")
    V = forced["free_choice"](table_1())
    assert V(3, 2, 0, 0) == pytest.approx(table_1().cost(3, 2))


# Wrong answers


def test_a_cell_that_does_not_compile_is_not_judged_by_the_version_before(tmp_path):
    check = source("1a", "check")
    cells = [SETUP, solution("1a"), check, "def lost_sales(:", check]
    script = (
        "from IPython.core.interactiveshell import InteractiveShell\n"
        f"for cell in {cells!r}: InteractiveShell.instance().run_cell(cell)"
    )
    settings = os.environ | {"IPYTHONDIR": str(tmp_path)}
    printed = subprocess.check_output([sys.executable, "-c", script], env=settings, text=True)
    assert verdicts(printed) == ["Right", "Not yet"]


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


SWAPPED = ("(1, 0): 1 - q[1]", "(1, 0): 1 - q[0]"), ("(0, 1): 1 - q[0]", "(0, 1): 1 - q[1]")
ALL_OR_NOTHING = ("q[0] + q[1] - 1 + b", "1 - b"), ("1 - q[1] - b", "0"), ("1 - q[0] - b", "0")
# Each mistake: the words that its hint must hold, and the edits to the solution that make it.
MISTAKES = {
    "1a-no-penalty": ("a unit short still costs p", ("+ p * max(d - x, 0)", "")),
    "1a-stock-perishes": ("must still be there", ("left = max(x - d, 0)", "left = 0")),
    "1a-shortage-is-stock": ("With what stock", ("left = max(x - d, 0)", "left = abs(x - d)")),
    "1b-backlog": ("what is short is lost", ("max(y - d, 0) + s", "y - d + s")),
    "1b-order-serves-the-lost": ("takes nothing", ("max(y - d, 0) + s", "max(y - d + s, 0)")),
    "1b-holding-in-transit": ("on its way", ("c * s +", "(c + h) * s +")),
    "1b-free-orders": ("It costs c", ("c * s +", "")),
    "1b-s-not-passed": ("each call must pass them all", ("+ G(t, y, s)", "+ G(t, y)")),
    "2-fee-always": ("no order pays no K", ("K if s > 0 else 0", "K")),
    "2-fee-by-the-unit": ("K once", ("K if s > 0 else 0", "K * s")),
    "2-one-unit-is-free": ("even 1", ("s > 0", "s > 1")),
    "2-unit-cost-dropped": ("c for each unit", ("fee + c * s", "fee")),
    "2-lost-sales": ("backlogged", ("V(t - 1, x - d)", "V(t - 1, max(x - d, 0))")),
    "2-policy-ignores-the-fee": ("with K among them", ("s: v(t, y, s)", "s: c * s + G(t, y + s)")),
    "2-policy-gives-the-level": ("returns the order", ("return min(range", "return y + min(range")),
    "3-lead-time-one": ("too late", ("x - d + w, slow", "x - d + w + slow, 0")),
    "3-w-arrives-at-once": ("w is not here", ("y + fast, w, slow", "y + fast + w, 0, slow")),
    "3-w-never-arrives": ("w arrives once", ("x - d + w, slow", "x - d, slow")),
    "3-w-arrives-again": ("w arrives once", ("x - d + w, slow", "x - d + w, w")),
    "3-slow-never-arrives": ("what will be on its way", ("x - d + w, slow", "x - d + w, 0")),
    "3-fast-is-slow-too": ("A fast order can", ("y + fast, w, slow", "y, w + fast, slow")),
    "3-slow-is-free": ("at c_slow a unit", ("+ c_slow * slow", "")),
    "3-lost-before-w": ("backlogged", ("x - d + w, slow", "max(x - d, 0) + w, slow")),
    "3-lost-after-w": ("backlogged", ("x - d + w, slow", "max(x - d + w, 0), slow")),
    "4-swapped": ("which supplier is the one that fails", *SWAPPED),
    "4-sum-is-not-one": ("sum to 1", ("q[0] + q[1] - 1 + b", "q[0] * q[1]")),
    "4-all-or-nothing": ("each must still fail with chance 1 - q", *ALL_OR_NOTHING),
    "5-always-network-1": ("network 2", ("for m in P ", "for m in [1] ")),
    "5-always-network-2": ("with network 1", ("for m in P ", "for m in [2] ")),
    "5-networks-1-and-i": ("may choose that in state 1", ("for m in P ", "for m in (1, i) ")),
    "5-networks-2-and-i": ("though the state is 2", ("for m in P ", "for m in (2, i) ")),
    "5-networks-from-0": ("numbered from 1", ("for m in P ", "for m in range(2) ")),
    "5-nodes-from-1": ("nodes and suppliers from 0", ("plans(1, m", "plans(2, m")),
    "5-each-node-chooses": ("only one", ("plan2 in plans(1, m", "k in P for plan2 in plans(1, k")),
    "5-chooses-last": ("in every period", ("for m in P ", "for m in (P if t == 1 else [i]) ")),
    "5-demand-follows-m": (
        "Demand follows",
        ("v(t, i, plan1, plan2)\n", "v(t, m, plan1, plan2)\n"),
    ),
    "5-plans-from-y1": ("its own stock", ("plans(1, m, t, y2)", "plans(1, m, t, y1)")),
    "5-chances-added": ("multiply", ("chance1 * chance2 * G", "(chance1 + chance2) * G")),
    "5-step-1-with-the-other-network": ("use network i", ("for m in P ", "for m in [3 - i] ")),
    "5-never-ends": ("t - 1", ("V(t - 1, j,", "V(t, j,")),
}


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_plausible_mistake_is_refused_with_a_hint_that_fits(refusal, mistake):
    number = mistake.partition("-")[0]
    words, *edits = MISTAKES[mistake]
    assert words in refusal(number, solution(number, *edits)).partition("Hint: ")[2]


@every_exercise
@pytest.mark.parametrize(
    "answer",
    ["None", "lambda *at: None", "lambda *at: float('nan')", "lambda *at: 1 / 0", "lambda: 4.04"],
)
def test_broken_code_is_told_not_yet(refusal, number, answer):
    assert "Hint: " in refusal(number, f"def {FUNCTIONS[number]}(*given, **more): return {answer}")


@every_exercise
def test_a_check_before_its_starting_cell_says_to_run_that(refusal, number):
    assert "run the starting code first" in refusal(number)
