"""Independent routes to the exercises' answers, which share no code with the notebooks.

Each is called as its exercise's function is, and most use the exhaustive search of reference.py.
The keywords of `Changed` put another exercise's change into it.
"""

from itertools import product

import numpy as np
from reference import Search
from scipy import stats

from flexlib.textbook import Network


class Changed(Search):
    """The paper's recursion, with any of the exercises' changes."""

    def __init__(self, problem, largest, lost_sales=False, lead=0, fee=0, b=None, chooses=False):
        for node in problem["nodes"].values():
            node["lost_sales"] = lost_sales
        for supplier in problem["suppliers"].values():
            supplier.setdefault("lead_time", lead)
        super().__init__(problem, largest)
        self.fee, self.b, self.chooses = fee, b, chooses

    def cost(self, periods_left, state, stocks, orders, transit=None):
        return super().cost(periods_left, state, stocks, orders, transit) + self.fee * any(orders)

    def chance(self, used, up):
        """If the last two suppliers both fail with chance b, their covariance moves each chance."""
        independent = super().chance(used, up)
        if self.b is None or len(used) < 2:
            return independent
        *others, first, second = used
        covariance = self.b - (1 - used[first]["reliability"]) * (1 - used[second]["reliability"])
        sign = 1 if up[first] == up[second] else -1
        of_the_others = super().chance({name: used[name] for name in others}, up)
        return independent + sign * covariance * of_the_others


class OnNetworks(Changed):
    """Each pair of a state i and a network m is a state "i/m" of the search."""

    def best(self, periods_left, state, stocks, transit=None):
        pairs = [pair for pair in self.problem["states"] if pair.startswith(f"{state}/")]
        given = super().best
        allowed = pairs if self.chooses else [f"{state}/{state}"]
        return min(given(periods_left, pair, stocks, transit) for pair in allowed)


def one_state(h, p, demand, *suppliers, **options):
    named = dict(zip("AB", suppliers, strict=False))
    return {
        "suppliers": named,
        "nodes": {"D": {"holding": h, "penalty": p, **options}},
        "states": {"only": {"sources": {"D": list(named)}, "demand": {"D": demand}}},
    }


def sure(cost, **terms):
    return {"cost": cost, "reliability": 1, **terms}


def as_problem(network):
    nodes = {f"D{n}": node for n, node in enumerate(network.nodes)}
    problem = {"suppliers": {}, "nodes": {}, "states": {}}
    for i, m in product(network.transitions, repeat=2):
        moves = {str(j): chance for j, chance in network.transitions[i].items()}
        state = problem["states"][f"{i}/{m}"] = {"sources": {}, "demand": {}, "next": moves}
        for n, node in nodes.items():
            links = {f"{n}-{m}-{k}": dict(vars(link)) for k, link in enumerate(node.suppliers[m])}
            problem["suppliers"] |= links
            problem["nodes"][n] = {"holding": node.holding, "penalty": node.penalty}
            state["sources"][n], state["demand"][n] = list(links), node.demand[i]
    return problem


def enough(t, y, *demands):
    """An order that covers whatever the periods left can demand."""
    return max(t * max(map(max, demands)) - y, 0)


def lost_sales(node, P, **changes):
    def V(t, i, y):
        largest = enough(t, 0, *node.demand.values())
        problem = as_problem(Network([node], P))
        search = OnNetworks(problem, largest, **{"lost_sales": True} | changes)
        return search.best(t, str(i), (y,))[0]

    return V


def lead_time(h, p, c, demand, max_order, **changes):
    own = {"lost_sales": True, "lead": 1}
    search = Changed(one_state(h, p, demand, sure(c)), max_order, **own | changes)
    return lambda t, y: search.best(t, "only", (y,))[0]


def fixed_cost(h, p, c, K, demand, max_order, **changes):
    best = Changed(one_state(h, p, demand, sure(c)), max_order, fee=K, **changes).best
    return lambda t, y: best(t, "only", (y,))[0], lambda t, y: best(t, "only", (y,))[1][0]


