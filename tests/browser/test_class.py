"""A class gets its files from the website."""

from zipfile import ZipFile

import pytest
from website import ROOT

PAGES = ["docs/class.html", "notebooks/13_exercises.html", "try_it.html"]


def download(page, name):
    link = page.get_by_role("link", name=name)
    assert link.get_attribute("download") is not None  # whatever type the server gives the file
    with page.expect_download() as started:
        link.click()
    return started.value


@pytest.mark.parametrize("name", [*PAGES, "source/flexlib/textbook.py.html"])
def test_textbook_py_downloads_as_it_is_committed(visit, name):
    file = download(visit(name), "Download textbook.py")
    assert file.suggested_filename == "textbook.py"
    assert file.path().read_bytes() == (ROOT / "flexlib/textbook.py").read_bytes()


@pytest.mark.parametrize("name", PAGES)
def test_the_archive_downloads(visit, name):
    file = download(visit(name), "Download the archive")
    assert file.suggested_filename == "flexlib-class.zip"
    with ZipFile(file.path()) as archive:
        assert "flexlib-class/13_exercises.ipynb" in archive.namelist()
