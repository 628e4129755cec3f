"""Sales history: telling the observations in a column from blanks and totals, and reading them."""

import math
import re
import warnings
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from ..._base.checks import LARGEST, InputError, InputWarning
from .sheets import Cell, Column, find_column

BLANKS = {"", "-", "--", "–", "—", "?", "na", "n/a", "#n/a", "nan", "null", "none"}
SUMMARY = (
    r"(grand ?|sub-? ?)?totals?|sum|average|avg|mean|median|min|max|count"
    r"|summe|(ins)?gesamt(summe)?|somme|totaal|totale|totalt|summa?|suma|soma|razem|celkem"
    r"|итого|всего|合計|合计|总计|小計|합계"
)
MENTIONS_SUMMARY = re.compile(rf"\b({SUMMARY})\b", re.IGNORECASE)
IS_SUMMARY = re.compile(rf"[\W\d]*({SUMMARY})[\W\d]*", re.IGNORECASE)
FOOTNOTE = re.compile(r"#(?!N/A)(?![A-Z/0]+[!?])|```|\W*[^\W\d]+(: | +[^\W\d])")


class Entry(NamedTuple):
    line: int
    cell: Cell
    others: list[Cell]  # the rest of the row


def read_history(
    path: Path,
    column: str,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    blanks: str | None = None,
    totals: bool | None = None,
) -> list[float]:
    """The observations in one column. What is left out, or might be misread, gets a warning."""
    notes: list[str] = []
    found = find_column(path, column, sheet, encoding)
    entries = _entries(found, notes)
    if totals is not False:
        entries = _without_named_totals(entries, notes)
    entries = _without_blanks(_without_remarks(entries, notes), blanks)
    values = _numbers(entries, decimal, found, notes)
    if totals is not False:
        values = _without_sums(entries, values, totals, notes)
    if not values:
        raise InputError(f"column {column!r} holds no observations")
    for note in notes[:5] + [f"and {len(notes) - 5} more notes"] * (len(notes) > 5):
        warnings.warn(f"{path.name}: {note}", InputWarning, stacklevel=2)
    return values


def _entries(column: Column, notes: list[str]) -> list[Entry]:
    """The rows that hold anything. One that is too long has slipped, and is refused."""
    rows, header, place, delimiter = column
    filled = [(line, cells) for line, cells in rows if any(cell != "" for cell in cells)]
    shortest = min((len(cells) for _, cells in filled), default=0)
    for line, cells in filled if delimiter else []:
        extra = cells[len(header) :]
        if any(extra) or (extra and delimiter == "," and len(cells) > shortest):
            raise InputError(
                f"row {line}: has {len(cells)} cells and the header {len(header)}; "
                f"put quotes round any number or text that holds {delimiter!r}"
            )
    if len(header) == 1 and filled:
        gaps = [
            line for line, cells in rows if line < filled[-1][0] and not any(c != "" for c in cells)
        ]
        notes += [f"row {line} is empty: left out, not read as zero" for line in gaps]
    return [
        Entry(line, cells[place] if place < len(cells) else "", cells[:place] + cells[place + 1 :])
        for line, cells in filled
    ]


def _without_named_totals(entries: list[Entry], notes: list[str]) -> list[Entry]:
    """Drop rows labelled Total and the like, unless most rows are: then it is a category."""
    marked = {
        entry.line: (k, cell)
        for entry in entries
        for k, cell in enumerate([entry.cell, *entry.others])
        if isinstance(cell, str) and IS_SUMMARY.fullmatch(cell)
    }
    counts = Counter(marked.values())
    marked = {line: at for line, at in marked.items() if counts[at] <= max(len(entries) / 2, 1)}
    notes += [f"row {line} ({cell}) is a summary: left out" for line, (_, cell) in marked.items()]
    return [entry for entry in entries if entry.line not in marked]


def _without_remarks(entries: list[Entry], notes: list[str]) -> list[Entry]:
    """Drop a row of units under the header, and lines of text below the table."""

    def has_digits(cells: list[Cell]) -> bool:
        return any(map(str.isdigit, "".join(map(str, cells))))

    def is_footnote(entry: Entry) -> bool:
        cells = [str(cell) for cell in (entry.cell, *entry.others) if cell != ""]
        return len(cells) == 1 and bool(FOOTNOTE.match(cells[0]))

    entries = list(entries)
    if len(entries) > 1 and has_digits(entries[1].others):
        first = entries[0]
        if first.cell != "" and not has_digits([first.cell, *first.others]):
            notes.append(f"row {entries.pop(0).line} is taken as part of the header")
    while entries and is_footnote(entries[-1]):
        notes.append(f"row {entries.pop().line} is a footnote: left out")
    return entries


