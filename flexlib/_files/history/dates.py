"""Labels that say when: what kind each is, which date it spells, and how a file's dates fall.

A label is first reduced to its shape: "3 March 2025" is "nMY". Y is a year of four digits, n any
other number, M a month's name, W a week and Q a quarter. The shape picks the format by which
pandas reads it, so the day and the month have one order in the whole column.
"""

import datetime
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

Day = datetime.date

# English, German, French, Spanish, Italian, Portuguese and Dutch, without accents.
MONTHS = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
SHORTEST_MONTH = 3  # letters in an abbreviation
# Words that add nothing: "Monday 3rd of March", "3 de marzo", "2025M03", "2025年3月3日".
FILLER = re.compile(
    r"st|nd|rd|th|er|of|de|m|fy|z|[年月日년월일г]|week|ending|commencing|w|e|c"
    r"|(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?"
    r"|mo|di|mi|do|fr|sa|so|(mon|diens|donners|frei|sams|sonn)tag|mittwoch"
)
TIME_HEADING = re.compile(  # without case or spacing
    r"(fiscal|calendar|iso|order|sales?)?"
    r"(date|day|week|wk|month|quarter|year|yr|period|yearmonth|yearweek|weekday"
    r"|datum|tag|woche|kw|monat|jahr|jour|semaine|mois|année|fecha|día|semana|mes|año)"
    r"(no\.?|nr\.?|num|number|id|key|#)?"
)
YEAR = re.compile(r"(?:19|20|21)\d\d")
# A time of day and its zone: "T09:30:00+01:00", " at 9.30 pm", " 9:30 UTC".
TIME = re.compile(
    r"(?:(?<=\d)t|,? +(?:at |- )?|^|(?<=\d{4}):)"
    r"\d\d?(?:[:h]\d\d|\.\d\d(?=\.\d\d$| ?[ap]m|$)| ?[ap]m\b)[\d:.,]*(?: ?[ap]\.?m\b\.?)?"
    r"(?: ?(?!(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec))[a-z][a-z/_]*)?"
    r"(?: ?[+-]\d\d?:?\d*)?(?: \(.*\)| [a-z]+$|\[.*\])?"
)
PART = re.compile(
    r"(?:week|wk|kw|cw|semana|semaine|w)\W*(?P<W>\d{1,3})(?!\d)"
    r"|(?:quarter|qtr|q)\W*(?P<Q>[1-4])(?!\d)|(?P<n>\d{1,9})|(?P<word>[^\W\d_]+)"
)
RUN_TOGETHER = re.compile(rf"({YEAR.pattern})(\d\d)(?:(\d\d)(?:t?\d{{6}}z?)?)?")  # 20250303
# A date cell that has lost its format shows the days since the end of 1899.
SERIAL_NUMBER = re.compile(r"([3-6]\d{4})([.,]\d+)?")
SERIAL_ZERO = Day(1899, 12, 30)
# 0001-01-01 stands for "unknown"; and 2025.1 may be 2025.10, without its last zero.
NO_DATE = re.compile(r"0\d\d\d\W.*|\d{4}\.\d")
BARE_NUMBER = re.compile(r"\d{1,7}([.,]\d+)?|\d{4}00\d+")  # unlike 20250303


class Form(NamedTuple):
    format: str
    unit: str  # what a label of this form names


