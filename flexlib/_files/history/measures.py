"""Stage 1: a wide report with several measures for each period, as a pivot table has.

    ,     Jan, ,        Feb,              or    Item, Jan Qty, Jan Revenue, Feb Qty, Feb Revenue
    Item, Qty, Revenue, Qty, Revenue

The measures may also stand over the periods. `column` says which is the demand. Without it they
are read as earlier releases read them, with a note, unless that would take money for units.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import groupby, pairwise

from ..._base.checks import InputError
from . import money, plans
from .dates import HEADINGS, PART, TIME, YEAR, has_only_date_words, kind_of
from .observations import MENTIONS_TOTAL, SUMMARY, same_value
from .quantities import is_blank, is_number, rough_value
from .request import Request
from .table import Cell, Row, Sales, Sheet, fold, place_of, places_named, quote, spanned, text_of

WORD_OR_NUMBER = re.compile(PART.pattern, re.IGNORECASE)
SEPARATORS = " -–_:|/,."  # between a period and its measure
ADD_COLUMN = 'add column = "..." with the one that is the demand, or delete the others'

Measures = dict[str, dict[int, str]]  # by name: the period in each of that measure's places


def find(sheet: Sheet, header: Row, request: Request) -> Measures:
    """The measures that a header names. A single one counts only if `column` is given."""
    found = [_shared(periods, names) for periods, names in _ways_to_read(sheet, header)]
    found = [one for one in found if len(one) > (0 if request.column else 1)]

    def rank(measures: Measures) -> tuple[bool, bool, float, int]:
        """Lowest is best: it has the name asked for, or a plain one; others; and dated periods."""
        is_named = bool(places_named(request.column or "", list(measures)))
        is_named &= bool(request.column) or not _stand_apart(measures, sheet.head, header)
        periods = list(next(iter(measures.values())).values())
        misfit = _share_dated(list(measures)) - _share_dated(periods)
        return not is_named, len(measures) == 1, misfit, len(measures)

    return min(found, key=rank, default={})


def choose(
    measures: Measures, table: Sales, places: list[int], request: Request, notes: list[str]
) -> str | None:
    """The measure to read. None if `places`, the periods of the header as it stands, will do."""
    if request.column and any(measures):
        return list(measures)[place_of(request.column, list(measures), "column")]
    [row] = table.rows
    names = [name for name in measures if any(is_number(row.at(k)) for k in measures[name])]
    can_read_all = _can_read(table, places, request)
    if not names or (can_read_all and _are_no_measures(measures, table, places)):
        return None

    listed = ", ".join(map(quote, filter(None, measures)))
    chosen = None
    if "" in names:  # beside a plain "Jan", "Jan €" is left out like any other column
        are_plans = all(plans.is_plan(name) for name in names if name)
        may_be_sales = not (are_plans or money.MONEY.search(listed))
        go_on = can_read_all and _go_on(measures, table, places) and may_be_sales
        if measures[""].keys() < set(places) and not go_on:
            chosen = ""
    elif len(names) == 1 or measures[names[0]].keys() >= set(places):
        chosen = names[0]
    read = [x for x in names if measures[x].keys() & set(places)] if chosen is None else [chosen]

    several = f"row {row.line}: each period has several measures ({listed})"
    for name in money.taken_for_units(read, names):
        if money.is_certain(name):
            raise InputError(f"{several}, and {name!r} is named as money; {ADD_COLUMN}")
        notes.append(f"{name!r} is read as a quantity; if it is money, {ADD_COLUMN}")
    if chosen == "":
        notes.append(f"the plain periods are read, and not {listed}; for such a one, add column")
    elif chosen:
        notes.append(f"of the measures {listed}, only {chosen!r} is read; to be sure, {ADD_COLUMN}")
    elif "" not in names and not _can_read(table, places, replace(request, blanks="skip")):
        raise InputError(f"{several}; {ADD_COLUMN}")
    elif len(read) > 1:
        advice = f"if they are different measures, {ADD_COLUMN}"
        if "" in names:  # `column` cannot choose the one that has no name
            advice = "delete them if they are not demand"
        notes.append(f"the columns of {listed} are read as periods; {advice}")
    return chosen


def without(measures: Measures, columns: Collection[int]) -> Measures:
    """The measures that are left when these columns are gone; none, unless there are several."""
    left = {
        name: {place: period for place, period in own.items() if place not in columns}
        for name, own in measures.items()
    }
    left = {name: own for name, own in left.items() if own}
    return left if len(left) > 1 else {}


def only(name: str, measures: Measures, header: Row, row: Row) -> tuple[Row, Row, Row]:
    """One measure's periods, a header that shows them, and the row without the other measures."""
    periods = measures[name]
    rivals = {place for other in measures if other != name for place in measures[other]}
    places = range(max(len(header.cells), len(row.cells), max(periods) + 1))
    labels: list[Cell] = [periods.get(k, "") for k in places]
    shown = [
        header.at(k) if periods.get(k, "") in text_of(header.at(k)) else periods[k] for k in places
    ]
    own = ["" if k in rivals else row.at(k) for k in places]
    return Row(header.line, labels), Row(header.line, shown), Row(row.line, own)


