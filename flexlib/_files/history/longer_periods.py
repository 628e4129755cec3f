"""Stage 4: labels that are read as days, but may each stand for a week or a month.

Both doubts only add a note: the numbers stay as the scenario asks for them.
"""

import re
from typing import NamedTuple

from .dates import HEADINGS, YEAR, Day
from .request import PERIODS, Request, date_key
from .table import Sales, text_of
from .timeline import Timeline

WEEKS_IN_A_MONTH = 52 / 12
WEEK_HEADING = rf"{HEADINGS['week']}|\bc?w\b"


class Weeks(NamedTuple):
    """A column of week numbers, which is taken for the day beside a year and a month."""

    fault: str
    keys: str  # those that give one period for each week


def weeks_as_days(table: Sales, timeline: Timeline, request: Request) -> Weeks | None:
    """Year 2024, month 2 and week 5 spell 5 February."""
    if len(timeline.places) < 3 or timeline.dates.step != "day" or not timeline.step:
        return None
    week = next((k for k in timeline.places if _names_a_week(table.headings[k])), None)
    if week is None or request.date_format or request.period not in (None, "day", "week"):
        return None

    name = table.headings[week]
    fault = f"the weeks under {name!r} are taken for days of the month"
    years = [k for k in timeline.places if YEAR.fullmatch(text_of(table.rows[0].at(k)))]
    if years and all(map(_fits_its_month, timeline.dates.days)):
        date = date_key([table.headings[years[0]], name])
        return Weeks(fault, f'{date}, date_format = "%G %V", period = "week"')
    if request.period is None and request.gaps == "skip":
        return None  # each label is one period, as it should be
    date = date_key([table.headings[k] for k in timeline.places])
    return Weeks(fault, f'{date}, gaps = "skip", and no period')


def totals_as_shorter(timeline: Timeline, request: Request) -> str:
    """The note on dates that are a month apart, say, if the periods are to be weeks or days."""
    step, period = timeline.dates.step, request.period
    if period is None or timeline.doubt or PERIODS.index(step) <= PERIODS.index(period):
        return ""
    return (
        f"the dates are a {step} apart, so a {step}'s total may count as one {period}; if so, "
        f'write period = "{step}", and give the horizon, holding cost and lead times by the {step}'
    )


def _fits_its_month(misread: Day) -> bool:
    """Whether a week is counted from New Year, and not within its month or a fiscal year."""
    week, middle_of_the_month = misread.day, (misread.month - 0.5) * WEEKS_IN_A_MONTH
    return abs(week - middle_of_the_month) < WEEKS_IN_A_MONTH


def _names_a_week(heading: str) -> bool:
    """Unlike "Weekday" and "Week start date"."""
    heading = heading.casefold()
    return bool(re.search(WEEK_HEADING, heading)) and not re.search(HEADINGS["day"], heading)
