"""Monte Carlo simulation. It counts its own costs, so that it is a check on the solver."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .._base import checks as check
from .._base.arrays import Array
from .._base.checks import InputError
from .._base.report import Report, Reported
from .._model.model import Model
from .._solvers.solution import Inventory, Progress, solve

Policy = Callable[[str, dict[str, Array], int], Mapping[str, Mapping[str, ArrayLike]]]
MAX_VALUES = 50_000_000  # paths × (nodes + suppliers)
SAMPLES = 20
QUANTILES = 0.05, 0.5, 0.95, 0.99


@dataclass(frozen=True, repr=False, eq=False)
class Simulation(Reported):
    """What `simulate` saw, starting from `state`.

    `costs` holds each path's total. By node: `fill_rate` is the share of demand met from stock
    in its own period (None with no demand); `stockout_frequency` the share of periods that end
    with a backlog; and `sample_paths`, shape (periods + 1, up to 20), the first paths' stock.
    """

    state: str
    costs: Array
    fill_rate: dict[str, float | None]
    stockout_frequency: dict[str, float]
    sample_paths: dict[str, Array]

    @property
    def mean(self) -> float:
        return float(self.costs.mean())

    def interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Student's confidence interval for the expected cost."""
        tail = (1 + check.number(confidence, "confidence", 0, 1)) / 2
        n = len(self.costs)
        half = float(scipy.special.stdtrit(n - 1, tail) * self.costs.std(ddof=1)) / math.sqrt(n)
        return self.mean - half, self.mean + half

    def quantile(self, share: float) -> float:
        """The cost that this share of the paths stays within."""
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


def simulate(
    model: Model,
    policy: Policy | None = None,
    *,
    state: str | None = None,
    inventory: Inventory = None,
    periods_left: int | None = None,
    paths: int = 10_000,
    seed: int = 0,
    progress: Progress = iter,
) -> Simulation:
    """Play a policy, by default the optimal one, along many random paths at once.

    `policy(state, inventory, periods_left)` gets each node's stock as an array, one entry for
    each path that is in that state. It returns `{node: {supplier: orders}}`, with arrays or
    numbers; what it leaves out is 0. With one seed, every policy meets the same luck.
    """
    if not isinstance(model, Model):
        raise InputError(f"model: must be a flexlib.Model, not {type(model).__name__}")
    if not (policy is None or callable(policy)):
        raise InputError(
            "policy: must be a function, such as solution.policy; name the state with state="
        )
    names, start = list(model.states), check.choose(state, model.states, "state")
    paths = check.whole(paths, "paths", 2, MAX_VALUES // (len(model.nodes) + len(model.suppliers)))
    rng = np.random.default_rng(check.whole(seed, "seed", 0, 2**49))
    periods = model._periods(periods_left)
    stock = {name: np.full(paths, y) for name, y in model._stocks(inventory).items()}
    policy = policy or solve(model).policy

    where, costs = np.full(paths, names.index(start)), np.zeros(paths)
    tally = {name: np.zeros(3) for name in stock}  # demand, demand met, stock-outs
    samples = {name: [y[:SAMPLES].copy()] for name, y in stock.items()}
    for t in progress(range(periods, 0, -1)):
        weight, now = model.discount ** (periods - t), where.copy()
        for i, moves in enumerate(model.transition_matrix(t)):
            here = np.flatnonzero(now == i)
            if not len(here):
                continue
            levels = {name: y[here] for name, y in stock.items()}
            orders = policy(names[i], {name: y.copy() for name, y in levels.items()}, t)
            spent = _deliver(model, names[i], orders, levels, rng)
            for name, node in model.nodes.items():
                law = model._sites[name].demands[i]
                demand = law.draw(len(here), rng)
                left = levels[name] - demand
                owed, asked = np.maximum(-left, 0), np.maximum(demand, 0)
                spent += node.holding * np.maximum(left, 0) + node.penalty * owed
                stockouts = np.count_nonzero(owed > 1e-9 * (law.mean or 1))  # more than rounding
                tally[name] += asked.sum(), np.maximum(asked - owed, 0).sum(), stockouts
                stock[name][here] = left
            where[here] = after = rng.choice(len(names), len(here), p=moves)
            costs[here] += weight * (spent + model.switching_cost * (after != i))
        for name, y in stock.items():
            samples[name].append(y[:SAMPLES].copy())
    return Simulation(
        start,
        costs,
        {name: float(met / asked) if asked else None for name, (asked, met, _) in tally.items()},
        {name: float(counts[2]) / (paths * periods) for name, counts in tally.items()},
        {name: np.array(rows) for name, rows in samples.items()},
    )


def _deliver(
    model: Model, state: str, orders: Any, levels: dict[str, Array], rng: np.random.Generator
) -> Array:
    """Add to `levels` the orders that arrive, and return what all of them cost."""
    count, sources = len(next(iter(levels.values()))), model.states[state].sources
    active = dict.fromkeys(name for names in sources.values() for name in names)
    # One draw for each supplier: it fails for all of its nodes at once.
    up = {name: rng.random(count) < model.suppliers[name].reliability for name in active}
    spent = np.zeros(count)
    for node, placed in check.keyed(orders, model.nodes, "node", "policy").items():
        where = f"policy for {node} in state {state}"
        for name, given in check.keyed(placed, sources[node], "supplier", where).items():
            supplier = model.suppliers[name]
            limit = check.LARGEST if supplier.max_order is None else supplier.max_order
            try:
                size = np.broadcast_to(np.asarray(given, dtype=float), count)
            except (TypeError, ValueError):
                raise InputError(f"{where}: {name} needs one order, or one for each path") from None
            if not 0 <= size.min() <= size.max() <= limit:
                raise InputError(f"{where}: orders from {name} must be from 0 to {limit:g}")
            spent += (supplier.cost + supplier.transport.get(node, 0)) * size
            levels[node] += size * up[name]
    return spent
