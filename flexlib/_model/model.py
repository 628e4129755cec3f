"""The model of Sections 3 to 5: suppliers, demand nodes and Markov states."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from immutabledict import immutabledict
from numpy.typing import NDArray

from .._base import checks as check
from .._base.arrays import Array
from .._base.checks import InputError
from .._base.report import Report, Reported
from .demand import Continuous, Discrete, Table
from .distributions import as_demand

MAX_HORIZON = 10_000
MAX_TRANSITIONS = 50_000_000


@dataclass(frozen=True)
class Supplier:
    """Delivers a whole order with probability `reliability`, and otherwise nothing.

    Each unit ordered costs `cost` plus `transport[node]`, whether it arrives or not.
    `max_order` limits the order of each node in each period.
    """

    cost: float
    reliability: float
    max_order: float | None = None
    transport: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Node:
    """Pays `holding` for each unit left after a period and `penalty` for each unit owed.

    `inventory` is the stock at the start; negative is backlog.
    """

    holding: float
    penalty: float
    inventory: float = 0


@dataclass(frozen=True)
class State:
    """A state of the Markov chain: for every node, its suppliers and its demand.

    Demand is a number, a `Table` or a `scipy.stats` distribution. `next` gives the probabilities
    of the next state: one mapping, or one for each period in calendar order.
    """

    sources: Mapping[str, Sequence[str]]
    demand: Mapping[str, Any]
    next: Mapping[str, float] | Sequence[Mapping[str, float]] | None = None


class Link(NamedTuple):
    """A supplier as one node sees it: one of the split supply nodes of Figure 3."""

    supplier: str
    cost: float  # c = ρ + a
    reliability: float  # q
    limit: float


@dataclass(frozen=True, eq=False)
class Site:
    """One node's problem, which can be solved alone. `links` and `demands` go by state."""

    name: str
    node: Node
    links: tuple[tuple[Link, ...], ...]
    demands: tuple[Discrete | Continuous, ...]
    transitions: Array  # (periods, states, states); [t − 1] is the move made with t periods left
    discount: float

    @property
    def cost_scale(self) -> float:
        """The size of the marginal costs that balance at an optimum."""
        h, p = self.node.holding, self.node.penalty
        dearest = max((link.cost for links in self.links for link in links), default=0)
        return dearest + (min(h, p) or max(h, p) or 1)


