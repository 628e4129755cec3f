"""The archive for a class, unpacked and run with no package but those that Python comes with."""

import importlib
import re
import shutil
import subprocess
import sys

import nbformat
import pytest
from handout import EXERCISES, FUNCTIONS, SETUP, every_exercise, source, verdicts
from helpers import ROOT

LESSON, HANDOUT = "11_write_the_solver.ipynb", "13_exercises.ipynb"


@pytest.fixture
def folder(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(ROOT / "docs/site")
    importlib.import_module("class_archive").write_archive(tmp_path / "archive.zip")
    shutil.unpack_archive(tmp_path / "archive.zip", tmp_path)
    return tmp_path / "flexlib-class"


def cells(path, kind):
    return [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == kind]


def python(folder, sources, has_packages=False):
    flags = [] if has_packages else ["-E", "-S"]
    script = "\n\n".join(sources)
    return subprocess.run(
        [sys.executable, *flags, "-"],
        input=script,
        cwd=folder,
        capture_output=True,
        encoding="utf-8",
    )


def test_it_holds_the_lesson_the_handout_and_textbook_py(folder):
    files = {file.relative_to(folder).as_posix() for file in folder.rglob("*.*")}
    assert files == {"README.txt", LESSON, HANDOUT, "flexlib/textbook.py"}
    assert (folder / "flexlib/textbook.py").read_bytes() == (
        ROOT / "flexlib/textbook.py"
    ).read_bytes()
    assert cells(folder / HANDOUT, "code") == [c.source for c in EXERCISES if c.cell_type == "code"]


def test_its_links_lead_to_its_own_files_or_to_the_paper(folder):
    text = "\n".join(cells(folder / LESSON, "markdown") + cells(folder / HANDOUT, "markdown"))
    files = {link.partition("#")[0] for link in re.findall(r"\]\((\S+?)\)", text)}
    paper = "https://doi.org/10.15807/jorsj.61.217"
    assert files == {"", LESSON, HANDOUT, "flexlib/textbook.py", paper}
    assert "14. Solutions says what each exercise teaches" in text


def test_the_handout_runs_from_top_to_bottom(folder):
    no_numpy = "import importlib.util\nassert importlib.util.find_spec('numpy') is None"
    done = python(folder, [no_numpy, *cells(folder / HANDOUT, "code")])
    assert (done.returncode, done.stderr) == (0, "")
    assert verdicts(done.stdout) == ["Not yet"] * len(FUNCTIONS)


@every_exercise
def test_a_solution_is_right_there(folder, number):
    done = python(folder, [SETUP, source(number, "solved"), source(number, "check")])
    assert (done.stderr, verdicts(done.stdout)) == ("", ["Right"])


def test_the_lesson_says_that_it_needs_the_package(folder):
    done = python(folder, cells(folder / LESSON, "code"))
    assert "read this lesson anywhere, but running it needs the package" in done.stderr


def test_the_folder_flexlib_does_not_hide_an_installed_package(folder):
    parameters_and_setup = cells(folder / LESSON, "code")[:2]
    done = python(folder, parameters_and_setup, has_packages=True)
    assert done.returncode == 0, done.stderr
