"""Stage 1: a column of a wide report that holds sales, under a heading that is not understood.

In a language that `dates` does not know, a few months look English and the rest like any other
column. The few must not pass for the whole history.
"""

import re
from bisect import bisect
from dataclasses import replace

from ..._base.checks import InputError
from . import dates, timeline
from .observations import MENTIONS_TOTAL, SUMMARY
from .quantities import is_number
from .request import Request
from .table import Row, Sales, has_digits, quote, some_of, text_of

WORDS = re.compile(r"(M|\(\w+\))+")  # in a label's shape


def refuse_unread(periods: Sales, header: Row, row: Row, request: Request) -> None:
    """Refuse a figure that is left out, though its heading stands where a period is missing."""
    places = [period.line for period in periods.rows]
    read = [text_of(header.at(place)) for place in places]
    left_out = [k for k in range(1, len(header.cells)) if k not in places and is_number(row.at(k))]
    others = {k: text for k in left_out if _is_unknown(text := text_of(header.at(k)), read[0])}
    alike = [k for k in others if is_written_like(others[k], read[0])]

    # It stands where the periods skip,
    inner = [k for k in others if places[0] < k < places[-1]]
    inner = [k for k in inner if k in alike or has_digits(others[k])]
    skips = _skips(periods, request) if inner else set()
    unread = {k for k in inner if bisect(places, k) in skips}
    # or it looks like the month before the first or after the last,
    before, after = [k for k in alike if k < places[0]], [k for k in alike if k > places[-1]]
    ends = [(k, read[0]) for k in before[-1:]] + [(k, read[-1]) for k in after[:1]]
    unread.update(k for k, period in ends if dates.may_be_next_month(others[k], period))
    # or all that is read is one month, of one year or several, or one column such as "Plan 2026".
    is_month = "M" in dates.kind_of(read[0])
    rivals = list(others) if len(read) == 1 and "(" in dates.kind_of(read[0]) else alike
    enough = min(len(read), 2) if is_month else len(read)
    if len(_names(read)) == 1 and len(_names([others[k] for k in rivals])) >= enough:
        unread.update(rivals)
    if unread:
        names = some_of([quote(others[k]) for k in sorted(unread)])
        raise InputError(
            f"row {header.line}: cannot tell whether these are periods like {quote(read[0])}: "
            f"{names}; write every period in one way, with months in English or as in 2026-01, "
            "and delete such a column if it is no period"
        )


def is_written_like(heading: str, other: str) -> bool:
    """Whether two headings differ only in their words, as "sty 2026" and "mar 2026" do."""
    shapes = (dates.parts_of(dates.without_time(text)).shape for text in (heading, other))
    return len({WORDS.sub("M", shape) for shape in shapes}) == 1


def _is_unknown(heading: str, period: str) -> bool:
    """Whether a heading has a word that may name a period. A total and "Q1" are understood."""
    is_total = len(MENTIONS_TOTAL.findall(heading)) > len(MENTIONS_TOTAL.findall(period))
    has_words = WORDS.search(dates.parts_of(heading.casefold()).shape)
    return bool(has_words) and not (is_total or SUMMARY.fullmatch(heading))


def _names(headings: list[str]) -> set[str]:
    return {re.sub(r"[\W\d]", "", heading) for heading in headings}


def _skips(periods: Sales, request: Request) -> set[int]:
    """The periods, by index, that do not follow the one before."""
    found = timeline.place(periods, periods, periods.date, replace(request, period=None))
    later = range(1, len(found.labels))
    if not found.step:
        # That Jan follows Dec shows only among their neighbours.
        broken = [k for k in later if not dates.are_unbroken(found.labels[k - 1 : k + 1])]
        return {k for k in broken if not dates.are_unbroken(found.labels[max(k - 2, 0) : k + 2])}
    numbers = [found.numbers[label] for label in found.labels]
    return {k for k in later if found.dates.skipped and abs(numbers[k] - numbers[k - 1]) > 1}
