"""What Figures 4 to 11 share: their frames, axis labels, legends and the look of their lines."""

import re
from itertools import cycle
from string import ascii_lowercase
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._base.arrays import Array
from .._base.report import TRUSTED_DECIMALS, Report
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


def series(sweep: Report, limit: float | None, state: str) -> Series:
    rows = []
    for row_limit, value, row_state, *results in sweep.rows:
        if row_limit == limit and row_state == state:
            rows.append((value, *results))
    columns = np.array(rows, dtype=float).T
    columns[np.abs(columns) < 10.0**-TRUSTED_DECIMALS] = 0  # or rounding error would fill a panel
    return Series(*columns)


def state_looks(sweep: Report) -> dict[str, dict[str, Any]]:
    """The look of the lines from each starting state of a flexibility sweep."""
    looks = zip(dict.fromkeys(sweep["state"]), cycle(COLOURS), cycle(STATE_MARKERS))
    return {state: {"color": colour, "marker": marker} for state, colour, marker in looks}


def supplier_name(heading: str) -> str:
    """The supplier that a column is about, for a legend: "order_S2" gives "2"."""
    name = heading.split("_", maxsplit=1)[-1]
    return name[1:] if re.fullmatch(r"S\d+", name) else label(name)


def wrapped(*lines: str) -> str:
    """A title of the lines that are not empty. One that is too long breaks after a comma."""
    rows = []
    for line in filter(None, lines):
        first, *phrases = line.split(", ")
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


def one_panel(figure: Figure, sweep: Report, vertical: str, title: str) -> Axes:
    """The frame for a sweep whose first column is the parameter that varies."""
    axes = figure.subplots()
    axes.set(xlabel=_axis_label(sweep.header[0]), ylabel=vertical, title=title, xmargin=0)
    return axes


def panels_by_limit(
    figure: Figure,
    sweep: Report,
    vertical: str,
    title: str,
    as_stated: bool,
    unmet: frozenset[float | None],
) -> dict[float | None, Axes]:
    """The frames for a flexibility sweep: one for each order limit, on one vertical scale."""
    if title:
        figure.suptitle(title, size=10)
    limits = list(dict.fromkeys(sweep["max_order"]))
    [row] = figure.subplots(1, len(limits), squeeze=False, gridspec_kw={"wspace": 0.06})
    for axes in row[1:]:
        axes.sharey(row[0])
    for letter, limit, axes in zip(cycle(ascii_lowercase), limits, row):
        axes.set(xlabel=_axis_label(sweep.header[1]), ylabel=vertical)
        reading = _own_limits(limit) if limit in unmet else _reading(limit, as_stated)
        axes.set_title(f"({letter}) {reading}" if len(limits) > 1 else reading)
    return dict(zip(limits, row, strict=True))


def write_out_flat_savings(axes: Axes, lines: dict[str, Series]) -> None:
    """Give the savings in words, if the shared scale leaves them too close together to read."""
    savings = np.array([line.saving for line in lines.values()])
    bottom, top = axes.get_ylim()
    if np.ptp(savings) >= READABLE_SHARE * (top - bottom):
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


def _axis_label(parameter: str) -> str:
    return AXIS_LABELS.get(parameter, parameter)


def _reading(limit: float | None, as_stated: bool) -> str:
    """An order limit, and the reading of Section 5.2 that it stands for, if all else is stated."""
    if limit is None:
        return "As stated:\nno order limit" if as_stated else "No order limit"
    if limit == 1 and as_stated:
        return "One of two hypotheses:\nat most 1 unit an order"
    units = "unit" if limit == 1 else "units"
    return f"At most {limit:g} {units} an order"


def _own_limits(limit: float | None) -> str:
    """For a builder that keeps limits of its own, or applies `max_order` to some suppliers only."""
    asked = "" if limit is None else f",\nwith max_order = {limit:g}"
    return f"The model's own limits{asked}"
