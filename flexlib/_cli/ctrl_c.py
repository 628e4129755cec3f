"""Ctrl-C, a closed terminal and `kill`, for work that has to tidy up before it stops."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NoReturn

STATUS_BY_SIGNAL = 128  # a shell reports this plus the number of the signal


def tidy_up_when_ended() -> None:
    """Let a closed terminal or `kill` raise SystemExit, so that unfinished files are removed.

    By default either ends Python on the spot, and no `finally` is run.
    """

    def end(number: int, _: object) -> None:
        for ending in _endings():
            signal.signal(ending, signal.SIG_IGN)  # a terminal that closes may signal twice
        _stop(number)

    for ending in _endings():
        signal.signal(ending, end)


@contextmanager
def deferred() -> Iterator[Callable[[], None]]:
    """Let these signals stop the block only where it calls the function that it is given.

    Python would raise KeyboardInterrupt at any line, and a second Ctrl-C would then break off the
    tidying up after the first. One that comes after the last call takes effect as the block ends.
    """
    received: list[int] = []

    def remember(number: int, _: object) -> None:
        received.append(number)

    def stop_if_pressed() -> None:
        if received:
            _stop(received[0])

    usual = {number: signal.signal(number, remember) for number in [signal.SIGINT, *_endings()]}
    try:
        yield stop_if_pressed
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
    stop_if_pressed()


def _endings() -> list[signal.Signals]:
    """The signals of `kill` and of a closed terminal, but not one that is ignored, as by nohup."""
    endings = [signal.SIGTERM]
    if hasattr(signal, "SIGHUP"):  # Windows has none
        endings.append(signal.SIGHUP)
    return [ending for ending in endings if signal.getsignal(ending) != signal.SIG_IGN]


def _stop(number: int) -> NoReturn:
    if number == signal.SIGINT:
        raise KeyboardInterrupt
    raise SystemExit(STATUS_BY_SIGNAL + number)
