"""The inputs of the recursion for one period."""

from collections.abc import Sequence
from dataclasses import dataclass

from .._base.arrays import Array
from .._lattice.averaging import DemandAverage, EdgeSlopes, end_slopes
from .._model.site import Link


@dataclass(frozen=True, eq=False)
class Stage:
    """One period on a lattice. Stock and limits count steps, and costs are for a step."""

    loss: Array  # (levels,): h·u⁺ + p·u⁻, the holding and penalty cost of a stock u after demand
    P: Array  # (states, states)
    discount: float
    links: Sequence[Sequence[Link]]  # by state
    demand: DemandAverage
    beyond: EdgeSlopes | None = None  # how W goes on beyond the lattice; by default, as it ends

    def before_demand(self, W: Array) -> Array:
        """E[W(i, x − D)] for every state i and level x."""
        return self.demand.of(W, self.beyond or end_slopes(W))
