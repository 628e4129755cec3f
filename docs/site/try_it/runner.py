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
NO_PACKAGES = "This page has only Python's standard library and flexlib.textbook."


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
    """Run the three parts as one script, each with its own line numbers. False after an error.

    The check follows an error too, as it may have a hint. No older function is left to mislead it.
    """
    for module in "flexlib", "flexlib.textbook":
        sys.modules.pop(module, None)  # in case the last run changed it
    sys.stdin, sys.breakpointhook = NoInput(), no_keyboard
    names = {"__name__": "__main__"}
    output = Output(show)
    with redirect_stdout(output), redirect_stderr(output):
        parts = {"setup": setup, "editor": code, "check": check}
        ended = [run_part(name, source, names) for name, source in parts.items()]
    output.finish()
    return all(ended)


def run_part(name: str, source: str, names: dict[str, object]) -> bool:
    """Run it. If it ends in an error, show that and return False."""
    # Where a traceback looks for the text of a line.
    linecache.cache[name] = len(source), None, source.splitlines(keepends=True), name
    try:
        exec(compile(source, name, "exec"), names)
    except BaseException as error:
        if is_missing_package(error):
            error.__notes__ = [NO_PACKAGES]  # in place of Pyodide's advice on installing one
        without_this_call = error.__traceback__.tb_next
        traceback.print_exception(error.with_traceback(without_this_call), limit=-MOST_CALLS)
        return False
    return True


def is_missing_package(error: BaseException) -> bool:
    is_rest_of_flexlib = isinstance(error, ImportError) and error.name == "flexlib"
    return is_rest_of_flexlib or isinstance(error, ModuleNotFoundError)
