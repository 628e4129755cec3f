"""The whole policy as a CSV file, and the range of stock that is worth listing or plotting."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, BinaryIO

import numpy as np

from .._base.arrays import Array
from .._base.checks import InputError
from .._base.report import csv_text
from .._model.arguments import Inventory, checked_stocks
from .._model.model import sites
from .._solvers.curve import Curve
from .._solvers.solution import Solution
from .._solvers.solve import Progress

MAX_ROWS = 20_000_000
HEADER = "periods_left", "state", "node", "stock", "supplier", "order", "threshold", "node_cost"


def stock_levels(solution: Solution, node: str, landmarks: Iterable[float | None]) -> Array:
    """Lattice points from a high demand below the lowest landmark to a little above the highest."""
    marks = [0.0, *(level for level in landmarks if level is not None)]
    high_demand = max(demand.top for demand in sites(solution.model)[node].demands)
    step = solution.steps[node]
    first = math.floor((min(marks) - high_demand) / step)
    last = math.ceil((max(marks) + high_demand / 4) / step) + 1
    return np.arange(first, last + 1) * step


def write_policy(
    solution: Solution, file: BinaryIO, inventory: Inventory, progress: Progress
) -> None:
    """One row for each period, state, node, stock and supplier."""
    model = solution.model
    moments = [(t, state) for t in range(model.horizon, 0, -1) for state in model.states]
    thresholds = {(t, state): solution.thresholds(state, t) for t, state in progress(moments)}

    levels, rows = {}, 0
    for node, stock in checked_stocks(model, inventory).items():
        by_moment = [at_moment[node] for at_moment in thresholds.values()]
        landmarks = [level for by_supplier in by_moment for level in by_supplier.values()]
        levels[node] = stock_levels(solution, node, [stock, *landmarks])
        rows += len(levels[node]) * sum(len(by_supplier) or 1 for by_supplier in by_moment)
    if rows > MAX_ROWS:
        raise InputError(
            f"--csv: {rows:,} rows is over the limit of {MAX_ROWS:,}; set a larger step"
        )

    file.write(csv_text([HEADER]).encode("utf-8-sig"))  # the mark tells Excel that it is UTF-8
    for t, state in progress(moments):
        for node, stocks in levels.items():
            curve = solution.curve(stocks, node, state, t)
            lines = ((t, state, node, *row) for row in _rows(curve, thresholds[t, state][node]))
            file.write(csv_text(lines).encode())


def _rows(curve: Curve, thresholds: Mapping[str, float | None]) -> Iterator[tuple[Any, ...]]:
    """Stock, supplier, order, threshold and cost. With no supplier, the middle three are blank."""
    orders = {supplier: sizes.tolist() for supplier, sizes in curve.orders.items()}
    costs = curve.cost.tolist()
    for k, stock in enumerate(curve.inventory.tolist()):
        if not orders:
            yield stock, "", None, None, costs[k]
        for supplier, sizes in orders.items():
            yield stock, supplier, sizes[k], thresholds[supplier], costs[k]
