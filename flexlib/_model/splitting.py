"""Splitting a checked model into its transition matrices and one problem for each node."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .._base.arrays import Array
from .._base.checks import InputError
from .distributions import as_demand
from .site import Link, Period, Site
from .solvable import check_solvable

if TYPE_CHECKING:
    from .model import Model

MAX_TRANSITIONS = 50_000_000  # probabilities in all the matrices: 8 bytes each


@dataclass(frozen=True)
class Split:
    """A model as the solvers see it."""

    transitions: tuple[Array, ...]  # entry t − 1 is the move made with t periods left
    sites: Mapping[str, Site]


def split_by_node(model: "Model") -> Split:
    transitions = _transitions(model)
    sites = {name: _site(model, name, transitions) for name in model.nodes}
    for site in sites.values():
        check_solvable(site)
    return Split(transitions, sites)


def _transitions(model: "Model") -> tuple[Array, ...]:
    """One matrix for each period. While the rows stay the same, so does the matrix object."""
    rows_by_state = []
    for name, state in model.states.items():
        moves = state.next or {name: 1.0}  # a lone state may leave out that it stays
        in_calendar_order = [moves] * model.horizon if isinstance(moves, Mapping) else moves
        rows_by_state.append(in_calendar_order[::-1])
    rows_by_period = list(zip(*rows_by_state, strict=True))
    changes = [t == 0 or rows != rows_by_period[t - 1] for t, rows in enumerate(rows_by_period)]
    if sum(changes) * len(model.states) ** 2 > MAX_TRANSITIONS:
        raise InputError(
            f"states: more than {MAX_TRANSITIONS:,} transition probabilities; use fewer states"
        )

    position = {name: i for i, name in enumerate(model.states)}
    matrices: list[Array] = []
    for rows, changed in zip(rows_by_period, changes, strict=True):
        matrices.append(_matrix(rows, position) if changed else matrices[-1])
    return tuple(matrices)


def _matrix(rows: tuple[Mapping[str, float], ...], position: Mapping[str, int]) -> Array:
    P = np.zeros((len(rows), len(rows)))
    for i, row in enumerate(rows):
        for target, chance in row.items():
            P[i, position[target]] = chance
    P /= P.sum(axis=1, keepdims=True)  # removes the rounding error of a row such as three thirds
    P.flags.writeable = False
    return P


def _site(model: "Model", name: str, transitions: tuple[Array, ...]) -> Site:
    links = tuple(
        tuple(_link(model, supplier, name) for supplier in state.sources[name])
        for state in model.states.values()
    )
    demands = tuple(
        as_demand(state.demand[name], f"states.{key}.demand.{name}")
        for key, state in model.states.items()
    )
    periods: list[Period] = []
    for P in transitions:
        as_before = periods and periods[-1].P is P
        periods.append(periods[-1] if as_before else Period(P, demands))
    return Site(name, model.nodes[name], links, tuple(periods), model.discount)


def _link(model: "Model", name: str, node: str) -> Link:
    supplier = model.suppliers[name]
    cost = supplier.cost + supplier.transport.get(node, 0)
    limit = math.inf if supplier.max_order is None else supplier.max_order
    return Link(name, cost, supplier.reliability, limit)
