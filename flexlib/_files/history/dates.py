"""Labels that say when: what kind each is, and which day it spells.

pandas reads a label by a format. If the scenario gives none, the label's shape picks one:
"3 March 2025" is "nMY". Y is a year of four digits, n any other number, M a month's name, W a week
and Q a quarter.
"""

import datetime
import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import lru_cache
from itertools import compress, filterfalse, groupby, pairwise, repeat
from typing import NamedTuple

from ..._base.checks import InputError
from .codes import YEARS, in_plain_codes, letters_of, may_be_another_day, without_zones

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
HEADINGS = {
    "day": "date|day|weekday|datum|tag|jour|fecha|día",
    "week": "week|wk|woche|kw|semaine|semana",
    "month": r"month|monat|mois|mes\b",
    "quarter": "quarter|qtr|quartal",
    "year": "year|yr|jahr|année|año",
}
TIME_HEADING = re.compile(  # without case or spacing
    rf"(fiscal|calendar|iso|order|sales?|year)?({'|'.join(HEADINGS.values())}|period)"
    r"(no\.?|nr\.?|num|number|id|key|#)?"
)
WORD = re.compile(r"[^\W\d_]{3,}")
YEAR = re.compile(r"(?:19|20|21)\d\d")
YEAR_LABEL = re.compile(rf"(FY ?)?{YEAR.pattern}([/-]\d\d|[/-]\d{{4}})?")  # FY 2024/25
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
SERIAL_ZERO = Day(1899, 12, 30)  # but a workbook may count from 1904
UNIX_TIME = re.compile(r"[0-8]?\d{1,9}(\.\d*)?")  # up to the year 2255
UNIX_ZERO = Day(1970, 1, 1)
# 0001-01-01 stands for "unknown"; and 2025.1 may be 2025.10, without its last zero.
NO_DATE = re.compile(r"0\d\d\d\W.*|\d{4}\.\d")
BARE_NUMBER = re.compile(r"\d{1,7}([.,]\d+)?|\d{4}00\d+")  # unlike 20250303
RECENT_UNIX_TIME = re.compile(r"1\d{9}(\d{3}|\.\d+)?")  # since 2001, perhaps in milliseconds

FORMATS = {
    "Ynn": "%Y %m %d",  # 2025-03-03
    "YMn": "%Y %m %d",  # 2025 Mar 3
    "nMY": "%d %m %Y",  # 3 March 2025
    "nMn": "%d %m %y",  # 03-Mar-25
    "MnY": "%m %d %Y",  # March 3, 2025
    "Mnn": "%m %d %y",  # Mar 3, 25
    "YW": "%G %V",  # 2025-W10
    "WY": "%V %G",  # week 10, 2025
    "Yn": "%Y %m",  # 2025-03
    "YM": "%Y %m",  # 2025 March
    "nY": "%m %Y",  # 03/2025
    "MY": "%m %Y",  # March 2025
    "Mn": "%m %y",  # Mar-25
    "YQ": "%Y %q",  # 2025-Q1
    "QY": "%q %Y",  # Q1 2025
    "Y": "%Y",
}
DAY_FIRST = {"nnY": "%d %m %Y", "nnn": "%d %m %y"}
MONTH_FIRST = {"nnY": "%m %d %Y", "nnn": "%m %d %y"}
YEAR_FIRST = {"nnn": "%y %m %d", "nMn": "%y %m %d"}
# What a format names, by its codes other than the year's, with a month as m and a weekday as u.
UNITS = {"dm": "day", "j": "day", "Vu": "day", "V": "week", "m": "month", "q": "quarter"}
SAME_CODES = str.maketrans("bBaAwUWGgy", "mmuuuVVYYY")
COUNTS_IN_YEAR = re.compile("%[jVUW]")  # the codes that number a year's days or weeks
THURSDAY = 4  # by ISO 8601, a week belongs to the year of its Thursday
MOST_MONTHS = 13  # some firms count thirteen periods of four weeks
# The numbers after which a count starts again: quarters, weekdays, months, days and weeks.
LAST_NUMBERS = {4, 5, 6, 7, 12, 13, 28, 29, 30, 31, 52, 53, 365, 366}
WEEKLY = {"nM": (7, 1), "Mn": (1, 7)}  # how the numbers rise from "6 Jan" to "13 Jan"


class Parts(NamedTuple):
    shape: str  # a word that no date has stays in it, in brackets: "d_7" is "(d)n"
    numbers: tuple[int, ...]


