"""Stage 4: from rows to periods. Rows are added up by their date, or each stands as one period."""

import datetime
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import NamedTuple

from ..._base.checks import InputError
from .dates import FREQUENCIES, WEEK, Dates, parts_of, readings, year_may_be_first
from .request import PERIODS, Request
from .table import MAX_ROWS, MOST_NAMED, Table, has_digits, quote, some_of, text_of

ADD_GAPS = 'add gaps = "zero" (nothing sold) or gaps = "skip" (not observed)'
ADD_DAYFIRST = "add dayfirst = true if the day comes first, or dayfirst = false if the month does"
MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
YEAR_COLUMN = re.compile("year|yr|jahr|année|año", re.IGNORECASE)
SHORT_SPAN = 0.5  # of the periods in the file
TRUSTED_DECIMALS = 9  # beyond these, a sum such as 0.1 + 0.2 holds only rounding error


@dataclass(frozen=True)
class History:
    values: list[float]  # the demand of each period
    period: str  # what a period is: "week", "row", or the heading of a column of labels
    times: Sequence[int] | None  # each period's number; None if the rows may not be periods
    step: str | None = None  # what those numbers count, if the calendar says


class Timeline(NamedTuple):
    numbers: dict[str, int]  # of each label's period; consecutive periods have consecutive numbers
    name: Callable[[int], str]  # of a period, for a message
    step: str | None = None


# With `date`


def add_up(
    table: Table, values: list[float], whole: Table, request: Request, notes: list[str]
) -> History:
    """The sum of each period. `whole` has the rows that `where` left out: they show the dates."""
    import pandas as pd

    assert table.date is not None
    if "" in table.date_labels:
        row = table.rows[table.date_labels.index("")]
        raise InputError(f"{table.locate(row)}: has no {request.date}; fill it in, or delete it")
    labels = list(dict.fromkeys(whole.date_labels))
    dates = _dates(table, labels, request, notes)
    if dates is None:
        timeline = _by_label(table.date_labels, labels)
        notes += _on_years_apart(table)
    else:
        timeline = _by_calendar(dates, request.period or dates.step)

    numbers = [timeline.numbers[label] for label in table.date_labels]
    sums = pd.Series(values).groupby(pd.Index(numbers)).sum(min_count=1).round(TRUSTED_DECIMALS)
    span = range(min(numbers), max(numbers) + 1)
    if len(sums) < len(span) and request.gaps is None:
        notes += _on_gaps(set(numbers), span, timeline, dates, request)
    if request.gaps == "zero":
        if len(span) > MAX_ROWS:
            raise InputError(f"date: spans over {MAX_ROWS:,} periods; look for a wrong one")
        sums = sums.reindex(span, fill_value=0.0)
        notes += _on_short_span(span, timeline, request.subject)
    sums = sums.dropna()  # periods in which no row was observed
    if below_zero := [timeline.name(number) for number in sums.index[sums < 0]]:
        notes.append(f"returns exceed sales in {some_of(below_zero)}: counted as zero")
    if dates is not None and request.period is not None:
        notes += _on_partial_periods(dates, request.period, span, timeline)
    period = timeline.step or table.headings[table.date]
    return History(sums.clip(lower=0).tolist(), period, sums.index.tolist(), timeline.step)


def _dates(table: Table, labels: list[str], request: Request, notes: list[str]) -> Dates | None:
    """The labels as dates. With `period` they must be dates, and readable in only one way."""
    found = readings(labels, request.dayfirst)
    known = found[0].by_label if found else {}
    strays = [k for k, label in enumerate(table.date_labels) if label not in known]
    if strays:
        row = table.rows[strays[0]]
        stray = f"{table.locate(row)}: {quote(row.at(table.time_places[0]))} is not a date"
        stray += f" like {quote(next(iter(known)))}" if known else ""
        if request.dayfirst is not None:
            stray += f" (with dayfirst = {str(request.dayfirst).lower()})"
        if request.period is not None:
            raise InputError(
                f"{stray}; write all dates in one way and with their year, as in 2025-03-31, "
                "or remove period to add up the rows that have the same label"
            )
        if len(strays) < len(table.rows) / 2:
            notes.append(f"{stray}, and is read as a period of its own")
        return None
    if request.period is not None or request.gaps == "zero":
        _refuse_doubtful(found, request)
    return min(found, key=lambda dates: dates.skipped)


def _refuse_doubtful(found: list[Dates], request: Request) -> None:
    dates, other = found[0], found[-1]
    example = quote(next(iter(dates.by_label)))
    if request.dayfirst is None and year_may_be_first(dates):
        raise InputError(
            f"date: {example} could have its year first or last; if first, write the years with "
            f"four digits; if last, {ADD_DAYFIRST}"
        )
    for label, day in dates.by_label.items():
        if other.by_label[label] != day:
            either = f"{day:%d %B %Y} or {other.by_label[label]:%d %B %Y}"
            raise InputError(f"date: {label!r} could be {either}; {ADD_DAYFIRST}")
    if request.period and PERIODS.index(dates.unit) > PERIODS.index(request.period):
        raise InputError(
            f"period: {example} is a {dates.unit}, which cannot be split into {request.period}s; "
            f'write period = "{dates.unit}"'
        )


