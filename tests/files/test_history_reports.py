"""Exports pasted one under another, and reports that are grouped under headings."""

import pytest

from flexlib import InputError

# A second header

FIRST = "week,shop,colour,units,price", "1,North,red,4,70", "2,North,blue,9,70"
NORTH = 'where = { shop = "North" }'
KEYS = ["", NORTH, 'date = "week"', f'date = "week", {NORTH}']


@pytest.mark.parametrize("keys", KEYS)
@pytest.mark.parametrize(
    "second",
    [
        ("week,shop,colour,price,units", "3,North,red,70,6"),
        (" WEEK ,Shop,Colour, Price,Units ", "3,North,red,70,6"),
        ("week,shop,units,price", "3,North,6,70"),
        ("week,shop,colour,price", "3,North,red,70"),
        ("week,shop,units", "3,North,6"),
        ("week,shop,colour,2024,units,price", "3,North,red,38,6,70"),
        ("week;shop;colour;units;price", "3;North;red;6;70,50"),
    ],
    ids=lambda second: second[0],
)
def test_a_second_header_that_moves_the_demand_is_refused(observed, saved, second, keys):
    with pytest.raises(InputError, match=r"row 4: is a second header.* in that order"):
        observed(saved(*FIRST, *second), keys)


@pytest.mark.parametrize(
    ("second", "keys"),
    [
        (("week,colour,shop,units,price", "3,red,North,6,70"), NORTH),
        (("price,shop,colour,units,week", "70,North,red,6,3"), f'date = "week", {NORTH}'),
        (("week,shop,price,units,colour", "3,North,70,6,red"), f'fill_by = "colour", {NORTH}'),
    ],
)
def test_so_is_one_that_moves_another_column_that_is_read(observed, saved, second, keys):
    with pytest.raises(InputError, match="row 4: is a second header"):
        observed(saved(*FIRST, *second), keys)


def test_counted_rows_are_refused_under_a_second_header_too(observed, saved):
    content = saved("day,item,till", "1,bun,a", "day,till,item", "2,a,bun")
    with pytest.raises(InputError, match="row 3: is a second header"):
        observed(content, 'count = true, date = "day", where = { item = "bun" }', column=None)


@pytest.mark.parametrize("keys", KEYS)
@pytest.mark.parametrize(
    "second",
    [
        ("week,shop,colour,units,price", "3,North,red,6,70"),
        ("Week, SHOP ,Colour,UNITS ,Price", "3,North,red,6,70"),
        ("week,shop,price,units,colour", "3,North,70,6,red"),
        ("week,shop,colour,units", "3,North,red,6"),
    ],
    ids=lambda second: second[0],
)
def test_a_second_header_that_moves_nothing_read_is_passed_over(noted, saved, second, keys):
    assert noted(saved(*FIRST, *second), keys) == ((4, 9, 6), [])


def test_two_files_with_byte_order_marks_may_be_joined(noted):
    content = '\ufeff"week","units"\n1,4\n\ufeff"week","units"\n2,9\n'
    assert noted(content, 'date = "week"') == ((4, 9), [])


def test_a_second_header_does_not_matter_if_no_wanted_row_is_under_it(noted, saved):
    south = "week,shop,colour,price,units", "1,South,red,70,5"
    assert noted(saved(*FIRST, *south), NORTH) == ((4, 9), [])
    assert noted(saved(*FIRST, *south, FIRST[0], "3,North,red,6,70"), NORTH) == ((4, 9, 6), [])


def test_the_wanted_values_may_be_on_several_rows_of_an_order(observed, saved):
    first = "order,state,item,units,price", "1,paid,bun,4,70"
    second = "order,state,item,price,units", "2,paid,loaf,70,1", "2,,bun,70,9"
    keys = 'fill_by = "order", where = { state = "paid", item = "bun" }'
    with pytest.raises(InputError, match="row 3: is a second header"):
        observed(saved(*first, *second), keys)


def test_a_column_under_a_new_name_gets_a_note_or_is_refused(noted, saved):
    content = saved(*FIRST, "week,shop,colour,sold,price", "3,North,red,6,70")
    values, [note] = noted(content, NORTH)
    assert values == (4, 9, 6) and "row 4 is a second header, with 'sold' where" in note
    with pytest.raises(InputError, match="row 4: is a second header, with 'sold' where"):
        noted(content)


