"""Running the notebooks with papermill: what `make figures` and `flexlib reproduce` share."""

import ast
import logging
import os
import sys
import tempfile
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from traitlets.config import Config

from .._base import checks as check
from .._base.checks import InputError

PACKAGE = Path(__file__).resolve().parents[1]
NOTEBOOKS = PACKAGE / "_notebooks"  # where a wheel keeps them
if not NOTEBOOKS.is_dir():
    NOTEBOOKS = PACKAGE.parent / "notebooks"
FIGURE_NOTEBOOKS = "01_network", "03_one_period_example", "05_many_periods_example"


class NotebookError(RuntimeError):
    """A notebook stopped with an error."""


class _ThisPython(AsyncKernelManager):
    """Starts this very interpreter, whatever kernels and IPython settings the user has."""

    @property
    def kernel_spec(self) -> KernelSpec:
        # Rarer garbage collection speeds up imports and Matplotlib.
        launch = "import gc; gc.set_threshold(50_000); import ipykernel.kernelapp as k; k.main()"
        start = [sys.executable, "-P", "-c", launch, "-f", "{connection_file}"]
        # Jupyter interrupts a kernel to stop it, and the kernel may log that as an error.
        quiet = ["--log-level=CRITICAL", "--InteractiveShellApp.exec_PYTHONSTARTUP=False"]
        inline = "module://matplotlib_inline.backend_inline"
        settings = {"IPYTHONDIR": str(Path(self.connection_file).parent), "MPLBACKEND": inline}
        return KernelSpec(argv=start + quiet, language="python", env=settings)


def execute(source: Path, folder: Path, parameters: Mapping[str, Any]) -> Any:
    """Run a notebook in `folder` and return it, without the metadata that varies between runs."""
    with tempfile.TemporaryDirectory() as scratch:
        connection = {"connection_file": f"{scratch}/kernel.json"}
        if os.name == "posix" and len(scratch) < 80:  # sockets: no race for ports between kernels
            connection |= {"transport": "ipc", "ip": f"{scratch}/kernel"}
        try:
            notebook = papermill.execute_notebook(
                source,
                None,
                parameters=dict(parameters),
                progress_bar=False,
                kernel_manager_class=_ThisPython,
                config=Config(KernelManager=connection),
                resources={"metadata": {"path": str(folder)}},
                record_timing=False,
                store_widget_state=False,
            )
        except papermill.PapermillExecutionError as error:
            kind = InputError if error.ename == "InputError" else NotebookError
            raise kind(f"{source.name}: {error.ename}: {error.evalue}") from None
    notebook.metadata = {
        "kernelspec": notebook.metadata.kernelspec,
        "language_info": {"name": "python"},
    }
    for cell in notebook.cells:
        cell.metadata.pop("papermill", None)
        for output in cell.get("outputs", []):  # a widget dies with its kernel; its picture stays
            output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
        if "injected-parameters" in cell.metadata.get("tags", []):
            cell.id = "injected-parameters"
    return notebook


def parameters() -> dict[str, dict[str, Any]]:
    """Each figure notebook's parameters and their defaults, apart from the output folder."""
    return {
        name: {
            key: ast.literal_eval(about["default"])
            for key, about in papermill.inspect_notebook(NOTEBOOKS / f"{name}.ipynb").items()
            if key != "out"
        }
        for name in FIGURE_NOTEBOOKS
    }


def reproduce(out: Path, overrides: Mapping[str, Any], say: Callable[[str], None]) -> list[str]:
    """Write every figure, and the notebooks as run, to `out`. Returns the numerical examples.

    Nothing in `out` changes unless every notebook succeeds.
    """
    logging.getLogger("papermill").setLevel(logging.ERROR)
    defaults = parameters()
    known = {key: value for own in defaults.values() for key, value in own.items()}
    for key, value in overrides.items():
        _check_like(value, known[check.known(key, known, "parameter", "--set")], f"--set {key}")
    if overrides and out.resolve() == NOTEBOOKS.parent / "figures":
        raise InputError(
            f"{out}: holds the figures for the stated parameters; choose another folder"
        )
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".draft-", dir=out) as scratch:
        draft, notebooks = Path(scratch), {}
        with ThreadPoolExecutor(len(defaults)) as pool:
            jobs = {}
            for name, own in defaults.items():
                chosen = {key: value for key, value in overrides.items() if key in own}
                say(f"running {name}" + "".join(f", {k} = {v}" for k, v in chosen.items()))
                source = NOTEBOOKS / f"{name}.ipynb"
                jobs[pool.submit(execute, source, draft, chosen | {"out": "."})] = name
            for job in as_completed(jobs):
                notebooks[jobs[job]] = job.result()
                say(f"[{len(notebooks)}/{len(jobs)}] finished {jobs[job]}")
        moves = {file: out / file.name for file in draft.iterdir()}
        for name, notebook in notebooks.items():
            nbformat.write(notebook, draft / name)  # type: ignore[no-untyped-call]
            moves[draft / name] = out / "notebooks" / f"{name}.ipynb"
        (out / "notebooks").mkdir(exist_ok=True)
        for target in moves.values():
            if target.is_dir():
                raise InputError(f"{target}: is a folder, so it cannot be replaced")
        for file, target in moves.items():
            file.replace(target)
    return [
        output.data["text/plain"]
        for name in defaults
        for cell in notebooks[name].cells
        if "example" in cell.metadata.get("tags", [])
        for output in cell.outputs
        if "data" in output
    ]


def _check_like(value: Any, default: Any, where: str) -> None:
    """An override is a number, or a range [from, to], as its default is."""
    if not isinstance(default, list):
        check.number(value, where)
        return
    ends = [check.number(end, where) for end in check.sequence(value, where)]
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise InputError(f"{where}: must be a range [from, to], such as {default}")
