"""A notebook's outputs are the same under a reader's own settings, in the tests and in a relock."""

import json
import os
import shutil
import subprocess
import sys

import nbformat
import pytest
from helpers import ROOT
from nbformat.v4 import new_code_cell, new_notebook

from flexlib._cli.runner import execute

CELLS = [
    "import matplotlib.pyplot as plt\nplt.plot([1, 2])\nplt.title('σ')\nplt.show()",
    "1 / 3",
    "import warnings\nwarnings.warn('meant for developers', PendingDeprecationWarning)",
]
MATPLOTLIBRC = "backend: svg\nfigure.dpi: 150\nfont.family: No Such Font\nno.such.key: 1\n"
IPYTHON_CONFIG = "c.InlineBackend.figure_formats = ['svg']\n"
STARTUP = "get_ipython().run_line_magic('precision', '2')\n"
# Matplotlib starts a timer as it scans the fonts, and complains if that goes off.
SLOW_FONT_SCAN = """\
import threading
start = threading.Timer.start
def at_once(timer):
    if "FontManager" in timer.function.__qualname__:
        timer.function()
    start(timer)
threading.Timer.start = at_once
"""


@pytest.fixture(scope="module")
def locked(tmp_path_factory):
    """A small notebook, as it runs with no settings at all."""
    folder = tmp_path_factory.mktemp("locked")
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    cells = [new_code_cell(source) for source in CELLS]
    path = folder / "small.ipynb"
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)
    notebook = execute(path, folder, {})
    [picture], [third], warnings = (cell.outputs for cell in notebook.cells)
    assert picture.data["text/plain"] == "<Figure size 640x480 with 1 Axes>"
    assert third.data["text/plain"] == "0.3333333333333333"
    assert warnings == []
    nbformat.write(notebook, path)
    return path


@pytest.fixture
def as_reader(tmp_path, locked):
    """Runs Python beside a copy of that notebook, as a reader with many settings."""
    files = {
        "matplotlibrc": MATPLOTLIBRC,
        "named/matplotlibrc": MATPLOTLIBRC,
        "config/matplotlibrc": MATPLOTLIBRC,
        "config/stylelib/mine.mplstyle": MATPLOTLIBRC,
        "ipython/profile_default/ipython_config.py": IPYTHON_CONFIG,
        "ipython/profile_default/startup/mine.py": STARTUP,
        "startup.py": STARTUP,
        "site/sitecustomize.py": SLOW_FONT_SCAN,
        "jupyter/kernels/python3/kernel.json": json.dumps({"argv": ["false"]}),
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    shutil.copy(locked, tmp_path)
    settings = {
        "MPLBACKEND": "Agg",
        "MATPLOTLIBRC": str(tmp_path / "named"),
        "MPLCONFIGDIR": str(tmp_path / "config"),
        "IPYTHONDIR": str(tmp_path / "ipython"),
        "JUPYTER_PATH": str(tmp_path / "jupyter"),
        "PYTHONSTARTUP": str(tmp_path / "startup.py"),
        "PYTHONPATH": str(tmp_path / "site"),
        "PYTHONWARNINGS": "always",
    }

    def run(*arguments):
        command = [sys.executable, *arguments]
        environment = os.environ | settings
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done

    return run


def test_a_relock_changes_no_byte(as_reader, locked, tmp_path):
    done = as_reader(ROOT / "tests/relock.py", locked.name)
    assert "building the font cache" in done.stderr
    assert (tmp_path / locked.name).read_bytes() == locked.read_bytes()


def test_nbval_passes(as_reader, locked, tmp_path):
    for name in "conftest.py", "pyproject.toml":
        shutil.copy(ROOT / name, tmp_path)
    assert f"{len(CELLS)} passed" in as_reader("-m", "pytest", locked.name).stdout


def test_nbval_fails_if_the_outputs_were_cleared(locked, tmp_path):
    for name in "conftest.py", "pyproject.toml":
        shutil.copy(ROOT / name, tmp_path)
    notebook = nbformat.read(locked, 4)
    notebook.cells[1].update(source="2 / 3", outputs=[], execution_count=None)
    notebook.cells.append(new_code_cell(""))  # Jupyter adds such a cell, and it does no harm
    nbformat.write(notebook, tmp_path / locked.name)
    command = [sys.executable, "-m", "pytest", locked.name]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert "1 failed, 3 passed" in done.stdout
    assert "no stored output to compare with" in done.stdout
