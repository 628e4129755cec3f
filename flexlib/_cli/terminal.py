"""Writing to the user's terminal or pipe, whichever characters it can show."""

import codecs
import io
import os
import sys
from collections.abc import Callable, Iterable
from typing import Any, TextIO

from .._base.checks import InputError
from .._base.report import Report

# Our own signs, for a stream that lacks them, such as a pipe on Windows.
PLAIN_SPELLINGS = {
    "→": "->",
    "←": "<-",
    "±": "+/-",
    "×": "x",
    "·": "*",
    "−": "-",
    "–": "-",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "∞": "inf",
    "…": "...",
    "′": "'",
    "σ": "sigma",
    "μ": "mu",
    **dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True)),
}
SPELL_OUT = "flexlib.spell_out"  # the name under which `codecs` knows `_spell_out`
BAR_DELAY = 0.5  # seconds of work before a progress bar appears


def prepare_streams() -> None:
    """Make standard output and standard error spell out any character that they cannot encode."""
    codecs.register_error(SPELL_OUT, _spell_out)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=SPELL_OUT)


def show(result: str) -> None:
    """Print a command's result."""
    _print(result, sys.stdout, "standard output")


def say(message: str) -> None:
    """Tell the user something that is not part of the result."""
    _print(message, sys.stderr, "standard error")


def table(report: Report) -> str:
    """A report as text. Cells are spelt out first, so that the columns still line up."""
    rows = [[_as_shown(cell) for cell in row] for row in report.rows]
    return repr(Report(report.header, rows, report.title))


def progress_bar(activity: str) -> Callable[[Iterable[Any]], Iterable[Any]]:
    """A progress bar that appears only on a terminal, and only once the work takes a while."""

    def wrap(items: Iterable[Any]) -> Iterable[Any]:
        from tqdm import tqdm

        bar: Iterable[Any] = tqdm(items, desc=activity, delay=BAR_DELAY, leave=False, disable=None)
        return bar

    return wrap


def _print(text: str, stream: TextIO, name: str) -> None:
    try:
        print(text, file=stream, flush=True)
    except OSError as error:
        # Python would try to write the rest as it exits, and report the failure again.
        nowhere = os.open(os.devnull, os.O_WRONLY)
        os.dup2(nowhere, stream.fileno())
        if isinstance(error, BrokenPipeError):
            raise
        raise InputError(f"{name}: cannot be written: {error.strerror}") from None


def _as_shown(cell: Any) -> Any:
    if not isinstance(cell, str):
        return cell
    encoding = sys.stdout.encoding or "utf-8"
    return cell.encode(encoding, SPELL_OUT).decode(encoding)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """As `codecs` wants it: what to write for one character, and where to go on from."""
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    escaped = character.encode("ascii", "backslashreplace").decode()
    return PLAIN_SPELLINGS.get(character, escaped), error.start + 1
