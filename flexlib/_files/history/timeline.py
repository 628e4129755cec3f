"""Placing labels in time: the number of each one's period, and what is uncertain about it.

Labels are placed by the calendar if all are dates; else by their number, as "Week 7" is; else by
their order in the file. Whatever is not certain becomes a doubt, which the user must hear of.
"""

import re
from collections import Counter
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..._base.checks import InputError
from . import dates
from .codes import YEARS, in_plain_codes, letters_of
from .dates import DAY_FIRST, HEADINGS, MONTH_FIRST, YEAR_FIRST, Day, are_unbroken, parts_of
from .request import PERIODS, Request
from .table import Cell, DateCell, Row, Sales, Sheet, outline, quote, text_of

DATE_FORMAT = 'date_format = "..." (how the labels are written: "%d.%m.%y", "%G%V", "unix")'
DAYFIRST = "dayfirst = true (false if the month comes first)"
FREQUENCIES = {"day": "D", "week": "W-SUN", "month": "M", "quarter": "Q", "year": "Y"}  # pandas'
WEEK = 7  # days
# Dates stand for a longer period if none are closer than this many days, which allows for one
# that a holiday has moved, and if most fall at the same point of a week or a month.
CLOSEST = {"year": 360, "quarter": 85, "month": 24, "week": 4}
MOST = 0.75
TURN_OF_MONTH = {26, 27, 28, 29, 30, 31, 1, 2, 3, 4}  # where its first and last working days fall
# A business may close on two days of the week, and then also for some holidays.
MOST_CLOSED_DAYS = 2
SHARE_OF_HOLIDAYS = 0.1
# Another reading is a rival if it spans fewer days than this, and skips not many times as much.
LONGEST_SPAN, MORE_SKIPPED = 3650, 3
HIGHEST_START = 100  # numbers that start higher may be dates: 331 and 401, or 2452 and 2501
LOST_ZERO = re.compile(r"\d{4}\.[1-5]")  # what a spreadsheet makes of 2025.10
FROM_A_CELL = " (date cell)"  # ends such a label, so that no format takes it for typed text
ISO_TIME = rf"[ T](?!{dates.YEAR.pattern}$)[\d:.]+Z?"  # a column of years beside it is no time
ISO_DATE = re.compile(rf"({dates.YEAR.pattern}-\d\d-\d\d)({ISO_TIME}|{re.escape(FROM_A_CELL)})?")
WITH_LONG_YEAR = re.compile(r"\b(\d{4}\W\d\d?\W\d\d?|\d\d?\W\w+\W\d{4})\b")  # 1403/02/05
RUN_TOGETHER = re.compile("%[dmy]%[dmyY]|%Y%[dm]")


@dataclass(frozen=True)
class Dates:
    """One way of reading a column's labels. Those that are no dates of this unit are left out."""

    by_label: dict[str, Day]
    unit: str

    @cached_property
    def days(self) -> list[Day]:
        return sorted(set(self.by_label.values()))

    @property
    def span(self) -> int:
        return (self.days[-1] - self.days[0]).days

    @cached_property
    def step(self) -> str:
        """The period that each date stands for: "week" if all are Mondays, say."""
        if self.unit != "day" or len(self.days) < 2:
            return self.unit
        for period, closest in CLOSEST.items():
            points = [0 if day.day in TURN_OF_MONTH else day.day for day in self.days]
            if period == "week":
                points = [day.weekday() for day in self.days]
            mostly_alike = max(Counter(points).values()) >= MOST * len(points)
            one_in_each = len(set(self.numbers(period).values())) == len(self.days)
            if min(self.intervals) >= closest and mostly_alike and one_in_each:
                return period
        return "day"

    @cached_property
    def closed_weekdays(self) -> set[int]:
        """The days of the week that come round and never have a row. Monday is 0."""
        come_round = {(self.days[0].weekday() + k) % WEEK for k in range(min(self.span, WEEK))}
        closed = come_round - {day.weekday() for day in self.days}
        is_known = closed <= {5, 6} or self.span >= 2 * WEEK  # a weekend shows at once
        return closed if is_known and len(closed) <= MOST_CLOSED_DAYS else set()

    @cached_property
    def skipped(self) -> int:
        """How many periods have no date. Trading days and steady fortnights skip none."""
        if len(self.days) > 2 and self.intervals in ({2 * WEEK}, {4 * WEEK}):
            return 0
        if self.step == "day" and self.closed_weekdays:
            weekmask = [weekday not in self.closed_weekdays for weekday in range(WEEK)]
            open_days = 1 + np.busday_count(self.days[0], self.days[-1], weekmask)
            if open_days - len(self.days) <= 1 + SHARE_OF_HOLIDAYS * open_days:
                return 0
        return holes(self.numbers(self.step).values())

    def numbers(self, period: str) -> dict[Day, int]:
        """Each day's period, as a number that goes up by one from each period to the next."""
        import pandas as pd

        periods = pd.DatetimeIndex(self.days).to_period(FREQUENCIES[period])
        return dict(zip(self.days, periods.asi8.tolist(), strict=True))

    @cached_property
    def intervals(self) -> set[int]:
        return {(later - earlier).days for earlier, later in pairwise(self.days)}


