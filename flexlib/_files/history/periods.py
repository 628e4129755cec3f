"""Stage 4: from rows to periods. Rows are added up by their date, or each stands as one period."""

import datetime
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, islice, pairwise

from ..._base.checks import InputError
from . import hidden_totals, longer_periods
from .dates import (
    HEADINGS,
    TIME_HEADING,
    YEAR_LABEL,
    are_unbroken,
    is_like_a_time,
    kind_of,
    parts_of,
)
from .observations import ADD_FILL_BY
from .quantities import CHANGE_SIGN
from .request import PERIODS, Request, date_key
from .table import LONGEST_QUOTE, MAX_ROWS, MOST_NAMED, Sales, fold, has_digits, some_of, text_of
from .timeline import DATE_FORMAT, FREQUENCIES, WEEK, Timeline, holes, place

ADD_GAPS = 'add gaps = "zero" (nothing sold) or gaps = "skip" (not observed)'
ZERO_OR_SKIP = 'gaps = "zero" ("skip" if those were not observed)'
LONGER = f"{HEADINGS['week']}|{HEADINGS['month']}"  # headings of periods that are no days
MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
SHORT_SPAN = 0.5  # of the periods in the file
FEWEST_IN_A_YEAR = 4  # periods
MANY_RETURNS = 1 / 3  # of the rows, or of the quantity sold; more may be a ledger's issues
TRUSTED_DECIMALS = 9  # beyond these, a sum such as 0.1 + 0.2 holds only rounding error


@dataclass(frozen=True)
class History:
    values: list[float]  # the demand of each period
    period: str  # what a period is: "week", "row", or the heading of a column of labels
    times: Sequence[int] | None  # each period's number; None if the rows may not be periods
    step: str | None = None  # what those numbers count, if the calendar says
    ends: Sequence[str] = ()  # the names of the first period and the last
    of_rows: Sequence[int] = ()  # the number of each row's period, if rows are added up


# With `date`


def add_up(
    table: Sales, values: list[float], whole: Sales, request: Request, notes: list[str]
) -> History:
    """The sum of each period. `whole` has the rows that `where` left out: they show the dates."""
    import pandas as pd

    for column in table.date:
        if "" in table.column(column):
            row = table.rows[table.column(column).index("")]
            advice = "fill it in" if request.fill_by else f"fill it in; or {ADD_FILL_BY}"
            raise InputError(
                f"{table.locate(row)}: has no {table.headings[column]}; "
                f"delete the row if it is a heading or a subtotal, and otherwise {advice}"
            )
    timeline = place(table, whole, table.date, request)
    numbers = [timeline.numbers[label] for label in timeline.labels]
    sums = pd.Series(values).groupby(pd.Index(numbers)).sum(min_count=1).round(TRUSTED_DECIMALS)
    span = range(min(numbers), max(numbers) + 1)
    totals = []
    if request.totals is not False and not request.count:
        notes += hidden_totals.among_rows(table, values, numbers)
        if not timeline.step:
            written = dict(zip(numbers, table.labels(table.date, with_times=True), strict=True))
            totals = hidden_totals.among_periods([written[n] for n in sums.index], sums.tolist())
    notes += totals or _on_labels(table, timeline, request)
    doubt, advice = longer_periods.totals_as_shorter(timeline, request), ADD_GAPS
    if weeks := longer_periods.weeks_as_days(table, timeline, request):
        doubt = advice = f"{weeks.fault}; for one period a week, write {weeks.keys}"
    elif doubt:
        advice = f"{doubt}; if not, {ADD_GAPS}"
    on_gaps = []
    if len(sums) < len(span) and request.gaps is None:
        on_gaps = _on_gaps(set(numbers), span, timeline, table, request, advice)
    notes += [doubt] if doubt else on_gaps
    if request.gaps == "zero":
        if len(span) > MAX_ROWS:
            advice = f"add {DATE_FORMAT}" if timeline.doubt else "look for a wrong one"
            raise InputError(f"date: the labels span over {MAX_ROWS:,} periods; {advice}")
        sums = sums.reindex(span, fill_value=0.0)
        notes += _on_short_span(span, timeline, request.subject)
    sums = sums.dropna()  # periods in which no row was observed
    if below_zero := [timeline.name(number) for number in sums.index[sums < 0]]:
        names = some_of(below_zero)
        notes.append(f"returns exceed sales in {names}: counted as zero; {CHANGE_SIGN}")
    else:
        notes += _on_many_returns(values)
    if request.period is not None:
        notes += _on_partial_periods(request.period, span, timeline)
    heading = " ".join(table.headings[column] for column in table.date)
    certain_step = None if timeline.doubt else timeline.step
    period = request.period or certain_step or heading
    times = sums.index.tolist()
    ends = [timeline.name(number) for number in (times[0], times[-1])]
    if not (certain_step or request.period) and {times[0], times[-1]} <= set(numbers):
        ends = [_name(table, table.date, numbers.index(number)) for number in (times[0], times[-1])]
    return History(sums.clip(lower=0).tolist(), period, times, timeline.step, ends, numbers)


