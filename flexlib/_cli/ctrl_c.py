"""Ctrl-C, for work that has to tidy up before it stops."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def deferred() -> Iterator[Callable[[], None]]:
    """Let Ctrl-C stop the block only where it calls the function that it is given.

    Python would raise KeyboardInterrupt at any line, and a second Ctrl-C would then break off the
    tidying up after the first. One that comes after the last call takes effect as the block ends.
    """
    pressed = False

    def remember(*_: object) -> None:
        nonlocal pressed
        pressed = True

    def stop_if_pressed() -> None:
        if pressed:
            raise KeyboardInterrupt

    usual = signal.signal(signal.SIGINT, remember)
    try:
        yield stop_if_pressed
    finally:
        signal.signal(signal.SIGINT, usual)
    stop_if_pressed()
