"""What the "Try it" page is made from: the paper's parameters, textbook.py and the exercises."""

import hashlib
import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass
from urllib.parse import quote, urlsplit

import nbformat
from repository import LINK, ROOT, target

from flexlib import paper

TEXTBOOK = ROOT / "flexlib/textbook.py"
SCRIPTS = ROOT / "docs/site/try_it"
EXERCISES = ROOT / "notebooks/13_exercises.ipynb"
SOLUTIONS = ROOT / "notebooks/14_solutions.ipynb"
SECTION = re.compile(r"^## (.+)\n?", re.MULTILINE)


@dataclass
class Exercise:
    title: str
    task: str = ""  # Markdown
    code: str = ""
    check: str = ""

    @property
    def number(self) -> str:
        """Such as "1a". It names the exercise in the page's address."""
        return self.title.partition(":")[0].removeprefix("Exercise ")

    @property
    def solution_link(self) -> str:
        anchor = re.sub("[`$*]", "", self.title).replace("Exercise", "Solution").replace(" ", "-")
        return f"/{SOLUTIONS.relative_to(ROOT).as_posix()}#{quote(anchor)}"


def page_values() -> dict[str, object]:
    """The values of pages/try_it.md.jinja."""
    cells = nbformat.read(EXERCISES, 4).cells
    setup = "\n\n".join(cell.source for cell in cells if "setup" in tags(cell))
    found = exercises(cells)
    textbook = TEXTBOOK.read_text("utf-8")
    programs = [
        {"title": TEXTBOOK.name, "number": "", "code": textbook, "check": ""},
        *({"title": e.title, "number": e.number, "code": e.code, "check": e.check} for e in found),
    ]
    return {
        "one_period": defaults(paper.one_period_model),
        "many_periods": defaults(paper.many_period_model),
        "printed_orders": paper.PRINTED_ORDERS,
        "exercises": found,
        "programs": programs,
        "setup": setup,
        "version": version(),
    }


def version() -> str:
    """It changes with anything that goes into the page's scripts, and is part of their address."""
    sources = [TEXTBOOK, *sorted(file for file in SCRIPTS.iterdir() if file.is_file())]
    return hashlib.sha256(b"".join(file.read_bytes() for file in sources)).hexdigest()[:10]


def defaults(function: Callable) -> dict[str, object]:
    return {name: p.default for name, p in inspect.signature(function).parameters.items()}


def tags(cell: nbformat.NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


def exercises(cells: list[nbformat.NotebookNode]) -> list[Exercise]:
    """The sections headed "Exercise": the text before the starter, the starter and its check."""
    sections = [Exercise("")]
    for cell in cells:
        if cell.cell_type == "markdown":
            text = cell.source
            while heading := SECTION.search(text):
                sections.append(Exercise(heading[1]))
                text = text[heading.end() :]
            if not sections[-1].code:
                sections[-1].task += LINK.sub(from_the_top, text) + "\n\n"
        elif "exercise" in tags(cell):
            sections[-1].code = cell.source + "\n"
        elif "check" in tags(cell) and not sections[-1].check:
            sections[-1].check = cell.source

    found = [section for section in sections if re.match(r"Exercise \d", section.title)]
    starters = sum("exercise" in tags(cell) for cell in cells)
    if not found or len(found) != starters or not all(e.code and e.check for e in found):
        raise SystemExit(
            f"{EXERCISES.relative_to(ROOT)}: the site needs each exercise under a heading of its "
            'own, "## Exercise N: title", with one cell tagged `exercise` and one tagged `check`'
        )
    return found


def from_the_top(link: re.Match[str]) -> str:
    """A link of the notebook's, written so that it works from any page."""
    parts = urlsplit(link[1])
    if parts.scheme:
        return link[0]
    path = quote(target(link[1], EXERCISES).relative_to(ROOT).as_posix())
    return f"](/{path}#{parts.fragment})" if parts.fragment else f"](/{path})"
