"""What a scenario asks of a sales history: its keys, checked before the file is opened."""

import datetime
import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..._base import checks as check
from ..._base.checks import InputError
from ..keys import check_fields
from . import dates
from .codes import letters_of
from .table import clean

PERIODS = "day", "week", "month", "quarter", "year"  # from short to long
ABOUT_DATES = "date_format", "period", "gaps", "dayfirst"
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
    count: bool = False
    row: str | None = None
    where: tuple[tuple[str, str], ...] = ()  # pairs of a column and the value that it must hold
    fill_by: str | None = None
    date: tuple[str, ...] = ()
    date_format: str | None = None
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
        return any(getattr(self, key) not in (None, ()) for key in ["date", *ABOUT_DATES])

    @property
    def is_filtered(self) -> bool:
        """Whether `where` chose the observations. With `row`, it chose that row instead."""
        return bool(self.where) and not self.row

    @property
    def columns(self) -> list[str]:
        """The names of all the columns that are read."""
        names = self.column, *self.date, self.fill_by, *(name for name, _ in self.where)
        return [name for name in names if name]

    @property
    def subject(self) -> str:
        """What is read, in a few words: "units", or "units (store = North)"."""
        name = "count of rows" if self.count else self.column or f"row {self.row}"
        if self.column and self.row:
            name = f"{name} of row {self.row}"
        conditions = ", ".join(f"{column} = {value}" for column, value in self.where)
        return f"{name} ({conditions})" if conditions else name


def read_request(spec: Mapping[str, Any], where: str) -> Request:
    """Check a table such as { history = "sales.csv", column = "units" }."""
    check_fields(spec, Request, where)
    request = Request(**{key: _value(key, spec[key], f"{where}.{key}") for key in spec})
    sources = [key for key in ("column", "row", "count") if getattr(request, key)]
    if not sources:
        raise InputError(
            f"{where}.column: missing; or give row, if each period has a column, "
            "or count = true, if each row is one unit"
        )
    if request.count and len(sources) > 1:
        raise InputError(f"{where}: give {sources[0]} or count, not both")
    if request.row and request.date:
        raise InputError(f"{where}.date: with row, the dates are in the header; remove date")
    for key in "count", *ABOUT_DATES:
        if getattr(request, key) != getattr(Request, key) and not (request.date or request.row):
            raise InputError(f'{where}.{key}: needs date = "..." beside it')
    is_day_first = "m" in letters_of(request.date_format or "").partition("d")[2]
    if request.date_format and request.dayfirst not in (None, is_day_first):
        raise InputError(f"{where}.dayfirst: date_format gives the order; remove dayfirst")
    return request


def date_key(headings: list[str]) -> str:
    """The key `date` for these columns, as a message advises it."""
    names = [heading or "..." for heading in headings]
    return f"date = {json.dumps(names if len(names) > 1 else names[0], ensure_ascii=False)}"


def _value(key: str, value: Any, where: str) -> Any:
    if key == "where":
        conditions = check.mapping(value, where).items()
        return tuple((column, _label(cell, f"{where}.{column}")) for column, cell in conditions)
    if key in ("count", "dayfirst", "totals"):
        return check.flag(value, where)
    if key == "date":
        names = value if isinstance(value, list) and value else [value]
        return tuple(_text(name, where) for name in names)
    text = _text(_label(value, where) if key == "row" else value, where)
    if key == "date_format":
        return _date_format(clean(text), where)
    if key in CHOICES and text not in CHOICES[key]:
        *others, last = (f'"{choice}"' for choice in CHOICES[key])
        raise InputError(f"{where}: must be {', '.join(others)} or {last}")
    return text


def _text(value: Any, where: str) -> str:
    if not isinstance(value, str) or value == "":
        raise InputError(f"{where}: must be text in quotes")
    return value


def _date_format(text: str, where: str) -> str:
    if dates.unit_of(text) is None:
        raise InputError(
            f"{where}: {text!r} does not name a whole day, week, month, quarter or year; "
            'write "unix", or codes with the year, as in "%d.%m.%y %H:%M" or "%V.%G"'
        )
    try:
        dates.by_format(["1"], text)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
    return text


def _label(value: Any, where: str) -> str:
    """A value to look for in the file. A part number or a date may come without its quotes."""
    if not isinstance(value, str | int | float | datetime.date):
        raise InputError(f"{where}: must be one value: text in quotes, or a number")
    return str(value)