FORMS = {
    "Ynn": Form("%Y %m %d", "day"),  # 2025-03-03
    "YMn": Form("%Y %m %d", "day"),  # 2025 Mar 3
    "nMY": Form("%d %m %Y", "day"),  # 3 March 2025
    "nMn": Form("%d %m %y", "day"),  # 03-Mar-25
    "MnY": Form("%m %d %Y", "day"),  # March 3, 2025
    "Mnn": Form("%m %d %y", "day"),  # Mar 3, 25
    "YW": Form("%G %V %u", "week"),  # 2025-W10
    "WY": Form("%V %G %u", "week"),  # week 10, 2025
    "Yn": Form("%Y %m", "month"),  # 2025-03
    "YM": Form("%Y %m", "month"),  # 2025 March
    "nY": Form("%m %Y", "month"),  # 03/2025
    "MY": Form("%m %Y", "month"),  # March 2025
    "Mn": Form("%m %y", "month"),  # Mar-25
    "YQ": Form("%Y %m", "quarter"),  # 2025-Q1
    "QY": Form("%m %Y", "quarter"),  # Q1 2025
    "Y": Form("%Y", "year"),
}
DAY_FIRST = {"nnY": Form("%d %m %Y", "day"), "nnn": Form("%d %m %y", "day")}
MONTH_FIRST = {"nnY": Form("%m %d %Y", "day"), "nnn": Form("%m %d %y", "day")}
YEAR_FIRST = {"nnn": Form("%y %m %d", "day")}
THURSDAY = 4  # by ISO 8601, a week belongs to the year of its Thursday
MOST_MONTHS = 13  # some firms count thirteen periods of four weeks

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


class Parts(NamedTuple):
    shape: str  # a word that no date has stays in it, in brackets: "d_7" is "(d)n"
    numbers: tuple[int, ...]  # a quarter's is that of its first month


def without_time(text: str) -> str:
    """A label in lower case, without its time of day and zone: a time counts as its written day."""
    label = text.removeprefix("'").removeprefix('="').removesuffix('"').casefold()
    return TIME.sub("", label, count=1).strip(" ,") or label


@lru_cache(maxsize=10_000)
def parts_of(label: str) -> Parts:
    if run := RUN_TOGETHER.fullmatch(label):
        label = " ".join(filter(None, run.groups()))
    shape, numbers = "", []
    for part in PART.finditer(label):
        if part["Q"]:
            shape += "Q"
            numbers.append(3 * int(part["Q"]) - 2)
        elif figures := part["W"] or part["n"]:
            shape += "W" if part["W"] else "Y" if YEAR.fullmatch(figures) else "n"
            numbers.append(int(figures))
        elif month := _month_number(part["word"]):
            shape += "M"
            numbers.append(month)
        elif not FILLER.fullmatch(part["word"]):
            shape += f"({part['word']})"
    return Parts(shape, tuple(numbers))


def kind_of(text: str) -> str:
    """The same for all labels of one series, such as months; empty if the label counts nothing."""
    parts = parts_of(without_time(text))
    return parts.shape if parts.numbers else ""


def says_when(heading: str, sample: list[str]) -> bool:
    """Whether a column holds periods. Bare numbers do only if the heading says so."""
    shapes = {*FORMS, *DAY_FIRST, "M", "W", "Q", "nM"}
    worded = [text for text in sample if not BARE_NUMBER.fullmatch(text)]
    dated = [text for text in worded if kind_of(text) in shapes]
    return bool(TIME_HEADING.fullmatch(heading)) or len(dated) > len(sample) / 2


def _month_number(word: str) -> int | None:
    """From 1 to 12, if the word is the name of one month or the start of it."""
    plain = "".join(c for c in unicodedata.normalize("NFD", word) if not unicodedata.combining(c))
    found = [month for month, names in enumerate(MONTHS, 1) if f" {plain}" in f" {names}"]
    return found[0] if len(found) == 1 and len(word) >= SHORTEST_MONTH else None


