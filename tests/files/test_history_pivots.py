"""Reports with a column for each period: several measures, and months in other languages."""

import re

import pytest

from flexlib import InputError

PAN = 'row = "Pan"'

# Several measures

PIVOTS = {
    "under": (",Jan 2025,,Feb 2025,,Mar 2025,", "Item" + ",Money,Sold" * 3, "Pan,80,4,180,9,120,6"),
    "under, labelled above": ("Item,Jan,,Feb,,Mar,", ",Money,Sold" * 3, "Pan,80,4,180,9,120,6"),
    "repeated": ("Item,Jan,Jan,Feb,Feb,Mar,Mar", ",Sold,Money" * 3, "Pan,4,80,9,180,6,120"),
    "over": (",Sold,,,Money,,", "Item" + ",Jan,Feb,Mar" * 2, "Pan,4,9,6,80,180,120"),
    "over numbers": (
        ",Sold,Sold,Sold,Money,Money,Money",
        "Item,1,2,3,1,2,3",
        "Pan,4,9,6,80,180,120",
    ),
    "three rows": (
        ",2024,,2025,,,",
        ",Dec,,Jan,,Feb,",
        "Item" + ",Sold,Money" * 3,
        "Pan,4,80,9,180,6,120",
    ),
    "two labels": (",,W1,,W2,,W3,", "Kind,Item" + ",Sold,Money" * 3, "steel,Pan,4,80,9,180,6,120"),
    "in Finnish": (",tammi,,helmi,,maalis,", "Item" + ",Sold,Money" * 3, "Pan,4,80,9,180,6,120"),
    "after": (
        "Item"
        + "".join(f",{month} 2025 Money,{month} 2025 Sold" for month in ("Jan", "Feb", "Mar")),
        "Pan,80,4,180,9,120,6",
    ),
    "before": (
        "Item" + "".join(f",Money_2025-0{month},Sold_2025-0{month}" for month in (1, 2, 3)),
        "Pan,80,4,180,9,120,6",
    ),
}


@pytest.mark.parametrize("lines", PIVOTS.values(), ids=PIVOTS)
def test_money_is_not_read_with_units_or_in_their_place(observed, noted, saved, lines):
    with pytest.raises(InputError, match="'Money' is named as money; add column") as refusal:
        observed(saved(*lines), PAN, column=None)
    assert "'Sold'" in str(refusal.value) and "'Money'" in str(refusal.value)
    assert noted(saved(*lines), PAN, column="sold")[0] == (4, 9, 6)
    assert noted(saved(*lines), PAN, column="Money")[0] == (80, 180, 120)


@pytest.mark.parametrize("name", ["under", "after", "before"])
def test_a_measure_is_added_up_by_its_periods(noted, saved, name):
    assert noted(saved(*PIVOTS[name]), f'{PAN}, period = "quarter"', column="Sold") == ((19,), [])


def test_a_format_may_spell_out_the_measure(noted, saved):
    keys = f'{PAN}, date_format = "%b %Y Sold"'
    assert noted(saved(*PIVOTS["after"]), keys, column="Sold") == ((4, 9, 6), [])


def test_the_totals_of_a_measure_are_left_out(noted, saved):
    content = saved(",Jan,,Feb,,Total,", "Item" + ",Sold,Money" * 3, "Pan,4,80,9,180,13,260")
    values, [note] = noted(content, PAN, column="Sold")
    assert values == (4, 9) and note.endswith("not a period like 'Jan': 'Total'")


def test_column_must_name_a_measure(observed, saved):
    with pytest.raises(InputError, match=r"unknown column 'Qty'.*Sold"):
        observed(saved(*PIVOTS["under"]), PAN, column="Qty")
    plain = saved("Item,Jan,Feb", "Pan,4,9")
    with pytest.raises(InputError, match="does not have 'Qty' for each period; remove column"):
        observed(plain, PAN, column="Qty")
    assert observed(plain, PAN, column=None) == (4, 9)
    assert observed(saved("Item,Jan,Feb", ",Qty,Qty", "Pan,4,9"), PAN, column="Qty") == (4, 9)


