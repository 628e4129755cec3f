"""An .xlsx workbook as sheets.

openpyxl finds the sheets and knows the date formats. The cells are read here, since its quick
reader does not tell of hidden rows, merged cells or formulas without a value, its full reader is
slow, and both give up over a broken print setting. A sheet's XML looks like this:

    <row r="2" hidden="1">
      <c r="A2" t="s"> <v>7</v> </c>              t is the type: "s" is shared string number 7
      <c r="B2" s="3"> <f>8*2</f> <v>16</v> </c>  s is the style, f a formula, v its stored value
    </row>
"""

import io
import re
import string
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from operator import attrgetter
from xml.etree.ElementTree import Element, iterparse

from ..._base import checks as check
from ..._base.checks import InputError
from ..disk import MEGABYTE
from .quantities import is_number
from .request import Request
from .table import (
    HEAD,
    UNCALCULATED,
    Cell,
    DateCell,
    Result,
    Row,
    Sheet,
    check_length,
    clean,
    unescaped,
)

MAX_UNPACKED = 300 * MEGABYTE
MAX_COLUMNS = 16_384  # in any sheet
TAG = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"  # every tag starts with this
ROW, VALUE, FORMULA = f"{TAG}row", f"{TAG}v", f"{TAG}f"
LATEST_TIME = 2  # days; a smaller number is a time of day, even if it is past 24:00
TRUE = "1", "true"
RAISED_DIGITS = str.maketrans(string.digits, "⁰¹²³⁴⁵⁶⁷⁸⁹")
ASKS_TO_BE_CALCULATED = re.compile(rb'fullCalcOnLoad="(1|true)"')
EAST_ASIAN_DATES = *range(27, 37), *range(50, 59)  # built-in formats that openpyxl lacks
STRICT = b"purl.oclc.org/ooxml/spreadsheetml/main"  # where a Strict workbook has its tags
# A formula that sums up a range in its own column. It is matched against "B9=SUM(B2:B8)".
SUMS_UP_ITS_COLUMN = re.compile(
    r"([A-Z]+)\d+=(?P<name>SUM|SUBTOTAL|AVERAGE|MEDIAN|MIN|MAX|COUNT)"
    r"\((\d+, ?)?\$?\1\$?\d*:\$?\1\$?\d*\)",
    re.IGNORECASE,
)