def _without_blanks(entries: list[Entry], blanks: str | None) -> list[Entry]:
    kept = []
    for entry in entries:
        if str(entry.cell).casefold() not in BLANKS:
            kept.append(entry)
        elif blanks == "zero":
            kept.append(entry._replace(cell=0.0))
        elif blanks is None:
            what = f"holds {entry.cell!r}" if entry.cell else "is empty"
            raise InputError(
                f"row {entry.line}: the cell {what}; fill it in, or add "
                'blanks = "skip" (not observed) or blanks = "zero" (nothing sold)'
            )
    return kept


def _parse(cell: Cell, point: str) -> float | None:
    """The number that a cell spells with this decimal mark, if it spells one."""
    if not isinstance(cell, str):
        return cell
    text = cell.replace("−", "-").removeprefix("'").removeprefix('="').removesuffix('"')
    group = rf"[{'.' if point == ',' else ','} '’]"
    whole = rf"\d*|[1-9]\d{{0,2}}({group}\d{{3}})+|[1-9]\d?(,\d\d)+,\d{{3}}"
    if not re.fullmatch(rf"[+-]?(?=\W?\d)({whole})([{point}]\d*)?([eE][+-]?\d+)?", text):
        return None
    try:
        return float(re.sub(group, "", text).replace(point, "."))
    except ValueError:
        return None


def _numbers(
    entries: list[Entry], decimal: str | None, column: Column, notes: list[str]
) -> list[float]:
    """Read the whole column with one decimal mark: the one that fits every cell."""
    cells = dict.fromkeys(entry.cell for entry in entries)
    readings = {point: {cell: _parse(cell, point) for cell in cells} for point in decimal or ".,"}
    point = min(readings, key=lambda mark: list(readings[mark].values()).count(None))
    values = []
    for line, cell, _ in entries:
        value = readings[point][cell]
        if value is None:
            mixed = _parse(cell, "." if point == "," else ",") is not None
            why = f"does not use {point!r} as its decimal mark" if mixed else "is not a number"
            raise InputError(f"row {line}: {str(cell)[:40]!r} {why}")
        if not 0 <= value <= LARGEST:
            raise InputError(f"row {line}: demand must be from 0 to {LARGEST:g}, not {cell}")
        values.append(value)
    if decimal is None and None not in readings[","].values() and point == ".":
        doubt = next((e for e in entries if readings[","][e.cell] != readings["."][e.cell]), None)
        if doubt:
            _settle(doubt, values, column.delimiter, notes)
    return values


def _settle(doubt: Entry, values: list[float], delimiter: str, notes: list[str]) -> None:
    """Both marks fit, as in 1.234 or 1,234. Only a comma-separated file says which is meant."""
    text = str(doubt.cell)
    low, high = sorted(_parse(text, point) or 0 for point in ".,")
    hundreds = any(100 <= value < 1000 and value.is_integer() for value in values)
    if delimiter != "," or ("." in text and hundreds and low < 100):
        raise InputError(
            f"row {doubt.line}: {text!r} could be {low:g} or {high:g}; "
            'add decimal = "." or decimal = "," to say which mark is the decimal one'
        )
    if "," in text:
        notes.append(
            f'row {doubt.line}: {text!r} is read as {high:g}; decimal = "," makes it {low:g}'
        )


def _without_sums(
    entries: list[Entry], values: list[float], totals: bool | None, notes: list[str]
) -> list[float]:
    """Drop rows that add up others and are not labelled as the observations are."""
    labels = [str(entry.others[0]) if entry.others else "" for entry in entries]
    shapes = [(bool(label), any(map(str.isdigit, label))) for label in labels]
    usual = Counter(shapes).most_common(1)[0][0] if shapes else None
    named = [any(MENTIONS_SUMMARY.search(str(cell)) for cell in entry.others) for entry in entries]
    rare, everything = sum(named) <= len(named) / 2, math.fsum(values)
    closeness = 0 if all(value.is_integer() for value in values) else 1e-3
    kept: list[float] = []
    running = block = 0.0
    for k, (entry, value) in enumerate(zip(entries, values, strict=True)):
        sums = (running, block) if k else (everything - value,)
        adds_up = (
            len(values) > 2
            and value > 0
            and any(math.isclose(value, s, rel_tol=closeness) for s in sums)
        )
        odd, last = shapes[k] != usual or (named[k] and rare), k == len(values) - 1
        if last and totals:
            continue
        if odd and adds_up:
            notes.append(f"row {entry.line} is the sum of other rows: left out")
            block = 0
            continue
        if last and adds_up and value > max(kept, default=0) and not shapes[k][1]:
            raise InputError(
                f"row {entry.line}: {value:g} is the sum of the rows above; add totals = true "
                "if it is a total, or totals = false if it is an observation"
            )
        if odd or (k in (0, len(values) - 1) and adds_up and value > 2 * max(values[1:-1])):
            notes.append(f"row {entry.line} is unlike the others, and is read as an observation")
        kept.append(value)
        running, block = running + value, block + value
    return kept
