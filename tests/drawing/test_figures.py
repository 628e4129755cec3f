"""Each of the eleven figures draws the right numbers under the right labels.

The figures are those that the notebooks hand to `publish`, read as a reader would: find a label
in the legend, then the line that looks like its sample. The numbers come from closed forms and
exhaustive search, at the parameters that the paper states.
"""

import math
from functools import partial
from typing import NamedTuple

import matplotlib
import nbformat
import numpy as np
import pytest
from helpers import ROOT
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Annotation
from pytest import approx
from reference import Search
from scipy import stats

from flexlib import Report, figures, paper
from flexlib._cli.runner import FIGURE_NOTEBOOKS

AXIS = {
    "q3": "Reliability of supplier 3, q₃",
    "sigma": "Standard deviation of demand, σ",
    "q1": "Reliability of supplier 1, q₁",
    "p11": "Probability of staying in state 1, p₁₁",
}
RANGE = {"q3": (0.6, 0.99), "sigma": (1, 8), "q1": (0.9, 0.99), "p11": (0.1, 0.9)}


class Published(NamedTuple):
    figure: Figure
    data: Report | None


@pytest.fixture(scope="module")
def published():
    """What the notebooks publish, by file name."""
    caught = {}

    def catch(figure, name="figure", out=None, data=None):
        caught[name] = Published(figure, data)

    with pytest.MonkeyPatch.context() as patch, matplotlib.rc_context():
        patch.setattr(figures, "publish", catch)
        patch.chdir(ROOT / "notebooks")
        for notebook in FIGURE_NOTEBOOKS:
            names = {}
            for cell in nbformat.read(f"{notebook}.ipynb", 4).cells:
                if cell.cell_type == "code":
                    exec(cell.source, names)
    return caught


# Reading a figure


def look(artist):
    """What tells a line or an area from the others in its panel."""
    if isinstance(artist, Line2D):
        colours = to_hex(artist.get_color()), artist.get_markerfacecolor()
        return *colours, artist.get_linestyle(), artist.get_marker()
    return to_hex(np.ravel(artist.get_facecolor())), artist.get_hatch()


def legend(figure):
    """The look of each entry of the legend, by its label."""
    [box] = figure.legends
    entries = zip(box.get_texts(), box.legend_handles, strict=True)
    return {text.get_text(): look(sample) for text, sample in entries}


def find(axes, label):
    """The one line or area of this panel that looks as the legend says."""
    wanted = legend(axes.figure)[label]
    [artist] = [item for item in [*axes.lines, *axes.collections] if look(item) == wanted]
    assert artist.get_visible()
    return artist


def heights(axes, label, x):
    """A line's height at each x, and NaN where it has none. It must stay inside the panel."""
    line = find(axes, label)
    assert line.get_xdata() == approx(x)
    y = np.array(line.get_ydata(), float)
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    assert left <= min(x) < max(x) <= right
    return np.where((bottom <= y) & (y <= top), y, np.nan)


def captions(axes):
    return axes.get_title("left"), axes.get_xlabel(), axes.get_ylabel()


def swept(data, name):
    x = np.unique(data[name])
    assert (x[0], x[-1]) == approx(RANGE[name])
    return x


def column(data, name):
    return np.array(data[name], float)


# Figures 1 to 3


def words(axes):
    """The text at each place in a network."""
    return {text.get_position(): text.get_text() for text in axes.texts if text.get_text()}


def arrows(axes):
    """Each arrow, by the names at its tail and its head."""
    names = words(axes)
    drawn = [text for text in axes.texts if isinstance(text, Annotation)]
    assert all(arrow.arrowprops["arrowstyle"] == "-|>" for arrow in drawn)
    return sorted(f"{names[arrow.xyann]} → {names[arrow.xy]}" for arrow in drawn)


def marked(axes, shape):
    """The names inside the circles or squares, from the top down, and the heading below them."""
    [line] = [line for line in axes.lines if line.get_marker() == shape]
    side = line.get_xdata()[0]
    places = sorted((place for place in words(axes) if place[0] == side), reverse=True)
    assert [y for _, y in places[:-1]] == list(line.get_ydata())
    return [words(axes)[place] for place in places]


def note_beside(axes, name):
    [(x, y)] = [place for place, text in words(axes).items() if text == name]
    beside = [text for (at, level), text in words(axes).items() if level == y and abs(at - x) < 0.5]
    [note] = set(beside) - {name}
    return note


