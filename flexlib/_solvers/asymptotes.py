"""The slopes that the costs tend to, far below the lattice and far above it.

They bound what the lattice leaves out (see `stock_range`), and tell whether a supplier is used
at any backlog at all (see `thresholds`).

Far above, nothing is ordered, and a further unit is held in every period that is left. Far
below, demand and order limits are too small to matter. A further unit of backlog is then ordered
from neither unlimited supplier, from one of them, or from both, whichever is cheapest.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._base.arrays import Array
from .._model.site import Link, Site
from .newsvendor import NO_LINK


@dataclass(frozen=True)
class Asymptotes:
    """The slopes of W_t, and so of G_t, for a step. Entry t − 1 is for t periods left."""

    left: Array  # (periods, states): at −∞
    right: Array  # the same at +∞


class _Plan(NamedTuple):
    """A way to meet one unit of backlog."""

    paid: float
    short: float  # the chance that nothing arrives
    over: float  # the chance that two units arrive


def asymptotes(site: Site, step: float) -> Asymptotes:
    h, p = site.node.holding, site.node.penalty
    plans = np.array([_plans(links) for links in site.links])  # (states, plans, fields)
    paid, short, over = plans.T  # each (plans, states)

    left, right = np.empty((2, len(site.periods), len(site.links)))
    owed, held = np.zeros(len(site.links)), 0.0  # the cost of a unit from before ordering
    for t, period in enumerate(site.periods):
        held = h + site.discount * held
        if_short = p + site.discount * period.P @ owed
        owed = (paid + short * if_short + over * held).min(axis=0)
        left[t], right[t] = -if_short, held
    return Asymptotes(step * left, step * right)


def _plans(links: Sequence[Link]) -> list[_Plan]:
    """The four ways to order one unit, or none, from each of two unlimited suppliers."""
    unlimited = [link for link in links if link.limit == math.inf]
    unlimited += [NO_LINK] * (2 - len(unlimited))
    plans = []
    for first, second in itertools.product(*([NO_LINK, link] for link in unlimited)):
        q1, q2 = first.reliability, second.reliability
        plans.append(_Plan(first.cost + second.cost, short=(1 - q1) * (1 - q2), over=q1 * q2))
    return plans
