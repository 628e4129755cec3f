"""The page "Try it", live: its numbers against flexlib's fast solvers, and its editor."""

import re
from urllib.parse import urlsplit

import numpy as np
import pytest
from editing import choose, editor, press, run, settled, tagged, write
from PIL import Image
from playwright.sync_api import expect
from website import DESKTOP, PHONE, SHOTS, SITE, check_the_look

from flexlib import OnePeriod, paper, solve

LINE_COLOURS = (0x1F, 0x86, 0xC4), (0xD9, 0x8E, 0x00)


def move(page, **values):
    for name, value in values.items():
        page.locator(f"#{name}").fill(str(value))
    settled(page)


def texts(page, row):
    return page.locator(f"[data-row={row}] td").all_text_contents()


def numbers(page, row):
    plain = [text.replace("−", "-").removesuffix("%") for text in texts(page, row)]
    return [None if text == "never used" else float(text) for text in plain]


# The sliders


def test_sigma_5_5_gives_the_printed_orders(page):
    assert texts(page, "orders") == ["8.806", "5.644"]
    assert texts(page, "printed") == ["8.204", "6.718"]
    expect(page.locator(".match")).to_be_empty()
    expect(page.locator(".still:visible, #loading:visible")).to_have_count(0)
    move(page, sigma=5.5)
    assert texts(page, "orders") == ["8.204", "6.718"]
    expect(page.locator(".match")).to_have_text("These are the printed orders.")
    page.screenshot(path=SHOTS / "try_it-printed-orders.png")


def test_on_a_phone_a_value_can_be_typed(visit):
    page = settled(visit("try_it.html", PHONE))
    box = page.get_by_role("spinbutton", name="σ of demand")
    box.clear()
    box.press_sequentially("5.5")
    assert texts(settled(page), "orders") == ["8.204", "6.718"]
    expect(page.locator("#sigma")).to_have_value("5.5")
    page.screenshot(path=SHOTS / "try_it-typed.png")
    move(page, sigma=7)
    expect(box).to_have_value("7")
    page.get_by_role("button", name="Back to the paper's values").first.click()
    expect(box).to_have_value("4")


@pytest.mark.parametrize(("typed", "used"), [("55", 10), ("-1", 1), ("5.52", 5.5), ("", 4)])
def test_a_typed_value_that_is_not_used_says_which_is(page, typed, used):
    page.get_by_role("spinbutton", name="σ of demand").fill(typed)
    said = f"σ of demand goes from 1 to 10, in steps of 0.1. These results are for {used}."
    expect(settled(page).locator(".refused").first).to_have_text(said)
    expected = OnePeriod(paper.one_period_model(sigma=used)).orders()
    assert numbers(page, "orders") == pytest.approx([*expected.values()], abs=6e-4)
    page.get_by_role("button", name="Back to the paper's values").first.click()
    expect(page.locator(".refused").first).to_be_empty()


def test_one_period_agrees_with_flexlib_out_to_the_sliders_ends(page):
    for values in [
        {"sigma": 2.3, "inventory": 6.5, "c2": 2.1, "q2": 0.7, "c3": 3.4, "q3": 0.99},
        {"inventory": 13},
        {"sigma": 1, "inventory": 20},
        {"sigma": 10, "c2": 0.5, "c3": 8},
        {"q2": 0},
        {"q2": 1},
        {"q3": 0},
        {"q3": 1},
        {"q2": 0, "q3": 0},
        {"q2": 1, "q3": 1},
    ]:
        page.get_by_role("button", name="Back to the paper's values").first.click()
        move(page, **values)
        problem = OnePeriod(paper.one_period_model(**values))
        for row, expected in ("orders", problem.orders()), ("thresholds", problem.thresholds()):
            assert numbers(page, row) == pytest.approx([*expected.values()], abs=6e-4), values


@pytest.mark.parametrize("limit", [None, 1])
def test_many_periods_agree_with_flexlib_out_to_the_sliders_ends(page, limit):
    page.get_by_role("switch", name="a hypothesis").set_checked(limit is not None)
    for q1, p11 in (0.95, 0.8), (0.63, 0.35), (0, 0), (1, 1), (0, 1), (1, 0):
        move(page, q1=q1, p11=p11)
        costs = {}
        for firm in "switching", "fixed":
            terms = {"switching": firm == "switching", "q1": q1, "p11": p11, "max_order": limit}
            solution = solve(paper.many_period_model(**terms))
            costs[firm] = np.array([solution.cost("1"), solution.cost("2")])
            assert numbers(page, firm) == pytest.approx(costs[firm], abs=6e-4)
        saving = 100 * (costs["fixed"] - costs["switching"]) / costs["fixed"]
        assert numbers(page, "saving") == pytest.approx(saving, abs=6e-3)


