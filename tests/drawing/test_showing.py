"""A figure that ends a notebook's cell shows as a picture, once."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from flexlib._cli.runner import execute

START = """\
import flexlib
from flexlib import figures, paper, plots
model = paper.many_period_model()
solution = flexlib.solve(model)
flexibility = paper.flexibility_sweep(paper.many_period_model, "q1", [0.9, 0.99])
"""
CALLS = [
    "plots.policy(solution)",
    "plots.paths(flexlib.simulate(model, state='1', paths=20))",
    "figures.network(model, '1')",
    "figures.splitting(model, '1')",
    "figures.thresholds(paper.threshold_sweep(paper.one_period_model, 'q3', [0.7, 0.8]))",
    "figures.orders(paper.order_sweep(paper.one_period_model, 'q3', [0.7, 0.8]))",
    "figures.costs(flexibility)",
    "figures.savings(flexibility)",
    "figures.publish(plots.policy(solution))",
]
USE_PYPLOT = "import matplotlib.pyplot as plt\nplt.close(plt.figure())"


@pytest.mark.parametrize("before", ["", USE_PYPLOT], ids=["fresh", "after pyplot"])
def test_each_figure_shows_once(tmp_path, before):
    sources = [START + before, *CALLS, "kept = plots.policy(solution)"]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    cells = [new_code_cell(source) for source in sources]
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": kernel}), tmp_path / "n.ipynb")
    start, *shown, kept = execute(tmp_path / "n.ipynb", tmp_path, {}).cells
    assert start.outputs == kept.outputs == []
    for cell in shown:
        assert ["image/png" in output.data for output in cell.outputs] == [True], cell.source