class Timeline(NamedTuple):
    places: tuple[int, ...]  # the columns that hold the labels
    labels: list[str]  # one for each row
    dates: Dates  # those of the file's labels that are dates
    numbers: dict[str, int]  # of each label's period; consecutive periods have consecutive numbers
    step: str | None  # what the numbers count, if the calendar says
    doubt: str  # what is uncertain, if anything is; date_format would settle it

    def name(self, number: int) -> str:
        """A period, for a message."""
        import pandas as pd

        if self.step is None:
            label = next((label for label in self.numbers if self.numbers[label] == number), "")
            return repr(label) if label and not counts_of(self.labels) else f"period {number}"
        named = pd.Period(ordinal=number, freq=FREQUENCIES[self.step])
        return f"the week of {named.start_time.date()}" if self.step == "week" else str(named)


def holes(numbers: Collection[int]) -> int:
    """How many whole numbers are missing between the lowest and the highest."""
    return max(numbers) - min(numbers) + 1 - len(set(numbers))


def place(table: Sales, whole: Sales, places: tuple[int, ...], request: Request) -> Timeline:
    """Place the labels in these columns. `whole` has the rows that `where` left out as well."""
    is_told = request.date_format is not None
    labels = _labels(table, places, request)
    in_file = list(dict.fromkeys(labels if whole is table else _labels(whole, places, request)))
    for column in places if is_told else ():
        _refuse_lost_last_zero(whole.labels((column,), with_times=True))
    found = _readings(in_file, table.sheet, request)
    stray = next((k for k, label in enumerate(labels) if label not in found[0].by_label), None)
    if stray is None:
        found = [one for one in found if one.by_label.keys() >= set(labels)]
        best = min(found, key=lambda one: one.skipped)
        step = request.period or best.step
        if PERIODS.index(best.unit) > PERIODS.index(step):
            raise InputError(
                f"period: {quote(labels[0])} is a {best.unit}, which cannot be split into {step}s; "
                f"if it is no {best.unit}, add {DATE_FORMAT}"
            )
        by_day = best.numbers(step)
        numbers = {label: by_day[day] for label, day in best.by_label.items()}
        heading = " ".join(table.headings[place] for place in places)
        doubt = "" if is_told else _on_order(found, request) or _on_unit(best, heading)
        return Timeline(places, labels, best, numbers, step, doubt)

    written = table.labels(places, with_times=True)[stray]
    doubt = f"{table.locate(table.rows[stray])}: {quote(written)}"
    is_long = "Y" in letters_of(request.date_format or "") and re.search(r"\d{4}", written)
    limit = ""
    if (is_long or WITH_LONG_YEAR.search(written)) and not dates.YEAR.search(written):
        limit = f" (years must be from {YEARS[0]} to {YEARS[-1]}: convert any other)"
    if is_told:
        message = f"{doubt} does not fit date_format = {request.date_format!r}{limit}"
        if RUN_TOGETHER.search(in_plain_codes(str(request.date_format))):
            message += "; if it has lost a zero, put that back, and keep the column as text"
        if {"b", "B"} & set(letters_of(str(request.date_format))):
            message += "; write months in English, or as numbers under %m"
        raise InputError(message)
    doubt += " is not a date"
    doubt += f" like {quote(next(iter(found[0].by_label)))}" if found[0].by_label else ""
    doubt += limit
    if request.dayfirst is not None:
        doubt += f" (with dayfirst = {str(request.dayfirst).lower()})"
    if request.period is not None:
        advice = "write all dates in one way and with their year"
        raise InputError(f"{doubt}; {advice}, and add {DATE_FORMAT}")
    numbers, is_certain = _by_label(labels, in_file)
    is_certain &= len(found[0].by_label) <= len(in_file) / 2  # not so with a stray among dates
    return Timeline(places, labels, found[0], numbers, None, "" if is_certain else doubt)


