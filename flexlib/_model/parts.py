"""The parts of a model, as Section 3 has them: suppliers, demand nodes and Markov states."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Supplier:
    """A supply node. It delivers a whole order, or nothing.

    Args:
        cost: ρ, paid for each unit ordered, whether it arrives or not.
        reliability: q, the chance that an order arrives.
        max_order: The largest order, for each node and period. The paper has no limit.
        transport: a, by node: added to `cost` for each unit that the node orders.
    """

    cost: float
    reliability: float
    max_order: float | None = None
    transport: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Node:
    """A demand node: a place that keeps stock.

    Args:
        holding: h, paid for each unit left at the end of a period.
        penalty: p, paid for each unit owed at the end of a period.
        inventory: y, the stock at the start. A negative stock is a backlog.
    """

    holding: float
    penalty: float
    inventory: float = 0


@dataclass(frozen=True)
class State:
    """A state i of the Markov chain. It fixes the network and the demand.

    Args:
        sources: C(i): for every node, the names of none, one or two suppliers.
        demand: D(i): for every node, a number, a `Table` or a `scipy.stats` distribution.
        next: Row i of P: the chance of each next state. It may also be a list of such rows,
            one for each period in calendar order.
    """

    sources: Mapping[str, Sequence[str]]
    demand: Mapping[str, Any]
    next: Mapping[str, float] | Sequence[Mapping[str, float]] | None = None
