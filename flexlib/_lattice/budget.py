"""Refusing a lattice that would not fit in memory, before any of it is allocated."""

from .._base.checks import InputError
from .lattice import Lattice

MAX_POINTS = 4_000_000  # stock levels for one node
MAX_CELLS = 200_000_000  # stock levels × states × periods, over all nodes: 8 bytes each


class Budget:
    """The memory that the nodes of one solution hold between them."""

    def __init__(self) -> None:
        self._cells: dict[str, int] = {}
        self._total = 0

    def check(self, node: str, lattice: Lattice, tables: int) -> None:
        """Refuse, unless the node can have this many tables in place of those that it has."""
        others = self._total - self._cells.get(node, 0)
        if lattice.size - 1 <= MAX_POINTS and others + (lattice.size - 1) * tables <= MAX_CELLS:
            return
        step = lattice.step
        raise InputError(
            f"nodes.{node}: stock from {lattice.first * step:g} to {lattice.last * step:g} "
            f"in steps of {step:g} is too large a lattice (the limits are {MAX_POINTS:,} "
            f"levels for a node and {MAX_CELLS:,} levels × states × periods in all); "
            "set a larger step, count in larger units or shorten the horizon"
        )

    def claim(self, node: str, lattice: Lattice, tables: int) -> None:
        """Check, and then count those tables as the node's."""
        self.check(node, lattice, tables)
        cells = (lattice.size - 1) * tables
        self._total += cells - self._cells.get(node, 0)
        self._cells[node] = cells
