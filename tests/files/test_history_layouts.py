"""Headers, wide tables, and words and signs in cells."""

from datetime import date

import pytest

from flexlib import InputError


@pytest.mark.parametrize(
    "content",
    [
        'week,units\n1,$4\n2,"$ 9.00"\n3,$6\n',
        "week;units\n1;4,00 €\n2;9 €\n3;€6\n",
        "week;units\n1;CHF 4.00\n2;CHF 9\n3;6\n",
        "week,units\n1,R$ 4\n2,R$ 9\n3,R$ 6\n",
        "week,pack,units\n1,single,4\n2,24 count,9\n3,single,6\n",
        "pack,units\nsingle,4\n24-count,9\nsingle,6\n",
        "seller,week,units\nAnna,1,4\nBo,2,9\nMax,3,6\n",
        "week,rating,units\n1,good,4\n2,Average,9\n3,poor,6\n",
        "product,units\nPhone,4\nPhone Max,9\nTablet,6\n",
        'week,units,address\n1,4,"1 High St\n10115\nBerlin"\n2,9,"Quay\n7, Oslo, NO"\n3,6,\n',
        'week,units,"delivery\naddress"\n1,4,a\n2,9,b\n3,6,c\n',
    ],
)
def test_signs_words_and_line_breaks_are_ordinary(noted, content):
    assert noted(content) == ((4, 9, 6), [])


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("week,units\n1,4\n2,9\n3,6\nMax,9\n", "row 5 (Max) is a summary"),
        ("kind,week,units\na,1,4\nb,2,9\nc,3,6\nAverage,,6.3\n", "row 5 (Average) is a summary"),
        ("year,month,units\n2024,Nov,4\n2024,Dec,9\n2024,Mean,6.5\n2025,Jan,6\n", "row 4 (Mean)"),
        ("product,units\na,4\nb,9\nc,6\nCount,3\n", "row 5 (Count) is a summary"),
        ("month,units,units2\n,2024,2025\nJan,4,1\nFeb,9,1\nMar,6,1\n", "row 2 is taken as part"),
        (",units,\nproduct,2024,2025\na,4,1\nb,9,1\nc,6,1\n", "row 2 is taken as part"),
        ("week,units\n,FY2024\n1,4\n2,9\n3,6\n", "row 2 is taken as part"),
        ("units\n2024\n4\n9\n6\n", "row 2 is taken as part"),
        ("week,units,money,\n,,net,gross\n1,4,1,2\n2,9,1,2\n3,6,1,2\n", "row 2 is taken as part"),
    ],
)
def test_summaries_and_second_header_rows_are_left_out_with_a_note(noted, content, note):
    values, [said] = noted(content)
    assert values == (4, 9, 6) and note in said


@pytest.mark.parametrize(
    "content",
    [
        "month,units\nJan,2024\nFeb,9\n",
        "units\n2024\n1890\n",
        "day,units\nMon,2024\nTue,9\n",
        ",units\nBolt,2024\nNut,1500\n",
        "note,units\n,2024\npromo,1900\n,1950\n",
    ],
)
def test_a_quantity_that_looks_like_a_year_is_kept(noted, content):
    values, _ = noted(content)
    assert values[0] == 2024


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        *((f"week,units\n1,4\n2,12{mark}\n", "row 3: .* footnote mark") for mark in "¹₂①*"),
        ("week,units\n1,$4\n2,€9\n", "row 3: '€9' is not in the currency of"),
        ("week,units\n1,€1.250\n", "could be 1.25 or 1250"),
        ('week,units,note\n1,4,"a\n2,9,b"\n3,6,c\n', "row 2: a quotation mark"),
    ],
)
def test_a_doubtful_cell_is_refused(observed, content, cause):
    with pytest.raises(InputError, match=cause):
        observed(content)


# One row for each product

WIDE = [
    "part,Jan,Feb,Mar\n70011,4,9,6\n70012,1,2,3\n",
    "Sales by month\n\nname;part;Jan 25;Feb 25;Mar 25\nNut;70012;1;2;3\nBolt;70011;4;9;6\n",
    "part,1,2,3\n70011,4,9,6\n70012,70011,2,3\n",
    "part,shelf,d_1,d_2,d_3\n70011,A1,4,9,6\n70012,B2,1,2,3\n",
    ",2024,,2025\npart,Nov,Dec,Jan\n70011,4,9,6\n70012,1,2,3\n",
    "part,Mon,Tue,Wed\n70011,4,9,6\n70012,1,2,3\n",
    {"A": [["part", *(date(2025, month, 1) for month in (1, 2, 3))], [70011, 4, 9, 6], [7, 1]]},
]


