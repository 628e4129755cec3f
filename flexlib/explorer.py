"""Sliders for the node of Section 4.3, in Jupyter. It needs ipywidgets."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from . import _checks as check
from ._demand import Array
from ._solution import Curve, solve
from ._style import BLUE, ORANGE, render, styled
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
    picture = ipywidgets.Image(format="png", layout={"max_width": "800px", "width": "100%"})

    def redraw(_: object = None) -> None:
        position = {name: slider.value for name, slider in sliders.items()}
        picture.value = _draw(_answer(**position), position["inventory"])

    for slider in sliders.values():
        slider.observe(redraw, "value")
    redraw()
    controls = ipywidgets.HBox(list(sliders.values()), layout={"flex_flow": "row wrap"})
    views = ipywidgets.VBox([controls, picture])._repr_mimebundle_()
    still = {"image/png": bytes(picture.value), "text/plain": "<flexlib explorer>"}
    display(views | still, raw=True)  # type: ignore[no-untyped-call]


def _answer(**position: Any) -> _Answer:
    """A supplier that never delivers is as good as none. The step is finer than a pixel."""

    def curve(**change: float) -> Curve:
        return solve(one_period_model(**(position | change)), step=0.05).curve(_STOCK)

    both = curve()
    without = {"S2": curve(q2=0), "S3": curve(q3=0)}
    return _Answer(both, {name: 100 * (1 - both.cost / c.cost) for name, c in without.items()})


@styled
def _draw(answer: _Answer, inventory: float) -> bytes:
    """The margins are fixed, so that nothing jumps during a drag."""
    figure = Figure(figsize=(8, 3.4), layout="none")  # type: ignore[arg-type]
    left, right = figure.subplots(1, 2)
    figure.subplots_adjust(left=0.08, right=0.98, bottom=0.15, top=0.83, wspace=0.25)
    for axes, curves, text in (
        (left, answer.both.orders, "order from {}: {:z.1f}"),
        (right, answer.saving, "having {} saves {:z.1f}%"),
    ):
        for name, values in curves.items():
            now = np.interp(inventory, _STOCK, values)
            axes.plot(_STOCK, values, **_LOOK[name], label=text.format(name, now))
            axes.plot(inventory, now, "o", color=_LOOK[name]["color"], clip_on=False)
        top = max(1, *(values.max() for values in curves.values()))
        axes.axvline(inventory, color="0.4", lw=1, ls=":")
        axes.set(
            xlabel="Stock before ordering", xlim=_STOCK[[0, -1]], ylim=(-0.04 * top, 1.08 * top)
        )
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0.1)
    left.set_ylabel("Order now, units")
    right.set_ylabel("Saving, % of the cost without")
    cost = np.interp(inventory, _STOCK, answer.both.cost)
    figure.text(0.98, 0.93, f"expected cost {cost:.1f}", ha="right", fontsize=9, weight="bold")
    return render(figure, "png", dpi=100)
