"""Turning a node's problem into the recursion's inputs: units become steps, and demand kernels."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from .._base.arrays import Array
from .._base.runs import Runs
from .._lattice.averaging import DemandAverage
from .._lattice.lattice import Lattice
from .._lattice.rounding import is_whole
from .._lattice.step import is_exact
from .._lattice.sums import DemandTotals, Window
from .._model.demand import Continuous, Discrete
from .._model.site import Link, Site
from . import lead_times, ties
from .bellman import bellman_step
from .stage import Stage

FAR_APART = 1e4  # with h and p this far apart, the FFT's rounding error spoils an exact answer


class Problem:
    """A node's problem counted in steps of `step` units, on no particular range of stock."""

    def __init__(self, site: Site, step: float, judged_as: "Problem | None" = None) -> None:
        """A problem that scouts for another is `judged_as` that one, so that its range will do."""
        self.site, self.step = site, step
        self.exact: bool = judged_as.exact if judged_as else is_exact(site, step)
        self.surcharge = ties.ON_LATTICE * ties.cost_scale(site) * step
        self.links = [
            ties.with_surcharges([self._in_steps(link) for link in links], self.surcharge)
            for links in site.links
        ]
        self.windows = lead_times.windows(site)  # without a lead time, each is one period
        has_slow_links = site.longest_lead > site.shortest_lead
        self.bellman_step = lead_times.step_with_slow_links if has_slow_links else bellman_step

    def stages(self, lattice: Lattice) -> Runs[Stage]:
        """The recursion's inputs for t = 1, 2, ... periods left."""
        site, totals = self.site, self.totals(lattice)

        @cache
        def average(demands: tuple[Discrete | Continuous, ...]) -> DemandAverage:
            kernels = [totals.of(demand) for demand in demands]
            return DemandAverage(kernels, direct_only=self._needs_direct_sums())

        @cache
        def loss(h: float, p: float) -> Array:
            u = lattice.levels
            cost: Array = self.step * np.where(u > 0, h * u, -p * u)
            return cost

        def stage(window: Window) -> Stage:
            now = window[0]
            h, p = now.holding, now.penalty
            papers = Stage(loss(h, p), now.P, site.discount, self.links, average(now.demands))
            if site.node.lost_sales:
                # The lattice starts at 0. A unit short pays p, and leaves the next stock at 0.
                return replace(papers, left=np.full(len(self.links), -p * self.step))
            if site.longest_lead:
                H = lead_times.first_cost(site, window, totals, lattice)
                return replace(papers, loss=loss(0, 0), H=H, links=self._links_with_lead(H))
            return papers

        return Runs((stage(window), length) for window, length in self.windows.each)

    def totals(self, lattice: Lattice) -> DemandTotals:
        return DemandTotals(self.site, lattice, direct_only=self._needs_direct_sums())

    def _in_steps(self, link: Link) -> Link:
        limit = link.limit / self.step
        if limit < math.inf and is_whole(limit):
            limit = round(limit)  # an int keeps the orders whole, and so usable as indices
        return replace(link, cost=link.cost * self.step, limit=limit)

    def _links_with_lead(self, H: Array) -> list[list[Link]]:
        quick = self.site.shortest_lead
        return [
            [link if link.lead_time == quick else lead_times.slow(link, H[i]) for link in links]
            for i, links in enumerate(self.links)
        ]

    def _needs_direct_sums(self) -> bool:
        node, last = self.site.node, self.site.periods[0]
        smallest = min(node.holding, node.penalty)
        largest = max(node.holding, abs(last.holding), last.penalty)
        return self.exact and 0 < FAR_APART * smallest < largest