@pytest.mark.parametrize("content", WIDE)
def test_row_reads_across_and_column_is_refused_with_that_remedy(noted, content):
    assert noted(content, 'row = "70011"', column=None) == ((4, 9, 6), [])
    with pytest.raises(InputError, match='write row = "70011"'):
        noted(content, column="70011")


@pytest.mark.parametrize("title", ["", ",Bolt,Nut\n"])
def test_part_numbers_may_head_columns(observed, title):
    assert observed(title + "week,70011,70002\n1,4,1\n2,9,1\n", column="70011") == (4, 9)


def test_row_leaves_out_columns_that_are_not_periods(noted):
    content = "part,price,Jan,Feb,Mar,Q1,Apr,Total\nBolt,2.5,4,9,6,19,1,20\n"
    values, [note] = noted(content, 'row = "bolt"', column=None)
    assert values == (4, 9, 6, 1) and "'Q1', 'Total'" in note


def test_row_takes_where_blanks_and_period(noted):
    content = "part,store,2025-01-31,2025-02-01,2025-02-02\nBolt,A,1,2,3\nBolt,B,4,,6\n"
    with pytest.raises(InputError, match="rows 2, 3 are all labelled 'Bolt'; add where"):
        noted(content, 'row = "Bolt"', column=None)
    with pytest.raises(InputError, match=r"none is labelled 'Nut'.*'Bolt'"):
        noted(content, 'row = "Nut"', column=None)
    one = 'row = "Bolt", where = { store = "B" }'
    with pytest.raises(InputError, match="column '2025-02-01': the cell is empty"):
        noted(content, one, column=None)
    assert noted(content, one + ', blanks = "zero", period = "year"', column=None)[0] == (10,)


def test_row_notes_skipped_dates_and_refuses_two_columns_for_one_period(noted):
    values, [note] = noted("part,2025-01,2025-02,2025-04\nA,1,1,2\n", 'row = "A"', column=None)
    assert values == (1, 1, 2) and 'skip 1 month; to count them, add period = "month"' in note
    with pytest.raises(InputError, match="'Jan' heads two columns"):
        noted("part,Jan,Jan,Feb,Feb\nA,1,20,4,80\n", 'row = "A"', None)


@pytest.mark.parametrize("header", ["part,a,b", "part,2023,2024"])
def test_a_label_is_no_heading_though_its_figures_look_like_part_numbers(observed, header):
    with pytest.raises(InputError, match="'101' labels a row"):
        observed(f"{header}\n101,120,130\n102,140,150\n", column="101")


@pytest.mark.parametrize(
    ("header", "where"),
    [
        ("part,lead time,2024,2025,\n,(weeks),week 52,week 1,week 2", '"lead time" = 3'),
        ("part,lead time,2024,2025,\n,(weeks),week 52,week 1,week 2", '"(weeks)" = 3'),
        ("part,lead time,Sales,,\n,,Jan,Feb,Mar", '"lead time" = 3'),
        (",,2024-12,2025-01,2025-02\npart,lead time,units,units,units", '"lead time" = 3'),
    ],
)
def test_where_sees_each_row_of_a_wide_header(noted, header, where):
    content = f"{header}\nA,2,1,2,1\nA,3,4,9,6\n"
    assert noted(content, f'row = "A", where = {{ {where} }}', column=None) == ((4, 9, 6), [])


def test_numbered_headings_that_skip_get_a_note_whose_key_works(noted):
    content = "part,Jan,Feb,Apr\nA,4,9,6\n"
    values, [note] = noted(content, 'row = "A"', column=None)
    assert values == (4, 9, 6) and 'skip 1; to count them, add gaps = "zero"' in note
    assert noted(content, 'row = "A", gaps = "zero"', column=None) == ((4, 9, 0, 6), [])


@pytest.mark.parametrize("foot", ["Total,21", ",21", ",21\nAverage,7", "Total,21\nAverage,7"])
def test_totals_takes_out_the_total_and_no_other_row(noted, foot):
    values, _ = noted(f"week,units\n1,5\n2,7\n3,9\n{foot}", "totals = true")
    assert values == (5, 7, 9)
