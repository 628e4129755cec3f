"""A Jupyter kernel that ignores its user's settings, so that a notebook runs alike everywhere.

A reader may have chosen a Matplotlib backend, a font, SVG output or IPython startup files, and
each would change what a notebook shows. `make figures`, `make relock` and the tests all start
their kernels by running this file as a script.
"""

import contextlib
import importlib
import os
import sys
import tempfile
from pathlib import Path

from jupyter_client.kernelspec import KernelSpec

SECONDS_TO_START = 600  # Matplotlib's first scan of a machine's fonts can take minutes


def plain_kernel(scratch: Path) -> KernelSpec:
    """How to start the kernel in this very interpreter. It keeps its files in `scratch`."""
    command = [
        sys.executable,
        "-P",  # the files beside this one must not hide other modules
        __file__,
        "-f",
        "{connection_file}",
        "--log-level=CRITICAL",  # Jupyter stops a kernel by an interrupt, which it logs as an error
    ]
    environment = {
        "IPYTHONDIR": str(scratch),
        "TMPDIR": str(scratch),  # so that a kernel that is killed leaves nothing behind
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        # Either of these would put other packages' warnings among a notebook's outputs.
        "PYTHONWARNINGS": "",
        "PYTHONDEVMODE": "",
    }
    return KernelSpec(argv=command, env=environment, language="python", display_name="Python 3")


def load_plain_matplotlib() -> None:
    """Import Matplotlib without reading any matplotlibrc.

    What it has to say about a slow font scan or a read-only cache, it says now, and so not in
    the middle of a notebook's outputs.
    """
    os.environ["MATPLOTLIBRC"] = os.devnull
    # A matplotlibrc in the working folder would outrank that variable.
    with tempfile.TemporaryDirectory() as empty, contextlib.chdir(empty):
        importlib.import_module("matplotlib")
    importlib.import_module("matplotlib.font_manager")
    importlib.import_module("matplotlib.style")


def _start() -> None:
    load_plain_matplotlib()
    from ipykernel.kernelapp import IPKernelApp

    class PlainKernel(IPKernelApp):
        def load_config_file(self, *_: object, **__: object) -> None:
            """Read no IPython configuration, whether the user's or the machine's."""

        def init_code(self) -> None:
            """Run no startup file."""

    PlainKernel.launch_instance()


if __name__ == "__main__":
    _start()
