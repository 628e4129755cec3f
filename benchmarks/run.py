"""Time flexlib beside its peers, check that the answers agree, and print the ratios.

Usage: run.py PEERS_PYTHON. It also writes build/nodes.png, the plot of docs/performance.md.
"""

import json
import multiprocessing
import platform
import resource
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import scipy
from timing import best_time

from flexlib import Model, Node, Report, State, Supplier, simulate, solve

HERE = Path(__file__).parent
SUPPLIERS = {"A": Supplier(3, 0.95), "B": Supplier(2.5, 0.9)}


def peer(*arguments):
    command = [sys.argv[1], HERE / "peers.py", *map(str, arguments)]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def agree(ours, theirs, tolerance):
    if not np.allclose(ours, theirs, rtol=tolerance, atol=0):
        sys.exit(f"The answers differ by more than {tolerance}: {ours} and {theirs}")


def row(work, ours, theirs, least=None, most=None):
    """`least`: how many times faster we must be. `most`: how many times slower we may be."""
    ratio = theirs / ours if least else ours / theirs
    met = ratio >= least if least else ratio <= most
    target = f"at least {least}× faster" if least else f"at most {most}× the time"
    return (
        work,
        f"{ours:.3g} s",
        f"{theirs:.3g} s",
        f"{ratio:.3g}" if ratio < 100 else f"{ratio:.0f}",
        target,
        "yes" if met else "NO",
    )


def dual(horizon, calm, rush, nodes=1):
    """Nodes with two suppliers and binomial demand, in a calm state and a rush."""
    names = [f"D{k}" for k in range(nodes)]
    sources = dict.fromkeys(names, ("A", "B"))
    states = {
        name: State(sources, dict.fromkeys(names, scipy.stats.binom(trials, 0.5)), moves)
        for name, trials, moves in (
            ("calm", calm, {"calm": 0.8, "rush": 0.2}),
            ("rush", rush, {"calm": 0.3, "rush": 0.7}),
        )
    }
    return Model(horizon, SUPPLIERS, dict.fromkeys(names, Node(5, 15)), states)


def large(nodes=100, horizon=52, mean=100):
    """Distinct nodes in four states, each with two suppliers of its own and Poisson demand."""
    draw = np.random.default_rng(1).uniform
    suppliers, places, sources = {}, {}, {}
    for k in range(nodes):
        suppliers[f"A{k}"] = Supplier(draw(2.8, 3.2), draw(0.9, 0.99))
        suppliers[f"B{k}"] = Supplier(draw(2.2, 2.7), draw(0.75, 0.9))
        places[f"D{k}"], sources[f"D{k}"] = Node(draw(1, 5), draw(10, 30)), [f"A{k}", f"B{k}"]
    states = {
        name: State(
            sources,
            {node: scipy.stats.poisson(mean * level * draw(0.9, 1.1)) for node in places},
            {other: 0.7 if other == name else 0.1 for other in "wxyz"},
        )
        for name, level in zip("wxyz", (0.8, 0.95, 1.05, 1.2), strict=True)
    }
    return Model(horizon, suppliers, places, states)


def beside_quantecon():
    model = dual(12, 20, 30)
    seconds, solution = best_time(lambda: solve(model))
    for grid, setting in (
        ("stock −38..30, orders 0..39", (-38, 30, 39, 0)),
        ("stock −34..17, orders 0..39", (-34, 17, 39, 0)),
        ("stock −34..18, orders pruned to fit", (-34, 18, 39, 1)),
    ):
        theirs = peer("quantecon", 12, 20, 30, *setting, 1)
        agree([solution.cost(state) for state in model.states], theirs["costs"], 1e-6)
        yield row(f"QuantEcon {theirs['version']}, {grid}", seconds, theirs["seconds"], least=50)


def beside_stockpyl():
    state = State({"D": ["A"]}, {"D": scipy.stats.norm(100, 20)})
    model = Model(12, {"A": Supplier(2, 1)}, {"D": Node(1, 20)}, {"only": state})
    seconds, solution = best_time(lambda: solve(model))
    usual, wide = peer("stockpyl", 4), peer("stockpyl", 8)
    agree(solution.cost(), wide["cost"], 1e-4)
    print(
        f"Stockpyl: {usual['cost']:.2f} with demand cut at 4σ (its default), {wide['cost']:.2f} at "
        f"8σ. flexlib: {solve(model, step=1).cost():.2f} with step 1, {solution.cost():.2f} by "
        f"default, {solve(model, step=0.02).cost():.2f} with step 0.02."
    )
    yield row(f"Stockpyl {usual['version']}", seconds, usual["seconds"], least=500)


def measure_large(settings):
    model = large(**settings)
    seconds, _ = best_time(lambda: solve(model), at_least=2, seconds=6)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak / (1e6 if sys.platform == "darwin" else 1e3)


