"""`make` builds its environments on a reader's machine, whatever is set there or goes wrong.

The real Makefile runs in a folder whose lists of packages have one small wheel, so nothing is
downloaded.
"""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import zipfile

import pip
import pytest
import yaml
from helpers import ROOT, wait_until

pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="needs make")

# The project in the folder, whose editable install is a wheel that is already built.
PYPROJECT = '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'
BACKEND = """
import shutil
def build_editable(folder, *_, **__):
    shutil.copy("../project-1-py3-none-any.whl", folder)
    return "project-1-py3-none-any.whl"
"""
# This Python, but its new environments borrow pip, which takes seconds to install.
QUICK_PYTHON = f"""
[ "$2" = venv ] || exec '{sys.executable}' "$@"
'{sys.executable}' "$@" --without-pip && ln -s '{pip.__path__[0]}' "$4"/lib/python3*/site-packages
"""
LISTS = {
    ".venv": "requirements.txt",
    "build/site-tools": "docs/site/requirements.txt",
    "build/peers": "benchmarks/requirements.txt",
}
SCRIPTS = "docs/site/try_it/node_modules"
ANOTHER = "To use another Python"


@pytest.fixture
def clone(tmp_path):
    folder = tmp_path / "a clone"
    shutil.copytree(ROOT / ".make", folder / ".make")
    shutil.copy(ROOT / "Makefile", folder)
    files = dict.fromkeys(LISTS.values(), "small==1\n") | {
        "pyproject.toml": PYPROJECT,
        "backend.py": BACKEND,
        "docs/site/try_it/package.json": "",
        "docs/site/try_it/package-lock.json": "",
    }
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    for name in "small", "project":
        write_wheel(tmp_path, name)
    (tmp_path / "pip.conf").write_text(
        f"[global]\nno-index = yes\nfind-links = {tmp_path.as_uri()}\n"
    )
    program(tmp_path / "bin/python3", QUICK_PYTHON)
    return folder


def write_wheel(folder, name, version=1):
    about = {
        "METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n",
        "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        "RECORD": "",
    }
    with zipfile.ZipFile(folder / f"{name}-{version}-py3-none-any.whl", "w") as wheel:
        wheel.writestr(f"{name}.py", "")
        for file, text in about.items():
            wheel.writestr(f"{name}-{version}.dist-info/{file}", text)


def program(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)


def start(clone, *words, **settings):
    """Start make in a group of its own, as a shell does. The programs in ../bin come first."""
    home = clone.parent
    environment = {
        "PATH": f"{home / 'bin'}:{os.environ['PATH']}",
        "HOME": str(home),
        "PIP_CONFIG_FILE": str(home / "pip.conf"),
        **settings,
    }
    output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.Popen(["make", *words], cwd=clone, env=environment, process_group=0, **output)


def ended(process):
    output, _ = process.communicate(timeout=300)
    return process.returncode, output


def make(clone, *words, **settings):
    status, output = ended(start(clone, *words, **settings))
    assert status == 0, output
    return output


def refusal(clone, *words):
    status, output = ended(start(clone, *words))
    assert status != 0
    assert not list(clone.glob("**/ready"))
    return output


def works(folder, module="small"):
    return subprocess.run([folder / "bin/python", "-I", "-c", f"import {module}"]).returncode == 0


def pip_in(folder, *words):
    command = [sys.executable, "-I", "-m", "pip", "--python", folder, *words]
    subprocess.run(command, env={"PIP_CONFIG_FILE": os.devnull}, check=True)


def own_environment(folder, *flags, packages=("mine-1",)):
    """An environment made without make, with records of these packages."""
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", *flags, folder], check=True)
    settings = folder / "pyvenv.cfg"
    settings.write_text(settings.read_text().replace(" --without-pip", ""))
    [site_packages] = folder.glob("lib/*/site-packages")
    for package in packages:
        (site_packages / f"{package}.dist-info").mkdir()
        (site_packages / f"{package}.dist-info/RECORD").touch()
    return folder


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


# The reader's settings


