"""Finding a named column in a CSV or .xlsx file, below whatever stands above its header."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from ..._base import checks as check
from ..._base.checks import InputError
from .. import disk

MAX_BYTES = 20_000_000
MAX_UNPACKED = 100_000_000
MAX_ROWS = 1_000_000
HEAD = 200  # the header is looked for in this many rows
DELIMITERS = ";\t|,"  # the comma is last: in a file of one column it belongs to the numbers
CODE_PAGES = "cp1252 cp1250 cp1251 cp1253 cp1254 cp932 gbk cp949 cp950 mac_roman cp850 utf-8"

Cell = str | float
Row = tuple[int, list[Cell]]  # with its number, as an editor or a spreadsheet shows it


class Column(NamedTuple):
    """The rows below the header, and the place in each of the column that was asked for."""

    rows: list[Row]
    header: list[Cell]
    place: int
    delimiter: str


def find_column(path: Path, name: str, sheet: str | None, encoding: str | None) -> Column:
    content = disk.read(path, MAX_BYTES)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("is an old or password-protected workbook; save it as .xlsx or CSV")
    if content.startswith(b"PK\x03\x04"):
        return _from_workbook(content, name, sheet)
    if sheet is not None:
        raise InputError("is a text file, which has no sheets; remove `sheet`")
    if (text := disk.decode(content, encoding)) is not None:
        return _from_text(text, name)
    # Digits are the same in every code page. The right one is one that spells the column's name.
    failures = []
    for page in CODE_PAGES.split():
        try:
            return _from_text(disk.decode(content.decode(page, "replace").encode()) or "", name)
        except InputError as error:
            failures.append(error)
            if name.isascii():
                raise
    raise InputError(
        f'{failures[0]} (the file is not Unicode: add encoding = "cp1250" or the like)'
    )


def _from_text(text: str, name: str) -> Column:
    if text.count("\n") > MAX_ROWS:
        raise InputError(f"has more than {MAX_ROWS:,} rows; use fewer observations")
    heads: dict[str, list[Row]] = {mark: [] for mark in DELIMITERS}
    for mark, head in heads.items():
        head += islice(_split(text, mark, strict=False), HEAD)
    found = [(*spot, mark) for mark, head in heads.items() for spot in _headers(head, name)]
    if not found:
        raise _not_found(name, list(heads.values()))
    *_, line, _, mark = min(found, key=lambda spot: spot[:3])
    return _below(list(_split(text, mark, strict=True)), line, name, mark)


def _split(text: str, delimiter: str, strict: bool) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if strict and any(_swallows_rows(cell, delimiter) for cell in cells):
                raise InputError(f"row {line}: a quotation mark is opened and not closed")
            yield line, [_clean(cell) for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise InputError(f"row {line}: is not valid CSV ({error})") from None


def _swallows_rows(cell: str, delimiter: str) -> bool:
    """Whether a cell of several lines holds what look like further rows of data."""
    mark = re.escape(delimiter)
    return "\n" in cell and bool(re.search(rf"\n(.*{mark})?[\d.]+({mark}.*)?\n", cell + "\n"))


def _from_workbook(content: bytes, name: str, sheet: str | None) -> Column:
    import openpyxl

    def rows(page: Any) -> Iterator[Row]:
        page.reset_dimensions()  # some programs record a wrong size
        for line, cells in enumerate(page.iter_rows(values_only=True), 1):
            if line > MAX_ROWS:
                raise InputError(f"has more than {MAX_ROWS:,} rows; use fewer observations")
            yield line, [_clean(cell) for cell in cells]

    try:
        if (
            sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
            > MAX_UNPACKED
        ):
            raise InputError(f"unpacks to over {MAX_UNPACKED // 10**6} MB; save one sheet as CSV")
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            pages = {page.title: page for page in book.worksheets}
            titles = list(pages) if sheet is None else [check.known(sheet, pages, "sheet", "sheet")]
            heads = {title: list(islice(rows(pages[title]), HEAD)) for title in titles}
            found = {t: min(spots) for t, head in heads.items() if (spots := _headers(head, name))}
            if not found:
                raise _not_found(name, list(heads.values()))
            if len(found) > 1:
                raise InputError(
                    f"column {name!r} is on several sheets ({', '.join(found)}); "
                    f'add sheet = "{next(iter(found))}"'
                )
            [(title, (_, line, _))] = found.items()
            return _below(list(rows(pages[title])), line, name, "")
    except InputError:
        raise
    except Exception as error:  # a damaged archive can fail in any of several libraries
        raise InputError(f"cannot be read as an .xlsx workbook ({error})") from None


def _clean(cell: Any) -> Cell:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    text = "" if cell is None else str(cell)
    if not text.isascii():
        text = re.sub("[\u200b-\u200f\ufeff]", "", unicodedata.normalize("NFKC", text))
    return text.strip()


def _fold(cell: Cell) -> str:
    """A name without its case or spacing."""
    return re.sub(r"[\s_]+", "", cell if isinstance(cell, str) else f"{cell:g}").casefold()


def _places(cells: list[Cell], name: str) -> list[int]:
    folded = _fold(_clean(name))
    exact = [k for k, cell in enumerate(cells) if cell == name]
    return exact or [k for k, cell in enumerate(cells) if _fold(cell) == folded]


def _headers(head: list[Row], name: str) -> list[tuple[bool, int, int]]:
    """Rows that hold the name, each with a rank: best is a number beneath it, then early, wide."""
    filled = [(line, cells) for line, cells in head if any(cell != "" for cell in cells)]
    ranked = []
    for k, (line, cells) in enumerate(filled):
        if places := _places(cells, name):
            beneath = filled[k + 1][1] if k + 1 < len(filled) else []
            cell = str(beneath[places[0]]) if places[0] < len(beneath) else ""
            title = bool(_places(beneath, name)) and not re.fullmatch(r"[\d\s.,'+]+", cell)
            ranked.append((title or bool(re.search(r"[^\W\d]{3}", cell)), line, -len(cells)))
    return ranked


def _below(rows: list[Row], line: int, name: str, delimiter: str) -> Column:
    header = next(cells for number, cells in rows if number == line)
    places = _places(header, name)
    if len(places) > 1:
        raise InputError(f"row {line}: {len(places)} columns are named {name!r}; rename one")
    body = [(number, cells) for number, cells in rows if number > line and cells != header]
    return Column(body, header, places[0], delimiter)


def _not_found(name: str, heads: list[list[Row]]) -> InputError:
    """Suggest from the row most like a header: the first with the most cells that hold words."""
    words = (
        [cell for cell in cells if isinstance(cell, str) and re.match(r"[^\W\d]", cell)]
        for head in heads
        for _, cells in head
    )
    try:
        check.known(
            name, [word[:40] for word in max(words, key=len, default=[])], "column", "header"
        )
    except InputError as error:
        return error
    return InputError(f"header: no column is named {name!r}")
