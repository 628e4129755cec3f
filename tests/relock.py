"""Run the notebooks (all, or those named) and store their outputs, which nbval then holds to."""

import sys
from pathlib import Path

import nbformat

from flexlib._cli.runner import NOTEBOOKS, execute

if __name__ == "__main__":
    for path in map(Path, sys.argv[1:] or sorted(NOTEBOOKS.glob("*.ipynb"))):
        nbformat.write(execute(path, path.parent.resolve(), {}), path)
        print("stored", path.name)
