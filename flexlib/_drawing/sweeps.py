"""What Figures 4 to 11 share: their frames, axis labels, legends and the look of their lines."""

import math
import numbers
import re
from collections.abc import Hashable, Mapping
from contextlib import suppress
from itertools import cycle
from string import ascii_lowercase
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._base.arrays import Array
from .._base.report import TRUSTED_DECIMALS, Report
from .._studies.changes import as_key
from .style import BLUE, COLOURS, ORANGE, label

AXIS_LABELS = {
    "q1": "Reliability of supplier 1, q₁",
    "q3": "Reliability of supplier 3, q₃",
    "p11": "Probability of staying in state 1, p₁₁",
    "sigma": "Standard deviation of demand, σ",
}
BLUE_CIRCLES: dict[str, Any] = {"color": BLUE, "marker": "o"}
ORANGE_SQUARES: dict[str, Any] = {"color": ORANGE, "marker": "s"}
SUPPLIER_LOOKS = {2: BLUE_CIRCLES, 3: ORANGE_SQUARES}
STATE_MARKERS = "os^Dv"  # one fewer than the colours, so that 30 states all look different
TITLE_WIDTH = 75  # characters
TITLE_LINE = 0.17  # inches
TICK_WIDTH = 12  # characters
MARKERS_ON_A_LINE = 7
READABLE_SHARE = 0.05  # of a panel's height: lines that lie within less look like one


class Series(NamedTuple):
    """The part of a flexibility sweep for one order limit and one starting state."""

    x: Array
    switching: Array
    fixed: Array
    saving: Array


def column(sweep: Report, position: int) -> Array:
    """One column of a sweep as numbers, with NaN for None."""
    return np.array([row[position] for row in sweep.rows], dtype=float)


def along_the_axis(sweep: Report, position: int) -> tuple[Array, list[str]]:
    """Where each row lies on the horizontal axis, and the names to write there, if any.

    A reader's values need not be numbers. They then stand at 0, 1, 2, ..., under their names.
    """
    with suppress(TypeError, ValueError, OverflowError):
        return column(sweep, position).reshape(len(sweep.rows)), []
    distinct = {as_key(row[position]): row[position] for row in sweep.rows}
    place = {key: n for n, key in enumerate(distinct)}
    x = np.array([place[as_key(row[position])] for row in sweep.rows], dtype=float)
    return x, [label(str(value), TICK_WIDTH) for value in distinct.values()]


def series(sweep: Report, limit: Hashable, state: str) -> Series:
    x, _ = along_the_axis(sweep, 1)
    switching, fixed, saving = (column(sweep, position) for position in (3, 4, 5))
    saving[np.abs(saving) < 10.0**-TRUSTED_DECIMALS] = 0  # or rounding error would fill a panel
    chosen = [(as_key(row[0]), row[2]) == (limit, state) for row in sweep.rows]
    return Series(x[chosen], switching[chosen], fixed[chosen], saving[chosen])


def state_looks(sweep: Report) -> dict[str, dict[str, Any]]:
    """The look of the lines from each starting state of a flexibility sweep."""
    states = dict.fromkeys(row[2] for row in sweep.rows)  # the swept column may be "state" too
    looks = zip(states, cycle(COLOURS), cycle(STATE_MARKERS))
    return {state: {"color": colour, "marker": marker} for state, colour, marker in looks}


def supplier_name(heading: str) -> str:
    """The supplier that a column is about, for a legend: "order_S2" gives "2"."""
    name = heading.split("_", maxsplit=1)[-1]
    return name[1:] if re.fullmatch(r"S\d+", name) else label(name)


def wrapped(*lines: str) -> str:
    """A title of the lines that are not empty. One that is too long breaks after a comma."""
    rows = []
    for line in filter(None, lines):
        first, *phrases = re.split(r", (?![\d.e-]+\))", line)  # but not inside B(3, 0.5)
        rows.append(first)
        for phrase in phrases:
            if len(rows[-1]) + len(phrase) < TITLE_WIDTH:
                rows[-1] += f", {phrase}"
            else:
                rows[-1] += ","
                rows.append(phrase)
    return "\n".join(rows)


