"""How the models of a sweep differ from one of the paper's examples, in words for a title.

The values are read from the models that were solved, so a title cannot lag behind its figure.
Nothing here may stop a sweep: where it cannot tell, it says less.
"""

import math
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy

from .._distributions.kinds import Continuous, Discrete
from .._model.model import Model, sites, transitions

DIGITS = 10  # what lies beyond these is rounding error

# The paper's symbols, for those values that it has a symbol for.
SECTION_4_3 = {
    "cost of S2": "c₂",
    "cost of S3": "c₃",
    "reliability of S2": "q₂",
    "reliability of S3": "q₃",
    "holding at D2": "h",
    "penalty at D2": "p",
    "inventory at D2": "stock",
    "mean demand at D2 in state 1": "mean demand",
    "σ at D2 in state 1": "σ",
}
SECTION_5_2 = {
    "reliability of S1": "q₁",
    "reliability of S2": "q₂",
    "reliability of S3": "q₃",
    "cost of S1": "ρ₁",
    "cost of S2": "ρ₂",
    "cost of S3": "ρ₃",
    "holding at D1": "h₁",
    "holding at D2": "h₂",
    "penalty at D1": "p₁",
    "penalty at D2": "p₂",
    "inventory at D1": "y₁",
    "inventory at D2": "y₂",
    "demand at D1 in state 1": "D₁(1)",
    "demand at D1 in state 2": "D₁(2)",
    "demand at D2 in state 1": "D₂(1)",
    "demand at D2 in state 2": "D₂(2)",
    "chance of staying in state 1": "p₁₁",
    "chance of staying in state 2": "p₂₂",
}
NAMES = "names"  # of the suppliers, nodes and states: models can be compared if these are the same

Values = dict[str, Any]  # by name. Only a number or a `Binomial` is shown with its value.


class Binomial(NamedTuple):
    """A demand of the kind that Table 1 has."""

    trials: int
    success: float

    def __str__(self) -> str:
        return f"B({self.trials}, {self.success:.10g})"


def describe(model: Model, symbols: dict[str, str]) -> Values:
    """All that defines a model, each value under its symbol, or else under a name in words."""
    values: Values = {NAMES: [set(model.suppliers), set(model.nodes), set(model.states)]}
    for name, supplier in model.suppliers.items():
        values |= {f"{field} of {name}": value for field, value in vars(supplier).items()}
    for name, node in model.nodes.items():
        values |= {f"{field} at {name}": value for field, value in vars(node).items()}
    for state in model.states:
        values |= _network(model, state) | _demands(model, state) | _chance_to_stay(model, state)
    values["horizon"] = model.horizon
    values["discount"] = model.discount
    values["switching cost"] = model.switching_cost
    shown = {name: symbols.get(name, name.replace("_", " ")) for name in values}
    return {shown[name]: _rounded(value) for name, value in values.items()}


def order_limits(model: Model) -> set[float]:
    """The largest orders that a model's links allow. An infinite one is no limit."""
    return {link.limit for site in sites(model).values() for link in site.all_links}


def title(lines: Iterable[tuple[list[Values], Values]], left_out: Sequence[str]) -> str:
    """What differs from the paper, or "" if nothing does.

    Args:
        lines: The models of each line of a sweep, with the paper's model to compare them with.
        left_out: The symbols that may differ unmentioned, such as the one that the paper varies.
    """
    phrases = []
    for swept, stated in lines:
        if any(values[NAMES] != stated[NAMES] for values in swept):
            return "Not the paper's model"
        phrases += _differences(swept, stated, left_out)
    return f"Changed from the paper: {', '.join(dict.fromkeys(phrases))}" if phrases else ""


def held(swept: list[Values], wanted: Sequence[str]) -> str:
    """Those of the wanted values that all the models share, as in "σ = 4, stock 0"."""
    phrases = []
    for name in wanted:
        found = {values.get(name) for values in swept}
        if len(found) == 1 and None not in found:
            sign = " " if name == "stock" else " = "
            phrases.append(f"{name}{sign}{found.pop():.10g}")
    return ", ".join(phrases)


