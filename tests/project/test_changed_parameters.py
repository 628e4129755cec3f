"""The notebooks away from their defaults, run as a reader does: a change, and then one cell."""

import ast
import contextlib
import functools
import io
import os
import re
import shlex
import shutil
import subprocess
import sys
from types import SimpleNamespace

import matplotlib
import matplotlib.figure
import matplotlib.text
import nbformat
import numpy as np
import pytest
from helpers import ROOT

from flexlib import InputError, figures
from flexlib._cli import settings

# Two settings for each notebook, which between them move every parameter from its default.
SUPPLIERS = {"reliability2": 0.8, "reliability3": 0.7, "cost1": 8, "cost2": 2.5, "cost3": 1}
DEMANDS = {"trials11": 2, "trials12": 4, "trials21": 3, "trials22": 1, "success": 0.4}
NODES = {"holding1": 1, "holding2": 3, "penalty1": 20, "penalty2": 9}
NODES |= {"inventory1": 1, "inventory2": -1}
SETTINGS = {
    "01_network": (DEMANDS, {"q1": 0.5} | SUPPLIERS),
    "02_one_period": (
        {"sigma": 5.5, "mean": 20, "penalty": 40},
        {"costs": [4, 3], "reliabilities": [0.9, 0.8], "holding": 2},
    ),
    "03_one_period_example": (
        {"mean": 20, "c2": 2, "q2": 0.8, "holding": 2, "q3_range": [0.7, 0.9]},
        {"sigma": 5.5, "c3": 2, "q3": 0.8, "penalty": 9, "inventory": 3, "sigma_range": [2, 3]},
    ),
    "04_many_periods": ({"stock": -2, "horizon": 2}, {"p11": 0.4, "q1": 0.6, "horizon": 3}),
    "05_many_periods_example": (
        {"p11": 0.5, "max_order": 2, "q1_range": [0.5, 0.6], "p22": 0.4} | SUPPLIERS | DEMANDS,
        {"q1": 0.7, "horizon": 5, "switching_cost": 1, "p11_range": [0.2, 0.3]} | NODES,
    ),
    "06_risk": ({"holding": 1, "horizon": 1}, {"penalty": 40, "horizon": 2}),
    "07_discrepancies": (
        {"scan_points": 4, "q1_values": [0.5], "p11_values": [], "map_limits": []},
        {"scan_points": 5, "q1_values": [], "p11_values": [0.3], "map_limits": [0]},
    ),
    "09_your_network": (
        {"paths": 30},
        {"scenario": "examples/section_5_2.toml", "state": 2, "paths": 10, "seed": 1},
    ),
    "10_assumptions": (
        {"sigma": 2, "horizon": 2, "peak": 0.5, "slump": 1.5, "salvage": 0},
        {"horizon": 1, "q1": 0.7, "final_penalty": 3, "lead_time": 2},
    ),
    "11_write_the_solver": ({"q1": 0.6, "horizon": 1}, {"p11": 0.2, "horizon": 2}),
    "12_fast_solver": ({"periods_left": 3, "low": -4}, {"high": 1}),
}
TIMED = "growth", "times"  # cells of notebook 11 that are slow, and differ from run to run
SAYS_THAT_IT_IS_FIXED = re.compile(
    r"With the paper's|With the parameters of|With Table|always with"
)


def code_cells(name):
    cells = nbformat.read(ROOT / f"notebooks/{name}.ipynb", 4).cells
    return {cell.id: cell for cell in cells if cell.cell_type == "code" and cell.id not in TIMED}


def described(figure):
    """A figure's words, and the points of its lines."""
    words = [text.get_text() for text in figure.findobj(matplotlib.text.Text)]
    lines = [line.get_xydata() for axes in figure.axes for line in axes.lines]
    bars = [bar.get_extents().bounds for axes in figure.axes for bar in axes.patches]
    return repr([words, [np.round(points, 8).tolist() for points in lines], bars])


