"""Reading users' files however they were saved, and replacing a file only by a complete one."""

import codecs
import os
import re
import shutil
import stat
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from .._base.checks import InputError

MEGABYTE = 10**6
# UTF-32 is first, because its little-endian mark starts with that of UTF-16.
BYTE_ORDER_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8": (codecs.BOM_UTF8,),
}
# In UTF-16, every other byte of a digit or a Latin letter is zero. Other text has next to none.
UTF16_SHARE_OF_ZEROS = 0.1
END_PADDING = "\x1a\0"  # old programs end a file with Ctrl-Z, or fill its last block with zeros


def read(path: Path, limit: int) -> bytes:
    """A file's bytes, if there are no more than `limit`."""
    try:
        status = _status(path)
        if not stat.S_ISREG(status.st_mode):
            raise InputError("is not a regular file")
        if status.st_size > limit:
            raise InputError(f"is larger than the limit of {limit // MEGABYTE} MB; make it smaller")
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if not content.strip():
        raise InputError("is empty")
    return content


def _status(path: Path) -> os.stat_result:
    """From Python 3.14 on, `Path.exists` would call a file that is out of reach missing."""
    try:
        return path.stat()
    except (FileNotFoundError, NotADirectoryError, ValueError):  # the last is an impossible name
        raise InputError("no such file") from None


def decode(content: bytes, encoding: str | None = None) -> str | None:
    """Text with plain line ends; None if it is not Unicode and no `encoding` says what it is."""
    encoding = _marked_encoding(content) or encoding or _unmarked_utf16(content)
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"encoding: {encoding!r} is not a known text encoding") from None
    except ValueError:
        if encoding:
            raise InputError(f"is not valid {encoding} text; save it as UTF-8") from None
        return None
    return _tidy(text)


def decode_loosely(content: bytes, code_page: str) -> str:
    """Text in a code page that is only a guess: a byte that it lacks becomes U+FFFD."""
    return _tidy(content.decode(code_page, "replace"))


def _marked_encoding(content: bytes) -> str | None:
    for encoding, marks in BYTE_ORDER_MARKS.items():
        if content.startswith(marks):
            return encoding
    return None


def _unmarked_utf16(content: bytes) -> str | None:
    zeros = content.rstrip(b"\0").count(0)
    if zeros <= UTF16_SHARE_OF_ZEROS * len(content):
        return None
    zeros_come_first = content[::2].count(0) > content[1::2].count(0)
    return "utf-16-be" if zeros_come_first else "utf-16-le"


def _tidy(text: str) -> str:
    """Text without its byte-order mark and padding, and with one kind of line end."""
    bare = text.lstrip("\ufeff").rstrip(END_PADDING)
    return re.sub(r"\r\r?\n|\r", "\n", bare)


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` if the block ends without an error."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"{path}: cannot be written: it is not a regular file")
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("xb") as file:
                yield file
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from None
