"""Sliders for the node of Section 4.3, in Jupyter. It needs ipywidgets."""

import warnings
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ._base import checks as check
from ._base.arrays import Array
from ._base.checks import InputWarning
from ._drawing.style import BLUE, ORANGE, SCREEN_DPI, render, styled
from ._model.model import Model, sites
from ._solvers.curve import Curve
from ._solvers.solution import Solution
from ._solvers.solve import solve
from .paper import one_period_model

__all__ = ["show"]


class _Slider(NamedTuple):
    text: str
    low: float
    high: float
    step: float


_SLIDERS = {
    "c2": _Slider("S2 cost", low=0, high=10, step=0.1),
    "q2": _Slider("S2 reliability", low=0, high=1, step=0.01),
    "c3": _Slider("S3 cost", low=0, high=10, step=0.1),
    "q3": _Slider("S3 reliability", low=0, high=1, step=0.01),
    "sigma": _Slider("demand σ", low=1, high=8, step=0.1),
    "inventory": _Slider("stock", low=-10, high=30, step=0.5),
    "horizon": _Slider("horizon", low=1, high=12, step=1),
}
_STOCK = np.linspace(-10, 30, 161)  # the range of the stock slider, in quarters of a unit
_LATTICE_STEP = 0.05  # finer than a pixel
# Sliders die with their kernel, so the still picture is an output of its own, after them. In
# JupyterLab, live sliders hide it, and its caption hides the complaint about dead ones.
_WHILE_LIVE = """<style>
.jp-OutputArea-child:has(.flexlib-explorer) + .jp-OutputArea-child,
.jp-OutputArea-child:has(.flexlib-explorer) + * + .jp-OutputArea-child { display: none }
</style>"""
_STILL = "A still picture. For the sliders, run this cell in Jupyter."
_STILL_HTML = f"""<style>
.jp-OutputArea-child:has(+ * .flexlib-still):not(:has(.flexlib-explorer)) {{ display: none }}
</style><p class="flexlib-still">{_STILL}</p>"""
_LOOK: dict[str, dict[str, Any]] = {"S2": {"color": BLUE}, "S3": {"color": ORANGE, "ls": "--"}}


class _Answer(NamedTuple):
    terms: str  # where the other sliders stand, in words
    stock: float
    cost: float
    orders: dict[str, float]
    both: Curve
    saving: dict[str, Array]  # by supplier: the per cent saved against doing without it


def show(
    *,
    c2: float = 3,
    q2: float = 0.95,
    c3: float = 2.5,
    q3: float = 0.9,
    sigma: float = 4,
    inventory: float = 0,
    horizon: int = 1,
) -> None:
    """Display the explorer at these positions. Where widgets do not run, its picture shows.

    Args:
        c2: The unit cost of supplier 2, from 0 to 10.
        q2: Its reliability, from 0 to 1.
        c3: The unit cost of supplier 3, from 0 to 10.
        q3: Its reliability, from 0 to 1.
        sigma: The standard deviation of demand, from 1 to 8.
        inventory: The stock before ordering, from −10 to 30.
        horizon: The number of periods, from 1 to 12.
    """
    start = {
        "c2": c2,
        "q2": q2,
        "c3": c3,
        "q3": q3,
        "sigma": sigma,
        "inventory": inventory,
        "horizon": horizon,
    }
    import ipywidgets
    from IPython.display import display

    sliders = {name: _slider_widget(name, value) for name, value in start.items()}
    picture = ipywidgets.Image(format="png", layout={"max_width": "800px", "width": "100%"})

    def redraw(_: object = None) -> None:
        position = {name: slider.value for name, slider in sliders.items()}
        picture.value = _draw(_answer(**position))

    for slider in sliders.values():
        slider.observe(redraw, "value")
    redraw()
    controls = ipywidgets.HBox(list(sliders.values()), layout={"flex_flow": "row wrap"})
    live = ipywidgets.VBox([controls, picture, ipywidgets.HTML(_WHILE_LIVE)])
    live.add_class("flexlib-explorer")
    for output in [
        live._repr_mimebundle_() | {"text/plain": ""},
        {"text/html": _STILL_HTML, "text/plain": _STILL},
        {"image/png": bytes(picture.value), "text/plain": "<flexlib explorer>"},
    ]:
        display(output, raw=True)  # type: ignore[no-untyped-call]