@dataclass(frozen=True)
class Dates:
    """One way of reading a column's labels. Those that are no dates of this unit are left out."""

    by_label: dict[str, Day]
    unit: str
    dayfirst: bool

    @cached_property
    def days(self) -> list[Day]:
        return sorted(set(self.by_label.values()))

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
            if min(self._intervals) >= closest and mostly_alike and one_in_each:
                return period
        return "day"

    @cached_property
    def closed_weekdays(self) -> set[int]:
        """The days of the week that come round and never have a row."""
        closed = {day.weekday() for day in self._calendar} - {day.weekday() for day in self.days}
        is_weekend = closed <= {5, 6}  # Monday is 0; other days need some weeks to tell
        is_known = is_weekend or len(self._calendar) > 2 * WEEK
        return closed if is_known and len(closed) <= MOST_CLOSED_DAYS else set()

    @cached_property
    def skipped(self) -> int:
        """How many periods have no date. Trading days and steady fortnights skip none."""
        if len(self.days) > 2 and set(self._intervals) in ({2 * WEEK}, {4 * WEEK}):
            return 0
        if self.step == "day" and self.closed_weekdays:
            open_days = sum(day.weekday() not in self.closed_weekdays for day in self._calendar)
            if open_days - len(self.days) <= 1 + SHARE_OF_HOLIDAYS * open_days:
                return 0
        numbers = set(self.numbers(self.step).values())
        return max(numbers) - min(numbers) + 1 - len(numbers)

    def numbers(self, period: str) -> dict[str, int]:
        """Each label's period, as a number that goes up by one from each period to the next."""
        import pandas as pd

        periods = pd.DatetimeIndex(list(self.by_label.values())).to_period(FREQUENCIES[period])
        return dict(zip(self.by_label, periods.asi8.tolist(), strict=True))

    @cached_property
    def _intervals(self) -> list[int]:
        return [(later - earlier).days for earlier, later in pairwise(self.days)]

    @cached_property
    def _calendar(self) -> list[Day]:
        return [self.days[0] + datetime.timedelta(k) for k in range(sum(self._intervals) + 1)]


def readings(labels: Collection[str], dayfirst: bool | None) -> list[Dates]:
    """The ways of reading that fit the most labels: two if nothing settles day and month."""
    orders = [True, False] if dayfirst is None else [dayfirst]
    found = [_read(labels, DAY_FIRST if order else MONTH_FIRST, order) for order in orders]
    most = max(len(dates.by_label) for dates in found)
    best = [dates for dates in found if len(dates.by_label) == most > 0]
    return best[:1] if best and best[0].by_label == best[-1].by_label else best


def year_may_be_first(dates: Dates) -> bool:
    """25-03-03, 25-03-04 and 25-03-05 are more likely three days than one day in three years."""
    if any(parts_of(label).shape != "nnn" for label in dates.by_label):
        return False
    other = _read(dates.by_label, YEAR_FIRST, dates.dayfirst)
    fits = len(other.by_label) == len(dates.by_label)
    return fits and other.days[-1] - other.days[0] < dates.days[-1] - dates.days[0]


def _read(labels: Collection[str], order: dict[str, Form], dayfirst: bool) -> Dates:
    import pandas as pd  # slow to load, so only when there are dates

    by_unit: dict[str, dict[str, Day]] = defaultdict(dict)
    by_shape = defaultdict(list)
    for label in labels:
        if serial := SERIAL_NUMBER.fullmatch(label):
            by_unit["day"][label] = SERIAL_ZERO + datetime.timedelta(int(serial[1]))
        elif not NO_DATE.fullmatch(label):
            by_shape[parts_of(label).shape].append(label)
    for shape, group in by_shape.items():
        numbers = [parts_of(label).numbers for label in group]
        if form := order.get(shape) or _form(shape, numbers):
            ending = f" {THURSDAY}" if form.unit == "week" else ""
            texts = [" ".join(f"{number:02}" for number in row) + ending for row in numbers]
            stamps = pd.to_datetime(texts, format=form.format, errors="coerce")
            read = zip(group, stamps, strict=True)
            by_unit[form.unit] |= {label: s.date() for label, s in read if s is not pd.NaT}
    unit = max(by_unit, key=lambda unit: len(by_unit[unit]), default="day")
    return Dates(by_unit[unit], unit, dayfirst)


def _form(shape: str, numbers: list[tuple[int, ...]]) -> Form | None:
    """The format for all the labels of one shape. Some shapes need a look at their numbers."""
    if shape == "Yn" and len(numbers) > 1 and all((year + 1) % 100 == n for year, n in numbers):
        return None  # 2023/24 and 2024/25 are business years
    if shape == "Yn" and len({n for _, n in numbers if n > MOST_MONTHS}) > 1:
        return FORMS["YW"]  # 2025-14 and 2025-15 can only be weeks
    if shape == "Mn":
        months, years = (set(column) for column in zip(*numbers, strict=True))
        if not len(months) >= len(years) == max(years) - min(years) + 1:
            return None  # "Mar 25" is then a day, without its year
    return FORMS.get(shape)
