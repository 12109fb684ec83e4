"""What the command must settle before it imports anything else.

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


def _address_space_is_limited() -> bool:
    if sys.platform == "win32":
        return False
    import resource

    return resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY


IS_COMMAND = _is_command()

if IS_COMMAND and threading.current_thread() is threading.main_thread():
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, lambda *_: os._exit(INTERRUPTED))
    if _address_space_is_limited():  # OpenBLAS takes much for each thread, and raises SIGINT if it gets none
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
