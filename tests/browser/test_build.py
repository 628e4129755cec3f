"""`make site` and `make serve`, in a copy of the repository and without Node."""

import os
import re
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from website import DESKTOP, ROOT, check_the_look

FOLDERS = ".make", "benchmarks", "docs", "examples", "figures", "flexlib", "notebooks", "tests"
INSTALLED = shutil.ignore_patterns("node_modules")


@pytest.fixture
def clone(tmp_path):
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=INSTALLED)
    for file in filter(Path.is_file, ROOT.iterdir()):
        shutil.copy(file, tmp_path)
    return tmp_path


@pytest.fixture
def make(clone, tmp_path_factory):
    """A make command and its settings. The PATH has no Node, and the tools are those from here."""
    programs = tmp_path_factory.mktemp("bin")
    for name in "make", "rm", "cksum", "echo":
        (programs / name).symlink_to(shutil.which(name))
    tools = ["--old-file=build/site-tools/ready", f'SITE_PY="{ROOT}/build/site-tools/bin/python"']
    settings = {"cwd": clone, "env": {"PATH": str(programs), "PYTHONUNBUFFERED": "1"}, "text": True}
    return lambda *words, **more: subprocess.Popen(["make", *words, *tools], **settings, **more)


def refusal(make, *words):
    build = make(*words, stderr=subprocess.PIPE)
    _, errors = build.communicate()
    assert build.returncode != 0
    return errors


def pages_that_lead_to_try_it(site):
    """In their text, that is. The menu always has it."""
    pages = [page for page in site.rglob("*.html") if "_static" not in page.parts]
    assert len(pages) > 30
    parsed = {page: BeautifulSoup(page.read_text("utf-8"), "html.parser") for page in pages}
    return [page.name for page in pages if parsed[page].select("article a[href*='try_it.html']")]


def test_the_readme_may_be_reworded(clone, make):
    """Every word changes, but for code, links, markers and the headings that links lead to."""
    readme = clone / "README.md"
    pages = "".join(page.read_text("utf-8") for page in (readme, *clone.glob("docs/*.md")))
    linked = [name.replace("-", " ") for name in re.findall(r"README\.md#([\w-]+)", pages)]
    kept = [r"```.*?```", r"`.*?`", r"\]\(.*?\)", r"<[!a-z].*?>", *(f"# {name}" for name in linked)]
    parts = re.split(f"({'|'.join(kept)})", readme.read_text("utf-8"), flags=re.S | re.I)
    parts[::2] = [re.sub("[a-z]+", r"\g<0>zz", words) for words in parts[::2]]
    readme.write_text("".join(parts), "utf-8")
    assert make("site").wait() == 0
    front = BeautifulSoup((clone / "build/site/index.html").read_text("utf-8"), "html.parser")
    for part in "article p", ".policy p", ".verdicts li":
        assert "zz" in front.select_one(part).text


def test_a_broken_link_stops_the_build(clone, make):
    with (clone / "docs/library.md").open("a") as page:
        page.write("\n[a](gone.md) [b](../notebooks/01_network.ipynb#Gone)\n")
    errors = refusal(make, "site")
    assert "link to gone.md: the repository has no such file" in errors
    assert "01_network.ipynb#Gone: that page has no such heading" in errors


def test_a_page_that_the_readme_lacks_stops_the_build(clone, make):
    (clone / "docs/new.md").write_text("# New\n")
    errors = refusal(make, "site")
    assert "docs/new.md has no place on the site" in errors


def test_the_live_site_is_refused_without_node(clone, make):
    assert "needs Node.js" in refusal(make, "site", "LIVE=yes")
    assert not (clone / "build/site").exists()


def test_without_node_the_site_is_served_with_still_pictures(clone, make, new_page):
    server = make("serve", "ARGS=0", stdout=subprocess.PIPE, start_new_session=True)
    try:
        announcement = next(line for line in server.stdout if line.startswith("Serving"))
        [address] = re.findall(r"http://127\.0\.0\.1:\d+/", announcement)
        page = new_page(viewport=DESKTOP)
        page.goto(f"{address}try_it.html")
        expect(page.locator("#why-still")).to_contain_text("make serve")
        expect(page.locator("article img:visible")).to_have_count(2)
        expect(page.locator(".live:visible, script[src*='try_it']")).to_have_count(0)
        check_the_look(page, "try_it-still")
        expect(page.locator("article")).not_to_contain_text("in your browser")
        assert pages_that_lead_to_try_it(clone / "build/site") == []
    finally:
        os.killpg(server.pid, signal.SIGTERM)
        server.wait(30)