@pytest.mark.parametrize(
    "lines",
    [
        ("Item,Jan Sold,Jan Money,Feb Sold,Feb Money", "Pan,4,80,9,180"),
        ("Item,Jan,,Feb,", ",Sold,Money,Sold,Money", "Pan,4,80,9,180"),
        ("Item,Jan Remark,Jan Sold,Feb Remark,Feb Sold", "Pan,late,4,,9"),
    ],
)
def test_units_that_come_first_or_alone_are_read_with_a_note(noted, saved, lines):
    values, [note] = noted(saved(*lines), PAN, column=None)
    assert values == (4, 9) and "only 'Sold' is read; to be sure, add column" in note
    assert noted(saved(*lines), PAN, column="Sold") == ((4, 9), [])


def test_plain_periods_are_read_without_those_that_have_a_sign(noted, saved):
    content = saved("Item,Jan,Jan €,Feb,Feb €", "Pan,4,80,9,180")
    values, [note] = noted(content, PAN, column=None)
    assert values == (4, 9) and "and not '€'" in note
    assert noted(content, PAN, column="€") == ((80, 180), [])


@pytest.mark.parametrize("years", [1, 2])
@pytest.mark.parametrize("form", ["{} €", "$ {}", "{} (£)", "{} - $"])
def test_so_they_are_if_those_follow_in_a_block(noted, saved, form, years):
    months, sold = ["Jan", "Feb", "Mar"] * years, (4, 9, 6, 1, 5, 8)[: 3 * years]
    content = saved(*report([*months, *map(form.format, months)], [*sold, *(20 * x for x in sold)]))
    values, notes = noted(content, PAN, column=None)
    assert values == sold and "the plain periods are read" in notes[0]


def test_a_column_of_the_measure_that_has_no_period_gets_a_note(noted, saved):
    content = saved(",,Jan,,Feb,", "Item,Sold" + ",Sold,Money" * 2, "Pan,13,4,80,9,180")
    values, [note] = noted(content, PAN, column="Sold")
    assert values == (4, 9) and "left out, as not a period like 'Jan': 'Sold'" in note


def beside(first, second, names=("A", "B")):
    """A report in which each month has two measures."""
    headings = [f"{month} {name}" for month in ("Jan", "Feb", "Mar") for name in names]
    figures = [f"{a},{b}" for a, b in zip(first, second, strict=True)]
    return "Item," + ",".join(headings), "Pan," + ",".join(figures)


@pytest.mark.parametrize(
    ("sold", "other"),
    [
        ((40, 90, 60), (1, 0, 3)),
        ((40, 90, 60), (3, 2, 4)),
        ((40, 90, 60), (21, 44, 30)),
        ((40, 90, 60), (0.31, 0.25, 0.31)),
        ((100, 120, 110), (24, 24, 25)),
        ((4.5, 9.25, 6.5), (90, 185, 130)),
        ((48, 96, 60), (4, 8, 5)),
    ],
    ids=["few returns", "returns", "orders", "margin", "price", "kilos and money", "cases of 12"],
)
def test_a_first_measure_that_the_releases_read_rightly_still_opens(noted, saved, sold, other):
    values, [note] = noted(saved(*beside(sold, other)), PAN, column=None)
    assert values == sold and "of the measures 'A', 'B', only 'A' is read" in note


MONEY = ["Revenue", "Sum of revenue", "net_price", "Umsatz", "€", "EUR", "Sales €", "Sales (USD)"]
MONEY += ["Online revenue", "Revenue ex VAT", "Cost of goods sold", "Budget €", "Summe von Umsatz"]
MONEY += ["Revenue YTD", "Revenue (local currency)", "Retail price", "Shop sales USD"]
THINGS = ["EUR pallets", "Euro pallets", "Pallets (EUR)", "Price tags", "Full price", "Budget"]
THINGS += ["Low-cost units", "Cost centre A", "Revenue stamps", "$ store"]


@pytest.mark.parametrize("thing", THINGS)
def test_a_word_for_money_in_the_name_of_a_thing_only_adds_a_note(noted, saved, thing):
    content = saved(*beside((4, 9, 6), (80, 180, 120), (thing, "Cartons")))
    values, notes = noted(content, PAN, column=None)
    assert values == (4, 9, 6) and f"'{thing}' is read as a quantity; if it is money" in notes[0]
    assert noted(content, PAN, column=thing) == ((4, 9, 6), [])


@pytest.mark.parametrize("money", MONEY)
def test_money_that_comes_first_is_refused_by_its_name(observed, saved, money):
    content = saved(*beside((80, 180, 120), (4, 9, 6), (money, "Sold")))
    with pytest.raises(InputError, match=re.escape(f"'{money}' is named as money")):
        observed(content, PAN, column=None)
    assert observed(content, PAN, column="Sold") == (4, 9, 6)