@pytest.mark.parametrize("keys", [NORTH, f'date = "week", {NORTH}'])
def test_so_does_a_column_that_has_lost_its_name(noted, saved, keys):
    values, [note] = noted(saved(*FIRST, "week,,colour,units,price", "3,North,red,6,70"), keys)
    assert values == (4, 9, 6) and "row 4 is a second header, with nothing where" in note


def test_a_wanted_value_in_another_column_is_no_wanted_row(noted, saved):
    content = saved("week,shop,units,price", "1,1,4,70", "week,shop,price,units", "1,2,70,1")
    assert noted(content, "where = { shop = 1 }") == ((4,), [])


def test_an_export_without_a_column_of_where_gets_a_note(noted, saved):
    content = saved(*FIRST, "week,colour,units,price", "3,red,6,70")
    values, [note] = noted(content, NORTH)
    assert values == (4, 9) and "row 4 heads another table: left out, to row 5" in note
    assert noted(saved(*FIRST, "3,North,red,6,70"), NORTH) == ((4, 9, 6), [])  # as it advises


def test_a_first_export_with_a_row_of_units_is_not_lost(noted, saved):
    first = "week,units,price", "no.,cases,euros", "1,4,70", "2,9,70"
    assert noted(saved(*first, "week,units,price", "3,6,70"))[0] == (4, 9, 6)
    with pytest.raises(InputError, match="row 5: is a second header"):
        noted(saved(*first, "week,price,units", "3,70,6"))


def test_part_numbers_that_change_places_are_refused(observed, saved):
    content = saved("week,70011,70012", "1,4,1", "week,70012,70011", "2,1,9")
    with pytest.raises(InputError, match="row 3: is a second header"):
        observed(content, column="70011")


@pytest.mark.parametrize(
    "lines",
    [
        ("kind,shop,item,units,measure", "Item,North,bolt,4,units", "Item,North,nut,9,units"),
        ("shop,Vegan,Fresh,Local,units", "North,Vegan,Fresh,Local,4", "North,,,,9"),
        ("Shop,North,Item,Rye,Size,Big", "shop,item,size,units", "North,Rye,Big,4", "North,a,b,9"),
    ],
)
def test_an_observation_may_hold_words_of_the_header_or_title(noted, saved, lines):
    assert noted(saved(*lines), NORTH) == ((4, 9), [])


@pytest.mark.parametrize(
    ("first", "second"),
    [("Jan,Feb", "Jan,Feb"), ("2024-11,2024-12", "2025-01,2025-02"), ("1,2", "1,2")],
)
def test_a_row_is_refused_if_its_own_header_has_the_periods_elsewhere(noted, saved, first, second):
    upper = f"part,price,{first}", "A,70,4,9"
    moved = saved(*upper, f"part,{second},price", "B,6,1,70")
    assert noted(moved, 'row = "A"', column=None) == ((4, 9), [])
    with pytest.raises(InputError, match="row 3: is a second header"):
        noted(moved, 'row = "B"', column=None)
    unmoved = saved(*upper, f"Part,Price,{second}", "B,70,6,1")
    assert noted(unmoved, 'row = "B"', column=None) == ((6, 1), [])


@pytest.mark.parametrize("keys", [NORTH, f'date = "week", {NORTH}'])
@pytest.mark.parametrize(
    "second", ["Woche,Filiale,Farbe,Preis,Menge", "Woche;Filiale;Farbe;Preis;Menge", "Teil zwei"]
)
def test_words_alone_get_a_note_whatever_where_says(noted, saved, second, keys):
    _, [note] = noted(saved(*FIRST, second, "3,North,red,70,6"), keys)
    assert "row 4 (" in note and "holds only words; if it is a second header" in note
    assert noted(saved(*FIRST, "3,North,red,6,70"), keys) == ((4, 9, 6), [])  # as it advises


@pytest.mark.parametrize("second", [("Woche,Menge", "3,6"), ("Woche;Menge", "3;6")])
def test_so_do_words_that_blanks_would_skip(noted, saved, second):
    _, notes = noted(saved(*FIRST, *second), 'blanks = "skip"')
    assert "row 4 (" in notes[0] and "holds only words" in notes[0]