@pytest.mark.parametrize(
    ("file", "title", "links", "mean_at_d1"),
    [
        ("fig01_network_state_1", "State 1", ["S1 → D1", "S2 → D2", "S3 → D2"], 0.5),
        ("fig02_network_state_2", "State 2", ["S1 → D1", "S2 → D1", "S3 → D2"], 1.5),
    ],
)
def test_figures_1_and_2_draw_the_networks_of_table_1(published, file, title, links, mean_at_d1):
    [axes] = published[file].figure.axes
    assert axes.get_title("left") == title
    assert arrows(axes) == links
    assert marked(axes, "o") == ["S1", "S2", "S3", "Supply"]
    assert marked(axes, "s") == ["D1", "D2", "Demand"]
    assert note_beside(axes, "S1") == "cost 2\nreliability 0.95"
    assert note_beside(axes, "S2") == "cost 3\nreliability 0.95"
    assert note_beside(axes, "S3") == "cost 2\nreliability 0.9"
    assert note_beside(axes, "D1") == f"mean demand {mean_at_d1}"
    assert note_beside(axes, "D2") == "mean demand 1"


def test_figure_3_splits_the_shared_supplier(published):
    before, after = published["fig03_splitting"].figure.axes
    assert before.get_position().x0 < after.get_position().x0
    assert before.get_title("left") == "(a) One supplier, several demand nodes"
    assert arrows(before) == ["S1 → D1", "S2 → D1", "S2 → D2", "S3 → D2"]
    assert marked(before, "o") == ["S1", "S2", "S3", "Supply"]
    assert after.get_title("left") == "(b) Split: one copy for each node"
    assert arrows(after) == ["S1 → D1", "S2′ → D1", "S2′′ → D2", "S3 → D2"]
    assert marked(after, "o") == ["S1", "S2′", "S2′′", "S3", "Supply"]
    assert marked(before, "s") == marked(after, "s") == ["D1", "D2", "Demand"]


# Figures 4 to 7


class Section43:
    """The closed forms of Section 4, for suppliers 2 and 3."""

    h, p = 5, 15

    def __init__(self, sigma=4, c2=3, c3=2.5, q2=0.95, q3=0.9):
        self.c, self.q = {2: c2, 3: c3}, {2: q2, 3: q3}
        self.sigma = sigma

    def fractile(self, k):
        """The argument of F⁻¹ in (4.4) or (4.5)."""
        c, q, other = self.c, self.q, 5 - k
        gain = self.p * q[k] - c[k] - q[k] * (self.p * q[other] - c[other])
        return gain / (q[k] * (1 - q[other]) * (self.h + self.p))

    def printed(self, k):
        return stats.norm.ppf(self.fractile(k), 13, self.sigma)

    def threshold(self, k):
        """The supplier with the lower c/q stops last, alone, and so at (4.3). NaN if never used."""
        c, q, other = self.c, self.q, 5 - k
        if c[k] / q[k] > c[other] / q[other]:
            return self.printed(k)
        return stats.norm.ppf((self.p - c[k] / q[k]) / (self.h + self.p), 13, self.sigma)

    def slope(self, k, orders):
        """(4.7) and (4.8), from a stock of 0."""
        other = 5 - k
        alone, together = stats.norm.cdf([orders[k], orders[k] + orders[other]], 13, self.sigma)
        covered = (1 - self.q[other]) * alone + self.q[other] * together
        return self.c[k] + self.q[k] * ((self.h + self.p) * covered - self.p)


@pytest.mark.parametrize(
    ("file", "name", "title", "misprinted"),
    [
        ("fig04_thresholds_by_reliability", "q3", "σ = 4", [2, 3]),
        ("fig06_thresholds_by_risk", "sigma", "q₃ = 0.9", [3]),
    ],
)
def test_figures_4_and_6_draw_each_threshold(published, file, name, title, misprinted):
    figure, data = published[file]
    [axes] = figure.axes
    assert captions(axes) == (title, AXIS[name], "Stock before ordering, y")
    x = swept(data, name)
    problems = [Section43(**{name: value}) for value in x]
    for k, formula in (2, "(4.4)"), (3, "(4.5)"):
        true = np.array([problem.threshold(k) for problem in problems])
        printed = np.array([problem.printed(k) for problem in problems])
        assert heights(axes, f"Supplier {k}: threshold", x) == approx(true, abs=1e-5, nan_ok=True)
        assert column(data, f"threshold_S{k}") == approx(true, abs=1e-5, nan_ok=True)
        assert column(data, f"printed_S{k}") == approx(printed, nan_ok=True)

        label = f"Supplier {k}: {formula} as printed"
        assert (label in legend(figure)) == (k in misprinted)
        if k in misprinted:
            drawn = heights(axes, label, x)
            due = np.isfinite(drawn) | (abs(printed - true) > 1e-5)
            assert drawn[due] == approx(printed[due])


