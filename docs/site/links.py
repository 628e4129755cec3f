"""Make the links that were written for the repository's own view work on the site.

A link that leads nowhere is a warning, and so stops the build.
"""

import re
import shutil
from pathlib import Path
from urllib.parse import unquote, urlsplit

from class_archive import ARCHIVE, write_archive
from docutils import nodes
from repository import DOWNLOADS, ROOT, page_name, target
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.osutil import relative_uri

DOWNLOAD = "#download"  # a link that ends so saves its file; alone, the file of this page


class BrokenLink(Exception):
    pass


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", resolve_links)
    app.connect("build-finished", lambda app, _: write_archive(app.outdir / ARCHIVE.name))


def resolve_links(app: Sphinx, document: nodes.document, name: str) -> None:
    page = ROOT / app.env.doc2path(name, base=False)
    for link in list(document.findall(nodes.reference)):
        written = link.get("refuri")
        if not written or link.get("internal") or urlsplit(written).scheme:
            continue
        try:
            address = address_on_site(app, page, written, link.astext())
        except BrokenLink as reason:
            logging.getLogger(__name__).warning(f"link to {written}: {reason}", location=link)
            continue
        path, mark, anchor = address.partition("#")
        link["refuri"] = relative_uri(f"{name}.html", path) + mark + anchor
        link["internal"] = True
        if written.endswith(DOWNLOAD):  # or a browser may show the file, and not save it
            download = addnodes.download_reference("", "", *link.children, refuri=link["refuri"])
            link.replace_self(download)


def address_on_site(app: Sphinx, page: Path, link: str, text: str) -> str:
    file = target(link, page)
    if file == ARCHIVE:
        return ARCHIVE.name
    if not file.exists() or not file.is_relative_to(ROOT):
        raise BrokenLink("the repository has no such file")
    if file.suffix in DOWNLOADS or link.endswith(DOWNLOAD):
        return copy_to_site(app, file)

    name = page_name(file)
    if name not in app.env.found_docs:
        raise BrokenLink("the site has no page for that file")
    if anchor := unquote(urlsplit(link).fragment):
        return f"{name}.html#{section_id(app, file, anchor)}"
    if file.suffix == ".py" and (line := line_that_defines(text, file)):
        return f"{name}.html#line-{line}"
    return f"{name}.html"


def copy_to_site(app: Sphinx, file: Path) -> str:
    relative = file.relative_to(ROOT)
    copy = app.outdir / relative
    copy.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(file, copy)
    return relative.as_posix()


def section_id(app: Sphinx, file: Path, anchor: str) -> str:
    """Sphinx's anchor for the section that JupyterLab or GitHub knows by this one."""
    for section in app.env.get_doctree(page_name(file)).findall(nodes.section):
        known_as = section[0].astext().replace(" ", "-")
        if file.suffix == ".md":
            known_as = re.sub(r"[^\w-]", "", known_as).lower()
        if known_as == anchor:
            return section["ids"][0]
    raise BrokenLink("that page has no such heading")


def line_that_defines(name: str, file: Path) -> int | None:
    """A link whose text is a function's name, as on the claims page, lands on that function."""
    for number, line in enumerate(file.read_text("utf-8").splitlines(), start=1):
        if line.startswith(f"def {name}("):
            return number
    return None
