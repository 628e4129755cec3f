"""Telling the notebooks that `flexlib reproduce` wrote from a reader's, which it must not replace.

Each one that it writes holds a digest of its own cells. A note or an edit no longer fits that
digest. Opening the notebook, running it and saving it change no cell's text, and so do no harm.
"""

import hashlib
import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from .._base.checks import InputError

KEY = "flexlib_digest"  # in a notebook's metadata
INJECTED = "injected-parameters"  # papermill's tag for the cell that it adds
# Versions before 0.6 stored no digest. These are the digests of their notebooks 1, 3 and 5.
EARLIER = {
    "75b3ba11dd7b7ea9",
    "13bf2eb671c3f998",
    "66e64e80a0a3ee5d",
    "28e0d1516e14896c",
    "7314b7da47964925",
    "3f7b3e623dc49b0d",
    "804e230806701483",
    "6961f942ae2f9f2c",
    "0b9955903c6355c8",
    "276233cc769897bb",
    "f10ec8daee3d92d2",
    "7a40c1bb868be001",
    "17c3736cdbfe68a4",
    "74520e1c04280e71",
    "8c7b4bab0c493198",
    "e339b03e426ece5d",
}

Cell = Mapping[str, Any]


def sign(notebook: Mapping[str, Any]) -> None:
    notebook["metadata"][KEY] = _digest(notebook["cells"])


def refuse_others(paths: Iterable[Path]) -> None:
    """Stop if any of these files exists, and is not a notebook just as this command wrote it."""
    for path in paths:
        if path.is_file() and not _is_ours(path):
            raise InputError(
                f"{path}: this command did not write that notebook, or it has been edited since, "
                "so it is not replaced; choose another folder, or move it away"
            )


def _is_ours(path: Path) -> bool:
    try:
        notebook = json.loads(path.read_bytes())
        cells = notebook["cells"]
        if KEY in notebook["metadata"]:
            return bool(notebook["metadata"][KEY] == _digest(cells))
        source = [cell for cell in cells if INJECTED not in cell["metadata"].get("tags", [])]
        return len(source) < len(cells) and _digest(source) in EARLIER
    except (ValueError, LookupError, TypeError, AttributeError):  # it is no notebook at all
        return False


def _digest(cells: Iterable[Cell]) -> str:
    """Empty cells do not count, since Jupyter adds one when the last cell is run."""
    texts = ["".join(cell["source"]) for cell in cells]
    return hashlib.sha256(json.dumps([text for text in texts if text]).encode()).hexdigest()[:16]