def test_figure_4_shades_who_gets_an_order(published):
    figure, data = published["fig04_thresholds_by_reliability"]
    [axes] = figure.axes
    regions = {
        (2, 3): "Order from both",
        (2,): "Order from 2 only",
        (3,): "Order from 3 only",
        (): "Order nothing",
    }
    assert legend(figure)["Order nothing"] == ("#ffffff", None)
    outlines = {label: find(axes, label).get_paths() for label in regions.values()}
    seen = set()
    for q3 in data["q3"][1:-1:3]:
        thresholds = {k: Section43(q3=q3).threshold(k) for k in (2, 3)}
        for stock in np.arange(0.25, 20, 0.5):
            used = tuple(k for k in (2, 3) if stock < thresholds[k])
            shaded = [
                label
                for label, paths in outlines.items()
                if any(path.contains_point((q3, stock)) for path in paths)
            ]
            assert shaded == ([regions[used]] if used else []), (q3, stock)
            seen.add(used)
    assert seen == set(regions)


def brackets(axes):
    """The ranges marked above the panel, as (text, from, to), from the top down."""
    lines = [line for line in axes.lines if line.get_marker() == "|"]
    found = []
    for line in reversed(lines):
        [note] = [text for text in axes.texts if text.xycoords is line.get_transform()]
        found.append((note.get_text(), *line.get_xdata()))
    return found


def arrowheads(axes):
    """Each arrowhead as (its note, its place), once it is seen to end a dashed line at the edge."""
    edges = dict(zip("v^", axes.get_ylim(), strict=True))
    dashed = [line for line in axes.lines if line.get_linestyle() == "--"]
    found = []
    for head in (line for line in axes.lines if line.get_marker() in edges):
        [tip] = map(tuple, head.get_xydata())
        assert tip[1] == edges[head.get_marker()]
        own = [
            line.get_xydata().tolist() for line in dashed if line.get_color() == head.get_color()
        ]
        [shaft] = [points for points in own if tuple(points[-1]) == tip]
        assert shaft[0] in own[0]
        [note] = [text.get_text() for text in axes.texts if text.xy == tip]
        found.append((note, tip[0]))
    return found


def near(*q3):
    """Within a step of Figure 4's sweep."""
    return [approx(value, abs=0.0025) for value in q3]


def figure_4(values=None, **overrides):
    values = np.linspace(*RANGE["q3"], 157) if values is None else values
    sweep = paper.threshold_sweep(partial(paper.one_period_model, **overrides), "q3", values)
    [axes] = figures.thresholds(sweep, regions=True).axes
    return axes


# As stated, (4.5) has the fractile 3.75 − 2.5/q₃, and (4.4) has (13.625 − 14.25 q₃)/(19 − 19 q₃).
# Assumption 4.2 asks for 11.25 > 15 q₃ − 2.5.
STATED_BRACKETS = [
    ("Assumption 4.2 fails", *near(13.75 / 15, 0.99)),
    ("(4.4) has no value: fractile below 0", *near(13.625 / 14.25, 0.99)),
    ("(4.5) has no value: fractile below 0", *near(0.6, 2.5 / 3.75)),
    ("(4.5) has no value: fractile above 1", *near(2.5 / 2.75, 0.99)),
]


def test_figure_4_shows_where_the_printed_formulas_break_down(published):
    figure, data = published["fig04_thresholds_by_reliability"]
    [axes] = figure.axes
    assert brackets(axes) == STATED_BRACKETS
    assert arrowheads(axes) == [("to +∞", *near(2.5 / 2.75))]
    assert data.header == ("q3", "threshold_S2", "threshold_S3", "printed_S2", "printed_S3")


