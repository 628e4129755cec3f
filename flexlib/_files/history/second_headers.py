"""Stage 2: a header further down. It heads a summary, or an export that is pasted under the first.

It must be seen before `where` drops it, since the columns under it may be in another order.
"""

import math
from bisect import bisect
from collections.abc import Iterator
from itertools import filterfalse, takewhile
from operator import attrgetter
from typing import NamedTuple

from ..._base.checks import InputError
from .dates import kind_of
from .observations import SUMMARY, same_value
from .quantities import is_blank, is_number, rough_value
from .request import Request
from .table import (
    DELIMITER,
    Cell,
    Row,
    Sales,
    Sheet,
    first_few,
    fold,
    has_digits,
    places_named,
    quote,
    text_of,
)

SAME_COLUMNS = "give the rows under it the first header's columns, in that order, and delete it"
LINE = attrgetter("line")


class Change(NamedTuple):
    """A column that is read, and that a second header does not name in its place."""

    what: str
    may_be_renamed: bool  # if not, it has moved or is gone


def without_repeats(table: Sales, request: Request, notes: list[str]) -> Sales:
    """Leave out each further header, and any summary under it. Refuse sales in other columns."""
    if request.row:
        return table
    header = table.header[0]
    names = [name for name in request.columns if places_named(name, header.cells)]
    rows = [row for row in _suspects(table, names) if not _is_observation(row, table, names[0])]
    seconds = [row for row in rows if repeats(row.split_again(), header)]
    lines = {row.line for row in seconds}
    remarks: list[str] = []
    totals = _header_of_totals(seconds, table, request)
    for second, below in _with_rows_below(seconds, table):
        changes = [change for name in names if (change := _change(name, second, table, request))]
        summary = _summary(second, below, table) or (below if second is totals else [])
        own = summary or below
        if _would_be_read(own, table, request):
            remarks += _on_rows_read(second, changes, may_be_summary=bool(summary))
        elif changes and not summary and _holds_wanted(own, second, request):
            raise InputError(f"row {second.line}: {changes[0].what}; {SAME_COLUMNS}")
        elif changes:
            lines.update(row.line for row in own)
            has_all = all(places_named(name, second.cells) for name in names)
            if summary or request.fill_by or not has_all:
                remark = f"left out, to row {own[-1].line}; if it holds more sales, {SAME_COLUMNS}"
                remarks.append(f"row {second.line} heads another table: {remark}")
    if totals and not remarks:
        remark = "adds up to the same as the other table: both are read; delete one if a summary"
        remarks.append(f"the table under row {totals.line} {remark}")
    notes += first_few(remarks)
    notes += _on_words_alone([row for row in rows if row.line not in lines], table, request)
    return table.having([row for row in table.rows if row.line not in lines]) if lines else table


def _on_rows_read(second: Row, changes: list[Change], may_be_summary: bool) -> list[str]:
    """The notes, or the refusal, for a second header whose rows count as sales."""
    for what, may_be_renamed in changes:
        if not may_be_renamed:
            raise InputError(f"row {second.line}: {what}; {SAME_COLUMNS}")
    remark = f"read as the same column; if it is not, {SAME_COLUMNS}"
    notes = [f"row {second.line} {what}: {remark}" for what, _ in changes]
    if may_be_summary and not notes:
        return [f"row {second.line} heads another table: read as sales; if a summary, delete it"]
    return notes


def _on_words_alone(suspects: list[Row], table: Sales, request: Request) -> list[str]:
    """A translated header repeats no name. It shows only in that it has no figure and no period."""

    def is_words_alone(row: Row) -> bool:
        has_period = any(kind_of(text_of(row.at(place))) for place in table.time_places)
        return not has_period and not any(x[0].isdecimal() or is_number(x) for x in row.texts())

    # Without `where`, a row with one word is a heading or a missing quantity, and is noted as such.
    rows = [row for row in suspects if request.where or len(row.split_again().texts()) > 1]
    rows = list(filter(is_words_alone, rows))
    lines = {row.line for row in rows}
    last = next((row.line for row in reversed(table.rows) if row.line not in lines), 0)
    remark = f"holds only words; if it is a second header, {SAME_COLUMNS}"
    return first_few(
        [f"row {r.line} ({quote(r.texts()[0])}) {remark}" for r in rows if r.line < last]
    )


def repeats(row: Row, header: Row) -> bool:
    """Whether a row holds two of the header's names, and one more for each figure of its own."""
    if row.cells == header.cells:
        return True
    names, own = _names_in(header), _names_in(row)
    shared = names & own
    figures = [text for text in own - names if text[:1].isdecimal() or is_number(text)]
    has_a_word = any(not is_number(name) and not SUMMARY.fullmatch(name) for name in shared)
    return has_a_word and len(shared) - len(figures) >= min(len(names), 2)


def is_more_sales(upper: Row, lower: Row, sheet: Sheet, request: Request) -> bool:
    """Whether a narrower table above the header is an earlier export, and not a summary."""
    below = [row for row in sheet.rows if row.line > lower.line]
    if not _holds_wanted(below, lower, request):
        return True
    names = [name for name in request.columns if places_named(name, lower.cells)]
    have_moved = any(places_named(x, upper.cells) != places_named(x, lower.cells) for x in names)
    if have_moved or (sheet.delimiter and len(lower.cells) > len(upper.cells)):
        return False
    above = [row for row in sheet.head if upper.line < row.line < lower.line]
    sums = sum(_quantities(names[0], upper, above)), sum(_quantities(names[0], lower, below))
    table = Sales(sheet, [lower], below, places_named(names[0], lower.cells)[0])
    for place in table.time_places:
        dates = {row.at(place) for row in above if has_digits(row.at(place))}
        if not dates or not dates.issubset(table.column(place)):
            return bool(dates)
    return not math.isclose(*sums)


