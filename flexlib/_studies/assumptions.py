"""Which of the paper's assumptions a model meets. The solvers need only Assumption 3.1."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.checks import known
from .._base.report import Report, Reported
from .._model.model import Model


@dataclass(frozen=True, repr=False)
class Assumptions(Reported):
    """For each assumption, by its number in the paper: the places where it fails."""

    failures: dict[str, list[str]]

    def holds(self, number: str) -> bool:
        """Whether Assumption "3.1", "4.1", "4.2" or "5.1" holds throughout the model."""
        return not self.failures[known(number, self.failures, "assumption", "number")]

    def _report(self) -> Report:
        rows: list[tuple[Any, ...]] = [
            (number, "no" if places else "yes", "; ".join(places))
            for number, places in self.failures.items()
        ]
        return Report(("assumption", "holds", "fails at"), rows)


def assumptions(model: Model) -> Assumptions:
    """Check Assumptions 4.1, 4.2 and 5.1. Every model meets 3.1, or it could not be built.

    4.1: of two suppliers, the dearer (k₁) is at least as reliable.
    4.2: q·p − c is positive, and larger for k₁ than for k₂.
    5.1: taking the states in the order given, a higher state makes higher next states likelier.
    """
    failures: dict[str, list[str]] = {"3.1": [], "4.1": [], "4.2": [], "5.1": []}
    for name, site in model._sites.items():
        for state, links in zip(model.states, site.links, strict=True):
            place, p = f"{name} in state {state}", site.node.penalty
            ranked = sorted((c, q) for _, c, q, _ in links)  # k₂, then k₁
            if len(ranked) == 2 and ranked[0][1] > ranked[1][1]:
                failures["4.1"].append(place)
            if (np.diff([0, *(q * p - c for c, q in ranked)]) <= 1e-12 * p).any():
                failures["4.2"].append(place)
    varying = any(isinstance(state.next, tuple) for state in model.states.values())
    for period in range(1, model.horizon + 1) if varying else [1]:
        tails = model._transitions[-period][:, ::-1].cumsum(axis=1)
        if (np.diff(tails, axis=0) < -1e-12).any():
            failures["5.1"].append(f"period {period}" if varying else "every period")
    return Assumptions(failures)
