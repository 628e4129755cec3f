"""Sales histories: from a CSV file or a workbook to the demand of each period.

Start at `reader.read_history`, which shows the stages in order. docs/history.md has the rules.
"""

from .reader import HistoryReader

__all__ = ["HistoryReader"]
