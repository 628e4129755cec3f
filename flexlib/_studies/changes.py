"""How the models of a sweep differ from one of the paper's examples, in words for a title.

The values are read from the models that were solved, so a title cannot lag behind its figure.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from .._distributions.kinds import Continuous, Discrete
from .._model.model import Model, sites, transitions

DECIMALS = 10  # what lies beyond these is rounding error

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
    "chance of state 1 after 1": "p₁₁",
}

Values = dict[str, Any]  # by name. Only a number is shown with its value.


def title(
    pairs: Iterable[tuple[Sequence[Model], Model]], symbols: dict[str, str], left_out: Sequence[str]
) -> str:
    """What differs from the paper, or "" if nothing does.

    Args:
        pairs: The models of each line of a sweep, with the paper's model to compare them with.
        symbols: The symbols of the paper's example.
        left_out: The symbols that may differ unmentioned, such as the one that the paper varies.
    """
    phrases = []
    for models, stated in pairs:
        if not all(_same_names(model, stated) for model in models):
            return "Not the paper's model"
        swept = [_values(model, symbols) for model in models]
        phrases += _differences(swept, _values(stated, symbols), left_out)
    return f"Changed from the paper: {', '.join(dict.fromkeys(phrases))}" if phrases else ""


def held(models: Sequence[Model], symbols: dict[str, str], wanted: Sequence[str]) -> str:
    """Those of the wanted values that all the models share, as in "σ = 4, stock 0"."""
    swept = [_values(model, symbols) for model in models]
    phrases = []
    for name in wanted:
        found = {values.get(name) for values in swept}
        if len(found) == 1 and None not in found:
            sign = " " if name == "stock" else " = "
            phrases.append(f"{name}{sign}{found.pop():.10g}")
    return ", ".join(phrases)


def _same_names(model: Model, stated: Model) -> bool:
    """Whether two models have the same suppliers, nodes and states, and so can be compared."""
    groups = "suppliers", "nodes", "states"
    return all(getattr(model, group).keys() == getattr(stated, group).keys() for group in groups)


def _values(model: Model, symbols: dict[str, str]) -> Values:
    """All that defines a model, each value under its symbol, or else under a name in words."""
    values: Values = {}
    for name, supplier in model.suppliers.items():
        values |= {f"{field} of {name}": value for field, value in vars(supplier).items()}
    for name, node in model.nodes.items():
        values |= {f"{field} at {name}": value for field, value in vars(node).items()}
    for state in model.states:
        values |= _network(model, state) | _demands(model, state) | _chances(model, state)
    values["horizon"] = model.horizon
    values["discount"] = model.discount
    values["switching cost"] = model.switching_cost
    shown = {name: symbols.get(name, name.replace("_", " ")) for name in values}
    return {shown[name]: _rounded(value) for name, value in values.items()}


def _differences(swept: list[Values], stated: Values, left_out: Sequence[str]) -> list[str]:
    """A phrase such as "horizon = 5" for each value that is not as stated all along a sweep."""
    phrases = []
    for name in dict.fromkeys(name for values in swept for name in values):
        found = [values.get(name) for values in swept]
        if name not in left_out and any(value != stated.get(name) for value in found):
            phrases.append(_phrase(name, found))
    return phrases


def _phrase(name: str, found: list[Any]) -> str:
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
        else:
            values[f"demand {where}"] = {_fingerprint(demand) for demand in (first, *others)}
    return values


def _fingerprint(demand: Discrete | Continuous) -> tuple[float, ...]:
    """Enough to tell a demand from those of Table 1, which are 0, 1, 2 or 3."""
    numbers = [demand.mean, demand.sd, *demand.cdf(np.arange(4.0))]
    return tuple(np.round(numbers, DECIMALS))


def _chances(model: Model, state: str) -> Values:
    """A row of P. The chance of the last state by name follows from the others."""
    names = list(model.states)
    values: Values = {}
    for following in sorted(names)[:-1]:
        place = names.index(state), names.index(following)
        by_period = {_rounded(P[place]) for P in transitions(model).items}
        chance = by_period.pop() if len(by_period) == 1 else by_period
        values[f"chance of state {following} after {state}"] = chance
    return values


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _rounded(value: Any) -> Any:
    return round(float(value), DECIMALS) if _is_number(value) else value
