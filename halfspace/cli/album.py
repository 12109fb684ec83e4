"""All the figures of a run: those of its results, which are files too, and the sketches of its report."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import xarray as xr

from halfspace.cli.analyses import WALLS, requests_of
from halfspace.cli.workers import team_for
from halfspace.doubts import without_doubts
from halfspace.field import record
from halfspace.field.evaluate import sweeps_of
from halfspace.io.case import Case
from halfspace.io.case_contact import Foundation
from halfspace.io.report import Picture
from halfspace.model.plain import describe
from halfspace.model.values import POSITION, convert

if TYPE_CHECKING:  # a run without figures never imports matplotlib
    from halfspace.cli.drawing import Image, Order


class _Filed(NamedTuple):
    result: str
    file: Path
    png: bytes


class Pictures(NamedTuple):
    """What has been drawn."""

    filed: list[_Filed]
    sketches: list[Picture]

    def of(self, result: str) -> list[Picture]:
        """For the report."""
        return [Picture(own.file.name, own.png) for own in self.filed if own.result == result]

    def files_of(self, result: str) -> list[Path]:
        """In their order."""
        return [own.file for own in self.filed if own.result == result]


def _wall_height(case: Case) -> float | None:
    """Of the first wall that retains its ground, and has the loads behind it."""
    for request in requests_of(case):
        table = request.table
        if request.kind in WALLS and table.get("side") != "passive" and (table.get("loads") or not case.loads):
            with without_doubts():
                return float(np.max(convert(table.get("height", table.get("z")), "height", POSITION)))
    return None


class Album(NamedTuple):
    """The figures of a case go to STEM_NAME.KIND. Without a ``kind`` there are none."""

    case: Case
    stem: Path
    kind: str | None

    def _orders(self, results: Mapping[str, xr.Dataset]) -> tuple[dict[str, "Order"], dict[str, str]]:
        """By their names, with the result that each belongs to."""
        from halfspace.cli.drawing import orders_of
        from halfspace.cli.figures import Offer, offers_of

        offers, owners = dict[str, Offer](), dict[str, str]()
        for result, dataset in results.items():
            if not result.startswith("points"):
                offers |= (own := offers_of(dataset, "" if result == "stresses" else result.replace(".", "_")))
                owners |= dict.fromkeys(own, result)
        return orders_of(offers, self.case.figures, self.case.units), owners

    def check(self, results: Mapping[str, xr.Dataset]) -> None:
        """Refuse choices that these results do not allow. The values of a grid play no part."""
        if self.kind:
            self._orders(results)

    def _sketches(self) -> dict[str, Callable[[], "Image"]]:
        """By their captions."""
        from halfspace.cli.drawing import image_of
        from halfspace.plot import sketch

        case = self.case
        if not (case.loads or case.ground):
            return {}
        footings = list(map(describe, case.contact.footings)) if isinstance(case.contact, Foundation) else None
        model = record.first_case(
            case.loads, case.ground, footings=footings, drains=case.drains and describe(case.drains),
            wall=_wall_height(case), time={"coordinate": "time"},  # as if it varied: each load is then at its greatest
        )  # fmt: skip
        first = ", for the first value of each sweep" * bool(sweeps_of(case.loads, case.ground))
        first += ", with each load at its greatest" * any(load.history for load in case.loads)
        views = {f"The model in section{first}. Symbols show the kind of a load, not its size.": sketch.section_sketch}
        if sketch.needs_plan(model):
            views[f"The model in plan{first}."] = sketch.plan_sketch
        return {
            caption: partial(lambda view: image_of(view(model, case.units)), view) for caption, view in views.items()
        }

    @contextmanager
    def drawing(self, results: Mapping[str, xr.Dataset], *, may_fork: bool) -> Iterator[Callable[[], Pictures]]:
        """Start on the figures. What is yielded finishes them, and writes their files."""
        if not (kind := self.kind):
            yield lambda: Pictures([], [])
            return
        from halfspace.cli.drawing import drawings, file_of, save

        (orders, owners), sketches = self._orders(results), self._sketches()
        tasks = drawings(orders, self.case.units, kind) | sketches

        def finish() -> Pictures:
            images, filed = dict(zip(tasks, team.outcomes(), strict=True)), []
            for name in orders:
                file = save(images[name], file_of(self.stem, name, kind))
                filed.append(_Filed(owners[name], file, images[name].png))
            return Pictures(filed, [Picture(caption, images[caption].png) for caption in sketches])

        with team_for(list(tasks.values()), may_fork=may_fork) as team:
            yield finish
