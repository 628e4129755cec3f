"""`textbook.py` stands alone, and is a second witness to the figures and to the fast solvers."""

import ast
import csv
import itertools
import math
import random
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pytest
from helpers import ROOT, one_node
from pytest import approx
from scipy import stats

import flexlib
from flexlib import paper, textbook
from flexlib.textbook import DemandNode, Network, Newsvendor, Supplier, table_1

SOURCE = Path(textbook.__file__)


def section_4_3(sigma=4, q3=0.9):
    return Newsvendor(5, 15, (Supplier(3, 0.95), Supplier(2.5, q3)), NormalDist(13, sigma))


def orders_of(solution, state):
    """The orders of `solve`, in the form of `Network.orders`."""
    orders = solution.orders(state)
    return [tuple(int(order) for order in orders[node].values()) for node in solution.model.nodes]


# The file


def test_it_is_short_and_imports_only_the_standard_library():
    text = SOURCE.read_text("utf-8")
    assert len(text.splitlines()) <= 275
    for statement in ast.walk(ast.parse(text)):
        if isinstance(statement, ast.ImportFrom):
            assert statement.level == 0
            assert statement.module.partition(".")[0] in sys.stdlib_module_names
        if isinstance(statement, ast.Import):
            assert {alias.name for alias in statement.names} <= sys.stdlib_module_names


def as_a_script(folder, *edits, python=sys.executable):
    """What a copy prints after these (old, new) edits, with no package installed."""
    text = SOURCE.read_text("utf-8")
    for old, new in edits:
        assert old in text
        text = text.replace(old, new)
    (folder / "textbook.py").write_text(text, "utf-8")
    return subprocess.check_output([python, "-I", "-S", folder / "textbook.py"]).decode("ascii")


def test_a_copy_prints_both_examples_with_no_package_installed(tmp_path):
    printed = as_a_script(tmp_path)
    assert "sigma = 5.5: orders <8.204, 6.718>" in printed
    wanted = []
    for sigma in 4, 5.5:
        problem = flexlib.OnePeriod(paper.one_period_model(sigma=sigma))
        numbers = list(problem.orders().values())
        for name in problem.orders():
            numbers += [problem.thresholds()[name], problem.printed_thresholds()[name]]
        wanted += [f"{number:.3f}" for number in numbers]
    for state in "12":
        for switching in True, False:
            solution = flexlib.solve(paper.many_period_model(switching=switching))
            wanted += [f"{solution.cost(state):.4f}", str(orders_of(solution, state))]
    assert re.findall(r"\d+\.\d{3,}|\[.*\]", printed) == wanted


def test_a_threshold_of_zero_is_not_taken_for_none(tmp_path):
    """With h = p and a free, sure supplier, the critical fractile is a half: the mean, here 0."""
    stated = "5, 15, (Supplier(3, 0.95), Supplier(2.5, 0.9)), NormalDist(13, sigma)"
    changed = "5, 5, (Supplier(0, 1), Supplier(0, 0)), NormalDist(0, sigma)"
    printed = as_a_script(tmp_path, (stated, changed))
    assert "S2: threshold 0.000 (by the printed formula, 0.000)" in printed
    assert "S3: threshold none" in printed


def test_it_runs_on_python_3_9(tmp_path, monkeypatch):
    """That is the `python3` of Apple's developer tools."""
    monkeypatch.setenv("PYENV_VERSION", "3.9")  # in case pyenv has it
    python = shutil.which("python3.9")
    if not python or subprocess.run([python, "-V"], capture_output=True).returncode:
        pytest.skip("needs python3.9")
    assert as_a_script(tmp_path, python=python) == as_a_script(tmp_path)


def test_the_printed_orders_are_those_of_sigma_5_5():
    assert [round(order, 3) for order in section_4_3(sigma=5.5).orders(0)] == [8.204, 6.718]


# Every number behind Figures 4 to 11


def rows_of(figure):
    [path] = ROOT.glob(f"figures/fig{figure:02}_*.csv")
    rows = list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
    assert rows
    return [{name: float(cell) if cell else None for name, cell in row.items()} for row in rows]


