"""The one error that flexlib raises for bad input, and the checks that raise it."""

import difflib
import math
import numbers
import reprlib
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np

LARGEST = 1e15  # floating point stops counting in whole units a little above this
SUM_TOLERANCE = 1e-9  # how far from 1 rounding may leave a sum of probabilities
MAX_LISTED = 12  # a message lists at most this many of the names that would do
MAX_COMPARED = 100  # the characters of a wrong name that are used to find the nearest right one


class InputError(ValueError):
    """A model, file or argument that cannot be used. The message names the cause."""


class InputWarning(UserWarning):
    """Something that the input's owner should know, such as a totals row left out."""


def number(value: Any, where: str, low: float = -math.inf, high: float = math.inf) -> float:
    """Return `value` as a float, if it is a finite number from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{where}: must be a number, not {reprlib.repr(value)}")
    real: Any = value
    if not abs(real) <= LARGEST:  # written so, it catches NaN too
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


def flag(value: Any, where: str) -> bool:
    """Return `value` as a bool, if it is true or false. The text "false" would count as true."""
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{where}: must be true or false, not {reprlib.repr(value)}")
    return bool(value)


def probabilities(values: Iterable[tuple[Any, Any]], where: str) -> list[float]:
    """Check labelled probabilities that must sum to 1, and remove their rounding error."""
    checked = [number(value, f"{where}.{label}", 0, 1) for label, value in values]
    total = math.fsum(checked)
    if abs(total - 1) > SUM_TOLERANCE:
        raise InputError(f"{where}: the probabilities sum to {total:.12g}, not 1")
    return [value / total for value in checked]


def known(name: Any, names: Collection[str], kind: str, where: str) -> str:
    """Return `name` if it is one of `names`; otherwise refuse it, suggesting the nearest."""
    if isinstance(name, str) and name in names:
        return name
    raise InputError(f"{where}: unknown {kind} {reprlib.repr(name)}; {_hint(str(name), names)}")


def nearest(wrong: str, names: Collection[str]) -> str | None:
    """The name that was probably meant, if one is near enough."""
    by_folded = {name.casefold(): name for name in names}
    near = difflib.get_close_matches(wrong[:MAX_COMPARED].strip().casefold(), by_folded, n=1)
    return by_folded[near[0]] if near else None


def _hint(wrong: str, names: Collection[str]) -> str:
    if (near := nearest(wrong, names)) is not None:
        return f"did you mean {near!r}?"
    listed = list(names)[:MAX_LISTED]
    if len(names) > MAX_LISTED:
        listed.append("...")
    return f"expected one of: {', '.join(listed) or 'none'}"


def choose(name: str | None, names: Collection[str], kind: str) -> str:
    """Like `known`, but the name may be left out when there is only one."""
    if name is None and len(names) > 1:
        raise InputError(f"{kind}: there are several, so name one of: {', '.join(names)}")
    return next(iter(names)) if name is None else known(name, names, kind, kind)


def instance(value: Any, kind: type, where: str) -> None:
    """Refuse `value` unless it is of this one of flexlib's classes."""
    if not isinstance(value, kind):
        raise InputError(f"{where}: must be a flexlib.{kind.__name__}, not {type(value).__name__}")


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
