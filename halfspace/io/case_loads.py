"""The loads of a case: written out, from a schedule, or from a map."""

from typing import Any

from halfspace.errors import InputError
from halfspace.io.context import Context
from halfspace.model.any_load import SHEARS, Load, as_loads
from halfspace.model.loads import ContactPressure, PressureMap
from halfspace.model.plain import Entries, load_type, located, make_load, makers

SCHEDULE_KEYS = ("case", "reactions")
_BESIDE_MAP = ("name", "depth", "factor", "history", *SHEARS)


def loads_of(entries: Any, context: Context) -> list[Load]:
    """From one entry or a list of them."""
    loads = []
    for k, entry in enumerate(entries if isinstance(entries, list) else [entries], start=1):
        if isinstance(entry, str) or (isinstance(entry, dict) and "file" in entry and "type" not in entry):
            loads += scheduled({"file": entry} if isinstance(entry, str) else entry, context)
        else:
            with located(f"load {k}"):
                loads.append(one_load(entry, context))
    return as_loads(loads)


def scheduled(entry: Entries, context: Context) -> list[Load]:
    """The loads of a table. Its reactions take its units, unless they name their own."""
    from halfspace.io.tables.loads import loads_in
    from halfspace.io.tables.reactions import Source

    (path, options), source = context.table(entry, *SCHEDULE_KEYS), None
    if "reactions" in entry:
        with located("reactions"):
            source = Source(*Context(context.folder, options.units).table(entry["reactions"]))
            if source.options.defaults is not None:
                raise InputError("defaults belong beside the schedule's file")
    return loads_in(path, options, entry.get("case"), source)


def one_load(entry: Any, context: Context) -> Load:
    """From its ``type`` and arguments."""
    offered = [name for name in makers() if name != ContactPressure._type]
    if not isinstance(entry, dict) or "type" not in entry:
        raise InputError(f"a load needs a type, one of {', '.join(offered)}")
    kind = load_type(entry["type"], offered)
    if kind == ContactPressure._type:
        raise InputError("a contact_pressure is solved, not given: write [[footings]], or use a pressure_map")
    if kind == PressureMap._type:
        return _pressure_map(entry, context)
    if "file" in entry:
        raise InputError(f"give a type or a file, not both: for a table's rows write defaults={{'type': {kind!r}}}")
    return make_load(context.units.marked(entry))


def _pressure_map(entry: Entries, context: Context) -> Load:
    from halfspace.io.maps import MAP_KEYS, PRESSURES, maps_in

    if "file" not in entry:
        raise InputError('a pressure_map reads its cells from a file: give file = "pressure.csv", or a .nc or .npy')
    path, options = context.table(entry, "type", *MAP_KEYS, *_BESIDE_MAP)
    maps = maps_in(path, options, PRESSURES, options.units.marked(entry))
    rest = {key: options.units.marked(entry[key]) for key in _BESIDE_MAP if key in entry}
    if twice := sorted(set(maps) & set(rest)):
        raise InputError(f"{twice[0]} is given both here and in {path}")
    with located(str(path)):
        return make_load({"type": PressureMap._type, **maps, **rest})
