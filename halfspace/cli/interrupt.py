"""Ctrl-C ends the command at once.

A KeyboardInterrupt would not: it waits for the running C call, can leave xarray's locks held so that closing a file
hangs, and is swallowed in the compiler's callbacks. Every file is written under another name and then moved into
place, so it is enough to delete those that are unfinished, and leave.
"""

import os
import signal
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

from halfspace.io.durable import abandon
from halfspace.launch import INTERRUPTED

_SHOW_CURSOR = b"\x1b[?25h"  # which a progress bar has hidden


def _leave(*_: object) -> NoReturn:
    try:
        abandon()
        if os.isatty(2):
            os.write(2, _SHOW_CURSOR + b"\n")
    finally:
        os._exit(INTERRUPTED)


def _watch(signals: socket.socket) -> None:
    """Python's own handler runs only when the main thread is back from C, as from writing a large file."""
    with suppress(OSError):
        while numbers := signals.recv(64):
            if signal.SIGINT in numbers:
                _leave()


@contextmanager
def leaving_on_interrupt() -> Iterator[None]:
    """Within this block, Ctrl-C ends the process, unless it was started to ignore that."""
    before = signal.getsignal(signal.SIGINT)
    if before in (signal.SIG_IGN, None) or threading.current_thread() is not threading.main_thread():
        yield
        return
    signals, sender = socket.socketpair()
    with signals, sender:
        sender.setblocking(False)
        watcher = threading.Thread(target=_watch, args=[signals], daemon=True)
        watcher.start()
        signal.signal(signal.SIGINT, _leave)
        woken_before = signal.set_wakeup_fd(sender.fileno())
        try:
            yield
        finally:
            signal.set_wakeup_fd(woken_before)
            signal.signal(signal.SIGINT, before)
            sender.close()
            watcher.join()
