"""The slopes that the costs tend to, far below the lattice and far above it.

They bound what the lattice leaves out (see `stock_range`), and tell whether a supplier is used
at any backlog at all (see `thresholds`).

Far above, nothing is ordered, and a further unit is held in every period that is left. Far
below, demand and order limits are too small to matter. A further unit of backlog is then ordered
from neither unlimited supplier, from one of them, or from both, whichever is cheapest.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Array
from ..._lattice.averaging import EdgeSlopes
from ..._model.site import Link
from ..equations.newsvendor import NO_LINK
from .problem import Problem

SETTLED = 1e-14  # a slope that changes by less than this share in a period has stopped changing
LOOK_EVERY = 8  # periods between two tests of that, since a test costs as much as a period


@dataclass(frozen=True)
class Asymptotes:
    """The slopes of the two parts of G_t, for a step. Row t − 1 is for t periods left."""

    now: EdgeSlopes  # each (periods, 1): of the first holding and penalty cost that orders change
    later: EdgeSlopes  # each (periods, states): of the cost after that


class _Plans(NamedTuple):
    """The ways to meet one unit of backlog. Each field has the shape (plans, states).

    A slow supplier's unit counts only for later. Without one, now and later are the same.
    """

    paid: Array
    short_now: Array  # the chance that no unit arrives
    over_now: Array  # the chance that two units arrive
    short_later: Array
    over_later: Array


def asymptotes(problem: Problem) -> Asymptotes:
    """With `owed` and `held` for what a step of backlog and of stock cost V, each period has

    held = h + discount · held
    owed = least over the plans of  paid + short · (p + discount · P · owed) + over · held
    """
    site = problem.site
    horizon, states, lead = len(site.periods), len(site.links), site.shortest_lead
    by_state = np.array([_plans(links, lead) for links in problem.links])
    plans = _Plans(*by_state.T)
    now = EdgeSlopes(np.empty((horizon, 1)), np.empty((horizon, 1)))
    later = EdgeSlopes(np.empty((horizon, states)), np.empty((horizon, states)))
    backlog_discount = 0 if site.node.lost_sales else site.discount

    owed, held = np.zeros(states), 0.0
    for (window, length), end in zip(problem.windows.each, problem.windows.ends, strict=True):
        start = end - length
        weight = problem.step * site.discount**lead if len(window) > lead else 0
        h, p = weight * window[-1].holding, weight * window[-1].penalty
        now.left[start:end], now.right[start:end] = -p, h
        spent_now = plans.paid + plans.short_now * p + plans.over_now * h
        carry = backlog_discount * window[0].P

        for t in range(start, end):
            owed_later, held_later = carry @ owed, site.discount * held
            later.left[t], later.right[t] = -owed_later, held_later
            costs = spent_now + plans.short_later * owed_later + plans.over_later * held_later
            before, owed = owed, costs.min(axis=0)
            stock_gets_dearer = h + held_later >= held
            worth_a_look = (end - t) % LOOK_EVERY == 0
            if worth_a_look and stock_gets_dearer and _is_final(owed, before, costs, plans):
                # Skipping the rest of the run makes 10,000 periods seven times as fast.
                series = _series(held, h, site.discount, end - t + 1)
                later.left[t:end] = -owed_later
                later.right[t:end] = site.discount * series[:-1, None]
                held = series[-1]
                break
            held = h + held_later
    return Asymptotes(now, later)


def _is_final(owed: Array, before: Array, costs: Array, plans: _Plans) -> bool:
    """Whether the cost of backlog has stopped changing, and cannot rise with the cost of stock."""
    if (np.abs(owed - before) > SETTLED * np.abs(owed)).any():
        return False
    without_spare_units = np.where(plans.over_later > 0, np.inf, costs).min(axis=0)
    return bool((without_spare_units <= owed).all())


def _series(first: float, added: float, discount: float, length: int) -> Array:
    """So many terms from `first` on, each of them `added` + discount × the one before."""
    weights = discount ** np.arange(length, dtype=float)
    terms: Array = first * weights + added * (weights.cumsum() - weights)
    return terms


def _plans(links: Sequence[Link], shortest_lead: int) -> list[tuple[float, ...]]:
    """One state's four plans, each with the fields of `_Plans`."""
    unlimited = [link for link in links if link.limit == math.inf]
    first, second = [*unlimited, NO_LINK, NO_LINK][:2]
    c1, q1, c2, q2 = first.cost, first.reliability, second.cost, second.reliability
    r1 = q1 if first.lead_time == shortest_lead else 0.0  # the chance of arriving in time for now
    r2 = q2 if second.lead_time == shortest_lead else 0.0
    neither = 0.0, 1.0, 0.0, 1.0, 0.0
    first_alone = c1, 1 - r1, 0.0, 1 - q1, 0.0
    second_alone = c2, 1 - r2, 0.0, 1 - q2, 0.0
    both = c1 + c2, (1 - r1) * (1 - r2), r1 * r2, (1 - q1) * (1 - q2), q1 * q2
    return [neither, first_alone, second_alone, both]
