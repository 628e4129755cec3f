"""A wheel holds the package and the notebooks and no more, and an install finds the notebooks."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder
from helpers import ROOT

STRAYS = [
    "notebooks/.ipynb_checkpoints/01_network-checkpoint.ipynb",
    "notebooks/01_network-Copy1.ipynb",
    "notebooks/Untitled.ipynb",
    "notebooks/sales.csv",
    "notebooks/.DS_Store",
    "notebooks/out/01_network.ipynb",
    "flexlib/.ipynb_checkpoints/paper-checkpoint.py",
]
NOTEBOOKS = [path for path in ROOT.glob("notebooks/[0-9]*.ipynb") if "-Copy" not in path.name]


@pytest.fixture
def checkout(tmp_path):
    """A copy of the project that a reader has worked in. It has no .gitignore to lean on."""
    root = tmp_path / "checkout"
    leftovers = shutil.ignore_patterns("__pycache__", ".*")
    shutil.copytree(ROOT / "flexlib", root / "flexlib", ignore=leftovers)
    shutil.copytree(ROOT / "notebooks", root / "notebooks", ignore=leftovers)
    shutil.copy(ROOT / "pyproject.toml", root)
    shutil.copy(ROOT / "README.md", root)
    for name in STRAYS:
        (root / name).parent.mkdir(exist_ok=True)
        (root / name).write_text("{}")
    return root


def build(checkout, kind):
    builder = WheelBuilder(str(checkout))
    [path] = builder.build(directory=str(checkout.parent / "dist"), versions=[kind])
    return zipfile.ZipFile(path)


def notebook_folder(wheel, site):
    """Install by unpacking, and ask that copy of flexlib where its notebooks are."""
    wheel.extractall(site)
    program = f"""
import site, sys
others = list(sys.path)
site.addsitedir({str(site)!r})
sys.path.sort(key=lambda folder: folder in others)  # ahead of the flexlib that is under test
from flexlib._cli import runner
print(runner.NOTEBOOKS)
"""
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=site.parent)
    return Path(os.fsdecode(printed.strip()))


def test_a_wheel_holds_the_package_and_the_notebooks_alone(checkout, tmp_path):
    sources = [path for path in checkout.glob("flexlib/**/*") if path.is_file()]
    package = {path.relative_to(checkout).as_posix() for path in sources} - set(STRAYS)
    notebooks = {f"flexlib/_notebooks/{path.name}" for path in NOTEBOOKS}
    assert "flexlib/_notebooks/01_network.ipynb" in notebooks
    with build(checkout, "standard") as wheel:
        held = {name for name in wheel.namelist() if ".dist-info/" not in name}
        assert held == package | notebooks
        assert notebook_folder(wheel, tmp_path / "site") == tmp_path / "site/flexlib/_notebooks"


def test_an_editable_install_finds_the_notebooks_of_its_checkout(checkout, tmp_path):
    with build(checkout, "editable") as wheel:
        assert not [name for name in wheel.namelist() if name.startswith("flexlib/")]
        assert notebook_folder(wheel, tmp_path / "site") == checkout / "notebooks"
