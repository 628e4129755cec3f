"""Put the site's pages together for Sphinx, laid out as the repository is: gather.py FOLDER.

Nothing is written twice. The docs and notebooks are copied, and the other pages are made from the
README, the docstrings and the source. With --live, "Try it" loads the scripts of try_it/.
"""

import pkgutil
import re
import shutil
import sys
from itertools import chain
from pathlib import Path

import jinja2
import nbformat
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import TextLexer, find_lexer_class_for_filename
from repository import (
    DOWNLOADS,
    README,
    ROOT,
    in_readme_order,
    linked_files,
    page_name,
    passage,
    section,
)
from try_it_page import EXERCISES, page_values

HERE = Path(__file__).parent
CONTRIBUTING = ROOT / "docs/contributing.md"
FOR_A_CLASS = ROOT / "docs/class.md"
ABOUT_THE_PAPER = [ROOT / "docs/claims.md", ROOT / "docs/figures.md"]
TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(HERE / "pages"),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
)


def gather(out: Path, live: bool) -> None:
    TEMPLATES.globals["live"] = live  # no page may promise sliders that the site lacks
    groups = in_readme_order("menu: notebooks", "notebooks/*.ipynb")
    notebooks = list(chain(*groups.values()))
    docs = list(chain(*in_readme_order("menu: docs", "docs/*.md").values()))
    reading_order = section(CONTRIBUTING, "Reading order")
    rows = [line for line in reading_order.splitlines() if line.startswith("|")]
    papers_path = linked_files("\n".join(rows), CONTRIBUTING)
    found = pkgutil.iter_modules([ROOT / "flexlib"])
    modules = ["flexlib", *(f"flexlib.{m.name}" for m in found if not m.name.startswith("_"))]
    modules.sort(key=lambda module: module != "flexlib.textbook")  # that one first

    for file in README, *docs:
        text = with_file_names(file.read_text("utf-8"))
        if file == FOR_A_CLASS:  # only the site has the archive, so only here can we link to it
            text = below_title(text, TEMPLATES.get_template("class_files.md.jinja").render())
        new_file(out, file.relative_to(ROOT)).write_text(text, "utf-8")
    for file in *ROOT.glob("docs/*.png"), *ROOT.glob("figures/*.png"):
        shutil.copyfile(file, new_file(out, file.relative_to(ROOT)))
    for file in notebooks:
        nbformat.write(for_the_web(file), new_file(out, file.relative_to(ROOT)))
    for module in modules:
        write(out, f"reference/{module}.rst", "module.rst", module=module)
    for file in sources_linked_from([README, *docs, *notebooks]):
        write_source_page(out, file, in_menu=file in papers_path)
    write(out, "try_it.md", "try_it.md", **page_values())

    first_file, *other_files = (f"{file.name} <{page_name(file)}>" for file in papers_path)
    reading = {name.capitalize(): list(map(page_name, files)) for name, files in groups.items()}
    first_group, *_ = reading.values()  # the notebooks on the paper
    first_group += map(page_name, ABOUT_THE_PAPER)
    manual = [page_name(page) for page in docs if page not in (FOR_A_CLASS, *ABOUT_THE_PAPER)]
    write(
        out,
        "index.md",
        "front.md",
        introduction=passage("front page: introduction"),
        the_paper_says=passage("front page: the paper says"),
        findings=passage("front page: findings"),
        first_notebook=notebooks[0].relative_to(ROOT).as_posix(),
        menu={
            "Start here": ["try_it", first_file, page_name(FOR_A_CLASS)],
            **reading,
            "Manual": ["Getting started <README>", *manual],
            "Python reference": (f"reference/{module}" for module in modules),
            "The fast solver's code": other_files,
        },
    )


def new_file(out: Path, name: str | Path) -> Path:
    (out / name).parent.mkdir(parents=True, exist_ok=True)
    return out / name


def write(out: Path, name: str, template: str, **values: object) -> None:
    text = TEMPLATES.get_template(f"{template}.jinja").render(values)
    new_file(out, name).write_text(text + "\n", "utf-8")


def with_file_names(text: str) -> str:
    """A block that opens ```toml title="shop.toml" gets that name as its caption."""
    titled_block = re.compile(r'^```(\w+) title="(.+)"$', re.MULTILINE)
    return titled_block.sub(r"```{code-block} \1\n:caption: \2\n", text)


def for_the_web(file: Path) -> nbformat.NotebookNode:
    """The notebook with a line on how to run it, and with its folds as myst-nb asks for them."""
    notebook = nbformat.read(file, 4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    for cell in code:
        tags = cell.metadata.setdefault("tags", [])
        subject = opening_comment(cell.source)
        if "parameters" in tags:
            subject = "Parameters"
            if "hide-input" not in tags:
                tags.append("hide-input")  # on a web page nobody can change them
        if "solution" in tags:
            tags.append("hide-cell")  # the output too, as it gives the answer away
        label = f"Code · {subject}" if subject else "Code"
        cell.metadata["mystnb"] = {
            "code_prompt_show": label,
            "code_prompt_hide": label,
            "image": {"alt": subject or "The picture that the code above draws"},
        }

    has_sliders = any("explorer.show" in cell.source for cell in code)
    how_to_run = TEMPLATES.get_template("how_to_run.md.jinja").render(
        has_sliders=has_sliders, has_exercises=file == EXERCISES
    )
    notebook.cells[0].source = below_title(notebook.cells[0].source, how_to_run)
    return notebook


def below_title(text: str, addition: str) -> str:
    title, _, rest = text.partition("\n")
    return f"{title}\n\n{addition}\n{rest}"


def opening_comment(code: str) -> str:
    first_line = code.partition("\n")[0]
    if not first_line.startswith("# "):
        return ""
    return first_line.removeprefix("# ").replace("`", "")


def markdown(page: Path) -> str:
    if page.suffix == ".md":
        return page.read_text("utf-8")
    cells = nbformat.read(page, 4).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def sources_linked_from(pages: list[Path]) -> set[Path]:
    """The code, other text and folders that the pages link to. Each needs a page to show it."""
    linked = {file for page in pages for file in linked_files(markdown(page), page)}
    waiting = [file for file in linked if file.exists()]  # links.py reports the others
    sources = set()
    while waiting:
        file = waiting.pop()
        if file.suffix not in {".md", ".ipynb", *DOWNLOADS}:
            sources.add(file)
            waiting += contents(file) if file.is_dir() else []
    return sources


def contents(folder: Path) -> list[Path]:
    not_ours = ".", "__pycache", "node_modules"
    return sorted(file for file in folder.iterdir() if not file.name.startswith(not_ours))


def write_source_page(out: Path, file: Path, in_menu: bool) -> None:
    name = f"{page_name(file)}.md"
    title = file.relative_to(ROOT).as_posix()
    if file.is_dir():
        write(out, name, "folder.md", title=title, files=contents(file))
        return
    lexer = find_lexer_class_for_filename(file.name) or TextLexer
    numbered = HtmlFormatter(linenos="inline", linespans="line")  # line 7 gets the anchor line-7
    listing = highlight(file.read_text("utf-8"), lexer(stripnl=False), numbered)
    write(out, name, "file.md", title=title, listing=listing, in_menu=in_menu)


if __name__ == "__main__":
    gather(Path(sys.argv[1]), live="--live" in sys.argv)
