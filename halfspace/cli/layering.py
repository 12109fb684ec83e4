"""Whether a case's stresses are those of its elastic layers. If it does not say, that is said once."""

from dataclasses import replace

import numpy as np

from halfspace.io.case import Case
from halfspace.io.text import note
from halfspace.model.ground import Ground, has_strength
from halfspace.model.plain import Entries
from halfspace.model.stiffness import USUAL_POISSON, poisson_of

_TAKE_IT = ("settlement", "footing_settlement", "pore_pressure", "limit_pressure")


def with_layering_settled(case: Case) -> Case:
    """The case, with ``layered = false`` where each of its calls would else warn for itself."""
    if case.ground is None or "layered" in case.settings or not _leaves_it_open(case):
        return case
    causes = ["layers that differ in young or poisson"] * _layers_differ(case.ground, case.settings)
    causes += ["a bedrock"] * (case.ground.bedrock is not None)
    if not causes:
        return case
    note(
        f"the ground has {' and '.join(causes)}, but the loads spread as in one deep soil: write layered = true at "
        "the top of the case for the stresses of the elastic layers, or layered = false if this is meant"
    )
    return replace(case, settings={**case.settings, "layered": False})


def wants_limit_pressure(case: Case) -> bool:
    """A lone footing on a ground with strength gets it unasked."""
    one_footing = len(case.loads) == 1 and case.loads[0]._has_pressure()
    return one_footing and has_strength(case.ground) and "limit_pressure" not in case.analyses


def _leaves_it_open(case: Case) -> bool:
    """Whether any stress is computed for which no table says ``layered`` itself."""
    entries = [case.analyses[name] for name in _TAKE_IT if name in case.analyses]
    tables = [table for entry in entries for table in (entry if isinstance(entry, list) else [entry])]
    unsaid = any(isinstance(table, dict) and "layered" not in table for table in tables)
    return bool(unsaid or case.grid or (case.points and "z" in case.points) or wants_limit_pressure(case))


def _layers_differ(ground: Ground, settings: Entries) -> bool:
    poisson = settings.get("poisson", USUAL_POISSON)
    first, *others = (
        (0.0 if soil.young is None else soil.young, poisson_of(soil, poisson)) for _, soil in ground.layers
    )
    return not all(np.array_equal(own, value) for other in others for own, value in zip(other, first, strict=True))