@pytest.mark.parametrize(("figure", "varied"), [(4, "q3"), (6, "sigma")])
def test_the_thresholds_in_the_figures(figure, varied):
    for row in rows_of(figure):
        problem = section_4_3(**{varied: row.pop(varied)})
        assert row == approx(
            {
                "threshold_S2": problem.threshold(0),
                "threshold_S3": problem.threshold(1),
                "printed_S2": problem.threshold(0, printed=True),
                "printed_S3": problem.threshold(1, printed=True),
            },
            abs=1e-6,
        )


@pytest.mark.parametrize(("figure", "varied"), [(5, "q3"), (7, "sigma")])
def test_the_orders_in_the_figures(figure, varied):
    for row in rows_of(figure):
        s2, s3 = section_4_3(**{varied: row.pop(varied)}).orders(0)
        assert row == approx({"order_S2": s2, "order_S3": s3}, abs=1e-6)


@pytest.mark.parametrize(("figure", "varied"), [(8, "q1"), (9, "q1"), (10, "p11"), (11, "p11")])
def test_the_costs_in_the_figures(figure, varied):
    for row in rows_of(figure):
        setting, limit = {varied: row.pop(varied)}, row.pop("max_order") or math.inf
        state = int(row.pop("state"))
        switching, fixed = (
            replace(table_1(switching=switching, **setting), max_order=limit).cost(3, state)
            for switching in (True, False)
        )
        saving = 100 * (fixed - switching) / fixed
        assert row == approx({"switching": switching, "fixed": fixed, "saving_percent": saving})


# Random small models


def random_supplier(draw):
    reliability = draw.choice([0, 1, *(draw.uniform(0.3, 0.99) for _ in range(6))])
    return Supplier(draw.uniform(0.1, 6), reliability)


@pytest.mark.parametrize("seed", range(150))
def test_one_period_agrees_with_oneperiod(seed):
    draw = random.Random(seed)
    h, p, y = draw.uniform(0.2, 6), draw.uniform(0, 25), draw.uniform(-10, 15)
    mean, sigma = draw.uniform(5, 20), draw.uniform(2, 8)
    suppliers = random_supplier(draw), random_supplier(draw)
    ours = Newsvendor(h, p, suppliers, NormalDist(mean, sigma))
    terms = [(supplier.cost, supplier.reliability) for supplier in suppliers]
    model = one_node(stats.norm(mean, sigma), *terms, holding=h, penalty=p, inventory=y)
    theirs = flexlib.OnePeriod(model)

    assert ours.orders(y) == approx(tuple(theirs.orders().values()), abs=1e-5)
    assert ours.cost(y, ours.orders(y)) == approx(theirs.cost(), rel=1e-9)
    s = draw.uniform(0, 20), draw.uniform(0, 20)
    named = dict(zip("AB", s, strict=True))
    assert ours.cost(y, s) == approx(theirs.cost(named))
    for k, name in enumerate("AB"):
        assert ours.gradient(y, s, k) == approx(theirs.gradient(named)[name])
        assert ours.threshold(k) == approx(theirs.thresholds()[name], abs=1e-5)
        assert ours.threshold(k, printed=True) == approx(theirs.printed_thresholds()[name])


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ((3, 1), (3, 1)),
        ((3, 0.9), (3, 0.9)),
        ((1.5, 0.5), (3, 1)),
        ((3, 1), (2.4, 0.8)),
        ((2, 0.8), (1, 0.4)),
    ],
)
def test_with_equal_indices_a_supplier_gets_no_order_from_its_threshold_on(first, second):
    problem = Newsvendor(5, 15, (Supplier(*first), Supplier(*second)), NormalDist(13, 4))
    levels = [problem.threshold(k) for k in (0, 1)]
    top = max(level for level in levels if level is not None)
    assert sum(problem.orders(top - 0.01)) > 0.001
    assert problem.orders(top + 0.01) == (0, 0)
    for level, order in zip(levels, problem.orders(0), strict=True):
        assert (level is None) == (order < 1e-6)


def random_chances(draw, keys):
    weights = [draw.random() for _ in keys]
    return {key: weight / sum(weights) for key, weight in zip(keys, weights, strict=True)}


