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
from .._model.site import Site
from .._solvers.curve import Curve
from .._solvers.solution import Solution
from .._solvers.solve import Progress

MAX_ROWS = 20_000_000
HEADER = "periods_left", "state", "node", "stock", "supplier", "order", "threshold", "node_cost"
# A threshold below both of these comes from a huge order limit, and the range does not follow it.
DEEPEST_STEPS, DEEPEST_DEMANDS = 100_000, 100


def stock_levels(
    solution: Solution, node: str, on_hand: float, thresholds: Iterable[float | None]
) -> Array:
    """Stocks on hand, from a high demand below the lowest landmark to a little above the highest.

    The landmarks are the stock now and the thresholds. With a lead time these are positions, and
    it is the positions of the levels that lie on the lattice.
    """
    site, step = sites(solution.model)[node], solution.steps[node]
    high_demand = max(demand.top for demand in site.demands)
    deepest = -max(DEEPEST_STEPS * step, DEEPEST_DEMANDS * high_demand)
    marks = [0.0, site.position(on_hand)]
    marks += [level for level in thresholds if level is not None and level > deepest]
    first = 0 if site.node.lost_sales else math.floor((min(marks) - high_demand) / step)
    last = math.ceil((max(marks) + high_demand / 4) / step) + 1
    levels: Array = np.arange(first, last + 1) * step - site.position(0)
    return levels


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
        levels[node] = stock_levels(solution, node, stock, landmarks)
        rows += len(levels[node]) * sum(len(by_supplier) or 1 for by_supplier in by_moment)
    if rows > MAX_ROWS:
        raise InputError(
            f"--csv: {rows:,} rows is over the limit of {MAX_ROWS:,}; set a larger step"
        )

    # With a lead time anywhere, one more column says what each row's stock and threshold are.
    kinds = {name: _kind_of_stock(site) for name, site in sites(model).items()}
    with_kinds = any(site.longest_lead for site in sites(model).values())
    header = (*HEADER, "stock_is") if with_kinds else HEADER

    file.write(csv_text([header]).encode("utf-8-sig"))  # the mark tells Excel that it is UTF-8
    for t, state in progress(moments):
        for node, stocks in levels.items():
            curve = solution.curve(stocks, node, state, t)
            kind = [kinds[node]] if with_kinds else []
            by_supplier = thresholds[t, state][node]
            lines = ((t, state, node, *row, *kind) for row in _rows(curve, by_supplier))
            file.write(csv_text(lines).encode())


def _kind_of_stock(site: Site) -> str:
    return "inventory position" if site.longest_lead else "on hand"


def _rows(curve: Curve, thresholds: Mapping[str, float | None]) -> Iterator[tuple[Any, ...]]:
    """Stock, supplier, order, threshold and cost. With no supplier, the middle three are blank."""
    orders = {supplier: sizes.tolist() for supplier, sizes in curve.orders.items()}
    costs = curve.cost.tolist()
    stocks = curve.inventory if curve.position is None else curve.position
    for k, stock in enumerate(stocks.tolist()):
        if not orders:
            yield stock, "", None, None, costs[k]
        for supplier, sizes in orders.items():
            yield stock, supplier, sizes[k], thresholds[supplier], costs[k]
