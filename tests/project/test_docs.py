"""The docs are true: their examples run, their links lead somewhere, and every claim has a test."""

import doctest
import re
import shlex
from collections import Counter
from pathlib import Path
from urllib.parse import unquote

import nbformat
import pytest
import yaml
from helpers import ROOT

import flexlib
from flexlib import paper, textbook
from flexlib._cli import main

pytestmark = pytest.mark.usefixtures("no_loops_left")

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
NOTEBOOKS = sorted(ROOT.glob("notebooks/*.ipynb"))
BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
NUMBER_WORDS = ["no", "one", "two", "three", "four", "five", "six"]
CLAIMS_PAGE = ROOT / "docs/claims.md"
CITED = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["preferred-citation"]
PAPER = f"https://doi.org/{CITED['doi']}"


def table_rows(page, first_column):
    """The rows of every table on the page whose header starts with this column."""
    tables = re.findall(
        rf"^\| {first_column} \|.*\n.*\n((?:\|.*\n)+)", page.read_text("utf-8"), re.MULTILINE
    )
    lines = "".join(tables).splitlines()
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines]


CLAIMS = table_rows(CLAIMS_PAGE, "claim")
ERRATA = table_rows(CLAIMS_PAGE, "place")


def prose(path):
    if path.suffix == ".md":
        return path.read_text("utf-8")
    return "\n".join(c.source for c in nbformat.read(path, 4).cells if c.cell_type == "markdown")


