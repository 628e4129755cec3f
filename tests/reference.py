"""Exhaustive search, written straight from (5.1). It shares no code with flexlib.

A problem is a plain dict shaped as a scenario file, with every demand a {value: chance} table.
Arithmetic is whatever the inputs are: with Fractions it is exact, and so are its ties.
"""

import functools
import itertools
import math


class Search:
    """Tries every whole order up to `largest`, on the joint stock of all the nodes."""

    def __init__(self, problem, largest):
        self.problem, self.largest = problem, largest
        self.nodes = list(problem["nodes"])
        self.best = functools.cache(self.best)
        self.after_delivery = functools.cache(self.after_delivery)

    def links(self, state):
        sources = self.problem["states"][state]["sources"]
        return [(node, supplier) for node in self.nodes for supplier in sources[node]]

    def moves(self, periods_left, state):
        moves = self.problem["states"][state].get("next", {state: 1})
        return moves if isinstance(moves, dict) else moves[self.problem["horizon"] - periods_left]

    def best(self, periods_left, state, stocks):
        """The least cost and its orders: of ties the smallest total, most from the first listed."""
        if periods_left == 0:
            return 0, ()
        choices = []
        for _, supplier in self.links(state):
            limit = self.problem["suppliers"][supplier].get("max_order", self.largest)
            choices.append(range(min(limit, self.largest) + 1))
        cost, *_, orders = min(
            (self.cost(periods_left, state, stocks, orders), sum(orders), orders[::-1], orders)
            for orders in itertools.product(*choices)
        )
        return cost, orders

    def cost(self, periods_left, state, stocks, orders):
        """v_t of (5.1). Each supplier is up or down for all of its nodes at once."""
        suppliers, links = self.problem["suppliers"], self.links(state)
        stay = self.moves(periods_left, state).get(state, 0)
        total = self.problem.get("switching_cost", 0) * (1 - stay)
        for (node, name), order in zip(links, orders, strict=True):
            supplier = suppliers[name]
            total += order * (supplier["cost"] + supplier.get("transport", {}).get(node, 0))
        used = sorted({name for _, name in links})
        for flags in itertools.product((True, False), repeat=len(used)):
            up = dict(zip(used, flags, strict=True))
            chance = math.prod(
                suppliers[name]["reliability"] if up[name] else 1 - suppliers[name]["reliability"]
                for name in used
            )
            if chance:
                level = dict(zip(self.nodes, stocks, strict=True))
                for (node, name), order in zip(links, orders, strict=True):
                    level[node] += order * up[name]
                total += chance * self.after_delivery(periods_left, state, tuple(level.values()))
        return total

    def after_delivery(self, periods_left, state, levels):
        tables = [self.problem["states"][state]["demand"][node].items() for node in self.nodes]
        total = 0
        for outcome in itertools.product(*tables):
            left = tuple(x - demand for x, (demand, _) in zip(levels, outcome, strict=True))
            now = sum(
                node["holding"] * max(x, 0) + node["penalty"] * max(-x, 0)
                for node, x in zip(self.problem["nodes"].values(), left, strict=True)
            )
            later = sum(
                chance * self.best(periods_left - 1, target, left)[0]
                for target, chance in self.moves(periods_left, state).items()
                if chance
            )
            weight = math.prod(chance for _, chance in outcome)
            total += weight * (now + self.problem.get("discount", 1) * later)
        return total
