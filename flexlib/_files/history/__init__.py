"""Sales history: from the file that a shop exported to the demand of each period."""

from .reader import HistoryReader

__all__ = ["HistoryReader"]
