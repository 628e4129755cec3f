"""Time the page "Try it" in Chromium, from localhost: run this after `make test-browser`."""

from statistics import median

import nbformat
from website import DESKTOP, ROOT, SITE, chromium, served

# Each gives seconds, up to the frame that shows the answers of both examples.
ANSWERED = """async () => {
    const frame = () => new Promise(requestAnimationFrame);
    while (document.querySelectorAll("form[aria-busy=false]").length < 2) await frame();
    await frame();
    return performance.now() / 1000;
}"""
MOVE = f"""async ([name, value]) => {{
    const slider = document.getElementById(name);
    const start = performance.now() / 1000;
    slider.value = value;
    slider.dispatchEvent(new Event("input", {{bubbles: true}}));
    return await ({ANSWERED})() - start;
}}"""
RUN = """async () => {
    const start = performance.now();
    const button = document.getElementById("run");
    button.click();
    while (button.ariaDisabled == "true") await new Promise(requestAnimationFrame);
    return (performance.now() - start) / 1000;
}"""
MOVES = {
    "sigma": [4 + n / 10 for n in range(1, 21)],
    "inventory": [n / 2 for n in range(1, 21)],
    "q1": [0.95 - n / 50 for n in range(1, 21)],
}


def report(name, seconds):
    print(f"{name:28} median {median(seconds):.3f} s, worst {max(seconds):.3f} s of {len(seconds)}")


with chromium() as browser, served(SITE) as address:
    openings = []
    for _ in range(5):
        for context in browser.contexts:
            context.close()  # and its cache with it
        page = browser.new_page(viewport=DESKTOP)
        page.goto(f"{address}try_it.html", wait_until="commit")
        openings.append(page.evaluate(ANSWERED))
    report("opening to first answers", openings)
    for name, values in MOVES.items():
        page.locator(f"#{name}").scroll_into_view_if_needed()
        report(f"slider {name} to picture", [page.evaluate(MOVE, [name, v]) for v in values])
    page.evaluate(RUN)  # which starts the editor's Python
    cells = nbformat.read(ROOT / "notebooks/14_solutions.ipynb", 4).cells
    solutions = [cell for cell in cells if "solved" in cell.metadata.get("tags", [])]
    for number, cell in enumerate(solutions, start=1):
        page.get_by_label("Program").select_option(index=number)
        page.get_by_role("textbox", name="Python code").fill(cell.source)
        report(f"{cell.id} and its check", [page.evaluate(RUN) for _ in range(5)])
        assert "Right" in page.locator("#output").text_content()
