"""Headless Chromium, for the tests of this folder."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

UNWANTED = "gpu", "quic", "background-networking", "component-update", "sync"
expect.set_options(timeout=60_000)


@pytest.fixture(scope="session")
def browser():
    names = os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"
    program = next(filter(None, map(shutil.which, names)), None)
    assert program, "put Chromium on the PATH, or name it with CHROMIUM=..."
    flags = ["--no-first-run", *(f"--disable-{feature}" for feature in UNWANTED)]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=flags)


@pytest.fixture
def new_page(browser):
    """Open pages as `browser.new_page` does, and close them after the test."""
    yield browser.new_page
    for context in browser.contexts:
        context.close()
