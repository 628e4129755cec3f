"""Refusing a lattice that would not fit in memory, before it is filled."""

import numpy as np

from .._base.checks import InputError
from .lattice import Lattice

MAX_POINTS = 4_000_000  # stock levels for one node
MAX_CELLS = 200_000_000  # stock levels × states × periods kept, over all nodes: 8 bytes each
LARGE_BLOCK = 30_000_000  # bytes: just under the most that `reuse_freed_memory` can work with


def reuse_freed_memory() -> None:
    """Save a third of the time on a large lattice, under Linux; elsewhere this does nothing.

    The C library hands each large temporary array back to the system, and fetches the next one
    page by page. Once it has seen a still larger block freed, it keeps such memory for reuse.
    """
    np.empty(LARGE_BLOCK, dtype=np.uint8)


class TooLarge(InputError):
    """So many tables on this lattice pass the limits."""

    def __init__(self, node: str, lattice: Lattice, tables: int) -> None:
        super().__init__(node, lattice, tables)
        self.node, self.lattice, self.tables = node, lattice, tables

    def __str__(self) -> str:
        step, first, last = self.lattice.step, self.lattice.first, self.lattice.last
        return (
            f"nodes.{self.node}: stock from {first * step:g} to {last * step:g} "
            f"in steps of {step:g} is too large a lattice (the limits are {MAX_POINTS:,} "
            f"levels for a node and {MAX_CELLS:,} levels × states × periods in all); "
            "set a larger step, count in larger units or shorten the horizon"
        )


class Budget:
    """The memory that the nodes of one solution hold between them, as a share of the limits."""

    def __init__(self, share: float = 1) -> None:
        self._share = share
        self._cells: dict[str, int] = {}
        self.total = 0

    def check(self, node: str, lattice: Lattice, tables: int) -> None:
        """Refuse, unless the node can have this many tables in place of those that it has."""
        points = lattice.size - 1
        cells = self.total - self._cells.get(node, 0) + points * tables
        if points > self._share * MAX_POINTS or cells > self._share * MAX_CELLS:
            raise TooLarge(node, lattice, tables)

    def claim(self, node: str, lattice: Lattice, tables: int) -> None:
        """Check, and then count those tables as the node's."""
        self.check(node, lattice, tables)
        cells = (lattice.size - 1) * tables
        self.total += cells - self._cells.get(node, 0)
        self._cells[node] = cells
