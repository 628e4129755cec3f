"""Refusing a node whose parts are each in order, but which has no best policy as a whole."""

import math

from .._base.checks import InputError
from .site import Site


def check_solvable(site: Site) -> None:
    stock_is_free = site.node.holding == 0
    more_always_helps = site.node.penalty > 0 and any(d.high == math.inf for d in site.demands)
    if not (stock_is_free and more_always_helps):
        return
    for link in site.all_links:
        if link.cost == 0 and link.reliability > 0 and link.limit == math.inf:
            raise InputError(
                f"nodes.{site.name}.holding: with no holding cost, free supply from "
                f"{link.supplier} and unbounded demand, every order is beaten by a larger one"
            )
