"""Plots for your own network. Each returns a Matplotlib figure."""

from collections.abc import Collection, Sequence
from itertools import cycle

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ._base import checks as check
from ._drawing.style import BLUE, COLOURS, label, styled
from ._files.policy_table import stock_levels
from ._solvers.solution import Inventory, Solution
from ._studies.simulation import Simulation

__all__ = ["paths", "policy"]

_MOST = 6  # panels in a row or a column


@styled
def policy(
    solution: Solution,
    state: str | None = None,
    inventory: Inventory = None,
    periods_left: int | None = None,
    *,
    nodes: Sequence[str] | None = None,
) -> Figure:
    """Orders against stock: a row for each node, and a column for each state unless one is named.

    Without `nodes` or `state`, the first six of each are drawn, and the title says so.
    """
    model = solution.model
    t, stocks = model._periods(periods_left), model._stocks(inventory)
    rows, more_nodes = _some(nodes, model.nodes, "node")
    columns, more_states = _some(None if state is None else [state], model.states, "state")
    figure = Figure(figsize=(max(6.5, 3.4 * len(columns)), 0.5 + 2.7 * len(rows)))
    grid = figure.subplots(len(rows), len(columns), sharey="row", squeeze=False)
    colours = dict(zip(model.suppliers, cycle(COLOURS), strict=False))
    thresholds = {name: solution.thresholds(name, t) for name in columns}
    for node, panels in zip(rows, grid, strict=True):
        marks = [level for at in thresholds.values() for level in at[node].values()]
        stock = stock_levels(solution, node, [stocks[node], *marks])
        for name, axes in zip(columns, panels, strict=True):
            orders = solution.curve(stock, node, name, t).orders
            lines = [
                axes.plot(stock, size, dash, color=colours[supplier])[0]
                for (supplier, size), dash in zip(orders.items(), ["-", "--"], strict=False)
            ]
            lines.append(axes.axvline(stocks[node], ymax=0.68, color="0.4", lw=1, ls=":"))
            axes.legend(lines, [*(label(s, 20) for s in orders), "stock now"], loc="upper right")
            note = "" if orders else ": no supplier"
            axes.set_title(label(f"{node}, state {name}{note}"))
            axes.set(xlabel="Stock before ordering", xlim=(stock[0], stock[-1]), ymargin=0.04)
        top = max(panels[0].get_ylim()[1], solution.steps[node])
        panels[0].set(ylabel="Order", ylim=(-0.04 * top, 1.45 * top))  # room for the legend
    figure.suptitle(f"Optimal orders with {t} period{'s' * (t > 1)} left{more_nodes}{more_states}")
    return figure


@styled
def paths(simulation: Simulation, *, nodes: Sequence[str] | None = None) -> Figure:
    """The stock at each node along the first simulated paths, one of them picked out."""
    rows, more = _some(nodes, simulation.sample_paths, "node")
    figure = Figure(figsize=(6.5, 0.9 + 1.9 * len(rows)))
    panels = figure.subplots(len(rows), sharex=True, squeeze=False)[:, 0]
    for node, axes in zip(rows, panels, strict=True):
        stock = simulation.sample_paths[node]
        periods = np.arange(len(stock))
        axes.plot(periods, stock[:, 1:], color="0.7", lw=0.7)
        axes.plot(periods, stock[:, 0], color=BLUE)
        axes.axhline(0, color="0.2", lw=0.8)
        axes.set(title=label(node), ylabel="Stock", xmargin=0)
    panels[-1].set_xlabel("End of period (stock below 0 is backlog)")
    panels[-1].xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.suptitle(f"{stock.shape[1]} sample paths from state {label(simulation.state)}{more}")
    return figure


def _some(chosen: Sequence[str] | None, names: Collection[str], kind: str) -> tuple[list[str], str]:
    """The names to draw, and a remark for the title if some are left out unasked."""
    if chosen:
        return [check.choose(name, names, kind) for name in check.sequence(chosen, kind)], ""
    remark = f" (first {_MOST} of {len(names)} {kind}s)" if len(names) > _MOST else ""
    return list(names)[:_MOST], remark
