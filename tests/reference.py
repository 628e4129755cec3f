"""Exhaustive search, written straight from (5.1). It shares no code with flexlib.

A problem is a plain dict shaped as a scenario file, with every demand a {value: chance} table or
a list of them. Arithmetic is whatever the inputs are: with Fractions it is exact, and so are its
ties. The search knows nothing of inventory positions: each order in transit is part of its state.
"""

import functools
import itertools
import math


class Search:
    """Tries every whole order up to `largest`, on the joint stock of all the nodes.

    `stocks` has each node's stock on hand. `transit` has, for each node, what arrives 1, 2, ...
    periods from now.
    """

    def __init__(self, problem, largest):
        self.problem, self.largest = problem, largest
        self.nodes = list(problem["nodes"])
        self.best = functools.cache(self.best)
        self.after_delivery = functools.cache(self.after_delivery)
        self.outcomes = functools.cache(self.outcomes)
        leads = [supplier.get("lead_time", 0) for supplier in problem["suppliers"].values()]
        on_order = [node.get("on_order", []) for node in problem["nodes"].values()]
        length = max([*leads, *map(len, on_order)])
        self.on_order = tuple((*units, *[0] * (length - len(units))) for units in on_order)

    def links(self, state):
        sources = self.problem["states"][state]["sources"]
        return [(node, supplier) for node in self.nodes for supplier in sources[node]]

    def terms(self, state, supplier):
        changes = self.problem["states"][state].get("suppliers", {}).get(supplier, {})
        return {"lead_time": 0} | self.problem["suppliers"][supplier] | changes

    def now(self, periods_left, entry):
        return entry if isinstance(entry, dict) else entry[self.problem["horizon"] - periods_left]

    def moves(self, periods_left, state):
        return self.now(periods_left, self.problem["states"][state].get("next", {state: 1}))

    def best(self, periods_left, state, stocks, transit=None):
        """The least cost and its orders: of ties the smallest total, most from the first listed."""
        if periods_left == 0:
            return self.at_the_end(stocks), ()
        choices = []
        for _, supplier in self.links(state):
            terms = self.terms(state, supplier)
            limit = terms.get("max_order", self.largest) if terms["lead_time"] < periods_left else 0
            choices.append(range(min(limit, self.largest) + 1))
        cost, *_, orders = min(
            (self.cost(periods_left, state, stocks, s, transit), sum(s), s[::-1], s)
            for s in itertools.product(*choices)
        )
        return cost, orders

    def at_the_end(self, stocks):
        return sum(
            node.get("final_penalty", 0) * max(-x, 0) - node.get("salvage", 0) * max(x, 0)
            for node, x in zip(self.problem["nodes"].values(), stocks, strict=True)
        )

    def chance(self, used, up):
        """That just these suppliers are up. `used` has the terms of each."""
        return math.prod(
            terms["reliability"] if up[name] else 1 - terms["reliability"]
            for name, terms in used.items()
        )

    def outcomes(self, state):
        """Each way in which the suppliers can be up or down, for all of their nodes at once.

        It is a chance and, for each link: its node's number, its lead time, whether the order
        arrives, and what is paid for a unit.
        """
        used = {name: self.terms(state, name) for _, name in self.links(state)}
        found = []
        for flags in itertools.product((True, False), repeat=len(used)):
            up = dict(zip(used, flags, strict=True))
            by_link = []
            for node, name in self.links(state):
                terms = used[name]
                is_paid = up[name] or not terms.get("pay_on_delivery")
                price = terms["cost"] + terms.get("transport", {}).get(node, 0) if is_paid else 0
                by_link.append((self.nodes.index(node), terms["lead_time"], up[name], price))
            if chance := self.chance(used, up):
                found.append((chance, by_link))
        return found

    def cost(self, periods_left, state, stocks, orders, transit=None):
        """v_t of (5.1)."""
        stay = self.moves(periods_left, state).get(state, 0)
        total = self.problem.get("switching_cost", 0) * (1 - stay)
        coming = list(zip(stocks, transit or self.on_order, strict=True))
        for chance, by_link in self.outcomes(state):
            # For each node: what is on hand, then what arrives 1, 2, ... periods from now.
            lines = [[stock, *later] for stock, later in coming]
            paid = 0
            for (node, lead_time, arrives, price), order in zip(by_link, orders, strict=True):
                lines[node][lead_time] += order * arrives
                paid += order * price
            frozen = tuple(map(tuple, lines))
            total += chance * (paid + self.after_delivery(periods_left, state, frozen))
        return total

    def after_delivery(self, periods_left, state, lines):
        demands = self.problem["states"][state]["demand"]
        tables = [self.now(periods_left, demands[node]).items() for node in self.nodes]
        nodes = self.problem["nodes"].values()
        total = 0
        for outcome in itertools.product(*tables):
            now, stocks, transit = 0, [], []
            for node, (level, *later), (demand, _) in zip(nodes, lines, outcome, strict=True):
                left = level - demand
                now += node["holding"] * max(left, 0) + node["penalty"] * max(-left, 0)
                if node.get("lost_sales"):
                    left = max(left, 0)
                if later and periods_left > 1:
                    left, later = left + later[0], [*later[1:], 0]
                stocks.append(left)
                transit.append(tuple(later))
            future = sum(
                chance * self.best(periods_left - 1, target, tuple(stocks), tuple(transit))[0]
                for target, chance in self.moves(periods_left, state).items()
                if chance
            )
            weight = math.prod(chance for _, chance in outcome)
            total += weight * (now + self.problem.get("discount", 1) * future)
        return total