class Kernel:
    """Runs one notebook's cells in any order, and gives what each shows, as text."""

    def __init__(self, name, **parameters):
        self.cells = code_cells(name)
        self.names = {}
        self.set(**parameters)

    def set(self, **parameters):
        self.run("parameters")
        assert parameters.keys() <= self.names.keys()
        self.names |= parameters

    def run(self, cell):
        *body, last = ast.parse(self.cells[cell].source).body
        if not isinstance(last, ast.Expr):
            body, last = [*body, last], ast.Expr(ast.parse("None", mode="eval").body)
        with contextlib.redirect_stdout(io.StringIO()) as shown:
            exec(compile(ast.Module(body, []), cell, "exec"), self.names)
            result = eval(compile(ast.Expression(last.value), cell, "eval"), self.names)
            if result is not None:
                print(result)
        return shown.getvalue()

    def run_all(self):
        return {cell: self.run(cell) for cell in self.cells if cell != "parameters"}


@pytest.fixture(autouse=True)
def shown_as_text(monkeypatch):
    monkeypatch.setattr(figures, "publish", lambda figure, *_: print(described(figure)))
    monkeypatch.setattr("IPython.display.display", lambda shown, **_: print(shown))
    monkeypatch.chdir(ROOT / "notebooks")
    with matplotlib.rc_context():
        yield


def parameters_of(name):
    names = {}
    exec(code_cells(name)["parameters"].source, {}, names)
    return list(names)


@pytest.mark.parametrize("name", SETTINGS)
def test_the_settings_move_every_parameter(name):
    first, second = SETTINGS[name]
    assert (first | second).keys() == set(parameters_of(name)) - {"out"}


@pytest.mark.parametrize("name", SETTINGS)
def test_one_cell_run_after_a_change_shows_what_a_fresh_run_does(name):
    first, second = SETTINGS[name]
    fresh = Kernel(name, **second).run_all()
    kernel = Kernel(name, **first)
    before = kernel.run_all()
    assert before != fresh
    kernel.set(**second)
    for cell in reversed(fresh):  # so that no cell is helped by one above it
        if fresh[cell]:
            assert kernel.run(cell) == fresh[cell], cell

    # An exercise states its own numbers.
    for cell, shown in fresh.items():
        is_check = "solution" in kernel.cells[cell].metadata.get("tags", [])
        if SAYS_THAT_IT_IS_FIXED.search(shown) or is_check:
            outputs = kernel.cells[cell].outputs
            stored = "".join(out.get("text") or out.data["text/plain"] + "\n" for out in outputs)
            assert shown == before[cell] == stored, cell


def after_setup(name, **parameters):
    kernel = Kernel(name, **parameters)
    kernel.run("setup")
    return kernel


def test_sigma_5_5_and_one_cell_give_the_printed_orders():
    kernel = after_setup("03_one_period_example")
    kernel.set(sigma=5.5)
    assert re.search(r"8\.2037.*\n.*6\.7180", kernel.run("example"))
    figure = kernel.run("figure-5")
    assert "σ = 5.5" in figure and "[0.9, 8.2037" in figure and "σ = 4" not in figure


@pytest.mark.parametrize(
    ("parameters", "stated", "hypothesis", "named"),
    [
        ({}, True, True, "ordering rule"),
        ({"max_order": 2}, True, False, "limit 2"),
        ({"max_order": None}, True, False, "17% to 30%"),
        ({"q1": 0.7}, False, False, "q₁ from 0.7 to 0.99"),
        ({"horizon": 5, "switching_cost": 1}, False, False, "horizon = 5, switching cost = 1"),
    ],
)
def test_the_table_of_savings_is_called_stated_only_if_it_is(parameters, stated, hypothesis, named):
    table = after_setup("05_many_periods_example", **parameters).run("example")
    assert ("as stated" in table, "hypothes" in table) == (stated, hypothesis)
    assert named in table


