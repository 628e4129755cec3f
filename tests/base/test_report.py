"""A report shows the same cells as text, HTML and CSV, and goes into pandas as a tidy table."""

import math
import subprocess
import sys

import pytest
from helpers import ROOT, one_node
from pytest import approx

from flexlib import InputError, Report, Table, compare, paper, solve


def test_text_lines_up_and_shows_the_decimals_that_a_column_needs():
    rows = [("a", 1, 0.5), ("b\n", 20, 2e-6), ("", None, -1e-12)]
    assert repr(Report(["name", "n", "x"], rows, "Title")).splitlines() == [
        "Title",
        "name   n        x",
        "a      1      0.5",
        "b\\n   20  2.0e-06",
        "              0.0",
    ]


def test_names_stay_text_in_html_and_csv():
    report = Report(["name", "x"], [("=<b>$", -0.0), ("b", 1 / 3)])
    assert '<td style="text-align:left">=&lt;b&gt;<span>$</span></td>' in report._repr_html_()
    assert '<th style="text-align:right">x</th>' in report._repr_html_()
    assert report.to_csv() == "name,x\n'=<b>$,0\nb,0.3333333333\n"


def test_a_ragged_row_and_an_unknown_column_are_refused():
    with pytest.raises(InputError, match="each must have 2 cells"):
        Report(["a", "b"], [(1,)])
    with pytest.raises(InputError, match="did you mean 'order'"):
        Report(["order"], [(1,)])["orders"]


def test_every_row_of_a_solution_stands_alone_in_pandas():
    solution = solve(paper.many_period_model())
    report = solution.report()
    frame = report.to_pandas()
    assert tuple(frame.columns) == report.header
    assert len(frame) == len(report.rows) > len(solution.model.states)
    for state, cost, node, _, supplier, order, _ in frame.itertuples(index=False):
        assert cost == solution.cost(state)
        assert order == solution.orders(state)[node].get(supplier, 0)
    numeric = ["expected cost", "stock", "order now", "threshold"]
    assert list(frame.select_dtypes("number")) == numeric
    assert report == solution.report()
    assert "" in report["state"]


@pytest.mark.parametrize(
    ("suppliers", "thresholds"),
    [([(1, 1), (99, 1)], [4, math.nan]), ([(99, 1)], [math.nan])],
)
def test_a_supplier_that_is_never_used_has_no_threshold_in_pandas(suppliers, thresholds):
    frame = solve(one_node(Table([4]), *suppliers)).report().to_pandas()
    assert frame["threshold"].dtype == float
    assert frame["threshold"].tolist() == approx(thresholds, nan_ok=True)


def test_a_missing_saving_is_not_filled_in_from_above():
    comparison = compare(paper.many_period_model())
    frame = comparison.report().to_pandas().set_index(["from state", "network"])
    assert frame.loc[("2", "fixed as in 1"), "saving"] == comparison.saving("1")["2"]
    assert math.isnan(frame.loc[("2", "switching, as given"), "saving"])


def test_pandas_loses_nothing_of_a_table_of_the_user_s_own():
    rows = [(1, "007", 2.5, "", True), (None, "8", "ask", "", False)]
    frame = Report(["x", "x", "mixed", "note", "flag"], rows).to_pandas()
    assert list(frame.columns) == ["x", "x", "mixed", "note", "flag"]
    assert frame.iloc[:, 0].tolist() == approx([1, math.nan], nan_ok=True)
    assert frame.iloc[:, 1:].to_numpy().tolist() == [list(row[1:]) for row in rows]


@pytest.mark.parametrize("tie", [59.110390625, 34.142540625, 1.2345678905e-7, -123456789.25])
def test_a_tie_at_ten_digits_is_written_alike_whatever_its_last_bit(tie):
    nearby = [(tie + steps * math.ulp(tie),) for steps in range(-8, 9)]
    [written] = set(Report(["x"], nearby).to_csv().splitlines()[1:])
    assert float(written) == approx(tie, rel=5e-10, abs=0)


def test_a_report_with_no_rows_keeps_its_columns_in_pandas():
    frame = Report(["a", "b"], []).to_pandas()
    assert (list(frame.columns), len(frame)) == (["a", "b"], 0)


def test_pandas_is_loaded_only_when_asked_for():
    program = """
import sys, flexlib
report = flexlib.Report(["a"], [(1,)])
repr(report), report.to_csv()
print("pandas" in sys.modules)
report.to_pandas()
print("pandas" in sys.modules)
"""
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True)
    assert printed.split() == ["False", "True"]