def test_a_month_without_a_quantity_and_a_footnote_are_not_words_in_the_midst(noted, saved):
    content = "month,shop,units", "Jan,North,4", "Jan,South,n/a", "Feb,North,9", "Source: the till"
    assert noted(saved(*content), NORTH) == ((4, 9), [])


# A summary under the sales

SALES = "day,shop,units", "2025-05-05,North,4", "2025-05-05,South,1", "2025-05-06,North,9"
SUMMARIES = [
    ("shop,units", "North,13", "South,1"),
    ("shop,units", "North,6.5", "South,1", "Total,7.5"),
    ("shop,units,money", "North,13,910", "South,1,70"),
    ("shop,month,units", "North,May 2025,13", "South,May 2025,1"),
    ("shop,day", "North,2025-05-06", "South,2025-05-05"),
]


@pytest.mark.parametrize("keys", [NORTH, f'date = "day", period = "day", {NORTH}'])
@pytest.mark.parametrize("summary", SUMMARIES, ids=" ".join)
def test_a_summary_is_left_out_with_a_note(noted, saved, summary, keys):
    values, [note] = noted(saved(*SALES, "", *summary), keys)
    assert values == (4, 9)
    assert f"row 6 heads another table: left out, to row {5 + len(summary)};" in note


@pytest.mark.parametrize("header", [(), SALES[:1]])
@pytest.mark.parametrize("summary", SUMMARIES, ids=" ".join)
def test_the_sales_may_go_on_below_a_summary(noted, saved, summary, header):
    assert noted(saved(*SALES, *summary, *header, "2025-05-07,North,6"), NORTH)[0] == (4, 9, 6)


@pytest.mark.parametrize("blanks", ["", ', blanks = "skip"', ', blanks = "zero"'])
def test_a_summary_is_no_period_without_sales(noted, saved, blanks):
    content = saved("shop,week,units", "North,1,4", "North,2,9", "shop,units", "North,13")
    assert noted(content, NORTH + blanks)[0] == (4, 9)


def test_one_summary_may_follow_another(noted, saved):
    by_day = ",day,units", ",2025-05-05,5", ",2025-05-06,9"
    content = saved(*SALES, *by_day, "shop,money", "North,910", "South,70")
    assert noted(content, NORTH)[0] == (4, 9)


def test_a_summary_may_stand_under_the_columns_that_it_sums(noted, saved):
    content = saved(*SALES, ",shop,units", ",North,13", ",South,1")
    assert noted(content, f'date = "day", {NORTH}')[0] == (4, 9)


def test_a_table_that_is_read_but_may_be_a_summary_gets_a_note(noted, saved):
    sales = "day,units,shop", "2025-05-05,4,North", "2025-05-05,1,South", "2025-05-06,9,North"
    totals = "day,units", "2025-05-05,5", "2025-05-06,9"
    values, notes = noted(saved(*sales, *totals), 'date = "day"')
    assert values == (10, 18) and "row 5 heads another table: read as sales" in notes[0]
    assert noted(saved(*sales), 'date = "day"') == ((5, 9), [])


@pytest.mark.parametrize(
    "export",
    [
        ("shop,day,units", "North,2025-05-05,6"),
        ("shop,day", "North,2025-05-07"),
        ("shop,units", "North,6", "North,1", "North,2", "North,8"),
    ],
    ids=["every column", "other dates", "more rows"],
)
def test_what_cannot_be_a_summary_is_refused(observed, saved, export):
    with pytest.raises(InputError, match="row 5: is a second header"):
        observed(saved(*SALES, *export), NORTH)


UNDATED = "shop,units", "North,4", "South,1", "North,9"


@pytest.mark.parametrize("total", [(), ("14,Total",)])
def test_a_summary_with_every_column_shows_by_its_sum(noted, observed, saved, total):
    values, [note] = noted(saved(*UNDATED, "units,shop", "13,North", "1,South", *total), NORTH)
    assert values == (4, 9) and "row 5 heads another table: left out" in note
    with pytest.raises(InputError, match="row 5: is a second header"):
        observed(saved(*UNDATED, "units,shop", "12,North", "1,South"), NORTH)


def test_a_summary_under_the_very_same_header_gets_a_note(noted, saved):
    summary = "shop,units", "North,13", "South,1"
    assert "row 5 heads another table: read as sales" in noted(saved(*UNDATED, *summary))[1][0]
    assert "under row 1 adds up to the same as the other" in noted(saved(*summary, *UNDATED))[1][0]
    assert noted(saved(*UNDATED, "shop,units", "North,6", "South,2")) == ((4, 1, 9, 6, 2), [])


