"""A check judges the code that the student sees, whatever else has run in the same kernel."""

import builtins
import os
import subprocess
import sys

import pytest
from handout import run, solution, source, tagged, verdicts, with_its_last_lines

RIGHT, CHECK = solution("1b"), source("1b", "check")
HEADER = "def lead_time(h, p, c, demand, max_order):"
NO_COLON = RIGHT.replace(HEADER, HEADER.removesuffix(":"))


@pytest.fixture
def jupyter(tmp_path):
    """What IPython prints for the setup and these cells. A cell is its code, or (id, code)."""

    def printed(*cells):
        cells = [(None, c) if isinstance(c, str) else c for c in (*tagged("setup"), *cells)]
        script = (
            "from IPython.core.interactiveshell import InteractiveShell\n"
            f"for id, code in {cells!r}:\n"
            "    InteractiveShell.instance().run_cell(code, store_history=True, cell_id=id)"
        )
        settings = os.environ | {"IPYTHONDIR": str(tmp_path), "PYTHONUTF8": "1"}
        command = [sys.executable, "-"]
        return subprocess.check_output(command, input=script, env=settings, encoding="utf-8")

    return printed


# Old versions


@pytest.mark.parametrize(
    ("cell", "broken"),
    [
        (None, NO_COLON),
        (None, f"import no_such_module\n{RIGHT}"),
        ("mine", RIGHT.replace("def lead_time", "df lead_time")),
        ("mine", RIGHT.replace("def lead_time", "def lead_times")),
    ],
    ids=["syntax", "import", "no-def", "renamed"],
)
def test_an_old_version_is_not_judged_until_its_cell_is_mended(jupyter, cell, broken):
    checks = [CHECK, CHECK, "1 + 1", CHECK, *tagged("setup"), CHECK]
    printed = jupyter((cell, RIGHT), CHECK, (cell, broken), *checks, (cell, RIGHT), CHECK)
    assert verdicts(printed) == ["Right", *["Not yet"] * 4, "Right"]
    assert printed.count("only an old version of `lead_time`") == 4


def test_nor_is_a_function_whose_helper_is_old(jupyter):
    outer, inner = "def price(c, s): return times(c, s)", "def times(a, b): return a * b"
    code = solution("1b", ("c * s +", "price(c, s) +"))
    printed = jupyter(outer, inner, code, CHECK, f"{inner} *", CHECK, CHECK, inner, CHECK)
    assert verdicts(printed) == ["Right", "Not yet", "Not yet", "Right"]
    assert "only an old version of `times`" in printed


def test_an_error_elsewhere_does_not_count_against_a_right_answer(jupyter):
    others = "def items(): pass", "def items(:", solution("2"), "def fixed_cost(:", "lead_time()"
    assert verdicts(jupyter(RIGHT, *others, CHECK)) == ["Right"]


@pytest.mark.parametrize("quotes", ["'''", '"""'])
def test_nor_does_a_first_attempt_that_is_kept_between_quotes(jupyter, quotes):
    kept = f"{quotes}\n{HEADER}\n    return None\n{quotes}"
    printed = jupyter(("mine", RIGHT), ("spare", kept), CHECK, ("mine", kept), CHECK)
    assert verdicts(printed) == ["Right", "Not yet"]


def test_a_function_may_move_to_another_cell_or_take_its_name_later(jupyter):
    moved = ("first", RIGHT), ("second", RIGHT), ("first", "pass"), CHECK
    renamed = RIGHT.replace("def lead_time", "def attempt")
    named_later = renamed, ("second", "lead_time = attempt"), ("second", "lead_time = attempt")
    assert verdicts(jupyter(*moved, *named_later, CHECK)) == ["Right", "Right"]


def test_a_function_that_fails_in_its_cells_last_lines_gets_its_hint_each_time(jupyter):
    no_policy = with_its_last_lines("2", ("return V, policy", "return V"))
    printed = jupyter(no_policy, source("2", "check"), source("2", "check"))
    assert printed.count("Hint: End it with `return V, policy`.") == 2


# A student's own names


@pytest.mark.parametrize("edits", [[], [("c * s +", "")]], ids=["right", "wrong"])
def test_no_name_of_a_students_changes_what_a_check_says(capsys, edits):
    names = run(solution("1b", *edits), CHECK)
    before = capsys.readouterr().out
    needed = {"lead_time", "cache", "min", "max", "range", "check_exercise"}
    taken = [name for name in [*names, *vars(builtins)] if name not in needed and name[0] != "_"]
    assert {"check", "fill", "exp", "list"} <= set(taken)
    names.update(dict.fromkeys(taken))
    exec(CHECK, names)
    assert capsys.readouterr().out == before


def test_nor_after_any_setup_cell_has_run_again(jupyter):
    own = "P = D2 = fill = json = exp = list = map = None"
    again = [cell for setup in tagged("setup") for cell in (own, setup, source("1a", "check"))]
    printed = jupyter(solution("1a"), *again)
    assert verdicts(printed) == ["Right"] * len(tagged("setup"))
    assert "Error" not in printed


def test_a_students_function_may_use_a_check_of_its_own(jupyter):
    code = solution("1b", ("c * s +", "check(c) * s +"))
    assert verdicts(jupyter(f"def check(cost): return cost\n{code}", CHECK)) == ["Right"]
