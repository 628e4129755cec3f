"""No message advises a step that leads to a silent wrong number.

Known sales are written in many forms. A user who knows the file starts with few keys, and does
what each message says. Silence must then mean the right periods.
"""

import calendar
import json
import random
import re
import tomllib
import warnings
from datetime import datetime, timedelta

import pytest

from flexlib import InputError
from flexlib._files.history import HistoryReader

# The period that the labels name, their headings, and their format. A bar parts the columns.
FORMS = [
    *(
        ("day", "date", form)
        for form in [
            *("%Y-%m-%d", "%Y-%m-%d %H:%M:%S", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%y", "%y-%m-%d"),
            *("%y%m%d", "%d%m%y", "%m%d%Y", "%Y%m%d%H%M", "%d-%b-%y", "%y-%b-%d", "%Y-%j", "%Y%j"),
            *("%a %d.%m.%y", "sold %d.%m.%y", "%d.%m.%y %H.%M", "%G-W%V-%u"),
        ]
    ),
    ("day", "created", "unix"),
    ("day", "Year|Month|Day", "%Y|%m|%d"),
    ("day", "Day|Month|Year", "%d|%b|%Y"),
    *(
        ("week", "week", form)
        for form in ["%G-W%V", "%G%V", "%G-%V", "%V.%G", "%V/%G", "%g%V", "KW %V.%g", "%G.%V"]
    ),
    ("week", "period", "%G%V"),
    ("week", "Year|Week", "%G|%V"),
    ("week", "Week|Year", "Week %V|%G"),
    *(
        ("month", "month", form)
        for form in ["%Y-%m", "%Y%m", "%m/%Y", "%b-%y", "%y%m", "%m.%y", "%Y-P%m", "01.%m.%Y"]
    ),
    ("month", "period", "%y-%m-01"),
    ("month", "Year|Month", "%Y|%m"),
    ("month", "Year|Month", "%Y|%B"),
]
# Early in a year, weeks look like months. Around 2020, a year of two digits looks like a century.
STARTS = datetime(2025, 1, 6), datetime(2020, 11, 23)
PERIODS = 11
# How many lines each period has, and which periods have none.
FILLINGS = (1, set()), (1, {2, 3, 4, 8}), (2, set()), (2, {1, 2, 7})
KEY = re.compile(r'\b(date|date_format|period|gaps|dayfirst) = (\[.*?\]|"[^"]*"|true)')


@pytest.fixture
def read(tmp_path):
    """Like `noted`, but builds no model: misread labels can make 900,000 periods of no sales."""

    def read(content, keys):
        (tmp_path / "sales.csv").write_text(content, encoding="utf-8")
        spec = tomllib.loads(f"keys = {{ {keys} }}")["keys"]
        spec |= {"history": "sales.csv", "column": "units"}
        with warnings.catch_warnings(record=True, action="always") as caught:
            values = HistoryReader(tmp_path).read(spec, "demand")
        return tuple(values), [str(warning.message) for warning in caught]

    return read


def start_of(period, first, k):
    if period == "month":
        years, month = divmod(first.month - 1 + k, 12)
        return datetime(first.year + years, month + 1, 1)
    return first + timedelta(k * (7 if period == "week" else 1))


def export(period, headings, form, first, lines, empty):
    """A file with this many lines for each period that is not empty, and the sales of each."""
    draw = random.Random(0)
    rows, sales = [f"{headings}|units"], [0] * PERIODS
    for k in sorted(set(range(PERIODS)) - empty):
        for hour in range(9, 9 + lines):
            moment, sold = start_of(period, first, k) + timedelta(hours=hour), draw.randint(10, 99)
            label = calendar.timegm(moment.timetuple()) if form == "unix" else f"{moment:{form}}"
            rows.append(f"{label}|{sold}")
            sales[k] += sold
    return "\n".join(rows), tuple(sales)


def follow_advice(noted, content, keys, form):
    """What is read once the messages advise nothing new, and those messages."""
    known = {
        "date_format": json.dumps(form.replace("|", " ").replace("01", "%d")),
        "dayfirst": json.dumps(form.find("%d") < form.find("%m")),
    }
    while True:
        try:
            values, messages = noted(content, ", ".join(f"{k} = {v}" for k, v in keys.items()))
        except InputError as error:
            values, messages = None, [str(error)]
        advised = {}
        for key, value in KEY.findall(" ".join(m.split("; ", 1)[-1] for m in messages)):
            advised.setdefault(key, known.get(key, value))
        if advised.items() <= keys.items():
            return values, messages
        keys = keys | advised


@pytest.mark.parametrize(("period", "headings", "form"), FORMS)
@pytest.mark.parametrize("first", STARTS, ids=lambda first: str(first.year))
@pytest.mark.parametrize(("lines", "empty"), FILLINGS)
def test_following_the_advice_ends_with_the_right_periods(
    read, period, headings, form, first, lines, empty
):
    date = {"date": json.dumps(headings.split("|"))}
    content, sales = export(period, headings, form, first, lines, empty)
    for keys in {}, date, date | {"gaps": '"zero"'}, date | {"period": f'"{period}"'}:
        assert follow_advice(read, content, keys, form) == (sales, []), keys


@pytest.mark.parametrize("form", ["%d.%m.", "%b %d", "%m%d", "%j", "%V %a", "W%V %d.%m.%y"])
def test_labels_that_no_format_reads_end_with_the_right_periods_or_a_note(noted, form):
    for first in datetime(2025, 1, 27), datetime(2025, 12, 24):
        content, sales = export("day", "date", form, first, 2, {1, 2, 7})
        for keys in {}, {"date": '"date"', "gaps": '"zero"'}, {"date": '"date"', "period": '"day"'}:
            values, messages = follow_advice(noted, content, keys, form)
            assert values == sales or messages


def test_unix_times_are_not_sent_down_the_path_of_one_period_for_each_line(observed):
    content, _ = export("day", "created", "unix", STARTS[0], 2, set())
    with pytest.raises(InputError, match=r'date_format = .*"unix"') as refusal:
        observed(content, 'date = "created", period = "day"')
    assert "remove" not in str(refusal.value)


@pytest.mark.parametrize(
    ("heading", "labels", "keys", "note"),
    [
        ("week", "10.2025 16.2025 21.2025", 'gaps = "zero"', "'16.2025' is not a date"),
        ("day", "250331 250401", 'gaps = "zero"', "'250331' is not a date"),
        ("day", "Wed_02.01.19 Sat_05.01.19", 'gaps = "zero"', "could be 02 January 2019"),
        ("week", "50 52 1 3", 'gaps = "zero"', "'50' is not a date"),
        ("season", "spring autumn", 'gaps = "zero"', "'spring' is not a date"),
        ("week", "2025-01 2025-02 2025-03", 'period = "quarter"', "is read as a month"),
        ("period", "202501 202502 202503", 'period = "quarter"', "is read as a month"),
        ("day", "01/03/2025 01/05/2025", 'gaps = "skip"', "could be 01 March 2025 or 03 January"),
    ],
)
def test_a_file_that_is_not_placed_with_certainty_opens_with_a_note(
    noted, heading, labels, keys, note
):
    content = f"{heading},units\n" + "".join(f"{label},5\n" for label in labels.split())
    content = content.replace("_", " ")
    values, [said] = noted(content, f'date = "{heading}", {keys}')
    assert sum(values) == 5 * len(labels.split()) and note in said and "date_format" in said


@pytest.mark.parametrize(
    ("headings", "labels"),
    [
        ("week", ["51.2024", "52.2024", "1.2025", "2.2025"]),
        ("week", ["23 Dec", "30 Dec", "6 Jan", "13 Jan"]),
        ("week", ["w/e 06.04.25", "w/e 13.04.25", "w/e 20.04.25"]),
        ("day", ["250303", "250304", "250305"]),
        ("month", ["01/01/2025", "01/02/2025", "01/03/2025"]),
        ("period", ["202501", "202502", "202503"]),
        ("quarter", ["Q3", "Q4", "Q1", "Q2"]),
        ("year,month", ["2024,11", "2024,12", "2025,1"]),
    ],
)
def test_labels_that_plainly_follow_one_another_get_no_note(noted, headings, labels):
    content = f"{headings},units\n" + "".join(f"{label},5\n" for label in labels)
    for keys in "", f"date = {json.dumps(headings.split(','))}":
        assert noted(content, keys) == ((5,) * len(labels), [])


@pytest.mark.parametrize(
    "content",
    [
        "month,year,units\nNov,2024,5\nDec,,5\nJan,2025,5\nFeb,,5\n",
        "year,quarter,units\n2024,3,5\n2024,4,5\n2025,1,5\n2025,2,5\n",
        "week,day,units\n1,Sat,5\n1,Sun,5\n2,Mon,5\n2,Tue,5\n",
    ],
)
def test_columns_that_plainly_follow_one_another_get_no_note(noted, content):
    assert noted(content) == ((5, 5, 5, 5), [])


def test_labels_that_lack_their_year_get_a_note(noted):
    values, [note] = noted(
        "year,month,units\n2023,2,4\n2024,5,6\n", 'date = "month", gaps = "zero"'
    )
    assert values == (4, 0, 0, 6) and 'write date = ["year", "month"]' in note
    two_years = "month,units\n" + "".join(f"{k % 12 + 1},5\n" for k in range(18))
    values, [note, *_] = noted(two_years, 'date = "month"')
    assert values == (10,) * 6 + (5,) * 6 and "the periods start again" in note
