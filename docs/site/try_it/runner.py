"""Runs the editor's code in the browser, and passes on what it prints."""

import io
import linecache
import sys
import traceback
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from typing import NoReturn

MOST_SHOWN = 10_000  # characters from the start of the output, and as many from its end
MOST_CALLS = 10  # the latest calls that a traceback shows


class Output(io.TextIOBase):
    """Shows the start of the output at once. Of the rest it keeps the end, for `finish`.

    So endless printing cannot flood the page, and much printing cannot hide a verdict or an error.
    """

    def __init__(self, show: Callable[[str], None]) -> None:
        self.show = show
        self.room = MOST_SHOWN
        self.end = ""

    def write(self, text: str) -> int:
        start, rest = text[: self.room], text[self.room :]
        self.room -= len(start)
        if start:
            self.show(start)
        if rest and not self.end:
            self.show("\n[Too much to show. The last lines follow if the code comes to an end.]\n")
        self.end = (self.end + rest)[-MOST_SHOWN:]
        return len(text)

    def finish(self) -> None:
        self.show(self.end)


def no_keyboard(*_: object, **__: object) -> NoReturn:
    raise OSError(
        "this page has no keyboard input, so input() and breakpoint() cannot work. "
        "Set values in the code, and look at them with print()."
    )


class NoInput(io.TextIOBase):
    read = readline = no_keyboard


def run(show: Callable[[str], None], setup: str, code: str, check: str) -> bool:
    """Run the three parts as one script, each with its own line numbers. False after an error."""
    for module in "flexlib", "flexlib.textbook":
        sys.modules.pop(module, None)  # in case the last run changed it
    sys.stdin, sys.breakpointhook = NoInput(), no_keyboard
    names = {"__name__": "__main__"}
    output = Output(show)
    with redirect_stdout(output), redirect_stderr(output):
        error = run_part("setup", setup, names) or run_part("editor", code, names)
        # As in a notebook, the check follows an error too: it may have a hint for it.
        if not isinstance(error, SyntaxError | SystemExit):
            error = run_part("check", check, names) or error
    output.finish()
    return error is None


def run_part(name: str, source: str, names: dict[str, object]) -> BaseException | None:
    """Run it. If it ends in an error, show and return that."""
    # Where a traceback looks for the text of a line.
    linecache.cache[name] = len(source), None, source.splitlines(keepends=True), name
    try:
        exec(compile(source, name, "exec"), names)
    except BaseException as error:
        without_this_call = error.__traceback__.tb_next
        traceback.print_exception(error.with_traceback(without_this_call), limit=-MOST_CALLS)
        return error
    return None
