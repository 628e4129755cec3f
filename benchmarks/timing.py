"""One way of timing, for flexlib and for its peers."""

import time


def best_time(work, at_least=3, seconds=2.0):
    """The least time of several runs, which leaves out warm-up and compilation; and the result."""
    times = []
    while len(times) < at_least or sum(times) < seconds:
        result = None  # so that two results are never held at once
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result
