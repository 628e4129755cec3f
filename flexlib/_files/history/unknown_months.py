"""Stage 1: a wide report whose months are in a language that `dates` does not know.

A few of them look English, and the rest like any other column. The few must not pass for the
whole history.
"""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise

from ..._base.checks import InputError
from .dates import MONTHS, WORD, month_number, parts_of, without_time
from .observations import SUMMARY
from .quantities import is_number
from .table import Row, quote, some_of, text_of

FEWEST_ALIKE = 3  # unknown words of a known month's length; two may be "Rev" and "Qty"


def refuse(header: Row, places: list[int], row: Row) -> None:
    """Refuse a run of months of which `places` are only a part."""
    for words in _series(header):
        unknown = _unknown_months([word for word, _ in groupby(words.values())])
        months = {k for k, word in words.items() if word in unknown or month_number(word)}
        left_out = [k for k in months - set(places) if is_number(row.at(k))]
        if unknown and left_out and months & set(places):
            names = some_of([quote(header.at(k)) for k in words if words[k] in unknown])
            raise InputError(
                f"row {header.line}: the months are in a language that is known only in part, "
                f"which lacks {names}; write them all in English, or as in 2026-01"
            )


def may_come_before(heading: str, period: str) -> bool:
    """Whether a heading may be the month before, as "des" may be before "jan"."""
    month = next(filter(None, map(month_number, WORD.findall(period.casefold()))), None)
    if month is None or re.sub(r"\(\w+\)", "M", _shape_of(heading), count=1) != _shape_of(period):
        return False
    starts_alike = heading.casefold().startswith(MONTHS[month - 2][0])
    return starts_alike or (month > 1 and len(heading) == len(period))


def _series(header: Row) -> Iterator[dict[int, str]]:
    """For each way of writing a month, the word in the month's place in each such heading."""
    texts = {k: text_of(cell) for k, cell in enumerate(header.cells) if k > 0}
    shapes = {k: _shape_of(text) for k, text in texts.items() if not SUMMARY.fullmatch(text)}
    for usual in dict.fromkeys(shape for shape in shapes.values() if shape.count("M") == 1):
        with_any_word = re.escape(usual).replace("M", r"\((\w+)\)")
        words = {}
        for place, shape in shapes.items():
            if shape == usual:
                words[place] = next(filter(month_number, WORD.findall(texts[place].casefold())))
            elif match := re.fullmatch(with_any_word, shape):
                words[place] = match[1]
        yield words


def _shape_of(heading: str) -> str:
    """With its case, since a report writes all its months alike: "Net" is none beside "okt"."""
    case = "lower" if heading.islower() else "upper" if heading.isupper() else "mixed"
    return f"{parts_of(without_time(heading)).shape} {case}"


def _unknown_months(run: list[str]) -> set[str]:
    """Those of the words that must be months, to judge by the known ones among them."""
    known = {k: month for k, word in enumerate(run) if (month := month_number(word))}
    names = {run[k] for k in known}
    alike = {word for word in set(run) - names if len(word) in map(len, names)}
    in_gaps = {}  # the month whose place each word takes
    for start, end in pairwise(known):
        if (known[end] - known[start]) % 12 == end - start:
            for k in range(start + 1, end):
                if run.count(run[k]) <= max(map(run.count, names)):  # unlike "Var" after each
                    in_gaps[run[k]] = MONTHS[(known[start] + k - start - 1) % 12]
    fitting = alike & in_gaps.keys()
    is_lone = len(names) == 1 and 1 not in known.values()  # a year's first report has only Jan
    if len(alike) >= max(FEWEST_ALIKE, len(names) + 1) and (fitting or is_lone):
        return alike  # as in Polish: sty, lut, mar, kwi
    if any(len(in_gaps) > 1 or f" {word[:2]}" in f" {in_gaps[word]}" for word in fitting):
        return set(in_gaps)  # as in Swedish: apr, maj, jun
    return set()
