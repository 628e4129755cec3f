"""On "Try it", no order of keys and buttons loses a solution: seeded runs over two tabs.

A student here types over no solution, and undoes no typing that is part of one without undoing
all of it. So each solution that was ever written must still be there at the end.
"""

import random
import re

import pytest
from editing import choose, editor, write
from test_saved_code import RELEASED_KEYS, undo

STEPS = 40
EXERCISES = 1, 3
WEIGHTS = {"solve": 3, "type": 2, "undo": 6, "redo": 3, "reset": 2, "undo reset": 3}
WEIGHTS |= {"choose": 1, "reload": 1, "close": 0.5}
SOLUTION = re.compile(r"solution_\d+_")
STORAGE = "JSON.stringify(Object.entries(localStorage).sort())"


def saved(page, exercise):
    return page.evaluate("key => localStorage[key] ?? ''", RELEASED_KEYS[exercise])


def shown_exercise(page):
    return page.evaluate("document.getElementById('program').selectedIndex")


def click(page, button):
    """Without scrolling to it, which takes seconds in a tab that is not in front."""
    page.locator(button).dispatch_event("click")


def type_at_the_end(page, text):
    editor(page).press("ControlOrMeta+End")
    page.keyboard.insert_text(text)


def brought_back(page, exercise):
    """Every version that pressing Undo Reset, again and again, puts in the editor."""
    choose(page, exercise)
    versions = [saved(page, exercise)]
    while undo(page).is_visible():
        click(page, "#undo-reset")
        if saved(page, exercise) in versions:
            break
        versions.append(saved(page, exercise))
    return versions


@pytest.mark.parametrize("seed", range(12))
def test_every_solution_can_be_brought_back(new_tab, seed):
    rng = random.Random(seed)
    tabs = [new_tab(), new_tab()]
    written = {exercise: set() for exercise in EXERCISES}
    done = []
    for step in range(STEPS):
        place = rng.randrange(2)
        page, [action] = tabs[place], rng.choices(list(WEIGHTS), list(WEIGHTS.values()))
        done.append((place, action))
        exercise = shown_exercise(page)
        code = saved(page, exercise)
        if action == "solve" and not SOLUTION.search(code):
            solution = f"solution_{step}_"
            is_untouched = not code and not SOLUTION.search(editor(page).inner_text())
            rng.choice([write, type_at_the_end] if is_untouched else [write])(page, solution)
            written[exercise].add(solution)
        elif action in ("solve", "type"):
            type_at_the_end(page, "#")
        elif action in ("undo", "redo"):
            editor(page).press("ControlOrMeta+z" if action == "undo" else "ControlOrMeta+Shift+Z")
        elif action == "reset":
            click(page, "#reset")
        elif action == "undo reset" and undo(page).is_visible():
            click(page, "#undo-reset")
        elif action == "choose":
            choose(page, rng.choice(EXERCISES))
        elif action == "reload":
            page.reload()
        elif action == "close":
            page.close()
            tabs[place] = new_tab()
        # A student cannot change tabs faster than the browser passes the storage on.
        while tabs[0].evaluate(STORAGE) != tabs[1].evaluate(STORAGE):
            tabs[0].wait_for_timeout(5)

    for page in tabs:
        page.close()
    page = new_tab()
    assert any(written.values())
    for exercise, solutions in written.items():
        found = set(SOLUTION.findall(" ".join(brought_back(page, exercise))))
        assert found == solutions, done
