"""Wrong answers to the exercises, each as the (old, new) edits to a solution that make it."""

SWAPPED = ("(1, 0): 1 - q[1]", "(1, 0): 1 - q[0]"), ("(0, 1): 1 - q[0]", "(0, 1): 1 - q[1]")
ALL_OR_NOTHING = ("q[0] + q[1] - 1 + b", "1 - b"), ("1 - q[1] - b", "0"), ("1 - q[0] - b", "0")
# Each mistake: the words that its hint must hold, and the edits to the solution that make it.
WITH_A_HINT = {
    "1a-no-penalty": ("a unit short still costs p", ("+ p * max(d - x, 0)", "")),
    "1a-stock-perishes": ("must still be there", ("left = max(x - d, 0)", "left = 0")),
    "1a-min-for-max": ("must still be there", ("left = max(x - d, 0)", "left = min(x - d, 0)")),
    "1a-shortage-is-stock": ("With what stock", ("left = max(x - d, 0)", "left = abs(x - d)")),
    "1b-backlog": ("what is short is lost", ("max(y - d, 0) + s", "y - d + s")),
    "1b-order-serves-the-lost": ("takes nothing", ("max(y - d, 0) + s", "max(y - d + s, 0)")),
    "1b-holding-in-transit": ("on its way", ("c * s +", "(c + h) * s +")),
    "1b-free-orders": ("It costs c", ("c * s +", "")),
    "2-fee-always": ("no order pays no K", ("K if s > 0 else 0", "K")),
    "2-fee-by-the-unit": ("K once", ("K if s > 0 else 0", "K * s")),
    "2-fee-of-the-task": ("Use the K that is passed in", ("K if s > 0", "5 if s > 0")),
    "2-fee-of-the-first-cases": ("Use the K that is passed in", ("K if s > 0", "3 if s > 0")),
    "2-one-unit-is-free": ("even 1", ("s > 0", "s > 1")),
    "2-unit-cost-dropped": ("c for each unit", ("fee + c * s", "fee")),
    "2-lost-sales": ("backlogged", ("V(t - 1, x - d)", "V(t - 1, max(x - d, 0))")),
    "2-policy-ignores-the-fee": ("with K among them", ("s: v(t, y, s)", "s: c * s + G(t, y + s)")),
    "2-policy-gives-the-level": ("returns the order", ("return min(range", "return y + min(range")),
    "3-lead-time-one": ("too late", ("x - d + w, slow", "x - d + w + slow, 0")),
    "3-w-arrives-at-once": ("w is not here", ("y + fast, w, slow", "y + fast + w, 0, slow")),
    "3-w-never-arrives": ("w arrives once", ("x - d + w, slow", "x - d, slow")),
    "3-w-arrives-again": ("w arrives once", ("x - d + w, slow", "x - d + w, w")),
    "3-slow-never-arrives": ("what will be on its way", ("x - d + w, slow", "x - d + w, 0")),
    "3-fast-is-slow-too": ("A fast order can", ("y + fast, w, slow", "y, w + fast, slow")),
    "3-slow-is-free": ("at c_slow a unit", ("+ c_slow * slow", "")),
    "3-lost-before-w": ("backlogged", ("x - d + w, slow", "max(x - d, 0) + w, slow")),
    "3-lost-after-w": ("backlogged", ("x - d + w, slow", "max(x - d + w, 0), slow")),
    "4-swapped": ("which supplier is the one that fails", *SWAPPED),
    "4-sum-is-not-one": ("sum to 1", ("q[0] + q[1] - 1 + b", "q[0] * q[1]")),
    "4-all-or-nothing": ("each must still fail with chance 1 - q", *ALL_OR_NOTHING),
    "5-always-network-1": ("network 2", ("for m in P ", "for m in [1] ")),
    "5-always-network-2": ("with network 1", ("for m in P ", "for m in [2] ")),
    "5-networks-1-and-i": ("may choose that in state 1", ("for m in P ", "for m in (1, i) ")),
    "5-networks-2-and-i": ("though the state is 2", ("for m in P ", "for m in (2, i) ")),
    "5-networks-from-0": ("numbered from 1", ("for m in P ", "for m in range(2) ")),
    "5-nodes-from-1": ("numbered from 0", ("plans(1, m", "plans(2, m")),
    "5-each-node-chooses": ("only one", ("plan2 in plans(1, m", "k in P for plan2 in plans(1, k")),
    "5-chooses-last": ("in every period", ("for m in P ", "for m in (P if t == 1 else [i]) ")),
    "5-demand-follows-m": (
        "Demand follows",
        ("v(t, i, plan1, plan2)\n", "v(t, m, plan1, plan2)\n"),
    ),
    "5-plans-from-y1": ("its own stock", ("plans(1, m, t, y2)", "plans(1, m, t, y1)")),
    "5-chances-added": ("multiply", ("chance1 * chance2 * G", "(chance1 + chance2) * G")),
    "5-step-1-with-the-other-network": ("use network i", ("for m in P ", "for m in [3 - i] ")),
    "5-never-ends": ("t - 1", ("V(t - 1, j,", "V(t, j,")),
}