def random_network(draw):
    states = range(1, draw.randint(1, 3) + 1)
    suppliers = [random_supplier(draw) for _ in range(3)]
    nodes = [
        DemandNode(
            holding=draw.choice([0, draw.uniform(0.2, 5), draw.uniform(0.2, 5)]),
            penalty=draw.uniform(0, 25),
            suppliers={i: draw.sample(suppliers, draw.choice([0, 1, 2, 2])) for i in states},
            demand={i: random_chances(draw, draw.sample(range(4), 2)) for i in states},
            inventory=draw.randint(-3, 4),
        )
        for _ in range(draw.randint(1, 2))
    ]
    transitions = {i: random_chances(draw, states) for i in states}
    limit = draw.choice([math.inf, math.inf, 0, 1, 2])
    return Network(nodes, transitions, draw.choice([0, draw.uniform(0, 4)]), limit)


def as_model(network, horizon):
    limit = None if network.max_order == math.inf else network.max_order
    nodes = {f"D{n}": node for n, node in enumerate(network.nodes)}
    used = {s for node in network.nodes for pair in node.suppliers.values() for s in pair}
    states = {
        str(i): flexlib.State(
            {name: [repr(s) for s in node.suppliers[i]] for name, node in nodes.items()},
            {
                name: flexlib.Table(list(node.demand[i]), list(node.demand[i].values()))
                for name, node in nodes.items()
            },
            {str(j): chance for j, chance in row.items()},
        )
        for i, row in network.transitions.items()
    }
    return flexlib.Model(
        horizon,
        {repr(s): flexlib.Supplier(s.cost, s.reliability, limit) for s in used | {Supplier(1, 1)}},
        {name: flexlib.Node(n.holding, n.penalty, n.inventory) for name, n in nodes.items()},
        states,
        switching_cost=network.switching_cost,
    )


@pytest.mark.parametrize("seed", range(150))
def test_many_periods_agree_with_solve(seed):
    draw = random.Random(seed)
    network, horizon = random_network(draw), draw.randint(1, 3)
    solution = flexlib.solve(as_model(network, horizon))
    for state in network.transitions:
        assert network.cost(horizon, state) == approx(solution.cost(str(state)), abs=1e-7)
        assert network.orders(horizon, state) == orders_of(solution, str(state))


@pytest.mark.parametrize("stock", range(-3, 4))
def test_the_policy_of_table_1_is_that_of_solve(stock):
    nodes = [replace(node, inventory=stock) for node in table_1().nodes]
    network = replace(table_1(), nodes=nodes)
    solution = flexlib.solve(as_model(network, 3))
    for state in 1, 2:
        assert network.orders(3, state) == orders_of(solution, str(state))


def test_the_longest_horizon_is_within_pythons_depth():
    """Each period buys the one unit that it sells."""
    node = DemandNode(1, 9, {1: [Supplier(2, 1)]}, {1: {1: 1}})
    network = Network([node], {1: {1: 1}}, max_order=1)
    assert (network.cost(99, 1), network.orders(99, 1)) == (198, [(1,)])
    assert network.cost(0, 1) == 0


def test_the_bound_on_the_orders_is_reached():
    """Only the first period has a supplier, so its order must cover all three."""
    node = DemandNode(0, 50, {1: [Supplier(1, 1)], 2: []}, {1: {2: 1}, 2: {2: 1}}, inventory=-1)
    network = Network([node], {1: {1: 0, 2: 1}, 2: {1: 0, 2: 1}})
    assert (network.cost(3, 1), network.orders(3, 1)) == (7, [(7,)])


def test_with_three_suppliers_it_finds_the_best_whole_orders_and_fractions_do_better():
    """Demand is 1, and each unit over or short costs 27. Each order arrives with chance 2/3."""

    def cost(orders):
        total = sum(orders)
        for arrives in itertools.product([0, 1, 1], repeat=3):  # 27 equally likely cases
            total += abs(np.dot(arrives, orders) - 1)
        return total

    node = DemandNode(27, 27, {1: [Supplier(1, 2 / 3)] * 3}, {1: {1: 1}})
    best_whole = min(map(cost, itertools.product(range(4), repeat=3)))
    assert Network([node], {1: {1: 1}}).cost(1, 1) == approx(best_whole) == 10
    assert cost([0.5, 0.5, 0.5]) == 9.5


def test_suppliers_may_come_in_any_sequence_and_may_be_those_of_flexlib():
    for suppliers in (Supplier(2, 1),), np.array([Supplier(2, 1)]), [flexlib.Supplier(2, 1)]:
        node = DemandNode(1, 9, {1: suppliers}, {1: {3: 1}})
        assert Network((node,), {1: {1: 1}}).cost(1, 1) == 6


