"""Figures 1 to 11, drawn from a model or from the sweeps of `flexlib.paper`."""

import os
from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import cycle
from pathlib import Path

import matplotlib.figure
import matplotlib.style
from matplotlib.axes import Axes

from ._base.report import NEVER_USED, Report
from ._drawing import caveats, graph, sweeps
from ._drawing import thresholds as threshold_parts
from ._drawing.figure import Figure
from ._drawing.style import SCREEN_DPI, STYLE, TEXT_WIDTH, label, render, styled
from ._files.disk import replacing
from ._model.model import Model, sites
from .paper import OrderSweep, Sweep, ThresholdSweep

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

# Sizes in inches.
_ONE_PANEL = TEXT_WIDTH, 4.4
_SIDE_BY_SIDE = 7.5, 4
_CAPTIONS_HEIGHT = 0.6  # a network's title and headings
_NETWORK_ROW_HEIGHT = 0.9
_SPLITTING_ROW_HEIGHT = 0.8

# Large hollow markers stay in sight where a line with small ones lies on top of them.
_HOLLOW_DOTTED = {"linestyle": ":", "linewidth": 1.4, "markersize": 7, "markerfacecolor": "none"}


def use_style() -> None:
    """Give your own Matplotlib plots the look of these figures."""
    matplotlib.style.use(STYLE)


def publish(
    figure: matplotlib.figure.Figure,
    name: str = "figure",
    out: str | os.PathLike[str] | None = None,
    data: Report | None = None,
) -> None:
    """Show a figure in a notebook, and save it if a folder is given.

    Args:
        figure: The Matplotlib figure.
        name: The name of the files, without an ending.
        out: The folder in which to write a PNG and a PDF. By default nothing is written.
        data: The figure's numbers, to write there as a CSV.
    """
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
    width = round(SCREEN_DPI * figure.get_figwidth())
    display(Image(files["png"], width=width))  # type: ignore[no-untyped-call]


@styled
def network(model: Model, state: str) -> Figure:
    """Figures 1 and 2: the matrix C(i) as a graph.

    Args:
        model: The model whose network to draw.
        state: The name of the state i.
    """
    matrix = model.network(state)
    i = list(model.states).index(state)
    height = _CAPTIONS_HEIGHT + _NETWORK_ROW_HEIGHT * max(matrix.shape)
    figure = Figure(figsize=(TEXT_WIDTH, height))
    axes = figure.subplots()
    graph.draw(axes, list(model.suppliers), list(model.nodes), matrix)

    gap = 0.2  # from the middle of a shape to the note beside it
    left = graph.heights(len(model.suppliers))
    for y, (name, usual) in zip(left, model.suppliers.items(), strict=True):
        supplier = replace(usual, **model.states[state].suppliers.get(name, {}))
        note = f"cost {supplier.cost:g}\nreliability {supplier.reliability:g}"
        axes.text(graph.SUPPLY_X - gap, y, note, ha="right", va="center")
    right = graph.heights(len(model.nodes))
    for y, site in zip(right, sites(model).values(), strict=True):
        note = f"mean demand {site.mean_demand(i):.4g}"
        axes.text(graph.DEMAND_X + gap, y, note, va="center")
    axes.set_xlim(-0.75, 1.85)  # room for the notes
    axes.set_title(f"State {label(state)}")
    return figure


@styled
def splitting(model: Model, state: str) -> Figure:
    """Figure 3: C(i) beside C̄(i), in which every supply node serves one demand node.

    Args:
        model: The model whose network to draw.
        state: The name of the state i.
    """
    originals, split = model.split_network(state)
    height = _CAPTIONS_HEIGHT + _SPLITTING_ROW_HEIGHT * max(split.shape)
    figure = Figure(figsize=(TEXT_WIDTH, height))
    before, after = figure.subplots(1, 2)
    graph.draw(before, list(model.suppliers), list(model.nodes), model.network(state))
    graph.draw(after, _with_primes(originals), list(model.nodes), split)
    if len(originals) > len(model.suppliers):
        before.set_title("(a) One supplier, several demand nodes")
        after.set_title("(b) Split: one copy for each node")
    else:
        before.set_title("(a) No supplier is shared")
        after.set_title("(b) Nothing to split")
    return figure


@styled
def thresholds(sweep: Report, *, title: str = "", regions: bool = False) -> Figure:
    """Figures 4 and 6: the stock at which each supplier stops, true and as printed.

    Brackets above the panel mark where Assumption 4.2 fails, and where a printed formula has no
    value. An arrow shows one running off to infinity, as it does for demand without bounds.

    Args:
        sweep: A table from `flexlib.paper.threshold_sweep`.
        title: A line to show above the panel. By default it names the sweep's values.
        regions: Whether to shade who gets an order.
    """
    figure = Figure(figsize=_ONE_PANEL)
    axes = _panel(figure, sweep, "Stock before ordering, y", title)
    formulas = sweep.formulas if isinstance(sweep, ThresholdSweep) else threshold_parts.FORMULAS
    levels = threshold_parts.read(sweep, formulas)
    threshold_parts.draw_lines(axes, levels)
    if regions:
        threshold_parts.shade_regions(axes, levels)
    axes.set_ylim(levels.bottom, levels.top)
    if isinstance(sweep, ThresholdSweep):
        caveats.draw(axes, levels, sweep.conditions)
    sweeps.legend_below(figure)
    return figure


