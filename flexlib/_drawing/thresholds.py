"""The parts of Figures 4 and 6: true thresholds, printed ones, and who gets an order."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from .._base.arrays import Array
from .._base.report import NEVER_USED, Report
from .style import PALE_BLUE, PALE_ORANGE
from .sweeps import along_the_axis, column, supplier_look, supplier_name

FORMULAS = "(4.4)", "(4.5)"  # those of suppliers 2 and 3 in Section 4.3
SAME_LEVEL = 1e-6  # thresholds nearer than this differ only by rounding
MARGIN = 0.05  # above and below the lines, as a share of their span
DASHED: dict[str, Any] = {"linestyle": "--", "linewidth": 1.3, "markerfacecolor": "white"}
HATCHING: dict[str, Any] = {"linewidth": 0, "hatch_linewidth": 0.5, "edgecolor": "0.45"}
ONLY_SUPPLIER = {
    2: HATCHING | {"facecolor": PALE_BLUE, "hatch": ".."},
    3: HATCHING | {"facecolor": PALE_ORANGE, "hatch": "//"},
}


class Levels(NamedTuple):
    """A threshold sweep, ready to draw. Its first supplier is called 2 here, and its second 3."""

    x: Array
    names: dict[int, str]  # for the legend
    formulas: dict[int, str]
    true: dict[int, Array]  # `out_of_sight` where the supplier is never used
    printed: dict[int, Array]  # NaN where the formula has no value
    bottom: float
    top: float
    out_of_sight: float  # a level far below the bottom of the panel

    def differs(self, supplier: int) -> NDArray[np.bool]:
        """Where the printed formula has a value, and that is not the true threshold."""
        return np.abs(self.printed[supplier] - self.true[supplier]) > SAME_LEVEL


def read(sweep: Report, formulas: tuple[str, str]) -> Levels:
    """Take the levels from a sweep, and choose a range of stock that shows them all, and 0."""
    true = {2: column(sweep, 1), 3: column(sweep, 2)}
    printed = {2: column(sweep, 3), 3: column(sweep, 4)}
    levels = np.concatenate([*true.values(), *printed.values(), [0]])
    shown = levels[np.isfinite(levels)]
    lowest, highest = shown.min(), shown.max()
    span = highest - lowest or 1
    bottom = lowest - MARGIN * span if lowest < 0 else 0
    top = highest + MARGIN * span
    out_of_sight = bottom - span
    true = {supplier: np.nan_to_num(y, nan=out_of_sight) for supplier, y in true.items()}
    names = {2: supplier_name(sweep.header[1]), 3: supplier_name(sweep.header[2])}
    numbers = dict(zip(names, formulas, strict=True))
    x, _ = along_the_axis(sweep, 0)
    return Levels(x, names, numbers, true, printed, bottom, top, out_of_sight)


def draw_lines(axes: Axes, levels: Levels) -> None:
    """Each true threshold as a solid line, and the printed one dashed where it is different."""
    for supplier, formula in levels.formulas.items():
        true, printed = levels.true[supplier], levels.printed[supplier]
        look = supplier_look(supplier, len(levels.x))
        name = levels.names[supplier]
        what = NEVER_USED if (true == levels.out_of_sight).all() else "threshold"
        axes.plot(levels.x, true, **look, label=f"Supplier {name}: {what}")

        differs = levels.differs(supplier)
        if differs.any():
            # One point more on each side lets the dashed line meet the solid one.
            differs_nearby = np.convolve(differs, [1, 1, 1])[1:-1] > 0
            dashed = np.where(differs_nearby, printed, np.nan)
            text = f"Supplier {name}: {formula} as printed"
            axes.plot(levels.x, dashed, **(look | DASHED), label=text)


def shade_regions(axes: Axes, levels: Levels) -> None:
    """Below both thresholds both suppliers get an order; between them, only one does."""
    x = levels.x
    lower = np.minimum(levels.true[2], levels.true[3])
    axes.fill_between(x, levels.out_of_sight, lower, color="0.85", lw=0, label="Order from both")
    for supplier, look in ONLY_SUPPLIER.items():
        text = f"Order from {levels.names[supplier]} only"
        axes.fill_between(x, lower, levels.true[supplier], **look, label=text)
    # The rest stays white, so this empty area is only for the legend.
    axes.fill_between([], [], facecolor="white", edgecolor="0.6", lw=0.5, label="Order nothing")
    axes.grid(False)