@dataclass(frozen=True, repr=False)
class Model(Reported):
    """A supply network over `horizon` periods. It is checked when built, and cannot be changed.

    `switching_cost` is h_N of (5.1), paid on each change of state, after the last period too.
    Use `dataclasses.replace` to make a variant.
    """

    horizon: int
    suppliers: Mapping[str, Supplier]
    nodes: Mapping[str, Node]
    states: Mapping[str, State]
    discount: float = 1.0
    switching_cost: float = 0.0
    _transitions: Array = field(init=False, compare=False)
    _sites: Mapping[str, Site] = field(init=False, compare=False)

    def __post_init__(self) -> None:
        def store(name: str, value: object) -> None:
            object.__setattr__(self, name, value)

        store("horizon", check.whole(self.horizon, "horizon", 1, MAX_HORIZON))
        store("discount", check.number(self.discount, "discount", 0, 1))
        store("switching_cost", check.number(self.switching_cost, "switching_cost", 0))
        for name, kind, checked in (
            ("nodes", Node, self._checked_node),
            ("suppliers", Supplier, self._checked_supplier),
            ("states", State, self._checked_state),
        ):
            parts = check.mapping(getattr(self, name), name)
            if not parts and kind is not Supplier:
                raise InputError(f"{name}: there must be at least one")
            for key, part in parts.items():
                if not isinstance(part, kind):
                    raise InputError(f"{name}.{key}: must be a flexlib.{kind.__name__}")
            store(name, immutabledict({k: checked(v, f"{name}.{k}") for k, v in parts.items()}))
        store("_transitions", self._stack_transitions())
        store("_sites", {name: self._site(name) for name in self.nodes})

    def __reduce__(self) -> tuple[Any, ...]:
        parts = self.suppliers, self.nodes, self.states
        return Model, (self.horizon, *parts, self.discount, self.switching_cost)

    def network(self, state: str | None = None) -> NDArray[np.int64]:
        """The matrix C(i), shape (suppliers, nodes): 1 where the supplier serves the node."""
        sources = self.states[check.choose(state, self.states, "state")].sources
        served = [[supplier in sources[node] for node in self.nodes] for supplier in self.suppliers]
        return np.array(served, dtype=np.int64).reshape(-1, len(self.nodes))

    def split_network(self, state: str | None = None) -> tuple[list[str], NDArray[np.int64]]:
        """The matrix C̄(i) of Assumption 3.1, with the supplier behind each of its rows.

        A supplier that serves several nodes gets one row for each, as in Figure 3.
        """
        names, rows = [], []
        for name, row in zip(self.suppliers, self.network(state), strict=True):
            copies = np.diag(row)[row > 0] if row.any() else [row]
            names += [name] * len(copies)
            rows += list(copies)
        return names, np.array(rows, dtype=np.int64).reshape(-1, len(self.nodes))

    def transition_matrix(self, periods_left: int | None = None) -> Array:
        """P, shape (states, states), for the move at the end of that period (default: first)."""
        matrix: Array = self._transitions[self._periods(periods_left) - 1].copy()
        return matrix

    def _periods(self, periods_left: int | None) -> int:
        if periods_left is None:
            return self.horizon
        return check.whole(periods_left, "periods_left", 1, self.horizon)

    def _stocks(self, inventory: float | Mapping[str, float] | None) -> dict[str, float]:
        """Every node's stock, from one number for all, or the numbers of some."""
        if inventory is not None and not isinstance(inventory, Mapping):
            inventory = dict.fromkeys(self.nodes, inventory)
        given = check.keyed(inventory or {}, self.nodes, "node", "inventory")
        return {
            name: check.number(given.get(name, node.inventory), f"inventory.{name}")
            for name, node in self.nodes.items()
        }

    def _report(self) -> Report:
        rows = [
            (state, name, ", ".join(link.supplier for link in site.links[i]), site.demands[i].mean)
            for i, state in enumerate(self.states)
            for name, site in self._sites.items()
        ]
        header = ("state", "node", "suppliers", "mean demand")
        return Report(header, rows, f"Model with horizon {self.horizon}")

    def _checked_node(self, node: Node, where: str) -> Node:
        return Node(
            check.number(node.holding, f"{where}.holding", 0),
            check.number(node.penalty, f"{where}.penalty", 0),
            check.number(node.inventory, f"{where}.inventory"),
        )

    def _checked_supplier(self, supplier: Supplier, where: str) -> Supplier:
        limit = supplier.max_order
        transport = check.keyed(supplier.transport, self.nodes, "node", f"{where}.transport")
        return Supplier(
            check.number(supplier.cost, f"{where}.cost", 0),
            check.number(supplier.reliability, f"{where}.reliability", 0, 1),
            None if limit is None else check.number(limit, f"{where}.max_order", 0),
            immutabledict(
                {k: check.number(v, f"{where}.transport.{k}", 0) for k, v in transport.items()}
            ),
        )

    def _checked_state(self, state: State, where: str) -> State:
        check.keyed(state.sources, self.nodes, "node", f"{where}.sources")
        check.keyed(state.demand, self.nodes, "node", f"{where}.demand")
        sources, demands = {}, {}
        for node in self.nodes:
            here = f"{where}.sources.{node}"
            if node not in state.sources:
                raise InputError(f"{here}: missing; write [] if it has no supplier in this state")
            if node not in state.demand:
                raise InputError(f"{where}.demand.{node}: missing; write 0 if it has no demand")
            names = check.sequence(state.sources[node], here)
            sources[node] = tuple(check.known(n, self.suppliers, "supplier", here) for n in names)
            if len(set(names)) < len(names):
                raise InputError(f"{here}: names the same supplier twice")
            if len(names) > 2:
                raise InputError(
                    f"{here}: has {len(names)} suppliers; Assumption 3.1 allows at most two"
                )
            demands[node] = _own_copy(state.demand[node], f"{where}.demand.{node}")
        moves = self._checked_moves(state.next, f"{where}.next")
        return State(immutabledict(sources), immutabledict(demands), moves)

    def _checked_moves(self, moves: Any, where: str) -> Any:
        def row(given: Any, where: str) -> Mapping[str, float]:
            check.keyed(given, self.states, "state", where)
            check.probabilities(given.items(), where)
            return immutabledict({name: float(chance) for name, chance in given.items()})

        if moves is None:
            if len(self.states) > 1:
                raise InputError(f"{where}: missing; it is needed when there are several states")
            return None
        if isinstance(moves, Mapping):
            return row(moves, where)
        rows = check.sequence(moves, where)
        if len(rows) != self.horizon:
            raise InputError(f"{where}: lists {len(rows)} periods; the horizon is {self.horizon}")
        return tuple(row(given, f"{where}[period {k}]") for k, given in enumerate(rows, 1))

    def _stack_transitions(self) -> Array:
        position = {name: i for i, name in enumerate(self.states)}
        varying = any(isinstance(state.next, tuple) for state in self.states.values())
        shape = (self.horizon if varying else 1, len(position), len(position))
        if math.prod(shape) > MAX_TRANSITIONS:
            raise InputError(
                f"states: more than {MAX_TRANSITIONS:,} transition probabilities; use fewer states"
            )
        stack = np.zeros(shape)
        for i, (name, state) in enumerate(self.states.items()):
            moves = state.next or {name: 1.0}
            rows = [moves] if isinstance(moves, Mapping) else moves[::-1]
            for t, row in enumerate(rows):
                periods = t if len(rows) > 1 else slice(None)
                for target, chance in row.items():
                    stack[periods, i, position[target]] = chance
        stack /= stack.sum(axis=2, keepdims=True)
        return np.broadcast_to(stack, (self.horizon, *shape[1:]))

    def _site(self, name: str) -> Site:
        def link(key: str) -> Link:
            supplier = self.suppliers[key]
            limit = math.inf if supplier.max_order is None else supplier.max_order
            cost = supplier.cost + supplier.transport.get(name, 0)
            return Link(key, cost, supplier.reliability, limit)

        node = self.nodes[name]
        links = tuple(tuple(map(link, state.sources[name])) for state in self.states.values())
        demands = tuple(
            as_demand(state.demand[name], f"states.{key}.demand.{name}")
            for key, state in self.states.items()
        )
        if node.holding == 0 < node.penalty and any(d.high == math.inf for d in demands):
            for supplier, cost, reliability, limit in sum(links, ()):
                if cost == 0 < reliability and limit == math.inf:
                    raise InputError(
                        f"nodes.{name}.holding: with no holding cost, free supply from {supplier} "
                        "and unbounded demand, every order is beaten by a larger one"
                    )
        return Site(name, node, links, demands, self._transitions, self.discount)


def _own_copy(demand: Any, where: str) -> Any:
    """Copy a table's lists, so that the caller cannot change them under the model."""
    if not isinstance(demand, Table):
        return demand
    lists = {name: given for name, given in vars(demand).items() if given is not None}
    return replace(demand, **{k: check.sequence(v, f"{where}.{k}") for k, v in lists.items()})
