"""Turning a node's problem into the recursion's inputs: units become steps, and demand kernels."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from .._lattice.averaging import DemandAverage
from .._lattice.kernel import tabulate
from .._lattice.lattice import Lattice
from .._lattice.rounding import is_whole
from .._lattice.step import is_exact
from .._model.site import Link, Site
from . import ties
from .asymptotes import Asymptotes, asymptotes
from .stage import Stage

FAR_APART = 1e4  # with h and p this far apart, the FFT's rounding error spoils an exact answer


class Problem:
    """A node's problem counted in steps of `step` units, on no particular range of stock."""

    def __init__(self, site: Site, step: float) -> None:
        self.site, self.step = site, step
        self.exact = is_exact(site, step)
        self.surcharge = ties.ON_LATTICE * ties.cost_scale(site) * step
        self.links = [
            ties.with_surcharges([self._in_steps(link) for link in links], self.surcharge)
            for links in site.links
        ]

    @property
    def tables(self) -> int:
        """How many tables a solution holds, each with an entry for every level."""
        return len(self.site.periods) * len(self.links)

    @cached_property
    def asymptotes(self) -> Asymptotes:
        return asymptotes(self.site, self.step)

    def stages(self, lattice: Lattice) -> list[Stage]:
        """The recursion's inputs for t = 1, 2, ... periods left."""
        site = self.site
        reach = lattice.size - 1
        kernels = [tabulate(demand, self.step, reach) for demand in site.periods[0].demands]
        u = lattice.levels
        loss = self.step * np.maximum(site.node.holding * u, -site.node.penalty * u)
        average = DemandAverage(kernels, direct_only=self._needs_direct_sums())
        return [
            Stage(loss, period.P, site.discount, self.links, average) for period in site.periods
        ]

    def _in_steps(self, link: Link) -> Link:
        limit = link.limit / self.step
        if limit < math.inf and is_whole(limit):
            limit = round(limit)  # an int keeps the orders whole, and so usable as indices
        return replace(link, cost=link.cost * self.step, limit=limit)

    def _needs_direct_sums(self) -> bool:
        smaller, larger = sorted((self.site.node.holding, self.site.node.penalty))
        return self.exact and 0 < FAR_APART * smaller < larger
