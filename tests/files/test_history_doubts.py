"""Where the reader cannot be sure, it reads as before. A note names the doubt and a remedy."""

import pytest

from flexlib import InputError

PAN = 'row = "Pan"'
BY_DAY = 'date = "day", period = "day"'
MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"
GERMAN = "Jan,Feb,Mär,Apr,Mai,Jun,Jul,Aug,Sep,Okt,Nov,Dez"
FIRST = 31, 12, 40, 22, 35, 18, 27, 44, 15, 38, 20, 29
SECOND = 25, 33, 17, 41, 23, 30, 19, 36, 28, 14, 39, 21
GAP = "," * 12  # from the heading of one year to the next


def pan(*figures):
    return ",".join(map(str, ["Pan", *figures]))


# Reports that earlier releases read rightly

OPENED = {
    "year to date": (
        (f",2024{GAP}2025 YTD", f"Item,{MONTHS},{MONTHS[:27]}", pan(*FIRST, *SECOND[:7])),
        FIRST + SECOND[:7],
    ),
    "last year and this": (
        (f",LY{GAP}TY", f"Item,{MONTHS},{MONTHS}", pan(*FIRST, *SECOND)),
        FIRST + SECOND,
    ),
    "a centred title": (
        (f"{GAP}Units sold", f",2024{GAP}2025", f"Item,{MONTHS},{MONTHS}", pan(*FIRST, *SECOND)),
        FIRST + SECOND,
    ),
    "a short word for the total": ((f"Ware,{GERMAN},Ges.", pan(*FIRST, sum(FIRST))), FIRST),
    "a short word before January": (("Part,Rev,Jan,Feb,Mar", pan(3, 4, 9, 6)), (4, 9, 6)),
    "a total between years": (
        ("Item,Jan 2024,Feb 2024,YTD 2024,Jan 2025,Feb 2025,YTD 2025", pan(4, 9, 13, 6, 1, 7)),
        (4, 9, 6, 1),
    ),
    "parts of a day": (
        (",5 May,,6 May,", "Item,Lunch,Dinner,Lunch,Dinner", pan(4, 9, 6, 1)),
        (4, 9, 6, 1),
    ),
    "units and orders": (
        ("Item,Jan Units,Jan Orders,Feb Units,Feb Orders", pan(80, 20, 130, 32)),
        (80, 130),
    ),
    "units, revenue and margin": (
        (
            "Item,Jan Qty,Jan Revenue,Jan Margin,Feb Qty,Feb Revenue,Feb Margin",
            "Pan,80,80,20,60,60,15",
        ),
        (80, 60),
    ),
    "five measures": (
        (
            "Item"
            + "".join(f",Sold {y},Lost {y},Cost {y},Plan {y},Back {y}" for y in (2024, 2025)),
            pan(4, 1, 70, 5, 0, 9, 2, 70, 8, 1),
        ),
        (4, 9),
    ),
    "an error in another row": (
        ("Item,Jan Qty,Jan Value,Feb Qty,Feb Value", "Lid,#VALUE!,5,1,5", pan(4, 80, 9, 180)),
        (4, 9),
    ),
}


@pytest.mark.parametrize(("lines", "demand"), OPENED.values(), ids=OPENED)
def test_a_guess_neither_refuses_a_report_nor_changes_it(noted, saved, lines, demand):
    assert noted(saved(*lines), PAN, column=None)[0] == demand


def test_most_rows_may_be_returns(noted, saved):
    rows = ["2025-05-05,9", *["2025-05-05,-1"] * 5, "2025-05-06,13", *["2025-05-06,-1"] * 4]
    assert noted(saved("day,units", *rows), BY_DAY)[0] == (4, 9)


def test_a_later_year_under_a_name_may_be_a_plan(noted, saved):
    content = saved(",2024,,2025 Plan,", "Item,Jan,Feb,Jan,Feb", pan(4, 9, 70, 70))
    values, [note] = noted(content, PAN, column=None)
    assert values == (4, 9) and "the columns under '2025 Plan' are left out" in note
    assert noted(content, PAN, column="Plan") == ((70, 70), [])
    assert noted(saved(",2024,", "Item,Jan,Feb", pan(4, 9)), PAN, column=None) == ((4, 9), [])


# Years in a column of any name


