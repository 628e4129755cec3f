"""The stages that a sales history goes through, and the reader that opens each file once."""

import os
import statistics
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..._base.checks import InputError, InputWarning
from ..._base.report import Report
from .. import disk
from ..account import Account
from ..toml_text import refuse_escaped_path
from . import (
    account,
    long_layout,
    observations,
    periods,
    pooling,
    quantities,
    second_headers,
    wide_layout,
)
from .periods import History
from .request import Request, read_request
from .table import Sales, Sheet
from .text_file import TextFile
from .workbook import Workbook

MAX_BYTES = 100 * disk.MEGABYTE
ZIP_ARCHIVE = b"PK\x03\x04"  # how an .xlsx file starts
OLD_OFFICE_FILE = b"\xd0\xcf\x11\xe0"  # and an .xls file, or one with a password


def read_history(file: "HistoryFile", request: Request, notes: list[str]) -> tuple[History, str]:
    """The demand of each period, and an account of it. Whatever is in doubt adds to `notes`."""
    # 1. Find the table, below any title.
    whole = file.table(request, notes)
    # 2. Keep the rows that were asked for, less further headers, summaries and footnotes.
    whole = second_headers.without_repeats(whole, request, notes)
    table = observations.select(whole, request, notes)
    # 3. Read their cells as numbers. Only then does a total without a label show.
    values = quantities.read(table, request, notes)
    table, values = observations.without_sums(table, values, whole, request, notes)
    quantities.refuse_other_sign(table, values, whole)
    # 4. Turn rows into periods.
    if request.adds_up:
        history = periods.add_up(table, values, whole, request, notes)
    else:
        history = periods.one_for_each_row(table, values, request, notes)
    # 5. Say what was read, and whether the periods are too unlike to make one distribution.
    notes += pooling.notes(history, request.subject)
    return history, account.of(table, values, history)


class HistoryFile:
    """A file that is read once, however many nodes and states use it."""

    def __init__(self, path: Path) -> None:
        content = disk.read(path, MAX_BYTES)
        if content.startswith(OLD_OFFICE_FILE):
            raise InputError("is an old or password-protected workbook; save it as .xlsx or CSV")
        self._source = Workbook(content) if content.startswith(ZIP_ARCHIVE) else TextFile(content)
        self._tables: dict[tuple[Request, tuple[Sheet, ...]], Sales] = {}

    def table(self, request: Request, notes: list[str]) -> Sales:
        sheets = self._source.sheets(request)
        if request.row is not None:
            return wide_layout.find_row(sheets, request.row, request, notes)
        any_value = tuple((name, "") for name, _ in request.where)
        key = replace(request, where=any_value), tuple(sheets)  # one table serves every store
        if key not in self._tables:
            self._tables[key] = long_layout.find_column(sheets, request, notes)
        return self._tables[key]


class HistoryReader:
    """Reads the histories of one scenario, whose paths start from `folder`."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._opened: dict[Path, HistoryFile] = {}
        self._histories: dict[Request, tuple[History, str]] = {}
        self._said: set[tuple[Path, str]] = set()

    @property
    def files(self) -> list[Path]:
        return list(self._opened)

    def read(self, spec: Mapping[str, Any], where: str) -> list[float]:
        """The demand of each period, for a table such as { history = "a.csv", column = "b" }."""
        request = read_request(spec, where)
        path = self._folder / request.history.replace("\\", "/")
        refuse_escaped_path(request.history, path, f"{where}.history")
        if request not in self._histories:
            try:
                self._histories[request] = self._read(path, request)
            except InputError as error:
                raise InputError(f"{where}: {request.history}: {error}") from None
        history, _ = self._histories[request]
        return history.values

    def account(self) -> Account:
        """For each history, how many periods it has, their mean and range, and what was read."""
        rows, lines = [], []
        several_files = len(self._opened) > 1
        for request, (history, facts) in self._histories.items():
            values = history.values
            source = request.history, request.subject, len(values), history.period
            rows.append((*source, statistics.fmean(values), min(values), max(values)))
            name = f"{request.history}, {request.subject}" if several_files else request.subject
            lines.append(f"{name}: {facts}")
        header = "history", "of", "periods", "by", "mean", "least", "most"
        table = Report(header, dict.fromkeys(rows), "Demand read from sales history")
        return Account(table, list(dict.fromkeys(lines)))

    def _read(self, path: Path, request: Request) -> tuple[History, str]:
        if not os.path.exists(path):
            raise InputError("no such file")
        file = path.resolve()  # two spellings may lead to one file
        if file not in self._opened:
            self._opened[file] = HistoryFile(file)
        notes: list[str] = []
        result = read_history(self._opened[file], request, notes)
        for note in notes:
            if (file, note) not in self._said:
                self._said.add((file, note))
                warnings.warn(f"{path.name}: {note}", InputWarning, stacklevel=2)
        return result
