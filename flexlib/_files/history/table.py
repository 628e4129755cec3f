"""What the stages hand on: the cells, rows and sheets of a file, and the table found in them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from operator import itemgetter
from typing import NamedTuple

from ..._base import checks as check
from ..._base.checks import InputError
from . import dates

MAX_ROWS = 1_000_000
HEAD = 200  # rows in which the header is looked for, and which show what a column holds
MOST_NAMED = 3  # items that a message names, before it only counts the rest
LONGEST_QUOTE = 40  # characters of a cell that a message repeats
UNCALCULATED = "a formula with no stored value"  # stands in for such a cell

PADDING = bytes(range(33)).decode()  # the space, and the control characters before it
INVISIBLE = re.compile("[\u200b-\u200f\ufeff]")
# All but raised, lowered and circled digits: made plain, they would turn 12¹ into 121.
ORDINARY_CHARACTERS = re.compile("[^¹²³\u2070-\u208e\u2460-\u24ff]+")
ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")  # how a workbook writes a character that XML forbids
DELIMITERS = ";\t|,"  # the comma is last: in a file of one column it belongs to the numbers
DELIMITER = re.compile(f"[{DELIMITERS}]")
DIGITS_TO_ZERO = str.maketrans("123456789", "000000000")

Cell = str | float  # an empty cell is ""


class DateCell(str):
    """A workbook's date, as its ISO text. Unlike typed text, it can mean only one day."""

    __slots__ = ()


class Result(float):
    """A formula's stored value, in a workbook that asks to be calculated when it is opened."""


class Row(NamedTuple):
    line: int  # its number, as an editor or a spreadsheet shows it
    cells: list[Cell]

    def at(self, place: int) -> Cell:
        """The cell in this column, counted from 0. A short row ends in empty cells."""
        return self.cells[place] if place < len(self.cells) else ""

    def with_cell(self, place: int, cell: Cell) -> "Row":
        return Row(self.line, [*map(self.at, range(place)), cell, *self.cells[place + 1 :]])

    def texts(self) -> list[str]:
        """The cells that hold anything."""
        return [text_of(cell) for cell in self.cells if cell != ""]

    def split_again(self) -> "Row":
        """A row from an export with another delimiter has all its cells in one."""
        if len(self.cells) > 1:
            return self
        texts = DELIMITER.split(text_of(self.at(0)))
        return Row(self.line, [clean(text).strip('"') for text in texts])


@dataclass(eq=False)
class Sheet:
    """A workbook's sheet, or a text file as one delimiter splits it. Empty rows are left out."""

    head: list[Row]
    read_rows: Callable[["Sheet"], list[Row]]  # slow, so it waits until the sheet is chosen
    delimiter: str = ""  # none in a workbook
    title: str = ""  # none in a text file
    state: str = "visible"  # or "hidden", or "veryHidden": one that Excel's menus do not list
    day_zero: dates.Day = dates.SERIAL_ZERO  # from which serial numbers count
    is_guess: bool = False  # whether nothing shows a text file's code page
    hidden_lines: set[int] = field(default_factory=set)  # these two are filled by `read_rows`
    hidden_places: set[int] = field(default_factory=set)

    @cached_property
    def rows(self) -> list[Row]:
        return self.read_rows(self)


@dataclass(frozen=True, eq=False)
class Sales:
    """A table of sales: the rows under a header. Columns go by their place, counted from 0."""

    sheet: Sheet
    header: list[Row]  # its first row gives a column's heading, unless it is empty there
    rows: list[Row]
    demand: int  # with `count`, an empty column after the last
    date: tuple[int, ...] = ()
    hidden: set[int] = field(default_factory=set)  # lines
    noun: str = "row"  # "column" if the table is one row of the file, turned on its side
    names: dict[int, str] = field(default_factory=dict)  # then of that row's figures, by place
    _labels: dict[object, list[str]] = field(default_factory=dict, init=False)

    @cached_property
    def headings(self) -> list[str]:
        width = max(self.demand + 1, *(len(row.cells) for row in [*self.header, *self.rows]))
        stacks = ([text_of(row.at(place)) for row in self.header] for place in range(width))
        return [next(filter(None, stack), "") for stack in stacks]

    def place(self, name: str, key: str) -> int:
        """The column of this name, in any row of the header."""
        choices: list[Sequence[Cell]] = [row.cells for row in self.header]
        choices.insert(1, self.headings)
        named = (cells for cells in choices if places_named(name, cells))
        return place_of(name, next(named, self.headings), key)

    def column(self, place: int) -> Sequence[Cell]:
        return self._columns[place]

    @cached_property
    def _columns(self) -> list[Sequence[Cell]]:
        width = len(self.headings)
        full = [c if len(c) == width else c + [""] * (width - len(c)) for _, c in self.rows]
        return [list(map(itemgetter(place), full)) for place in range(width)]

    @cached_property
    def outlines(self) -> list[Counter[str]]:
        """The cells of each column, with 0 for every digit. Few differ, so tests are quick."""
        joined = ("\r".join(map(str, cells)) for cells in self._columns)  # no cell holds a \r
        return [Counter(outline(text).split("\r")) for text in joined]

    def labels(self, places: tuple[int, ...], with_times: bool = False) -> list[str]:
        """The columns that say when, joined by a space. A time counts as its written day."""
        if (places, with_times) not in self._labels:
            columns = [self.column(place) for place in places]
            cells = columns[0] if len(places) == 1 else list(map(_joined, *columns))
            read = str if with_times else dates.without_time
            texts = {cell: read(unguarded(cell)) for cell in dict.fromkeys(cells)}
            self._labels[places, with_times] = [texts[cell] for cell in cells]
        return self._labels[places, with_times]

    @property
    def others(self) -> list[int]:
        """The columns that describe a row: all but the demand."""
        return [place for place in range(len(self.headings)) if place != self.demand]

    @property
    def details(self) -> list[int]:
        """The columns that are neither the demand nor the date."""
        return [place for place in self.others if place not in self.date]

    @property
    def left_out(self) -> dict[int, str]:
        """Of a row that is turned on its side, the names of the figures that are not read."""
        read = {row.line for row in self.rows} if self.names else set()
        return {place: name for place, name in self.names.items() if place not in read}

    @cached_property
    def time_places(self) -> list[int]:
        """The columns that say when: those that are named, or else those that look like it."""
        if self.date:
            return list(self.date)
        samples = {k: [text_of(row.at(k)) for row in self.rows[:HEAD]] for k in self.others}
        return [k for k in samples if dates.says_when(fold(self.headings[k]), samples[k])]

    @cached_property
    def label(self) -> int | None:
        """The column that gives each row its period: the first, or else the fullest."""
        if self.others and self.others[0] in self.time_places:
            return self.others[0]
        return min(self.time_places, key=lambda place: self.outlines[place][""], default=None)

    def having(self, rows: list[Row]) -> "Sales":
        return self if len(rows) == len(self.rows) else replace(self, rows=rows)

    def locate(self, row: Row) -> str:
        """Where the owner of the file will find this row."""
        return f"row {row.line}" if self.noun == "row" else f"column {text_of(row.at(0))!r}"


