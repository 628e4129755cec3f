"""The whole policy as a CSV file, and the range of stock that is worth listing or plotting."""

import math
from collections.abc import Iterable
from typing import BinaryIO

import numpy as np

from .._base.arrays import Array
from .._base.checks import InputError
from .._base.report import csv_text
from .._solvers.solution import Inventory, Progress, Solution

MAX_ROWS = 20_000_000


def stock_levels(solution: Solution, node: str, landmarks: Iterable[float | None]) -> Array:
    """Lattice points from a high demand below the lowest landmark to a little above the highest."""
    marks = [0.0, *(level for level in landmarks if level is not None)]
    top = max(demand.top for demand in solution.model._sites[node].demands)
    step = solution.steps[node]
    first, last = math.floor((min(marks) - top) / step), math.ceil((max(marks) + top / 4) / step)
    return np.arange(first, last + 2) * step


def write_policy(
    solution: Solution, file: BinaryIO, inventory: Inventory, progress: Progress
) -> None:
    """One row for each period, state, node, stock and supplier."""
    model = solution.model
    times = [(t, state) for t in range(model.horizon, 0, -1) for state in model.states]
    thresholds = {(t, state): solution.thresholds(state, t) for t, state in progress(times)}
    levels = {
        node: stock_levels(
            solution, node, [y, *(x for at in thresholds.values() for x in at[node].values())]
        )
        for node, y in model._stocks(inventory).items()
    }
    rows = sum(len(levels[n]) * max(len(at[n]), 1) for at in thresholds.values() for n in at)
    if rows > MAX_ROWS:
        raise InputError(
            f"--csv: {rows:,} rows is over the limit of {MAX_ROWS:,}; set a larger step"
        )
    header = "periods_left", "state", "node", "stock", "supplier", "order", "threshold", "node_cost"
    file.write(csv_text([header]).encode("utf-8-sig"))  # the mark tells Excel that it is UTF-8
    for t, state in progress(times):
        for node, stock in levels.items():
            curve, limits = solution.curve(stock, node, state, t), thresholds[t, state][node]
            orders = {name: size.tolist() for name, size in curve.orders.items()}
            lines = (
                (t, state, node, y, name, orders[name][k] if name else None, limits.get(name), cost)
                for k, (y, cost) in enumerate(zip(stock.tolist(), curve.cost.tolist(), strict=True))
                for name in orders or [""]
            )
            file.write(csv_text(lines).encode())
