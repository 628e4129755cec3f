"""`make figures`: the committed numbers and pictures are today's, and a run does no harm."""

import csv
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile

import nbformat
import pytest
from helpers import ROOT
from pictures import read_pdf, stray_pixels
from pytest import approx

from flexlib._cli import main
from flexlib._cli.runner import execute

pytestmark = pytest.mark.usefixtures("no_loops_left")

FIGURES = ROOT / "figures"
PNGS = sorted(FIGURES.glob("*.png"))
PDFS = sorted(FIGURES.glob("*.pdf"))

# Another version of Matplotlib or FreeType sets text a little differently, which moves the rest.
FONT_SHIFT_INCHES = 0.1
PIXELS_PER_INCH, POINTS_PER_INCH = 200, 72
STRAY_PIXELS = 20  # a few edges that round the other way; one changed digit makes more


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def cells(path):
    rows = list(csv.reader(path.read_text().splitlines()))
    return rows[0], [float(cell or "nan") for row in rows[1:] for cell in row]


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    out = tmp_path_factory.mktemp("fresh") / "a folder"
    assert main(["reproduce", "--out", str(out)]) == 0
    return out


def test_every_figure_is_written_and_committed(fresh):
    for number in range(1, 12):
        kinds = {path.suffix for path in fresh.glob(f"fig{number:02d}_*")}
        assert kinds == {".png", ".pdf"} | ({".csv"} if number > 3 else set())
    assert {p.name for p in fresh.glob("fig*")} == {p.name for p in FIGURES.glob("fig*")}


@pytest.mark.parametrize("path", sorted(FIGURES.glob("*.csv")), ids=lambda path: path.stem)
def test_committed_numbers_match_a_fresh_run(fresh, path):
    (header, stored), (new_header, new) = cells(path), cells(fresh / path.name)
    assert header == new_header
    assert stored == approx(new, rel=2e-9, abs=1e-10, nan_ok=True)


@pytest.fixture(scope="module")
def allowed_shift(fresh):
    """In inches. A machine that draws any figure just as committed has no excuse for the rest."""
    for path in PNGS:
        if stray_pixels(path, fresh / path.name, reach=0) == 0:
            return 0.001
    return FONT_SHIFT_INCHES


@pytest.mark.parametrize("path", PNGS, ids=lambda path: path.stem)
def test_committed_pngs_match_a_fresh_run(fresh, allowed_shift, path):
    reach = round(allowed_shift * PIXELS_PER_INCH)
    assert stray_pixels(path, fresh / path.name, reach) <= STRAY_PIXELS


def test_the_readmes_picture_matches_a_fresh_drawing(allowed_shift, tmp_path):
    drawn = tmp_path / "policy.png"
    subprocess.run([sys.executable, ROOT / "docs/policy_picture.py", drawn], check=True)
    reach = round(allowed_shift * PIXELS_PER_INCH)
    assert stray_pixels(ROOT / "docs/policy.png", drawn, reach) <= STRAY_PIXELS


@pytest.mark.parametrize("path", PDFS, ids=lambda path: path.stem)
def test_committed_pdfs_match_a_fresh_run(fresh, allowed_shift, path):
    stored, new = read_pdf(path), read_pdf(fresh / path.name)
    assert stored.texts
    assert stored.texts == new.texts
    assert stored.pens == new.pens
    assert abs(stored.shapes - new.shapes).max() <= allowed_shift * POINTS_PER_INCH


def test_a_second_run_changes_no_byte_whatever_the_users_settings(fresh, tmp_path):
    kernel = tmp_path / "kernels" / "python3"
    kernel.mkdir(parents=True)
    (kernel / "kernel.json").write_text(json.dumps({"argv": ["false"], "display_name": "Other"}))
    (tmp_path / "matplotlibrc").write_text("font.size: 30\nsavefig.facecolor: red")
    before, locked = contents(fresh), contents(ROOT / "notebooks")
    done = subprocess.run(
        [sys.executable, "-m", "flexlib", "reproduce", "--out", fresh],
        env=os.environ | {"JUPYTER_PATH": str(tmp_path), "MATPLOTLIBRC": str(tmp_path)},
        capture_output=True,
        text=True,
        check=True,
    )
    assert "(8.806, 5.644)" in done.stdout
    assert "keeps state 1's ordering rule" in done.stdout  # the hypothesis that has no rows
    assert "[3/3] finished" in done.stderr
    assert contents(fresh) == before
    assert contents(ROOT / "notebooks") == locked


def test_overrides_reach_the_figures_and_are_named_on_those_that_they_affect(tmp_path, capsys):
    settings = [f"--set={setting}" for setting in ("sigma=5.5", "q1=0.7", "horizon=5")]
    assert main(["reproduce", "--out", str(tmp_path), *settings]) == 0
    assert "\n0.9,8.2037" in next(tmp_path.glob("fig05*.csv")).read_text()
    printed = capsys.readouterr().out
    assert "sigma = 5.5, q1 = 0.7, horizon = 5" in printed
    assert "stated" not in printed.partition("Section 5.2")[2]
    affected = {"= 5.5": [4, 5], "= 0.7": [10, 11], "horizon = 5": [8, 9, 10, 11], "stated": []}
    words = [" ".join(read_pdf(tmp_path / path.name).texts) for path in PDFS]
    for phrase, numbers in affected.items():
        assert [n for n, text in enumerate(words, start=1) if phrase in text] == numbers, phrase


