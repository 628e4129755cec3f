"""Stage 1: finding the table, where the periods run along a named row."""

import re
from collections.abc import Collection
from itertools import chain, pairwise

from ..._base.checks import InputError
from . import dates, measures, plans, unknown_months
from .layout import NO_ROW, body_of, kinds_of_period, rival_sheets
from .measures import Measures
from .observations import MENTIONS_TOTAL, SUMMARY, filled, matching, same_value, with_zeros_checked
from .quantities import is_blank, is_number
from .request import Request
from .second_headers import SAME_COLUMNS, repeats
from .table import Row, Sales, Sheet, fold, quote, some_of, spanned, text_of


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
    return with_zeros_checked(_turned(table, request, notes), notes)


def _on_next_row(table: Sales, label: str) -> list[str]:
    """A pivot table may give a label once, for a row of each measure or of each store."""
    [row] = table.rows
    following = next((other for other in table.sheet.rows if other.line > row.line), NO_ROW)
    place = next(k for k, cell in enumerate(row.cells) if same_value(cell, label))
    names = Row(following.line, following.cells[place : table.demand]).texts()
    if following.at(place) != "" or not names:
        return []
    advice = (
        f"if it is of {label!r} too, copy that into it and choose one with where = {{ ... }}, "
        "or put the figures of both in one column"
    )
    return [f"row {following.line} ({quote(names[0])}) has no label: left out; {advice}"]


def _turned(table: Sales, request: Request, notes: list[str]) -> Sales:
    """The periods of the table's one row, each as a row of its label and its quantity."""
    sheet, header, [row] = table.sheet, table.header[0], table.rows
    places = _places_of_periods(header)
    planned = {} if request.column else plans.columns(table, places)
    found = measures.find(sheet, header, request)
    if planned:
        found = measures.without(found, planned)
    measure = measures.choose(found, table, [k for k in places if k not in planned], request, notes)
    _refuse_other_periods(sheet, header, row)
    labels, own = header, row
    if measure is not None:
        notes += _on_other_measures(table, found, measure, request)
        labels, header, own = measures.only(measure, found, header, row)
    places = _places_of_periods(labels)
    for left, right in pairwise(places):
        if labels.at(left) == labels.at(right) and planned.keys().isdisjoint((left, right)):
            twice = quote(labels.at(left))
            raise InputError(f"row {header.line}: {twice} heads two columns; delete one")
    places = [k for k in places if k not in planned]
    for headings in labels, header:
        unknown_months.refuse(headings, places, row)
    if request.column and measure is None:
        raise InputError(
            f"column: the header does not have {request.column!r} for each period; remove column, "
            "or write the periods as in 2026-01"
        )
    names = _names_of_figures(table, header, places, request)
    names |= {k: name for name in found for k in found[name] if name and own.at(k) != row.at(k)}
    if planned:
        names |= {k: planned[k] for k in names if k in planned}
        own = Row(own.line, ["" if k in planned else cell for k, cell in enumerate(own.cells)])
        notes.append(plans.note(planned))
    if measure and measure in (request.date_format or ""):  # as in "%b %Y Qty"
        labels = header
    turned = [Row(place, [labels.at(place), row.at(place)]) for place in places]
    top = [Row(0, ["heading", str(request.row)])]
    table = Sales(sheet, top, turned, 1, (0,), sheet.hidden_places, "column", names)
    notes += _on_other_columns(header, places, names, own, measure)
    if not found:
        notes += _on_blocks([names[k].removesuffix(text_of(header.at(k))) for k in places])
    if not kinds_of_period(labels) and not all(map(dates.has_only_date_words, table.labels((0,)))):
        ends = f"from {quote(labels.at(places[0]))} to {quote(labels.at(places[-1]))}"
        notes.append(f"no heading is known as a period, so all are read, {ends}; delete any other")
    return table


