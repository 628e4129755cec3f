"""A user's font supplies the characters that ours lacks, and nothing else changes a byte."""

import os
import subprocess
import sys
import warnings

import matplotlib
import pytest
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
