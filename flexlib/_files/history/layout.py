"""Stage 1, for periods down a column or along a row: which sheet, and which of its rows."""

from collections import Counter

from ..._base.checks import InputError
from . import dates
from .request import Request
from .second_headers import SAME_COLUMNS, repeats
from .table import Row, Sheet

NO_ROW = Row(0, [])


def rival_sheets(sheets: list[Sheet], what: str, request: Request, notes: list[str]) -> list[Sheet]:
    """Every way of splitting a text file; of a workbook, the one sheet that can be meant."""
    if sheets[0].delimiter or request.sheet is not None:
        return sheets
    visible = [sheet for sheet in sheets if sheet.state == "visible"]
    hidden = [sheet for sheet in sheets if sheet.state == "hidden"]
    chosen, *others = visible or hidden or sheets
    if others:
        titles = ", ".join(sheet.title for sheet in [chosen, *others])
        raise InputError(f'{what} is on several sheets ({titles}); add sheet = "{chosen.title}"')
    if not visible:
        notes.append(f"{what} is read from the hidden sheet {chosen.title!r}")
    elif hidden:
        notes.append(f"{what} is read from {chosen.title!r}, not the hidden {hidden[0].title!r}")
    return [chosen]


def body_of(sheet: Sheet, header: Row) -> list[Row]:
    """The rows below the header. One that is too long has slipped."""
    body = [row for row in sheet.rows if row.line > header.line]
    width = len(header.cells)
    too_long = [row for row in body if len(row.cells) > width] if sheet.delimiter else []
    by_length = sorted(body, key=lambda row: len(row.cells)) if too_long else []
    shortest = next((len(row.cells) for row in by_length if not repeats(row, header)), 0)
    for line, cells in too_long:
        # Empty cells at the end are harmless, unless a thousands comma may have pushed them out.
        pushed_out = sheet.delimiter == "," and 0 < shortest < len(cells)
        if pushed_out or any(cells[width:]):
            upper = [row for row in too_long if row.line <= line and repeats(row, header)]
            if upper:
                fault = f"is a second header, with more columns than row {header.line}"
                raise InputError(f"row {upper[-1].line}: {fault}; {SAME_COLUMNS}")
            raise InputError(
                f"row {line}: has {len(cells)} cells and the header {width}; "
                f"put quotes round any number or text that holds {sheet.delimiter!r}"
            )
    return body


def kinds_of_period(header: Row) -> Counter[str]:
    return Counter(filter(None, map(dates.kind_of, header.texts())))
