"""Stage 1: a wide report that has a year of plans beside its years of sales.

    ,     2024, ,   2025 Plan,
    Item, Jan,  Feb, Jan,      Feb

Only its words tell "2025 Plan" from "2025 YTD", which holds sales.
"""

import re

from .dates import YEAR
from .table import Sales, quote, some_of, spanned

WORD = re.compile(r"(?<![^\W\d_])(plan|forecast|target|budget)s?(?![^\W\d_])", re.IGNORECASE)
COMPARISON = re.compile(r"\b(vs|versus|against|actuals?)\b", re.IGNORECASE)  # "2025 YTD vs plan"
ANY_YEAR = re.compile(rf"{YEAR.pattern}|FY ?\d\d")


def is_plan(heading: str) -> bool:
    return bool(WORD.search(heading)) and not COMPARISON.search(heading)


def columns(table: Sales, places: list[int]) -> dict[int, str]:
    """The heading over each column of a plan, if the other periods stand under their years.

    A title may start over any period. But "Budget 2025" then has no years beside it, and
    "Target: 200" has neither a year of its own nor periods that start again.
    """
    header = table.header[0]
    for upper in table.header[1:3]:
        over = spanned(upper, len(table.headings))
        planned = {k: heading for k, heading in enumerate(over) if is_plan(heading)}
        sold = [k for k in places if k not in planned]
        if sold and all(ANY_YEAR.search(over[k]) for k in sold):
            periods = {header.at(k) for k in sold}
            others = planned.keys() & places
            if any(ANY_YEAR.search(over[k]) or header.at(k) in periods for k in others):
                return planned
    return {}


def note(planned: dict[int, str]) -> str:
    listed = some_of([quote(heading) for heading in dict.fromkeys(planned.values())])
    advice = "if they are sales, head them with the year alone"
    return f"the columns under {listed} are left out; {advice}"
