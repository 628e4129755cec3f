"""Refusing a model that makes no sense, with a message that names the field at fault.

Each function returns a checked copy, with tuples for lists and immutable mappings for dicts, so
that the caller cannot change a model after it has been checked.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from immutabledict import immutabledict

from .._base import checks as check
from .._base.checks import InputError
from .demand import Table
from .parts import Node, State, Supplier

if TYPE_CHECKING:
    from .model import Model

MAX_HORIZON = 10_000
MAX_SOURCES = 2  # Assumption 3.1


def checked_fields(model: "Model") -> dict[str, Any]:
    """A checked copy of each of the model's fields, by name."""
    horizon = check.whole(model.horizon, "horizon", 1, MAX_HORIZON)
    discount = check.number(model.discount, "discount", 0, 1)
    switching_cost = check.number(model.switching_cost, "switching_cost", 0)

    nodes = {}
    for name, node in _parts(model.nodes, Node, "nodes").items():
        nodes[name] = _node(node, f"nodes.{name}")
    if not nodes:
        raise InputError("nodes: there must be at least one")

    suppliers = {}
    for name, supplier in _parts(model.suppliers, Supplier, "suppliers").items():
        suppliers[name] = _supplier(supplier, model, f"suppliers.{name}")

    states = {}
    for name, state in _parts(model.states, State, "states").items():
        states[name] = _state(state, model, f"states.{name}")
    if not states:
        raise InputError("states: there must be at least one")

    return {
        "horizon": horizon,
        "suppliers": immutabledict(suppliers),
        "nodes": immutabledict(nodes),
        "states": immutabledict(states),
        "discount": discount,
        "switching_cost": switching_cost,
    }


def _parts(given: Any, kind: type, where: str) -> Mapping[str, Any]:
    parts = check.mapping(given, where)
    for name, part in parts.items():
        check.instance(part, kind, f"{where}.{name}")
    return parts


def _node(node: Node, where: str) -> Node:
    return Node(
        holding=check.number(node.holding, f"{where}.holding", 0),
        penalty=check.number(node.penalty, f"{where}.penalty", 0),
        inventory=check.number(node.inventory, f"{where}.inventory"),
    )


def _supplier(supplier: Supplier, model: "Model", where: str) -> Supplier:
    given = check.keyed(supplier.transport, model.nodes, "node", f"{where}.transport")
    transport = {node: check.number(a, f"{where}.transport.{node}", 0) for node, a in given.items()}
    limit = supplier.max_order
    return Supplier(
        cost=check.number(supplier.cost, f"{where}.cost", 0),
        reliability=check.number(supplier.reliability, f"{where}.reliability", 0, 1),
        max_order=None if limit is None else check.number(limit, f"{where}.max_order", 0),
        transport=immutabledict(transport),
    )


def _state(state: State, model: "Model", where: str) -> State:
    check.keyed(state.sources, model.nodes, "node", f"{where}.sources")
    check.keyed(state.demand, model.nodes, "node", f"{where}.demand")
    sources, demand = {}, {}
    for node in model.nodes:
        if node not in state.sources:
            raise InputError(
                f"{where}.sources.{node}: missing; write [] if it has no supplier in this state"
            )
        if node not in state.demand:
            raise InputError(f"{where}.demand.{node}: missing; write 0 if it has no demand")
        sources[node] = _sources(state.sources[node], model, f"{where}.sources.{node}")
        demand[node] = _demand(state.demand[node], f"{where}.demand.{node}")
    moves = _moves(state.next, model, f"{where}.next")
    return State(immutabledict(sources), immutabledict(demand), moves)


def _sources(given: Sequence[str], model: "Model", where: str) -> tuple[str, ...]:
    names = check.sequence(given, where)
    for name in names:
        check.known(name, model.suppliers, "supplier", where)
    if len(set(names)) < len(names):
        raise InputError(f"{where}: names the same supplier twice")
    if len(names) > MAX_SOURCES:
        raise InputError(f"{where}: has {len(names)} suppliers; Assumption 3.1 allows at most two")
    return names


def _demand(demand: Any, where: str) -> Any:
    """Copy a table's lists. The demand itself is checked by `as_demand`."""
    if not isinstance(demand, Table):
        return demand
    copy = replace(demand, values=check.sequence(demand.values, f"{where}.values"))
    if demand.probabilities is None:
        return copy
    chances = check.sequence(demand.probabilities, f"{where}.probabilities")
    return replace(copy, probabilities=chances)


def _moves(moves: Any, model: "Model", where: str) -> Any:
    """A state's `next`: nothing, one row of P, or a row for each period."""
    if moves is None:
        if len(model.states) > 1:
            raise InputError(f"{where}: missing; it is needed when there are several states")
        return None
    if isinstance(moves, Mapping):
        return _row(moves, model, where)
    rows = check.sequence(moves, where)
    if len(rows) != model.horizon:
        raise InputError(f"{where}: lists {len(rows)} periods; the horizon is {model.horizon}")
    return tuple(_row(row, model, f"{where}[period {k}]") for k, row in enumerate(rows, 1))


def _row(row: Any, model: "Model", where: str) -> Mapping[str, float]:
    check.keyed(row, model.states, "state", where)
    check.probabilities(row.items(), where)
    return immutabledict({name: float(chance) for name, chance in row.items()})
