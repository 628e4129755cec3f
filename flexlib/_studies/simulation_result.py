"""`Simulation`: what the simulated paths cost, and the service that they gave."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from .._base import checks as check
from .._base.arrays import Array
from .._base.report import Report, Reported

QUANTILES = 0.05, 0.5, 0.95, 0.99  # those that the table shows


@dataclass(frozen=True, repr=False, eq=False)
class Simulation(Reported):
    """What `simulate` returns.

    Attributes:
        state: The state that every path started in.
        costs: Each path's total cost.
        fill_rate: By node, the share of demand met from stock in its own period; None if there
            was no demand.
        stockout_frequency: By node, the share of periods that end with demand unmet.
        sample_paths: By node, the stock on hand along the first paths, at the start and after
            each period. The shape is (periods + 1, up to 20).
    """

    state: str
    costs: Array
    fill_rate: dict[str, float | None]
    stockout_frequency: dict[str, float]
    sample_paths: dict[str, Array]

    @property
    def mean(self) -> float:
        """The mean of the paths' costs."""
        return float(self.costs.mean())

    def interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Student's confidence interval for the expected cost.

        Args:
            confidence: The chance that such an interval holds the expected cost.
        """
        upper_share = (1 + check.number(confidence, "confidence", 0, 1)) / 2
        n = len(self.costs)
        t_quantile = scipy.special.stdtrit(n - 1, upper_share)
        half_width = float(t_quantile * self.costs.std(ddof=1)) / math.sqrt(n)
        return self.mean - half_width, self.mean + half_width

    def quantile(self, share: float) -> float:
        """The cost that a share of the paths stays within.

        Args:
            share: From 0 to 1.
        """
        return float(np.quantile(self.costs, check.number(share, "share", 0, 1)))

    def _report(self) -> Report:
        low, high = self.interval()
        rows = [
            ("mean cost", "", self.mean),
            ("95% interval for the mean", "from", low),
            ("", "to", high),
            *(("cost quantile", f"{u:.0%}", self.quantile(u)) for u in QUANTILES),
            *(("fill rate", *pair) for pair in self.fill_rate.items()),
            *(("stock-out frequency", *pair) for pair in self.stockout_frequency.items()),
        ]
        title = f"{len(self.costs):,} simulated paths from state {self.state}"
        return Report(("measure", "", "value"), rows, title)
