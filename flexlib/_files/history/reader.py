"""Reading the sales histories that one scenario names, and saying what was read."""

import statistics
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..._base.checks import InputError
from ..._base.report import Report
from ..keys import check_keys
from ..toml_text import refuse_escaped_path
from .column import read_history

OPTIONS = "sheet", "encoding", "decimal", "blanks", "totals"


class HistoryReader:
    """Reads the histories of one scenario, whose paths start from `folder`."""

    def __init__(self, folder: Path) -> None:
        self.files: list[Path] = []
        self._folder = folder
        self._read: dict[tuple[str, str], list[float]] = {}

    def read(self, spec: Mapping[str, Any], where: str) -> list[float]:
        """The demand of each period, for a table such as { history = "a.csv", column = "b" }."""
        check_keys(spec, ["history", "column"], OPTIONS, where)
        for key, value in spec.items():
            if not isinstance(value, bool if key == "totals" else str) or value == "":
                kind = "true or false" if key == "totals" else "text in quotes"
                raise InputError(f"{where}.{key}: must be {kind}")
        for key, choices in ("decimal", [".", ","]), ("blanks", ["skip", "zero"]):
            if spec.get(key, choices[0]) not in choices:
                raise InputError(f'{where}.{key}: must be "{choices[0]}" or "{choices[1]}"')
        path = self._folder / spec["history"].replace("\\", "/")
        refuse_escaped_path(spec["history"], path, f"{where}.history")
        self.files.append(path)
        options = {key: spec[key] for key in OPTIONS if key in spec}
        try:
            values = read_history(path, spec["column"], **options)
        except InputError as error:
            raise InputError(f"{where}: {spec['history']}: {error}") from None
        self._read[spec["history"], spec["column"]] = values
        return values

    def report(self) -> Report:
        """One row for each history: how many periods it has, their mean and their range."""
        rows = [
            (file, column, len(values), statistics.fmean(values), min(values), max(values))
            for (file, column), values in self._read.items()
        ]
        header = "history", "of", "periods", "mean", "least", "most"
        return Report(header, rows, "Demand read from sales history")
