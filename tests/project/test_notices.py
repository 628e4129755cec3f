"""The notices for what is within Pyodide name real holders. These tests need no Node.js."""

import json
import re

import pytest
from helpers import ROOT

SCRIPTS = ROOT / "docs/site/try_it"
NOTICES = sorted((SCRIPTS / "notices").glob("*.txt"))
TABLE = (SCRIPTS / "licences.js").read_text("utf-8")
BLANK = re.compile(r"[<\[{] *(year|yyyy|copyright|owner|name|author|organi[sz]ation)", re.I)


@pytest.mark.parametrize("path", NOTICES, ids=lambda path: path.stem)
def test_a_notice_has_its_source_and_its_copyright_line_and_no_blank_to_fill(path):
    text = path.read_text("utf-8")
    assert text.startswith("[From ")
    assert re.search(r"\([cC]\) (\d{4}|[A-Z]\w+ [A-Z])|© \d{4}", text)  # then a year or a name
    assert not BLANK.search(text)
    assert re.search(rf'"{path.stem}"[,\]]', TABLE)


def test_the_list_was_checked_for_the_pyodide_that_is_pinned():
    pinned = json.loads((SCRIPTS / "package.json").read_text())["dependencies"]["pyodide"]
    assert f'CHECKED_FOR = "pyodide {pinned}"' in TABLE
