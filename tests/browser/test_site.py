"""The website that `make site` built, served from a subfolder and read in headless Chromium."""

import io
import re
import shutil
import subprocess
import threading
from functools import cache, partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import numpy as np
import pytest
from bs4 import BeautifulSoup
from PIL import Image
from playwright.sync_api import expect

ROOT = Path(__file__).parents[2]
SITE = ROOT / "build/site"
SHOTS = ROOT / "build/screenshots/site"
NOTEBOOKS = sorted(ROOT.glob("notebooks/*.ipynb"))
PAGES = sorted(
    page.relative_to(SITE).as_posix()
    for page in SITE.rglob("*.html")
    if "_static" not in page.relative_to(SITE).parts
)
# The listings of tests are all alike, so the browser opens one of them.
TEST_LISTINGS = [page for page in PAGES if page.startswith("source/tests/")]
PAGES_TO_OPEN = [page for page in PAGES if page not in TEST_LISTINGS[1:]]
DESKTOP = {"width": 1366, "height": 768}
PHONE = {"width": 375, "height": 700}
LEAST_CONTRAST = 3  # WCAG's floor for any text, on its scale of 1 to 21

# The elements that hide some of their width.
CUT_OFF = """() => [...document.querySelectorAll("article *:not(mjx-container *)")]
    .filter(e => getComputedStyle(e).overflowX != "visible" && e.scrollWidth > e.clientWidth + 1)
    .map(e => e.textContent.trim().slice(0, 60))"""

# The elements that stick out of the window, with no box around them that a reader can scroll.
OUT_OF_REACH = """() => {
    const scrolls = e => e && (getComputedStyle(e).overflowX == "auto" && e.closest("article *")
        || scrolls(e.parentElement));
    return [...document.querySelectorAll("article *:not(mjx-assistive-mml *)")]
        .filter(e => e.getBoundingClientRect().right > innerWidth + 1 && !scrolls(e.parentElement))
        .map(e => e.textContent.trim().slice(0, 60));
}"""

