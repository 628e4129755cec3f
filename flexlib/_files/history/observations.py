"""Stage 2: telling the observations from other products' rows, headings, sums and footnotes."""

import difflib
import math
import re
from bisect import bisect
from collections.abc import Callable
from dataclasses import replace
from itertools import compress, filterfalse, product

from ..._base.checks import InputError
from .dates import kind_of
from .quantities import is_blank, is_number
from .request import Request
from .table import (
    UNCALCULATED,
    Cell,
    Result,
    Row,
    Sales,
    clean,
    first_few,
    has_digits,
    outline,
    quote,
    some_of,
    text_of,
    unescaped,
    unguarded,
)
from .timeline import without_date

TOTAL = (
    r"(grand ?|sub-? ?)?totals?|sum"
    r"|summe|(ins)?gesamt(summe)?|somme|totaal|totale|totalt|summa?|suma|soma|razem|celkem"
    r"|összesen|(genel |ara )?toplam|σύνολο"
    r"|итого|всего|разом|всього|[合小総總]計|[合小总]计|[합소총]계"
)
STATISTIC = "average|avg|mean|median|min|max|count"  # but also a rating, a name, a pack size
# One such word with only signs and figures round it: "Total:", "2024 average".
SUMMARY = re.compile(rf"[\W\d]*+({TOTAL}|{STATISTIC})[\W\d]*", re.IGNORECASE)
MEASURE = re.compile(r"\d{1,3}\W*(count|min)\W*", re.IGNORECASE)  # "24 count" is no summary
MENTIONS_TOTAL = re.compile(rf"\b({TOTAL})\b", re.IGNORECASE)
MENTIONS_STATISTIC = re.compile(rf"\b({STATISTIC})\b", re.IGNORECASE)
FOOTNOTE = re.compile(r"#(?!N/A)(?![A-Z/0]+[!?])|```|\W*[^\W\d]+(: | +[^\W\d])")
ZERO_DECIMALS = re.compile(r"^(\d+)\.00?$")
ADD_FILL_BY = 'if only the first row of an order has one, add fill_by = "..." (the order\'s column)'
CALCULATE = "open the workbook in a spreadsheet program, let it calculate, and save it"
IS_SUMMARY = "is a summary: left out"
IS_SUM = "is the sum of other rows: left out"
IS_UNLIKE = "is unlike the others, but is read as demand"
ROUNDING = 1e-3  # how far a total of decimals may be from their sum, as a share of it
FAR_OUT = 2  # times the largest of the other rows


def filled(table: Sales, request: Request, notes: list[str]) -> Sales:
    """With `fill_by`, an empty cell of `where` or `date` takes that of its group's first row."""
    if request.fill_by is None:
        return table
    groups = table.column(table.place(request.fill_by, "fill_by"))
    places = {*table.date, *(table.place(name, "where") for name, _ in request.where)}
    places.discard(table.demand)
    firsts: dict[str, Row] = {}
    rows, strays = [], []
    for row, group in zip(table.rows, groups, strict=True):
        if group not in ("", UNCALCULATED):
            first = firsts.setdefault(text_of(group), row)
            for place in places:
                if row.at(place) == "" != first.at(place):
                    row = row.with_cell(place, first.at(place))
        elif "" in map(row.at, places) and _could_be_a_sale(row):
            strays.append(str(row.line))
        rows.append(row)
    if strays:
        notes.append(f"rows with no {request.fill_by} are not filled ({some_of(strays)})")
    return replace(table, rows=rows)


def select(whole: Sales, request: Request, notes: list[str]) -> Sales:
    """The rows that should each hold a quantity."""
    table = whole if request.row else matching(whole, request, notes)
    notes += _on_code_page(table)
    if request.totals is not False:
        table = _without_summaries(table, request, notes)
    table = _without_uncalculated(table, request)
    rows = list(table.rows)
    while rows and _is_footnote(rows[-1]) and table.noun == "row":
        notes.append(f"row {rows.pop().line} is a footnote: left out")
    table = _without_headings(table.having(rows), whole, request, notes)
    if hidden := [table.locate(row) for row in table.rows if row.line in table.hidden]:
        notes.append(f"hidden, but read like the rest: {some_of(hidden)}; delete what is not meant")
    return table


