"""Stage 1: a wide report with several measures for each period, as a pivot table has.

    ,     Jan, ,        Feb,              or    Item, Jan Qty, Jan Revenue, Feb Qty, Feb Revenue
    Item, Qty, Revenue, Qty, Revenue

The measures may also stand over the periods. Nothing says which is the demand, so `column` must.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise

from ..._base.checks import InputError
from .dates import HEADINGS, PART, TIME, YEAR, has_only_date_words, kind_of
from .quantities import is_number, rough_value
from .request import Request
from .table import Cell, Row, Sheet, fold, place_of, places_named, quote, text_of

WORD_OR_NUMBER = re.compile(PART.pattern, re.IGNORECASE)
YEAR_OR_WEEK = re.compile("[YW]*|n")  # kinds of period that have parts with names, such as seasons
FEWEST_PARTS = 4
LEAST_PRICE = 3  # a smaller ratio of two measures may as well be units per order
PRICE_SPREAD = 1.5  # the highest price, over the lowest
ADD_COLUMN = 'add column = "..." with the one that is the demand'

Measures = dict[str, dict[int, str]]  # by name: the period in each of that measure's places


def find(sheet: Sheet, header: Row, request: Request) -> Measures:
    """The measures that a header names. A single one counts only if `column` is given."""
    found = [_shared(periods, names) for periods, names in _ways_to_read(sheet, header)]
    found = [one for one in found if len(one) > (0 if request.column else 1)]

    def rank(measures: Measures) -> tuple[bool, bool, float, int]:
        """Lowest is best: it has the name asked for, and others, and its periods say when."""
        is_named = bool(places_named(request.column or "", list(measures)))
        periods = list(next(iter(measures.values())).values())
        misfit = _share_dated(list(measures)) - _share_dated(periods)
        return not is_named, len(measures) == 1, misfit, len(measures)

    return min(found, key=rank, default={})


def choose(
    measures: Measures, places: list[int], row: Row, request: Request, notes: list[str]
) -> str | None:
    """The measure to read. None if `places`, the periods of the header as it stands, will do."""
    if request.column and any(measures):
        return list(measures)[place_of(request.column, list(measures), "column")]
    names = [name for name in measures if any(is_number(row.at(k)) for k in measures[name])]
    if not names:
        return None
    first, listed = names[0], ", ".join(map(quote, filter(None, measures)))
    if "" in names:  # beside a plain "Jan", "Jan plan" is left out like any other column
        if not measures[""].keys() < set(places):
            return None
        notes.append(f"the plain periods are read, and not {listed}; for such a one, add column")
        return ""
    leads_to_first = measures[first].keys() >= set(places)
    kind = kind_of(next(iter(measures[first].values())))
    if leads_to_first and kind in ("Y", "n") and len(names) > FEWEST_PARTS:
        return None  # "sty 2025", "lut 2025", ... are months that are not known
    # Stored scenarios read the first measure of such a header, and must open if that is the demand.
    own, *others = ({p: rough_value(row.at(k)) for k, p in measures[n].items()} for n in names)
    is_revenue = any(_is_price_times(own, other) for other in others)
    if not others or (leads_to_first and not is_revenue):
        notes.append(f"of the measures {listed}, only {first!r} is read; to be sure, {ADD_COLUMN}")
        return first
    if len(names) >= FEWEST_PARTS and YEAR_OR_WEEK.fullmatch(kind) and not leads_to_first:
        notes.append(f"{listed} are read as periods; if they are measures, {ADD_COLUMN}")
        return None
    raise InputError(f"row {row.line}: each period has several measures ({listed}); {ADD_COLUMN}")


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


def _is_price_times(money: dict[str, float], units: dict[str, float]) -> bool:
    """Whether one measure is a steady multiple of another in every period, as revenue is."""
    pairs = [(money[period], units[period]) for period in money.keys() & units.keys()]
    pairs = [pair for pair in pairs if any(pair)]
    if not pairs or min(map(min, pairs)) <= 0:
        return False
    amounts = [amount for amount, _ in pairs]
    prices = [amount / number for amount, number in pairs]
    # The units must explain most of the changes. Steady sales are no multiple of a steady price.
    allowed = min(PRICE_SPREAD, (max(amounts) / min(amounts)) ** 0.5)
    return min(prices) >= LEAST_PRICE and max(prices) / min(prices) <= allowed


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
        merged = texts(upper) + [""] * len(lower.cells)
        for place in range(1, len(merged)):  # a heading spans the empty cells to its right
            merged[place] = merged[place] or merged[place - 1]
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
            return heading[start:end], rest.strip(" -–_:|/,.")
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