def _name(table: Sales, places: tuple[int, ...], index: int) -> str:
    """A row's period, as the file writes it."""
    row = table.rows[index]
    label = table.names.get(row.line) or " ".join(text_of(row.at(k)) for k in places).strip()
    if label.isdecimal() and not table.names:
        return f"{table.headings[places[0]]} {label}".strip()
    return label[:LONGEST_QUOTE] or table.locate(row)


def _on_many_returns(values: list[float]) -> list[str]:
    negative = [value for value in values if value < 0]
    sold = sum(value for value in values if value > 0)
    if len(negative) <= MANY_RETURNS * len(values) and -sum(negative) <= MANY_RETURNS * sold:
        return []
    share = f"{len(negative):,} of {len(values):,} rows are negative"
    return [f"{share}: set against the others, as returns; {CHANGE_SIGN}"]


def _on_labels(table: Sales, timeline: Timeline, request: Request) -> list[str]:
    """The note on labels that are not placed with certainty, or that lack their year."""
    labels, doubt = timeline.labels, timeline.doubt
    if timeline.step:
        matters = request.period or request.gaps == "zero" or holes(timeline.numbers.values())
        doubt = doubt if matters else ""
    elif note := _on_years(table, timeline):
        return [note]
    elif request.gaps != "zero" and not any(map(has_digits, labels)):
        return []  # words such as "spring" are taken as they stand
    if not request.date_format and (timeline.dates.unit != "day" or not timeline.step):
        written = set(map(str.casefold, table.labels(table.date, with_times=True)))
        if len(written) > len(set(labels)):
            doubt = doubt or "the end of a label is taken for a time of day"
    return [f"{doubt}, so the periods may be wrong; add {DATE_FORMAT}"] if doubt else []


def _on_years(table: Sales, timeline: Timeline) -> str:
    """Week 1 of each year has the same label. A column may show the years, or a fall in numbers."""
    labels, headings = timeline.labels, [table.headings[column] for column in table.date]
    for column in table.details:
        heading, years = table.headings[column], table.column(column)
        is_named = re.search(HEADINGS["year"], heading.casefold()) and len(set(years)) > 1
        if is_named or _holds_years(table, column):
            are_mixed = len(set(zip(labels, years, strict=True))) > len(set(labels))
            if are_mixed or holes(timeline.numbers.values()):
                keys = date_key([heading, *headings])
                return f"rows that differ in {heading!r} are added up; write {keys}"
    runs = [timeline.numbers[label] for label, _ in groupby(labels)]
    falls = sum(later < earlier for earlier, later in pairwise(runs))
    turns = min(falls, len(runs) - 1 - falls)  # whichever way the file is sorted
    if 0 < turns <= len(runs) / FEWEST_IN_A_YEAR and not (
        timeline.doubt or _or_where(table, labels)
    ):
        in_column = f"give it a column: {date_key(['year', *headings])}"
        remedy = in_column if table.noun == "row" else "write the year in each heading"
        advice = f"if a new year starts there, {remedy}"
        return f"the periods start again, but are read as those of one year; {advice}"
    return ""


