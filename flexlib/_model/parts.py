"""The parts of a model, as Section 3 has them: suppliers, demand nodes and Markov states.

Some fields go beyond the paper. They have no symbol below, and their defaults leave them out.
"""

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
        lead_time: Whole periods from an order to its arrival.
        pay_on_delivery: Whether a failed order costs nothing.
    """

    cost: float
    reliability: float
    max_order: float | None = None
    transport: Mapping[str, float] = field(default_factory=dict)
    lead_time: int = 0
    pay_on_delivery: bool = False


@dataclass(frozen=True)
class Node:
    """A demand node: a place that keeps stock.

    Args:
        holding: h, paid for each unit left at the end of a period.
        penalty: p, paid for each unit owed at the end of a period.
        inventory: y, the stock at the start. A negative stock is a backlog.
        on_order: Sure arrivals, already paid for, 1, 2, ... periods from now.
        salvage: Received for each unit left after the last period.
        final_penalty: Paid for each unit owed after the last period.
        lost_sales: Whether unmet demand pays the penalty once and is gone.
    """

    holding: float
    penalty: float
    inventory: float = 0
    on_order: Sequence[float] = ()
    salvage: float = 0
    final_penalty: float = 0
    lost_sales: bool = False


@dataclass(frozen=True)
class State:
    """A state i of the Markov chain. It fixes the network and the demand.

    Args:
        sources: C(i): for every node, the names of none, one or two suppliers.
        demand: D(i): for every node, a number, a `Table` or a `scipy.stats` distribution.
        next: Row i of P: the chance of each next state. A lone state needs none. Like a node's
            demand, it may be a list in calendar order, where `{"periods": 4, "use": X}` stands
            for four entries X.
        suppliers: By supplier, the `cost`, `reliability` or `max_order` that hold in this state.
    """

    sources: Mapping[str, Sequence[str]]
    demand: Mapping[str, Any]
    next: Mapping[str, float] | Sequence[Mapping[str, Any]] | None = None
    suppliers: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