@pytest.mark.parametrize("parameters", SETTINGS["02_one_period"])
def test_notebook_2_shows_each_range_of_the_policy(parameters):
    rows = Kernel("02_one_period", **parameters).run_all()["conditions-check"].splitlines()[1:]
    in_use = [(float(row.split()[1]) > 0, float(row.split()[3]) > 0) for row in rows]
    assert in_use == [(True, True), (True, False), (False, False)]


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({"penalty": 8}, "Assumption 4.2"),
        ({"reliabilities": [0.9, 0.95]}, "Assumption 4.1"),
        ({"reliabilities": [1, 0.9]}, "below 1"),
        ({"costs": [3, 2.95]}, "lower cost / reliability"),
    ],
)
def test_notebook_2_names_the_condition_that_a_change_breaks(parameters, cause):
    kernel = after_setup("02_one_period")
    kernel.set(**parameters)
    with pytest.raises(InputError, match=cause):
        kernel.run("policy-picture")


@pytest.mark.parametrize(("high", "verdict"), [(4, "agree"), (1, "differ")])
def test_notebook_12_says_whether_its_routes_agree(high, verdict):
    assert verdict in Kernel("12_fast_solver", high=high).run_all()["merge-check"]


def test_the_second_hypothesis_is_drawn_from_its_own_costs():
    """The ends of the lines are those of the exhaustive search in test_claims_hypotheses.py."""
    kernel = after_setup("07_discrepancies", q1_values=[0.5], p11_values=[])
    for cell in "gain-by-node", "ignoring":
        kernel.run(cell)
    costs, savings = kernel.run("second-figure-8"), kernel.run("second-figure-9")
    for point in "0.9, 35.405", "0.9, 50.313", "0.99, 46.854", "0.9, 42.581":
        assert point in costs
    assert "0.9, 15.36" in savings and "0.99, 15.98" in savings
    assert "stated" not in costs + savings


# Notebook 9 and its file


def test_an_edited_scenario_reaches_the_next_cell_that_is_run(tmp_path):
    shutil.copy(ROOT / "examples/section_5_2.toml", tmp_path / "mine.toml")
    mine = {"scenario": str(tmp_path / "mine.toml"), "paths": 10}
    kernel = Kernel("09_your_network", **mine)
    before = kernel.run_all()
    text = (tmp_path / "mine.toml").read_text()
    (tmp_path / "mine.toml").write_text(text.replace("horizon = 3", "horizon = 2"))
    fresh = Kernel("09_your_network", **mine).run_all()
    assert "22.3424" in fresh["orders"]  # notebook 4's search on the joint stock
    for cell in reversed(fresh):
        if fresh[cell]:
            assert before[cell] != kernel.run(cell) == fresh[cell], cell


def test_a_state_that_the_file_lacks_is_refused_with_the_files_own():
    kernel = after_setup("09_your_network", scenario="examples/section_5_2.toml", state="open")
    with pytest.raises(InputError, match=r"state: .*'1', '2'.*'open'"):
        kernel.run("calendar")