def test_a_narrower_table_in_the_title_is_left_out_with_a_note(noted, saved):
    values, [note] = noted(saved("shop,units", "all,cases", "North,13", *SALES), NORTH)
    assert values == (4, 9) and "row 1 heads a narrower table: left out" in note


NARROWER = "day,units,shop,", ",cases,,", "2025-05-01,4,North,", "2025-05-02,9,North,"
WIDER = "day,units,shop,money"


@pytest.mark.parametrize("keys", ["", NORTH, 'date = "day"'])
def test_a_narrower_export_may_come_first(noted, saved, keys):
    values, notes = noted(saved(*NARROWER, WIDER, "2025-05-03,13,North,70"), keys)
    assert values == (4, 9, 13) and "row 1 heads a narrower table: read; delete it" in notes[0]


def test_so_may_one_that_has_all_the_wanted_rows(noted, saved):
    content = saved(*NARROWER, "money,day,units,shop", "70,2025-05-03,6,South")
    assert noted(content, NORTH)[0] == (4, 9)


def test_a_summary_in_the_title_may_have_its_columns_in_the_same_places(noted, saved):
    title = "shop,units,", "all,cases,", "North,13,"
    for last, rows in ("day", ("2025-05-01", "2025-05-02")), ("colour", ("red", "blue")):
        sales = f"shop,units,{last}", f"North,4,{rows[0]}", f"North,9,{rows[1]}"
        assert noted(saved(*title, *sales), NORTH)[0] == (4, 9)


def test_another_stores_orders_may_stand_under_a_moved_header(noted, saved):
    first = "order,shop,units,price", "1,North,4,70", "1,,9,70"
    second = "order,shop,price,units", "2,South,70,1", "2,,70,5"
    values, [note] = noted(saved(*first, *second), f'fill_by = "order", {NORTH}')
    assert values == (4, 9) and "row 4 heads another table: left out" in note


@pytest.mark.parametrize(
    ("content", "column"),
    [
        ("week,units\n1,4,\n2,9,\nweek,units\n3,6,\nweek,units", "units"),
        ("week,units\nweek,units\nno.,cases\n1,4\n2,9\n3,6", "units"),
        ("Total\n4\n9\nTotal\n6", "Total"),
        ("70011,70012\n4,1\n9,1\n70011,70012\n6,1", "70011"),
    ],
)
def test_a_header_may_be_repeated_on_each_page(noted, content, column):
    assert noted(content, column=column)[0] == (4, 9, 6)


# Headings and subtotals

BY_DAY = 'date = "day", period = "day"'
GROUPED = (
    "kind,day,units",
    "Hardware,,",
    "Bolts,,-",
    "Sale,2025-05-05,4",
    "Total Bolts,,4",
    "Nuts 8 mm,,",
    "Sale,2025-05-06,4",
    "Total for Nuts 8 mm,,4",
    "Total Hardware,,8",
    "Paint,,",
    "Sale,2025-05-07,16",
    "Return,2025-05-06,-1",
    "Paint Total,,15",
    "Glue,,",
    "Return,2025-05-07,-2",
    "Total Glue,,-2",
)


@pytest.mark.parametrize("more", ["", 'blanks = "skip"', 'blanks = "zero"', "totals = true"])
@pytest.mark.parametrize("foot", [(), ("TOTAL,,21",), (",,21",)])
def test_headings_and_subtotals_are_no_observations(noted, saved, more, foot):
    values, notes = noted(saved(*GROUPED, *foot), f"{BY_DAY}, {more}".rstrip(", "))
    assert values == (4, 3, 14)
    assert "row 2 ('Hardware') has neither a date nor a quantity: left out" in " ".join(notes)
    assert "row 5 (Total Bolts) is a summary: left out" in " ".join(notes)


@pytest.mark.parametrize("heading", ["Bolts", "Bolts 8 mm", "May 2025"])
@pytest.mark.parametrize("keys", [BY_DAY, 'date = "day", date_format = "%Y-%m-%d"'])
def test_a_heading_may_stand_in_the_column_of_dates(noted, saved, heading, keys):
    group = heading + ",", "2025-05-05,4", "2025-05-06,9", f"Total {heading},13"
    assert noted(saved("day,units", *group, *group), keys)[0] == (8, 18)