def test_each_supplier_has_its_own_line_in_the_picture(page, tmp_path):
    def heights():
        """How high each supplier's colour reaches, in pixels, leaving out the legend."""
        page.locator("canvas").first.screenshot(path=tmp_path / "policy.png")
        pixels = np.asarray(Image.open(tmp_path / "policy.png").convert("RGB"))[40:][::-1]
        rows = [
            np.all(pixels == colour, axis=2).any(axis=1).nonzero()[0] for colour in LINE_COLOURS
        ]
        return np.array([found.max() - found.min() for found in rows])

    second, third = heights()
    assert second / third == pytest.approx(8.806 / 5.644, rel=0.06)
    move(page, q3=0)
    second, third = heights()
    assert third < 15 < 100 < second  # only its dot is left


def test_a_drag_skips_the_values_that_it_passes(page):
    asked = page.evaluate("""() => {
        const post = Worker.prototype.postMessage;
        window.asked = [];
        Worker.prototype.postMessage = function (message) {
            asked.push(message.values.sigma);
            post.call(this, message);
        };
        const slider = document.getElementById("sigma");
        for (let tenths = 41; tenths <= 55; tenths++) {
            slider.value = tenths / 10;
            slider.dispatchEvent(new Event("input", {bubbles: true}));
        }
        return asked;
    }""")
    assert asked == [4.1]
    assert settled(page).evaluate("asked") == [4.1, 5.5]
    assert texts(page, "orders") == ["8.204", "6.718"]


# The editor


def test_textbook_runs_and_changing_it_harms_nothing_else(page):
    as_committed = run(page)
    assert "<8.204, 6.718>" in as_committed and "40.72" in as_committed
    harm = "from flexlib import textbook\ntextbook.table_1 = textbook.Newsvendor = kept = None"
    assert run(page, harm) == ""
    look = "from flexlib import textbook\nprint(textbook.table_1.__name__, 'kept' in globals())"
    assert run(page, look) == "table_1 False\n"
    move(page, sigma=5.5)
    assert texts(page, "orders") == ["8.204", "6.718"]
    press(page, "Reset")
    assert run(page) == as_committed
    editor(page).press("ControlOrMeta+z")
    expect(editor(page)).to_contain_text("'kept' in globals()")


def test_every_exercise_says_not_yet_until_it_is_solved(page):
    solutions = tagged("solved")
    expect(page.locator("#program option")).to_have_count(1 + len(solutions))
    for number, (starter, solution) in enumerate(zip(tagged("exercise"), solutions, strict=True)):
        choose(page, 1 + number)
        task = page.locator(".task:visible")
        expect(task).to_contain_text(re.search(r"^def (\w+)", starter, re.MULTILINE)[1])
        expect(task).not_to_contain_text("$")
        assert re.search("^Not yet", run(page), re.MULTILINE)
        assert re.search("^Right", run(page, solution), re.MULTILINE)
    page.locator("#run").scroll_into_view_if_needed()
    page.mouse.move(0, 0)  # or on a narrower page it may rest on a link, and change its colour
    check_the_look(page, "try_it-solved")


def test_a_traceback_has_the_editors_line_numbers(page):
    choose(page, 1)  # which has setup code before it
    shown = run(page, "print('before')\ndef f():\n    return 1 / 0\nf()")
    assert shown.startswith("before\nTraceback")
    assert re.findall(r'File "(.+)", line (\d+)', shown) == [("editor", "4"), ("editor", "3")]
    assert "return 1 / 0" in shown and "ZeroDivisionError" in shown
    page.screenshot(path=SHOTS / "try_it-traceback.png")
    assert re.search(r'"editor", line 2.*SyntaxError', run(page, "x = 1\ndef f(:"), re.DOTALL)


def test_a_missing_package_is_named_and_the_answer_is_not_yet_right(page):
    choose(page, 1)
    for line in "import numpy", "from flexlib import solve":
        shown = run(page, f"{line}\n{tagged('solved')[0]}")
        assert "only Python's standard library and flexlib.textbook.\nNot yet" in shown
        assert "install" not in shown
    page.screenshot(path=SHOTS / "try_it-no-package.png")


def test_an_error_that_only_the_check_meets_is_shown_with_its_line(page):
    choose(page, 1)
    shown = run(page, "def lost_sales(node, P):\n    return max(1)")
    assert shown.endswith("in the line: return max(1)\n")


def test_the_editor_names_a_slip_and_outlives_it(page):
    for code, said in [
        ("def V(t):\n    return V(t - 1)\nV(1)", "RecursionError"),
        ("from functools import cache\nV = cache(lambda t: V(t - 1))\nV(1)", "RecursionError"),
        ("import numpy", "ModuleNotFoundError"),
        ("input()", "no keyboard input"),
        ("breakpoint()", "no keyboard input"),
        ("raise SystemExit(3)", "SystemExit"),
    ]:
        assert said in run(page, code)
    assert run(page, "print(6 * 7)") == "42\n"


