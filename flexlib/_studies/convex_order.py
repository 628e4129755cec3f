"""Definition 4.1: when one demand is less risky than another."""

from typing import Any

import numpy as np
import scipy

from .._base.arrays import Array
from .._model.demand import Continuous, Discrete
from .._model.distributions import as_demand


def in_convex_order(smaller: Any, larger: Any, *, increasing: bool = False) -> bool:
    """Whether E f(smaller) ≤ E f(larger) for every convex f; or every increasing convex f.

    Each is a demand: a number, a `Table` or a `scipy.stats` distribution. It is enough to compare
    E[(D − x)⁺] at every x and, unless `increasing`, to have equal means. Gaps below 1e-9 of the
    demands' size count as none, and continuous demand is scanned at 2001 quantiles.

    >>> from scipy.stats import norm
    >>> in_convex_order(norm(13, 4), norm(13, 5.5)), in_convex_order(norm(13, 4), norm(14, 5.5))
    (True, False)
    """
    first, second = as_demand(smaller, "smaller"), as_demand(larger, "larger")
    noise = 1e-9 * (max(first.mean + first.sd, second.mean + second.sd) or 1)
    extra = second.mean - first.mean
    if extra < -noise or (extra > noise and not increasing):
        return False

    def slope(x: Any) -> Any:
        return second.cdf(x) - first.cdf(x) + 1e-12

    # The gap between the two curves has this slope, so it is least where that turns positive.
    x = np.union1d(_landmarks(first, noise), _landmarks(second, noise))
    falling = slope(x) < 0
    turns = np.flatnonzero(falling[:-1] & ~falling[1:])
    lowest = (scipy.optimize.brentq(slope, x[k], x[k + 1], xtol=noise / 10) for k in turns)
    return all(second.leftover(at) - first.leftover(at) + extra >= -noise for at in lowest)


def _landmarks(demand: Discrete | Continuous, nudge: float) -> Array:
    """Points on both sides of every jump of F, or quantiles that reach far into both tails."""
    if isinstance(demand, Discrete):
        values = demand.atoms(100 * demand.top).values
        return np.concatenate((values - nudge, values + nudge))
    return np.asarray(demand.quantile(scipy.special.expit(np.linspace(-25, 25, 2001))))
