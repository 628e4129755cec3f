"""Stage 1: finding the table. Periods run down a named column, or along a named row."""

import math
import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from ..._base.checks import InputError
from . import dates
from .observations import SUMMARY, filled, matching, same_value, with_zeros_checked
from .quantities import is_blank, is_number
from .request import Request
from .second_headers import SAME_COLUMNS, repeats
from .table import (
    HEAD,
    Row,
    Sheet,
    Table,
    first_few,
    fold,
    has_digits,
    place_of,
    places_named,
    quote,
    some_of,
    text_of,
)

WORD = re.compile(r"[^\W\d]{3}")
YEAR_HEADING = re.compile(rf"(FY ?)?{dates.YEAR.pattern}([/-]\d\d|[/-]\d{{4}})?")  # FY 2024/25
FAR_OUT = 3  # times the largest value below it: such a year is no quantity
NO_ROW = Row(0, [])


class Candidate(NamedTuple):
    """A row that holds the column's name, and so may be the header."""

    sheet: Sheet
    row: Row
    above_text: bool  # a title is; the header stands above numbers

    def rank(self) -> tuple[bool, int, int]:
        """Lowest is best: above a number, then early, then wide."""
        return self.above_text, self.row.line, -len(self.row.cells)


def find_column(sheets: list[Sheet], request: Request, notes: list[str]) -> Table:
    """The rows under the header that names the demand or, if rows are counted, the date."""
    name = request.column or request.date[0]
    candidates = {sheet: found for sheet in sheets if (found := _candidates(sheet, name))}
    if not candidates:
        raise _no_such_column(name, sheets)
    rivals = _rivals(list(candidates), f"column {name!r}", request, notes)
    sheet, header, _ = min((one for s in rivals for one in candidates[s]), key=Candidate.rank)
    header = _first_of_its_kind(header, name, candidates[sheet], notes)

    above = [row for row in sheet.head if row.line < header.line]
    _refuse_label_of_a_row(name, header, above)
    demand = place_of(name, header.cells, f"row {header.line}")
    body = _body(sheet, header)
    header_rows = [header]
    while len(body) > 1:
        row = body[0]
        is_merged = bool(places_named(name, row.cells))
        if request.count and not is_merged:
            break
        if _holds_words(row, body[1], demand):
            if not is_merged:
                notes.append(f"row {row.line} is taken as part of the header")
        elif request.totals is not False and _holds_years(row, body[1:HEAD], header, demand):
            advice = "add totals = false if it is an observation"
            notes.append(f"row {row.line} is taken as part of the header, as a year; {advice}")
        else:
            break
        header_rows.insert(1, body.pop(0))
    if request.count:
        demand = max(len(row.cells) for row in [*header_rows, *body])
    elif len(header.cells) == 1:  # an empty row may then be a period in which nothing was sold
        lines = [row.line for row in sheet.rows if row.line >= header.line]
        empty = [line for upper, lower in pairwise(lines) for line in range(upper + 1, lower)]
        notes += first_few([f"row {line} is empty: left out, not read as zero" for line in empty])

    table = Table(sheet, header_rows + above[-1:], body, demand, hidden=sheet.hidden_lines)
    date = tuple(table.place(heading, "date") for heading in request.date)
    if len({demand, *date}) <= len(date):
        raise InputError("date: must name another column than the demand's, and none twice")
    return filled(with_zeros_checked(replace(table, date=date), notes), request, notes)


def find_row(sheets: list[Sheet], label: str, request: Request, notes: list[str]) -> Table:
    """The row with this label, turned on its side: a column of periods and one of demand."""
    if sheets and sheets[0].delimiter:
        sheets = [max(sheets, key=lambda sheet: len(_header_of_periods(sheet).cells))]
    found = {sheet: _labelled_rows(sheet, label, request, notes) for sheet in sheets}
    holders = [sheet for sheet in sheets if found[sheet].rows]
    if not holders:
        labels = [quote(row.at(0)) for table in found.values() for row in _rows_below(table.sheet)]
        choices = some_of(labels) or "none"
        raise InputError(
            f"row: none is labelled {label!r}; under a header of periods, there are: {choices}"
        )
    [sheet] = _rivals(holders, f"row {label!r}", request, notes)
    table = matching(found[sheet], request, notes)
    if len(table.rows) > 1:
        lines = some_of([str(row.line) for row in table.rows])
        raise InputError(f"rows {lines} are all labelled {label!r}; add where = {{ ... }} for one")

    [row], header = table.rows, _header_of_periods(sheet)
    places = _places_of_periods(header)
    _refuse_other_periods(sheet, header, row)
    for left, right in pairwise(map(header.at, places)):
        if left == right:
            raise InputError(f"row {header.line}: {quote(left)} heads two columns; delete one")
    beside = [k for k in range(places[0], len(row.cells)) if k not in places and row.at(k) != ""]
    if beside:
        names = some_of([quote(header.at(k) or f"column {k + 1}") for k in beside])
        notes.append(f"left out, as not a period like {quote(header.at(places[0]))}: {names}")
    turned = [Row(place, [header.at(place), row.at(place)]) for place in places]
    headings = [Row(0, ["heading", label])]
    table = Table(sheet, headings, turned, 1, (0,), sheet.hidden_places, noun="column")
    return with_zeros_checked(table, notes)