def by_month(years):
    rows = zip(MONTHS.split(",") * 2, FIRST + SECOND, strict=True)
    return ["Rok,Okres,units", *(f"{years[k // 12]},{m},{x}" for k, (m, x) in enumerate(rows))]


@pytest.mark.parametrize("years", [(2023, 2024), ("FY2023", "FY2024")])
def test_years_that_are_added_together_are_known_by_their_values(noted, saved, years):
    content = saved(*by_month(years))
    values, [note] = noted(content, 'date = "Okres"')
    assert values == tuple(map(sum, zip(FIRST, SECOND, strict=True)))
    assert note.endswith("""differ in 'Rok' are added up; write date = ["Rok", "Okres"]""")
    assert noted(content, 'date = ["Rok", "Okres"]') == (FIRST + SECOND, [])
    assert noted(content) == (FIRST + SECOND, [])  # and nothing advises to add them up


def test_prices_are_no_years(noted, saved):
    assert noted(saved(*by_month((1999, 2099))), 'date = "Okres"')[1] == []


# Periods that are left out


@pytest.mark.parametrize(
    "headings",
    [
        "Nov 2024,Dec 2024,Jan-25,Feb-25,Mar-25",
        "Jan,Feb,Mar Fcst,Apr Fcst,May Fcst",
        "P1,P2,P3 Fcst,P4 Fcst,P5 Fcst",
        "P11,P12,Jan,Feb,Mar",
        "2024-11,2024-12,Jan 2025,Feb 2025,Mar 2025",
    ],
)
def test_periods_before_the_commonest_style_get_a_note(noted, saved, headings):
    values, [note] = noted(saved(f"Item,{headings}", pan(4, 9, 6, 1, 5)), PAN, column=None)
    first, second, *_ = headings.split(",")
    assert values == (6, 1, 5) and f": '{first}', '{second}'; if any is demand, head every" in note
    as_advised = saved("Item,2024-11,2024-12,2025-01,2025-02,2025-03", pan(4, 9, 6, 1, 5))
    assert noted(as_advised, PAN, column=None) == ((4, 9, 6, 1, 5), [])


@pytest.mark.parametrize(
    "rest", ["Price,Apr,May,Jun", "SKU,Apr,May,Jun", "Price,3 May,4 May,5 May"]
)
def test_what_describes_the_product_gets_none(noted, saved, rest):
    content = saved(f"Item,Size 2,Total 2024,{rest}", pan(70, 70, 70, 4, 9, 6))
    assert noted(content, PAN, column=None) == ((4, 9, 6), [])


def test_a_row_for_the_next_year_gets_a_note(noted, saved):
    upper = "Item,Year,Jan,Feb", "Pan,2024,4,9"
    values, [note] = noted(saved(*upper, ",2025,6,1"), PAN, column=None)
    assert values == (4, 9) and "row 3 ('2025') has no label: left out" in note
    keys = PAN + ", where = { Year = 2025 }"
    assert noted(saved(*upper, "Pan,2025,6,1"), keys, column=None) == ((6, 1), [])
    assert noted(saved("units", "4", "9", "6", "1")) == ((4, 9, 6, 1), [])


# Receipts and issues


@pytest.mark.parametrize("issues", [(-4, -9), (-40,), (-4,)])
def test_a_ledger_that_is_netted_gets_a_note(noted, saved, issues):
    rows = [f"2025-05-0{day},{units}" for day in (5, 6) for units in (90, *issues)]
    values, [note] = noted(saved("day,units", *rows), BY_DAY)
    assert values == (90 + sum(issues),) * 2
    assert f"{2 * len(issues)} of {len(rows)} rows are negative" in note and "minus sign" in note
    as_advised = [f"2025-05-0{day},{-units}" for day in (5, 6) for units in issues]
    assert noted(saved("day,units", *as_advised), BY_DAY) == ((-sum(issues),) * 2, [])


def test_so_does_one_with_a_few_large_issues_but_not_a_few_returns(noted, saved):
    receipts = "day,units", *["2025-05-05,10"] * 9
    assert "1 of 10 rows are negative" in noted(saved(*receipts, "2025-05-05,-80"), BY_DAY)[1][0]
    assert noted(saved(*receipts, "2025-05-05,-8"), BY_DAY) == ((82,), [])


# Totals that no word gives away


