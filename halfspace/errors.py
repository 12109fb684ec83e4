"""The errors that users see."""

import difflib
import importlib
from collections.abc import Iterable
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # the command knows these errors before it imports NumPy
    from halfspace.hints import Numbers, Truths


class InputError(ValueError):
    """Bad input. The message names the argument, its value and what is allowed.

    Example:
        >>> hs.Strip(pressure=100, width=-2)
        Traceback (most recent call last):
        halfspace.errors.InputError: width must be a finite number > 0 (m), not -2
    """


def nearest(word: object, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The choice that a word was most likely meant to be."""
    matches = difflib.get_close_matches(str(word).lower(), list(choices), n=1, cutoff=cutoff)
    return matches[0] if matches else None


def unknown(what: str, word: object, choices: Iterable[str]) -> InputError:
    """The error for a word that is not among the choices."""
    choices = list(choices)
    match = nearest(word, choices) or next((c for c in choices if str(word) and c.startswith(str(word).lower())), None)
    hint = f": did you mean {match!r}?" if match else "."
    return InputError(f"unknown {what} {word!r}{hint} Allowed: {', '.join(choices)}")


def choose(what: str, word: object, choices: Iterable[str]) -> str:
    """The word, if it is among the choices."""
    choices = list(choices)
    if not isinstance(word, str) or word not in choices:
        raise unknown(what, word, choices)
    return word


def first_wrong(wrong: "Truths", *values: "Numbers") -> list[float] | None:
    """The values of the first combination that is wrong; None if all are right."""
    import numpy as np

    if not np.any(wrong):
        return None
    flags, *arrays = np.broadcast_arrays(wrong, *values)
    return [array.flat[np.argmax(flags)] for array in arrays]


def refuse(wrong: "Truths", message: str, *values: "Numbers") -> None:
    """Raise if any combination is wrong. The message is formatted with the values of the first such one."""
    if (found := first_wrong(wrong, *values)) is not None:
        raise InputError(message.format(*found))


def require(module: str, purpose: str, extra: str = "scale") -> ModuleType:
    """Import a module of an extra, or say what to install."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(
            f"{purpose} needs {module.partition('.')[0]}: install the extra halfspace-stress[{extra}] or "
            'halfspace-stress[all] (in a checkout: pip install ".[all]")'
        ) from error