def test_pips_settings_say_where_packages_come_from_but_not_where_they_go(clone, tmp_path):
    with zipfile.ZipFile(tmp_path / "small-1-py3-none-any.whl") as wheel:
        wheel.extractall(tmp_path / "own packages")
    elsewhere = tmp_path / "elsewhere"
    with (tmp_path / "pip.conf").open("a") as settings:
        settings.write(f"[install]\nuser = yes\ntarget = {elsewhere}\nprefix = {elsewhere}\n")
    make(
        clone,
        "build/site-tools/ready",
        f"PYTHON='{sys.executable}'",
        "ENV=active",  # which leaves PYTHONPATH as it is
        PIP_USER="1",
        PIP_TARGET=str(elsewhere),
        PIP_ROOT=str(elsewhere),
        PIP_REQUIRE_VIRTUALENV="1",
        PYTHONPATH=str(tmp_path / "own packages"),
        VIRTUAL_ENV=str(elsewhere),
    )
    assert list(clone.glob("build/site-tools/lib/*/site-packages/small.py"))
    assert not elsewhere.exists()


@pytest.mark.parametrize("where", ["variable", "global", "install"])
@pytest.mark.parametrize("setting", ["python", "dry-run"])
def test_pip_installs_here_even_if_set_to_another_python_or_to_do_nothing(clone, setting, where):
    other = own_environment(clone.parent / "other")
    write_wheel(clone, "small", version=2)  # pip would remove this one, to install version 1
    pip_in(other, "install", clone / "small-2-py3-none-any.whl")
    before = contents(other)
    value = str(other / "bin/python") if setting == "python" else "yes"
    variables = {}
    if where == "variable":
        variables[f"PIP_{setting.upper().replace('-', '_')}"] = value
    else:
        heading = "[install]\n" if where == "install" else ""
        with (clone.parent / "pip.conf").open("a") as settings:
            settings.write(f"{heading}{setting} = {value}\n")
    make(clone, ".venv/ready", **variables)
    assert works(clone / ".venv")
    assert contents(other) == before


def test_the_browser_tests_packages_go_in_the_active_environment(clone, tmp_path):
    make(clone, ".venv/ready")
    write_wheel(tmp_path, "pytest")
    (clone / "tests/browser").mkdir(parents=True)
    (clone / "tests/browser/requirements.txt").write_text("pytest\n")
    other = own_environment(tmp_path / "other")
    before = contents(other)
    words = "test-browser", "--old-file=site", "ENV=active", "PY=.venv/bin/python"
    make(clone, *words, PIP_PYTHON=str(other), PIP_TARGET=str(other))
    assert works(clone / ".venv", "pytest")
    assert contents(other) == before


@pytest.mark.parametrize(("choice", "is_kept"), [("ENV=", False), ("ENV=active", True)])
def test_pythonpath_reaches_only_an_active_environment(clone, choice, is_kept):
    with (clone / "Makefile").open("a") as makefile:
        makefile.write("\nshow:\n\t@env\n")
    shown = make(clone, "show", choice, PYTHONPATH="mine", https_proxy="my-proxy")
    assert ("PYTHONPATH=mine" in shown) == is_kept
    assert "https_proxy=my-proxy" in shown


# Building again


def remove_python(folder):
    (folder / "bin/python").unlink()
    (folder / "bin/python").symlink_to("/no/such/python")


def upgrade_python(folder):
    """Leave the packages where the Python before this one would have put them."""
    [packages] = folder.glob("lib/python3*")
    packages.rename(packages.with_name(f"python3.{sys.version_info.minor - 1}"))


def test_each_environment_is_built_again_when_its_python_is_removed_or_upgraded(clone):
    words = [*(f"{name}/ready" for name in LISTS), "PY=python3"]
    assert make(clone, *words).count("Installing") == len(LISTS)
    for accident in remove_python, upgrade_python:
        for name in LISTS:
            accident(clone / name)
        assert make(clone, *words).count("is out of date") == len(LISTS)
        assert all(works(clone / name) for name in LISTS)
    assert "Installing" not in make(clone, *words, "PYTHON=no-such-python")