def without_date(rows: list[Row], table: Sales, whole: Sales, request: Request) -> list[Row]:
    """Those of the table's `rows` that have no date: an empty cell, or a name in its place."""
    lines = {row.line for row in rows}
    lacking = {row.line for row in rows if "" in map(row.at, table.date)}
    if lines > lacking and (request.period or request.date_format):  # else any label will do
        labels = list(zip(table.rows, _labels(table, table.date, request), strict=True))
        usual = set(map(outline, {label for row, label in labels if row.line not in lines}))
        asked = [(row, label) for row, label in labels if row.line in lines]
        odd = {row.line: label for row, label in asked if outline(label) not in usual}
        if odd:  # this saves reading all the dates twice
            in_file = list(dict.fromkeys(_labels(whole, table.date, request)))
            placed = _readings(in_file, table.sheet, request)[0].by_label
            lacking |= {line for line, label in odd.items() if label not in placed}
    return [row for row in rows if row.line in lacking]


def _labels(table: Sales, places: tuple[int, ...], request: Request) -> list[str]:
    """Each row's label. `date_format` is for typed text, so date cells are set apart from it."""
    labels = table.labels(places, with_times=request.date_format is not None)
    if request.date_format is None or table.sheet.delimiter:
        return labels
    has_hours = not set("HI").isdisjoint(letters_of(request.date_format))
    of_cells = map(partial(_label_of_date_cell, has_hours), *map(table.column, places))
    return [of_cell or label for of_cell, label in zip(of_cells, labels, strict=True)]


@lru_cache(maxsize=10_000, typed=True)
def _label_of_date_cell(has_hours: bool, *cells: Cell) -> str:
    """The day of a date cell, unless the cells beside it may say more than the time of day."""
    cell = next((cell for cell in cells if isinstance(cell, DateCell)), "")
    date = ISO_DATE.fullmatch(cell)
    if date is None:
        return ""
    day, own_time = date.groups()
    beside = " ".join(text_of(other).removeprefix(day) for other in cells if other is not cell)
    beside = beside.strip().casefold()
    is_time = dates.TIME.fullmatch(beside) or (has_hours and beside.isdecimal())
    if not parts_of(beside).numbers or (is_time and not own_time):
        return day + FROM_A_CELL
    return ""


def _refuse_lost_last_zero(labels: list[str]) -> None:
    short = next(filter(LOST_ZERO.fullmatch, labels), None)
    if short and max(map(len, labels)) > len(short) and not any(x[-1:] == "0" for x in labels):
        raise InputError(f"date: {short} may be {short}0; write every label with two decimals")


def _readings(labels: list[str], sheet: Sheet, request: Request) -> list[Dates]:
    """The ways of reading that fit the most labels: two if nothing settles day and month."""
    if request.date_format:
        days = dates.by_format(labels, request.date_format)
        if not sheet.delimiter:  # date cells, and those that a program has stored as ISO text
            for label in set(labels) - set(days):
                if cell := ISO_DATE.fullmatch(label):
                    with suppress(ValueError):
                        days[label] = Day.fromisoformat(cell[1])
        if request.period and all(label.endswith(FROM_A_CELL) for label in days):
            return [Dates(days, "day")]
        return [Dates(days, str(dates.unit_of(request.date_format)))]
    orders = [True, False] if request.dayfirst is None else [request.dayfirst]
    formats = [DAY_FIRST if dayfirst else MONTH_FIRST for dayfirst in orders]
    found = [Dates(*dates.by_shape(labels, order, sheet.day_zero)) for order in formats]
    most = max(len(one.by_label) for one in found)
    best = [one for one in found if len(one.by_label) == most]
    return best[:1] if best[0] == best[-1] else best