def test_a_heading_is_no_period_without_sales(noted, saved):
    content = saved("kind,week,units", "Spring,,", "a,1,4", "a,2,", "Summer,,", "a,3,6")
    for keys in 'blanks = "zero"', 'blanks = "zero", date = "week"':
        assert noted(content, keys)[0] == (4, 0, 6)


def test_a_blank_with_a_label_of_its_own_is_still_a_period(noted):
    content = "day,units\n2025-05-05,4\n6 May 2025,\n2025-05-07,6\n"
    assert noted(content, BY_DAY + ', blanks = "zero"') == ((4, 0, 6), [])
    content = "year,season,units\n2024,spring,4\n,autumn,\n2025,spring,6\n,autumn,1\n"
    assert noted(content, 'blanks = "zero"')[0] == (4, 0, 6, 1)


def test_a_subtotal_without_a_name_may_follow_one_that_has_one(noted):
    content = (
        "kind,day,units\na,2025-05-05,4\na,2025-05-06,1\nTotal a,,5\n"
        "b,2025-05-05,2\nb,2025-05-06,7\n,,9\n"
    )
    assert noted(content, BY_DAY)[0] == (6, 8)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Bolts,,7", "row 4: has no day; delete the row if it is a heading or a subtotal"),
        ("1002,,7,Total Care", "row 4: has no day; .*fill_by"),
        ("Sale;2025-05-07;7", "row 4: the cell is empty"),
    ],
)
def test_a_quantity_without_a_date_is_still_refused(observed, row, cause):
    content = f"kind,day,units,item\nSale,2025-05-05,4\nSale,2025-05-06,9\n{row}\n"
    with pytest.raises(InputError, match=cause):
        observed(content, BY_DAY)


def test_where_cannot_choose_a_group_by_its_heading(observed):
    with pytest.raises(InputError, match=r"row 10; .* copy its name into each row under it"):
        observed("\n".join(GROUPED), BY_DAY + ', where = { kind = "Paint" }')


# A ledger's sign

ISSUES = [f"2025-05-0{day},issue,{{}}" for day in range(1, 6)]


@pytest.mark.parametrize(
    ("receipts", "keys"),
    [([], ""), ([], BY_DAY), (["2025-05-03,receipt,50"], BY_DAY + ', where = { kind = "issue" }')],
)
@pytest.mark.parametrize("negative", ["-4", "(4)", "4-"])
def test_a_ledger_with_no_positive_quantity_is_refused(noted, saved, negative, receipts, keys):
    ledger = saved("day,kind,units", *(row.format(negative) for row in ISSUES), *receipts)
    with pytest.raises(InputError, match=r"row 2: .* no quantity is positive; .* minus sign"):
        noted(ledger, keys)
    as_advised = saved("day,kind,units", *(row.format(4) for row in ISSUES))
    assert noted(as_advised, keys) == ((4,) * 5, [])


def test_so_is_one_with_a_column_for_each_period(observed, saved):
    with pytest.raises(InputError, match="no quantity is positive"):
        observed(saved("part,1,2", "A,-4,-9", "B,-1,0"), 'row = "A", gaps = "zero"', column=None)


def test_one_with_receipts_is_read_with_a_note_on_the_sign(noted, saved):
    ledger = saved("day,kind,units", *(row.format(-4) for row in ISSUES), "2025-05-03,receipt,50")
    values, [note] = noted(ledger, BY_DAY)
    assert values == (0, 0, 46, 0, 0) and "if issues have a minus sign" in note


def test_a_product_may_have_only_returns(noted, saved):
    rows = "2025-05-05,A,4", "2025-05-05,B,-1", "2025-05-06,A,9", "2025-05-06,B,-2"
    values, [note] = noted(saved("day,part,units", *rows), BY_DAY + ', where = { part = "B" }')
    assert values == (0, 0) and "returns exceed sales" in note and "minus sign" in note
    wide = saved("part,Jan,Feb", "A,4,9", "B,-1,-2")
    assert noted(wide, 'row = "B", gaps = "zero"', column=None)[0] == (0, 0)


def test_a_history_may_be_all_zeros(noted, saved):
    assert noted(saved("day,units", "2025-05-05,0", "2025-05-06,-0"), BY_DAY) == ((0, 0), [])
