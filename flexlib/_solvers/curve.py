"""`Curve`: one node's cost and orders over a range of stock."""

from dataclasses import dataclass

from .._base.arrays import Array
from .._base.report import Report, Reported

MAX_SHOWN = 25  # a longer curve shows only its two ends
END_ROWS = 10


@dataclass(frozen=True, repr=False)
class Curve(Reported):
    """What `Solution.curve` returns.

    Attributes:
        inventory: The stocks on hand that were asked about.
        cost: The node's expected cost from each, without the switching cost.
        orders: By supplier, the order at each.
        position: With a lead time, the inventory position at each; otherwise None.
    """

    inventory: Array
    cost: Array
    orders: dict[str, Array]
    position: Array | None = None

    def _report(self) -> Report:
        stocks = {"stock": self.inventory}
        if self.position is not None:
            stocks["position"] = self.position
        rows = list(zip(*stocks.values(), self.cost, *self.orders.values(), strict=True))
        header = *stocks, "expected cost", *(f"order from {name}" for name in self.orders)
        if len(rows) > MAX_SHOWN:
            rows[END_ROWS:-END_ROWS] = [("...",) * len(header)]
        return Report(header, rows)
