"""What was read from a scenario's sales histories, as a terminal or a notebook shows it."""

import html
import textwrap
from dataclasses import dataclass

from .._base.report import Report, printable

WIDTH = 100  # characters


@dataclass(frozen=True, repr=False)
class Account:
    """A table with a row for each history, and under it the facts about each."""

    table: Report
    lines: list[str]

    def facts(self) -> str:
        wrapper = textwrap.TextWrapper(WIDTH, subsequent_indent="  ", break_on_hyphens=False)
        return "\n".join(wrapper.fill(printable(line)) for line in self.lines)

    def __repr__(self) -> str:
        return f"{self.table!r}\n\n{self.facts()}" if self.lines else ""

    def _repr_html_(self) -> str:
        facts = f"<pre>{html.escape(self.facts())}</pre>"  # in which Jupyter sees no formula
        return self.table._repr_html_() + facts if self.lines else ""
