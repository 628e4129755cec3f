"""The lists of packages agree."""

import tomllib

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


def test_the_website_pins_the_same_versions_of_what_flexlib_needs():
    def pins(file):
        lines = (ROOT / file).read_text().splitlines()
        pinned = [Requirement(line) for line in lines if not line.startswith("#")]
        return {(pin.name, pin.specifier) for pin in pinned if pin.name in needed}

    needed = {Requirement(line).name for line in PROJECT["dependencies"]}
    assert pins("docs/site/requirements.txt") == pins("requirements.txt")
