"""A table of results that shows as text, HTML or CSV, with the user's names kept as text."""

import csv
import html
import io
import numbers
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from . import checks as check


@dataclass(frozen=True, repr=False, init=False)
class Report:
    """Rows under a header. `report[name]` gives one column.

    >>> Report(["supplier", "order"], [("S2", 8.80583), ("S3", 5.64448)])
    supplier   order
    S2        8.8058
    S3        5.6445
    """

    header: tuple[str, ...]
    rows: tuple[tuple[Any, ...], ...]
    title: str

    def __init__(
        self, header: Sequence[str], rows: Iterable[Iterable[Any]], title: str = ""
    ) -> None:
        vars(self).update(header=tuple(header), rows=tuple(map(tuple, rows)), title=title)
        if any(len(row) != len(self.header) for row in self.rows):
            raise check.InputError(f"rows: each must have {len(self.header)} cells, as the header")

    def __getitem__(self, name: str) -> list[Any]:
        column = self.header.index(check.known(name, self.header, "column", "report"))
        return [row[column] for row in self.rows]

    def __repr__(self) -> str:
        columns = []
        for cells, numeric in self._columns():
            width = max(map(len, cells))
            columns.append([cell.rjust(width) if numeric else cell.ljust(width) for cell in cells])
        lines = ["  ".join(line).rstrip() for line in zip(*columns, strict=True)]
        return "\n".join([printable(self.title), *lines] if self.title else lines)

    def _repr_html_(self) -> str:
        columns = [
            [
                f'<{tag} style="text-align:{"right" if numeric else "left"}">{_html(cell)}</{tag}>'
                for tag, cell in zip(["th"] + ["td"] * len(self.rows), cells, strict=True)
            ]
            for cells, numeric in self._columns()
        ]
        head, *body = (f"<tr>{''.join(line)}</tr>" for line in zip(*columns, strict=True))
        title = f"<p><b>{_html(printable(self.title))}</b></p>" if self.title else ""
        table = f"<table><thead>{head}</thead><tbody>{''.join(body)}</tbody></table>"
        return f'<div class="mathjax_ignore tex2jax_ignore">{title}{table}</div>'

    def to_csv(self) -> str:
        """The table as CSV text, with numbers to ten significant digits."""
        return csv_text([self.header, *self.rows])

    def _columns(self) -> list[tuple[list[str], bool]]:
        """Each column's cells as text, header first, and whether it holds numbers."""
        columns = []
        for k, name in enumerate(self.header):
            cells = [row[k] for row in self.rows]
            figures = [_denoised(cell) for cell in cells if _is_number(cell)]
            decimals = max(
                (len(f"{x:.4f}".rstrip("0").partition(".")[2]) for x in figures), default=0
            )
            columns.append(([printable(name), *(_text(c, decimals) for c in cells)], bool(figures)))
        return columns


class Reported:
    """A result that displays as its `_report()`."""

    def _report(self) -> Report:
        raise NotImplementedError

    def __repr__(self) -> str:
        return repr(self._report())

    def _repr_html_(self) -> str:
        return self._report()._repr_html_()


def printable(text: str) -> str:
    """Spell out control characters, which would otherwise act on a terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def csv_text(rows: Iterable[Iterable[Any]]) -> str:
    """Rows as CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def cell(value: Any) -> Any:
        if isinstance(value, str):
            text = printable(value)
            return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
        return f"{value + 0.0:.10g}" if isinstance(value, float) else value

    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(map(cell, row) for row in rows)
    return out.getvalue()


def _is_number(cell: Any) -> bool:
    return isinstance(cell, numbers.Real) and not isinstance(cell, bool)


def _denoised(cell: Any) -> float:
    """A figure such as 16.16125 must round the same way, whichever side its last bit fell."""
    return round(float(cell), 9)


def _text(cell: Any, decimals: int) -> str:
    if _is_number(cell):
        return f"{cell:.1e}" if 1e-9 < abs(cell) < 5e-5 else f"{_denoised(cell):z.{decimals}f}"
    return "" if cell is None else printable(str(cell))


def _html(text: str) -> str:
    return html.escape(text).replace("$", "<span>$</span>")
