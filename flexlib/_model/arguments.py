"""Checking the arguments that many questions share: which model, when, and from what stock."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from .._base import checks as check
from .._base.checks import InputError
from .parts import Node

if TYPE_CHECKING:
    from .model import Model

Inventory = float | Mapping[str, float] | None


def checked_periods(model: "Model", periods_left: int | None) -> int:
    """The periods left, which are the whole horizon unless given."""
    if periods_left is None:
        return model.horizon
    return check.whole(periods_left, "periods_left", 1, model.horizon)


def checked_stocks(model: "Model", inventory: Inventory) -> dict[str, float]:
    """Every node's stock, from one number for all, or from the numbers of some."""
    if inventory is not None and not isinstance(inventory, Mapping):
        inventory = dict.fromkeys(model.nodes, inventory)
    given = check.keyed(inventory or {}, model.nodes, "node", "inventory")
    return {
        name: checked_stock(given.get(name, node.inventory), node, f"inventory.{name}")
        for name, node in model.nodes.items()
    }


def checked_stock(given: Any, node: Node, where: str) -> float:
    """A stock that this node can have."""
    stock = check.number(given, where)
    if node.lost_sales and stock < 0:
        raise InputError(f"{where}: with lost_sales there is no backlog, so it cannot be {stock:g}")
    return stock
