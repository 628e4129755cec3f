"""Stage 1: finding the table, where the periods run down a named column."""

import math
import re
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from ..._base.checks import InputError
from . import dates
from .layout import NO_ROW, body_of, kinds_of_period, rival_sheets
from .observations import filled, with_zeros_checked
from .quantities import is_number
from .request import Request
from .second_headers import is_more_sales, repeats
from .table import (
    HEAD,
    Row,
    Sales,
    Sheet,
    first_few,
    fold,
    has_digits,
    place_of,
    places_named,
    text_of,
)

WORD = re.compile(r"[^\W\d]{3}")
FAR_OUT = 3  # times the largest value below it: such a year is no quantity


class Candidate(NamedTuple):
    """A row that holds the column's name, and so may be the header."""

    sheet: Sheet
    row: Row
    above_text: bool  # a title is; the header stands above numbers

    def rank(self) -> tuple[bool, int, int]:
        """Lowest is best: above a number, then early, then wide."""
        return self.above_text, self.row.line, -len(self.row.cells)


def find_column(sheets: list[Sheet], request: Request, notes: list[str]) -> Sales:
    """The rows under the header that names the demand or, if rows are counted, the date."""
    name = request.columns[0]
    candidates = {sheet: found for sheet in sheets if (found := _candidates(sheet, name))}
    if not candidates:
        raise _no_such_column(name, sheets)
    rivals = rival_sheets(list(candidates), f"column {name!r}", request, notes)
    sheet, header, _ = min((one for s in rivals for one in candidates[s]), key=Candidate.rank)
    header = _first_of_its_kind(header, candidates[sheet], request, notes)

    above = [row for row in sheet.head if row.line < header.line]
    _refuse_label_of_a_row(name, header, above)
    demand = place_of(name, header.cells, f"row {header.line}")
    body = body_of(sheet, header)
    header_rows = [header]
    while len(body) > 1:
        row = body[0]
        is_merged = bool(places_named(name, row.cells))
        if request.count and not is_merged:
            break
        if row.cells == header.cells or _holds_words(row, body[1], demand):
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

    table = Sales(sheet, header_rows + above[-1:], body, demand, hidden=sheet.hidden_lines)
    date = tuple(table.place(heading, "date") for heading in request.date)
    if len({demand, *date}) <= len(date):
        raise InputError("date: must name another column than the demand's, and none twice")
    return filled(with_zeros_checked(replace(table, date=date), notes), request, notes)


def _candidates(sheet: Sheet, name: str) -> list[Candidate]:
    candidates = []
    for row, next_row in pairwise([*sheet.head, NO_ROW]):
        if places := places_named(name, row.cells):
            beneath = text_of(next_row.at(places[0]))
            is_text = bool(WORD.search(beneath) or places_named(name, next_row.cells))
            candidates.append(Candidate(sheet, row, is_text and not is_number(beneath)))
    return candidates


def _first_of_its_kind(
    header: Row, candidates: list[Candidate], request: Request, notes: list[str]
) -> Row:
    """An earlier header is passed over if a row of units follows it. Its numbers must not be."""
    for sheet, row, _ in candidates:
        place = places_named(request.columns[0], row.cells)[0]
        between = [other for other in sheet.head if row.line < other.line < header.line]
        has_numbers = any(is_number(other.at(place)) for other in between)
        if has_numbers and len(row.texts()) > 1 and repeats(header, row):
            if len(row.texts()) >= len(header.texts()):
                return row
            can_be_read = request.where or _holds_words(between[0], [*between, header][1], place)
            if can_be_read and is_more_sales(row, header, sheet, request):
                notes.append(f"row {row.line} heads a narrower table: read; delete it if a summary")
                return row
            advice = f"if it holds sales, give it the columns of row {header.line}"
            notes.append(f"row {row.line} heads a narrower table: left out; {advice}")
    return header


def _no_such_column(name: str, sheets: list[Sheet]) -> InputError:
    """Suggest from the row most like a header: the first with the most cells that hold words."""
    rows = [row.texts() for sheet in sheets for row in sheet.head]
    words = [[text for text in texts if text[0].isalpha()] for texts in rows]
    is_wide = any(kinds_of_period(sheet.head[0]).total() > 2 for sheet in sheets if sheet.head)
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
    under_periods = any(kinds_of_period(upper).total() > len(figures) / 2 for upper in over_figures)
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
    if year not in figures or not all(map(dates.YEAR_LABEL.fullmatch, figures)):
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
