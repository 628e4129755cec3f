"""On "Try it", no reload, second tab or Reset loses what a student has typed."""

import pytest
from editing import choose, editor, press, write
from playwright.sync_api import expect
from website import PHONE, SHOTS

STARTER = "def lost_sales"
REFUSAL = "key => { if (key.startsWith('flexlib')) throw new Error('refused'); return null; }"
# As the first site with these exercises named them, and so as students' browsers have them.
RELEASED_KEYS = [
    "flexlib: textbook.py",
    "flexlib: Exercise 1a: lost sales",
    "flexlib: Exercise 1b: lost sales with a lead time",
    "flexlib: Exercise 2: a fixed cost for each order",
    "flexlib: Exercise 3: dual sourcing",
    "flexlib: Exercise 4: two suppliers that fail together",
    "flexlib: Exercise 5: a firm that chooses its network",
]


@pytest.fixture
def new_tab(browser, address):
    """Open exercise 1a in another tab of one browser, after this script. Python is left out."""
    context = browser.new_context(viewport=PHONE)
    context.route("**/worker.js*", lambda route: route.fulfill(content_type="text/javascript"))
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


def undo(page):
    return page.get_by_role("button", name="Undo Reset")


def test_typing_outlives_a_switch_of_exercise_and_a_reload(new_tab):
    page = new_tab()
    for number in 1, 2:
        choose(page, number)
        write(page, f"answer = {number}")
    for _ in "before a reload", "after it":
        for number in 1, 2:
            choose(page, number)
            expect(editor(page)).to_have_text(f"answer = {number}")
        page.reload()


def test_code_that_an_earlier_release_saved_is_found(new_tab):
    page = new_tab(
        f"{RELEASED_KEYS}.forEach((key, n) => localStorage.setItem(key, `old = ${{n}}`))"
    )
    for number in range(len(RELEASED_KEYS)):
        choose(page, number)
        expect(editor(page)).to_have_text(f"old = {number}")


# Two tabs


def test_an_older_tab_takes_up_the_newer_code(new_tab):
    older, newer = new_tab(), new_tab()
    write(newer, "")
    newer.keyboard.type("solution = 1234567890")
    expect(editor(older)).to_have_text("solution = 1234567890")
    expect(older.locator("#status")).to_contain_text("from another tab")
    editor(older).press("End")
    older.keyboard.type("!")
    for page in newer, new_tab():
        expect(editor(page)).to_have_text("solution = 1234567890!")


def test_also_for_an_exercise_that_it_was_not_showing(new_tab):
    older, newer = new_tab(), new_tab()
    write(older, "draft")
    choose(older, 2)
    expect(editor(newer)).to_have_text("draft")
    write(newer, "solution")
    expect(editor(new_tab())).to_have_text("solution")
    choose(older, 1)
    expect(editor(older)).to_have_text("solution")


def test_a_tab_that_was_never_told_does_not_write_over_it(new_tab):
    asleep = new_tab("addEventListener('storage', event => event.stopImmediatePropagation())")
    write(new_tab(), "solution")
    asleep.wait_for_function("key => localStorage[key] == 'solution'", arg=RELEASED_KEYS[1])
    expect(editor(asleep)).to_contain_text(STARTER)
    editor(asleep).press("x")
    for page in asleep, new_tab():
        expect(editor(page)).to_have_text("solution")


def test_a_reset_in_one_tab_can_be_undone_in_the_other(new_tab):
    one, other = new_tab(), new_tab()
    write(one, "solution")
    expect(editor(other)).to_have_text("solution")
    press(one, "Reset")
    expect(editor(other)).to_contain_text(STARTER)
    undo(other).click()
    expect(editor(one)).to_have_text("solution")


def test_emptying_the_storage_leaves_the_code_in_an_open_tab(new_tab):
    page = new_tab()
    write(page, "solution")
    new_tab().evaluate("localStorage.clear()")
    editor(page).press("x")
    expect(editor(page)).to_have_text("solutionx")


# Reset


def test_reset_is_far_from_stop_and_has_an_undo_that_outlasts_a_reload(new_tab):
    page = new_tab()
    expect(undo(page)).to_be_hidden()
    write(page, "solution")
    press(page, "Reset")
    expect(editor(page)).to_contain_text(STARTER)
    expect(undo(page)).to_be_in_viewport(ratio=1)
    page.screenshot(path=SHOTS / "try_it-reset.png")
    stop, reset = (page.locator(name).bounding_box() for name in ("#stop", "#reset"))
    assert stop["y"] == reset["y"] and reset["x"] - stop["x"] > 2 * stop["width"]
    press(page, "Reset")  # a double tap
    page.reload()
    undo(page).click()
    expect(undo(page)).to_be_hidden()
    page.reload()
    expect(editor(page)).to_have_text("solution")


def test_reset_stays_where_it_is_on_the_narrowest_phone(new_tab):
    page = new_tab()
    page.set_viewport_size({"width": 320, "height": 568})
    write(page, "solution")
    press(page, "Reset")
    expect(undo(page)).to_be_in_viewport(ratio=1)
    stop, reset = (page.locator(name).bounding_box() for name in ("#stop", "#reset"))
    assert stop["y"] == reset["y"] and reset["x"] - stop["x"] > 2 * stop["width"]


def test_neither_a_second_reset_nor_the_undo_loses_a_version(new_tab):
    page = new_tab()
    for code in "first", "second":
        write(page, code)
        press(page, "Reset")
    write(page, "third")
    for code in "second", "first", "third", "second":
        undo(page).click()
        page.reload()
        expect(editor(page)).to_have_text(code)
    choose(page, 2)
    expect(undo(page)).to_be_hidden()


@pytest.mark.parametrize("refused", [["setItem"], ["setItem", "getItem", "removeItem"]], ids=str)
def test_a_browser_that_stores_nothing_says_so_and_still_undoes_a_reset(new_tab, refused):
    page = new_tab(f"for (const name of {refused}) Storage.prototype[name] = {REFUSAL}")
    write(page, "solution")
    expect(page.locator("#not-saved")).to_be_visible()
    press(page, "Reset")
    undo(page).click()
    expect(editor(page)).to_have_text("solution")
