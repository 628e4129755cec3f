"""Right answers to the exercises that are not written as the solutions are."""

from handout import FUNCTIONS, solution

MEMO = """
def cache(function):
    memo = {}
    def remembering(*at):
        if at not in memo:
            memo[at] = function(*at)
        return memo[at]
    return remembering
"""
LIMITED = "range(max_order + 1)"
POLICY = f"min({LIMITED}, key=lambda s: v(t, y, s))"
CARRIED = "V(t - 1, x - d + w, slow)"

# Each: the (old, new) edits to the solution that make it.
EDITS = {
    "1a-conditional": [("left = max(x - d, 0)", "left = x - d if x > d else 0")],
    "1a-sales": [("left = max(x - d, 0)", "left = x - min(x, d)")],
    "1a-cleared-by-V": [
        ("left = max(x - d, 0)", "left = x - d"),
        ("        most =", "        y = max(y, 0)\n        most ="),
    ],
    "1a-two-states": [("for j in P[i])", "for j in (1, 2))")],
    "1a-skips-what-cannot-happen": [("for j in P[i])", "for j in P[i] if P[i][j])")],
    "1a-looser-bound": [("max(t * largest_demand - y, 0)", "t * largest_demand")],
    "1b-no-last-order": [(LIMITED, "range(max_order + 1 if t > 1 else 1)")],
    "1b-one-periods-demand-is-enough": [(LIMITED, "range(min(max_order, max(demand)) + 1)")],
    "1b-cached-G": [("    def G(", "    @cache\n    def G(")],
    "2-fee-by-truth": [("K if s > 0 else 0", "K * bool(s)")],
    "2-fee-by-min": [("K if s > 0 else 0", "K * min(s, 1)")],
    "2-largest-of-tied-orders": [(POLICY, POLICY.replace(LIMITED, f"reversed({LIMITED})"))],
    "2-order-as-a-float": [(POLICY, f"float({POLICY})")],
    "2-argmin": [
        ("from math", "import numpy\nfrom math"),
        (POLICY, f"numpy.argmin([v(t, y, s) for s in {LIMITED}])"),
    ],
    "2-first-order-near-V": [
        (POLICY, f"next(s for s in {LIMITED} if v(t, y, s) < V(t, y) + 1e-9)")
    ],
    "2-returns-a-list": [("return V, policy", "return [V, policy]")],
    "3-no-late-slow-order": [("for s in orders)", "for s in orders if t > 2 or s[1] == 0)")],
    "3-nothing-after-the-end": [(CARRIED, f"({CARRIED} if t > 1 else 0)")],
    "4-by-the-remainder": [("q[0] + q[1] - 1 + b", "1 - b - (1 - q[0] - b) - (1 - q[1] - b)")],
    "4-strict-guard": [("< -1e-12", "< 0")],
    "4-skips-what-cannot-happen": [
        ("in deliveries.items():", "in [pair for pair in deliveries.items() if pair[1] > 0]:")
    ],
    "5-two-networks": [("for m in P ", "for m in (1, 2) ")],
    "5-this-network-or-the-other": [("for m in P ", "for m in (i, 3 - i) ")],
}

