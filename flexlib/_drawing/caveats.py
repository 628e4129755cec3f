"""Where the printed formulas of Figures 4 and 6 break down, and saying so in the picture.

(4.4) and (4.5) are F⁻¹ of a fractile. Normal demand has no bounds, so as the fractile nears 1
the formula runs off to +∞, and beyond that it has no value; likewise at 0, with −∞. Brackets
above the panel mark those ranges, and the range where Assumption 4.2 fails. Each mark starts and
ends at a point of the sweep, so it is exact to one step.
"""

from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation
from numpy.typing import NDArray

from .._base.report import Report
from .sweeps import SUPPLIER_LOOKS, column
from .thresholds import DASHED, Levels

ROW_HEIGHT = 0.17  # inches for each bracket
POINTS_PER_INCH = 72
TEXT_GAP = 5  # points between a note and what it describes
NOTE: dict[str, Any] = {"textcoords": "offset points", "va": "center", "size": 8.5}
BRACKET: dict[str, Any] = {"linewidth": 1.3, "marker": "|", "markersize": 7, "markeredgewidth": 1.3}

Mask = NDArray[np.bool]  # yes or no for each point of the sweep


class Bracket(NamedTuple):
    """A range of the swept parameter, and what is the matter there."""

    start: float
    end: float
    text: str
    colour: str


class Way(NamedTuple):
    """A way for a line to leave the panel."""

    arrowhead: str
    note: str
    note_lift: int  # points; it keeps the note inside the panel


UP = Way("^", "to +∞", -TEXT_GAP)
DOWN = Way("v", "to −∞", TEXT_GAP)


def draw(axes: Axes, levels: Levels, conditions: Report) -> None:
    """Add the arrows and brackets. `conditions` has a row for each point of the sweep."""
    holds = np.array(conditions["assumption_4_2"])
    brackets = _brackets(levels, ~holds, "Assumption 4.2 fails", "0.15")
    one_period = np.array(conditions["one_period"])  # the formulas are for no other horizon
    for position, (supplier, formula) in enumerate(levels.formulas.items()):
        fractile = column(conditions, position)
        colour = SUPPLIER_LOOKS[supplier]["color"]
        faults = {
            "it divides by 0": np.isnan(fractile) & one_period,
            "fractile below 0" if (fractile < 0).any() else "fractile of 0": fractile <= 0,
            "fractile above 1" if (fractile > 1).any() else "fractile of 1": fractile >= 1,
        }
        for fault, where in faults.items():
            brackets += _brackets(levels, where, f"{formula} has no value: {fault}", colour)
        _draw_arrows(axes, levels, supplier, fractile <= 0, DOWN)
        _draw_arrows(axes, levels, supplier, fractile >= 1, UP)
    if brackets:
        _draw_brackets(axes, brackets)


def _brackets(levels: Levels, marked: Mask, text: str, colour: str) -> list[Bracket]:
    """One bracket for each unbroken run of marked points."""
    brackets = []
    for is_marked, run in groupby(range(len(marked)), key=lambda point: marked[point]):
        if is_marked:
            x = levels.x[list(run)]
            brackets.append(Bracket(float(x.min()), float(x.max()), text, colour))
    return brackets


def _draw_brackets(axes: Axes, brackets: list[Bracket]) -> None:
    """One bracket to a row, between the panel and its title. The figure grows to hold them."""
    figure = axes.get_figure(root=True)
    assert figure is not None
    for row, bracket in enumerate(reversed(brackets), start=1):
        lift = ScaledTranslation(0, row * ROW_HEIGHT, figure.dpi_scale_trans)
        panel_top = [1, 1]
        line = Line2D([bracket.start, bracket.end], panel_top, color=bracket.colour, **BRACKET)
        line.set(transform=axes.get_xaxis_transform() + lift, clip_on=False)
        axes.add_artist(line)
        _describe(axes, line, bracket)
    height = (len(brackets) + 1) * ROW_HEIGHT
    axes.set_title(axes.get_title("left"), y=1, pad=height * POINTS_PER_INCH)
    figure.set_figheight(figure.get_figheight() + height)


def _describe(axes: Axes, line: Line2D, bracket: Bracket) -> None:
    """Write a bracket's text where there is most room: before it, after it, or across it."""
    left, right = axes.get_xlim()
    before = bracket.start - left
    after = right - bracket.end
    across = bracket.end - bracket.start
    if across >= max(before, after):
        x, gap, align = bracket.start + across / 2, 0, "center"
    elif before >= after:
        x, gap, align = bracket.start, -TEXT_GAP, "right"
    else:
        x, gap, align = bracket.end, TEXT_GAP, "left"
    note = axes.annotate(bracket.text, (x, 1), (gap, 0), line.get_transform(), ha=align, **NOTE)
    note.set_bbox({"facecolor": "white", "edgecolor": "none", "pad": 1})


def _draw_arrows(axes: Axes, levels: Levels, supplier: int, beyond: Mask, way: Way) -> None:
    """Carry a dashed line on to the panel's edge wherever its next point is `beyond` F⁻¹."""
    colour = SUPPLIER_LOOKS[supplier]["color"]
    edge = levels.top if way is UP else levels.bottom
    for last in np.flatnonzero(levels.differs(supplier)):
        for neighbour in last - 1, last + 1:
            if neighbour not in np.flatnonzero(beyond):
                continue
            x, tip_x = levels.x[last], levels.x[neighbour]
            axes.plot([x, tip_x], [levels.printed[supplier][last], edge], **DASHED, color=colour)
            axes.plot(tip_x, edge, marker=way.arrowhead, markersize=6, color=colour, clip_on=False)
            # The note goes on the side that the line comes from: the other line may be beyond it.
            gap, align = (-TEXT_GAP, "right") if x < tip_x else (TEXT_GAP, "left")
            axes.annotate(way.note, (tip_x, edge), (gap, way.note_lift), ha=align, **NOTE)