def test_an_environment_is_built_again_for_a_new_list_or_place_but_not_a_new_date(clone):
    target, packages = "build/site-tools/ready", clone / LISTS["build/site-tools"]
    make(clone, target)
    packages.touch()
    assert "Installing" not in make(clone, target)
    packages.write_text("small>=1\n")
    assert ANOTHER in ended(start(clone, target, "PYTHON=no-such-python"))[1]
    assert works(clone / "build/site-tools")  # it is cleared only by a Python that will do
    assert "Installing" in make(clone, target)
    assert "Installing" in make(clone.rename(clone.with_name("moved")), target)


def test_an_environment_that_is_active_is_built_again_from_its_own_python(clone):
    make(clone, ".venv/ready")
    (clone / "requirements.txt").write_text("small>=1\n")
    assert "is out of date" in make(clone, ".venv/ready", "PYTHON=.venv/bin/python3")
    assert works(clone / ".venv")


@pytest.mark.parametrize("name", LISTS)
def test_a_lost_package_is_put_back_and_one_that_the_reader_added_stays(clone, tmp_path, name):
    words = f"{name}/ready", "PY=python3"
    make(clone, *words)
    write_wheel(tmp_path, "mine")
    pip_in(clone / name, "install", tmp_path / "mine-1-py3-none-any.whl")
    assert "Putting back" not in make(clone, *words)
    pip_in(clone / name, "uninstall", "--yes", "small")
    assert "Putting back" in make(clone, *words, "PYTHON=no-such-python")
    assert works(clone / name, "small, mine")
    assert "Putting back" not in make(clone, *words)


def test_a_package_in_another_version_goes_back_to_its_pin(clone, tmp_path):
    make(clone, ".venv/ready")
    write_wheel(tmp_path, "small", version=2)
    pip_in(clone / ".venv", "install", tmp_path / "small-2-py3-none-any.whl")
    make(clone, ".venv/ready")
    assert [path.name for path in clone.glob(".venv/lib/*/*/small-*")] == ["small-1.dist-info"]


# Whose folder it is


def assert_left_alone(clone, name, goal):
    before = contents(clone / name)
    status, output = ended(start(clone, goal, "PY=python3", "READY="))
    assert status != 0
    assert f"Make did not build {name}," in output
    assert (f"make {goal} ENV=active" in output) == (name == ".venv")
    assert contents(clone / name) == before


@pytest.mark.parametrize("name", LISTS)
@pytest.mark.parametrize(
    ("flags", "packages"),
    [([], []), ([], ["small-1"]), (["--clear"], ["small-1", "mine-1"]), (["--clear"], ["small-2"])],
    ids=str,
)
def test_the_readers_own_environment_is_left_alone(clone, name, flags, packages):
    own_environment(clone / name, *flags, packages=packages)
    assert_left_alone(clone, name, f"{name}/ready")


def test_an_environment_that_the_reader_put_in_the_place_of_ours_is_left_alone(clone):
    make(clone, ".venv/ready")
    own_environment(clone / ".venv", "--clear")
    assert_left_alone(clone, ".venv", ".venv/ready")


@pytest.mark.parametrize(
    "file",
    [
        ".venv",
        ".venv/conda-meta/history",
        f"{SCRIPTS}/.package-lock.json",
        f"{SCRIPTS}/mine/index.js",
        f"{SCRIPTS}/@my/package/index.js",
    ],
)
def test_other_files_in_the_place_of_a_folder_are_left_alone(clone, file):
    (clone / file).parent.mkdir(parents=True, exist_ok=True)
    (clone / file).write_text("mine")
    name = ".venv" if file.startswith(".venv") else SCRIPTS
    assert_left_alone(clone, name, f"{name}/ready")
    assert (clone / file).read_text() == "mine"


def test_a_link_to_the_environment_of_another_clone_is_left_alone(clone, tmp_path):
    other = own_environment(tmp_path / "other")
    (other / "ready").touch()
    (clone / ".venv").symlink_to(other)
    assert_left_alone(clone, ".venv", ".venv/ready")


def test_a_site_is_replaced_only_if_make_built_it(clone):
    page = clone / "build/site/index.html"
    page.parent.mkdir(parents=True)
    page.touch()
    words = "site", "LIVE=no", "--old-file=build/site-tools/ready", "SITE_PY=true"
    assert "Make did not build build/site," in refusal(clone, *words)
    assert page.exists()
    (clone / "build/site-pages").mkdir()
    make(clone, *words)
    assert not page.exists()


