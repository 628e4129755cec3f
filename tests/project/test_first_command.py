"""`make` builds its environments on a reader's machine, whatever is set there.

The real Makefile runs in a folder whose list of packages has one small wheel, so nothing is
downloaded.
"""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest
from helpers import ROOT

pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="needs make")

WHEEL = {
    "small.py": "",
    "small-1.dist-info/METADATA": "Metadata-Version: 2.1\nName: small\nVersion: 1\n",
    "small-1.dist-info/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    "small-1.dist-info/RECORD": "",
}


@pytest.fixture
def clone(tmp_path):
    folder = tmp_path / "a clone"
    (folder / "docs/site").mkdir(parents=True)
    shutil.copy(ROOT / "Makefile", folder)
    for file in "requirements.txt", "docs/site/requirements.txt":
        (folder / file).write_text("small==1\n")
    (folder / "pyproject.toml").touch()
    return folder


def make(clone, *words, **settings):
    environment = {"PATH": os.environ["PATH"], "HOME": str(clone.parent), **settings}
    command = ["make", *words]
    return subprocess.run(command, cwd=clone, env=environment, capture_output=True, text=True)


def program(path, text):
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return f"PYTHON={path}"


def test_pips_settings_say_where_packages_come_from_but_not_where_they_go(clone, tmp_path):
    with zipfile.ZipFile(tmp_path / "small-1-py3-none-any.whl", "w") as wheel:
        for name, text in WHEEL.items():
            wheel.writestr(name, text)
        wheel.extractall(tmp_path / "own packages")
    elsewhere = tmp_path / "elsewhere"
    (tmp_path / "pip.conf").write_text(
        f"[global]\nno-index = yes\nfind-links = {tmp_path.as_uri()}\n"
        f"[install]\nuser = yes\ntarget = {elsewhere}\nprefix = {elsewhere}\n"
    )
    done = make(
        clone,
        "build/site-tools/ready",
        f"PYTHON='{sys.executable}'",
        "ENV=active",  # which leaves PYTHONPATH as it is
        PIP_CONFIG_FILE=str(tmp_path / "pip.conf"),
        PIP_USER="1",
        PIP_TARGET=str(elsewhere),
        PIP_ROOT=str(elsewhere),
        PIP_REQUIRE_VIRTUALENV="1",
        PYTHONPATH=str(tmp_path / "own packages"),
        VIRTUAL_ENV=str(elsewhere),
    )
    assert done.returncode == 0, done.stderr
    assert list(clone.glob("build/site-tools/lib/*/site-packages/small.py"))
    assert not elsewhere.exists()


@pytest.mark.parametrize(("choice", "is_kept"), [("ENV=", False), ("ENV=active", True)])
def test_pythonpath_reaches_only_an_active_environment(clone, choice, is_kept):
    with (clone / "Makefile").open("a") as makefile:
        makefile.write("\nshow:\n\t@env\n")
    shown = make(clone, "show", choice, PYTHONPATH="mine", https_proxy="my-proxy").stdout
    assert ("PYTHONPATH=mine" in shown) == is_kept
    assert "https_proxy=my-proxy" in shown


def python_of_version(path, minor):
    """Answers the question about its version, and makes an environment whose pip fails."""
    pretend = f"import sys; sys.version_info = (3, {minor}, 0)"
    return program(
        path,
        f"""[ "$1" = -c ] && exec '{sys.executable}' -c "{pretend}; $2"\n"""
        'mkdir -p "$4/bin" && echo "exit 1" > "$4/bin/python" && chmod +x "$4/bin/python"',
    )


@pytest.mark.parametrize("target", ["figures", "test", "site"])
@pytest.mark.parametrize("minor", [9, 10, 11, 14, 15])
def test_only_an_old_python_is_refused_and_a_failure_names_the_way_out(clone, target, minor):
    done = make(clone, target, python_of_version(clone.parent / "python", minor))
    assert done.returncode != 0
    assert ("needs Python 3.11 or later" in done.stderr) == (minor < 11)
    assert ("pip failed" in done.stderr) == (minor >= 11)
    assert f"make {target} PYTHON=" in done.stderr
    assert not list(clone.glob("**/ready*"))


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_clone_with_autocrlf_gets_every_file_unchanged(tmp_path):
    files = [
        ".gitattributes",
        "Makefile",
        ".ci/run",
        "figures/fig05_orders_by_reliability.csv",
        "figures/fig05_orders_by_reliability.pdf",
        "tests/project/released/.gitattributes",
        "tests/project/released/titled.csv",
    ]
    for name in files:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    for words in "init", "add .", "checkout-index --all --prefix=clone/":
        command = ["git", "-c", "core.autocrlf=true", *words.split()]
        plain = {"PATH": os.environ["PATH"]}
        subprocess.run(command, cwd=tmp_path, env=plain, capture_output=True, check=True)
    for name in files:
        assert (tmp_path / "clone" / name).read_bytes() == (ROOT / name).read_bytes(), name