def _holds_years(table: Sales, column: int) -> bool:
    """Whether a column holds several years. They lie close together, unlike prices."""
    if not all(YEAR_LABEL.fullmatch(text_of(cell)) for cell in table.column(column) if cell != ""):
        return False
    years = {parts_of(text_of(cell)).numbers[0] for cell in set(table.column(column)) - {""}}
    return len(years) > 1 and holes(years) <= len(years)


def _on_gaps(
    present: set[int], span: range, timeline: Timeline, table: Sales, request: Request, advice: str
) -> list[str]:
    """Refuse a gap if `period` or other rows show that it is one. Otherwise it is only likely."""
    missing = islice((number for number in span if number not in present), MOST_NAMED)
    names = some_of([timeline.name(number) for number in missing], len(span) - len(present))
    advice += _unless_left_out(table)
    others_have = any(n in span and n not in present for n in timeline.numbers.values())
    if request.period is not None or (others_have and not is_like_a_time(timeline.labels[0])):
        raise InputError(f"{request.subject} has no row for {names}; {advice}")
    if not others_have and (timeline.doubt or (timeline.step and not timeline.dates.skipped)):
        return []
    return [f"there is no row for {names}: left out; to settle it, {advice}"]


def _unless_left_out(table: Sales) -> str:
    """A period may only seem to be missing, because its heading was not understood."""
    first, last = table.rows[0].line, table.rows[-1].line
    names = dict.fromkeys(repr(name) for k, name in table.left_out.items() if first < k < last)
    return f"; but if {some_of(list(names))} is a period, head it like the others" if names else ""


def _on_short_span(span: range, timeline: Timeline, subject: str) -> list[str]:
    """A product with no rows at the file's ends may not have been on sale, or may not have sold."""
    in_file = max(timeline.numbers.values()) - min(timeline.numbers.values()) + 1
    if len(span) >= SHORT_SPAN * in_file:
        return []
    ends = f"from {timeline.name(span[0])} to {timeline.name(span[-1])}"
    advice = "if it was on sale for longer, add a row of 0 at each end"
    return [f"{subject} is read {ends}, {len(span):,} of the file's {in_file:,} periods; {advice}"]


def _on_partial_periods(period: str, span: range, timeline: Timeline) -> list[str]:
    """A period is covered in part if the file would have had one more date in it."""
    import pandas as pd

    dates = timeline.dates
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


def one_for_each_row(
    table: Sales, values: list[float], request: Request, notes: list[str]
) -> History:
    """The rows as they stand, with one note if their labels may repeat or skip periods."""
    observed = [k for k, value in enumerate(values) if not math.isnan(value)]
    fault, keys, times, step = "", 'date = "..."', observed, None
    places: tuple[int, ...] = ()
    totals = []
    if table.time_places:
        timeline = _likeliest_timeline(table, request)
        places = timeline.places
        fault, keys = _fault(table, timeline), _keys(table, timeline)
        if weeks := longer_periods.weeks_as_days(table, timeline, request):
            fault = fault and f"{weeks.fault}; to add the rows up by week"
            keys = weeks.keys + _or_where(table, timeline.labels)
        if timeline.step and not timeline.doubt:
            times, step = [timeline.numbers[timeline.labels[k]] for k in observed], timeline.step
        elif request.totals is not False:
            totals = hidden_totals.among_periods(table.labels(places, with_times=True), values)
    for k in observed:
        if values[k] < 0:
            raise InputError(
                f"{table.locate(table.rows[k])}: demand must be from 0 up, not {values[k]:g}; "
                f"to set a return against the sales of its period, add {keys}"
            )
    notes += totals
    if fault and not totals:
        notes.append(f"each {table.noun} is read as one period, but {fault}, add {keys}")
    first, last = (observed[times.index(time)] for time in (min(times), max(times)))
    ends = _name(table, places, first), _name(table, places, last)
    return History([values[k] for k in observed], table.noun, None if fault else times, step, ends)