def without_time(text: str) -> str:
    """A label in lower case, without its time of day and zone: a time counts as its written day."""
    label = text.casefold()
    rest = TIME.sub("", label, count=1).strip(" ,")
    # In "w/e 06.04.25", what looks like a time is the only date.
    was_the_date = "." in label and ":" not in label and not any(map(str.isdecimal, rest))
    return label if was_the_date or not rest else rest


def is_like_a_time(label: str) -> bool:
    """As "w/e 06.04.25" is. Without `period`, such files have always opened, and still must."""
    return label[:1].isalpha() and TIME.search(label) is not None


@lru_cache(maxsize=10_000)
def parts_of(label: str) -> Parts:
    if run := RUN_TOGETHER.fullmatch(label):
        label = " ".join(filter(None, run.groups()))
    shape, numbers = "", []
    for part in PART.finditer(label):
        if part.lastgroup in ("W", "Q", "n"):
            figures = part[part.lastgroup]
            shape += "Y" if YEAR.fullmatch(figures) else part.lastgroup
            numbers.append(int(figures))
        elif month := month_number(part["word"]):
            shape += "M"
            numbers.append(month)
        elif not FILLER.fullmatch(part["word"]):
            shape += f"({part['word']})"
    return Parts(shape, tuple(numbers))


def kind_of(text: str) -> str:
    """The same for all labels of one series, such as months; empty if the label counts nothing."""
    parts = parts_of(without_time(text))
    return parts.shape if parts.numbers else ""


def has_only_date_words(text: str) -> bool:
    """Whether a text has words or numbers, and only those that a date may have, such as "Mon"."""
    return any(map(str.isalnum, text)) and "(" not in parts_of(text.casefold()).shape


def says_when(heading: str, sample: list[str]) -> bool:
    """Whether a column holds periods. Bare numbers do only if the heading says so."""
    shapes = {*FORMATS, *DAY_FIRST, "M", "W", "Q", "nM"}
    worded = [text for text in sample if not BARE_NUMBER.fullmatch(text)]
    dated = [text for text in worded if kind_of(text) in shapes or RECENT_UNIX_TIME.fullmatch(text)]
    return bool(TIME_HEADING.fullmatch(heading)) or len(dated) > len(sample) / 2


def month_number(word: str) -> int | None:
    """From 1 to 12, if the word is the name of one month or the start of it."""
    plain = "".join(c for c in unicodedata.normalize("NFD", word) if not unicodedata.combining(c))
    found = [month for month, names in enumerate(MONTHS, 1) if f" {plain}" in f" {names}"]
    return found[0] if len(found) == 1 and len(word) >= SHORTEST_MONTH else None


def are_unbroken(labels: Iterable[str]) -> bool:
    """Whether labels count up or down by one, whatever they count: 51.2024, 52.2024, 1.2025."""
    series = [parts for parts, _ in groupby(map(parts_of, labels))]
    if len({shape for shape, _ in series}) > 1:
        return False
    last = LAST_NUMBERS if len(series) > 2 else set()  # 1 after 4 alone is no evidence
    if "M" in series[0].shape:
        last = last & {12, 28, 29, 30, 31}

    def follows(old: int, new: int, stride: int) -> bool:
        return new - old in (0, stride) or (new <= stride and old + stride - new in last)

    return any(
        all(all(map(follows, a.numbers, b.numbers, strides)) for a, b in pairwise(way))
        for way in (series, series[::-1])
        for strides in (repeat(1), WEEKLY.get(series[0].shape, repeat(1)))
    )


@lru_cache
def unit_of(date_format: str) -> str | None:
    """What a label of this format names. None if it lacks a part, as "%d.%m" and "%Y-%M" do."""
    codes = set(letters_of(date_format).translate(SAME_CODES))
    if date_format == "unix" or codes & {"c", "x"}:
        return "day"
    unit = next((UNITS[needed] for needed in UNITS if set(needed) <= codes), "year")
    is_whole = "Y" in codes and (unit == "day" or not codes & set("duHIMS"))
    return unit if is_whole else None


def by_format(labels: Collection[str], date_format: str) -> dict[str, Day]:
    """The day of each label that fits. A week gets its Thursday, and a month its first day."""
    if date_format == "unix":
        seconds = {label: float(label) for label in labels if UNIX_TIME.fullmatch(label)}
        return {label: UNIX_ZERO + datetime.timedelta(seconds=s) for label, s in seconds.items()}
    texts, plain_format = without_zones(labels, in_plain_codes(date_format))
    is_padded = in_plain_codes(date_format) == date_format
    try:
        stamps = _stamps(list(texts.values()), plain_format)
    except Exception as error:  # their kinds vary with the versions of pandas and Python
        raise InputError(
            f"pandas cannot read {date_format!r} ({error}); "
            'use each code once, as in "%d.%m.%Y %H:%M:%S"'
        ) from None
    days = {}
    for label, text in texts.items():
        try:
            days[label] = _day_of(stamps[text], text, plain_format, is_padded and label.isdecimal())
        except (KeyError, ValueError):  # pandas has not read it, or should not have
            continue
    return days


