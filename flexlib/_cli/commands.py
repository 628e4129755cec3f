"""What each command does; each returns the text to print. Slow imports wait until needed."""

import ast
import json
import os
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._base import checks as check
from .._base.checks import InputError
from .._files.disk import replacing
from .._files.policy_table import write_policy
from .._files.scenario import Scenario, read_scenario
from .._model.arguments import checked_periods, checked_stocks
from .._model.model import Model, sites
from .._solvers import solve as _solver
from .._solvers.solution import Solution
from .._studies import comparison as _comparison
from .._studies import simulation as _simulation
from .._studies.simulation_result import QUANTILES, Simulation
from . import terminal
from .terminal import progress_bar

PICTURE_SUFFIXES = ".png", ".pdf", ".svg"


class Failed(Exception):
    """A command failed, and not for bad input."""


@dataclass(frozen=True)
class Question:
    """What the options ask of a scenario, once checked against it."""

    states: list[str]  # the starting states to report
    inventory: dict[str, float]  # by node; one that is left out starts as the file says
    periods_left: int
    step: dict[str, float]  # by node; the solver chooses for one that is left out


def reproduce(options: Namespace) -> str:
    from . import runner as _runner

    overrides = _overrides(options.set)
    try:
        examples = _runner.reproduce(options.out, overrides, terminal.say)
    except OSError as error:
        raise InputError(f"{options.out}: cannot be written: {error.strerror}") from None
    except _runner.NotebookError as error:
        raise Failed(str(error)) from None
    paragraphs = [*examples, f"Figures 1 to 11 are in {options.out}"]
    return "\n" + "\n\n".join(paragraphs)  # an empty line sets it off from the progress messages


def example(options: Namespace) -> str:
    starter = Path(__file__).with_name("starter.toml").read_text(encoding="utf-8")
    if options.file == "-":
        return starter.rstrip("\n")
    if os.path.exists(options.file) and not options.force:
        raise InputError(f"{options.file}: exists; choose another name, or add --force")
    _write(options.file, starter.encode())
    return f"Wrote {options.file}. Edit it, then give it to: flexlib solve"


def solve(options: Namespace) -> str:
    with _asking(options) as (scenario, question):
        solution = _solve(scenario.model, question)
        if options.json:
            policies = {state: _policy(solution, state, question) for state in question.states}
            text = _json(policies, exact=solution.exact, **_positions(scenario.model, question))
        else:
            text = _policy_text(solution, options.state, question, scenario)
        # Draw before writing, so that a picture that fails leaves every file as it was.
        picture = _policy_picture(solution, question, options) if options.plot else b""
        if options.csv:
            with replacing(options.csv) as file:
                write_policy(solution, file, question.inventory, progress_bar("writing"))
        if options.plot:
            _write(options.plot, picture)
    return text


def simulate(options: Namespace) -> str:
    with _asking(options) as (scenario, question):
        solution = _solve(scenario.model, question)
        runs = {}
        for state in question.states:
            runs[state] = _simulation.simulate(
                scenario.model,
                solution.policy,
                state=state,
                inventory=question.inventory,
                periods_left=question.periods_left,
                paths=options.paths,
                seed=options.seed,
                progress=progress_bar("simulating"),
            )
        if options.plot:
            first_run = runs[question.states[0]]
            _write(options.plot, _paths_picture(first_run, options))
    if options.json:
        return _json({state: _outcomes(run) for state, run in runs.items()})
    return "\n\n".join(repr(run) for run in runs.values())


def compare(options: Namespace) -> str:
    with _asking(options) as (scenario, question):
        comparison = _comparison.compare(
            scenario.model,
            inventory=question.inventory,
            periods_left=question.periods_left,
            step=question.step,
            progress=progress_bar("solving"),
        )
    if options.json:
        model = scenario.model
        savings = {state: _savings(comparison, state, model) for state in question.states}
        return _json(savings, exact=comparison.exact)
    against_fixed = [comparison.saving(network) for network in comparison.fixed]
    if any(saving[state] < 0 for saving in against_fixed for state in question.states):
        terminal.say("note: a negative saving falls only on a firm that must switch with the state")
    return terminal.table(comparison.report(options.state))


def _solve(model: Model, question: Question) -> Solution:
    return _solver.solve(model, step=question.step, progress=progress_bar("solving"))


# Reading the options


@contextmanager
def _asking(options: Namespace) -> Iterator[tuple[Scenario, Question]]:
    """The scenario and what is asked of it. Any error in the block names the file."""
    scenario = read_scenario(options.file, options.encoding)
    try:
        yield scenario, _question(options, scenario)
    except InputError as error:
        raise InputError(f"{options.file}: {error}") from None


def _question(options: Namespace, scenario: Scenario) -> Question:
    """Check the options, before any long work."""
    model = scenario.model
    _check_outputs(options, scenario)
    states = list(model.states)
    if options.state is not None:
        states = [check.known(options.state, states, "state", "--state")]
    return Question(
        states=states,
        inventory=_by_node(options.stock, model, "--stock"),
        periods_left=checked_periods(model, options.periods_left),
        step=_by_node(options.step, model, "--step"),
    )


