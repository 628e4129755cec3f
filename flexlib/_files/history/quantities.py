"""Stage 3: reading each cell of demand as a number, with one decimal mark for the whole column."""

import math
import re
from collections import Counter

from ..._base.checks import LARGEST, InputError
from .request import Request
from .table import Cell, Sales, quote, text_of, unguarded

BLANKS = {"", "-", "--", "–", "—", "?", "na", "n/a", "#n/a", "nan", "null", "none"}
CURRENCY_CODES = (
    "USD|EUR|GBP|JPY|CNY|RMB|CHF|CAD|AUD|NZD|INR|BRL|MXN|SEK|NOK|DKK|PLN|CZK|HUF|RON|RUB|TRY|ZAR"
    "|KRW|SGD|HKD|TWD|THB|IDR|MYR|PHP|AED|SAR|ILS"
)
CURRENCY_NAMES = f"{CURRENCY_CODES}|[Kk]r|zł|Kč|Ft|Fr|Rs|Rp|RM|R|lei|руб"
SYMBOL = "[$¢£¤¥฿\u20a0-\u20c0円元원]"
CURRENCY_SIGN = rf"(?:[A-Z]{{0,3}}{SYMBOL}|(?:{CURRENCY_NAMES})\.?)"
CURRENCY = re.compile(rf"(?<![\d.,]){CURRENCY_SIGN} *| *{CURRENCY_SIGN}(?=\)?$)")  # $5, 5 €
ACCOUNTANTS_MINUS = re.compile(r"\(([\d.,' ]+)\)|([\d.,' ]*\d)-")  # (5), 5-
# For each decimal mark, the marks that may then separate thousands.
SEPARATORS = {".": "[, '’]", ",": "[. '’]"}
NUMBERS = {
    point: re.compile(
        rf"""[+-]? (?=\W?\d)
        ( \d*                                       # 1234567
        | [1-9]\d{{0,2}} ({separator}\d{{3}})+      # 1,234,567
        | [1-9]\d? (,\d\d)+ ,\d{{3}}                # 12,34,567, as in India
        )
        ([{point}]\d*)? ([eE][+-]?\d+)?""",
        re.VERBOSE,
    )
    for point, separator in SEPARATORS.items()
}

CHANGE_SIGN = "if issues have a minus sign, delete the receipts and multiply the rest by -1"

Numbers = dict[Cell, float]


def read(table: Sales, request: Request, notes: list[str]) -> list[float]:
    """The number in each row. It is NaN where nothing was observed."""
    if request.count:
        return [1.0] * len(table.rows)
    cells = table.column(table.demand)
    distinct = dict.fromkeys(cells)
    blanks = [cell for cell in distinct if is_blank(cell)]
    if blanks and request.blanks is None:
        what = f"holds {blanks[0]!r}" if blanks[0] else "is empty"
        raise InputError(
            f"{_locate(table, blanks[0])}: the cell {what}; fill it in, or add "
            'blanks = "skip" (not observed) or blanks = "zero" (nothing sold)'
        )
    filled = [cell for cell in distinct if cell not in blanks]
    numbers = _numbers(filled, table, request.decimal, notes)
    _refuse_mixed_currencies(filled, table)
    numbers |= dict.fromkeys(blanks, 0.0 if request.blanks == "zero" else math.nan)
    return [numbers[cell] for cell in cells]


def refuse_other_sign(table: Sales, values: list[float], whole: Sales) -> None:
    """A ledger writes issues as negatives. The file's other rows tell it from a run of returns."""
    if any(value > 0 for value in values) or not any(value < 0 for value in values):
        return
    if table.noun == "row":
        cells = Counter(whole.column(whole.demand))
    else:  # the other products have their own rows of the sheet
        figures = (row.at(period.line) for row in table.sheet.rows for period in table.rows)
        cells = Counter(cell for cell in figures if cell not in table.column(0))
    negative = sum(count for cell, count in cells.items() if rough_value(cell) < 0)
    if negative > sum(count for cell, count in cells.items() if rough_value(cell) > 0):
        row = next(row for row, value in zip(table.rows, values, strict=True) if value < 0)
        fault = "demand must be from 0 up, but no quantity is positive"
        raise InputError(f"{table.locate(row)}: {fault}; {CHANGE_SIGN}")


