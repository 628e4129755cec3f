"""Figures 1 to 11, drawn from a model or from the sweeps of `flexlib.paper`."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ._base.arrays import Array
from ._base.report import Report
from ._drawing.style import BLUE, ORANGE, STYLE, label, render, styled
from ._files.disk import replacing
from ._model.model import Model

__all__ = [
    "costs",
    "network",
    "orders",
    "publish",
    "savings",
    "splitting",
    "thresholds",
    "use_style",
]

_AXES = {
    "q1": "Reliability of supplier 1, q₁",
    "q3": "Reliability of supplier 3, q₃",
    "p11": "Probability of staying in state 1, p₁₁",
    "sigma": "Standard deviation of demand, σ",
}
_SUPPLIERS: dict[str, dict[str, Any]] = {
    "2": {"color": BLUE, "marker": "o"},
    "3": {"color": ORANGE, "marker": "s"},
}
_STATES = dict(zip("12", _SUPPLIERS.values(), strict=True))


def use_style() -> None:
    """Give your own Matplotlib plots the look of these figures."""
    matplotlib.style.use(STYLE)


def publish(
    figure: Figure,
    name: str = "figure",
    out: str | os.PathLike[str] | None = None,
    data: Report | None = None,
) -> None:
    """Show a figure in a notebook. Given a folder `out`, also write PNG, PDF and `data` as CSV."""
    from IPython.display import Image, display

    files = {"png": render(figure, "png")}
    if out is not None:
        figure.set_layout_engine("none")  # the PDF keeps the layout just worked out for the PNG
        files["pdf"] = render(figure, "pdf")
        if data is not None:
            files["csv"] = data.to_csv().encode()
        for kind, content in files.items():
            with replacing(Path(out) / f"{name}.{kind}") as file:
                file.write(content)
    width = round(100 * figure.get_figwidth())
    display(Image(files["png"], width=width))  # type: ignore[no-untyped-call]


@styled
def network(model: Model, state: str) -> Figure:
    """Figures 1 and 2: the matrix C(i) as a graph."""
    matrix, i = model.network(state), list(model.states).index(state)
    figure = Figure(figsize=(6.5, 0.6 + 0.9 * max(matrix.shape)))
    axes = figure.subplots()
    left, right = _graph(axes, list(model.suppliers), list(model.nodes), matrix)
    for y, supplier in zip(left, model.suppliers.values(), strict=True):
        note = f"cost {supplier.cost:g}\nreliability {supplier.reliability:g}"
        axes.text(-0.2, y, note, ha="right", va="center")
    for y, site in zip(right, model._sites.values(), strict=True):
        axes.text(1.2, y, f"mean demand {site.demands[i].mean:.4g}", va="center")
    axes.set(xlim=(-0.75, 1.85))
    axes.set_title(f"State {label(state)}")
    return figure


@styled
def splitting(model: Model, state: str) -> Figure:
    """Figure 3: C(i) beside C̄(i), in which every supply node serves one demand node."""
    names, split = model.split_network(state)
    copies = [
        name + "′" * (names[:k].count(name) + 1) * (names.count(name) > 1)
        for k, name in enumerate(names)
    ]
    figure = Figure(figsize=(6.5, 0.6 + 0.8 * max(split.shape)))
    before, after = figure.subplots(1, 2)
    _graph(before, list(model.suppliers), list(model.nodes), model.network(state))
    _graph(after, copies, list(model.nodes), split)
    before.set_title("(a) One supplier, several demand nodes")
    after.set_title("(b) Split: one copy for each node")
    return figure


@styled
def thresholds(sweep: Report, *, title: str = "", regions: bool = False) -> Figure:
    """Figures 4 and 6, from `threshold_sweep`. `regions` shades who gets an order."""
    figure, axes, x = _one_panel(sweep, "Stock before ordering, y", title)
    levels = np.array(sweep.rows, dtype=float)[:, 1:]
    shown = np.append(levels[np.isfinite(levels)], 0)
    span = np.ptp(shown) or 1
    floor = shown.min() - 0.05 * span * (shown.min() < 0)
    true = np.nan_to_num(levels[:, :2], nan=floor - span).T  # never used: off the bottom
    for k, (number, look) in enumerate(_SUPPLIERS.items()):
        axes.plot(x, true[k], **look, markevery=_marks(x, k), label=f"Supplier {number}: threshold")
        printed = levels[:, 2 + k]
        differs = np.abs(printed - true[k]) > 1e-6
        if differs.any():
            joined = np.convolve(differs, [1, 1, 1], "same") > 0
            text = f"Supplier {number}: ({4.4 + k / 10:.1f}) as printed"
            dashed = look | {"ls": "--", "lw": 1.3, "mfc": "white", "markevery": _marks(x, k)}
            axes.plot(x, np.where(joined, printed, np.nan), **dashed, label=text)
    if regions:
        lower = true.min(axis=0)
        plain: dict[str, Any] = {"lw": 0, "hatch_linewidth": 0.5, "edgecolor": "0.45"}
        axes.fill_between(x, floor - span, lower, color="0.85", lw=0, label="Order from both")
        for k, (fill, hatch) in enumerate([("#DDEEF8", ".."), ("#FDF1D8", "//")]):
            text = f"Order from {k + 2} only"
            axes.fill_between(x, lower, true[k], fc=fill, hatch=hatch, **plain, label=text)
        axes.fill_between([], [], fc="white", ec="0.6", lw=0.5, label="Order nothing")
        axes.grid(False)
    axes.set_ylim(floor, shown.max() + 0.05 * span)
    figure.legend(loc="outside lower center", ncols=2)
    return figure


@styled
def orders(sweep: Report, *, title: str = "") -> Figure:
    """Figures 5 and 7, from `order_sweep`."""
    figure, axes, x = _one_panel(sweep, "Optimal order, units", title)
    for k, (number, look) in enumerate(_SUPPLIERS.items()):
        size = sweep[f"order_S{number}"]
        axes.plot(x, size, **look, markevery=_marks(x, k), label=f"Supplier {number}")
    axes.set_ylim(bottom=-0.02 * axes.get_ylim()[1])
    figure.legend(loc="outside lower center", ncols=2)
    return figure


@styled
def costs(sweep: Report) -> Figure:
    """Figures 8 and 10, from `flexibility_sweep`."""

    def draw(axes: Axes, x: Array, switching: Array, fixed: Array, _: Array, state: str) -> None:
        look = _STATES[state]
        axes.plot(x, switching, **look, ms=3.5, label=f"Switching, from state {state}")
        hollow = look | {"ls": ":", "lw": 1.4, "ms": 7, "mfc": "none"}
        axes.plot(x, fixed, **hollow, label=f"Fixed network, from state {state}")

    return _panels(sweep, "Least expected total cost", draw)


@styled
def savings(sweep: Report) -> Figure:
    """Figures 9 and 11, from `flexibility_sweep`. Each panel has its own vertical scale."""

    def draw(axes: Axes, x: Array, _: Array, __: Array, saving: Array, state: str) -> None:
        axes.axhline(0, color="0.3", lw=0.7)
        axes.plot(x, saving, **_STATES[state], label=f"From state {state}")

    return _panels(sweep, "Saving from switching, %", draw, share=False)


def _graph(
    axes: Axes, suppliers: Sequence[str], nodes: Sequence[str], matrix: Any
) -> tuple[Array, Array]:
    """Suppliers as circles on the left and nodes as squares on the right. Returns the heights."""
    left, right = ((len(names) - 1) / 2 - np.arange(len(names)) for names in (suppliers, nodes))
    arrow = {"arrowstyle": "-|>", "color": "0.15", "lw": 1.4, "shrinkA": 19, "shrinkB": 23}
    for k, n in np.argwhere(matrix):
        axes.annotate("", (1, right[n]), (0, left[k]), arrowprops=arrow)
    for x, heights, names, shape, fill, edge, heading in (
        (0, left, suppliers, "o", "#DDEEF8", BLUE, "Supply"),
        (1, right, nodes, "s", "#FDF1D8", ORANGE, "Demand"),
    ):
        axes.plot([x] * len(names), heights, shape, ms=33, mfc=fill, mec=edge, mew=1.5)
        for y, name in zip(heights, names, strict=True):
            axes.text(x, y, label(name), ha="center", va="center")
        axes.text(x, -max(matrix.shape) / 2 - 0.1, heading, ha="center", va="center", color="0.3")
    axes.set(xlim=(-0.3, 1.3), ylim=(-max(matrix.shape) / 2 - 0.3, max(matrix.shape) / 2))
    axes.set_axis_off()
    return left, right


def _marks(x: Array, k: int) -> slice:
    """A few markers tell lines apart in grey; those of the two suppliers alternate."""
    every = max(len(x) // 7, 1)
    return slice(every * (2 * k + 1) // 4, -1, every)


def _one_panel(sweep: Report, vertical: str, title: str) -> tuple[Figure, Axes, Array]:
    figure, name = Figure(figsize=(6.5, 4.4)), sweep.header[0]
    axes = figure.subplots()
    axes.set(xlabel=_AXES.get(name, name), ylabel=vertical, title=title, xmargin=0)
    return figure, axes, np.array(sweep[name])


def _panels(sweep: Report, vertical: str, draw: Callable[..., None], share: bool = True) -> Figure:
    """One panel for each order limit in the sweep, with a line or two for each starting state."""
    limits, name = list(dict.fromkeys(sweep["max_order"])), sweep.header[1]
    figure = Figure(figsize=(7.5, 4))
    panels = figure.subplots(
        1, len(limits), sharey=share, squeeze=False, gridspec_kw={"wspace": 0.06}
    )[0]
    for k, (axes, limit) in enumerate(zip(panels, limits, strict=True)):
        for state in _STATES:
            rows = [(x, *rest) for cap, x, i, *rest in sweep.rows if (cap, i) == (limit, state)]
            draw(axes, *np.array(rows).T, state)
        reading = "As stated: no order limit"
        if limit is not None:
            reading = f"Hypothesis: at most {limit:g} unit{'s' * (limit != 1)} an order"
        axes.set(xlabel=_AXES.get(name, name), ylabel=vertical, title=f"({chr(97 + k)}) {reading}")
        axes.tick_params(labelleft=True)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure
