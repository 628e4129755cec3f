"""Running the notebooks with papermill: what `make figures` and `flexlib reproduce` share."""

import ast
import logging
import os
import tempfile
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any, ClassVar

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbformat import NotebookNode
from traitlets.config import Config

from .._base.checks import InputError
from . import ctrl_c, own_notebooks, settings
from .kernel import SECONDS_TO_START, plain_kernel
from .settings import Parameters

PACKAGE = Path(__file__).resolve().parents[1]
NOTEBOOKS = PACKAGE / "_notebooks"  # where a wheel keeps them
if not NOTEBOOKS.is_dir():
    NOTEBOOKS = PACKAGE.parent / "notebooks"
COMMITTED_FIGURES = NOTEBOOKS.parent / "figures"
FIGURE_NOTEBOOKS = tuple(settings.FIGURES)
LONGEST_SOCKET_FOLDER = 80  # bytes; a socket's whole path may have little more than 100
SECONDS_BETWEEN_LOOKS = 0.1  # at running notebooks, and for a Ctrl-C
LIVE_WIDGET = "application/vnd.jupyter.widget-view+json"

Say = Callable[[str], None]


class NotebookError(RuntimeError):
    """A notebook stopped with an error."""


class _PlainKernelManager(AsyncKernelManager):
    """Starts our own kernel, whatever kernels the user has installed."""

    processes: ClassVar[list[Any]] = []  # of all the kernels that have been started

    @property
    def kernel_spec(self) -> KernelSpec:
        return plain_kernel(Path(self.connection_file).parent)

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        await super().start_kernel(**options)
        self.processes.append(self.provisioner.process)  # type: ignore[union-attr]

    @classmethod
    def kill_all(cls) -> None:
        """Jupyter keeps the terminal's Ctrl-C from its kernels, so they do not stop by it."""
        while cls.processes:
            cls.processes.pop().kill()


def execute(source: Path, folder: Path, parameters: Parameters) -> NotebookNode:
    """Run a notebook in `folder` and return it, without the metadata that varies between runs."""
    try:
        with tempfile.TemporaryDirectory() as scratch:
            notebook: NotebookNode = papermill.execute_notebook(
                source,
                None,
                parameters=dict(parameters),
                progress_bar=False,
                start_timeout=SECONDS_TO_START,
                kernel_manager_class=_PlainKernelManager,
                config=Config(KernelManager=_connection(scratch)),
                resources={"metadata": {"path": str(folder)}},
                record_timing=False,
                store_widget_state=False,
            )
    except papermill.PapermillExecutionError as error:
        kind = InputError if error.ename == "InputError" else NotebookError
        message = f"{source.name}: {error.ename}: {error.evalue}"
        given = {key: value for key, value in parameters.items() if key != "out"}
        if given and error.evalue.partition(":")[0] not in given:  # the solver has its own names
            message += f" (with {settings.listed(given)})"
        raise kind(message) from None
    except RuntimeError as error:  # the kernel died
        raise NotebookError(f"{source.name}: {error}") from None
    except OSError as error:
        where = f"with temporary files in {tempfile.gettempdir()}"
        raise NotebookError(f"{source.name}: cannot be run {where}: {error}") from None
    _remove_what_varies(notebook)
    return notebook


def reproduce(out: Path, overrides: Parameters, say: Say) -> list[str]:
    """Write every figure, and the notebooks as run, to `out`. Returns the numerical examples.

    Nothing in `out` changes unless every notebook succeeds. Ctrl-C stops the notebooks, but
    never the moving of their files, so `out` is not left half old and half new.
    """
    logging.getLogger("papermill").setLevel(logging.CRITICAL)  # its errors are raised too
    chosen = settings.by_notebook(overrides, {name: _defaults(name) for name in FIGURE_NOTEBOOKS})
    if overrides and out.resolve() == COMMITTED_FIGURES:
        raise InputError(
            f"{out}: holds the figures for the stated parameters; choose another folder"
        )
    own_notebooks.refuse_others(_as_run(name, out) for name in FIGURE_NOTEBOOKS)
    out.mkdir(parents=True, exist_ok=True)
    with (
        ctrl_c.deferred() as stop_if_pressed,
        tempfile.TemporaryDirectory(prefix=".draft-", dir=out) as scratch,
    ):
        draft = Path(scratch)
        notebooks = _run_together(chosen, draft, say, stop_if_pressed)
        _move_into_place(draft, notebooks, out)
    examples = [text for name in FIGURE_NOTEBOOKS for text in _examples(notebooks[name])]
    return [settings.summary(overrides, chosen), *examples] if overrides else examples