def _likeliest_timeline(table: Sales, request: Request) -> Timeline:
    """A column of dates: a regular one, or the finest and fullest. Failing that, all together."""

    def is_dated(timeline: Timeline) -> bool:
        return len(timeline.dates.by_label) > len(set(timeline.labels) - {""}) / 2

    def rank(timeline: Timeline) -> tuple[int, ...]:
        is_faulty, step = bool(_fault(table, timeline)), PERIODS.index(timeline.dates.step)
        empty = timeline.labels.count("")
        return not is_dated(timeline), is_faulty, -len(timeline.places), step, empty

    columns = [k for k in table.others if k in table.time_places or _holds_years(table, k)]
    found = [place(table, table, (column,), request) for column in columns]
    if len(found) == 1:
        return found[0]
    # Years, the names of weekdays and the day of the export say too little by themselves.
    found = [one for one in found if one.dates.unit != "year" and len({*one.labels, ""}) > 2]
    found = [one for one in found if any(map(kind_of, one.labels))]
    if not any(map(is_dated, found)):
        found.append(place(table, table, tuple(columns), request))
    return min(found, key=rank)


def _fault(table: Sales, timeline: Timeline) -> str:
    """What is wrong with taking each row as a period; empty if nothing is."""
    labels, dates = timeline.labels, timeline.dates
    names = " and ".join(repr(table.headings[column]) for column in timeline.places)
    repeat = len(dates.days if timeline.step else set(labels)) < len(labels)
    if timeline.step and repeat and (dates.unit != "year" or len(timeline.places) > 1):
        return f"the dates repeat ({len(dates.days):,} on {len(labels):,} rows); to add them up"
    if timeline.step and not timeline.doubt:
        unit = dates.step if dates.skipped == 1 else f"{dates.step}s"
        return f"the dates skip {dates.skipped:,} {unit}; to count them" if dates.skipped else ""
    # Weeks 1 to 52 may simply start again. They repeat for another reason if they do so on
    # neighbouring rows, or if a column of stores or products tells the rows apart.
    if repeat and (any(a == b != "" for a, b in pairwise(labels)) or _or_where(table, labels)):
        return f"rows repeat under {names}; to add them up"
    is_regular = timeline.step and not dates.skipped
    if is_regular or not any(map(kind_of, labels)) or are_unbroken(labels):
        return ""
    if timeline.doubt or repeat:
        return f"the labels under {names} may skip some; to place them in time"
    counts = timeline.numbers.values()
    are_days = parts_of(labels[0]).shape not in ("W", "M") and not re.search(LONGER, names.lower())
    is_closed = len({count % WEEK for count in counts}) in (5, 6)  # on one or two weekdays
    is_trading = are_days and is_closed and len(counts) > max(WEEK, 2 * holes(counts))
    skipped = 0 if is_trading else holes(counts)
    return f"the periods under {names} skip {skipped:,}; to count them" if skipped else ""


def _keys(table: Sales, timeline: Timeline) -> str:
    """The keys by which the rows would be added up."""
    keys = [date_key([table.headings[k] for k in timeline.places])] if table.noun == "row" else []
    if timeline.doubt:
        keys.append(DATE_FORMAT)
    elif timeline.step:
        keys.append(f'period = "{timeline.step}"')
    if not timeline.doubt and holes(timeline.numbers.values()):
        is_closed = timeline.step and not timeline.dates.skipped
        keys.append('gaps = "skip"' if is_closed else ZERO_OR_SKIP)
    alternatives = _or_where(table, timeline.labels) + _unless_left_out(table)
    return (", ".join(keys) or ZERO_OR_SKIP) + alternatives


def _or_where(table: Sales, labels: list[str]) -> str:
    """Advice to keep one store or product, if a column of them explains why the labels repeat."""
    for column in table.others if len(set(labels)) < len(labels) else []:
        heading, cells = table.headings[column], table.column(column)
        says_when = TIME_HEADING.fullmatch(fold(heading))
        is_category = not says_when and 1 < len(set(cells)) <= len(cells) / 2
        if is_category and len(set(zip(labels, cells, strict=True))) == len(cells):
            return f'; to keep some, add where = {{ "{heading}" = "{text_of(cells[0])}" }}'
    return ""
