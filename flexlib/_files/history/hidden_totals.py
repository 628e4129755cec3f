"""Stage 4: notes on totals that no word gives away. They show by their figures, and are read."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from .dates import kind_of
from .table import Cell, Sales, outline, quote, some_of, text_of

MOST = 0.75  # of the periods with sales
FAR_OUT = 1.5  # times the mean period; a smaller figure may well be a sum by chance


def among_rows(table: Sales, values: list[float], periods: Sequence[int]) -> list[str]:
    """A row such as "All stores" is half of its period's sum."""
    sold, period_of = np.nan_to_num(values), np.unique(periods, return_inverse=True)[1]
    sums = np.bincount(period_of, sold)
    most = sums.max()
    if not (len(sums) < len(sold) and most > 0):  # no rows are added up, or nothing was sold
        return []
    needed = max(2, MOST * np.count_nonzero(sums))
    largest = np.flatnonzero(period_of == sums.argmax()).tolist()
    # A row of totals may leave the price empty, say. The column that names it comes first.
    for place in sorted(table.details, key=lambda place: "" in table.column(place)):
        cells = table.column(place)
        # Only a value that has half of the largest period is worth trying on all of them.
        shares: dict[Cell, float] = defaultdict(float)
        for k in largest:
            shares[cells[k]] += sold[k]
        for cell in [cell for cell in shares if math.isclose(2 * shares[cell], most)]:
            own = np.bincount(period_of, sold * [other == cell for other in cells])
            halves = own[np.isclose(2 * own, sums) & (own > 0)]
            # Two stores that each sell one a day are no total.
            if len(halves) >= needed and (len(shares) > 2 or np.ptp(halves) > 0):
                name, value = table.headings[place], text_of(cell)
                return [
                    f"the rows with {name} = {value!r} equal the sum of the others, and are added "
                    f'to them; if they are totals, add where = {{ "{name}" = "{value}" }} to read '
                    "them alone, or delete them"
                ]
    return []


def among_periods(labels: list[str], values: list[float]) -> list[str]:
    """A label of another kind, as "Q1 2025" among months, may sum the periods beside it."""
    outlines = outline("\r".join(labels)).split("\r")  # few differ, so this is quick
    kind_by_outline = {text: kind_of(text) for text in set(outlines)}
    if len(set(kind_by_outline.values())) == 1:
        return []
    kinds = [kind_by_outline[text] for text in outlines]
    [(usual, _)] = Counter(kinds).most_common(1)
    odd = [k for k, kind in enumerate(kinds) if kind != usual and values[k] > 0]
    ordinary = [x if kind == usual else 0 for x, kind in zip(values, kinds, strict=True)]
    so_far = list(accumulate(np.nan_to_num(ordinary).tolist(), initial=0))
    marks = {round(total, 6) for total in so_far}
    # A run of periods above it, or below, has that sum if the running total passes such a mark.
    sums = [k for k in odd if {round(so_far[k] + way * values[k], 6) for way in (-1, 1)} & marks]
    typical = so_far[-1] / kinds.count(usual)
    if len(sums) <= len(odd) / 2 or np.mean([values[k] for k in odd]) < FAR_OUT * typical:
        return []
    names = some_of([quote(labels[k]) for k in sums])
    return [f"{names}: read as periods, but equal to the sum of others; delete any that is a total"]
