"""On "Try it", a verdict can be seen, and belongs to the code that is in the editor."""

import re

import pytest
from editing import choose, editor, press, run, tagged, write
from playwright.sync_api import expect
from website import PHONE, SHOTS

RIGHT = tagged("solved")[0]
# The page holds back a run until the test calls release().
HOLD_THE_RUN = """() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message) {
        if (message.name == "run") window.release = () => post.call(this, message);
        else post.call(this, message);
    };
}"""


@pytest.fixture
def page(visit):
    return visit("try_it.html?exercise=1a")


def test_right_goes_with_the_next_edit_but_an_error_stays_to_be_read(page):
    output, status = page.locator("#output"), page.locator("#status")
    assert "Right" in run(page, f"{RIGHT}\n")
    editor(page).press("x")
    expect(output).not_to_contain_text("Right")
    expect(status).to_contain_text("The code has changed")
    assert "NameError" in run(page)
    expect(status).to_have_text("Ended with an error.")
    editor(page).press("Backspace")
    expect(output).to_contain_text("NameError")
    expect(status).to_contain_text("The code has changed")


def test_nor_does_right_arrive_for_code_that_was_edited_while_it_ran(page):
    page.evaluate(HOLD_THE_RUN)
    write(page, RIGHT)
    press(page, "Run")
    write(page, "wrong")
    page.evaluate("release()")
    expect(page.locator("#status")).to_contain_text("The code has changed")
    expect(page.locator("#output")).not_to_contain_text("Right")


def test_an_endless_loop_names_stop_and_leaves_no_word_under_another_exercise(page):
    for leave in lambda: choose(page, 2), page.go_back, lambda: press(page, "Reset"):
        write(page, "print('started')\nwhile True: pass")
        press(page, "Run")
        expect(page.locator("#output")).to_have_text("started")
        expect(page.locator("#status")).to_contain_text("press Stop")
        leave()
        expect(page.locator("#run")).to_be_enabled()
        expect(page.locator("#output")).to_be_empty()
        expect(page.locator("#status")).not_to_contain_text(re.compile("Stop|unning"))


@pytest.mark.parametrize("size", [{"width": 1280, "height": 800}, PHONE], ids=["laptop", "phone"])
def test_shift_enter_brings_the_verdict_into_the_window(visit, size):
    page = visit("try_it.html?exercise=1a", size)
    for code, verdict in (RIGHT, "Right"), ("print(*range(99), sep='\\n')", "Not yet"):
        write(page, code)
        page.locator("#editor").evaluate("e => e.scrollIntoView({block: 'end'})")
        page.keyboard.press("Shift+Enter")
        expect(page.locator("#output")).to_contain_text(verdict)
        expect(page.locator("#run")).to_be_enabled()
        for part in "#output", "#run":
            expect(page.locator(part)).to_be_in_viewport(ratio=1)
        unseen = "e => e.scrollHeight - e.scrollTop - e.clientHeight"
        assert page.locator("#output").evaluate(unseen) < 2
        page.screenshot(path=SHOTS / f"try_it-{verdict}-{size['width']}.png")


def test_a_reader_who_has_gone_back_to_the_sliders_is_left_there(page):
    page.evaluate(HOLD_THE_RUN)
    press(page, "Run")
    page.evaluate("scrollTo(0, 0); release()")
    expect(page.locator("#status")).to_have_text("Finished.")
    assert page.evaluate("scrollY") == 0


def test_a_students_own_names_do_not_break_the_check(page):
    shown = run(page, f"{RIGHT}\ndef check(): pass\nfill = list = round = 0")
    assert shown.splitlines()[-1].startswith("Right")
    shown = run(page, "def lost_sales(node, P): return lambda *at: 1\nfill = check = 0")
    assert shown.startswith("Not yet: case 1") and "Traceback" not in shown


def test_a_missing_policy_is_named_though_the_last_lines_fail_on_it(page):
    choose(page, 3)
    shown = run(page, "def fixed_cost(*given, **named): return max\nV, policy = fixed_cost()")
    assert shown.endswith("Hint: End it with `return V, policy`.\n")
