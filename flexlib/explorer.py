"""Sliders for the node of Section 4.3, in Jupyter. It needs ipywidgets."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ._base import checks as check
from ._base.arrays import Array
from ._drawing.style import BLUE, ORANGE, render, styled
from ._solvers.solution import Curve, solve
from .paper import one_period_model

__all__ = ["show"]

_SLIDERS: dict[str, tuple[str, float, float, float]] = {  # label, lowest, highest, step
    "c2": ("S2 cost", 0, 10, 0.1),
    "q2": ("S2 reliability", 0, 1, 0.01),
    "c3": ("S3 cost", 0, 10, 0.1),
    "q3": ("S3 reliability", 0, 1, 0.01),
    "sigma": ("demand σ", 1, 8, 0.1),
    "inventory": ("stock", -10, 30, 0.5),
    "horizon": ("horizon", 1, 12, 1),
}
_STOCK = np.linspace(-10, 30, 161)
_LOOK: dict[str, dict[str, Any]] = {"S2": {"color": BLUE}, "S3": {"color": ORANGE, "ls": "--"}}


class _Answer(NamedTuple):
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
    """Display the explorer at these positions. Where widgets do not run, its picture shows."""
    start = dict(locals())
    import ipywidgets
    from IPython.display import display

    sliders = {}
    for name, (text, low, high, step) in _SLIDERS.items():
        kind = ipywidgets.IntSlider if name == "horizon" else ipywidgets.FloatSlider
        value = check.number(start[name], name, low, high)
        sliders[name] = kind(value, min=low, max=high, step=step, description=text)
        sliders[name].style.description_width, sliders[name].layout.width = "7em", "370px"
    picture = ipywidgets.Image(format="png", layout={"max_width": "800px", "width": "100%"})

    def redraw(_: object = None) -> None:
        picture.value = _draw(_answer(**{name: s.value for name, s in sliders.items()}))

    for slider in sliders.values():
        slider.observe(redraw, "value")
    redraw()
    controls = ipywidgets.HBox(list(sliders.values()), layout={"flex_flow": "row wrap"})
    views = ipywidgets.VBox([controls, picture])._repr_mimebundle_()
    still = {"image/png": bytes(picture.value), "text/plain": "<flexlib explorer>"}
    display(views | still, raw=True)  # type: ignore[no-untyped-call]


def _answer(**position: Any) -> _Answer:
    """A supplier that never delivers is as good as none. The step is finer than a pixel."""
    given, *others = (
        solve(one_period_model(**(position | change)), step=0.05)
        for change in ({}, {"q2": 0}, {"q3": 0})
    )
    both = given.curve(_STOCK)
    saving: dict[str, Array] = {
        name: 100 * (1 - both.cost / without.curve(_STOCK).cost)
        for name, without in zip(_LOOK, others, strict=True)
    }
    stock = given.model.nodes["D2"].inventory
    return _Answer(stock, given.cost(), given.orders()["D2"], both, saving)


@styled
def _draw(answer: _Answer) -> bytes:
    """The margins are fixed, so that nothing jumps during a drag."""
    figure = Figure(figsize=(8, 3.7), layout="none")  # type: ignore[arg-type]
    left, right = figure.subplots(1, 2)
    figure.subplots_adjust(left=0.08, right=0.98, bottom=0.14, top=0.78, wspace=0.25)
    saved = {name: np.interp(answer.stock, _STOCK, curve) for name, curve in answer.saving.items()}
    for axes, curves, now, text in (
        (left, answer.both.orders, answer.orders, "order from {}: {:z.1f}"),
        (right, answer.saving, saved, "having {} saves {:z.1f}%"),
    ):
        for name, values in curves.items():
            axes.plot(_STOCK, values, **_LOOK[name], label=text.format(name, now[name]))
            axes.plot(answer.stock, now[name], "o", color=_LOOK[name]["color"], clip_on=False)
        top = max(1, *(values.max() for values in curves.values()))
        axes.axvline(answer.stock, color="0.4", lw=1, ls=":")
        axes.set(
            xlabel="Stock before ordering", xlim=_STOCK[[0, -1]], ylim=(-0.04 * top, 1.08 * top)
        )
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0.1)
    left.set_ylabel("Order now, units")
    right.set_ylabel("Saving, % of the cost without")
    figure.suptitle(f"From stock {answer.stock:g}, the expected cost is {answer.cost:.1f}", size=11)
    return render(figure, "png", dpi=100)
