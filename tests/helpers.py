"""Builders that several test files use."""

import socket
import time
from pathlib import Path

import flexlib

ROOT = Path(__file__).parent.parent


def to_demand(tables):
    if isinstance(tables, list):
        return [to_demand(table) for table in tables]
    return flexlib.Table(list(tables), list(tables.values()))


def to_model(problem):
    """The flexlib model of a problem written for the exhaustive search."""
    states = {}
    for name, state in problem["states"].items():
        demand = {node: to_demand(tables) for node, tables in state["demand"].items()}
        terms = state.get("suppliers", {})
        states[name] = flexlib.State(state["sources"], demand, state.get("next"), terms)
    return flexlib.Model(
        problem["horizon"],
        {name: flexlib.Supplier(**fields) for name, fields in problem["suppliers"].items()},
        {name: flexlib.Node(**fields) for name, fields in problem["nodes"].items()},
        states,
        problem.get("discount", 1),
        problem.get("switching_cost", 0),
    )


def one_node(demand, *suppliers, horizon=1, holding=5, penalty=15, inventory=0):
    """Node D in the one state "only", served by A and B, each given as (cost, reliability...)."""
    named = {name: flexlib.Supplier(*fields) for name, fields in zip("AB", suppliers, strict=False)}
    state = flexlib.State({"D": list(named)}, {"D": demand})
    node = flexlib.Node(holding, penalty, inventory)
    return flexlib.Model(horizon, named, {"D": node}, {"only": state})


def is_listening(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


def wait_until(condition):
    """Wait for another process to do something. The limit only keeps a failure from hanging."""
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)
