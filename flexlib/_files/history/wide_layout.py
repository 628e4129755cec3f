"""Stage 1: finding the table, where the periods run along a named row."""

from itertools import chain, pairwise

from ..._base.checks import InputError
from . import dates, measures
from .layout import NO_ROW, body_of, kinds_of_period, rival_sheets
from .measures import Measures
from .observations import SUMMARY, filled, matching, same_value, with_zeros_checked
from .quantities import is_blank, is_number
from .request import Request
from .second_headers import SAME_COLUMNS, repeats
from .table import Row, Sales, Sheet, fold, has_digits, quote, some_of, text_of
from .unread_periods import is_written_like, refuse_unread


def find_row(sheets: list[Sheet], label: str, request: Request, notes: list[str]) -> Sales:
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
    [sheet] = rival_sheets(holders, f"row {label!r}", request, notes)
    table = matching(found[sheet], request, notes)
    if len(table.rows) > 1:
        lines = some_of([str(row.line) for row in table.rows])
        raise InputError(f"rows {lines} are all labelled {label!r}; add where = {{ ... }} for one")

    notes += _on_next_row(table, label)
    return with_zeros_checked(_turned(sheet, table.rows[0], request, notes), notes)


def _on_next_row(table: Sales, label: str) -> list[str]:
    """A pivot table may give a label once, for a row of each measure or of each store."""
    [row] = table.rows
    following = next((other for other in table.sheet.rows if other.line > row.line), NO_ROW)
    place = next(k for k, cell in enumerate(row.cells) if same_value(cell, label))
    names = Row(following.line, following.cells[place : table.demand]).texts()
    if following.at(place) != "" or all(map(is_number, names)):
        return []
    advice = f"if it is of {label!r} too, copy that into it, and choose with where = {{ ... }}"
    return [f"row {following.line} ({quote(names[0])}) has no label: left out; {advice}"]


def _turned(sheet: Sheet, row: Row, request: Request, notes: list[str]) -> Sales:
    """The periods of one row, each as a row of its label and its quantity."""
    header = labels = _header_of_periods(sheet)
    found = measures.find(sheet, header, request)
    measure = measures.choose(found, _places_of_periods(header), row, request, notes)
    _refuse_other_periods(sheet, header, row)
    if measure is not None:
        _refuse_other_measures(sheet, found, measure, header, row)
        labels, header, row = measures.only(measure, found, header, row)
    places = _places_of_periods(labels)
    for left, right in pairwise(map(labels.at, places)):
        if left == right:
            raise InputError(f"row {header.line}: {quote(left)} heads two columns; delete one")
    if measure and measure in (request.date_format or ""):  # as in "%b %Y Qty"
        labels = header
    turned = [Row(place, [labels.at(place), row.at(place)]) for place in places]
    headings = [Row(0, ["heading", str(request.row)])]
    table = Sales(sheet, headings, turned, 1, (0,), sheet.hidden_places, noun="column")
    refuse_unread(table, header, row, request)
    if request.column and measure is None:
        raise InputError(
            f"column: the header does not have {request.column!r} for each period; remove column, "
            "or write the periods as in 2026-01"
        )
    notes += _on_other_columns(header, places, row, measure)
    if not kinds_of_period(labels) and not all(map(dates.has_only_date_words, table.labels((0,)))):
        ends = f"from {quote(labels.at(places[0]))} to {quote(labels.at(places[-1]))}"
        notes.append(f"no heading is known as a period, so all are read, {ends}; delete any other")
    return table


def _on_other_columns(header: Row, places: list[int], row: Row, measure: str | None) -> list[str]:
    """What is left out after the first period, or before it under a heading that is like it."""
    first = text_of(header.at(places[0]))

    def is_alike(heading: str) -> bool:
        return heading == measure or (has_digits(heading) and is_written_like(heading, first))

    before = [k for k in range(1, places[0]) if is_alike(text_of(header.at(k)))]
    after = [k for k in range(places[0], len(row.cells)) if k not in places]
    names = [quote(header.at(k) or f"column {k + 1}") for k in before + after if row.at(k) != ""]
    return [f"left out, as not a period like {quote(first)}: {some_of(names)}"] if names else []


def _named_periods(row: Row) -> list[str]:
    """The cells that name a period in words or as a date. A bare number may be a quantity."""
    return [text for text in row.texts() if dates.kind_of(text) and not is_number(text)]


def _header_of_periods(sheet: Sheet) -> Row:
    """The row that names the most periods; failing that, the first that is about full."""
    full = max((len(row.texts()) for row in sheet.head), default=0)
    wide = [row for row in sheet.head if len(row.texts()) > full / 2]
    naming = [row for row in wide if len(_named_periods(row)) > len(row.texts()) / 2]
    return next(iter(naming or wide), NO_ROW)


def _places_of_periods(header: Row) -> list[int]:
    """The headings of the commonest kind: the months, and not "Price", "Q1" or "Total"."""
    kinds = kinds_of_period(header)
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
    moved = set(places) ^ set(_places_of_periods(second))
    if any(row.at(k) != "" and second.at(k) != "" for k in moved):
        fault = f"is a second header, with its periods in other columns than row {header.line}"
        raise InputError(f"row {second.line}: {fault}; {SAME_COLUMNS}")


def _heads_periods(row: Row, header: Row, first_place: int) -> bool:
    cell = row.at(first_place)
    if (is_number(cell) or is_blank(cell)) and fold(row.at(0)) != fold(header.at(0)):
        return False  # this saves looking at every cell of every product
    kind = dates.kind_of(text_of(header.at(first_place)))
    alike = [text for text in _named_periods(row) if dates.kind_of(text) == kind]
    # A row of units may repeat the names before the periods, but has no periods of its own.
    has_periods = not kind or kinds_of_period(Row(row.line, row.cells[first_place:]))
    return len(alike) > 1 or (bool(has_periods) and repeats(row, header))


def _refuse_other_measures(sheet: Sheet, found: Measures, name: str, header: Row, row: Row) -> None:
    """A second header may also have its measures in another order."""
    place, names = min(found[name]), [fold(other) for other in found if other]
    between = [other for other in sheet.rows if header.line < other.line < row.line]
    seconds = [other for other in between if any(x in fold(other.at(place)) for x in names)]
    if seconds and fold(name) not in fold(seconds[-1].at(place)):
        fault = f"is a second header, with its measures in another order than row {header.line}"
        raise InputError(f"row {seconds[-1].line}: {fault}; {SAME_COLUMNS}")


def _rows_below(sheet: Sheet) -> list[Row]:
    line = _header_of_periods(sheet).line
    return [row for row in sheet.rows if row.line > line]


def _labelled_rows(sheet: Sheet, label: str, request: Request, notes: list[str]) -> Sales:
    """The rows that hold the label in a column before the periods."""
    header = _header_of_periods(sheet)
    places = list(chain(*measures.find(sheet, header, request).values()))
    first = min(places or _places_of_periods(header), default=0)
    body = body_of(sheet, header) if first else []
    above = [row for row in sheet.head if row.line < header.line]
    below = [row for row in body[:1] if not any(map(is_number, row.cells))]  # names, or units
    table = Sales(sheet, [header, *above[::-1], *below], body, demand=first)
    lines = {row.line for row in body if any(same_value(c, label) for c in row.cells[:first])}
    table = filled(table, request, notes) if lines else table
    return table.having([row for row in table.rows if row.line in lines])