def is_blank(cell: Cell) -> bool:
    return _figures(cell).casefold() in BLANKS


def is_number(cell: Cell) -> bool:
    return any(_parse(cell, point) is not None for point in ".,")


def rough_value(cell: Cell) -> float:
    """A cell's number before the decimal mark is settled: 1.234 is the larger, and text is 0."""
    return max((_parse(cell, point) or 0.0 for point in ".,"), key=abs)


def _figures(cell: Cell) -> str:
    """A cell without its currency, and with any minus sign in front."""
    text = CURRENCY.sub("", unguarded(cell).replace("−", "-"), count=1) or text_of(cell)
    negative = ACCOUNTANTS_MINUS.fullmatch(text)
    return "-" + (negative[1] or negative[2]).strip() if negative else text


def _parse(cell: Cell, point: str) -> float | None:
    """The number that a cell spells with this decimal mark, if it spells one."""
    if not isinstance(cell, str) or cell.isdecimal():
        return float(cell)
    figures = _figures(cell)
    if not NUMBERS[point].fullmatch(figures):
        return None
    try:
        return float(re.sub(SEPARATORS[point], "", figures).replace(point, "."))
    except ValueError:
        return None


def _numbers(cells: list[Cell], table: Sales, decimal: str | None, notes: list[str]) -> Numbers:
    """Read every cell with one decimal mark: the one that is given, or the one that fits most."""
    by_point, by_comma = (
        {cell: number for cell in cells if (number := _parse(cell, point)) is not None}
        for point in ".,"
    )
    point = decimal or ("," if len(by_comma) > len(by_point) else ".")
    numbers = by_point if point == "." else by_comma
    for cell in cells:
        if cell not in numbers:
            why = "is not a number; leave nothing else in the cell, such as a unit or footnote mark"
            if is_number(cell):
                why = f"does not use {point!r} as its decimal mark"
            raise InputError(f"{_locate(table, cell)}: {quote(cell)} {why}")
        if not abs(numbers[cell]) <= LARGEST:
            limits = f"demand must be from 0 to {LARGEST:g}"
            raise InputError(f"{_locate(table, cell)}: {limits}, not {cell}")
    if decimal is None and len(by_point) == len(by_comma) and by_point != by_comma:
        notes += _settle_doubt(by_point, by_comma, table)
    return numbers


def _settle_doubt(by_point: Numbers, by_comma: Numbers, table: Sales) -> list[str]:
    """Both marks fit, as in 1.234 or 1,234. Only a comma-separated file says which is meant."""
    cell = next(cell for cell in by_point if by_point[cell] != by_comma[cell])
    small, large = sorted([by_point[cell], by_comma[cell]], key=abs)
    read_as_small = by_point[cell] == small
    # Even there, 1.234 may well be thousands if it is money, or stands beside 987.
    beside_hundreds = any(100 <= x < 1000 and x.is_integer() for x in by_point.values())
    may_be_thousands = CURRENCY.search(text_of(cell)) or (beside_hundreds and small < 100)
    place = _locate(table, cell)
    if table.sheet.delimiter != "," or (read_as_small and may_be_thousands):
        raise InputError(
            f"{place}: {cell!r} could be {small:g} or {large:g}; "
            'add decimal = "." or decimal = "," to say which mark is the decimal one'
        )
    note = f'{place}: {cell!r} is read as {large:g}; decimal = "," makes it {small:g}'
    return [] if read_as_small else [note]


def _refuse_mixed_currencies(cells: list[Cell], table: Sales) -> None:
    examples = {sign[0].strip(): c for c in cells if (sign := CURRENCY.search(text_of(c)))}
    if len(examples) > 1:
        one, another, *_ = examples.values()
        raise InputError(
            f"{_locate(table, another)}: {another!r} is not in the currency of {one!r}; "
            "convert them, or keep one currency with where = { ... }"
        )


def _locate(table: Sales, cell: Cell) -> str:
    return table.locate(next(row for row in table.rows if row.at(table.demand) == cell))
