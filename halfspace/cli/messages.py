"""Notes and errors, each on one line."""

import ast
import json
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

_FOR_DEVELOPERS = (DeprecationWarning, PendingDeprecationWarning, FutureWarning, ImportWarning, ResourceWarning)
_TEXT = r"""(?:'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*")"""
_OPTION = re.compile(rf"""\b(columns|defaults|units)=\{{((?:{_TEXT}|[^{{}}'"])*)\}}""")
_TOKEN = re.compile(rf"({_TEXT}|None)(:?)")
_KEYWORD = re.compile(rf"\b([a-z_]+)=({_TEXT}|True\b|False\b|\(x, z\))")


def _toml_value(python: str) -> str:
    if python[0] in "'\"":
        with suppress(SyntaxError, ValueError):  # a user's own text may only look like one of ours
            return json.dumps(ast.literal_eval(python), ensure_ascii=False)
    return {"True": "true", "False": "false", "None": "false", "(x, z)": "[x, z]"}.get(python, python)


def _toml_token(token: re.Match[str]) -> str:
    text = _toml_value(token[1])
    return re.sub(r'(?a)^"([\w-]+)"$', r"\1", text) + " =" if token[2] else text


def in_toml(message: str) -> str:
    """A message whose remedies are written as a case file needs them, and not as Python does."""
    message = message.replace(
        "with a DataArray, such as xr.DataArray([...], dims='case')", 'as { values = [...], dim = "case" }'
    )
    message = _KEYWORD.sub(lambda found: f"{found[1]} = {_toml_value(found[2])}", message)
    return _OPTION.sub(lambda found: f"{found[1]} = {{ {_TOKEN.sub(_toml_token, found[2])} }}", message)


def one_line(message: str) -> str:
    """As the command words it."""
    return " ".join(in_toml(message).split())


def say(kind: str, message: str) -> None:
    """Print a message that is no result."""
    print(f"{kind}: {one_line(message)}", file=sys.stderr)


@contextmanager
def noting_warnings() -> Iterator[list[str]]:
    """Within this block, each distinct warning is printed once, as a note. The list of them grows as they come."""
    said, notes = set[str](), list[str]()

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
            notes.append(one_line(str(message)))
            say("note", str(message))

    # Python's own memory of warnings goes by the line that raised them, and is wiped whenever a library sets a filter.
    with warnings.catch_warnings(action="always", category=UserWarning):
        for category in _FOR_DEVELOPERS:  # some are UserWarnings as well, which matplotlib would then log
            warnings.simplefilter("ignore", category)
        warnings.showwarning = show
        yield notes