def _as_run(notebook: str, out: Path) -> Path:
    """Where a notebook goes once it has been run."""
    return out / "notebooks" / f"{notebook}.ipynb"


def _connection(scratch: str) -> dict[str, str]:
    """How to reach a kernel: by sockets where possible, so that kernels do not race for ports."""
    connection = {"connection_file": f"{scratch}/kernel.json"}
    if os.name == "posix" and len(os.fsencode(scratch)) < LONGEST_SOCKET_FOLDER:
        connection |= {"transport": "ipc", "ip": f"{scratch}/kernel"}
    return connection


def _remove_what_varies(notebook: NotebookNode) -> None:
    notebook.metadata = {
        "kernelspec": notebook.metadata.kernelspec,
        "language_info": {"name": "python"},
    }
    for cell in notebook.cells:
        cell.metadata.pop("papermill", None)
        for output in cell.get("outputs", []):
            # A widget dies with its kernel; its picture stays.
            output.get("data", {}).pop(LIVE_WIDGET, None)
        if own_notebooks.INJECTED in cell.metadata.get("tags", []):
            cell.id = "injected-parameters"


def _defaults(notebook: str) -> Parameters:
    """A notebook's parameters and their defaults, apart from the output folder."""
    found = papermill.inspect_notebook(NOTEBOOKS / f"{notebook}.ipynb")
    return {key: ast.literal_eval(about["default"]) for key, about in found.items() if key != "out"}


def _run_together(
    chosen: Mapping[str, Parameters], folder: Path, say: Say, stop_if_pressed: Callable[[], None]
) -> dict[str, NotebookNode]:
    """Run the notebooks side by side, each writing its figures to `folder`."""
    notebooks = {}
    running = {}  # each job, and the name of its notebook
    with ThreadPoolExecutor(len(chosen)) as pool:
        try:
            for name, own in chosen.items():
                say(f"running {name}, {settings.listed(own)}" if own else f"running {name}")
                source = NOTEBOOKS / f"{name}.ipynb"
                running[pool.submit(execute, source, folder, {**own, "out": "."})] = name
            while running:
                finished = wait(running, SECONDS_BETWEEN_LOOKS).done
                stop_if_pressed()
                for job in finished:
                    name = running.pop(job)
                    notebooks[name] = job.result()
                    say(f"[{len(notebooks)}/{len(chosen)}] finished {name}")
        finally:
            # After Ctrl-C or an error. Once is not enough, as a kernel may have yet to start.
            while wait(running, SECONDS_BETWEEN_LOOKS).not_done:
                _PlainKernelManager.kill_all()
    return notebooks


def _move_into_place(draft: Path, notebooks: Mapping[str, NotebookNode], out: Path) -> None:
    """Move the figures from `draft` to `out`, and the notebooks to a folder inside it."""
    own_notebooks.refuse_others(_as_run(name, out) for name in notebooks)  # one may be new
    targets = {file: out / file.name for file in draft.iterdir()}
    for name, notebook in notebooks.items():
        own_notebooks.sign(notebook)
        nbformat.write(notebook, draft / name)  # type: ignore[no-untyped-call]
        targets[draft / name] = _as_run(name, out)
    (out / "notebooks").mkdir(exist_ok=True)
    for target in targets.values():
        if target.is_dir():
            raise InputError(f"{target}: is a folder, so it cannot be replaced")
    for file, target in targets.items():
        file.replace(target)


def _examples(notebook: NotebookNode) -> list[str]:
    """The results, as text, of the cells tagged `example`."""
    texts = []
    for cell in notebook.cells:
        if "example" in cell.metadata.get("tags", []):
            for output in cell.outputs:
                if "data" in output:
                    texts.append(output.data["text/plain"])
                elif output.get("name") == "stdout":
                    texts.append(output.text.rstrip("\n"))
    return texts