def matching(table: Sales, request: Request, notes: list[str]) -> Sales:
    """The rows that meet every condition of `where`."""
    for name, wanted in request.where:
        cells = table.column(table.place(name, "where"))
        distinct = dict.fromkeys(cells)
        equal = {cell for cell in distinct if same_value(cell, wanted)}
        others = [text_of(cell) for cell in distinct if cell not in equal and cell != ""]
        if not equal:
            nearest = difflib.get_close_matches(wanted, others, n=1)
            choices = some_of([quote(value) for value in others]) or "none"
            hint = f"did you mean {quote(nearest[0])}?" if nearest else f"there are: {choices}"
            raise InputError(f"where: no row has {name} = {wanted!r}; {hint}")
        if alike := [quote(value) for value in others if _differ_only_in_signs(value, wanted)]:
            notes.append(f"{name} = {wanted!r} leaves out {some_of(alike)}; respell any meant")
        if unknown := {"", UNCALCULATED}.intersection(distinct) - equal:
            unnamed = compress(table.rows, map(unknown.__contains__, cells))
            if lines := [str(row.line) for row in unnamed if _could_be_a_sale(row)]:
                advice = "" if request.fill_by else f"; {ADD_FILL_BY}"
                notes.append(f"rows with no {name} are left out ({some_of(lines)}){advice}")
        table = table.having(list(compress(table.rows, map(equal.__contains__, cells))))
    return table


def same_value(cell: Cell, wanted: str) -> bool:
    """Case and outer spaces do not count, nor do the zeros of 1.0. Those of 007 do, in text."""
    if not isinstance(cell, str):
        return bool(re.fullmatch(r"-?\d+(\.\d*)?", clean(wanted))) and float(wanted) == cell
    texts = cell, wanted, unescaped(wanted)
    own, *others = (ZERO_DECIMALS.sub(r"\1", unguarded(clean(text))).casefold() for text in texts)
    return own in others


def _differ_only_in_signs(one: str, other: str) -> bool:
    """As "North" and "North." do. Numbers such as 1.5 and 15 are left alone."""
    bare, other_bare = (re.sub(r"\W", "", text).casefold() for text in (one, other))
    return bare == other_bare and not bare.isdecimal()


def _could_be_a_sale(row: Row) -> bool:
    return len(row.texts()) > 1 and not any(map(MENTIONS_TOTAL.search, row.texts()))


def _is_footnote(row: Row) -> bool:
    first, *others = row.texts()
    return not others and FOOTNOTE.match(first) is not None


def _without_headings(table: Sales, whole: Sales, request: Request, notes: list[str]) -> Sales:
    """A row with neither a date nor a quantity, such as a group's heading, is no observation."""
    if request.count or request.row:
        return table
    blanks = set(filter(is_blank, set(table.column(table.demand))))
    if not blanks:
        return table
    blank_rows = [row for row in table.rows if row.at(table.demand) in blanks]
    # A sale that was written with another delimiter only seems to have no quantity.
    blank_rows = [row for row in blank_rows if not is_number(row.split_again().at(table.demand))]
    if table.date:
        headings = without_date(blank_rows, table, whole, request)
    else:
        dated = {row.line for row in table.rows if any(row.at(k) != "" for k in table.time_places)}
        others = [row for row in table.rows if row.line not in dated]
        with_quantity = [row for row in others if row.at(table.demand) not in blanks]
        if not dated or any(map(_could_be_a_sale, with_quantity)):
            return table  # a column that some sales leave empty, as a year's may be, shows nothing
        headings = [row for row in blank_rows if row.line not in dated]
    if request.where and headings and len(headings) == len(table.rows):
        raise InputError(
            "where: only rows with neither a date nor a quantity match, such as row "
            f"{headings[0].line}; if that is a heading, copy its name into each row under it"
        )
    remark = "has neither a date nor a quantity: left out"
    notes += first_few([f"row {row.line} ({quote(row.texts()[0])}) {remark}" for row in headings])
    lines = {row.line for row in headings}
    return table.having([row for row in table.rows if row.line not in lines])


