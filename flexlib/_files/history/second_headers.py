"""Stage 2: a header further down, as when one export is pasted under another.

It must be seen before `where` drops it, since the columns under it may be in another order.
"""

from typing import NamedTuple

from ..._base.checks import InputError
from .observations import SUMMARY, same_value
from .quantities import is_number
from .request import Request
from .table import Row, Table, clean, first_few, fold, places_named, quote

SAME_COLUMNS = "give the rows under it the first header's columns, in that order, and delete it"


class Change(NamedTuple):
    """A column that is read, and that a second header does not name in its place."""

    line: int
    what: str
    may_be_renamed: bool  # if not, it has moved or is gone


def without_repeats(table: Table, request: Request, notes: list[str]) -> Table:
    """Leave out a header that keeps each column that is read in its place. Refuse another."""
    if request.row:
        return table
    names = [request.column, *request.date, request.fill_by, *(name for name, _ in request.where)]
    lines, changes = set(), []
    for header in table.header:
        own = [name for name in names if name and places_named(name, header.cells)]
        for row in table.echoes if own else []:
            if repeats(row.split_again(), header):
                lines.add(row.line)
                changes += [change for name in own if (change := _change(name, row, header))]
    last_line = _last_line_wanted(table, request) if changes else 0
    changes = [change for change in changes if change.line < last_line]
    for line, what, may_be_renamed in changes:
        if not (may_be_renamed and request.where):
            raise InputError(f"row {line}: {what}; {SAME_COLUMNS}")
    remark = f"read as the same column; if it is not, {SAME_COLUMNS}"
    notes += first_few([f"row {line} {what}: {remark}" for line, what, _ in changes])
    return table.having([row for row in table.rows if row.line not in lines]) if lines else table


def repeats(row: Row, header: Row) -> bool:
    """Whether a row holds two of the header's names, and one more for each figure of its own."""
    names, own = _names_in(header), _names_in(row)
    shared = names & own
    figures = [text for text in own - names if text[:1].isdecimal() or is_number(text)]
    has_a_word = any(not is_number(name) and not SUMMARY.fullmatch(name) for name in shared)
    return has_a_word and len(shared) - len(figures) >= min(len(names), 2)


def _names_in(row: Row) -> set[str]:
    return set(map(fold, row.texts()))


def _change(name: str, row: Row, header: Row) -> Change | None:
    place = places_named(name, header.cells)[0]
    if place in places_named(name, row.cells):
        return None
    found = row.at(place)
    is_elsewhere = bool(places_named(name, row.split_again().cells))
    is_new_name = found != "" and fold(found) not in _names_in(header)
    instead = quote(found) if found != "" else "nothing"
    what = f"is a second header, with {instead} where row {header.line} has {name!r}"
    return Change(row.line, what, may_be_renamed=is_new_name and not is_elsewhere)


def _last_line_wanted(table: Table, request: Request) -> int:
    """The last row that holds the values of `where`, in whatever columns. Nothing later matters."""
    wanted = [value for _, value in request.where if clean(value)]
    for row in reversed(table.rows):
        cells = row.split_again().cells
        if all(any(same_value(cell, value) for cell in cells) for value in wanted):
            return row.line
    return 0
