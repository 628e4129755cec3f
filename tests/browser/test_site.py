"""The website that `make site` built, served from a subfolder and read in headless Chromium."""

import io
import re
from functools import cache
from urllib.parse import unquote, urlsplit

import nbformat
import numpy as np
import pytest
from bs4 import BeautifulSoup
from PIL import Image
from playwright.sync_api import expect
from website import PHONE, ROOT, SITE, check_the_look

NOTEBOOKS = sorted(ROOT.glob("notebooks/*.ipynb"))
PAGES = sorted(
    page.relative_to(SITE).as_posix()
    for page in SITE.rglob("*.html")
    if "_static" not in page.relative_to(SITE).parts
)
# The listings of tests are all alike, so the browser opens one of them.
TEST_LISTINGS = [page for page in PAGES if page.startswith("source/tests/")]
PAGES_TO_OPEN = [page for page in PAGES if page not in TEST_LISTINGS[1:]]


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


def test_the_menu_is_in_reading_order_and_has_every_notebook_and_doc():
    groups = {
        caption.text: [link["href"] for link in caption.find_next_sibling("ul").select("a")]
        for caption in parsed(SITE / "index.html").select(".bd-docs-nav .caption")
    }
    assert groups["Start here"] == [
        "try_it.html",
        "source/flexlib/textbook.py.html",
        "docs/class.html",
    ]
    numbers = {name: re.findall(r"notebooks/0?(\d+)", " ".join(groups[name])) for name in groups}
    in_groups = [" ".join(found) for found in numbers.values() if found]
    assert in_groups == ["1 2 3 4 5 6 7", "8 9 10", "11 12 13 14"]
    assert groups["Python reference"][0] == "reference/flexlib.textbook.html"
    menu = {link for links in groups.values() for link in links}
    assert set(map(page_of, NOTEBOOKS)) <= menu
    assert {f"docs/{page.stem}.html" for page in ROOT.glob("docs/*.md")} <= menu
    assert any(link.endswith("/bellman.py.html") for link in menu)


@pytest.mark.parametrize(
    "name", ["index.html", "notebooks/08_explorer.html", "notebooks/13_exercises.html"]
)
def test_a_page_leads_to_try_it(name):
    links = parsed(SITE / name).select("article a")
    assert SITE.resolve() / "try_it.html" in [follow(a["href"], SITE / name)[0] for a in links]


def test_the_front_page_leads_to_the_paper_and_then_to_the_first_steps():
    links = [link["href"] for link in parsed(SITE / "index.html").select("article p a")]
    assert links[0] == "https://doi.org/10.15807/jorsj.61.217"
    assert links[links.index("notebooks/01_network.html") :][:4] == [
        "notebooks/01_network.html",
        "try_it.html",
        "source/flexlib/textbook.py.html",
        "docs/class.html",
    ]


def test_only_try_it_loads_the_interpreter():
    loading = [name for name in PAGES if parsed(SITE / name).select("script[src*='try_it']")]
    assert loading == ["try_it.html"]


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
        links = section.select("p")[-1].select("a")
        *files, notebook = (follow(link["href"], page)[0] for link in links)
        committed = ROOT.glob(f"figures/fig{number:02}_*")
        assert {f.name: f.read_bytes() for f in files} == {
            f.name: f.read_bytes() for f in committed
        }
        assert files[0].stem in notebook.with_suffix(".ipynb").read_text("utf-8")


def test_a_listing_is_the_whole_file():
    listing = parsed(SITE / "source/flexlib/textbook.py.html").select(".listing pre > [id]")
    shown = [line.text.removeprefix(line.select_one(".linenos").text) for line in listing]
    assert "".join(shown) == (ROOT / "flexlib/textbook.py").read_text("utf-8")


def test_the_reference_has_textbook_in_the_papers_order_with_its_comments_whole():
    article = parsed(SITE / "reference/flexlib.textbook.html").article
    names = [entry["id"].split(".")[2:] for entry in article.select("dt[id]")]
    in_order = ["Supplier", "Newsvendor", "DemandNode", "Network", "table_1"]
    assert [name for name, *member in names if not member] == in_order
    comments = re.findall(r"#: (.+)", (ROOT / "flexlib/textbook.py").read_text("utf-8"))
    assert [entry.text.strip() for entry in article.select("dl.attribute > dd")] == comments


# The look


@pytest.mark.parametrize("name", PAGES_TO_OPEN)
def test_a_page_fits_and_can_be_read(visit, name):
    page = visit(name)
    page.evaluate("document.querySelectorAll('article details').forEach(d => d.open = true)")
    check_the_look(page, name.replace("/", "-"))


def test_the_first_screen_shows_the_policy_and_the_findings(visit):
    """Most of each, so that the README's passages may grow by a few lines."""
    page = visit("index.html")
    for part in "h1", ".policy img", ".verdicts":
        expect(page.locator("article").locator(part)).to_be_in_viewport(ratio=0.6)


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

    folding = {"hide-input", "hide-cell", "parameters", "solution"}
    folds = article.locator("details")
    folded_cells = sum(not folding.isdisjoint(cell.metadata.get("tags", [])) for cell in cells)
    expect(folds).to_have_count(prose.count("<details>") + folded_cells)
    expect(article.locator(".tag_hide-cell .cell_output:visible")).to_have_count(0)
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