def _check_outputs(options: Namespace, scenario: Scenario) -> None:
    """Refuse a picture that cannot be drawn, and an output that would replace a file in use."""
    if options.plot and options.plot.suffix.lower() not in PICTURE_SUFFIXES:
        raise InputError(f"--plot {options.plot}: the name must end in .png, .pdf or .svg")
    for name in options.plot_node or []:
        check.known(name, scenario.model.nodes, "node", "--plot-node")
    in_use = {path.resolve() for path in scenario.files}
    for output in options.plot, options.csv:
        if output is None:
            continue
        if output.resolve() in in_use:
            raise InputError(f"{output}: this run already uses that file; choose another name")
        in_use.add(output.resolve())


def _by_node(settings: list[str], model: Model, flag: str) -> dict[str, float]:
    """Read `5` (every node) and `D1=5` (one node, whatever the order they came in)."""
    for_every_node: dict[str, float] = {}
    for_one_node: dict[str, float] = {}
    for setting in settings:
        name, equals_sign, text = setting.rpartition("=")
        try:
            value = float(text)
        except ValueError:
            raise InputError(f"{flag} {setting}: write a number, or NODE=NUMBER") from None
        if equals_sign:
            node = check.known(name, model.nodes, "node", flag)
            for_one_node[node] = check.number(value, flag)
        else:
            for_every_node = dict.fromkeys(model.nodes, check.number(value, flag))
    return for_every_node | for_one_node


def _overrides(settings: list[str]) -> dict[str, Any]:
    """Read each `--set NAME=VALUE`."""
    overrides = {}
    for setting in settings:
        name, _, text = setting.partition("=")
        try:
            overrides[name.strip()] = ast.literal_eval(text.strip())
        except (ValueError, SyntaxError):
            raise InputError(f"--set {setting}: write NAME=NUMBER or NAME=[FROM,TO]") from None
    return overrides


# Results as text and as JSON


def _policy_text(
    solution: Solution, state: str | None, question: Question, scenario: Scenario
) -> str:
    report = solution.report(state, question.inventory, question.periods_left)
    level = "position" if "position" in report.header else "stock"
    lines = [
        terminal.table(report),
        "",
        f"A supplier gets no order when the {level} is at or above its threshold.",
    ]
    if level == "position":
        lines.append("The inventory position is the stock on hand plus all that is on order.")
    if scenario.histories.lines:
        lines += ["", terminal.table(scenario.histories.table), "", scenario.histories.facts()]
    return "\n".join(lines)


def _policy(solution: Solution, state: str, question: Question) -> dict[str, Any]:
    return {
        "cost": solution.cost(state, question.inventory, question.periods_left),
        "orders": solution.orders(state, question.inventory, question.periods_left),
        "thresholds": solution.thresholds(state, question.periods_left),
    }


def _positions(model: Model, question: Question) -> dict[str, Any]:
    """The inventory position of each node whose thresholds are positions, if there is any."""
    stocks = checked_stocks(model, question.inventory)
    with_lead = {name: site for name, site in sites(model).items() if site.longest_lead}
    positions = {name: site.position(stocks[name]) for name, site in with_lead.items()}
    return {"inventory_positions": positions} if positions else {}


def _outcomes(run: Simulation) -> dict[str, Any]:
    return {
        "mean": run.mean,
        "interval": run.interval(),
        "quantiles": {level: run.quantile(level) for level in QUANTILES},
        "fill_rate": run.fill_rate,
        "stockout_frequency": run.stockout_frequency,
    }


def _savings(comparison: _comparison.Comparison, state: str, model: Model) -> dict[str, Any]:
    fixed = {}
    for network, costs in comparison.fixed.items():
        saving = comparison.saving(network)[state]
        fixed[network] = {"cost": costs[state], "saving": saving}
    without: dict[str, Any] = {node: {} for node in model.nodes}
    for (supplier, node), costs in comparison.without.items():
        worth = comparison.worth(supplier, node)[state]
        without[node][supplier] = {"cost": costs[state], "worth": worth}
    return {"cost": comparison.switching[state], "fixed": fixed, "without": without}


def _json(by_state: dict[str, dict[str, Any]], **about_all: Any) -> str:
    result = {"states": by_state, **about_all}
    return json.dumps(_with_whole_numbers(result), indent=2, allow_nan=False)


def _with_whole_numbers(value: Any) -> Any:
    """The same nested tables, with 30 in place of 30.0."""
    if isinstance(value, dict):
        return {key: _with_whole_numbers(item) for key, item in value.items()}
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value


# Pictures and files


def _policy_picture(solution: Solution, question: Question, options: Namespace) -> bytes:
    from .. import plots

    figure = plots.policy(
        solution, options.state, question.inventory, question.periods_left, nodes=options.plot_node
    )
    return _render(figure, options.plot)


def _paths_picture(run: Simulation, options: Namespace) -> bytes:
    from .. import plots

    return _render(plots.paths(run, nodes=options.plot_node), options.plot)


def _render(figure: Any, path: Path) -> bytes:
    from .._drawing import style as _style

    file_format = path.suffix.removeprefix(".").lower()
    return _style.render(figure, file_format)


def _write(path: str | Path, content: bytes) -> None:
    with replacing(path) as file:
        file.write(content)