def _stamps(labels: list[str], date_format: str) -> dict[str, datetime.datetime]:
    """What pandas makes of each label that it can read."""
    import pandas as pd  # slow to load, so only when there are dates

    unit = unit_of(date_format)
    codes, ending = date_format, ""
    if unit == "week" and "%V" not in codes:
        codes, ending = f"{codes} %w", f" {THURSDAY}"
    elif unit in ("week", "quarter"):
        # pandas has no code for a quarter, or for the ISO year in two digits. So it takes the
        # number for a day of the year, and `_day_of` does the rest.
        codes = re.sub("%[Vq]", "%j", codes).replace("%G", "%Y").replace("%g", "%y")
    # It would read "today", and fail on a year below 0.
    labels = [label for label in labels if not label.isalpha() and label[:1] != "-"]
    texts = [label + ending for label in labels]
    # With nothing to read, it would not check the format.
    stamps = pd.to_datetime(texts or ["1"], format=codes, errors="coerce")
    fits = stamps.year.isin(YEARS)
    return dict(zip(compress(labels, fits), stamps[fits].to_pydatetime(), strict=True))


def _day_of(stamp: datetime.datetime, label: str, date_format: str, is_number: bool) -> Day:
    """The day that pandas has read; a ValueError where it has been too obliging."""
    unit = unit_of(date_format)
    if unit == "quarter":
        return Day(stamp.year, 3 * stamp.timetuple().tm_yday - 2, 1)
    if unit == "week" and "%V" in date_format:
        return Day.fromisocalendar(stamp.year, stamp.timetuple().tm_yday, THURSDAY)
    if is_number or COUNTS_IN_YEAR.search(date_format):
        # It lets a week 53 or a day 366 run on into the next year, and takes 202511 for a day.
        shifts = range(-THURSDAY, THURSDAY) if unit == "week" else [0]
        written = ((stamp + datetime.timedelta(k)).strftime(date_format) for k in shifts)
        if parts_of(label).numbers not in (parts_of(text).numbers for text in written):
            raise ValueError(label)
    elif may_be_another_day(label, date_format, stamp):
        raise ValueError(label)
    return stamp.date()


def by_shape(
    labels: Iterable[str], order: dict[str, str], day_zero: Day = SERIAL_ZERO
) -> tuple[dict[str, Day], str]:
    """The days of the labels that name the commonest unit, and that unit."""
    by_unit: dict[str | None, dict[str, Day]] = defaultdict(dict)
    shapes: dict[str, dict[str, tuple[int, ...]]] = defaultdict(dict)
    for label in filterfalse(RECENT_UNIX_TIME.fullmatch, labels):
        if serial := SERIAL_NUMBER.fullmatch(label):
            by_unit["day"][label] = day_zero + datetime.timedelta(int(serial[1]))
        elif not NO_DATE.fullmatch(label):
            shapes[parts_of(label).shape][label] = parts_of(label).numbers
    for shape, numbers in shapes.items():
        if date_format := order.get(shape) or _format(shape, numbers.values()):
            texts = {label: " ".join(f"{n:02}" for n in numbers[label]) for label in numbers}
            days = by_format(texts.values(), date_format)
            read = {label: days[text] for label, text in texts.items() if text in days}
            by_unit[unit_of(date_format)] |= read
    unit = max(by_unit, key=lambda unit: len(by_unit[unit]), default="day")
    return by_unit[unit], str(unit)


def _format(shape: str, numbers: Collection[tuple[int, ...]]) -> str | None:
    """The format for all the labels of one shape. Some shapes need a look at their numbers."""
    if shape == "Yn" and len(numbers) > 1 and all((year + 1) % 100 == n for year, n in numbers):
        return None  # 2023/24 and 2024/25 are business years
    if shape == "Yn" and len({n for _, n in numbers if n > MOST_MONTHS}) > 1:
        return FORMATS["YW"]  # 2025-14 and 2025-15 can only be weeks
    if shape == "Mn":
        months, years = (set(column) for column in zip(*numbers, strict=True))
        if not len(months) >= len(years) == max(years) - min(years) + 1:
            return None  # "Mar 25" is then a day, without its year
    return FORMATS.get(shape)
