"""The notebooks have the form that their readers and their tools rely on.

They are read with the code folded, in JupyterLab, on GitHub and as web pages, and they are run by
papermill and nbval. What they compute is held by nbval, tests/claims and tests/exercises.
"""

import ast
import re
from itertools import pairwise

import matplotlib
import nbformat
import pytest
from helpers import ROOT

from flexlib import InputError
from flexlib._cli.runner import execute

NOTEBOOKS = sorted(ROOT.glob("notebooks/*.ipynb"))
RESULTS = [
    *(f"Lemma {section}.{number}" for section in (4, 5) for number in (1, 2, 3, 4)),
    *(f"{kind} {section}.1" for kind in ("Theorem", "Proposition") for section in (4, 5)),
]
EXERCISE_TAGS = "setup", "exercise", "check", "solved"  # of the exercises that ask for code
FOLDED_WITH_OUTPUT = {"solution", "hide-cell"}
WITHOUT_PARAMETERS = "13_exercises", "14_solutions"  # each exercise states its own problem
FENCED_CODE = re.compile(r"^```.*?^```", re.MULTILINE | re.DOTALL)
DISPLAY = re.compile(r"\$\$.+?\$\$", re.DOTALL)
HEADING = re.compile(r"^(#+) (.*)", re.MULTILINE)

every_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def cells(path, kind=None):
    return [cell for cell in nbformat.read(path, 4).cells if kind in (None, cell.cell_type)]


def tags(cell):
    return cell.metadata.get("tags", [])


def prose(path):
    return FENCED_CODE.sub("", "\n\n".join(cell.source for cell in cells(path, "markdown")))


def is_folded(cell):
    return cell.metadata.get("jupyter", {}).get("source_hidden", False)


@every_notebook
def test_notebooks_take_parameters_and_hide_nothing_from_nbval(path):
    code = cells(path, "code")
    used = [tag for cell in code for tag in tags(cell)]
    assert used.count("parameters") == (path.stem not in WITHOUT_PARAMETERS)
    assert set(used) <= {"parameters", "example", "hide-input", *FOLDED_WITH_OUTPUT, *EXERCISE_TAGS}
    for cell in code:
        assert cell.execution_count, "nbval does not compare a cell that was never run"
        assert "NBVAL" not in cell.source


@pytest.mark.parametrize("result", RESULTS)
def test_each_result_is_stated_explained_proved_and_checked(result):
    text = "\n\n".join(
        cell.source if cell.cell_type == "markdown" else "[code]" * bool(cell.outputs)
        for path in NOTEBOOKS
        for cell in cells(path)
    )
    [section] = [part for part in re.split(r"\n##? ", text) if part.startswith(f"{result}: ")]
    parts = r"> \*\*Statement\.", r"\*\*Idea\.", r"\*\*Proof\.", "blacksquare", r"\*\*Check\."
    assert re.search(".+".join([*parts, r"\[code\]"]), section, re.DOTALL)


@every_notebook
def test_code_fits_80_columns(path):
    lines = [line for cell in cells(path, "code") for line in cell.source.splitlines()]
    assert [line for line in lines if len(line) > 80] == []


@every_notebook
def test_a_folded_cell_says_what_it_is_and_folds_everywhere(path):
    """JupyterLab reads the metadata and shows the first line. A web page reads the tag."""
    for cell in cells(path, "code"):
        assert is_folded(cell) == bool({"hide-input", *FOLDED_WITH_OUTPUT} & set(tags(cell))), (
            cell.id
        )
        assert not is_folded(cell) or cell.source.startswith("# "), cell.id
        assert is_folded(cell) or "setup" not in tags(cell), cell.id
        hides_outputs = cell.metadata.get("jupyter", {}).get("outputs_hidden", False)
        assert hides_outputs == bool(FOLDED_WITH_OUTPUT & set(tags(cell))), cell.id


@every_notebook
def test_plumbing_is_folded(path):
    """Only an exercise's start and its solution, which have to run alone, show a whole program."""
    assert cells(path)[0].cell_type == "markdown"
    for cell in cells(path, "code"):
        if {"exercise", "solved"} & set(tags(cell)):
            assert not is_folded(cell) and len(cell.source.splitlines()) <= 70, cell.id
        elif not is_folded(cell):
            assert not re.search(r"^(import|from) ", cell.source, re.MULTILINE), cell.id
            assert len(cell.source.splitlines()) <= 20 or "parameters" in tags(cell), cell.id


@every_notebook
def test_each_exercise_is_solved_in_prose(path):
    exercises = re.split(r"^\*\*\d+\.\*\* ", prose(path), flags=re.MULTILINE)[1:]
    solution = r"<details>\n<summary>Solution</summary>\n\n\S.+\n\n</details>"
    for exercise in exercises:
        assert re.search(solution, exercise, re.DOTALL), exercise
    for before, cell in pairwise(cells(path)):
        assert "solution" not in tags(cell) or before.source.endswith("</details>"), cell.id


