"""The facts under the table "Demand read from sales history"."""

import json

import pytest

from flexlib._cli import main
from flexlib._files.scenario import read_scenario

PAN = 'row = "Pan"'
BY_DAY = 'date = "day", period = "day"'


@pytest.fixture
def account(noted, tmp_path, capsys):
    """What `flexlib solve` prints under that table, as one line."""

    def account(*arguments, **options):
        noted(*arguments, **options)
        assert main(["solve", str(tmp_path / "s.toml")]) == 0
        *_, table, facts = capsys.readouterr().out.split("\n\n")
        assert table.startswith("Demand read from sales history")
        return " ".join(facts.split())

    return account


@pytest.mark.parametrize(
    ("lines", "keys", "ends"),
    [
        (("units", "4", "9"), "", "row 2 to row 3"),
        (("week,units", "7,4", "8,9", "Total,13"), "", "week 7 to week 8"),
        (("week,units", "7,", "8,4", "9,9", "10,"), 'blanks = "skip"', "week 8 to week 9"),
        (("day,units", "2025-05-06,4", "2025-05-05,9"), "", "2025-05-05 to 2025-05-06"),
        (("day,units", "2025-05-06,4", "2025-05-05,9"), BY_DAY, "2025-05-05 to 2025-05-06"),
        (("when,units", "March,4", "April,9"), 'date = "when"', "March to April"),
        (
            ("day,units", "2025-05-07,4", "2025-05-13,9"),
            'date = "day", period = "week"',
            "the week of 2025-05-05 to the week of 2025-05-12",
        ),
    ],
)
def test_the_first_and_last_period_are_named(account, saved, lines, keys, ends):
    assert account(saved(*lines), keys) == f"units: read from {ends}"


def test_figures_that_are_left_out_are_named_wherever_they_stand(account, saved):
    content = saved("Shelf,Part,Name,Price,Jan,Q1,Feb,,Total", "3,70011,Pan,20,4,13,9,7,13")
    assert account(content, 'row = "70011"', column=None) == (
        "row 70011: read from Jan to Feb; columns left out: Shelf, Price, Q1, column 8, Total"
    )


def test_so_is_a_column_that_proves_to_be_a_sum(account, saved):
    content = saved("Item,Mon,Tue,Wed,Week", "Pan,4,9,6,19")
    assert account(content, f"{PAN}, totals = true", None).endswith("Wed; columns left out: Week")


def test_another_measure_is_named_once(account, saved):
    content = saved(",Jan,,Feb,", "Item,Sold,Money,Sold,Money", "Pan,4,80,9,180")
    assert account(content, PAN, column="Sold").endswith("Jan to Feb; columns left out: Money")


def test_equal_headings_are_told_apart_by_the_row_above(account, saved):
    content = saved(",2024,,2025 YTD,", "Item,Jan,Feb,Jan,Feb", "Pan,4,9,6,1")
    assert account(content, PAN, column=None) == "row Pan: read from 2024 Jan to 2025 YTD Feb"


def test_columns_are_named_if_they_differ_within_a_period(account, saved):
    rows = [f"2025-05-0{k // 4 + 5},{k // 4},{100 + k},{'NS'[k % 2]},Pan,{k + 5}" for k in range(8)]
    assert account(saved("day,shift,order,shop,item,units", *rows), BY_DAY) == (
        "units: read from 2025-05-05 to 2025-05-06; the rows added up differ in shop (N, S), order"
    )


@pytest.mark.parametrize(
    ("returns", "said"),
    [(1, "1 negative row set against its period"), (2, "2 negative rows set against their period")],
)
def test_negative_rows_are_counted_among_those_read(account, saved, returns, said):
    rows = ["2025-05-05,N,9"] * 9 + ["2025-05-05,N,-1"] * returns + ["2025-05-05,S,-1"]
    facts = account(saved("day,shop,units", *rows), BY_DAY + ', where = { shop = "N" }')
    assert facts == f"units (shop = N): read from 2025-05-05 to 2025-05-05; {said}"


def test_forty_columns_take_two_lines(account):
    names = ",".join(f"Attribute {letter}{other}" for letter in "ABCD" for other in "KLMNOPQRST")
    rows = [f"2025-05-05,{f'{k},' * 40}{'NS'[k % 2]},{k * k}" for k in range(1, 9)]
    long = account("\n".join([f"day,{names},shop,units", *rows]), BY_DAY)
    assert "differ in shop (S, N), Attribute AK" in long and long.endswith(" and 36 more")
    wide = account(f"Item,{names},Jan,Feb\nPan,{'1,' * 40}4,9", PAN, column=None)
    assert "left out: Attribute AK, " in wide and wide.endswith(" and 35 more")
    assert max(len(long), len(wide)) < 2 * 90


def test_the_facts_are_no_warnings_and_not_in_json(observed, tmp_path, capsys):
    sales = "2025-05-05,N,4", "2025-05-05,S,9", "2025-05-06,N,6", "2025-05-06,S,-1"
    observed("\n".join(["day,shop,units", *sales]), BY_DAY)
    main(["solve", str(tmp_path / "s.toml")])
    printed = capsys.readouterr()
    assert "shop (N, S)" in printed.out and printed.err == ""
    main(["solve", str(tmp_path / "s.toml"), "--json"])
    assert list(json.loads(capsys.readouterr().out)) == ["states", "exact"]


def test_a_cell_cannot_act_on_the_terminal_or_the_notebook(observed, tmp_path):
    observed("day,shop,units\n2025-05-05,<b>,4\n2025-05-05,a\x1b[2Jb,9", BY_DAY)
    histories = read_scenario(tmp_path / "s.toml", None).histories
    assert r"(<b>, a\x1b[2Jb)" in repr(histories)
    assert r"(&lt;b&gt;, a\x1b[2Jb)" in histories._repr_html_()


def test_each_of_several_files_is_named(tmp_path):
    for name in "a.csv", "b.csv":
        (tmp_path / name).write_text("units\n4\n9")
    demands = ", ".join(f'{{ history = "{name}.csv", column = "units" }}' for name in "aba")
    (tmp_path / "s.toml").write_text(
        "horizon = 3\nsuppliers = {}\nnodes.D = { holding = 1, penalty = 1 }\n"
        f"[states.s]\nsources.D = []\ndemand.D = [{demands}]"
    )
    facts = read_scenario(tmp_path / "s.toml", None).histories.facts()
    assert facts.splitlines() == [f"{name}.csv, units: read from row 2 to row 3" for name in "ab"]