@pytest.mark.parametrize(
    "names",
    [
        ("Revenue", "Cost"),
        ("Revenue", "Prix unitaire"),
        ("Amount", "Returns"),
        ("Costumes", "Hats"),
        ("Ft", "Rolls"),
    ],
)
def test_a_name_that_leaves_a_doubt_only_adds_a_note(noted, saved, names):
    values, [note] = noted(saved(*beside((80, 180, 120), (4, 9, 6), names)), PAN, column=None)
    assert values == (80, 180, 120) and f"only '{names[0]}' is read" in note


def test_a_value_is_money_if_it_would_be_mixed_with_another_measure(observed, saved):
    with pytest.raises(InputError, match="'Value' is named as money"):
        observed(saved(",Jan,,Feb,", "Item" + ",Sold,Value" * 2, "Pan,4,80,9,180"), PAN, None)


def test_measures_that_cannot_all_be_read_are_refused_with_their_names(observed, saved):
    for lines in (
        ("Item,Jan,Jan,Feb,Feb", ",Sold,Orders" * 2, "Pan,4,1,9,2"),
        (",,Jan,,Feb,", "Kind,Item" + ",Sold,Orders" * 2, "steel,Pan,4,1,9,2"),
    ):
        with pytest.raises(InputError, match=r"measures \('Sold', 'Orders'\); add column"):
            observed(saved(*lines), PAN, column=None)
        assert observed(saved(*lines), PAN, column="Sold") == (4, 9)


@pytest.mark.parametrize(
    "above",
    [",,,Plan,", ",,,2025 Sales plan,", ",,,Budget,", ",2024,,2025 Revenue,"],
)
def test_a_plan_or_money_beside_the_plain_periods_is_left_out(noted, saved, above):
    values, [note] = noted(saved(above, "Item,Jan,Feb,Jan,Feb", "Pan,4,9,70,70"), PAN, None)
    assert values == (4, 9) and "the plain periods are read" in note


HALF_YEAR = "Jan", "Feb", "Mar", "Apr", "May", "Jun"


def under_years(*blocks):
    """A report from a heading, some months and their one figure, for each block."""
    above = "".join(f",{heading}" + "," * (len(months) - 1) for heading, months, _ in blocks)
    headings = [month for _, months, _ in blocks for month in months]
    return above, *report(headings, [figure for _, months, figure in blocks for _ in months])


@pytest.mark.parametrize("plan", ["2026 Plan", "Forecast 2026", "FY26 targets", "Sales budget"])
@pytest.mark.parametrize("months", [HALF_YEAR, HALF_YEAR[:2], HALF_YEAR[2:]])
@pytest.mark.parametrize("years", [["2025"], ["2025 Actual"], ["FY25"], ["2024", "2025 YTD"]])
def test_a_planned_year_is_left_out_and_a_year_to_date_is_not(noted, saved, plan, months, years):
    sales = [(year, HALF_YEAR, 4) for year in years]
    values, notes = noted(saved(*under_years(*sales, (plan, months, 70))), PAN, column=None)
    assert values == (4,) * 6 * len(years)
    [note] = [note for note in notes if plan in note]
    assert "are left out; if they are sales, head them with the year alone" in note
    remedied = saved(*under_years(sales[0], ("2026", months, 70)))
    assert noted(remedied, PAN, column=None)[0] == (4,) * 6 + (70,) * len(months)


def test_a_plan_may_stand_beside_each_month(noted, saved):
    content = saved(",2025,2025 Plan" * 2, "Item,Jan,Jan,Feb,Feb", "Pan,4,70,9,70")
    assert noted(content, PAN, column=None)[0] == (4, 9)


@pytest.mark.parametrize(
    "headings",
    [
        ("2024 Target", "2025 Target"),
        ("2024", "2025 Planters"),
        ("2024", "2025 vs plan"),
        ("2024", "2025 actuals (on plan)"),
        ("", "Budget 2025"),
        ("Sales 2025", "Target: 200"),
    ],
)
def test_other_uses_of_those_words_leave_nothing_out(noted, saved, headings):
    """A customer's name, another word, a comparison, and titles that start in the middle."""
    first, second = headings
    lines = under_years((first, HALF_YEAR[:3], 4), (second, HALF_YEAR[3:], 9))
    assert noted(saved(*lines), PAN, column=None)[0] == (4, 4, 4, 9, 9, 9)


