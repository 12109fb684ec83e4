"""The method and the assumptions behind each result. The texts are in ``methods.toml``."""

import functools
import re
import tomllib
from collections.abc import Iterator, Mapping
from importlib import resources

import xarray as xr

from halfspace.cli.analyses import requests_of
from halfspace.field.record import recorded
from halfspace.io.case import Case
from halfspace.io.case_contact import Foundation, Indenter
from halfspace.io.report import Part
from halfspace.model.plain import Entries
from halfspace.model.wording import as_given, series

_ELASTIC = ("stresses", "points", "displacement", "settlement", "footing_settlement", "pore_pressure", "limit_pressure")


@functools.cache
def _texts() -> Entries:
    return tomllib.loads((resources.files("halfspace.cli.report") / "methods.toml").read_text(encoding="utf-8"))


def _say(table: str, key: str) -> str:
    return " ".join(_texts()[table][key].split())


def _kind(result: str) -> str:
    """Without the number of a table that is repeated."""
    return re.sub(r"\.\d+$", "", result)


def title_of(result: str) -> str:
    """Of a result, by its name."""
    kind = _kind(result)
    return _say("titles", kind) + (f" ({result.rpartition('.')[2]})" if kind != result else "")


def _has_buried(case: Case) -> bool:
    return any(load._has("depth") or load._has_shaft() for load in case.loads)


def _conventions(case: Case) -> Iterator[str]:
    yield _say("general", "axes")
    if case.loads or case.contact:
        yield _say("general", "loads")
    if _has_buried(case):
        yield _say("general", "buried")
    if any(load._type.startswith(("rigid_", "hertz_")) for load in case.loads):
        yield _say("general", "given_contact")
    if any(load.history for load in case.loads):
        yield _say("general", "history")


def _is_layered(dataset: xr.Dataset) -> bool:
    return bool(recorded(dataset).get("layered") or dataset.attrs.get("layered"))


def _body(dataset: xr.Dataset) -> str:
    """The elastic body that a result stands on, as it records it."""
    model = recorded(dataset)
    body = (
        "The loads spread through the elastic layers" if _is_layered(dataset) else "The loads spread as in one material"
    )
    if "poisson" not in model:
        return f"{body}."
    poisson = "a swept ν" if model["poisson"] is None else f"ν = {as_given(model['poisson'])}"
    return f"{body}, with {poisson}{' where a soil has none of its own' * _is_layered(dataset)}."


def _stresses(case: Case, dataset: xr.Dataset) -> Iterator[str]:
    model, sources = recorded(dataset), _texts()["solutions"]
    kinds = dict.fromkeys(load._type for load in case.loads if load._type in sources)
    solutions = series([f"{kind.replace('_', ' ')} ({sources[kind]})" for kind in kinds])
    summed = f"They are summed to a tolerance of {model['tolerance']:g}." if "tolerance" in model else ""
    yield " ".join(filter(None, [_body(dataset), f"The closed forms are: {solutions}." * bool(kinds), summed]))
    if case.ground:
        yield _say("general", "at_rest")
    if "yield_ratio" in dataset:
        yield f"{_say('general', model['criterion'])} {_say('general', 'yield_ratio')}"


def _foundation(asked: Foundation) -> str:
    holds = {
        "rigid": any(own.thickness is None for own in asked.footings),
        "plate": any(own.thickness is not None for own in asked.footings),
        "lifts" if asked.options.get("lift_off", True) else "pulls": True,
        "capped": "most_pressure" in asked.options,
        "buried_footing": any(own.base._has("depth") for own in asked.footings),
    }
    return " ".join([_say("methods", "footings"), *(_say("general", key) for key, is_so in holds.items() if is_so)])


def _of_soil(case: Case, kind: str, model: Entries) -> Iterator[str]:
    """Of a settlement or a pore pressure."""
    soils = [soil for _, soil in case.ground.layers] if case.ground else []
    creeps = "time" in model and any(soil.secondary_compression_index is not None for soil in soils)
    if kind != "pore_pressure":
        yield _say("general", "creep" if creeps else "no_creep")
    if "time" in model and case.ground and case.ground.bedrock is not None:
        yield _say("general", "sealed")


def _analysis(case: Case, kind: str, dataset: xr.Dataset, table: Entries) -> Iterator[str]:
    """Its own text, and that of each choice that was made in it."""
    model = recorded(dataset)
    yield _say("methods", kind)
    usual = _texts()["defaults"].get(kind, {})
    chosen = {**usual, **{key: own for key, own in {**table, **dataset.attrs}.items() if isinstance(own, (str, bool))}}
    if not _has_buried(case):
        chosen.pop("buried", None)
    keys = [f"{kind}.{key}.{str(value).lower()}" for key, value in chosen.items()]
    yield from (_say("choices", key) for key in keys if key in _texts()["choices"])
    if kind in _ELASTIC:
        yield _body(dataset)
    if "time" in model and kind != "pore_pressure" and chosen.get("method") != "layerwise":
        yield _say("general", "in_time")
    if kind in ("settlement", "footing_settlement", "pore_pressure"):
        yield from _of_soil(case, kind, model)
    if "drains" in model:
        yield _say("general", "drains")


def method_parts(case: Case, results: Mapping[str, xr.Dataset]) -> list[Part]:
    """The conventions, and a part for each calculation. Those that are alike share one."""
    bodies = {_is_layered(own) for name, own in results.items() if name.partition(".")[0] in _ELASTIC}
    said = [_say("general", "layers" if is_layered else "one_material") for is_layered in sorted(bodies)]
    parts = [Part("In general", [" ".join(_conventions(case)), *said])]
    if isinstance(case.contact, Foundation):
        parts.append(Part(title_of("footings"), [_foundation(case.contact)]))
    if isinstance(case.contact, Indenter):
        parts.append(Part(title_of("indenter"), [_say("methods", "indenter")]))
    if (stresses := results.get("stresses", results.get("points"))) is not None:
        parts.append(Part("Stresses", list(_stresses(case, stresses))))
    tables = {request.name: request.table for request in requests_of(case)}
    titles: dict[str, list[str]] = {}
    for name, dataset in results.items():
        source = name.removeprefix("points.")
        if _kind(source) in _texts()["methods"] and source != "footings":
            table = tables.get(source, tables.get(source.removeprefix("footing_"), {}))
            titles.setdefault(" ".join(_analysis(case, _kind(source), dataset, table)), []).append(title_of(name))
    return parts + [Part("; ".join(own), [text]) for text, own in titles.items()]