@pytest.mark.parametrize("body", ["pass", "print('again')"])
def test_an_endless_loop_leaves_the_page_working_and_can_be_stopped(page, body):
    write(page, f"print('started')\nwhile True: {body}")
    press(page, "Run")
    expect(page.locator("#output")).to_contain_text("started" if body == "pass" else "Too much")
    move(page, sigma=5.5)
    assert texts(page, "orders") == ["8.204", "6.718"]
    assert len(page.locator("#output").text_content()) < 11_000
    press(page, "Stop")
    expect(page.locator("#status")).to_contain_text("Stopped")
    move(page, sigma=4)
    assert texts(page, "orders") == ["8.806", "5.644"]
    assert run(page, "print(6 * 7)") == "42\n"


def test_printed_html_is_shown_as_text(page):
    html = "<b>bold</b> &amp; <img src=missing.png> $x$"
    assert run(page, f"print('{html}')") == f"{html}\n"
    expect(page.locator("#output *")).to_have_count(0)


# The whole page


def test_the_keyboard_does_everything_and_is_not_trapped(page):
    def tab_to(selector):
        for _ in range(25):
            page.keyboard.press("Tab")
            if page.locator(f"{selector}:focus").count():
                return
        pytest.fail(f"Tab does not reach {selector}")

    page.locator("article a.reference").first.focus()
    tab_to("#sigma")
    for _ in range(15):
        page.keyboard.press("ArrowRight")
    assert texts(settled(page), "orders") == ["8.204", "6.718"]
    tab_to("[role=switch]")
    page.keyboard.press("Space")
    assert texts(settled(page), "saving") == ["1.93%", "16.27%"]

    tab_to(".cm-content")
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type("while True:\nprint(9 / 2)")  # elsewhere on the site, / starts a search
    page.keyboard.press("Shift+Enter")
    expect(page.locator("#output")).to_contain_text("4.5")
    tab_to("#stop")
    page.keyboard.press("Enter")
    expect(page.locator("#status")).to_contain_text("Stopped")
    for _ in "Run", "the editor", "the link or list before it":
        page.keyboard.press("Shift+Tab")
    expect(page.locator("#program")).to_be_focused()