POLICY = "key=lambda s: v(t, y, s)"
ORDERS = "for s in range(max_order + 1))"
BEST_PLANS = """\
        return min(
            v(t, i, plan1, plan2)
            for m in P  # step 2: the network of any state may be chosen
            for plan1 in plans(0, m, t, y1)
            for plan2 in plans(1, m, t, y2)
        )
"""
LARGEST = "largest_demand = max(max(D) for D in nodes[n].demand.values())"


def network_picked_by(periods):
    """The orders are the best for the network, which is the best for this many periods."""
    return BEST_PLANS, (
        "        def best(t, m):\n"
        "            pairs = product(plans(0, m, t, y1), plans(1, m, t, y2))\n"
        "            return min(v(t, i, *pair) for pair in pairs)\n"
        f"        return best(t, min(P, key=lambda m: best({periods}, m)))\n"
    )


# Code that does not look far enough ahead, in ways that mutants.py does not make.
SHORT_SIGHTED = {
    "1a-cap-by-this-states-demand": [("t * largest_demand", "t * max(node.demand[i])")],
    "1a-no-order-while-covered": [("most = max(", "most = (y < largest_demand) * max(")],
    "1b-position-capped": [
        (ORDERS, "for s in range(max_order + 1) if s == 0 or y + s <= max(demand))")
    ],
    "1b-no-order-while-covered": [
        (ORDERS, "for s in range(max_order + 1) if s == 0 or y < max(demand))")
    ],
    "2-policy-weighs-one-period": [(POLICY, "key=lambda s: v(1, y, s)")],
    "2-policy-weighs-a-period-too-few": [(POLICY, "key=lambda s: v(max(t - 1, 1), y, s)")],
    "2-cap-by-this-periods-demand": [
        ("range(max_order + 1)", "range(min(max_order, max(max(demand) - y, 0)) + 1)")
    ],
    "2-no-order-while-covered": [
        ("range(max_order + 1)", "range(max_order * (y < max(demand)) + 1)")
    ],
    "3-fast-only-for-this-period": [
        ("for s in orders)", "for s in orders if s[0] <= max(max(demand) - y, 0))")
    ],
    "3-slow-only-for-one-period": [("for s in orders)", "for s in orders if s[1] <= max(demand))")],
    "4-no-order-while-covered": [("most = max(", "most = (y < max(demand)) * max(")],
    "5-network-by-this-period": [network_picked_by("1")],
    "5-network-by-two-periods": [network_picked_by("min(t, 2)")],
    "5-cap-by-one-states-demand": [(LARGEST, "largest_demand = max(nodes[n].demand[m])")],
}

LATER = "P[i][j] * V(t - 1"
STOPS_EARLY = """
def until_it_rises(costs):
    best = next(costs)
    for cost in costs:
        if cost > best:
            break
        best = cost
    return best
"""
UNTIL_IT_RISES = [
    ("import cache\n", f"import cache\n{STOPS_EARLY}"),
    ("return min(v(", "return until_it_rises(v("),
]

