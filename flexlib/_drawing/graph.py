"""A supply network as a picture: circles for suppliers, squares for nodes, arrows for links."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .._base.arrays import Array
from .style import BLUE, ORANGE, PALE_BLUE, PALE_ORANGE, label

SUPPLY_X, DEMAND_X = 0, 1  # where the two columns stand
MARGIN = 0.3  # beside the columns, and below them for their headings
SHAPE_SIZE = 33  # in points
CIRCLE = {"marker": "o", "markerfacecolor": PALE_BLUE, "markeredgecolor": BLUE}
SQUARE = {"marker": "s", "markerfacecolor": PALE_ORANGE, "markeredgecolor": ORANGE}
ARROW = {
    "arrowstyle": "-|>",
    "color": "0.15",
    "linewidth": 1.4,
    "shrinkA": 19,  # points left free at the tail, to clear the circle
    "shrinkB": 23,  # and at the head, to clear the square
}


def heights(count: int) -> Array:
    """Where the members of a column stand: one apart, from the top down, and centred on 0."""
    top = (count - 1) / 2
    return top - np.arange(count, dtype=float)


def draw(axes: Axes, suppliers: Sequence[str], nodes: Sequence[str], links: ArrayLike) -> None:
    """Draw the matrix `links`, which has a row for each supplier and a column for each node."""
    tails, heads = heights(len(suppliers)), heights(len(nodes))
    for supplier, node in np.argwhere(links):
        tail = SUPPLY_X, tails[supplier]
        head = DEMAND_X, heads[node]
        axes.annotate("", xy=head, xytext=tail, arrowprops=ARROW)

    top = max(len(suppliers), len(nodes)) / 2
    heading_height = -top - 0.1
    _column(axes, SUPPLY_X, suppliers, CIRCLE)
    axes.text(SUPPLY_X, heading_height, "Supply", ha="center", va="center", color="0.3")
    _column(axes, DEMAND_X, nodes, SQUARE)
    axes.text(DEMAND_X, heading_height, "Demand", ha="center", va="center", color="0.3")

    axes.set_xlim(SUPPLY_X - MARGIN, DEMAND_X + MARGIN)
    axes.set_ylim(-top - MARGIN, top)
    axes.set_axis_off()


def _column(axes: Axes, x: float, names: Sequence[str], shape: dict[str, str]) -> None:
    places = heights(len(names))
    [shapes] = axes.plot([x] * len(names), places, linestyle="none")
    shapes.set(**shape, markersize=SHAPE_SIZE, markeredgewidth=1.5)
    for y, name in zip(places, names, strict=True):
        axes.text(x, y, label(name), ha="center", va="center")