def _on_code_page(table: Sales) -> list[str]:
    """In the wrong code page, a word such as "Total" or a month's name is not recognised."""
    for row in table.rows if table.sheet.is_guess else []:
        for text in filterfalse(str.isascii, row.texts()):
            return [
                f"{table.locate(row)}: the code page is a guess, and gives {quote(text)}; add "
                'encoding = "..." ("cp1252" is Western, "cp1251" Cyrillic, "cp932" Japanese)'
            ]
    return []


def with_zeros_checked(table: Sales, notes: list[str]) -> Sales:
    """A column in which every formula gives 0 is taken never to have been calculated."""
    rows = list(table.rows)
    for place in [] if table.sheet.delimiter else range(len(table.headings)):
        results = {k: c for k, c in enumerate(table.column(place)) if isinstance(c, Result)}
        zeros = [k for k in results if not results[k]]
        if len(zeros) == len(results):
            for k in zeros:
                rows[k] = rows[k].with_cell(place, UNCALCULATED)
        elif place == table.demand and len(zeros) > len(results) / 2:
            notes.append(f"most formulas give 0, and may not have been calculated; {CALCULATE}")
    return table if rows == table.rows else replace(table, rows=rows)


def _without_uncalculated(table: Sales, request: Request) -> Sales:
    """Refuse such a formula where its value is needed. A row of nothing else is an empty row."""
    rows = []
    for row in table.rows:
        if UNCALCULATED in row.cells:
            has_quantity = request.count or row.at(table.demand) != ""
            if has_quantity and UNCALCULATED in map(row.at, [table.demand, *table.date]):
                raise InputError(f"{table.locate(row)}: a cell holds {UNCALCULATED}; {CALCULATE}")
            if set(row.texts()) == {UNCALCULATED}:
                continue
        rows.append(row)
    return table.having(rows)


def _without_summaries(table: Sales, request: Request, notes: list[str]) -> Sales:
    """Leave out rows called Total and the like. If most rows are, the word is a category."""
    asked_for = {table.place(name, "where") for name, _ in request.where if not request.row}
    most = max(len(table.rows) / 2, 1)
    summaries: dict[int, str] = {}  # the note, by line
    for place in [k for k in [table.demand, *table.others] if k not in asked_for]:
        counts = table.outlines[place]
        words = {text for text in counts if counts[text] <= most and SUMMARY.fullmatch(text)}
        for row in table.rows if words else []:
            if outline(row.at(place)) in words and _is_summary(table, row, place):
                summaries[row.line] = f"{table.locate(row)} ({row.at(place)}) {IS_SUMMARY}"
    notes += first_few([summaries[line] for line in sorted(summaries)])
    return table.having([row for row in table.rows if row.line not in summaries])


def _is_summary(table: Sales, row: Row, place: int) -> bool:
    """A total is taken at its word. "Max" or "Average" must stand in the place of a period."""
    text = text_of(row.at(place))
    if MENTIONS_TOTAL.search(text) or place == table.demand:
        return True
    if MEASURE.fullmatch(text):
        return False
    if table.label is not None:
        return place in table.time_places or row.at(table.label) == ""
    return text == next(text_of(row.at(k)) for k in table.others if row.at(k) != "")


def without_sums(
    table: Sales, values: list[float], whole: Sales, request: Request, notes: list[str]
) -> tuple[Sales, list[float]]:
    """Leave out rows that add up others and are not labelled as the observations are."""
    observed = [k for k, value in enumerate(values) if not math.isnan(value)]
    only_periods = request.row and all(map(kind_of, table.labels(table.date)))
    sums = set()
    if request.totals and observed and not (only_periods or request.is_filtered):
        last = table.rows[observed[-1]].line
        below = [text for row in whole.rows if row.line > last for text in row.texts()]
        if not any(map(MENTIONS_TOTAL.search, filter(SUMMARY.fullmatch, below))):
            sums.add(observed.pop())  # the total, unless its label has already taken it out
    subtotals = _subtotals(table, whole, request, notes)
    sums.update(k for k in observed if table.rows[k].line in subtotals)
    observed = [k for k in observed if k not in sums]
    if not observed:
        raise InputError(f"{request.subject} holds no observations")
    if request.totals is not False and not (only_periods or request.count):
        rows = table.having([table.rows[k] for k in observed])
        starts = {bisect(observed, k) for k in sums}  # a block starts under each subtotal
        found = _find_sums(rows, [values[k] for k in observed], starts, request, notes)
        sums.update(observed[k] for k in found)
    kept = [k for k in range(len(values)) if k not in sums]
    return table.having([table.rows[k] for k in kept]), [values[k] for k in kept]