def supplier_look(supplier: int, points: int) -> dict[str, Any]:
    """A few markers tell lines apart in grey; those of the two suppliers alternate."""
    spacing = max(points // MARKERS_ON_A_LINE, 1)
    share_of_spacing = {2: 0.25, 3: 0.75}[supplier]
    first = int(share_of_spacing * spacing)
    return SUPPLIER_LOOKS[supplier] | {"markevery": slice(first, -1, spacing)}


def one_panel(figure: Figure, sweep: Report, vertical: str, title: str, converted: bool) -> Axes:
    """The frame for a sweep whose first column is the parameter that varies."""
    axes = figure.subplots()
    axes.set(ylabel=vertical, title=title, xmargin=0)
    _label_the_axis(axes, sweep, 0, converted)
    return axes


def panels_by_limit(
    figure: Figure,
    sweep: Report,
    vertical: str,
    title: str,
    converted: bool,
    as_stated: bool,
    found: Mapping[Hashable, set[float]],
) -> dict[Hashable, Axes]:
    """The frames for a flexibility sweep: one for each order limit, on one vertical scale."""
    if title:
        figure.suptitle(title, size=10)
        figure.set_figheight(figure.get_figheight() + TITLE_LINE * title.count("\n"))
    limits = list(dict.fromkeys(map(as_key, sweep["max_order"])))
    [row] = figure.subplots(1, len(limits), squeeze=False, gridspec_kw={"wspace": 0.06})
    for axes in row[1:]:
        axes.sharey(row[0])
    for letter, limit, axes in zip(cycle(ascii_lowercase), limits, row):
        axes.set_ylabel(vertical)
        _label_the_axis(axes, sweep, 1, converted)
        reading = _reading(limit, found.get(limit), as_stated)
        axes.set_title(f"({letter}) {reading}" if len(limits) > 1 else reading)
    return dict(zip(limits, row, strict=True))


def write_out_flat_savings(axes: Axes, lines: dict[str, Series]) -> None:
    """Give the savings in words, if the shared scale leaves them too close together to read."""
    savings = np.concatenate([line.saving for line in lines.values()])
    bottom, top = axes.get_ylim()
    if np.isnan(savings).any() or np.ptp(savings) >= READABLE_SHARE * (top - bottom):
        return
    words = []
    for state, line in lines.items():
        first, last = (f"{saving:z.2f}%".replace("-", "−") for saving in line.saving[[0, -1]])
        span = f"about {first}" if first == last else f"{first} to {last}"
        words.append(f"From state {label(state)}: {span}")
    height = (savings.mean() - bottom) / (top - bottom)  # of the lines, as a share of the panel
    beside = height + 0.14 if height < 0.5 else height - 0.14
    axes.text(0.5, beside, "\n".join(words), ha="center", va="center", transform=axes.transAxes)


def legend_below(figure: Figure) -> None:
    """One legend for the figure. Every panel has the same lines, so the first speaks for all."""
    samples, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(samples, labels, loc="outside lower center", ncols=2)


def _label_the_axis(axes: Axes, sweep: Report, position: int, converted: bool) -> None:
    """If a builder converts its `q1`, the axis shows that argument, and not the paper's q₁."""
    parameter = sweep.header[position]
    axes.set_xlabel(parameter if converted else AXIS_LABELS.get(parameter, parameter))
    _, names = along_the_axis(sweep, position)
    if names:
        axes.set_xticks(range(len(names)), names)


def _reading(asked: Any, found: set[float] | None, as_stated: bool) -> str:
    """A panel's order limit, and the reading of Section 5.2 that it is, if all else is stated.

    Args:
        asked: The `max_order` that the builder was given.
        found: The limits that its models have. A table made by hand has only `asked` to go by.
        as_stated: Whether the models are the paper's in all else.
    """
    is_number = isinstance(asked, numbers.Real)
    shown = f"{float(asked):g}" if is_number else label(str(asked), 2 * TICK_WIDTH)
    if found is None:
        if not (is_number or asked is None):
            return f"max_order = {shown}"
        found = {math.inf if asked is None else float(asked)}

    if found <= {math.inf}:
        return "As stated:\nno order limit" if as_stated else "No order limit"
    if math.inf in found:  # some orders have a limit, and some have none
        return "The model's own limits" + ("" if asked is None else f",\nwith max_order = {shown}")
    if found == {1} and as_stated:
        return "One of two hypotheses:\nat most 1 unit an order"
    largest = max(found)
    return f"At most {largest:g} {'unit' if largest == 1 else 'units'} an order"
