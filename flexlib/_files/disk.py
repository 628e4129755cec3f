"""Reading users' files however they were saved, and replacing a file only by a complete one."""

import codecs
import os
import re
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from .._base.checks import InputError


def read(path: Path, limit: int) -> bytes:
    """A file's bytes, if there are no more than `limit`."""
    try:
        if not path.is_file():
            raise InputError("is not a regular file" if path.exists() else "no such file")
        if path.stat().st_size > limit:
            raise InputError(f"is larger than the limit of {limit // 10**6} MB; make it smaller")
        if not (content := path.read_bytes()).strip():
            raise InputError("is empty")
        return content
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None


def decode(content: bytes, encoding: str | None = None) -> str | None:
    """Text with plain line ends; None if it is not Unicode and no `encoding` says what it is."""
    marks = {
        "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
        "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
        "utf-8": (codecs.BOM_UTF8,),
    }
    encoding = next((name for name, mark in marks.items() if content.startswith(mark)), encoding)
    if encoding is None and content.rstrip(b"\0").count(0) > len(content) / 10:  # unmarked UTF-16
        encoding = "utf-16-be" if content[::2].count(0) > content[1::2].count(0) else "utf-16-le"
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"encoding: {encoding!r} is not a known text encoding") from None
    except ValueError:
        if encoding:
            raise InputError(f"is not valid {encoding} text; save it as UTF-8") from None
        return None
    return re.sub(r"\r\r?\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a\0"))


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
