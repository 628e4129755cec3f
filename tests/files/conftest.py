"""Reading a made-up sales history through a scenario, as a user would."""

import warnings

import openpyxl
import pytest

import flexlib


@pytest.fixture
def observed(tmp_path):
    """Load a scenario whose demand is this history, and return the demand of each period.

    The history is text, bytes, a workbook, or the rows of each sheet by its title.
    """

    def observed(content, options="", column="units"):
        history = tmp_path / "sales.dat"
        if isinstance(content, dict):
            sheets, content = content, openpyxl.Workbook()
            for title, rows in sheets.items():
                sheet = content.create_sheet(title)
                for row in rows:
                    sheet.append(row)
        if isinstance(content, openpyxl.Workbook):
            content.save(history)
        else:
            history.write_bytes(content.encode() if isinstance(content, str) else content)
        keys = ['history = "sales.dat"', column and f'column = "{column}"', options.lstrip(", ")]
        (tmp_path / "s.toml").write_text(
            "horizon = 1\nsuppliers = {}\nnodes.D = { holding = 1, penalty = 1 }\n"
            f"[states.s]\nsources.D = []\ndemand.D = {{ {', '.join(filter(None, keys))} }}",
            encoding="utf-8",
        )
        return flexlib.load(tmp_path / "s.toml").states["s"].demand["D"].values

    return observed


@pytest.fixture
def noted(observed):
    """Like `observed`, but returns the list of notes as well."""

    def noted(*arguments, **options):
        with warnings.catch_warnings(record=True, action="always") as caught:
            values = observed(*arguments, **options)
        return values, [str(warning.message) for warning in caught]

    return noted


@pytest.fixture(params=["text", "workbook"])
def saved(request):
    """Lines of comma-separated cells, as a CSV file or as a workbook."""

    def saved(*lines):
        if request.param == "text":
            return "\n".join(lines)
        rows = [line.split(",") for line in lines]
        return {"A": [[int(c) if c.isdecimal() else c or None for c in row] for row in rows]}

    return saved
