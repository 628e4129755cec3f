"""Monte Carlo simulation. It counts its own costs, so that it is a check on the solver."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base import checks as check
from .._base.arrays import Array
from .._base.checks import InputError
from .._model.arguments import Inventory, checked_periods, checked_stocks
from .._model.model import Model, sites
from .._model.parts import Supplier
from .._solvers.solve import Progress, solve
from .depot import Depot, Paths
from .simulation_result import Simulation

Policy = Callable[[str, dict[str, Array], int], Mapping[str, Mapping[str, ArrayLike]]]

MAX_VALUES = 50_000_000  # paths × (nodes + suppliers + periods of lead time)
MAX_SEED = 2**49  # the largest power of 2 below `checks.LARGEST`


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
    """Play a policy along many random paths at once.

    Args:
        model: The network to simulate.
        policy: By default the optimal one. `policy(state, inventory, periods_left)` gets each
            node's stock as an array, with one entry for each path that is in that state. It
            returns `{node: {supplier: orders}}`, with arrays or numbers. What it leaves out is 0.
            With a lead time the stock is the inventory position, and an order that would arrive
            after the horizon is not placed.
        state: The starting state. It may be left out when there is only one.
        inventory: The stock on hand: one number for every node, or a number for each node
            named. The others have their starting stock.
        periods_left: How many periods to play. By default, the horizon.
        paths: How many paths to play.
        seed: With one seed, every policy meets the same luck.
        progress: Wraps the loop over the periods: pass `tqdm`, for example.
    """
    check.instance(model, Model, "model")
    if not (policy is None or callable(policy)):
        raise InputError(
            "policy: must be a function, such as solution.policy; name the state with state="
        )
    start = check.choose(state, model.states, "state")
    leads = {name: site.longest_lead for name, site in sites(model).items()}
    values_per_path = len(model.nodes) + len(model.suppliers) + sum(leads.values())
    paths = check.whole(paths, "paths", 2, MAX_VALUES // values_per_path)
    rng = np.random.default_rng(check.whole(seed, "seed", 0, MAX_SEED))
    periods = checked_periods(model, periods_left)
    depots = {
        name: Depot(model.nodes[name], stock, paths, leads[name])
        for name, stock in checked_stocks(model, inventory).items()
    }
    world = _World(model, policy or solve(model).policy, depots, rng)

    states = np.full(paths, list(model.states).index(start))
    costs = np.zeros(paths)
    for t in progress(range(periods, 0, -1)):
        weight = model.discount ** (periods - t)
        before = states.copy()
        for i, chances in enumerate(model.transition_matrix(t)):
            here = np.flatnonzero(before == i)
            if len(here):
                spent = world.play(t, i, here)
                states[here] = after = rng.choice(len(chances), len(here), p=chances)
                costs[here] += weight * (spent + model.switching_cost * (after != i))
        for depot in depots.values():
            depot.end_period()
            if t > 1:
                depot.start_period()
    for depot in depots.values():
        costs += model.discount**periods * depot.settle()

    return Simulation(
        start,
        costs,
        fill_rate={name: depot.fill_rate for name, depot in depots.items()},
        stockout_frequency={n: depot.stockouts / (paths * periods) for n, depot in depots.items()},
        sample_paths={name: np.array(depot.history) for name, depot in depots.items()},
    )


class _World:
    """What happens within a period: orders, deliveries and demand."""

    def __init__(
        self, model: Model, policy: Policy, depots: dict[str, Depot], rng: np.random.Generator
    ) -> None:
        self._model, self._policy, self._depots, self._rng = model, policy, depots, rng
        self._state_names = list(model.states)

    def play(self, t: int, i: int, paths: Paths) -> Array:
        """Play the period with t left on the paths that are in state i, and return their costs."""
        state = self._state_names[i]
        stock = {name: depot.position(paths) for name, depot in self._depots.items()}
        spent = self._buy(self._policy(state, stock, t), t, state, paths)
        for name, depot in self._depots.items():
            demand = sites(self._model)[name].periods[t - 1].demands[i]
            spent += depot.serve(paths, demand.draw(len(paths), self._rng), demand.mean)
        return spent

    def _buy(self, orders: Any, t: int, state: str, paths: Paths) -> Array:
        """Send off the orders that will arrive, and return what is paid."""
        model, sources = self._model, self._model.states[state].sources
        in_use = dict.fromkeys(name for names in sources.values() for name in names)
        # One draw for each supplier: it fails for all of its nodes at once.
        luck = {name: self._rng.random(len(paths)) for name in in_use}
        spent = np.zeros(len(paths))
        for node, placed in check.keyed(orders, model.nodes, "node", "policy").items():
            where = f"policy for {node} in state {state}"
            for name, given in check.keyed(placed, sources[node], "supplier", where).items():
                terms = model.states[state].suppliers.get(name, {})
                supplier = replace(model.suppliers[name], **terms)
                size = _checked_order(given, len(paths), name, supplier, where)
                if supplier.lead_time >= t:  # it would arrive after the horizon
                    continue
                sent = size * (luck[name] < supplier.reliability)
                paid_for = sent if supplier.pay_on_delivery else size
                spent += (supplier.cost + supplier.transport.get(node, 0)) * paid_for
                self._depots[node].expect(paths, sent, supplier.lead_time)
        return spent


def _checked_order(given: Any, count: int, name: str, supplier: Supplier, where: str) -> Array:
    """A policy's orders from one supplier, as an array with `count` entries."""
    try:
        size = np.broadcast_to(np.asarray(given, dtype=float), count)
    except (TypeError, ValueError):
        raise InputError(f"{where}: {name} needs one order, or one for each path") from None
    limit = check.LARGEST if supplier.max_order is None else supplier.max_order
    if not 0 <= size.min() <= size.max() <= limit:
        raise InputError(f"{where}: orders from {name} must be from 0 to {limit:g}")
    return size
