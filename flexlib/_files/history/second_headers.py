"""Stage 2: a header further down, as when one export is pasted under another.

It must be seen before `where` drops it, since the columns under it may be in another order.
"""

from itertools import filterfalse
from typing import NamedTuple

from ..._base.checks import InputError
from .observations import SUMMARY, same_value
from .quantities import is_number
from .request import Request
from .table import DELIMITER, Row, Table, clean, first_few, fold, has_digits, places_named, quote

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
    header = table.header[0]
    keys = [request.column, *request.date, request.fill_by, *(name for name, _ in request.where)]
    names = [name for name in keys if name and places_named(name, header.cells)]
    rows = [row for row in _suspects(table, names) if not _is_observation(row, table, names[0])]
    rows = [row for row in rows if repeats(row.split_again(), header)]
    changes = [change for row in rows for name in names if (change := _change(name, row, header))]
    lines = {row.line for row in rows}
    in_use = _above_wanted_rows(lines, table, request) if changes else set()
    changes = [change for change in changes if change.line in in_use]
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


def _suspects(table: Table, names: list[str]) -> list[Row]:
    """The rows with no figure under the first name, or with a name in a column that matters.

    It would take several times as long to read a file if `repeats` saw every row.
    """
    header = table.header[0]
    headings = set(header.cells) - {""}
    places = [places_named(name, header.cells)[0] for name in names]
    lines: set[int] = set()
    for place in {0, *places}:
        cells = table.column(place)
        odd = headings.intersection(cells)
        if place == places[0]:
            odd.update(filterfalse(has_digits, set(cells)))
        if odd:
            lines.update(row.line for row in table.rows if row.at(place) in odd)
    return [row for row in table.rows if row.line in lines] if lines else []


def _is_observation(row: Row, table: Table, name: str) -> bool:
    """A row may well hold names of the header, as where a column "Vegan" says "Vegan"."""
    cells = [row.at(place) for place in [table.demand, *table.time_places]]
    has_figures = any(has_digits(cell) and cell not in table.header[0].cells for cell in cells)
    return has_figures and not places_named(name, row.split_again().cells)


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


def _above_wanted_rows(lines: set[int], table: Table, request: Request) -> set[int]:
    """Those of these headers under which a row holds the values of `where`, in whatever columns."""
    wanted = [value for _, value in request.where if clean(value)]
    if request.fill_by:
        wanted = wanted[:1]  # the others may be on another row of the group
    found, current = set(), 0
    for row in table.sheet.rows:
        if row.line in lines or row.cells == table.header[0].cells:
            current = row.line
        elif current in lines and current not in found:
            pieces = DELIMITER.split(",".join(row.texts()))  # in case it has another delimiter
            cells = [*row.cells, *(piece.strip('"') for piece in pieces)]
            if all(any(same_value(cell, value) for cell in cells) for value in wanted):
                found.add(current)
    return found