def stores(sales):
    days = "2025-05-05", "2025-05-06", "2025-05-07"
    rows = [f"{d},{shop},{x}" for shop in sales for d, x in zip(days, sales[shop], strict=True)]
    return "day,shop,units", *rows


@pytest.mark.parametrize("keys", [BY_DAY, 'date = "day"'])
@pytest.mark.parametrize("name", ["All stores", "Kaikki", "99", ""])
def test_a_row_for_all_stores_gets_a_note(noted, saved, name, keys):
    parts = {"North": (3, 5, 2), "South": (1, 4, 4)}
    content = saved(*stores(parts | {name: (4, 9, 6)}))
    values, notes = noted(content, keys)
    advice = f'where = {{ "shop" = "{name}" }}'
    assert values == (8, 18, 12) and f"shop = '{name}' equal the sum of the others" in notes[-1]
    assert advice in notes[-1] and noted(content, f"{keys}, {advice}") == ((4, 9, 6), [])
    assert noted(saved(*stores(parts)), keys) == ((4, 9, 6), [])
    assert noted(content, f"{keys}, totals = false") == ((8, 18, 12), [])


def test_the_note_gives_the_name_of_the_total_and_not_its_empty_price(noted, saved):
    sales = {"20,North": (3, 5, 2), "20,South": (1, 4, 4), ",All stores": (4, 9, 6)}
    _, *rows = stores(sales)
    [note] = noted(saved("day,price,shop,units", *rows), BY_DAY)[1]
    assert "shop = 'All stores' equal the sum of the others" in note


@pytest.mark.parametrize(
    "sales",
    [
        {"North": (1, 1, 1), "South": (1, 1, 1)},
        {"North": (3, 5, 2), "South": (1, 4, 4), "East": (5, 9, 1)},
    ],
    ids=["one a day each", "a sum on one day"],
)
def test_a_store_may_match_the_others_by_chance(noted, saved, sales):
    assert noted(saved(*stores(sales)), BY_DAY)[1] == []


@pytest.mark.parametrize("keys", ["", 'date = "month"'])
@pytest.mark.parametrize("quarter", ["Q{} 2025", "T{}", "{}. Quartal"])
@pytest.mark.parametrize("position", [0, 3], ids=["above", "below"])
def test_a_quarter_among_months_gets_a_note(noted, saved, position, quarter, keys):
    months = [f"{m} 2025,{x}" for m, x in zip(MONTHS.split(","), FIRST[:6], strict=False)]
    rows = []
    for number, start in (1, 0), (2, 3):
        block = months[start : start + 3]
        block.insert(position, f"{quarter.format(number)},{sum(FIRST[start : start + 3])}")
        rows += block
    values, [note] = noted(saved("month,units", *rows), keys)
    assert len(values) == 8 and quarter.format(1).casefold() in note.casefold()
    assert "equal to the sum of others; delete any that is a total" in note
    assert noted(saved("month,units", *months), keys) == (FIRST[:6], [])


def test_a_misspelt_month_is_no_total(noted, saved):
    content = saved("month,units", "Jan 2025,4", "Fbe 2025,4", "Mar 2025,6", "Apr 2025,5")
    _, [note] = noted(content, 'date = "month"')
    assert "'Fbe 2025' is not a date" in note


# Years of another calendar


@pytest.mark.parametrize(
    ("label", "form"),
    [("1403/02/05", "%Y/%m/%d"), ("14030205", "%Y%m%d"), ("5/2/2568", "%d/%m/%Y")],
)
def test_a_year_out_of_range_is_named_as_the_cause(observed, label, form):
    keys = f'date = "day", date_format = "{form}"'
    with pytest.raises(InputError, match="years must be from 1900 to 2199"):
        observed(f"day,units\n{label},4", keys)
    converted = label.replace("1403", "2024").replace("2568", "2025")
    assert observed(f"day,units\n{converted},4", keys) == (4,)


def test_so_it_is_without_a_format_and_only_for_such_a_year(observed):
    with pytest.raises(InputError, match="years must be from 1900 to 2199"):
        observed("day,units\n1403/02/05,4", BY_DAY)
    with pytest.raises(InputError, match=r"does not fit date_format = '%Y/%m/%d'$"):
        observed("day,units\n2025/13/05,4", 'date = "day", date_format = "%Y/%m/%d"')