def _rivals(sheets: list[Sheet], what: str, request: Request, notes: list[str]) -> list[Sheet]:
    """Every way of splitting a text file; of a workbook, the one sheet that can be meant."""
    if sheets[0].delimiter or request.sheet is not None:
        return sheets
    visible = [sheet for sheet in sheets if sheet.state == "visible"]
    hidden = [sheet for sheet in sheets if sheet.state == "hidden"]
    chosen, *others = visible or hidden or sheets
    if others:
        titles = ", ".join(sheet.title for sheet in [chosen, *others])
        raise InputError(f'{what} is on several sheets ({titles}); add sheet = "{chosen.title}"')
    if not visible:
        notes.append(f"{what} is read from the hidden sheet {chosen.title!r}")
    elif hidden:
        notes.append(f"{what} is read from {chosen.title!r}, not the hidden {hidden[0].title!r}")
    return [chosen]


def _body(sheet: Sheet, header: Row) -> list[Row]:
    """The rows below the header, less its repeats. One that is too long has slipped."""
    body = [row for row in sheet.rows if row.line > header.line and row.cells != header.cells]
    width = len(header.cells)
    shortest = min((len(row.cells) for row in body), default=0)
    too_long = [row for row in body if len(row.cells) > width]
    for line, cells in too_long if sheet.delimiter else []:
        # Empty cells at the end are harmless, unless a thousands comma may have pushed them out.
        pushed_out = sheet.delimiter == "," and len(cells) > shortest
        if pushed_out or any(cells[width:]):
            upper = [row for row in too_long if row.line <= line and repeats(row, header)]
            if upper:
                fault = f"is a second header, with more columns than row {header.line}"
                raise InputError(f"row {upper[-1].line}: {fault}; {SAME_COLUMNS}")
            raise InputError(
                f"row {line}: has {len(cells)} cells and the header {width}; "
                f"put quotes round any number or text that holds {sheet.delimiter!r}"
            )
    return body


# Periods down a column


def _candidates(sheet: Sheet, name: str) -> list[Candidate]:
    candidates = []
    for row, next_row in pairwise([*sheet.head, NO_ROW]):
        if places := places_named(name, row.cells):
            beneath = text_of(next_row.at(places[0]))
            is_text = bool(WORD.search(beneath) or places_named(name, next_row.cells))
            candidates.append(Candidate(sheet, row, is_text and not is_number(beneath)))
    return candidates


def _first_of_its_kind(
    header: Row, name: str, candidates: list[Candidate], notes: list[str]
) -> Row:
    """An earlier header is passed over if a row of units follows it. Its numbers must not be."""
    for sheet, row, _ in candidates:
        place = places_named(name, row.cells)[0]
        between = [other for other in sheet.head if row.line < other.line < header.line]
        has_numbers = any(is_number(other.at(place)) for other in between)
        if has_numbers and len(row.texts()) > 1 and repeats(header, row):
            if len(row.texts()) >= len(header.texts()):
                return row
            advice = f"if it holds sales, give it the columns of row {header.line}"
            notes.append(f"row {row.line} heads a narrower table: left out; {advice}")
    return header


def _no_such_column(name: str, sheets: list[Sheet]) -> InputError:
    """Suggest from the row most like a header: the first with the most cells that hold words."""
    rows = [row.texts() for sheet in sheets for row in sheet.head]
    words = [[text for text in texts if text[0].isalpha()] for texts in rows]
    is_wide = any(_kinds_of_period(sheet.head[0]).total() > 2 for sheet in sheets if sheet.head)
    try:
        place_of(name, max(words, key=len, default=[]), "header")
    except InputError as error:
        hint = f'; if it labels a row, write row = "{name}" in place of column'
        return InputError(f"{error}{hint if is_wide else ''}")
    return InputError(f"header: no column is named {name!r}")


def _refuse_label_of_a_row(name: str, row: Row, above: list[Row]) -> None:
    """A name that stands before a row of figures heads no column: more labels stand under it."""
    place = places_named(name, row.cells)[0]
    after = Row(row.line, row.cells[place + 1 :]).texts()
    figures = [text for text in after if is_number(text)]
    if len(figures) <= len(after) / 2:
        return
    headers = [upper for upper in above if len(upper.texts()) >= max(2, len(row.texts()) - 1)]
    over_figures = [Row(upper.line, upper.cells[place + 1 :]) for upper in headers]
    under_periods = any(
        _kinds_of_period(upper).total() > len(figures) / 2 for upper in over_figures
    )
    # Numbers can head columns too. Years, stores and part numbers rise, or have one length.
    codes = [name, *figures] if is_number(name) else figures
    are_distinct = all(map(str.isdecimal, codes)) and len(set(codes)) == len(codes)
    are_codes = are_distinct and (len(set(map(len, codes))) == 1 or codes == sorted(codes, key=int))
    may_be_header = are_codes and not (headers and place == 0)
    if (under_periods and len(figures) > 1) or (not may_be_header and (headers or is_number(name))):
        raise InputError(
            f"row {row.line}: {name!r} labels a row, not a column; if each period has a column, "
            f'write row = "{name}" in place of column; if not, choose rows with where = {{ ... }}'
        )