def _on_order(found: list[Dates], request: Request) -> str:
    """A doubt about the order of day, month and year. Where periods hang on it, it is refused."""
    one, other = found[0], found[-1]
    example = next(iter(one.by_label))
    is_needed = request.period or (request.gaps == "zero" and not dates.is_like_a_time(example))
    short = [label for label in one.by_label if parts_of(label).shape in YEAR_FIRST]
    rival = Dates(*dates.by_shape(short, YEAR_FIRST))
    doubt = ""
    if len(rival.by_label) == len(one.by_label):
        year_first = f"{quote(example)} could have its year first or last"
        # 25-03-03, 25-03-04 and 25-03-05 are more likely three days than one day in three years.
        is_open = request.dayfirst is None and parts_of(example).shape == "nnn"
        if is_needed and is_open and rival.span < one.span:
            raise InputError(f"date: {year_first}; add {DATE_FORMAT}")
        is_likely = rival.step != "year" and rival.span < LONGEST_SPAN
        is_as_full = rival.skipped <= MORE_SKIPPED * one.skipped
        if is_likely and is_as_full and (one.skipped or one.step != rival.step):
            doubt = year_first
    for label, day in one.by_label.items():
        if other.by_label.get(label, day) != day:
            either = f"{label!r} could be {day:%d %B %Y} or {other.by_label[label]:%d %B %Y}"
            if is_needed:
                raise InputError(f"date: {either}; add {DAYFIRST}, or date_format")
            return either
    return doubt


def _on_unit(found: Dates, heading: str) -> str:
    """A doubt about what figures such as 202503 count. Their heading can settle it, or raise it."""
    example, unit = next(iter(found.by_label)), found.unit
    named = {unit for unit, words in HEADINGS.items() if re.search(words, heading.casefold())}
    if unit == "day" or unit in named or parts_of(example).shape not in ("Y", "Yn", "nY"):
        return ""
    # Only a turn of the year tells bare months from weeks; and 2003 may be March 2020.
    year_ends = any(day.month == 12 for day in found.days if day.year < found.days[-1].year)
    is_open = (unit == "month" and not year_ends) or any(0 < d.year % 100 <= 12 for d in found.days)
    if named - {"day", "year"} or (is_open and example.replace(" ", "").isdecimal()):
        return f"{quote(example)} is read as a {unit}, which it may not be"
    return ""


def _by_label(own: list[str], in_file: list[str]) -> tuple[dict[str, int], bool]:
    """Each label's number, and whether these are sure to show the periods and their gaps."""
    if counts := counts_of(own):
        shape = parts_of(own[0]).shape
        alike = [label for label in in_file if parts_of(label).shape == shape]
        numbers = {label: parts_of(label).numbers[0] for label in alike}
        shows_gaps = min(counts) <= HIGHEST_START or not holes(numbers.values())
    else:
        used = set(own)
        names = [label for label in in_file if label in used or parts_of(label).numbers]
        numbers = {label: k for k, label in enumerate(names)}
        shows_gaps = are_unbroken(names) and bool(parts_of(names[0]).numbers)
    return numbers, shows_gaps and len(set(map(parts_of, numbers))) == len(numbers)


def counts_of(labels: list[str]) -> list[int]:
    """The numbers of labels such as "7", "Week 7" or "July"; none unless they are one series."""
    parts = [parts_of(label) for label in dict.fromkeys(labels)]
    if len({shape for shape, _ in parts}) > 1 or len(parts[0].numbers) != 1:
        return []
    counts = [numbers[0] for _, numbers in parts]
    falls = sum(later < earlier for earlier, later in pairwise(counts))
    year_turns = falls == 1 and len(counts) > 2 and counts[-1] < counts[0]  # weeks 51, 52, 1, 2
    return [] if year_turns else counts
