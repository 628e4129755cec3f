"""What the site needs to know of the repository: its pages, their order and their links."""

import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

ROOT = Path(__file__).resolve().parents[2]
README = ROOT / "README.md"
DOWNLOADS = {".csv", ".pdf", ".png", ".xlsx"}  # a link to one of these gives the file itself
HEADING = re.compile(r"^#+ ", re.MULTILINE)
LINK = re.compile(r"\]\(([^)\s]+)\)")
TABLE = re.compile(r"^\| (?P<first_column>.*?) \|.*\n(\|.*\n)+", re.MULTILINE)


def section(page: Path, heading: str) -> str:
    """The text from a heading of a Markdown page to the next one."""
    for part in HEADING.split(page.read_text("utf-8")):
        title, _, text = part.partition("\n")
        if title == heading:
            return text
    raise SystemExit(f'{page.relative_to(ROOT)}: the site needs its section "{heading}"')


def after_marker(marker: str) -> str:
    """The README from <!-- marker --> to the next heading. Markers leave its wording free."""
    comment = f"<!-- {marker} -->"
    _, _, rest = README.read_text("utf-8").partition(comment)
    text = HEADING.split(rest)[0].strip()
    if not text:
        raise SystemExit(f"README.md: the site needs the line {comment}, above the text to take")
    return text + "\n"


def passage(marker: str) -> str:
    """The Markdown of the README's paragraph or list that follows this marker."""
    return after_marker(marker).partition("\n\n")[0].strip()


def linked_files(text: str, page: Path) -> list[Path]:
    """The files and folders that some of a page's Markdown links to, in order, each once."""
    files = [target(link, page) for link in LINK.findall(text) if not urlsplit(link).scheme]
    return list(dict.fromkeys(files))


def target(link: str, page: Path) -> Path:
    """The file or folder that a link on this page leads to."""
    name = unquote(urlsplit(link).path)
    if name.startswith("/"):  # as on GitHub, from the top of the repository
        return ROOT / name.removeprefix("/")
    return (page.parent / name).resolve() if name else page


def in_readme_order(marker: str, pattern: str) -> dict[str, list[Path]]:
    """The files that match the pattern, as the README's tables after this marker list them.

    Each table is a group, named after its first column.
    """
    files = set(ROOT.glob(pattern))
    groups = {
        found["first_column"]: [file for file in linked_files(found[0], README) if file in files]
        for found in TABLE.finditer(after_marker(marker))
    }
    if unlisted := files.difference(*groups.values()):
        raise SystemExit(
            f"{min(unlisted).relative_to(ROOT)} has no place on the site: "
            f"link to it from a table after <!-- {marker} --> in README.md"
        )
    return groups


def page_name(path: Path) -> str:
    """Sphinx's name for the page that shows a file or a folder."""
    relative = path.relative_to(ROOT)
    if path.suffix in (".md", ".ipynb"):
        return relative.with_suffix("").as_posix()
    return f"source/{relative.as_posix()}"
