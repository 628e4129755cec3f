"""The parameters of `--set`: checking them, and saying which figures each one reaches."""

from collections.abc import Mapping
from typing import Any

from .._base import checks as check
from .._base.checks import InputError

Parameters = Mapping[str, Any]

# The notebooks that `flexlib reproduce` runs, and those of their figures that have parameters.
FIGURES = {
    "01_network": [1, 2],
    "03_one_period_example": [4, 5, 6, 7],
    "05_many_periods_example": [8, 9, 10, 11],
}
# The figures that a parameter of their notebook misses. Most of them vary it along their axis.
MISSED = {
    "sigma": [6, 7],
    "q3": [4, 5],
    "inventory": [4, 6],
    "q3_range": [6, 7],
    "sigma_range": [4, 5],
    "q1": [8, 9],
    "p11": [10, 11],
    "q1_range": [10, 11],
    "p11_range": [8, 9],
    "trials11": [2],
    "trials21": [2],
    "trials12": [1],
    "trials22": [1],
}
# Section 4.3's parameters that Section 5.2 has under other names.
IN_SECTION_5_2 = {
    "q2": ["reliability2"],
    "q3": ["reliability3"],
    "c2": ["cost2"],
    "c3": ["cost3"],
    "holding": ["holding1", "holding2"],
    "penalty": ["penalty1", "penalty2"],
    "inventory": ["inventory1", "inventory2"],
}
# Likely guesses at a name, for which the nearest spelling is another parameter.
MEANT = {"reliability1": "q1", "c1": "cost1", "p1": "penalty1", "p2": "penalty2"}


def by_notebook(overrides: Parameters, defaults: Mapping[str, Parameters]) -> dict[str, Parameters]:
    """Check the overrides, and give each notebook those that it has a default for."""
    every_default = {key: value for own in defaults.values() for key, value in own.items()}
    for key, value in overrides.items():
        _check_name(key, every_default)
        if not (key == "max_order" and value is None):  # no limit, and so no second panel
            _check_like(value, every_default[key], f"--set {key}")
    return {
        notebook: {key: value for key, value in overrides.items() if key in own}
        for notebook, own in defaults.items()
    }


def listed(parameters: Parameters) -> str:
    return ", ".join(f"{key} = {value}" for key, value in parameters.items())


def summary(overrides: Parameters, settings: Mapping[str, Parameters]) -> str:
    """What was set, with a line on where each setting went. `settings` goes by notebook."""
    lines = [f"Set for this run: {listed(overrides)}"]
    for key in overrides:
        *others, last = reached(key, settings)
        line = f"  {key} reaches Figures {', '.join(map(str, others))} and {last}."
        names = IN_SECTION_5_2.get(key, [])
        if names and overrides.keys().isdisjoint(names):
            line += f" It belongs to Section 4.3; for Section 5.2, set {' or '.join(names)}."
        lines.append(line)
    return "\n".join(lines)


def reached(key: str, settings: Mapping[str, Parameters]) -> list[int]:
    """The numbers of the figures that follow a parameter."""
    drawn = [n for notebook, own in settings.items() if key in own for n in FIGURES[notebook]]
    return [number for number in drawn if number not in MISSED.get(key, [])]


def _check_name(name: str, names: Parameters) -> None:
    """Refuse an unknown parameter, and list all those that there are."""
    if name not in names:
        near = MEANT.get(name) or check.nearest(name, names)
        guess = f"did you mean {near!r}? " if near else ""
        raise InputError(
            f"--set: unknown parameter {name!r}; {guess}the parameters are {', '.join(names)}"
        )


def _check_like(value: Any, default: Any, where: str) -> None:
    """An override is a number, or a range [from, to], as its default is."""
    if not isinstance(default, list):
        check.number(value, where)
        return
    ends = [check.number(end, where) for end in check.sequence(value, where)]
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise InputError(f"{where}: must be a range [from, to], such as {default}")