def _by_calendar(dates: Dates, period: str) -> Timeline:
    import pandas as pd

    def name(number: int) -> str:
        named = pd.Period(ordinal=number, freq=FREQUENCIES[period])
        return f"the week of {named.start_time.date()}" if period == "week" else str(named)

    return Timeline(dates.numbers(period), name, period)


def _by_label(own: list[str], in_file: list[str]) -> Timeline:
    """Labels such as "Week 7" count by their number, and others by their order in the file."""
    if _counts(own):
        shape = parts_of(own[0]).shape
        alike = [label for label in in_file if parts_of(label).shape == shape]
        counts = {label: parts_of(label).numbers[0] for label in alike}
        return Timeline(counts, lambda number: f"period {number}")
    used = set(own)
    names = [label for label in in_file if label in used or parts_of(label).numbers]
    return Timeline({label: k for k, label in enumerate(names)}, lambda k: repr(names[k]))


def _counts(labels: list[str]) -> list[int]:
    """The numbers of labels such as "7", "Week 7" or "July"; none unless they are one series."""
    parts = [parts_of(label) for label in dict.fromkeys(labels)]
    if (
        len({shape for shape, _ in parts}) > 1
        or len(parts[0].numbers) != 1
        or "Q" in parts[0].shape
    ):
        return []
    counts = [numbers[0] for _, numbers in parts]
    falls = sum(later < earlier for earlier, later in pairwise(counts))
    year_turns = falls == 1 and len(counts) > 2 and counts[-1] < counts[0]  # weeks 51, 52, 1, 2
    return [] if year_turns else counts


def _on_years_apart(table: Table) -> list[str]:
    """Where the year has a column of its own, week 1 of each year has the same label."""
    for place in set(table.others) - {table.date}:
        years = table.labels(place) if YEAR_COLUMN.search(table.headings[place]) else []
        if len(set(zip(table.date_labels, years, strict=False))) > len(set(table.date_labels)):
            advice = "put the year into the labels, or keep one year with where = { ... }"
            return [f"rows that differ in {table.headings[place]!r} are added up; {advice}"]
    return []


def _on_gaps(
    present: set[int], span: range, timeline: Timeline, dates: Dates | None, request: Request
) -> list[str]:
    """Refuse a gap if `period` or other rows show that it is one. Otherwise it is only likely."""
    missing = islice((number for number in span if number not in present), MOST_NAMED)
    names = some_of([timeline.name(number) for number in missing], len(span) - len(present))
    others_have = any(n in span and n not in present for n in timeline.numbers.values())
    if request.period is not None or others_have:
        raise InputError(f"{request.subject} has no row for {names}; {ADD_GAPS}")
    if dates is not None and not dates.skipped:
        return []
    return [f"there is no row for {names}: left out; to settle it, {ADD_GAPS}"]


def _on_short_span(span: range, timeline: Timeline, subject: str) -> list[str]:
    """A product with no rows at the file's ends may not have been on sale, or may not have sold."""
    in_file = max(timeline.numbers.values()) - min(timeline.numbers.values()) + 1
    if len(span) >= SHORT_SPAN * in_file:
        return []
    ends = f"from {timeline.name(span[0])} to {timeline.name(span[-1])}"
    advice = "if it was on sale for longer, add a row of 0 at each end"
    return [f"{subject} is read {ends}, {len(span):,} of the file's {in_file:,} periods; {advice}"]


def _on_partial_periods(dates: Dates, period: str, span: range, timeline: Timeline) -> list[str]:
    """A period is covered in part if the file would have had one more date in it."""
    import pandas as pd

    first, last = dates.days[0], dates.days[-1]
    partial = set()
    for day, direction in (first, -1), (last, 1):
        if dates.step in MONTHS_IN:
            beyond = day + pd.DateOffset(months=direction * MONTHS_IN[dates.step])
        else:
            beyond = day + datetime.timedelta(direction * (WEEK if dates.step == "week" else 1))
            while beyond.weekday() in dates.closed_weekdays:
                beyond += datetime.timedelta(direction)
        partial.add(pd.Period(beyond, FREQUENCIES[period]).ordinal)
    names = " and ".join(timeline.name(number) for number in sorted(partial) if number in span)
    note = f"the file runs from {first} to {last}, so it covers only part of {names}"
    advice = f"a partial {period} may be too low; to leave it out, delete its rows"
    return [f"{note}: kept, though {advice}"] if names else []


# Without `date`


class Advice(NamedTuple):
    """What is wrong with taking each row as a period, and the keys that would mend it."""

    fault: str  # empty if nothing is
    keys: str