class Workbook:
    def __init__(self, content: bytes) -> None:
        import openpyxl  # slow to load, so only when there is a workbook

        self._utils = openpyxl.utils
        with _reading():
            self._archive = zipfile.ZipFile(io.BytesIO(content))
            if sum(part.file_size for part in self._archive.infolist()) > MAX_UNPACKED:
                limit = MAX_UNPACKED // MEGABYTE
                raise InputError(f"unpacks to over {limit} MB; save one sheet as CSV")
            book = openpyxl.reader.excel.ExcelReader(io.BytesIO(content), keep_links=False)
            book.read_manifest()
            book.read_workbook()
            settings = self._archive.read(book.parser.workbook_part_name)
            if STRICT in settings:
                raise InputError('is a Strict Open XML file; save it as "Excel Workbook" or CSV')
            self._never_calculated = ASKS_TO_BE_CALCULATED.search(settings) is not None
            self._epoch = book.wb.epoch  # a date is stored as the days since then
            self._date_styles = self._read_date_styles()
            self._strings = []
            if part := book.package.find(openpyxl.xml.constants.SHARED_STRINGS):
                elements = _elements(self._archive.read(part.PartName.removeprefix("/")))
                self._strings = [_text(item) for item in elements if item.tag == f"{TAG}si"]
            self._sheets = [
                self._sheet(link.target, unescaped(entry.name), entry.state or "visible")
                for entry, link in book.parser.find_sheets()
                if link.target in book.valid_files and "chartsheet" not in link.Type
            ]

    def sheets(self, request: Request) -> list[Sheet]:
        """The sheet that is named, or else all of them."""
        if request.sheet is None:
            return self._sheets
        by_title = {sheet.title: sheet for sheet in self._sheets}
        title = request.sheet if request.sheet in by_title else unescaped(request.sheet)
        return [by_title[check.known(title, by_title, "sheet", "sheet")]]

    def _read_date_styles(self) -> set[str]:
        """The styles that show a number as a date."""
        from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format

        if "xl/styles.xml" not in self._archive.namelist():
            return set()
        *_, root = _elements(self._archive.read("xl/styles.xml"))
        formats = {str(number): code for number, code in BUILTIN_FORMATS.items()}
        formats |= dict.fromkeys(map(str, EAST_ASIAN_DATES), "yyyy-mm-dd")
        for custom in root.iterfind(f"{TAG}numFmts/{TAG}numFmt"):
            formats[custom.get("numFmtId", "")] = custom.get("formatCode")
        used = [style.get("numFmtId", "") for style in root.iterfind(f"{TAG}cellXfs/{TAG}xf")]
        return {str(k) for k, number in enumerate(used) if is_date_format(formats.get(number))}

    def _sheet(self, part: str, title: str, state: str) -> Sheet:
        sheet = Sheet([], partial(self._all_rows, part), title=title, state=state)
        sheet.day_zero = self._epoch.date()
        sheet.head = list(islice(self._rows(part, sheet, merges=[]), HEAD))
        return sheet

    def _all_rows(self, part: str, sheet: Sheet) -> list[Row]:
        merges: list[str] = []
        with _reading():
            rows = list(self._rows(part, sheet, merges))
            for merge in merges:
                left, top, _, bottom = self._utils.range_boundaries(merge)
                first = bisect_left(rows, top, key=attrgetter("line"))
                end = bisect_right(rows, bottom, key=attrgetter("line"))
                if end - first > 1 and rows[first].line == top:
                    _fill_down(rows[first:end], left - 1)
        return rows

    def _rows(self, part: str, sheet: Sheet, merges: list[str]) -> Iterator[Row]:
        """Yield the rows that hold anything. What else is met goes into `sheet` and `merges`."""
        line = 0
        for element in _elements(self._archive.read(part)):
            if element.tag == ROW:
                line = int(float(element.get("r", line + 1)))
                if element.get("hidden") in TRUE or element.get("ht") == "0":
                    sheet.hidden_lines.add(line)
                if cells := self._cells(element):
                    check_length(line)
                    yield Row(line, cells)
                element.clear()  # or the whole sheet would stay in memory
            elif element.tag == f"{TAG}col" and element.get("hidden") in TRUE:
                first, last = int(element.attrib["min"]), int(element.attrib["max"])
                sheet.hidden_places.update(range(first - 1, min(last, MAX_COLUMNS)))
            elif element.tag == f"{TAG}mergeCell":
                merges.append(element.attrib["ref"])

    def _cells(self, row: Element) -> list[Cell]:
        cells: list[Cell] = []
        place = -1
        for cell in row:
            letters = cell.get("r", "").rstrip(string.digits)
            place = self._utils.column_index_from_string(letters) - 1 if letters else place + 1
            value = self._value(cell)
            if (formula := cell.findtext(FORMULA)) is not None:
                value = self._result(cell, formula, value)
            if value != "":
                _put(cells, place, value)
        return cells

    def _result(self, cell: Element, formula: str, value: Cell) -> Cell:
        """A formula's value. Programs that cannot calculate store none, or 0."""
        stored = cell.findtext(VALUE)
        if stored == "" and cell.get("t") == "str":  # as =IF(A1, A1, "") may give
            return ""
        is_suspect = not stored or (stored == "0" and self._never_calculated and value != "False")
        if summary := SUMS_UP_ITS_COLUMN.fullmatch(f"{cell.get('r')}={formula}"):
            return summary["name"] if is_suspect else value
        if is_suspect:
            return Result(0) if stored else UNCALCULATED
        return Result(value) if self._never_calculated and isinstance(value, float) else value

    def _value(self, cell: Element) -> Cell:
        kind, stored = cell.get("t", "n"), cell.findtext(VALUE)
        if kind == "inlineStr":
            return "".join(map(_text, cell.findall(f"{TAG}is")))
        if not stored:
            return ""
        if kind == "s":
            return self._strings[int(stored)]
        if kind == "b":
            return str(stored in TRUE)
        if kind == "d":
            return DateCell(clean(stored))
        if kind != "n":  # a formula's text, or an error such as #DIV/0!
            return clean(unescaped(stored))
        if cell.get("s", "0") not in self._date_styles:
            return float(stored)
        try:
            moment = self._utils.datetime.from_excel(float(stored), self._epoch)
        except (OverflowError, ValueError):
            return "#VALUE!"
        text = str(moment).removesuffix(" 00:00:00")
        return DateCell(text) if float(stored) >= LATEST_TIME else text


@contextmanager
def _reading() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about parts that are not read
            yield
    except InputError:
        raise
    except Exception as error:  # a damaged archive can fail in any of several libraries
        raise InputError(f"cannot be read as an .xlsx workbook ({error})") from None


def _elements(xml: bytes) -> Iterator[Element]:
    """Each element, once its end is reached."""
    from openpyxl.xml.functions import iterparse as guarded_iterparse

    # XML can define entities that swell without bound. The guarded parser refuses them, but is
    # slow. They must come before the first element, so that is as far as it needs to go.
    next(guarded_iterparse(io.BytesIO(xml), events=["start"]))
    return (element for _, element in iterparse(io.BytesIO(xml)))


def _text(element: Element) -> str:
    """A text, which may come in runs of different fonts. A raised digit stays raised."""
    text = unescaped(element.findtext(f"{TAG}t", ""))
    for run in element.findall(f"{TAG}r"):
        letters = unescaped(run.findtext(f"{TAG}t", ""))
        raised = run.find(f"{TAG}rPr/{TAG}vertAlign[@val='superscript']") is not None
        text += letters.translate(RAISED_DIGITS) if raised else letters
    return clean(text)


def _fill_down(rows: list[Row], place: int) -> None:
    """A name or a date that is merged down several rows belongs to each. A quantity does not."""
    label = rows[0].at(place)
    if not is_number(label):
        for row in rows[1:]:
            _put(row.cells, place, label)


def _put(cells: list[Cell], place: int, cell: Cell) -> None:
    cells += [""] * (place + 1 - len(cells))
    cells[place] = cell
