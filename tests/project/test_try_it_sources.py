"""What the page "Try it" is made from, as far as that needs neither Node nor a browser."""

import importlib
import json
import mimetypes
import os
import re
import shutil
import subprocess
import sys
import threading
from functools import partial
from http.client import HTTPConnection
from http.server import ThreadingHTTPServer

import numpy as np
import pytest
from helpers import ROOT
from nbformat.v4 import new_code_cell, new_markdown_cell

from flexlib import OnePeriod, paper

SCRIPTS = ROOT / "docs/site/try_it"


@pytest.fixture
def load(monkeypatch):
    monkeypatch.syspath_prepend(SCRIPTS)
    monkeypatch.syspath_prepend(SCRIPTS.parent)
    return importlib.import_module


def test_the_npm_packages_are_pinned_and_name_no_registry():
    wanted = json.loads((SCRIPTS / "package.json").read_text("utf-8"))
    locked = json.loads((SCRIPTS / "package-lock.json").read_text("utf-8"))["packages"]
    for name, version in (wanted["dependencies"] | wanted["devDependencies"]).items():
        assert locked[f"node_modules/{name}"]["version"] == version
    del locked[""]  # the project itself
    for name, package in locked.items():
        assert "integrity" in package and "resolved" not in package, name


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
@pytest.mark.parametrize("call", ["lint", "figures", "test", "site LIVE=no"])
def test_make_needs_no_node(call):
    dry_run = ["make", "--dry-run", "--always-make", *call.split()]
    plain = {"PATH": os.environ["PATH"]}
    done = subprocess.run(dry_run, cwd=ROOT, env=plain, capture_output=True, text=True, check=True)
    assert "python" in done.stdout
    assert not re.search(r"\b(node|npm|node_modules)\b", done.stdout)


@pytest.mark.parametrize(
    "changes",
    [{}, {"sigma": 10}, {"sigma": 1, "q2": 0.5, "q3": 0.54}, {"q2": 1}, {"q3": 1}, {"q3": 0}],
    ids=str,
)
def test_the_pictures_few_points_trace_the_whole_policy(load, changes):
    stated = {"sigma": 4, "c2": 3, "q2": 0.95, "c3": 2.5, "q3": 0.9, "inventory": 0}
    values = stated | {"mean": 13, "holding": 5, "penalty": 15} | changes
    stocks, *lines = np.transpose(load("answers").one_period(**values)["policy"])
    problem = OnePeriod(paper.one_period_model(**values))
    for y in np.linspace(0, 20, 41):
        drawn = [np.interp(y, stocks, line) for line in lines]
        assert drawn == pytest.approx([*problem.orders(y).values()], abs=0.15)  # about 3 pixels


def test_a_supplier_that_is_never_used_gets_no_order_where_orders_tie(load):
    """A unit from the sure supplier saves just its price of 8. The other's fractile is 0.7."""
    values = {"sigma": 1, "c2": 8, "q2": 1, "c3": 0.5, "q3": 0.5, "inventory": 0}
    answer = load("answers").one_period(mean=13, holding=5, penalty=15, **values)
    assert answer["thresholds"][0] is None
    assert answer["orders"] == pytest.approx((0, 13.5244), abs=1e-4)


@pytest.fixture
def run(load, monkeypatch):
    """The editor's runner. What it changes in this Python is put back afterwards."""
    for name in "flexlib", "flexlib.textbook":
        monkeypatch.setitem(sys.modules, name, importlib.import_module(name))
    for name in "stdin", "breakpointhook":
        monkeypatch.setattr(sys, name, getattr(sys, name))
    return load("runner").run


def test_much_printing_hides_neither_the_start_nor_the_verdict(run):
    shown = []
    assert run(shown.append, "n = 10**5", "print(*range(n))", "print('Right')")
    text = "".join(shown)
    assert text.startswith("0 1 2 ") and text.endswith(" 99999\nRight\n")
    assert text.count("Too much to show") == 1 and len(text) < 21_000


@pytest.mark.parametrize("call", ["input('y? ')", "breakpoint()", "sys.stdin.read()"])
def test_the_editor_says_that_it_has_no_keyboard(run, call):
    shown = []
    assert not run(shown.append, "import sys", call, "")
    assert "OSError: this page has no keyboard input" in "".join(shown)


