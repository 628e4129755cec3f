"""From a node's demand, as a scenario writes it, to the demand that a `State` takes."""

from collections.abc import Mapping
from typing import Any

from .._base import checks as check
from .._base.checks import InputError
from .._model.calendar import by_period, refuse_lone_run
from .._model.demand import Table
from .history import HistoryReader
from .keys import check_keys
from .named_distributions import named_distribution

FORECAST_KEYS = "mean", "sd"
FORMS = 'a number, { distribution = "...", ... }, { history = "...", ... } or { values = [...] }'


def read_demands(spec: Any, horizon: int, where: str, histories: HistoryReader) -> Any:
    """One demand for all the periods, or a tuple with one for each. Errors start with `where`."""
    if _is_forecast(spec):
        spec = _forecast_by_period(spec, horizon, where)
    if isinstance(spec, list):
        return by_period(spec, horizon, lambda entry, at: _demand(entry, at, histories), where)
    if isinstance(spec, Mapping):
        refuse_lone_run(spec, where)
    return _demand(spec, where, histories)


def _is_forecast(spec: Any) -> bool:
    if not (isinstance(spec, Mapping) and "distribution" in spec):
        return False
    return any(isinstance(spec.get(key), list) for key in FORECAST_KEYS)


def _forecast_by_period(spec: Mapping[str, Any], horizon: int, where: str) -> list[Any]:
    """Write a forecast out as a list. Periods with the same numbers share one entry."""
    lists = {
        key: by_period(spec[key], horizon, check.number, f"{where}.{key}")
        for key in FORECAST_KEYS
        if isinstance(spec.get(key), list)
    }
    entries: dict[tuple[float, ...], Any] = {}
    return [
        entries.setdefault(numbers, {**spec, **dict(zip(lists, numbers, strict=True))})
        for numbers in zip(*lists.values(), strict=True)
    ]


def _demand(spec: Any, where: str, histories: HistoryReader) -> Any:
    """A number, a `Table` or a SciPy distribution."""
    if isinstance(spec, str):
        raise InputError(f"{where}: must be {FORMS}, not text")
    if not isinstance(spec, Mapping):
        return check.number(spec, where, 0)
    if "distribution" in spec:
        return named_distribution(spec, where)
    if "history" in spec:
        return Table(histories.read(spec, where))
    if spec and set(spec) <= set(FORECAST_KEYS):
        raise InputError(f'{where}.distribution: missing; add one, as in distribution = "normal"')
    # A table of values, unless the key that would have made it something else is misspelt.
    check.keyed(spec, ["distribution", "history", "values", "probabilities"], "key", where)
    check_keys(spec, ["values"], ["probabilities"], where)
    return Table(**spec)
