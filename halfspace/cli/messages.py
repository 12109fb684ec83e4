"""Notes and errors, each on one line."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

_FOR_DEVELOPERS = (DeprecationWarning, PendingDeprecationWarning, FutureWarning, ImportWarning, ResourceWarning)


def say(kind: str, message: str) -> None:
    """Print a message that is no result."""
    print(f"{kind}: {' '.join(message.split())}", file=sys.stderr)


@contextmanager
def noting_warnings() -> Iterator[None]:
    """Within this block, each distinct warning is printed once, as a note."""
    said = set[str]()

    def show(
        message: Warning | str,
        category: type[Warning],
        filename: str,
        lineno: int,
        file: TextIO | None = None,
        line: str | None = None,
    ) -> None:
        if str(message) not in said and not issubclass(category, _FOR_DEVELOPERS):
            said.add(str(message))
            say("note", str(message))

    # Python's own memory of warnings goes by the line that raised them, and is wiped whenever a library sets a filter.
    with warnings.catch_warnings(action="always", category=UserWarning):
        for category in _FOR_DEVELOPERS:  # some are UserWarnings as well, which matplotlib would then log
            warnings.simplefilter("ignore", category)
        warnings.showwarning = show
        yield