def shell(command, capsys):
    """What a terminal would show for one of the docs' commands."""
    program, *arguments = shlex.split(command)
    if program == "head":
        lines = Path(arguments[1]).read_text("utf-8-sig").splitlines(keepends=True)
        return "".join(lines[: -int(arguments[0])])
    assert program == "flexlib"
    main(arguments)
    shown = capsys.readouterr()
    return shown.err + shown.out


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if re.search("```(console|pycon)", prose(page))],
    ids=lambda p: p.stem,
)
def test_examples_give_what_the_page_shows(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, title, body in BLOCK.findall(prose(page)):
        if title:
            Path(title).write_text(body, "utf-8")
        elif kind == "pycon":
            test = doctest.DocTestParser().get_doctest(body, names, page.name, None, 0)
            assert not doctest.DocTestRunner().run(test, clear_globs=False).failed
            names = test.globs
        elif kind == "console":
            for command, wanted in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", body, re.MULTILINE):
                got = shell(command, capsys)
                assert "flexlib: " not in got or "flexlib: " in wanted
                assert doctest.OutputChecker().check_output(wanted, got, doctest.ELLIPSIS), got


@pytest.mark.parametrize("page", PAGES + NOTEBOOKS, ids=lambda p: p.stem)
def test_links_and_make_targets_exist(page):
    for link in re.findall(r'(?:\]\(|src=")([^)"\s]+)', prose(page)):
        if link == PAPER:
            continue
        name, _, anchor = unquote(link).partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        if anchor:
            titles = [
                t.replace(" ", "-") for t in re.findall(r"^#+ (.*)", prose(target), re.MULTILINE)
            ]
            if target.suffix == ".md":
                titles = [re.sub(r"[^\w-]", "", title).lower() for title in titles]
            assert anchor in titles, link
    targets = re.findall(r"^([a-z-]+):", (ROOT / "Makefile").read_text(), re.MULTILINE)
    assert set(re.findall(r"(?:`|^)make ([a-z-]+)", prose(page), re.MULTILINE)) <= set(targets)


def assert_tests_exist(cell):
    named = re.findall(r"\[`(test_\w+)`\]\(\.\./(tests/\w+/test_\w+\.py)\)", cell)
    assert len(named) == len(cell.split(", "))
    for name, file in named:
        assert f"\ndef {name}(" in (ROOT / file).read_text("utf-8")


@pytest.mark.parametrize("row", CLAIMS, ids=lambda row: row[0][:40])
def test_each_claim_has_a_notebook_and_a_test(row):
    *_, check, notebook, tests = row
    assert check in ("symbolic", "numerical", "symbolic and numerical")
    assert re.fullmatch(r"\[\d+\]\(\.\./notebooks/\w+\.ipynb#\S+\)", notebook)
    assert_tests_exist(tests)
    assert ("symbolic" in check) == ("test_claims_algebra" in tests)


def test_each_erratum_has_a_test():
    assert ERRATA
    for *_, tests in ERRATA:
        assert_tests_exist(tests)


@pytest.mark.parametrize("row", CLAIMS, ids=lambda row: row[0][:40])
def test_each_verdict_follows_the_rule(row):
    """Only a finding that changes a reader's answer can take a claim below "holds"."""
    _, verdict, note, *_ = row
    assert verdict in ("holds", "**holds with a correction**", "**does not reproduce**")
    assert ("correction" in verdict) == note.startswith("Correction: ")
    assert ("not reproduce" in verdict) == bool(re.search("Hypothes[ie]s: ", note))
    assert (verdict != "holds") == bool(re.search(r"Finding \d\.$", note))


def test_the_opening_findings_are_those_that_the_rows_name():
    opening = re.findall(r"^(\d)\. \*\*", prose(CLAIMS_PAGE), re.MULTILINE)
    named = re.findall(r"Finding (\d)", " ".join(note for _, _, note, *_ in CLAIMS))
    assert opening == sorted(set(named))


def test_the_need_for_continuous_demand_counts_once():
    assert sum("Finding 2." in note for _, _, note, *_ in CLAIMS) == 1


def test_the_readme_sums_up_each_finding_of_the_claims_page():
    """It may word them as it likes. A marker stands before its count of the corrections."""
    verdicts = {
        number: verdict.strip("*")
        for _, verdict, note, *_ in CLAIMS
        for number in re.findall(r"Finding (\d)", note)
    }
    corrections = Counter(verdicts.values())["holds with a correction"]
    readme = prose(ROOT / "README.md")
    counted = re.findall(r"<!-- corrections -->(\w+)", readme.lower())
    assert counted in ([str(corrections)], [NUMBER_WORDS[corrections]])
    s2, s3 = flexlib.OnePeriod(paper.one_period_model(sigma=5.5)).orders().values()
    assert {f"{s2:.3f}", f"{s3:.3f}", "5.5"} <= set(re.findall(r"\d+\.\d+", readme))


@pytest.mark.parametrize("page", PAGES + NOTEBOOKS, ids=lambda p: p.stem)
def test_a_page_that_names_the_authors_links_to_their_paper(page):
    assert "Takezawa" not in prose(page) or f"]({PAPER})" in prose(page)


def test_every_numbered_statement_and_figure_has_a_row():
    claims = " ".join(row[0] for row in CLAIMS).replace("Figures 1 and 2", "Figure 1, Figure 2")
    claims = claims.replace("Figures 4 to 7", "Figure 5, Figure 6, Figure 7")
    claims = claims.replace("Figures 8 and 9", "Figure 9")
    numbered = {
        "Assumption": "3.1 4.1 4.2 5.1",
        "Lemma": "4.1 4.2 4.3 4.4 5.1 5.2 5.3 5.4",
        "Proposition": "4.1(i) 4.1(ii) 5.1(i) 5.1(ii)",
        "Theorem": "4.1(i) 4.1(ii) 5.1(i) 5.1(ii)",
        "Figure": "1 2 3 4 5 6 7 8 9 10 11",
    }
    for kind, numbers in numbered.items():
        for number in numbers.split():
            assert re.search(rf"{kind} {re.escape(number)}(?!\d)", claims)


def test_every_public_name_is_documented():
    page, names = prose(ROOT / "docs/library.md"), [*flexlib.__all__, *textbook.__all__]
    assert [name for name in names if not re.search(rf"\b{name}\b", page)] == []
