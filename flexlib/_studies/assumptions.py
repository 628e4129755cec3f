"""Which of the paper's assumptions a model meets. The solvers need only Assumption 3.1."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from .._base.arrays import Array
from .._base.checks import known
from .._base.report import Report, Reported
from .._model.model import Model, sites, transitions
from .._model.site import Link

ROUNDING = 1e-12  # two numbers that differ by this share are equal


@dataclass(frozen=True, repr=False)
class Assumptions(Reported):
    """What `assumptions` returns.

    Attributes:
        failures: For each assumption, by its number in the paper, the places where it fails.
        outside: The options in use that the paper's model lacks. Its results need not hold there,
            even if its assumptions do. Terms by state are always listed, although the paper's
            model does have outages and prices by state.
    """

    failures: dict[str, list[str]]
    outside: list[str] = field(default_factory=list)

    def holds(self, number: str) -> bool:
        """Whether an assumption holds throughout the model.

        Args:
            number: "3.1", "4.1", "4.2" or "5.1".
        """
        return not self.failures[known(number, self.failures, "assumption", "number")]

    def _report(self) -> Report:
        rows: list[tuple[Any, ...]] = [
            (number, "no" if places else "yes", "; ".join(places))
            for number, places in self.failures.items()
        ]
        if self.outside:
            rows.append(("the paper's model", "no", "; ".join(self.outside)))
        return Report(("assumption", "holds", "fails at"), rows)


def assumptions(model: Model) -> Assumptions:
    """Check Assumptions 4.1, 4.2 and 5.1. Every model meets 3.1, or it could not be built.

    - 4.1: of two suppliers, the dearer (k₁) is at least as reliable.
    - 4.2: q·p − c is positive, and larger for k₁ than for k₂.
    - 5.1: with the states in the order given, a higher state makes higher next states likelier.

    c and q are those of each state, and c is c·q for a supplier that is paid on delivery.

    Args:
        model: The model to check.
    """
    failures: dict[str, list[str]] = {"3.1": [], "4.1": [], "4.2": [], "5.1": []}
    for name, site in sites(model).items():
        for state, links in zip(model.states, site.links, strict=True):
            cheaper_first = sorted(links, key=lambda link: (link.cost, link.reliability))
            if not _dearer_is_more_reliable(cheaper_first):
                failures["4.1"].append(f"{name} in state {state}")
            if not _gains_rise(cheaper_first, site.node.penalty):
                failures["4.2"].append(f"{name} in state {state}")

    moves = transitions(model)
    in_calendar_order = [moves[t] for t in reversed(range(model.horizon))]
    if any(isinstance(state.next, tuple) for state in model.states.values()):
        matrices = {f"period {k}": P for k, P in enumerate(in_calendar_order, 1)}
    else:
        matrices = {"every period": in_calendar_order[0]}
    failures["5.1"] = [when for when, P in matrices.items() if not _is_monotone(P)]
    return Assumptions(failures, list(_outside_the_paper(model)))


def _outside_the_paper(model: Model) -> Iterator[str]:
    in_use = {link.supplier for site in sites(model).values() for link in site.all_links}
    for name, supplier in model.suppliers.items():
        for option in "lead_time", "pay_on_delivery":
            if name in in_use and getattr(supplier, option):
                yield f"{option} of {name}"
    for name, node in model.nodes.items():
        for option in "on_order", "salvage", "final_penalty", "lost_sales":
            if getattr(node, option):
                yield f"{option} at {name}"
        if any(isinstance(state.demand[name], tuple) for state in model.states.values()):
            yield f"demand by period at {name}"
    for name, state in model.states.items():
        yield from (f"terms of {supplier} in state {name}" for supplier in state.suppliers)


def _dearer_is_more_reliable(cheaper_first: Sequence[Link]) -> bool:
    return all(cheap.reliability <= dear.reliability for cheap, dear in pairwise(cheaper_first))


def _gains_rise(cheaper_first: Sequence[Link], p: float) -> bool:
    """Whether 0 < q·p − c of k₂ < q·p − c of k₁."""
    gains = [link.reliability * p - link.cost for link in cheaper_first]
    return all(higher - lower > ROUNDING * p for lower, higher in pairwise([0, *gains]))


def _is_monotone(P: Array) -> bool:
    tails = P[:, ::-1].cumsum(axis=1)  # the chances of moving to a given state or a higher one
    return bool((np.diff(tails, axis=0) >= -ROUNDING).all())
