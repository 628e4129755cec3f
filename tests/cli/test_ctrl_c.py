"""Ctrl-C, a closed terminal or `kill` stops `make figures`, and leaves the figures whole."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import nbformat
import psutil
import pytest
from helpers import ROOT, wait_until

from flexlib._cli import main, runner

pytestmark = pytest.mark.usefixtures("no_loops_left")
pty = pytest.importorskip("pty")

ENDLESS = "import time; open('started', 'w').close(); time.sleep(3600)"
# Run a command with its input as its controlling terminal, so that Ctrl-C there reaches it.
ON_TERMINAL = """
import os, signal, sys
os.login_tty(0)
signal.signal(signal.SIGINT, signal.SIG_DFL)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
os.execvp(sys.argv[1], sys.argv[1:])
"""


def write_notebooks(folder, *sources):
    """Stand-ins for the notebooks that draw the figures, each with one cell of code."""
    folder.mkdir()
    for name, source in zip(runner.FIGURE_NOTEBOOKS, sources, strict=True):
        parameters = nbformat.v4.new_code_cell("out = None", metadata={"tags": ["parameters"]})
        notebook = nbformat.v4.new_notebook(cells=[parameters, nbformat.v4.new_code_cell(source)])
        notebook.metadata.kernelspec = {"name": "p", "language": "python", "display_name": "P"}
        nbformat.write(notebook, folder / f"{name}.ipynb")
    return folder


@pytest.fixture
def out(tmp_path):
    folder = tmp_path / "figures"
    folder.mkdir()
    (folder / "a.csv").write_text("old")
    return folder


def contents(folder):
    return {path.name: path.is_file() and path.read_text() for path in folder.iterdir()}


def kernels(scratch):
    """The processes that keep their files in this folder."""
    commands = [process.info["cmdline"] or [] for process in psutil.process_iter(["cmdline"])]
    return [words for words in commands if any(str(scratch) in word for word in words)]


def interrupt(command, is_time, presses, **settings):
    """Type Ctrl-C at a command, once `is_time` says so. Returns its status and all it wrote."""
    keyboard, terminal = pty.openpty()
    command = [sys.executable, "-c", ON_TERMINAL, *map(str, command)]
    environment = {"PATH": os.environ["PATH"], **settings}
    process = subprocess.Popen(command, stdin=terminal, cwd=ROOT, env=environment)
    try:
        wait_until(is_time)
        for _ in range(presses):
            os.write(keyboard, b"\x03")
            try:
                process.wait(0.1)
                break
            except subprocess.TimeoutExpired:
                pass
        status = process.wait(300)
        os.write(terminal, b"the end")
        shown = b""
        while not shown.endswith(b"the end"):
            shown += os.read(keyboard, 10_000)
        return status, shown.decode().removesuffix("the end").replace("^C", "")
    finally:
        process.kill()
        os.close(keyboard)
        os.close(terminal)


@pytest.mark.parametrize("presses", [1, 100])
@pytest.mark.parametrize("sign", [".draft-*", ".draft-*/started"], ids=["starting", "running"])
def test_notebooks_that_would_run_for_an_hour_are_stopped(tmp_path, out, sign, presses):
    notebooks = write_notebooks(tmp_path / "notebooks", ENDLESS, ENDLESS, ENDLESS)
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    program = (
        "from flexlib._cli import main, runner; "
        f"runner.NOTEBOOKS = runner.Path({str(notebooks)!r}); raise SystemExit(main())"
    )
    command = [sys.executable, "-c", program, "reproduce", "--out", out]
    status, shown = interrupt(command, lambda: any(out.glob(sign)), presses, TMPDIR=str(scratch))
    assert status == 130
    assert all(line.startswith("running ") for line in shown.splitlines())
    assert contents(out) == {"a.csv": "old"}
    assert not kernels(scratch)
    assert not list(scratch.iterdir())


@pytest.fixture
def make_figures(tmp_path, out):
    """Start `make figures` on a terminal, with notebooks that run until ../go exists."""
    waiting = (
        "import os, time; open('started', 'w').close()\n"
        f"while not os.path.exists({str(tmp_path / 'go')!r}): time.sleep(0.1)"
    )
    shutil.copy(ROOT / "Makefile", tmp_path)
    shutil.copytree(ROOT / "flexlib", tmp_path / "flexlib")
    write_notebooks(tmp_path / "notebooks", waiting, waiting, waiting)
    (tmp_path / "scratch").mkdir()
    keyboard, terminal = pty.openpty()

    def start(*before):
        words = "make", "figures", "ENV=active", f"PY='{sys.executable}'"
        command = [sys.executable, "-c", ON_TERMINAL, *before, *words]
        environment = {"PATH": os.environ["PATH"], "TMPDIR": str(tmp_path / "scratch")}
        make = psutil.Popen(command, stdin=terminal, cwd=tmp_path, env=environment)
        wait_until(lambda: any(out.glob(".draft-*/started")))
        return make, window

    with open(keyboard, "rb") as window, open(terminal, "rb"):
        yield start
    (tmp_path / "go").touch()


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("how", ["close the terminal", "kill make", "kill the job"])
def test_no_draft_and_no_kernel_is_left(tmp_path, out, make_figures, how):
    # A shell that outlives its command, so that the terminal's signal goes to the whole job.
    shell = ["sh", "-c", '"$@"; exit', "sh"] if how == "close the terminal" else []
    make, window = make_figures(*shell)
    started = make.children(recursive=True)
    if how == "close the terminal":
        window.close()
    elif how == "kill make":
        make.terminate()
    else:
        os.killpg(make.pid, signal.SIGTERM)
    assert make.wait(300) != 0
    wait_until(lambda: all(map(has_ended, started)))
    assert contents(out) == {"a.csv": "old"}
    assert not list((tmp_path / "scratch").iterdir())


def test_python_stops_with_make_although_the_terminal_stays_open(tmp_path, out, make_figures):
    """As under an editor's stop button. The shell lives on, so the terminal sends no signal."""
    shell, _ = make_figures("sh", "-c", '"$@"; read line', "sh")
    [make] = shell.children()
    started = make.children(recursive=True)
    make.terminate()
    wait_until(lambda: has_ended(make))
    (tmp_path / "go").touch()
    wait_until(lambda: all(map(has_ended, started)))
    shell.kill()
    shell.wait()
    assert contents(out) == {"a.csv": "old"}


