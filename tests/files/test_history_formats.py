"""Under `date_format`: time zones, lost zeros, date cells, and formats that pandas cannot read."""

from datetime import date, datetime, time

import openpyxl
import pytest

from flexlib import InputError
from flexlib._cli import main


def export(*labels):
    """Rows of 1, 2, 4, ... units, so that each sum shows which rows are in it."""
    return "when;units\n" + "".join(f"{label};{2**k}\n" for k, label in enumerate(labels))


def told(form, columns='"when"'):
    return f'date = {columns}, date_format = "{form}", period = "day", gaps = "zero"'


@pytest.mark.parametrize(
    ("code", "zones"),
    [
        ("%z", ["+01", "+02", "-11"]),
        ("%z", ["+0100", "Z", "-03:30"]),
        ("%z", ["+1", " +02:00", "+05:45:10"]),
        ("%:z", ["+01:00", "+02:00", "-12:00"]),
        (" %Z", [" CET", " CEST", " EDT"]),
        (" %Z", ["MESZ", "America/Port-au-Prince", "Etc/GMT-14"]),
        (" %Z", ["+03", "GMT+2", "Central European Summer Time"]),
        (" %z %Z", ["+0100 CET", "+0200 CEST", "-0300 -03"]),
        (" GMT%z (%Z)", [" GMT+0100 (CET)", " GMT+0200 (CEST)", " GMT-0500 (Eastern Time)"]),
    ],
)
@pytest.mark.parametrize(
    "form", ["%Y-%m-%d %H:%M:%S{}", "%d.%m.%y %I:%M %p{}", "%a %b %d %X{} %Y", "%Y%m%d%H%M{}"]
)
def test_any_zone_leaves_the_day_that_is_written(noted, form, code, zones):
    moments = datetime(2024, 10, 26), datetime(2024, 10, 26, 23, 59), datetime(2024, 10, 28, 0, 30)
    labels = [at.strftime(form).format(zone) for at, zone in zip(moments, zones, strict=True)]
    assert noted(export(*labels), told(form.format(code))) == ((3, 0, 4), [])


@pytest.mark.parametrize(
    "bad",
    [
        *("2025-03-04 10:00", "2025-03-04 10:00+25", "2025-03-04 25:00+01", "now", "NaT"),
        *("0000-03-04 10:00+01", "0001-01-01 00:00+01", "9999-12-31 23:59-01"),
    ],
)
def test_a_label_with_a_bad_zone_or_year_is_refused_with_its_row(observed, bad):
    with pytest.raises(InputError, match=r"row 3: .* does not fit"):
        observed(export("2025-03-03 10:00+01", bad), told("%Y-%m-%d %H:%M%z"))


@pytest.mark.parametrize(
    "form", ["%Y-%m-%d %", "%Y-%m-%d %d", "%c %Y", "%G-%m-%d", "%Y-%V-%u", "%Y %d %m %q%z", "%Y %é"]
)
def test_a_format_that_pandas_cannot_read_is_refused(observed, form):
    with pytest.raises(InputError, match="date_format"):
        observed(export("2025-03-03"), told(form))


@pytest.mark.parametrize(
    ("form", "good", "bad"),
    [
        ("%d%m%y %H:%M", "280225 09:00", "10325 09:00"),
        ("%d%m%y %H%M%S", "280225 100325", "10325 100325"),
        ("%H:%M %d%m%Y", "09:00 28022025", "09:00 2032025"),
        ("%X %m%d%y", "09:00:00 123124", "09:00:00 11525"),
        ("%y%m%d %H:%M", "100104 09:00", "91228 09:00"),
        ("%y%m%d %H:%M", "100104 09:00", "90104 09:00"),
        ("%Y%m%d %H:%M", "20250110 09:00", "2025111 09:00"),
        ("%d%m%y%H%M%z", "2802250900+01", "103250900+01"),
        ("%a %d%m%y", "Fri 280225", "Sat 10325"),
        ("%d%m %Y", "2802 2025", "103 2025"),
    ],
)
def test_figures_that_have_lost_a_zero_are_refused_beside_other_text(observed, form, good, bad):
    with pytest.raises(InputError, match=r"row 3: .* if it has lost a zero, put that back"):
        observed(export(good, bad), told(form))


def test_a_number_cell_beside_a_time_cell_is_read_once_its_zero_is_back(noted):
    def book(first):
        return {"A": [["d", "t", "units"], [first, time(9), 4], [100325, time(9), 6]]}

    keys = told("%d%m%y %H:%M:%S", '["d", "t"]')
    with pytest.raises(InputError, match="row 2: '10325 09:00:00' does not fit"):
        noted(book(10325), keys)
    assert noted(book("010325"), keys) == ((4, *[0] * 8, 6), [])


@pytest.mark.parametrize(
    ("form", "labels"),
    [
        ("%m%d%y %H:%M", ["93025 09:00", "093025 9:00", "100225 09:00"]),
        ("%d%m%y %H%M", ["81025 930", "81025 130", "101025 2359"]),
        ("%Y%m%d %H:%M", ["2025331 09:00", "20250331 09:00", "202542 09:00"]),
        ("%Y%m%d%H%M%S.%f", ["20250331090000.5", "20250331090000.25", "20250402090000.125"]),
    ],
)
def test_a_lost_zero_that_leaves_one_day_possible_is_harmless(noted, form, labels):
    assert noted(export(*labels), told(form)) == ((3, 0, 4), [])