def test_figure_6_has_nothing_to_mark(published):
    [axes] = published["fig06_thresholds_by_risk"].figure.axes
    assert brackets(axes) == arrowheads(axes) == []


def test_a_falling_sweep_is_marked_alike():
    axes = figure_4(np.linspace(0.99, 0.6, 157))
    assert brackets(axes) == STATED_BRACKETS
    assert arrowheads(axes) == [("to +∞", *near(2.5 / 2.75))]


def test_both_formulas_can_run_off_at_the_low_end():
    # With p = 2.9 the fractiles are (2.13 − 2.755 q₃)/(7.505 − 7.505 q₃) and
    # (3.145 − 2.5/q₃)/0.395, and supplier 2 never pays.
    axes = figure_4(penalty=2.9)
    zero_2, zero_3, one_3 = near(2.13 / 2.755, 2.5 / 3.145, 2.5 / 2.75)
    assert brackets(axes) == [
        ("Assumption 4.2 fails", 0.6, 0.99),
        ("(4.4) has no value: fractile below 0", zero_2, 0.99),
        ("(4.5) has no value: fractile below 0", 0.6, zero_3),
        ("(4.5) has no value: fractile above 1", one_3, 0.99),
    ]
    assert arrowheads(axes) == [("to −∞", zero_2), ("to −∞", zero_3), ("to +∞", one_3)]


def test_supplier_2s_formula_can_run_off_at_the_high_end():
    # With c₂ = 1 and q₂ = 0.9 it is the cheaper, so (4.5), with the fractile
    # (14.75 − 13.5 q₃)/(18 − 18 q₃).
    axes = figure_4(c2=1, q2=0.9)
    assert ("(4.5) has no value: fractile above 1", *near(3.25 / 4.5, 0.99)) in brackets(axes)
    assert arrowheads(axes) == [("to +∞", *near(3.25 / 4.5))]


def test_a_sure_supplier_makes_the_others_formula_divide_by_zero():
    assert ("(4.5) has no value: it divides by 0", 0.6, 0.99) in brackets(figure_4(q2=1))


def test_a_plain_report_draws_without_the_marks(published):
    full = published["fig04_thresholds_by_reliability"].data
    [axes] = figures.thresholds(Report(full.header, full.rows), regions=True).axes
    drawn = heights(axes, "Supplier 3: threshold", full["q3"])
    assert drawn == approx(column(full, "threshold_S3"), nan_ok=True)
    assert brackets(axes) == arrowheads(axes) == []


@pytest.mark.parametrize(
    ("file", "name", "title"),
    [
        ("fig05_orders_by_reliability", "q3", "σ = 4, stock 0"),
        ("fig07_orders_by_risk", "sigma", "q₃ = 0.9, stock 0"),
    ],
)
def test_figures_5_and_7_draw_each_suppliers_optimal_order(published, file, name, title):
    figure, data = published[file]
    [axes] = figure.axes
    assert captions(axes) == (title, AXIS[name], "Optimal order, units")
    assert list(legend(figure)) == ["Supplier 2", "Supplier 3"]
    x = swept(data, name)
    drawn = {k: heights(axes, f"Supplier {k}", x) for k in (2, 3)}
    for k in drawn:
        assert data[f"order_S{k}"] == approx(drawn[k])
    # The cost is convex, so orders are optimal if its slope is 0, or positive at an order of 0.
    for place, value in enumerate(x):
        orders = {k: drawn[k][place] for k in drawn}
        for k in drawn:
            slope = Section43(**{name: value}).slope(k, orders)
            assert min(slope, orders[k]) == approx(0, abs=1e-7)


# Figures 8 to 11

PANELS = {
    None: "(a) As stated:\nno order limit",
    1: "(b) One of two hypotheses:\nat most 1 unit an order",
}
SWITCHING = {"1": {"D1": ["S1"], "D2": ["S2", "S3"]}, "2": {"D1": ["S1", "S2"], "D2": ["S3"]}}
NETWORKS = {"switching": SWITCHING, "fixed": {"1": SWITCHING["1"], "2": SWITCHING["1"]}}