def _go_on(measures: Measures, table: Sales, places: list[int]) -> bool:
    """Whether the second name heads further periods, as "2025 YTD" does after "2024".

    A second measure would give again the periods that the first has given, each once.
    """
    header = table.header[0]
    blocks = [[k for k in places if k in own] for own in measures.values()][:2]
    if len(blocks) < 2 or not all(blocks) or blocks[0][-1] > blocks[1][0]:
        return False
    above = [spanned(row, len(header.cells)) for row in table.header[1:3] if row.line < header.line]
    above = [texts for texts in above if texts[places[0]]]

    def period(place: int, name: str) -> tuple[str, ...]:
        stack = header.at(place), *(texts[place] for texts in above)
        return tuple(_without(name, heading) for heading in stack)

    first, second, *_ = measures
    given = {period(place, first) for place in blocks[0]}
    return len(given) < len(blocks[0]) or period(blocks[1][0], second) not in given


def _without(name: str, heading: Cell) -> str:
    """What a heading says of the period: "Jan €" is the same month as "Jan"."""
    return text_of(heading).replace(name, "").strip(SEPARATORS)


def _are_no_measures(measures: Measures, table: Sales, places: list[int]) -> bool:
    """As one period and its total are not. Nor is a title, which may start over any period."""
    but_totals = [name for name in measures if not MENTIONS_TOTAL.fullmatch(name)]
    if any(map(kind_of, but_totals)) and _are_periods(but_totals):
        return True
    header, go_on = table.header[0], _go_on(measures, table, places)
    starts = {
        next((_without(name, header.at(k)) for k in places if k in own), "")
        for name, own in measures.items()
    }
    if go_on and len(starts) > 1:
        return True
    # A title that starts just where the periods start again shows by its distance from them.
    uppers = table.header[1:3] if go_on else table.header[1:2]
    return _stand_apart(measures, uppers, header)


def _stand_apart(measures: Measures, rows: list[Row], header: Row) -> bool:
    """Whether some columns have no name, and the others have theirs well above the header."""
    titles = [text for row in rows if row.line < header.line - 1 for text in row.texts()]
    return "" in measures and any(name in title for name in measures if name for title in titles)


def _can_read(table: Sales, places: list[int], request: Request) -> bool:
    """Whether the later stages would take all these columns of the row for periods."""
    [row] = table.rows
    before = row.cells[: min(places, default=0)]
    if not any(same_value(cell, str(request.row)) for cell in before):
        return False  # the label is among them, or there are none
    cells = [cell for cell in map(row.at, places) if not SUMMARY.fullmatch(text_of(cell))]
    cells = [cell for cell in cells if not (request.blanks and is_blank(cell))]
    are_demands = all(is_number(x) and (request.adds_up or rough_value(x) >= 0) for x in cells)
    return are_demands and all(a != b for a, b in pairwise(map(table.header[0].at, places)))


def _ways_to_read(sheet: Sheet, header: Row) -> Iterator[tuple[list[str], list[str]]]:
    """Each column's period and measure: from two rows of the header, or from one heading."""

    def texts(row: Row) -> list[str]:
        return ["", *map(text_of, row.cells[1:])]  # the first column holds the labels

    above = [row for row in sheet.head if row.line < header.line][-2:]
    below = [row for row in sheet.head if row.line > header.line][:1]
    pairs = [(row, header) for row in reversed(above)]
    spans = any(left == right != "" for left, right in pairwise(header.cells))  # over years, say
    pairs += [(header, row) for row in below if spans or not any(map(is_number, row.cells))]
    for upper, lower in pairs:
        merged = spanned(upper, len(upper.cells) + len(lower.cells))
        yield merged, texts(lower)
        yield texts(lower), merged
    halves = list(map(_split, texts(header)))
    yield [period for period, _ in halves], [name for _, name in halves]


def _split(heading: str) -> tuple[str, str]:
    """A heading's period, and the rest of it: "Jan 2026" and "Qty"."""
    if TIME.search(heading.casefold()):
        return heading, ""
    tokens = WORD_OR_NUMBER.finditer(heading)
    for is_period, run in groupby(tokens, key=lambda token: has_only_date_words(token[0])):
        parts = list(run)
        start, end = parts[0].start(), parts[-1].end()
        if is_period and kind_of(heading[start:end]):
            rest = f"{heading[:start].rstrip()} {heading[end:].lstrip()}"
            return heading[start:end], rest.strip(SEPARATORS)
    return "", heading


def _shared(periods: list[str], names: list[str]) -> Measures:
    """The names that most periods have. None, unless they head most columns and can be measures."""
    by_name: Measures = defaultdict(dict)
    for place, (period, name) in enumerate(zip(periods, names, strict=False)):
        if period:
            by_name[YEAR.sub("", name).strip()][place] = period
    covered = {name: set(by_name[name].values()) for name in by_name}
    fullest = max(covered.values(), key=len, default=set())
    half = max(len(fullest) / 2, 1)
    shared = {name: by_name[name] for name in by_name if len(covered[name] & fullest) > half}
    are_most = sum(map(len, shared.values())) > sum(map(len, by_name.values())) / 2
    return shared if are_most and not _are_periods(list(shared)) else {}


def _are_periods(names: list[str]) -> bool:
    """As "Mon" and "Tue" are, "P1" and "P2", and "Last year" and "This year"."""
    dated = [x for x in names if has_only_date_words(x) or re.search(HEADINGS["year"], fold(x))]
    words = {re.sub(r"\d", "", fold(name)) for name in names}
    return len(dated) > len(names) / 2 or len(words) <= len(names) / 2


def _share_dated(texts: list[str]) -> float:
    return sum(bool(kind_of(text)) for text in texts) / len(texts)
