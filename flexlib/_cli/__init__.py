"""The `flexlib` command.

`arguments` reads the command line, `commands` does the work, and `terminal` shows it.
`runner` runs the notebooks for `flexlib reproduce`, with the parameters that `settings` checks.
"""

from .arguments import main

__all__ = ["main"]
