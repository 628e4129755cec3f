"""A text file as sheets: one for each delimiter that it might use."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from itertools import chain, islice

from ..._base.checks import InputError
from .. import disk
from .quantities import is_number
from .request import Request
from .table import DELIMITERS, HEAD, Row, Sheet, check_length, clean, fold

CODE_PAGES = "cp1252 cp1250 cp1251 cp1253 cp1254 cp932 gbk cp949 cp950 mac_roman cp850 utf-8"


class TextFile:
    """Decodes and splits its content when first asked, and remembers the result."""

    def __init__(self, content: bytes) -> None:
        self._decode = cache(partial(disk.decode, content))
        self._decode_loosely = cache(partial(disk.decode_loosely, content))
        self._fold = cache(fold)
        self._sheets = cache(_sheets)

    def sheets(self, request: Request) -> list[Sheet]:
        if request.sheet is not None:
            raise InputError("is a text file, which has no sheets; remove `sheet`")
        text = self._decode(request.encoding)
        return self._guess_sheets(request) if text is None else self._sheets(text)

    def _guess_sheets(self, request: Request) -> list[Sheet]:
        """Digits are the same in every code page. The right one is one that spells the names."""
        names = [request.column, request.row, request.fill_by, *chain(*request.where)]
        names += [*request.date, *re.split("%.", request.date_format or "")]
        telling = [name for name in names if name and not name.isascii()]
        for code_page in CODE_PAGES.split():
            text = self._decode_loosely(code_page)
            if all(fold(name) in self._fold(text) for name in telling):
                return self._sheets(text, is_guess=not telling)
        raise InputError(
            f"does not hold {' and '.join(map(repr, telling))}; check the spelling "
            '(the file is not Unicode: add encoding = "cp1250" or the like)'
        )


def _sheets(text: str, is_guess: bool = False) -> list[Sheet]:
    check_length(text.count("\n"))
    text = text.replace("\n\ufeff", "\n")  # files that were joined keep their byte-order marks
    sheets = []
    for delimiter in DELIMITERS:
        head: list[Row] = []
        with suppress(InputError):  # the delimiter may be the wrong one, so this is no fault yet
            head.extend(islice(_split(text, delimiter), HEAD))
        sheets.append(Sheet(head, partial(_all_rows, text), delimiter, is_guess=is_guess))
    return sheets


def _split(text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            row = Row(line, list(map(clean, cells)))
            if any(row.cells):
                yield row
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"row {line}: is not valid CSV ({error}); look for a quotation mark that is not closed"
        ) from None


def _all_rows(text: str, sheet: Sheet) -> list[Row]:
    rows = list(_split(text, sheet.delimiter))
    if '"' in text:
        lines = text.split("\n")
        next_starts = [row.line for row in rows[1:]] + [len(lines) + 1]
        for row, next_start in zip(rows, next_starts, strict=False):
            own_lines = lines[row.line - 1 : next_start - 1]
            if len(own_lines) > 1 and _swallows_rows(row, own_lines, sheet.delimiter):
                raise InputError(f"row {row.line}: a quotation mark is opened and not closed")
    return rows


def _swallows_rows(row: Row, lines: list[str], delimiter: str) -> bool:
    """A cell in quotes may run over several lines. So does a stray quote, which hides rows."""

    def places_of_numbers(cells: list[str]) -> set[int]:
        return {place for place, cell in enumerate(cells) if is_number(cell.strip(' "'))}

    first, *later = (line.split(delimiter) for line in lines if line.strip(f" {delimiter}"))
    if not any(map(places_of_numbers, later)):
        return False
    unpadded = [re.sub(r'" +', '"', line) for line in lines]
    try:
        list(csv.reader(unpadded, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return True
    # Two stray quotes make valid CSV. They show in that each line is a whole row by itself.
    numbers = places_of_numbers(first)
    same_width = all(len(cells) == len(first) >= len(row.cells) for cells in later)
    same_numbers = all(numbers <= places_of_numbers(cells) for cells in later)
    return bool(numbers) and same_width and same_numbers
