"""Choosing among equally good orders, in the same way on every machine.

Ties are common: a supplier that never fails makes part of the cost linear. Left alone, rounding
errors would decide them. So each unit gets a tiny surcharge, a little larger for the second
supplier. The smallest total order then wins, and after that the supplier listed first.

That head start must not bring in a backup at break-even, whose first unit gains exactly nothing
however deep the backlog. With continuous demand it would get an order wherever F rounds to 0.
So a backup that gains nothing has the larger surcharge, even if it is listed first.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from ..._distributions.kinds import Continuous
from ..._model.site import Link, Site

ON_LATTICE = 1e-9  # the surcharge, as a share of the costs: well above a lattice's rounding errors
OFF_LATTICE = 1e-11  # the first-order conditions round less, and a surcharge shifts their roots
SECOND = 1.25  # the second supplier's surcharge, relative to the first's


def cost_scale(site: Site) -> float:
    """The size of the marginal costs that balance at an optimum."""
    h, p = site.node.holding, site.node.penalty
    dearest = max((link.cost for link in site.all_links), default=0)
    return dearest + (min(h, p) or max(h, p) or 1)


def with_surcharges(site: Site, i: int, surcharge: float) -> list[Link]:
    """The site's links in state i, each with its surcharge."""
    links = site.links[i]
    places: Sequence[int] = (2, 1) if _first_gives_way(site, links) else range(len(links))
    return [
        replace(link, surcharge=surcharge * SECOND**place)
        for link, place in zip(links, places, strict=True)
    ]


def _first_gives_way(site: Site, links: Sequence[Link]) -> bool:
    """Whether the first of two suppliers cannot gain in one period: the fractile of (4.4) is ≤ 0.

    A backlog is dearer with more periods left, so this covers a break-even in those too.
    """
    if len(links) < 2 or not all(isinstance(demand, Continuous) for demand in site.demands):
        return False
    first, second = links
    are_twins = math.isclose(first.cost, second.cost) and first.reliability == second.reliability
    # A unit that arrives replaces one from the rival, and saves the penalty if the rival fails.
    most_saved = first.reliability * (second.cost + (1 - second.reliability) * site.node.penalty)
    return not are_twins and (first.cost > most_saved or math.isclose(first.cost, most_saved))
