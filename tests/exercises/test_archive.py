"""The files for a class, written and run with no package but those that Python comes with."""

import re
import shutil
import subprocess
import sys

import nbformat
import pytest
from handout import EXERCISES, FUNCTIONS, SETUP, every_exercise, source, verdicts
from helpers import ROOT

LESSON, HANDOUT = "11_write_the_solver.ipynb", "13_exercises.ipynb"


def make_class(where):
    """The command of `make class`, but with its archive in this folder."""
    script = ROOT / "docs/site/class_archive.py"
    command = [sys.executable, "-E", "-S", script, "build/flexlib-class.zip"]
    return subprocess.run(command, cwd=where, capture_output=True, text=True)


@pytest.fixture
def folder(tmp_path):
    assert make_class(tmp_path).stderr == ""
    shutil.unpack_archive(tmp_path / "build/flexlib-class.zip", tmp_path)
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


def test_the_command_says_where_the_archive_is_and_can_be_run_again(tmp_path):
    for _ in range(2):
        done = make_class(tmp_path)
        assert done.returncode == 0
        assert (tmp_path / done.stdout.split()[-1]).is_file()


def test_the_command_names_what_is_in_its_way(tmp_path):
    (tmp_path / "build").write_text("mine")
    done = make_class(tmp_path)
    assert done.returncode == 1 and done.stderr.startswith("Cannot write build")
    assert (tmp_path / "build").read_text() == "mine"


def test_its_notebooks_are_valid_and_keep_their_outputs(folder):
    for name in LESSON, HANDOUT:
        ours, theirs = (nbformat.read(place / name, 4) for place in (ROOT / "notebooks", folder))
        nbformat.validate(theirs)
        assert [c.get("outputs") for c in theirs.cells] == [c.get("outputs") for c in ours.cells]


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


# Single files, downloaded to one folder


@pytest.fixture
def downloads(tmp_path):
    shutil.copy(ROOT / "flexlib/textbook.py", tmp_path)
    return tmp_path


def test_the_handout_runs_beside_textbook_py(downloads):
    handout = cells(ROOT / "notebooks" / HANDOUT, "code")
    done = python(downloads, [*handout, source("1a", "solved"), source("1a", "check")])
    assert (done.stderr, verdicts(done.stdout)) == ("", ["Not yet"] * len(FUNCTIONS) + ["Right"])


@every_exercise
@pytest.mark.parametrize("tag", ["exercise", "solved"])
def test_so_does_a_tasks_code_alone(downloads, number, tag):
    done = python(downloads, [source(number, tag)])
    assert done.stderr == "" and re.search(r"\d\.\d{4}", done.stdout)


def test_without_textbook_py_the_handout_says_where_to_put_it(tmp_path):
    last_line = python(tmp_path, [SETUP]).stderr.splitlines()[-1]
    assert f"textbook.py. Put it in {tmp_path.resolve()}," in last_line


def test_the_solutions_say_what_needs_the_package(downloads):
    done = python(downloads, cells(ROOT / "notebooks/14_solutions.ipynb", "code"))
    assert "The tables and the picture here need the package" in done.stderr
