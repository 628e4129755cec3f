"""Weeks and months that are read as days keep their numbers, with a note whose remedy works."""

import calendar
import re

import pytest

from flexlib import InputError

SALES = 23, 18, 25, 19, 26, 25, 27, 25, 24, 22, 14, 27
WEEKS_OF_THE_YEAR = [(2024, 1 + k // 4, 1 + k) for k in range(12)]
WEEKS_OF_THE_MONTH = [(2024, 1 + k // 4, 1 + k % 4) for k in range(12)]
FISCAL_WEEKS = [(2024, 10 + k // 4, 1 + k) for k in range(12)]
BY_DATE = 'date = ["Year", "Month", "Week"]'


def export(header, labels):
    rows = [",".join(map(str, [*label, units])) for label, units in zip(labels, SALES, strict=True)]
    return "\n".join([f"{header},units", *rows])


def remedy(message):
    return re.search(r"(?:write|add) (date = .*?)(, and no period)?$", message)[1]


@pytest.mark.parametrize("weeks", [WEEKS_OF_THE_YEAR, WEEKS_OF_THE_MONTH, FISCAL_WEEKS])
@pytest.mark.parametrize(
    "keys", ["", BY_DATE, f'{BY_DATE}, gaps = "zero"', f'{BY_DATE}, period = "week", gaps = "skip"']
)
def test_weeks_beside_a_year_and_a_month(noted, weeks, keys):
    content = export("Year,Month,Week", weeks)
    values, notes = noted(content, keys)
    assert sum(values) == sum(SALES) and not any('"zero"' in note for note in notes)
    [note] = [note for note in notes if "the weeks under 'Week' are taken for days" in note]
    assert noted(content, remedy(note)) == (SALES, [])


def test_they_keep_the_numbers_that_they_had(noted):
    keys = f'{BY_DATE}, period = "day", gaps = "zero"'
    values, _ = noted(export("Year,Month,Week", WEEKS_OF_THE_YEAR), keys)
    assert len(values) == 31 + 29 + 12  # from 1 January to 12 March
    assert tuple(filter(None, values)) == SALES


def test_the_refusal_of_their_gaps_does_not_advise_zeros(observed):
    content = export("Year,Month,Week", WEEKS_OF_THE_YEAR)
    with pytest.raises(InputError, match="taken for days") as refusal:
        observed(content, f'{BY_DATE}, period = "day"')
    assert '"zero"' not in str(refusal.value)
    assert observed(content, remedy(str(refusal.value))) == SALES


@pytest.mark.parametrize("name", ["KW", "CW", "W", "Wk no."])
def test_weeks_under_other_names_and_in_another_order(noted, name):
    labels = [(week, calendar.month_abbr[month], year) for year, month, week in WEEKS_OF_THE_YEAR]
    content = export(f"{name},Monat,Jahr", labels)
    _, notes = noted(content, f'date = ["{name}", "Monat", "Jahr"], gaps = "zero"')
    assert noted(content, remedy(notes[0])) == (SALES, [])


@pytest.mark.parametrize(
    ("header", "keys"),
    [
        ("Year,Month,Day", 'date = ["Year", "Month", "Day"], gaps = "zero"'),
        ("Year,Month,Weekday", 'date = ["Year", "Month", "Weekday"], gaps = "zero"'),
        ("Year,Month,Week", f'{BY_DATE}, period = "month"'),
    ],
)
def test_real_days_and_whole_months_get_no_such_note(noted, header, keys):
    _, notes = noted(export(header, WEEKS_OF_THE_YEAR), keys)
    assert not any("taken for days" in note for note in notes)


@pytest.mark.parametrize("period", ["day", "week"])
@pytest.mark.parametrize("day", ["first", "last"])
def test_totals_of_months_under_a_shorter_period(noted, observed, period, day):
    days = {m: 1 if day == "first" else calendar.monthrange(2023, m)[1] for m in range(1, 13)}
    content = export("date", [(f"2023-{m:02}-{d:02}",) for m, d in days.items()])
    keys = f'date = "date", period = "{period}"'
    cause = f'a month\'s total may count as one {period}; if so, write period = "month"'
    for gaps in "skip", "zero":
        values, notes = noted(content, f'{keys}, gaps = "{gaps}"')
        assert tuple(filter(None, values)) == SALES and (len(values) > 12) == (gaps == "zero")
        assert any(cause in note for note in notes)
        assert noted(content, f'date = "date", period = "month", gaps = "{gaps}"') == (SALES, [])
    with pytest.raises(InputError, match=f"{cause}.*if not, add gaps"):
        observed(content, keys)
