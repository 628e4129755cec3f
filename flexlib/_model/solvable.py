"""Refusing a node whose parts are each in order, but which cannot be solved as a whole.

The solver needs stock and orders to add up to one number, a convex cost, and a best order to exist.
"""

import math

from .._base.checks import InputError
from .site import Link, Site

ROUNDING = 1e-12  # two costs that differ by this share are equal


def check_solvable(site: Site) -> None:
    _check_lead_times(site)
    _check_convex(site)
    for link in site.all_links:
        can_deliver = link.reliability > 0 and link.limit > 0 and link.lead_time < len(site.periods)
        if can_deliver:
            _check_orders_end(site, link)


def _check_lead_times(site: Site) -> None:
    node, where = site.node, f"nodes.{site.name}"
    if site.longest_lead > site.shortest_lead + 1:
        quick, *_, slow = sorted(site.all_links, key=lambda link: link.lead_time)
        raise InputError(
            f"{where}: the lead_time of {slow.supplier} is {slow.lead_time} and that of "
            f"{quick.supplier} is {quick.lead_time}. A node's lead times may differ by one period "
            "at most, or one number no longer describes its stock; try longer periods"
        )
    if node.lost_sales and site.longest_lead:
        raise InputError(
            f"{where}.lost_sales: cannot go with a lead_time or with on_order, "
            "since the solver adds what is on order to the stock on hand, "
            "and only the stock on hand can prevent a lost sale"
        )
    if len(node.on_order) > site.shortest_lead:
        raise InputError(
            f"{where}.on_order: has more entries ({len(node.on_order)}) than the node's shortest "
            f"lead_time ({site.shortest_lead}), so a new order could overtake the last of them; "
            "count the late ones in an earlier entry, or in inventory"
        )


def _check_convex(site: Site) -> None:
    last = site.periods[0]
    if last.holding + last.penalty < -ROUNDING * last.penalty:
        remedy = "lower it" if site.node.lost_sales else "lower it, or raise final_penalty"
        raise InputError(
            f"nodes.{site.name}.salvage: a unit left at the end would be worth more than a unit "
            f"that meets demand, so the cost is not convex; {remedy}"
        )


def _check_orders_end(site: Site, link: Link) -> None:
    """A unit that arrives in the last period, and is never needed, must cost something."""
    last, weight = site.periods[0], site.discount**link.lead_time
    net_cost = link.cost + link.reliability * weight * last.holding
    rounding = ROUNDING * (link.cost + link.reliability * weight * max(site.node.salvage, 0))
    if net_cost < -rounding:
        raise InputError(
            f"nodes.{site.name}.salvage: it would pay to buy from {link.supplier} only to "
            f"salvage, by {-net_cost:g} a unit; lower it"
        )

    unbounded = any(demand.high == math.inf for demand in site.demands)
    more_always_helps = unbounded and weight > 0 and last.penalty > 0
    if net_cost <= rounding and more_always_helps and link.limit == math.inf:
        if site.node.salvage > 0:
            cause = f"salvage: it repays all that a spare unit from {link.supplier} costs, so with"
        else:
            cause = f"holding: with no holding cost, free supply from {link.supplier} and"
        raise InputError(
            f"nodes.{site.name}.{cause} unbounded demand, every order is beaten by a larger one"
        )