def _names_of_figures(
    table: Sales, header: Row, places: list[int], request: Request
) -> dict[int, str]:
    """What to call each period and each other figure. Equal headings need the one above them."""
    [row] = table.rows
    asked = [str(request.row), *(value for _, value in request.where)]
    labels = {k for k in range(table.demand) if any(same_value(row.at(k), x) for x in asked)}
    figures = [k for k, cell in enumerate(row.cells) if is_number(cell) and k not in labels]
    names = {k: text_of(header.at(k)) or table.headings[k] for k in sorted({*places, *figures})}
    if len({names[k] for k in places}) < len(places):
        for upper in [upper for upper in table.header[1:2] if upper.line < header.line]:
            over = spanned(upper, len(table.headings))
            names |= {k: f"{over[k]} {names[k]}".strip() for k in places}
    return {k: name or f"column {k + 1}" for k, name in names.items()}


def _on_blocks(above: list[str]) -> list[str]:
    """Periods that start again under other words may be another measure, even a short run."""
    if len({re.sub(r"\d", "", text).strip() for text in above}) < 2:
        return []
    listed = some_of([quote(text.strip()) for text in dict.fromkeys(above) if text])
    return [f"the columns under {listed} are read as periods too; delete any that are not demand"]


def _on_other_columns(
    header: Row, places: list[int], figures: Collection[int], row: Row, measure: str | None
) -> list[str]:
    """What is left out after the first period, or before it under what may be a period too."""
    first, kinds = text_of(header.at(places[0])), kinds_of_period(header)

    def may_be_period(place: int) -> bool:
        heading = text_of(header.at(place))
        if kind := dates.kind_of(heading):
            is_dated = re.search("[MYWQ]|^n+$", kind) or kind in dates.kind_of(first)
            is_dated = is_dated or kinds[kind] > 1
            if is_dated:  # unlike "Size 2"
                return not MENTIONS_TOTAL.search(heading)
        is_next = place == places[0] - 1
        return heading == measure or (is_next and unknown_months.may_come_before(heading, first))

    before = [k for k in range(1, places[0]) if k in figures and row.at(k) != ""]
    if len(before) < 2 * len(places):  # or else the few that are read are the doubtful ones
        before = list(filter(may_be_period, before))
    after = [k for k in range(places[0], len(row.cells)) if k not in places and row.at(k) != ""]
    names = [text_of(header.at(k)) or f"column {k + 1}" for k in before + after]
    note = f"left out, as not a period like {quote(first)}: {some_of(list(map(quote, names)))}"
    if not all(map(SUMMARY.fullmatch, names)):
        note += "; if any is demand, head every period as in 2026-01, and delete the other columns"
    return [note] if names else []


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


def _on_other_measures(table: Sales, found: Measures, name: str, request: Request) -> list[str]:
    """A second header may also have its measures in another order."""
    header, [row] = table.header[0], table.rows
    place, names = min(found[name]), [fold(other) for other in found if other]
    between = [other for other in table.sheet.rows if header.line < other.line < row.line]
    seconds = [other for other in between if any(x in fold(other.at(place)) for x in names)]
    seconds = [other for other in seconds if not text_of(other.at(place)).startswith("#")]
    if not seconds or fold(name) in fold(seconds[-1].at(place)):
        return []
    fault = f"is a second header, with its measures in another order than row {header.line}"
    if request.column:
        raise InputError(f"row {seconds[-1].line}: {fault}; {SAME_COLUMNS}")
    return [f"row {seconds[-1].line} {fault}: passed over; {SAME_COLUMNS}"]


def _rows_below(sheet: Sheet) -> list[Row]:
    line = _header_of_periods(sheet).line
    return [row for row in sheet.rows if row.line > line]


def _labelled_rows(sheet: Sheet, label: str, request: Request, notes: list[str]) -> Sales:
    """The rows that hold the label in a column before the periods."""
    header = _header_of_periods(sheet)
    of_measures = list(chain(*measures.find(sheet, header, request).values()))
    starts = sorted(min(places) for places in (of_measures, _places_of_periods(header)) if places)
    body = body_of(sheet, header) if any(starts) else []
    first, lines = 0, set()
    for first in starts:  # the two differ if a label's heading passes for a period
        if lines := {r.line for r in body if any(same_value(c, label) for c in r.cells[:first])}:
            break
    above = [row for row in sheet.head if row.line < header.line]
    below = [row for row in body[:1] if not any(map(is_number, row.cells))]  # names, or units
    table = Sales(sheet, [header, *above[::-1], *below], body, demand=first)
    table = filled(table, request, notes) if lines else table
    return table.having([row for row in table.rows if row.line in lines])
