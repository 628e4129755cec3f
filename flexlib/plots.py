"""Plots for your own network. Each returns a Matplotlib figure."""

from collections.abc import Collection, Mapping, Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ._base import checks as check
from ._drawing.figure import Figure
from ._drawing.style import BLUE, COLOURS, TEXT_WIDTH, label, styled
from ._files.policy_table import stock_levels
from ._model.arguments import Inventory, checked_periods, checked_stocks
from ._model.model import sites
from ._solvers.curve import Curve
from ._solvers.solution import Solution
from ._studies.simulation_result import Simulation

__all__ = ["paths", "policy"]

_MOST_PANELS = 6  # in a row or a column
_LEGEND_WIDTH = 20  # in characters
# A policy panel's top and bottom, as multiples of the room that its lines need.
_TOP = 1.45  # leaves room for the legend
_BOTTOM = -0.04  # keeps an order of 0 clear of the axis
_BELOW_LEGEND = 0.68  # the share of such a panel's height that the legend leaves free

# Sizes in inches.
_POLICY_PANEL_WIDTH = 3.4
_POLICY_PANEL_HEIGHT = 2.7
_POLICY_CAPTIONS_HEIGHT = 0.5
_PATHS_PANEL_HEIGHT = 1.9
_PATHS_CAPTIONS_HEIGHT = 0.9


class _Selection(NamedTuple):
    names: list[str]
    remark: str  # for the title, if some names are left out unasked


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

    Args:
        solution: What `flexlib.solve` returned.
        state: The one state to draw.
        inventory: The stock on hand to mark, as for `flexlib.Solution.cost`.
        periods_left: t, the number of periods left. By default it is the horizon.
        nodes: The names of the nodes to draw.
    """
    model = solution.model
    t, stocks = checked_periods(model, periods_left), checked_stocks(model, inventory)
    rows = _select(nodes, model.nodes, "node")
    columns = _select(None if state is None else [state], model.states, "state")

    width = max(TEXT_WIDTH, _POLICY_PANEL_WIDTH * len(columns.names))
    height = _POLICY_CAPTIONS_HEIGHT + _POLICY_PANEL_HEIGHT * len(rows.names)
    figure = Figure(figsize=(width, height))
    grid = figure.subplots(len(rows.names), len(columns.names), sharey="row", squeeze=False)
    colours = dict(zip(model.suppliers, cycle(COLOURS), strict=False))
    thresholds = [solution.thresholds(name, t) for name in columns.names]

    for node, panels in zip(rows.names, grid, strict=True):
        must_show = [level for in_state in thresholds for level in in_state[node].values()]
        levels = stock_levels(solution, node, stocks[node], must_show)
        now = sites(model)[node].position(stocks[node])
        for name, axes in zip(columns.names, panels, strict=True):
            curve = solution.curve(levels, node, name, t)
            _draw_orders(axes, curve, now, colours)
            note = "" if curve.orders else ": no supplier"
            axes.set_title(label(f"{node}, state {name}{note}"))
        _, highest = panels[0].get_ylim()
        needed = max(highest, solution.steps[node])
        panels[0].set(ylabel="Order", ylim=(_BOTTOM * needed, _TOP * needed))

    periods = "period" if t == 1 else "periods"
    figure.suptitle(f"Optimal orders with {t} {periods} left{rows.remark}{columns.remark}")
    return figure


@styled
def paths(simulation: Simulation, *, nodes: Sequence[str] | None = None) -> Figure:
    """The stock at each node along the first simulated paths, one of them picked out.

    Args:
        simulation: What `flexlib.simulate` returned.
        nodes: The names of the nodes to draw. By default the first six are drawn.
    """
    rows = _select(nodes, simulation.sample_paths, "node")
    height = _PATHS_CAPTIONS_HEIGHT + _PATHS_PANEL_HEIGHT * len(rows.names)
    figure = Figure(figsize=(TEXT_WIDTH, height))
    panels = figure.subplots(len(rows.names), sharex=True, squeeze=False).ravel()
    for node, axes in zip(rows.names, panels, strict=True):
        stock = simulation.sample_paths[node]  # a row for each period, a column for each path
        periods = np.arange(len(stock))
        axes.plot(periods, stock[:, 1:], color="0.7", linewidth=0.7)
        axes.plot(periods, stock[:, 0], color=BLUE)
        axes.axhline(0, color="0.2", linewidth=0.8)
        axes.set(title=label(node), ylabel="Stock on hand", xmargin=0)
    panels[-1].set_xlabel("End of period (stock below 0 is backlog)")
    panels[-1].xaxis.set_major_locator(MaxNLocator(integer=True))
    count = stock.shape[1]
    figure.suptitle(f"{count} sample paths from state {label(simulation.state)}{rows.remark}")
    return figure


def _draw_orders(axes: Axes, curve: Curve, stock_now: float, colours: Mapping[str, str]) -> None:
    """One panel of `policy`: the first supplier's line is solid, and the second's dashed."""
    stock, name, short_name = curve.inventory, "Stock", "stock"
    if curve.position is not None:
        stock, name, short_name = curve.position, "Inventory position", "position"
    lines, names = [], []
    for supplier, dashes in zip(curve.orders, ["-", "--"], strict=False):
        lines += axes.plot(stock, curve.orders[supplier], dashes, color=colours[supplier])
        names.append(label(supplier, _LEGEND_WIDTH))
    now = axes.axvline(stock_now, ymax=_BELOW_LEGEND, color="0.4", linewidth=1, linestyle=":")
    axes.legend([*lines, now], [*names, f"{short_name} now"], loc="upper right")
    axes.set(xlabel=f"{name} before ordering", xlim=(stock[0], stock[-1]), ymargin=0.04)


def _select(chosen: Sequence[str] | None, names: Collection[str], kind: str) -> _Selection:
    """The names to draw: those chosen, or else as many as fit."""
    if chosen:
        checked = [check.choose(name, names, kind) for name in check.sequence(chosen, kind)]
        return _Selection(checked, remark="")
    if len(names) <= _MOST_PANELS:
        return _Selection(list(names), remark="")
    first = list(names)[:_MOST_PANELS]
    return _Selection(first, remark=f" (first {_MOST_PANELS} of {len(names)} {kind}s)")
