"""A table of results that shows as text, HTML or CSV, with the user's names kept as text."""

import csv
import html
import io
import math
import numbers
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from . import checks as check

if TYPE_CHECKING:
    import pandas

NEVER_USED = "never used"  # in place of the threshold of a supplier that gets no order
MAX_DECIMALS = 4
SHOWS_AS_ZERO = 5e-5  # below this, MAX_DECIMALS would show nothing, so an exponent is used
TRUSTED_DECIMALS = 9  # what lies beyond these is rounding error
TRUSTED_DIGITS = 13  # significant ones; those beyond depend on the processor
FORMULA_SIGNS = "=", "+", "-", "@"  # a spreadsheet runs a cell that starts with one of these


class _Column(NamedTuple):
    """A column as it is displayed."""

    texts: list[str]  # the header first
    numeric: bool

    def padded(self) -> list[str]:
        width = max(map(len, self.texts))
        pad = str.rjust if self.numeric else str.ljust
        return [pad(text, width) for text in self.texts]

    def tagged(self) -> list[str]:
        name, *cells = map(_html, self.texts)
        side = "right" if self.numeric else "left"
        style = f'style="text-align:{side}"'
        return [f"<th {style}>{name}</th>", *(f"<td {style}>{cell}</td>" for cell in cells)]


@dataclass(frozen=True, repr=False, init=False)
class Report:
    """Rows under a header. `report[name]` gives one column.

    Args:
        header: The names of the columns.
        rows: The rows, each with one cell for each column. None shows as a blank.
        title: A line to show above the table.

    >>> Report(["supplier", "order"], [("S2", 8.80583), ("S3", 5.64448)])
    supplier   order
    S2        8.8058
    S3        5.6445
    """

    header: tuple[str, ...]
    rows: tuple[tuple[Any, ...], ...]
    title: str = field(hash=False)  # a sweep equals a table whatever its title

    def __init__(
        self, header: Sequence[str], rows: Iterable[Iterable[Any]], title: str = ""
    ) -> None:
        # The class is frozen, so plain assignment is refused.
        object.__setattr__(self, "header", tuple(header))
        object.__setattr__(self, "rows", tuple(tuple(row) for row in rows))
        object.__setattr__(self, "title", title)
        if any(len(row) != len(self.header) for row in self.rows):
            raise check.InputError(f"rows: each must have {len(self.header)} cells, as the header")

    def __getitem__(self, name: str) -> list[Any]:
        position = self.header.index(check.known(name, self.header, "column", "report"))
        return [row[position] for row in self.rows]

    def __repr__(self) -> str:
        columns = [column.padded() for column in self._columns()]
        lines = ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]
        if self.title:
            lines.insert(0, printable(self.title))
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        columns = [column.tagged() for column in self._columns()]
        head, *body = (f"<tr>{''.join(cells)}</tr>" for cells in zip(*columns, strict=True))
        title = f"<p><b>{_html(printable(self.title))}</b></p>" if self.title else ""
        table = f"<table><thead>{head}</thead><tbody>{''.join(body)}</tbody></table>"
        return f'<div class="mathjax_ignore tex2jax_ignore">{title}{table}</div>'

    def to_csv(self) -> str:
        """The table as CSV text, with numbers to ten significant digits."""
        return csv_text([self.header, *(map(_steadied, row) for row in self.rows)])

    def to_pandas(self) -> "pandas.DataFrame":
        """The table as a DataFrame, ready to filter, sort and add up.

        A row that starts with "" continues the row above, so its leading blanks are filled in
        from there. In a column of numbers, a blank or "never used" becomes NaN.

        >>> rows = [("calm", "far", 35.0), ("", "near", "never used")]
        >>> Report(["state", "supplier", "threshold"], rows).to_pandas()
          state supplier  threshold
        0  calm      far       35.0
        1  calm     near        NaN
        """
        import pandas  # slow to load, and most programs never need it

        rows = _filled_in(self.rows)
        positions = range(len(self.header))  # not the names, which may repeat
        frame = pandas.DataFrame({k: _gaps_as_nan([row[k] for row in rows]) for k in positions})
        frame.columns = list(self.header)
        return frame

    def _columns(self) -> list[_Column]:
        columns = []
        for position, name in enumerate(self.header):
            cells = [row[position] for row in self.rows]
            figures = [cell for cell in cells if _is_number(cell)]
            decimals = max(map(_decimals_needed, figures), default=0)
            texts = [_text(cell, decimals) for cell in cells]
            columns.append(_Column([printable(name), *texts], numeric=bool(figures)))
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
    return "".join(c if c.isprintable() else repr(c).strip("'") for c in text)


def csv_text(rows: Iterable[Iterable[Any]]) -> str:
    """Rows as CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerows(map(_csv_cell, row) for row in rows)
    return out.getvalue()


def _csv_cell(cell: Any) -> Any:
    if isinstance(cell, str):
        text = printable(cell)
        return "'" + text if text.lstrip().startswith(FORMULA_SIGNS) else text
    if isinstance(cell, float):
        return f"{cell:z.10g}"  # z: no minus sign on a zero
    return cell


def _steadied(cell: Any) -> Any:
    """59.110390625 must round to ten digits in the same way, whichever side its last bit fell."""
    return float(f"{cell:.{TRUSTED_DIGITS}g}") if isinstance(cell, float) else cell


def _filled_in(rows: Iterable[Sequence[Any]]) -> list[list[Any]]:
    """Repeat what a row leaves out at its start because the row above has said it."""
    filled: list[list[Any]] = []
    for row in rows:
        cells = list(row)
        continues = filled and cells and _is_text(cells[0], "")
        if continues:
            for position, cell in enumerate(row):
                if not _is_blank(cell):
                    break
                cells[position] = filled[-1][position]
        filled.append(cells)
    return filled


def _gaps_as_nan(cells: list[Any]) -> list[Any]:
    """A column of numbers with NaN for each missing one. Any other column stays as it is."""
    present = [cell for cell in cells if not _is_missing(cell)]
    empty_text = all(_is_text(cell, "") for cell in cells)
    if empty_text or not all(map(_is_number, present)):
        return cells
    return [math.nan if _is_missing(cell) else cell for cell in cells]


def _is_text(cell: Any, text: str) -> bool:
    return isinstance(cell, str) and cell == text


def _is_blank(cell: Any) -> bool:
    return cell is None or _is_text(cell, "")


def _is_missing(cell: Any) -> bool:
    return _is_blank(cell) or _is_text(cell, NEVER_USED)


def _is_number(cell: Any) -> bool:
    return isinstance(cell, numbers.Real) and not isinstance(cell, bool)


def _denoised(figure: Any) -> float:
    """A figure such as 16.16125 must round the same way, whichever side its last bit fell."""
    return round(float(figure), TRUSTED_DECIMALS)


def _decimals_needed(figure: Any) -> int:
    _, _, decimals = f"{_denoised(figure):.{MAX_DECIMALS}f}".partition(".")
    return len(decimals.rstrip("0"))


def _text(cell: Any, decimals: int) -> str:
    if cell is None:
        return ""
    if not _is_number(cell):
        return printable(str(cell))
    if 10.0**-TRUSTED_DECIMALS < abs(cell) < SHOWS_AS_ZERO:
        return f"{cell:.1e}"
    return f"{_denoised(cell):z.{decimals}f}"


def _html(text: str) -> str:
    """Each dollar sign gets an element of its own, so that Jupyter sees no formula between two."""
    return html.escape(text).replace("$", "<span>$</span>")