PROGRAMS = {
    "1a-table-from-the-end": """
from itertools import product

def lost_sales(node, P):
    def V(t, i, y):
        top = max(y, t * max(max(D) for D in node.demand.values()))
        values = {j: [0] * (top + 1) for j in P}

        def G(i, x):
            return sum(
                f * (node.holding * max(x - d, 0) + node.penalty * max(d - x, 0))
                + f * sum(P[i][j] * values[j][min(max(x - d, 0), top)] for j in P)
                for d, f in node.demand[i].items()
            )

        def after(costs, x, orders):
            if not orders:
                return costs[x]
            (one, s), *rest = orders
            up, down = after(costs, x + s, rest), after(costs, x, rest)
            return one.cost * s + one.reliability * up + (1 - one.reliability) * down

        def best(i):
            links, costs = node.suppliers[i], [G(i, x) for x in range(2 * top + 1)]
            return [
                min(
                    after(costs, y, list(zip(links, s)))
                    for s in product(range(top - y + 1), repeat=len(links))
                )
                for y in range(top + 1)
            ]

        for _ in range(t):
            values = {j: best(j) for j in P}
        return values[i][y]

    return V
""",
    "1b-numpy": """
import numpy as np

def lead_time(h, p, c, demand, max_order):
    d, f = np.array(list(demand)), np.array(list(demand.values()))

    def V(t, y):
        stocks = np.arange(y + t * max_order + 1)
        left = stocks[:, None] - d
        now = np.maximum(h * left, -p * left) @ f
        values = np.zeros(len(stocks))
        for _ in range(t):
            later = [
                c * s + values.take(left.clip(0) + s, mode="clip") @ f for s in range(max_order + 1)
            ]
            values = now + np.min(later, axis=0)
        return values[y]

    return V
""",
    "1b-class": """
class lead_time:
    def __init__(self, h, p, c, demand, max_order):
        self.h, self.p, self.c, self.demand, self.limit = h, p, c, demand, max_order
        self.known = {}

    def __call__(self, t, y):
        if t and (t, y) not in self.known:
            self.known[t, y] = min(self.cost(t, y, s) for s in range(self.limit + 1))
        return self.known.get((t, y), 0)

    def cost(self, t, y, s):
        total = self.c * s
        for d, f in self.demand.items():
            sold = min(y, d)
            total += f * (self.h * (y - sold) + self.p * (d - sold) + self(t - 1, y - sold + s))
        return total
""",
    "1b-outer-memo-that-is-cleared": """
memo = {}

def lead_time(h, p, c, demand, max_order):
    memo.clear()

    def V(t, y):
        if t and (t, y) not in memo:
            now = sum(f * max(h * (y - d), p * (d - y)) for d, f in demand.items())
            memo[t, y] = now + min(
                c * s + sum(f * V(t - 1, max(y - d, 0) + s) for d, f in demand.items())
                for s in range(max_order + 1)
            )
        return memo.get((t, y), 0)

    return V
""",
    "2-order-up-to": """
from functools import cache

def fixed_cost(h, p, c, K, demand, max_order):
    @cache
    def H(t, x):
        costs = {d: max(h * (x - d), p * (d - x)) + V(t - 1, x - d) for d in demand}
        return c * x + sum(demand[d] * costs[d] for d in demand)

    @cache
    def best(t, y):
        ordering = [(K + H(t, x), x) for x in range(y + 1, y + max_order + 1)]
        return min([(H(t, y), y), *ordering])

    def V(t, y):
        return best(t, y)[0] - c * y if t else 0

    return V, lambda t, y: best(t, y)[1] - y
""",
    "3-outer-cache-that-holds-the-problem": """
from functools import cache, partial

@cache
def after_fast(problem, t, x, w):
    h, p, _, c_slow, demand, limit = problem
    now = sum(f * max(h * (x - d), p * (d - x)) for d, f in demand)
    return now + min(
        c_slow * slow + sum(f * value(problem, t - 1, x - d + w, slow) for d, f in demand)
        for slow in range(limit + 1)
    )

@cache
def value(problem, t, y, w):
    c_fast, limit = problem[2], problem[5]
    if t == 0:
        return 0
    return min(c_fast * s + after_fast(problem, t, y + s, w) for s in range(limit + 1))

def dual_sourcing(h, p, c_fast, c_slow, demand, max_order):
    return partial(value, (h, p, c_fast, c_slow, tuple(demand.items()), max_order))
""",
    "4-fractions-and-a-covariance": """
from fractions import Fraction
from functools import cache

def fail_together(h, p, c, q, b, demand):
    covariance = b - (1 - q[0]) * (1 - q[1])

    def chance(one, other):
        apart = (q[0] if one else 1 - q[0]) * (q[1] if other else 1 - q[1])
        return apart + (covariance if one == other else -covariance)

    @cache
    def G(t, x):
        return sum(f * (max(h * (x - d), p * (d - x)) + V(t - 1, x - d)) for d, f in demand.items())

    def v(t, y, a, z):
        outcomes = [chance(r, u) * G(t, y + r * a + u * z) for r in (0, 1) for u in (0, 1)]
        return c[0] * a + c[1] * z + sum(outcomes)

    @cache
    def V(t, y):
        sizes = range(max(t * max(demand) - y, 0) + 1)
        return min(v(t, y, a, z) for a in sizes for z in sizes) if t else 0

    return lambda t, y: Fraction(V(t, y))
""",
    "5-one-pair-of-stocks": """
from functools import cache
from itertools import product

def free_choice(network):
    nodes, P = network.nodes, network.transitions

    def moved(stocks, n, by):
        return tuple(y + by * (k == n) for k, y in enumerate(stocks))

    @cache
    def G(t, i, stocks):
        total = 0
        for (d1, f1), (d2, f2) in product(*(node.demand[i].items() for node in nodes)):
            left = stocks[0] - d1, stocks[1] - d2
            now = sum(max(n.holding * y, -n.penalty * y) for n, y in zip(nodes, left))
            total += f1 * f2 * (now + sum(P[i][j] * V(t - 1, j, *left) for j in P))
        return total

    @cache
    def v(t, i, stocks, orders):
        if not orders:
            return G(t, i, stocks)
        (n, c, q, s), rest = orders[0], orders[1:]
        return c * s + q * v(t, i, moved(stocks, n, s), rest) + (1 - q) * v(t, i, stocks, rest)

    def in_network(m, t, i, stocks):
        options = []
        for n, node in enumerate(nodes):
            useful = max(t * max(map(max, node.demand.values())) - stocks[n], 0)
            sizes = range(min(useful, network.max_order) + 1)
            for one in node.suppliers[m]:
                options.append([(n, one.cost, one.reliability, s) for s in sizes])
        return min(v(t, i, stocks, orders) for orders in product(*options))

    @cache
    def V(t, i, y1, y2):
        return min(in_network(m, t, i, (y1, y2)) for m in P) if t else 0

    return V
""",
}

STYLES = {
    **{name: solution(name.partition("-")[0], *edits) for name, edits in EDITS.items()},
    **{f"{n}-own-memo": solution(n, ("from functools import cache\n", MEMO)) for n in FUNCTIONS},
    **PROGRAMS,
}
