"""A full disk gives one plain message, and costs no file that was there."""

import os
import shutil
import subprocess
import sys

import pytest
from helpers import ROOT

resource = pytest.importorskip("resource")
needs_full_device = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")


def leave_little_room():
    """No file may grow past 100 bytes: as near to a full disk as a test can come without root."""
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))


@pytest.fixture
def run(tmp_path):
    """Run the command in a process of its own, since Python writes once more as it exits."""
    shutil.copy(ROOT / "examples/section_5_2.toml", tmp_path / "s.toml")

    def flexlib(line, unbuffered="", **options):
        environment = os.environ | {"PYTHONUNBUFFERED": unbuffered, "PYTHONPATH": str(ROOT)}
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        command = [sys.executable, "-B", "-m", "flexlib", *line.split()]
        return subprocess.run(command, cwd=tmp_path, env=environment, **streams | options)

    return flexlib


@needs_full_device
@pytest.mark.parametrize(
    ("line", "unbuffered"),
    [
        ("--version", ""),
        ("solve --help", "1"),
        ("example -", ""),
        ("solve s.toml", ""),
        ("solve s.toml --json", "1"),
        ("simulate s.toml --paths 10", ""),
        ("compare s.toml --json", ""),
    ],
)
def test_a_result_that_cannot_be_written(run, line, unbuffered):
    with open("/dev/full", "w") as full:
        done = run(line, unbuffered, stdout=full)
    message = "flexlib: standard output: cannot be written: No space left on device\n"
    assert (done.returncode, done.stderr) == (2, message)


@needs_full_device
@pytest.mark.parametrize("line", ["compare s.toml", "solve missing.toml", "reproduce --out new"])
def test_a_note_or_an_error_that_cannot_be_written_still_fails_the_command(run, line):
    with open("/dev/full", "w") as full:
        done = run(line, stderr=full)
    assert (done.returncode, done.stdout) == (2, "")


def test_a_reader_that_has_left_is_no_error(run):
    reading, writing = os.pipe()
    os.close(reading)
    done = run("solve s.toml", stdout=writing)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    "line",
    [
        "example --force old.toml",
        "solve s.toml --csv old.csv",
        "solve s.toml --plot old.png",
        "simulate s.toml --paths 10 --plot old.pdf",
    ],
)
def test_a_file_that_does_not_fit_leaves_the_old_one(run, tmp_path, line):
    old = tmp_path / line.split()[-1]
    old.write_text("old")
    done = run(line, preexec_fn=leave_little_room)
    assert done.returncode == 2
    assert done.stderr.endswith(f"{old.name}: cannot be written: File too large\n")
    assert old.read_text() == "old"
    assert {path.name for path in tmp_path.iterdir()} == {"s.toml", old.name}


def test_a_kernel_without_room_to_start_does_not_blame_the_folder_for_the_figures(run, tmp_path):
    done = run("reproduce --out new", preexec_fn=leave_little_room)
    assert done.returncode == 1
    assert "cannot be run with temporary files in" in done.stderr
    assert "Traceback" not in done.stderr
    assert not list((tmp_path / "new").iterdir())
