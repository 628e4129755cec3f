"""The archive for a class: the lesson, the exercises and the one file that those need.

`make class` runs this as class_archive.py FILE, so it may use only the standard library.
"""

import json
import re
from argparse import ArgumentParser
from pathlib import Path
from urllib.parse import urlsplit
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from repository import ROOT, target

ARCHIVE = ROOT / "flexlib-class.zip"  # as the site's pages link to it; only the site has it
# Each file, and its place in the archive's folder. With no __init__.py beside textbook.py, an
# installed flexlib comes first, and so the lesson runs there too.
PLACES = {
    ROOT / "docs/site/pages/archive_readme.txt": "README.txt",
    ROOT / "notebooks/11_write_the_solver.ipynb": "11_write_the_solver.ipynb",
    ROOT / "notebooks/13_exercises.ipynb": "13_exercises.ipynb",
    ROOT / "flexlib/textbook.py": "flexlib/textbook.py",
}
WHOLE_LINK = re.compile(r"\[(?P<text>[^][]+)\]\((?P<address>[^)\s]+)\)")


def write_archive(path: Path) -> None:
    # Read first, so that a missing file leaves an earlier archive as it was.
    contents = {
        file: with_links_that_work(file) if file.suffix == ".ipynb" else file.read_bytes()
        for file in PLACES
    }
    path.parent.mkdir(parents=True, exist_ok=True)
    with ZipFile(path, "w") as archive:
        for file, place in PLACES.items():
            entry = ZipInfo.from_file(file, f"{ARCHIVE.stem}/{place}", strict_timestamps=False)
            archive.writestr(entry, contents[file], ZIP_DEFLATED)


def with_links_that_work(file: Path) -> str:
    """The notebook for the archive. A link to a file that is not there becomes plain text."""

    def in_the_archive(link: re.Match[str]) -> str:
        parts = urlsplit(link["address"])
        if parts.scheme or not parts.path:
            return link[0]
        if place := PLACES.get(target(link["address"], file)):
            return link[0].replace(f"]({parts.path}", f"]({place}")
        return link["text"]

    notebook = json.loads(file.read_text("utf-8"))
    for cell in notebook["cells"]:
        if cell["cell_type"] == "markdown":
            text = WHOLE_LINK.sub(in_the_archive, "".join(cell["source"]))
            cell["source"] = text.splitlines(keepends=True)
    return json.dumps(notebook, indent=1, ensure_ascii=False)


def main() -> None:
    parser = ArgumentParser(description="Write the archive for a class.")
    parser.add_argument("file", type=Path, help="such as build/flexlib-class.zip")
    path = parser.parse_args().file
    try:
        write_archive(path)
    except OSError as error:
        raise SystemExit(f"Cannot write {path}: {error}") from None
    print(f"The archive for a class is {path}")


if __name__ == "__main__":
    main()
