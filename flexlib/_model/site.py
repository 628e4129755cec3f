"""One node's problem, in the form that the solvers take.

Costs add over the nodes, no capacity is shared, and orders do not move the Markov state. So each
node can be solved alone.
"""

from dataclasses import dataclass
from functools import cached_property

from .._base.arrays import Array
from .demand import Continuous, Discrete
from .parts import Node


@dataclass(frozen=True)
class Link:
    """A supplier as one node sees it: one of the split supply nodes of Figure 3."""

    supplier: str
    cost: float  # c = ρ + a
    reliability: float  # q
    limit: float  # the largest order; infinite in the paper
    surcharge: float = 0.0  # counted when choosing an order, and never paid: it breaks ties

    @cached_property
    def price(self) -> float:
        """The cost of a unit, as it is counted when choosing an order."""
        return self.cost + self.surcharge


@dataclass(frozen=True, eq=False)
class Period:
    """What one period holds for a node. Periods that are alike share one of these."""

    P: Array  # (states, states): the move at the end of the period
    demands: tuple[Discrete | Continuous, ...]  # by state


@dataclass(frozen=True, eq=False)
class Site:
    """A node with all that bears on it."""

    name: str
    node: Node
    links: tuple[tuple[Link, ...], ...]  # by state
    periods: tuple[Period, ...]  # entry t − 1 is the one with t periods left
    discount: float

    @cached_property
    def demands(self) -> list[Discrete | Continuous]:
        """Every demand that the node can meet, each once."""
        distinct_periods = dict.fromkeys(self.periods)
        return list(dict.fromkeys(d for period in distinct_periods for d in period.demands))

    @cached_property
    def all_links(self) -> list[Link]:
        """The links of all the states together."""
        return [link for links in self.links for link in links]

    def mean_demand(self, i: int) -> float:
        """The mean demand of a period in state i."""
        return self.periods[0].demands[i].mean
