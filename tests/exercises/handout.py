"""The code of the exercises (notebook 13) and of their solutions (notebook 14)."""

import re
from functools import cache

import nbformat
import pytest
from helpers import ROOT

EXERCISES, SOLUTIONS = (
    nbformat.read(ROOT / "notebooks" / name, 4).cells
    for name in ("13_exercises.ipynb", "14_solutions.ipynb")
)
FUNCTIONS = {
    "1a": "lost_sales",
    "1b": "lead_time",
    "2": "fixed_cost",
    "3": "dual_sourcing",
    "4": "fail_together",
    "5": "free_choice",
}

every_exercise = pytest.mark.parametrize("number", FUNCTIONS)


def tagged(tag):
    return [cell.source for cell in EXERCISES + SOLUTIONS if tag in cell.metadata.get("tags", [])]


SETUP = "\n\n".join(tagged("setup"))


def source(number, tag):
    """An exercise's cell with the tag `exercise`, `check` or `solved`."""
    return dict(zip(FUNCTIONS, tagged(tag), strict=True))[number]


def solution(number, *edits):
    """The solution's imports and function, after these (old, new) edits."""
    code = source(number, "solved").rpartition("\n\n\n")[0]
    for old, new in edits:
        assert old in code
        code = code.replace(old, new)
    return code


def run(*sources, **names):
    """The names that exist after the setup cells and these."""
    for code in SETUP, *sources:
        exec(code, names)
    return names


@cache
def solved(number):
    return run(solution(number))[FUNCTIONS[number]]


def cases(number):
    names = run()
    return names["cases_of"](FUNCTIONS[number], names["CASES"])


def is_long_run(case):
    return ") - V(" in case.question


def verdicts(printed):
    return re.findall(r"^(Right|Not yet)", printed, re.MULTILINE)