def one_for_each_row(table: Table, values: list[float], notes: list[str]) -> History:
    """The rows as they stand, with one note if their dates repeat or skip periods."""
    observed = [k for k, value in enumerate(values) if not math.isnan(value)]
    times: list[int] = observed
    step = None
    if column := _column_of_dates(table):
        advice = _advice_on_dates(table, column)
        if not advice.fault and len(column.dates.by_label) == len(values):
            step = column.dates.step
            numbers = column.dates.numbers(step)
            times = [numbers[column.labels[k]] for k in observed]
    elif table.noun == "row":
        advice = _advice_on_counts(table)
    else:
        advice = Advice("", 'period = "..." once the headings are dates')
    for k in observed:
        if values[k] < 0:
            raise InputError(
                f"{table.locate(table.rows[k])}: demand must be from 0 up, not {values[k]:g}; "
                f"to set a return against the sales of its period, add {advice.keys}"
            )
    demands = [values[k] for k in observed]
    if advice.fault:
        notes.append(
            f"each {table.noun} is read as one period, but {advice.fault}, add {advice.keys}"
        )
        return History(demands, table.noun, times=None)
    return History(demands, table.noun, times, step)


class DateColumn(NamedTuple):
    place: int
    labels: list[str]  # one for each row
    dates: Dates
    order_is_known: bool  # of day and month
    dated_rows: int

    @property
    def repeats(self) -> bool:
        return self.dated_rows > len(self.dates.days)


def _column_of_dates(table: Table) -> DateColumn | None:
    """A column in which dates neither repeat nor skip; failing that, the finest and fullest."""
    columns = []
    for place in table.time_places:
        labels = table.labels(place)
        distinct = [label for label in dict.fromkeys(labels) if has_digits(label)]
        if all(len(label) <= len("2025") for label in distinct):
            continue  # counts and years are left to `_advice_on_counts`
        if len(distinct) == 1 and len(table.time_places) > 1:
            continue  # the day of the export
        found = readings(distinct, dayfirst=None)
        for dates in found:
            if len(dates.by_label) > len(distinct) / 2:
                dated_rows = sum(label in dates.by_label for label in labels)
                columns.append(DateColumn(place, labels, dates, len(found) == 1, dated_rows))
    columns.sort(key=lambda column: (PERIODS.index(column.dates.step), -column.dated_rows))
    regular = [column for column in columns if not column.repeats and not column.dates.skipped]
    return next(iter(regular or columns), None)


def _advice_on_dates(table: Table, column: DateColumn) -> Advice:
    dates, heading = column.dates, table.headings[column.place]
    keys = f'period = "{dates.step}"'
    if table.noun == "row":
        keys = f'date = "{heading or "..."}", {keys}'
    numbers = set(dates.numbers(dates.step).values())
    if not column.order_is_known:
        keys += ", dayfirst = true (false if the month comes first)"
    if dates.skipped:
        keys += ', gaps = "zero" ("skip" if those were not observed)'
    elif len(numbers) <= max(numbers) - min(numbers):
        keys += ', gaps = "skip"'  # closed days
    if column.repeats:
        fault = f"the dates repeat ({len(dates.days):,} on {len(table.rows):,} rows)"
        return Advice(f"{fault}; to add them up", keys + _or_where(table, column.labels))
    if dates.skipped:
        unit = dates.step if dates.skipped == 1 else f"{dates.step}s"
        return Advice(f"the dates skip {dates.skipped:,} {unit}; to count them", keys)
    return Advice("", keys)


def _advice_on_counts(table: Table) -> Advice:
    """For periods that are only numbered or named, perhaps in two columns: year and week."""
    headings = [table.headings[place] for place in table.time_places]
    keys = f'date = "{headings[0]}"' if len(headings) == 1 else 'date = "..." (one column)'
    columns = [table.labels(place) for place in table.time_places]
    labels = list(zip(*columns, strict=True))
    names = " and ".join(map(repr, headings))
    if len(set(labels)) < len(labels):
        # Weeks 1 to 52 may simply start again. They repeat for another reason if they do so on
        # neighbouring rows, or if a column of stores or products tells the rows apart.
        or_where = _or_where(table, labels)
        side_by_side = any(one == other and any(one) for one, other in pairwise(labels))
        only_years = all(parts_of(label).shape == "Y" for label in labels[0])
        if (or_where or side_by_side) and not only_years:
            return Advice(f"rows repeat under {names}; to add them up", keys + or_where)
    elif len(columns) == 1 and (counts := _counts(columns[0])):
        skipped = max(counts) - min(counts) + 1 - len(counts)
        weekdays = {count % WEEK for count in counts}
        if skipped and not (len(counts) > WEEK and len(weekdays) in (5, 6)):  # trading days
            keys += ', gaps = "zero" ("skip" if those were not observed)'
            return Advice(f"the periods under {names} skip {skipped:,}; to count them", keys)
    return Advice("", keys)


def _or_where(table: Table, labels: Sequence[object]) -> str:
    """Advice to keep one store or product, if a column of them explains why the labels repeat."""
    for place in table.others:
        cells = table.column(place)
        is_category = 1 < len(set(cells)) <= len(cells) / 2
        if is_category and len(set(zip(labels, cells, strict=True))) == len(cells):
            condition = f'"{table.headings[place]}" = "{text_of(cells[0])}"'
            return f"; to keep some, add where = {{ {condition} }}"
    return ""