@pytest.mark.parametrize("place", range(1, 7))
@pytest.mark.parametrize("between", [",2024,,,2025,,", ",Last year,,,This year,,", ""])
def test_a_title_may_start_over_any_period(noted, saved, place, between):
    title = "," * place + "Units (prices in EUR)"
    content = saved(title, between, "Item" + ",Jan,Feb,Mar" * 2, "Pan,4,9,6,1,5,8")
    values, notes = noted(content, PAN, column=None)
    assert values == (4, 9, 6, 1, 5, 8) and "measure" not in " ".join(notes)


def test_the_measures_may_all_be_named_like_totals(noted, saved):
    content = saved(",Jan,,Feb,", "Item,Sum,Count,Sum,Count", "Pan,4,1,9,2")
    values, [note] = noted(content, PAN, column=None)
    assert values == (4, 9) and "only 'Sum' is read" in note


def test_a_cell_that_says_total_does_not_stop_the_others(noted, saved):
    content = saved(",LY,,TY,", "Item,Jan,Feb,Jan,Feb", "Pan,4,Total,9,6")
    assert noted(content, PAN, column=None)[0] == (4, 9, 6)


def test_a_title_does_not_hide_the_measures_under_it(observed, saved):
    content = saved(",,,Shop,", "", ",Sold,,Money,", "Item,Jan,Feb,Jan,Feb", "Pan,4,9,80,180")
    with pytest.raises(InputError, match="'Money' is named as money"):
        observed(content, PAN, column=None)


def test_one_period_and_its_total_are_no_measures(noted, saved):
    content = saved("Item,Jan,,Total,", ",Sold,Orders,Sold,Orders", "Pan,4,1,4,1")
    assert noted(content, PAN, column=None)[0] == (4,)


@pytest.mark.parametrize(
    "header",
    [
        (",2024,,2025,", "Item,H1,H2,H1,H2"),
        (",Week 1,,Week 2,", "Item,Sat,Sun,Sat,Sun"),
        (",Sales 2024,,Sales 2025,", "Item,Jan,Feb,Jan,Feb"),
        (",Last year,,This year,", "Item,Jan,Feb,Jan,Feb"),
        ("Item,Jan,Feb,Mar,Apr", "Item,Sold,Sold,Sold,Sold"),
        ("Item,Jan Sold,Feb Sold,Mar Sold,Apr Sold,Apr Stock",),
        ("Item,Jan Sold,Feb Sold,Mar Sold,Apr Sold,May Plan",),
        ("Item,Jan,Feb,Mar,Apr,Jan Plan,Feb Plan,Mar Plan,Apr Plan",),
    ],
    ids=" / ".join,
)
def test_other_names_in_a_header_are_no_measures(noted, saved, header):
    row = "Pan,4,9,6,1" + ",70" * (header[-1].count(",") - 4)
    assert noted(saved(*header, row), PAN, column=None)[0] == (4, 9, 6, 1)


def test_the_parts_of_a_year_may_be_periods(noted, saved):
    seasons = "Item" + ",spring,summer,autumn,winter" * 2
    content = saved(",2024,,,,2025,,,", seasons, "Pan,4,9,6,1,5,8,7,2")
    values, notes = noted(content, PAN, column=None)
    assert (
        values == (4, 9, 6, 1, 5, 8, 7, 2)
        and "if they are different measures, add column" in notes[0]
    )
    assert noted(content, PAN, column="summer") == ((9, 8), [])


def test_a_second_header_may_not_swap_the_measures(observed, saved):
    first, swapped = "Item,Sold,Money,Sold,Money", "Item,Money,Sold,Money,Sold"
    upper = ",Jan,,Feb,", first, "Pot,1,20,2,40"
    with pytest.raises(InputError, match="row 4: is a second header, with its measures in another"):
        observed(saved(*upper, swapped, "Pan,80,4,180,9"), PAN, column="Sold")
    assert observed(saved(*upper, "Pan,4,80,9,180"), PAN, column="Sold") == (4, 9)
    error = "Lid,#VALUE!,20,2,40"
    values = ",Jan,,Feb,", first.replace("Money", "Value"), error, "Pan,4,80,9,180"
    assert observed(saved(*values), PAN, column="Sold") == (4, 9)
    assert observed(saved(*upper, swapped, first, "Pan,4,80,9,180"), PAN, column="Sold") == (4, 9)