def scaling():
    cases = {
        "100 nodes × 4 states × 52 periods": ({}, None),
        "10× the nodes": ({"nodes": 1000}, 12),
        "10× the horizon": ({"horizon": 520}, 15),
        "10× the demand": ({"mean": 1000}, 15),
    }
    for name, (settings, most) in cases.items():
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
            seconds, megabytes = fresh.submit(measure_large, settings).result()
        print(f"{name}: {seconds:.2f} s, peak memory of the process {megabytes:.0f} MB")
        if most is None:
            base = seconds
        else:
            yield row(f"{name}, beside the 100-node model", seconds, base, most=most)


def simulation(paths=100_000):
    model = large(nodes=1)
    solution = solve(model)

    def draws():
        rng = np.random.default_rng(0)
        for _ in range(model.horizon):  # two suppliers, the next state, and the demand
            rng.random((3, paths)), rng.poisson(100, paths)

    seconds, run = best_time(lambda: simulate(model, solution.policy, state="w", paths=paths))
    agree(run.mean, solution.cost("w"), 2e-3)
    yield row("100,000 paths, beside their random numbers", seconds, best_time(draws)[0], most=5)


def figures():
    import nbformat

    from flexlib._cli.runner import FIGURE_NOTEBOOKS

    with tempfile.TemporaryDirectory() as folder:
        empty = Path(folder) / "empty.ipynb"
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("import flexlib")])
        notebook.metadata.kernelspec = {
            "name": "python3",
            "language": "python",
            "display_name": "Python",
        }
        nbformat.write(notebook, empty)
        script = (
            "import pathlib, sys; from flexlib._cli.runner import execute\n"
            "path = pathlib.Path(sys.argv[1])\n"
            f"for _ in range({len(FIGURE_NOTEBOOKS)}): execute(path, path.parent, {{}})"
        )
        ours, theirs = (
            best_time(
                lambda c=c: subprocess.run(c, cwd=HERE.parent, capture_output=True, check=True)
            )[0]
            for c in (["make", "figures", f"OUT={folder}"], [sys.executable, "-c", script, empty])
        )
    yield row("make figures, beside 3 notebooks that only import", ours, theirs, most=2)


def slider():
    from flexlib.explorer import _answer, _draw

    for name, position in (
        ("start", {}),
        ("horizon 12, σ = 8, q = 0.5", {"horizon": 12, "sigma": 8, "q2": 0.5, "q3": 0.5}),
    ):
        seconds, answer = best_time(lambda p=position: _answer(**p))
        redraw, _ = best_time(lambda a=answer: _draw(a))
        yield row(f"slider solve ({name}), beside the redraw", seconds, redraw, most=1)


def plot_nodes():
    from matplotlib.figure import Figure

    from flexlib._drawing.style import BLUE, ORANGE, render, styled

    ours, theirs = {}, {}
    for nodes in 1, 2, 3, 10, 30, 100, 300, 1000:
        model = dual(3, 1, 2, nodes)
        ours[nodes], solution = best_time(lambda m=model: solve(m), seconds=0.5)
        if nodes <= 3:  # each further node multiplies the matrix by over 300
            joint = peer("quantecon", 3, 1, 2, -4, 2, 4, 1, nodes)
            agree([solution.cost(state) for state in model.states], joint["costs"], 1e-9)
            theirs[nodes] = joint["seconds"]
            print(
                f"{nodes} nodes: flexlib {ours[nodes]:.2g} s; QuantEcon {theirs[nodes]:.2g} s "
                f"with a matrix of {joint['megabytes']:.4g} MB"
            )
    print(f"1000 nodes: flexlib {ours[1000]:.2g} s")

    @styled
    def draw():
        axes = Figure().subplots()
        axes.loglog(
            list(ours), list(ours.values()), "o-", color=BLUE, label="flexlib, node by node"
        )
        axes.loglog(
            list(theirs),
            list(theirs.values()),
            "s--",
            color=ORANGE,
            label="QuantEcon, joint state space",
        )
        size = f"  matrix: {joint['megabytes'] / 1000:.1f} GB"
        axes.annotate(size, (3, theirs[3]), va="center")
        axes.set(xlabel="Demand nodes", ylabel="Time to solve, seconds")
        axes.set_xticks(list(ours), map(str, ours))
        axes.legend(loc="lower right")
        return render(axes.figure, "png")

    (HERE.parent / "build" / "nodes.png").write_bytes(draw())


if __name__ == "__main__":
    versions = f"NumPy {np.__version__}, SciPy {scipy.__version__}"
    print(f"Python {platform.python_version()}, {versions}, {multiprocessing.cpu_count()} cores")
    parts = scaling, beside_quantecon, beside_stockpyl, simulation, figures, slider
    rows = [line for part in parts for line in part()]
    plot_nodes()
    print()
    print(Report(["work", "flexlib", "beside", "ratio", "target", "met"], rows))