@styled
def orders(sweep: Report, *, title: str = "") -> Figure:
    """Figures 5 and 7: the optimal order from each supplier.

    Args:
        sweep: A table from `flexlib.paper.order_sweep`.
        title: A line to show above the panel. By default it names the sweep's values.
    """
    figure = Figure(figsize=_ONE_PANEL)
    axes = _panel(figure, sweep, "Optimal order, units", title)
    x, _ = sweeps.along_the_axis(sweep, 0)
    never_used = sweep.never_used if isinstance(sweep, OrderSweep) else ()
    headings = [heading for heading in sweep.header[1:] if heading.startswith("order_")]
    for supplier, heading in zip(cycle(sweeps.SUPPLIER_LOOKS), headings):
        look = sweeps.supplier_look(supplier, len(x))
        text = f"Supplier {sweeps.supplier_name(heading)}"
        if heading in never_used:
            text += f": {NEVER_USED}"
        axes.plot(x, sweep[heading], **look, label=text)
    _, top = axes.get_ylim()
    axes.set_ylim(bottom=-0.02 * top)  # so that the axis does not hide an order of 0
    sweeps.legend_below(figure)
    return figure


@styled
def costs(sweep: Report, *, title: str = "") -> Figure:
    """Figures 8 and 10: the cost with and without switching. The panels share a vertical scale.

    Args:
        sweep: A table from `flexlib.paper.flexibility_sweep`. Each order limit gets a panel.
        title: A line to show above the panels. By default it names what differs from the paper.
    """
    figure = Figure(figsize=_SIDE_BY_SIDE)
    panels = _panels(figure, sweep, "Least expected total cost", title)
    for limit, axes in panels.items():
        for state, look in sweeps.state_looks(sweep).items():
            series = sweeps.series(sweep, limit, state)
            text = f"Switching, from state {label(state)}"
            axes.plot(series.x, series.switching, **look, markersize=3.5, label=text)
            text = f"Fixed network, from state {label(state)}"
            axes.plot(series.x, series.fixed, **(look | _HOLLOW_DOTTED), label=text)
    sweeps.legend_below(figure)
    return figure


@styled
def savings(sweep: Report, *, title: str = "") -> Figure:
    """Figures 9 and 11: the saving from switching. The panels share a vertical scale.

    Args:
        sweep: A table from `flexlib.paper.flexibility_sweep`. Each order limit gets a panel.
        title: A line to show above the panels. By default it names what differs from the paper.
    """
    figure = Figure(figsize=_SIDE_BY_SIDE)
    panels = _panels(figure, sweep, "Saving from switching, %", title)
    looks = sweeps.state_looks(sweep)
    for limit, axes in panels.items():
        for state, look in looks.items():
            series = sweeps.series(sweep, limit, state)
            axes.axhline(0, color="0.3", linewidth=0.7)
            axes.plot(series.x, series.saving, **look, label=f"From state {label(state)}")
    for limit, axes in panels.items():  # only now is the scale known
        lines = {state: sweeps.series(sweep, limit, state) for state in looks}
        sweeps.write_out_flat_savings(axes, lines)
    sweeps.legend_below(figure)
    return figure


def _labels(sweep: Report) -> Sweep:
    """What a sweep was computed from. Only `flexlib.paper`'s own tables know that."""
    return sweep if isinstance(sweep, Sweep) else Sweep(header=(), rows=())


def _panel(figure: Figure, sweep: Report, vertical: str, title: str) -> Axes:
    known = _labels(sweep)
    title = title or sweeps.wrapped(known.held, known.title)
    return sweeps.one_panel(figure, sweep, vertical, title, known.converted)


def _panels(figure: Figure, sweep: Report, vertical: str, title: str) -> dict[Hashable, Axes]:
    known = _labels(sweep)
    title = title or sweeps.wrapped(known.title)
    return sweeps.panels_by_limit(
        figure, sweep, vertical, title, known.converted, known.as_stated, known.limits
    )


def _with_primes(names: Sequence[str]) -> list[str]:
    """Tell the copies of a supplier apart: S2 and S2 become S2′ and S2′′."""
    marked = []
    for position, name in enumerate(names):
        if names.count(name) == 1:
            marked.append(name)
        else:
            copy_number = names[:position].count(name) + 1
            marked.append(name + "′" * copy_number)
    return marked
