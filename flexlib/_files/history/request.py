"""What a scenario asks of a sales history: its keys, checked before the file is opened."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..._base import checks as check
from ..._base.checks import InputError
from ..keys import check_fields

PERIODS = "day", "week", "month", "quarter", "year"  # from short to long
CHOICES = {
    "period": PERIODS,
    "gaps": ("zero", "skip"),
    "blanks": ("skip", "zero"),
    "decimal": (".", ","),
}


@dataclass(frozen=True)
class Request:
    """One field for each key; None where the scenario does not say."""

    history: str
    column: str | None = None
    row: str | None = None
    where: tuple[tuple[str, str], ...] = ()  # pairs of a column and the value that it must hold
    date: str | None = None
    period: str | None = None
    gaps: str | None = None
    dayfirst: bool | None = None
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    blanks: str | None = None
    totals: bool | None = None

    @property
    def adds_up(self) -> bool:
        """Whether rows are added up by when they happened. If not, each is one period."""
        return self.date is not None or self.period is not None

    @property
    def subject(self) -> str:
        """What is read, in a few words: "units", or "units (store = North)"."""
        name = self.column or f"row {self.row}"
        conditions = ", ".join(f"{column} = {value}" for column, value in self.where)
        return f"{name} ({conditions})" if conditions else name


def read_request(spec: Mapping[str, Any], where: str) -> Request:
    """Check a table such as { history = "sales.csv", column = "units" }."""
    check_fields(spec, Request, where)
    request = Request(**{key: _value(key, spec[key], f"{where}.{key}") for key in spec})
    if not request.column and not request.row:
        raise InputError(f"{where}.column: missing; or give row, if each period has a column")
    if request.column and request.row:
        raise InputError(f"{where}: give column or row, not both")
    if request.row and request.date:
        raise InputError(f"{where}.date: with row, the dates are in the header; remove date")
    needed = "date" if request.column else "period"
    for key in "period", "gaps", "dayfirst":
        if key in spec and needed not in spec:
            raise InputError(f'{where}.{key}: needs {needed} = "..." beside it')
    return request


def _value(key: str, value: Any, where: str) -> Any:
    if key == "where":
        conditions = check.mapping(value, where).items()
        return tuple((column, _label(cell, f"{where}.{column}")) for column, cell in conditions)
    if key in ("dayfirst", "totals"):
        return check.flag(value, where)
    text = _label(value, where) if key == "row" else value
    if not isinstance(text, str) or text == "":
        raise InputError(f"{where}: must be text in quotes")
    if key in CHOICES and text not in CHOICES[key]:
        *others, last = (f'"{choice}"' for choice in CHOICES[key])
        raise InputError(f"{where}: must be {', '.join(others)} or {last}")
    return text


def _label(value: Any, where: str) -> str:
    """A value to look for in the file. A part number or a date may come without its quotes."""
    if not isinstance(value, str | int | float | datetime.date):
        raise InputError(f"{where}: must be one value: text in quotes, or a number")
    return str(value)
