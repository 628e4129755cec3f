"""The command line: its arguments, and how errors and notes reach the user."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

from .._base.checks import InputError, InputWarning
from .._base.report import printable
from . import commands


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command. The exit status is 0, 2 for bad input, or 1 for a failed notebook."""
    options = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always", InputWarning)
            result = options.run(options)
        for note in dict.fromkeys(str(note.message) for note in notes):
            commands.say(f"note: {printable(note)}")
        print(result, flush=True)
    except (InputError, commands.Failed) as error:
        commands.say(f"flexlib: {printable(str(error))}")
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="flexlib",
        description="How much to order from suppliers that may fail: Sato and Takezawa (2018).",
    )
    parsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        sub = parsers.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        sub.set_defaults(run=getattr(commands, name))
        return sub

    reproduce = command("reproduce", "regenerate the paper's examples and Figures 1 to 11")
    add = reproduce.add_argument
    add("--out", required=True, type=Path, metavar="DIR", help="the folder to write to")
    add(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="override a notebook parameter, as in sigma=5.5; may be repeated",
    )

    add = command("example", "write a commented starter scenario").add_argument
    add(
        "file",
        nargs="?",
        default="scenario.toml",
        metavar="FILE",
        help="default: scenario.toml; - for standard output",
    )
    add("--force", action="store_true", help="replace FILE if it exists")

    solve = command("solve", "expected cost, what to order now, and each supplier's threshold")
    simulate = command("simulate", "the spread of cost and the service level of the optimal policy")
    compare = command("compare", "what switching networks saves, and what each link is worth")
    for sub in solve, simulate, compare:
        add = sub.add_argument
        add("file", type=Path, metavar="FILE", help="a scenario file (see: flexlib example)")
        add("--state", help="the starting state (default: each in turn)")
        add(
            "--stock",
            action="append",
            default=[],
            metavar="[NODE=]N",
            help="the starting stock, of every node or of one; may be repeated",
        )
        add("--periods-left", type=int, metavar="N", help="default: the horizon")
        add(
            "--step",
            action="append",
            default=[],
            metavar="[NODE=]N",
            help="the spacing of the stock lattice; may be repeated",
        )
        add("--encoding", help="the code page of FILE, if it is not Unicode")
        add("--json", action="store_true", help="print JSON and nothing else")
    solve.add_argument("--csv", type=Path, metavar="PATH", help="write the whole policy")
    simulate.add_argument("--paths", type=int, default=10_000, metavar="N", help="default: 10000")
    simulate.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    for sub, subject in (solve, "the policy"), (simulate, "sample paths"):
        add = sub.add_argument
        add("--plot", type=Path, metavar="PATH", help=f"draw {subject}: .png, .pdf or .svg")
        add("--plot-node", action="append", metavar="NODE", help="default: the first six")
    return parser