def _subtotals(table: Sales, whole: Sales, request: Request, notes: list[str]) -> set[int]:
    """The lines that start as "Total Soap" does and have no date. These need not add up."""
    if request.totals is False or request.row or not table.date:
        return set()
    words = {text for counts in table.outlines for text in counts if MENTIONS_TOTAL.search(text)}
    if not words:
        return set()
    named = [row for row in table.rows if outline(row.texts()[0]) in words]
    rows = without_date(named, table, whole, request)
    notes += first_few([f"row {row.line} ({row.texts()[0]}) {IS_SUMMARY}" for row in rows])
    return {row.line for row in rows}


def _find_sums(
    table: Sales, values: list[float], starts: set[int], request: Request, notes: list[str]
) -> set[int]:
    """The rows, by index, that look like totals and add up. One that does only one is doubted."""
    first_column, last = table.others[:1], len(values) - 1
    named = _unusual(table, table.others, MENTIONS_TOTAL.search)
    described = named | _unusual(table, first_column, bool)
    if table.label is not None:
        undated = _unusual(table, [table.label], bool, has_digits, MENTIONS_STATISTIC.search)
    else:
        undated = described | _unusual(table, first_column, _is_numbered)

    sums = _adding_up(values, starts, undated | described)
    # Small orders add up by chance. A row with a date is a total only if most of its like are.
    dated = described - undated - {1}  # the second row may merely equal the first
    if len(dated & sums) <= len(dated) / 2:
        sums = _adding_up(values, starts, undated)
    doubts = (undated | named) - sums
    for k in _adding_up(values, starts, sums | {0, last}) - sums:
        is_labelled = any(has_digits(table.rows[k].at(j)) for j in table.time_places + first_column)
        largest = max((x for j, x in enumerate(values) if j != k and j not in sums), default=0)
        if k == last and request.totals and request.is_filtered:
            sums.add(k)
        elif k == last and values[k] > largest and not is_labelled and request.totals is None:
            raise InputError(
                f"{table.locate(table.rows[k])}: {values[k]:g} is the sum of the rows above; add "
                "totals = true if it is a total, or totals = false if it is an observation"
            )
        elif values[k] > FAR_OUT * largest:
            doubts.add(k)
    for found, remark in (sums, IS_SUM), (doubts, IS_UNLIKE):
        notes += first_few([f"{table.locate(table.rows[k])} {remark}" for k in sorted(found)])
    return sums


def _adding_up(values: list[float], starts: set[int], suspects: set[int]) -> set[int]:
    """The suspects that equal the sum of all the other rows, or of a block above them."""
    closeness = 0 if all(map(float.is_integer, values)) else ROUNDING
    sums = set()
    so_far = block = 0.0
    for k, value in enumerate(values if len(values) > 2 and suspects else []):
        if k in starts:
            block = 0
        if k in suspects and value > 0:
            totals = (so_far, block) if k else (math.fsum(values[1:]),)
            if any(math.isclose(value, total, rel_tol=closeness) for total in totals):
                sums.add(k)
                block = 0
                continue
        so_far += value
        block += value
    return sums


def _unusual(table: Sales, places: list[int], *signs: Callable[[str], object]) -> set[int]:
    """The rows, by index, that show a sign where most do not, or lack it where most show it."""
    rows: set[int] = set()
    for place, sign in product(places, signs):
        counts = table.outlines[place]
        showing = {cell for cell in counts if sign(cell)}
        is_usual = sum(counts[cell] for cell in showing) > len(table.rows) / 2
        if 0 < len(showing) < len(counts):
            cells = map(outline, table.column(place))
            rows |= {k for k, cell in enumerate(cells) if (cell in showing) != is_usual}
    return rows


def _is_numbered(text: str) -> bool:
    return has_digits(text) and not MEASURE.fullmatch(text)
