"""Programs and files written for release 0.1.0 keep working.

The folder `released` is a frozen record of that release: its interface, its example files, and
the answers that it gave. Never edit the record to make a test pass. Anything may be added to
flexlib; nothing in the record may be removed, renamed or reordered.
"""

import argparse
import csv
import dataclasses
import inspect
import json
import os
import pkgutil
import shlex
import shutil
import subprocess
import tomllib
from inspect import Parameter
from pathlib import Path

import nbformat
import pytest
from helpers import ROOT
from pytest import approx

import flexlib
from flexlib import paper

RELEASED = Path(__file__).with_name("released")
INTERFACE = json.loads((RELEASED / "interface.json").read_text("utf-8"))
ANSWERS = json.loads((RELEASED / "answers.json").read_text("utf-8"))
SCRIPTS = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["scripts"]
main = pkgutil.resolve_name(SCRIPTS["flexlib"])


# The library


def read_signature(text):
    """A signature as the record writes it. A default of `...` stands for any default."""
    return inspect.signature(eval(f"lambda {text}: None"))


def broken_calls(released, today):
    """Each way in which a call that fitted the released signature could now go wrong."""
    faults = []
    for position, (name, old) in enumerate(released.parameters.items()):
        new = today.parameters.get(name)
        if new is None:
            faults.append(f"{name} is gone")
            continue
        if new.kind not in (old.kind, Parameter.POSITIONAL_OR_KEYWORD):
            faults.append(f"{name} is now {new.kind.description}")
        elif old.kind != Parameter.KEYWORD_ONLY and list(today.parameters).index(name) != position:
            faults.append(f"{name} has moved")
        if old.default is Parameter.empty:
            continue
        if new.default is Parameter.empty:
            faults.append(f"{name} is now required")
        elif old.default is not ... and new.default != old.default:
            faults.append(f"{name} has another default")
    for name, new in today.parameters.items():
        collects = new.kind in (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)
        if name not in released.parameters and new.default is Parameter.empty and not collects:
            faults.append(f"{name} is new and required")
    return faults


@pytest.mark.parametrize(
    ("today", "fault"),
    [
        ("a, b=1, *, c=2", None),
        ("a, b=1, d=3, *, e=4, c=2", None),
        ("a=0, b=1, c=2", None),
        ("a, b=1", "c is gone"),
        ("x, b=1, *, c=2", "a is gone"),
        ("a, d=3, b=1, *, c=2", "b has moved"),
        ("a, *, b=1, c=2", "b is now keyword-only"),
        ("a, /, b=1, *, c=2", "a is now positional-only"),
        ("a, b, *, c=2", "b is now required"),
        ("a, b=5, *, c=2", "b has another default"),
        ("a, b=1, *, c=2, d", "d is new and required"),
    ],
)
def test_additions_to_a_signature_pass_and_other_changes_do_not(today, fault):
    faults = broken_calls(read_signature("a, b=1, *, c=2"), read_signature(today))
    assert faults[:1] == ([fault] if fault else [])


@pytest.mark.parametrize("module", INTERFACE["exports"])
def test_modules_export_their_names(module):
    imported = {}
    exec(f"from {module} import *", imported)
    assert set(INTERFACE["exports"][module]) <= set(imported)


@pytest.mark.parametrize("name", INTERFACE["signatures"])
def test_functions_classes_and_methods_take_the_same_calls(name):
    released = read_signature(INTERFACE["signatures"][name])
    assert broken_calls(released, inspect.signature(pkgutil.resolve_name(name))) == []


@pytest.mark.parametrize("name", INTERFACE["fields"])
def test_dataclasses_keep_their_fields_in_order(name):
    fields = [field.name for field in dataclasses.fields(pkgutil.resolve_name(name))]
    public = [field for field in fields if not field.startswith("_")]
    released = INTERFACE["fields"][name]
    assert public[: len(released)] == released


def results():
    """One object of each kind that holds data, by the name of its class."""
    model = paper.many_period_model()
    solution = flexlib.solve(model)
    objects = [
        model,
        solution,
        solution.curve([0], "D1", "1"),
        solution.report(),
        flexlib.simulate(model, state="1", paths=2),
        flexlib.compare(model),
        flexlib.assumptions(model),
    ]
    return {type(item).__name__: item for item in objects}


def test_results_keep_their_attributes():
    objects = results()
    for kind, attributes in INTERFACE["attributes"].items():
        assert isinstance(objects[kind], getattr(flexlib, kind))
        for name in attributes:
            assert not callable(getattr(objects[kind], name)), f"{kind}.{name} is now a method"


def test_errors_are_caught_as_before():
    assert issubclass(flexlib.InputError, ValueError)
    assert issubclass(flexlib.InputWarning, UserWarning)


@pytest.mark.parametrize("expression", ANSWERS["expressions"])
def test_the_library_gives_the_same_answers(expression):
    answer = eval(expression, {"flexlib": flexlib, "paper": paper})
    assert_contains(answer, ANSWERS["expressions"][expression])


