"""The public interface as plain data, so that two versions of it can be compared."""

import inspect
from collections.abc import Mapping

import typer

import halfspace as hs
from halfspace.cli import app


def _parameters(function):
    return [
        {"name": p.name, "kind": p.kind.name, **({} if p.default is p.empty else {"default": repr(p.default)})}
        for p in inspect.signature(function).parameters.values()
    ]


def public_objects(module=hs, prefix=""):
    """Every (dotted name, object) that the package and its public modules export."""
    for name in module.__all__:
        value = getattr(module, name)
        if inspect.ismodule(value):
            yield from public_objects(value, f"{name}.")
        elif name != "__version__":
            yield prefix + name, value


def python_interface():
    found = {}
    for name, value in public_objects():
        if isinstance(value, Mapping):
            found[name] = {"value": dict(value)}
        elif inspect.isclass(value):
            bases = [base.__name__ for base in value.__mro__ if base.__name__ in hs.__all__ or base is ValueError]
            found[name] = {"bases": bases} | (
                {} if issubclass(value, Exception) else {"parameters": _parameters(value)}
            )
        else:
            found[name] = {"parameters": _parameters(value)}
    return found


def command_interface():
    """The arguments and flags of each command, with their defaults."""
    return {
        name: {flag: "required" if p.required else str(p.default) for p in command.params for flag in p.opts}
        for name, command in typer.main.get_command(app).commands.items()
    }
