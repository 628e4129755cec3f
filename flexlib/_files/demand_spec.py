"""From one demand, as a scenario writes it, to a demand that a `State` takes."""

from collections.abc import Mapping
from typing import Any

from .._base import checks as check
from .._model.demand import Table
from .history import HistoryReader
from .keys import check_keys
from .named_distributions import named_distribution


def read_demand(spec: Any, where: str, histories: HistoryReader) -> Any:
    """A number, a `Table` or a SciPy distribution. Errors start with `where`."""
    if not isinstance(spec, Mapping):
        return check.number(spec, where, 0)
    if "distribution" in spec:
        return named_distribution(spec, where)
    if "history" in spec:
        return Table(histories.read(spec, where))
    # A table of values, unless the key that would have made it something else is misspelt.
    check.keyed(spec, ["distribution", "history", "values", "probabilities"], "key", where)
    check_keys(spec, ["values"], ["probabilities"], where)
    return Table(**spec)
