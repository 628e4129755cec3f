"""The one error that flexlib raises for bad input, and the checks that raise it."""

import difflib
import math
import numbers
import reprlib
from collections.abc import Collection, Iterable, Mapping
from typing import Any

LARGEST = 1e15  # floating point stops counting in whole units a little above this


class InputError(ValueError):
    """A model, file or argument that cannot be used. The message names the cause."""


class InputWarning(UserWarning):
    """Input was read in a way that its owner should know of, such as a totals row left out."""


def number(value: Any, where: str, low: float = -math.inf, high: float = math.inf) -> float:
    """Return `value` as a float, if it is a finite number from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{where}: must be a number, not {reprlib.repr(value)}")
    real: Any = value
    if not abs(real) <= LARGEST:
        found = f", not {value}" if isinstance(value, float) else ""
        raise InputError(f"{where}: must be a finite number within ±{LARGEST:g}{found}")
    if not low <= real <= high:
        allowed = f"from {low:g} to {high:g}" if high < math.inf else f"{low:g} or more"
        raise InputError(f"{where}: must be {allowed}, not {value}")
    return float(value)


def whole(value: Any, where: str, low: int, high: int) -> int:
    """Return `value` as an int, if it is a whole number from `low` to `high`."""
    result = number(value, where)
    if not (result.is_integer() and low <= result <= high):
        raise InputError(f"{where}: must be a whole number from {low:,} to {high:,}, not {value}")
    return int(result)


def probabilities(values: Iterable[tuple[Any, Any]], where: str) -> list[float]:
    """Check labelled probabilities that must sum to 1, and remove their rounding error."""
    checked = [number(value, f"{where}.{label}", 0, 1) for label, value in values]
    total = math.fsum(checked)
    if abs(total - 1) > 1e-9:
        raise InputError(f"{where}: the probabilities sum to {total:.12g}, not 1")
    return [value / total for value in checked]


def known(name: Any, names: Collection[str], kind: str, where: str) -> str:
    """Return `name` if it is one of `names`; otherwise refuse it, suggesting the nearest."""
    if isinstance(name, str) and name in names:
        return name
    folded = {other.casefold(): other for other in names}
    near = difflib.get_close_matches(str(name)[:100].strip().casefold(), folded, n=1)
    choices = ", ".join(list(names)[:12]) + (", ..." if len(names) > 12 else "")
    hint = f"did you mean {folded[near[0]]!r}?" if near else f"expected one of: {choices or 'none'}"
    raise InputError(f"{where}: unknown {kind} {reprlib.repr(name)}; {hint}")


def choose(name: str | None, names: Collection[str], kind: str) -> str:
    """Like `known`, but the name may be left out when there is only one."""
    if name is None and len(names) > 1:
        raise InputError(f"{kind}: there are several, so name one of: {', '.join(names)}")
    return next(iter(names)) if name is None else known(name, names, kind, kind)


def mapping(value: Any, where: str) -> Mapping[str, Any]:
    """Return `value` if it is a mapping whose keys are names."""
    if not isinstance(value, Mapping):
        raise InputError(f"{where}: must be a table of names and values, not {reprlib.repr(value)}")
    for name in value:
        if not (isinstance(name, str) and name.strip()):
            raise InputError(f"{where}: a name must be text and not blank; found {name!r}")
    return value


def keyed(value: Any, names: Collection[str], kind: str, where: str) -> Mapping[str, Any]:
    """Return `value` if it is a mapping whose keys are all among `names`."""
    for name in mapping(value, where):
        known(name, names, kind, where)
    return mapping(value, where)


def sequence(value: Any, where: str) -> tuple[Any, ...]:
    """Return `value` as a tuple, if it is an ordered collection and not text."""
    if isinstance(value, str | bytes | Mapping | set) or not isinstance(value, Iterable):
        raise InputError(f"{where}: must be a list, not {reprlib.repr(value)}")
    return tuple(value)
