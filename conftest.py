"""Keeps a reader's own Matplotlib and IPython settings out of the tests and the notebooks."""

import gc
import os
import tempfile
from pathlib import Path

import pytest

from flexlib._cli import kernel

KERNEL_NAME = "flexlib-plain"


def pytest_configure(config):
    environment = pytest.MonkeyPatch()
    config.add_cleanup(environment.undo)
    environment.setenv("MPLBACKEND", "agg")
    kernel.load_plain_matplotlib()

    # nbval finds a kernel by name, so install ours in a folder that Jupyter searches.
    scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    config.add_cleanup(scratch.cleanup)
    folder = Path(scratch.name, "kernels", KERNEL_NAME)
    folder.mkdir(parents=True)
    (folder / "kernel.json").write_text(kernel.plain_kernel(folder).to_json())
    environment.setenv("JUPYTER_PATH", scratch.name, prepend=os.pathsep)
    config.option.nbval_current_env = False
    config.option.nbval_kernel_name = KERNEL_NAME
    config.option.nbval_kernel_startup_timeout = kernel.SECONDS_TO_START


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """nbval passes a cell whose output was cleared, although it has then compared nothing."""
    result = yield  # the cell runs first, as those below it may need it
    cell = getattr(item, "cell", None)
    if cell and cell.source.strip() and cell.execution_count is None:
        item.raise_cell_error(
            "This cell has no stored output to compare with: it was cleared, or never run. "
            "Restore the notebook with git, or store today's outputs with: make relock"
        )
    return result


@pytest.fixture(scope="module")
def no_loops_left():
    """For files that call `flexlib reproduce`, in whose threads Jupyter leaves event loops open.

    Collected later, they would raise a ResourceWarning inside some test that counts warnings.
    """
    yield
    gc.collect()
