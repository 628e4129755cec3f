"""Programs and files written for an earlier release keep working.

The folder `released` is a frozen record of the release with format 1 of the scenario file, and
`released/format_2` and `released/format_3` of the next two. Each has the interface, example files,
and the answers that the release gave. Later versions kept format 3, so `version_0_3` and those
after it have only what each added, and sales files that each read rightly. Never edit a record
to make a test pass. Anything may be added to flexlib; nothing in a record may be removed, renamed
or reordered.
"""

import argparse
import csv
import dataclasses
import inspect
import json
import os
import pickle
import pkgutil
import shlex
import shutil
import subprocess
import tomllib
from inspect import Parameter
from pathlib import Path
from statistics import NormalDist

import nbformat
import pytest
from helpers import ROOT
from pytest import approx

import flexlib
from flexlib import paper, textbook

RELEASED = Path(__file__).with_name("released")
RECORDS = {
    "format_1": RELEASED,
    "format_2": RELEASED / "format_2",
    "format_3": RELEASED / "format_3",
    "version_0_3": RELEASED / "version_0_3",
    "version_0_4": RELEASED / "version_0_4",
    "version_0_5": RELEASED / "version_0_5",
}
FORMATS = [release for release in RECORDS if release.startswith("format")]
SCRIPTS = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["scripts"]
main = pkgutil.resolve_name(SCRIPTS["flexlib"])


def recorded(release, file):
    return json.loads((RECORDS[release] / f"{file}.json").read_text("utf-8"))


def each(file, part):
    """Runs a test on each entry in this part of this file, for every release."""
    entries = [
        pytest.param(release, name, released, id=f"{release}-{name}")
        for release in RECORDS
        for name, released in recorded(release, file).get(part, {}).items()
    ]
    return pytest.mark.parametrize(("release", "name", "released"), entries)


@pytest.fixture
def among_released_files(release, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(RECORDS[release], tmp_path / "released"))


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


@each("interface", "exports")
def test_modules_export_their_names(release, name, released):
    imported = {}
    exec(f"from {name} import *", imported)
    assert set(released) <= set(imported)


@each("interface", "signatures")
def test_functions_classes_and_methods_take_the_same_calls(release, name, released):
    today = inspect.signature(pkgutil.resolve_name(name))
    assert broken_calls(read_signature(released), today) == []


@each("interface", "fields")
def test_dataclasses_keep_their_fields_in_order(release, name, released):
    fields = [field.name for field in dataclasses.fields(pkgutil.resolve_name(name))]
    public = [field for field in fields if not field.startswith("_")]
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


@each("interface", "attributes")
def test_results_keep_their_attributes(release, name, released):
    result = results()[name]
    assert isinstance(result, getattr(flexlib, name))
    for attribute in released:
        assert not callable(getattr(result, attribute)), f"{attribute} is now a method"


def test_errors_are_caught_as_before():
    assert issubclass(flexlib.InputError, ValueError)
    assert issubclass(flexlib.InputWarning, UserWarning)


@each("answers", "expressions")
def test_the_library_gives_the_same_answers(release, name, released, among_released_files):
    """Among the expressions is one that solves a `Model` which the release pickled."""
    modules = {"flexlib": flexlib, "paper": paper, "textbook": textbook, "pickle": pickle}
    answer = eval(name, modules | {"Path": Path, "NormalDist": NormalDist})
    assert_contains(answer, released)


@each("answers", "sweeps")
def test_sweeps_keep_their_columns_in_order(release, name, released):
    sweep = eval(name, {"paper": paper})
    assert list(sweep.header[: len(released)]) == list(released)
    assert_contains({column: sweep[column] for column in sweep.header}, released)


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


@each("interface", "commands")
def test_commands_keep_their_flags(release, name, released, monkeypatch):
    today = arguments_of(command_parsers(monkeypatch)[name])
    assert set(released) <= set(today)
    for flag, use in today.items():
        if use["required"]:
            assert flag in released and released[flag]["required"], f"{flag} is now required"
    for flag, use in released.items():
        assert today[flag]["takes a value"] == use["takes a value"], flag
        assert today[flag]["repeats"] or not use["repeats"], flag


@pytest.mark.parametrize("release", RECORDS)
def test_every_released_scenario_has_an_answer(release):
    solved = {shlex.split(command)[1] for command in recorded(release, "answers")["commands"]}
    assert solved == {path.name for path in RECORDS[release].glob("*.toml")}


@each("answers", "commands")
def test_released_files_give_the_same_answers(
    release, name, released, among_released_files, capsys
):
    assert main(shlex.split(name)) == 0
    assert_contains(json.loads(capsys.readouterr().out), released)


@pytest.mark.parametrize(
    ("release", "scenario"), [("format_1", "section_5_2"), ("format_2", "every_key")]
)
def test_the_policy_table_keeps_its_columns_and_rows(scenario, among_released_files):
    assert main(["solve", f"{scenario}.toml", "--csv", "today.csv"]) == 0
    released, today = (
        list(csv.reader(Path(name).read_text("utf-8-sig").splitlines()))
        for name in (f"{scenario}_policy.csv", "today.csv")
    )
    columns = len(released[0])
    assert [row[:columns] for row in today] == released


def test_example_writes_to_the_same_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["example"]) == 0
    assert flexlib.load("scenario.toml").nodes


# Make, the notebooks and the figures


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
@each("interface", "make")
def test_make_keeps_its_targets_and_variables(release, name, released):
    # An outer `make test ARGS=...` hands its variables down through the environment.
    plain = {"PATH": os.environ["PATH"]}
    dry_run = ["make", "--dry-run", "--always-make", *shlex.split(name)]
    done = subprocess.run(dry_run, cwd=ROOT, env=plain, capture_output=True, text=True, check=True)
    assert released in done.stdout


def notebook_parameters(path):
    defaults = {}
    for cell in nbformat.read(path, 4).cells:
        if "parameters" in cell.metadata.get("tags", []):
            exec(cell.source, {}, defaults)
    return defaults


@each("interface", "notebooks")
def test_notebooks_keep_their_names_and_parameters(release, name, released):
    today = notebook_parameters(ROOT / "notebooks" / name)
    assert {key: today[key] for key in released} == released


@pytest.mark.parametrize("release", FORMATS)
def test_figures_keep_their_file_names(release):
    today = {path.name for path in (ROOT / "figures").iterdir()}
    assert set(recorded(release, "interface")["figures"]) <= today
