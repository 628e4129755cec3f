"""Lock the file that is open as standard input, for an install in the folder that is named.

This stands in for the `flock` command, which macOS lacks. The lock belongs to the open file, so
the shell that opened it keeps it. The system frees it when that shell and its children have
ended, however they end.
"""

import fcntl
import signal
import sys

signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends the wait without a traceback
try:
    fcntl.flock(sys.stdin, fcntl.LOCK_EX | fcntl.LOCK_NB)
except BlockingIOError:
    print(f"Waiting for another make, which is installing in {sys.argv[1]}.", flush=True)
    fcntl.flock(sys.stdin, fcntl.LOCK_EX)
except OSError:
    print(f"This disk has no locks: start no other make until {sys.argv[1]} is ready.")