# The texts whose colour is too near to that behind them, by WCAG's formula.
FAINT = """least => {
    const numbers = colour => colour.match(/[\\d.]+/g).map(Number);
    const linear = v => v <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4;
    const light = ([r, g, b]) =>
        0.2126 * linear(r / 255) + 0.7152 * linear(g / 255) + 0.0722 * linear(b / 255) + 0.05;
    const ground = e => {
        const colour = numbers(getComputedStyle(e).backgroundColor);
        return colour[3] < 0.5 ? ground(e.parentElement) : colour;
    };
    return [...document.querySelectorAll("article *:not(.headerlink)")]
        .filter(e => [...e.childNodes].some(n => n.nodeType == Node.TEXT_NODE && n.data.trim()))
        .filter(e => {
            const ratio = light(numbers(getComputedStyle(e).color)) / light(ground(e));
            return Math.max(ratio, 1 / ratio) < least;
        })
        .map(e => e.textContent.slice(0, 60));
}"""


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def address():
    assert PAGES, "run make site first"
    handler = partial(QuietHandler, directory=SITE.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/site/"
        server.shutdown()


@pytest.fixture
def visit(new_page, address):
    """Open a page. A script's error, a missing file or a call to another host fails the test."""
    faults = []

    def refuse(route):
        faults.append(f"asked for {route.request.url}")
        route.abort()

    def note_if_missing(response):
        if response.status >= 400 and not response.url.endswith("/favicon.ico"):
            faults.append(f"missing {response.url}")

    def open_page(name, size=DESKTOP, theme="light"):
        page = new_page(viewport=size, color_scheme=theme, reduced_motion="reduce")
        page.route(lambda url: not url.startswith(address), refuse)
        page.on("response", note_if_missing)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.goto(address + name)
        page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
        page.evaluate("async () => { await document.fonts.ready; }")
        return page

    yield open_page
    assert faults == []


@cache
def parsed(file):
    return BeautifulSoup(file.read_text("utf-8"), "html.parser")


@cache
def anchors(file):
    return {element["id"]: element for element in parsed(file).select("[id]")}


def follow(link, page):
    """The file that a link leads to, and its anchor."""
    parts = urlsplit(link)
    file = (page.parent / unquote(parts.path)).resolve() if parts.path else page
    return file, unquote(parts.fragment)


def page_of(notebook):
    return f"notebooks/{notebook.stem}.html"


# Links


@pytest.mark.parametrize("name", PAGES)
def test_no_link_or_anchor_is_broken(name):
    for element in parsed(SITE / name).select("[href], [src]"):
        link = element.get("href") or element.get("src") or ""
        if urlsplit(link).scheme or urlsplit(link).netloc:
            assert element.name == "a", f"{link} is loaded from another host"
            continue
        file, anchor = follow(link, SITE / name)
        assert file.is_file() and file.is_relative_to(SITE.resolve()), link
        assert not anchor or anchor in anchors(file), link


def test_the_menu_has_every_notebook_in_order_and_every_doc():
    menu = [link["href"] for link in parsed(SITE / "index.html").select(".bd-docs-nav a")]
    assert [link for link in menu if link.startswith("notebooks/")] == list(map(page_of, NOTEBOOKS))
    assert {f"docs/{page.stem}.html" for page in ROOT.glob("docs/*.md")} <= set(menu)
    assert "source/flexlib/_solvers/bellman.py.html" in menu


def test_each_claim_leads_to_the_section_and_the_test_that_it_names():
    page = SITE / "docs/claims.html"
    written = (ROOT / "docs/claims.md").read_text("utf-8")
    headings = re.findall(r"\.ipynb#(\S+)\)", written)
    links = parsed(page).select("article a[href*='notebooks/'][href*='#']")
    assert headings
    for heading, link in zip(headings, links, strict=True):
        file, anchor = follow(link["href"], page)
        title = anchors(file)[anchor].find(re.compile(r"h\d")).text.removesuffix("#")
        assert title.replace(" ", "-") == unquote(heading)

    tests = parsed(page).select("article a[href*='source/tests/']")
    assert len(tests) == written.count("](../tests/")
    for link in tests:
        file, anchor = follow(link["href"], page)
        assert f"def {link.text}(" in anchors(file)[anchor].text


def test_the_gallery_gives_every_file_of_every_figure():
    page = SITE / "docs/figures.html"
    for number in range(1, 12):
        [section] = parsed(page).select(f"section[id^='figure-{number}-']")
        assert section.img["src"].startswith(f"../_images/fig{number:02}_")
        *files, notebook = (follow(a["href"], page)[0] for a in section.select("p a"))
        committed = ROOT.glob(f"figures/fig{number:02}_*")
        assert {f.name: f.read_bytes() for f in files} == {
            f.name: f.read_bytes() for f in committed
        }
        assert files[0].stem in notebook.with_suffix(".ipynb").read_text("utf-8")


def test_a_listing_is_the_whole_file():
    listing = parsed(SITE / "source/flexlib/_solvers/bellman.py.html").select(".listing pre > [id]")
    shown = [line.text.removeprefix(line.select_one(".linenos").text) for line in listing]
    assert "".join(shown) == (ROOT / "flexlib/_solvers/bellman.py").read_text("utf-8")


# The look


@pytest.mark.parametrize("name", PAGES_TO_OPEN)
def test_a_page_fits_and_can_be_read(visit, name):
    page = visit(name)
    page.evaluate("document.querySelectorAll('article details').forEach(d => d.open = true)")
    assert page.evaluate(CUT_OFF) == []
    for device, size in ("desktop", DESKTOP), ("phone", PHONE):
        page.set_viewport_size(size)
        assert page.evaluate("document.documentElement.scrollWidth") <= size["width"]
        assert page.evaluate(OUT_OF_REACH) == []
        for theme in "light", "dark":
            page.emulate_media(color_scheme=theme)
            expect(page.locator("html")).to_have_attribute("data-theme", theme)
            shot = SHOTS / f"{name.replace('/', '-')}-{device}-{theme}.png"
            page.screenshot(path=shot, animations="disabled")
            assert page.evaluate(FAINT, LEAST_CONTRAST) == []


def test_the_front_page_fits_one_screen(visit):
    page = visit("index.html")
    for part in "h1", ".policy img", ".policy p >> nth=-1", ".verdicts table":
        expect(page.locator("article").locator(part)).to_be_in_viewport(ratio=1)


@pytest.mark.parametrize("name", ["index.html", "docs/figures.html", *map(page_of, NOTEBOOKS)])
def test_pictures_are_dark_ink_on_white_in_the_dark_theme(visit, name):
    for picture in visit(name, theme="dark").locator("article img:visible").all():
        grey = np.asarray(Image.open(io.BytesIO(picture.screenshot())).convert("L"))
        assert np.mean(grey > 250) > 0.2
        assert 0.001 < np.mean(grey < 100) < 0.4
        assert picture.get_attribute("alt")


def test_a_phone_reaches_a_notebook_through_the_menu(visit):
    page = visit("index.html", PHONE)
    page.locator(".primary-toggle:visible").click()
    page.get_by_role("link", name="2. One period").click()
    expect(page.locator("article h1")).to_contain_text("2. One period")


# Notebooks


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_formulas_render_and_solutions_unfold(visit, path):
    cells = nbformat.read(path, 4).cells
    page = visit(page_of(path))
    article = page.locator("article")
    expect(article.locator(".math:not(:has(mjx-container))")).to_have_count(0)
    expect(article.locator("mjx-merror, mjx-mtext[style*='red']")).to_have_count(0)
    expect(article.locator("p:not(.cell p)").filter(has_text="$")).to_have_count(0)
    prose = "".join(cell.source for cell in cells if cell.cell_type == "markdown")
    assert article.locator("div.math mjx-container").count() >= prose.count("$$") / 2

    tags = [tag for cell in cells for tag in cell.metadata.get("tags", [])]
    folds = article.locator("details")
    folded_cells = sum(tag in ("hide-input", "parameters", "solution") for tag in tags)
    expect(folds).to_have_count(prose.count("<details>") + folded_cells)
    expect(article.locator(".tag_solution .cell_output:visible")).to_have_count(0)
    for fold in folds.all():
        inside = fold.locator("> :not(summary)").first
        expect(inside).to_be_hidden()
        fold.locator("summary").click()
        expect(inside).to_be_visible()


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_downloads_as_it_is_committed(visit, path):
    page = visit(page_of(path))
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the notebook").click()
    assert download.value.suggested_filename == path.name
    assert download.value.path().read_bytes() == path.read_bytes()


def test_the_explorer_shows_its_picture_and_how_to_get_the_sliders(visit):
    page = visit("notebooks/08_explorer.html")
    expect(page.locator(".cell_output img")).to_be_visible()
    expect(page.locator(".how-to-run")).to_contain_text(re.compile("sliders.*make lab"))


# Search


@pytest.mark.parametrize("result", ["Theorem 5.1", "Lemma 4.3"])
def test_search_leads_first_to_the_statement(visit, result):
    page = visit("index.html")
    page.locator(".search-button-field:visible").click()
    page.keyboard.type(result)
    page.keyboard.press("Enter")
    page.wait_for_url(re.compile("search.html"))
    page.locator("ul.search a").first.click()
    expect(page.get_by_role("heading", name=f"{result}: ")).to_be_in_viewport()


def test_search_finds_a_python_name(visit):
    page = visit("search.html?q=in_convex_order")
    expect(page.locator("ul.search a").first).to_have_text("flexlib.in_convex_order")


# The build


@pytest.fixture
def clone(tmp_path):
    for folder in "docs", "examples", "figures", "flexlib", "notebooks", "tests", "benchmarks":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for file in filter(Path.is_file, ROOT.iterdir()):
        shutil.copy(file, tmp_path)
    return tmp_path


def make_site(folder):
    """Build with the tools that are already installed here."""
    tools = ["--old-file=build/site-tools/ready", f'SITE_PY="{ROOT}/build/site-tools/bin/python"']
    return subprocess.run(["make", "site", *tools], cwd=folder, capture_output=True, text=True)


def test_a_broken_link_stops_the_build(clone):
    with (clone / "docs/library.md").open("a") as page:
        page.write("\n[a](gone.md) [b](../notebooks/01_network.ipynb#Gone)\n")
    build = make_site(clone)
    assert build.returncode != 0
    assert "link to gone.md: the repository has no such file" in build.stderr
    assert "01_network.ipynb#Gone: that page has no such heading" in build.stderr


def test_a_page_that_the_readme_lacks_stops_the_build(clone):
    (clone / "docs/new.md").write_text("# New\n")
    build = make_site(clone)
    assert build.returncode != 0
    assert "docs/new.md has no place on the site" in build.stderr