@pytest.mark.parametrize("size", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_it_can_be_read_in_both_themes(visit, size):
    page = settled(visit("try_it.html", size))
    run(page)
    for theme, is_ink in ("light", lambda grey: grey < 60), ("dark", lambda grey: grey > 190):
        page.emulate_media(color_scheme=theme)
        expect(page.locator("html")).to_have_attribute("data-theme", theme)
        shot = SHOTS / f"try_it-whole-{size['width']}-{theme}.png"
        page.locator("canvas").first.screenshot(path=shot)
        assert is_ink(np.asarray(Image.open(shot).convert("L"))).sum() > 100  # the labels
        page.evaluate("scrollTo(0, 0)")
        page.screenshot(path=shot, full_page=True, animations="disabled")
    for form in page.locator("form.example").all():
        assert form.bounding_box()["height"] < size["height"]  # a slider and its picture at once


def test_it_shows_progress_and_loads_only_from_the_site(new_page, address):
    page = new_page(viewport=DESKTOP)
    asked, held = [], []
    page.context.on("request", lambda request: asked.append(request.url))
    page.context.route("**/python_stdlib.zip", lambda route: held.append(route))
    page.goto(f"{address}try_it.html")
    page.wait_for_function("document.querySelector('progress').value > 0")
    expect(page.get_by_role("progressbar", name="Loading Python")).to_be_in_viewport()
    page.screenshot(path=SHOTS / "try_it-loading.png")
    assert 0 < page.locator("progress").evaluate("bar => bar.value") < 1
    held.pop().continue_()
    page.context.unroute_all()
    expect(page.locator("#loading")).to_be_hidden()
    run(page)
    assert any(url.endswith(".wasm") for url in asked)
    assert [url for url in asked if not url.startswith(address)] == []


def expect_still_pictures(page, cause):
    expect(page.locator("#why-still")).to_contain_text("so these are still pictures")
    expect(page.locator("#why-still")).to_contain_text(cause)
    expect(page.locator("article img:visible")).to_have_count(2)
    expect(page.locator(".example:visible, #loading:visible")).to_have_count(0)


def missing(route):
    route.fulfill(status=404)


def as_plain_text(route):
    file = SITE / urlsplit(route.request.url).path.removeprefix(f"/{SITE.name}/")
    headers = {"Content-Type": "text/plain", "X-Content-Type-Options": "nosniff"}
    route.fulfill(body=file.read_bytes(), headers=headers)


def as_a_filters_notice(route):
    route.fulfill(body="<h1>Blocked</h1>", content_type="text/html")


@pytest.mark.parametrize(
    ("file", "answer", "cause"),
    [
        ("page.js", missing, "page.js"),
        ("page.js", as_plain_text, "not sent as JavaScript"),
        ("worker.js", missing, "worker.js"),
        ("worker.js", as_plain_text, "not sent as JavaScript"),
        ("pyodide.mjs", as_plain_text, "pyodide.mjs"),
        ("pyodide.asm.mjs", missing, "pyodide.asm.mjs"),
        ("pyodide.asm.wasm", missing, "pyodide.asm.wasm gave error 404"),
        ("pyodide.asm.wasm", as_a_filters_notice, "pyodide.asm.wasm could not be started"),
        ("pyodide-lock.json", as_a_filters_notice, "JSON"),
        ("python_stdlib.zip", as_a_filters_notice, "Failed to import encodings"),
    ],
)
def test_a_failed_start_gives_the_still_pictures_and_its_cause(
    new_page, address, file, answer, cause
):
    page = new_page()
    page.context.route(f"**/try_it/**/{file}*", answer)
    page.goto(f"{address}try_it.html")
    expect_still_pictures(page, cause)


@pytest.mark.parametrize("size", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_after_a_failed_start_an_exercise_link_shows_the_cause_and_the_editor(
    new_page, address, size
):
    page = new_page(viewport=size)
    page.context.route("**/pyodide.asm.wasm", missing)
    page.goto(f"{address}try_it.html?exercise=2")
    expect(page.locator("#no-python")).to_contain_text("pyodide.asm.wasm gave error 404")
    expect(page.locator("#no-python")).to_be_in_viewport(ratio=1)
    page.screenshot(path=SHOTS / f"try_it-no-python-{size['width']}.png")
    expect(editor(page)).to_contain_text("def fixed_cost")
    run(page)
    expect(page.locator("#status")).to_contain_text("gave error 404")
    page.context.unroute_all()
    assert "Not yet" in run(page)
    expect(page.locator("#no-python")).to_be_empty()


def test_without_its_script_an_exercise_link_shows_the_cause(new_page, address):
    page = new_page()
    page.context.route("**/page.js*", missing)
    page.goto(f"{address}try_it.html?exercise=2")
    expect(page.get_by_text(re.compile("page.js is missing.*no editor"))).to_be_in_viewport()
    expect(page.locator("#no-editor")).to_be_visible()


def test_an_interpreter_that_is_sent_as_plain_text_still_starts(new_page, address):
    page = new_page()
    page.context.route("**/*.wasm", as_plain_text)
    page.goto(f"{address}try_it.html")
    expect(page.locator("#loading")).to_be_hidden()
    assert texts(settled(page), "orders") == ["8.806", "5.644"]


def test_a_download_that_stalls_is_given_up(new_page, address):
    page = new_page()
    page.clock.install()
    page.context.route("**/pyodide.mjs", lambda route: None)
    page.goto(f"{address}try_it.html")
    expect(page.locator("#loading")).to_be_visible()
    page.clock.fast_forward("01:01")
    expect_still_pictures(page, "stood still")


def test_once_python_has_started_nothing_times_it_out(new_page, address):
    page = new_page()
    page.clock.install()
    page.goto(f"{address}try_it.html")
    settled(page).clock.fast_forward("10:00")
    move(page, sigma=5.5)
    assert texts(page, "orders") == ["8.204", "6.718"]


def test_the_worker_has_the_pages_version_in_its_address(page):
    version = urlsplit(page.locator("script[src*='page.js']").get_attribute("src")).query
    assert re.fullmatch(r"v=\w{10}", version)
    assert [urlsplit(worker.url).query for worker in page.workers] == [version]


def test_as_a_file_it_shows_still_pictures(new_page):
    page = new_page()
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    page.goto((SITE / "try_it.html").resolve().as_uri())
    expect(page.locator("#why-still:visible")).to_contain_text("make serve")
    expect(page.locator("article img:visible")).to_have_count(2)
    expect(page.locator(".live:visible")).to_have_count(0)
    assert errors == []


def test_the_licences_come_with_the_site(page):
    page.get_by_role("link", name="their licences").click()
    for words in "Mozilla Public License", "PYTHON SOFTWARE", "Marijn Haverbeke", "Chart.js":
        expect(page.locator("body")).to_contain_text(words)
    notices = page.locator("body").text_content()
    for part in "Emscripten", "expat", "libmpdec", "zstd", "mimalloc", "HACL*":
        licence = re.search(rf"^{re.escape(part)}, by .+: (.+)", notices, re.MULTILINE)[1]
        assert f"The licence {licence}," in notices
