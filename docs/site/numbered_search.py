"""Let the search find "Theorem 5.1" and "(4.5)". By itself it drops the numbers."""

import re

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.search.en import SearchEnglish

WORD = r"\d+(?:\.\d+)+|\w+"  # 5.1 is one word
NUMBERED_HEADING = re.compile(r"(\w+ [\d.]+): ")  # as in "Lemma 4.2: the cost is convex"


class EnglishWithNumbers(SearchEnglish):
    js_splitter_code = r"var splitQuery = (q) => q.match(/\d+(?:\.\d+)+|[\p{L}\p{N}_]+/gu) || [];"

    def split(self, input: str) -> list[str]:
        return re.findall(WORD, input)


def setup(app: Sphinx) -> None:
    app.add_search_language(EnglishWithNumbers)
    app.connect("doctree-read", index_numbered_headings, priority=400)  # before Sphinx collects


def index_numbered_headings(app: Sphinx, document: nodes.document) -> None:
    """Put the section that states a result before the pages that only mention it."""
    for section in document.findall(nodes.section):
        if numbered := NUMBERED_HEADING.match(section[0].astext()):
            entry = "single", numbered[1], section["ids"][0], "main", None
            section.append(addnodes.index(entries=[entry]))
