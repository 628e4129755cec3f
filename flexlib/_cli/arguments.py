"""The command line: its arguments, and how errors and notes reach the user."""

import io
import signal
import warnings
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout, suppress
from importlib import metadata
from pathlib import Path

from .._base.checks import InputError, InputWarning
from .._base.report import printable
from .._solvers.advice import SlowSolve
from . import commands, ctrl_c, fonts, terminal

# Exit statuses
SUCCESS = 0
FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130  # what a shell reports after Ctrl-C


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command. The exit status is 0, 2 for bad input, or 1 for a failed notebook."""
    terminal.prepare_streams()
    if arguments is None:  # we are the program, and not called from another
        ctrl_c.tidy_up_when_ended()
    try:
        _run(_options(arguments))
    except InputError as error:
        _complain(error)
        return BAD_INPUT
    except commands.Failed as error:
        _complain(error)
        return FAILED
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        pass  # the reader, such as `head`, has seen enough
    finally:
        if arguments is None:  # the program is ending, and a Ctrl-C now would show a traceback
            signal.signal(signal.SIGINT, signal.SIG_IGN)
    return SUCCESS


def _options(arguments: Sequence[str] | None) -> Namespace:
    """Parse the command line. We print --help ourselves, as argparse hides a failure to."""
    printed = io.StringIO()
    try:
        with redirect_stdout(printed):
            return _parser().parse_args(arguments)
    finally:
        if printed.getvalue():
            terminal.show(printed.getvalue().removesuffix("\n"))


def _complain(error: Exception) -> None:
    with suppress(InputError, BrokenPipeError):  # if this fails too, the exit status must do
        terminal.say(f"flexlib: {printable(str(error))}")


def _run(options: Namespace) -> None:
    """Do the work, then print each distinct note and the result. Slowness is told at once."""
    told: list[str] = []
    held_back: list[str] = []

    def tell(note: str) -> None:
        if note not in told:
            told.append(note)
            terminal.say(f"note: {printable(note)}")

    def take(message: Warning | str, *_: object, **__: object) -> None:
        if isinstance(message, SlowSolve):
            tell(str(message))
        else:
            held_back.append(str(message))

    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = take
        result = options.run(options)
    for note in fonts.with_one_note_on_fonts(held_back):
        tell(note)
    terminal.show(result)


def _parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="flexlib",
        description="How much to order from suppliers that may fail: Sato and Takezawa (2018).",
    )
    parser.add_argument("--version", action="version", version=f"flexlib {_version()}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(run: Callable[[Namespace], str], summary: str) -> ArgumentParser:
        subparser = subparsers.add_parser(
            run.__name__, help=summary, description=summary, allow_abbrev=False
        )
        subparser.set_defaults(run=run)
        return subparser

    reproduce = command(commands.reproduce, "regenerate the paper's examples and Figures 1 to 11")
    _add_reproduce_options(reproduce)

    example = command(commands.example, "write a commented starter scenario")
    _add_example_options(example)

    solve = command(
        commands.solve, "expected cost, what to order now, and each supplier's threshold"
    )
    _add_scenario_options(solve)
    solve.add_argument("--csv", type=Path, metavar="PATH", help="write the whole policy")
    _add_plot_options(solve, "the policy")

    simulate = command(
        commands.simulate, "the spread of cost and the service level of the optimal policy"
    )
    _add_scenario_options(simulate)
    simulate.add_argument("--paths", type=int, default=10_000, metavar="N", help="default: 10000")
    simulate.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    _add_plot_options(simulate, "sample paths")

    compare = command(
        commands.compare, "what switching networks saves, and what each link is worth"
    )
    _add_scenario_options(compare)
    return parser


def _version() -> str:
    try:
        return metadata.version("flexlib")
    except metadata.PackageNotFoundError:
        return "(not installed, so its version is unknown)"


def _add_reproduce_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--out", required=True, type=Path, metavar="DIR", help="the folder to write to"
    )
    _add_repeated(parser, "--set", "NAME=VALUE", "override a notebook parameter, as in sigma=5.5")


def _add_example_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file",
        nargs="?",
        default="scenario.toml",
        metavar="FILE",
        help="default: scenario.toml; - for standard output",
    )
    parser.add_argument("--force", action="store_true", help="replace FILE if it exists")


def _add_scenario_options(parser: ArgumentParser) -> None:
    """The options that `solve`, `simulate` and `compare` share."""
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="a scenario file (see: flexlib example)"
    )
    parser.add_argument("--state", help="the starting state (default: each in turn)")
    _add_repeated(parser, "--stock", "[NODE=]N", "the starting stock, of every node or of one")
    parser.add_argument("--periods-left", type=int, metavar="N", help="default: the horizon")
    _add_repeated(parser, "--step", "[NODE=]N", "the spacing of the stock lattice")
    parser.add_argument("--encoding", help="the code page of FILE, if it is not Unicode")
    parser.add_argument("--json", action="store_true", help="print JSON and nothing else")
    parser.set_defaults(csv=None, plot=None, plot_node=None)  # for a command that lacks them


def _add_plot_options(parser: ArgumentParser, subject: str) -> None:
    parser.add_argument(
        "--plot", type=Path, metavar="PATH", help=f"draw {subject}: .png, .pdf or .svg"
    )
    parser.add_argument(
        "--plot-node", action="append", metavar="NODE", help="default: the first six"
    )


def _add_repeated(parser: ArgumentParser, flag: str, form: str, meaning: str) -> None:
    meaning += "; may be repeated"
    parser.add_argument(flag, action="append", default=[], metavar=form, help=meaning)