def test_a_lost_last_zero_is_seen_beside_another_column(observed):
    book = {"A": [["month", "day", "units"], [2025.09, 30, 4], [2025.10, 1, 6]]}
    with pytest.raises(InputError, match=r"2025\.1 may be 2025\.10"):
        observed(book, told("%Y.%m %d", '["month", "day"]'))


DAYS = date(2025, 6, 2), date(2025, 6, 2), date(2025, 6, 4)


@pytest.mark.parametrize("form", ["%Y-%d-%m", "%Y-%d-%m %X", "%m/%d/%y", "%b %Y", "%G%V", "unix"])
@pytest.mark.parametrize("hour", [0, 9])
def test_a_date_cell_is_its_date_whatever_the_format(noted, form, hour):
    rows = [[datetime.combine(day, time(hour)), 2**k] for k, day in enumerate(DAYS)]
    assert noted({"A": [["when", "units"], *rows]}, told(form)) == ((3, 0, 4), [])


@pytest.mark.parametrize("form", ["%Y-%d-%m", "%d.%m.%Y"])
@pytest.mark.parametrize(
    ("beside", "codes"),
    [(time(9, 30), "%X"), ("9:30 PM", "%I:%M %p"), (930, "%H%M"), ("09:30 +01", "%H:%M %z")],
)
def test_a_date_cell_is_its_date_beside_a_time(noted, form, beside, codes):
    book = {"A": [["d", "t", "units"], *([day, beside, 2**k] for k, day in enumerate(DAYS))]}
    assert noted(book, told(f"{form} {codes}", '["d", "t"]')) == ((3, 0, 4), [])
    assert noted(book, told(f"{codes} {form}", '["t", "d"]')) == ((3, 0, 4), [])


def test_typed_text_follows_the_format_though_a_date_cell_looks_the_same(noted):
    rows = [[date(2025, 6, 7), 4], ["2025-06-07", 6]]
    values, _ = noted({"A": [["when", "units"], *rows]}, told("%Y-%d-%m"))
    assert values == (4, *[0] * 28, 6)  # 7 June and 6 July


def test_date_cells_may_head_columns_or_be_stored_as_iso_text(noted):
    book = openpyxl.Workbook(iso_dates=True)
    book.active.append(["part", *DAYS[1:]])
    book.active.append(["A", 4, 6])
    keys = 'row = "A", date_format = "%Y-%d-%m", period = "day", gaps = "zero"'
    assert noted(book, keys, column=None) == ((4, 0, 6), [])


def test_a_date_cell_does_not_overrule_a_column_of_years(observed):
    book = {"A": [["d", "year", "units"], [date(2025, 6, 2), 2023, 4]]}
    with pytest.raises(InputError, match=r"row 2: .* does not fit"):
        observed(book, told("%d-%b %Y", '["d", "year"]'))


@pytest.mark.parametrize(
    ("keys", "by"),
    [("", "when"), (', date_format = "%m/%d/%Y"', "day"), (", dayfirst = true", "month")],
)
def test_the_summary_names_a_period_only_if_it_is_certain(observed, tmp_path, capsys, keys, by):
    observed(export(*(f"03/0{day}/2025" for day in range(3, 8))), 'date = "when"' + keys)
    main(["solve", str(tmp_path / "s.toml")])
    [row] = [line for line in capsys.readouterr().out.splitlines() if line.startswith("sales.dat")]
    assert row.split()[2:4] == ["5", by]


@pytest.mark.parametrize(
    ("form", "labels"),
    [
        ("%-m/%-d/%Y", ["3/9/2025", "3/11/2025"]),
        ("%#m/%#d/%Y %-I:%M%P", ["3/9/2025 9:05pm", "3/11/2025 11:00am"]),
        ("%e %h %Y %k:%M", ["9 Mar 2025 9:05", "11 Mar 2025 21:00"]),
        ("%_d.%0m.%Ey %T", ["9.03.25 09:05:00", "11.03.25 21:00:00"]),
        ("%-m%d%y", ["30925", "31125"]),
    ],
)
def test_flags_and_other_spellings_of_a_code_are_read_on_every_python(noted, form, labels):
    assert noted(export(*labels), told(form)) == ((1, 0, 2), [])


def test_dayfirst_may_agree_with_a_format_that_has_flags(observed):
    assert observed(export("9/3/25"), told("%-d/%-m/%y") + ", dayfirst = true") == (1,)
    with pytest.raises(InputError, match="remove dayfirst"):
        observed(export("9/3/25"), told("%-d/%-m/%y") + ", dayfirst = false")


@pytest.mark.parametrize(
    ("form", "labels"),
    [
        ("%d/%m/%Y%H%M", ["22/09/2025806", "24/09/20251806"]),
        ("%d%m%Y%H:%M", ["240320257:50", "2603202517:50"]),
    ],
)
def test_an_unpadded_hour_that_runs_into_the_date_leaves_the_day_plain(noted, form, labels):
    assert noted(export(*labels), told(form)) == ((1, 0, 2), [])


@pytest.mark.parametrize(
    ("form", "label"), [("%Y%-m%-d", "2025111"), ("%Y%m%d%H:%M", "202503121:30")]
)
def test_unpadded_figures_that_could_be_two_days_are_refused(observed, form, label):
    with pytest.raises(InputError, match="if it has lost a zero, put that back"):
        observed(export(label), told(form))