def contradict(swept: list[Values], symbol: str, given: list[Any]) -> bool:
    """Whether some model has another value for this symbol than its builder was given."""
    return any(
        symbol in values and not _is_same_number(value, values[symbol])
        for values, value in zip(swept, given, strict=True)
    )


def as_key(value: Any) -> Hashable:
    """What tells one of a reader's values or limits from another, even if it is a list."""
    try:
        hash(value)
    except TypeError:
        return repr(value)
    key: Hashable = value
    return key


def _differences(swept: list[Values], stated: Values, left_out: Sequence[str]) -> list[str]:
    """A phrase such as "horizon = 5" for each value that is not as stated all along a sweep."""
    phrases = []
    for name in dict.fromkeys(name for values in swept for name in values):
        found = [values.get(name) for values in swept]
        if name not in left_out and any(value != stated.get(name) for value in found):
            phrases.append(_phrase(name, found))
    return phrases


def _phrase(name: str, found: list[Any]) -> str:
    if all(isinstance(value, Binomial) and value == found[0] for value in found):
        return f"{name} = {found[0]}"
    if not all(map(_is_number, found)):
        return name
    least, most = min(found), max(found)
    if least == most:
        return f"{name} = {least:.10g}"
    return f"{name} from {least:.10g} to {most:.10g}"


def _network(model: Model, name: str) -> Values:
    state = model.states[name]
    values: Values = {f"suppliers' terms in state {name}": state.suppliers}
    for node, sources in state.sources.items():
        values[f"suppliers of {node} in state {name}"] = set(sources)
    return values


def _demands(model: Model, state: str) -> Values:
    i = list(model.states).index(state)
    values: Values = {}
    for node, site in sites(model).items():
        where = f"at {node} in state {state}"
        first, *others = dict.fromkeys(period.demands[i] for period in site.periods.items)
        if isinstance(first, Continuous) and first.normal and not others:
            values[f"mean demand {where}"] = first.mean
            values[f"σ {where}"] = first.sd
        elif first.high == 0 and not others:  # as with no trials, which hide the chance of success
            values[f"demand {where}"] = 0
        else:
            binomial = None if others else _as_binomial(first)
            values[f"demand {where}"] = binomial or "of another kind"
    return values


def _as_binomial(demand: Discrete | Continuous) -> Binomial | None:
    """The binomial distribution that a demand is, whether it came as one or as a table."""
    if not (isinstance(demand, Discrete) and 0 == demand.low < demand.high < math.inf):
        return None
    trials = int(demand.high)
    success = demand.mean / demand.high
    if not math.isclose(demand.sd**2, demand.mean * (1 - success), abs_tol=10.0**-DIGITS):
        return None  # a demand with a larger variance could have too many values to list
    atoms = demand.atoms(demand.high)
    chances = scipy.stats.binom.pmf(atoms.values, trials, success)
    matches = np.allclose(atoms.probabilities, chances, rtol=0, atol=10.0**-DIGITS)
    return Binomial(trials, _rounded(success)) if matches else None


def _chance_to_stay(model: Model, state: str) -> Values:
    """The paper has at most two states, so this settles a row of P."""
    i = list(model.states).index(state)
    by_period = {_rounded(P[i, i]) for P in transitions(model).items}
    chance = by_period.pop() if len(by_period) == 1 else by_period
    return {f"chance of staying in state {state}": chance}


def _is_same_number(given: Any, found: Any) -> bool:
    try:
        return bool(_rounded(float(given)) == found)
    except (TypeError, ValueError, OverflowError):  # the builder may take anything, such as "low"
        return False


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _rounded(value: Any) -> Any:
    return float(f"{value:.{DIGITS}g}") if _is_number(value) else value
