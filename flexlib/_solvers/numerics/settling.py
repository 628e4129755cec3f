"""Knowing when further periods of the recursion would bring nothing new.

While the periods are alike, G soon keeps its shape: G_t − G_{t−1} is one number for each state,
its *drift*, whatever the stock. A constant changes no order. So from there on the orders stay as
they are, and each period's drift is discount · P times the one before.

What is left uneven in the drift is the error. A Bellman step never magnifies an error, so n
skipped periods err by at most n times the unevenness, while they cost at least n times the drift.
Skipping makes the benchmark's 520 periods over ten times as fast.
"""

from dataclasses import dataclass

import numpy as np

from ..._base.arrays import Array, carried
from ..equations.stage import Stage

TOLERANCE = 1e-11  # the share of a cost that skipping may miss it by
CLEARLY = 1e-9  # unevenness far above that
ROUNDING = 4e-15  # the rounding error of a cost, as a share of it
TIE_SHARE = 0.01  # slopes must move by less than this share of the surcharge that breaks ties


@dataclass(frozen=True)
class Drift:
    latest: Array  # G_t − G_{t−1}, by state
    carry: Array  # discount · P

    def total(self, periods: int) -> Array:
        """By state, what so many further periods add to G."""
        return carried(np.zeros_like(self.latest), self.carry @ self.latest, self.carry, periods)


def drift(before: Array, G: Array, stage: Stage, remaining: int, surcharge: float) -> Drift | None:
    """The drift from `before` to G, if it is even enough to skip the `remaining` periods."""
    # A glance at the two ends of one state rules out most periods, and saves about 4% of a solve.
    bottom, top = G.item(0, 0), G.item(0, -1)
    change_at_bottom, change_at_top = bottom - before.item(0, 0), top - before.item(0, -1)
    if abs(change_at_top - change_at_bottom) > CLEARLY * (abs(bottom) + abs(top)):
        return None

    change = G - before
    size = np.abs(G)
    slopes_move = np.abs(change[:, 1:] - change[:, :-1]).max()
    if slopes_move > TIE_SHARE * surcharge + ROUNDING * size.max():
        return None

    cheapest = np.arange(len(G)), size.argmin(axis=1)  # where the rounding error is least
    latest = change[cheapest]
    # With discounting the drift dies out, so the error is also set against the cost so far.
    counted = remaining if stage.discount == 1 else min(remaining, 1 / (1 - stage.discount))
    cost_of_a_period = max(latest.min(), size[cheapest].min() / counted)
    uneven = np.abs(change - latest[:, None])
    if (uneven > TOLERANCE * cost_of_a_period + ROUNDING * size).any():
        return None
    return Drift(latest, carry=stage.discount * stage.P)