def test_without_column_such_a_header_adds_a_note(noted, saved):
    upper = "Item,Jan Sold,Jan Orders,Feb Sold,Feb Orders", "Pot,8,2,8,2"
    values, notes = noted(saved(*upper, ",Orders,Sold,Orders,Sold", "Pan,1,4,2,9"), PAN, None)
    assert values == (1, 2) and "row 3 is a second header, with its measures in" in notes[1]


def test_a_row_for_each_measure_gets_a_note_if_the_label_is_given_once(noted, saved):
    upper = "Item,Values,Jan,Feb", "Pan,Money,80,180"
    _, [note] = noted(saved(*upper, ",Sold,4,9"), PAN, column=None)
    assert "row 3 ('Sold') has no label" in note
    keys = PAN + ', where = { Values = "Sold" }'
    assert noted(saved(*upper, "Pan,Sold,4,9"), keys, column=None) == ((4, 9), [])


@pytest.mark.parametrize("row", ["Item,Unit,Sold,Sold", "Item,Unit,,"])
def test_a_row_that_repeats_only_the_labels_names_is_no_second_header(noted, saved, row):
    content = saved("Item,Unit,Jan,Feb", row, "Pan,pcs,4,9")
    assert noted(content, PAN, column=None) == ((4, 9), [])


# Months in other languages

YEAR = 31, 12, 40, 22, 35, 18, 27, 44, 15, 38, 20, 29
ENGLISH = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"
UNKNOWN = {
    "Polish": "sty lut mar kwi maj cze lip sie wrz paź lis gru",
    "Swedish": "jan feb mar apr maj jun jul aug sep okt nov dec",
    "Hungarian": "jan febr márc ápr máj jún júl aug szept okt nov dec",
    "Romanian": "ian feb mar apr mai iun iul aug sep oct nov dec",
    "Turkish": "Oca Şub Mar Nis May Haz Tem Ağu Eyl Eki Kas Ara",
}


def report(headings, figures=YEAR):
    return "Item," + ",".join(headings), "Pan," + ",".join(map(str, figures))


@pytest.mark.parametrize("keys", ["", ', gaps = "zero"', ', period = "month"'])
@pytest.mark.parametrize("form", ["{}", "{} 2025", "{}-25", "2025 {} Sold"])
@pytest.mark.parametrize("months", UNKNOWN.values(), ids=UNKNOWN)
def test_months_that_are_known_only_in_part_are_refused(observed, months, form, keys):
    content = "\n".join(report(map(form.format, months.split())))
    with pytest.raises(InputError, match="language that is known only in part") as refusal:
        observed(content, PAN + keys, column=None)
    assert "gaps" not in str(refusal.value)


def test_unknown_months_of_two_years_are_no_measures(observed):
    headings = [f"{month} {year}" for year in (2024, 2025) for month in UNKNOWN["Polish"].split()]
    with pytest.raises(InputError, match="language that is known only in part"):
        observed("\n".join(report(headings, range(24))), PAN, column=None)


def test_the_remedies_for_unknown_months_work(noted, saved):
    for headings in ENGLISH.split(), [f"2025-{month:02}" for month in range(1, 13)]:
        assert noted(saved(*report(headings)), PAN, column=None) == (YEAR, [])


def test_a_measure_under_unknown_months_is_refused_too(observed, saved):
    content = saved(",apr,,maj,,jun,", "Item" + ",Sold,Money" * 3, "Pan,4,80,9,180,6,120")
    with pytest.raises(InputError, match="in part, which lacks 'maj'"):
        observed(content, PAN, column="Sold")


@pytest.mark.parametrize(
    ("headings", "read"),
    [
        (("Jan", "Fbe", "Mar"), (4, 6)),
        (("Mar", "Adj", "May"), (4, 6)),
        (("W1", "W2 (sale)", "W3"), (4, 6)),
        (("2025-01", "Feb 2025", "2025-03"), (4, 6)),
        (("okt", "nov", "des"), (4, 9)),
        (("des", "jan", "feb"), (9, 6)),
        (("ian", "feb", "mar"), (9, 6)),
        (("ian 2024", "feb 2024", "mar 2024"), (9, 6)),
        (("szept.", "okt.", "nov."), (9, 6)),
        (("tammi", "helmi", "Plan 2026"), (6,)),
    ],
)
def test_a_column_that_may_be_a_period_is_left_out_with_a_note(noted, saved, headings, read):
    values, notes = noted(saved(*report(headings, (4, 9, 6))), PAN, column=None)
    left_out = [name for name, sold in zip(headings, (4, 9, 6), strict=True) if sold not in read]
    assert values == read and f": {', '.join(map(repr, left_out))}; if any is demand" in notes[0]