@pytest.mark.parametrize("slip", ["{}[0]", "def f(:", "import no_such_package"])
def test_the_check_that_follows_an_error_sees_nothing_of_an_earlier_run(run, slip):
    shown, check = [], "print('answer' in globals())"
    assert run(shown.append, "", "answer = 1", check)
    assert not run(shown.append, "", f"{slip}\nanswer = 1", check)
    text = "".join(shown)
    assert text.startswith("True\n") and "Error" in text and text.endswith("\nFalse\n")


@pytest.mark.parametrize(
    ("line", "is_package"),
    [
        ("import no_such_package", True),
        ("from flexlib import no_such_name", True),
        ("from math import no_such_name", False),
    ],
)
def test_a_missing_package_is_told_what_the_page_has(run, line, is_package):
    shown = []
    assert not run(shown.append, "", line, "")
    assert ("only Python's standard library" in "".join(shown)) == is_package


def test_the_scripts_address_changes_with_the_solver(load, monkeypatch, tmp_path):
    page = load("try_it_page")
    before = page.version()
    monkeypatch.setattr(page, "TEXTBOOK", shutil.copy(page.TEXTBOOK, tmp_path / "textbook.py"))
    assert page.version() == before
    page.TEXTBOOK.write_text("# another solver")
    assert page.version() != before


@pytest.mark.parametrize(
    ("suffix", "wanted"),
    [
        (".js", "text/javascript"),
        (".mjs", "text/javascript"),
        (".wasm", "application/wasm"),
        (".css", "text/css"),
    ],
)
def test_the_server_does_not_ask_the_system_for_types(load, monkeypatch, tmp_path, suffix, wanted):
    mimetypes.init()
    monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")  # as Windows may have it
    assert mimetypes.guess_type(f"a{suffix}")[0] == "text/plain"
    (tmp_path / f"a{suffix}").touch()
    handler = partial(load("serve").Handler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        client = HTTPConnection(*server.server_address)
        client.request("GET", f"/a{suffix}?v=1")
        assert client.getresponse().getheader("Content-Type") == wanted
        client.close()


def code(source, tag):
    return new_code_cell(source, metadata={"tags": [tag]})


def test_an_exercise_is_its_task_its_starter_and_its_check(load):
    cells = [
        new_markdown_cell("Before.\n\n## Exercise 1a: one\n\nSee [this](01_network.ipynb#Top)."),
        new_markdown_cell("And [that](#Data)."),
        code("start", "exercise"),
        code("verdict", "check"),
        new_markdown_cell("This is no part of the task."),
    ]
    [exercise] = load("try_it_page").exercises(cells)
    assert (exercise.title, exercise.code, exercise.check) == (
        "Exercise 1a: one",
        "start\n",
        "verdict",
    )
    assert exercise.number == "1a"
    assert " ".join(exercise.task.split()) == (
        "See [this](/notebooks/01_network.ipynb#Top). "
        "And [that](/notebooks/13_exercises.ipynb#Data)."
    )


@pytest.mark.parametrize("tags", [["exercise"], ["check"], ["exercise", "check", "exercise"]])
def test_an_exercise_of_another_form_stops_the_build(load, tags):
    cells = [new_markdown_cell("## Exercise 1: one"), *(code("x", tag) for tag in tags)]
    with pytest.raises(SystemExit, match="one cell tagged `exercise` and one tagged `check`"):
        load("try_it_page").exercises(cells)


# What the site takes from the README


@pytest.fixture
def with_readme(load, monkeypatch, tmp_path):
    def repository(text):
        (tmp_path / "README.md").write_text(text)
        monkeypatch.setattr(load("repository"), "README", tmp_path / "README.md")
        return load("repository")

    return repository


@pytest.mark.parametrize("gap", ["\n", "\n\n"])
def test_a_passage_is_what_follows_its_marker(with_readme, gap):
    repository = with_readme(f"# Any\n\nNot this.\n\n<!-- it -->{gap}- One.\n- Two.\n\nNor this.\n")
    assert repository.passage("it") == "- One.\n- Two."


@pytest.mark.parametrize("text", ["# Any\n\nWords.\n", "<!-- it -->\n\n# Any\n\nWords.\n"])
def test_a_marker_that_is_missing_or_marks_nothing_is_named(with_readme, text):
    with pytest.raises(SystemExit, match=r"README\.md: the site needs the line <!-- it -->"):
        with_readme(text).passage("it")
