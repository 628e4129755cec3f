"""The address of "Try it" names the exercise: for a link, a reload, and Back."""

import re

import pytest
from editing import choose, editor, settled, write
from playwright.sync_api import expect
from website import SHOTS


def test_the_address_names_the_exercise(visit):
    page = settled(visit("try_it.html?exercise=1b"))
    choice = page.get_by_label("Program")
    expect(choice).to_have_value(re.compile("^Exercise 1b"))
    expect(page.locator(".task:visible")).to_be_in_viewport(ratio=1)
    page.screenshot(path=SHOTS / "try_it-linked.png")
    choice.select_option(index=3)
    expect(page).to_have_url(re.compile(r"try_it\.html\?exercise=2$"))
    page.reload()
    expect(editor(page)).to_contain_text("def fixed_cost")
    choice.select_option(index=0)
    expect(page).to_have_url(re.compile(r"try_it\.html$"))


def test_an_address_that_names_no_exercise_says_so(visit):
    page = visit("try_it.html?exercise=9")
    expect(page.get_by_text("There is no exercise 9.")).to_be_in_viewport()
    expect(page.get_by_label("Program")).to_have_value("textbook.py")


@pytest.mark.parametrize(("asked", "opened"), [("1", "1a"), ("1A", "1a"), ("1B", "1b"), ("2", "2")])
def test_a_link_may_leave_out_the_part_or_have_a_capital(visit, asked, opened):
    page = visit(f"try_it.html?exercise={asked}")
    expect(page.get_by_label("Program")).to_have_value(re.compile(f"^Exercise {opened}:"))
    expect(page.locator("#no-such-exercise")).to_be_empty()


def test_back_and_forward_restore_the_exercise_with_its_code(visit):
    page = visit("try_it.html?exercise=1b")
    write(page, "first = 1")
    choose(page, 3)
    write(page, "second = 2")
    page.get_by_role("link", name="the solution").click()
    page.wait_for_url(re.compile("14_solutions"))
    for step, title, function, code in [
        (page.go_back, "2", "fixed_cost", "second = 2"),
        (page.go_back, "1b", "lead_time", "first = 1"),
        (page.go_forward, "2", "fixed_cost", "second = 2"),
    ]:
        step()
        expect(page).to_have_url(re.compile(f"exercise={title}$"))
        expect(page.get_by_label("Program")).to_have_value(re.compile(f"^Exercise {title}:"))
        expect(page.locator(".task:visible")).to_contain_text(function)
        expect(editor(page)).to_have_text(code)
