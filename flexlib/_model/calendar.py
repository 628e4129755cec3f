"""Checking a list with an entry for each period, in which a run may stand for several."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

from .._base import checks as check
from .._base.checks import InputError
from .._base.runs import Run

Reader = Callable[[Any, str], Any]  # checks one entry; the text names it in a message


def by_period(
    given: Any, horizon: int, read: Reader, where: str, states: Collection[str] = ()
) -> tuple[Any, ...]:
    """One checked entry for each period, in calendar order.

    An entry {"periods": N, "use": X} stands for N entries X. Periods that were given the same
    object share one checked entry, which is how the solver knows that they are alike. Where the
    entries are rows of P, give the `states`, since one of them may be called "periods" or "use".
    """
    entries = check.sequence(given, where)
    runs = [_as_run(entry, states, f"{where}[entry {k}]") for k, entry in enumerate(entries, 1)]
    total = sum(run.length for run in runs)
    if total != horizon:
        listed = "1 period" if total == 1 else f"{total:,} periods"
        raise InputError(f"{where}: lists {listed}; the horizon is {horizon:,}")

    periods: list[Any] = []
    checked: dict[int, Any] = {}
    for value, length in runs:
        if id(value) not in checked:
            checked[id(value)] = read(value, f"{where}[period {len(periods) + 1}]")
        periods += [checked[id(value)]] * length
    return tuple(periods)


def refuse_lone_run(given: Mapping[str, Any], where: str, states: Collection[str] = ()) -> None:
    """Catch a run that stands where one period's entry should."""
    if set(given) == {"periods", "use"} and not _is_row(given, states):
        raise InputError(f"{where}: a run goes in a list, as in [{{ periods = 4, use = ... }}]")


def _is_row(entry: Mapping[str, Any], states: Collection[str]) -> bool:
    return all(key in states for key in entry) and not isinstance(entry.get("use"), Mapping)


def _as_run(entry: Any, states: Collection[str], where: str) -> Run[Any]:
    if not isinstance(entry, Mapping) or not {"periods", "use"} & set(entry):
        return Run(entry, 1)
    if _is_row(entry, states):
        return Run(entry, 1)
    if set(entry) != {"periods", "use"}:
        raise InputError(f"{where}: a run has just two keys, as in {{ periods = 4, use = ... }}")
    given = entry["periods"]
    length = check.number(given, f"{where}.periods")
    if length < 1 or not length.is_integer():
        raise InputError(f"{where}.periods: must be a whole number, 1 or more, not {given}")
    return Run(entry["use"], int(length))
