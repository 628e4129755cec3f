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
from .._lattice.averaging import EdgeSlopes
from .._model.site import Link
from .problem import Problem

SETTLED = 1e-14  # a slope that changes by less than this share in a period has stopped changing
LOOK_EVERY = 16  # periods between two tests of that, since a test costs as much as a period


@dataclass(frozen=True)
class Asymptotes:
    """The slopes of the two parts of G_t, for a step. Row t − 1 is for t periods left."""

    now: EdgeSlopes  # each (periods, 1): of the first holding and penalty cost that orders change
    later: EdgeSlopes  # each (periods, states): of the cost after that


class _Plan(NamedTuple):
    """A way to meet one unit of backlog. A slow supplier's unit counts only for later."""

    paid: float
    short_now: float  # the chance that no unit arrives
    over_now: float  # the chance that two units arrive
    short_later: float
    over_later: float


def asymptotes(problem: Problem) -> Asymptotes:
    site = problem.site
    horizon, states, lead = len(site.periods), len(site.links), site.shortest_lead
    plans = _Plan(*np.array([_plans(links, lead) for links in site.links]).T)  # (plans, states)
    now = EdgeSlopes(np.empty((horizon, 1)), np.empty((horizon, 1)))
    later = EdgeSlopes(np.empty((horizon, states)), np.empty((horizon, states)))

    owed, held = np.zeros(states), 0.0  # what a unit of backlog, or of stock, costs V_{t−1}
    for (window, length), end in zip(problem.windows.each, problem.windows.ends, strict=True):
        weight = site.discount**lead if len(window) > lead else 0
        h, p = weight * window[-1].holding, weight * window[-1].penalty
        now.left[end - length : end], now.right[end - length : end] = -p, h
        spent_now = plans.paid + plans.short_now * p + plans.over_now * h
        carry = 0 if site.node.lost_sales else site.discount  # of a backlog, to the next period

        for t in range(end - length, end):
            owed_later, held_later = carry * window[0].P @ owed, site.discount * held
            later.left[t], later.right[t] = -owed_later, held_later
            costs = spent_now + plans.short_later * owed_later
            owed_before, held_before = owed, held
            owed, held = (costs + plans.over_later * held_later).min(axis=0), h + held_later

            worth_a_look = t % LOOK_EVERY == LOOK_EVERY - 1 and held >= held_before
            if worth_a_look and _is_final(owed, owed_before, costs, plans):
                rest = _held(held_before, h, site.discount, end - t + 1)
                later.left[t:end], later.right[t:end] = -owed_later, site.discount * rest[:-1, None]
                held = rest[-1]
                break
    return Asymptotes(_for_a_step(now, problem.step), _for_a_step(later, problem.step))


def _is_final(owed: Array, before: Array, costs: Array, plans: _Plan) -> bool:
    """Whether the cost of backlog has stopped changing, and cannot rise with the cost of stock."""
    if (np.abs(owed - before) > SETTLED * np.abs(owed)).any():
        return False
    without_spare_units = np.where(plans.over_later > 0, np.inf, costs).min(axis=0)
    return bool((without_spare_units <= owed).all())


def _held(first: float, h: float, discount: float, length: int) -> Array:
    """So many terms from `first` on, each of them h + discount × the one before."""
    weights = discount ** np.arange(length, dtype=float)
    terms: Array = first * weights + h * (weights.cumsum() - weights)
    return terms


def _for_a_step(slopes: EdgeSlopes, step: float) -> EdgeSlopes:
    return EdgeSlopes(step * slopes.left, step * slopes.right)


def _plans(links: Sequence[Link], shortest_lead: int) -> list[_Plan]:
    """The four ways to order one unit, or none, from each of two unlimited suppliers."""
    unlimited = [link for link in links if link.limit == math.inf]
    plans = []
    for chosen in itertools.product((False, True), repeat=2):
        used = list(itertools.compress(unlimited, chosen))
        quick = [link for link in used if link.lead_time == shortest_lead]
        plans.append(_Plan(sum(link.cost for link in used), *_chances(quick), *_chances(used)))
    return plans


def _chances(links: Sequence[Link]) -> tuple[float, float]:
    """The chances that none of these deliver, and that two do."""
    q1, q2, *_ = *(link.reliability for link in links), 0.0, 0.0
    return (1 - q1) * (1 - q2), q1 * q2