def _holds_words(row: Row, next_row: Row, demand: int) -> bool:
    """Whether a row under the header holds units, or further names, and no observation."""
    if any(map(has_digits, row.cells)):
        return False
    label = 1 if demand == 0 else 0
    if row.at(demand) == "":
        return row.at(label) == "" and next_row.at(label) != "" and len(row.texts()) > 1
    return any(has_digits(cell) for place, cell in enumerate(next_row.cells) if place != demand)


def _holds_years(row: Row, below: list[Row], header: Row, demand: int) -> bool:
    """Whether a row under the header holds years. 2024 alone could as well be a quantity."""
    figures = [text for text in row.texts() if has_digits(text)]
    year = text_of(row.at(demand))
    if year not in figures or not all(map(YEAR_HEADING.fullmatch, figures)):
        return False
    place = 1 if demand == 0 else 0
    label, *labels_below = (text_of(one.at(place)) for one in [row, *below])
    values = [text_of(other.at(demand)) for other in below]
    largest = max((int(value) for value in values if value.isdecimal()), default=math.inf)
    stands_out = not year.isdecimal() or int(year) > FAR_OUT * largest
    if label == "":
        return all(labels_below) or stands_out
    if dates.kind_of(label):  # it has a period of its own
        return False
    fills_a_gap = header.at(place) == "" and (stands_out or len(figures) > 1)
    return fills_a_gap or dates.says_when(fold(label), labels_below)


# Periods along a row


def _named_periods(row: Row) -> list[str]:
    """The cells that name a period in words or as a date. A bare number may be a quantity."""
    return [text for text in row.texts() if dates.kind_of(text) and not is_number(text)]


def _kinds_of_period(header: Row) -> Counter[str]:
    return Counter(filter(None, map(dates.kind_of, header.texts())))


def _header_of_periods(sheet: Sheet) -> Row:
    """The row that names the most periods; failing that, the first that is about full."""
    full = max((len(row.texts()) for row in sheet.head), default=0)
    wide = [row for row in sheet.head if len(row.texts()) > full / 2]
    naming = [row for row in wide if len(_named_periods(row)) > len(row.texts()) / 2]
    return next(iter(naming or wide), NO_ROW)


def _places_of_periods(header: Row) -> list[int]:
    """The headings of the commonest kind: the months, and not "Price", "Q1" or "Total"."""
    kinds = _kinds_of_period(header)
    if not kinds:
        headings = enumerate(map(text_of, header.cells))
        return [k for k, text in headings if k > 0 and text and not SUMMARY.fullmatch(text)]
    [(commonest, _)] = kinds.most_common(1)
    by_place = [dates.kind_of(text_of(cell)) for cell in header.cells]
    return [place for place, kind in enumerate(by_place) if kind == commonest]


def _refuse_other_periods(sheet: Sheet, header: Row, row: Row) -> None:
    """A row may stand under a second header, which has its periods in other columns."""
    places = _places_of_periods(header)
    between = [other for other in sheet.rows if header.line < other.line < row.line]
    second = next((r for r in reversed(between) if _heads_periods(r, header, places[0])), header)
    if any(row.at(k) != "" for k in set(places) ^ set(_places_of_periods(second))):
        fault = f"is a second header, with its periods in other columns than row {header.line}"
        raise InputError(f"row {second.line}: {fault}; {SAME_COLUMNS}")


def _heads_periods(row: Row, header: Row, first_place: int) -> bool:
    cell = row.at(first_place)
    if (is_number(cell) or is_blank(cell)) and fold(row.at(0)) != fold(header.at(0)):
        return False  # this saves looking at every cell of every product
    kind = dates.kind_of(text_of(header.at(first_place)))
    alike = [text for text in _named_periods(row) if dates.kind_of(text) == kind]
    return len(alike) > 1 or repeats(row, header)


def _rows_below(sheet: Sheet) -> list[Row]:
    line = _header_of_periods(sheet).line
    return [row for row in sheet.rows if row.line > line]


def _labelled_rows(sheet: Sheet, label: str, request: Request, notes: list[str]) -> Table:
    """The rows that hold the label in a column before the periods."""
    header = _header_of_periods(sheet)
    first = min(_places_of_periods(header), default=0)
    body = _body(sheet, header) if first else []
    above = [row for row in sheet.head if row.line < header.line]
    below = [row for row in body[:1] if not any(map(is_number, row.cells))]  # names, or units
    table = Table(sheet, [header, *above[::-1], *below], body, demand=first)
    lines = {row.line for row in body if any(same_value(c, label) for c in row.cells[:first])}
    table = filled(table, request, notes) if lines else table
    return table.having([row for row in table.rows if row.line in lines])
