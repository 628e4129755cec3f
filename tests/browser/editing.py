"""What a student does on the page "Try it"."""

import nbformat
from playwright.sync_api import expect
from website import ROOT

CELLS = [
    cell
    for name in ("13_exercises.ipynb", "14_solutions.ipynb")
    for cell in nbformat.read(ROOT / "notebooks" / name, 4).cells
]


def settled(page):
    expect(page.locator("form[aria-busy=false]")).to_have_count(2)
    return page


def tagged(tag):
    return [cell.source for cell in CELLS if tag in cell.metadata.get("tags", [])]


def editor(page):
    return page.get_by_role("textbox", name="Python code")


def write(page, code):
    paste = """(editor, code) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", code);
        editor.dispatchEvent(new ClipboardEvent("paste", {clipboardData}));
    }"""
    editor(page).press("ControlOrMeta+a")
    editor(page).evaluate(paste, code)


def press(page, button):
    page.get_by_role("button", name=button, exact=True).click()


def run(page, code=None):
    if code is not None:
        write(page, code)
    press(page, "Run")
    expect(page.locator("#run")).to_be_enabled()
    return page.locator("#output").text_content()


def choose(page, index):
    page.get_by_label("Program").select_option(index=index)
