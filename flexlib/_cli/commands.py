"""What each command does; each returns the text to print. Slow imports wait until needed."""

import ast
import json
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .._base import checks as check
from .._base.checks import InputError
from .._files.disk import replacing
from .._files.policy_table import write_policy
from .._files.scenario import load_with_sources
from .._model.model import Model
from .._solvers import solution as _solution
from .._studies import comparison as _comparison
from .._studies import simulation as _simulation


class Failed(Exception):
    """A command failed, and not for bad input."""


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def reproduce(options: Namespace) -> str:
    from . import runner as _runner

    overrides = {}
    for setting in options.set:
        name, _, text = setting.partition("=")
        try:
            overrides[name.strip()] = ast.literal_eval(text.strip())
        except (ValueError, SyntaxError):
            raise InputError(f"--set {setting}: write NAME=NUMBER or NAME=[FROM,TO]") from None
    try:
        examples = _runner.reproduce(options.out, overrides, say)
    except OSError as error:
        raise InputError(f"{options.out}: cannot be written: {error.strerror}") from None
    except _runner.NotebookError as error:
        raise Failed(str(error)) from None
    return "\n\n".join(["", *examples, f"Figures 1 to 11 are in {options.out}"])[1:]


def example(options: Namespace) -> str:
    starter = Path(__file__).with_name("starter.toml").read_text(encoding="utf-8")
    if options.file == "-":
        return starter.rstrip("\n")
    if Path(options.file).exists() and not options.force:
        raise InputError(f"{options.file}: exists; choose another name, or add --force")
    with replacing(options.file) as file:
        file.write(starter.encode())
    return f"Wrote {options.file}. Edit it, then give it to: flexlib solve"


def solve(options: Namespace) -> str:
    with _scenario(options) as (model, states, step, when):
        solution = _solution.solve(model, step=step, progress=_bar("solving"))
        if options.json:
            text = _json(
                states,
                lambda state: {
                    "cost": solution.cost(state, **when),
                    "orders": solution.orders(state, **when),
                    "thresholds": solution.thresholds(state, when["periods_left"]),
                },
            )
        else:
            text = f"{solution.report(options.state, **when)}\n\n"
            text += "A supplier gets no order when the stock is at or above its threshold."
            if step and not solution.exact:
                text += "\nThe figures are approximate; a smaller --step shows by how much."
        picture = _picture(options, "policy", solution, options.state, **when)
        if options.csv:
            with replacing(options.csv) as file:
                write_policy(solution, file, when["inventory"], _bar("writing"))
        _save(options.plot, picture)
    return text


def simulate(options: Namespace) -> str:
    with _scenario(options) as (model, states, step, when):
        solution = _solution.solve(model, step=step, progress=_bar("solving"))
        settings = {"paths": options.paths, "seed": options.seed, "progress": _bar("simulating")}
        runs = {
            state: _simulation.simulate(model, solution.policy, state=state, **when, **settings)
            for state in states
        }
        _save(options.plot, _picture(options, "paths", runs[states[0]]))
    if not options.json:
        return "\n\n".join(map(repr, runs.values()))
    return _json(
        states,
        lambda state: {
            "mean": runs[state].mean,
            "interval": runs[state].interval(),
            "quantiles": {u: runs[state].quantile(u) for u in _simulation.QUANTILES},
            "fill_rate": runs[state].fill_rate,
            "stockout_frequency": runs[state].stockout_frequency,
        },
    )


def compare(options: Namespace) -> str:
    with _scenario(options) as (model, states, step, when):
        result = _comparison.compare(model, step=step, progress=_bar("solving"), **when)
    if not options.json:
        return repr(result.report(options.state))

    def entry(state: str) -> dict[str, Any]:
        fixed = {
            name: {"cost": costs[state], "saving": result.saving(name)[state]}
            for name, costs in result.fixed.items()
        }
        links: dict[str, Any] = {node: {} for node in model.nodes}
        for (name, node), costs in result.without.items():
            links[node][name] = {"cost": costs[state], "worth": result.worth(name, node)[state]}
        return {"cost": result.switching[state], "fixed": fixed, "without": links}

    return _json(states, entry)


@contextmanager
def _scenario(options: Namespace) -> Iterator[tuple[Model, list[str], Any, dict[str, Any]]]:
    """Load the file and check the options before any long work. Errors name the file."""
    model, taken = load_with_sources(options.file, options.encoding)
    try:
        plot = getattr(options, "plot", None)
        if plot and plot.suffix.lower() not in (".png", ".pdf", ".svg"):
            raise InputError(f"--plot {plot}: the name must end in .png, .pdf or .svg")
        for name in getattr(options, "plot_node", None) or []:
            check.known(name, model.nodes, "node", "--plot-node")
        for output in filter(None, [plot, getattr(options, "csv", None)]):
            if any(output.resolve() == path.resolve() for path in taken):
                raise InputError(f"{output}: this run already uses that file; choose another name")
            taken.append(output)
        states = list(model.states)
        if options.state is not None:
            states = [check.known(options.state, states, "state", "--state")]
        when = {
            "inventory": _by_node(options.stock, model, "--stock"),
            "periods_left": model._periods(options.periods_left),
        }
        yield model, states, _by_node(options.step, model, "--step"), when
    except InputError as error:
        raise InputError(f"{options.file}: {error}") from None


def _by_node(settings: list[str], model: Model, flag: str) -> dict[str, float]:
    """Read `5` (every node) and `D1=5` (one node, whatever the order they came in)."""
    values: dict[str, float] = {}
    for setting in sorted(settings, key=lambda text: "=" in text):
        name, named, text = setting.rpartition("=")
        try:
            value = float(text)
        except ValueError:
            raise InputError(f"{flag} {setting}: write a number, or NODE=NUMBER") from None
        nodes = [check.known(name, model.nodes, "node", flag)] if named else model.nodes
        values |= dict.fromkeys(nodes, check.number(value, flag))
    return values


def _json(states: list[str], entry: Callable[[str], dict[str, Any]]) -> str:
    def plain(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: plain(item) for key, item in value.items()}
        return int(value) if isinstance(value, float) and value.is_integer() else value

    return json.dumps({"states": {s: plain(entry(s)) for s in states}}, indent=2, allow_nan=False)


def _picture(options: Namespace, kind: str, *arguments: Any, **keywords: Any) -> bytes:
    if not options.plot:
        return b""
    from .. import plots
    from .._drawing import style as _style

    figure = getattr(plots, kind)(*arguments, **keywords, nodes=options.plot_node)
    return _style.render(figure, options.plot.suffix[1:].lower())


def _save(path: Path | None, content: bytes) -> None:
    if path:
        with replacing(path) as file:
            file.write(content)


def _bar(activity: str) -> _solution.Progress:
    """A progress bar that appears only on a terminal, and only once the work takes a while."""

    def wrap(items: Iterable[Any]) -> Iterable[Any]:
        from tqdm import tqdm

        bar: Iterable[Any] = tqdm(items, desc=activity, delay=0.5, leave=False, disable=None)
        return bar

    return wrap
