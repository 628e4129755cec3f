"""The code of the exercises (notebook 13) and of their solutions (notebook 14)."""

import linecache
import re
from functools import cache

import nbformat
import pytest
from helpers import ROOT
from variables import with_known_names

HANDOUT = ROOT / "notebooks/13_exercises.ipynb"
EXERCISES = nbformat.read(HANDOUT, 4).cells
SOLUTIONS = nbformat.read(ROOT / "notebooks/14_solutions.ipynb", 4).cells
FUNCTIONS = {
    "1a": "lost_sales",
    "1b": "lead_time",
    "2": "fixed_cost",
    "3": "dual_sourcing",
    "4": "fail_together",
    "5": "free_choice",
}

# What a hint may say to code that weighs too few periods, or tries too few orders.
LOOKS_AHEAD = re.compile(
    "look far enough|weigh every order|what it saves later|period's cost added|of the t periods"
)

every_exercise = pytest.mark.parametrize("number", FUNCTIONS)


def tagged(tag):
    return [cell.source for cell in EXERCISES + SOLUTIONS if tag in cell.metadata.get("tags", [])]


SETUP = "\n\n".join(tagged("setup"))


def source(number, tag):
    """An exercise's cell with the tag `exercise`, `check` or `solved`."""
    return dict(zip(FUNCTIONS, tagged(tag), strict=True))[number]


def solution(number, *edits):
    """The solution's imports and function, after these (old, new) edits."""
    code = with_known_names(number, source(number, "solved").rpartition("\n\n\n")[0])
    for old, new in edits:
        if old not in code:
            raise LookupError(
                f"Solution {number} in notebook 14 no longer has {old!r}. The tests edit that text "
                "to make wrong and right answers: change it alike wherever tests/exercises has it."
            )
        code = code.replace(old, new)
    return code


def run(*sources, **names):
    """The names that exist after the setup cells and these."""
    for number, code in enumerate([SETUP, *sources]):
        cell = f"cell {number}"
        linecache.cache[cell] = len(code), None, code.splitlines(True), cell  # as Jupyter does
        exec(compile(code, cell, "exec"), names)
    return names


def with_its_last_lines(number, *edits):
    """The whole cell of a solution, which ends by solving the task's problem."""
    last_lines = source(number, "solved").rpartition("\n\n\n")[2]
    return f"{solution(number, *edits)}\n\n\n{last_lines}"


@cache
def solved(number):
    return run(solution(number))[FUNCTIONS[number]]


@cache
def cases(number):
    """Those with hints."""
    names = run()
    return names["cases_of"](FUNCTIONS[number], names["CASES"])


@cache
def drawn_cases(number):
    return run()["drawn_cases"](FUNCTIONS[number])


def is_refused_by(cases, number, code):
    """Whether one of these cases fails, with this code as the answer to the exercise."""
    fault_in = run(code)["fault_in"]
    return any(fault_in(FUNCTIONS[number], case) for case in cases)


def is_long_run(case):
    return ") - V(" in case.question


def number_of(name):
    """The exercise of a mistake or a style, such as "1a-stock-perishes"."""
    return name.partition("-")[0]


def verdicts(printed):
    return re.findall(r"^(Right|Not yet)", printed, re.MULTILINE)