def test_a_missing_scenario_says_where_it_was_sought_and_where_it_is(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    kernel = after_setup("09_your_network")
    with pytest.raises(InputError) as refusal:
        kernel.run("orders")
    for folder in tmp_path, tmp_path.parent:
        assert str(folder / "examples/storm_season.toml") in str(refusal.value)
    kernel.set(scenario=ast.literal_eval(str(refusal.value).rpartition("scenario = ")[2]))
    assert "52 periods left" in kernel.run("orders")

    monkeypatch.setattr("flexlib.__file__", str(tmp_path / "installed/flexlib/__init__.py"))
    kernel.set()
    with pytest.raises(InputError, match=r"storm_season_sales\.csv"):
        kernel.run("orders")


# Papermill


def test_the_page_on_figures_lists_every_parameter_with_its_default():
    page = (ROOT / "docs/figures.md").read_text("utf-8")
    rows = re.findall(r"^\| ([\d, ]+) \| `(\w+)` \| `(.+?)` \|", page, re.MULTILINE)
    listed = {
        (int(number), name, default)
        for numbers, name, default in rows
        for number in numbers.split(",")
    }
    wanted = set()
    for name in "01_network", "03_one_period_example", "05_many_periods_example":
        defaults = Kernel(name).names
        keys = set(parameters_of(name)) - {"out"}
        wanted |= {(int(name[:2]), key, repr(defaults[key])) for key in keys}
    assert listed == wanted


def documented_figures():
    """For each parameter, the figures that the page on figures says it reaches."""
    page = (ROOT / "docs/figures.md").read_text("utf-8")
    for key, listed in re.findall(r"^\| [\d, ]+ \| `(\w+)` .* \| (.+) \|$", page, re.MULTILINE):
        spans = [list(map(int, span.split(" to "))) for span in listed.split(",")]
        yield key, [n for span in spans for n in range(span[0], span[-1] + 1)]


@pytest.fixture(scope="module")
def drawn():
    """Draws a notebook's numbered figures at a few points of each axis, as text."""

    @functools.cache
    def draw(name, key=None):
        first, second = SETTINGS[name]
        kernel = after_setup(name, **({key: (first | second)[key]} if key else {}))
        kernel.names["np"] = SimpleNamespace(ndarray=np.ndarray, linspace=lambda a, b, _: [a, b])
        return {n: kernel.run(f"figure-{n}") for n in settings.FIGURES[name]}

    return draw


@pytest.mark.parametrize(("key", "documented"), list(documented_figures()))
def test_a_setting_changes_the_figures_that_the_terminal_and_the_manual_name(
    drawn, key, documented
):
    takers = {name: {key: None} for name in settings.FIGURES if key in parameters_of(name)}
    moved = [n for name in takers for n in drawn(name) if drawn(name, key)[n] != drawn(name)[n]]
    assert moved == documented == settings.reached(key, takers)


@pytest.mark.parametrize(
    ("name", "key", "value", "cell"),
    [
        ("03_one_period_example", "q3_range", [0.5, 1.2], "figure-4"),
        ("03_one_period_example", "sigma_range", [0, 2], "figure-7"),
        ("05_many_periods_example", "q1_range", [0.5, 1.2], "example"),
        ("05_many_periods_example", "p11_range", [-1, 0.5], "figure-10"),
    ],
)
def test_a_bad_range_is_refused_by_its_own_name(name, key, value, cell):
    with pytest.raises(InputError, match=f"^{key}: must lie"):
        after_setup(name, **{key: value}).run(cell)


def test_the_readmes_papermill_command_works_with_a_backend_that_shows_nothing(tmp_path):
    [line] = re.findall(r"^\S*papermill (.+)", (ROOT / "README.md").read_text("utf-8"), re.M)
    arguments = shlex.split(line, comments=True)
    shutil.copytree(ROOT / "notebooks", tmp_path / "notebooks")
    command = [sys.executable, "-m", "papermill", *arguments]
    settings = os.environ | {"MPLBACKEND": "Agg", "JUPYTER_PREFER_ENV_PATH": "1"}
    subprocess.run(command, cwd=tmp_path, env=settings, check=True, capture_output=True)
    [written] = tmp_path.glob("*.ipynb")
    cells = {cell.id: cell for cell in nbformat.read(written, 4).cells}
    assert "8.2037" in cells["example"].outputs[0].data["text/plain"]
    assert "image/png" in cells["figure-5"].outputs[0].data


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda p: p.stem)
def test_no_picture_depends_on_the_readers_backend(path):
    """Pyplot shows a figure through the backend, and `figures.publish` does not."""
    code = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    assert "pyplot" not in "".join(code)