# Nonsense


def with_node(**changes):
    return replace(table_1(), nodes=[replace(table_1().nodes[0], **changes)])


NONSENSE = {
    "reliability": [lambda q=q: Supplier(2, q) for q in (1.2, -0.1, math.nan)],
    "cost": [lambda c=c: Supplier(c, 0.9) for c in (-1, math.inf, math.nan)],
    "h > 0": [lambda: replace(section_4_3(), holding=0)],
    "h ≥ 0": [lambda: with_node(holding=-1), lambda: with_node(holding=math.nan)],
    "p ≥ 0": [lambda: replace(section_4_3(), penalty=-1), lambda: with_node(penalty=math.inf)],
    "sigma": [lambda: section_4_3(sigma=0), lambda: section_4_3(sigma=-1)],
    "two suppliers": [lambda: replace(section_4_3(), suppliers=(Supplier(1, 1),) * 3)],
    "finite": [
        lambda: section_4_3().orders(math.nan),
        lambda: section_4_3().cost(math.nan, (1, 2)),
    ],
    "orders of 0": [lambda: section_4_3().cost(0, (-1, 2))],
    "two orders": [lambda s=s: section_4_3().cost(0, s) for s in [(1,), (1, 2, 3)]],
    "must be a NormalDist": [
        lambda D=D: replace(section_4_3(), demand=D) for D in ({13: 1}, stats.norm(13, 4), 13)
    ],
    "need a dict {value: chance}": [
        lambda D=D: with_node(demand={1: D, 2: D})
        for D in (NormalDist(13, 4), stats.binom(2, 0.5), [0.5, 0.5])
    ],
    "P must be a dict of rows": [
        lambda P=P: replace(table_1(), transitions=P)
        for P in ([[0.8, 0.2], [0.3, 0.7]], np.eye(2), [{1: 1, 2: 0}, {1: 0, 2: 1}])
    ],
    "suppliers must come in a list": [
        lambda: with_node(suppliers={1: Supplier(2, 0.9), 2: [Supplier(2, 0.9)]}),
        lambda: with_node(suppliers={1: [(2, 0.9)], 2: []}),
        lambda: with_node(suppliers={1: None, 2: []}),
        lambda: replace(section_4_3(), suppliers=Supplier(2, 0.9)),
        lambda: replace(section_4_3(), suppliers=((3, 0.95), (2.5, 0.9))),
    ],
    "nodes must be a list": [lambda: replace(table_1(), nodes=table_1().nodes[0])],
    "h_N": [lambda: replace(table_1(), switching_cost=-1)],
    "max_order": [lambda: replace(table_1(), max_order=-1)],
    "every state": [
        lambda: with_node(demand={1: {0: 1}}),
        lambda: with_node(demand=stats.binom(2, 0.5)),
        lambda: with_node(suppliers=[Supplier(1, 1)]),
        lambda: replace(table_1(), transitions={1: {1: 0.5, 3: 0.5}, 2: {1: 0.5, 2: 0.5}}),
    ],
    "sum to 1, but these sum to 0.9$": [
        lambda: with_node(demand={1: {0: 0.3, 1: 0.6}, 2: {0: 1}}),
        lambda: replace(table_1(), transitions={1: {1: 0.5, 2: 0.4}, 2: {1: 0.5, 2: 0.5}}),
    ],
    "negative": [lambda: table_1(p11=1.2), lambda: with_node(demand={1: {-1: 1}, 2: {0: 1}})],
    "whole": [lambda: with_node(inventory=0.5), lambda: with_node(demand={1: {0.5: 1}, 2: {0: 1}})],
    "periods": [lambda t=t: table_1().cost(t, 1) for t in (-1, 2.5, 500)],
    "one period": [lambda: table_1().orders(0, 1)],
    "state": [lambda: table_1().cost(3, 0), lambda: table_1().orders(3, 0)],
}


@pytest.mark.parametrize("cause", NONSENSE)
def test_nonsense_is_refused_with_its_cause(cause):
    for attempt in NONSENSE[cause]:
        with pytest.raises(ValueError, match=cause):
            attempt()
