"""From a scenario's bytes to its TOML tables, however an editor saved it."""

import os
import re
import tomllib
import warnings
from pathlib import Path
from typing import Any

from .._base.checks import InputError, InputWarning
from . import disk

MAX_BYTES = 2_000_000
WESTERN = "cp1252"  # the code page of Windows in Western Europe and the Americas
NO_BREAK_SPACE = "\xa0"
LONGEST_REASON = 200  # characters of the parser's message that an error repeats
LONGEST_LINE = 80  # and of the line at fault

NAME_BEYOND_ASCII = re.compile(r"\w*[^\0-\x7f][^'\"]*")
# A Western name has an accent here and there. Another script, misread, has nothing else.
MISREAD_SCRIPT = re.compile(r"[^\0-\x7f]{3}|\ufffd")
ENCODING_ADVICE = "save it as UTF-8, or name its code page (--encoding cp1251, for example)"

HISTORY_SUFFIXES = ".csv", ".tsv", ".xlsx", ".xls"
HISTORY_ADVICE = (
    "is not a scenario; a sales history is named inside one. "
    "To get a scenario that shows how, run: flexlib example"
)
ONE_LINE_ADVICE = "a { ... } must close on the line where it opens"

QUOTED_WITH_BACKSLASH = re.compile(r'"([^"]*\\[^"]*)"')
# Between double quotes, TOML turns each of these pairs into a control character.
ESCAPES = {"\b": r"\b", "\t": r"\t", "\n": r"\n", "\f": r"\f", "\r": r"\r", "\x1b": r"\e"}


def read_toml(path: Path, encoding: str | None) -> dict[str, Any]:
    """The tables of a TOML file."""
    try:
        return _tables(path, encoding)
    except InputError:
        if path.suffix.lower() in HISTORY_SUFFIXES and os.path.exists(path):
            raise InputError(HISTORY_ADVICE) from None
        raise


def _tables(path: Path, encoding: str | None) -> dict[str, Any]:
    """A file that is not Unicode is tried as Western European."""
    content = disk.read(path, MAX_BYTES)
    text = disk.decode(content, encoding)
    if text is not None:
        return _parse(text)
    tables = _parse(disk.decode_loosely(content, WESTERN))
    _check_western_names(tables, path)
    return tables


def refuse_escaped_path(written: str, path: Path, where: str) -> None:
    r"""Catch a Windows path such as "data\new\table.csv": valid TOML, with a line break in it."""
    meant = "".join(ESCAPES.get(character, character) for character in written)
    if meant != written and not os.path.exists(path):
        raise InputError(f"{where}: {_backslash_advice(meant)}")


def _parse(text: str) -> dict[str, Any]:
    try:
        try:
            return tomllib.loads(text)
        except tomllib.TOMLDecodeError:  # text pasted from a web page has no-break spaces
            return tomllib.loads(text.replace(NO_BREAK_SPACE, " "))
    except (ValueError, RecursionError) as error:
        raise InputError(f"is not valid TOML: {_explain(str(error), text)}") from None


def _explain(complaint: str, text: str) -> str:
    """The parser's complaint, the line that it means, and the remedy for a common slip."""
    explanation = complaint[:LONGEST_REASON]
    place = re.search(r"at line (\d+)", complaint)
    if place is None:
        return explanation
    line = text.split("\n")[int(place[1]) - 1].strip()
    about_an_escape = re.search("hex value|escape", complaint, re.IGNORECASE)
    quoted = QUOTED_WITH_BACKSLASH.search(line)
    if about_an_escape and quoted:
        return f"{explanation}: {_backslash_advice(quoted[1])}"
    explanation += f": {line[:LONGEST_LINE]!r}"
    if line.count("{") > line.count("}"):
        return f"{explanation}; {ONE_LINE_ADVICE}"
    return explanation


def _backslash_advice(windows_path: str) -> str:
    forward = windows_path.replace("\\", "/")
    return (
        "between double quotes, a backslash starts an escape; "
        f"write a Windows path in single quotes, '{windows_path}', "
        f'or with forward slashes, "{forward}"'
    )


def _check_western_names(tables: dict[str, Any], path: Path) -> None:
    """The code page was a guess. Refuse it if it is plainly wrong; otherwise show a name."""
    names = NAME_BEYOND_ASCII.findall(repr(tables))
    if any(MISREAD_SCRIPT.search(name) for name in names):
        raise InputError(
            f"is not Unicode, and its names are not Western European; {ENCODING_ADVICE}"
        )
    if names:
        note = f"{path.name}: is not Unicode; if {names[0]!r} is misspelt, {ENCODING_ADVICE}"
        warnings.warn(note, InputWarning, stacklevel=2)
