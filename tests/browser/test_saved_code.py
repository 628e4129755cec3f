"""On "Try it", no reload, second tab or Reset loses what a student has typed."""

import pytest
from editing import choose, editor, press, write
from playwright.sync_api import expect
from website import SHOTS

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


# Undo and redo


def test_an_undo_in_a_second_tab_leaves_the_solution_to_undo_reset(new_tab):
    first, second = new_tab(), new_tab()
    write(first, "")
    first.keyboard.type("solution")
    expect(editor(second)).to_have_text("solution")
    editor(second).press("ControlOrMeta+z")
    expect(editor(first)).to_contain_text(STARTER)
    second.close()
    first.reload()
    undo(first).click()
    expect(editor(first)).to_have_text("solution")
    expect(undo(first)).to_be_hidden()


def test_so_does_an_undo_of_undo_reset(new_tab):
    page = new_tab()
    write(page, "solution")
    press(page, "Reset")
    undo(page).click()
    editor(page).press("ControlOrMeta+z")
    page.reload()
    undo(page).click()
    expect(editor(page)).to_have_text("solution")


def test_so_do_many_small_undos_that_end_at_the_starting_code(new_tab):
    page = new_tab()
    for word in "red", "green", "blue":
        editor(page).press("ControlOrMeta+Home")  # a word in another place is a step of its own
        page.keyboard.type(f"{word} ")
    for _ in range(3):
        editor(page).press("ControlOrMeta+z")
    page.reload()
    expect(editor(page)).not_to_contain_text("red from")
    undo(page).click()
    expect(editor(page)).to_contain_text("blue green red from")


def test_so_does_another_tab_that_types_over_it(new_tab):
    first, second = new_tab(), new_tab()
    write(first, "solution")
    expect(editor(second)).to_have_text("solution")
    editor(second).press("ControlOrMeta+a")
    second.keyboard.type("scribble", delay=20)
    expect(editor(first)).to_have_text("scribble")
    first.close()
    undo(second).click()
    expect(editor(second)).to_have_text("solution")
    undo(second).click()
    expect(editor(second)).to_have_text("scribble")  # and no version for each letter


def test_typing_and_its_undo_keep_no_version_even_in_two_tabs(new_tab):
    one, other = new_tab(), new_tab()
    write(one, "x")
    for count, page in enumerate([one, other] * 3, start=1):
        expect(editor(page)).to_have_text("x" * count)
        editor(page).press("x")
    for text in "abc", "a longer remark":
        editor(other).press("Home")
        other.keyboard.type(text)
        for keys, shown in ("z", ""), ("Shift+Z", text), ("z", ""):
            editor(other).press(f"ControlOrMeta+{keys}")
            expect(editor(one)).to_have_text(shown + "x" * 7)
    expect(undo(one)).to_be_hidden()
    expect(undo(other)).to_be_hidden()


def test_the_versions_that_an_earlier_release_kept_are_found(new_tab):
    key = RELEASED_KEYS[1].replace("flexlib", "flexlib, before a reset")
    page = new_tab(f"localStorage[{key!r}] ??= JSON.stringify(['older', 'newer'])")
    for code in "newer", "older":
        undo(page).click()
        expect(editor(page)).to_have_text(code)
