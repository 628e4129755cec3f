"""Headless Chromium, and the website to read in it."""

import re

import pytest
from playwright.sync_api import expect

pytest.register_assert_rewrite("website", "editing")
from editing import settled  # noqa: E402
from website import DESKTOP, PHONE, SITE, chromium, served  # noqa: E402

expect.set_options(timeout=60_000)


@pytest.fixture(scope="session")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def new_page(browser):
    """Open pages as `browser.new_page` does, and close them after the test."""
    yield browser.new_page
    for context in browser.contexts:
        context.close()


@pytest.fixture(scope="module")
def address():
    with served(SITE) as where:
        yield where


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


@pytest.fixture
def page(visit):
    """The page "Try it", once it has its first answers."""
    assert (SITE / "_static/try_it").exists(), "these tests need a site built with Node.js"
    return settled(visit("try_it.html"))


@pytest.fixture
def new_tab(browser, address):
    """Open exercise 1a in another tab of one browser, after this script.

    Python is left out, and so are the site's other slow scripts.
    """
    context = browser.new_context(viewport=PHONE, reduced_motion="reduce")
    slow = re.compile(r"/(worker|tex-chtml|fontawesome|searchindex)\.js")
    context.route(slow, lambda route: route.fulfill(content_type="text/javascript"))
    errors = []
    context.on("weberror", lambda error: errors.append(error.error))

    def open_tab(script=""):
        page = context.new_page()
        page.add_init_script(script)
        page.goto(f"{address}try_it.html?exercise=1a")
        page.add_style_tag(content="#loading { display: none; }")
        return page

    yield open_tab
    context.close()
    assert errors == []
