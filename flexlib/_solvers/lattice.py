"""The lattice of stock levels: how fine it must be, and demand moved onto it."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import scipy

from .._base.arrays import Array
from .._model.demand import Continuous, Discrete
from .._model.model import Node, Site

TARGET = 5e-5  # the relative error in cost that a default step aims for: half the promised 1e-4
CHEAP = 20_000  # an exact lattice with this many points to a period's demand is always taken


class Kernel(NamedTuple):
    """Demand on the lattice, in steps: P(D = first + k) = weights[k].

    A tail longer than the lattice is moved onto the end point. Costs are linear out there, so
    the mean distance moved, `below` or `above`, is all that must be kept of it.
    """

    first: int
    weights: Array
    below: float
    above: float


def exact_step(site: Site) -> float | None:
    """The longest step that puts every demand and order limit on the lattice, if there is one."""
    if any(isinstance(demand, Continuous) for demand in site.demands):
        return None
    unit = _divisor([*_marks(site), _limits(site)])
    return 1.0 if unit == 0 else unit


def default_step(site: Site) -> float:
    """The exact step where demand is whole or the step is affordable; else one fine enough."""
    exact, marks = exact_step(site), _marks(site)
    whole = all((values == np.rint(values)).all() for values in marks)
    if exact and (whole or max(demand.top for demand in site.demands) <= CHEAP * exact):
        return exact
    steps = {demand: _fine_enough(demand, site.node) for demand in site.demands}
    smooth = min((s for d, s in steps.items() if isinstance(d, Continuous)), default=math.inf)
    unit = _divisor([*marks, _limits(site)]) if marks else 0
    if unit == 0:
        return smooth
    if unit and unit >= min(steps.values()):  # discrete demand stays on the lattice, and exact
        return unit / max(math.ceil(unit / smooth - 1e-9), 1)
    return min(steps.values())


def tabulate(demand: Discrete | Continuous, step: float, reach: int) -> Kernel:
    """Share each demand between its two neighbouring lattice points, which keeps the mean."""
    below = above = 0.0
    if isinstance(demand, Discrete):
        values, chances, excess = demand.atoms(reach * step)
        place = snap(values / step)
        above = excess / step + float(chances @ np.maximum(place - reach, 0))
        below = float(chances @ np.maximum(-reach - place, 0))
        place = place.clip(-reach, reach)
        first = math.floor(place[0])
        share, index = np.modf(place - first)
        index, size = index.astype(int), int(index[-1]) + 2
        weights = np.bincount(index, chances * (1 - share), size).astype(float)
        weights += np.bincount(index + 1, chances * share, size)
    else:
        low, high = demand.quantile(1e-12) / step, demand.upper_quantile(1e-12) / step
        first = math.floor(low) if low > -reach else -reach
        last = math.ceil(high) if high < reach else reach
        below = demand.leftover(first * step) / step if first == -reach else 0.0
        if last == reach:
            above = (demand.leftover(last * step) + demand.mean) / step - last
        # The mean of the cdf over each cell, by two-point Gauss quadrature.
        nodes = np.arange(first, last)[:, None] + 0.5 + np.array([-1, 1]) / math.sqrt(12)
        weights = np.diff(demand.cdf(nodes * step).mean(axis=1), prepend=0, append=1)
    kept = np.flatnonzero(weights > 1e-18)
    return Kernel(first + int(kept[0]), weights[kept[0] : kept[-1] + 1], below, above)


def snap(place: Array) -> Array:
    """Put positions that miss a lattice point by a rounding error onto it."""
    nearest = np.rint(place)
    return np.where(np.abs(place - nearest) <= 1e-12 * np.abs(place), nearest, place)


def tidy(quantity: float) -> float:
    """Drop the rounding error from a whole number of steps: 3 × 0.1 becomes 0.3."""
    return float(f"{quantity:.14g}")


def _marks(site: Site) -> list[Array]:
    return [demand.marks for demand in site.demands if isinstance(demand, Discrete)]


def _limits(site: Site) -> Array:
    return np.array([k.limit for links in site.links for k in links if k.limit < math.inf])


def _divisor(groups: Iterable[Array]) -> float | None:
    """The greatest common divisor of real numbers, if they have one of a usable size."""
    values = np.concatenate([np.zeros(0), *groups])
    values = values[values > 0]
    if (values == np.rint(values)).all():
        return float(np.gcd.reduce(values.astype(np.int64)))
    least, parts = values.min(), 1
    while parts <= 1_000_000:
        places = snap(values * parts / least)
        off = places[places != np.rint(places)]
        if not len(off):
            return float(f"{least / parts:.15g}")
        parts *= max(Fraction(off[0]).limit_denominator(1_000_000).denominator, 2)
    return None


def _fine_enough(demand: Discrete | Continuous, node: Node) -> float:
    """A round step at which a period's cost L is nearly linear between any two lattice points.

    A chord misses L by at most (h + p) · step · P(D in the cell) / 4, and by half that where
    demand has a density. The step shrinks until this is below TARGET · L(x) at every x.
    """
    if isinstance(demand, Discrete):
        x, chances, _ = demand.atoms(demand.top)
        below = np.cumsum(chances)
        area, bend = below[:-1], 1 / 4
    else:
        below = scipy.special.expit(np.linspace(-14, 14, 141))
        x = demand.quantile(below)
        area, bend = (below[1:] + below[:-1]) / 2, 1 / 8
    leftover = np.concatenate(([0], np.cumsum(area * np.diff(x))))
    owed = np.maximum(leftover + demand.mean - x, 0)
    holding = node.holding or 1e-3 * node.penalty or 1
    penalty = node.penalty or 1e-3 * holding
    loss = (holding * leftover + penalty * owed) / (holding + penalty)
    scale = demand.sd or demand.mean or 1
    power = math.floor(math.log10(scale))
    for step in (float(f"{k}e{e}") for e in range(power, power - 7, -1) for k in (5, 2.5, 2, 1)):
        if isinstance(demand, Discrete):
            cell = demand.cdf(x + step / 2) - demand.cdf(x - step / 2)
        else:
            cell = np.interp(x + step / 2, x, below) - np.interp(x - step / 2, x, below)
        if (bend * step * cell <= TARGET * loss).all():
            break
    return step
