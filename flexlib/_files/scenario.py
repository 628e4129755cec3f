"""Scenario files: from the tables of a TOML file to a checked model."""

import dataclasses
import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from .._base import checks as check
from .._base.checks import InputError
from .._model.model import Model
from .._model.parts import Node, State, Supplier
from .._model.validation import MAX_HORIZON, TERMS
from .account import Account
from .demand_spec import read_demands
from .history import HistoryReader
from .keys import check_fields
from .toml_text import read_toml

# TOML gives a key to the [table] above it, so a key is easily put in the wrong place.
PLACES: dict[type, str] = {
    Model: "at the top of the file, above every [table]",
    Supplier: "with a supplier, under [suppliers.NAME]",
    Node: "with a node, under [nodes.NAME]",
    State: "with a state, under [states.NAME]",
}
HOMES = {
    field.name: kind
    for kind in PLACES
    for field in dataclasses.fields(kind)
    if field.init and field.name not in ("suppliers", "nodes", "states")
}

Part = TypeVar("Part", Supplier, Node, State)


@dataclass(frozen=True)
class Scenario:
    """A model, and where it came from."""

    model: Model
    files: list[Path]  # the scenario file and its sales histories
    histories: Account  # what was read from each history; no lines if there is none


def load(path: str | os.PathLike[str], *, encoding: str | None = None) -> Model:
    """Read a scenario file, and the sales histories that it names.

    Args:
        path: The TOML file.
        encoding: Its encoding. That is needed only for names in a non-Western code page.
    """
    return read_scenario(Path(path), encoding).model


def read_scenario(path: Path, encoding: str | None) -> Scenario:
    """Read a scenario file and the histories that it names. Errors start with its path."""
    histories = HistoryReader(path.parent)
    try:
        model = _model(read_toml(path, encoding), histories)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return Scenario(model, [path, *histories.files], histories.account())


def _model(top: dict[str, Any], histories: HistoryReader) -> Model:
    _refuse_misplaced_keys(top, Model, "")
    check_fields(top, Model, "")
    horizon = check.whole(top["horizon"], "horizon", 1, MAX_HORIZON)  # before any slow reading
    suppliers = _parts(top["suppliers"], Supplier, "suppliers")
    nodes = _parts(top["nodes"], Node, "nodes")
    states = _parts(top["states"], State, "states")
    for name, state in states.items():
        demands = _demands(state.demand, nodes, horizon, f"states.{name}.demand", histories)
        states[name] = dataclasses.replace(state, demand=demands)
    parts = {"suppliers": suppliers, "nodes": nodes, "states": states}
    return Model(**(top | parts))


def _parts(tables: Any, kind: type[Part], group: str) -> dict[str, Part]:
    """The suppliers, the nodes or the states, by name. `Model` checks their values."""
    parts = {}
    for name, table in check.mapping(tables, group).items():
        where = f"{group}.{name}"
        _refuse_misplaced_keys(check.mapping(table, where), kind, where)
        check_fields(table, kind, where)
        parts[name] = kind(**table)
    return parts


def _refuse_misplaced_keys(keys: Iterable[str], kind: type, where: str) -> None:
    """Say where a key of another kind of table belongs. `where` is empty at the top level."""
    for key in keys:
        home = HOMES.get(key, kind)
        if home is kind:
            continue
        full_name = f"{where}.{key}" if where else key
        if kind is State and key in TERMS:
            raise InputError(f"{full_name}: name its supplier, as in suppliers.NAME.{key} = ...")
        raise InputError(f"{full_name}: belongs {PLACES[home]}")


def _demands(
    specs: Any, nodes: dict[str, Node], horizon: int, where: str, histories: HistoryReader
) -> dict[str, Any]:
    """One state's demand, by node."""
    demands = {}
    for node, spec in check.keyed(specs, nodes, "node", where).items():
        demands[node] = read_demands(spec, horizon, f"{where}.{node}", histories)
    return demands
