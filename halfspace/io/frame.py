"""The frame of a Zarr store: its metadata and coordinates, which is all but the chunks of its fields."""

import hashlib
import json
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
import xarray as xr

from halfspace.errors import require
from halfspace.field.fields import FIELDS
from halfspace.io.durable import remove, remove_leftovers, sync_folder, write_bytes
from halfspace.io.seals import DONE, Seals, read_json, seal
from halfspace.model.plain import Entries

_METADATA = (".zgroup", ".zattrs", ".zarray")
_CONSOLIDATED = ".zmetadata"
_OF_ZARR = re.compile(r"\.z(group|attrs|array|metadata)|\.checksums|\d+(\.\d+)*")


def extra(module: str) -> ModuleType:
    """A module that stores need, and that may not be installed."""
    return require(module, "A Zarr store")


def digest(dataset: xr.Dataset) -> str:
    """A hash of the model, grid, fields and chunks. Stores are resumed by it, so it must never change."""
    hashed = hashlib.sha256(dataset.attrs["halfspace_model"].encode())
    for name in sorted(map(str, dataset.variables)):
        variable = dataset[name]
        hashed.update(repr((name, variable.dims, variable.shape, str(variable.dtype), variable.chunks)).encode())
        if name in dataset.coords:
            hashed.update(np.ascontiguousarray(variable.values).tobytes())
    return hashed.hexdigest()


@dataclass(frozen=True)
class Frame:
    """The files of a store without chunks, by their names in it."""

    digest: str
    metadata: dict[str, Entries]
    coordinates: dict[str, bytes]

    @classmethod
    def of(cls, dataset: xr.Dataset) -> "Frame":
        """Zarr format 2, which every reader opens. Stresses hardly compress, and so the size is known beforehand."""
        zarr, files, own_digest = extra("zarr"), dict[str, Any](), digest(dataset)
        template = dataset.assign_attrs(halfspace_complete=0, halfspace_digest=own_digest)
        encoding = {name: {"compressors": None} for name in dataset.data_vars}
        with zarr.config.set({"array.order": "C"}):
            memory = zarr.storage.MemoryStore(files)
            template.to_zarr(memory, compute=False, zarr_format=2, consolidated=False, encoding=encoding)
        contents = {name: buffer.to_bytes() for name, buffer in sorted(files.items())}
        metadata = {name: json.loads(contents.pop(name)) for name in list(contents) if name.endswith(_METADATA)}
        return cls(own_digest, metadata, contents)

    def seals(self) -> Seals:
        """Of the coordinates. Metadata need none, as damaged JSON does not parse."""
        return {name: seal(data) for name, data in self.coordinates.items()}

    def write(self, store: Path, *, complete: bool) -> None:
        """Write whatever is missing, damaged or out of date. Attributes and variables that a user has added stay."""
        for folder in sorted({(store / name).parent for name in self.metadata}):
            make_folder(folder)
        for name, data in self.coordinates.items():
            if not (store / name).is_file() or (store / name).read_bytes() != data:
                write_bytes(store / name, data)
        for name, table in self.metadata.items():
            added = read_json(store / name) if name.endswith(".zattrs") else None
            mark = {"halfspace_complete": int(complete)} if name == ".zattrs" else {}
            _update(store / name, {**(added or {}), **table, **mark})
        _consolidate(store)


def make_folder(folder: Path) -> None:
    """See that a folder of a store is there, without the files that a killed run was writing."""
    if not folder.is_dir():
        remove(folder)
        folder.mkdir()
        sync_folder(folder.parent)
    remove_leftovers(folder)


def _update(path: Path, table: Entries) -> None:
    if json.dumps(read_json(path), sort_keys=True) != json.dumps(table, sort_keys=True):
        write_bytes(path, json.dumps(table, indent=2).encode())


def _consolidate(store: Path) -> None:
    """Copy all metadata into the one file that readers open. Zarr's own function would not wait for the disk."""
    folders = [store, *sorted(filter(Path.is_dir, store.iterdir()))]
    paths = (folder / name for folder in folders for name in _METADATA)
    tables = {path.relative_to(store).as_posix(): table for path in paths if (table := read_json(path)) is not None}
    _update(store / _CONSOLIDATED, {"metadata": tables, "zarr_consolidated_format": 1})


def stored_attributes(store: Path) -> Entries | None:
    """A store's attributes, from whichever copy has outlived any damage; None if none has."""
    copies = [read_json(store / ".zattrs")]
    for name, keys in ((_CONSOLIDATED, ("metadata", ".zattrs")), ("zarr.json", ("attributes",))):
        with suppress(KeyError, TypeError):
            table: Any = read_json(store / name)
            for key in keys:
                table = table[key]
            copies.append(table)
    readable = [copy for copy in copies if isinstance(copy, dict)]
    return max(readable, key=lambda copy: "halfspace_model" in copy, default=None)


def is_ours(path: Path) -> bool:
    """Whether this is a store of halfspace, or what is left of one."""
    if not path.is_dir():
        return False
    if (attributes := stored_attributes(path)) is not None:
        return "halfspace_model" in attributes
    if layouts := [layout for field in FIELDS if (layout := path / field / ".zarray").is_file()]:
        return not any((read_json(layout) or {}).get("compressor") for layout in layouts)  # ours have none
    return _has_only_our_names([file.relative_to(path) for file in path.rglob("*") if not file.is_dir()])


def _has_only_our_names(files: list[Path]) -> bool:
    """Whether all files have names of Zarr's, and either a field is among them or nothing but a frame."""
    tops = {file.parts[0] for file in files}
    familiar = bool(tops & {*FIELDS, DONE}) or tops <= {"x", "y", "z", *_METADATA, _CONSOLIDATED}
    return familiar and all(_OF_ZARR.fullmatch(file.name) for file in files)