@every_notebook
def test_a_task_has_a_start_and_a_check_and_a_solution_has_code_and_a_lesson(path):
    """The website takes these exercises from the notebook by their headings and tags."""
    text = "\n\n".join(
        cell.source if cell.cell_type == "markdown" else f"[code {' '.join(tags(cell))}]"
        for cell in cells(path)
    )
    opening = r" \d+[a-z]?: .+\n\n\S(?s:.+)\n\n"
    task = rf"Exercise{opening}\[code exercise\]\n\n\[code check\]\s*"
    solution = rf"Solution{opening}\[code solved\]\n\n\*\*What you learnt\.\*\* (?s:.+)"
    for section in re.split(r"^## ", text, flags=re.MULTILINE):
        is_task, is_solution = section.startswith("Exercise "), section.startswith("Solution ")
        assert not is_task or re.fullmatch(task, section), section
        assert not is_solution or re.fullmatch(solution, section), section
        for tag, count in ("exercise", is_task), ("check", is_task), ("solved", is_solution):
            assert section.count(f"[code {tag}]") == count, section


@every_notebook
def test_a_checked_solution_quotes_numbers_that_the_code_gave(path):
    """Numbers such as 10.62 are results. Those below 1 are mostly given chances."""
    outputs = [output for cell in cells(path, "code") for output in cell.outputs]
    printed = " ".join(out.get("text") or out.data.get("text/plain", "") for out in outputs)
    results = [float(number) for number in re.findall(r"\d+\.\d+", printed)]
    for exercise, check in pairwise(cells(path)):
        if {"solution", "solved"} & set(tags(check)):
            solution = exercise.source.rpartition("<details>")[2]
            for quoted in re.findall(r"(?<![\d.])[1-9]\d*\.\d\d\b", solution):
                assert any(abs(result - float(quoted)) < 0.0051 for result in results), quoted


@every_notebook
def test_headings_make_an_outline_that_can_be_linked_to(path):
    marks, titles = zip(*HEADING.findall(prose(path)), strict=True)
    levels = [len(mark) for mark in marks]
    assert levels[0] == 1 and levels.count(1) == 1
    assert all(below <= above + 1 for above, below in pairwise(levels))
    assert len(set(titles)) == len(titles)
    assert not any("$" in title for title in titles)


@every_notebook
def test_markdown_is_of_the_kind_that_renders_everywhere(path):
    text = re.sub(r"^> ?", "", prose(path), flags=re.MULTILINE)
    for paragraph in text.split("\n\n"):
        assert "$$" not in paragraph or DISPLAY.fullmatch(paragraph.strip()), paragraph
    for formula in DISPLAY.findall(text):
        # Sphinx sets a formula of several lines in `split`, which takes no tag.
        assert not (r"\tag" in formula and r"\\" in formula), formula
    assert not re.search(r"\\(label|eqref|ref)\b|\\begin\{(align|equation)\*?\}", text)
    words = re.sub(r"\$.+?\$|`.+?`", "", DISPLAY.sub("", text))
    assert set(re.findall(r"</?([a-z]+)", words)) <= {"details", "summary"}


@every_notebook
def test_a_formula_from_code_has_a_left_side_and_no_leading_minus(path):
    for cell in cells(path, "code"):
        for output in cell.outputs:
            if formula := output.get("data", {}).get("text/latex"):
                assert re.search(r"\S = [^-]", formula), formula


def list_parameters():
    for path in NOTEBOOKS:
        sources = [cell.source for cell in cells(path, "code") if "parameters" in tags(cell)]
        for line in ast.parse("".join(sources)).body:
            if isinstance(line.value, ast.List):
                name, default = line.targets[0].id, ast.literal_eval(line.value)
                yield pytest.param(path, name, default, id=f"{path.stem[:2]}-{name}")


def after_setup(path, **given):
    """The notebook's names once its parameters, these overrides and the next cell have run."""
    parameters, setup, *_ = cells(path, "code")
    names = {}
    exec(parameters.source, names)
    names |= given
    with matplotlib.rc_context():
        exec(setup.source, names)
    return names


@pytest.mark.parametrize(("path", "name", "default"), list(list_parameters()))
def test_a_list_may_come_as_text(path, name, default):
    wanted = [default[0] * 1.01, *default[1:]]
    for given in str(wanted), str(wanted).replace(" ", ""), tuple(wanted), wanted:
        assert after_setup(path, **{name: given})[name] == wanted


@pytest.mark.parametrize(("path", "name", "default"), list(list_parameters()))
def test_anything_else_for_a_list_is_refused_by_name(path, name, default):
    wrong = [0.5, None, "", "0.5", "low", "[0.5, 0.9", "[0.5 0.9]", "['a', 'b']", "{1: 2, 3: 4}"]
    wrong += ["[True, False]", "[[1, 2], [3, 4]]"]
    if len(default) == 2:
        wrong += ["[]", [1, 2, 3]]
    for given in wrong:
        with pytest.raises(InputError, match=f"^{name}: must be a list of"):
            after_setup(path, **{name: given})


def test_a_range_given_as_text_reaches_the_figure(tmp_path):
    given = {"q1_range": "[0.5, 0.99]", "out": "."}  # as `papermill -p` passes it
    execute(ROOT / "notebooks/05_many_periods_example.ipynb", tmp_path, given)
    rows = (tmp_path / "fig08_cost_by_reliability.csv").read_text().splitlines()
    assert [row.split(",")[1] for row in (rows[1], rows[-1])] == ["0.5", "0.99"]