@pytest.mark.parametrize("mark", ["ready-1234567", "ready"])
def test_an_environment_of_an_earlier_release_is_built_again(clone, mark):
    (own_environment(clone / ".venv", "--clear") / mark).touch()
    make(clone, ".venv/ready")
    assert works(clone / ".venv")


@pytest.mark.parametrize(
    "packages", [[], ["pip-23.2.1", "setuptools-65.5.0", "Small_Print-1.0", "turbohtml-1.16.5"]]
)
def test_one_that_an_earlier_release_left_half_built_is_built_again(clone, packages):
    (clone / "requirements.txt").write_text("small==1\nsmall-print==1.0 ; os_name == 'nt'\n")
    own_environment(clone / ".venv", "--clear", packages=packages)
    make(clone, ".venv/ready")
    assert works(clone / ".venv")


def test_a_half_built_environment_is_still_ours_when_the_list_has_changed(clone):
    (clone / "backend.py").write_text("raise SystemExit(1)")
    assert "pip failed" in refusal(clone, ".venv/ready")
    (clone / "backend.py").write_text(BACKEND)
    write_wheel(clone.parent, "small", version=2)
    (clone / "requirements.txt").write_text("small==2\n")
    make(clone, ".venv/ready")
    assert works(clone / ".venv", "small, project")


def test_packages_that_npm_left_half_installed_are_installed_again(clone, gate):
    names = "small", "@our/package"
    listed = {f"node_modules/{name}": {} for name in names}
    (clone / SCRIPTS).with_name("package-lock.json").write_text(json.dumps({"packages": listed}))
    for name in names:
        (clone / SCRIPTS / name).mkdir(parents=True)
        (clone / SCRIPTS / name / "index.js").touch()
    gate.unlink()
    make(clone, f"{SCRIPTS}/ready")
    assert installs(clone) == 1


def test_our_packages_are_still_ours_after_npm_install(clone):
    program(clone.parent / "bin/node", "exit 0")
    npm_ci = "rm -r node_modules; mkdir node_modules; touch node_modules/.package-lock.json"
    program(clone.parent / "bin/npm", npm_ci)
    make(clone, f"{SCRIPTS}/ready")
    for file in (clone / SCRIPTS).glob("[!.]*"):  # as npm install does
        file.unlink()
    assert "Installing" in make(clone, f"{SCRIPTS}/ready")


# The archive for a class


def test_make_class_builds_no_environment_and_needs_no_part_of_one(clone):
    (clone / "docs/site/class_archive.py").write_text("import sys; print('given', sys.argv[1:])")
    pretend(clone, "sys.modules['ensurepip'] = None")
    assert "given ['build/flexlib-class.zip']" in make(clone, "class")
    assert not (clone / "build").exists()
    assert not (clone / ".venv").exists()


def test_make_class_names_a_python_that_is_too_old(clone):
    pretend(clone, "sys.version_info = (3, 9, 0)")
    assert "make class PYTHON=" in refusal(clone, "class")


# Advice


def pretend(clone, setup, venv="exit 1", install="exit 1"):
    """A python3 that runs `setup` before any -c, and these shell commands for venv and pip."""
    program(
        clone.parent / "bin/python3",
        f"""case "$*" in
        *"-m venv"*) mkdir -p "$4"; {venv} ;;
        *"-m pip"* | *"-m ensurepip"*) {install} ;;
        *"-c "*) for code; do :; done; exec '{sys.executable}' -c "import sys; {setup}; $code" ;;
        *) exec '{sys.executable}' "$@" ;;
        esac""",
    )


COPY_PYTHON = 'mkdir -p "$4/bin"; cp "$0" "$4/bin/python"'


def newest_python_that_is_run():
    workflow = yaml.safe_load((ROOT / ".github/workflows/ci.yml").read_text())
    newest = workflow["jobs"]["test"]["strategy"]["matrix"]["python"][-1]
    return int(newest.removeprefix("3."))


NEWEST = newest_python_that_is_run()