@pytest.mark.parametrize(
    ("first", "second", "has_note"),
    [("Actual", "Budget", True), ("2024", "2025 YTD", True), ("2024", "2025", False)],
)
def test_a_short_run_under_other_words_is_read_with_a_note(noted, saved, first, second, has_note):
    headings = ["Jan", "Feb", "Mar", "Apr", "May", "Jan", "Feb"]
    figures = 4, 9, 6, 5, 8, 7, 3
    content = saved(f",{first},,,,,{second},", *report(headings, figures))
    values, notes = noted(content, PAN, column=None)
    assert values == figures
    assert any(f"under '{first}', '{second}' are read" in note for note in notes) == has_note


@pytest.mark.parametrize("keys", ["", ', gaps = "skip"', ', period = "month"'])
def test_zeros_are_not_advised_alone_for_a_period_that_may_be_left_out(noted, saved, keys):
    content = saved(*report(("2025-01", "Feb 2025", "2025-03", "2025-04"), (4, 9, 6, 1)))
    try:
        messages = noted(content, PAN + keys, column=None)[1]
    except InputError as error:
        messages = [str(error)]
    assert "'Feb 2025'" in messages[0]
    assert all("if 'Feb 2025' is a period" in text for text in messages if "gaps" in text)


@pytest.mark.parametrize(
    ("headings", "figures"),
    [
        ("price,stock,Jan,Feb,Mar,Total,Margin", "70,70,4,9,6,19,70"),
        ("Total 2024,Jan 2025,Feb 2025,Mar 2025,YTD 2025,Plan 2026", "70,4,9,6,19,70"),
        ("Feb,Mar,Q1,Jul,Plan", "4,9,13,6,70"),
        ("Jan 2025,Price,Mar 2025,Apr 2025", "4,70,9,6"),
        ("May,Trend,Jun,Aug", "4,70,9,6"),
        ("Mar,Apx,Var,Jun,Apx,Var,Sep,Apx,Var", "4,70,70,9,70,70,6,70,70"),
        ("Qty,jan,Net,mar,abr,YTD,Rev", "70,4,70,9,6,70,70"),
        ("Rev,Net,Lot,Jan,Feb,Mar,Var", "70,70,70,4,9,6,70"),
        ("Dec,Change,Jan,Change,Feb", "4,70,9,70,6"),
        ("2025-05-01,2025-05-02,WTD,2025-05-05,WTD", "4,9,13,6,6"),
    ],
)
def test_other_columns_of_figures_are_still_left_out(noted, saved, headings, figures):
    assert noted(saved(f"Item,{headings}", f"Pan,{figures}"), PAN, column=None)[0] == (4, 9, 6)


def test_headings_that_are_all_unknown_are_all_read_with_a_note(noted, saved):
    values, [note] = noted(saved("Item,tammi,helmi,maalis", "Pan,4,9,6"), PAN, column=None)
    assert values == (4, 9, 6) and "all are read, from 'tammi' to 'maalis'" in note


def test_months_that_start_again_are_told_to_name_their_year(noted):
    months, figures = ENGLISH.split(), YEAR + YEAR[::-1]
    keys = f'{PAN}, gaps = "skip"'
    _, [note] = noted("\n".join(report(months * 2, figures)), keys, column=None)
    assert "write the year in each heading" in note
    headings = [f"{month} {year}" for year in (2024, 2025) for month in months]
    assert noted("\n".join(report(headings, figures)), keys, column=None) == (figures, [])


def test_days_of_one_known_month_do_not_pass_for_all(observed, saved):
    content = saved("Item,24 lut,3 mar,10 mar,7 kwi,5 maj", "Pan,4,9,6,1,5")
    with pytest.raises(InputError, match="which lacks '24 lut', '7 kwi', '5 maj'"):
        observed(content, PAN, column=None)


def test_a_format_says_that_its_months_are_english(observed):
    keys = 'date = "month", date_format = "{} %Y"'
    with pytest.raises(InputError, match="write months in English, or as numbers under %m"):
        observed("month,units\nsty 2025,4\nlut 2025,9\n", keys.format("%b"))
    assert observed("month,units\nJan 2025,4\nFeb 2025,9\n", keys.format("%b")) == (4, 9)
    assert observed("month,units\n1 2025,4\n2 2025,9\n", keys.format("%m")) == (4, 9)