@lru_cache(maxsize=10_000)
def _joined(*cells: Cell) -> str:
    return " ".join(unguarded(cell).removesuffix(".0") for cell in cells).strip()


def check_length(rows: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"has more than {MAX_ROWS:,} rows; use fewer observations")


def clean(text: str) -> str:
    """Text without outer spaces and invisible marks, and with plain forms of wide characters."""
    if text.isascii():
        return text.strip(PADDING)
    plain = ORDINARY_CHARACTERS.sub(lambda run: unicodedata.normalize("NFKC", run[0]), text)
    return INVISIBLE.sub("", plain).strip().strip(PADDING)


def unescaped(text: str) -> str:
    """A workbook's text as it is shown: _x000D_ is a carriage return, and ends a line."""
    if "_x" in text:
        halves = ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)  # an emoji takes two
        text = halves.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def text_of(cell: Cell) -> str:
    """A cell as a person would type it: 70011, and not 70011.0."""
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def outline(cell: Cell) -> str:
    return str(cell).translate(DIGITS_TO_ZERO)


def quote(cell: Cell) -> str:
    return repr(text_of(cell)[:LONGEST_QUOTE])


def unguarded(cell: Cell) -> str:
    """A cell without the guards, '007 or ="007", by which an export keeps Excel off it."""
    return text_of(cell).removeprefix("'").removeprefix('="').removesuffix('"')


def has_digits(cell: Cell) -> bool:
    return re.search(r"\d", text_of(cell)) is not None


def fold(cell: Cell) -> str:
    """A name without its case or spacing."""
    plain = INVISIBLE.sub("", unicodedata.normalize("NFKC", text_of(cell)))
    return re.sub(r"[\s_]+", "", plain).casefold()


def places_named(name: str, cells: Sequence[Cell]) -> list[int]:
    exact = [place for place, cell in enumerate(cells) if cell == name]
    folded = fold(name), fold(unescaped(name))
    return exact or [place for place, cell in enumerate(cells) if fold(cell) in folded]


def place_of(name: str, headings: Sequence[Cell], where: str) -> int:
    """The one column of this name."""
    places = places_named(name, headings)
    if not places:
        known = [text_of(heading)[:LONGEST_QUOTE] for heading in headings if heading != ""]
        check.known(name, [heading for heading in known if heading != name], "column", where)
    if len(places) > 1:
        raise InputError(f"{where}: {len(places)} columns are named {name!r}; rename one")
    return places[0]


def some_of(items: Sequence[str], total: int | None = None) -> str:
    """A list for a message: "3, 5, 7 and 20 more". `total` counts any that are not in `items`."""
    rest = (total or len(items)) - MOST_NAMED
    return ", ".join(items[:MOST_NAMED]) + (f" and {rest:,} more" if rest > 0 else "")


def first_few(notes: list[str]) -> list[str]:
    """Notes of one kind, cut short if they are many."""
    if len(notes) <= MOST_NAMED:
        return notes
    *first, last = notes[:MOST_NAMED]
    return [*first, f"{last}; likewise {len(notes) - MOST_NAMED:,} more"]


def spanned(row: Row, width: int) -> list[str]:
    """The heading over each column but the labels'. One spans the empty cells to its right."""
    texts = [""]
    for place in range(1, width):
        texts.append(text_of(row.at(place)) or texts[-1])
    return texts
