"""The notebooks in real JupyterLab, started by `make lab` and driven in headless Chromium."""

import os
import re
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pytest
from helpers import is_listening
from playwright.sync_api import expect

ROOT = Path(__file__).parents[2]
SHOTS = ROOT / "build" / "screenshots"


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    """The server works on a copy, so that its autosave cannot touch the stored outputs."""
    home = tmp_path_factory.mktemp("lab")
    for folder in "notebooks", "docs", "examples":
        shutil.copytree(ROOT / folder, home / "root" / folder)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    token = secrets.token_hex()
    arguments = (
        f'--no-browser --allow-root --ip=127.0.0.1 --port={port} --notebook-dir="{home}/root" '
        "--LabApp.news_url=None --LabApp.extension_manager=readonly "
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"
    )
    settings = {"JUPYTER_TOKEN": token, "JUPYTER_CONFIG_DIR": str(home / "config")}
    server = subprocess.Popen(
        # This very Python: otherwise make might rebuild the .venv that the tests are running in.
        ["make", "lab", "ENV=active", f'PY="{sys.executable}"', f"ARGS={arguments}"],
        cwd=ROOT,
        env=os.environ | settings,
        start_new_session=True,
    )
    try:
        for _ in range(600):
            assert server.poll() is None, "make lab stopped"
            if is_listening(port):
                break
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}/lab/tree/notebooks/{{}}?reset&token={token}"
    finally:
        os.killpg(server.pid, signal.SIGTERM)
        server.wait(30)


@pytest.fixture
def visit(new_page, address):
    def open_notebook(name, height=1000):
        page = new_page(viewport={"width": 1250, "height": height})
        page.goto(address.format(name))
        expect(page.locator(".jp-Notebook h1")).to_be_visible()
        expect(page.get_by_text(re.compile(r"\| Idle"))).to_be_visible()
        return page

    return open_notebook


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda p: p.stem)
def test_formulas_render_and_solutions_fold(visit, path):
    cells = nbformat.read(path, 4).cells
    page = visit(path.name, height=24_000)  # JupyterLab draws only the cells in view
    text = page.locator(".jp-RenderedMarkdown")
    expect(text).to_have_count(sum(cell.cell_type == "markdown" for cell in cells))
    expect(text.last).to_be_in_viewport()
    expect(text.filter(has_text="$")).to_have_count(0)
    expect(page.locator("mjx-merror")).to_have_count(0)

    tags = [tag for cell in cells for tag in cell.metadata.get("tags", [])]
    with_output = tags.count("solution") + tags.count("hide-cell")
    folded = with_output + tags.count("hide-input")
    expect(page.locator(".jp-InputPlaceholder")).to_have_count(folded)
    expect(page.locator(".jp-OutputPlaceholder")).to_have_count(with_output)
    page.screenshot(path=SHOTS / f"{path.stem}.png")

    for solution in text.locator("details").all():
        answer = solution.locator("p").first
        expect(answer).to_be_hidden()
        solution.locator("summary").click()
        expect(answer).to_be_visible()
    if with_output:
        solution = page.locator(".jp-Cell:has(.jp-OutputPlaceholder)").last
        solution.locator(".jp-InputPlaceholder .jp-Placeholder-content").click()
        expect(page.locator(".jp-InputPlaceholder")).to_have_count(folded - 1)
        page.locator(".jp-OutputPlaceholder .jp-Placeholder-content").last.click()
        expect(page.locator(".jp-OutputPlaceholder")).to_have_count(with_output - 1)


def test_a_link_opens_the_next_notebook(visit):
    page = visit("01_network.ipynb")
    page.get_by_role("link", name="2. One period").first.click()
    expect(page.get_by_role("heading", name="2. One period (Section 4)")).to_be_visible()


def menu(page, name, item):
    page.get_by_role("menuitem", name=name, exact=True).click()
    page.locator(".lm-Menu").get_by_text(item, exact=True).click()


def test_dragging_a_slider_changes_the_plot(visit):
    page = visit("08_explorer.ipynb")
    expect(page.locator(".jp-RenderedImage img")).to_be_visible()  # the still picture
    menu(page, "Run", "Run All Cells")
    picture = page.locator("img.widget-image")
    expect(picture).to_be_visible()
    source, before = picture.get_attribute("src"), picture.screenshot()

    handle = page.locator(".widget-slider", has_text="S3 reliability").locator(".noUi-handle")
    handle.hover()
    box = handle.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] - 15, box["y"] + 5, steps=3)
    expect(picture).not_to_have_attribute("src", source)  # before the button is let go
    page.mouse.up()
    expect(page.get_by_text(re.compile(r"\| Idle"))).to_be_visible()

    assert picture.screenshot() != before
    expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)
    page.screenshot(path=SHOTS / "slider_moved.png")


def test_the_explorer_shows_one_picture_whether_its_kernel_lives_or_not(visit):
    page = visit("08_explorer.ipynb")
    live, still = page.locator("img.widget-image"), page.locator(".jp-RenderedImage img")
    menu(page, "Run", "Run All Cells")
    expect(live).to_be_visible()
    expect(still).to_be_hidden()
    with page.expect_response(
        lambda response: response.request.method == "PUT" and ".ipynb" in response.url
    ):
        page.keyboard.press("Control+s")

    page.reload()  # the kernel lives, and the sliders come back
    expect(live).to_be_visible()
    expect(still).to_be_hidden()

    menu(page, "Kernel", "Shut Down Kernel")
    expect(page.get_by_text("No Kernel").first).to_be_visible()
    page = visit("08_explorer.ipynb")
    complaint = page.get_by_text("model not found")
    expect(complaint).to_be_attached()
    expect(complaint).to_be_hidden()
    expect(page.locator(".jp-RenderedImage img")).to_be_visible()
    expect(page.locator(".flexlib-still")).to_be_visible()
    page.screenshot(path=SHOTS / "explorer_reopened.png")