def test_under_nohup_a_closed_terminal_stops_nothing(tmp_path, out, make_figures):
    make, window = make_figures("nohup")
    window.close()
    os.killpg(make.pid, signal.SIGHUP)
    (tmp_path / "go").touch()
    assert make.wait(300) == 0
    assert contents(out) == {"a.csv": "old", "started": "", "notebooks": False}


@pytest.mark.parametrize("ending", ["SIGHUP", "SIGTERM"])
def test_no_part_of_a_csv_file_is_left(out, ending):
    program = (
        "import signal; from flexlib._cli import commands, main; "
        f"signal.signal(signal.{ending}, signal.SIG_DFL); "
        f"commands.write_policy = lambda *_: signal.raise_signal(signal.{ending}); main()"
    )
    words = "solve", ROOT / "examples/section_5_2.toml", "--csv", out / "a.csv"
    done = subprocess.run([sys.executable, "-c", program, *words], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (128 + getattr(signal, ending), "")
    assert contents(out) == {"a.csv": "old"}


def test_make_stops_quietly_while_the_package_is_being_imported(tmp_path, out):
    started = tmp_path / "started"
    slow = f"import time; open({str(started)!r}, 'w').close(); time.sleep(3600)"
    (tmp_path / "numpy.py").write_text(slow)
    command = ["make", "figures", "ENV=active", f"PY='{sys.executable}'", f"OUT={out}"]
    status, shown = interrupt(command, started.exists, 1, PYTHONPATH=str(tmp_path))
    assert status != 0
    assert all(line.startswith("make:") for line in shown.splitlines())


def test_ctrl_c_while_the_files_are_moved_lets_them_all_arrive(tmp_path, out, monkeypatch):
    writers = [f"open('{name}.csv', 'w').write('new')" for name in "abc"]
    monkeypatch.setattr(runner, "NOTEBOOKS", write_notebooks(tmp_path / "notebooks", *writers))
    replace = Path.replace

    def replace_and_press(file, target):
        replace(file, target)
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(Path, "replace", replace_and_press)
    usual = signal.getsignal(signal.SIGINT)
    assert main(["reproduce", "--out", str(out)]) == 130
    assert contents(out) == {"a.csv": "new", "b.csv": "new", "c.csv": "new", "notebooks": False}
    assert signal.getsignal(signal.SIGINT) == usual


@pytest.mark.parametrize(
    ("fault", "cause"), [("1 / 0", "ZeroDivisionError"), ("import os; os._exit(1)", "Kernel died")]
)
def test_a_notebook_that_fails_stops_the_others(tmp_path, out, monkeypatch, capsys, fault, cause):
    notebooks = write_notebooks(tmp_path / "notebooks", ENDLESS, fault, ENDLESS)
    monkeypatch.setattr(runner, "NOTEBOOKS", notebooks)
    assert main(["reproduce", "--out", str(out)]) == 1
    assert f"03_one_period_example.ipynb: {cause}" in capsys.readouterr().err
    assert contents(out) == {"a.csv": "old"}