@pytest.mark.parametrize("expression", ANSWERS["sweeps"])
def test_sweeps_keep_their_columns_in_order(expression):
    sweep = eval(expression, {"paper": paper})
    released = ANSWERS["sweeps"][expression]
    assert list(sweep.header[: len(released)]) == list(released)
    assert_contains({name: sweep[name] for name in sweep.header}, released)


def assert_contains(today, released, where="answer"):
    """Today's answer is the released one, except that a table may have gained keys."""
    if isinstance(released, dict):
        for key, value in released.items():
            assert key in today, f"{where}: {key} is gone"
            assert_contains(today[key], value, f"{where}.{key}")
        kept = [key for key in today if key in released]
        assert kept == list(released), f"{where}: the keys are in another order"
    elif isinstance(released, list):
        assert len(today) == len(released), where
        for position, value in enumerate(released):
            assert_contains(today[position], value, f"{where}[{position}]")
    elif isinstance(released, int | float):
        assert today == approx(released, rel=1e-7, abs=1e-7), where
    else:
        assert today == released, where


# The command line and the files


class ParserBuilt(Exception):
    """Carries the parser out of `main`, before any command runs."""


def command_parsers(monkeypatch):
    def hand_over(parser, *_):
        raise ParserBuilt(parser)

    monkeypatch.setattr(argparse.ArgumentParser, "parse_known_args", hand_over)
    with pytest.raises(ParserBuilt) as built:
        main(["solve"])
    [parser] = built.value.args
    [commands] = [action for action in parser._actions if isinstance(action.choices, dict)]
    return commands.choices


def arguments_of(parser):
    """How each argument is used, by its flag or else by its position."""
    uses = {}
    positions = iter(range(1, len(parser._actions) + 1))
    for action in parser._actions:
        for name in action.option_strings or [f"argument {next(positions)}"]:
            uses[name] = {
                "takes a value": action.nargs != 0,
                "repeats": isinstance(action, argparse._AppendAction),
                "required": action.required,
            }
    return uses


@pytest.mark.parametrize("command", INTERFACE["commands"])
def test_commands_keep_their_flags(command, monkeypatch):
    released = INTERFACE["commands"][command]
    today = arguments_of(command_parsers(monkeypatch)[command])
    assert set(released) <= set(today)
    for name, use in today.items():
        if use["required"]:
            assert name in released and released[name]["required"], f"{name} is now required"
    for name, use in released.items():
        assert today[name]["takes a value"] == use["takes a value"], name
        assert today[name]["repeats"] or not use["repeats"], name


@pytest.fixture
def among_released_files(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(RELEASED, tmp_path / "released"))


def test_every_released_scenario_has_an_answer():
    solved = {shlex.split(command)[1] for command in ANSWERS["commands"]}
    assert solved == {path.name for path in RELEASED.glob("*.toml")}


@pytest.mark.parametrize("command", ANSWERS["commands"])
def test_released_files_give_the_same_answers(command, among_released_files, capsys):
    assert main(shlex.split(command)) == 0
    assert_contains(json.loads(capsys.readouterr().out), ANSWERS["commands"][command])


def test_the_policy_table_keeps_its_columns_and_rows(among_released_files):
    assert main(["solve", "section_5_2.toml", "--csv", "today.csv"]) == 0
    released, today = (
        list(csv.reader(Path(name).read_text("utf-8-sig").splitlines()))
        for name in ("section_5_2_policy.csv", "today.csv")
    )
    columns = len(released[0])
    assert [row[:columns] for row in today] == released


def test_example_writes_to_the_same_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["example"]) == 0
    assert flexlib.load("scenario.toml").nodes


# Make, the notebooks and the figures


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
@pytest.mark.parametrize("call", INTERFACE["make"])
def test_make_keeps_its_targets_and_variables(call):
    # An outer `make test ARGS=...` hands its variables down through the environment.
    plain = {"PATH": os.environ["PATH"]}
    dry_run = ["make", "--dry-run", "--always-make", *shlex.split(call)]
    done = subprocess.run(dry_run, cwd=ROOT, env=plain, capture_output=True, text=True, check=True)
    assert INTERFACE["make"][call] in done.stdout


def notebook_parameters(path):
    cells = nbformat.read(path, 4).cells
    [cell] = [cell for cell in cells if "parameters" in cell.metadata.get("tags", [])]
    defaults = {}
    exec(cell.source, {}, defaults)
    return defaults


@pytest.mark.parametrize("name", INTERFACE["notebooks"])
def test_notebooks_keep_their_names_and_parameters(name):
    today = notebook_parameters(ROOT / "notebooks" / name)
    released = INTERFACE["notebooks"][name]
    assert {key: today[key] for key in released} == released


def test_figures_keep_their_file_names():
    assert set(INTERFACE["figures"]) <= {path.name for path in (ROOT / "figures").iterdir()}
