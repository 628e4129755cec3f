"""The lists of packages agree, and every notebook has the form that the tools rely on."""

import tomllib

import nbformat
import pytest
import yaml
from helpers import ROOT
from packaging.requirements import Requirement

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = [line for group in PROJECT["optional-dependencies"].values() for line in group]
WANTED = {Requirement(line) for line in PROJECT["dependencies"] + EXTRAS}


def test_conda_users_get_the_same_packages():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    packages = {Requirement(line) for line in listed if isinstance(line, str)}
    assert {package for package in packages if package.name not in ("python", "pip")} == WANTED


def test_every_package_is_pinned_within_its_range():
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    pins = [line.split(";")[0].strip().split("==") for line in lines if not line.startswith("#")]
    for package in WANTED:
        versions = [version for name, version in pins if name == package.name]
        assert versions, f"{package.name} is not pinned"
        assert all(version in package.specifier for version in versions)


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda p: p.stem)
def test_notebooks_take_parameters_and_hide_nothing_from_nbval(path):
    code = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    tags = [tag for cell in code for tag in cell.metadata.get("tags", [])]
    assert tags.count("parameters") == 1
    assert set(tags) <= {"parameters", "example", "solution"}
    for cell in code:
        assert cell.execution_count, "nbval does not compare a cell that was never run"
        assert "NBVAL" not in cell.source
