"""``halfspace explore``."""

import threading
import webbrowser
from importlib import resources
from pathlib import Path

from halfspace import explorer
from halfspace.cli.messages import noting_warnings
from halfspace.explorer.scene import PICTURES
from halfspace.explorer.start import Start, start_of
from halfspace.field.fields import choose_fields
from halfspace.io.case import Case, read_case
from halfspace.io.text import note
from halfspace.model.plain import located
from halfspace.model.stiffness import USUAL_POISSON

_EXAMPLE = "footing.toml"


def _with_loads_solved(case: Case) -> Case:
    if case.contact is None:
        return case
    from halfspace.cli.contacts import solve_contact

    note("the contact's pressure was solved once, for the case as it is written: it does not follow the controls")
    return solve_contact(case, as_load=True).case


def _start(case: Case) -> Start:
    settings = case.settings
    fields = choose_fields(settings["fields"], case.loads, case.ground) if "fields" in settings else []
    pictures = [name for name in case.figures.show or () if name in PICTURES]
    pictures += sorted(fields, key=lambda name: name != "yield_ratio")
    if any("distance" in getattr(axis, "dims", ()) for axis in case.grid.values()):
        note("the page's section runs along x, and not along the case's own")
    return start_of(
        case.loads,
        case.ground,
        {axis: case.grid.get(axis) for axis in "xyz"},
        poisson=settings.get("poisson", USUAL_POISSON),
        picture=next(iter(pictures), None),
        criterion=settings.get("criterion", "mohr_coulomb"),
        layered=settings.get("layered"),
        tolerance=settings.get("tolerance"),
        units={**case.input_units, **case.units},
    )


def explore_case(path: Path | None, port: int, *, opens_browser: bool) -> None:
    """Serve the page of a case, or of the packaged one, until Ctrl-C."""
    explorer.check_installed()
    with (
        resources.as_file(resources.files("halfspace") / "examples" / _EXAMPLE) as packaged,
        noting_warnings() as notes,
    ):
        case = read_case(path := path or packaged)
        of_reading = len(notes)  # the page raises those about the model itself, as long as they hold
        with located(str(path)):
            start = _start(_with_loads_solved(case))
    page = explorer.serve(start._replace(title=case.title or path.stem, notes=notes[of_reading:]), port)
    print(f"The explorer is at {page.url}\nPress Ctrl-C to end it.")
    if opens_browser:  # which may wait until it is closed
        threading.Thread(target=webbrowser.open, args=[page.url], daemon=True).start()
    page.wait()
