"""Turning a node's problem into the recursion's inputs: units become steps, and demand kernels."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from ..._base.arrays import Array
from ..._base.runs import Runs
from ..._distributions.kinds import Continuous, Discrete
from ..._lattice.averaging import DemandAverage
from ..._lattice.kernel import Kernels
from ..._lattice.lattice import Lattice
from ..._lattice.rounding import is_whole
from ..._lattice.step import is_exact
from ..._lattice.sums import DemandTotals
from ..._model.site import Link, Site
from ..equations import lead_times
from ..equations.bellman import bellman_step
from ..equations.stage import Stage
from . import ties

FAR_APART = 1e4  # with h and p this far apart, the FFT's rounding error spoils an exact answer


class Problem:
    """A node's problem counted in steps of `step` units, on no particular range of stock."""

    def __init__(self, site: Site, step: float, *, exact: bool | None = None) -> None:
        """An `exact` problem is solved to tighter tolerances. By default the step decides."""
        self.site, self.step = site, step
        self.exact = is_exact(site, step) if exact is None else exact
        on_a_unit = ties.ON_LATTICE * ties.cost_scale(site)
        self.surcharge = on_a_unit * step
        self.links = [
            [self._in_steps(link) for link in ties.with_surcharges(site, i, on_a_unit)]
            for i in range(len(site.links))
        ]
        self.windows = lead_times.windows(site)  # without a lead time, each is one period
        has_slow_links = site.longest_lead > site.shortest_lead
        self.bellman_step = lead_times.step_with_slow_links if has_slow_links else bellman_step
        self._kernels = Kernels(step)

    def stages(self, lattice: Lattice) -> Runs[Stage]:
        """The recursion's inputs for t = 1, 2, ... periods left."""
        # Periods share what they can. That saves about 5% where only the chain changes.
        loss_of = cache(partial(self._loss, lattice))
        average_of = cache(partial(self._average, lattice))
        stages = []
        for now, *_ in self.windows.items:
            loss, average = loss_of(now.holding, now.penalty), average_of(now.demands)
            stages.append(Stage(loss, now.P, self.site.discount, self.links, average))
        if self.site.node.lost_sales:
            stages = self._with_lost_sales(stages)
        if self.site.longest_lead:
            stages = self._with_lead_times(stages, lattice)
        return Runs(zip(stages, (run.length for run in self.windows.each), strict=True))

    def totals(self, lattice: Lattice) -> DemandTotals:
        kept = self.site.longest_lead + 2
        return DemandTotals(self._kernels, lattice, kept, direct_only=self._needs_direct_sums())

    def _loss(self, lattice: Lattice, h: float, p: float) -> Array:
        u = lattice.levels
        loss: Array = self.step * (np.where(u > 0, h, -p) * u)
        return loss

    def _average(self, lattice: Lattice, demands: Sequence[Discrete | Continuous]) -> DemandAverage:
        kernels = [self._kernels.of(demand, lattice.size - 1) for demand in demands]
        return DemandAverage(kernels, lattice.size, direct_only=self._needs_direct_sums())

    def _with_lost_sales(self, stages: list[Stage]) -> list[Stage]:
        """The lattice starts at 0. Below it a unit short pays p, and the next stock is still 0."""
        left = np.full(len(self.links), -self.site.node.penalty * self.step)
        return [replace(stage, left=left) for stage in stages]

    def _with_lead_times(self, stages: list[Stage], lattice: Lattice) -> list[Stage]:
        """H takes the place of the period's own cost."""
        totals, no_loss, changed = self.totals(lattice), np.zeros(lattice.size), []
        for stage, window in zip(stages, self.windows.items, strict=True):
            H = lead_times.first_cost(self.site, window, totals, lattice)
            links = lead_times.marked(self.links, H, self.site.shortest_lead)
            changed.append(replace(stage, loss=no_loss, H=H, links=links))
        return changed

    def _in_steps(self, link: Link) -> Link:
        limit = link.limit / self.step
        if limit < math.inf and is_whole(limit):
            limit = round(limit)  # an int keeps the orders whole, and so usable as indices
        cost, surcharge = link.cost * self.step, link.surcharge * self.step
        return replace(link, cost=cost, surcharge=surcharge, limit=limit)

    def _needs_direct_sums(self) -> bool:
        node, last = self.site.node, self.site.periods[0]
        smallest = min(node.holding, node.penalty)
        largest = max(node.holding, abs(last.holding), last.penalty)
        return self.exact and 0 < FAR_APART * smallest < largest
