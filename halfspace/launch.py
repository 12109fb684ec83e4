"""Ctrl-C while the command still imports its libraries, which takes a second before ``cli.main`` is reached.

The package imports this module first. It does nothing in a program that only uses the library.
"""

import os
import signal
import sys
import threading

INTERRUPTED = 130  # as shells report Ctrl-C


def _is_command() -> bool:
    program = sys.argv[0] if sys.argv else ""
    if program == "-m":  # so it reads while Python looks for the module, whose name comes before the arguments
        return sys.orig_argv[-len(sys.argv)] in ("halfspace", "-mhalfspace")
    return os.path.basename(program) in ("halfspace", "halfspace.exe")


if (
    _is_command()
    and threading.current_thread() is threading.main_thread()
    and signal.getsignal(signal.SIGINT) is signal.default_int_handler
):
    signal.signal(signal.SIGINT, lambda *_: os._exit(INTERRUPTED))
