"""Stage 5: the facts about what was read, by which the file's owner can check it."""

from collections.abc import Sequence

from .periods import History
from .table import Cell, Sales, text_of

ROOM = 70  # characters for a list; the rest of it is only counted
FEW_VALUES = 5


def of(table: Sales, values: list[float], history: History) -> str:
    first, last = history.ends
    facts = [f"read from {first} to {last}"]
    if left_out := dict.fromkeys(table.left_out.values()):
        facts.append(f"columns left out: {_in_short(list(left_out))}")
    if differing := _differing_columns(table, history.of_rows):
        facts.append(f"the rows added up differ in {_in_short(differing)}")
    if negative := sum(value < 0 for value in values):
        rows, their = ("row", "its") if negative == 1 else ("rows", "their")
        facts.append(f"{negative:,} negative {rows} set against {their} period")
    return "; ".join(facts)


def _differing_columns(table: Sales, periods: Sequence[int]) -> list[str]:
    """Those with the fewest values come first, since a store or a year is among them."""
    found = []
    for place in table.details if periods else []:
        cells = list(dict.fromkeys(table.column(place)))
        if len(cells) > 1 and _differ(table.column(place), periods):
            texts = [text_of(cell) or "empty" for cell in cells[: FEW_VALUES + 1]]
            name = table.headings[place] or f"column {place + 1}"
            with_values = f"{name} ({', '.join(texts)})"
            are_few = len(texts) <= FEW_VALUES and len(with_values) <= ROOM
            found.append((len(cells), place, with_values if are_few else name))
    return [text for *_, text in sorted(found)]


def _differ(cells: Sequence[Cell], periods: Sequence[int]) -> bool:
    """Whether two rows of some period have different cells."""
    firsts: dict[int, Cell] = {}
    pairs = zip(periods, cells, strict=True)
    return any(firsts.setdefault(period, cell) != cell for period, cell in pairs)


def _in_short(names: list[str]) -> str:
    count = 1
    while count < len(names) and len(", ".join(names[: count + 1])) <= ROOM:
        count += 1
    rest = f" and {len(names) - count:,} more" if count < len(names) else ""
    return ", ".join(names[:count])[:ROOM] + rest