# Mistakes for which no case was written.
UNFORESEEN = {
    "1a-P-transposed": [(LATER, "P[j][i] * V(t - 1")],
    "1a-state-never-changes": [("V(t - 1, j,", "V(t - 1, i,")],
    "1a-table-1s-chain": [("    h, p =", "    P = table_1().transitions\n    h, p =")],
    "1a-one-supplier-at-a-time": [
        ("for s in orders)", "for s in orders if sum(s) == max(s + (0,)))")
    ],
    "1a-bound-on-the-total": [("for s in orders)", "for s in orders if sum(s) <= most)")],
    "1a-first-suppliers-price": [("c[k] * s[k]", "c[0] * s[k]")],
    "1a-discounted": [("now + later", "now + 0.999 * later")],
    "1a-stops-when-the-cost-rises": UNTIL_IT_RISES,
    "1b-limit-on-the-position": [("max(y - d, 0) + s)", "min(max(y - d, 0) + s, 2 * max_order))")],
    "1b-rounded": [("return total", "return round(total, 2)")],
    "1b-salvage": [("return 0", "return -c * y")],
    "1b-all-or-nothing": [("range(max_order + 1)", "(0, max_order)")],
    "1b-no-order-near-the-end": [("range(max_order + 1)", "range(max_order * (t > 2) + 1)")],
    "1b-demands-in-a-row": [("in demand.items()", "in enumerate(demand.values())")],
    "2-stops-when-the-cost-rises": UNTIL_IT_RISES,
    "2-backlog-is-cut-off": [("V(t - 1, x - d)", "V(t - 1, max(x - d, -20))")],
    "2-fee-for-each-five": [("K if s > 0 else 0", "K * -(-s // 5)")],
    "2-backlog-must-be-filled": [
        (ORDERS, "for s in range(min(max(-y, 0), max_order), max_order + 1))")
    ],
    "2-policy-sees-no-backlog": [(POLICY, "key=lambda s: v(t, max(y, 0), s)")],
    "2-policy-ignores-c": [(POLICY, "key=lambda s: v(t, y, s) - c * s")],
    "2-policy-of-the-long-run": [(POLICY, "key=lambda s: v(10, y, s)")],
    "2-policy-weighs-a-period-too-many": [(POLICY, "key=lambda s: v(t + 1, y, s)")],
    "3-one-limit-for-both": [("for s in orders)", "for s in orders if sum(s) <= max_order)")],
    "3-one-supplier-at-a-time": [("for s in orders)", "for s in orders if min(s) == 0)")],
    "3-w-pays-holding": [("return price +", "return price + h * w +")],
    "3-w-is-paid-again": [("return price +", "return price + c_slow * w +")],
    "3-no-slow-order-while-one-is-coming": [
        ("for s in orders)", "for s in orders if not (w and s[1]))")
    ],
    "3-stops-when-the-cost-rises": UNTIL_IT_RISES,
    "4-paid-on-delivery": [
        ("c[0] * s[0] + c[1] * s[1]", "c[0] * q[0] * s[0] + c[1] * q[1] * s[1]")
    ],
    "4-larger-order-from-supplier-0": [("repeat=2))", "repeat=2) if s[0] >= s[1])")],
    "4-bound-on-the-total": [("repeat=2))", "repeat=2) if sum(s) <= most)")],
    "4-b-is-at-least-independence": [
        ("    deliveries = {", "    b = max(b, (1 - q[0]) * (1 - q[1]))\n    deliveries = {")
    ],
    "4-rare-outcomes-dropped": [("total += chance * G", "total += (chance > 0.1) * chance * G")],
    "5-P-transposed": [(LATER, "P[j][i] * V(t - 1")],
    "5-stocks-swapped-later": [("j, y1, y2)", "j, y2, y1)")],
    "5-network-by-a-rule": [("for m in P ", "for m in [1 if y2 < y1 else 2] ")],
    "5-one-node-orders-at-a-time": [
        ("plans(1, m, t, y2)\n", "plans(1, m, t, y2) if not (plan1[0] and plan2[0])\n")
    ],
    "5-switching-costs-1": [("v(t, i, plan1, plan2)\n", "v(t, i, plan1, plan2) + (m != i)\n")],
    "5-each-node-chooses": [("plan2 in plans(1, m", "k in P for plan2 in plans(1, k")],
}
