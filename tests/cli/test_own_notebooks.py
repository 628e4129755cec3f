"""`flexlib reproduce` replaces the notebooks that it wrote, and no others."""

import shutil

import nbformat
import pytest
from test_ctrl_c import write_notebooks
from test_reproduce import contents

from flexlib._cli import main, own_notebooks, runner

pytestmark = pytest.mark.usefixtures("no_loops_left")
THIRD = f"notebooks/{runner.FIGURE_NOTEBOOKS[2]}.ipynb"


@pytest.fixture
def project(tmp_path, monkeypatch):
    (tmp_path / "project").mkdir()
    sources = write_notebooks(tmp_path / "project/notebooks", "1", "2", "3")
    monkeypatch.setattr(runner, "NOTEBOOKS", sources)
    return tmp_path / "project"


def reproduce(out):
    return main(["reproduce", "--out", str(out)])


def assert_refused_before_running(out, capsys):
    before = contents(out)
    capsys.readouterr()
    assert reproduce(out) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert ".ipynb: this command did not write" in line and "another folder" in line
    assert contents(out) == before


def edit(path, change):
    notebook = nbformat.read(path, 4)
    change(notebook)
    nbformat.write(notebook, path)


def add_a_note(notebook):
    notebook.cells.append(nbformat.v4.new_markdown_cell("My note."))


def test_the_source_notebooks_and_a_readers_copy_are_kept(project, tmp_path, capsys):
    assert_refused_before_running(project, capsys)
    (tmp_path / "notebooks").mkdir()
    shutil.copy(project / THIRD, tmp_path / THIRD)
    assert_refused_before_running(tmp_path, capsys)


@pytest.mark.parametrize("content", [b"", b"\xff\xfe?", b"[]", b'{"cells": [1], "metadata": {}}'])
def test_a_file_that_is_no_notebook_is_kept(project, tmp_path, capsys, content):
    (tmp_path / "notebooks").mkdir()
    (tmp_path / THIRD).write_bytes(content)
    assert_refused_before_running(tmp_path, capsys)


def test_its_own_notebook_is_replaced_until_a_reader_writes_in_it(project, tmp_path, capsys):
    def run_in_jupyter(notebook):
        notebook.cells[-1].execution_count = 17
        notebook.cells.append(nbformat.v4.new_code_cell(""))
        notebook.metadata.language_info["version"] = "3.13"

    assert reproduce(tmp_path) == 0
    edit(tmp_path / THIRD, run_in_jupyter)
    edit(project / THIRD, add_a_note)  # the source may change freely
    assert reproduce(tmp_path) == 0
    edit(tmp_path / THIRD, add_a_note)
    assert_refused_before_running(tmp_path, capsys)


def test_one_from_a_version_that_stored_no_digest(project, tmp_path, capsys, monkeypatch):
    known = own_notebooks._digest(nbformat.read(project / THIRD, 4).cells)
    monkeypatch.setattr(own_notebooks, "EARLIER", {known})
    assert_refused_before_running(project, capsys)  # the same cells, but never run

    def remove_the_digest(notebook):
        del notebook.metadata[own_notebooks.KEY]

    for _ in range(2):
        assert reproduce(tmp_path) == 0
        edit(tmp_path / THIRD, remove_the_digest)
    edit(tmp_path / THIRD, add_a_note)
    assert_refused_before_running(tmp_path, capsys)


def test_a_notebook_that_is_saved_during_the_run_is_kept(project, tmp_path):
    (tmp_path / "notebooks").mkdir()
    saving = f"open({str(tmp_path / THIRD)!r}, 'w').write('mine')"
    edit(project / THIRD, lambda notebook: notebook.cells[-1].update(source=saving))
    assert reproduce(tmp_path) == 2
    assert (tmp_path / THIRD).read_text() == "mine"
