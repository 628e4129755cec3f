"""A user's font supplies the characters that ours lacks, and nothing else changes a byte."""

import glob
import os
import re
import subprocess
import sys
import warnings
from pathlib import Path

import matplotlib
import pytest
from fontTools.ttLib import TTFont
from helpers import ROOT

import flexlib
from flexlib import figures, paper, plots
from flexlib._drawing.style import render

# Both fonts come with Matplotlib: STIXGeneral has this Japanese letter, and DejaVu Sans has not.
NAME = "の"
FONT_SETTINGS = [
    {"font.family": "STIXGeneral"},
    {"font.family": ["No Such Font", "DejaVu Serif", "stixgeneral"]},
    {"font.sans-serif": ["STIXGeneral"]},
    {"font.family": "serif", "font.serif": ["No Such Font", "STIXGeneral"]},
]
MODEL = flexlib.Model(
    horizon=2,
    suppliers={NAME: flexlib.Supplier(1, 0.9)},
    nodes={NAME: flexlib.Node(1, 9)},
    states={NAME: flexlib.State({NAME: [NAME]}, {NAME: 5})},
)
DRAWINGS = {
    "policy": lambda: plots.policy(flexlib.solve(MODEL)),
    "paths": lambda: plots.paths(flexlib.simulate(MODEL, paths=5)),
    "network": lambda: figures.network(MODEL, NAME),
}


@pytest.mark.parametrize("drawing", DRAWINGS)
def test_without_such_a_font_the_glyph_is_missed_aloud(drawing):
    with pytest.warns(UserWarning, match="missing from font"):
        render(DRAWINGS[drawing](), "png")


@pytest.mark.parametrize("settings", FONT_SETTINGS, ids=str)
@pytest.mark.parametrize("drawing", DRAWINGS)
def test_a_name_keeps_its_glyphs_in_the_users_font(drawing, settings, caplog):
    with matplotlib.rc_context(settings), warnings.catch_warnings(action="error"):
        figure = DRAWINGS[drawing]()
        assert b"STIXGeneral" in render(figure, "pdf")
    assert "not found" not in caplog.text


def plot_notes(folder, command, name):
    """The notes of a command that plots the starter scenario, with this name for its node."""
    starter = (ROOT / "flexlib/_cli/starter.toml").read_text("utf-8")
    (folder / "s.toml").write_text(starter.replace("shop", f"'{name}'"), "utf-8")
    settings = {
        "MPLCONFIGDIR": str(folder / "cache"),
        "XDG_DATA_HOME": str(folder),  # Matplotlib looks in its folder `fonts`
        "PYTHONUTF8": "1",
    }
    words = [sys.executable, "-m", "flexlib", command, "s.toml", "--plot", "s.png"]
    environment = os.environ | settings
    done = subprocess.run(words, cwd=folder, env=environment, capture_output=True, check=True)
    return [line for line in done.stderr.decode().splitlines() if line.startswith("note:")]


@pytest.mark.parametrize("command", ["solve", "simulate"])
def test_a_command_gives_one_note_for_all_missing_characters(tmp_path, command):
    [note] = plot_notes(tmp_path, command, "東京の東の倉庫とあいうえお")
    assert "東 京 の 倉 庫 と あ い う え …" in note


@pytest.mark.skipif(sys.platform != "linux", reason="installs a font as Linux does")
def test_the_remedy_in_that_note_works_for_a_font_that_is_installed_afterwards(tmp_path):
    [note] = plot_notes(tmp_path, "solve", NAME)
    line, font_lists = re.search(r'"(font.family: .*)".* delete (.*), so', note).groups()

    font = TTFont(Path(matplotlib.get_data_path(), "fonts/ttf/STIXGeneral.ttf"))
    for record in font["name"].names:
        record.string = record.toUnicode().replace("STIXGeneral", "New Font")
    (tmp_path / "fonts").mkdir()
    font.save(tmp_path / "fonts/new.ttf")
    (tmp_path / "matplotlibrc").write_text(line.replace("IPAexGothic", "New Font"))
    assert plot_notes(tmp_path, "solve", NAME) == [note]

    for file in glob.glob(font_lists):
        os.remove(file)
    assert plot_notes(tmp_path, "solve", NAME) == []


@pytest.mark.parametrize("kind", ["png", "pdf", "svg"])
def test_the_papers_figures_ignore_the_users_font(kind):
    sweep = paper.threshold_sweep(paper.one_period_model, "q3", [0.6, 0.9, 0.99])
    model = paper.many_period_model()

    def files():
        drawn = figures.thresholds(sweep, title="σ = 4"), figures.network(model, "1")
        return [render(figure, kind) for figure in drawn]

    plain = files()
    for settings in FONT_SETTINGS:
        with matplotlib.rc_context(settings | {"font.size": 30, "text.hinting": "no_hinting"}):
            assert files() == plain


def test_an_svg_is_the_same_from_run_to_run(tmp_path):
    files = []
    for seed in "1", "2":
        plot = tmp_path / f"{seed}.svg"
        command = ["-m", "flexlib", "solve", ROOT / "examples/section_5_2.toml", "--plot", plot]
        environment = os.environ | {"PYTHONHASHSEED": seed}
        subprocess.run([sys.executable, *command], env=environment, check=True)
        files.append(plot.read_bytes())
    assert b"clip-path" in files[0]  # the ids of these are what could vary
    assert files[0] == files[1]
