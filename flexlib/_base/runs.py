"""A list with an entry for each period, kept as runs of equal entries.

Most models are the same in every period. Kept as one run, a horizon of 10,000 then takes no more
time or memory than a horizon of 50.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate, groupby, pairwise
from typing import Any, Generic, NamedTuple, TypeVar

Item = TypeVar("Item")


class Run(NamedTuple, Generic[Item]):
    item: Item
    length: int


class Runs(Generic[Item]):
    """`runs[k]` is entry k of the long list, and `runs.each` holds the runs themselves."""

    def __init__(self, runs: Iterable[tuple[Item, int]]) -> None:
        self.each = [Run(item, length) for item, length in runs if length]
        self.ends = list(accumulate(run.length for run in self.each))  # each just past its run

    def __len__(self) -> int:
        return self.ends[-1]

    def __getitem__(self, k: int) -> Item:
        return self.each[bisect_right(self.ends, k)].item

    @property
    def items(self) -> list[Item]:
        """One entry from each run."""
        return [run.item for run in self.each]


def runs_of(entries: Iterable[Item]) -> Runs[Item]:
    return Runs((item, len(list(equal))) for item, equal in groupby(entries))


def side_by_side(lists: list[Runs[Any]]) -> Iterator[Run[tuple[Any, ...]]]:
    """Like `zip`, for lists of one length. A run ends wherever one of theirs does."""
    ends = sorted({end for runs in lists for end in runs.ends})
    for start, end in pairwise([0, *ends]):
        yield Run(tuple(runs[start] for runs in lists), end - start)
