"""The lists of packages agree."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
import yaml
from helpers import ROOT
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = [line for group in PROJECT["optional-dependencies"].values() for line in group]
WANTED = {Requirement(line) for line in PROJECT["dependencies"] + EXTRAS}


def test_conda_users_get_the_same_packages():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    packages = {Requirement(line) for line in listed[1:] if isinstance(line, str)}  # after Python
    assert packages - {Requirement("pip")} == WANTED


def test_conda_gets_one_python_that_the_workflow_runs():
    """Binder reads `python=3.13`, but not a range."""
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    version = re.fullmatch(r"python=(3\.\d+)", listed[0])[1]
    workflow = yaml.safe_load((ROOT / ".github/workflows/ci.yml").read_text())
    assert version in workflow["jobs"]["test"]["strategy"]["matrix"]["python"]


def test_every_package_is_pinned_within_its_range():
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    pins = [line.split(";")[0].strip().split("==") for line in lines if not line.startswith("#")]
    for package in WANTED:
        versions = [version for name, version in pins if name == canonicalize_name(package.name)]
        assert versions, f"{package.name} is not pinned"
        assert all(version in package.specifier for version in versions)


@pytest.mark.parametrize("file", ["requirements.txt", "docs/site/requirements.txt"])
def test_the_pins_were_made_by_a_command_that_insists_on_wheels(file):
    """Without this flag, uv takes source code in place of the wheels that [tool.uv] asks for."""
    command = (ROOT / file).read_text().splitlines()[1]
    assert "--only-binary :all:" in command


def test_the_website_pins_the_same_versions_of_what_flexlib_needs():
    def pins(file):
        lines = (ROOT / file).read_text().splitlines()
        pinned = [Requirement(line) for line in lines if not line.startswith("#")]
        return {(pin.name, pin.specifier) for pin in pinned if pin.name in needed}

    needed = {canonicalize_name(Requirement(line).name) for line in PROJECT["dependencies"]}
    assert pins("docs/site/requirements.txt") == pins("requirements.txt")


def test_every_package_that_flexlib_imports_is_declared():
    imported = set()
    for file in ROOT.glob("flexlib/**/*.py"):
        for statement in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(statement, ast.Import):
                imported |= {alias.name for alias in statement.names}
            elif isinstance(statement, ast.ImportFrom) and not statement.level:
                imported.add(statement.module)
    modules = {name.partition(".")[0] for name in imported} - sys.stdlib_module_names
    packages = packages_distributions()
    needed = {canonicalize_name(packages[module][0]) for module in modules}
    assert needed <= {canonicalize_name(package.name) for package in WANTED}