def test_a_dearer_supplier_1_with_no_second_panel(tmp_path, capsys):
    """The costs are those of the exhaustive search in test_claims_hypotheses.py."""
    settings = [f"--set={setting}" for setting in ("cost1=8", "max_order=None", "q2=0.5")]
    assert main(["reproduce", "--out", str(tmp_path), *settings]) == 0
    printed = capsys.readouterr().out
    assert re.search(r"0\.90 +2 +46\.7994 +66\.9035 +30\.04", printed)
    assert "cost1 reaches Figures 1, 2, 8, 9, 10 and 11.\n" in printed
    assert re.search(r"q2 reaches Figures 4, 5, 6 and 7\..*Section 5.2, set reliability2", printed)
    words = [" ".join(read_pdf(tmp_path / path.name).texts) for path in PDFS]
    assert all("cost 8" in text for text in words[:2])
    assert all("= 8" in text and "(b)" not in text for text in words[7:])


def test_an_older_processors_arithmetic_gives_the_same_files(fresh, tmp_path):
    command = [sys.executable, "-m", "flexlib", "reproduce", "--out", tmp_path]
    older = os.environ | {"OPENBLAS_CORETYPE": "Nehalem"}
    subprocess.run(command, env=older, capture_output=True, check=True)
    assert contents(tmp_path) == contents(fresh)
    for path in FIGURES.glob("*.csv"):
        assert (tmp_path / path.name).read_bytes() == path.read_bytes()


@pytest.mark.parametrize("name", ["sigam", "nothing_like_it"])
def test_an_unknown_parameter_is_refused_with_all_those_that_there_are(tmp_path, capsys, name):
    assert main(["reproduce", "--out", str(tmp_path), "--set", f"{name}=1"]) == 2
    page = (ROOT / "docs/figures.md").read_text("utf-8")
    documented = re.findall(r"^\| [\d, ]+ \| `(\w+)`", page, re.MULTILINE)
    listed = capsys.readouterr().err.rstrip().rpartition(" are ")[2]
    assert sorted(listed.split(", ")) == sorted(documented)


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
@pytest.mark.parametrize(
    ("typed", "settings"),
    [
        ("", []),
        ("sigma=5.5 q1_range=[0.5,0.99]  q3=0.8", ["sigma=5.5", "q1_range=[0.5,0.99]", "q3=0.8"]),
        ("q1_range=[0.5, 0.99]", ["q1_range=[0.5,0.99]"]),
        ("q1_range = [ 0.5 , 0.99 ] sigma = 5.5", ["q1_range=[0.5,0.99]", "sigma=5.5"]),
    ],
)
def test_make_splits_between_settings_and_not_inside_one(typed, settings):
    command = ["make", "--silent", "--dry-run", "figures", "ENV=active", "OUT=x", f"SET={typed}"]
    words = shlex.split(subprocess.check_output(command, cwd=ROOT, text=True))
    flags = words[words.index("x") + 1 :]
    assert flags == [word for setting in settings for word in ("--set", setting)]


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("sigam=5.5", "did you mean 'sigma'"),
        ("sigma=five", "NAME=NUMBER"),
        ("sigma", "NAME=NUMBER"),
        ("q3_range=0.5", "must be a list"),
        ("q3=1.5", " q3: must be from 0 to 1"),  # fails inside a notebook
        ("reliability1=0.5", "did you mean 'q1'"),
        ("cost1=None", "cost1: must be a number"),
    ],
)
def test_a_failed_run_leaves_the_old_figures(fresh, capsys, setting, cause):
    before = contents(fresh)
    assert (
        main(["reproduce", "--out", str(fresh), "--set", setting, "--set", "q1_range=[0.5,1]"]) == 2
    )
    assert cause in capsys.readouterr().err
    assert contents(fresh) == before


def test_a_refusal_by_the_solver_names_what_was_set(tmp_path, capsys):
    assert main(["reproduce", "--out", str(tmp_path), "--set", "inventory1=1e12"]) != 0
    assert re.search(r"too large.*\(with inventory1 = 1", capsys.readouterr().err)


def test_an_override_is_kept_out_of_the_committed_figures(capsys):
    # The value is one that fails, so that nothing is overwritten should the guard ever break.
    assert main(["reproduce", "--out", str(FIGURES), "--set", "sigma=-1"]) == 2
    assert "choose another folder" in capsys.readouterr().err


def test_the_walk_through_takes_any_scenario(tmp_path):
    settings = {"scenario": str(ROOT / "examples/section_5_2.toml"), "state": 2, "paths": 100}
    notebook = execute(ROOT / "notebooks/09_your_network.ipynb", tmp_path, settings)
    assert "the solver's expected cost: 40.7231" in str(notebook.cells)


def test_a_notebook_runs_with_a_temporary_folder_that_is_long_only_in_bytes(tmp_path, monkeypatch):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("6 * 7")])
    notebook.metadata.kernelspec = {"name": "python3", "language": "python", "display_name": "P"}
    nbformat.write(notebook, tmp_path / "small.ipynb")
    with tempfile.TemporaryDirectory(prefix="一時" * 17) as folder:
        monkeypatch.setattr(tempfile, "tempdir", folder)
        [cell] = execute(tmp_path / "small.ipynb", tmp_path, {}).cells
    assert cell.outputs[0].data["text/plain"] == "42"
