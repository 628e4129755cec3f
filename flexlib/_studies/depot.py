"""One node's stock along all the simulated paths, and its tally of service."""

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Array
from .._model.parts import Node

Paths = NDArray[np.intp]  # the numbers of some of the paths

SAMPLES = 20  # the paths whose stock is kept for plotting
ROUNDING = 1e-9  # a shortage below this share of the mean demand is no stock-out


class Depot:
    """Each array has one entry for each path."""

    def __init__(self, node: Node, stock: float, paths: int) -> None:
        self._node = node
        self.on_hand = np.full(paths, stock)
        self.history = [self.on_hand[:SAMPLES].copy()]
        self.asked = self.met = 0.0  # units of demand, over all paths and periods
        self.stockouts = 0

    def receive(self, paths: Paths, units: Array) -> None:
        self.on_hand[paths] += units

    def serve(self, paths: Paths, demand: Array, mean_demand: float) -> Array:
        """Meet the demand as far as possible, and return the holding and penalty cost."""
        after = self.on_hand[paths] - demand
        self.on_hand[paths] = after
        left, short = np.maximum(after, 0), np.maximum(-after, 0)

        asked = np.maximum(demand, 0)  # a normal demand can be negative
        self.asked += float(asked.sum())
        self.met += float(np.maximum(asked - short, 0).sum())
        self.stockouts += int(np.count_nonzero(short > ROUNDING * (mean_demand or 1)))
        return self._node.holding * left + self._node.penalty * short

    def end_period(self) -> None:
        self.history.append(self.on_hand[:SAMPLES].copy())

    @property
    def fill_rate(self) -> float | None:
        return self.met / self.asked if self.asked else None