@pytest.mark.parametrize("target", ["figures", "site", "bench"])
@pytest.mark.parametrize("minor", [9, 10, 11, NEWEST, NEWEST + 1])
def test_another_python_is_advised_only_if_this_one_is_too_old_or_too_new(clone, target, minor):
    pretend(clone, f"sys.version_info = (3, {minor}, 0)", venv=COPY_PYTHON)
    output = refusal(clone, target)
    assert ("needs Python 3.11 or later" in output) == (minor < 11)
    assert ("pip failed" in output) == (minor >= 11)
    assert (f"make {target} PYTHON=" in output) == (not 11 <= minor <= NEWEST)


@pytest.mark.parametrize("module", ["ensurepip", "ssl"])
def test_a_python_that_lacks_a_part_is_told_which(clone, module):
    pretend(clone, f"sys.modules['{module}'] = None")
    output = refusal(clone, "figures")
    assert f"lacks the module {module}" in output
    assert ANOTHER in output


def test_a_python_that_cannot_start_in_an_environment_is_named_as_the_cause(clone):
    pretend(clone, "'.venv' in '$0' and sys.exit(1)", venv=f"{COPY_PYTHON}; exit 1")
    output = refusal(clone, "figures")
    assert "does not start from inside .venv" in output
    assert ANOTHER in output


def test_a_folder_without_symbolic_links_is_named_as_the_cause(clone):
    pretend(clone, "pass")
    program(clone.parent / "bin/ln", "exit 1")
    output = refusal(clone, "figures")
    assert "needs symbolic links" in output
    assert ANOTHER not in output


def test_what_venv_hides_is_shown(clone):
    pretend(clone, "pass", venv=f"{COPY_PYTHON}; exit 1", install="echo No space left; exit 1")
    output = refusal(clone, "figures")
    assert "No space left" in output
    assert ANOTHER not in output
    assert "symbolic links" not in output


# Two installs, and one that is stopped


@pytest.fixture
def gate(clone):
    """While this file exists, pip and npm wait. Each install adds a line to ../installs."""
    home = clone.parent
    wait = f"echo >>'{home}/installs'; while [ -e '{home}/gate' ]; do sleep 0.1; done"
    noisy = "trap 'echo Traceback; exit 1' INT"  # as Python is
    install = f'case "$*" in *--editable*) ;; *) {noisy}; {wait} ;; esac'
    pretend(clone, "pass", venv=COPY_PYTHON, install=install)
    program(home / "bin/node", "exit 0")
    program(home / "bin/npm", f"mkdir -p node_modules; {wait}")
    (home / "gate").touch()
    yield home / "gate"
    (home / "gate").unlink(missing_ok=True)


def installs(clone):
    record = clone.parent / "installs"
    return record.read_text().count("\n") if record.exists() else 0


def start_installing(clone, folder):
    process = start(clone, f"{folder}/ready", "ENV=active", "PY=python3", "PYTHON=python3")
    wait_until(lambda: installs(clone) == 1)
    return process


@pytest.mark.parametrize("folder", [*LISTS, SCRIPTS])
def test_a_second_make_waits_and_uses_what_the_first_installed(clone, gate, folder):
    first = start_installing(clone, folder)
    second = start(clone, *first.args[1:])
    assert "Waiting for another make" in second.stdout.readline()
    gate.unlink()
    assert ended(first)[0] == ended(second)[0] == 0
    assert installs(clone) == 1


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_an_install_that_is_stopped_leaves_no_lock_and_is_done_again(clone, gate, stop):
    first = start_installing(clone, ".venv")
    os.killpg(first.pid, stop)
    assert not re.search("Traceback|failed", ended(first)[1])
    gate.unlink()
    assert "Waiting" not in make(clone, ".venv/ready")
    assert installs(clone) == 2


def test_ctrl_c_ends_the_wait_quietly_and_leaves_the_first_install_alone(clone, gate):
    first = start_installing(clone, ".venv")
    second = start(clone, ".venv/ready")
    assert "Waiting for another make" in second.stdout.readline()
    os.killpg(second.pid, signal.SIGINT)
    assert not re.search("Traceback|Installing", ended(second)[1])
    gate.unlink()
    assert ended(first)[0] == 0


# Line ends


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_clone_with_autocrlf_gets_every_file_unchanged(tmp_path):
    files = [
        ".gitattributes",
        "Makefile",
        ".ci/run",
        ".make/steps.sh",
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