def _slider_widget(name: str, start: float) -> Any:
    import ipywidgets

    slider = _SLIDERS[name]
    kind = ipywidgets.IntSlider if name == "horizon" else ipywidgets.FloatSlider
    return kind(
        check.number(start, name, slider.low, slider.high),
        min=slider.low,
        max=slider.high,
        step=slider.step,
        description=slider.text,
        style={"description_width": "7em"},
        layout={"width": "370px"},
    )


def _solved(position: dict[str, Any]) -> Solution:
    """A picture needs a quick answer more than an accuracy of 1e-4, so no step is too coarse."""
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        return solve(one_period_model(**position), step=_LATTICE_STEP)


def _answer(**position: Any) -> _Answer:
    """Solve the node with both suppliers, and then without each."""
    solution = _solved(position)
    both = solution.curve(_STOCK)
    saving: dict[str, Array] = {}
    for supplier, reliability in ("S2", "q2"), ("S3", "q3"):
        # A supplier that never delivers is as good as none.
        never_delivers = position | {reliability: 0}
        without = _solved(never_delivers).curve(_STOCK)
        saving[supplier] = 100 * (1 - both.cost / without.cost)
    return _Answer(
        terms=_terms(solution.model),
        stock=solution.model.nodes["D2"].inventory,
        cost=solution.cost(),
        orders=solution.orders()["D2"],
        both=both,
        saving=saving,
    )


def _terms(model: Model) -> str:
    phrases = [
        f"{name}: cost {supplier.cost:g}, reliability {supplier.reliability:g}"
        for name, supplier in model.suppliers.items()
    ]
    [demand] = sites(model)["D2"].demands
    return "; ".join([*phrases, f"σ = {demand.sd:g}", f"horizon {model.horizon}"])


@styled
def _draw(answer: _Answer) -> bytes:
    """The margins are fixed, so that nothing jumps during a drag."""
    figure = Figure(figsize=(8, 3.9), layout="none")  # type: ignore[arg-type]
    left, right = figure.subplots(1, 2)
    figure.subplots_adjust(left=0.08, right=0.98, bottom=0.14, top=0.74, wspace=0.25)

    _panel(left, answer.both.orders, answer.stock, answer.orders, "order from {}: {:z.1f}")
    left.set_ylabel("Order now, units")

    saved = {name: np.interp(answer.stock, _STOCK, curve) for name, curve in answer.saving.items()}
    _panel(right, answer.saving, answer.stock, saved, "having {} saves {:z.1f}%")
    right.set_ylabel("Saving, % of the cost without")

    figure.suptitle(f"From stock {answer.stock:g}, the expected cost is {answer.cost:.1f}", size=11)
    figure.text(0.5, 0.89, answer.terms, ha="center", size=9, color="0.3")
    return render(figure, "png", dpi=SCREEN_DPI)


def _panel(
    axes: Axes, curves: Mapping[str, Array], stock: float, now: Mapping[str, float], text: str
) -> None:
    """Each supplier's curve, with a dot at its value `now`, which the legend's `text` quotes."""
    for name, values in curves.items():
        axes.plot(_STOCK, values, **_LOOK[name], label=text.format(name, now[name]))
        axes.plot(stock, now[name], "o", color=_LOOK[name]["color"], clip_on=False)
    axes.axvline(stock, color="0.4", linewidth=1, linestyle=":")
    axes.set(xlabel="Stock before ordering", xlim=(_STOCK[0], _STOCK[-1]))
    highest = max(float(values.max()) for values in curves.values())
    scale = max(highest, 1)  # curves that are all 0 still need an axis
    axes.set_ylim(-0.04 * scale, 1.08 * scale)  # a margin below and above
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0.1)