def _suspects(table: Sales, names: list[str]) -> list[Row]:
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


def _is_observation(row: Row, table: Sales, name: str) -> bool:
    """A row may well hold names of the header, as where a column "Vegan" says "Vegan"."""
    cells = [row.at(place) for place in [table.demand, *table.time_places]]
    has_figures = any(has_digits(cell) and cell not in table.header[0].cells for cell in cells)
    return has_figures and not places_named(name, row.split_again().cells)


def _names_in(row: Row) -> set[str]:
    return set(map(fold, row.texts()))


def _with_rows_below(seconds: list[Row], table: Sales) -> Iterator[tuple[Row, list[Row]]]:
    """Each second header, with the rows down to the next header, if there are any."""
    starts = [bisect(table.rows, second.line, key=LINE) for second in seconds]
    ends = [*(start - 1 for start in starts[1:]), len(table.rows)]
    for second, start, end in zip(seconds, starts, ends, strict=False):
        if start < end:
            yield second, table.rows[start:end]


def _summary(second: Row, below: list[Row], table: Sales) -> list[Row]:
    """The rows of a summary, if a header may start one.

    A summary lacks a column of the table above it, is no longer, and has no other dates. It ends
    at a row of words, or where that table goes on: at a row with figures in the same places.
    """
    second = second.split_again()
    if _names_in(second) >= _names_in(table.header[0]):
        return []
    usual = _figures(table.rows[0])
    rows = list(takewhile(lambda row: _figures(row) not in (usual, {}), below)) or below
    above = bisect(table.rows, second.line - 1, key=LINE)
    for place in table.time_places:
        for own_place in places_named(table.headings[place], second.cells):
            dates = set(filter(has_digits, (row.split_again().at(own_place) for row in rows)))
            if not dates.issubset(table.column(place)[:above]):
                return []
    return rows if len(rows) <= above else []


def _header_of_totals(later_headers: list[Row], table: Sales, request: Request) -> Row | None:
    """Of two tables with the same sum, the shorter one's header. Its columns may be the same."""
    if len(later_headers) != 1 or not request.column:
        return None
    first, second = table.header[0], later_headers[0]
    upper = _quantities(request.column, first, [r for r in table.rows if r.line < second.line])
    lower = _quantities(request.column, second, [r for r in table.rows if r.line > second.line])
    if len(upper) == len(lower) or not any(upper) or not math.isclose(sum(upper), sum(lower)):
        return None
    return second if len(lower) < len(upper) else first


def _quantities(name: str, header: Row, rows: list[Row]) -> list[float]:
    """The figures under a name, without that of a last row such as "Total"."""
    if rows and any(map(SUMMARY.fullmatch, rows[-1].texts())):
        rows = rows[:-1]
    cells = [row.at(place) for place in places_named(name, header.cells)[:1] for row in rows]
    values = {cell: rough_value(cell) for cell in set(cells) if is_number(cell)}
    return [values[cell] for cell in cells if cell in values]


def _figures(row: Row) -> dict[int, bool]:
    """The places of a row's figures, and which of them are numbers, unlike dates and codes."""
    return {place: is_number(cell) for place, cell in enumerate(row.cells) if has_digits(cell)}


def _change(name: str, row: Row, table: Sales, request: Request) -> Change | None:
    header = table.header[0]
    place = places_named(name, header.cells)[0]
    if place in places_named(name, row.cells):
        return None
    found = row.at(place)
    is_elsewhere = bool(places_named(name, row.split_again().cells))
    is_new_name = bool(request.where) and fold(found) not in _names_in(header)
    instead = quote(found) if found != "" else "nothing"
    what = f"is a second header, with {instead} where row {header.line} has {name!r}"
    return Change(what, may_be_renamed=(found == "" or is_new_name) and not is_elsewhere)


def _would_be_read(rows: list[Row], table: Sales, request: Request) -> bool:
    """Whether a row passes for a sale that is asked for, in the first header's columns."""
    needed = table.date if request.count else (table.demand, *table.date)
    wanted = [(table.place(name, "where"), value) for name, value in request.where]
    full = (row for row in rows if not any(is_blank(row.at(place)) for place in needed))
    return any(all(same_value(row.at(place), value) for place, value in wanted) for row in full)


def _holds_wanted(rows: list[Row], second: Row, request: Request) -> bool:
    """Whether a row has the values of `where`, under its own header's names or else anywhere."""

    def cells(row: Row, name: str) -> list[Cell]:
        pieces = DELIMITER.split(",".join(row.texts()))  # in case it has another delimiter
        anywhere = [*row.cells, *(piece.strip('"') for piece in pieces), ""]
        return [row.at(place) for place in places_named(name, second.cells)] or anywhere

    def has(row: Row, name: str, value: str) -> bool:
        return any(same_value(cell, value) for cell in cells(row, name))

    def may_have(row: Row, name: str, value: str) -> bool:
        return has(row, name, value) or (bool(request.fill_by) and cells(row, name) == [""])

    # An empty cell can be filled only with what another row has.
    is_there = all(any(has(row, *pair) for row in rows) for pair in request.where[:1])
    return is_there and any(all(may_have(row, *pair) for pair in request.where) for row in rows)