def searched_costs(network, limit, q1=0.95, p11=0.8):
    """Section 5.2 by exhaustive search: the cost from each state. Nodes share no stock, so add."""
    suppliers = {
        "S1": {"cost": 2, "reliability": q1},
        "S2": {"cost": 3, "reliability": 0.95},
        "S3": {"cost": 2, "reliability": 0.9},
    }
    nodes = {"D1": {"holding": 2, "penalty": 10}, "D2": {"holding": 5, "penalty": 15}}
    trials = {"1": {"D1": 1, "D2": 2}, "2": {"D1": 3, "D2": 2}}
    moves = {"1": {"1": p11, "2": 1 - p11}, "2": {"1": 0.3, "2": 0.7}}
    costs = {"1": 0, "2": 0}
    for node in nodes:
        states = {}
        for state in costs:
            n = trials[state][node]
            demand = {node: {d: math.comb(n, d) / 2**n for d in range(n + 1)}}
            states[state] = {"sources": network[state], "demand": demand, "next": moves[state]}
        problem = {"horizon": 3, "suppliers": suppliers, "nodes": {node: nodes[node]}}
        whole_demand = 3 * trials["2"][node]  # no order can usefully be larger
        search = Search(problem | {"states": states}, limit or whole_demand)
        for state in costs:
            costs[state] += search.best(3, state, (0,))[0]
    return costs


def part(data, name, limit, state):
    """One column of a sweep, for one panel and one starting state."""
    rows = zip(data["max_order"], data["state"], data[name], strict=True)
    return np.array([value for *key, value in rows if key == [limit, state]])


def panels(figure, name, vertical):
    """Each panel by its order limit, once its captions are checked."""
    left, right = figure.axes
    assert left.get_position().x0 < right.get_position().x0
    assert left.get_ylim() == right.get_ylim()
    found = dict(zip(PANELS, figure.axes, strict=True))
    for limit, axes in found.items():
        assert captions(axes) == (PANELS[limit], AXIS[name], vertical)
    return found


@pytest.mark.parametrize(
    ("file", "name"), [("fig08_cost_by_reliability", "q1"), ("fig10_cost_by_persistence", "p11")]
)
def test_figures_8_and_10_draw_each_networks_cost(published, file, name):
    figure, data = published[file]
    x = swept(data, name)
    assert len(legend(figure)) == 4
    for limit, axes in panels(figure, name, "Least expected total cost").items():
        for network, text in ("switching", "Switching"), ("fixed", "Fixed network"):
            first, last = (
                searched_costs(NETWORKS[network], limit, **{name: v}) for v in x[[0, -1]]
            )
            for state in "12":
                drawn = heights(axes, f"{text}, from state {state}", x)
                assert drawn == approx(part(data, network, limit, state))
                assert drawn[[0, -1]] == approx([first[state], last[state]])


@pytest.mark.parametrize(
    ("file", "costs_file", "name"),
    [
        ("fig09_saving_by_reliability", "fig08_cost_by_reliability", "q1"),
        ("fig11_saving_by_persistence", "fig10_cost_by_persistence", "p11"),
    ],
)
def test_figures_9_and_11_draw_the_saving_on_those_costs(published, file, costs_file, name):
    figure, data = published[file]
    assert data == published[costs_file].data
    x = swept(data, name)
    assert len(legend(figure)) == 2
    for limit, axes in panels(figure, name, "Saving from switching, %").items():
        for state in "12":
            switching, fixed = (part(data, network, limit, state) for network in NETWORKS)
            saving = 100 * (fixed - switching) / fixed
            assert heights(axes, f"From state {state}", x) == approx(saving)
            assert part(data, "saving_percent", limit, state) == approx(saving)


@pytest.mark.parametrize(
    ("file", "name"),
    [("fig09_saving_by_reliability", "q1"), ("fig11_saving_by_persistence", "p11")],
)
def test_figures_9_and_11_write_out_the_losses_that_are_too_small_to_read(published, file, name):
    stated, limited = published[file].figure.axes
    assert not limited.texts
    [note] = stated.texts
    for state, line in zip("12", note.get_text().splitlines(), strict=True):
        losses = []
        for value in RANGE[name]:
            switching, fixed = (searched_costs(n, None, **{name: value}) for n in NETWORKS.values())
            losses.append(100 * (switching[state] / fixed[state] - 1))
        first, last = (f"−{loss:.2f}%" for loss in losses)
        wanted = f"about {first}" if (name, state) == ("q1", "1") else f"{first} to {last}"
        assert line == f"From state {state}: {wanted}"