def cost_of_each_order(h, p, c, K, demand, max_order):
    """In the problem of `fixed_cost`, if the later orders are the best."""
    search = Changed(one_state(h, p, demand, sure(c)), max_order, fee=K)
    return lambda t, y: [search.cost(t, "only", (y,), (s,)) for s in range(max_order + 1)]


def dual_sourcing(h, p, c_fast, c_slow, demand, max_order, slow_lead=2, **changes):
    problem = one_state(h, p, demand, sure(c_fast), sure(c_slow, lead_time=slow_lead))
    search = Changed(problem, max_order, **changes)
    later = (0,) * (max(slow_lead, 2) - 1)
    return lambda t, y, w: search.best(t, "only", (y,), ((w, *later),))[0]


def fail_together(h, p, c, q, b, demand, **changes):
    suppliers = [{"cost": c[k], "reliability": q[k]} for k in (0, 1)]

    def V(t, y):
        search = Changed(one_state(h, p, demand, *suppliers), enough(t, y, demand), b=b, **changes)
        return search.best(t, "only", (y,))[0]

    return V


def free_choice(network, **changes):
    largest = min(network.max_order, 6)  # enough for those of the tests' problems that set no limit
    search = OnNetworks(as_problem(network), largest, chooses=True, **changes)
    return lambda t, i, y1, y2: search.best(t, str(i), (y1, y2))[0]


def free_choice_on_a_grid(network):
    """The same by backward induction on arrays, which is much faster. It needs a `max_order`."""
    nodes, P, limit = network.nodes, network.transitions, network.max_order

    def after_each_order(costs, n, m):
        """The first axis lists the orders so far, and the last two are the nodes' stocks."""
        for supplier in nodes[n].suppliers[m]:
            c, q = supplier.cost, supplier.reliability
            arrived = [np.roll(costs, -s, n - 2) for s in range(limit + 1)]
            costs = np.concatenate([c * s + q * a + (1 - q) * costs for s, a in enumerate(arrived)])
        return costs

    def one_more_period(values, stocks, i):
        costs = sum(P[i][j] * values[j] for j in P)
        for n, node in enumerate(nodes):
            costs = costs + np.maximum(node.holding * stocks[n], -node.penalty * stocks[n])
            costs = sum(chance * np.roll(costs, d, n) for d, chance in node.demand[i].items())
        choices = [after_each_order(after_each_order(costs[None], 0, m), 1, m) for m in P]
        return np.concatenate(choices).min(axis=0)

    def V(t, i, *start):
        # The grid holds every stock that can be reached, so what rolls over its edge is never used.
        fall = t * max(max(D) for node in nodes for D in node.demand.values())
        rise = t * limit * max(len(links) for node in nodes for links in node.suppliers.values())
        stocks = np.meshgrid(*(np.arange(y - fall, y + rise + 1) for y in start), indexing="ij")
        values = dict.fromkeys(P, np.zeros(stocks[0].shape))
        for _ in range(t):
            values = {j: one_more_period(values, stocks, j) for j in P}
        return float(values[i][fall, fall])

    return V


def best_s_and_S(h, p, K, mean):
    """The least long-run cost of any (s, S) policy with Poisson demand, by renewal reward."""
    demands = np.arange(80)
    chances = stats.poisson.pmf(demands, mean)
    visits = []  # visits[j]: how many periods of a cycle start with S - j units, on average
    for j in range(30):
        arrivals = (j == 0) + sum(chances[j - k] * visits[k] for k in range(j))
        visits.append(arrivals / (1 - chances[0]))

    def cost(s, S):
        left = S - np.arange(S - s)[:, None] - demands
        by_level = np.maximum(h * left, -p * left) @ chances
        return (K + by_level @ visits[: S - s]) / sum(visits[: S - s])

    return min((cost(s, S), s, S) for S in range(25) for s in range(-5, S))
