"""`python -m flexlib` is the `flexlib` command."""

from ._cli import main

if __name__ == "__main__":
    raise SystemExit(main())
