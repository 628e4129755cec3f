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

from .._base import checks as check
from .._base.checks import InputError
from . import ctrl_c
from .kernel import SECONDS_TO_START, plain_kernel

PACKAGE = Path(__file__).resolve().parents[1]
NOTEBOOKS = PACKAGE / "_notebooks"  # where a wheel keeps them
if not NOTEBOOKS.is_dir():
    NOTEBOOKS = PACKAGE.parent / "notebooks"
COMMITTED_FIGURES = NOTEBOOKS.parent / "figures"
FIGURE_NOTEBOOKS = "01_network", "03_one_period_example", "05_many_periods_example"
LONGEST_SOCKET_FOLDER = 80  # bytes; a socket's whole path may have little more than 100
SECONDS_BETWEEN_LOOKS = 0.1  # at running notebooks, and for a Ctrl-C
LIVE_WIDGET = "application/vnd.jupyter.widget-view+json"

Parameters = Mapping[str, Any]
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
        raise kind(f"{source.name}: {error.ename}: {error.evalue}") from None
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
    settings = _overrides_by_notebook(overrides)
    if overrides and out.resolve() == COMMITTED_FIGURES:
        raise InputError(
            f"{out}: holds the figures for the stated parameters; choose another folder"
        )
    out.mkdir(parents=True, exist_ok=True)
    with (
        ctrl_c.deferred() as stop_if_pressed,
        tempfile.TemporaryDirectory(prefix=".draft-", dir=out) as scratch,
    ):
        draft = Path(scratch)
        notebooks = _run_together(settings, draft, say, stop_if_pressed)
        _move_into_place(draft, notebooks, out)
    examples = [text for name in FIGURE_NOTEBOOKS for text in _examples(notebooks[name])]
    return [f"Set for this run: {_listed(overrides)}", *examples] if overrides else examples


def _listed(parameters: Parameters) -> str:
    return ", ".join(f"{key} = {value}" for key, value in parameters.items())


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
        if "injected-parameters" in cell.metadata.get("tags", []):
            cell.id = "injected-parameters"


def _defaults(notebook: str) -> Parameters:
    """A notebook's parameters and their defaults, apart from the output folder."""
    found = papermill.inspect_notebook(NOTEBOOKS / f"{notebook}.ipynb")
    return {key: ast.literal_eval(about["default"]) for key, about in found.items() if key != "out"}


def _overrides_by_notebook(overrides: Parameters) -> dict[str, Parameters]:
    """Check the overrides, and give each figure notebook those that it has a parameter for."""
    every_default: dict[str, Any] = {}
    settings: dict[str, Parameters] = {}
    for name in FIGURE_NOTEBOOKS:
        defaults = _defaults(name)
        every_default |= defaults
        settings[name] = {key: value for key, value in overrides.items() if key in defaults}
    for key, value in overrides.items():
        _check_name(key, every_default)
        _check_like(value, every_default[key], f"--set {key}")
    return settings


def _check_name(name: str, names: Parameters) -> None:
    """Refuse an unknown parameter, and list all those that there are."""
    if name not in names:
        near = check.nearest(name, names)
        guess = f"did you mean {near!r}? " if near else ""
        raise InputError(
            f"--set: unknown parameter {name!r}; {guess}the parameters are {', '.join(names)}"
        )


def _check_like(value: Any, default: Any, where: str) -> None:
    """An override is a number, or a range [from, to], as its default is."""
    if not isinstance(default, list):
        check.number(value, where)
        return
    ends = [check.number(end, where) for end in check.sequence(value, where)]
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise InputError(f"{where}: must be a range [from, to], such as {default}")


def _run_together(
    settings: Mapping[str, Parameters], folder: Path, say: Say, stop_if_pressed: Callable[[], None]
) -> dict[str, NotebookNode]:
    """Run the notebooks side by side, each writing its figures to `folder`."""
    notebooks = {}
    running = {}  # each job, and the name of its notebook
    with ThreadPoolExecutor(len(settings)) as pool:
        try:
            for name, chosen in settings.items():
                say(f"running {name}, {_listed(chosen)}" if chosen else f"running {name}")
                source = NOTEBOOKS / f"{name}.ipynb"
                running[pool.submit(execute, source, folder, {**chosen, "out": "."})] = name
            while running:
                finished = wait(running, SECONDS_BETWEEN_LOOKS).done
                stop_if_pressed()
                for job in finished:
                    name = running.pop(job)
                    notebooks[name] = job.result()
                    say(f"[{len(notebooks)}/{len(settings)}] finished {name}")
        finally:
            # After Ctrl-C or an error. Once is not enough, as a kernel may have yet to start.
            while wait(running, SECONDS_BETWEEN_LOOKS).not_done:
                _PlainKernelManager.kill_all()
    return notebooks


def _move_into_place(draft: Path, notebooks: Mapping[str, NotebookNode], out: Path) -> None:
    """Move the figures from `draft` to `out`, and the notebooks to a folder inside it."""
    targets = {file: out / file.name for file in draft.iterdir()}
    for name, notebook in notebooks.items():
        nbformat.write(notebook, draft / name)  # type: ignore[no-untyped-call]
        targets[draft / name] = out / "notebooks" / f"{name}.ipynb"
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
