"""After a reader's change to notebook 13 or 14, no label and no table denies what was computed."""

import ast
import re

import pytest
from handout import SOLUTIONS, solution, source

TABLES = {"1b": "orders-1b", "2": "picture-2", "3": "orders-3", "4": "gains-4", "5": "savings-5"}
CELLS = {cell.id: cell.source for cell in SOLUTIONS}


@pytest.fixture
def below(capsys, monkeypatch):
    """What the table below a solution prints and shows, once this code has taken its place."""
    monkeypatch.setattr("flexlib.figures.use_style", lambda: None)
    monkeypatch.setattr("flexlib.figures.publish", lambda figure: None)

    def show(number, code):
        names = {}
        exec(f"{CELLS['imports']}\n{code}", names)
        capsys.readouterr()
        *statements, last = ast.parse(CELLS[TABLES[number]]).body
        exec(ast.unparse(ast.Module(statements, [])), names)
        table = eval(ast.unparse(last), names)
        return capsys.readouterr().out, str(table)

    return show


@pytest.mark.parametrize("number", TABLES)
def test_a_table_says_so_if_the_function_above_solves_another_problem(below, number):
    assert below(number, solution(number))[0] == ""
    assert "for the original solution" in below(number, source(number, "exercise"))[0]


def test_the_gains_keep_to_the_demand_in_their_title(below):
    other_demand = source("4", "solved") + "\nbinomial = {1: 1}"
    assert below("4", other_demand) == below("4", source("4", "solved"))


@pytest.mark.parametrize(("number", "data"), [("1b", "h = 1, p = 4"), ("3", "h = 5, p = 495")])
def test_a_table_names_the_data_that_it_keeps_to(below, number, data):
    assert data in below(number, solution(number))[1]


def test_every_line_of_solution_4_follows_a_change_of_the_suppliers(capsys):
    """With nothing worth ordering, the backlog is 1, 2 and 3 on average, at 15 a unit."""
    exec(source("4", "solved").replace("c=(2, 2)", "c=(99, 99)"), {})
    assert re.findall(r": (\S+)", capsys.readouterr().out) == ["90.0000"] * 3


@pytest.mark.parametrize("tag", ["exercise", "solved"])
@pytest.mark.parametrize(
    ("number", "old", "new", "untrue"),
    [("1a", "nodes[1]", "nodes[0]", "D2"), ("5", "table_1()", "table_1(q1=0.7)", "Table 1")],
)
def test_a_label_names_no_problem_that_was_not_solved(capsys, tag, number, old, new, untrue):
    exec(source(number, tag).replace(old, new), {})
    printed = capsys.readouterr().out
    assert re.search(r"\d\.\d{4}", printed) and untrue not in printed
